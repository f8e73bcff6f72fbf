"""A bond that yields by von Mises, as what it takes off the elastic stress of its cells.

With the deviator e of the strain, the size gamma(e) = sqrt(2 e : e) is the engineering strain of a
simple shear. From a plastic strain p0 that an earlier load has left,

    p = p0 + (e - p0) max(0, 1 - gamma_y / gamma(e - p0))       the plastic strain now
    S = S_elastic - 2 G (1 - h) p                               h of the modulus G is left
    W = W_elastic - G (1 - h) [2 e : p0 - p0 : p0 + (p - p0) : (p - p0)]

With no p0 this is Hencky's deformation theory, which has an energy, so that J holds. With the p0 of
the peak it is the way down from there, and yields again after a range of 2 gamma_y: Masing's rule.

Green's strain stretches a sheared layer through its thickness by gamma^2 / 2. Under a peel stress
that presses, this would soften a yielded bond until it had no stable state. So a nonlinear model
leaves out that stretch for the part of the shear that is past yield.

Valid:  an isotropic layer whose thickness is along its third axis, and stresses that keep their
        direction as the load rises, or as it falls.
Source: the radial return of J2 plasticity, in parallel with a weak spring.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.blocks import Region
from solvers.contribution import Contribution, Deformation, Matrices
from solvers.elasticity import Elasticity
from solvers.loads import LoadState
from solvers.structure import Structure

HARDENING = 1e-3
_FIRM, _FIRM_IF_LINEAR = 0.2, 0.03
"""For the iterations, the modulus along the flow is at least this share of the secant's. The true
one lets a point that unloads overshoot by 1 / HARDENING. A linear model's steps are searched."""
_ELASTIC = 1 - 1e-9
"""A point that starts on the yield surface is taken to unload."""

_NORMAL = np.array([1.0, 1, 1, 0, 0, 0])
_TO_MANDEL = np.array([1, 1, 1, *[0.5**0.5] * 3])
_DEVIATOR = (np.eye(6) - np.outer(_NORMAL, _NORMAL) / 3) * _TO_MANDEL
"""From a strain in Voigt form to its deviator, as a vector whose square is e : e"""
_ZZ, _TRANSVERSE = 2, slice(3, 5)


@dataclass(frozen=True, eq=False)
class Yielding:
    """Cells, in rising order, and the engineering shear strain at which each yields."""

    cells: Ints
    yield_strain: Floats
    plastic: Floats | None = None
    """p0 at their quadrature points, as `Yielded.plastic` gives it"""
    owner: Ints | None = None
    """With p0, the place in `cells` of each of its points"""

    def scaled(self, factor: float) -> "Yielding":
        return self if self.plastic is None else replace(self, plastic=factor * self.plastic)

    def part(self, region: Region) -> "Yielding | None":
        if not (inside := np.isin(self.cells, region.cells)).any():
            return None
        own = Yielding(np.searchsorted(region.cells, self.cells[inside]), self.yield_strain[inside])
        if self.plastic is None or self.owner is None:
            return own
        points = inside[self.owner]
        owner = (inside.cumsum() - 1)[self.owner[points]]
        return replace(own, plastic=self.plastic[:, points], owner=owner)

    def on(self, structure: Structure, load: LoadState) -> "Yielded":
        return Yielded(self, structure, load)


