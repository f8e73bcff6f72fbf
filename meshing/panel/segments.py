"""The plan's lines as segments that meet only at their ends."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import nearest_points, substring

from meshing.geometry import Flags, Floats, Ints, MeshError, as_places, as_points
from meshing.panel.flanks import spoke_bulge
from meshing.panel.layout import Layout, Line

_SNAP = 6.0
"""The loose end of a line goes to a junction within this many tolerances."""
_FLATTEST = math.cos(math.radians(125))
"""A segment is split if a node beside it would make a triangle with a wider angle than this."""
_PASSES = 6


@dataclass(frozen=True)
class Segments:
    points: Floats
    ends: Ints
    """(segments, 2)"""
    middles: Floats
    """On the true line"""
    sheared: Flags


@dataclass
class _Arc:
    """A smooth line between two junctions, and the distances along it at which it has nodes."""

    path: shapely.LineString
    sheared: bool
    stations: Floats = field(default_factory=lambda: np.zeros(0))

    def at(self, distances: Floats) -> Floats:
        points = shapely.line_interpolate_point(self.path, distances)
        return np.asarray(shapely.get_coordinates(points))


def segments(layout: Layout) -> Segments:
    """Those of the lines, and of each tip's rosette."""
    fans = [layout.fan(k) for k in range(len(layout.tips))]
    arcs = _arcs(layout, [fan[[0, layout.sectors]] for fan in fans])
    inside = shapely.union_all([shapely.Polygon(fan) for fan in fans]).buffer(layout.tolerance / 10)
    arcs = [arc for arc in arcs if not inside.contains(arc.path)]
    for arc in arcs:
        arc.stations = _stations(arc, layout)
    for _ in range(_PASSES):
        if not _align(arcs, layout.tolerance):
            break

    nodes = [arc.at(arc.stations) for arc in arcs]
    starts, ends = [each[:-1] for each in nodes], [each[1:] for each in nodes]
    middles = [arc.at((arc.stations[1:] + arc.stations[:-1]) / 2) for arc in arcs]
    sheared = [np.full(len(each), arc.sheared) for each, arc in zip(middles, arcs, strict=True)]
    for tip, fan in zip(layout.tips, fans, strict=True):
        curved = not tip.tip.path.is_straight
        starts.append(np.vstack([fan[:-1], fan]))
        ends.append(np.vstack([fan[1:], np.broadcast_to(tip.point, fan.shape)]))
        spokes = as_places(fan - tip.point)
        bulge = spoke_bulge(spokes[layout.sectors], tip.tip.path.heading(tip.length))
        bulges = np.append(np.zeros(len(fan) - 1), bulge * spokes / spokes[layout.sectors])
        middles.append((starts[-1] + ends[-1]) / 2 + as_points(bulges) * curved)
        sheared.append(np.zeros(len(middles[-1]), bool))

    everywhere = np.stack([np.vstack(starts), np.vstack(ends)], axis=1).reshape(-1, 2)
    same = KDTree(everywhere).query_ball_point(everywhere, 1e-3 * layout.tolerance)
    kept, number = np.unique([min(group) for group in same], return_inverse=True)
    pairs, first = np.unique(np.sort(number.reshape(-1, 2)), axis=0, return_index=True)
    real = pairs[:, 0] != pairs[:, 1]
    points, pairs, first = everywhere[kept], pairs[real], first[real]
    if not shapely.multilinestrings(points[pairs]).is_simple:
        raise MeshError("two edges in the plan run so close together that their cells would cross")
    return Segments(points, pairs, np.vstack(middles)[first], np.concatenate(sheared)[first])


def _arcs(layout: Layout, stops: list[Floats]) -> list[_Arc]:
    """Each line inside the plate, less what runs along an earlier one, cut at every junction.

    They are cut at `stops` too, but no loose end is drawn to one of those.
    """
    left, right, low, high = layout.panel.bounds
    plate, tolerance = shapely.box(left, low, right, high), layout.tolerance
    marks = np.reshape(layout.panel.marks, (-1, 2))
    junctions = np.vstack([marks, *(inlay.corners for inlay in layout.inlays)])
    pieces: list[_Arc] = []
    for line in layout.lines:
        path = line.path.intersection(plate)
        earlier = shapely.MultiLineString([piece.path for piece in pieces])
        found, junctions = _joined(line, path, earlier, junctions, tolerance)
        pieces += [_Arc(each, line.sheared) for each in found]

    arcs, places = [], shapely.points(np.vstack([*stops, junctions]))
    for piece in pieces:
        on_it = places[shapely.distance(places, piece.path) < 1e-3 * tolerance]
        cuts = np.unique([0, *shapely.line_locate_point(piece.path, on_it), piece.path.length])
        arcs += [
            _Arc(substring(piece.path, start, end), piece.sheared)
            for start, end in zip(cuts, cuts[1:])
            if end - start > 1e-3 * tolerance
        ]
    return arcs


