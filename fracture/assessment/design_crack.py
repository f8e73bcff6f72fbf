"""The crack with which the repair is checked."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from fracture.assessment.cracks import Cracks
from fracture.assessment.scenario import Scenario
from fracture.case import Case
from fracture.case.checks import MAX_REACH
from fracture.case.geometry import BREAKTHROUGH
from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.fronts import joined
from fracture.crack.layout import Layout
from fracture.crack.modes import MODES
from fracture.growth.stops import StopReason, link_up_margins
from fracture.running.steps import step_of
from fracture.runs.path import CrackPath, value_at
from fracture.runs.results import Run

DESIGN_A, CRITICAL, LAST, START = "design_a", "critical", "last", "start"

_LANDING = 1e-3
"""A run that stops at a length ends within this fraction of it."""


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckedCrack:
    """One state of the repaired cracks, as a result shows it. Lengths are in mm."""

    a: float
    """The greatest of any tip"""
    chosen_as: str
    """DESIGN_A, CRITICAL, LAST or START"""
    cycles: float | None
    """From the starting crack to this one; None if the crack arrests"""
    fronts: tuple[Floats, ...] = field(repr=False)
    """Of each tip"""


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignCrack:
    """A `CheckedCrack` with all that its model needs."""

    a: float
    chosen_as: str
    cycles: float | None
    cracks: Cracks = field(repr=False)
    closes: bool
    """Whether K is negative on part of the front at some load of the history"""
    warnings: tuple[str, ...] = field(default=(), repr=False)

    def shown(self) -> CheckedCrack:
        return CheckedCrack(
            a=self.a, chosen_as=self.chosen_as, cycles=self.cycles, fronts=self.cracks.fronts
        )


def starting_crack(intact: Scenario) -> DesignCrack:
    return _on_path(CrackPath(intact.run), 0.0, START)


def checked_crack(
    intact: Scenario, design_a: float | None, grow: Callable[[Case], Run]
) -> DesignCrack:
    """The crack of length `design_a`; without that, the critical one, or else the run's last.

    If the run was stopped short of `design_a`, `grow` is asked for one that goes that far.
    """
    run, path = intact.run, CrackPath(intact.run)
    if design_a is None:
        crack = _on_path(path, intact.place, CRITICAL if intact.critical_by else LAST)
        return crack if intact.critical_by else replace(crack, cycles=intact.cycles)

    least = design_a * (1 - _LANDING)
    if path.a.max() < least and run.stop_reason in (StopReason.CRACK_LENGTH, StopReason.MAX_CYCLES):
        stops = {"stop_at": design_a, "stop_at_depth": None, "max_cycles": None}
        further = run.case.with_values({f"growth.{k}": v for k, v in stops.items()})
        run = grow(further)
        path = CrackPath(run)
        of_growth = tuple(
            f"On the way to assessment.design_a: {warning}"
            for warning in run.warnings
            if warning not in intact.run.warnings
        )
    else:
        of_growth = ()

    if path.a.max() >= least:
        place = path.reaching(path.a, min(design_a, path.a.max()))
        assert place is not None
        crack = _on_path(path, place, DESIGN_A)
        # A breakthrough can take the leading point past the length in one jump.
        a = design_a if abs(crack.a / design_a - 1) <= _LANDING else crack.a
        return replace(crack, a=a, warnings=of_growth)

    never_reached = (
        f"The repaired crack does not reach assessment.design_a = {design_a:g} mm: its run ends by "
        f"{run.stop_reason} at a = {path.a[-1]:.4g} mm. The checks are made with that last front"
    )
    last = replace(_on_path(path, path.end, DESIGN_A), cycles=run.cycles)
    cracks = enlarged(run.case, last.cracks, design_a)
    if cracks is None:
        why = ". Enlarged to design_a, a tip would reach another crack, a hole or the plate's edge."
        return replace(last, warnings=(*of_growth, never_reached + why))
    how = ", enlarged to design_a without a change of form"
    how += ", straight on from each tip." if cracks.have_turned else "."
    return replace(last, a=design_a, cracks=cracks, warnings=(*of_growth, never_reached + how))


def enlarged(case: Case, cracks: Cracks, a: float) -> Cracks | None:
    """With all tips grown straight on until the longest is at `a`. None if they do not fit.

    A front is scaled until it breaks through, and then shifted.
    """
    fronts, coefficients = replace(cracks, half_height=None).modelled(case)
    lengths, layout = fronts.lengths(coefficients), Layout(case, fronts.paths)
    lengths = lengths + a - lengths.max()
    if (lengths > (1 + _LANDING) * MAX_REACH * layout.room).any() or any(layout.crosses(lengths)):
        return None
    if layout.has_neighbours and link_up_margins(layout, lengths, 0 * lengths).min() < 0:
        return None
    if fronts.whole is not fronts:  # a surface crack's halves are scaled alike
        to_length = a / fronts.length(coefficients)
        to_far_face = BREAKTHROUGH * case.plate.thickness / fronts.depth(coefficients)
        coefficients = coefficients * min(to_length, to_far_face)
        if to_far_face < to_length:
            fronts, coefficients = fronts.successor(coefficients)
        else:
            lengths = fronts.lengths(coefficients)
    tips = zip(fronts.each(coefficients), lengths, strict=True)
    fronts, coefficients = joined(_lengthened(tip, own, to) for (tip, own), to in tips)
    step = step_of(case, fronts, (1.0,), 0.0, coefficients, np.zeros((1, len(MODES), fronts.size)))
    return replace(Cracks.of(step), half_height=cracks.half_height)


def _lengthened(shape: Shape, coefficients: Floats, a: float) -> tuple[Shape, Floats]:
    if not shape.through:
        to_length = a / shape.length(coefficients)
        to_far_face = BREAKTHROUGH * shape.site.thickness / shape.depth(coefficients)
        coefficients = coefficients * min(to_length, to_far_face)
        if to_far_face < to_length:
            shape, coefficients = shape.successor(coefficients)
    if shape.through:
        coefficients = coefficients + a - shape.length(coefficients)
    return shape, coefficients


def _on_path(path: CrackPath, place: float, chosen_as: str) -> DesignCrack:
    step = path.run.history[round(place)]
    return DesignCrack(
        a=value_at(place, path.a),
        chosen_as=chosen_as,
        cycles=path.cycles_at(place),
        cracks=Cracks.of(path.step(place)),
        closes=any(tip.K_min.min() < 0 for tip in step.tips),
    )
