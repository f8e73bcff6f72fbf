"""The numbering of the unknowns and the sparse pattern, made once for each topology."""

import numpy as np
from scipy.sparse import csr_array

from solvers.arrays import Floats, Ints
from solvers.blocks import Blocks
from solvers.constraints import independent, resolved
from solvers.contribution import PAIRS, Matrices
from solvers.structure import Structure

_COMBINED = -1
"""In place of an unknown's number, for a displacement that is not simply equal to one."""


class Assembly:
    """Adds cells' matrices into the upper triangle of the supported structure's matrix."""

    def __init__(self, structure: Structure) -> None:
        self._spread = spread = resolved(structure.fixed, structure.dependent)
        self._gather = spread.T.tocsr()
        self.size: int = spread.shape[1]
        self._number = _numbers(spread, independent(structure.fixed, structure.dependent))
        self._indices, self._indptr = _pattern((*structure.blocks, *structure.links), spread)
        self._scatters: dict[bytes, _Scatter] = {}

    def _matrix(self, values: np.ndarray) -> csr_array:
        return csr_array((values, self._indices, self._indptr), shape=(self.size, self.size))

    def _scatter(self, nodes: Ints) -> "_Scatter":
        key = nodes.tobytes()
        if key not in self._scatters:
            slots = self._matrix(np.arange(1, len(self._indices) + 1))
            self._scatters[key] = _Scatter(nodes, self._number, self._spread, slots)
        return self._scatters[key]

    def upper_triangle(self, tangent: list[Matrices]) -> csr_array:
        values = np.zeros(len(self._indices) + 1)
        for nodes, matrices in tangent:
            self._scatter(nodes).add(matrices, values)
        return self._matrix(values[1:])

    def gather(self, forces: Floats) -> Floats:
        """The force on each unknown, from nodal forces."""
        return np.asarray(self._gather @ forces.ravel())

    def spread(self, unknowns: Floats) -> Floats:
        """Nodal displacements, from the unknowns."""
        return np.asarray((self._spread @ unknowns).reshape(-1, 3))


def _pattern(blocks: Blocks, spread: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The columns and the rows' starts of the upper triangle: unknowns that share a cell."""
    nodes = np.concatenate(blocks, axis=None)
    sizes = np.concatenate([np.full(len(block), 3 * block.shape[1]) for block in blocks])
    displacements = (3 * nodes[:, None] + np.arange(3)).ravel()
    entries = np.ones(len(displacements), bool), displacements, np.append(0, sizes.cumsum())
    in_cell = csr_array(entries, shape=(len(sizes), spread.shape[0])) @ spread.astype(bool)
    lower = in_cell.T.tocsr() @ in_cell
    lower.data = lower.indices <= np.repeat(np.arange(lower.shape[0]), np.diff(lower.indptr))
    lower.eliminate_zeros()
    upper = lower.T.tocsr()  # which sorts each row
    return upper.indices.astype(np.int32), upper.indptr.astype(np.int32)


def _numbers(spread: csr_array, own: Ints) -> np.ndarray:
    """(nodes, 3): the unknown that each displacement equals. A fixed one gets one past the last."""
    terms = np.diff(spread.indptr)
    number = np.where(terms == 0, len(own), _COMBINED).astype(np.int32)
    single = np.flatnonzero(terms == 1)
    unknown, weight = spread.indices[spread.indptr[single]], spread.data[spread.indptr[single]]
    equal = (abs(weight - 1) < 1e-14) & (own[unknown] % 3 == single % 3)
    number[single[equal]] = unknown[equal]
    return number.reshape(-1, 3)


class _Scatter:
    """Where the matrices of one block go, among the slots of the pattern. Slot 0 is thrown away.

    Most cells add each entry to one slot. A cell with a combined displacement is first changed to
    the unknowns that it depends on, as W'KW.
    """

    def __init__(
        self, nodes: Ints, number: np.ndarray, spread: csr_array, slots: csr_array
    ) -> None:
        of_cell, count, size = number[nodes], nodes.shape[1], spread.shape[1]
        self._combined = np.flatnonzero((of_cell == _COMBINED).any(axis=(1, 2)))
        of_cell[self._combined] = size
        rows = np.stack([np.repeat(of_cell[:, :, i], count, axis=1) for i, _ in PAIRS])
        columns = np.stack([np.tile(of_cell[:, :, k], count) for _, k in PAIRS])
        # A pair off the diagonal stands for its transpose too; one on it holds both halves.
        mirrored = np.array([i != k for i, k in PAIRS])[:, None, None]
        low, high = np.minimum(rows, columns), np.maximum(rows, columns)
        used = (high < size) & (mirrored | (rows <= columns))
        self._slots = np.zeros(used.shape, np.intp)
        self._slots[used] = _find(slots, low[used], high[used])

        self._weights, unknowns = _local_weights(nodes[self._combined], spread)
        upper = (unknowns[:, :, None] <= unknowns[:, None]) & (unknowns[:, None] < size)
        self._upper = np.flatnonzero(upper)
        cell, row, column = np.unravel_index(self._upper, upper.shape)
        self._combined_slots = _find(slots, unknowns[cell, row], unknowns[cell, column])

    def add(self, matrices: Floats, values: Floats) -> None:
        np.add.at(values, self._slots.ravel(), matrices.ravel())
        if len(self._combined):
            W = self._weights
            changed = W.swapaxes(1, 2) @ _whole(matrices[:, self._combined]) @ W
            np.add.at(values, self._combined_slots, changed.take(self._upper))


def _find(slots: csr_array, rows: np.ndarray, columns: np.ndarray) -> Ints:
    found = slots[rows, columns] if len(rows) else np.zeros(0, np.intp)
    if not found.all():
        raise ValueError("a tangent joins nodes that share no cell")
    return np.asarray(found)


def _local_weights(nodes: Ints, spread: csr_array) -> tuple[Floats, np.ndarray]:
    """Each cell's displacements, axis by axis, from the unknowns that it has; and those, padded."""
    (cells, count), size = nodes.shape, spread.shape[1]
    terms = spread[(3 * nodes[:, None] + np.arange(3)[:, None]).ravel()].tocoo()
    cell, row = np.divmod(terms.row.astype(np.intp), 3 * count)
    keys, which = np.unique(cell * size + terms.col, return_inverse=True)
    column = which - np.searchsorted(keys, cell * size)
    width = column.max(initial=0) + 1
    weights, unknowns = np.zeros((cells, 3 * count, width)), np.full((cells, width), size, np.int32)
    weights[cell, row, column], unknowns[cell, column] = terms.data, terms.col
    return weights, unknowns


def _whole(matrices: Floats) -> Floats:
    """(cells, 3 n, 3 n), from (PAIRS, cells, n * n)."""
    cells, count = matrices.shape[1], round(matrices.shape[2] ** 0.5)
    whole = np.empty((cells, 3, count, 3, count))
    for (i, k), pair in zip(PAIRS, matrices.reshape(-1, cells, count, count)):
        whole[:, k, :, i], whole[:, i, :, k] = pair.swapaxes(1, 2), pair
    return whole.reshape(cells, 3 * count, 3 * count)
