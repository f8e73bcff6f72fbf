"""The load levels at which K is solved, and K between them.

A load is a factor on the case's peak loads. The cure stress is there at every load.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fracture.core.arrays import Floats

STIFFENING = 0.3
"""A curved K is a polynomial in sqrt(load + STIFFENING).

Tension straightens a bent plate, so the slope of K changes most at low loads.
"""
_CLOSING_LEVELS = 7
_CLOSED = 0.03
"""Of a point's highest K"""


@dataclass(frozen=True, kw_only=True)
class Levels:
    """factors starts at the peak, 1, and ends at the load furthest from it.

    A `curved` K is smooth for loads of zero and above, and straight below. `through_zero` says
    that K vanishes with the load, which is then a level for free. A K that `closes` has a kink
    wherever the crack's faces meet, and is straight between levels that lie closer together.
    """

    factors: tuple[float, ...]
    curved: bool = False
    through_zero: bool = False
    stiffening: float = STIFFENING
    closes: bool = False

    @classmethod
    def spanning(cls, furthest: float, *, curved: bool, through_zero: bool) -> Levels:
        """Return levels for every load between the peak and `furthest`."""
        if not curved:
            return cls(factors=(1.0, furthest))
        if furthest >= 0:
            inner = [furthest + (1 - furthest) * x for x in (0.65, 0.22)]
            through_zero &= furthest > 0.05  # Two close nodes would magnify the solver's error.
        else:
            inner = [0.65, 0.22] if through_zero else [0.45, 0.0]
        return cls(factors=(1.0, *inner, furthest), curved=True, through_zero=through_zero)

    @classmethod
    def closing(cls, furthest: float) -> Levels:
        """Return levels for a K that has a kink at a load which is not known."""
        factors = np.linspace(1, furthest, _CLOSING_LEVELS)
        return cls(factors=tuple(factors.tolist()), closes=True)

    def without_kinks(self, K: Floats) -> Floats:
        """Where K has just closed at a level, carry it on below zero from the two levels beside.

        Its line then meets zero at the right load, and not at that level.
        """
        if not self.closes:
            return K
        ahead = np.zeros((2, *K.shape))
        ahead[0, 2:], ahead[1, :-2] = 2 * K[1:-1] - K[:-2], 2 * K[1:-1] - K[2:]
        closed = np.exp(-((K / (_CLOSED * K.max(axis=0) + 1e-30)) ** 2))
        return np.asarray(K + closed * np.minimum(ahead.min(axis=0), 0.0))

    def scan(self) -> Floats:
        """Return loads among which K has its extremes."""
        factors = np.array(self.factors)
        return np.append(factors, np.linspace(factors[-1], 1, 25)) if self.curved else factors

    def weights(self, loads: Floats) -> Floats:
        """Return the matrix that takes K at the levels to K at `loads`."""
        factors = np.array(self.factors)
        if self.closes:
            order = factors.argsort()
            return np.column_stack(
                [np.interp(loads, factors[order], u[order]) for u in np.eye(len(factors))]
            )
        if not self.curved:
            return _lagrange(factors, loads)
        nodes = np.append(factors, 0.0) if self.through_zero and factors.all() else factors
        weights = np.zeros((len(loads), len(nodes)))
        below = loads < 0 if nodes.min() < 0 else np.zeros(len(loads), bool)
        weights[np.ix_(below, nodes <= 0)] = _lagrange(nodes[nodes <= 0], loads[below])
        smooth = _smooth(nodes[nodes >= 0], loads[~below], self.stiffening)
        weights[np.ix_(~below, nodes >= 0)] = smooth
        return weights[:, : len(factors)]


def _smooth(nodes: Floats, loads: Floats, stiffening: float) -> Floats:
    """Interpolate in a stretched load. A straight K stays exact, being quadratic in it."""
    return _lagrange(np.sqrt(nodes + stiffening), np.sqrt(np.maximum(loads + stiffening, 0.0)))


def _lagrange(nodes: Floats, x: Floats) -> Floats:
    weights = np.ones((len(x), len(nodes)))
    for i, node in enumerate(nodes):
        for other in np.delete(nodes, i):
            weights[:, i] *= (x - other) / (node - other)
    return weights
