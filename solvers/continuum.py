"""A structure under one load state, as the sum of its contributions."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from solvers.arrays import Floats
from solvers.contribution import Contribution, Deformation, Matrices
from solvers.elasticity import Elasticity
from solvers.loads import LoadState
from solvers.structure import Structure

C = TypeVar("C", bound=Contribution)


class Regime(NamedTuple):
    """Equal for states that can iterate on the same factors."""

    nonlinear: bool
    switches: bytes = b""
    varying: object = None
    """The continuum, if its moduli vary with the state"""


class Continuum:
    def __init__(self, structure: Structure, load: LoadState) -> None:
        self.structure, self.load = structure, load
        self.solid = Elasticity(structure, load)
        self._loads = [term.on(structure, load) for term in load.terms]
        self._contributions: list[Contribution] = [self.solid, *self._loads]

    @property
    def switches(self) -> bool:
        """Whether its stiffness can switch with the state."""
        return any(each.switches for each in self._loads)

    def each(self, kind: type[C]) -> list[C]:
        """Its contributions of one kind."""
        return [each for each in self._contributions if isinstance(each, kind)]

    def _total(self, parts: Iterable[Floats]) -> Floats:
        return sum(parts, np.zeros_like(self.structure.points))

    @cached_property
    def forces(self) -> Floats:
        """Of the load's terms, on the undeformed structure."""
        points = len(self.structure.cells.volume)
        gradient, strain = np.zeros((3, 3, points)), np.zeros((6, points))
        at_rest = Deformation(np.zeros_like(self.structure.points), gradient, strain, strain)
        return self._total(each.residual(at_rest) for each in self._loads)

    def deformation(self, u: Floats) -> Deformation:
        """Its stress is the elastic one."""
        return self.solid.deformation(u)

    def stress(self, state: Deformation) -> Floats:
        """The true one."""
        stress = state.stress.copy()
        for each in self._loads:
            each.correct_stress(state, stress)
        return stress

    def residual(self, state: Deformation) -> Floats:
        """External less internal force at each node."""
        return self._total(each.residual(state) for each in self._contributions)

    def imbalance(self, u: Floats) -> Floats:
        """The residual at a displacement."""
        return self.residual(self.deformation(u))

    def tangent(
        self,
        state: Deformation,
        stress: Floats | None = None,
        *,
        firm: bool = False,
        share: float = 1.0,
    ) -> list[Matrices]:
        """It is stiffened by the state's true stress, or else by one at a share of the loads."""
        state = replace(state, stress=self.stress(state) if stress is None else stress)
        terms = [
            each
            if each.switches or share == 1
            else term.scaled(share).on(self.structure, self.load)
            for each, term in zip(self._loads, self.load.terms, strict=True)
        ]
        return [part for each in (self.solid, *terms) for part in each.tangent(state, firm=firm)]

    def regime(self, state: Deformation) -> Regime:
        each = [each.regime(state) for each in self._loads]
        return Regime(
            self.load.nonlinear, b"".join(filter(None, each)), self if None in each else None
        )

    def hold(self, u: Floats) -> Floats:
        """See `Contribution`."""
        return np.sum([each.hold(u) for each in self._contributions], axis=0)

    def release(self) -> None:
        for each in self._loads:
            each.release()

    def configurational_forces(self, state: Deformation) -> Floats:
        """The potential energy released per unit shift of each node through the material.

        Valid: for shifts that keep each loaded surface where it is.
        """
        return self._total(each.configurational_forces(state) for each in self._contributions)
