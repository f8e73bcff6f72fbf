"""A geometry factor with which a one-dimensional program grows the crack as the 3D model did.

    K = beta * stress * sqrt(pi a)

beta is the value for which the case's own law and load history, with K proportional to the remote
stress, give the leading point's growth rate. So it holds the front's shape, the nonlinear response
and the cure stress, and is valid for that law and history only. For a crack that turns, a is along
its path, and beta holds that path and the mix of modes too. The stress is the case's leading one.
"""

from dataclasses import dataclass

import numpy as np

from fracture.core.arrays import Floats
from fracture.core.units import MM_PER_M
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.growth.stresses import leading_stress
from fracture.runs.measures import crack_size
from fracture.runs.path import CrackPath

_SEARCHED = (0.01, 4.0)
"""The equivalent K is looked for between these multiples of the front's highest K."""


@dataclass(frozen=True, kw_only=True)
class GeometryFactor:
    """Columns against the leading point's a, to be interpolated linearly."""

    a: tuple[float, ...]
    beta: tuple[float, ...]
    beta_peak: tuple[float, ...]
    """From the highest K on the front at the peak load; for fracture, not for growth"""
    life_ratio: float
    """The cycles from integrating the table, over those of the run"""
    tip: int = 0
    """The index of the tip whose table it is. It holds while the others grow as in the run."""

    def csv(self) -> str:
        rows = (",".join(f"{v:.7g}" for v in row) for row in zip(self.a, self.beta, self.beta_peak))
        return "\n".join(["a [mm],beta,beta_peak", *rows]) + "\n"


def geometry_factor(path: CrackPath, tip: int = 0) -> GeometryFactor | None:
    """The table for one tip of a path; None if its leading point did not move."""
    path = path.of_tip(tip)
    case, kept = path.run.case, _advancing(path)
    if len(kept) < 3:
        return None
    # Another program hands its K to the law as it stands.
    growth_rate = GrowthRate.of(case.with_values({"growth.fitted_to": "local"}))

    history = [path.run.history[k] for k in kept]
    ends, cycles = path.a[kept], path.cycles[kept]
    sizes = [crack_size(case, step) for step in history]

    def rate(K: Floats, a: Floats) -> Floats:
        return growth_rate.rate(np.outer(growth_rate.levels, K), np.interp(a, ends, sizes))

    def nominal(a: Floats) -> Floats:
        return leading_stress(case)[1] * np.sqrt(np.pi * a / MM_PER_M)

    middles, wanted = (ends[1:] + ends[:-1]) / 2, np.diff(ends) / np.diff(cycles)
    highest = np.interp(middles, ends, [step.K_max.max() for step in history])
    low, high = np.outer(_SEARCHED, highest)
    for _ in range(24):
        K = np.sqrt(low * high)
        slow = rate(K, middles) < wanted
        low, high = np.where(slow, K, low), np.where(slow, high, K)

    a = np.concatenate([ends[:1], middles, ends[-1:]])
    beta = _extended(a, high / nominal(middles))
    peak = np.interp(a, ends, np.array([step.K[0].max() for step in history]) / nominal(ends))
    pieces = np.interp(np.linspace(0, len(a) - 1, 4 * len(a) - 3), np.arange(len(a)), a)
    centres = (pieces[1:] + pieces[:-1]) / 2
    speeds = rate(np.interp(centres, a, beta) * nominal(centres), centres)
    life = float((np.diff(pieces) / np.maximum(speeds, 1e-30)).sum())
    return GeometryFactor(
        a=tuple(a.tolist()),
        beta=tuple(beta.tolist()),
        beta_peak=tuple(peak.tolist()),
        life_ratio=life / float(cycles[-1]),
        tip=tip,
    )


def _advancing(path: CrackPath) -> list[int]:
    """The fronts of the history at which both a and the cycles have risen, up to any arrest."""
    kept = [0]
    for k in range(1, len(path.a) - (path.run.stop_reason == StopReason.ARREST)):
        if path.a[k] > path.a[kept[-1]] * (1 + 1e-5) and path.cycles[k] > path.cycles[kept[-1]]:
            kept.append(k)
    return kept


def _extended(a: Floats, inner: Floats) -> Floats:
    """Values at all of a from those at all but its ends, whose logarithm goes on straight."""
    first = inner[0] * (inner[0] / inner[1]) ** ((a[1] - a[0]) / (a[2] - a[1]))
    last = inner[-1] * (inner[-1] / inner[-2]) ** ((a[-1] - a[-2]) / (a[-2] - a[-3]))
    return np.concatenate([[first], inner, [last]])
