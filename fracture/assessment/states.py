"""The load states at which a repair is checked."""

from dataclasses import dataclass, field

from fracture.case import Assessment, Case, LoadCase
from fracture.case.checks import MAX_STRAIN
from fracture.case.load_cases import LIMIT, VALLEY, ZERO_LOAD
from fracture.case.table import CaseError
from fracture.core.errors import InputError
from fracture.growth.rate import GrowthRate
from fracture.growth.stresses import leading_stress


@dataclass(frozen=True, kw_only=True)
class CheckState:
    """One loading of the repair. Its case gives the materials and the temperature."""

    name: str
    level: float
    """The factor on the case's peak loads, bending included. The cure stress is not scaled."""
    case: Case = field(repr=False)
    given: LoadCase | None = None
    """The user's, unless it is one of the states that every assessment has"""

    @property
    def stress(self) -> float:
        """The remote stress in MPa; without one, the bearing stress or else the shear stress."""
        return self.level * leading_stress(self.case)[1]

    @property
    def allowables(self) -> dict[str, float | None]:
        """By the name of the check."""
        return {
            "adhesive_shear_strain_crack": self.limit("adhesive_shear_strain"),
            "adhesive_shear_strain_end": self.limit("adhesive_shear_strain"),
            "adhesive_peel": self.limit("adhesive_peel"),
            "patch_strain": self.limit("patch_strain"),
            "plate_stress_end": self.limit("yield_strength"),
        }

    def limit(self, key: str) -> float | None:
        """A key of a load case, or else the same of [assessment] or of the plate's material."""
        tables = self.given, self.case.assessment or Assessment(), self.case.plate.material
        return next(filter(None, (getattr(table, key, None) for table in tables)), None)


def check_states(case: Case, limit_level: float) -> tuple[CheckState, ...]:
    """Limit load, zero load, the history's lowest valley unless that is zero load, and the user's.

    At the patch's end, tension relieves the cure stress and compression adds to it, so any of
    the first three can be the worst.
    """
    levels = {LIMIT: limit_level, ZERO_LOAD: 0.0}
    if valley := min(GrowthRate.of(case).levels):
        levels[VALLEY] = float(valley)
    usual = (CheckState(name=name, level=level, case=case) for name, level in levels.items())
    given = enumerate(case.assessment.cases if case.assessment and case.patch else ())
    return (*usual, *(_state_of(case, each, index, limit_level) for index, each in given))


def _state_of(case: Case, given: LoadCase, index: int, limit_level: float) -> CheckState:
    key, level = f"{LoadCase.key}.{index}", limit_level
    if given.stress is not None:
        if abs(given.stress) > MAX_STRAIN * case.plate.material.E:
            raise CaseError(
                f"{key}.stress = {given.stress:.10g} MPa: this would strain the plate by over "
                f'{MAX_STRAIN:.0%}. A bare stress is in MPa; write others like "20 ksi".'
            )
        level = given.stress / leading_stress(case)[1]
    try:
        on_its_day = case.with_values(changes) if (changes := given.changes()) else case
    except InputError as error:
        raise CaseError(f'{key}, "{given.name}": with its values, {error}') from None
    return CheckState(name=given.name, level=level, case=on_its_day, given=given)
