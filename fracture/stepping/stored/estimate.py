"""A life for a changed case, by the simplest method that holds, and the error of that method."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads, disbond_growth, unscalable_keys
from fracture.case.growth import CALLABLE
from fracture.case.panel import may_turn
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError, InputError
from fracture.core.notices import Code, Notice, code_of
from fracture.core.numbers import rounded
from fracture.crack.site import is_eccentric
from fracture.growth.checks import check_growth
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.runs.history import layout_of, modelled, step_with
from fracture.runs.legacy import is_legacy, is_linearised
from fracture.runs.mode_warnings import change_of_direction
from fracture.runs.results import Run, Step
from fracture.runs.tips import tip_with, with_images
from fracture.stepping.stored.loads import CURVES, is_solved, level_weights, load_scale
from fracture.stepping.stored.path import Outcome, Path, by_tip, joined_k, outcome

if TYPE_CHECKING:
    from fracture.stepping.stored.regrowth import SolvedFronts

_MOST_ADDED_ERROR = 0.1
"""A change is refused if estimating it would add more than this to the error of the life."""
_SAME_SHAPE, _NEW_SHAPE = 0.005, 0.06
"""Changes of a point's rate, over its front's mean: past the second the front is grown again."""
_PER_CHANGE_OF_SHAPE = 0.35
"""The error of a life along the stored fronts, for each unit of that change."""
_PER_OVERLOAD = 0.015
"""The error of a nonlinear K for each peak load by which the stored peak is exceeded."""
_SAME_PATH = math.radians(2)

_SHAPE = "the front would take quite another shape"
_TIPS = "the tips would grow in quite other proportions"
_DISBOND = "the crack and the disbond would grow in quite other proportions"
_PATH = "the crack would take quite another path"
_CURVE = "K is not proportional to the load, and too little is stored of it at the new loads"
_BUCKLED = "the plate buckled, and would do so at another crack length under the new loads"


class Estimate:
    """`added_errors` lists the errors of the life that the method adds, each with its cause."""

    def __init__(self, run: Run, new: Case) -> None:
        old, self._run, self._new = run.case, run, new
        assert old.growth is not None
        self.growth_rate = GrowthRate.of(new)
        self._loads = load_scale(old, new) * np.array(self.growth_rate.levels)
        self._solved = is_solved(old, run.steps[0].levels, self._loads)
        if (keys := unscalable_keys(old)) and not self._solved:
            raise InputError(
                f"The life under another load cannot be found from this run: with {keys[0]}, K is "
                "known only at the loads that were solved. Make the change in `run` instead."
            )
        self._has_slopes = bool(run._states) and not any(map(is_legacy, run._states))
        self.stored = None
        if old.growth.law != CALLABLE:
            self.stored = Path(run, GrowthRate.of(old), [*map(joined_k, run.history)])

        self.K = self._k(CURVES[0])
        path = Path(run, self.growth_rate, self.K)
        self._along, self.fronts_used = outcome(run, new, path, self.stored)
        self.outcome, self.added_errors = self._along, list(self._of_loads())
        self._change = path.change_of_shape(self.stored, self.fronts_used) if self.stored else None
        # A front's shape rights itself, but a tip that gains on another keeps its lead.
        self._several = len(modelled(run.steps[0])) > 1
        enough, per_change = (
            (_SAME_SHAPE, 1.0) if self._several else (_NEW_SHAPE, _PER_CHANGE_OF_SHAPE)
        )
        coupled = bool(disbond_growth(old))
        cause = _DISBOND if coupled else _TIPS if self._several else _SHAPE
        self._regrown = self._has_slopes and (
            coupled or self._change is None or self._change > enough
        )
        if self._regrown:
            self.outcome, error = self._regrown_with(1.0)
            self.added_errors.append((error, cause))
        elif self._change:
            self.added_errors.append((per_change * self._change, cause))
        self._turned = 0.0
        if may_turn(old) and load_scale(old, new) != 1:
            self._turned = max(map(change_of_direction, run.history, self.as_run().history))
            # On a crack that lies askew by an angle, K_I is lower by about its square. Twice that:
            higher = self._with([(1 + 2 * self._turned**2) * K for K in self.K])
            self.added_errors.append((_change_of_life(self._along, higher), _PATH))

    @cached_property
    def _fronts(self) -> "SolvedFronts":
        from fracture.stepping.stored.regrowth import SolvedFronts  # it needs SciPy

        return SolvedFronts(self._run, self._loads)

    def _k(self, curve: float) -> list[Floats]:
        run = self._run
        if self._has_slopes and not self._solved:
            return self._fronts.k_on_history(curve)
        weights = level_weights(run.case, run.steps[0].levels, self._loads, curve)
        return [np.tensordot(weights, joined_k(step), 1) for step in run.history]

    def _with(self, K: Sequence[Floats]) -> Outcome:
        return outcome(self._run, self._new, Path(self._run, self.growth_rate, K), self.stored)[0]

    def _regrown_with(self, k_factor: float) -> tuple[Outcome, float]:
        try:
            return self._fronts.regrown(self._new, self.growth_rate, k_factor)
        except AnalysisError:  # the front has left the range in which K's slopes mean anything
            return self._along, math.inf

    def _times(self, k_factor: float) -> Outcome:
        """The outcome by the same method, with K times a factor."""
        if self._regrown:
            return self._regrown_with(k_factor)[0]
        return self._with([k_factor * K for K in self.K])

    def _of_loads(self) -> Iterator[tuple[float, str]]:
        if self._solved:
            return
        old, levels = self._run.case, self._run.steps[0].levels
        if is_eccentric(old) and any(map(is_linearised, self._run._states)):
            yield math.inf, _BUCKLED
        known = set(levels) if constant_loads(old) else {*levels, 0.0}
        if is_eccentric(old) and not self._has_slopes and sum(load >= 0 for load in known) < 3:
            yield math.inf, _CURVE
        others = [self._k(curve) for curve in CURVES[1:]]
        error = max(_change_of_life(self._along, self._with(K)) for K in others)
        if (overload := abs(self._loads).max() - 1) > 0 and is_eccentric(old):
            factor = 1 + _PER_OVERLOAD * overload
            error += _change_of_life(self._along, self._with([factor * K for K in self.K]))
        yield error, _CURVE

    def as_run(self) -> Run:
        """The fronts in use with the new case's K, and their cycles stretched to its life."""
        used = self._run.history[: self.fronts_used]
        stretch = self.outcome.cycles / (used[-1].cycles or 1.0)
        case, levels, layout = self._new, self.growth_rate.levels, layout_of(self._run)

        def changed(step: Step, K: Floats) -> Step:
            own = modelled(step)
            tips = (
                tip_with(case, site, tip.a, tip.depth, tip.front, its)
                for site, tip, its in zip(layout.modelled, own, by_tip(own, K), strict=True)
            )
            return step_with(
                stretch * step.cycles,
                levels,
                with_images(layout.sites, tips),
                step.disbond_half_height,
            )

        history = tuple(map(changed, used, self.K))
        stop = self.outcome.stop or StopReason.CRACK_LENGTH
        steps = (*history[:-1:8], history[-1])
        return replace(self._run, case=self._new, steps=steps, history=history, stop_reason=stop)

    def error(self) -> tuple[float | None, list[str]]:
        """The whole error of the life, or a warning that says why there is no figure."""
        run, of_k = self._run, self._run.K_error
        if of_k is None or any(code_of(w) == Code.UNRESOLVED_FRONT for w in run.warnings):
            return None, []
        if self.outcome.stop == StopReason.ARREST:
            return None, list(self._unless_arrested(2 * of_k))
        others = [self._times(1 + error) for error in (of_k, -of_k)]
        numerical = max(_change_of_life(self.outcome, other) for other in others)
        if numerical == math.inf:
            text = (
                f"No error is stated for the life: K is within its numerical error, {of_k:.1%}, of "
                "the threshold, so the crack may instead arrest."
            )
            return None, [Notice(text, Code.NEAR_ARREST)]
        numerical = max(numerical, run.cycles_error or 0.0)
        return numerical + sum(error for error, _ in self.added_errors), []

    def _unless_arrested(self, error: float) -> Iterator[Notice]:
        """`error` is that of K at a point, which is less sure than K_rms."""
        run, higher = self._run, self._times(1 + error)
        doubted = any(code_of(warning) == Code.NEAR_ARREST for warning in run.warnings)
        checked = run.stop_reason == StopReason.ARREST and self._has_slopes and not doubted
        if higher.stop == StopReason.ARREST or (higher.stop is None and checked):
            return
        life = "A new run gives the life if it grows on."
        if higher.stop:
            life = (
                f"With K higher by that much, the life is about {rounded(higher.cycles, 3)} cycles."
            )
        doubt = f"K is within its numerical error, {error:.1%}, of the threshold"
        yield Notice(f"The arrest is not sure: {doubt}. {life}", Code.NEAR_ARREST)

    def approximations(self) -> Iterator[str]:
        if not self._solved:
            yield (
                "The run is nonlinear, so its K is not proportional to the load. K at the new "
                "loads is estimated from the stored levels, and buckling is not checked there. "
                "Confirm the life with a new run."
            )
        if self._turned > _SAME_PATH:
            yield (
                f"The new loads would lead the crack up to {math.degrees(self._turned):.0f}° off "
                "its stored path, which it keeps here. Confirm the life with a new run."
            )
        if self._change is None and not self._has_slopes:
            yield (
                "The run's law was a Python function, which is not stored, so whether the front "
                "would take another shape cannot be checked. Confirm the life with a new run."
            )
        elif self._change and self._change > _SAME_SHAPE:
            what = "the tips' relative speeds" if self._several else "the front's shape"
            yield (
                f"This change alters {what}: a point's rate moves by up to "
                f"{100 * self._change:.0f} % of its front's mean. No such front was solved."
            )


def estimate_of(run: Run, new: Case, keys: Iterable[str]) -> Estimate:
    """Raises InputError, naming the changed keys, if the estimate could be far off."""
    check_growth(new)
    estimate = Estimate(run, new)
    added, cause = max(estimate.added_errors, default=(0.0, ""))
    if added > _MOST_ADDED_ERROR:
        off = f"by {added:.0%}" if added < 1 else "by any amount"
        raise InputError(
            f"{', '.join(keys)}: the life cannot be found from this run, since {cause}. "
            f"It could be off {off}. Make the change in `run` instead."
        )
    return estimate


def _change_of_life(ours: Outcome, other: Outcome) -> float:
    """As a fraction; infinite if only one of the two arrests."""
    if StopReason.ARREST in (ours.stop, other.stop):
        return 0.0 if ours.stop == other.stop else math.inf
    return abs(other.cycles / ours.cycles - 1) if ours.cycles else float(other.cycles > 0)
