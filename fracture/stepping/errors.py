"""The numerical error of a run, from its mesh and its stepping together.

A few fronts are solved again on another mesh, which gives the error of K. The whole life is then
replayed with K off by that much, so that thresholds, stops and the front's shape all take part.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.rms import k_changes
from fracture.analysis.warnings import NEAR_BUCKLING
from fracture.case.panel import may_turn
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError
from fracture.core.notices import Code, Notice
from fracture.core.numbers import rounded
from fracture.crack.disbond_front import LEAST_K
from fracture.crack.fronts import Fronts
from fracture.crack.kinking import Kinking
from fracture.crack.modes import HOOP, Mixing
from fracture.crack.scales import k_scales
from fracture.crack.solved import SolvedFront
from fracture.growth.stops import STOP_REASONS, StopReason
from fracture.stepping.loop import Loop
from fracture.stepping.replay import Replay, replay, unfollowed_error, unfollowed_share
from fracture.stepping.state import FrontState

_MINOR = 0.2
"""A shape is checked if the crack spends more than this share of its life in it."""
_UNRESOLVED = 0.2
"""No error is stated if the spline leaves out more than this share of the front's motion."""

_MAY_ARREST = Notice(
    "No error is stated for the life: K is within its numerical error of the threshold, so the "
    "crack may instead arrest, or take far longer.",
    Code.NEAR_ARREST,
)
_NOT_REPLAYED = Notice(
    "No error is stated for the life: with K changed by its numerical error, the crack leaves the "
    "fronts that were solved. Compare with another analysis.accuracy.",
    Code.UNRESOLVED_FRONT,
)


@dataclass(frozen=True)
class Errors:
    """As fractions. `cycles` is None after an arrest, or with a warning that says why."""

    cycles: float | None
    K: float
    warnings: tuple[str, ...] = ()
    path: float = 0.0
    """How far a tip may lie to the side of its true path, in mm"""


@dataclass(frozen=True)
class _Check:
    """A solved front, and the estimated error of its K: (levels, modes, size)."""

    here: FrontState
    mixing: Mixing
    error: Floats
    buckles: bool
    """Whether the plate buckles on the check mesh alone"""
    turned: float
    """The estimated error of the direction in which a tip grows, in radians"""

    @property
    def rms(self) -> Floats:
        """Of each tip's K_rms at the peak, as a fraction with its sign."""
        solved = self.here.solved
        K = solved.K[0]
        return k_changes(self.here.fronts, solved.coefficients, K, K + self.error[0], self.mixing)

    @property
    def of_members(self) -> Floats:
        """The same, and then that of the range of a disbond's K."""
        if not self.here.fronts.disbond:
            return self.rms
        ours, theirs = (
            np.ptp(K[:, HOOP, -1]) for K in (self.here.solved.K, self.here.solved.K + self.error)
        )
        return np.append(self.rms, (theirs - ours) / max(ours, LEAST_K))

    @property
    def raises_k(self) -> Floats:
        """The same, but positive where the error makes a tip's K larger in size."""
        fronts, K = self.here.fronts, self.here.K[0, HOOP]
        signs = [np.sign(own.sum()) for own in fronts.cracks.split(K)] + [1.0] * bool(
            fronts.disbond
        )
        return self.of_members * signs


def errors(loop: Loop, states: Sequence[FrontState]) -> Errors:
    """The estimated errors of the life and of K_rms."""
    last, front_solver = states[-1], FrontSolver(loop.case, loop.accuracy.check)
    checks = [_check(loop, front_solver, here) for here in _to_check(loop, states)]
    K_error = max(float(abs(check.rms).max()) for check in checks) + loop.accuracy.k_noise
    warnings: list[str] = [NEAR_BUCKLING] * any(check.buckles for check in checks)
    cycles_error: float | None
    if last.stop == StopReason.ARREST:
        cycles_error = None
        warnings += _unless_arrested(loop, states, checks[-1])
    elif last.cycles == 0:
        cycles_error = 0.0
        warnings += _unless_critical(loop, checks[-1])
    elif isinstance(found := _life_error(loop, states, checks), Notice):
        cycles_error = None
        warnings.append(found)
    else:
        cycles_error = found
    return Errors(cycles_error, K_error, tuple(warnings), _path_error(loop, states, checks))


