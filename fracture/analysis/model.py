"""The finite-element model of a case around its fronts: mesh, materials, supports and loads."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import meshing
from fracture.analysis.disbond import bonded_share
from fracture.analysis.loads import peak_load
from fracture.analysis.meshes import mesh_of, plies_on
from fracture.analysis.supports import Supports
from fracture.case import Case, elasticity
from fracture.core.arrays import Floats
from fracture.crack.disbond import DisbondZone, disbond_zones
from fracture.crack.fronts import Fronts
from solvers import Cylinder, LoadState, Structure, select


@dataclass(frozen=True)
class Model:
    """A case, the fronts of its cracks, and a mesh around them."""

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
        mesh = mesh_of(case, shape, coefficients, density, like.mesh if like else None)
        return cls(case, shape, coefficients, mesh, plies_on(case, density))

    def nudged(self, change: Floats, shift: Floats) -> "Model":
        """The model for slightly different fronts, reached by shifting the nodes."""
        mesh = replace(self.mesh, points=self.mesh.points + shift)
        return replace(self, coefficients=self.coefficients + change, mesh=mesh)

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
    def disbond_zones(self) -> list[DisbondZone]:
        return disbond_zones(self.case, self.shape.paths, self.shape.lengths(self.coefficients))

    @cached_property
    def bonded_share(self) -> Floats:
        """For each cell, the share of its stiffness that a disbond leaves."""
        share, adhesive = np.ones(self.mesh.cell_count), self.mesh.cell_sets["adhesive"]
        if self.disbond_zones:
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
            topology=mesh.topology,
        )

    @cached_property
    def _peak_load(self) -> LoadState:
        return peak_load(self.case, self.mesh)

    def load(self, level: float, *, cured: bool = True, nonlinear: bool | None = None) -> LoadState:
        """The peak loads times `level`, with or without the temperature change."""
        return replace(
            self._peak_load.scaled(level),
            temperature_change=self.case.load.temperature_change if cured else 0.0,
            nonlinear=self.case.analysis.nonlinear if nonlinear is None else nonlinear,
        )


def _solids(case: Case) -> dict[str, elasticity.Solid]:
    """The material of each set of cells but the patch's."""
    solids = {"plate": elasticity.plate_solid(case)}
    if case.adhesive:
        solids["adhesive"] = elasticity.adhesive_solid(case)
    for k, stringer in enumerate(case.stringers):
        solids[f"stringer_{k}"] = elasticity.stringer_solid(stringer)
        solids[f"stringer_bond_{k}"] = elasticity.stringer_bond_solid(stringer)
    return solids
