"""Bricks that each fill a box of a finer grid, and the nodes that hang on the larger ones."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from meshing.extruded.extrusion import Extrusion
from meshing.geometry import Floats, Ints
from meshing.mesh import BRICK_EDGES

_CORNERS = np.array([(x, y, z) for y in (0, 2) for x, z in ((0, 0), (0, 2), (2, 2), (2, 0))])
_NODES = np.vstack([_CORNERS, _CORNERS[BRICK_EDGES].sum(axis=1) // 2])
"""Of a brick: whether each lies at its start, middle or end (0, 1, 2) along x, y and z"""
_POWERS = np.array([powers for powers in np.ndindex(3, 3, 3) if powers.count(2) < 2])
"""Of the monomials that a 20-node brick holds"""
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Boxes:
    """Places in the grid are (column, level, row), and count the mid-sides too.

    Of two faces or edges that overlap, one must hold the other. Displacement is then continuous.
    """

    first: Ints
    last: Ints
    quad: Ints
    """One of the section's quadrilaterals that lies in each"""
    section_node: Ints
    """(columns, rows)"""
    scales: tuple[Floats, Floats, Floats]
    """A coordinate along each axis, which says where a node lies in a larger brick."""

    def bricks(self) -> Extrusion:
        sizes, shape = self.last - self.first, tuple(map(len, self.scales))
        places = self.first[:, None] + sizes[:, None] * _NODES // 2
        used, cells = np.unique(np.ravel_multi_index(places.T, shape).T, return_inverse=True)
        column, level, row = np.unravel_index(used, shape)
        cells, number = cells.reshape(-1, 20), np.full(shape, -1)
        number.flat[used] = np.arange(len(used))
        wide, along_x = cells[sizes[:, 0] > 2], _NODES[8:, 0] == 1
        edges = np.dstack([wide[:, BRICK_EDGES[along_x]], wide[:, 8:][:, along_x]])
        hanging = _of_free_nodes(self._hanging(cells, number))
        nodes = self.section_node[column, row]
        return Extrusion(cells, nodes, level, self.quad, hanging, edges.reshape(-1, 3))

    def _hanging(self, cells: Ints, number: Ints) -> csr_array:
        """A node follows the largest face or edge that it lies in, unless it belongs to that."""
        sizes = self.last - self.first
        counts = (sizes + 1).prod(axis=1) * (sizes > 2).any(axis=1)
        cell = np.repeat(np.arange(len(cells)), counts)
        within = np.arange(len(cell)) - (counts.cumsum() - counts)[cell]
        rest, along_x = np.divmod(within, sizes[cell, 0] + 1)
        along_z, along_y = np.divmod(rest, sizes[cell, 1] + 1)
        places = self.first[cell] + np.column_stack([along_x, along_y, along_z])
        node = number[*places.T]
        cell, places, node = (each[node >= 0] for each in (cell, places, node))

        inside = (places > self.first[cell]) & (places < self.last[cell])
        extent = np.where(inside, sizes[cell], 1).prod(axis=1)
        order = np.lexsort((-extent, -inside.sum(axis=1), node))
        best = order[np.unique(node[order], return_index=True)[1]]
        best = best[(cells[cell[best]] != node[best, None]).all(axis=1)]
        cell, node = cell[best], node[best]
        at, start, end = map(self._coordinates, (places[best], self.first[cell], self.last[cell]))
        weights = _monomials(2 * (at - start) / (end - start)) @ np.linalg.inv(_monomials(_NODES))
        row, k = np.nonzero(abs(weights) > _ROUNDING)
        count = cells.max() + 1
        return csr_array((weights[row, k], (node[row], cells[cell[row], k])), shape=(count, count))

    def _coordinates(self, places: Ints) -> Floats:
        return np.column_stack([s[k] for s, k in zip(self.scales, places.T, strict=True)])


def _monomials(at: Floats | Ints) -> Floats:
    return np.asarray(((at[:, None] - 1.0) ** _POWERS).prod(axis=2))


def _of_free_nodes(hanging: csr_array) -> csr_array:
    """A node may at first follow one that hangs on a still larger brick."""
    hangs = np.diff(hanging.indptr) > 0
    while hangs[hanging.indices].any():
        hanging = csr_array(hanging @ (hanging + diags_array(1.0 * ~hangs)))
    hanging.data[abs(hanging.data) < _ROUNDING] = 0.0
    hanging.eliminate_zeros()
    return hanging
