"""K at other loads, from what is stored of K against the load.

Tension pulls a bent plate straight: its deflection falls as 1 / (load + Euler's load). So K is
taken as a sum of 1, the load, that term and some of its powers, through the stored values and
slopes. The sum hardly depends on its constant where enough is stored, so the spread over other
constants shows how far it can be trusted.
"""

import math
from collections.abc import Sequence

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads, shear_yields, unscalable_keys
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.site import is_eccentric
from fracture.growth.stresses import cyclic_stresses, leading_stress

Sample = tuple[float, int]
"""A load level, and 0 for K there or 1 for its slope against the level."""

CURVES = (1.0, 0.3, 4.0)
"""Factors on the curve's constant: the best estimate, and two that bound it."""

_POWERS = np.array([-1.0, 0.5, -0.5, 1.5, -1.5])
_ENOUGH = 5
"""Samples of K in tension. Further slopes would only magnify the solver's error."""


def load_scale(old: Case, new: Case) -> float:
    """The new peak loads over the stored ones. K is stored only for all of them together."""
    # The keys may differ, where a crack's own bearing stress takes the place of the load's.
    before = [stress for _, stress in cyclic_stresses(old)]
    pairs = [(key, was, now) for was, (key, now) in zip(before, cyclic_stresses(new), strict=True)]
    scale = next((now / was for _, was, now in pairs if was), 1.0)
    for key, was, now in pairs:
        if not math.isclose(now, scale * was, rel_tol=1e-4):
            raise InputError(
                f"{key} = {now:g} MPa: K is stored for the stresses in the run's own "
                f"proportion, so they can only be scaled together. Set it to {scale * was + 0:g} "
                "MPa, or run the case again."
            )
    return float(scale)


def is_solved(case: Case, levels: tuple[float, ...], loads: Floats) -> bool:
    """Whether K at these loads follows from the stored levels with no approximation."""
    if unscalable_keys(case):  # and what has yielded depends on the peak
        same_peak = np.isclose(loads[0], 1.0, rtol=1e-9) or not shear_yields(case)
        return bool(same_peak and np.isclose(loads[:, None], levels, rtol=1e-9).any(axis=1).all())
    if not case.analysis.nonlinear:
        return True
    known = np.array([*levels, *([] if constant_loads(case) else [0.0])])
    sign = math.copysign(1.0, case.load.max_stress)
    straight = (sign * loads <= 0) & ((sign * known <= 0).sum() > 1)
    return bool((straight | np.isclose(loads[:, None], known, rtol=1e-9).any(axis=1)).all())


def level_weights(case: Case, levels: Sequence[float], loads: Floats, curve: float = 1.0) -> Floats:
    """The matrix that takes K at the stored levels to K at `loads`, all factors on the peak."""
    if unscalable_keys(case):  # where no other loads are allowed
        return np.eye(len(levels))[abs(loads[:, None] - levels).argmin(axis=1)]
    return sample_weights(case, [(level, 0) for level in levels], loads, curve)


def sample_weights(case: Case, samples: Sequence[Sample], loads: Floats, curve: float) -> Floats:
    """The same from values and slopes, for one of the CURVES.

    Without cure stress K(0) = 0. A nonlinear K is smooth in tension and straight in compression.
    """
    sign = math.copysign(1.0, case.load.max_stress)
    rows = zip(samples, np.eye(len(samples)), strict=True)
    known = {(sign * level, order): sign**order * row for (level, order), row in rows}
    if not constant_loads(case):
        known.setdefault((0.0, 0), np.zeros(len(samples)))
    values = sorted(load for load, order in known if order == 0)
    lowest, highest, loads = values[0], values[-1], sign * loads

    def line(low: float, high: float) -> Floats:
        share = ((loads - low) / (high - low))[:, None]
        return np.asarray((1 - share) * known[low, 0] + share * known[high, 0])

    tension = [(load, 0) for load in values if load >= 0]
    if not case.analysis.nonlinear or highest <= 0 or len(tension) < 2:
        return line(lowest, highest)
    # Compression is linear about the flat plate. So it shares its slope with tension at zero,
    # unless a cure has bent the plate.
    kinked = bool(constant_loads(case)) and is_eccentric(case)
    if lowest < 0 == tension[0][0] and not kinked:
        known[0.0, 1] = (known[0.0, 0] - known[lowest, 0]) / -lowest
    slopes = sorted((sample for sample in known if sample[1]), reverse=True)
    used = tension + slopes[: max(_ENOUGH - len(tension), 1)]
    constant = curve * float(np.clip(3 * _buckling_load(case), 0.1, 1.0)) * highest

    def terms(load: float, order: int) -> Floats:
        powers, base = _POWERS[: len(used) - 2], load + constant
        return np.r_[0, 1, powers * base ** (powers - 1)] if order else np.r_[1, load, base**powers]

    amounts = np.linalg.solve([terms(*sample) for sample in used], [known[s] for s in used])
    slope = terms(0, 1) * (curve**0.35 if kinked else 1)
    wanted = [terms(x, 0) if x >= 0 else terms(0, 0) + x * slope for x in loads]
    weights = np.array(wanted) @ amounts
    if lowest < 0 == tension[0][0]:
        weights = np.where(loads[:, None] < 0, line(lowest, 0.0), weights)
    return np.asarray(weights)


def _buckling_load(case: Case) -> float:
    """Euler's load over the peak load. A tension of this size is what straightens the plate."""
    plate = case.plate
    span = plate.length if plate.support == "none" else min(plate.length, plate.width)
    span /= 2 if case.load.grips == "clamped" else 1
    stress = math.pi**2 * plate.material.E * (plate.thickness / span) ** 2 / 12
    return stress / (abs(leading_stress(case)[1]) or stress)
