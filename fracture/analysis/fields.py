"""Displacement, strain and stress of a solved model, at any load level."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.analysis.readout import Readout
from fracture.analysis.states import State, peak_state, states_for
from fracture.core.arrays import Floats
from fracture.crack.kinking import Kinking
from solvers import Continuum, LoadState, SolverError
from solvers.threads import dense_algebra_on_one_thread


class Field(NamedTuple):
    displacement: Floats
    """(nodes, 3)"""
    strain: Floats
    """Less the free strain, in Voigt form and the material's axes: (6, quadrature points)"""
    stress: Floats


class Fields:
    """Of the model that a front solver made last. Each load state is solved once."""

    def __init__(self, front_solver: FrontSolver, model: Model) -> None:
        self._front_solver, self._model = front_solver, model
        self._solved: dict[State, Field] = {}
        self._loads: dict[State, LoadState] = {}

    def at(self, level: float, *, cyclic: bool = False) -> Field:
        """If `cyclic`, the level is reached from the peak, and not from no load."""
        model, points = self._model, len(self._model.structure.cells.volume)
        states = states_for(model.case, level, cyclic=cyclic)
        if any(state.unloaded for state in states):
            self._of(peak_state(model.case))
        total = Field(np.zeros_like(model.mesh.points), *np.zeros((2, 6, points)))
        for state, weight in states.items():
            total = Field(*(sum_ + weight * part for sum_, part in zip(total, self._of(state))))
        return total

    def k_at(self, level: float) -> Floats:
        """(modes, size), of the cracks."""
        model = self._model
        readout, K = Readout(model, None), np.zeros((3, model.shape.size))
        for state, weight in states_for(model.case, level).items():
            u = self._of(state).displacement
            K += weight * readout.k(self._loads[state], u)[1]
        return Kinking(model.case, model.shape, model.coefficients, K).modes(K)

    def stable_at(self, level: float) -> Field | None:
        """The nonlinear response, even to compression. None if no stable one is found."""
        load, solver = self._model.load(level, nonlinear=True), self._front_solver.solver
        with suppress(SolverError), dense_algebra_on_one_thread():
            if solver.is_stable(load, u := solver.solve(load, ("bent", level))):
                return self._field(load, u)
        return None

    def _of(self, state: State) -> Field:
        if state not in self._solved:
            self._loads[state], u = self._front_solver.displacement(self._model, state)
            self._solved[state] = self._field(self._loads[state], u)
        return self._solved[state]

    def _field(self, load: LoadState, u: Floats) -> Field:
        continuum = Continuum(self._model.structure, load)
        found = continuum.deformation(u)
        return Field(u, found.strain, continuum.stress(found))
