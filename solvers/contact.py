"""Contact with no friction between two faces that coincide, or between one and its mirror image.

    gap = (u_opposite - u) . n      pressure = k max(-gap, 0)      W = k min(gap, 0)^2 / 2

n is the first face's outward normal. The pressure is taken at 3 by 3 points, the outer ones all but
on the edges: a bent plate's crack touches along its edge alone. Unlike a bound on each node, that
carries an even pressure exactly, which the corners of an 8-node face could only take in tension.

Valid:  for a sliding and a turning of the faces that are small. The normal stays as it was.
Source: the penalty method, with an active set.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Flags, Floats, Ints
from solvers.blocks import Region
from solvers.contribution import PAIRS, Contribution, Deformation, Matrices
from solvers.elements import QUADRILATERAL
from solvers.loads import LoadState
from solvers.quadrature import Faces
from solvers.structure import Structure

_OUTER = 0.995
"""Simpson's rule has 1, where a quarter-point face has no normal."""
_LINE = (1 + _OUTER * np.array([-1.0, 0, 1])) / 2
_WEIGHTS = np.array([1, 6 * _OUTER**2 - 2, 1]) / (6 * _OUTER**2)
_RULE = {
    8: QUADRILATERAL.with_rule(
        np.array([np.tile(_LINE, 3), _LINE.repeat(3)]), np.outer(_WEIGHTS, _WEIGHTS).ravel()
    )
}


@dataclass(frozen=True, eq=False)
class Contact:
    nodes: Ints
    """(faces, 8) on a plane of symmetry; else (faces, 16), with the opposite nodes after them.

    The latter must be among the structure's `links`.
    """
    stiffness: float
    """k, in MPa per mm"""

    def scaled(self, factor: float) -> "Contact":
        return self

    def part(self, region: Region) -> "Contact | None":
        own = region.own((self.nodes,))
        return replace(self, nodes=own[0]) if own else None

    def on(self, structure: Structure, load: LoadState) -> "Touching":
        return Touching(self, structure.points)


class Touching(Contribution):
    """Arrays are (faces, points of a face)."""

    switches = True

    def __init__(self, term: Contact, points: Floats) -> None:
        self._nodes, self._count = term.nodes, len(points)
        self._faces = faces = Faces(points, (term.nodes[:, :8],), _RULE)
        (block,) = faces.blocks
        self._normals, self._springs = (
            block.of(faces.normals),
            term.stiffness * block.of(faces.area),
        )
        self._gap_shapes = np.vstack([-block.element.shape, block.element.shape])[
            : term.nodes.shape[1]
        ]
        self._held: Flags | None = None

    def gaps(self, u: Floats) -> Floats:
        return np.asarray(((u.T[:, self._nodes] @ self._gap_shapes) * self._normals).sum(axis=0))

    def _closed(self, u: Floats) -> Flags:
        return self.gaps(u) < 0 if self._held is None else self._held

    def hold(self, u: Floats) -> tuple[float, float]:
        gaps, before = self.gaps(u), self._held
        self._held = gaps < 0
        if before is None:
            return 0.0, 0.0
        twice = self._springs * gaps**2
        return float(twice[self._held & ~before].sum()), float(twice[before & ~self._held].sum())

    def release(self) -> None:
        self._held = None

    def regime(self, state: Deformation) -> bytes | None:
        closed = self._closed(state.u)
        return closed.tobytes() if closed.any() else b""

    def residual(self, state: Deformation) -> Floats:
        pushes = -self._springs * self._closed(state.u) * self.gaps(state.u)
        forces = (pushes * self._normals) @ self._gap_shapes.T
        return np.column_stack(
            [np.bincount(self._nodes.ravel(), f.ravel(), self._count) for f in forces]
        )

    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        springs, n = self._springs * self._closed(state.u), self._normals
        pairs = np.einsum("aq,bq->qab", self._gap_shapes, self._gap_shapes).reshape(9, -1)
        return [Matrices(self._nodes, np.array([springs * n[i] * n[k] for i, k in PAIRS]) @ pairs)]

    def configurational_forces(self, state: Deformation) -> Floats:
        """None to speak of: where there is a pressure, the gap and its slope are all but zero."""
        return np.zeros_like(state.u)
