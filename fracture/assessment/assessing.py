"""Grow the crack with and without the patch, judge both at limit load, and check the repair."""

import os
from collections.abc import Iterator
from pathlib import Path

from fracture.assessment import fatigue, folder
from fracture.assessment.design_crack import DESIGN_A, DesignCrack, checked_crack, starting_crack
from fracture.assessment.enclosing import Start
from fracture.assessment.inputs import Inputs
from fracture.assessment.margins import Checking, Margins
from fracture.assessment.patch_loss import of_other_paths
from fracture.assessment.peaks import check_meshable
from fracture.assessment.repair_strength import PLATE, PartStrength
from fracture.assessment.result import AssessmentResult
from fracture.assessment.scenario import Scenario
from fracture.assessment.stages import LABELS, Progress, Stages
from fracture.assessment.strength import strength_of_front
from fracture.assessment.unchecked import unchecked
from fracture.assessment.zones import longest_window
from fracture.case import Case
from fracture.case.checks import check_steps
from fracture.case.features import disbond_growth, with_half_height
from fracture.core.errors import InputError
from fracture.crack.layout import Layout
from fracture.runs.path import CrackPath
from fracture.runs.store import RunFolder


def assess(
    case: Case,
    *,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    on_progress: Progress | None = None,
) -> AssessmentResult:
    """Find a repair's critical crack, inspection interval and margins.

    With `out`, the result and its runs are stored in that folder. An assessment that is already
    there is continued with `resume`, replaced with `overwrite`, and otherwise refused.
    `on_progress` gets a line of text as each stage begins, and in long work for each front.

    At a limit stress of 150 MPa, K = S sqrt(pi a / (1 - nu^2)) reaches 29.2 MPa sqrt(m) at
    a = 11 mm. The starting crack is detectable, and the scatter factor is 2 by default.

    >>> import fracture
    >>> limits = {"assessment.limit_stress": 150, "assessment.detectable_a": 10}
    >>> case = fracture.load_case("case.toml", {"plate.material.toughness": 29.2, **limits})
    >>> result = fracture.assess(case)
    >>> print(f"{result.intact.critical_by} at {result.intact.critical_a:.0f} mm")
    toughness at 11 mm
    >>> round(result.interval / result.intact.cycles_to_critical, 2)
    0.5
    """
    if resume and out is not None:
        case = RunFolder(Path(out, "intact")).reading_of(case)
    inputs, tell = Inputs.of(case), on_progress or (lambda _: None)
    if resume and overwrite:
        raise InputError("resume and overwrite contradict each other. Give only one.")
    check_meshable(case, inputs.averaging_length)
    if out is None:
        if resume:
            raise InputError("resume needs the assessment's folder. Give it with out (--out DIR).")
        check_steps(case)
        return assessed(case, Stages(tell=tell))
    with folder.claimed(Path(out), case, overwrite=overwrite, resume=resume):
        try:
            result = assessed(case, Stages(out=Path(out), tell=tell))
            folder.store(result.to_dict(), result._maps, Path(out))
        except BaseException as error:
            error.__notes__ = [f"The finished steps are kept in {out}; see --resume."]
            raise
    return result


def assessed(case: Case, stages: Stages) -> AssessmentResult:
    """The whole assessment, which is not yet stored."""
    inputs = Inputs.of(case)
    intact = lost = stages.intact(Start(case), inputs)
    crack, found = None, Margins()
    of_crack: tuple[str, ...] = ()
    if case.patch:
        lost = stages.lost(intact, inputs)
        crack = checked_crack(intact, inputs.table.design_a, stages.to_design_a)
        with stages.checks():
            plate, of_plate = _plate_strength(intact, crack, inputs)
            found = Checking(case, inputs, starting_crack(intact), crack).margins(plate)
        of_crack = (
            *_of_loosened(case, crack, inputs),
            *of_other_paths(intact.run, lost),
            *crack.warnings,
            *of_plate,
        )
    warnings = [*_of_inputs(case, inputs), *_labelled(intact, lost), *of_crack, *found.warnings]
    warnings += unchecked(case).values()
    return AssessmentResult(
        case=case,
        intact=intact,
        patch_lost=lost,
        checks=found.checks,
        patch_life=found.lives.get(fatigue.PATCH),
        warnings=tuple(dict.fromkeys(warnings)),
        out=stages.out,
        checked_crack=crack.shown() if crack else None,
        part_strengths=found.strengths,
        checks_by_state=found.in_states,
        plate_life=found.lives.get(fatigue.PLATE),
        _maps=found.maps,
    )


