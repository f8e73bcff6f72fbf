"""The repair's margins: static ones in the worst load state, and those in fatigue."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fracture.analysis.warnings import BUCKLED
from fracture.assessment import check_warnings, maps
from fracture.assessment.checks import PASS, Check, CheckedRepair, severity
from fracture.assessment.design_crack import DESIGN_A, DesignCrack
from fracture.assessment.fatigue import PATCH, PLATE, STATIC_CHECKS, FatigueLife, fatigue_life
from fracture.assessment.inputs import Inputs
from fracture.assessment.peaks import REFINEMENT, UNITS
from fracture.assessment.repair_strength import PARTS, PartStrength, failing_level
from fracture.case import Case
from fracture.case.load_cases import LIMIT
from fracture.core.errors import AnalysisError
from fracture.growth.stresses import leading_stress
from fracture.presentation.bond_maps import BondMap

_UNRATED_PLATE = 3.0
"""If the plate has no strength, the patch and the bond are loaded to this many limit loads."""


@dataclass(frozen=True)
class Margins:
    checks: tuple[Check, ...] = ()
    in_states: tuple[Check, ...] = ()
    """Each static check in each load state"""
    lives: dict[str, FatigueLife] = field(default_factory=dict)
    """By the name of their check"""
    strengths: tuple[PartStrength, ...] = ()
    """Of the plate, the patch and the bond"""
    maps: tuple[BondMap, ...] = ()
    warnings: tuple[str, ...] = ()


class Checking:
    """Checks the repair with a crack, or with the starting one where that is worse.

    A crack that the user fixed is used for every check. Two coarse meshes choose between the
    cracks, and give the errors.
    """

    def __init__(self, case: Case, inputs: Inputs, start: DesignCrack, crack: DesignCrack):
        self._case, self._inputs, self._crack = case, inputs, crack
        refinement = REFINEMENT[case.analysis.accuracy]
        self._last = self._first = CheckedRepair(inputs, crack, refinement - 1)
        loosened = start.cracks.half_height != crack.cracks.half_height
        if loosened or not all(map(np.array_equal, start.cracks.fronts, crack.cracks.fronts)):
            self._first = CheckedRepair(inputs, start, refinement - 1)
        self._fixed = crack.chosen_as == DESIGN_A
        self._fine = partial(CheckedRepair, inputs, refinement=refinement)

    def checks(self) -> tuple[Check, ...]:
        """The same values as those of `margins`, at less cost, and with no errors."""
        in_states: list[Check] = []
        lives: list[FatigueLife] = []
        for coarse, names in self._wanted().items():
            fine = self._fine(coarse.crack)
            in_states += (checks[name] for checks in fine.by_state.values() for name in names)
            lives += self._lives(fine, names)
        return self._worst(in_states, lives)

    def margins(self, plate: PartStrength) -> Margins:
        inputs = self._inputs
        ceiling = _UNRATED_PLATE * inputs.limit_stress if plate.stress is None else plate.stress
        in_states: list[Check] = []
        lives: list[FatigueLife] = []
        strengths: list[PartStrength] = []
        warnings: list[str] = []
        of_worst: dict[Check, list[str]] = {}
        drawn: dict[Check, BondMap] = {}
        for coarse, names in self._wanted().items():
            fine = self._fine(coarse.crack)
            own = [
                check
                if check.value is None
                else replace(check, error=fine.error(coarse, check.name, state))
                for state, checks in fine.by_state.items()
                for check in map(checks.__getitem__, names)
            ]
            worst = [_worst_of(own, name) for name in names]
            of_worst |= {c: list(check_warnings.of_worst(fine, c)) for c in worst}
            drawn |= maps.of_checks(fine, worst)
            warnings += check_warnings.of_repair(fine, coarse, inputs, names)
            in_states += own
            lives += self._lives(fine, names, coarse)
            if any(fine.model_of(state.case).buckled for state in inputs.states):
                warnings.append(BUCKLED)
            # Last, since a load beyond the limit may buckle the model and leave it linear.
            found, of_strength = self._strengths(fine, names, max(ceiling, inputs.limit_stress))
            strengths += found
            warnings += of_strength

        checks, shortest = self._worst(in_states, lives), _shortest(lives)
        warnings += (warning for check in checks for warning in of_worst.get(check, ()))
        if self._fixed:
            warnings += check_warnings.of_starting_crack(self._first, checks, self._early)
        by_state = ([c for c in in_states if c.state == state.name] for state in inputs.states)
        in_states = [_worst_of(own, name) for own in by_state for name in UNITS]
        warnings += check_warnings.of_checks(checks, in_states)
        warnings += (warning for life in shortest.values() for warning in life.warnings)
        return Margins(
            checks,
            tuple(in_states),
            shortest,
            (plate, *(_lowest(part, strengths) for part in ("patch", "bond"))),
            maps.merged([drawn[check] for check in checks if check in drawn]),
            tuple(warnings),
        )

    @cached_property
    def _early(self) -> list[str]:
        """The checks that are worse with the starting crack."""
        if self._first is self._last:
            return []
        return [name for name in UNITS if self._first.is_worse(self._last, name)]

    def _wanted(self) -> dict[CheckedRepair, list[str]]:
        """For each coarse model, the checks to make with its crack."""
        early = [] if self._fixed else self._early
        return {self._last: list(UNITS)} | ({self._first: early} if early else {})

    def _lives(
        self, fine: CheckedRepair, names: list[str], coarse: CheckedRepair | None = None
    ) -> Iterator[FatigueLife]:
        for name, curve in self._inputs.curves.items():
            if (static := STATIC_CHECKS[name]) in names:
                error = fine.error(coarse, static, LIMIT) if coarse else 0.0
                if life := fatigue_life(fine.model_of(self._case), name, curve, error):
                    yield replace(life, a=fine.crack.a)

    def _worst(self, in_states: list[Check], lives: list[FatigueLife]) -> tuple[Check, ...]:
        shortest, names = _shortest(lives), [PATCH, *[PLATE] * (PLATE in self._inputs.curves)]
        static = (_worst_of(in_states, name) for name in UNITS)
        return (*static, *(self._fatigue_check(name, shortest.get(name)) for name in names))

    def _fatigue_check(self, name: str, life: FatigueLife | None) -> Check:
        """The cycles that a part must last, against its life over the scatter factor."""
        crack, table = self._crack, self._inputs.table
        # A design crack that is the starting one says nothing of how long that is.
        needed = table.service_life or (None if self._fixed and not crack.cycles else crack.cycles)
        check = Check(name=name, value=needed, allowable=None, unit="cycles", a=crack.a)
        if life is None:
            return check
        allowed = life.cycles and life.cycles / table.scatter_factor
        return replace(check, allowable=allowed, error=life.error, a=life.a, x=life.x, y=life.y)

    def _strengths(
        self, checked: CheckedRepair, names: list[str], ceiling: float
    ) -> tuple[list[PartStrength], list[str]]:
        """The remote stress, up to a ceiling, at which each named check fails; and any warnings."""
        repair, peak = checked.model_of(self._case), leading_stress(self._case)[1]
        at_limit = [checked.by_state[LIMIT][name] for name in names if name in PARTS]
        limit_level, buckled, found, warnings = self._inputs.limit_level, repair.buckled, [], []
        # Each check is loaded only as far as its part is known to hold.
        holds_to = dict.fromkeys(PARTS.values(), ceiling / peak)
        for check in sorted(at_limit, key=severity, reverse=True):
            if check.allowable is None or check.value is None:
                continue
            part, value_at = PARTS[check.name], partial(repair.value, check.name)
            known = {level: value_at(level) for level in (0.0, limit_level)}
            try:
                level, bound = failing_level(value_at, known, check.allowable, holds_to[part])
            except AnalysisError as error:
                level, bound = limit_level if check.status == PASS else 0.0, True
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


def _worst_of(checks: list[Check], name: str) -> Check:
    """A tie goes to the first."""
    return max((check for check in checks if check.name == name), key=severity)


def _shortest(lives: list[FatigueLife]) -> dict[str, FatigueLife]:
    longest_first = sorted(lives, key=lambda life: life.cycles or np.inf)[::-1]
    return {life.check: life for life in longest_first}


def _lowest(part: str, strengths: list[PartStrength]) -> PartStrength:
    own = (each for each in strengths if each.part == part)
    unrated = PartStrength(part=part, stress=None)
    return min(own, key=lambda each: (each.stress, each.lower_bound), default=unrated)
