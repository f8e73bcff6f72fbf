"""Coarse triangles that fill the plan and follow its lines, by gmsh."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from meshing.geometry import Floats, Ints, MeshError, as_points
from meshing.panel.flanks import Flank
from meshing.panel.layout import Layout, Source
from meshing.panel.segments import Segments, segments
from meshing.panel.tips import clearance
from meshing.session import gmsh_model

_TRIANGLE = 2
_OPTIONS = {
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.Smoothing": 3,
}
_ALGORITHMS = (6, 5)
"""Frontal Delaunay gives the better triangles, but it can stall where sizes grow fast."""
_LONG, _TOO_LONG = 4.0, 10.0
"""Of a side, over the size asked for at its finer end. A sound mesh has about 2 or 3 at most."""
_HEIGHTS = np.linspace(0.0, 1.0, 5)
_ATTEMPTS = 4
_LEAST_JACOBIAN = 0.25
"""A curved side may bring a triangle's Jacobian down to this share of the straight one's."""


@dataclass(frozen=True)
class Triangles:
    """Anticlockwise. The lines' nodes come first, and only the lines' segments are curved."""

    points: Floats
    cells: Ints
    segments: Ints
    """(segments, 2)"""
    bulges: Floats
    """From the middle of each segment's chord to its line"""
    shears: tuple[tuple[Floats, Floats], ...]
    """For each tip, the share of its lag by which each point moves, and the bulges of that."""
    flanks: tuple[Ints, ...]
    """For each tip, the numbers of the segments on its flank"""
    views: Floats
    """(heights, points, 2): the points as they are sheared at a few heights in the plate"""
    regions: Ints
    """Equal for two triangles with no line between them"""

    def along(self, paths: Iterable[shapely.Geometry], within: float) -> Ints:
        """The segments that lie on any of the paths."""
        return np.asarray(self.segments[_along(self.points[self.segments], paths, within)])


def _along(ends: Floats, paths: Iterable[shapely.Geometry], within: float) -> Ints:
    found, chords = np.zeros(len(ends), bool), np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    for path in paths:
        near = (clearance(ends.reshape(-1, 2), path) < within).reshape(-1, 2).all(axis=1)
        found |= near & (clearance(ends.mean(axis=1), path) < within + 0.15 * chords)
    return np.flatnonzero(found)


def triangles(layout: Layout) -> Triangles:
    """Where the shear would fold a flat triangle, the layout is given smaller sizes."""
    for _ in range(_ATTEMPTS):
        found = _triangles(layout)
        corners = found.views[:, found.cells]
        arms = np.moveaxis(corners[:, :, 1:] - corners[:, :, :1], 2, 0)
        folded = found.points[found.cells[(_cross(*arms) <= 0).any(axis=0)]]
        if not len(folded):
            break
        layout.sources += [Source(ring, ring.length / 8) for ring in shapely.linearrings(folded)]
    return found


def _triangles(layout: Layout) -> Triangles:
    lines = segments(layout)
    points, cells = _with_fans(*_graded(lines, layout), layout)
    flipped = _cross(*(points[cells[:, 1:]] - points[cells[:, :1]]).swapaxes(0, 1)) < 0
    cells[flipped] = cells[flipped, ::-1]

    keys = _keys(np.stack([cells, np.roll(cells, -1, axis=1)], axis=2), len(points))
    of_lines = _keys(lines.ends, len(points))  # which are sorted
    if not np.isin(of_lines, keys).all():
        raise MeshError("gmsh left out an edge of the plan")
    on_line = np.isin(keys, of_lines)
    side = np.where(on_line, np.searchsorted(of_lines, keys), -1)
    bulges = lines.middles - points[lines.ends].mean(axis=1)
    # The shear is linear in each triangle, but exact along a line that was drawn to be sheared.
    shears = np.array([tip.shear(points) for tip in layout.tips])
    at_middles = np.array([tip.shear(lines.middles) for tip in layout.tips])
    shear_bulges = (at_middles - shears[:, lines.ends].mean(axis=2)) * lines.sheared
    lags = as_points([tip.moves(_HEIGHTS) for tip in layout.tips])
    views = points + np.einsum("thi,tp->hpi", lags, shears)
    bulged = bulges + np.einsum("thi,ts->hsi", lags, shear_bulges)
    flanks = [_along(points[lines.ends], [each], layout.tolerance / 10) for each in layout.flanks]
    for tip, shares, own in zip(layout.tips, shears, flanks, strict=True):
        if not tip.tip.path.is_straight:
            straight, slides = (
                np.outer(shares, tip.moves(_HEIGHTS)),
                np.outer(shares, tip.lag(_HEIGHTS)),
            )
            flank = Flank(tip, points, cells, lines.ends, own)
            of_nodes, of_bulges = flank.corrections(straight, slides, tip.tip.path, shares > 0)
            views, bulged = views + as_points(of_nodes.T), bulged + as_points(of_bulges.T)
    kept = _bearable(bulged, views[:, cells], side)

    cell, edge = np.nonzero(~on_line)[0], np.unique(keys[~on_line], return_inverse=True)[1]
    touches = coo_array((np.ones(len(cell)), (cell, edge)), shape=(len(cells), len(cell))).tocsr()
    regions = connected_components(touches @ touches.T, directed=False)[1]
    moves = tuple(zip(shears, kept * shear_bulges, strict=True))
    bulges = kept[:, None] * bulges
    return Triangles(points, cells, lines.ends, bulges, moves, tuple(flanks), views, regions)


