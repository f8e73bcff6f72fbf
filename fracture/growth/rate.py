"""The mean growth rate under a case's loading, from K at a few load levels."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fracture.case import Case, Growth
from fracture.case.features import disbond_growth
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.core.units import MM_PER_M
from fracture.growth.disbond_rate import DisbondRate
from fracture.growth.history import History
from fracture.growth.laws.base import TINY
from fracture.growth.scaled_law import ScaledLaw
from fracture.growth.sequence import shorten
from fracture.growth.warnings import FAR_IN_R, of_case, of_ratio
from fracture.growth.willenborg import Willenborg


@dataclass(frozen=True, kw_only=True)
class HeldBack:
    """What a threshold keeps from growing at a high R. Arrays have shape (classes, points)."""

    dK: Floats
    """As the law sees it, in its unit"""
    R: Floats
    growth: Floats
    """The share of the mean growth, in mm per cycle, with no retardation"""
    more: Floats
    """What a threshold that falls with R would add to that"""


class GrowthRate:
    """A load history and a growth law. K has shape (levels, points), signed, in MPa sqrt(m).

    levels:          the factors on the peak loads at which K is wanted; the first is 1.
    critical_K:      the K at which the law itself diverges, or None.
    cycles_per_pass: the rainflow cycles in one pass of the spectrum, or None.
    of_disbond:      the rate of a disbond that grows, or None.
    """

    def __init__(self, case: Case, growth: Growth) -> None:
        self._scaled_law = scaled_law = ScaledLaw.of(growth, nu=case.plate.material.nu)
        history = History.of(case, scaled_law)
        classes, Kc = history.classes, scaled_law.law.critical_K
        cycles = history.in_order or classes.cycles
        total = float(cycles.count.sum())

        self.levels: tuple[float, ...] = history.levels.factors
        self.critical_K: float | None = None if Kc is None else Kc / scaled_law.k_scale
        self.cycles_per_pass: float | None = None if history.in_order is None else total
        law = disbond_growth(case)
        self.of_disbond = DisbondRate(case, law, history) if law else None

        self._cycle_K = history.cycle_K(classes.cycles)
        self._weights = classes.cycles.count * scaled_law.mm_per_rate_unit / total
        self._spread = classes.spread[:, None] if classes.spread.any() else 0.0
        self._all_loads = history.levels.weights(history.levels.scan())
        self._retardation = _retardation(case, growth, scaled_law, history)
        self._fitted_ratio = growth.fitted_ratio
        self._warnings = [
            *history.warnings,
            *of_case(case, scaled_law.law, self.levels, cycles),
        ]

    @classmethod
    def of(cls, case: Case) -> GrowthRate:
        if case.growth is None:
            raise InputError(
                "growth is missing: a crack cannot grow without a law. Add a [growth] table; "
                "`fcg3d new` prints one."
            )
        return cls(case, case.growth)

    def rate(self, K: Floats, a: Floats | float = math.inf) -> Floats:
        """Return each point's mean growth, in mm per cycle.

        `a` is the crack's size in mm, one for all points or one for each. A threshold may depend
        on it; the default is a long crack.
        """
        K = self._scaled_law.k_scale * K
        small_crack = self._scaled_law.threshold.small_crack_factor(a)
        growth = np.sum([self._growth(each, small_crack) for each in self._cycle_K.each(K)], axis=0)
        if self._retardation is not None:
            growth *= self._retardation.factors(K, small_crack)
        return np.asarray(growth.sum(axis=0))

    def _growth(self, cycles: tuple[Floats, Floats], threshold_factor: Floats | float) -> Floats:
        """Return each class's share of each point's mean growth, with no retardation."""
        each = self._scaled_law.growth(
            *cycles, threshold_factor=threshold_factor, spread=self._spread
        )
        return self._weights[:, None] * each

    def k_max(self, K: Floats) -> Floats:
        """Return each point's highest K over the history."""
        return np.max(self._all_loads @ K, axis=0)

    def k_min(self, K: Floats) -> Floats:
        """Return each point's lowest K over the history."""
        return np.min(self._all_loads @ K, axis=0)

    def warnings(self, K: Floats, a: Floats | float = math.inf) -> list[str]:
        """Say where the law or the loading leaves its range. No wording depends on K."""
        scaled_law = self._scaled_law
        cycles = self._cycle_K(scaled_law.k_scale * K)
        growth = self._growth(cycles, scaled_law.threshold.small_crack_factor(a))
        rate = growth.sum(axis=0)
        # Points that barely move do not set the life.
        share = growth / (rate + TINY) * (rate > 0.05 * rate.max())
        dK, K_max = scaled_law.seen(*cycles)
        return [
            *self._warnings,
            *of_ratio(scaled_law.law, self._fitted_ratio, 1 - dK / K_max, share),
            *scaled_law.law.warnings(dK, K_max, share),
        ]

    def held_back(self, K: Floats, measured_at: float) -> HeldBack:
        """Weigh a threshold that was measured at one R, where the local R is far above that.

        At worst the threshold falls as 1 - R, which keeps the K_max of its test.
        """
        cycles = self._cycle_K(self._scaled_law.k_scale * K)
        dK, K_max = self._scaled_law.seen(*cycles)
        R = 1 - dK / K_max
        measured_at = max(measured_at, self._scaled_law.law.lowest_ratio)
        far = measured_at + FAR_IN_R < R
        growth = self._growth(cycles, 1.0)
        at_worst = self._growth(cycles, np.where(far, (1 - R) / (1 - measured_at), 1.0))
        return HeldBack(dK=dK, R=R, growth=growth, more=at_worst - growth)


def _retardation(
    case: Case, growth: Growth, scaled_law: ScaledLaw, history: History
) -> Willenborg | None:
    if growth.retardation == "none" or history.in_order is None:
        return None
    strength = case.plate.material.yield_strength
    if strength is None:
        raise InputError(
            'growth.retardation = "willenborg" needs the size of the plastic zone. Give '
            "plate.material.yield_strength."
        )
    steps = shorten(history.in_order)
    zone = MM_PER_M * (growth.mpa_sqrt_m_per_k_unit / strength) ** 2 / (2 * math.pi)
    return Willenborg(
        scaled_law,
        levels=history.levels.factors,
        cycles_at=history.cycle_K(steps),
        counts=steps.count,
        groups=history.classes.nearest(steps),
        group_count=len(history.classes.cycles),
        shutoff_ratio=growth.shutoff_ratio,
        zone_per_K_squared=zone / growth.mm_per_rate_unit,
    )
