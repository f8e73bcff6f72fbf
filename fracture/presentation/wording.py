"""Cases, stops and numbers in a few words."""

from fracture.case import Case

_CRACKS = {
    "centre": ("Centre crack", ""),
    "edge": ("Edge crack", ""),
    "hole": ("Crack at a hole", "Two cracks at a hole"),
    "surface": ("Surface crack", ""),
    "corner": ("Corner crack", ""),
    "hole-corner": ("Corner crack at a hole", "Two corner cracks at a hole"),
}
_REPAIRS = ("bare", "patched on one face", "patched on both faces")


def subject(case: Case) -> str:
    crack = _CRACKS[case.crack.type][case.crack.count - 1]
    crack += f" at {case.crack.angle:g}°" * bool(case.crack.angle)
    if len(case.all_cracks) > 1:
        crack = f"{len(case.all_cracks)} cracks"
    repair = _REPAIRS[case.patch.sides if case.patch else 0]
    kind = "curved " * bool(case.plate.radius) + "stiffened " * bool(case.stringers) + "plate"
    return f"{crack}; {case.plate.thickness:g} mm {kind}, {repair}"
