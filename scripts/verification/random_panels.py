"""Seeded, valid panels: outlines, plies, stringers, curvature, holes, pins and several cracks."""

import math
from collections.abc import Iterator
from typing import Any

import fracture
from fracture.case.panel import is_coupon, symmetry
from fracture.growth.checks import check_growth
from verification.cases import BARE, CURED, paper
from verification.check import Check
from verification.random_cases import Dice, hundred_at_draft

_METAL = {"E": 72_000, "nu": 0.33, "alpha": 23e-6}
_GLUE = {"E": 2000, "nu": 0.35, "alpha": 60e-6}
_LAYUPS = ("[0_4/90]s", "[0/45/-45/0]s", "[0_3/90_2]", "[90/0_5]", "[0_4/30_2]")
_OF_ANY_FLAW = ("a", "c", "face", "y")


def random_panel(seed: int) -> fracture.Case:
    """Parts are thrown at the plate until they make a valid case. One in four is part-through."""
    dice = Dice(seed)
    while True:
        try:
            case = paper(_values(dice, part_through=seed % 4 == 2))
            check_growth(case)
        except fracture.InputError:
            continue
        if not is_coupon(case):
            return case


def random_surface_crack(seed: int) -> fracture.Case:
    """A panel with a surface crack, in which x = 0 is no plane of symmetry."""
    dice = Dice(seed)
    while True:
        values = _values(dice, part_through=True)
        crack = {key: value for key, value in values["crack"].items() if key in _OF_ANY_FLAW}
        x = dice.pick(0, values["plate.width"] * dice.between(-0.45, 0.45))
        values["crack"] = crack | {"type": "surface", "x": x}
        if "plate.radius" not in values and dice.one_in(3):
            shear = values["load.max_stress"] * dice.between(-0.6, 0.6)
            values |= {"load.shear_stress": shear, "load.grips": "free"}
        try:
            case = paper(values)
            check_growth(case)
        except fracture.InputError:
            continue
        if not symmetry(case).x:
            return case


def _values(dice: Dice, *, part_through: bool) -> dict[str, Any]:
    t = dice.spread(0.8, 10)
    width = dice.spread(60, 250)
    length = width * dice.between(1.2, 2.5)
    centred = dice.one_in(2)
    values: dict[str, Any] = {
        "plate.thickness": t,
        "plate.width": width,
        "plate.length": length,
        "load.max_stress": dice.between(30, 110),
        "load.ratio": dice.pick(0.1, 0.0, dice.between(-0.5, 0.7)),
        "analysis.nonlinear": not dice.one_in(4),
    }
    if dice.one_in(4):
        values |= {"plate.radius": length * dice.spread(0.7, 10), "load.grips": None}
        values["load.transverse_stress"] = values["load.max_stress"] * dice.pick(0, 0.5)
    else:
        values["load.grips"] = dice.pick("clamped", "free")
        values["plate.support"] = dice.pick("none", "none", "none", "edges", "full")
    if part_through:
        values["crack"] = flaw = _flaw(dice, t, width, centred)
        reach = max(flaw["c"], t)  # so that many break through
    else:
        count = dice.pick(1, 1, 1, 2, 3)
        cracks = [_crack(dice, t, width, centred and not k) for k in range(count)]
        values |= {"crack": None, "cracks": cracks}
        reach = max(crack.get("a") or max(a for a, _ in crack["front"]) for crack in cracks)
    values["growth.stop_at"] = reach + dice.between(0.2, 1) * min(reach, 0.15 * width)
    values |= BARE if dice.one_in(4) else _patch(dice, t, width, length, centred)
    if dice.one_in(3):
        values["stringers"] = _stringers(dice, t, width, centred)
    if dice.one_in(4):
        values["holes"] = [_hole(dice, width, length) for _ in range(dice.pick(1, 1, 2, 3))]
    if dice.one_in(8):
        values["load.bending_stress"] = values["load.max_stress"] * dice.between(-0.3, 0.3)
    if dice.one_in(3):
        values |= {"growth.law": "walker", "growth.gamma": dice.between(0.4, 0.8)}
    return values


def _placed(dice: Dice, kind: str, width: float, centred: bool) -> dict[str, Any]:
    """A through crack of this type, but for its size."""
    crack: dict[str, Any] = {"type": kind}
    if not centred:
        crack["y"] = dice.pick(0, width * dice.between(-0.2, 0.2))
    if kind == "edge":
        crack["side"] = dice.pick("left", "right")
    elif not centred:
        crack["x"] = width * dice.between(-0.35, 0.35)
    if kind == "hole":
        crack |= {"radius": width * dice.spread(0.015, 0.06), "count": dice.pick(1, 2)}
        crack |= {"side": dice.pick("left", "right")} if crack["count"] == 1 else {}
        crack |= {"bearing_stress": dice.between(20, 200)} if dice.one_in(2) else {}
    return crack


