"""The front's equation of motion, integrated on a cheap model of K.

Each point moves along its normal n at the law's rate v(K). The front's coefficients c follow that
motion in the mean against each spline B_i, with theta_k the shape's modes:

    sum over k of [integral of B_i (theta_k . n)] dc_k/dN = integral of B_i v     along the front

So the spline sweeps the area that the law asks for. The independent variable is the mean advance
d, with dN/dd = 1 / mean(v): the cycles run away near an arrest, but d does not. Of several tips, d
follows whichever is fastest at the time, so none outruns it, however many others stand still.

Valid:  while the spline can follow the motion; `Motion.unfollowed` measures that.
Source: growth along the normal, as in Lee and Lee (see docs/theory/paper.md). The weak form and
        the change of variable are this project's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError
from fracture.crack.fronts import Fronts
from fracture.crack.modes import OPENING, Mixing
from fracture.crack.plan_path import PlanPath
from fracture.crack.scales import speed_scales
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import Sizes, StopReason, Stops

KModel = Callable[[Floats], Floats]
"""Gives K (levels, modes, size) for a front's coefficients."""

_STOPPED = 1e-5
"""A front has arrested when its speed falls to this share of its speed at a step's start."""
_CREEPING = 1e-3
"""A tip that starts a step slower than this share of the fastest one is taken to start at that."""

_REACHED = 1e-9


@dataclass(frozen=True)
class Increment:
    """A stretch of growth. Distance is the mean advance of the fastest front, in mm."""

    distance: float
    stop: StopReason | None
    _path: Callable[[float], Floats]

    def at(self, distance: float) -> tuple[Floats, float]:
        """The coefficients and the cycles."""
        *coefficients, cycles = self._path(distance)
        return np.array(coefficients), float(cycles)

    @property
    def end(self) -> tuple[Floats, float]:
        return self.at(self.distance)

    def cut(self, distance: float) -> "Increment":
        return Increment(distance, None, self._path)


