"""A case's load history as cycles whose K follows from K at a few load levels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads, shear_yields, unscalable_keys
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.growth.condensation import Classes, condense
from fracture.growth.levels import Levels
from fracture.growth.rainflow import Cycles
from fracture.growth.scaled_law import ScaledLaw
from fracture.growth.spectrum import Spectrum, read_spectrum
from fracture.growth.stresses import leading_stress


class CycleK:
    """Gives the K_max and the range of K of each cycle, from K at the levels.

    Where faces are `touching`, a bent crack may close on the way from peak to valley, and open
    again about its other edge. A cycle of load then holds a second, smaller cycle of K.
    """

    def __init__(self, cycles: Cycles, levels: Levels, *, touching: bool = False) -> None:
        peak, valley = levels.weights(cycles.peak), levels.weights(cycles.valley)
        self._middle, self._range = (peak + valley) / 2, peak - valley
        self._levels, self._touching = levels, touching
        loads = np.union1d(levels.factors, 0.0)
        self._passed = (cycles.peak[:, None] - loads) * (cycles.valley[:, None] - loads) < 0
        self._at_loads = levels.weights(loads)

    def __call__(self, K: Floats) -> tuple[Floats, Floats]:
        return self.each(K)[0]

    def each(self, K: Floats) -> list[tuple[Floats, Floats]]:
        """The greater cycles, and then any smaller ones."""
        K = self._levels.without_kinks(K) if self._touching else K
        K_range = np.abs(self._range @ K)  # With bending, K may fall as the load rises.
        K_max = self._middle @ K + 0.5 * K_range
        if not self._touching:
            return [(K_max, K_range)]
        ends = np.maximum([K_max, K_max - K_range], 0.0)
        on_the_way = np.where(self._passed[..., None], self._at_loads @ K, np.inf).min(axis=1)
        return [(end, end - on_the_way.clip(0.0, ends[1])) for end in ends]


@dataclass(frozen=True, kw_only=True)
class History:
    """Every cycle of a pass (None at constant amplitude), and classes that do the same damage.

    Their loads times `sign` are factors on the case's peak loads.
    """

    levels: Levels
    classes: Classes
    in_order: Cycles | None = None
    sign: float = 1.0
    touching: bool = False
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, case: Case, scaled_law: ScaledLaw) -> History:
        load, touching = case.load, case.analysis.contact
        if load.spectrum is None:
            if load.ratio is None:
                raise InputError(
                    "load.ratio is missing. Give it, or load.spectrum, to grow a crack."
                )
            one = Cycles(np.ones(1), np.array([float(load.ratio)]), np.ones(1))
            levels = _levels(case, load.ratio, two_loads=True, rising=True)
            return cls(levels=levels, classes=Classes(one, np.zeros(1)), touching=touching)

        spectrum = read_spectrum(load.spectrum.name, load.spectrum.content)
        sign = float(spectrum.cycles.peak.max())
        key, stress = leading_stress(case)
        if sign * stress < 0:
            side = "tension" if sign > 0 else "compression"
            raise InputError(
                f"{key} = {stress:g} MPa, but the highest peak of load.spectrum "
                f"({load.spectrum.name}) is in {side}. Scaling one to the other would turn the "
                "spectrum upside down: give both the same sign."
            )
        classes = _condensed(spectrum, scaled_law.law.lowest_ratio, scaled_law.cuts_off)
        two_loads = np.ptp(spectrum.cycles.peak) == np.ptp(spectrum.cycles.valley) == 0
        furthest = sign * float(spectrum.cycles.valley.min())
        levels = _levels(case, furthest, two_loads=bool(two_loads), rising=sign > 0)
        return cls(
            levels=levels,
            classes=classes,
            in_order=spectrum.cycles,
            sign=sign,
            touching=touching,
            warnings=spectrum.warnings,
        )

    def cycle_K(self, cycles: Cycles, *, closing: bool = True) -> CycleK:
        """Return what finds K for cycles of this history. A disbond's K has no `closing`."""
        loads = Cycles(self.sign * cycles.peak, self.sign * cycles.valley, cycles.count)
        return CycleK(loads, self.levels, touching=closing and self.touching)


def _levels(case: Case, furthest: float, *, two_loads: bool, rising: bool) -> Levels:
    """For loads from the peak to the furthest. With `two_loads`, all cycles are between those."""
    through_zero = not (constant_loads(case) or shear_yields(case))
    rocks = case.analysis.contact and bool(case.load.bending_stress)
    if case.analysis.contact and not through_zero and (rocks or not two_loads):
        return Levels.closing(furthest)
    if case.analysis.contact and through_zero and two_loads and furthest < 0:
        return Levels(factors=(1.0, furthest), curved=True, through_zero=True)
    if two_loads:
        return Levels(factors=(1.0, furthest))
    curved = rising and (case.analysis.nonlinear or bool(unscalable_keys(case)))
    return Levels.spanning(furthest, curved=curved, through_zero=through_zero)


@lru_cache(maxsize=8)
def _condensed(spectrum: Spectrum, lowest_ratio: float, cut: bool) -> Classes:
    return condense(spectrum.cycles, lowest_ratio=lowest_ratio, cut=cut)
