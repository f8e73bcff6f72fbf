"""Ties between two faces whose cells do not match.

The master is a grid of 8-node rectangles, in coordinates (a, b). A slave node first takes the
master's value at its own place. That leaves each slave cell with a defect, the integral of the
master's field less that of its own, which the mid-side nodes inside the face then make up:

    u_i = u(a_i, b_i) + (sum over its cells of their shares of the defect) / integral of N_i

So a uniform traction passes to the master as its own consistent forces, which is the patch test.
A linear field has no defect. A node on the face's edge follows the master's edge alone, and so
stays on a plane of symmetry or a support.

A face that bends carries a traction that is linear in b. To pass that too, the defect's moment
is made up by the mid-side nodes in and beside the cell, each in proportion to its distance along b
from their centroid. That leaves the plain integral as it was.

Valid:  for slave cells that are not much larger than the master's.
Source: a mortar tie with one or two multipliers for each cell, solved locally. Integrals over a
        slave cell are taken round its edge, by Green's theorem.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.sparse import csr_array, diags_array

from meshing.geometry import Flags, Floats, Ints

_ROUNDING = 1e-10
_POWERS = np.array([(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (2, 1), (1, 2)])
_EDGE_POINTS = 64
"""Many, since the master's functions have kinks along a slave's edge."""


def tie(
    a: Floats, b: Floats, masters: Ints, faces: Sequence[Ints], at: Floats, *, bends: bool = False
) -> csr_array:
    """The rows of `Mesh.hanging` for the nodes of `faces`, which lie `at` (nodes, 2).

    `masters` (a, b) has the grid's corner and mid-side nodes in turn; its cells' centres are not
    read. Each of `faces` is (cells, 8) or (cells, 6): corners, then mid-sides.
    """
    along_a, along_b, count = _parabolas(a), _parabolas(b), len(at)
    slaves, uses = np.unique(np.concatenate([f.ravel() for f in faces]), return_counts=True)
    values = np.einsum("ni,nj->nij", along_a(at[slaves, 0]), along_b(at[slaves, 1]))
    defects, inner, integrals = [], [], np.zeros((2, len(slaves)))
    for cells in faces:
        own, shares = np.searchsorted(slaves, cells), _moments_of_own(at[cells])
        turning = np.sign(shares[0].sum(axis=1))
        missed = _moments(along_a, along_b, at[cells])
        missed -= np.einsum("kcn,cnij->kcij", shares, values[own])
        defects.append(turning[:, None, None] * missed)
        np.add.at(integrals.T, own, np.moveaxis(turning[:, None] * shares, 0, -1))
        middles = np.zeros((len(cells), len(slaves)), bool)
        np.put_along_axis(middles, own[:, cells.shape[1] // 2 :], True, axis=1)
        inner.append(middles & (uses == 2))
    values += _corrections(np.hstack(defects), np.vstack(inner), integrals, bends=bends)

    # At a cell's centre, the field is half the sum of its mid-sides less a quarter of its corners'.
    centres = values[:, 1::2, 1::2].copy()
    for (i, j), share in np.ndenumerate(np.array([[-1, 2, -1], [2, -4, 2], [-1, 2, -1]]) / 4):
        values[:, i : len(a) - 2 + i : 2, j : len(b) - 2 + j : 2] += share * centres
    row, i, j = np.nonzero(abs(values) > _ROUNDING)
    weights = csr_array((values[row, i, j], (slaves[row], masters[i, j])), shape=(count, count))
    sums = weights.sum(axis=1)
    return csr_array(diags_array(1 / np.where(sums, sums, 1.0)) @ weights)


def _corrections(defects: Floats, inner: Flags, integrals: Floats, *, bends: bool) -> Floats:
    """To the slaves' values, from each cell's defect and its moment (2, cells, a, b).

    `inner` (cells, slaves) flags its mid-side nodes inside the face. `integrals` are those of each
    slave's function, and of that times b.
    """
    areas = np.where(inner.any(axis=0), integrals[0], 1.0)
    levels = inner / inner.sum(axis=1, keepdims=True).clip(1) / areas
    corrections = np.tensordot(levels, defects[0], (0, 0))
    if bends:
        left = defects[1] - (levels @ integrals[1])[:, None, None] * defects[0]
        near, centroids = 1.0 * inner @ inner.T @ inner > 0, integrals[1] / areas
        arms = near * (centroids - (near @ integrals[1] / (near @ areas))[:, None])
        corrections += np.tensordot(arms / (arms**2 @ areas)[:, None], left, (0, 0))
    return corrections


def _parabolas(stations: Floats) -> BSpline:
    """The shape functions of a row of 3-node edges."""
    knots = np.concatenate([stations[:1], stations[::2].repeat(2), stations[-1:]])
    return make_interp_spline(stations, np.eye(len(stations)), k=2, t=knots)


def _gauss(count: int) -> tuple[Floats, Floats]:
    """Points and weights from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _moments(along_a: BSpline, along_b: BSpline, cells: Floats) -> Floats:
    """The integrals of each product of two functions, and of that times b: (2, cells, a, b).

    They are negative over a cell that runs clockwise.
    """
    starts, middles = np.split(cells, 2, axis=1)
    edges = np.stack([starts, middles, np.roll(starts, -1, axis=1)])
    (p, weights), edge = _gauss(_EDGE_POINTS), _parabolas(np.array([0.0, 0.5, 1.0]))
    a, b = np.einsum("qn,ncei->iceq", edge(p), edges)
    db = np.einsum("q,qn,nce->ceq", weights, edge(p, 1), edges[..., 1])
    primitive = along_a.antiderivative()
    swept = primitive(a) - primitive(a.min(axis=(1, 2), keepdims=True, initial=np.inf))
    left = np.array([db, db * b])[..., None] * swept
    points = len(cells), b.shape[1] * b.shape[2]
    right = along_b(b).reshape(*points, along_b.c.shape[1])
    return np.asarray(left.reshape(2, *points, swept.shape[-1]).swapaxes(2, 3) @ right)


def _moments_of_own(cells: Floats) -> Floats:
    """The same of each cell's own shape functions: (2, cells, nodes)."""
    weights, shapes, slopes = _tables(cells.shape[1])
    areas = weights * np.linalg.det(np.einsum("dqn,cni->cqdi", slopes, cells))
    return np.asarray(np.array([areas, areas * (cells[..., 1] @ shapes.T)]) @ shapes)


@cache
def _tables(count: int) -> tuple[Floats, Floats, Floats]:
    """Quadrature weights, shape functions (points, nodes), and slopes (2, points, nodes)."""
    (p, w), powers = _gauss(5), _POWERS[:count]
    points, weights = np.stack(np.meshgrid(p, p), axis=-1).reshape(-1, 2), np.outer(w, w).ravel()
    corners = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
    if count == 6:  # collapse the square
        corners, weights = corners[[0, 1, 3]], weights * (1 - points[:, 0])
        points[:, 1] *= 1 - points[:, 0]
    nodes = np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2])
    inverse = np.linalg.inv((nodes[:, None] ** powers).prod(axis=2))
    monomials = (points[:, None] ** powers).prod(axis=2)
    slopes = monomials * powers.T[:, None] / points.T[..., None]
    return weights, monomials @ inverse, slopes @ inverse
