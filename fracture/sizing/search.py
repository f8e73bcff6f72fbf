"""The search: which patches to try next, from what the tried ones lack.

Each round tries two. One is the least patch that the surrogate passes. The other gives the
surrogate the benefit of its doubt, or has one ply fewer. The rounds are the same for any number of
workers, and a search that is run again asks for the same trials.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from fracture.core.arrays import Floats
from fracture.sizing.lattice import least, nearest_valid
from fracture.sizing.space import Point, Space
from fracture.sizing.surrogate import Surrogate

Shortfalls = Mapping[str, float]
"""log(needed / had) of each requirement, so that above 0 is a failure"""
Tried = dict[Point, Shortfalls | None]
"""None for a trial that ended in an error"""
Trying = Callable[[list[Point], bool], list[Shortfalls | None]]
"""Tries some patches, at the case's accuracy if told so. Then the first is the likely choice."""

MOST_TRIALS = 40
_WORTH = 0.975
"""A patch is worth a trial if it may have at most this share of the best one's volume."""
_WORTH_A_DOUBT = 0.93
_NEARER = 0.85
"""While none passes, one is worth a trial if it may have this share of the least shortfall."""
_FAILING = 1e15
"""More than any volume"""


@dataclass(frozen=True)
class Found:
    point: Point
    """The least that passes, or else the nearest"""
    exact: Tried
    surrogate: Surrogate
    is_cut_short: bool


def total(shortfalls: Shortfalls | None) -> float:
    """Of those that fail, as the root of their squares. 0 is a pass."""
    if shortfalls is None:
        return math.inf
    return math.hypot(*(min(max(each, 0.0), 50.0) for each in shortfalls.values()))


