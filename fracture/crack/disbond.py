"""Where the bond is loose: a strip or an ellipse about each crack, bent to follow its path.

Or it is a strip across each end of the patch.

With u the length along the crack from its centre, and P(u) the point there, the outline is

    P(u) +- height(u) n(u)

n is normal to the crack's chord over a length of 3 height(u): about u, or up to a tip that is near.
The path's own normal would jump at a kink, and with it the loose area, however short the new piece.
A zone that reaches past a tip goes straight on along that last chord. On the inner side of a kink,
P is rounded over that length as in `rounding`, or the outline would have a cusp.

Valid:  the zone's shape is given, not found. Beside a kink of an angle theta, its outer side is
        narrower than asked by up to cos(theta / 2), and its inner side wider by about a fifth.
Source: this project's own.
"""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import lazy_loader
import numpy as np

from fracture.case import Case
from fracture.case.features import disbond_of
from fracture.case.outline import outline
from fracture.core.arrays import Floats, Places
from fracture.crack.layout import Layout
from fracture.crack.plan_path import PlanPath, as_pairs

shapely = lazy_loader.load("shapely")

_PIECES = 360
"""Of each side of an outline that is not straight"""
_CHORD = 3.0
"""In heights"""


class Arm(NamedTuple):
    """A crack on one side of its centre. Lengths are from there, in mm."""

    path: PlanPath
    hole_radius: float
    """The length at the path's origin"""
    tip: float

    def at(self, lengths: Floats) -> Places:
        return self.path.at(lengths - self.hole_radius)

    @property
    def kinks(self) -> list[tuple[float, complex]]:
        """The length at each, and the change of the heading, which points to its inner side."""
        return [
            (self.hole_radius + at, self.path.start * (np.exp(1j * after) - np.exp(1j * before)))
            for at, before, after in self.path.kinks
            if before != after
        ]

    def opposite(self) -> "Arm":
        """As long, and straight the other way: for a crack that has one tip."""
        origin, heading = self.path.origin, self.path.start
        return Arm(PlanPath(origin - self.hole_radius * heading, -heading), 0.0, self.tip)


class Zone(ABC):
    """A loose area, which reaches `half_height` from a line."""

    half_height: float

    @abstractmethod
    def outline(self, fineness: int = 1) -> tuple[Floats, np.ndarray]:
        """Points (x, y), anticlockwise, and whether each is a corner."""

    @property
    @abstractmethod
    def spine(self) -> Places:
        """Points along that line, from one end of the area to the other."""

    @cached_property
    def polygon(self) -> Any:
        """As an area of shapely."""
        area = shapely.Polygon(self.outline()[0])
        return area if area.is_valid else area.buffer(0)


@dataclass(frozen=True, kw_only=True)
class EndZone(Zone):
    """Across one end of the patch. As much of it lies beyond that end, where there is no bond."""

    end: complex
    """The middle of its line"""
    across: complex
    """From there to one side"""
    half_height: float

    def outline(self, fineness: int = 1) -> tuple[Floats, np.ndarray]:
        up = 1j * self.half_height * self.across / abs(self.across)
        corners = self.end + self.across * np.array([-1, 1, 1, -1]) + up * np.array([-1, -1, 1, 1])
        return as_pairs(corners), np.ones(4, bool)

    @property
    def spine(self) -> Places:
        return self.end + self.across * np.array([-1, 1])


