"""What a panel's mesh is built from. Lengths are in mm, and the panel lies flat."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely
from numpy.typing import ArrayLike

from meshing.cylinder import rolled_axes
from meshing.geometry import Flags, Floats, Places, as_points

TOP, BOTTOM = 1, -1


@dataclass(frozen=True, eq=False)
class Curve:
    """A line in the plan, by points so close together that it is smooth between its corners."""

    points: Floats
    corners: Flags
    closed: bool = True

    @classmethod
    def polygon(cls, *points: tuple[float, float], closed: bool = True) -> "Curve":
        return cls(np.array(points, float), np.ones(len(points), bool), closed)

    @classmethod
    def rectangle(cls, left: float, right: float, low: float, high: float) -> "Curve":
        return cls.polygon((left, low), (right, low), (right, high), (left, high))

    @classmethod
    def ellipse(
        cls, x: float, y: float, along_x: float, along_y: float, start: float = 0.0
    ) -> "Curve":
        turn = start + np.linspace(0, 2 * np.pi, 720, endpoint=False)
        unit = np.column_stack([np.cos(turn), np.sin(turn)]).round(15)
        return cls(unit * (along_x, along_y) + (x, y), np.zeros(len(turn), bool))


@dataclass(frozen=True, kw_only=True, eq=False)
class Layer:
    """One material of a bonded part, over the inside of an outline."""

    name: str
    """Of its cell set"""
    outline: Curve
    thickness: float
    rows: tuple[float, ...] = (1.0,)
    """The share of its thickness at which each row of cells ends."""
    cracked: bool = False
    """Whether it cracks with the plate. Only the layer on the plate can."""
    spans_holes: bool = False
    thinning: Callable[[Floats], Floats] | None = None
    """The share of its thickness that it has at points (x, y). Only the last layer can."""


@dataclass(frozen=True, kw_only=True, eq=False)
class BondedPart:
    """Layers on one face of the plate, from the bond outwards."""

    face: int
    """TOP or BOTTOM"""
    layers: tuple[Layer, ...]
    takes_load_at_edge: bool
    """Whether load passes into it at its outline, which then needs small cells."""
    ridges: tuple[Curve, ...] = ()
    """Lines along which its thickness has a kink."""
    loose_edges: tuple[Curve, ...] = ()
    """The edges of its disbonds."""


@dataclass(frozen=True, kw_only=True)
class Bore:
    x: float
    y: float
    radius: float


class Path(Protocol):
    """A line in the plan with no kink, by the length along it. It goes on beyond both its ends."""

    @property
    def is_straight(self) -> bool: ...

    def at(self, lengths: ArrayLike) -> Places: ...

    def heading(self, lengths: ArrayLike) -> Places:
        """The unit vector along it."""

    def samples(self, length: float) -> Floats:
        """Lengths from 0 to this one, between which it is all but straight."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Tip:
    """The end of a crack that runs along a path. A part-through crack's is along +x or -x."""

    path: Path
    direction: float
    """1 or -1. A crack's two tips start from their origin in opposite directions."""
    length: Callable[[Floats], Floats]
    """The crack's length at each height z / t. For a part-through crack, that on its face."""
    flaw: Callable[[Floats], Floats] | None = None
    """A part-through crack's front: points (length, z), from its face at s = 0 to length 0.

    Or it passes length 0 at s = 1/2 and returns to its face, where the next tip is its other end.
    """

    @cached_property
    def face(self) -> int:
        """That which a part-through crack starts from."""
        assert self.flaw is not None
        return TOP if self.flaw(np.zeros(1))[0, 1] else BOTTOM

    @cached_property
    def face_length(self) -> float:
        return float(self.length(np.array([float(self.face == TOP)]))[0])

    @cached_property
    def x(self) -> float:
        """With `y`, its origin."""
        return float(self.at(0.0)[0])

    @cached_property
    def y(self) -> float:
        return float(self.at(0.0)[1])

    def at(self, lengths: ArrayLike) -> Floats:
        """The points of its path at lengths from its origin."""
        return as_points(self.path.at(lengths))

    def line(self, start: float, end: float) -> shapely.LineString:
        """Its path between two lengths."""
        samples = self.path.samples(end)
        return shapely.LineString(self.at(np.append(start, samples[samples > start])))

    def starts_on(self, bore: Bore) -> bool:
        return math.hypot(self.x - bore.x, self.y - bore.y) < 1.001 * bore.radius

    def axes(self, lengths: Floats, y: Floats, radius: float) -> Floats:
        """`MeshedFront.axes`, for nodes at each flat y of a plate that is rolled to a radius.

        Each node takes the path's heading at its own one of the lengths.
        """
        along, (x, y, z) = (
            self.path.heading(lengths)[:, None],
            rolled_axes(y, radius).swapaxes(0, 1),
        )
        return np.stack([along.real * x + along.imag * y, along.real * y - along.imag * x, z], 1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Panel:
    """The part of a plate that is modelled, with everything on it and in it."""

    half_width: float
    half_length: float
    thickness: float
    mirrors: tuple[int, ...]
    """The axes whose plane through the centre is one of symmetry. The positive side is meshed."""
    tips: tuple[Tip, ...]
    parts: tuple[BondedPart, ...] = ()
    bores: tuple[Bore, ...] = ()
    marks: tuple[tuple[float, float], ...] = ()
    """Points of the plate's edge that need a node."""
    seams: tuple[Curve, ...] = ()
    """Further lines that cells should follow"""
    spots: tuple[tuple[float, float, float], ...] = ()
    """Points, each with a size that its cells need at a `Density.ratio` of 3"""
    touching: bool = False
    """Whether the cracks' faces may touch. Both then have all the plate's rows, node for node."""
    radius: float = math.inf
    """That it will be rolled to, which limits the size of its cells."""

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, right, low and high."""
        left = 0.0 if 0 in self.mirrors else -self.half_width
        low = 0.0 if 1 in self.mirrors else -self.half_length
        return left, self.half_width, low, self.half_length
