"""K in three modes from the J-integral and the jump of the crack's faces, and their disagreement.

J is accurate but has no sign, and its root is ill-conditioned where K is near zero. The jump gives
a K in each mode that is signed and linear in the displacement, but a few per cent off. So the jump
is first scaled to the mean of J, which gives K_II and K_III. Then the spline K_I is the
least-squares solution, by Gauss-Newton steps from the jump's, of

    integral of (K_I^2 + K_II^2 + K_III^2 / (1 - nu)) / E' (theta_k . n) = released_k
    trust(s) (K_I - that of the jump) = 0

The trust is slight wherever K_I^2 stands well above the noise of J, and takes over where it does
not. The first equations are Irwin's relation for J in weak form. They are quadratic in the
coefficients of K_I, and the jump picks the root with the right sign.

Valid:  with plane strain along the whole front. The spline smooths the boundary layer at a free
        face, where the singularity is not a square root.
Source: Irwin's relations for J and for the opening; joining the two is this project's own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fracture.analysis.j_integral import Integral, plane_strain_modulus
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError
from fracture.core.units import MM_PER_M
from solvers import Continuum

_NEAR_ZERO = 0.2
"""Below this share of its highest value, the root of J is noise, and K follows the opening."""
_LEAST_TRUST = 0.05
_STRAIN_NOISE, _FREE_STRAIN_NOISE = 0.01, 0.003
"""The noise of J, as shares of the energy around the front, and of a restrained free strain's."""
_CONTRADICTION = 0.5
"""A disagreement this large cannot come from a sound solution."""


class FittedK(NamedTuple):
    """Splines of K, and root mean squares along the front. All are in MPa sqrt(m)."""

    coefficients: Floats
    """Of K_I, K_II and K_III"""
    by_energy: float
    """Negative if J is"""
    by_opening: float
    gap: float
    """Between the spline and the opening's K"""
    noise: float
    """A K below this is lost in the error of J"""
    readings: "Readings"


class Readings(NamedTuple):
    """What one solution gives on one front. Those of several may be stacked along a first axis."""

    squares: Floats
    """E' times the energy that each extension releases"""
    jump: Floats
    """(points, modes): K from the faces' jump, at the quadrature points along the front"""
    energies: Floats
    """E' J for a unit K in each mode"""
    lengths: Floats
    swept: Floats

    @classmethod
    def of(cls, integral: Integral, continuum: Continuum, u: Floats) -> "Readings":
        squares = integral.released(continuum, u) * plane_strain_modulus(integral.case) / MM_PER_M
        jump = integral.k_along(u, nonlinear=continuum.load.nonlinear)
        energies = np.array([1, 1, 1 / (1 - integral.case.plate.material.nu)])
        return cls(squares, jump, energies, integral.lengths, integral.swept)


def noise_of_k(integral: Integral, continuum: Continuum, u: Floats) -> float:
    """J has an error in proportion to the energy around the front, even where K is zero."""
    state = continuum.deformation(u[integral.extensions.metal.nodes])
    free = continuum.solid.free_strain
    twice_density = _STRAIN_NOISE * state.stress * state.strain
    twice_density += _FREE_STRAIN_NOISE * continuum.solid.stress_of(free) * free
    volume = continuum.structure.cells.volume
    faces = len(integral.extensions.meshed.behind)
    radius = np.sqrt(volume.sum() / faces / integral.lengths.sum() / 2)
    J = (twice_density * volume).sum() / 2 / volume.sum() * radius
    return float(np.sqrt(J * plane_strain_modulus(integral.case) / MM_PER_M) + 1e-12)


