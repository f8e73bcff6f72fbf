"""Panels, against independent codes and closed forms, and with and without their symmetry."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import fracture
from verification import panel_formulas
from verification.cases import (
    BARE,
    CURED,
    CYLINDER,
    ELLIPSE,
    OFFSET,
    PLANE,
    SKIN,
    STIFFENED,
    paper,
    stringers,
)
from verification.check import Check, below, close
from verification.parallel import each

SHEET = PLANE | {"plate.thickness": 1}
_NO_GROWTH = {"growth": None}
_PLIES = {"plate.thickness": 2, "patch.ply_thickness": 0.795}
_OCTAGON = {"patch.shape": "octagon", "patch.chamfer": 20, "patch.taper": 15}
_BY_A_HOLE = {"crack": {"type": "edge", "a": 10}, "holes": [{"x": -22, "y": 13, "radius": 7}]}


def pinned(a: float, radius: float, width: float) -> dict[str, Any]:
    strip = {"plate.width": width, "plate.length": 4 * width, "load.max_stress": 0}
    crack = {"crack": {"type": "hole", "a": a, "radius": radius}, "load.bearing_stress": 100}
    return SHEET | strip | crack | _NO_GROWTH


def two_cracks(p: float, q: float) -> dict[str, Any]:
    cracks = [{"type": "centre", "a": (q - p) / 2, "x": side * (p + q) / 2} for side in (1, -1)]
    sheet = {"plate.width": 60 * q, "plate.length": 80 * q, "plate.thickness": q / 10}
    return SHEET | sheet | {"crack": None, "cracks": cracks} | _NO_GROWTH


# A name, the changes to the paper's case, K_rms at the first tips, and the tolerance.
Row = tuple[str, dict[str, Any], tuple[float, ...], float | None]

# From an unpublished 3D code of our own: 18-node prisms, with G from the change of energy.
PRISMS: list[Row] = [
    ("Skin", SKIN, (7.892,), 0.01),
    ("Skin, tapered ellipse", ELLIPSE, (8.464,), 0.01),
    ("Skin, tapered octagon", SKIN | _OCTAGON, (8.227,), 0.01),
    ("Skin, patch 50 wide", SKIN | {"patch.width": 50}, (8.285,), 0.01),
    ("The same, with stringers", STIFFENED, (7.476,), 0.015),
    ("Skin, offset patch, both tips", OFFSET, (9.710, 10.734), 0.01),
    ("[0/90]", _PLIES | {"patch.layup": "[0/90]"}, (4.684,), 0.015),
    ("[90/0]", _PLIES | {"patch.layup": "[90/0]"}, (5.589,), 0.015),
    ("Bare cylinder", CYLINDER, (28.93,), 0.015),
]

# From an unpublished 2D code of our own, which gives K_I and K_II. Our K holds both.
SHEETS: list[Row] = [
    ("Sheet, crack off centre, both tips", SHEET | {"crack.x": 20}, (8.479, 8.341), 0.01),
    ("Sheet, edge crack by a hole", SHEET | _BY_A_HOLE, (math.hypot(11.25, 0.283),), 0.01),
    ("Sheet, crack at a pin", pinned(3, 3, 30), (math.hypot(3.557, 0.403),), 0.01),
]


def _formulas() -> Iterator[Row]:
    for p, q in ((1, 20), (4, 20), (3, 6)):
        exact = panel_formulas.collinear(45, p, q)
        yield f"Collinear cracks on {p} to {q} mm, both tips", two_cracks(p, q), exact, 0.01
    limit = panel_formulas.short_at_pin(100, 0.04, 10, 800)
    yield "Pin, a short crack's limit", pinned(0.04, 10, 800), (limit,), 0.02
    # The handbook's fit tends to a hoop stress 23 % above that, so it cannot hold for short cracks.
    for a, radius, width in ((3, 3, 30), (6, 5, 80), (4, 6, 60), (1, 3, 30), (2, 8, 80)):
        fit = panel_formulas.pin_loaded(100, a, radius, width)
        name = f"Pin, a = {a}, r = {radius}, {width} wide"
        yield name, pinned(a, radius, width), (fit,), 0.05 if a > radius / 2 else None
    nu = paper().plate.material.nu
    for a, radius, t in ((15, 500, 2), (30, 500, 2), (60, 2000, 1.2), (25, 150, 4)):
        sizes = {"plate.width": 20 * a, "plate.length": min(20 * a, 3 * radius)}
        sizes |= {"crack.a": a, "plate.radius": radius, "plate.thickness": t}
        fit = panel_formulas.bulging(60, a, radius, t) / math.sqrt(1 - nu**2)
        name = f"Cylinder, a = {a}, R = {radius}, t = {t}"
        yield name, CYLINDER | sizes | _NO_GROWTH, (fit,), 0.05


def _k_at_tips(changes: dict[str, Any]) -> list[float]:
    return [tip.K_rms for tip in fracture.sif(paper(changes)).tips]


def _against(row: Row) -> Check:
    name, changes, reference, tolerance = row
    return close(name, _k_at_tips(changes)[: len(reference)], reference, tolerance)


_HAIR = 1e-6
_WITHOUT = {
    "x": {"crack.x": _HAIR},
    "y": {"crack.y": _HAIR},
    "both": {"crack.x": _HAIR, "crack.y": _HAIR},
}
_HOLE = {"crack": {"type": "hole", "radius": 4, "a": 3, "count": 2}, "plate.thickness": 3}
SYMMETRIC = {
    "tapered ellipse": ELLIPSE,
    "stringers, free grips": STIFFENED | {"load.grips": "free"},
    "nonlinear cylinder with frames": CYLINDER | stringers(60, -60) | {"analysis.nonlinear": True},
    "the paper's coupon": {},
    "a cured coupon with a hole": _HOLE | CURED | {"load.grips": "free", "patch.width": 60},
    "a bare coupon, bent": BARE | {"load.bending_stress": 20},
}


def _without_symmetry(name: str) -> list[Check]:
    """A coupon also changes its mesher."""
    case = paper(SYMMETRIC[name])
    whole = fracture.sif(case).K_rms
    return [
        close(
            f"Without symmetry in {plane}: {name}",
            [tip.K_rms for tip in fracture.sif(case.with_values(changes)).tips],
            whole,
            0.003,
        )
        for plane, changes in _WITHOUT.items()
    ]


def _unequal_tips() -> Iterator[Check]:
    """Against the 2D code's life, and where it leaves the slower tip."""
    run = fracture.run(paper(SHEET, {"crack.x": 20, "growth.stop_at": 22}))
    yield close("Sheet, crack off centre: life", run.cycles, 70_240, 0.02)
    yield close("Sheet, crack off centre: the slower tip's a", run.tips[1].a, 20 - 0.51, 0.015)


