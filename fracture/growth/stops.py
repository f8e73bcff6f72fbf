"""Why growth ends. Each margin is positive until its stop is reached, and is near 1 far from it."""

import math
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fracture.case import Case
from fracture.case.checks import DISBONDED, bonded_length
from fracture.case.features import disbond_growth
from fracture.core.arrays import Floats
from fracture.core.units import MM_PER_M
from fracture.crack.layout import Layout
from fracture.crack.modes import Mixing
from fracture.crack.plan_path import PlanPath
from fracture.growth.net_section import NetSection
from fracture.growth.rate import GrowthRate


class StopReason(StrEnum):
    """Users get the value, as a plain string."""

    CRACK_LENGTH = "crack_length"
    TOUGHNESS = "toughness"
    NET_SECTION = "net_section"
    ARREST = "arrest"
    MAX_CYCLES = "max_cycles"
    GEOMETRY_LIMIT = "geometry_limit"
    LINK_UP = "link_up"
    DISBONDED = "disbonded"
    # These two end a stretch of growth, but never a run.
    BREAKTHROUGH = "breakthrough"
    PASSED = "passed"


STOP_REASONS: dict[str, str] = {
    StopReason.CRACK_LENGTH: "the crack reached the size asked for",
    StopReason.TOUGHNESS: "K reached the toughness",
    StopReason.NET_SECTION: "the remaining section yields",
    StopReason.ARREST: "the crack does not grow any further",
    StopReason.MAX_CYCLES: "growth.max_cycles was reached",
    StopReason.GEOMETRY_LIMIT: "the front can be meshed no further",
    StopReason.LINK_UP: "a tip links up with another crack or a hole",
    StopReason.DISBONDED: "the disbond has all but freed the patch",
}

_WIDEST = 0.99
"""The share of the room beside the crack past which no J domain fits."""

_LINKED = 0.5
"""A tip links up with what lies within this many thicknesses of it."""

_NEAR_KC = 0.99
"""A law's rate diverges at its Kc. The cycles beyond this share of Kc are negligible."""


def critical_k(case: Case, growth_rate: GrowthRate) -> float | None:
    """The K_max at which the crack runs, in MPa sqrt(m), if the case gives one."""
    limits = [
        case.plate.material.toughness,
        growth_rate.critical_K and _NEAR_KC * growth_rate.critical_K,
    ]
    return min((limit for limit in limits if limit), default=None)


class Sizes(NamedTuple):
    """A value for each modelled tip, in mm and mm^2."""

    lengths: Floats
    depths: Floats
    areas: Floats
    half_height: float | None = None
    """Of a disbond that grows"""


def link_up_margins(layout: Layout, lengths: Floats, K_max: Floats) -> Floats:
    """Of each modelled tip against the crack behind each tip, and then against each hole.

    A ligament is gone if it is under half a thickness, or if the plastic zones at its ends span it.
    Each is Irwin's in plane stress, (K / yield strength)^2 / pi, for the highest K on its front.
    """
    plate = layout.case.plate
    strength = plate.material.yield_strength or math.inf
    zones = MM_PER_M / math.pi * (np.maximum(K_max, 0.0) / strength) ** 2
    least = np.maximum(zones, _LINKED * plate.thickness)[:, None]

    def margin(gaps: Floats, needed: Floats) -> Floats:
        return np.asarray(1 - needed / np.maximum(gaps, 1e-3 * plate.thickness))

    between_tips = margin(layout.to_tips(lengths), zones[:, None] + zones[layout.source])
    cracks = np.minimum(margin(layout.to_cracks(lengths), least), between_tips)
    return np.hstack([cracks, margin(layout.to_holes(lengths), least)])


class Stops:
    """A case's stops. Each is reached as soon as one tip reaches it."""

    def __init__(
        self, case: Case, growth_rate: GrowthRate, paths: Sequence[PlanPath] | None = None
    ) -> None:
        assert case.growth is not None
        self.layout, self._growth, self._growth_rate = Layout(case, paths), case.growth, growth_rate
        self._toughness, self._mixing = critical_k(case, growth_rate), Mixing.of(case)
        self._strength = case.plate.material.yield_strength
        self._net_section = NetSection(self.layout) if self._strength else None
        self.bonded_length = (
            bonded_length(case, either_side=True) if disbond_growth(case) else math.inf
        )

    def margins(self, sizes: Sizes, K: Sequence[Floats], cycles: float) -> dict[StopReason, float]:
        """K holds each modelled tip's, as (levels, modes, points)."""
        growth, levels, left = self._growth, self._growth_rate.levels, {}
        K_max = self._highest(map(self._mixing.whole, K))
        if self._toughness:
            used = K_max.max() / self._toughness
            if diverges_at := self._growth_rate.critical_K:  # which K_eq may reach first
                driving = self._highest(map(self._mixing.driving, K)).max()
                used = max(used, driving / (_NEAR_KC * diverges_at))
            left[StopReason.TOUGHNESS] = 1 - used
        if self._net_section and self._strength:
            stress = self._net_section.stress(sizes.areas, levels)
            left[StopReason.NET_SECTION] = 1 - stress / self._strength
        if self.layout.has_neighbours:
            left[StopReason.LINK_UP] = link_up_margins(self.layout, sizes.lengths, K_max).min()
        asked = ((sizes.lengths, growth.stop_at), (sizes.depths, growth.stop_at_depth))
        left[StopReason.CRACK_LENGTH] = min(1 - size.max() / stop for size, stop in asked if stop)
        if sizes.half_height:
            left[StopReason.DISBONDED] = 1 - sizes.half_height / (DISBONDED * self.bonded_length)
        if growth.max_cycles:
            left[StopReason.MAX_CYCLES] = 1 - cycles / growth.max_cycles
        left[StopReason.GEOMETRY_LIMIT] = 1 - (sizes.lengths / (_WIDEST * self.layout.room)).max()
        return {reason: float(margin) for reason, margin in left.items()}

    def _highest(self, K: Iterable[Floats]) -> Floats:
        return np.array([self._growth_rate.k_max(each).max() for each in K])
