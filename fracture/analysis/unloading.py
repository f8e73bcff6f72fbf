"""The way down from the peak, for a bond that has yielded on the way up."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from fracture.analysis.model import Model
from fracture.core.arrays import Floats
from solvers import Continuum, LoadState, Region, Yielded, Yielding


class Unloading:
    """The plastic strain at a model's peak, and on models whose nodes differ a little from its."""

    def __init__(self, model: Model, load: LoadState, u: Floats) -> None:
        assert model.yielding is not None
        self._model, self.peak = model, u
        self._region = Region(model.mesh.blocks, model.yielding.cells, len(u))
        self.term = self._term_after(model, load, u)
        """For a load that follows the peak"""
        self._nearby: dict[Hashable, Yielding] = {}

    def _bond(self, model: Model, load: LoadState) -> tuple[Continuum, Yielded]:
        own = tuple(term for term in load.terms if isinstance(term, Yielding))
        part = model.part_like(self._model, self._region)
        continuum = Continuum(part, replace(load, terms=own).part(self._region))
        return continuum, continuum.each(Yielded)[0]

    def _term_after(self, model: Model, load: LoadState, u: Floats) -> Yielding:
        continuum, bond = self._bond(model, load)
        term = bond.unloading(continuum.deformation(u[self._region.nodes]))
        return replace(term, cells=self._region.cells)

    def remember(self, key: Hashable, model: Model, load: LoadState, u: Floats) -> None:
        """Take the solution at the peak of a nearby model."""
        self._nearby[key] = self._term_after(model, load, u)

    def nearby(
        self, key: Hashable, model: Model, load: LoadState, u: Floats
    ) -> tuple[LoadState, Floats]:
        """A load with that model's own plastic strain, and the force that this adds."""
        terms = (self._nearby[key] if term is self.term else term for term in load.terms)
        other, nodes, force = (
            replace(load, terms=tuple(terms)),
            self._region.nodes,
            np.zeros_like(u),
        )
        continuum, before = self._bond(model, load)
        part = self._nearby[key].part(self._region)
        assert part is not None
        state, after = continuum.deformation(u[nodes]), part.on(continuum.structure, continuum.load)
        force[nodes] = after.residual(state) - before.residual(state)
        return other, force

    def reversed_width(self, load: LoadState, u: Floats) -> float:
        """In bondlines, of a strip along the cracks as large as the bond that yields back."""
        model, case = self._model, self._model.case
        continuum, bond = self._bond(model, load)
        volumes = bond.reversed_volumes(
            *(continuum.deformation(each[self._region.nodes]) for each in (u, self.peak))
        )
        bonds = [case.adhesive, *(each.bond for each in case.stringers)]
        thickness = min(b.thickness for b in bonds if b is not None and b.material.shear_yield)
        flanks = (2 - (1 in model.mesh.mirrors)) * (case.patch.sides if case.patch else 1)
        length = flanks * model.shape.lengths(model.coefficients).sum()
        return float(volumes @ model.bonded_share[self._region.cells] / (length * thickness**2))
