"""What needs the stepper's stored state: K's curve against the load, and a front that reshapes."""

from dataclasses import replace

import numpy as np

from fracture.case import Case
from fracture.case.features import unscalable_keys
from fracture.core.arrays import Floats
from fracture.crack.fronts import Fronts
from fracture.crack.layout import Layout
from fracture.crack.modes import HOOP
from fracture.crack.solved import SolvedFront
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.runs.measures import is_through
from fracture.runs.path import CrackPath
from fracture.runs.results import Run
from fracture.stepping.replay import (
    Replay,
    Stage,
    motions,
    replay,
    unfollowed_error,
    unfollowed_share,
)
from fracture.stepping.state import FrontState
from fracture.stepping.stored.loads import level_weights, sample_weights
from fracture.stepping.stored.path import Outcome, joined_k

_PAST_THE_END = 0.03
"""A stop past the solved fronts counts only if it adds less than this share to the life."""


class SolvedFronts:
    """A run's solved fronts, with K taken to other loads, which are factors on its peak."""

    def __init__(self, run: Run, loads: Floats) -> None:
        self._run, self._loads, self._levels = run, loads, run.steps[0].levels
        self._states = [
            FrontState.restored(run.case, step.cycles, state)
            for step, state in zip(run.steps, run._states, strict=True)
        ]

    def _k(self, solved: SolvedFront, curve: float) -> Floats:
        if unscalable_keys(self._run.case):
            return np.tensordot(
                level_weights(self._run.case, self._levels, self._loads), solved.K, 1
            )
        samples = {(level, 0): K for level, K in zip(self._levels, solved.K)} | solved.load_curve
        weights = sample_weights(self._run.case, list(samples), self._loads, curve)
        return np.tensordot(weights, list(samples.values()), 1)

    def k_on_history(self, curve: float) -> list[Floats]:
        """K at the points of each front of the history, for one of the load curves.

        Only the solved fronts know more than K at the levels. What that adds is interpolated.
        """
        run = self._run
        weights, added = level_weights(run.case, self._levels, self._loads, curve), []
        for here in self._states:
            more = self._k(here.solved, curve) - np.tensordot(weights, here.solved.K, 1)
            added.append(np.dstack([K for _, K in here.fronts.listed(here.coefficients, more)]))
        places, found = CrackPath(run).solved, []
        for k, step in enumerate(run.history):
            number, share = divmod(float(np.interp(k, places, range(len(places)))), 1)
            before = added[int(number)]
            more = before + share * (added[int(number) + 1] - before) if share else before
            found.append(np.tensordot(weights, joined_k(step), 1) + more)
        return found

    def regrown(
        self, new: Case, growth_rate: GrowthRate, k_factor: float = 1.0
    ) -> tuple[Outcome, float]:
        """The life with the front free to change its shape, and the error that this may add."""
        weights = level_weights(self._run.case, self._levels, self._loads)

        def changed(_: Fronts, solved: SolvedFront) -> SolvedFront:
            slopes = np.tensordot(weights, solved.slopes, 1)
            return replace(solved, K=k_factor * self._k(solved, 1.0), slopes=slopes)

        grown = replay(new, growth_rate, self._states, changed)
        stages, stop = (grown.stages, grown.stop) if self._holds(grown) else (grown.inside, None)
        error = _error(new, growth_rate, stages, stop)
        if stop != StopReason.ARREST:
            error += unfollowed_error(unfollowed_share(new, growth_rate, stages), stages[0].fronts)
        return Outcome(stages[-1].cycles, stop, *_sizes(stages[-1])), error

    def _holds(self, grown: Replay) -> bool:
        """Whether a replay's stop lies near enough to the solved fronts."""
        (a, depth), last = _sizes(grown.stages[-1]), self._run.steps[-1]
        part_through = not is_through(last.depth, self._run.case.plate.thickness)
        reached = a <= 1.0001 * last.a or (part_through and depth <= 1.0001 * last.depth)
        soon = grown.cycles <= (1 + _PAST_THE_END) * grown.inside[-1].cycles
        return grown.stop is not None and (
            soon or (reached and grown.stop == StopReason.CRACK_LENGTH)
        )


def _sizes(stage: Stage) -> tuple[float, float]:
    return stage.fronts.length(stage.coefficients), stage.fronts.depth(stage.coefficients)


def _error(
    case: Case, growth_rate: GrowthRate, stages: list[Stage], stop: StopReason | None
) -> float:
    """K is linear in a front's offset from the solved ones, so its error is of second order."""
    motion = motions(case, growth_rate, stages)
    errors = [_errors_of_k(stage, motion[stage.fronts.name].stops.layout) for stage in stages]
    if stop == StopReason.ARREST or not stages[-1].cycles:
        return float(np.max(errors))
    changes = []
    for stage, error in zip(stages, errors, strict=True):
        own, higher = motion[stage.fronts.name], stage.K * (1 + stage.fronts.spread(error))
        moves = own.speeds(stage.coefficients, higher).any()
        changes.append(own.change_of_speed(stage.coefficients, higher, stage.K) if moves else 1.0)
    return float(np.trapezoid(changes, [stage.cycles for stage in stages]) / stages[-1].cycles)


def _errors_of_k(stage: Stage, layout: Layout) -> Floats:
    """Of each tip, as a fraction: the share of K that the slopes supply, times their own error.

    That is the same share, or a tip's lead on the solved path over its size or its gap ahead.
    """
    fronts, here = stage.fronts, stage.coefficients
    part, whole = (
        np.array([np.linalg.norm(own) for own in fronts.split(K)])
        for K in (stage.extrapolated[:, HOOP], stage.K[:, HOOP])
    )
    shares, lengths = part / fronts.k_scales(whole), fronts.lengths(here)
    sizes = np.append(
        np.minimum(lengths, layout.ahead(lengths)), fronts.crack_sizes(here)[len(lengths) :]
    )
    leads = abs(fronts.areas(here) - fronts.areas(stage.on_path)) / fronts.front_lengths(here)
    return np.asarray(shares * np.maximum(shares, leads / sizes))