class Yielded(Contribution):
    """Arrays over points hold only those of its own cells."""

    switches = True

    def __init__(self, term: Yielding, structure: Structure, load: LoadState) -> None:
        self._term, self._nonlinear = term, load.nonlinear
        self._own, self.points = structure.within(term.cells)
        self._solid = Elasticity(
            self._own, replace(load, misfit=load.misfit and load.misfit.among(term.cells))
        )
        self._yield_strain = term.yield_strain[self._own.cells.owner]
        self._stiffness = self._own.stiffness[self._own.cells.owner]
        self._relieved = 2 * (1 - HARDENING) * self._stiffness[:, 3, 3]
        self._earlier = np.zeros((6, len(self.points))) if term.plastic is None else term.plastic

    def _slip(self, strain: Floats) -> Floats:
        """The part of the two transverse shears that is past yield, in a nonlinear model."""
        shear = strain[_TRANSVERSE]
        past = 1 - self._yield_strain / np.maximum(np.hypot(*shear), self._yield_strain)
        return np.asarray(self._nonlinear * past * shear)

    def _flow(self, state: Deformation) -> tuple[Floats, Floats, Floats]:
        """The strain that the law sees, e - p0, and the share of that which is elastic."""
        strain = state.strain[:, self.points]
        strain[_ZZ] -= (self._slip(strain) ** 2).sum(axis=0) / 2
        trial = _DEVIATOR @ strain - self._earlier
        size = np.sqrt(2 * (trial**2).sum(axis=0))
        return strain, trial, self._yield_strain / np.maximum(size, self._yield_strain)

    def plastic(self, state: Deformation) -> Floats:
        _, trial, elastic = self._flow(state)
        return np.asarray(self._earlier + (1 - elastic) * trial)

    def unloading(self, state: Deformation) -> Yielding:
        """The term for a load that follows this state."""
        return replace(self._term, plastic=self.plastic(state), owner=self._own.cells.owner)

    def reversed_volumes(self, state: Deformation, other: Deformation) -> Floats:
        """Of each cell: where a cycle between two states spans more than the elastic range."""
        change, cells = self._flow(state)[1] - self._flow(other)[1], self._own.cells
        beyond = np.sqrt(2 * (change**2).sum(axis=0)) > 2 * self._yield_strain
        return np.asarray(np.bincount(cells.owner, beyond * cells.volume), float)

    def _relief(self, state: Deformation) -> Deformation:
        """Its own points' state, with the change of their stress in place of the stress."""
        whole, (strain, trial, elastic) = state.strain[:, self.points], self._flow(state)
        plastic = self._earlier + (1 - elastic) * trial
        stress = self._solid.stress_of(strain) - _DEVIATOR.T @ (self._relieved * plastic)
        stress[_TRANSVERSE] -= stress[_ZZ] * self._slip(whole)
        relief = stress - self._solid.stress_of(whole)
        return Deformation(state.u, state.gradient[..., self.points], whole, relief)

    def correct_stress(self, state: Deformation, stress: Floats) -> None:
        stress[:, self.points] += self._relief(state).stress

    def energy(self, state: Deformation) -> Floats:
        """What it adds to the energy density."""
        whole, (strain, trial, elastic) = state.strain[:, self.points], self._flow(state)
        first, second = (self._solid.stress_of(each) * each for each in (strain, whole))
        spent = (2 * trial + self._earlier) * self._earlier + ((1 - elastic) * trial) ** 2
        return np.asarray((first - second - self._relieved * spent).sum(axis=0) / 2)

    def residual(self, state: Deformation) -> Floats:
        return self._solid.residual(self._relief(state))

    def configurational_forces(self, state: Deformation) -> Floats:
        """p0 moves with the nodes, as the plastic zone of a steady advance does."""
        return self._solid.configurational_forces(self._relief(state), self.energy(state))

    def regime(self, state: Deformation) -> bytes | None:
        return None if (self._flow(state)[2] < _ELASTIC).any() else b""

    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        """The stiffening by the stress is in that of the elastic cells."""
        whole, (_, trial, elastic) = state.strain[:, self.points], self._flow(state)
        flow = (_DEVIATOR.T @ (trial / (np.linalg.norm(trial, axis=0) + 1e-300))).T
        kept = firm * (_FIRM if self._nonlinear else _FIRM_IF_LINEAR)
        along_flow = (elastic < _ELASTIC) * elastic * (1 - kept)
        lost = (1 - elastic)[:, None, None] * (_DEVIATOR.T @ _DEVIATOR)
        lost += along_flow[:, None, None] * flow[:, :, None] * flow[:, None]
        moduli = self._stiffness - self._relieved[:, None, None] * lost
        if (slip := self._slip(whole).T).any():
            seen = np.tile(np.eye(6), (len(slip), 1, 1))
            seen[:, _ZZ, _TRANSVERSE] = -slip
            moduli = seen.swapaxes(1, 2) @ moduli @ seen
            size = np.linalg.norm(slip, axis=1)[:, None, None]
            past = size / (size + self._yield_strain[:, None, None])
            along = slip[:, :, None] * slip[:, None] / (size**2 + 1e-300)
            peel = state.stress[_ZZ, self.points, None, None]
            moduli[:, _TRANSVERSE, _TRANSVERSE] -= peel * (past * np.eye(2) + (1 - past) * along)
        return self._solid.of_moduli(state.gradient[..., self.points], moduli - self._stiffness)
