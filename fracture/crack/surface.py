"""The whole front of a surface crack whose two halves differ."""

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.part_through import PartThroughCrack


class SurfaceCrack(Shape):
    """Two part-through fronts back to back, in the coordinates and axes of the first.

    s runs from the first one's end on the face, through their joint at 1/2, to the other's. The
    coefficients are the first's and then the other's in reverse, with their shared depth once.
    So the front and K have no jump at the joint. A kink there changes K, which smooths it out.
    """

    name = "surface"
    through = False

    def __init__(self, half: PartThroughCrack) -> None:
        self.half, self.orientation = half, half.orientation
        super().__init__(half.site, 2 * half.size - 1)
        first = np.arange(half.size)
        self.of_halves = np.array([first, self.size - 1 - first])
        """Where each coefficient of each half lies among its own"""

    def knots(self) -> Floats:
        first = self.half.knots()[:-4] / 2
        return np.concatenate([first, [0.5] * 3, 1 - first[::-1]])

    def base(self, s: Floats) -> Floats:
        return self.half.base(s)

    def modes(self, s: Floats) -> Floats:
        modes = self.half.modes(2 * np.minimum(s, 1 - s))
        modes = np.pad(modes, ((0, 0), (0, 0), (0, self.half.size - 1)))
        return np.where(s[:, None, None] > 0.5, modes[..., ::-1] * [[-1], [1]], modes)

    def fit(self, points: Floats) -> Floats:
        images = points * [-1, 1] + [2 * self.site.origin, 0.0]
        return self._joined(self.half.fit(points), self.half.fit(images))

    def without_closure(self, velocity: Floats, mass: Floats) -> Floats:
        return self._joined(*(self.half.without_closure(v, mass) for v in velocity[self.of_halves]))

    def self_similar_direction(self, coefficients: Floats) -> Floats:
        return self.half.self_similar_direction(coefficients)

    def area(self, coefficients: Floats) -> float:
        return sum(map(self.half.area, coefficients[self.of_halves]))

    def depth(self, coefficients: Floats) -> float:
        return max(map(self.half.depth, coefficients[self.of_halves]))

    def _joined(self, first: Floats, second: Floats) -> Floats:
        return np.concatenate([first, second[-2::-1]])
