"""The repair's margins: static ones at the worst load state, and the patch's fatigue."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fracture.analysis.warnings import BUCKLED
from fracture.assessment.design_crack import DESIGN_A, CheckedCrack
from fracture.assessment.inputs import Inputs
from fracture.assessment.laminate import is_skewed
from fracture.assessment.patch_fatigue import PatchLife, patch_life
from fracture.assessment.peaks import AT_END, OVER_CRACK, REFINEMENT, UNITS, Repair
from fracture.assessment.repair_strength import PARTS, PartStrength, failing_level
from fracture.assessment.scenario import NOT_ASSESSED
from fracture.assessment.states import LIMIT, CheckState
from fracture.case import Case
from fracture.core.errors import AnalysisError
from fracture.crack.site import is_eccentric
from fracture.growth.stresses import leading_stress

PASS, FAIL = "pass", "fail"

_SAME = 1.01
"""The starting crack gets the finer mesh too if it is worse than the last by this factor."""
_SLIGHT = 0.2
"""Compression that adds under this share of a value is slight, if twice as much would pass."""
_UNRATED_PLATE = 3.0
"""If the plate has no strength, the patch and the bond are loaded to this many limit loads."""
_LET_IT_YIELD = "Give adhesive.material.shear_yield to let it yield."


@dataclass(frozen=True, kw_only=True)
class Check:
    """A value against its allowable. Without both it is not assessed, which is not a pass."""

    name: str
    value: float | None
    allowable: float | None
    unit: str
    error: float | None = None
    """The estimated numerical error of value / allowable, as a fraction"""
    state: str | None = None
    """The load state that is worst: "limit", "zero load" or "valley". Fatigue has none."""
    a: float | None = None
    """The crack with which the value was found"""
    x: float | None = None
    y: float | None = None
    """The centre of the window, in the plate's coordinates"""

    @property
    def margin(self) -> float | None:
        """allowable / value - 1; None if not assessed, or if the value is 0."""
        return self.allowable / self.value - 1 if self.allowable and self.value else None

    @property
    def status(self) -> str:
        if self.allowable is None or self.value is None:
            return NOT_ASSESSED
        return PASS if self.value <= self.allowable else FAIL


@dataclass(frozen=True)
class Margins:
    checks: tuple[Check, ...] = ()
    patch_life: PatchLife | None = None
    strengths: tuple[PartStrength, ...] = ()
    """Of the plate, the patch and the bond"""
    warnings: tuple[str, ...] = ()


def peak_error(value: float, coarser: float) -> float:
    """From a value's change since the next coarser mesh. The floor is for changes that cancel."""
    return 1.5 * abs(coarser - value) / max(value, coarser, 1e-30) + 0.02


class CheckedRepair:
    """The repair with one crack on one mesh, in each of the load states."""

    def __init__(self, inputs: Inputs, crack: CheckedCrack, refinement: int) -> None:
        length = inputs.averaging_length
        assert length is not None
        self.crack = crack
        self.model_of = cache(
            partial(Repair, cracks=crack.cracks, length=length, refinement=refinement)
        )
        self.by_state = {state.name: self._checks(state) for state in inputs.states}
        self.buckled = any(self.model_of(state.case).buckled for state in inputs.states)

    def worst(self, name: str) -> Check:
        """A check in the state that uses most of its allowable. A tie goes to the first."""
        return max((checks[name] for checks in self.by_state.values()), key=_severity)

    def is_worse(self, other: "CheckedRepair", name: str) -> bool:
        """Whether a check is clearly worse here, in its worst state or at limit load."""
        worst = self.worst(name), other.worst(name)
        at_limit = self.by_state[LIMIT][name], other.by_state[LIMIT][name]
        return any(_severity(own) > _SAME * _severity(its) for own, its in (worst, at_limit))

    def error(self, coarser: "CheckedRepair", name: str, state: str) -> float:
        values = (each.by_state[state][name].value or 0.0 for each in (self, coarser))
        return peak_error(*values)

    def _checks(self, state: CheckState) -> dict[str, Check]:
        peaks = self.model_of(state.case).peaks(state.level)
        return {
            name: Check(
                name=name,
                allowable=state.allowables[name],
                unit=unit,
                state=state.name,
                a=self.crack.a,
                value=peaks[name].value if name in peaks else None,
                x=peaks[name].x if name in peaks else None,
                y=peaks[name].y if name in peaks else None,
            )
            for name, unit in UNITS.items()
        }


def _severity(check: Check) -> float:
    return (check.value or 0.0) / (check.allowable or 1.0)


