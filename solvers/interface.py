"""The traction that a bonded layer puts on a body, and its share of the configurational forces."""

from copy import copy

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from solvers.arrays import Flags, Floats
from solvers.blocks import Blocks
from solvers.quadrature import Faces


class Interface:
    """Faces of a body, through which something else loads it.

    `active` (nodes, 3) flags the displacements whose nodal force comes from that load alone: it
    leaves out supports, and the rim of the cells at hand. If the mesh has hanging nodes,
    `conforming` (nodes, nodes) gives each node's value from those of the nodes that do not hang.
    """

    def __init__(
        self, points: Floats, faces: Blocks, active: Flags, conforming: csr_array | None = None
    ) -> None:
        self._faces, self._conforming = Faces(points, faces), conforming
        self._blocks, self._nudged = faces, False
        mass = self._faces.mass()
        if conforming is not None:
            mass = csr_array(conforming.T @ mass @ conforming)
        loaded = active.T & (mass.diagonal() > 0)
        self._projections = []
        for axes in _equal_rows(loaded):
            nodes = np.flatnonzero(loaded[axes[0]])
            factors = splu(
                mass[nodes][:, nodes].tocsc(),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
            self._projections.append(((nodes[:, None], axes), factors))

    def nudged(self, points: Floats) -> "Interface":
        """The same on nodes that have moved very little. Its error goes as the move's square."""
        other = copy(self)
        other._faces, other._nudged = Faces(points, self._blocks), True
        return other

    def configurational_forces(self, u: Floats, nodal_forces: Floats) -> Floats:
        """Those of the traction, in the span of the shape functions, that gives the nodal forces.

        Unlike a stress taken from the layer's cells, it holds the body in exact equilibrium.
        """
        traction = self._traction(nodal_forces)
        if self._nudged:  # the factors are those of the faces before they moved
            traction += self._traction(nodal_forces - self._faces.against_shapes(traction))
        return self._faces.configurational_forces(traction, u)

    def _traction(self, nodal_forces: Floats) -> Floats:
        """At the quadrature points."""
        if self._conforming is not None:
            nodal_forces = self._conforming.T @ nodal_forces
        traction = np.zeros_like(nodal_forces)
        for place, factors in self._projections:
            traction[place] = factors.solve(nodal_forces[place])
        if self._conforming is not None:
            traction = self._conforming @ traction
        return self._faces.values(traction)


def _equal_rows(flags: Flags) -> list[list[int]]:
    """The rows that are not empty, in groups of equal ones."""
    groups: dict[bytes, list[int]] = {}
    for k, row in enumerate(flags):
        if row.any():
            groups.setdefault(row.tobytes(), []).append(k)
    return list(groups.values())
