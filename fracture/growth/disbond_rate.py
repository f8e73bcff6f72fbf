"""How fast a disbond grows.

Formula: dh/dN = C dG^m,  dG = (sqrt(G_max) - sqrt(G_min))^2, where each root has the shear's sign.
Valid:   with the user's constants. There is no threshold, retardation or effect of the mean G.
Source:  a law of Paris' form in the range of sqrt(G), which is linear in the load as K is.
"""

import numpy as np

from fracture.case import Case, DisbondGrowth
from fracture.core.arrays import Floats
from fracture.crack.disbond_front import g_per_k_squared
from fracture.growth.history import History
from fracture.growth.rainflow import Cycles

_BINS = 48
"""Of a spectrum's means, and of its ranges"""


class DisbondRate:
    def __init__(self, case: Case, law: DisbondGrowth, history: History) -> None:
        cycles = _binned(history.in_order or history.classes.cycles, 2 * law.m)
        self._cycle_K, self._shares = (
            history.cycle_K(cycles, closing=False),
            cycles.count / cycles.count.sum(),
        )
        self._levels = np.array(history.levels.factors)[:, None]
        self._law, self._to_g = law, g_per_k_squared(case)

    def __call__(self, K: Floats) -> Floats:
        """The mean in mm per cycle, from the disbond's K (levels, 1); see `DisbondFront`."""
        dG = self._to_g * self._cycle_K(K)[1] ** 2
        return np.asarray(self._law.C * self._law.mm_per_rate_unit * self._shares @ dG**self._law.m)

    def k_at(self, rate: float) -> float:
        """The K at the peak that would give this rate, if K were proportional to the load."""
        return float((rate / (self(self._levels).item() + 1e-300)) ** (1 / (2 * self._law.m)))


def _binned(cycles: Cycles, exponent: float) -> Cycles:
    """Fewer cycles that do the same damage, where that goes as a power of their range."""
    middle, span = (cycles.peak + cycles.valley) / 2, cycles.peak - cycles.valley
    size = abs(span).max() or 1.0
    group = np.unique(
        np.round(_BINS / size * np.array([middle, span])), axis=1, return_inverse=True
    )[1]
    count = np.bincount(group.ravel(), cycles.count).astype(float)

    def mean(values: Floats) -> Floats:
        return np.bincount(group.ravel(), cycles.count * values) / count

    half = np.sign(mean(span)) * size * mean(abs(span / size) ** exponent) ** (1 / exponent) / 2
    return Cycles(mean(middle) + half, mean(middle) - half, count)
