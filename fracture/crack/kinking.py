"""The direction in which each front would grow, and K_theta for a kink in that direction.

A skewed front lies along a stretch of its path, so its points have different headings. All grow
one way: the front's mean heading, plus the kink angle of its mean K_I and K_II. Each point's theta
is the angle from its own heading to that.

A part-through front stays in its plane, and its parts would turn different ways. So each of its
points takes the kink angle of its own K_I and K_II.
"""

import numpy as np
from scipy.linalg import block_diag

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.crack.fronts import Fronts
from fracture.crack.modes import hoop_factors, kink_angle, kink_angles


class Kinking:
    """From the splines of K_I, K_II and K_III at the peak load, (3, size)."""

    def __init__(self, case: Case, fronts: Fronts, coefficients: Floats, peak: Floats) -> None:
        directions, factors, free = [], [], case.analysis.path == "free"
        for tip, own, K in fronts.cracks.each(coefficients, peak):
            lengths, turns = tip.swept_area(own)[0], tip.turns(own)
            K_I, K_II = K[:2] @ tip.basis.T
            direction = kink_angle(K_I, K_II, lengths, turns) if free else 0.0
            directions.append(direction)
            angles = direction - turns if tip.through else free * kink_angles(K_I, K_II)
            # Each factor times a spline is taken to the nearest spline.
            weighted = np.sqrt(lengths)[:, None] * tip.basis
            each = np.array(hoop_factors(angles))[..., None]
            factors.append(np.linalg.pinv(weighted) @ (each * weighted))
        factors += [np.array([[[1.0]], [[0.0]]])] * bool(fronts.disbond)
        self.directions = np.array(directions)
        """For each tip, as a turn of its path"""
        self._factors = np.array([block_diag(*own) for own in zip(*factors, strict=True)])

    def modes(self, K: Floats) -> Floats:
        """All four, from K_I, K_II and K_III at any load: (..., 3, size)."""
        hoop = np.einsum("mij,...mj->...i", self._factors, K[..., :2, :])
        return np.concatenate([hoop[..., None, :], K], axis=-2)
