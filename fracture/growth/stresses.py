"""The stresses of a case that vary in phase. A load level is a factor on all of them."""

from fracture.case import Case
from fracture.case.panel import crack_key


def bearing_stresses(case: Case) -> list[tuple[str, float]]:
    """The dotted key of each hole's, and its value at the peak in MPa."""
    own = [
        ("load", case.load.bearing_stress)
        if crack.bearing_stress is None
        else (crack_key(case, index), crack.bearing_stress)
        for index, crack in enumerate(case.all_cracks)
        if crack.radius
    ]
    others = [(f"holes.{index}", hole.bearing_stress) for index, hole in enumerate(case.holes)]
    return [(f"{table}.bearing_stress", stress) for table, stress in own + others]


def cyclic_stresses(case: Case) -> list[tuple[str, float]]:
    """The same for all of them."""
    names = ("max_stress", "bending_stress", "transverse_stress", "shear_stress")
    return [(f"load.{name}", getattr(case.load, name)) for name in names] + bearing_stresses(case)


def leading_stress(case: Case) -> tuple[str, float]:
    """The key and the value of the stress whose sign tells tension from compression.

    That is load.max_stress, or the highest bearing stress where only pins pull on the plate, or
    else the size of the shear stress.
    """
    pins = [(key, stress) for key, stress in bearing_stresses(case) if stress]
    if case.load.shear_stress and not (case.load.max_stress or pins):
        return "load.shear_stress", abs(case.load.shear_stress)
    if case.load.max_stress or not pins:
        return "load.max_stress", case.load.max_stress
    return max(pins, key=lambda pin: pin[1])
