"""The lines of the plan: every edge that cells must follow, and the sizes that they ask for.

The factors on those sizes were set by refining each in turn, until K matched the extruded mesh's
to about 0.3 % at the standard density.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from meshing.geometry import Density, Floats, as_places, as_points, transfer_length
from meshing.panel.parts import BondedPart, Bore, Curve, Panel
from meshing.panel.tips import PlacedTip, clearance, placed_tips, unsheared

_GAP = 0.4
"""An edge is kept this many tip cells away from a tip, so that cells fit between the two."""
_TIGHTEST = 0.02
"""Of a flank's length: a tighter bend asks for no smaller cells."""


@dataclass(frozen=True, eq=False)
class Line:
    """A curve as it is drawn in the plan."""

    path: shapely.Geometry
    corners: Floats
    sheared: bool = False
    """Whether it lies on a face that is not the one that the plan is laid out for"""


@dataclass(frozen=True)
class Source:
    """Cells have this size on a geometry, and grow with their distance from it."""

    geometry: shapely.Geometry
    size: float


class Layout:
    """A panel's plan, before it is meshed."""

    def __init__(self, panel: Panel, density: Density) -> None:
        self.panel, self.density = panel, density
        self.tips = placed_tips(panel, density)
        self.inlays = [*dict.fromkeys(tip.inlay for tip in self.tips if tip.inlay)]
        self.tolerance = 0.1 * _GAP * min(tip.size for tip in self.tips)
        """Lines that are closer together than this become one."""
        self.growth = density.growth
        self.sectors = round(math.pi / (0.56 * math.log(density.ratio)))
        """The cells around a tip, on each side of its crack"""

        self.bores = [self._drawn(self._circle(bore)) for bore in panel.bores]
        self.outlines = {
            layer.outline: self._drawn(layer.outline, part, clear_of_tips=True)
            for part in panel.parts
            for layer in part.layers
        }
        self.rosettes = [self._rosette_radius(tip) for tip in self.tips]
        """The radius of the fan of triangles around each tip"""
        self.flanks = [*map(_flank_to_fan, self.tips, self.rosettes)]
        """Each ends in the chord from its fan's rim to its tip."""
        self.ridges = [self._guide(curve, part) for part in panel.parts for curve in part.ridges]
        self.seams = [self._guide(curve) for curve in panel.seams]
        self.loose_edges = [
            self._guide(curve, part) for part in panel.parts for curve in part.loose_edges
        ]
        self.loaded_edges = self.loose_edges + [
            self.outlines[part.layers[0].outline] for part in panel.parts if part.takes_load_at_edge
        ]
        """Where load passes between the plate and a part"""
        self.sources = self._sources()

    @property
    def lines(self) -> list[Line]:
        """In order of rank: of two that all but coincide, the first is kept."""
        rim = self._drawn(Curve.rectangle(*self.panel.bounds))
        flanks = [Line(flank, np.array(flank.coords)[[0, -1]]) for flank in self.flanks]
        guides = [*self.loose_edges, *self.ridges, *self.seams]
        rims = [Line(inlay.rim, inlay.corners) for inlay in self.inlays]
        # A bond hangs on each half of an inlay by itself, so no cell may lie across the two.
        for tip in self.tips:
            if tip.inlay:
                ahead = np.array([tip.point, tip.tip.at(tip.inlay.length_beyond(tip.tip))])
                flanks.append(Line(shapely.LineString(ahead), ahead))
        return [rim, *self.bores, *rims, *flanks, *self.outlines.values(), *guides]

    @property
    def rows(self) -> int:
        """Of cells through the plate, where it has them all."""
        # Whole adhesive pinches the crack shut along the bonded face, in a thin boundary layer.
        pinched = any(not part.layers[0].cracked for part in self.panel.parts)
        # The nearer an inlay's rim is to its crack, the more the field varies through the plate.
        nearness = max([1.0, *(0.7 * self.panel.thickness / inlay.start for inlay in self.inlays)])
        return round(self.density.rows * math.sqrt(min(nearness, 9.0))) + 2 * pinched

    @property
    def largest(self) -> float:
        """Of any cell. On a cylinder, bending dies out over sqrt(R t)."""
        panel = self.panel
        side = 2 * math.sqrt(panel.half_width * panel.half_length)
        return self.growth * min(0.2 * side, math.sqrt(panel.radius * panel.thickness))

    @property
    def least_cells(self) -> int:
        """Known before any is made. Two of the largest triangles may become one cell."""
        left, right, low, high = self.panel.bounds
        return int((right - left) * (high - low) / self.largest**2)

    @property
    def transfer_length(self) -> float:
        return transfer_length(self.panel.thickness)

    def size(self, points: Floats) -> Floats:
        """Of the triangles at each point."""
        sizes = [s.size + self.growth * clearance(points, s.geometry) for s in self.sources]
        for tip, radius in zip(self.tips, self.rosettes, strict=True):
            sizes.append(np.maximum(self.growth * tip.distance(points), 1.1 * radius))
        return np.asarray(np.min(sizes, axis=0).clip(max=self.largest))

    def fan(self, k: int) -> Floats:
        """The rim of a tip's rosette, from straight ahead round through +y to straight ahead."""
        tip, turn = self.tips[k], np.linspace(0, 2 * np.pi, 2 * self.sectors + 1)
        ahead = np.sign(as_places(tip.point - self.flanks[k].coords[-2]))
        unit = np.exp(1j * tip.tip.direction * turn).round(15)
        rim = tip.point + self.rosettes[k] * as_points(ahead * unit)
        return np.asarray(rim[: self.sectors + 1] if 1 in self.panel.mirrors else rim)

    def edges_on(self, face: int) -> shapely.Geometry:
        parts = [part for part in self.panel.parts if part.face == face]
        paths = [self.outlines[layer.outline].path for part in parts for layer in part.layers]
        return shapely.GeometryCollection(paths)

    def _sources(self) -> list[Source]:
        along = self.growth * self.transfer_length
        sources = [Source(line.path, 5 * along) for line in self.loaded_edges]
        sources += [Source(line.path, self.growth * line.path.length / 25) for line in self.seams]
        for x, y, wanted in self.panel.spots:
            sources.append(Source(shapely.Point(x, y), wanted * (self.density.ratio - 1) / 2))
        for bore, line in zip(self.panel.bores, self.bores, strict=True):
            sources.append(Source(line.path, 0.55 * self.growth * bore.radius))
        sources += [Source(inlay.rim, self.growth * inlay.height) for inlay in self.inlays]
        if size := self.density.corner:
            sources += [
                Source(shapely.MultiPoint(edge.corners), size) for edge in self.loaded_edges
            ]
            sources += [Source(line.path, 2 * size) for line in self.bores]
        if self.panel.parts:
            sources += [Source(tip.flank, 3 * along) for tip in self.tips]
        for tip, radius in zip(self.tips, self.rosettes, strict=True):
            sources += _bends(tip, radius)
        return [source for source in sources if not source.geometry.is_empty]

    def _circle(self, bore: Bore) -> Curve:
        """With a point where its own crack starts."""
        origins = (
            complex(t.x - bore.x, t.y - bore.y) for t in self.panel.tips if t.starts_on(bore)
        )
        start = float(np.angle(next(origins, 1.0))) % np.pi
        return Curve.ellipse(bore.x, bore.y, bore.radius, bore.radius, start)

    def _rosette_radius(self, tip: PlacedTip) -> float:
        here = shapely.Point(tip.point)
        gaps = [0.7 * here.distance(line.path) for line in self.outlines.values()]
        gaps += [0.7 * here.distance(shapely.Point(x, y)) for x, y, _ in self.panel.spots]
        unturned = np.inf if self.density.wide_fans else max(tip.unturned, 2 * tip.size)
        return min([max(tip.domain, 0.7 * tip.room), self.largest, unturned, *gaps])

    def _drawn(
        self, curve: Curve, part: BondedPart | None = None, *, clear_of_tips: bool = False
    ) -> Line:
        points, corners = curve.points, curve.corners
        if curve.closed:
            points, corners = np.vstack([points, points[:1]]), np.append(corners, corners[0])
        if part is None:
            return Line(shapely.LineString(points), points[corners])
        points, corners = self._dense_near_tips(points, corners, part.face)
        drawn = unsheared(points, self.tips, part.face)
        moved = bool(abs(drawn - points).max() > self.tolerance)
        drawn = drawn if moved else points
        # It has a kink where the shear starts, across which a slender cell would fold.
        inside = np.linalg.norm(drawn - points, axis=1) > 1e-3 * self.tolerance
        corners = corners | ~inside & (np.convolve(inside, np.ones(3))[1:-1] > 0)
        for tip in self.tips if clear_of_tips else ():
            drawn = _pushed_away(drawn, tip.point, _GAP * tip.size)
        return Line(shapely.LineString(drawn), drawn[corners], moved)

    def _guide(self, curve: Curve, part: BondedPart | None = None) -> Line:
        """A line that cells should follow, but that gives way to a tip's rosette."""
        line = self._drawn(curve, part)
        path = line.path
        for tip, radius in zip(self.tips, self.rosettes, strict=True):
            path = path.difference(shapely.Point(tip.point).buffer(1.5 * radius))
        return Line(path, line.corners, line.sheared)

    def _dense_near_tips(
        self, points: Floats, corners: np.ndarray, face: int
    ) -> tuple[Floats, np.ndarray]:
        """Halve the pieces near a tip, until they can follow the shear and bend round the tip."""
        while True:
            middles = (points[1:] + points[:-1]) / 2
            lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
            long = np.zeros(len(lengths), bool)
            for tip in self.tips:
                on_face = tip.tip.at(tip.length + tip.lag_on(face))
                distance = np.linalg.norm(middles - on_face, axis=1)
                near = distance < 2 * tip.reach + lengths
                long |= near & (lengths > 0.1 * (distance + tip.size))
            if not long.any():
                return points, corners
            after = np.flatnonzero(long) + 1
            points = np.insert(points, after, middles[long], axis=0)
            corners = np.insert(corners, after, False)


