"""A run's history as a continuous path.

A place on the path is a fractional index into the history: 2.25 lies a quarter of the way from its
third front to its fourth. Values are linear in the place. A breakthrough is a jump, which takes no
cycles and has no front inside it.
"""

import math
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.plan_path import as_pairs
from fracture.growth.net_section import NetSection
from fracture.growth.stops import StopReason
from fracture.runs.history import CrackHistory, Step, layout_of, of_one_tip, step_with
from fracture.runs.measures import broke_through, length_on_faces, sizes_of
from fracture.runs.tips import Tip, section_points


def first_place(values: Floats, target: float, tolerance: float = 0.0) -> float | None:
    """The fractional index at which values first reach a target, to a relative tolerance.

    >>> first_place(np.array([10.0, 12.0, 12.0, 16.0]), 13.0)
    2.25
    """
    reached = np.flatnonzero(values >= target - tolerance * abs(target))
    if not len(reached):
        return None
    k = int(reached[0])
    return k - max(0.0, float((values[k] - target) / (values[k] - values[k - 1]))) if k else 0.0


def value_at(place: float, values: Floats) -> float:
    """The value at a fractional index.

    >>> value_at(2.25, np.array([10.0, 12.0, 12.0, 16.0]))
    13.0
    """
    return float(np.interp(place, np.arange(len(values)), values))


def _between(before: Tip, after: Tip, share: float) -> Tip:
    values = {
        name: getattr(before, name) + share * (getattr(after, name) - getattr(before, name))
        for name in ("a", "depth", "K_rms", "front", "J_levels", "K_levels", "_modes", "_driving")
    }
    if not after._path.is_straight:  # each point moves along the path, and not along its chord
        lengths = (1 - share) * section_points(before)[:, 0] + share * section_points(after)[:, 0]
        values["front"][:, :2] = as_pairs(after._path.at(lengths))
    return replace(after, **values)


class CrackPath:
    """`a`, `depth`, `area` and `cycles` hold a value for each front of the history.

    Of several tips, `a` and `depth` are the greatest. `of_tip` gives the path of one.
    """

    def __init__(self, run: CrackHistory) -> None:
        self.run, history = run, run.history
        self.end = float(len(history) - 1)
        self.a = np.array([step.a for step in history])
        self.depth = np.array([step.depth for step in history])
        self.cycles = np.array([step.cycles for step in history])
        self.breakthroughs = [
            k for k, pair in enumerate(pairwise(history)) if broke_through(run.case, *pair)
        ]
        """The places of the last front before each"""

    @cached_property
    def area(self) -> Floats:
        """Behind all the modelled tips."""
        return np.array([sizes_of(step).areas.sum() for step in self.run.history])

    @cached_property
    def net_stress(self) -> Floats:
        """The mean stress on the weakest section through a crack, at the peak load."""
        section = NetSection(layout_of(self.run))
        return np.array([section.stress(sizes_of(step).areas) for step in self.run.history])

    def of_tip(self, index: int) -> "CrackPath":
        """The path of one of the steps' `tips`, with the same places. It has no `net_stress`."""
        return CrackPath(of_one_tip(self.run, index))

    @property
    def solved(self) -> list[int]:
        """The places of the solved fronts."""
        return [k for k, step in enumerate(self.run.history) if step in self.run.steps]

    @property
    def cycles_error(self) -> float | None:
        """Of the cycles between two places. None if the run states none, as after an arrest."""
        return self.run.cycles_error if self.run.stop_reason != StopReason.MAX_CYCLES else None

    @cached_property
    def face_lengths(self) -> Floats:
        """(2, fronts): the length on the bottom face and the top; NaN where it does not show."""
        return np.array([length_on_faces(self.run.case, s) for s in self.run.history], float).T

    def on_face(self, face: str) -> Floats:
        """The crack's length on a face; 0 while it does not show there."""
        return np.nan_to_num(self.face_lengths[("bottom", "top").index(face)])

    def reaching(self, values: Floats, target: float, tolerance: float = 1e-9) -> float | None:
        """The first place where values reach a target. One inside a breakthrough moves past it."""
        place = first_place(values, target, tolerance)
        if place is not None and int(place) in self.breakthroughs:
            return float(math.ceil(place))
        return place

    def grown_to(self, sizes: Floats, target: float) -> float:
        """The place where the greatest size so far reaches a target, or else the end."""
        place = self.reaching(np.maximum.accumulate(sizes), target, tolerance=0.0)
        return self.end if place is None else place

    def place_asked_for(self, name: str, wanted: float) -> float:
        """The place of a user's value of "a" or "cycles", which must lie within the run."""
        values = {"a": self.a, "cycles": self.cycles}[name]
        slack = 1e-6 * values.max()
        if not values[0] - slack <= wanted <= values.max() + slack:
            raise InputError(
                f"{name} = {wanted:g} lies outside the run. "
                f"Give a value from {values[0]:g} to {values.max():g}."
            )
        return self.grown_to(values, wanted)

    def just_through(self, place: float) -> bool:
        """Whether the place is the first front after a breakthrough."""
        return place - 1 in self.breakthroughs

    def cycles_at(self, place: float) -> float:
        """Monotone and cubic in the cracked area, on either side of a breakthrough."""
        from scipy.interpolate import PchipInterpolator

        k = int(place)
        growing = (np.diff(self.cycles) > 0) & (np.diff(self.area) > 0)
        if place == k or not growing[k]:
            return value_at(place, self.cycles)
        first = k - 1 if k > 0 and growing[k - 1] else k
        last = k + 2 if k + 1 < len(growing) and growing[k + 1] else k + 1
        near = slice(first, last + 1)
        return float(
            PchipInterpolator(self.area[near], self.cycles[near])(value_at(place, self.area))
        )

    def step(self, place: float) -> Step:
        """The front at a place, linear in all its values. Inside a breakthrough, the nearer one."""
        before, after = (self.run.history[k] for k in (int(place), math.ceil(place)))
        share = place % 1
        if not share or int(place) in self.breakthroughs:
            return after if share > 0.5 else before
        tips = [_between(*pair, share) for pair in zip(before.tips, after.tips, strict=True)]
        first, second = before.disbond_half_height, after.disbond_half_height
        loose = first + share * (second - first) if first and second else None
        return step_with(value_at(place, self.cycles), before.levels, tips, loose)

    def front(self, place: float) -> Floats:
        return self.step(place).front

    def spaced_steps(self, count: int = 20) -> list[Step]:
        """The first front, the last, and at most `count` between, at round values of growth."""
        first, last = self.run.history[0], self.run.history[-1]
        gains = [[tip.a + tip.depth for tip in step.tips] for step in self.run.history]
        # By the tip that grows most, which need not be the longest.
        most = int(np.subtract(gains[-1], gains[0]).argmax())
        sizes = np.array(gains)[:, most] - first.tips[most].depth
        growth = sizes[-1] - sizes[0]
        if growth <= 1e-6 * sizes[0]:
            return [first] if last.cycles == first.cycles else [first, last]
        decade = 10 ** np.floor(np.log10(growth / count))
        spacings = decade * np.array([1, 2, 2.5, 5, 10])
        spacing = spacings[spacings * count >= 0.999 * growth][0]
        marks = spacing * np.arange(np.ceil(sizes[0] / spacing + 0.3), sizes[-1] / spacing - 0.3)
        places = dict.fromkeys(self.grown_to(sizes, mark) for mark in marks)
        return [first, *(self.step(place) for place in places if place < self.end), last]
