"""Grow a crack again on the K and slopes of a run's solved fronts, with no new solution.

The front finds its own shape and stop, so this shows what another law, load or K would do. It
holds while the front stays near the solved ones. Each tip keeps the path that it took.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.crack.fronts import Fronts
from fracture.crack.solved import SolvedFront
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.stepping.hermite import HermiteK
from fracture.stepping.motion import Increment, KModel, Motion
from fracture.stepping.state import FrontState

Change = Callable[[Fronts, SolvedFront], SolvedFront]
"""Gives the K to grow on, from a stored one."""

_BEYOND = 0.15
"""K is carried on along its slopes past the last solved front, by this share of any crack."""
_AT_BREAKTHROUGH = 0.01
"""A tip this near to breakthrough may take it first, so as to keep to the solved fronts' order."""


@dataclass(frozen=True)
class Stage:
    """A front on the replayed path, at the middle or the end of a step."""

    fronts: Fronts
    coefficients: Floats
    cycles: float
    K: Floats
    on_path: Floats
    """The coefficients of the solved path at the same cracked area"""
    extrapolated: Floats
    """The part of K that is due to the front's distance from the solved ones"""
    past_the_end: bool


@dataclass
class Replay:
    stages: list[Stage] = field(default_factory=list)
    stop: StopReason | None = None
    """None if the solved fronts end first"""

    @property
    def cycles(self) -> float:
        return self.stages[-1].cycles

    @property
    def inside(self) -> list[Stage]:
        """The stages up to the last solved front."""
        return [stage for stage in self.stages if not stage.past_the_end] or self.stages[:1]


@dataclass(frozen=True)
class _Span:
    """A model of K, and the cracked area up to which it serves."""

    fronts: Fronts
    k: KModel
    on_path: Callable[[Floats], Floats]
    """Gives the fronts of the solved path that have the same cracked area"""
    end: float
    end_of_tips: Floats | None = None
    """Past the last solved front, the area up to which it serves behind each tip"""

    @property
    def past_the_end(self) -> bool:
        return self.end_of_tips is not None

    def left(self, coefficients: Floats) -> float:
        """Positive until the end."""
        areas = self.fronts.areas(coefficients)
        if self.end_of_tips is None:
            return float(1 - areas.sum() / self.end)
        return float(1 - (areas / self.end_of_tips).max())


def motions(
    case: Case, growth_rate: GrowthRate, path: Sequence[Stage | FrontState]
) -> dict[str, Motion]:
    """One for each kind of fronts on a path, by its name."""
    kinds = {at.fronts.name: at.fronts for at in path}
    return {name: Motion(case, growth_rate, fronts) for name, fronts in kinds.items()}


def unfollowed_share(
    case: Case, growth_rate: GrowthRate, fronts: Sequence[Stage | FrontState]
) -> float:
    """The share of the law's motion that the front's spline leaves out, as a mean over a life."""
    motion = motions(case, growth_rate, fronts)
    shares = [motion[at.fronts.name].unfollowed(at.coefficients, at.K) for at in fronts]
    cycles = [at.cycles for at in fronts]
    return float(np.trapezoid(shares, cycles) / (cycles[-1] or 1.0))


def unfollowed_error(share: float, fronts: Fronts) -> float:
    """What that share adds to the error of the life. It is about 0.01 on a front that all grows.

    On a short spline, the misfit also reaches the leading point, which decides the stop.
    """
    long = all(tip.through and tip.size > 6 for tip in fronts.tips)
    return (2 if long else 4) * share**2


def replay(
    case: Case, growth_rate: GrowthRate, states: Sequence[FrontState], change: Change
) -> Replay:
    result, motion = Replay(), motions(case, growth_rate, states)
    fronts, coefficients, cycles = states[0].fronts, states[0].coefficients, 0.0
    for span in _spans(states, change):
        if result.stop == StopReason.BREAKTHROUGH and span.fronts.name != fronts.name:
            (fronts, coefficients), result.stop = _broken(fronts, coefficients, span.fronts), None
        if result.stop or span.fronts.name != fronts.name:
            continue
        fronts = motion[fronts.name].fronts  # on the paths as they were at their longest
        increment = _through(span, motion[fronts.name], coefficients, cycles)
        for share in (
            (0.0, 0.5, 1.0) if increment.distance or increment.stop != StopReason.PASSED else ()
        ):
            coefficients, cycles = increment.at(share * increment.distance)
            K = span.k(coefficients)
            on_path = span.on_path(coefficients)
            extrapolated = K - span.k(on_path)
            stage = Stage(fronts, coefficients, cycles, K, on_path, extrapolated, span.past_the_end)
            result.stages.append(stage)
        result.stop = None if increment.stop == StopReason.PASSED else increment.stop
    if result.stop == StopReason.BREAKTHROUGH:
        result.stop = None
    return result


def _broken(fronts: Fronts, coefficients: Floats, like: Fronts) -> tuple[Fronts, Floats]:
    """After the breakthrough of the tips that have had theirs in `like`, if they are near it."""
    margins = fronts.before_breakthrough(coefficients)
    for k, (ours, theirs) in enumerate(zip(fronts.tips, like.tips, strict=True)):
        if ours.name != theirs.name and margins[k] <= _AT_BREAKTHROUGH:
            fronts, coefficients = fronts.successor(coefficients, k)
    return fronts, coefficients


def _through(span: _Span, motion: Motion, start: Floats, cycles: float) -> Increment:
    fronts = motion.fronts
    distance = max(span.end - fronts.area(start), 0.0) / fronts.front_lengths(start).min()
    return motion.follow(span.k, start, cycles, 3 * distance, until=span.left)


def _spans(states: Sequence[FrontState], change: Change) -> Iterator[_Span]:
    """One for each step, and one past the last front of each shape."""
    first = last = change(states[0].fronts, states[0].solved)
    for before, here in zip(states, [*states[1:], None], strict=True):
        fronts = before.fronts
        if here is None or here.fronts.name != fronts.name:
            yield _past(fronts, first, last)
            first = last = last if here is None else change(here.fronts, here.solved)
            continue
        last = change(fronts, here.restart) if here.restart else last
        end = fronts.area(here.solved.coefficients)
        if end > fronts.area(last.coefficients) * (1 + 1e-9):
            k = HermiteK(fronts, last, change(fronts, here.solved))
            yield _Span(fronts, k, k.on_chord, end)
            first, last = k.first, k.second
        elif here.restart:
            last = change(fronts, here.solved)


def _past(fronts: Fronts, first: SolvedFront, last: SolvedFront) -> _Span:
    """The solved path goes on with each tip in its last form, at its share of the last step."""
    gained = fronts.areas(last.coefficients) - fronts.areas(first.coefficients)
    advances = gained / fronts.front_lengths(last.coefficients)
    shares = advances / advances.max() if advances.max() > 0 else np.ones(len(advances))
    onwards = fronts.self_similar_direction(last.coefficients) * fronts.spread(shares)
    area = fronts.swept_area(last.coefficients)[1].sum(axis=0)

    def on_path(coefficients: Floats) -> Floats:
        moved = area @ (coefficients - last.coefficients) / (area @ onwards)
        return np.asarray(last.coefficients + moved * onwards)

    areas = (1 + _BEYOND) * fronts.areas(last.coefficients)
    return _Span(fronts, last.k_near, on_path, float(areas.sum()), areas)
