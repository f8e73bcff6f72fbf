"""The window on a surface over which a mean is highest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray

from fracture.analysis.windows import Means, Surface, Windows
from fracture.core.arrays import Floats

Flags = NDArray[np.bool_]
Measure = Callable[[Floats], Floats]
"""A value for each window, from its mean tensors (tensors, 6, windows)"""
Zone = Callable[[Floats], Flags]
"""Whether each centre (x, y) is of interest"""

_STENCIL = np.array([*product(range(-2, 3), repeat=2)], float)
_STEPS = 3.0 ** -np.arange(1, 6)
"""Of the search round a starting window, in windows. Each spans the gaps of the one before."""
_RIVALS, _CLOSE = 3, 0.85
"""So many windows are searched round, if they have this share of the highest value."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Peak:
    """The highest mean over a window, and that window's centre in mm.

    Of mirror images, it is the one at greater x and y.
    """

    value: float
    x: float
    y: float
    means: Floats = field(repr=False)
    """(tensors, 6), over that window"""


class Placement:
    """Where windows lie: within a region, and turned to lie along an edge that they are near.

    `guides` are further lines to lie along, which windows may cross.
    """

    def __init__(
        self, region: shapely.Geometry, length: float, guides: Sequence[shapely.Geometry] = ()
    ) -> None:
        self.length = length
        self._room = region.buffer(-length / 2 * (1 - 1e-5), join_style="mitre")
        shapely.prepare(self._room)
        lines = shapely.get_parts([region.boundary, *guides])
        rings = [shapely.get_coordinates(line) for line in lines]
        sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        self._angles = np.angle((sides[:, 1] - sides[:, 0]) @ [1, 1j])
        self._sides = shapely.STRtree(shapely.linestrings(sides))
        self._beside = [guide.buffer(length / 2) for guide in guides]

    def near(self, points: Floats) -> Windows:
        """The window nearest to each point."""
        centres, outside = points.copy(), ~shapely.intersects_xy(self._room, points)
        moves = shapely.shortest_line(self._room, shapely.points(points[outside]))
        centres[outside] = shapely.get_coordinates(moves)[::2]
        angles = np.zeros(len(points))
        which, side = self._sides.query_nearest(
            shapely.points(centres), max_distance=2 * self.length, all_matches=False
        )
        angles[which] = self._angles[side]
        return Windows(centres, angles)

    def spread_over(self, surface: Surface) -> Windows:
        """Windows to start from: closer together among small cells, and all along the edges."""
        if self._room.is_empty:
            return Windows(np.zeros((0, 2)), np.zeros(0))
        corners = surface.corners
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        edges = shapely.segmentize([self._room, *self._beside], self.length / 4)
        on_edges = shapely.get_coordinates(edges)
        on_edges = on_edges[((low <= on_edges) & (on_edges <= high)).all(axis=1)]
        inner = (corners + corners.mean(axis=1, keepdims=True)) / 2
        points = np.vstack([on_edges, corners.reshape(-1, 2), inner.reshape(-1, 2)])
        squares = np.floor(points / (self.length / 3)) @ [1, 1j]
        first = np.unique(squares, return_index=True)[1]
        return self.near(points[np.union1d(first, np.arange(len(on_edges)))])


class Search:
    """Over one zone of a surface."""

    def __init__(self, surface: Surface, placement: Placement, zone: Zone | None = None) -> None:
        self.surface, self._placement, self._zone = surface, placement, zone

    @cached_property
    def _start(self) -> tuple[Floats, Means]:
        return self._within_zone(self._placement.spread_over(self.surface))

    def windows_with(self, points: Floats) -> Windows:
        """Windows at these points, and all over the surface."""
        both = self._placement.near(points), self._placement.spread_over(self.surface)
        return Windows(*map(np.concatenate, zip(*both, strict=True)))

    def starts(self, sampled: Floats, measure: Measure) -> list[tuple[float, Floats]]:
        """The highest few of the starting windows that do not overlap, with their centres."""
        centres, means = self._start
        values, found = np.nan_to_num(measure(means.of(sampled)), nan=-np.inf), []
        for _ in range(_RIVALS):
            if np.isfinite(values).any():
                best = values.argmax()
                found.append((float(values[best]), centres[best]))
                values[abs(centres - centres[best]).max(axis=1) < self.surface.length] = -np.inf
        return found

    def climb(self, sampled: Floats, measure: Measure, starts: Floats) -> Peak:
        """The highest window near some centres. After the first step, only the best goes on."""
        for step in _STEPS * self.surface.length:
            tried = (starts[:, None] + step * _STENCIL).reshape(-1, 2)
            centres, means = self._within_zone(self._placement.near(tried))
            tensors = means.of(sampled)
            values = measure(tensors)
            best = np.nanargmax(values)
            starts = centres[[best]]
        x, y = (abs(at) if k in self.surface.mirrors else at for k, at in enumerate(starts[0]))
        return Peak(value=float(values[best]), x=float(x), y=float(y), means=tensors[..., best])

    def _within_zone(self, windows: Windows) -> tuple[Floats, Means]:
        if self._zone is not None:
            inside = self._zone(windows.centres)
            windows = Windows(windows.centres[inside], windows.angles[inside])
        return windows.centres, self.surface.means(windows)


def highest(searches: Sequence[Search], tensors: Floats, measure: Measure) -> Peak | None:
    """Of tensors (..., 6, quadrature points), on any surface. None if no window fits."""
    sampled = [search.surface.sampled(tensors) for search in searches]
    starts = [search.starts(own, measure) for search, own in zip(searches, sampled, strict=True)]
    best = max((value for own in starts for value, _ in own), default=0.0)
    peaks = []
    for search, own, found in zip(searches, sampled, starts, strict=True):
        if close := [at for value, at in found if value >= best - (1 - _CLOSE) * abs(best)]:
            peaks.append(search.climb(own, measure, np.array(close)))
    return max(peaks, key=lambda peak: peak.value, default=None)
