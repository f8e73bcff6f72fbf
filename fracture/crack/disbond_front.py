"""A disbond's edge, as one more front for the stepper: its one coefficient is `half_height`.

In place of K it has sqrt(E' G), with the plate's modulus and the sign of the bond's shear. So it
has the unit of K, and is as nearly linear in the load. It counts as a front as long as the plate
is thick, so that a millimetre of its growth weighs as much as one of a through crack's.
"""

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.units import MM_PER_M

LEAST_K = 0.2
"""In MPa sqrt(m). That is about half a J/m^2, a hundredth of a film adhesive's threshold."""


class DisbondFront:
    """It has those parts of a `Shape` that the stepper needs of every member."""

    name, size = "disbond", 1
    basis = reported_basis = np.ones((1, 1))

    def __init__(self, thickness: float) -> None:
        self._length = thickness

    def area(self, coefficients: Floats) -> float:
        return float(self._length * coefficients[0])

    def crack_size(self, coefficients: Floats) -> float:
        return max(float(coefficients[0]), self._length)

    def swept_area(self, coefficients: Floats) -> tuple[Floats, Floats]:
        return np.full(1, self._length), np.full((1, 1), self._length)

    def velocity(self, coefficients: Floats, advance: Floats) -> tuple[Floats, float]:
        return advance, float(advance[0])


def g_per_k_squared(case: Case) -> float:
    """G in N/mm, for a K of 1 MPa sqrt(m)."""
    metal = case.plate.material
    return MM_PER_M * (1 - metal.nu**2) / metal.E
