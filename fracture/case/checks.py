"""The checks that span several tables of a case."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

from fracture.case.bond import Adhesive
from fracture.case.features import disbond_of
from fracture.case.geometry import BREAKTHROUGH, Crack, Patch
from fracture.case.growth import CALLABLE, Growth
from fracture.case.outline import outline
from fracture.case.panel import (
    bearing_stresses,
    crack_ends,
    crack_key,
    crack_line,
    crack_tips,
    may_turn,
    room_ahead,
)
from fracture.case.placement import MAX_REACH as MAX_REACH
from fracture.case.placement import ROUNDING, check_clearances, check_on_plate, check_patch_on_plate
from fracture.case.table import CaseError, standing_at, tables_in

if TYPE_CHECKING:
    from fracture.case.model import Case

MAX_SLENDERNESS = 5000  # Width or length over thickness.
MAX_STOCKINESS = 100  # Thickness over width or length; a layer's thickness over the plate's.
MAX_PLATE_OVER_CRACK = 100_000
MIN_RADIUS = 10  # Of a cylinder, over its thickness.
MAX_STRAIN = 0.1
MAX_STEPS = 10_000
DISBONDED = 0.9  # The share of the bonded length at which a disbond that grows ends the run.
LEAST_COVERED = 0.25  # Of one crack at least, by the patch, if its disbond grows.
FRONT_MISS = 0.02  # Of the thickness: how far a measured front may end from a face.


def room(case: Case) -> float:
    """Return the distance from the first tip's origin to the edge that it grows towards."""
    return room_ahead(case, crack_tips(case)[0])


def with_front_on_faces(crack: Crack, t: float) -> Crack:
    """Return the crack with the ends of its front exactly on the plate's faces."""
    if crack.front is None:
        return crack
    low, high = crack.front[0][1], crack.front[-1][1]
    if max(abs(low), abs(high - t)) > FRONT_MISS * t * ROUNDING:
        raise crack.refuse(
            "front",
            f"z runs from {low:g} to {high:g} mm, but the front must span the plate. Give points "
            f"[a, z] from z = 0 to plate.thickness = {t:g} mm.",
        )
    if (low, high) == (0, t):
        return crack
    front = tuple((a, t * ((z - low) / (high - low))) for a, z in crack.front)
    return crack.model_copy(update={"front": front})


def check_case(case: Case) -> None:
    """Refuse a case whose tables do not fit together. The stops are left to `check_growth`."""
    _check_plate(case)
    if case.plate.radius:
        _check_cylinder(case, case.plate.radius)
    check_on_plate(case)
    for index, crack in enumerate(case.all_cracks):
        with standing_at(Crack, crack_key(case, index)):
            _check_crack(case, crack, index)
    _check_part_sizes(case)
    if case.patch and case.adhesive:
        check_patch_on_plate(case, case.patch)
        _check_layers(case, case.patch, case.adhesive)
    elif case.patch:
        raise case.missing("adhesive", "[patch] needs an [adhesive] with thickness and material.")
    elif case.adhesive:
        raise case.missing("patch", "[adhesive] needs a [patch]. For a bare plate give neither.")
    check_clearances(case)
    _check_load(case)
    _check_pins(case)
    _check_local_cure(case)


def check_stops(case: Case) -> Growth:
    """The quick part of `check_growth`, which reads no spectrum or table."""
    growth = case.growth
    if growth is None:
        raise case.missing("growth", "add a table [growth] with a law and growth.stop_at.")
    if growth.law == CALLABLE:
        raise growth.refuse(
            "law",
            "a Python function is not stored with its case. Pass it again from Python: "
            'case.with_values({"growth.law": function}).',
        )
    _check_length_stop(case, growth)
    _check_depth_stop(case, growth)
    disbond = disbond_of(case)
    if disbond and disbond.growth:
        most = DISBONDED * bonded_length(case, either_side=True)
        if disbond.half_height >= most:
            problem = f"a disbond that grows ends the run at {most:g} mm. Set it below that."
            raise disbond.refuse("half_height", problem, "mm")
        if disbond.at == "crack":
            _check_covered(case)
    return growth


def _check_covered(case: Case) -> None:
    """G is a mean over the disbond's edge under the patch, and that of a sliver is mere noise."""
    assert case.patch is not None
    lines = [crack_line(case, index) for index in range(len(case.all_cracks))]
    share = max((line & outline(case.patch).polygon).length / line.length for line in lines)
    if share < LEAST_COVERED:
        raise CaseError(
            f"adhesive.disbond.growth: the patch covers {share:.0%} of the starting crack, and "
            f"under {LEAST_COVERED:.0%} leaves too little of the disbond's edge to find its G. "
            "Move the patch over the crack, or remove the key."
        )


