"""A pressure, which in a nonlinear state follows the deformed surface.

With the tangents x_1 and x_2 of the deformed face, node a takes the force

    f_a = -p integral of N_a (x_1 cross x_2), over the reference face

and the load stiffness is

    -df_ai / du_bk = e_ikm A_mab        A_mab = p integral of N_a (N_b,1 x_2m - N_b,2 x_1m)

That is symmetric but for terms on the rim of the surface, where it is free to move, as at a crack.
Only the symmetric part is kept, which changes the iteration and not its result.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Floats
from solvers.blocks import Blocks, Region
from solvers.contribution import PAIRS, Contribution, Deformation, Matrices
from solvers.loads import LoadState
from solvers.quadrature import Faces
from solvers.structure import Structure
from solvers.traction import DeadLoad

_PERMUTATION = np.array([np.cross(np.eye(3)[i], np.eye(3)[k]) for i, k in PAIRS])
"""e_ikm: (PAIRS, m)"""


@dataclass(frozen=True)
class Pressure:
    """In MPa. A positive one pushes on the faces."""

    faces: Blocks
    value: float

    def scaled(self, factor: float) -> "Pressure":
        return replace(self, value=factor * self.value)

    def part(self, region: Region) -> "Pressure | None":
        faces = region.own(self.faces)
        return replace(self, faces=faces) if faces else None

    def on(self, structure: Structure, load: LoadState) -> Contribution:
        faces = Faces(structure.points, self.faces)
        if load.nonlinear:
            return _Follower(faces, self.value)
        return DeadLoad(faces, -self.value * faces.normals)


class _Follower(Contribution):
    def __init__(self, faces: Faces, pressure: float) -> None:
        self._faces, self._pressure = faces, pressure

    def _tangents(self, u: Floats) -> Floats:
        return self._faces.tangents + self._faces.local_gradient(u)

    def _traction(self, u: Floats) -> Floats:
        """Per undeformed area."""
        x = self._tangents(u)
        return -self._pressure * np.cross(x[:, 0], x[:, 1], axis=0) / self._faces.jacobian

    def residual(self, state: Deformation) -> Floats:
        return self._faces.against_shapes(self._traction(state.u))

    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        x = self._pressure * self._faces.weights * self._tangents(state.u)
        turned = np.stack([x[:, 1], -x[:, 0]], axis=1)
        matrices = []
        for block in self._faces.blocks:
            pairs = np.einsum("aq,dbq->dqab", block.element.shape, block.element.gradient)
            skew = (pairs - pairs.swapaxes(2, 3)) / 2
            A = np.tensordot(block.of(turned), skew, ([1, 3], [0, 1]))
            values = np.tensordot(_PERMUTATION, A, 1)
            matrices.append(Matrices(block.nodes, values.reshape(len(PAIRS), -1, skew[0, 0].size)))
        return matrices

    def configurational_forces(self, state: Deformation) -> Floats:
        return self._faces.configurational_forces(self._traction(state.u), state.u)
