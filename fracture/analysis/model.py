"""The finite-element model of a case around its fronts: mesh, materials, supports and loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

import meshing
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.crack_faces import contact_of, residual_traction
from fracture.analysis.disbond import LOOSE, bonded_share
from fracture.analysis.loads import peak_load
from fracture.analysis.meshes import heated_mesh, mesh_of, plies_on
from fracture.analysis.supports import Supports
from fracture.case import Case, elasticity
from fracture.case.features import disbond_of, with_half_height
from fracture.case.panel import is_coupon
from fracture.core.arrays import Floats
from fracture.crack.choice import starting_front
from fracture.crack.disbond import Zone, disbond_zones
from fracture.crack.fronts import Fronts
from solvers import Contact, Cylinder, LoadState, Misfit, Region, Structure, Yielding, select
from solvers.loads import Term


@dataclass(frozen=True)
class Model:
    """A case, the fronts of its cracks, and a mesh around them.

    A disbond that has grown is in its case, and not among its fronts.
    """

    case: Case
    shape: Fronts
    coefficients: Floats
    mesh: meshing.Mesh
    plies: tuple[elasticity.PatchRow, ...]
    """The material of each row of cells through the patch"""

    @classmethod
    def build(
        cls,
        case: Case,
        shape: Fronts,
        coefficients: Floats,
        density: meshing.Density,
        like: "Model | None" = None,
    ) -> "Model":
        case = with_half_height(case, shape.half_height(coefficients))
        shape, coefficients = shape.cracks, coefficients[: shape.cracks.size]
        disbond = disbond_of(case)
        if like and disbond_of(like.case) != disbond and not is_coupon(case):
            like = None  # a plan follows the disbond's edge, and is not moved with it
        mesh = mesh_of(case, shape, coefficients, density, like.mesh if like else None)
        model = cls(case, shape, coefficients, mesh, plies_on(case, density))
        if like and disbond and disbond.at == "end" and not is_coupon(case):
            # Its edge stays between the same cells, though their nodes drift with a tip.
            moved = mesh.topology == like.mesh.topology
            return (
                model.nudged(0 * coefficients, 0 * mesh.points, like.bonded_share)
                if moved
                else model
            )
        return model

    def nudged(self, change: Floats, shift: Floats, shares: Floats | None = None) -> "Model":
        """The model for slightly different fronts, reached by shifting the nodes.

        With `shares`, the disbond moves with the cells, which have that `bonded_share`.
        """
        mesh = replace(self.mesh, points=self.mesh.points + shift)
        other = replace(self, coefficients=self.coefficients + change, mesh=mesh)
        if shares is not None:
            other.__dict__["bonded_share"] = shares
        return other

    def part_like(self, base: "Model", region: Region) -> Structure:
        """A region of its structure, from a model that differs only in its nodes and disbond."""
        part = base.structure.part(region)
        bonded = self.bonded_share[region.cells] / base.bonded_share[region.cells]
        stiffness = part.stiffness * bonded[:, None, None]
        return replace(part, points=self.mesh.points[region.nodes], stiffness=stiffness)

    def jumps(self, u: Floats) -> Floats:
        """From one of a through crack's faces to the other, where both are modelled: (pairs, 3)."""
        return np.zeros((0, 3)) if self.mesh.faces is None else np.subtract(*u[self.mesh.faces[0]])

    def overlap(self, jumps: Floats) -> float:
        """The deepest that those faces pass through each other, over their greatest jump."""
        if self.mesh.faces is None:
            return 0.0
        gaps = (jumps * self.mesh.faces[1]).sum(axis=1)
        return float(np.max(-gaps, initial=0.0) / np.max(abs(jumps), initial=1e-12))

    @cached_property
    def flat_points(self) -> Floats:
        """The nodes in the case's coordinates, in which a curved plate is unrolled."""
        plate = self.case.plate
        return meshing.unrolled(self.mesh.points, plate.radius or math.inf, plate.thickness)

    @cached_property
    def disbond_zones(self) -> list[Zone]:
        return disbond_zones(self.case, self.shape.paths, self.shape.lengths(self.coefficients))

    @cached_property
    def bonded_share(self) -> Floats:
        """For each cell, the share of its stiffness that a disbond leaves."""
        share, adhesive = np.ones(self.mesh.cell_count), self.mesh.cell_sets["adhesive"]
        if self.disbond_zones and len(adhesive):
            cells = select(self.mesh.blocks, adhesive)
            share[adhesive] = bonded_share(self.disbond_zones, self.flat_points, cells)
        return share

    @cached_property
    def structure(self) -> Structure:
        case, mesh = self.case, self.mesh
        stiffness, expansion = np.empty((mesh.cell_count, 6, 6)), np.empty((mesh.cell_count, 6))
        for name, solid in _solids(case).items():
            if (cells := mesh.cell_sets.get(name)) is not None:  # or beyond a plane of symmetry
                stiffness[cells], expansion[cells] = solid
        patch = mesh.cell_sets["patch"]
        for number, row in enumerate(self.plies):
            cells = patch[mesh.rows[patch] == number]
            stiffness[cells], expansion[cells] = row.stiffness, row.expansion
        supports, plate = Supports(case, mesh, self.flat_points), case.plate
        return Structure(
            points=mesh.points,
            blocks=mesh.blocks,
            stiffness=stiffness * self.bonded_share[:, None, None],
            expansion=expansion,
            fixed=supports.fixed,
            dependent=supports.dependent,
            frame=Cylinder(plate.radius, plate.thickness / 2) if plate.radius else None,
            links=(self._contact.nodes,) if self._contact and 1 not in mesh.mirrors else (),
            topology=mesh.topology,
        )

    @cached_property
    def _peak_load(self) -> LoadState:
        return peak_load(self.case, self.mesh)

    @cached_property
    def _contact(self) -> Contact | None:
        return contact_of(self.case, self.mesh) if self.case.analysis.contact else None

    @cached_property
    def yielding(self) -> Yielding | None:
        """Of the bonds that can yield, if any can."""
        case, strains = self.case, np.zeros(self.mesh.cell_count)
        bonds = {f"stringer_bond_{k}": each.bond.material for k, each in enumerate(case.stringers)}
        for name, glue in (
            bonds | ({"adhesive": case.adhesive.material} if case.adhesive else {})
        ).items():
            if glue.shear_yield and name in self.mesh.cell_sets:
                strains[self.mesh.cell_sets[name]] = glue.shear_yield / glue.shear_modulus
        # What is left of a loose cell only holds its nodes, and must not give way.
        cells = np.flatnonzero(strains * (self.bonded_share > 2 * LOOSE))
        return Yielding(cells, strains[cells]) if len(cells) else None

    @cached_property
    def _at_rest(self) -> LoadState:
        """The loads that do not vary."""
        case, sets, misfit = self.case, self.mesh.cell_sets, None
        terms: list[Term] = []
        if case.plate.residual_stress:
            lengths = self.shape.lengths(self.coefficients)
            terms.append(residual_traction(case, self.mesh, self.shape, lengths))
        if case.load.local_cure and case.load.local_cure.rise:
            bonded = np.union1d(sets["adhesive"], sets["patch"])
            misfit = Misfit(bonded, _cure_strain(with_half_height(case, 1.0)))
        change = case.load.temperature_change
        return LoadState(terms=tuple(terms), temperature_change=change, misfit=misfit)

    def load(
        self,
        level: float,
        *,
        cured: bool = True,
        nonlinear: bool | None = None,
        after: Yielding | None = None,
    ) -> LoadState:
        """The peak loads times `level`, with or without those that do not vary.

        `after` holds the plastic strain of an earlier load.
        """
        cyclic, constant = self._peak_load.scaled(level), self._at_rest if cured else LoadState()
        switching: list[Term | None] = [self._contact, after or self.yielding]
        return replace(
            cyclic,
            terms=(*cyclic.terms, *constant.terms, *filter(None, switching)),
            temperature_change=constant.temperature_change,
            misfit=constant.misfit,
            nonlinear=self.case.analysis.nonlinear if nonlinear is None else nonlinear,
        )


@lru_cache(maxsize=4)
def _cure_strain(case: Case) -> Callable[[Floats], Floats]:
    """The same for every front and mesh of a case."""
    from fracture.analysis.local_cure import cure_strain

    fronts, coefficients = starting_front(case, LEVELS["draft"].coefficients)
    density = replace(LEVELS["draft"].density, ratio=2.5)
    bare = Model(case, fronts, coefficients, heated_mesh(case, fronts, coefficients, density), ())
    return cure_strain(case, bare.mesh, bare.structure)


def _solids(case: Case) -> dict[str, elasticity.Solid]:
    """The material of each set of cells but the patch's."""
    solids = {"plate": elasticity.plate_solid(case)}
    if case.adhesive:
        solids["adhesive"] = elasticity.adhesive_solid(case)
    for k, stringer in enumerate(case.stringers):
        solids[f"stringer_{k}"] = elasticity.stringer_solid(stringer)
        solids[f"stringer_bond_{k}"] = elasticity.stringer_bond_solid(stringer)
    return solids
