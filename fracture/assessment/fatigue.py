"""The fatigue lives of the patch and of the plate at its end, by Miner's sum."""

from dataclasses import dataclass, replace

import numpy as np

from fracture.assessment.inputs import CURVE_KEYS
from fracture.assessment.peaks import Repair
from fracture.core.arrays import Floats
from fracture.growth.history import History
from fracture.growth.scaled_law import ScaledLaw
from fracture.life.sn.curve import SNCurve
from fracture.life.sn.epaarachchi import EpaarachchiClausen

PATCH, PLATE = "patch_fatigue", "plate_fatigue_end"
STATIC_CHECKS = {PATCH: "patch_strain", PLATE: "plate_stress_end"}
"""Those with the same windows"""


@dataclass(frozen=True, kw_only=True)
class FatigueLife:
    """In cycles of the load history, with the crack held at one size."""

    cycles: float | None
    """None if no cycle does damage"""
    error: float | None = None
    """The fraction by which the numerical error of the stress could raise the damage"""
    max_stress: float
    min_stress: float
    """In MPa, with the cure's. A patch's is the laminate's, along the load or its length."""
    warnings: tuple[str, ...]
    check: str = PATCH
    a: float | None = None
    x: float | None = None
    y: float | None = None
    """The centre of the window"""


def fatigue_life(
    repair: Repair, check: str, curve: SNCurve, stress_error: float
) -> FatigueLife | None:
    """The shortest life of the windows that may be worst. None if the part has no window."""
    case = repair.case
    assert case.growth is not None
    history = History.of(case, ScaledLaw.of(case.growth, nu=case.plate.material.nu))
    cycles, levels = history.in_order or history.classes.cycles, history.levels
    spots = (repair.patch_stresses if check == PATCH else repair.plate_stresses)([*levels.factors])
    peaks, valleys = levels.weights(cycles.peak), levels.weights(cycles.valley)
    if not spots:
        return None

    def shortest(factor: float) -> FatigueLife:
        lives = (
            replace(
                miner_life(curve, factor * peaks @ at, factor * valleys @ at, cycles.count, check),
                x=x,
                y=y,
            )
            for (x, y, *at) in np.unique(spots, axis=0).tolist()
        )
        return min(lives, key=lambda life: life.cycles or np.inf)

    life = shortest(1.0)
    worse = shortest(1 + stress_error) if stress_error else None
    if not (life.cycles and worse and worse.cycles):
        return life
    return replace(life, error=life.cycles / worse.cycles - 1)


def _for_wider_range(curve: SNCurve, ratio: Floats) -> Floats | float:
    """The factor on a metal's peak stress, in a cycle whose R is below that of the curve's tests.

    The cure lowers the plate's stress at the patch's end, and leaves its range as wide. A
    curve that knows only the peak would take that for a milder cycle. No credit is taken the other
    way, for a higher R.

    Formula: sqrt((1 - R) / (1 - R_test)), which keeps the product of peak and amplitude.
    Source:  the parameter of Smith, Watson and Topper, for elastic strains.
    """
    if curve.ratio is None or curve.ratio >= 1 or isinstance(curve, EpaarachchiClausen):
        return 1.0
    return np.sqrt(np.maximum((1 - ratio) / (1 - curve.ratio), 1.0))


def miner_life(
    curve: SNCurve, one_end: Floats, other_end: Floats, counts: Floats, check: str = PATCH
) -> FatigueLife:
    """The life under cycles between two stresses. One without tension enters by its magnitude."""
    high, low = np.maximum(one_end, other_end), np.minimum(one_end, other_end)
    varies = high - low > 1e-9 * np.maximum(high, -low)
    stress = np.where(high > 0, high, -low)[varies]
    ratio = low[varies] / np.where(high > 0, high, np.minimum(high, 1e-9 * low))[varies]
    if check == PLATE:
        stress = stress * _for_wider_range(curve, ratio)
    damage = curve.damage(stress, counts[varies], ratio=ratio) if varies.any() else 0.0
    warnings = curve.warnings(stress, ratio=ratio) if damage else []
    return FatigueLife(
        cycles=float(counts.sum()) / damage if damage else None,
        max_stress=float(high.max()),
        min_stress=float(low.min()),
        warnings=tuple(f"assessment.{CURVE_KEYS[check]}: {warning}" for warning in warnings),
        check=check,
    )
