"""Close values of one input across a boundary, whose lives must lie on one smooth curve."""

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog

import fracture
from verification.cases import BARE, BORON, CURED, ELLIPSE, SKIN, paper, stringers
from verification.check import Check, number
from verification.parallel import each


class Family(NamedTuple):
    changes: dict[str, Any]
    key: str
    values: tuple[float, ...]
    degree: int = 2
    """Of the curve, a polynomial in the value for the logarithm of the life"""
    changed: Callable[[float], dict[str, Any]] | None = None
    """The changes for a value, if it is not simply that of `key`"""


def _thin(thickness: float, stop_at: float, **more: Any) -> dict[str, Any]:
    dotted = {key.replace("__", "."): value for key, value in more.items()}
    return {"plate.thickness": thickness, "growth.stop_at": stop_at} | dotted


_WALKER = {"growth.law": "walker", "growth.gamma": 0.6}
_HOLE = {"crack": {"type": "hole", "radius": 4, "a": 3, "count": 2}, "growth.stop_at": 8}
_SURFACE = {"crack": {"type": "surface", "a": 2, "c": 4}, "growth.stop_at": 9}

FAMILIES = {
    # Thin repairs on one face
    "t = 1.6, the patch's edge past the first tip": Family(
        _thin(1.6, 14), "patch.width", (18.5, 19.25, 20, 20.75, 21.5, 22.25)
    ),
    "t = 1.6, the patch's edge past the last tip": Family(
        _thin(1.6, 15), "patch.width", (26, 27.5, 29, 30.5, 32, 33.5)
    ),
    "Thickness down to 0.8 mm, the tip leaving the patch": Family(
        _thin(1, 15, patch__width=26), "plate.thickness", (1.3, 1.2, 1.1, 1.0, 0.9, 0.8)
    ),
    "t = 1.6, boron, Walker, cure up from zero": Family(
        _thin(1.6, 14) | BORON | CURED | _WALKER,
        "load.temperature_change",
        (0, -2, -4, -6, -8, -10),
    ),
    "t = 2, bending up from zero": Family(_thin(2, 14), "load.bending_stress", (0, 1, 2, 3, 4, 5)),
    "t = 2, the threshold up to ΔK": Family(
        _thin(2, 14), "growth.threshold", (2.5, 3, 3.5, 4, 4.4, 4.7)
    ),
    "t = 2, Walker, R down through zero": Family(
        _thin(2, 13) | _WALKER, "load.ratio", (0.06, 0.03, 0.001, 0, -0.01, -0.02)
    ),
    # Others
    "Bare, the threshold up to ΔK": Family(
        BARE | {"analysis.nonlinear": False},
        "growth.threshold",
        (7.2, 7.35, 7.5, 7.6, 7.7, 7.78),
        3,
    ),
    "Bare, bending up from zero": Family(BARE, "load.bending_stress", (0, 2, 4, 6, 8, 10), 3),
    "t = 4, two glass patches at a hole, cure up from zero": Family(
        _HOLE
        | CURED
        | {"plate.thickness": 4, "patch.sides": 2, "patch.width": 40, "patch.length": 50}
        | {"patch.material": "glass/epoxy", "patch.stiffness_ratio": 0.4},
        "load.temperature_change",
        (0, -25, -50, -75, -100, -125),
    ),
    "t = 6, a disbond up from almost nothing": Family(
        {"growth.stop_at": 14, "adhesive.disbond": {"shape": "strip", "half_height": 1}},
        "adhesive.disbond.half_height",
        (0.05, 0.25, 0.5, 1, 1.5, 2),
    ),
    "Bare surface crack, the stop past breakthrough": Family(
        BARE | _SURFACE | {"plate.thickness": 4}, "growth.stop_at", (5, 5.4, 5.8, 6.2, 6.6, 7), 3
    ),
    "t = 6, the toughness up past the last K": Family(
        {"growth.stop_at": 20}, "plate.material.toughness", (9.1, 9.2, 9.3, 9.4, 9.5, 9.6), 3
    ),
    # Panels
    "Skin, a tip that crosses an ellipse's edge": Family(
        ELLIPSE | {"patch.taper": 4, "growth.stop_at": 15},
        "patch.width",
        (26, 27.5, 29, 30.5, 32, 33.5),
    ),
    "Skin, a tip that crosses a flange": Family(
        SKIN | {"patch.width": 50, "growth.stop_at": 15},
        "stringers",
        (23, 23.75, 24.5, 25.25, 26, 26.75),
        changed=lambda x: stringers(x, -x),
    ),
    # The bond and the faces, each from nothing
    "t = 2, held flat, yield from none": Family(
        _thin(2, 12, load__max_stress=150, plate__support="full"),
        "adhesive.material.shear_yield",
        (0, 0.01, 0.02, 0.03, 0.04, 0.05),
        changed=lambda x: {"adhesive.material.shear_yield": 1 / x if x else None},
    ),
    "t = 3, Walker, a local cure from none": Family(
        _thin(3, 12, plate__width=200) | CURED | _WALKER,
        "load.local_cure",
        (0, 1, 5, 10, 15, 20),
        changed=lambda x: {"load.local_cure": {"radius": 66, "rise": x} if x else None},
    ),
    "Bare, bending up until the faces touch": Family(
        BARE | {"growth.stop_at": 12, "load.max_stress": 10, "analysis.nonlinear": False},
        "load.bending_stress",
        (18, 20, 22, 24, 26, 28),
        3,
        changed=lambda x: {"load.bending_stress": x, "analysis.contact": x > 18},
    ),
    "t = 4, a disbond's growth from none": Family(
        _thin(4, 12, adhesive__disbond={"shape": "strip", "half_height": 1}),
        "adhesive.disbond.growth",
        (0, 0.01, 0.5, 1, 1.5, 2),
        changed=lambda x: {
            "adhesive.disbond.growth": {"C": x, "m": 2, "rate_unit": "mm/cycle"} if x else None
        },
    ),
    "t = 4, Walker, a residual stress from none": Family(
        _thin(4, 12) | _WALKER,
        "plate.residual_stress",
        (0, 0.1, 3, 6, 9, 12),
        changed=lambda x: {"plate.residual_stress": [[0, x], [20, 0]] if x else None},
    ),
}
"""The first seven are thin, one-sided repairs."""


