"""The numbering of the unknowns and the sum of cells' matrices, prepared once for each topology."""

from itertools import product

import numpy as np
from scipy.sparse import csr_array

from solvers.arrays import Floats, Ints
from solvers.blocks import Blocks
from solvers.constraints import independent, resolved
from solvers.contribution import PAIRS, Matrices
from solvers.pattern import Pattern
from solvers.structure import Structure

Weights = dict[tuple[int, int], Floats]
"""(cells, nodes, masters), for each axis of a node and axis of a master that are joined"""


class Assembly:
    """Adds cells' matrices into the upper triangle of the supported structure's matrix."""

    def __init__(self, structure: Structure) -> None:
        self._spread = spread = resolved(structure.fixed, structure.dependent)
        self._gather = spread.T.tocsr()
        self.size: int = spread.shape[1]
        self._own = own = independent(structure.fixed, structure.dependent)
        follows = np.diff(spread.indptr) > 0
        follows[own] = False
        self._follows = follows.reshape(-1, 3).any(axis=1)
        self._pattern = Pattern(own, _masters((*structure.blocks, *structure.links), spread, own))
        self._scatters: dict[bytes, _Scatter] = {}

    def _scatter(self, nodes: Ints) -> "_Scatter":
        key = nodes.tobytes()
        if key not in self._scatters:
            combined = np.flatnonzero(self._follows[nodes].any(axis=1))
            weights = _local_weights(nodes[combined], self._spread, self._own)
            self._scatters[key] = _Scatter(self._pattern, nodes, combined, *weights)
        return self._scatters[key]

    def upper_triangle(self, tangent: list[Matrices]) -> csr_array:
        pattern = self._pattern
        values = np.zeros(len(pattern.indices) + 1)
        for nodes, matrices in tangent:
            self._scatter(nodes).add(matrices, values)
        return csr_array((values[1:], pattern.indices, pattern.indptr), shape=(self.size,) * 2)

    def gather(self, forces: Floats) -> Floats:
        """The force on each unknown, from nodal forces."""
        return np.asarray(self._gather @ forces.ravel())

    def spread(self, unknowns: Floats) -> Floats:
        """Nodal displacements, from the unknowns."""
        return np.asarray((self._spread @ unknowns).reshape(-1, 3))


def _masters(blocks: Blocks, spread: csr_array, own: Ints) -> csr_array:
    """(cells, nodes): true where a cell depends on one of a node's unknowns."""
    count, terms = spread.shape[0] // 3, spread.tocoo()
    places = terms.row // 3, own[terms.col] // 3
    of_node = csr_array((np.ones(terms.nnz, bool), places), shape=(count, count))
    nodes = np.concatenate(blocks, axis=None)
    sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    entries = np.ones(len(nodes), bool), nodes, np.append(0, sizes.cumsum())
    return csr_array(csr_array(entries, shape=(len(sizes), count)) @ of_node)


class _Scatter:
    """Where the matrices of one block go, among the slots of the pattern.

    Most cells add each entry to one slot. A `combined` cell, which has a dependent displacement, is
    first changed to the nodes that it depends on, as W'KW.
    """

    def __init__(
        self, pattern: Pattern, nodes: Ints, combined: Ints, weights: Weights, masters: Ints
    ) -> None:
        self._combined, self._weights = combined, weights
        self._slots, self._combined_slots = pattern.slots(nodes), pattern.slots(masters)
        self._slots[:, combined] = 0

    def add(self, matrices: Floats, values: Floats) -> None:
        np.add.at(values, self._slots.ravel(), matrices.ravel())
        count = round(matrices.shape[2] ** 0.5)
        K = dict(zip(PAIRS, matrices[:, self._combined].reshape(len(PAIRS), -1, count, count)))
        for ((a, i), left), ((b, k), right) in product(self._weights.items(), repeat=2):
            if i <= k:
                own = K[a, b] if a <= b else K[b, a].swapaxes(1, 2)
                changed = left.swapaxes(1, 2) @ own @ right
                np.add.at(
                    values, self._combined_slots[PAIRS.index((i, k))].ravel(), changed.ravel()
                )


def _local_weights(nodes: Ints, spread: csr_array, own: Ints) -> tuple[Weights, Ints]:
    """Each cell's displacements from those of its masters; and those, padded."""
    (cells, count), total = nodes.shape, spread.shape[0] // 3
    terms = spread[(3 * nodes[:, None] + np.arange(3)[:, None]).ravel()].tocoo()
    cell, axis, node = np.unravel_index(terms.row, (max(cells, 1), 3, count))
    master, of = np.divmod(own[terms.col], 3)
    keys, which = np.unique(cell * total + master, return_inverse=True)
    column = which - np.searchsorted(keys, cell * total)
    masters, weights = np.full((cells, column.max(initial=0) + 1), total), {}
    masters[cell, column] = master
    for a, i in np.ndindex(3, 3):
        if (chosen := (axis == a) & (of == i)).any():
            weights[a, i] = np.zeros((cells, count, masters.shape[1]))
            weights[a, i][cell[chosen], node[chosen], column[chosen]] = terms.data[chosen]
    return weights, masters