def _flaw(dice: Dice, t: float, width: float, centred: bool) -> dict[str, Any]:
    kind = dice.pick("hole", "hole", "edge", "centre" if centred else "hole")
    name = {"hole": "hole-corner", "edge": "corner", "centre": "surface"}[kind]
    a = t * dice.spread(0.08, 0.9)
    size = {"a": a, "c": a / dice.spread(0.2, 2.5), "face": dice.pick("top", "bottom")}
    return _placed(dice, kind, width, centred) | size | {"type": name}


def _crack(dice: Dice, t: float, width: float, centred: bool) -> dict[str, Any]:
    crack = _placed(dice, dice.pick("centre", "centre", "hole", "edge"), width, centred)
    a = width * dice.spread(0.015, 0.2)
    if not dice.one_in(4):
        return crack | {"a": a}
    lag = min(1.5 * t, 0.7 * a) * dice.between(0.2, 1)
    bottom, top = dice.pick((a, a - lag), (a - lag, a))
    return crack | {"front": [[bottom, 0], [top, t]]}


def _patch(dice: Dice, t: float, width: float, length: float, centred: bool) -> dict[str, Any]:
    across, along = width * dice.between(0.25, 0.8), length * dice.between(0.2, 0.5)
    shape, least = dice.pick("rectangle", "ellipse", "octagon", "polygon"), min(across, along)
    patch: dict[str, Any] = {"shape": shape, "width": across, "length": along}
    patch |= {
        "sides": dice.pick(1, 1, 1, 2),
        "taper": dice.pick(0, least * dice.between(0.05, 0.3)),
    }
    if shape == "rectangle":
        patch["side_taper"] = dice.pick(0, least * dice.between(0.05, 0.3))
    elif shape == "octagon":
        patch["chamfer"] = least * dice.between(0.1, 0.4)
    elif shape == "polygon":
        corners = dice.pick(3, 5, 6, 9)
        turns = [2 * math.pi * (k + dice.between(0, 0.6)) / corners for k in range(corners)]
        rays = [(turn, dice.between(0.35, 0.55)) for turn in turns]
        points = [[r * across * math.cos(turn), r * along * math.sin(turn)] for turn, r in rays]
        patch |= {"outline": points, "width": None, "length": None}
    if not centred:
        patch["offset"] = width * dice.between(-0.15, 0.15)
        patch["offset_y"] = dice.pick(0, along * dice.between(-0.2, 0.2))
        patch["angle"] = dice.pick(0, 0, dice.between(-45, 45))
    if dice.one_in(3):
        patch |= {"layup": dice.pick(*_LAYUPS), "ply_thickness": t * dice.between(0.06, 0.12)}
    else:
        patch["stiffness_ratio"] = dice.between(0.5, 1.6)
    values = {f"patch.{key}": value for key, value in patch.items()}
    values["adhesive.thickness"] = dice.between(0.08, 0.4)
    if dice.one_in(6):
        values["adhesive.disbond"] = {
            "shape": dice.pick("strip", "ellipse"),
            "half_height": along * dice.between(0.02, 0.1),
        } | ({"half_width": across * dice.between(0.1, 0.4)} if dice.one_in(2) else {})
    if dice.one_in(5):
        values |= CURED | {"load.temperature_change": -dice.between(20, 110)}
    return values


def _stringers(dice: Dice, t: float, width: float, centred: bool) -> list[dict[str, Any]]:
    flange = width * dice.between(0.06, 0.15)
    stringer = {
        "face": dice.pick("bottom", "bottom", "bottom", "top"),
        "material": _METAL,
        "flange": {"width": flange, "thickness": t * dice.between(0.5, 1.5)},
        "bond": {"thickness": dice.between(0.1, 0.3), "material": _GLUE},
    }
    if not dice.one_in(4):
        web = {"height": flange * dice.between(0.6, 1.3), "thickness": flange / dice.between(6, 12)}
        stringer["web"] = web
    x = width * dice.between(0.08, 0.4)
    places = dice.pick((x, -x), (x, -x), (0.0,)) if centred else dice.pick((x,), (-x,), (x, -x / 2))
    return [stringer | {"x": at} for at in places]


def _hole(dice: Dice, width: float, length: float) -> dict[str, Any]:
    return {
        "x": width * dice.between(-0.4, 0.4),
        "y": dice.pick(0, length * dice.between(-0.3, 0.3)),
        "radius": width * dice.spread(0.015, 0.06),
        "bearing_stress": dice.pick(0, dice.between(20, 200)),
    }


def _any_panel(seed: int) -> fracture.Case:
    return random_surface_crack(seed) if seed % 10 == 9 else random_panel(seed)


def checks() -> Iterator[Check]:
    return hundred_at_draft("panel", _any_panel)
