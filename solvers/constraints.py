"""Supports and linear constraints, resolved into the unknowns that they leave."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from solvers.arrays import Flags, Ints
from solvers.errors import SolverError

_LONGEST_CHAIN = 50
_ROUNDING = 1e-12


def independent(fixed: Flags, dependent: csr_array | None) -> Ints:
    """The displacements, as 3 node + axis, that are neither fixed nor dependent."""
    follows = np.diff(csr_array(dependent).indptr) > 0 if dependent is not None else False
    return np.flatnonzero(~(fixed.ravel() | follows))


def resolved(fixed: Flags, dependent: csr_array | None) -> csr_array:
    """Every displacement as a combination of the independent ones: (3 nodes, unknowns)."""
    total = link = eye_array(fixed.size, format="csc")[:, independent(fixed, dependent)].tocsr()
    if dependent is None:
        return total
    held = fixed.ravel()
    step = csr_array(diags_array(1.0 * ~held) @ dependent)
    unresolved = np.ones(fixed.size)
    for _ in range(_LONGEST_CHAIN):
        unresolved = abs(step) @ unresolved
        if not unresolved.any():
            break
        link = step @ link
        total = total + link
    else:
        _refuse(unresolved > 0, "depends on itself")
    _refuse(held & (abs(dependent @ total).sum(axis=1) > _ROUNDING), "is fixed, but follows others")
    total.data[abs(total.data) < _ROUNDING] = 0.0
    total.eliminate_zeros()
    return total


def _refuse(wrong: Flags, fault: str) -> None:
    if wrong.any():
        node, axis = divmod(int(wrong.argmax()), 3)
        raise SolverError(f"the displacement of node {node} along {'xyz'[axis]} {fault}")