def _life(name: str, value: float) -> tuple[float | None, float | None] | str:
    family = FAMILIES[name]
    changes = family.changed(value) if family.changed else {family.key: value}
    try:
        run = fracture.run(paper(family.changes).with_values(changes))
    except fracture.AnalysisError as error:
        return str(error)
    return run.cycles, run.cycles_error


def off_the_curve(x: np.ndarray, lives: np.ndarray, errors: np.ndarray, degree: int) -> float:
    """The least, over all polynomials, of the greatest miss of a life over its stated error."""
    powers = np.vander((x - x.mean()) / np.ptp(x), degree + 1) / errors[:, None]
    logs, ones = np.log(lives / lives.mean()) / errors, np.ones((len(x), 1))
    return linprog(
        np.eye(degree + 2)[-1],
        A_ub=np.block([[powers, -ones], [-powers, -ones]]),
        b_ub=np.r_[logs, -logs],
        bounds=(None, None),
    ).fun


def _judged(name: str, results: list[Any]) -> Check:
    family = FAMILIES[name]
    if failures := [result for result in results if isinstance(result, str)]:
        return Check(f"{name}: {failures[0]}", "", "", "", "no abort", False)
    stated = [(x, *result) for x, result in zip(family.values, results) if None not in result]
    if len(stated) < family.degree + 2:
        return Check(name, f"{len(stated)} of 6 have a stated error", "", "", "", False)
    x, lives, errors = np.array(stated).T
    off = off_the_curve(x, lives, errors, family.degree)
    span = f"{number(lives[0])} to {number(lives[-1])}, ±{100 * errors.max():.1f} % at most"
    unstated = f"; {6 - len(x)} with no stated error" * (len(x) < 6)
    curve = {2: "a parabola", 3: "a cubic"}[family.degree]
    return Check(name, span + unstated, curve, f"{off:.2f} of the error", "1", bool(off <= 1))


def checks(names: Collection[str] = FAMILIES) -> Iterator[Check]:
    jobs = [(name, value) for name in names for value in FAMILIES[name].values]
    results = each(_life, *zip(*jobs))
    for name in names:
        yield _judged(name, [next(results) for _ in FAMILIES[name].values])
