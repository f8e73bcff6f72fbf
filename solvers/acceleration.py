"""Two ways to converge on factors that are no longer those of the tangent."""

from collections import deque
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from solvers.arrays import Floats
from solvers.assembly import Assembly
from solvers.cholesky import Factors


class Acceleration:
    """The iterations on one set of factors. `imbalance` is the residual at a displacement."""

    patience: ClassVar[tuple[int, float]]
    """The factors are stale when so many iterations leave more than this share of the error."""
    allowance: ClassVar[int] = 1
    """A factor on the solver's limit of iterations"""

    def __init__(
        self, assembly: Assembly, factors: Factors, imbalance: Callable[[Floats], Floats]
    ) -> None:
        self._assembly, self._factors, self._imbalance = assembly, factors, imbalance
        self.errors: list[float] = []
        """Of each iterate, in the energy norm."""

    def correct(self, u: Floats, imbalance: Floats) -> Floats:
        """The next iterate."""
        raise NotImplementedError

    @property
    def stalled(self) -> bool:
        count, share = self.patience
        earlier = self.errors[:-count]
        return len(earlier) > 1 and min(self.errors[-count:]) > share * min(earlier)


class Anderson(Acceleration):
    """Of the last corrected iterates, take the mean with the least residual."""

    patience = 3, 0.25

    def __init__(
        self, assembly: Assembly, factors: Factors, imbalance: Callable[[Floats], Floats]
    ) -> None:
        super().__init__(assembly, factors, imbalance)
        self._history: deque[tuple[Floats, Floats, Floats]] = deque(maxlen=8)

    def correct(self, u: Floats, imbalance: Floats) -> Floats:
        residual = self._assembly.gather(imbalance)
        correction = self._factors.solve(residual)
        self.errors.append(float(np.sqrt(abs(residual @ correction))))
        if not 0 < self.errors[-1] < np.inf:
            return u
        self._history.append((residual, correction, u + self._assembly.spread(correction)))
        residuals, corrections, iterates = map(np.array, zip(*self._history, strict=True))
        gram = residuals @ corrections.T
        size = np.sqrt(abs(np.diag(gram)))
        weights = np.linalg.lstsq(gram / np.outer(size, size), 1 / size, rcond=1e-10)[0] / size
        return np.asarray(np.tensordot(weights / weights.sum(), iterates, 1))


class Descent(Acceleration):
    """BFGS updates of the factors, with a search along each step for the least energy.

    Where points pass in and out of yield, the residual has kinks, which mixed iterates overshoot.

    Valid: a convex energy, as that of a yielding bond in a linear model.
    """

    patience, allowance = (8, 0.4), 3
    _SEARCHES, _FLAT = 5, 0.5
    """A search ends when the energy's slope is down to this share of its first."""

    def __init__(
        self, assembly: Assembly, factors: Factors, imbalance: Callable[[Floats], Floats]
    ) -> None:
        super().__init__(assembly, factors, imbalance)
        self._updates: deque[tuple[Floats, Floats]] = deque(maxlen=30)
        """Each step, and the force that it took"""
        self._last: tuple[Floats, Floats] | None = None

    def correct(self, u: Floats, imbalance: Floats) -> Floats:
        residual = self._assembly.gather(imbalance)
        if self._last and self._last[0] @ (force := self._last[1] - residual) > 0:
            self._updates.append((self._last[0], force))
        direction = self._direction(residual)
        self.errors.append(float(np.sqrt(abs(slope := float(residual @ direction)))))
        if not 0 < self.errors[-1] < np.inf:
            return u
        step = self._assembly.spread(direction)
        length = self._search(lambda t: float(np.vdot(self._imbalance(u + t * step), step)), slope)
        self._last = length * direction, residual
        return u + length * step

    def _direction(self, residual: Floats) -> Floats:
        """By the two loops of limited-memory BFGS."""
        shares = []
        for step, force in reversed(self._updates):
            shares.append(step @ residual / (step @ force))
            residual = residual - shares[-1] * force
        direction = self._factors.solve(residual)
        for (step, force), share in zip(self._updates, reversed(shares), strict=True):
            direction = direction + step * (share - force @ direction / (step @ force))
        return direction

    def _search(self, slope_at: Callable[[float], float], first: float) -> float:
        """The length of a step, by secants that stay within what is known to hold the root."""
        length, short, long = 1.0, (0.0, first), None
        for _ in range(self._SEARCHES):
            slope = slope_at(length)
            if abs(slope) <= self._FLAT * first:
                break
            short, long = ((length, slope), long) if slope > 0 else (short, (length, slope))
            if long is None:
                length *= first / max(first - slope, first / 8)
            else:
                share = np.clip(short[1] / (short[1] - long[1]), 0.1, 0.9)
                length = short[0] + (long[0] - short[0]) * float(share)
        return length