class _Equations:
    """The least-squares problem, for several readings at once. Vectors are (readings, rows, 1)."""

    def __init__(self, basis: Floats, readings: Sequence[Readings], noise: float) -> None:
        squares, jump, energies, lengths, swept = map(np.array, zip(*readings, strict=True))
        self._basis, self._squares, self._swept = basis, squares[..., None], swept.swapaxes(1, 2)
        whole = np.sqrt(jump**2 @ energies[..., None])
        self.root = root = np.sqrt(lengths / lengths.sum(axis=1, keepdims=True))[..., None]
        self._weighted = root * basis
        self._to_points = self._weighted @ np.linalg.inv(self._swept @ basis)  # from moments
        self.mean_square = root.swapaxes(1, 2) @ self._to_points @ self._squares
        self.by_opening = by_opening = np.linalg.norm(root * whole, axis=1, keepdims=True)

        # The jump is first scaled to J's mean, unless the load is too small for J to tell.
        weight = by_opening**4 / (by_opening**4 + noise**4)
        ratio = np.maximum(self.mean_square, 0.0) / (by_opening**2 + 1e-60)
        scale = np.sqrt(1 + weight * (ratio - 1))
        self.guide = guide = scale * jump[..., :1]
        self.sliding = np.linalg.pinv(self._weighted) @ (root * scale * jump[..., 1:])
        """(readings, coefficients, 2): the splines of K_II and K_III"""
        self._squares = (
            self._squares - self._swept @ (basis @ self.sliding) ** 2 @ energies[:, 1:, None]
        )
        highest = np.hypot((scale * whole).max(axis=1, keepdims=True), 1e-3 * noise)
        near_zero = np.exp(-((guide / highest / _NEAR_ZERO) ** 2))
        self._trust = highest * (_LEAST_TRUST + near_zero) + noise**2 / (_LEAST_TRUST * highest)

    def step(self, K: Floats) -> Floats:
        """The Gauss-Newton change of K_I for each reading: (readings, coefficients)."""
        values, to_points = (self._basis @ K)[:, None], self._to_points
        by_energy = to_points @ (2 * self._swept @ (values * self._basis))
        slopes = np.hstack([by_energy, self._trust * self._weighted])
        energy_miss = to_points @ (self._squares - self._swept @ values**2)
        misses = np.hstack([energy_miss, self._trust * self.root * (self.guide - values)])
        return np.asarray((np.linalg.pinv(slopes) @ misses)[..., 0])


def fit_k(integral: Integral, continuum: Continuum, u: Floats) -> FittedK:
    basis, readings = integral.extensions.basis, Readings.of(integral, continuum, u)
    noise = noise_of_k(integral, continuum, u)
    equations = _Equations(basis, [readings], noise)
    root = equations.root.ravel()

    def spline_through(values: Floats) -> Floats:
        return np.asarray(np.linalg.lstsq(root[:, None] * basis, root * values.ravel())[0], float)

    K = spline_through(equations.guide)
    for _ in range(30):
        (change,) = equations.step(K)
        K = K + change
        if abs(change).max() <= 1e-7 * abs(K).max():
            break
    mean_square = equations.mean_square.item()
    return FittedK(
        coefficients=np.vstack([K, equations.sliding[0].T]),
        by_energy=float(np.sign(mean_square) * np.sqrt(abs(mean_square))),
        by_opening=equations.by_opening.item(),
        gap=float(np.linalg.norm(root * (basis @ (K - spline_through(readings.jump[:, 0]))))),
        noise=noise,
        readings=readings,
    )


def changes_of_k(fit: FittedK, basis: Floats, nearby: Sequence[Readings]) -> Floats:
    """For readings that differ a little from the fit's own: (readings, modes, coefficients)."""
    equations = _Equations(basis, [fit.readings, *nearby], fit.noise)
    steps = np.hstack(
        [equations.step(fit.coefficients[0])[:, None], equations.sliding.swapaxes(1, 2)]
    )
    return np.asarray(steps[1:] - steps[0])


def disagreement(fits: Sequence[Sequence[FittedK]]) -> float:
    """Between J and the opening, over the front's largest K, from fits (load states, fronts).

    Raises AnalysisError if the two contradict each other, on the scale of the model's largest K.
    """

    def difference(fit: FittedK) -> float:
        excess = fit.by_energy * abs(fit.by_energy) - fit.by_opening**2
        return max(fit.gap, abs(excess) / (abs(fit.by_energy) + fit.by_opening + fit.noise))

    differences = np.array([[difference(fit) for fit in state] for state in fits])
    sizes = np.array([[np.hypot(fit.by_opening, 2 * fit.noise) for fit in state] for state in fits])
    share = differences.max() / sizes.max()
    if not share < _CONTRADICTION:
        state, front = divmod(int(differences.argmax()), len(fits[0]))
        worst = fits[state][front]
        raise AnalysisError(
            f"the J-integral and the crack's opening disagree on K by {share:.0%}: they give "
            f"{worst.by_energy:.3g} and {worst.by_opening:.3g} MPa sqrt(m), so neither can be "
            "trusted. Try another analysis.accuracy."
        )
    return float((differences / sizes.max(axis=0)).max())
