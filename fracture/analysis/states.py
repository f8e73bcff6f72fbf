"""The load states to solve, whose weighted sum gives the response at a load level."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads, disbond_growth, shear_yields, switching_keys
from fracture.core.arrays import Floats


class State(NamedTuple):
    """The first three are the arguments of Model.load."""

    level: float
    cured: bool
    nonlinear: bool
    unloaded: bool = False
    """Whether it is reached from the peak, and keeps the plastic strain of that"""


def is_nonlinear_at(case: Case, level: float) -> bool:
    """A thin plate would buckle under compression, so that is taken from the linear response."""
    return case.analysis.nonlinear and level * (case.load.max_stress or 1.0) > 0


def peak_state(case: Case) -> State:
    return State(1.0, True, is_nonlinear_at(case, 1.0))


def states_for(case: Case, level: float, *, cyclic: bool = False) -> dict[State, float]:
    """If `cyclic`, the level is one of the history, and is reached from the peak."""
    unloaded = cyclic and level != 1 and bool(shear_yields(case))
    nonlinear, at_rest = case.analysis.nonlinear, unloaded or bool(constant_loads(case))
    if is_nonlinear_at(case, level):
        return {State(level, True, True, unloaded): 1.0}
    if switching_keys(case) or disbond_growth(case):
        return _each_by_itself(State(level, True, False, unloaded), nonlinear, at_rest)
    if at_rest and not nonlinear:  # from the peak, since the cure's K alone may be lost in noise
        states = {State(1.0, True, False): 1.0, State(1.0, False, False): level - 1}
        return {state: weight for state, weight in states.items() if weight}
    states = {State(1.0, False, False): level} if level else {}
    return states | ({State(0.0, True, nonlinear): 1.0} if at_rest else {})


def _each_by_itself(linear: State, nonlinear: bool, at_rest: bool) -> dict[State, float]:
    """Where responses cannot be scaled. The linear one gains what is nonlinear at zero load."""
    if not linear.level:
        return {linear._replace(nonlinear=nonlinear): 1.0} if at_rest else {}
    if not (nonlinear and at_rest):
        return {linear: 1.0}
    zero = linear._replace(level=0.0)
    return {linear: 1.0, zero._replace(nonlinear=True): 1.0, zero: -1.0}


class Superposition:
    """The states of some levels: the peak before any that starts from it, nonlinear ones first."""

    def __init__(self, case: Case, levels: Sequence[float], *, cyclic: bool = False) -> None:
        self._contact = case.analysis.contact
        self._sums = [states_for(case, level, cyclic=cyclic) for level in levels]
        self.states = sorted(
            {state for terms in self._sums for state in terms},
            key=lambda s: (s.unloaded, -s.nonlinear, -s.level),
        )

    def is_used(self, state: State, count: int) -> bool:
        """By one of the first levels."""
        return any(state in terms for terms in self._sums[:count])

    def weights(self, openings: Sequence[Floats] | Floats) -> Floats:
        """(levels, states), given K_I in each state.

        With contact, what zero load adds to a compressive level fades as the crack closes.
        """
        weights = np.array(
            [[terms.get(s, 0.0) for s in self.states] for terms in self._sums], float
        )
        at_zero = np.array([not state.level for state in self.states], bool)
        for row, terms in zip(weights, self._sums, strict=True):
            if self._contact and len(terms) > 1:
                own, added = (np.tensordot(row * each, openings, 1) for each in (~at_zero, at_zero))
                row[at_zero] *= min(1.0, np.linalg.norm(own) / (np.linalg.norm(added) + 1e-12))
        return weights