def margins(
    case: Case, inputs: Inputs, start: CheckedCrack, crack: CheckedCrack, plate: PartStrength
) -> Margins:
    """Check the repair with a crack, or with the starting one where that is worse.

    A crack that the user fixed is used for every check.
    """
    refinement = REFINEMENT[case.analysis.accuracy]
    last = first = CheckedRepair(inputs, crack, refinement - 1)
    loosened = start.cracks.half_height != crack.cracks.half_height
    if loosened or not all(map(np.array_equal, start.fronts, crack.fronts)):
        first = CheckedRepair(inputs, start, refinement - 1)
    early = [name for name in UNITS if first.is_worse(last, name)]
    fixed = crack.chosen_as == DESIGN_A
    wanted = {last: list(UNITS)} | ({first: early} if early and not fixed else {})

    ceiling = _UNRATED_PLATE * inputs.limit_stress if plate.stress is None else plate.stress
    found: list[tuple[Check, list[str]]] = []
    lives: list[tuple[PatchLife, float]] = []
    strengths: list[PartStrength] = []
    warnings: list[str] = []
    for coarse, names in wanted.items():
        fine = CheckedRepair(inputs, coarse.crack, refinement)
        repair = fine.model_of(case)
        for name in names:
            check = fine.worst(name)
            if check.value is not None:
                error = fine.error(coarse, name, check.state or LIMIT)
                check = replace(check, error=error)
            found.append((check, list(_of_compression(check, inputs, fine.crack, repair))))
        warnings += _of_yield(repair, inputs, [fine.worst(name) for name in names])
        if "patch_strain" in names:
            warnings += _of_fibres(fine, inputs)
        if "patch_strain" in names and inputs.patch_curve:
            error = fine.error(coarse, "patch_strain", LIMIT)
            lives.append((patch_life(repair, inputs.patch_curve, error), fine.crack.a))
        if fine.buckled or repair.buckled:
            warnings.append(BUCKLED)
        # Last, since a load beyond the limit may buckle the model and leave it linear.
        own, of_strength = _strengths(fine, case, inputs, names, max(ceiling, inputs.limit_stress))
        strengths += own
        warnings += of_strength

    checks: dict[str, Check] = {}
    for name in UNITS:
        rivals = (pair for pair in found if pair[0].name == name)
        checks[name], of_check = max(rivals, key=lambda pair: _severity(pair[0]))
        warnings += of_check
        if checks[name].value is None:
            warnings.append(f"{name} is not assessed: no window of the repair lies there.")
    if fixed:
        warnings += _of_starting_crack(first, [checks[name] for name in early])
    life, a = min(lives, key=lambda pair: pair[0].cycles or np.inf) if lives else (None, crack.a)
    fatigue = _fatigue_check(crack, life, inputs.table.scatter_factor, a)
    ordered = (*checks.values(), fatigue)
    warnings += [
        f"The margin of {check.name}, {check.margin:+.1%}, is within its numerical error, "
        f"{check.error:.1%}: the status could go either way."
        for check in ordered
        if check.margin is not None and check.error and abs(check.margin) < check.error
    ]
    parts = (plate, *(_lowest(part, strengths) for part in ("patch", "bond")))
    return Margins(ordered, life, parts, (*warnings, *(life.warnings if life else ())))


def _strengths(
    checked: CheckedRepair, case: Case, inputs: Inputs, names: list[str], ceiling: float
) -> tuple[list[PartStrength], list[str]]:
    """The remote stress, up to a ceiling, at which each named check fails; and any warnings."""
    repair, peak, warnings = checked.model_of(case), leading_stress(case)[1], []
    at_limit = [checked.by_state[LIMIT][name] for name in names if name in PARTS]
    buckled, found = repair.buckled, []
    # Each check is loaded only as far as its part is known to hold.
    holds_to = dict.fromkeys(PARTS.values(), ceiling / peak)
    for check in sorted(at_limit, key=_severity, reverse=True):
        if check.allowable is None or check.value is None:
            continue
        part, value_at = PARTS[check.name], partial(repair.value, check.name)
        known = {level: value_at(level) for level in (0.0, inputs.limit_level)}
        try:
            level, bound = failing_level(value_at, known, check.allowable, holds_to[part])
        except AnalysisError as error:
            level, bound = inputs.limit_level if check.status == PASS else 0.0, True
            warnings.append(f"The {part}'s residual strength is only a lower bound: {error}")
        holds_to[part] = level
        found.append(
            PartStrength(
                part=part,
                stress=level * peak,
                lower_bound=bound,
                limited_by=None if bound else check.name,
                a=check.a,
            )
        )
    if repair.buckled and not buckled:
        warnings.append(
            "The repair buckles between limit load and the strength of its patch or bond, so "
            "those strengths are from the linear response."
        )
    return found, warnings


def _lowest(part: str, strengths: list[PartStrength]) -> PartStrength:
    own = (each for each in strengths if each.part == part)
    unrated = PartStrength(part=part, stress=None)
    return min(own, key=lambda each: (each.stress, each.lower_bound), default=unrated)


