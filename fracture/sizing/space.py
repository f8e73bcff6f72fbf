"""The patches that a design may choose from."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fracture.assessment.inputs import Inputs
from fracture.case import Case, Design, Patch
from fracture.case.checks import check_steps
from fracture.case.design import SIZES
from fracture.case.geometry import TAPER_END
from fracture.case.layup import angles_of
from fracture.case.outline import outline
from fracture.case.table import stated
from fracture.core.arrays import Floats
from fracture.core.errors import InputError

Point = tuple[int, ...]
"""A place on each axis"""

_FINENESS = 50
"""A size is chosen from round values, at least this many to its range."""
_ROUND_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)


@dataclass(frozen=True)
class Axis:
    """A key of [design], and its values from the least up."""

    name: str
    values: tuple[float, ...]

    @classmethod
    def of(cls, name: str, least: float, most: float) -> "Axis":
        if name == "n":
            return cls(name, tuple(range(int(least), int(most) + 1)))
        fine = max((s for s in _ROUND_STEPS if s <= (most - least) / _FINENESS), default=0.1)
        step = max(fine, min(1.0, 10 ** math.floor(math.log10(max(most, 5) / 5))) / 2)
        inner = np.arange(math.floor(least / step) + 1, math.ceil(most / step)) * step
        return cls(name, tuple(sorted({least, *inner.round(6).clip(least, most).tolist(), most})))

    @property
    def scaled(self) -> Floats:
        """From 0 to 1, nearly by their logarithms: responses follow powers of a size."""
        logs = np.log(np.add(self.values, 0.05 * self.values[-1] + 1e-9))
        return np.asarray((logs - logs[0]) / (np.ptp(logs) or 1.0))


class Space:
    """Those of a case that has a [design]. The axis of n, if there is one, comes first."""

    def __init__(self, case: Case) -> None:
        self.table, self.patch = _checked(case)
        self._base = case.with_values({"design": None})
        ranges = {name: getattr(self.table, name) for name in ("n", *SIZES)}
        self.axes = tuple(Axis.of(name, *ends) for name, ends in ranges.items() if ends)
        self._scaled = [axis.scaled for axis in self.axes]
        self.refusals: dict[Point, str] = {}
        """Why each patch that was looked at cannot be built on this panel"""
        self.case_at = cache(self._case_at)
        self._area = cache(self._mean_area)

    def values(self, point: Point) -> dict[str, float]:
        return {axis.name: axis.values[k] for axis, k in zip(self.axes, point, strict=True)}

    def scaled(self, points: Any) -> Floats:
        """(points, axes), each from 0 to 1."""
        places = np.reshape(points, (-1, len(self.axes))).T
        return np.transpose([own[k] for own, k in zip(self._scaled, places, strict=True)])

    def nearest(self, values: Mapping[str, float]) -> Point:
        return tuple(int(abs(np.array(a.values) - values[a.name]).argmin()) for a in self.axes)

    def one_ply_fewer(self, point: Point) -> Point | None:
        """With n one less, if that is in its range."""
        return (point[0] - 1, *point[1:]) if self.table.n and point[0] else None

    def changes(self, point: Point) -> dict[str, Any]:
        """The keys of [patch] that it sets. A polygon is stretched about its centre."""
        values: dict[str, Any] = self.values(point)
        if "n" in values:
            values["layup"] = self.table.layup_with(values.pop("n"))
        if (patch := self.patch).outline:
            stretch = [values.pop(k, getattr(patch, k)) / getattr(patch, k) for k in SIZES[1::-1]]
            values["outline"] = (np.array(patch.outline) * stretch).round(9).tolist()
        return values

    def volume(self, point: Point) -> float:
        """In mm^3, with its tapers and on both faces. Infinite if its sizes do not go together."""
        values, thickness = self.values(point), self._base.patch_thickness
        if "n" in values:
            assert self.patch.ply_thickness is not None
            thickness = _plies(self.table.layup_with(int(values["n"]))) * self.patch.ply_thickness
        return (
            self.patch.sides * thickness * self._area((0, *point[1:]) if "n" in values else point)
        )

    def is_valid(self, point: Point) -> bool:
        return self.case_at(point) is not None

    def _case_at(self, point: Point) -> Case | None:
        try:
            case = self._base.with_values({f"patch.{k}": v for k, v in self.changes(point).items()})
            Inputs.of(case)
        except InputError as error:
            self.refusals[point] = str(error)
            return None
        return case

    def _mean_area(self, point: Point) -> float:
        with suppress(InputError):
            return mean_area(Patch(**stated(self.patch) | self.changes(point)))
        return math.inf


@cache
def _plies(layup: str) -> int:
    return len(angles_of(layup))


def area_within(patch: Patch, share: float) -> float:
    """That which lies further from the outline than this share of the taper."""
    if patch.shape == "rectangle":
        width = patch.width - 2 * share * patch.side_taper
        return width * (patch.length - 2 * share * patch.taper)
    shape = outline(patch).polygon.simplify(1e-4 * patch.width)
    return float(shape.buffer(-share * patch.taper, quad_segs=4).area)


def mean_area(patch: Patch) -> float:
    """The volume over the full thickness: the areas of its level slices, by Simpson's rule.

    The rule is exact while the area falls as a square of the depth, as a convex outline's does.
    """
    whole, middle, full = (area_within(patch, share) for share in (0.0, 0.5, 1.0))
    return TAPER_END * whole + (1 - TAPER_END) * (whole + 4 * middle + full) / 6


def _checked(case: Case) -> tuple[Design, Patch]:
    """Refuse what no choice of patch can mend."""
    table, patch = case.design, case.patch
    if table is None:
        raise case.missing(
            "design",
            'add a table [design], such as layup = "[0_n]" and n = [4, 16]. `fcg3d new repair` '
            "prints a whole example.",
        )
    if patch is None:
        raise case.missing(
            "patch", "[design] changes a [patch], which gives its material and shape."
        )
    if not any(getattr(table, name) for name in ("n", *SIZES)):
        raise table.missing("n", "nothing is left to choose. Give it, or length, width or taper.")
    if table.layup and patch.ply_thickness is None:
        raise patch.missing(
            "ply_thickness",
            "design.layup needs it. Give it with any patch.layup, in place of patch.thickness or "
            "patch.stiffness_ratio.",
        )
    for name in ("length", "width"):
        room = getattr(case.plate, name)
        if patch.angle % 180:
            room = math.hypot(case.plate.width, case.plate.length)
        if (ends := getattr(table, name)) and ends[1] > room * (1 + 1e-9):
            raise table.refuse(
                name, f"so large a patch does not fit on the plate. Keep it to {room:g} mm.", "mm"
            )
    _check_needs(case, table)
    return table, patch


def _check_needs(case: Case, table: Design) -> None:
    inputs, metal = Inputs.of(case), case.plate.material
    check_steps(case)
    assert case.growth is not None
    if table.min_life and table.min_life > (case.growth.max_cycles or math.inf):
        raise table.refuse(
            "min_life",
            f"each run ends sooner, at growth.max_cycles = {case.growth.max_cycles:g}. Raise that.",
        )
    if table.min_interval and not inputs.table.detectable_a:
        raise table.refuse("min_interval", "there is no interval without assessment.detectable_a.")
    if table.min_interval and not (metal.toughness or metal.yield_strength):
        raise table.refuse(
            "min_interval", "there is no interval without plate.material.toughness. Give that."
        )
    limits = (value for state in inputs.states for value in state.allowables.values())
    if not (table.min_life or table.min_interval or inputs.curves or any(limits)):
        raise table.missing(
            "min_life", "with no minimum and no allowable under [assessment], any patch would do."
        )