class Motion:
    """Each point moves along its normal at the rate that the law gives for K times k_factor."""

    def __init__(
        self, case: Case, growth_rate: GrowthRate, fronts: Fronts, k_factor: float = 1.0
    ) -> None:
        self.growth_rate, self.fronts, self._k_factor = growth_rate, fronts, k_factor
        self.stops, self.mixing = Stops(case, growth_rate, fronts.paths), Mixing.of(case)

    def along(self, paths: Sequence[PlanPath] | None) -> "Motion":
        """The same, with the stops that the fronts meet on other paths."""
        if (fronts := self.fronts.along(paths)) is self.fronts:
            return self
        return Motion(self.stops.layout.case, self.growth_rate, fronts, self._k_factor)

    def rates(self, coefficients: Floats, K: Floats, *, reported: bool = False) -> Floats:
        """mm per cycle at the quadrature points of all fronts, or at their reported points."""
        values, sizes = [], []
        for tip, own, its_K in self.fronts.cracks.each(coefficients, self._k_factor * K):
            basis = tip.reported_basis if reported else tip.basis
            values.append(its_K @ basis.T)
            sizes.append(np.full(len(basis), tip.crack_size(own)))
        rates = self.growth_rate.rate(self.mixing.driving(np.dstack(values)), np.concatenate(sizes))
        if of_disbond := self.growth_rate.of_disbond:
            return np.append(rates, of_disbond(self._k_factor * K[:, OPENING, -1:]))
        return rates

    def velocity(self, coefficients: Floats, K: Floats) -> tuple[Floats, Floats]:
        """The change of the coefficients per cycle, and each front's mean speed."""
        return self.fronts.velocity(coefficients, self.rates(coefficients, K))

    def speeds(self, coefficients: Floats, K: Floats) -> Floats:
        return self.velocity(coefficients, K)[1]

    def speed_shares(self, coefficients: Floats, K: Floats) -> Floats:
        """Each front's speed over the fastest one's; all 1 if none moves."""
        speeds = self.speeds(coefficients, K)
        return speeds / speeds.max() if speeds.any() else np.ones(len(speeds))

    def distance_within(self, limits: Floats, coefficients: Floats, K: Floats) -> float:
        """The distance at which, at these speeds, the first tip has advanced by its own limit.

        A disbond's is half of its size, and less as it nears its end.
        """
        if height := self.fronts.half_height(coefficients):
            size, left = (
                self.fronts.crack_sizes(coefficients)[-1],
                self.stops.bonded_length - height,
            )
            limits = np.append(limits[: len(self.fronts.tips)], min(size, left) / 2)
        return float(1 / (self.speed_shares(coefficients, K) / limits).max())

    def change_of_speed(self, coefficients: Floats, K: Floats, other: Floats) -> float:
        """The most that another K changes a tip's speed by, as a fraction."""
        speeds = self.speeds(coefficients, K)
        return self.relative(coefficients, abs(self.speeds(coefficients, other) - speeds), speeds)

    def unfollowed(self, coefficients: Floats, K: Floats) -> float:
        """The root mean square of the spline's normal speed less the law's, over the law's."""
        fronts, rates = self.fronts, self.rates(coefficients, K)
        lengths, swept = fronts.swept_area(coefficients)
        speeds = swept @ fronts.velocity(coefficients, rates)[0] / lengths

        def rms(values: Floats) -> Floats:
            parts = zip(fronts.split_points(lengths), fronts.split_points(values), strict=True)
            return np.sqrt([weights @ own**2 / weights.sum() for weights, own in parts])

        return self.relative(coefficients, rms(speeds - rates), rms(rates))

    def relative(self, coefficients: Floats, errors: Floats, speeds: Floats) -> float:
        """The greatest of the errors in the tips' speeds, each over its own scale."""
        if not speeds.any():
            return float(errors.max())
        return float((errors / speed_scales(speeds, self.fronts.crack_sizes(coefficients))).max())

    def margins(self, coefficients: Floats, K: Floats, cycles: float) -> dict[StopReason, float]:
        fronts = self.fronts
        lengths, depths = fronts.lengths(coefficients), fronts.depths(coefficients)
        areas = fronts.cracks.areas(coefficients)
        sizes = Sizes(lengths, depths, areas, fronts.half_height(coefficients))
        values = [own @ tip.reported_basis.T for tip, own in fronts.cracks.each(K)]
        through = float(fronts.before_breakthrough(coefficients).min())
        return self.stops.margins(sizes, values, cycles) | {StopReason.BREAKTHROUGH: through}

    def stop_at_once(self, coefficients: Floats, K: Floats, cycles: float) -> StopReason | None:
        """The reason, if this front cannot grow at all."""
        for reason, margin in self.margins(coefficients, K, cycles).items():
            if margin <= _REACHED:
                return reason
        return None if self.speeds(coefficients, K).any() else StopReason.ARREST

    def follow(
        self,
        k: KModel,
        start: Floats,
        cycles: float,
        distance: float,
        *,
        frozen: bool = False,
        until: Callable[[Floats], float] = lambda _: 1.0,
    ) -> Increment:
        """Grow over a distance, or up to the first stop. If frozen, keep the first velocity.

        The increment also ends, as PASSED, where `until` of the coefficients falls to zero.
        """
        first = self.velocity(start, k(start))
        passed = StopReason.PASSED if until(start) <= _REACHED else None
        if (reason := passed or self.stop_at_once(start, k(start), cycles)) is not None:
            return Increment(0.0, reason, lambda _: np.append(start, cycles))
        speed = first[1].max()
        starting = np.maximum(first[1], _CREEPING * speed)
        slowest = 0.1 * _STOPPED * starting.min()

        # The last unknown is the cycles times the starting speed: a length, like the others.
        def slope(_: float, y: Floats) -> Floats:
            change, now = first if frozen else self.velocity(y[:-1], k(y[:-1]))
            return np.append(change, speed) / float(max(now.max(), slowest))

        def left(y: Floats) -> dict[StopReason, float]:
            K = k(y[:-1])
            moving = (self.speeds(y[:-1], K) / starting).max() - _STOPPED
            ends = {StopReason.ARREST: moving, StopReason.PASSED: until(y[:-1])}
            return self.margins(y[:-1], K, cycles + y[-1] / speed) | ends

        def stop(_: float, y: Floats) -> float:
            return min(left(y).values())

        stop.terminal = True  # type: ignore[attr-defined]
        # A bump on the front lowers its own K and dies out fast, which makes the equation stiff.
        solution = solve_ivp(
            slope,
            (0.0, distance),
            np.append(start, 0.0),
            method="LSODA",
            events=stop,
            dense_output=True,
            rtol=1e-7,
            atol=1e-5 * distance,
        )
        if not solution.success:
            raise AnalysisError(f"the front's motion could not be integrated: {solution.message}")

        def path(along: float) -> Floats:
            y = solution.sol(along)
            return np.append(y[:-1], cycles + y[-1] / speed)

        at_end = left(solution.y[:, -1])
        reason = min(at_end, key=at_end.__getitem__) if solution.status else None
        return Increment(float(solution.t[-1]), reason, path)
