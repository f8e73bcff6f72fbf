"""The box of metal around a part-through crack: its section's rings, drawn out to either side.

A point of the box is (xi, eta, z). xi runs from the crack's origin along the crack, and eta from -1
to 1 across it. In the plan, each line of constant eta is straight. It starts on the plate's edge, a
plane of symmetry or the bore of the crack's own hole, and ends on a line along y:

    point = (1 - xi / length) start(eta) + xi / length (length, eta height)

The box of a front with two ends on its face goes on behind the origin, to a negative xi.

The box reaches about a thickness beyond the crack, from where the plan's rows can carry the field.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from meshing.extruded.body import Body, Front
from meshing.extruded.part_through import margin_of_rings, part_through_section
from meshing.extruded.section import Section
from meshing.geometry import Density, Floats, MeshError
from meshing.grading import Grading, with_midpoints
from meshing.panel.parts import Panel, Tip

_WIDEST = 60.0
"""Degrees of its bore that a box may take to either side, which leaves room for a second box."""
_TO_A_HOLE = 0.6
"""The share of the gap to another hole that a box may take, along x and along y."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Inlay:
    tip: Tip
    section: Section
    """In (radius + xi, z)"""
    radius: float
    """Of the crack's own hole, or 0"""
    length: float
    back: float
    """How far it reaches behind the origin"""
    height: float
    start: float
    """The arc from the crack to the box's side, at xi = 0"""
    ties: tuple[bool, bool, bool, bool]
    """Whether each side, from each of `corners` to the next, meets the plan's metal"""
    density: Density

    def placed(self, xi: Floats, eta: Floats) -> Floats:
        """As points (x, y) of the plan."""
        share, (x, y) = xi / self.length, self._start(eta)
        along, across = xi + (1 - share) * x, (1 - share) * y + share * eta * self.height
        return np.column_stack([self.tip.x + self.tip.direction * along, self.tip.y + across])

    def own(self, points: Floats) -> Floats:
        """Undo `placed`, by bisection for eta. A point just outside the box goes to its rim."""
        along, across = self.tip.direction * (points[:, 0] - self.tip.x), points[:, 1] - self.tip.y
        eta = np.zeros(len(points))
        for halving in range(45):
            x, y = self._start(eta)
            share = (along - x) / (self.length - x)
            eta += np.sign(across - (1 - share) * y - share * eta * self.height) / 2 ** (
                halving + 1
            )
        return np.column_stack([(self.length * share).clip(-self.back, self.length), eta])

    def _start(self, eta: Floats) -> tuple[Floats, Floats]:
        arc, r = eta * self.start, self.radius
        return (r * (np.cos(arc / r) - 1), r * np.sin(arc / r)) if r else (0 * arc, arc)

    def height_at(self, xi: float) -> float:
        return float(np.interp(xi, [0, self.length], [self.start, self.height]))

    @cached_property
    def layers(self) -> Floats:
        """eta from 0 to 1, at corner and mid-side nodes in turn."""
        height, ratio = self.height_at(self.tip.face_length), self.density.ratio
        round_bore = 0.2 * (ratio - 1) * self.radius * height / self.start
        grading = Grading([(0.0, self.section.tip_size)], ratio, round_bore or math.inf)
        count = max(3, *grading.counts([0.0, height]))
        return with_midpoints(grading.stations([0.0, height], [count]) / height)

    @cached_property
    def corners(self) -> Floats:
        """From the start of the side towards +y, round to that of the side towards -y."""
        xi = np.array([-self.back, self.length, self.length, -self.back])
        return self.placed(xi, np.array([1.0, 1.0, -1.0, -1.0]))

    @property
    def sides(self) -> Floats:
        """(4, 2, 2): the two ends of each."""
        return np.stack([self.corners, np.roll(self.corners, -1, axis=0)], axis=1)

    def length_beyond(self, tip: Tip) -> float:
        """From the origin to the end that a tip of its crack faces."""
        return self.length if tip is self.tip else self.back

    @property
    def rim(self) -> shapely.Geometry:
        """The sides that meet the plan's metal."""
        return shapely.line_merge(shapely.multilinestrings(self.sides[list(self.ties)]))

    @cached_property
    def outline(self) -> shapely.Polygon:
        start = self.placed(np.full(241, -self.back), np.linspace(-1, 1, 241))
        return shapely.Polygon(np.vstack([start, self.corners[1:3]]))


def inlays_for(panel: Panel, density: Density) -> dict[Tip, Inlay]:
    """That of each part-through tip. The two ends of one front have the same."""
    inlays: dict[Tip, Inlay] = {}
    for tip in panel.tips:
        if tip.flaw:
            shared = (inlay for inlay in inlays.values() if inlay.back)
            inlays[tip] = next(shared, None) or _inlay_for(tip, panel, density)
    return inlays


def _inlay_for(tip: Tip, panel: Panel, density: Density) -> Inlay:
    assert tip.flaw is not None
    flaw, t = tip.flaw, panel.thickness
    sides = (1, -1) if np.ptp(flaw(np.array([0.0, 1.0]))[:, 1]) == 0 else (1,)
    xi, z = flaw(np.linspace(0.0, 1.0, 20 * len(sides) + 1)).T
    depth = abs(z[20] - z[0])  # at the origin
    radius = next((bore.radius for bore in panel.bores if tip.starts_on(bore)), 0.0)
    crack = shapely.LineString(tip.at([xi.min(), xi.max()]))
    gaps = (
        crack.distance(shapely.Point(bore.x, bore.y)) - bore.radius
        for bore in panel.bores
        if not tip.starts_on(bore)
    )
    free = _TO_A_HOLE * min(gaps, default=math.inf)

    def end(side: int) -> tuple[float, bool]:
        """The box's length to one side, and whether it ends short of the plate's edge."""
        reach, to_edge = (side * xi).max(), panel.half_width - side * tip.direction * tip.x
        if not min(free, to_edge - reach) > 1e-4 * min(t, reach):
            raise MeshError(f"the front at x = {tip.at(side * reach)[0]:.4g} mm touches an edge")
        margin = min(margin_of_rings(depth, reach, t), free / 1.25)
        return (to_edge, False) if to_edge - reach < 1.25 * margin else (reach + margin, True)

    (length, tied_ahead), (back, tied_behind) = end(1), end(-1) if -1 in sides else (0.0, False)
    marks = [abs(y - tip.y) for _, y in panel.marks] + [panel.half_length - abs(tip.y)]
    height = start = min(max(t, 0.25 * abs(xi).max()), free, 0.8 * min(marks))
    if radius:  # to a point of the bore as it is drawn, unless the crack is tiny beside it
        degrees = min(math.degrees(height / radius), _WIDEST)
        start = radius * math.radians(math.floor(2 * degrees) / 2 or degrees)

    body = Body(
        x_min=0.0 - back,
        x_max=radius + length,
        half_length=height,
        thickness=t,
        mirrored=False,
        hole_radius=radius,
    )
    front = Front(lambda s: flaw(s) + (radius, 0.0), through=False)
    return Inlay(
        tip=tip,
        section=part_through_section(body, front, density),
        radius=radius,
        length=length,
        back=back,
        height=height,
        start=start,
        ties=(True, tied_ahead, True, tied_behind),
        density=density,
    )
