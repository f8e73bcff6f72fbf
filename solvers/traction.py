"""A load on faces that keeps its size and direction as they deform."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Floats
from solvers.blocks import Blocks, Region
from solvers.contribution import Contribution, Deformation, Matrices
from solvers.elements import ELEMENTS, FINE_FACES
from solvers.loads import LoadState
from solvers.quadrature import Faces
from solvers.structure import Structure


@dataclass(frozen=True)
class Traction:
    """A force per undeformed area, in global axes."""

    faces: Blocks
    value: Callable[[Floats, Floats], Floats]
    """Of undeformed positions and outward normals. All are (points, 3); one vector will do too."""
    rough: bool = False
    """Whether it may vary sharply along the first side of a face. They must then have 8 nodes."""

    def scaled(self, factor: float) -> "Traction":
        return replace(self, value=lambda *place: factor * np.asarray(self.value(*place)))

    def part(self, region: Region) -> "Traction | None":
        faces = region.own(self.faces)
        return replace(self, faces=faces) if faces else None

    def on(self, structure: Structure, load: LoadState) -> Contribution:
        faces = Faces(structure.points, self.faces, FINE_FACES if self.rough else ELEMENTS)
        positions = faces.positions.T
        value = np.broadcast_to(self.value(positions, faces.normals.T), positions.shape)
        return DeadLoad(faces, value.T)


class DeadLoad(Contribution):
    """A traction (3, points) that does not depend on the displacement."""

    def __init__(self, faces: Faces, traction: Floats) -> None:
        self._faces, self._traction = faces, traction
        self._forces = faces.against_shapes(traction)

    def residual(self, state: Deformation) -> Floats:
        return self._forces

    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        return []

    def configurational_forces(self, state: Deformation) -> Floats:
        return self._faces.configurational_forces(self._traction, state.u)
