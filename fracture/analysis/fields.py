"""Displacement, strain and stress of a solved model, at any load level."""

from typing import NamedTuple

import numpy as np

from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.analysis.states import State, peak_state, states_for
from fracture.core.arrays import Floats
from solvers import Blocks, Continuum
from solvers.elements import Element
from solvers.quadrature import Quadrature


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

    def _of(self, state: State) -> Field:
        if state not in self._solved:
            load, u = self._front_solver.displacement(self._model, state)
            continuum = Continuum(self._model.structure, load)
            found = continuum.deformation(u)
            self._solved[state] = Field(u, found.strain, continuum.stress(found))
        return self._solved[state]


def at_nodes(values: Floats, blocks: Blocks) -> Floats:
    """(components, nodes), from values (components, quadrature points) in these cells.

    They are extrapolated in each cell, and averaged over the cells at each node.
    """
    nodes = np.concatenate(blocks, axis=None)
    counts = np.bincount(nodes)
    in_cells = [
        (block.of(values) @ _extrapolation(block.element).T).reshape(len(values), -1)
        for block in Quadrature(np.zeros((len(counts), 3)), blocks).blocks
    ]
    return np.array([np.bincount(nodes, part) for part in np.hstack(in_cells)]) / counts


def _extrapolation(element: Element) -> Floats:
    """(nodes, quadrature points), by the best fit that is linear along each edge."""

    def terms(x: Floats, y: Floats, z: Floats) -> Floats:
        in_plan = [np.ones_like(x), x, y, x * y][: len(element.nodes) // 5]
        return np.column_stack([*in_plan, *(z * term for term in in_plan)])

    return np.asarray(terms(*element.nodes.T) @ np.linalg.pinv(terms(*element.points)))
