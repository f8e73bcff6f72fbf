"""Warnings about a case that is valid but implausible, or outside the model's range."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fracture.case import elasticity, section
from fracture.case.features import shear_yields
from fracture.case.geometry import Patch
from fracture.case.growth import Growth
from fracture.case.outline import outline
from fracture.case.panel import (
    bearing_stresses,
    bores,
    crack_ends,
    crack_key,
    crack_line,
    is_coupon,
    where_crack_lies,
)
from fracture.case.table import tables_in

if TYPE_CHECKING:
    from fracture.case.model import Case

# Structural metals grow at about 1e-6 to 1e-3 mm per cycle at this range of K.
_PROBE_DK = 10.0  # MPa sqrt(m)
_USUAL_RATES = (5e-7, 5e-3)
_LEAST_SPAN = 35
"""In thicknesses, between supported edges. Two meshers differ in K by up to 0.6 % at 50, and by
up to 3.6 % at 17."""

MAX_COUPLING_EFFECT = 0.01
"""The change in the repair's stiffness, from dropped bend-twist coupling, that is warned of."""


def warnings_of(case: Case) -> Iterator[str]:
    """Yield each warning about `case`."""
    yield from _unusual_values(case)
    yield from _loads(case)
    yield from _pins(case)
    if case.patch:
        yield from _repair(case, case.patch)
        yield from _plies(case, case.patch)
        yield from _uncovered_cracks(case, case.patch)
        yield from _supports(case, case.patch)
    if case.growth:
        yield from _law(case.growth)
    if case.analysis.max_advance and case.analysis.stepping != "explicit":
        yield 'analysis.max_advance has no effect unless analysis.stepping = "explicit".'


def _unusual_values(case: Case) -> Iterator[str]:
    plate, metal = case.plate, case.plate.material
    usual = [
        ("plate.thickness", plate.thickness, 0.3, 100, "mm"),
        ("plate.width", plate.width, 8, 20_000, "mm"),
        ("plate.length", plate.length, 8, 20_000, "mm"),
        ("plate.radius", plate.radius, 25, 50_000, "mm"),
        *((f"{crack_key(case, k)}.a", c.a, 0.1, 5000, "mm") for k, c in enumerate(case.all_cracks)),
        *((f"holes.{k}.radius", hole.radius, 0.4, 5000, "mm") for k, hole in enumerate(case.holes)),
        ("plate.material.E", metal.E, 20_000, 500_000, "MPa"),
        ("plate.material.toughness", metal.toughness, 5, 400, "MPa sqrt(m)"),
        ("plate.material.yield_strength", metal.yield_strength, 80, 3000, "MPa"),
    ]
    if case.patch and case.adhesive:
        usual += [
            ("adhesive.thickness", case.adhesive.thickness, 0.02, 2, "mm"),
            ("adhesive.material.E", case.adhesive.material.E, 100, 20_000, "MPa"),
            ("patch.material.E1", case.patch.material.E1, 5000, 1_000_000, "MPa"),
            ("patch.ply_thickness", case.patch.ply_thickness, 0.02, 2, "mm"),
        ]
    for index, stringer in enumerate(case.stringers):
        key, web = f"stringers.{index}", stringer.web
        usual += [
            (f"{key}.flange.width", stringer.flange.width, 4, 2000, "mm"),
            (f"{key}.flange.thickness", stringer.flange.thickness, 0.3, 100, "mm"),
            (f"{key}.web.height", web.height if web else None, 3, 1000, "mm"),
            (f"{key}.web.thickness", web.thickness if web else None, 0.3, 100, "mm"),
            (f"{key}.material.E", stringer.material.E, 20_000, 500_000, "MPa"),
            (f"{key}.bond.thickness", stringer.bond.thickness, 0.02, 2, "mm"),
            (f"{key}.bond.material.E", stringer.bond.material.E, 100, 20_000, "MPa"),
        ]
    usual += [(key, strength, 1, 150, "MPa") for key, strength in shear_yields(case).items()]
    if cure := case.load.local_cure:
        usual.append(("load.local_cure.rise", cure.rise, 0, 300, "K"))
    for key, value, low, high, unit in usual:
        if value is not None and not low <= value <= high:
            yield (
                f"{key} = {value:g} {unit} is outside the usual {low:g} to {high:g} {unit}. "
                "Check its unit."
            )
    for place, table in tables_in(case):
        if not 0 <= (nu := getattr(table, "nu", None) or 0.0) <= 0.48:
            yield (
                f"{place}nu = {nu:g} is outside 0 to 0.48, the range that "
                "the elements are meant for."
            )


def _loads(case: Case) -> Iterator[str]:
    load, metal = case.load, case.plate.material
    stress = math.hypot(abs(load.max_stress) + abs(load.bending_stress), 3**0.5 * load.shear_stress)
    if stress > (metal.yield_strength or 0.01 * metal.E):
        limit = "plate.material.yield_strength" if metal.yield_strength else "1 % of the modulus"
        yield f"The remote stress of {stress:g} MPa is above {limit}, but the model is elastic."
    for index, stringer in enumerate(case.stringers):
        carried = abs(load.max_stress) * stringer.material.E / metal.E
        if carried > (stringer.material.yield_strength or math.inf):
            yield (
                f"stringers.{index} carries about {carried:.4g} MPa, which is above its "
                "material.yield_strength, but the model is elastic."
            )
    if load.bending_stress and case.plate.support == "full":
        yield 'plate.support = "full" holds the plate flat, yet load.bending_stress acts in full.'
    if case.patch and load.temperature_change > 0:
        yield (
            "load.temperature_change is positive: service is hotter than the stress-free state. "
            "After a hot cure it is negative."
        )
    if load.local_cure and load.local_cure.rise and not load.temperature_change:
        yield (
            "load.local_cure is given, but load.temperature_change is 0: the repair is taken to "
            "serve at the temperature of its cure. Set it to service minus cure, such as -100."
        )


