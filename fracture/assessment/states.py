"""The load states at which a repair is checked."""

from dataclasses import dataclass, field

from fracture.case import Assessment, Case
from fracture.growth.rate import GrowthRate
from fracture.growth.stresses import leading_stress

LIMIT, ZERO_LOAD, VALLEY = "limit", "zero load", "valley"


@dataclass(frozen=True, kw_only=True)
class CheckState:
    """One loading of the repair. Its case gives the materials, temperature and allowables."""

    name: str
    level: float
    """The factor on the case's peak loads, bending included. The cure stress is not scaled."""
    case: Case = field(repr=False)

    @property
    def stress(self) -> float:
        """The remote stress in MPa; without one, the bearing stress or else the shear stress."""
        return self.level * leading_stress(self.case)[1]

    @property
    def allowables(self) -> dict[str, float | None]:
        """By the name of the check."""
        table = self.case.assessment or Assessment()
        return {
            "adhesive_shear_strain_crack": table.adhesive_shear_strain,
            "adhesive_shear_strain_end": table.adhesive_shear_strain,
            "adhesive_peel": table.adhesive_peel,
            "patch_strain": table.patch_strain,
            "plate_stress_end": self.case.plate.material.yield_strength,
        }


def check_states(case: Case, limit_level: float) -> tuple[CheckState, ...]:
    """Limit load, zero load, and the history's lowest valley unless that is zero load.

    At the patch's end, tension relieves the cure stress and compression adds to it, so any of
    the three can be the worst.
    """
    levels = {LIMIT: limit_level, ZERO_LOAD: 0.0}
    if valley := min(GrowthRate.of(case).levels):
        levels[VALLEY] = float(valley)
    return tuple(CheckState(name=name, level=level, case=case) for name, level in levels.items())
