"""What a solution tells of the fronts."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.modes import OPENING, opening_only, slides
from fracture.crack.plan_path import PlanPath


@dataclass(frozen=True)
class Bend:
    """What changes, per radian, as the last piece of one tip's path turns further."""

    K: Floats
    directions: Floats


@dataclass(frozen=True)
class SolvedFront:
    """K in MPa sqrt(m) as spline coefficients (levels, modes, size); see `modes`."""

    coefficients: Floats
    K: Floats
    slopes: Floats
    """dK / d coefficients: (levels, modes, size, size)"""
    load_curve: dict[tuple[float, int], Floats] = field(default_factory=dict)
    """A nonlinear K and its slope against the load, by (level, order of the derivative)."""
    disagreement: float = 0.0
    """Between K from J and K from the crack's opening, as a fraction."""
    overlap: float = 0.0
    """Of the faces behind the fronts at the peak, over their greatest jump."""
    directions: Floats | None = None
    """For each tip, the turn of its path at which the peak load would have it grow"""
    bends: dict[int, Bend] = field(default_factory=dict)
    """By tip. This and the next two are not stored."""
    paths: tuple[PlanPath, ...] | None = None
    """Those that K holds for, if they have been steered since the step began"""
    steered_by: Floats | None = None
    """For each tip, the angle by which that moved its path from the forecast"""
    reversed_yield: float = 0.0
    """How wide a strip of bond beside the cracks yields back at a valley, in bondlines"""

    def k_near(self, coefficients: Floats) -> Floats:
        return np.asarray(self.K + self.slopes @ (coefficients - self.coefficients))

    def changed_by(self, change: Floats) -> "SolvedFront":
        """With a small change of K, which the load curve takes in proportion to its load."""
        curve = {
            (level, order): K + (1.0 if order else level) * change[0]
            for (level, order), K in self.load_curve.items()
        }
        return replace(self, K=self.K + change, load_curve=curve)

    def to_json(self) -> dict[str, Any]:
        """Where nothing slides, K has no axis for the modes."""
        modes = slice(None) if slides(self.K) else OPENING
        values = {
            "coefficients": self.coefficients.tolist(),
            "K": self.K[:, modes].tolist(),
            "slopes": self.slopes[:, modes].tolist(),
            "load_curve": [[*key, K[modes].tolist()] for key, K in self.load_curve.items()],
            "disagreement": self.disagreement,
        }
        if self.directions is not None:
            values |= {"overlap": self.overlap, "directions": self.directions.tolist()}
        return values | ({"reversed_yield": self.reversed_yield} if self.reversed_yield else {})

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "SolvedFront":
        """Version 0.1.0 stored only the first three."""
        curve = {(level, order): np.array(K) for level, order, K in values.get("load_curve", ())}
        coefficients, K, slopes = (np.array(values[k]) for k in ("coefficients", "K", "slopes"))
        if K.ndim == 2:
            K, slopes = opening_only(K), opening_only(slopes).swapaxes(1, 2)
            curve = {key: opening_only(each) for key, each in curve.items()}
        disagreement, overlap = (values.get(name, 0.0) for name in ("disagreement", "overlap"))
        directions = np.array(values["directions"]) if "directions" in values else None
        solved = cls(coefficients, K, slopes, curve, disagreement, overlap, directions)
        return replace(solved, reversed_yield=values.get("reversed_yield", 0.0))
