"""The loop: mesh, solve, find K, advance the front, and again."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fracture.analysis.accuracy import Accuracy, accuracy_of
from fracture.analysis.front_solver import FrontSolver, NoMesh
from fracture.analysis.warnings import NO_MESH
from fracture.case import Case
from fracture.case.panel import may_turn
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError
from fracture.crack.choice import starting_front, with_disbond
from fracture.crack.fronts import Fronts
from fracture.crack.solved import SolvedFront
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.stepping.controlled import controlled_step
from fracture.stepping.explicit import explicit_step
from fracture.stepping.motion import Motion
from fracture.stepping.state import FrontState
from fracture.stepping.steering import corrected, kinked, steered

_BUCKLING_WITHIN = 0.04
"""The front at which the plate buckles is found to this share of the crack's length."""
_FIRST_ARC = 0.04
"""The step after a sharp kink is tried at this share of the crack's length."""


class _Buckles(Exception):
    """A front ahead has no stable equilibrium."""


class Loop:
    """Grows one case's cracks. It knows no particular shape, law or solver.

    The law sees K times `k_factor`.
    """

    def __init__(self, case: Case, accuracy: Accuracy | None = None, k_factor: float = 1.0) -> None:
        self.case, self.growth_rate, self._k_factor = case, GrowthRate.of(case), k_factor
        self.accuracy = accuracy or accuracy_of(case)
        self.front_solver = FrontSolver(case, self.accuracy.density)
        self._unstable_area = math.inf
        """The least cracked area at which the plate is known to buckle."""
        self._motion: Motion | None = None
        self._may_turn = may_turn(case)

    def motion(self, fronts: Fronts) -> Motion:
        if self._motion is None or self._motion.fronts is not fronts:
            self._motion = Motion(self.case, self.growth_rate, fronts, self._k_factor)
        return self._motion

    def states(self, here: FrontState | None = None, number: int = 0) -> Iterator[FrontState]:
        """Yield each front after `here`, or from the starting one on, up to a stop."""
        self.front_solver.buckled = here is not None and here.linearised
        resuming = here is not None
        while here is None or here.stop in (None, StopReason.BREAKTHROUGH):
            try:
                if here is None:
                    here = self.start(*starting_front(self.case, self.accuracy.coefficients))
                elif here.stop == StopReason.BREAKTHROUGH:
                    here = self.start(*here.fronts.successor(here.coefficients), after=here)
                else:
                    here = self._advance(here, afresh=resuming)
            except AnalysisError as error:
                where = f", after {here.cycles:,.0f} cycles" if here else ""
                raise AnalysisError(f"Step {number}{where}: {error}") from error
            yield here
            number, resuming = number + 1, False

    def restored(self, cycles: float, state: dict[str, Any]) -> FrontState:
        """A stored state. If it ended the run by its length, the stop may since have moved."""
        here = FrontState.restored(self.case, cycles, state)
        if here.stop != StopReason.CRACK_LENGTH:
            return here
        stop = self.motion(here.fronts).stop_at_once(here.coefficients, here.K, cycles)
        return replace(here, stop=stop)

    def start(
        self, fronts: Fronts, coefficients: Floats, after: FrontState | None = None
    ) -> FrontState:
        """The state at a front that was not grown to: the first, or one just broken through."""
        self._unstable_area = math.inf
        if self.growth_rate.of_disbond:
            fronts, coefficients = with_disbond(self.case, fronts, coefficients)
        solved = self.front_solver.solve(fronts, coefficients, self.growth_rate.levels)
        cycles = after.cycles if after else 0.0
        return FrontState(
            fronts=fronts,
            coefficients=coefficients,
            cycles=cycles,
            solved=solved,
            next_distance=self._first_distance(fronts, solved),
            cycles_error=after.cycles_error if after else 0.0,
            path_error=after.path_error if after else 0.0,
            stop=self.motion(fronts).stop_at_once(coefficients, solved.K, cycles),
            linearised=self.front_solver.buckled,
            warnings=after.warnings if after else (),
        )

    def _first_distance(self, fronts: Fronts, solved: SolvedFront) -> float:
        sizes = np.minimum(fronts.lengths(solved.coefficients), fronts.depths(solved.coefficients))
        size = self.motion(fronts).distance_within(sizes, solved.coefficients, solved.K)
        return float(size * self.accuracy.step_tolerance**0.5 / 2)

    def _advance(self, here: FrontState, *, afresh: bool) -> FrontState:
        """One step. Steps close in on a front that buckles, and from there the model is linear.

        `afresh` solves this front again first, which gives the solver its first guess and puts
        right the slopes that an earlier version stored.
        """
        start = replace(here, restart=None)
        if afresh:
            start = self._solved_again(start, here.solved.coefficients)
        while True:
            fronts, coefficients = start.fronts, start.coefficients
            shares = self.motion(fronts).speed_shares(coefficients, start.K)
            front_length = float(fronts.front_lengths(coefficients) @ shares)
            room = (self._unstable_area - fronts.area(coefficients)) / front_length
            if room < _BUCKLING_WITHIN * fronts.length(coefficients):
                self.front_solver.buckled, self._unstable_area, room = True, math.inf, math.inf
                start = self._solved_again(start, coefficients)
            try:
                start = self._kinked(start)
                return self._step(replace(start, next_distance=min(start.next_distance, room / 2)))
            except NoMesh:
                ended = replace(start, stop=StopReason.GEOMETRY_LIMIT, interpolated=())
                return ended.warned(NO_MESH)
            except _Buckles:
                if self.case.analysis.stepping == "explicit":  # its steps cannot be shortened
                    self._unstable_area = 0.0

    def _solved_again(self, here: FrontState, coefficients: Floats) -> FrontState:
        solved = self.front_solver.solve(here.fronts, coefficients, self.growth_rate.levels)
        if self.front_solver.buckled != here.linearised:
            here = replace(here, next_distance=self._first_distance(here.fronts, solved))
        return replace(here, solved=solved, restart=solved, linearised=self.front_solver.buckled)

    def _kinked(self, here: FrontState) -> FrontState:
        """With each path heading where its tip would grow. Past a sharp kink, K is another."""
        fronts, sharp = kinked(here.fronts, here.coefficients, here.solved)
        if not sharp:
            return replace(here, fronts=fronts)
        solve = partial(self._solve, linearised=here.linearised)
        solved = corrected(fronts, here.coefficients, sharp, solve)
        fronts, limits = fronts.along(solved.paths), fronts.lengths(here.coefficients)
        limits[sharp] *= _FIRST_ARC
        distance = self.motion(fronts).distance_within(limits, here.coefficients, solved.K)
        return replace(here, fronts=fronts, solved=solved, restart=solved, next_distance=distance)

    def _solve(
        self, fronts: Fronts, coefficients: Floats, tips: Sequence[int] = (), *, linearised: bool
    ) -> SolvedFront:
        try:
            solved = self.front_solver.solve(fronts, coefficients, self.growth_rate.levels, tips)
            if self.front_solver.buckled == linearised:
                return solved
        except AnalysisError:
            if self.front_solver.buckled == linearised:
                raise
        self.front_solver.buckled = False
        self._unstable_area = min(self._unstable_area, fronts.area(coefficients))
        raise _Buckles

    def _step(self, here: FrontState) -> FrontState:
        def solve(coefficients: Floats) -> SolvedFront:
            on = partial(self._solve, linearised=here.linearised)
            if self._may_turn:
                return steered(here.fronts, coefficients, on)
            return on(here.fronts, coefficients)

        motion, analysis = self.motion(here.fronts), self.case.analysis
        if analysis.stepping == "explicit":
            advance = analysis.max_advance or self.case.plate.thickness / 20
            return explicit_step(here, motion, solve, advance)
        return controlled_step(here, motion, solve, self.accuracy.step_tolerance)
