"""The strain that a patch is left with when it is cured under a heat blanket.

The cold plate round the hot disc keeps it from expanding freely. So the patch is bonded to a plate
that has an elastic strain, e = total strain - alpha rise, and loses it on cooling. That is the same
as giving e to the patch and its adhesive as a strain that causes no stress. In a wide, flat plate,

    e = -alpha rise (1 - nu) / 2,  along x and along y

Here e comes from one linear solution of the uncracked plate, with its holes, stringers, curvature
and supports. Each face's displacement is fitted by a smooth surface, which spans the holes as the
patch does. e is linear in z through the two faces, and goes on so into the patch.

Valid:  for a disc with a sharp edge, evenly hot through plate and stringers, that does not buckle.
Source: the closed form is that of a hot disc in an infinite sheet; the rest is this project's own.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.ndimage import map_coordinates
from scipy.sparse import csr_array

from fracture.case import Case
from fracture.case.outline import outline
from fracture.case.panel import bores
from fracture.core.arrays import Floats
from meshing import Mesh, unrolled
from meshing.cylinder import rolled_axes
from solvers import LoadState, Solver, Structure

_CELLS, _MOST_CELLS = 40, 160
"""Of the grid on which e is kept, along the patch"""
_MOST_NODES = 1500
_IN_PLANE = [0, 1, 5]


def cure_strain(case: Case, mesh: Mesh, structure: Structure) -> Callable[[Floats], Floats]:
    """e (6, points) at positions (3, points), from a model of the bare plate with its disc."""
    assert case.patch is not None and case.load.local_cure is not None
    plate, cure = case.plate, case.load.local_cure
    radius, centre = plate.radius or math.inf, complex(case.patch.offset, case.patch.offset_y)
    flat = unrolled(mesh.points, radius, plate.thickness)
    u = _heated(mesh, structure, abs(flat[:, :2] @ [1, 1j] - centre) / cure.radius, cure.rise)
    u = np.einsum("pai,pi->pa", rolled_axes(flat[:, 1], radius), u)

    left, low, right, high = outline(case.patch).bounds
    extent = max(right - left, high - low)
    spacing = min([extent / _CELLS, *(bore.radius / 3 for bore in bores(case))])
    spacing = max(spacing, extent / _MOST_CELLS)
    x, y = (
        np.arange(a - spacing, b + 2 * spacing, spacing) for a, b in ((left, right), (low, high))
    )
    grid, strains = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1), []
    for face, z in (("bottom", 0.0), ("top", plate.thickness)):
        at, moved = _with_images(mesh, flat[mesh.node_sets[face], :2], u[mesh.node_sets[face]])
        hot = abs(at @ [1, 1j] - centre) < cure.radius * 1.001
        near = outline(case.patch).depth(at[hot]).argsort()[::-1]
        along_x, along_y, up = _fitted(at[hot][near], moved[hot][near], grid, spacing)
        hoop = 1 / (1 + (z - plate.thickness / 2) / radius)
        (ux, uy), (vx, vy) = (np.gradient(each, spacing) for each in (along_x, along_y))
        strains.append([ux, hoop * (vy + up / radius), hoop * uy + vx])
    bottom, top = np.array(strains) - np.array([1, 1, 0])[:, None, None] * (
        (plate.material.alpha or 0.0) * cure.rise
    )

    def strain(positions: Floats) -> Floats:
        at = unrolled(positions.T, radius, plate.thickness).T
        place, share = (at[:2] - [[x[0]], [y[0]]]) / spacing, at[2] / plate.thickness
        below, above = (
            np.array([map_coordinates(each, place, order=1, mode="nearest") for each in face])
            for face in (bottom, top)
        )
        whole = np.zeros((6, len(share)))
        whole[_IN_PLANE] = below + share * (above - below)
        return whole

    return strain


def _heated(mesh: Mesh, structure: Structure, distance: Floats, rise: float) -> Floats:
    """The displacement, with the cracks healed. `distance` is over the disc's radius."""
    fixed, dependent = structure.fixed.copy(), structure.dependent
    assert dependent is not None and mesh.twins is not None
    follows = (np.diff(dependent.indptr) > 0).reshape(-1, 3)
    if 1 in mesh.mirrors:
        on_plane = np.flatnonzero(abs(mesh.points[:, 1]) < 1e-9)
        fixed[on_plane, 1] = ~follows[on_plane, 1]
    first, second = (3 * mesh.twins[..., None] + np.arange(3)).reshape(2, -1)
    tied = ~(follows | fixed).ravel()[second]
    ties = csr_array((np.ones(tied.sum()), (second[tied], first[tied])), shape=dependent.shape)
    # The mesh follows the disc's edge.
    hot = np.concatenate([distance[block].mean(axis=1) for block in mesh.blocks]) < 1
    solver, expansion = Solver(), structure.expansion * hot[:, None]
    solver.set_structure(
        replace(structure, fixed=fixed, dependent=dependent + ties, expansion=expansion)
    )
    return solver.solve(LoadState(temperature_change=rise))


def _with_images(mesh: Mesh, at: Floats, moved: Floats) -> tuple[Floats, Floats]:
    for axis in mesh.mirrors:
        flips = 1 - 2 * np.eye(3)[axis]
        at, moved = np.vstack([at, at * flips[:2]]), np.vstack([moved, moved * flips])
    return at, moved


def _fitted(at: Floats, moved: Floats, grid: Floats, spacing: float) -> Floats:
    """(3, x, y), through the first of the nodes that are about a spacing apart."""
    first = np.sort(np.unique(np.round(at / spacing), axis=0, return_index=True)[1])[:_MOST_NODES]
    surface = RBFInterpolator(at[first], moved[first], smoothing=1e-3 * spacing**3, kernel="cubic")
    return np.moveaxis(surface(grid.reshape(-1, 2)).reshape(*grid.shape[:2], 3), 2, 0)
