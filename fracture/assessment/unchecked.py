"""The parts of a panel that an assessment does not judge."""

from fracture.assessment.laminate import is_skewed
from fracture.case import Case
from fracture.case.panel import bores


def unchecked(case: Case) -> dict[str, str]:
    """A warning for each that the case has, by its name."""
    found, table = {}, case.assessment
    if case.stringers:
        found["stringers and their bond"] = (
            "The stringers and their bond are not assessed. They are taken to stay whole "
            "and bonded, also where a crack sheds load onto them; if they do not, the strength "
            "and the interval are too high."
        )
    if any(bore.bearing_stress for bore in bores(case)):
        found["bearing at the pins"] = (
            "Bearing and shear-out at a loaded hole, and the pin itself, are not assessed."
        )
    if case.holes or any(crack.radius and not crack.mirrored for crack in case.cracks):
        found["new cracks at holes"] = (
            "The stress at the uncracked edges of holes, and a new crack there, are not assessed."
        )
    load, askew = case.load, any(crack.angle % 180 for crack in case.all_cracks)
    if askew and load.transverse_stress > 0 and case.plate.material.yield_strength:
        found["net-section yield under the transverse stress"] = (
            f"load.transverse_stress = {load.transverse_stress:g} MPa: a slanted crack also "
            "weakens the section along y, which carries this stress. Net-section yield is assessed "
            "only from side to side, so the critical crack and the interval may be too long."
        )
    if case.patch and (case.patch.angle % 180 or is_skewed(case)) and table and table.patch_sn:
        cause = "Shear or a slanted crack"
        if case.patch.angle % 180:
            cause = f"patch.angle = {case.patch.angle:g}"
        found["the patch's fatigue off its axis"] = (
            f"{cause}: assessment.patch_sn is applied to the stress "
            "along the patch's length and along the load alike. The patch's fatigue in shear and "
            "across its length is not assessed."
        )
    return found
