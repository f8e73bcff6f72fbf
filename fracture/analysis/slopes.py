"""How K changes as the fronts move or the load rises, from the factors of the converged tangent.

Equilibrium is r(u, p) = 0, for a parameter p that is a coefficient of a front, the angle of a path
or the load level. With the tangent T = -dr/du, differentiating it gives

    du/dp = T^-1 dr/dp          dK/dp = (K(u + h du/dp, p + h) - K(u, p)) / h

dr/dp is a finite difference too: the imbalance that shifted nodes, or a higher load, leave at the
same displacement. So all slopes cost one back-substitution, and a J-integral at each front.

Valid:  only with T at the converged state. On a thin plate, the factors of an earlier iterate can
        halve the slopes or turn their sign.
Source: the semi-analytical sensitivity of structural optimisation, applied to K.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.k_fit import FittedK, Readings, changes_of_k, fit_k
from fracture.analysis.model import Model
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


class _Moved:
    """A model whose nodes the mesher has moved a little."""

    def __init__(self, model: Model, here: list[Integral]) -> None:
        self._structure = model.structure
        self._integrals = [
            Integral(model, Extensions(model, k)) if each.has_moved(model) else each
            for k, each in enumerate(here)
        ]

    def change(self, load: LoadState, u: Floats, residual: Floats) -> _Change:
        imbalance = Continuum(self._structure, load).imbalance(u) - residual
        return _Change(imbalance, self._integrals, load)


class _Advance:
    """The model with one front a little further on, in each of several ways."""

    def __init__(self, model: Model, density: Density, here: list[Integral], front: int) -> None:
        fronts, extensions = model.shape, here[front].extensions
        shape, own = extensions.shape, fronts.whole.slices[front]
        coefficients = fronts.to_whole(model.coefficients)[own]
        self._to_own = fronts.to_whole(np.eye(fronts.size)).T[own]
        self._nudge = 1e-5 * min(shape.length(coefficients), shape.depth(coefficients))
        units = np.eye(fronts.whole.size)[own, fronts.in_whole]

        # Each coefficient moves only the nodes of the J domain, which is cheap.
        self._region = region = Region(model.mesh.blocks, extensions.cells, len(model.mesh.points))
        self._part = part = model.structure.part(region)
        self._nudged: list[tuple[Structure, list[Integral]]] = []
        for unit, field in zip(units, extensions.shifts(), strict=True):
            shift = np.zeros_like(model.mesh.points)
            shift[extensions.nodes] = self._nudge * field
            other = model.nudged(self._nudge * unit, shift)
            bonded = other.bonded_share[region.cells] / model.bonded_share[region.cells]
            stiffness = part.stiffness * bonded[:, None, None]
            moved = replace(part, points=other.mesh.points[region.nodes], stiffness=stiffness)
            integrals = [Integral(other, i.extensions) if i.has_moved(other) else i for i in here]
            self._nudged.append((moved, integrals))

        # A long step is nearly all in one direction, in which K changes slowly. There the slope
        # must be that of the meshes that will really be solved, so that one is meshed anew.
        self._stride = self._nudge * shape.self_similar_direction(coefficients)
        self._area = shape.swept_area(coefficients)[1].sum(axis=0)
        further = model.coefficients + self._stride @ units
        ahead = Model.build(model.case, model.shape, further, density, model)
        self._ahead = _Moved(ahead, here) if ahead.mesh.topology == model.mesh.topology else None

    def changes(self, load: LoadState, u: Floats, residual: Floats) -> Iterator[_Change]:
        nodes, local = self._region.nodes, load.part(self._region)
        balance = Continuum(self._part, local).imbalance(u[nodes])
        for part, integrals in self._nudged:
            imbalance = np.zeros_like(u)
            imbalance[nodes] = Continuum(part, local).imbalance(u[nodes]) - balance
            yield _Change(imbalance, integrals, load)
        if self._ahead is not None:
            yield self._ahead.change(load, u, residual)

    def slopes(self, rises: Floats) -> Floats:
        """Its part of dK / d coefficients, from the rise of K in each of its changes."""
        slopes = np.moveaxis(rises[: len(self._nudged)], 0, -1) / self._nudge
        if self._ahead is not None:
            missed = rises[-1] - slopes @ self._stride
            slopes += missed[..., None] * self._area / (self._area @ self._stride)
        return np.asarray(slopes @ self._to_own)


class Slopes:
    """K and its derivatives on the model that the solver holds.

    Each of `bent` is the model's fronts with one path turned further by BEND_NUDGE.
    """

    def __init__(
        self, model: Model, density: Density, solver: Solver, bent: Sequence[Fronts] = ()
    ) -> None:
        self._model, self._solver = model, solver
        fronts = range(len(model.mesh.fronts))
        self._here = [Integral(model, Extensions(model, k)) for k in fronts]
        self._advances = [_Advance(model, density, self._here, k) for k in fronts]
        self._bent = [
            _Moved(Model.build(model.case, each, model.coefficients, density, model), self._here)
            for each in bent
        ]

    def k_alone(self, load: LoadState, u: Floats) -> Response:
        """With no derivatives, which needs no factors."""
        fits = [fit_k(each, each.continuum(load), u) for each in self._here]
        K = self._model.shape.k_of_tips(np.hstack([fit.coefficients for fit in fits]))
        slopes, bends = np.zeros((*K.shape, K.shape[1])), np.zeros((len(self._bent), *K.shape))
        return Response(fits, K, slopes, None, bends)

    def response(self, load: LoadState, u: Floats, higher: LoadState) -> Response:
        """For a solution whose tangent the solver has factored.

        `higher` is the same load, LOAD_NUDGE further up.
        """
        fits, K, slopes, *_ = self.k_alone(load, u)
        residual = Continuum(self._model.structure, load).imbalance(u)
        raised = Continuum(self._model.structure, higher).imbalance(u) - residual
        # One front at a time, which bounds the memory. The other changes go with the first.
        first, *others = self._advances
        changes = [_Change(raised, self._here, higher)]
        changes += [each.change(load, u, residual) for each in self._bent]
        rises = self._rises(fits, u, [*changes, *first.changes(load, u, residual)])
        slopes += first.slopes(rises[len(changes) :])
        by_load, by_bends = rises[0] / LOAD_NUDGE, rises[1 : len(changes)] / BEND_NUDGE
        for advance in others:
            changes = list(advance.changes(load, u, residual))
            slopes += advance.slopes(self._rises(fits, u, changes))
        return Response(fits, K, slopes, by_load, by_bends)

    def _rises(self, fits: list[FittedK], u: Floats, changes: list[_Change]) -> Floats:
        """Of K at all fronts, once each change is back in equilibrium: (changes, modes, size)."""
        corrections = self._solver.back_substitute([change.imbalance for change in changes])
        readings = []
        for change, correction in zip(changes, corrections, strict=True):
            field = u + correction
            readings.append(
                [Readings.of(i, i.continuum(change.load), field) for i in change.integrals]
            )
        by_front = zip(fits, self._here, zip(*readings), strict=True)
        rises = [changes_of_k(fit, i.extensions.basis, own) for fit, i, own in by_front]
        return self._model.shape.k_of_tips(np.dstack(rises))
