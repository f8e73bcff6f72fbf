"""How K changes as the fronts move or the load rises, from the factors of the converged tangent.

Equilibrium is r(u, p) = 0, for a parameter p that is a coefficient of a front, the angle of a path
or the load level. With the tangent T = -dr/du, differentiating it gives

    du/dp = T^-1 dr/dp          dK/dp = (K(u + h du/dp, p + h) - K(u, p)) / h

dr/dp is a finite difference too: the imbalance that shifted nodes, or a higher load, leave at the
same displacement. So all slopes cost one back-substitution, and a J-integral at each front.
Below a peak at which a bond has yielded, r also depends on p through that peak's plastic strain.

Valid:  only with T at the converged state. On a thin plate, the factors of an earlier iterate can
        halve the slopes or turn their sign.
Source: the semi-analytical sensitivity of structural optimisation, applied to K.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fracture.analysis.disbond_energy import DisbondEnergy
from fracture.analysis.j_integral import Integral
from fracture.analysis.k_fit import FittedK, Readings, changes_of_k
from fracture.analysis.model import Model
from fracture.analysis.readout import Readout
from fracture.analysis.unloading import Unloading
from fracture.core.arrays import Floats
from fracture.crack.fronts import Fronts
from meshing import Density
from solvers import Continuum, LoadState, Region, Solver, Structure

LOAD_NUDGE = 1e-4
"""A change of the load level that is small enough for a derivative."""
BEND_NUDGE = 1e-5
"""The same for the angle of a path, in radians"""


class Response(NamedTuple):
    """To one load state. Each mode of K is a spline at each tip, of as many coefficients."""

    fits: list[FittedK]
    """One for each whole front"""
    K: Floats
    slopes: Floats
    """dK / d coefficients, of all fronts"""
    load_slope: Floats | None
    """dK / d level"""
    bends: Floats
    """dK / d angle, for each of the bent fronts"""


class _Change(NamedTuple):
    """A small change of the model or its load."""

    imbalance: Floats
    """What it adds to the solution's own residual, which so cancels in the differences"""
    integrals: list[Integral]
    load: LoadState
    model: Model
    """The same one in each load state"""
    remeshed: bool = False


class _Moved:
    """A model whose nodes the mesher has moved a little."""

    def __init__(self, model: Model, here: list[Integral]) -> None:
        self._model, self._integrals = model, [each.on(model) for each in here]

    def change(self, load: LoadState, u: Floats, residual: Floats) -> _Change:
        imbalance = Continuum(self._model.structure, load).imbalance(u) - residual
        return _Change(imbalance, self._integrals, load, self._model, remeshed=True)


class _Shifted:
    """Models in which only the nodes of one region have moved, which is cheap."""

    def __init__(
        self, model: Model, region: Region, others: list[Model], here: list[Integral]
    ) -> None:
        self._region, self._part = region, model.structure.part(region)
        self._others: list[tuple[Model, Structure, list[Integral]]] = []
        for other in others:
            integrals = [each.on(other) for each in here]
            self._others.append((other, other.part_like(model, region), integrals))

    def changes(self, load: LoadState, u: Floats) -> Iterator[_Change]:
        nodes, local = self._region.nodes, load.part(self._region)
        balance = Continuum(self._part, local).imbalance(u[nodes])
        for other, part, integrals in self._others:
            imbalance = np.zeros_like(u)
            imbalance[nodes] = Continuum(part, local).imbalance(u[nodes]) - balance
            yield _Change(imbalance, integrals, load, other)


class _Advance:
    """The model with one front a little further on, in each of several ways."""

    def __init__(self, model: Model, density: Density, here: list[Integral], front: int) -> None:
        fronts, extensions = model.shape, here[front].extensions
        shape, own = extensions.shape, fronts.whole.slices[front]
        coefficients = fronts.to_whole(model.coefficients)[own]
        self._to_own = fronts.to_whole(np.eye(fronts.size)).T[own]
        self._nudge = 1e-5 * min(shape.length(coefficients), shape.depth(coefficients))
        units = np.eye(fronts.whole.size)[own, fronts.in_whole]

        # Each coefficient moves only the nodes of the J domain.
        region, others = Region(model.mesh.blocks, extensions.cells, len(model.mesh.points)), []
        for unit, field in zip(units, extensions.shifts(), strict=True):
            shift = np.zeros_like(model.mesh.points)
            shift[extensions.nodes] = self._nudge * field
            others.append(model.nudged(self._nudge * unit, shift))
        self._shifted = _Shifted(model, region, others, here)

        # A long step is nearly all in one direction, in which K changes slowly. There the slope
        # must be that of the meshes that will really be solved, so that one is meshed anew.
        self._stride = self._nudge * shape.self_similar_direction(coefficients)
        self._area = shape.swept_area(coefficients)[1].sum(axis=0)
        further = model.coefficients + self._stride @ units
        ahead = Model.build(model.case, model.shape, further, density, model)
        self._ahead = _Moved(ahead, here) if ahead.mesh.topology == model.mesh.topology else None

    def changes(self, load: LoadState, u: Floats, residual: Floats) -> Iterator[_Change]:
        yield from self._shifted.changes(load, u)
        if self._ahead is not None:
            yield self._ahead.change(load, u, residual)

    def slopes(self, rises: Floats) -> Floats:
        """Its part of dK / d coefficients, from the rise of K in each of its changes."""
        slopes = np.moveaxis(rises[: len(self._to_own)], 0, -1) / self._nudge
        if self._ahead is not None:
            missed = rises[-1] - slopes @ self._stride
            slopes += missed[..., None] * self._area / (self._area @ self._stride)
        return np.asarray(slopes @ self._to_own)