def _with_fans(points: Floats, cells: Ints, layout: Layout) -> tuple[Floats, Ints]:
    """Undo any split of the triangles round a tip."""
    tree, centres = KDTree(points), points[cells].mean(axis=1)
    kept, fans = np.ones(len(cells), bool), []
    for k, tip in enumerate(layout.tips):
        kept &= ~shapely.contains_xy(shapely.Polygon(layout.fan(k)), *centres.T)
        rim = tree.query(layout.fan(k))[1]
        fans.append(
            np.column_stack(np.broadcast_arrays(tree.query(tip.point)[1], rim[:-1], rim[1:]))
        )
    used, cells = np.unique(np.vstack([cells[kept], *fans]), return_inverse=True)
    return points[used], cells.reshape(-1, 3)


def _keys(pairs: Ints, nodes: int) -> Ints:
    return np.asarray(pairs.min(axis=-1) * nodes + pairs.max(axis=-1))


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _bearable(bulges: Floats, corners: Floats, side: Ints) -> Floats:
    """The share of each segment's bulge that folds no triangle at any height.

    It is below 1 in a sliver, such as the cusp where two lines touch.
    """
    ahead, behind = (np.roll(corners, shift, axis=2) - corners for shift in (-1, 1))
    kept = np.append(np.ones(bulges.shape[1]), 0.0)  # the last is for sides on no line
    for _ in range(60):
        own = bulges[:, side] * kept[side, None]
        at_corners = _cross(ahead + 4 * own, behind + 4 * np.roll(own, 1, axis=2))
        folded = (at_corners < _LEAST_JACOBIAN * _cross(ahead, behind)).any(axis=(0, 2))
        if not kept[side[folded]].any():
            break
        kept[np.unique(side[folded])] *= 0.8
    return kept[:-1]


def _graded(lines: Segments, layout: Layout) -> tuple[Floats, Ints]:
    """gmsh does not say when it has left a region coarse, and K could then be twice too high."""
    found = []
    for algorithm in _ALGORITHMS:
        points, cells = _filled(lines, layout, algorithm)
        sides = np.stack([cells, np.roll(cells, 1, axis=1)])
        lengths = np.linalg.norm(np.subtract(*points[sides]), axis=-1)
        found.append(((lengths / layout.size(points)[sides].min(axis=0)).max(), points, cells))
        if found[-1][0] <= _LONG:
            break
    longest, points, cells = min(found, key=lambda each: each[0])
    if longest > _TOO_LONG:
        raise MeshError(f"gmsh left cells of the plan {longest:.0f} times as large as asked for")
    return points, cells


def _filled(lines: Segments, layout: Layout, algorithm: int) -> tuple[Floats, Ints]:
    points, (left, right, low, high) = lines.points, layout.panel.bounds
    rim = shapely.box(left, low, right, high).exterior
    on_rim = np.flatnonzero(shapely.distance(shapely.points(points), rim) < layout.tolerance / 10)
    loop = on_rim[np.argsort(shapely.line_locate_point(rim, shapely.points(points[on_rim])))]
    outer = np.column_stack([loop, np.roll(loop, -1)])
    inner = lines.ends[~np.isin(_keys(lines.ends, len(points)), _keys(outer, len(points)))]

    with gmsh_model(_OPTIONS | {"Mesh.Algorithm": algorithm}) as gmsh:
        geo = gmsh.model.geo
        for tag, (x, y) in enumerate(points.tolist(), start=1):
            geo.addPoint(x, y, 0.0, tag=tag)
        tags = [geo.addLine(*ends) for ends in (np.vstack([outer, inner]) + 1).tolist()]
        for tag in tags:
            geo.mesh.setTransfiniteCurve(tag, 2)
        surface = geo.addPlaneSurface([geo.addCurveLoop(tags[: len(outer)])])
        geo.synchronize()
        gmsh.model.mesh.embed(1, tags[len(outer) :], 2, surface)
        _set_sizes(gmsh.model.mesh.field, points, layout)
        gmsh.model.mesh.generate(2)
        numbers, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
        cell_tags = gmsh.model.mesh.getElementsByType(_TRIANGLE)[1].reshape(-1, 3)

    xy = coordinates.reshape(-1, 3)[:, :2]
    distance, row = KDTree(points).query(xy)
    new = distance > 1e-3 * layout.tolerance
    row[new] = len(points) + np.arange(new.sum())
    of_tag = np.zeros(int(numbers.max()) + 1, np.intp)
    of_tag[numbers] = row
    return np.vstack([points, xy[new]]), of_tag[cell_tags]


def _set_sizes(field: Any, points: Floats, layout: Layout) -> None:
    """Sizes grow from those at the lines' nodes, which are grouped to keep the fields few."""
    step = 1.15
    groups = np.rint(np.log(layout.size(points)) / np.log(step))
    growing = []
    for group in np.unique(groups).tolist():
        distance, threshold = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", (np.flatnonzero(groups == group) + 1).tolist())
        size = min(step**group, layout.largest)
        reach = max(layout.largest - size, size / 100) / layout.growth
        limits = {"SizeMin": size, "SizeMax": layout.largest, "DistMin": 0.0, "DistMax": reach}
        for name, value in {"InField": distance, **limits}.items():
            field.setNumber(threshold, name, value)
        growing.append(threshold)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", growing)
    field.setAsBackgroundMesh(least)
