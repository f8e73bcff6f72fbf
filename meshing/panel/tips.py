"""Where each tip lies in the plan, the room around it, and how the plan follows its front.

The plan is laid out for the tip on one face. At another height the front lies `lag` further on, so
each point of the plan takes the share w of the tip's move. With it at (xi, eta) from the tip:

    w = 1 - sqrt((xi / R_along)^2 + (eta / R_across)^2),   and 0 outside that oval

R_along differs ahead and behind. The oval holds nothing that must stay in place, and w falls
linearly to an edge ahead, so no cell inverts before the front gets there. On a curved path,
`flanks` corrects that move.

Valid:  for a front that is a function of z. A hole beside the tip, nearer than the lag, can invert
        cells, which the solver refuses.
Source: this project's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from meshing.geometry import Density, Floats, MeshError, Places, as_places, as_points
from meshing.panel.inlay import Inlay, inlays_for
from meshing.panel.parts import BOTTOM, TOP, Panel, Tip

_HEIGHTS = np.linspace(0.0, 1.0, 21)
_LAGS_TO_FADE = 4.0
"""The plan is sheared over this many times the lag."""
_SHORTER = np.array([0.97, 0.9, 0.8, 0.7])
_MOST_TURN = 0.25
"""In radians: the room around a tip ends where its path has turned by this much."""


@dataclass(frozen=True, kw_only=True, eq=False)
class PlacedTip:
    """A tip at the length for which the plan is laid out."""

    tip: Tip
    length: float
    size: float
    """Of the cells at the front"""
    domain: float
    """The radius of the J-integral's domain"""
    room: float
    """The radius that is free of edges, holes and other cracks at every height"""
    oval: tuple[float, float, float]
    """The sheared zone's radii ahead, behind and across"""
    axis: complex
    """The unit vector along that zone"""
    obstacles: shapely.Geometry
    inlay: Inlay | None
    """That of a part-through crack. Only bonded parts then have the plan's cells at the tip."""

    @property
    def has_front(self) -> bool:
        """False if it is the far end of another tip's."""
        return self.inlay is None or self.inlay.tip is self.tip

    @cached_property
    def point(self) -> Floats:
        return self.tip.at(self.length)

    @cached_property
    def flank(self) -> shapely.LineString:
        return self.tip.line(0.0, self.length)

    @property
    def unturned(self) -> float:
        """How far behind the front its path is nearly straight, at every height."""
        return min(_unturned(self.tip, length) for length in self.tip.length(_HEIGHTS[::4]))

    def stations_of(self, points: Floats) -> Floats:
        """The lengths at which points lie on its flank."""
        corners = np.array(self.flank.coords)
        along = np.append(0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum())
        found = shapely.line_locate_point(self.flank, shapely.points(points))
        return np.interp(found, along, self.tip.path.samples(self.length))

    def lag(self, s: Floats) -> Floats:
        """How far the front lies beyond the plan's tip, at heights z / t."""
        return self.tip.length(s) - self.length

    def moves(self, s: Floats) -> Places:
        """From the plan's tip to the front, at heights z / t."""
        return self.tip.path.at(self.tip.length(s)) - self.tip.path.at(self.length)

    def move_on(self, face: int) -> Floats:
        return as_points(self.moves(np.array([float(face == TOP)]))[0])

    def lag_on(self, face: int) -> float:
        return float(self.lag(np.array([float(face == TOP)]))[0])

    def distance(self, points: Floats) -> Floats:
        return np.asarray(np.linalg.norm(points - self.point, axis=-1))

    def shear(self, points: Floats) -> Floats:
        """w, the share of the lag by which each point moves."""
        (ahead, behind, across), (xi, eta) = self.oval, _from_tip(self.point, self.axis, points).T
        return np.maximum(1 - np.hypot(xi / np.where(xi > 0, ahead, behind), eta / across), 0.0)

    @property
    def reach(self) -> float:
        return max(self.oval)


def _from_tip(tip: Floats, axis: complex, points: Floats) -> Floats:
    return as_points(as_places(points - tip) / axis)


