"""The [assessment] table, checked against the rest of the case before anything is solved."""

import math
from dataclasses import dataclass

from fracture.assessment.laminate import is_skewed
from fracture.assessment.states import CheckState, check_states
from fracture.assessment.wording import stress_name
from fracture.assessment.zones import longest_window
from fracture.case import Assessment, Case
from fracture.case.checks import MAX_REACH, MAX_STRAIN
from fracture.case.panel import may_turn
from fracture.crack.site import all_sites
from fracture.growth.checks import check_growth
from fracture.growth.stresses import leading_stress
from fracture.life.mapping import sn_curve
from fracture.life.sn.curve import SNCurve

CURVE_KEYS = {"patch_fatigue": "patch_sn", "plate_fatigue_end": "plate_sn"}
_WINDOW_IN_BONDLINES = 5


@dataclass(frozen=True, kw_only=True)
class Inputs:
    table: Assessment
    limit_stress: float
    limit_level: float
    """Limit load as a factor on the peak loads"""
    states: tuple[CheckState, ...]
    averaging_length: float | None
    """None for a bare plate"""
    curves: dict[str, SNCurve]
    """By the name of their check"""

    @classmethod
    def of(cls, case: Case) -> "Inputs":
        check_growth(case)
        table = case.assessment or Assessment()
        limit = _limit_stress(case, table)
        room = max(site.room for site in all_sites(case))
        if may_turn(case) and is_skewed(case):  # its path is not known yet
            room = math.hypot(case.plate.width, case.plate.length)
        if table.detectable_a and table.detectable_a >= room:
            raise table.refuse(
                "detectable_a",
                f"so long a crack does not fit in the plate. Set it below {room:g} mm; it is "
                "measured from the crack's origin, like growth.stop_at.",
                "mm",
            )
        _check_design_a(case, table, room)
        limit_level = limit / leading_stress(case)[1]
        return cls(
            table=table,
            limit_stress=limit,
            limit_level=limit_level,
            states=check_states(case, limit_level),
            averaging_length=averaging_length(case, table),
            curves={
                check: sn_curve(constants, key=table.dotted(key))
                for check, key in CURVE_KEYS.items()
                if (constants := getattr(table, key))
            },
        )


def _limit_stress(case: Case, table: Assessment) -> float:
    limit, (key, peak) = table.limit_stress, leading_stress(case)
    if limit is None:
        raise table.missing(
            "limit_stress",
            f"give the {stress_name(key)} at limit load under [assessment]. "
            "`fcg3d new repair` prints a whole example.",
        )
    if peak <= 0:
        raise case.load.refuse(
            "max_stress",
            "limit load is the peak loads scaled up to assessment.limit_stress, so an assessment "
            "needs a peak in tension. Set it above 0.",
            "MPa",
        )
    if limit < peak * (1 - 1e-9):
        raise table.refuse(
            "limit_stress",
            f"limit load is the highest load in service, but this is below {key} = "
            f"{peak:g} MPa. Set it to at least that, and check its unit.",
            "MPa",
        )
    if limit > MAX_STRAIN * case.plate.material.E:
        raise table.refuse(
            "limit_stress",
            f"this would strain the plate by over {MAX_STRAIN:.0%}. A bare stress is in MPa; "
            'write others like "20 ksi".',
            "MPa",
        )
    return limit


def _check_design_a(case: Case, table: Assessment, room: float) -> None:
    design_a, most = table.design_a, MAX_REACH * room
    least = max(crack.reach for crack in case.all_cracks)
    if design_a is None or case.patch is None or least * (1 - 1e-9) <= design_a <= most:
        return
    problem = (
        "is shorter than the starting one" if design_a < least else "does not fit in the plate"
    )
    raise table.refuse(
        "design_a",
        f"such a crack {problem}. Set it from {least:g} to {most:g} mm; it is measured from the "
        "crack's origin, like growth.stop_at.",
        "mm",
    )


def averaging_length(case: Case, table: Assessment) -> float | None:
    patch, adhesive = case.patch, case.adhesive
    if patch is None or adhesive is None:
        return None
    longest = longest_window(case)
    if adhesive.disbond and not longest:
        raise adhesive.disbond.refuse(
            "half_height",
            "as the cracks grow, their disbonds could leave no bond to check. Reduce it, or "
            "lengthen the patch.",
            "mm",
        )
    shortest = min(adhesive.thickness, longest)
    if table.averaging_length is None:
        return min(_WINDOW_IN_BONDLINES * adhesive.thickness, longest)
    if not shortest <= table.averaging_length <= longest:
        raise table.refuse(
            "averaging_length",
            "a window must be no smaller than the adhesive is thick, and must fit twice on the "
            f"bond. Set it from {shortest:g} to {longest:g} mm.",
            "mm",
        )
    return table.averaging_length
