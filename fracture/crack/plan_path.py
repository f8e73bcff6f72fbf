"""A tip's path in the plan of the flat, unrolled plate. The crack stands upright on it.

Points and vectors are complex numbers, x + i y, in mm. Angles are in radians, anticlockwise.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fracture.core.arrays import Floats, Places

_FINEST_TURN = 0.005
"""From one piece of a polyline to the next"""


@dataclass(frozen=True)
class PlanPath:
    """Circular arcs from knot to knot, and a straight line beyond either end.

    A knot has a station, which is its length from the origin, and a turn, which is the angle from
    the starting heading. Two knots at one station make a kink.

    >>> quarter = PlanPath(0j, 1).to_knot(np.pi / 2, np.pi / 2)
    >>> complex(quarter.at(np.pi / 2).round(12))
    (1+1j)
    """

    origin: complex
    start: complex
    """The unit vector along which it starts"""
    stations: tuple[float, ...] = (0.0,)
    turns: tuple[float, ...] = (0.0,)

    @cached_property
    def is_straight(self) -> bool:
        return not any(self.turns)

    @property
    def is_along_x(self) -> bool:
        return self.is_straight and not self.start.imag

    @cached_property
    def kinks(self) -> list[tuple[float, float, float]]:
        """The station of each, with the turns before it and after it."""
        knots = zip(self.stations, self.stations[1:], self.turns, self.turns[1:])
        return [(at, before, after) for at, again, before, after in knots if at == again]

    def turn(self, lengths: ArrayLike) -> Floats:
        """At a kink, it is the one after."""
        return np.asarray(np.interp(np.asarray(lengths, float), self.stations, self.turns))

    def heading(self, lengths: ArrayLike) -> Places:
        """The unit vector along the path."""
        return np.asarray(self.start * np.exp(1j * self.turn(lengths)))

    def at(self, lengths: ArrayLike) -> Places:
        lengths = np.asarray(lengths, float)
        if self.is_straight:
            return np.asarray(self.origin + self.start * lengths)
        stations, turns, points = self._knots
        k = np.maximum(np.searchsorted(stations, lengths, "right") - 1, 0)
        chords = _chord(lengths - stations[k], turns[k], self.turn(lengths))
        return np.asarray(points[k] + self.start * chords)

    @cached_property
    def _knots(self) -> tuple[Floats, Floats, Places]:
        stations, turns = np.array(self.stations), np.array(self.turns)
        chords = _chord(np.diff(stations), turns[:-1], turns[1:])
        return stations, turns, self.origin + self.start * np.append(0, chords.cumsum())

    def samples(self, length: float) -> Floats:
        """Stations from 0 to a length, between which the path is all but straight."""
        return np.append(self._samples[self._samples < length * (1 - 1e-12)], length)

    @cached_property
    def _samples(self) -> Floats:
        if self.is_straight:
            return np.zeros(1)
        counts = 2 + abs(np.diff(self.turns)) // _FINEST_TURN
        pieces = map(np.linspace, self.stations, self.stations[1:], counts.astype(int))
        return np.unique(np.concatenate(list(pieces)))

    def polyline(self, length: float) -> Floats:
        """Points (x, y) from the origin to a length."""
        return as_pairs(self.at(self.samples(length)))

    def station_of(self, points: Places) -> Floats:
        """The length at which it passes nearest to each point; negative behind its origin."""
        if self.is_straight:
            return np.asarray(((points - self.origin) / self.start).real)
        stations = np.append(self._samples, self.stations[-1] + 1)
        nodes = self.at(stations)
        shares = ((points[..., None] - nodes[:-1]) / np.diff(nodes)).real
        inner = np.arange(len(nodes) - 1)
        shares = shares.clip(np.where(inner, 0, -np.inf), np.where(inner[::-1], 1, np.inf))
        nearest = abs(nodes[:-1] + shares * np.diff(nodes) - points[..., None]).argmin(axis=-1)
        along = stations[:-1] + shares * np.diff(stations)
        return np.asarray(np.take_along_axis(along, nearest[..., None], axis=-1)[..., 0])

    def to_knot(self, station: float, turn: float) -> Self:
        """With one more arc, or a kink if the station is that of its last knot."""
        return replace(self, stations=(*self.stations, station), turns=(*self.turns, turn))

    def bent(self, angle: float) -> Self:
        """With its last arc or kink turning further by an angle."""
        return replace(self, turns=(*self.turns[:-1], self.turns[-1] + angle))

    def mirrored(self) -> Self:
        """Its image in the plane x = 0."""
        origin, start = (-each.conjugate() + 0j for each in (self.origin, self.start))
        return replace(self, origin=origin, start=start, turns=tuple(-t for t in self.turns))

    def to_json(self) -> list[list[float]]:
        """Its knots after the first, as [station, turn]."""
        return [list(knot) for knot in zip(self.stations[1:], self.turns[1:], strict=True)]

    def with_knots(self, knots: Any) -> Self:
        """From what `to_json` gave. Raises ValueError if they make no path."""
        stations, turns = np.array([[0.0, 0.0], *knots], float).T
        if (np.diff(stations) < 0).any() or not np.isfinite(stations + turns).all():
            raise ValueError("a path's knots are not in order")
        return replace(self, stations=tuple(stations.tolist()), turns=tuple(turns.tolist()))


def as_pairs(points: ArrayLike) -> Floats:
    """Complex points as (..., 2)."""
    points = np.asarray(points)
    return np.stack([points.real, points.imag], axis=-1) + 0.0  # never -0


def _chord(length: Floats, first: Floats, last: Floats) -> Places:
    """Of an arc between two turns: 2 R sin(half the angle between them), along their mean."""
    return np.asarray(
        length * np.sinc((last - first) / (2 * np.pi)) * np.exp(0.5j * (first + last))
    )
