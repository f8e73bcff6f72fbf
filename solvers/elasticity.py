"""St Venant-Kirchhoff elasticity in the total Lagrangian form, and its linear limit.

    F = I + grad u     E = (F'F - I) / 2     S = D (E - E0)     P = F S     W = S : (E - E0) / 2

E0 is the strain that causes no stress. The linear model takes F = I and drops E's square term.
D and E0 are given in the material's axes, so E is turned into those, and S back out of them.
"""

from functools import cached_property

import numpy as np

from solvers.arrays import Floats, product, transposed
from solvers.contribution import PAIRS, Contribution, Deformation, Matrices
from solvers.loads import LoadState
from solvers.quadrature import Block, joined
from solvers.structure import Structure

_ROW, _COLUMN = np.array([0, 1, 2, 1, 0, 0]), np.array([0, 1, 2, 2, 2, 1])
_TENSOR = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_ENGINEERING = np.array([0.5, 0.5, 0.5, 1, 1, 1])[:, None]
_IDENTITY = np.eye(3)[:, :, None]


class Elasticity(Contribution):
    """The contribution of a structure's cells."""

    def __init__(self, structure: Structure, load: LoadState) -> None:
        self._cells, self._load = structure.cells, load
        self._stiffness, self._expansion = structure.stiffness, structure.expansion

    @cached_property
    def free_strain(self) -> Floats:
        cells, load = self._cells, self._load
        uniform = load.temperature_change * self._expansion + load.strain
        strain: Floats = uniform.T.take(cells.owner, axis=1)
        if load.strain_gradient.any():
            strain += load.strain_gradient[:, None] * cells.z
        return strain + load.misfit.at(cells) if load.misfit else strain

    def stress_of(self, strain: Floats) -> Floats:
        return joined(
            transposed(self._stiffness[block.cells] @ transposed(block.of(strain)))
            for block in self._cells.blocks
        )

    def deformation(self, u: Floats) -> Deformation:
        H, axes = self._cells.gradient(u), self._cells.axes
        twice = H + transposed(H)
        if self._load.nonlinear:
            twice += product(transposed(H), H)
        if axes is not None:
            twice = product(product(axes, twice), transposed(axes))
        strain = twice[_ROW, _COLUMN] * _ENGINEERING - self.free_strain
        return Deformation(u, H, strain, self.stress_of(strain))

    def _piola(self, state: Deformation) -> Floats:
        S, axes = state.stress[_TENSOR], self._cells.axes
        if axes is not None:
            S = product(product(transposed(axes), S), axes)
        return S + product(state.gradient, S) if self._load.nonlinear else S

    def residual(self, state: Deformation) -> Floats:
        return -self._cells.against_gradients(self._piola(state))

    def configurational_forces(self, state: Deformation, W: Floats | None = None) -> Floats:
        """Eshelby's tensor H'P - W I against the shape functions' gradients, less dW/dX."""
        W = np.einsum("sp,sp->p", state.stress, state.strain) / 2 if W is None else W
        eshelby = product(transposed(state.gradient), self._piola(state)) - W * _IDENTITY
        forces = self._cells.against_gradients(eshelby)
        if self._cells.frame or self._load.strain_gradient.any():
            forces -= self._cells.against_shapes(self._explicit_gradient(state))
        if misfit := self._load.misfit:
            gradient = misfit.gradient(self._cells)
            forces += self._cells.against_shapes(np.einsum("jsp,sp->jp", gradient, state.stress))
        return forces

    def _explicit_gradient(self, state: Deformation) -> Floats:
        """dW/dX at a fixed grad u: the free strain varies along z, and the axes turn."""
        cells = self._cells
        along_z = -self._load.strain_gradient @ state.stress
        if cells.frame is None or cells.axes is None:
            return np.asarray(_IDENTITY[2] * along_z)
        E = ((state.strain + self.free_strain) / (2 * _ENGINEERING))[_TENSOR]
        ES = product(E, state.stress[_TENSOR])
        along_hoop = 2 * (ES[1, 2] - ES[2, 1]) * cells.frame.curvature(cells.positions)
        return np.asarray(cells.axes[1] * along_hoop + cells.axes[2] * along_z)

    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        """The state's stress gives the stiffening, and need not be that of its displacement."""
        cells, (F, inverse), stiffening = self._cells, self._in_own_axes(state.gradient), None
        if self._load.nonlinear:
            S = state.stress[_TENSOR] * cells.volume
            stiffening = product(product(inverse, S), transposed(inverse))
        D = np.moveaxis(self._stiffness, 0, -1).take(cells.owner, axis=-1)
        return self._matrices(F, inverse, D, stiffening)

    def of_moduli(self, gradient: Floats, D: Floats) -> list[Matrices]:
        """The tangent of other moduli, (points, 6, 6), with no stiffening."""
        F, inverse = self._in_own_axes(gradient)
        return self._matrices(F, inverse, np.moveaxis(D, 0, -1).copy(), None)

    def _in_own_axes(self, gradient: Floats) -> tuple[Floats, Floats]:
        """F and the cells' `inverse`, as derivatives along the material's axes."""
        inverse, axes = self._cells.inverse, self._cells.axes
        F = (
            _IDENTITY + gradient
            if self._load.nonlinear
            else np.broadcast_to(_IDENTITY, inverse.shape)
        )
        if axes is None:
            return F, inverse
        return product(F, transposed(axes)), product(inverse, transposed(axes))

    def _matrices(
        self, F: Floats, inverse: Floats, D: Floats, stiffening: Floats | None
    ) -> list[Matrices]:
        """The tangent moduli are pulled back to the reference cell.

        There the shape functions' gradients are the same in every cell, so the whole sum over
        points is one matrix product. D is (6, 6, points).
        """
        # B[i, s, a]: change of strain s per unit change of d u_i / d local_a
        B = np.empty((3, 6, *inverse[0].shape))
        for i, s in np.ndindex(3, 6):
            row, column = _ROW[s], _COLUMN[s]
            np.multiply(F[i, row], inverse[:, column], out=B[i, s])
            if row != column:
                B[i, s] += F[i, column] * inverse[:, row]
        DB = np.einsum("stp,itap->isap", D * self._cells.volume, B)
        moduli = np.empty((len(PAIRS), *inverse.shape))
        for own, (i, k) in zip(moduli, PAIRS, strict=True):
            np.einsum("sap,sbp->abp", B[i], DB[k], out=own)
            if i == k and stiffening is not None:
                own += stiffening
        return [_summed(block, moduli) for block in self._cells.blocks]


def _summed(block: Block, moduli: Floats) -> Matrices:
    pairs = block.element.gradient_pairs
    by_cell = np.moveaxis(block.of(moduli), 3, 1).reshape(-1, len(pairs))
    return Matrices(block.nodes, (by_cell @ pairs).reshape(len(PAIRS), -1, pairs.shape[1]))
