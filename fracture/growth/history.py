"""A case's load history as cycles whose K follows from K at a few load levels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fracture.case import Case
from fracture.case.features import constant_loads, shear_yields, switching_keys
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.growth.condensation import Classes, condense
from fracture.growth.levels import Levels
from fracture.growth.rainflow import Cycles
from fracture.growth.scaled_law import ScaledLaw
from fracture.growth.spectrum import Spectrum, read_spectrum
from fracture.growth.stresses import leading_stress


class CycleK:
    """Gives the K_max and the range of K of each cycle, from K at the levels."""

    def __init__(self, cycles: Cycles, levels: Levels, *, closing: bool = True) -> None:
        self._levels = levels if closing and levels.closes else None
        peak, valley = levels.weights(cycles.peak), levels.weights(cycles.valley)
        self._middle, self._range = (peak + valley) / 2, peak - valley

    def __call__(self, K: Floats) -> tuple[Floats, Floats]:
        K = self._levels.without_kinks(K) if self._levels else K
        K_range = np.abs(self._range @ K)  # With bending, K may fall as the load rises.
        K_max = self._middle @ K + 0.5 * K_range
        return K_max, np.minimum(K_range, np.maximum(K_max, 0.0)) if self._levels else K_range


@dataclass(frozen=True, kw_only=True)
class History:
    """Every cycle of a pass (None at constant amplitude), and classes that do the same damage.

    Their loads times `sign` are factors on the case's peak loads.
    """

    levels: Levels
    classes: Classes
    in_order: Cycles | None = None
    sign: float = 1.0
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, case: Case, scaled_law: ScaledLaw) -> History:
        load = case.load
        if load.spectrum is None:
            if load.ratio is None:
                raise InputError(
                    "load.ratio is missing. Give it, or load.spectrum, to grow a crack."
                )
            one = Cycles(np.ones(1), np.array([float(load.ratio)]), np.ones(1))
            return cls(levels=Levels(factors=(1.0, load.ratio)), classes=Classes(one, np.zeros(1)))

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
        through_zero = not (constant_loads(case) or shear_yields(case))
        curved = (case.analysis.nonlinear or bool(switching_keys(case))) and sign > 0
        levels = Levels.spanning(
            furthest, curved=curved and not two_loads, through_zero=through_zero
        )
        if case.analysis.contact and not (through_zero or two_loads):
            levels = Levels.closing(furthest)
        return cls(
            levels=levels,
            classes=classes,
            in_order=spectrum.cycles,
            sign=sign,
            warnings=spectrum.warnings,
        )

    def cycle_K(self, cycles: Cycles, *, closing: bool = True) -> CycleK:
        """Return what finds K for cycles of this history. A disbond's K has no `closing`."""
        loads = Cycles(self.sign * cycles.peak, self.sign * cycles.valley, cycles.count)
        return CycleK(loads, self.levels, closing=closing)


@lru_cache(maxsize=8)
def _condensed(spectrum: Spectrum, lowest_ratio: float, cut: bool) -> Classes:
    return condense(spectrum.cycles, lowest_ratio=lowest_ratio, cut=cut)
