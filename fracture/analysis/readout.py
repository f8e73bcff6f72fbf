"""From a solution to K of every member of the fronts."""

import numpy as np

from fracture.analysis.disbond_energy import DisbondEnergy
from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.k_fit import FittedK, fit_k
from fracture.analysis.model import Model
from fracture.core.arrays import Floats
from solvers import LoadState


class Readout:
    """K is (3 modes, size), from one domain of J. With an `energy`, the disbond's is last."""

    def __init__(self, model: Model, energy: DisbondEnergy | None, domain: int = 0) -> None:
        self.model, fronts = model, range(len(model.mesh.fronts))
        self.integrals = [Integral(model, Extensions(model, k, domain)) for k in fronts]
        self.energy = energy

    def k(self, load: LoadState, u: Floats) -> tuple[list[FittedK], Floats]:
        fits = [fit_k(each, each.continuum(load), u) for each in self.integrals]
        K = self.model.shape.k_of_tips(np.hstack([fit.coefficients for fit in fits]))
        if self.energy:
            K = np.column_stack([K, (self.energy.k(self.model, load, u), 0.0, 0.0)])
        return fits, K