def _supports(case: Case, patch: Patch) -> Iterator[str]:
    """A line of support sinks into a solid without limit, as the mesh is refined."""
    span = case.plate.width / case.plate.thickness
    if case.plate.support == "edges" and patch.sides == 1 and span < _LEAST_SPAN:
        yield (
            f'plate.support = "edges" holds a plate that is only {span:.3g} thicknesses wide. How '
            "well a line holds so thick a plate depends on the mesh, so K may be off by 4 % more "
            'than is stated. Compare with "none" and "full".'
        )


def _pins(case: Case) -> Iterator[str]:
    metal, stresses = case.plate.material, bearing_stresses(case)
    limit = "plate.material.yield_strength" if metal.yield_strength else "1 % of the modulus"
    if stresses and max(stresses.values()) > (metal.yield_strength or 0.01 * metal.E):
        key = max(stresses, key=stresses.__getitem__)
        yield f"{key} = {stresses[key]:g} MPa is above {limit}, but the model is elastic."
    if stresses and case.plate.radius:
        share = sum(bore.bearing_stress * bore.radius for bore in bores(case))
        yield (
            "On a curved plate both ends are planes of symmetry, so they share the pins' force. "
            f"The bypass stress is then about {share / case.plate.width:.3g} MPa below "
            "load.max_stress: raise that by as much, if it is the bypass stress that you know."
        )


def _repair(case: Case, patch: Patch) -> Iterator[str]:
    if not 0.1 <= case.stiffness_ratio <= 5:
        yield (
            f"The patch's stiffness ratio is {case.stiffness_ratio:.3g}, and repairs usually have "
            "about 1. Check the patch's thickness and moduli."
        )
    if patch.material.E1 < patch.material.E2:
        yield "patch.material.E1 is below E2. Direction 1 is that of the fibres, along the load."


def _plies(case: Case, patch: Patch) -> Iterator[str]:
    if patch.angle and abs(case.load.shear_stress) < abs(case.load.max_stress) / 2 + 1e-9:
        kept = elasticity.modulus_along_load(case) / elasticity.patch_modulus(case)
        if kept < 0.5:
            yield (
                f"patch.angle = {patch.angle:g} turns the fibres too, which leaves the patch "
                f"{kept:.0%} of its modulus along the load. Its stiffness ratio, "
                f"{case.stiffness_ratio:.3g}, is that along its own length."
            )
    if patch.layup:
        # Along the patch's own axes, a load feels the coupling only through the twist it causes.
        coupling = section.dropped_coupling(case)
        effect = coupling**2 + coupling * abs(math.sin(math.radians(2 * patch.angle)))
        if effect > MAX_COUPLING_EFFECT:
            yield (
                f'patch.layup = "{patch.layup[:70]}" is balanced, so its coupling of twisting with '
                f"bending and stretching is left out. Here that coupling is {coupling:.0%} of the "
                f"repair's stiffness, and may change it by about {effect:.0%}. Plies at +θ and -θ "
                "that are thin and next to each other have less."
            )


def _uncovered_cracks(case: Case, patch: Patch) -> Iterator[str]:
    shape = outline(patch)
    left, low, right, high = shape.bounds
    for index in range(len(case.all_cracks)):
        start, end = crack_ends(case, index)
        if start.imag == end.imag:  # which needs no shapely, and so starts faster
            spans = shape.spans(end.imag)
            covered = any(start.real <= last and first <= end.real for first, last in spans)
        else:
            covered = shape.polygon.intersects(crack_line(case, index))
        if covered:
            continue
        if is_coupon(case):
            yield (
                f"The patch, from x = {left:g} to {right:g} mm, covers none of the starting crack, "
                f"whose tip is at x = {end.real:g} mm. Check patch.width and patch.offset."
            )
        else:
            which = crack_key(case, index) if case.cracks else "the starting crack"
            yield (
                f"The patch, within x = {left:g} to {right:g} mm and y = {low:g} to {high:g} mm, "
                f"covers none of {which}, {where_crack_lies(case, index)}. The patch is placed "
                "from the plate's centre: check patch.offset and patch.offset_y."
            )


def _law(growth: Growth) -> Iterator[str]:
    if growth.a0 and not 0.005 <= growth.a0 <= 1:
        yield (
            f"growth.a0 = {growth.a0:g} mm is far from NASGRO's 0.0381 mm. A bare number is in mm "
            'whatever growth.rate_unit is: write the card\'s unit, as in "0.0015 in".'
        )
    if growth.C is None or growth.m is None:
        return
    if not 1.5 <= growth.m <= 8:
        yield f"growth.m = {growth.m:g} is outside the usual 1.5 to 8 for metals."
    dK = _PROBE_DK / growth.mpa_sqrt_m_per_k_unit
    log_rate = (
        math.log10(growth.C) + math.log10(growth.mm_per_rate_unit) + growth.m * math.log10(dK)
    )
    if growth.law == "forman" and growth.Kc:
        log_rate -= math.log10(max(growth.Kc - dK, growth.Kc / 10))
    low, high = _USUAL_RATES
    if not math.log10(low) <= log_rate <= math.log10(high):
        yield (
            f"growth.C = {growth.C:g} gives {10 ** min(log_rate, 300):.2g} mm per cycle at dK = "
            f"{_PROBE_DK:g} MPa sqrt(m), where metals show {low:g} to {high:g}. Check "
            "growth.rate_unit and growth.k_unit."
        )
