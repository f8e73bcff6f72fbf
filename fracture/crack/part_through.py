"""A front that starts on one face and ends on the line x = origin: surface and corner cracks."""

import numpy as np

from fracture.case.geometry import BREAKTHROUGH
from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.site import Site
from fracture.crack.through import ThroughCrack

EXTRA_COEFFICIENTS = 2
"""Over those of a through front: K varies more along a strongly curved one."""

_OPENED = 0.9
"""The point of the front at this share of the depth then moves to the far face."""


class PartThroughCrack(Shape):
    """An ellipse plus a spline w that is zero at both ends, with phi = 90 degrees times s:

        x - origin = (c + w) cos(phi)        depth = (a + w) sin(phi)

    The coefficients are c, those of w, and a. One end slides on the face; the other on a plane of
    symmetry, the plate's edge, the hole's bore, or the joint with a surface crack's other half.
    """

    name = "part-through"
    through = False
    knot_grading = 1.3  # a long, shallow crack turns sharply at its face

    def __init__(self, site: Site, size: int, *, from_top: bool) -> None:
        self.face = site.thickness if from_top else 0.0
        self.orientation = -1.0 if from_top else 1.0
        super().__init__(site, size)

    def base(self, s: Floats) -> Floats:
        return np.tile([self.site.origin, self.face], (len(s), 1))

    def modes(self, s: Floats) -> Floats:
        radial = np.column_stack([np.sin(np.pi / 2 * (1 - s)), np.sin(np.pi / 2 * s)])
        radial[:, 1] *= self.orientation
        modes = radial[:, :, None] * self.spline(s)[:, None, :]
        modes[:, :, 0], modes[:, :, -1] = radial * [1, 0], radial * [0, 1]
        return np.asarray(modes)

    def ellipse(self, *, a: float, c: float) -> Floats:
        return np.array([c, *np.zeros(self.size - 2), a])

    def fit(self, points: Floats) -> Floats:
        x, depth = ((points - [self.site.origin, self.face]) * [1, self.orientation]).T
        x, depth = x[x > -1e-9], depth[x > -1e-9]
        c, a = x[depth.argmin()], depth[x.argmin()]
        low, high = np.full_like(x, -0.99 * min(a, c)), np.full_like(x, a + c)
        for _ in range(60):  # bisect for the w that puts each point on its own ellipse
            w = (low + high) / 2
            outside = np.hypot(x / (c + w), depth / (a + w)) > 1
            low, high = np.where(outside, w, low), np.where(outside, high, w)
        s = np.arctan2(depth / (a + w), x / (c + w)) / (np.pi / 2)
        return np.array([c, *np.linalg.lstsq(self.spline(s)[:, 1:-1], w)[0], a])

    def without_closure(self, velocity: Floats, mass: Floats) -> Floats:
        ends = np.maximum(velocity[[0, -1]], 0.0)
        return np.array([ends[0], *velocity[1:-1], ends[1]])

    def self_similar_direction(self, coefficients: Floats) -> Floats:
        return np.asarray(coefficients / coefficients.max())

    def area(self, coefficients: Floats) -> float:
        return float(self.swept_area(coefficients)[1].sum(axis=0) @ coefficients) / 2

    def depth(self, coefficients: Floats) -> float:
        return float(abs(self.points(coefficients)[:, 1] - self.face).max())

    def before_breakthrough(self, coefficients: Floats) -> float:
        return BREAKTHROUGH - self.depth(coefficients) / self.site.thickness

    def successor(self, coefficients: Floats) -> tuple[Shape, Floats]:
        """Stretch the front in depth through the far face. The result encloses the old front."""
        x, z = self.curve(coefficients, np.linspace(0.0, 1.0, 400)).T
        depth = abs(z - self.face)
        rising = slice(int(depth.argmax()) + 1)
        share = np.linspace(0.0, 1.0, 41)
        stretched = np.interp(share * _OPENED * depth.max(), depth[rising], x[rising])
        z = self.face + self.orientation * share * self.site.thickness
        through = ThroughCrack(self.site, self.size - EXTRA_COEFFICIENTS)
        fitted = through.fit(np.column_stack([stretched, z]))
        # The fit must not take the leading point back.
        return through, fitted + max(0.0, self.length(coefficients) - through.length(fitted))
