"""Warnings for modes of K that the crack's model cannot follow. They need no solver."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.notices import Code, coded
from fracture.crack.modes import OPENING, SLIDING, hoop_factors, kink_angle, slides
from fracture.crack.site import at_tip
from fracture.runs.history import Step, modelled_indices
from fracture.runs.measures import is_through
from fracture.runs.tips import Tip, length_shares, section_points

_MINOR = 1 / 3
"""A tip whose K is below this share of the highest tip's hardly grows, and is not judged."""
_TURNING = 16.0
"""In degrees, which is K_II / K_I = 0.15. Up to this, K_eq is within 3 % of K_I."""
_TWISTING = 8.5
"""In degrees, of atan(K_III / K_theta). Up to this ratio, 0.15, K_III adds under 2 % to K_eq."""
_OTHER_WAY = 10.0
"""In degrees, between the directions of growth at two loads"""
_OPEN_VALLEY = 0.2
"""A load whose K_theta is below this share of the peak's has no say in the direction."""


class _Found(NamedTuple):
    degrees: float
    a: float
    tip: int


def mode_warnings(case: Case, steps: Sequence[Step]) -> list[str]:
    """Each names the front at which it is worst."""
    tips = list(_judged(steps))

    def where(found: _Found) -> str:
        return f"At a = {found.a:.3g} mm{at_tip(case, found.tip)}"

    warnings, t, straight = [], case.plate.thickness, case.analysis.path == "straight"
    held = [(k, tip) for k, tip in tips if straight or not is_through(tip.depth, t)]
    if (turn := _worst(_turn, held)).degrees > _TURNING:
        kept = "A part-through crack stays in its plane, and the law sees K_eq."
        if straight:
            kept = 'With analysis.path = "straight" it keeps its line, and the law sees K_I alone.'
        warnings.append(
            f"{where(turn)}, the load would turn the crack by about {turn.degrees:.0f}°. "
            f"{kept} The stated error does not cover the other path."
        )
    if (twist := _worst(_tearing, tips)).degrees > _TWISTING:
        ratio = np.tan(np.radians(twist.degrees))
        warnings.append(
            f"{where(twist)}, K_III is {ratio:.0%} of the opening K, so a real crack would twist, "
            "or break up into facets. Here it does not. The stated error does not cover that."
        )
    if not straight and (valley := _worst(_valley, tips)).degrees > _OTHER_WAY:
        warnings.append(
            f"{where(valley)}, the valley of the load would lead the crack {valley.degrees:.0f}° "
            "away from where the peak does, as a cure stress or a reversed shear can. The path "
            "follows the peak. The stated error does not cover that."
        )
    return coded(Code.MIXED_MODES, warnings)


def _judged(steps: Sequence[Step]) -> Iterator[tuple[int, Tip]]:
    for step in steps:
        highest = max(tip.K_rms for tip in step.tips)
        for index in modelled_indices(step.tips):
            tip = step.tips[index]
            if slides(tip._modes) and tip.K_rms > max(_MINOR * highest, 1e-3):
                yield index, tip


def _worst(angle_of: Callable[[Tip], float], tips: Sequence[tuple[int, Tip]]) -> _Found:
    found = (_Found(abs(float(np.degrees(angle_of(tip)))), tip.a, index) for index, tip in tips)
    return max(found, default=_Found(0.0, 0.0, 0))


def _best_kink(tip: Tip, K: Floats) -> tuple[float, float]:
    """Its angle, and its mean K_theta, from the modes at one load."""
    shares = length_shares(tip.front)
    angle = kink_angle(K[OPENING], K[SLIDING], shares)
    hoop = np.array(hoop_factors(np.array(angle))) @ K[[OPENING, SLIDING]]
    return angle, float(np.maximum(hoop, 0.0) @ shares)


def _turn(tip: Tip) -> float:
    """By the size of K_II, since the two ends of a part-through front may turn opposite ways."""
    return kink_angle(tip.K_I, abs(tip.K_II), length_shares(tip.front))


def _tearing(tip: Tip) -> float:
    """atan(K_III / K_theta), of the means from one end of the front to the other.

    On a surface crack, that is the half on the tip's side: the two halves may twist opposite ways.
    """
    own = length_shares(tip.front) * (section_points(tip)[:, 0] >= 0)
    return float(np.arctan2(own @ tip.K_III / own.sum(), _best_kink(tip, tip._modes[0])[1]))


def _valley(tip: Tip) -> float:
    """The angle from the peak's direction to the valley's, if the valley opens the crack."""
    (peak, at_peak), (valley, at_valley) = (_best_kink(tip, tip._modes[k]) for k in (0, -1))
    return valley - peak if at_valley > _OPEN_VALLEY * at_peak else 0.0


def change_of_direction(old: Step, new: Step) -> float:
    """The most that the peak's kink angle differs between two K on the same fronts, in radians."""
    angles = (
        [_best_kink(tip, tip._modes[0])[0] for tip in (old.tips[index], new.tips[index])]
        for index, _ in _judged([new])
    )
    return max((abs(after - before) for before, after in angles), default=0.0)