def _bends(tip: PlacedTip, rosette: float) -> list[Source]:
    """Cells on a flank are no larger than its radius of curvature, to within a factor of two."""
    lengths = tip.tip.path.samples(tip.length)
    headings = tip.tip.path.heading(lengths)
    radii = np.diff(lengths) / (abs(np.angle(headings[1:] / headings[:-1])) + 1e-12)
    sizes = tip.length * 2 ** np.round(np.log2(np.maximum(radii / tip.length, _TIGHTEST)))
    sizes[tip.distance(tip.tip.at(lengths[1:])) < 1.5 * rosette] = np.inf  # the fan has its rings
    return [
        Source(shapely.multipoints(tip.tip.at(lengths[1:][sizes == size])), size)
        for size in np.unique(sizes[sizes < tip.length])
    ]


def _flank_to_fan(tip: PlacedTip, radius: float) -> shapely.LineString:
    points = np.array(tip.flank.coords)
    if tip.tip.path.is_straight:
        return tip.flank
    last = np.flatnonzero(tip.distance(points) > radius * 1.001)[-1]
    outside, inside = as_places(points[last : last + 2] - tip.point)
    # On the line through them: the foot of the perpendicular from the tip, and on to the rim.
    along = np.sign(outside - inside)
    foot = (inside / along).imag
    rim = tip.point + as_points(along * (np.sqrt(radius**2 - foot**2) + 1j * foot))
    return shapely.LineString([*points[: last + 1], rim, tip.point])


def _pushed_away(points: Floats, tip: Floats, gap: float) -> Floats:
    """Bend a line gently, if it passes within a gap of the tip."""
    path, here = shapely.LineString(points), shapely.Point(tip)
    if (distance := path.distance(here)) >= gap:
        return points
    along = path.project(here)
    nearest, before, after = (
        np.array(path.interpolate(min(max(along + step, 0.0), path.length)).coords[0])
        for step in (0.0, -gap / 100, gap / 100)
    )
    away = nearest - tip if distance > 1e-3 * gap else (after - before)[::-1] * (1, -1)
    away /= np.linalg.norm(away)
    bump = np.exp(-((np.linalg.norm(points - tip, axis=1) / (12 * gap)) ** 2))
    return np.asarray(points + np.outer(bump, (gap - (nearest - tip) @ away) * away))