class Search:
    """If the case's own accuracy is draft, `is_draft` lets the rough trials count as exact."""

    def __init__(self, space: Space, trying: Trying, *, is_draft: bool) -> None:
        self._space, self._trying = space, trying
        self._rough: Tried = {}
        self._exact: Tried = self._rough if is_draft else {}

    def run(self, start: Point) -> Found | None:
        """None if no trial could be completed."""
        self._try(self._probes(start), exact=False)
        if not any(each is not None for each in self._rough.values()):
            return None
        while (points := self._next_rough()) and self._count < MOST_TRIALS / 2:
            self._try(points, exact=False)
        while (points := self._next_exact()) and self._count < MOST_TRIALS:
            self._try(points, exact=True)
        best = self._best(self._exact)
        return Found(best, self._exact, self._surrogate(), bool(points)) if best else None

    @property
    def _count(self) -> int:
        return len(self._rough) + len(self._exact) * (self._exact is not self._rough)

    def _try(self, points: list[Point], *, exact: bool) -> None:
        tried = self._exact if exact else self._rough
        tried.update(zip(points, self._trying(points, exact), strict=True))

    def _probes(self, start: Point) -> list[Point]:
        """The start, and a long step from it along each axis."""
        points = [start]
        for k, axis in enumerate(self._space.axes):
            here = axis.scaled[start[k]]
            there = here + (0.45 if here <= (0.6 if axis.name == "n" else 0.3) else -0.45)
            order = np.argsort(abs(axis.scaled - there), kind="stable")
            for place in (int(place) for place in order[:2] if place != start[k]):
                if probe := nearest_valid(
                    self._space, (*start[:k], place, *start[k + 1 :]), points
                ):
                    points.append(probe)
                break
        return points

    def _next_rough(self) -> list[Point]:
        """None, once a trial at the case's accuracy would tell as much."""
        surrogate, tried = self._surrogate(), self._rough
        likely = self._proposal(surrogate, tried, 0.0, tried)
        if self._is_bracketed(likely):
            return []
        points = [likely] if self._is_worth(likely, surrogate, tried, _WORTH, 0.0) else []
        for _ in range(2 - len(points)):
            hopeful = self._proposal(surrogate, tried, 1.0, [*tried, *filter(None, points)])
            if self._is_worth(hopeful, surrogate, tried, _WORTH_A_DOUBT, 1.0):
                points.append(hopeful)
        found = [point for point in points if point]
        if len(found) == 1 and (fewer := self._untried_fewer(found[0], tried)):
            found.append(fewer)
        return found or self._last_resort()

    def _last_resort(self) -> list[Point]:
        """The stoutest patch, if none has passed. Lives of nothing show no way towards it."""
        space = self._space
        if any(not total(each) for each in self._rough.values()):
            return []
        most = {
            a.name: a.values[len(a.values) // 2 if a.name == "taper" else -1] for a in space.axes
        }
        point = nearest_valid(space, space.nearest(most))
        return [point] if point and point not in self._rough else []

    def _is_bracketed(self, point: Point | None) -> bool:
        """Whether only the plies vary, and a count lies close between a failure and a pass."""
        if point is None or self._exact is self._rough or not self._space.table.n:
            return False
        if any(len(axis.values) > 1 for axis in self._space.axes[1:]):
            return False
        fails = [p[0] for p, each in self._rough.items() if total(each) and p < point]
        passes = [p[0] for p, each in self._rough.items() if not total(each) and p >= point]
        return bool(passes) and min(passes) - max(fails, default=-1) <= 5

    def _next_exact(self) -> list[Point]:
        surrogate, tried = self._surrogate(), self._exact
        # After each round of failures, the next choice keeps further from the limits.
        misses = len(tried) // 2 if not any(total(each) == 0 for each in tried.values()) else 0
        caution = 0.01 * misses if tried is not self._rough and len(self._space.axes) > 1 else 0.0
        point = self._proposal(surrogate, tried, 0.0, tried, caution)
        if not self._is_worth(point, surrogate, tried, _WORTH, 0.0):
            point = self._best(tried)
        if point is None:
            return []
        is_near_enough = (
            total(tried[point]) == 0 if point in tried else self._total(surrogate, point) < 0.1
        )
        fewer = self._untried_fewer(point, tried) if is_near_enough else None
        return [each for each in (point, fewer) if each and each not in tried]

    def _untried_fewer(self, point: Point, tried: Tried) -> Point | None:
        fewer = self._space.one_ply_fewer(point)
        return fewer if fewer and fewer not in tried and self._space.is_valid(fewer) else None

    def _best(self, tried: Tried) -> Point | None:
        done = (point for point, each in tried.items() if each is not None)
        return min(done, key=lambda p: (total(tried[p]), self._space.volume(p)), default=None)

    def _is_worth(
        self, point: Point | None, surrogate: Surrogate, tried: Tried, share: float, hope: float
    ) -> bool:
        best = self._best(tried)
        if point is None or best is None:
            return point is not None
        lack = self._total(surrogate, point, hope)
        if total(tried[best]):
            return lack < _NEARER * min(total(tried[best]), self._total(surrogate, best))
        return not lack and self._space.volume(point) <= share * self._space.volume(best)

    def _total(self, surrogate: Surrogate, point: Point, hope: float = 0.0) -> float:
        return float(_totals(surrogate, self._space.scaled(point), hope)[0])

    def _surrogate(self) -> Surrogate:
        rough, exact = (
            [(self._space.scaled(p)[0], each) for p, each in tried.items() if each is not None]
            for tried in (self._rough, {} if self._exact is self._rough else self._exact)
        )
        return Surrogate(rough, exact)

    def _proposal(
        self,
        surrogate: Surrogate,
        tried: Tried,
        hope: float,
        taken: Iterable[Point],
        caution: float = 0.0,
    ) -> Point | None:
        """The least patch that the surrogate passes, or else its nearest. None is `taken`.

        So that it can stand, one that has passed is not taken. Errors keep others at a distance.
        """
        space = self._space
        broken = space.scaled([p for p, each in tried.items() if each is None] or np.zeros(0, int))

        def score(at: Floats, volumes: Floats) -> Floats:
            lack = _totals(surrogate, at, hope, caution)
            if len(space.axes) > 1:
                lack += (np.linalg.norm(at[:, None] - broken, axis=2) < 0.05).any(axis=1)
            return np.where(lack > 0, _FAILING * (1 + lack) + volumes * 1e5, volumes)

        return least(space, score, {p for p in taken if p not in tried or total(tried[p])})


def _totals(surrogate: Surrogate, at: Floats, hope: float, caution: float = 0.0) -> Floats:
    shortfalls = surrogate(at) - hope * surrogate.doubt(at) + caution
    return np.asarray(np.linalg.norm(shortfalls.clip(min=0), axis=1))