def _path_error(loop: Loop, states: Sequence[FrontState], checks: Sequence[_Check]) -> float:
    """The steps' own error, and what the mesh's error of direction adds over the length grown."""
    first, last = states[0], states[-1]
    if not may_turn(loop.case) or not all(tip.through for tip in last.fronts.tips):
        return 0.0
    grown = last.fronts.lengths(last.coefficients) - first.fronts.lengths(first.coefficients)
    angle = max(check.turned for check in checks) + 2 * loop.accuracy.k_noise
    return last.path_error + angle * float(grown.max())


def _life_error(
    loop: Loop, states: Sequence[FrontState], checks: Sequence[_Check]
) -> float | Notice:
    """As a fraction, or else the reason why no figure would hold."""
    last, accuracy = states[-1], loop.accuracy
    noise = np.array(
        [accuracy.k_noise] * len(last.fronts.tips)
        + [accuracy.disbond_noise] * bool(last.fronts.disbond)
    )
    if (unfollowed := unfollowed_share(loop.case, loop.growth_rate, states)) > _UNRESOLVED:
        text = (
            "No error is stated for the life: part of the front is closed or stands still, and "
            f"the front's spline misses {unfollowed:.0%} of the motion around it. The life then "
            "depends on analysis.accuracy: compare the three."
        )
        return Notice(text, Code.UNRESOLVED_FRONT)

    # The mesh's error has a known sign and is at least half its estimate. The noise has none.
    # So all tips take the highest K that they may have, and then all the lowest.
    raised = np.sum([check.raises_k for check in checks], axis=0) >= 0
    changes = [(np.where(raised, 1.0, 0.5), noise), (np.where(raised, 0.5, 1.0), -noise)]
    explicit = loop.case.analysis.stepping == "explicit"
    changes += [(0 * noise, 0 * noise)] * explicit
    replays = [_replayed(loop, states, checks, *each) for each in changes]
    unmeshable = any(warning.code == Code.NO_MESH for warning in last.warnings)
    if (
        any(each.stop == StopReason.ARREST for each in replays)
        and last.stop != StopReason.MAX_CYCLES
    ):
        return _MAY_ARREST
    if not all(each.stop or (unmeshable and each.stages) for each in replays):
        return _NOT_REPLAYED
    lives = [(each.inside if unmeshable else each.stages)[-1].cycles for each in replays]
    if last.stop == StopReason.MAX_CYCLES:  # only an earlier stop can change this life
        sooner = (
            each.cycles
            for each in replays
            if each.stop not in (StopReason.ARREST, StopReason.MAX_CYCLES)
        )
        return max(1 - min(sooner, default=last.cycles) / last.cycles, 0.0)
    ours = lives.pop() if explicit else last.cycles
    by_mesh = max(abs(life / (ours or last.cycles) - 1) for life in lives)
    return by_mesh + _stepping(loop, last) + unfollowed_error(unfollowed, states[0].fronts)


def _to_check(loop: Loop, states: Sequence[FrontState]) -> Iterator[FrontState]:
    """For each shape, the front nearest to half way; and the last, if its K decides the stop."""
    last, picked = states[-1], None
    for _, group in groupby(states, key=lambda here: here.fronts.name):
        fronts = list(group)
        cycles = np.array([here.cycles for here in fronts])
        if last.stop != StopReason.ARREST and np.ptp(cycles) > _MINOR * last.cycles:
            picked = fronts[int(abs(cycles - cycles[[0, -1]].mean()).argmin())]
            yield picked
    if picked is None or (_is_decided_by_k(loop, last) and picked is not last):
        yield last


def _is_decided_by_k(loop: Loop, here: FrontState) -> bool:
    plastic = here.stop == StopReason.LINK_UP and loop.case.plate.material.yield_strength
    return here.stop == StopReason.TOUGHNESS or bool(plastic)


def _check(loop: Loop, front_solver: FrontSolver, here: FrontState) -> _Check:
    front_solver.buckled = here.linearised
    levels = loop.growth_rate.levels
    check = front_solver.k_by_domain(here.fronts, here.solved.coefficients, levels, cyclic=True)[
        :, 0
    ]
    error = loop.accuracy.safety * (check - here.solved.K)
    ours, theirs = (
        Kinking(loop.case, here.fronts, here.solved.coefficients, K[0, HOOP + 1 :]).directions
        for K in (here.solved.K, here.solved.K + error)
    )
    buckles, turned = front_solver.buckled != here.linearised, float(abs(theirs - ours).max())
    return _Check(here, Mixing.of(loop.case), error, buckles, turned)