def check_steps(case: Case) -> None:
    """Refuse to start a run of too many steps. A run that is already stored is not held to this."""
    growth, analysis, crack = case.growth, case.analysis, case.crack
    if growth is None or analysis.stepping != "explicit":
        return
    ways = [growth.stop_at - max(c.reach for c in case.all_cracks)] if growth.stop_at else []
    if growth.stop_at_depth and crack.a:
        ways.append(growth.stop_at_depth - crack.a)
    way, advance = min(ways, default=0.0), analysis.max_advance or case.plate.thickness / 20
    if way / advance > MAX_STEPS * ROUNDING:
        digit = 10.0 ** (math.floor(math.log10(way / MAX_STEPS)) - 1)
        least = math.ceil(way / MAX_STEPS / digit / ROUNDING) * digit
        default = "" if analysis.max_advance else " (by default a twentieth of the thickness)"
        raise CaseError(
            f"analysis.max_advance = {advance:g} mm{default}: growing {way:g} mm would take "
            f"{way / advance:,.0f} steps, and the limit is {MAX_STEPS:,}. Set it to at least "
            f"{least:g} mm, or remove it and analysis.stepping."
        )


def _check_length_stop(case: Case, growth: Growth) -> None:
    crack, stop = case.crack, growth.stop_at
    if stop is None:
        if crack.through or growth.stop_at_depth is None:
            other = "" if crack.through else ", or give growth.stop_at_depth"
            raise growth.missing("stop_at", f"give the length at which the run ends{other}.")
        return
    index, longest = max(enumerate(case.all_cracks), key=lambda entry: entry[1].reach)
    most = max(room_ahead(case, tip) for tip in crack_tips(case))
    if may_turn(case) and (case.load.shear_stress or any(each.angle for each in case.all_cracks)):
        most = math.hypot(case.plate.width, case.plate.length)  # its path is not known yet
    if not longest.reach < stop < most / ROUNDING:
        problem = (
            f"this is not beyond the starting crack ({crack_key(case, index)}.{_size_key(longest)})"
            if stop <= longest.reach
            else f"this is not inside the plate (plate.width = {case.plate.width:g} mm)"
        )
        raise growth.refuse(
            "stop_at", f"{problem}. Set it between {longest.reach:g} and {most:g} mm.", "mm"
        )


def _check_depth_stop(case: Case, growth: Growth) -> None:
    crack, t = case.crack, case.plate.thickness
    if crack.through:
        growth.forbid(
            ["stop_at_depth"], f'to a through crack ({crack_key(case, 0)}.type = "{crack.type}")'
        )
    elif growth.stop_at_depth and crack.a and not crack.a < growth.stop_at_depth <= t * ROUNDING:
        raise growth.refuse(
            "stop_at_depth",
            f"this must be beyond the starting depth, crack.a = {crack.a:g} mm, and at most "
            f"plate.thickness = {t:g} mm.",
            "mm",
        )


def _size_key(crack: Crack) -> str:
    return "front" if crack.front else "a" if crack.through else "c"


def _check_plate(case: Case) -> None:
    plate = case.plate
    for name, size in (("width", plate.width), ("length", plate.length)):
        if not 1 / MAX_STOCKINESS <= size / plate.thickness <= MAX_SLENDERNESS * ROUNDING:
            raise plate.refuse(
                name,
                f"this is {size / plate.thickness:.4g} times plate.thickness = "
                f"{plate.thickness:g} mm; the limits are {1 / MAX_STOCKINESS:g} and "
                f"{MAX_SLENDERNESS}. Check the units, or model less of the plate.",
                "mm",
            )


def _check_cylinder(case: Case, radius: float) -> None:
    plate, load = case.plate, case.load
    ends = "to a curved plate (plate.radius), whose ends are planes of symmetry of the cylinder"
    for table, name in ((plate, "support"), (load, "grips")):
        if name in table.model_fields_set:
            raise table.refuse(name, f"this key does not apply {ends}. Remove it.")
    load.forbid(["bending_stress", "shear_stress"], ends)
    if radius * ROUNDING < MIN_RADIUS * plate.thickness:
        raise plate.refuse(
            "radius",
            f"this is under {MIN_RADIUS} times plate.thickness. Set it to at least "
            f"{MIN_RADIUS * plate.thickness:g} mm, or check its unit. A hole's radius is "
            "crack.radius.",
            "mm",
        )
    if plate.length > math.pi * radius * ROUNDING:
        raise plate.refuse(
            "length",
            f"this arc is over half of the cylinder (plate.radius = {radius:g} mm). Keep it to "
            f"{math.floor(math.pi * radius * 100) / 100:.10g} mm.",
            "mm",
        )
    depths = {
        f"stringers.{index}": s.bond.thickness + s.flange.thickness + (s.web.height if s.web else 0)
        for index, s in enumerate(case.stringers)
        if s.face == "bottom"
    }
    if case.patch and case.adhesive and case.patch.sides == 2:
        depths["the inner patch"] = case.adhesive.thickness + case.patch_thickness
    for part, depth in depths.items():
        if depth > radius / 2:
            raise plate.refuse(
                "radius",
                f"{part} is {depth:g} mm deep, and would reach over halfway to the cylinder's "
                f"axis. Set it to at least {2 * depth:g} mm, or check the units.",
                "mm",
            )