def clearance(points: Floats, geometry: shapely.Geometry) -> Floats:
    return np.asarray(shapely.distance(shapely.points(points), geometry))


def placed_tips(panel: Panel, density: Density) -> list[PlacedTip]:
    left, right, low, high = panel.bounds
    walls = [shapely.LineString([(x, low), (x, high)]) for x in (left, right)]
    ends = (high,) if 1 in panel.mirrors else (low, high)
    walls += [shapely.LineString([(left, y), (right, y)]) for y in ends]
    walls += [shapely.Point(b.x, b.y).buffer(b.radius * (1 + 1e-4), 64) for b in panel.bores]
    inlays = inlays_for(panel, density)
    placed = []
    for tip in panel.tips:
        boxes = [box.rim if box is inlays.get(tip) else box.outline for box in inlays.values()]
        placed.append(_placed(tip, panel, density, walls + boxes, inlays.get(tip)))
    return placed


def _placed(
    tip: Tip, panel: Panel, density: Density, walls: list[shapely.Geometry], inlay: Inlay | None
) -> PlacedTip:
    a, span = tip.length(_HEIGHTS), _span(tip)
    others = [each for each in panel.tips if each is not tip]
    beside = [each.line(0.0, each.length(_HEIGHTS).max()) for each in others]
    room = min(
        0.8 * a.min(),
        max(_unturned(tip, a.max()), 0.5 * np.ptp(a)),
        *(0.8 * span.distance(wall) for wall in walls),
        *(0.4 * span.distance(_span(each)) for each in others),
        *(0.8 * span.distance(crack) for crack in beside),
        *(b.radius for b in panel.bores if tip.starts_on(b)),
    )
    if not room > 1e-4 * min(panel.thickness, a.max()):
        raise MeshError(f"the front at x = {tip.at(a.max())[0]:.4g} mm touches an edge")
    domain, length = min(panel.thickness, room), _laid_out_for(panel, tip, density)
    if inlay is not None:
        domain = min(domain, inlay.section.domain_radius)

    # An outline on the other face stays in place too, unless the front has to cross it.
    lag = float(abs(a - length).max())
    outlines = {
        layer.outline: shapely.LinearRing(layer.outline.points)
        for part in panel.parts
        for layer in part.layers
        if a[-1 if part.face == TOP else 0] != length
    }
    kept = [ring for ring in outlines.values() if span.distance(ring) > 1.5 * lag]
    reach = _LAGS_TO_FADE * lag + (2 * room if len(kept) == len(outlines) else 1e-3 * room)
    other_tips = [shapely.Point(each.at(_laid_out_for(panel, each, density))) for each in others]
    askew = [crack for each, crack in zip(others, beside) if not _are_parallel(tip, each)]
    obstacles = shapely.GeometryCollection([*walls, *other_tips, *kept, *askew])
    ends = tip.path.at([a.min() - 1e-3 * room, a.max()])
    axis = complex(np.sign(ends[1] - ends[0]))
    return PlacedTip(
        tip=tip,
        length=length,
        size=density.tip * domain,
        domain=domain,
        room=room,
        oval=_oval(
            tip.length(_HEIGHTS) - length, reach, _seen_from(tip.at(length), axis, obstacles)
        ),
        axis=axis,
        obstacles=obstacles,
        inlay=inlay,
    )


def _unturned(tip: Tip, length: float) -> float:
    """How far behind a point of its path that is nearly straight."""
    if tip.path.is_straight:
        return np.inf
    samples = tip.path.samples(length)
    turns = abs(np.angle(tip.path.heading(samples) / tip.path.heading(length)))
    back = np.interp(_MOST_TURN, np.maximum.accumulate(turns[::-1]), length - samples[::-1])
    return max(float(back), 1e-3 * length)


def _are_parallel(one: Tip, other: Tip) -> bool:
    """Whether the nodes of one's flank stay on it as they follow the other."""
    skew = (one.path.heading(0.0) / other.path.heading(0.0)).imag
    return bool(one.path.is_straight and other.path.is_straight and abs(skew) < 1e-12)