def _replayed(
    loop: Loop,
    states: Sequence[FrontState],
    checks: Sequence[_Check],
    shares: Floats,
    noise: Floats,
) -> Replay:
    """The life with K changed by the noise, and by each tip's share of its relative error."""

    def changed(fronts: Fronts, solved: SolvedFront) -> SolvedFront:
        own = [check for check in checks if check.here.fronts.name == fronts.name]
        if not own:  # a shape that takes little of the life gets the other's mean error
            mean = np.mean([check.of_members for check in checks], axis=0)
            return replace(solved, K=solved.K * (1 + fronts.spread(shares * mean + noise)))
        areas = [fronts.area(check.here.solved.coefficients) for check in own]
        weights = [np.interp(fronts.area(solved.coefficients), areas, e) for e in np.eye(len(own))]
        relative = [check.error / _norms(fronts, check.here.solved.K) for check in own]
        error = np.tensordot(weights, relative, 1) * _norms(fronts, solved.K)
        return replace(
            solved, K=solved.K * (1 + fronts.spread(noise)) + fronts.spread(shares) * error
        )

    try:
        return replay(loop.case, loop.growth_rate, states, changed)
    except AnalysisError:
        return Replay()


def _norms(fronts: Fronts, K: Floats) -> Floats:
    """At each coefficient, the size of its tip's K."""
    return fronts.spread(
        fronts.k_scales(np.array([np.linalg.norm(own) for own in fronts.split(K[:, HOOP])]))
    )


def _unless_arrested(loop: Loop, states: Sequence[FrontState], check: _Check) -> Iterator[Notice]:
    """Go on from an arrest with K raised by its error, and say so if the crack then grows on."""
    here, K = check.here, check.here.solved.K
    ours, theirs = (
        np.array([np.ptp(own @ tip.reported_basis.T, axis=0).max() for tip, own in tips])
        for tips in map(here.fronts.cracks.each, (K[:, HOOP], (K + check.error)[:, HOOP]))
    )
    of_range = abs(theirs - ours) / (k_scales(ours) if ours.any() else 1.0)
    error = float(max(of_range.max(), abs(check.rms).max())) + 2 * loop.accuracy.k_noise
    raised = Loop(loop.case, loop.accuracy, k_factor=1 + error)
    if (
        raised.motion(here.fronts).stop_at_once(here.coefficients, here.K, here.cycles)
        == StopReason.ARREST
    ):
        return
    doubt = (
        f"The arrest is not sure: K is within its numerical error, {error:.1%}, of the threshold. "
        "With K higher by that much the crack grows on"
    )
    try:
        # The last cycles before an arrest are without end, so the run starts again before them.
        start = next(
            each for each in reversed(states) if each.stop != StopReason.ARREST or not each.cycles
        )
        *_, last = raised.states(
            start if start.stop != StopReason.ARREST else replace(start, stop=None)
        )
    except AnalysisError as failure:
        yield Notice(f"{doubt}, but that life could not be found ({failure})", Code.NEAR_ARREST)
        return
    if last.stop != StopReason.ARREST:
        assert last.stop is not None
        life = f"its life is about {rounded(last.cycles, 3)} cycles"
        yield Notice(f"{doubt}, and {life}, when {STOP_REASONS[last.stop]}.", Code.NEAR_ARREST)


def _unless_critical(loop: Loop, check: _Check) -> Iterator[Notice]:
    """Say so if a crack that is critical from the start would not be with a slightly lower K."""
    here = check.here
    lower = (here.K - np.sign(here.K) * abs(check.error)) * (1 - 2 * loop.accuracy.k_noise)
    stops_anyway = loop.motion(here.fronts).stop_at_once(here.coefficients, lower, 0)
    if _is_decided_by_k(loop, here) and not stops_anyway:
        limit = "the toughness" if here.stop == StopReason.TOUGHNESS else "that of link-up"
        yield Notice(
            f"The starting crack's K is within its numerical error of {limit}, so the life may be "
            "above zero."
        )


def _stepping(loop: Loop, last: FrontState) -> float:
    """The explicit scheme has no estimate of its own, so it is compared with the default one."""
    if loop.case.analysis.stepping != "explicit":
        return last.cycles_error / last.cycles
    *_, other = Loop(loop.case.with_values({"analysis.stepping": "controlled"})).states()
    return (abs(other.cycles - last.cycles) + other.cycles_error) / last.cycles
