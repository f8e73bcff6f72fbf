"""The patch's strain and stress as a laminate's, which is what its allowables were measured on.

Each row of plies has its own elastic strain and stress, since the plies strain each other as they
cool. What they share is the total strain in their plane, e, and the stress across them. So

    strain = e - alpha dT,    stress = Q strain + r stress_zz

with the means through the stack of Q, of Q alpha and of r. For a patch of one material, these are
its elastic strain and its stress.
"""

import numpy as np

from fracture.analysis.model import Model
from fracture.case import Case
from fracture.case.elasticity import plane_stiffness, strain_to_ply
from fracture.core.arrays import Floats

ZZ, _IN_PLANE = 2, [0, 1, 5]


class Laminate:
    """Fields are (6, quadrature points), and hold only in the patch and only in its plane."""

    def __init__(self, model: Model) -> None:
        rows, structure = model.plies, model.structure
        shares = np.diff([row.top for row in rows], prepend=0.0)
        Q = np.array([plane_stiffness(row.stiffness) for row in rows])
        r = np.array([row.stiffness[_IN_PLANE, ZZ] / row.stiffness[ZZ, ZZ] for row in rows])
        self._Q, self._r = np.tensordot(shares, Q, 1), shares @ r
        change = model.case.load.temperature_change
        of_rows = change * np.array([row.expansion[_IN_PLANE] for row in rows])
        self._free = np.zeros((6, 1))
        self._free[_IN_PLANE, 0] = np.linalg.solve(
            self._Q, np.einsum("l,lij,lj", shares, Q, of_rows)
        )
        self._own_free = change * structure.expansion[structure.cells.owner].T

    def total_strain(self, elastic: Floats) -> Floats:
        return np.asarray(elastic + self._own_free)

    def strain(self, elastic: Floats) -> Floats:
        return np.asarray(self.total_strain(elastic) - self._free)

    def stress(self, elastic: Floats, stress: Floats) -> Floats:
        mean = np.zeros_like(stress)
        mean[_IN_PLANE] = self._Q @ self.strain(elastic)[_IN_PLANE] + np.outer(self._r, stress[ZZ])
        return mean


def load_angles(case: Case) -> list[float]:
    """The load's direction in degrees from y, anticlockwise. Without shear that is y.

    With shear it is that of the greatest principal stress, and then of the other if that is at
    least half as large in size:  tan(2 angle) = -2 shear / (stress_yy - stress_xx).
    """
    load = case.load
    if not load.shear_stress:
        return [0.0]
    mean = (load.max_stress + load.transverse_stress) / 2
    deviator = complex(load.max_stress - mean, -load.shear_stress)
    first, second = mean + abs(deviator), mean - abs(deviator)
    angle = float(np.angle(deviator, deg=True)) / 2
    return [angle, angle + 90] if abs(second) >= first / 2 else [angle]


def checked_angles(case: Case) -> list[float]:
    """The load's directions, and that of the patch's length: in degrees from y."""
    assert case.patch is not None
    return sorted({direction(angle) for angle in (*load_angles(case), case.patch.angle)})


def direction(angle: float) -> float:
    """From 0 up to 180 degrees, and rounded so that equal directions compare equal."""
    return round(angle % 180, 6) % 180


def is_skewed(case: Case) -> bool:
    """Whether the patch is sheared in its plane by the load, or by a crack that lies askew."""
    return bool(case.load.shear_stress or any(crack.angle % 180 for crack in case.all_cracks))


def strain_along(angle: float) -> Floats:
    """The row that takes it from a strain in Voigt form."""
    return np.asarray(strain_to_ply(angle)[0])


def stress_along(angle: float) -> Floats:
    """The same for a stress, whose shear counts twice."""
    return strain_along(angle) * [1, 1, 1, 2, 2, 2]