def _joined(
    line: Line,
    path: shapely.Geometry,
    earlier: shapely.MultiLineString,
    junctions: Floats,
    tolerance: float,
) -> tuple[list[shapely.LineString], Floats]:
    """The pieces of a path that keep clear of earlier lines, each carried on to meet them."""
    clear = path.difference(earlier.buffer(tolerance, 2))
    crossings = [p for p in shapely.get_parts(path.intersection(earlier)) if p.geom_type == "Point"]
    lines = [part for part in shapely.get_parts(clear) if part.geom_type == "LineString"]
    pieces = []
    for piece in shapely.get_parts(shapely.line_merge(shapely.GeometryCollection(lines))):
        points = np.array(piece.coords)
        for end in (0, -1):
            here = shapely.Point(points[end])
            if here.distance(earlier) <= 1.5 * tolerance:
                met = shapely.points(junctions)
                choices = [*met[shapely.distance(met, earlier) < 1e-3 * tolerance], *crossings]
                within = [each for each in choices if each.distance(here) < _SNAP * tolerance]
                points[end] = (within or [nearest_points(earlier, here)[0]])[0].coords[0]
                junctions = np.vstack([junctions, points[end]])
        joined = shapely.LineString(points)
        if joined.length > (2 * _SNAP * tolerance if joined.is_closed else 0):
            pieces.append(joined)
    return pieces, np.vstack([junctions, line.corners])


def _stations(arc: _Arc, layout: Layout) -> Floats:
    """Evenly spaced in the number of cells that the sizes, and the arc's turning, ask for."""
    along = np.linspace(0.0, arc.path.length, 17)
    while True:
        points = arc.at(along)
        cells = np.diff(along) / layout.size((points[1:] + points[:-1]) / 2)
        if cells.max() < 0.25:
            break
        along = np.union1d(along, ((along[1:] + along[:-1]) / 2)[cells >= 0.25])
    turns = abs(np.diff(np.unwrap(np.arctan2(*np.diff(points, axis=0).T))))
    by_turning = (np.append(turns, 0) + np.append(0, turns)) / 2 / (0.6 * layout.growth)
    total = np.append(0, np.cumsum(np.maximum(cells, by_turning)))
    count = max(1, math.ceil(total[-1] - 0.3))
    return np.asarray(np.interp(np.linspace(0, total[-1], count + 1), total, along))


def _align(arcs: list[_Arc], tolerance: float) -> bool:
    """Put a node opposite each node that lies close beside a segment. Say if any was added.

    Between two lines that run close together the triangles are then slender but not flat, and only
    flat ones are too stiff.
    """
    nodes, added = np.vstack([arc.at(arc.stations) for arc in arcs]), False
    tree = KDTree(nodes)
    for arc in arcs:
        points = arc.at(arc.stations)
        halves = np.linalg.norm(np.diff(points, axis=0), axis=1) / 2
        nearby = tree.query_ball_point((points[1:] + points[:-1]) / 2, halves)
        extra = []
        for k, near in enumerate(nearby):
            arms = points[[k, k + 1], None] - nodes[near]
            lengths = np.linalg.norm(arms, axis=2)
            beside = lengths.min(axis=0, initial=np.inf) > tolerance / 2
            cosines = (arms[0] * arms[1]).sum(axis=1)[beside] / lengths.prod(axis=0)[beside]
            if cosines.min(initial=1.0) < _FLATTEST:
                place = arc.path.project(shapely.Point(nodes[near][beside][cosines.argmin()]))
                if arc.stations[k] + tolerance / 2 < place < arc.stations[k + 1] - tolerance / 2:
                    extra.append(place)
        arc.stations, added = np.union1d(arc.stations, extra), added or bool(extra)
    return added