class _Loosening:
    """The model with its disbond a little larger."""

    def __init__(self, energy: DisbondEnergy, here: list[Integral]) -> None:
        model = energy.model
        nudge = 1e-5 * model.disbond_zones[0].half_height
        other = model.nudged(
            0 * model.coefficients, nudge * energy.shift, shares=model.bonded_share
        )
        self._shifted, self._growth = (
            _Shifted(model, energy.region, [other], here),
            nudge * energy.stride,
        )

    def changes(self, load: LoadState, u: Floats) -> Iterator[_Change]:
        return self._shifted.changes(load, u)

    def slopes(self, rises: Floats) -> Floats:
        return np.moveaxis(rises, 0, -1) / self._growth


class Slopes:
    """K and its derivatives on the model that the solver holds.

    Each of `bent` is the model's fronts with one path turned further by BEND_NUDGE.
    """

    def __init__(
        self, readout: Readout, density: Density, solver: Solver, bent: Sequence[Fronts] = ()
    ) -> None:
        self._readout, self._solver = readout, solver
        model, here = readout.model, readout.integrals
        self._advances = [_Advance(model, density, here, k) for k in range(len(here))]
        self._loosening = readout.energy and _Loosening(readout.energy, here)
        self._energies: dict[int, DisbondEnergy] = {}
        self._bent = [
            _Moved(Model.build(model.case, each.cracks, model.coefficients, density, model), here)
            for each in bent
        ]

    def _energy_of(self, model: Model, like: DisbondEnergy) -> DisbondEnergy:
        if id(model) not in self._energies:
            self._energies[id(model)] = DisbondEnergy(model, like.reference)
        return self._energies[id(model)]

    def k_alone(self, load: LoadState, u: Floats) -> Response:
        """With no derivatives, which needs no factors."""
        fits, K = self._readout.k(load, u)
        slopes, bends = np.zeros((*K.shape, K.shape[1])), np.zeros((len(self._bent), *K.shape))
        return Response(fits, K, slopes, None, bends)

    def response(
        self,
        load: LoadState,
        u: Floats,
        higher: LoadState | None,
        unloading: Unloading | None = None,
    ) -> Response:
        """For a solution whose tangent the solver has factored.

        `higher` is the same load, LOAD_NUDGE further up. `unloading` is given for the peak, and
        then for each state that follows it.
        """
        found, model = self.k_alone(load, u), self._readout.model
        residual = Continuum(model.structure, load).imbalance(u)
        changes = [each.change(load, u, residual) for each in self._bent]
        if higher is not None:
            raised = Continuum(model.structure, higher).imbalance(u) - residual
            changes.append(_Change(raised, self._readout.integrals, higher, model))
        rises_of = partial(self._rises, found, u, unloading)

        # One front at a time, which bounds the memory. The other changes go with the first.
        first, *others = self._advances
        rises = rises_of([*changes, *first.changes(load, u, residual)])
        slopes = first.slopes(rises[len(changes) :])
        for advance in others:
            slopes += advance.slopes(rises_of(list(advance.changes(load, u, residual))))
        if self._loosening:
            by_height = self._loosening.slopes(rises_of(list(self._loosening.changes(load, u))))
            slopes = np.concatenate([slopes, by_height], axis=-1)
        by_load = None if higher is None else rises[len(self._bent)] / LOAD_NUDGE
        return Response(found.fits, found.K, slopes, by_load, rises[: len(self._bent)] / BEND_NUDGE)

    def _rises(
        self, found: Response, u: Floats, unloading: Unloading | None, changes: list[_Change]
    ) -> Floats:
        """Of K at all fronts, once each change is back in equilibrium: (changes, modes, size)."""
        at_peak = unloading is not None and unloading.peak is u
        if unloading is not None and not at_peak:
            for k, change in enumerate(changes):
                load, force = unloading.nearby(id(change.model), change.model, change.load, u)
                changes[k] = change._replace(load=load, imbalance=change.imbalance + force)
        corrections = self._solver.back_substitute([change.imbalance for change in changes])
        readings, loosening = [], np.zeros((len(changes), 3, 1))
        for k, (change, correction) in enumerate(zip(changes, corrections, strict=True)):
            field = u + correction
            readings.append(
                [Readings.of(i, i.continuum(change.load), field) for i in change.integrals]
            )
            if unloading is not None and at_peak:
                unloading.remember(id(change.model), change.model, change.load, field)
            if energy := self._readout.energy:
                energy = self._energy_of(change.model, energy) if change.remeshed else energy
                loosening[k, 0] = energy.k(change.model, change.load, field) - found.K[0, -1]
        by_front = zip(found.fits, self._readout.integrals, zip(*readings), strict=True)
        rises = [changes_of_k(fit, i.extensions.basis, own) for fit, i, own in by_front]
        of_tips = self._readout.model.shape.k_of_tips(np.dstack(rises))
        return np.dstack([of_tips, loosening]) if self._readout.energy else of_tips
