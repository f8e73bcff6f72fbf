"""Where the entries of the matrix's upper triangle are stored.

The pattern is found for nodes, which have a ninth of the pairs, and then widened to their unknowns.
"""

import numpy as np
from scipy.sparse import csr_array, triu

from solvers.arrays import Ints
from solvers.contribution import PAIRS

_ABSENT = -(2**29)
"""Any slot that takes this term is negative, and up to three of them fit in 32 bits."""


class Pattern:
    """Of the unknowns `own`, as 3 node + axis in rising order. A row of `groups` joins its nodes.

    Slots are counted from 1. Slot 0 takes what has no place.
    """

    def __init__(self, own: Ints, groups: csr_array) -> None:
        self.size, nodes = len(own), groups.shape[1]
        counts = np.bincount(own // 3, minlength=nodes + 1)
        first = counts.cumsum() - counts
        joined = csr_array(triu(groups.T.tocsr() @ groups, format="csr"))
        joined.sort_indices()

        # The row of a node's first unknown lists those of all its neighbours, its own first.
        widths = counts[joined.indices]
        columns, ends = _ranges(first[joined.indices], widths), np.append(0, widths.cumsum())
        starts, node = ends[joined.indptr], own // 3
        rank = np.arange(self.size) - first[node]
        lengths = np.diff(starts)[node] - rank
        self.indices = columns.astype(np.int32)[_ranges(starts[node] + rank, lengths)]
        self.indptr = np.append(0, lengths.cumsum()).astype(np.int32)

        # A slot is the sum of three terms: of its row, its pair of nodes, and its column.
        offsets = ends[:-1] - starts[:-1].repeat(np.diff(joined.indptr)) + 1
        self._of_pair = csr_array((offsets, joined.indices, joined.indptr), shape=joined.shape)
        self._of_row, self._of_column = np.full((2, nodes + 1, 3), _ABSENT, np.int32)
        self._of_row.flat[own], self._of_column.flat[own] = self.indptr[:-1] - rank, rank
        self._has_unknowns = counts > 0

    def slots(self, nodes: Ints) -> Ints:
        """(PAIRS, cells, n * n), for cells of n nodes. One past the last node may pad a cell."""
        rising, of_pair = nodes[:, :, None] - nodes[:, None], self._of_pairs(nodes)
        rows, columns = self._of_row[nodes], self._of_column[nodes]
        slots = np.empty((len(PAIRS), *of_pair.shape), np.intp)
        for own, (i, k) in zip(slots, PAIRS, strict=True):
            # A pair off the diagonal stands for its transpose too; one on it holds both halves.
            below = columns[:, :, None, i] + rows[:, None, :, k] if i != k else _ABSENT
            above = rows[:, :, None, i] + columns[:, None, :, k]
            np.maximum(np.where(rising <= 0, above, below) + of_pair, 0, out=own)
        return slots.reshape(len(PAIRS), len(nodes), nodes.shape[1] ** 2)

    def _of_pairs(self, nodes: Ints) -> np.ndarray:
        a, b = np.triu_indices(nodes.shape[1])
        low, high = np.minimum(nodes[:, a], nodes[:, b]), np.maximum(nodes[:, a], nodes[:, b])
        used, found = self._has_unknowns[low] & self._has_unknowns[high], np.zeros_like(low)
        if used.any():
            found[used] = self._of_pair[low[used], high[used]]
        if not found[used].all():
            raise ValueError("a tangent joins nodes that share no cell")
        both = np.empty((*nodes.shape, nodes.shape[1]), np.int32)
        both[:, a, b] = both[:, b, a] = found
        return both


def _ranges(starts: Ints, lengths: Ints) -> Ints:
    """One range after another."""
    ends = lengths.cumsum()
    return np.asarray((starts + lengths - ends).repeat(lengths) + np.arange(lengths.sum()))