def _check_crack(case: Case, crack: Crack, index: int) -> None:
    plate = case.plate
    if case.cracks and not crack.through:
        raise crack.refuse(
            "type",
            '[[cracks]] takes only through cracks: "centre", "edge" and "hole". Give a '
            "part-through crack alone, under [crack].",
        )
    most = MAX_REACH * min(room_ahead(case, tip) for tip in crack_tips(case) if tip.crack == index)
    if crack.reach > most * ROUNDING:
        half = "; it is half the tip-to-tip length" if crack.type in ("centre", "surface") else ""
        placed = f", crack.x = {crack.x:g} mm" if crack.x else ""
        placed += f", plate.length = {plate.length:g} mm" if crack.angle else ""
        raise crack.refuse(
            _size_key(crack),
            f"the crack reaches, or all but reaches, the plate's edge (plate.width = "
            f"{plate.width:g} mm{placed}). Keep it to at most {most:g} mm{half}.",
            "" if crack.front else "mm",
        )
    if not crack.through and (crack.a or 0.0) > BREAKTHROUGH * plate.thickness * ROUNDING:
        raise crack.refuse(
            "a",
            f"the depth is over {BREAKTHROUGH:g} of plate.thickness = {plate.thickness:g} mm. "
            f"Keep it to at most {BREAKTHROUGH * plate.thickness:g} mm, or start from a through "
            "crack.",
            "mm",
        )
    shortest = min(a for a, _ in crack.front) if crack.front else None
    sizes = {"a": crack.a, "c": crack.c, "radius": crack.radius, "front": shortest}
    for name, size in sizes.items():
        if size and (problem := _too_small(case, size)):
            raise crack.refuse(name, problem)


def _too_small(case: Case, size: float) -> str | None:
    plate = case.plate
    least = max(plate.width, plate.length, plate.thickness) / MAX_PLATE_OVER_CRACK
    if size * ROUNDING >= least:
        return None
    return (
        f"this is too small to mesh in so large a plate; the limit is {least:g} mm. "
        "Check the units, or model less of the plate."
    )


def _check_part_sizes(case: Case) -> None:
    in_plan = {f"holes.{index}.radius": hole.radius for index, hole in enumerate(case.holes)}
    in_depth = {}
    for index, stringer in enumerate(case.stringers):
        key = f"stringers.{index}"
        in_plan[f"{key}.flange.width"] = stringer.flange.width
        in_depth[f"{key}.flange.thickness"] = stringer.flange.thickness
        in_depth[f"{key}.bond.thickness"] = stringer.bond.thickness
        if stringer.web:
            in_plan[f"{key}.web.thickness"] = stringer.web.thickness
            in_depth[f"{key}.web.height"] = stringer.web.height
    if case.patch and case.patch.chamfer:
        in_plan["patch.chamfer"] = case.patch.chamfer
    for key, size in in_plan.items():
        if problem := _too_small(case, size):
            raise CaseError(f"{key} = {size:g} mm: {problem}")
    t = case.plate.thickness
    for key, size in in_depth.items():
        most = t * (MAX_SLENDERNESS if key.endswith("height") else MAX_STOCKINESS)
        if not t / MAX_PLATE_OVER_CRACK <= size <= most:
            raise CaseError(
                f"{key} = {size:g} mm: on this plate the limits are {t / MAX_PLATE_OVER_CRACK:g} "
                f"and {most:g} mm. Check the units."
            )