def _fatigue_check(
    crack: CheckedCrack, life: PatchLife | None, scatter: float, a: float | None
) -> Check:
    """The cycles that the crack takes, against the patch's life over the scatter factor."""
    allowed = life.cycles / scatter if life and life.cycles else None
    error = life.error if life else None
    # A design crack that is the starting one says nothing of how long the patch must last.
    needed = None if crack.chosen_as == DESIGN_A and not crack.cycles else crack.cycles
    return Check(
        name="patch_fatigue", value=needed, allowable=allowed, unit="cycles", error=error, a=a
    )


def _of_starting_crack(first: CheckedRepair, checks: list[Check]) -> Iterator[str]:
    for check in checks:
        at_start = first.worst(check.name)
        if check.status == PASS and at_start.status == FAIL:
            yield (
                f"{check.name} passes with the crack of assessment.design_a, but not with the "
                f"starting crack: about {at_start.value:.3g} against {check.allowable:.3g}. To "
                "check that one, remove design_a."
            )


def _of_fibres(checked: CheckedRepair, inputs: Inputs) -> Iterator[str]:
    """Warn if another direction passes the allowable that the patch's strain keeps to.

    That is any in which fibres lie, or under a skewed load any at all.
    """
    check = checked.worst("patch_strain")
    if check.status != PASS or check.allowable is None:
        return
    fibres, principal = [], []
    for state in inputs.states:
        repair = checked.model_of(state.case)
        for angle, peak in repair.fibre_strains(state.level):
            fibres.append((peak, f"the fibres at {angle:g} degrees to y are strained by", state))
        if is_skewed(state.case) and (greatest := repair.principal_strain(state.level)):
            principal.append((greatest, "the patch is sheared, and its principal strain is", state))
    for found in filter(None, (fibres, principal)):
        peak, what, state = max(found, key=lambda each: each[0].value)
        if peak.value > check.allowable:
            yield (
                f"patch_strain passes, but {what} {peak.value:.3g}, against {check.allowable:.3g}: "
                f'at ({peak.x:.1f}, {peak.y:.1f}) mm, in the state "{state.name}". The check '
                "covers only the load's direction and the patch's length."
            )


def _of_compression(
    check: Check, inputs: Inputs, crack: CheckedCrack, repair: Repair
) -> Iterator[str]:
    """Say what the model leaves out, if the load that is worst for a check is reversed."""
    state = next(state for state in inputs.states if state.name == check.state)
    if state.level >= 0 or check.allowable is None or check.value is None:
        return
    case, value = state.case, check.value
    added = value - repair.value(check.name, 0.0)
    matters = added > _SLIGHT * value or value + added > check.allowable
    if matters and case.plate.radius:
        yield (
            f"A check is worst under outside pressure, at {state.stress:.4g} MPa, where the "
            "response is taken as linear. A shell deflects further than that, and may buckle."
        )
    elif matters and is_eccentric(case):
        yield (
            f"A check is worst in compression, at {state.stress:.4g} MPa, where the response is "
            "taken as linear. Compression bends a one-sided repair further than that, so the value "
            'is too low unless the plate is held flat (plate.support = "full").'
        )
    if crack.closes and repair.zones.at_crack(np.array([[check.x, check.y]])).item():
        yield (
            f"{check.name} is worst near the crack at {state.stress:.4g} MPa, where the crack "
            "closes. The model has no contact, so the patch takes load that the crack's faces "
            "would carry, and the value may be too high. Set analysis.contact = true."
        )


def _of_yield(repair: Repair, inputs: Inputs, checks: list[Check]) -> Iterator[str]:
    """Warn where an elastic adhesive would yield; over the crack, or pass a lower allowable."""
    assert repair.case.adhesive is not None
    glue, table = repair.case.adhesive.material, inputs.table
    if glue.shear_yield:
        return
    strain, key = table.adhesive_shear_yield / glue.shear_modulus, "adhesive_shear_yield"
    for check in checks:
        if check.name == AT_END and check.status == PASS and (check.value or 0.0) > strain:
            yield (
                f"The adhesive at the patch's end would yield: its shear strain passes "
                f"{strain:.3g} (from assessment.{key}). The model keeps it elastic, so that strain "
                f"is too low. {_LET_IT_YIELD}"
            )
    if table.adhesive_shear_strain and table.adhesive_shear_strain < strain:
        strain, key = table.adhesive_shear_strain, "adhesive_shear_strain"
    if all(check.name != OVER_CRACK for check in checks):
        return
    if repair.value(OVER_CRACK, inputs.limit_level) <= strain:
        return
    if repair.value(OVER_CRACK, 1.0) > strain:
        peak = leading_stress(repair.case)[0]
        load, affected = f"limit load and at {peak}", "strength, life and interval are"
    else:
        load, affected = "limit load", "strength and interval are"
    yield (
        f"The adhesive over the crack would yield at {load}: its shear strain passes "
        f"{strain:.3g} (from assessment.{key}). The model keeps it elastic, so K and that strain "
        f"are too low, and the intact {affected} too high. {_LET_IT_YIELD}"
    )
