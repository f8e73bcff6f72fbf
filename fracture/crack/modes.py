"""K in its three modes: which way they turn a crack, and what a growth law sees of them.

K has the shape (..., modes, points) or (..., modes, coefficients), in MPa sqrt(m). Each mode is
linear in the load. A through tip's axes are 1 along its path, 3 along z, and 2 = 3 x 1. Those of a
part-through front are 1 along its normal and 3 along the front.

Valid:  for loads that vary in phase, and a K_III too small to twist the crack.
Source: the greatest hoop stress, after Erdogan and Sih (1963), J. Basic Engineering 85, 519.
"""

from dataclasses import dataclass

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats

HOOP, OPENING, SLIDING, TEARING = MODES = range(4)
"""K_theta, the opening K of a kink in the direction of growth; then K_I, K_II and K_III."""

_SIGN_IN_DOUBT = 0.1
"""Where the opening is below this share of the other modes, a K passes smoothly through zero."""


def opening_only(K: Floats) -> Floats:
    """The modes of a crack that does not slide, from its K (..., points)."""
    return np.asarray(K[..., None, :] * np.array([1.0, 1.0, 0.0, 0.0])[:, None])


def slides(K: Floats) -> bool:
    return bool(K[..., SLIDING:, :].any())


def hoop_factors(angle: Floats) -> tuple[Floats, Floats]:
    """Those of K_I and K_II in K_theta = cos(a/2) (K_I cos^2(a/2) - 1.5 K_II sin a)."""
    return np.cos(angle / 2) ** 3, -1.5 * np.cos(angle / 2) * np.sin(angle)


def kink_angle(K_I: Floats, K_II: Floats, lengths: Floats, turns: Floats | float = 0.0) -> float:
    """In radians, from the means along a front whose points stand for these lengths.

    The mean of the points' own `turns` is added to it.

    Formula: 2 atan(-2 K_II / (K_I + sqrt(K_I^2 + 8 K_II^2))).
    A point that is pressed shut has no say: its weight falls to 0 as K_I falls to -|K_II|.
    """
    weights = lengths * _say(K_I, K_II)
    angle = _greatest_hoop(weights @ np.maximum(K_I, 0.0), weights @ K_II)
    return float(angle + np.average(turns + 0 * weights, weights=weights + 1e-9 * lengths))


def kink_angles(K_I: Floats, K_II: Floats) -> Floats:
    """The same for each point alone. That of a point that is pressed shut falls to 0."""
    return _say(K_I, K_II) * _greatest_hoop(np.maximum(K_I, 0.0), K_II)


def _say(K_I: Floats, K_II: Floats) -> Floats:
    return np.clip(1 + K_I / (abs(K_II) + 1e-60), 0.0, 1.0)


def _greatest_hoop(K_I: Floats, K_II: Floats) -> Floats:
    return np.asarray(2 * np.arctan2(-2 * K_II, K_I + np.hypot(K_I, 8**0.5 * K_II)))


@dataclass(frozen=True)
class Mixing:
    """How a case adds the modes up, at each point."""

    nu: float
    straight: bool
    """Whether the law sees K_I alone"""
    contact: bool = False

    @classmethod
    def of(cls, case: Case) -> "Mixing":
        return cls(case.plate.material.nu, case.analysis.path == "straight", case.analysis.contact)

    def opened(self, K: Floats) -> Floats:
        """Faces in contact have no K_I below zero, though its spline dips as it levels off."""
        if not self.contact:
            return K
        K = K.copy()
        opening = [OPENING] if slides(K) and not self.straight else [HOOP, OPENING]
        K[..., opening, :] = np.maximum(K[..., opening, :], 0.0)
        return K

    def whole(self, K: Floats) -> Floats:
        """sqrt(E' J) = sqrt(K_I^2 + K_II^2 + K_III^2 / (1 - nu)), with the sign of K_I."""
        K = self.opened(K)
        if not slides(K):
            return K[..., OPENING, :]
        return _signed(K[..., OPENING, :], np.hypot(K[..., SLIDING, :], self.tearing(K)), 0.0)

    def driving(self, K: Floats) -> Floats:
        """K_eq = sqrt(K_theta^2 + K_III^2 / (1 - nu)), with the sign of K_theta."""
        K = self.opened(K)
        if self.straight or not slides(K):
            return K[..., HOOP, :]
        return _signed(K[..., HOOP, :], self.tearing(K), _SIGN_IN_DOUBT)

    def tearing(self, K: Floats) -> Floats:
        """The K_I that has the energy of K_III."""
        return np.asarray(K[..., TEARING, :] / np.sqrt(1 - self.nu))


def _signed(opening: Floats, other: Floats, doubt: float) -> Floats:
    """With no doubt, a crack that only slides counts as open until it is pressed shut."""
    if doubt:
        sign = np.tanh(opening / (doubt * abs(other) + 1e-60))
    else:
        sign = np.where(opening < -_SIGN_IN_DOUBT * abs(other), -1.0, 1.0)
    return np.asarray(sign * np.hypot(opening, other))