def _check_layers(case: Case, patch: Patch, adhesive: Adhesive) -> None:
    t = case.plate.thickness
    sized_by = next(
        k for k in ("stiffness_ratio", "thickness", "ply_thickness") if getattr(patch, k)
    )
    for table, name, thickness in (
        (patch, sized_by, case.patch_thickness),
        (adhesive, "thickness", adhesive.thickness),
    ):
        if not t / MAX_PLATE_OVER_CRACK <= thickness <= t * MAX_STOCKINESS:
            raise table.refuse(
                name,
                f"the {table.key} would be {thickness:g} mm thick; on this plate the limits are "
                f"{t / MAX_PLATE_OVER_CRACK:g} and {t * MAX_STOCKINESS:g} mm. Check the units.",
            )
    if adhesive.disbond is None:
        return
    if adhesive.disbond.half_height >= (most := bonded_length(case)):
        where = "its end to the crack" if adhesive.disbond.at == "end" else "the crack to its end"
        raise adhesive.disbond.refuse(
            "half_height",
            f"no bonded length is left (from {where}, the patch is {most:g} mm long). Set it "
            f"below {most:g} mm.",
            "mm",
        )


def bonded_length(case: Case, *, either_side: bool = False) -> float:
    """Return the disbond's half_height at which no bond is left beside a crack.

    With `either_side`, one side is enough. A disbond at the ends is taken
    no further than to the nearest starting crack.
    """
    assert case.patch and case.adhesive and case.adhesive.disbond
    points, tips = outline(case.patch).points @ (1, 1j), crack_tips(case)
    if case.adhesive.disbond.at == "end":
        along = 1j * cmath.exp(1j * math.radians(case.patch.angle))
        ends = (points / along).real
        cracks = [(end / along).real for tip in tips for end in crack_ends(case, tip.crack)]
        gaps = ends.max() - max(cracks), min(cracks) - ends.min()
        return float(min(gap for gap in (*gaps, (ends.max() - ends.min()) / 2) if gap > 0))
    beside = [((points - tip.origin) / tip.heading).imag for tip in tips]
    sides = [(each.max(), -each.min()) for each in beside]
    return float(min(min(each) if either_side and min(each) > 0 else max(each) for each in sides))


def _check_load(case: Case) -> None:
    load, metal = case.load, case.plate.material
    remote = ("max_stress", "transverse_stress", "bending_stress", "shear_stress")
    stresses = {load.dotted(name): getattr(load, name) for name in remote} | bearing_stresses(case)
    for key, stress in stresses.items():
        if abs(stress) > MAX_STRAIN * metal.E:
            raise CaseError(
                f"{key} = {stress:.10g} MPa: this would strain the plate by over {MAX_STRAIN:.0%} "
                f"(plate.material.E = {metal.E:g} MPa). A bare stress is in MPa; write others "
                'like "6500 psi".'
            )
    if load.shear_stress and load.grips != "free":
        raise load.refuse(
            "shear_stress",
            "this acts on all four edges, which clamped grips would keep from shearing freely. Set "
            'load.grips = "free".',
            "MPa",
        )
    if case.growth and load.ratio is None and load.spectrum is None:
        raise load.missing("ratio", "growth needs it (valley over peak), or a load.spectrum.")
    if case.growth and case.growth.retardation == "willenborg" and metal.yield_strength is None:
        raise metal.missing("yield_strength", 'growth.retardation = "willenborg" needs it.')
    if load.temperature_change or load.local_cure:
        cause = "temperature_change" if load.temperature_change else "local_cure"
        absent = [
            place + name
            for place, table in tables_in(case)
            for name, value in table
            if name in ("alpha", "alpha1", "alpha2") and value is None
            if not place.startswith("assessment.")
        ]
        if absent:
            raise CaseError(
                f"{', '.join(absent)}: missing. With load.{cause}, each material "
                "needs its expansion coefficients, such as 23e-6 per kelvin."
            )


def _check_local_cure(case: Case) -> None:
    cure, patch = case.load.local_cure, case.patch
    if cure is None:
        return
    if patch is None:
        raise CaseError("load.local_cure does not apply without a [patch] to cure. Remove it.")
    least = abs(outline(patch).points @ (1, 1j) - complex(patch.offset, patch.offset_y)).max()
    if cure.radius * ROUNDING < least:
        raise cure.refuse(
            "radius",
            "the heated disc must hold the whole patch. Set it to at least "
            f"{math.ceil(least * 10 / ROUNDING) / 10:g} mm, which is how far the patch reaches "
            "from its centre.",
            "mm",
        )


def _check_pins(case: Case) -> None:
    load = case.load
    at_holes = [crack for crack in case.all_cracks if crack.radius]
    if not at_holes:
        load.forbid(
            ["bearing_stress"],
            'without a crack of type "hole" or "hole-corner"; each of [[holes]] takes its own',
        )
    elif all(crack.bearing_stress is not None for crack in at_holes):
        load.forbid(["bearing_stress"], "where each crack at a hole has its own bearing_stress")
    if (load.ratio or 0.0) > 1 and load.max_stress == 0 and bearing_stresses(case):
        raise load.refuse("ratio", "the peak would lie below the valley. Set it below 1.")
