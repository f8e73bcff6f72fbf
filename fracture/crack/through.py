"""A front from face to face: its length a is a cubic spline in z."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls

from fracture.core.arrays import Floats
from fracture.crack.base import Shape


class ThroughCrack(Shape):
    """s = z / t. The ends slide on the two faces."""

    name = "through"
    through = True

    def base(self, s: Floats) -> Floats:
        return np.column_stack([np.full_like(s, self.site.origin), s * self.site.thickness])

    def modes(self, s: Floats) -> Floats:
        along_x = self.spline(s)
        return np.stack([along_x, np.zeros_like(along_x)], axis=1)

    def fit(self, points: Floats) -> Floats:
        x, z = points[np.argsort(points[:, 1])].T
        a, s = x - self.site.origin, z / self.site.thickness
        if np.diff(s).max() > 0.5 / self.size:  # too few to hold the spline down between them
            dense = np.linspace(0.0, 1.0, 10 * self.size)
            a, s = CubicSpline(s, a)(dense), dense
        return np.asarray(np.linalg.lstsq(self.spline(s), a)[0], float)

    def without_closure(self, velocity: Floats, mass: Floats) -> Floats:
        """The nearest that nowhere goes back, scaled to sweep the same area.

        Beside a part that stands still, the coefficients swing about zero. If those below it were
        only dropped, the others would carry that part forward.
        """
        if velocity.min() >= 0:
            return velocity
        root, areas = np.linalg.cholesky(mass).T, mass.sum(axis=0)
        forwards = nnls(root, root @ velocity)[0]
        return np.asarray(forwards * (areas @ velocity) / (areas @ forwards or 1.0))

    def self_similar_direction(self, coefficients: Floats) -> Floats:
        return np.ones(self.size)

    def area(self, coefficients: Floats) -> float:
        return float(self.swept_area(coefficients)[1].sum(axis=0) @ coefficients)