@dataclass(frozen=True, kw_only=True)
class DisbondZone(Zone):
    """The loose area about one crack. u rises from the `left` arm's tip to the `right` arm's."""

    left: Arm
    right: Arm
    elliptic: bool
    half_height: float
    half_width: float | None = None
    """Without it, the zone ends at the tips."""

    def outline(self, fineness: int = 1) -> tuple[Floats, np.ndarray]:
        """It follows the crack continuously."""
        first, last = -(self.half_width or self.left.tip), self.half_width or self.right.tip
        middle, half = (first + last) / 2, (last - first) / 2
        start, end = max(first, -self.left.tip), min(last, self.right.tip)
        kinks = [*((-at, change) for at, change in self.left.kinks), *self.right.kinks]
        kinks = [(at, change) for at, change in kinks if start < at < end]

        straight = self.left.path.is_straight and self.right.path.is_straight
        pieces = 1 if straight and not self.elliptic else _PIECES * fineness
        at_kinks = [(at - middle) / half for at, _ in kinks]
        shares = np.union1d(np.cos(np.linspace(0, np.pi, pieces + 1)).round(15), at_kinks)
        corners = np.isin(shares, at_kinks if self.elliptic else [-1, *at_kinks, 1])

        def height_at(share: Floats) -> Floats:
            return self.half_height * np.sqrt((1 - self.elliptic * share**2).clip(0))

        u, height = middle + half * shares, height_at(shares)
        within = u.clip(start, end)
        heading = self._heading(within, _CHORD * height_at((within - middle) / half))
        spine = self._on_crack(within) + (u - within) * heading
        lower, upper = (spine + side * height * heading for side in (-1j, 1j))
        for (at, change), k in zip(kinks, np.searchsorted(shares, at_kinks), strict=True):
            size = min(_CHORD * height[k], 2 * (at - start), 2 * (end - at))
            inner = upper if (change / heading[k]).imag > 0 else lower
            inner += change * np.maximum(size / 2 - abs(u - at), 0.0) ** 2 / (2 * size)
        if self.elliptic:  # its two sides share their ends
            return as_pairs([*upper[:0:-1], *lower[:-1]]), np.append(corners[:0:-1], corners[:-1])
        return as_pairs([*lower, *upper[::-1]]), np.append(corners, corners[::-1])

    @property
    def spine(self) -> Places:
        left, right = self.half_width or self.left.tip, self.half_width or self.right.tip
        straight = self.left.path.is_straight and self.right.path.is_straight
        u = np.linspace(-left, right, 2 if straight else _PIECES // 4)
        within = u.clip(-self.left.tip, self.right.tip)
        heading = self._heading(within, np.full(len(u), _CHORD * self.half_height))
        return np.asarray(self._on_crack(within) + (u - within) * heading)

    def _heading(self, u: Floats, spans: Floats) -> Places:
        """The unit vectors along chords of the crack, each as nearly about u as the tips allow."""
        first, last = -self.left.tip, self.right.tip
        spans = spans.clip(1e-3 * (last - first), last - first)
        starts = np.minimum(np.maximum(u - spans / 2, first), last - spans)
        chords = self._on_crack(starts + spans) - self._on_crack(starts)
        return np.asarray(chords / abs(chords))

    def _on_crack(self, u: Floats) -> Places:
        return np.where(u < 0, self.left.at(-u), self.right.at(u))


def disbond_zones(case: Case, paths: Sequence[PlanPath] | None, lengths: Floats) -> list[Zone]:
    """One for each crack or each end, or none, from the paths and lengths of the modelled tips."""
    if (disbond := disbond_of(case)) is None or case.patch is None:
        return []
    if disbond.at == "end":
        turn = complex(np.round(cmath.exp(1j * math.radians(case.patch.angle)), 15))
        own = outline(case.patch).points @ (1, 1j) / turn
        middle = (own.real.min() + own.real.max()) / 2
        across = turn * (disbond.half_width or np.ptp(own.real) / 2 + disbond.half_height)
        return [
            EndZone(end=turn * complex(middle, y), across=across, half_height=disbond.half_height)
            for y in (own.imag.max(), own.imag.min())
        ]
    layout = Layout(case, paths)
    cracks: dict[int, dict[int, Arm]] = {}
    for site, length in zip(layout.sites, lengths[layout.source], strict=True):
        arm = Arm(site.path, site.hole_radius, site.hole_radius + float(length))
        cracks.setdefault(site.crack, {})[site.direction] = arm
    return [
        DisbondZone(
            left=arms.get(-1) or arms[1].opposite(),
            right=arms.get(1) or arms[-1].opposite(),
            elliptic=disbond.shape == "ellipse",
            half_height=disbond.half_height,
            half_width=disbond.half_width,
        )
        for arms in cracks.values()
    ]