def _plate_strength(
    intact: Scenario, crack: DesignCrack, inputs: Inputs
) -> tuple[PartStrength, list[str]]:
    """The plate's residual strength with the crack of the checks, and any warnings."""
    warnings: list[str] = []
    if crack.chosen_as == DESIGN_A:
        strength = strength_of_front(CrackPath(intact.run), crack.cracks, inputs.limit_level)
        row, warnings = strength.residual[0], strength.warnings
        if row.stress is not None and row.stress < inputs.limit_stress:
            warnings.append(
                f"assessment.design_a = {crack.a:g} mm lies beyond the critical crack: with it, "
                f"the repaired plate fails at {row.stress:.3g} MPa, below limit load."
            )
    else:
        # The lowest on the way to this crack, as the checks take the worse of two.
        cycles = CrackPath(intact.run).cycles_at(intact.place)
        rows = [row for row in intact.residual_strength if row.cycles <= cycles]
        row = min(reversed(rows), key=lambda row: row.stress or 0.0)
    plate = PartStrength(part=PLATE, stress=row.stress, limited_by=row.limited_by, a=row.a)
    return plate, warnings


def _of_loosened(case: Case, crack: DesignCrack, inputs: Inputs) -> Iterator[str]:
    height, window = crack.cracks.half_height, inputs.averaging_length or 0.0
    if height and longest_window(with_half_height(case, height)) < window:
        yield (
            f"The disbond has grown to half_height = {height:.3g} mm, and leaves too little bond "
            f"for a window of {window:g} mm. The bond's checks are too low: shorten "
            "assessment.averaging_length, or set an earlier assessment.design_a."
        )


def _labelled(intact: Scenario, lost: Scenario) -> Iterator[str]:
    """Each warning, with its scenario unless both have it."""
    for label, own, other in zip(LABELS.values(), (intact, lost), (lost, intact)):
        yield from (w if w in other.warnings else f"{label}: {w}" for w in own.warnings)


def _of_inputs(case: Case, inputs: Inputs) -> Iterator[str]:
    metal, table = case.plate.material, inputs.table
    if not metal.toughness and not metal.yield_strength:
        yield (
            "Residual strength, the critical crack and the interval are not assessed: give "
            "plate.material.toughness and plate.material.yield_strength."
        )
    elif not metal.toughness or not metal.yield_strength:
        mode, key = ("Fracture", "toughness")
        if metal.toughness:
            linking = ", like link-up by plastic zones," * Layout(case).has_neighbours
            mode, key = (f"Net-section yield{linking}", "yield_strength")
        yield (
            f"{mode} is not assessed: plate.material.{key} is missing. The critical crack and the "
            "interval may be too long."
        )
    if table.detectable_a is None:
        yield "The inspection interval is not assessed: give assessment.detectable_a."
    elif case.patch and (case.patch.sides == 2 or table.inspection_face == "top"):
        yield (
            f"The inspected {table.inspection_face} face is under a patch. "
            "assessment.detectable_a must be what the inspection finds through it."
        )
    if not case.patch and (table.cases or table.plate_sn):
        yield "A bare plate has no checks, so assessment.cases and plate_sn are not used."
    if table.log_C_deviation and disbond_growth(case):
        yield "The spread of the intact life takes the disbond's C to vary with the crack's."
    if table.log_C_deviation and case.growth and case.growth.retardation != "none":
        yield "With retardation the life is not exactly inverse to C, so its spread is approximate."
