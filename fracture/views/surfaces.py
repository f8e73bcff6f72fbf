"""What is seen of a grid of bricks and wedges: its surface, and the lines on it."""

import numpy as np
import pyvista as pv

from fracture.core.arrays import Floats, Ints
from fracture.views.close_up import CloseUp
from fracture.views.grids import Grid, blocks_of
from fracture.views.solids import skin

_SHARP = 35
"""In degrees, between the faces at an edge of the outline."""
_FOLDED = 160
"""Past this, the triangles that stand for a slender, curved face have only folded over."""


def cell_edges(grid: pv.UnstructuredGrid) -> pv.PolyData:
    """The edges of a grid's cells that lie on its surface, with its "depth" if it has one."""
    edges = np.vstack([_edges(block) for block in blocks_of(grid)])
    middles, first = np.unique(edges[:, 1], return_index=True)
    chosen = edges[first[np.isin(middles, _numbered_skin(grid)["node"])]]
    lines = pv.PolyData(grid.points, lines=np.insert(chosen, 0, 3, axis=1))
    if "depth" in grid.point_data:
        lines["depth"] = grid["depth"]
    return lines.clean(point_merging=False)


def outline(grid: Grid) -> pv.PolyData:
    """The sharp edges of each material, with the grid's point data."""
    surface = _numbered_skin(grid.whole)
    (lines, ends), (_, folds) = (_features(surface, angle) for angle in (_SHARP, _FOLDED))
    as_one = np.array([grid.whole.n_points, 1])
    folded = np.isin(ends @ as_one, folds @ as_one)
    return skin(lines.extract_cells(~folded & ~grid.stepped[ends].all(axis=1)))


def cut_open(grid: Grid, close_up: CloseUp) -> pv.PolyData:
    """The surface of the close-up's block."""
    # One material at a time: cutting merges points that coincide, and would blur a jump in stress.
    return _merged([skin(_cut(cells, close_up)) for cells in _materials_in(grid, close_up)])


def edges_in(grid: Grid, close_up: CloseUp) -> pv.PolyData:
    """The cells' edges on that surface, and the sections of cells that its front cuts through."""
    lines = []
    for cells in _materials_in(grid, close_up):
        lines.append(_cut(cell_edges(cells), close_up))
        if (crossed := _extremes(cells, cells["depth"])[0] < 0).any():
            faces = skin(cells.extract_cells(crossed).separate_cells())
            lines.append(close_up.cut(faces.contour([0.0], scalars="depth")))
    return _merged(lines)


def _cut(mesh: pv.DataSet, close_up: CloseUp) -> pv.DataSet:
    """What lies in the block, of a mesh with the point data "depth"."""
    if mesh["depth"].min() < 0:
        mesh = mesh.clip_scalar(scalars="depth", value=0.0, invert=False)
    return close_up.cut(mesh)


def _materials_in(grid: Grid, close_up: CloseUp) -> list[pv.UnstructuredGrid]:
    """The unrolled cells that reach into the block, material by material.

    Their point data "depth" is from the cut. It is negative only in cells that this passes through.
    """
    flat = grid.whole.copy()
    flat.points, flat.cell_data["solid"] = grid.flat_points, grid.solids
    low, high = _extremes(flat, grid.flat_points @ close_up.axes.T)
    slack = np.array([1e-6, -1.0, 1e-6]) * (close_up.high - close_up.low)
    near = flat.extract_cells(((high > close_up.low + slack) & (low < close_up.high)).all(axis=1))

    lengths, depth = close_up.places_of(np.array(near.points))
    least, most = _extremes(near, depth)
    middles = (np.mean(_extremes(near, each), axis=0) for each in (lengths, near.points[:, 2]))
    stray = close_up.stray(*middles) * (most - least)
    behind, whole = most > stray, least > -stray
    flush = near.cell_connectivity[np.repeat(behind & whole, np.diff(near.cell_offsets))]
    depth[flush] = np.maximum(depth[flush], 1e-9)
    near.point_data["depth"], solids = depth, near["solid"]
    return [near.extract_cells(behind & (solids == k)) for k in np.unique(solids[behind])]


def _extremes(grid: pv.UnstructuredGrid, values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest in each cell, of values at the points."""
    nodes, starts = np.asarray(values)[grid.cell_connectivity], grid.cell_offsets[:-1]
    return np.minimum.reduceat(nodes, starts), np.maximum.reduceat(nodes, starts)


def _features(surface: pv.PolyData, angle: float) -> tuple[pv.PolyData, Ints]:
    """The edges that are sharper than an angle, and the two nodes of each."""
    lines = surface.extract_feature_edges(angle, boundary_edges=False, non_manifold_edges=False)
    nodes = np.array(lines.point_data.get("node", []), int)
    return lines, np.sort(nodes[lines.lines.reshape(-1, 3)[:, 1:]], axis=1)


def _numbered_skin(grid: pv.UnstructuredGrid) -> pv.PolyData:
    """With each point's index in the grid as "node". VTK's own is wrong for quadratic cells."""
    numbered = grid.copy(deep=False)
    numbered.point_data["node"] = np.arange(grid.n_points)
    return skin(numbered)


def _merged(parts: list[pv.PolyData]) -> pv.PolyData:
    return pv.merge([part for part in parts if part.n_cells], merge_points=False)


def _edges(block: Ints) -> Ints:
    """Of each cell, as an end, the middle and the other end."""
    sides = block.shape[1] // 5
    rims = [(up + k, up + (k + 1) % sides) for up in (0, sides) for k in range(sides)]
    ends = rims + [(k, k + sides) for k in range(sides)]
    edges = [(one, 2 * sides + k, other) for k, (one, other) in enumerate(ends)]
    return block[:, edges].reshape(-1, 3)
