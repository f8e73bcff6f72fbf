"""The block, just behind one tip's path, that the lower panel shows. A cylinder is unrolled."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pyvista as pv
import shapely
from numpy.typing import ArrayLike

from fracture.case.panel import to_edge
from fracture.core.arrays import Floats, Places
from fracture.crack.plan_path import PlanPath, as_pairs
from fracture.crack.rounding import RoundedPath
from fracture.crack.site import Site
from fracture.presentation.layers import Area, layers
from fracture.runs.history import layout_of
from fracture.runs.measures import is_through
from fracture.runs.results import Step
from fracture.runs.tips import section_points
from fracture.views.request import Request

_BEFORE_KINK = 0.35
"""So much of the starting crack shows, as a share of the growth, to make a turn plain."""


@dataclass(frozen=True)
class CloseUp:
    """A box, less what lies before the path. Its own axes are along the path's chord, into the
    block, and z; for a path along x, they are x, y and z."""

    site: Site
    line: PlanPath | RoundedPath
    """Where it is cut: on the site's path, or on that of a mesh"""
    span: tuple[float, float]
    """The first and the last length along the path"""
    along: complex
    """Its first axis"""
    low: Floats
    """With `high`, opposite corners in its own axes"""
    high: Floats
    front: Floats | None = None
    """The points (length, z) up to which a mesh has curved faces on the cut"""

    @classmethod
    def of(cls, request: Request) -> "CloseUp":
        """Around every front that the tip has had."""
        case, history = request.run.case, request.run.history
        site, t = layout_of(request.run).sites[request.tip], case.plate.thickness
        path, last = site.path, history[-1].tips[site.index]
        points = np.vstack([section_points(step.tips[site.index]) for step in history])
        limit = -to_edge(path.origin, -path.start, site.corner)
        if site.is_half:  # The other tip too, after breakthrough, for as long as it is in line.
            (other,) = (tip for tip in history[-1].tips if tip is not last)
            points = np.vstack([points, section_points(other) * [-1, 1]])
            knots = zip(other._path.stations, other._path.turns[1:])
            limit = max([limit, *(-station for station, turn in knots if turn)])
        (start, bottom), (end, top) = points.min(axis=0), points.max(axis=0)
        margin = max(0.05 * (end - start), 0.6 * (top - bottom))
        if is_through(last.depth, t) or top - bottom > 0.3 * t:
            bottom, top = 0.0, t
        else:
            bottom, top = max(bottom - margin, 0.0), min(top + margin, t)
        behind = 0.0 if path.is_straight else min(_BEFORE_KINK * (end - start), start)
        span = max(start - max(margin, behind), limit), min(end + margin, site.room)
        trace = path.at(_stations(path, span))

        # What is bonded there shows too, up to as much again as the plate.
        line = shapely.LineString(as_pairs(trace))
        faces = [each.base + each.height for each in layers(case) if each.area.intersects(line)]
        below, above = np.clip([-min(faces), max(faces) - t], 0.0, top - bottom)
        bottom, top = bottom - below * (bottom == 0), top + above * (top == t)
        chord = site.direction * (trace[-1] - trace[0])
        along = complex(chord / abs(chord))
        turned = as_pairs(trace / along)
        low, high = turned.min(axis=0), turned.max(axis=0) + (0, 0.6 * (top - bottom))
        return cls(site, path, span, along, np.append(low, bottom), np.append(high, top))

    def as_meshed(self, step: Step) -> Self:
        """Cut where the mesh of a step has its crack, which rounds each kink."""
        tip = step.tips[self.site.index]
        if tip._path.is_straight:
            return self
        front = section_points(tip)
        line = RoundedPath(self.site.path, front[:, 0].min(), front[:, 0].max())
        return replace(self, line=line, front=front)

    def stray(self, lengths: Floats, z: Floats) -> Floats:
        """The share of its depth by which a cell with its middle here may pass the cut, uncut.

        Behind the front, and over it, cells end on the crack; but a curved face only nears it.
        """
        if self.front is None:
            return np.full(len(z), 1e-6)
        return np.where(lengths < np.interp(z, self.front[:, 1], self.front[:, 0]), 0.5, 0.05)

    @property
    def axes(self) -> Floats:
        """Its own, as rows."""
        (c, s) = self.along.real, self.along.imag
        return np.array([[c, s, 0.0], [-s, c, 0.0], [0.0, 0.0, 1.0]])

    @cached_property
    def stations(self) -> Floats:
        """Lengths across its span, between which the cut is all but straight."""
        return _stations(self.line, self.span)

    @property
    def area(self) -> Area:
        """What it covers of the plan."""
        trace = self.line.at(self.stations)
        back = ((trace[[-1, 0]] / self.along).real + 1j * self.high[1]) * self.along
        outline = shapely.Polygon(as_pairs(np.append(trace, back)))
        return shapely.make_valid(outline, method="structure")  # The path may double back.

    def before(self, lengths: ArrayLike, distance: float) -> Places:
        """Points so many mm in front of the cut."""
        return self.line.at(lengths) - 1j * self.along * distance

    def places_of(self, points: Floats) -> tuple[Floats, Floats]:
        """Each one's length along the cut, and its depth behind it: negative before it."""
        places = points[:, 0] + 1j * points[:, 1]
        lengths = self.site.path.station_of(places)
        for _ in range(3):  # Newton's method, from the nearest point of the unrounded path
            offsets = (places - self.line.at(lengths)) / self.line.heading(lengths)
            lengths = lengths + offsets.real
        return lengths, self.site.direction * offsets.imag

    def lifted(self, mesh: pv.DataSet, distance: float) -> pv.DataSet:
        """Moved from the site's path to so many mm in front of the cut."""
        moved, path = mesh.copy(), self.site.path
        lengths = path.station_of(mesh.points[:, 0] + 1j * mesh.points[:, 1])
        moved.points[:, :2] += as_pairs(self.before(lengths, distance) - path.at(lengths))
        return moved

    def cut(self, mesh: pv.DataSet, *, before: float = 0.0) -> pv.DataSet:
        """What lies in the box, or up to so many mm `before` it."""
        slack = 1e-4 * (self.high - self.low)
        low, high = self.low - slack - (0, before, 0), self.high + slack
        if not self.line.is_straight:  # A rounded path may leave the box a little.
            low[1] -= self.high[1] - self.low[1]
        for unit in self.axes:
            for inwards, corner in ((unit, low @ self.axes), (-unit, high @ self.axes)):
                outside = mesh.points @ inwards < corner @ inwards
                if outside.all():
                    return pv.PolyData()
                if outside.any():
                    mesh = mesh.clip(normal=inwards, origin=corner, invert=False)
        return mesh


def _stations(line: PlanPath | RoundedPath, span: tuple[float, float]) -> Floats:
    start, end = span
    samples = line.samples(end)
    return np.append(start, samples[samples > start])