SURFACE = BARE | {"crack": {"type": "surface", "a": 2, "c": 4}, "plate.thickness": 4}
SHEARED = {"load.shear_stress": 15, "load.grips": "free", "analysis.nonlinear": False}
_THIN = {"plate.thickness": 2, "patch.width": 40, "patch.length": 80, "load.grips": "free"}
_UNDER_PATCH = _THIN | {"crack": {"type": "surface", "a": 1.2, "c": 3}}
_SURFACES = {
    "bare, bent": SURFACE | {"load.bending_stress": 20},
    "under a cured patch": _UNDER_PATCH | CURED,
    "on a cylinder": CYLINDER | SURFACE | {"crack.a": 2, "plate.width": 150, "plate.length": 150},
}


def ellipse_through(x: float, *, a: float, c: float, t: float) -> np.ndarray:
    """Points of a surface crack's front about x = 0 on the top face, of which one lies at `x`."""
    angles = np.union1d(np.linspace(0, np.pi, 200), np.arccos(x / c))
    return np.column_stack([c * np.cos(angles), 0 * angles, t - a * np.sin(angles)])


def _surface_without_symmetry(name: str) -> Check:
    """Against the half model in a panel's mesh. A front's ends lie in a boundary layer."""
    case = paper(_SURFACES[name])
    half, whole = (fracture.sif(case.with_values(_WITHOUT[plane])) for plane in ("y", "both"))
    return close(f"Surface crack without symmetry, K: {name}", whole.K[1:-1], half.K[1:-1], 0.003)


def _surface_life() -> Iterator[Check]:
    """A life goes as the cube of K, or faster."""
    case = paper(SURFACE, {"growth.stop_at": 8})
    half, whole = (fracture.run(case.with_values(each)) for each in ({}, _WITHOUT["x"]))
    name = "Surface crack without symmetry, life past breakthrough"
    yield close(name, whole.cycles, half.cycles, 0.009)


def _surface_joint() -> Iterator[Check]:
    """The same front, with its halves joined at its middle and half way to one end."""
    case = paper(SURFACE, SHEARED)
    centred = fracture.sif(case)
    front = ellipse_through(2, a=2, c=4, t=4)
    moved = fracture.sif(case.with_values({"crack.x": 2}), front=front)
    ours, theirs = (np.arccos(np.clip(each.front[:, 0] / 4, -1, 1)) for each in (moved, centred))
    expected = CubicSpline(theirs, centred.K)(ours)
    yield close("Surface crack, K with the joint moved", moved.K, expected, 0.005)


def _surface_mirrored() -> Iterator[Check]:
    """The patch's edge crosses the crack."""
    one, other = (
        fracture.sif(
            paper(
                _UNDER_PATCH,
                SHEARED,
                {"crack.x": 5 * side, "patch.offset": -14 * side, "load.shear_stress": 15 * side},
            )
        )
        for side in (1, -1)
    )
    yield close("Surface crack, mirrored", one.tips[0].K[1:-1], other.tips[1].K[1:-1], 0.003)


def _surface_in_shear() -> Iterator[Check]:
    """A small one is half a buried circle, but for its free face. So the points lie below that."""
    crack = {"crack": {"type": "surface", "a": 1, "c": 1}, "plate.thickness": 10}
    case = paper(PLANE, crack, SHEARED)
    tip = fracture.sif(case).tips[0]
    K_II, K_III = panel_formulas.penny_in_shear(15, 1, 0)
    name = "Semicircle in shear against a buried circle"
    yield close(f"{name}, K_II at 45°", tip.K_II[10], K_II * math.sqrt(0.5), 0.06)
    yield close(f"{name}, K_III at the deepest point", tip.K_III[20], K_III, 0.06)
    odd = max(abs(tip.K_II + tip.K_II[::-1]).max(), abs(tip.K_III - tip.K_III[::-1]).max())
    yield below(
        "Semicircle in shear, K_II is odd and K_III even, over K_rms", odd / tip.K_rms, 1e-3
    )
    unsheared = fracture.sif(case.with_values({"load.shear_stress": 0}))
    yield close("Semicircle in shear, K_I against no shear", tip.K_I[1:-1], unsheared.K[1:-1], 0.01)


def surface_cracks() -> Iterator[Check]:
    yield from each(_surface_without_symmetry, _SURFACES)
    for rows in (_surface_life, _surface_joint, _surface_mirrored, _surface_in_shear):
        yield from rows()


def checks() -> Iterator[Check]:
    yield from each(_against, [*PRISMS, *SHEETS, *_formulas()])
    yield from _unequal_tips()
    for rows in each(_without_symmetry, SYMMETRIC):
        yield from rows
    yield from surface_cracks()
