"""Sparse factorisations behind one interface: PARDISO, else CHOLMOD, else SuperLU."""

import ctypes
import os
import sys
import weakref
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, triu

from solvers.arrays import Floats
from solvers.errors import NotPositiveDefinite, SolverError


class Factors(Protocol):
    """Factors of symmetric matrices that all have one pattern."""

    def factor(self, upper: csr_array) -> None:
        """Take the upper triangle of a new matrix; raise NotPositiveDefinite if it is not."""

    def solve(self, right: Floats) -> Floats:
        """Solve for a vector, or for the columns of a matrix."""


class Pardiso:
    """MKL's PARDISO, driven by phases: pypardiso's public calls would reorder every time."""

    def __init__(self) -> None:
        # Told where MKL is, pypardiso skips a search that takes longer than a factorisation.
        for library in Path(sys.prefix, "lib").glob("libmkl_rt.so*"):
            os.environ.setdefault("PYPARDISO_MKL_RT", str(library))
        from pypardiso.pardiso_wrapper import PyPardisoSolver

        self._mkl = PyPardisoSolver(mtype=2)
        self._mkl.set_iparm(1, 1)  # our settings, which leave iterative refinement off
        self._mkl.set_iparm(2, 3)  # nested dissection, in parallel
        self._mkl.set_iparm(35, 1)  # indices count from 0, so no call need copy them
        self._upper: csr_array | None = None
        weakref.finalize(self, self._mkl.free_memory, everything=True).atexit = False

    def _phase(self, phase: int, right: Floats) -> Floats:
        upper, mkl = self._upper, self._mkl
        assert upper is not None
        right = np.asfortranarray(right, float)
        solution, error = np.zeros_like(right), np.zeros(1, np.int32)
        columns = right.size // len(right)
        # One set of factors, and the first of them, with no messages
        head = (_integers([each]) for each in (1, 1, mkl.mtype, phase, len(right)))
        tail = map(_integers, (upper.indptr, upper.indices, mkl.perm, [columns], mkl.iparm, [0]))
        handle, values = np.ctypeslib.as_ctypes(mkl.pt), upper.data.ctypes
        mkl._mkl_pardiso(
            handle, *head, values, *tail, right.ctypes, solution.ctypes, _integers(error)
        )
        if (code := error.item()) == -4:
            raise NotPositiveDefinite
        if code:
            cause = "ran out of memory" if code == -2 else f"failed with code {code}"
            raise SolverError(f"PARDISO {cause}")
        return solution

    def factor(self, upper: csr_array) -> None:
        first, self._upper = self._upper is None, upper
        if first:
            self._phase(11, np.zeros(upper.shape[0]))
        self._phase(22, np.zeros(upper.shape[0]))

    def solve(self, right: Floats) -> Floats:
        return self._phase(33, right)


def _integers(values: ArrayLike) -> Any:
    """A pointer for MKL, to the array itself if that is of 32 bits. It keeps the array alive."""
    return np.ascontiguousarray(values, np.int32).ctypes.data_as(ctypes.POINTER(ctypes.c_int32))


class Cholmod:
    """SuiteSparse's CHOLMOD, from cvxopt's wheel."""

    def __init__(self) -> None:
        import cvxopt
        import cvxopt.cholmod

        self._cvxopt = cvxopt
        self._lower: Any = None
        self._factors: Any = None

    def factor(self, upper: csr_array) -> None:
        cvxopt = self._cvxopt
        if self._lower is None:  # the rows of the upper triangle are the columns of the lower
            rows, columns = (cvxopt.matrix(k.astype(np.int64)) for k in upper.tocoo().coords)
            self._lower = cvxopt.spmatrix(1.0, columns, rows, upper.shape)
            self._factors = cvxopt.cholmod.symbolic(self._lower)
        self._lower.V = cvxopt.matrix(upper.data)
        try:
            cvxopt.cholmod.numeric(self._lower, self._factors)
        except ArithmeticError as error:
            raise NotPositiveDefinite from error

    def solve(self, right: Floats) -> Floats:
        solution = self._cvxopt.matrix(np.ascontiguousarray(right))
        self._cvxopt.cholmod.solve(self._factors, solution)
        return np.array(solution).reshape(right.shape)


class SuperLU:
    """SciPy's LU, pivoting on the diagonal so that the pivots' signs show definiteness."""

    def factor(self, upper: csr_array) -> None:
        from scipy.sparse.linalg import splu

        try:
            self._factors = splu(
                (upper + triu(upper, 1).T).tocsc(),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
        except RuntimeError as error:
            raise NotPositiveDefinite from error
        if (self._factors.U.diagonal() <= 0).any():
            raise NotPositiveDefinite

    def solve(self, right: Floats) -> Floats:
        return np.asarray(self._factors.solve(right))


@cache
def fastest() -> type[Factors]:
    """The first of the three that loads on this machine."""
    for kind in (Pardiso, Cholmod):
        try:
            kind()
        except (ImportError, OSError):
            continue
        return kind
    return SuperLU