def _seen_from(tip: Floats, axis: complex, geometry: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(geometry, lambda points: _from_tip(tip, axis, points))


def _oval(lags: Floats, reach: float, obstacles: shapely.Geometry) -> tuple[float, float, float]:
    """Round if it can be; but long enough for the front to move in, and then narrower.

    The obstacles are in (xi, eta).
    """
    here, radii, across = shapely.Point(0, 0), [], reach
    for side in (1, -1):
        box = shapely.box(0, -reach, side * reach, reach)
        near = shapely.union_all([each.intersection(box) for each in obstacles.geoms])
        met = near.intersection(shapely.box(0, -1e-9 * reach, side * reach, 1e-9 * reach))
        nearest, in_line = (reach if each.is_empty else here.distance(each) for each in (near, met))
        needed = 1.5 * (side * lags).max()
        longest = min(max(nearest, needed), in_line, reach)
        # segmentize crashes the process on an empty collection.
        parts = [part for part in shapely.get_parts(near) if not part.is_empty]
        points = shapely.get_coordinates([part.segmentize(longest / 20) for part in parts])
        # Before a wall that it meets at a slant, a slightly shorter oval can be much wider.
        least = np.clip(0.95 * longest, 0.8 * needed, needed)
        tried = [longest, *(each for each in longest * _SHORTER if each >= least)]
        widths = [min(_widest(points, radius), reach) for radius in tried]
        radius, width = min(zip(tried, widths), key=lambda oval: 1 / oval[0] + 1 / oval[1])
        radii.append(radius)
        across = min(across, width)
    return radii[0], radii[1], across


def _widest(points: Floats, radius: float) -> float:
    """The radius across of an oval with this one along, that holds none of the points."""
    xi, eta = points[abs(points[:, 0]) < radius * (1 - 1e-9)].T
    return float(0.95 * (abs(eta) / np.sqrt(1 - (xi / radius) ** 2)).min(initial=np.inf)) + 1e-300


def _span(tip: Tip) -> shapely.LineString:
    """From the front's trailing point to its leading one."""
    a = tip.length(_HEIGHTS)
    return tip.line(a.min() - 1e-9, a.max())


def _laid_out_for(panel: Panel, tip: Tip, density: Density) -> float:
    """The length on a face with bonded parts, whose outlines then need no correction.

    But a flank that curves, or starts askew, can fold its cells if it is stretched twofold.
    """
    faces, lengths = {part.face for part in panel.parts}, tip.length(_HEIGHTS)
    along_x = tip.path.is_straight and not tip.path.heading(0.0).imag
    if not along_x and (density.midway or lengths.max() > 2 * lengths.min()):
        return float(np.sqrt(lengths.min() * lengths.max()))
    if TOP in faces or BOTTOM in faces:
        return float(lengths[-1 if TOP in faces else 0])
    return float(lengths.min() + lengths.max()) / 2


def unsheared(points: Floats, tips: Sequence[PlacedTip], face: int) -> Floats:
    """The points of the plan that come to lie at these points of a face.

    A point has taken some share of each tip's move. Bisection finds one share after another, and
    does so again where the tips' zones overlap.
    """
    tips = [tip for tip in tips if tip.lag_on(face)]
    near = [tip.distance(points) < tip.reach for tip in tips]
    moves, shares = (
        np.array([tip.move_on(face) for tip in tips]),
        np.zeros((len(points), len(tips))),
    )
    for _ in range(8 if (np.sum(near, axis=0) > 1).any() else 1):
        for k, (tip, own) in enumerate(zip(tips, near, strict=True)):
            shares[own, k] = 0.0
            for halving in range(36 if own.any() else 0):
                miss = tip.shear(points[own] - shares[own] @ moves) - shares[own, k]
                shares[own, k] += np.sign(miss) / 2 ** (halving + 1)
    return np.asarray(points - shares @ moves.reshape(-1, 2))
