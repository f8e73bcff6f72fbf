"""Mesh, solve and integrate one front after another."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from fracture.analysis.disbond_energy import DisbondEnergy
from fracture.analysis.k_fit import FittedK, disagreement
from fracture.analysis.model import Model
from fracture.analysis.readout import Readout
from fracture.analysis.slopes import BEND_NUDGE, LOAD_NUDGE, Response, Slopes
from fracture.analysis.states import State, Superposition, peak_state
from fracture.analysis.unloading import Unloading
from fracture.case import Case
from fracture.case.features import switching_keys
from fracture.case.panel import may_turn
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError, InputError
from fracture.crack.fronts import Fronts
from fracture.crack.kinking import Kinking
from fracture.crack.site import is_eccentric
from fracture.crack.solved import Bend, SolvedFront
from meshing import Density, MeshError, MeshTooLarge
from solvers import InvertedElement, LoadState, NotPositiveDefinite, Solver, SolverError
from solvers.threads import dense_algebra_on_one_thread

T = TypeVar("T")

_CURVE_LEVEL = 0.2


class NoMesh(AnalysisError):
    """No valid mesh was found for a front."""


@contextmanager
def as_user_errors() -> Iterator[None]:
    try:
        yield
    except MeshTooLarge as error:
        raise InputError(
            f"analysis.accuracy: the model would need {error}. The crack or plate.thickness is "
            "tiny beside the plate. Lower the accuracy, plate.width or plate.length."
        ) from error
    except (MeshError, InvertedElement) as error:
        raise NoMesh(str(error)) from error
    except SolverError as error:
        raise AnalysisError(str(error)) from error


class FrontSolver:
    """Keeps what one front's solution can lend to the next."""

    def __init__(self, case: Case, density: Density) -> None:
        self.case, self.density = case, density
        self.solver = Solver()
        self.buckled = False
        """Set when no stable equilibrium is found. From then on, the model is linear."""
        self.disagreement = 0.0
        """Between K from J and K from the opening, on the last front of `k_by_domain`."""
        self.overlap = 0.0
        """`SolvedFront.overlap` there"""
        self._last: Model | None = None
        self._highest: tuple[LoadState, Floats] | None = None
        self._switches = bool(switching_keys(case))
        self._solutions: dict[State, tuple[LoadState, Floats]] = {}
        self._unloading: Unloading | None = None

    def on(self, density: Density) -> "FrontSolver":
        """One for the same model on another mesh."""
        other = FrontSolver(self.case, density)
        other.buckled = self.buckled
        return other

    @dense_algebra_on_one_thread()
    def model(self, fronts: Fronts, coefficients: Floats) -> Model:
        """Mesh a front, and turn the solver to it."""
        along_x = all(path.is_along_x for path in fronts.paths)
        *earlier, last = [self.density] if along_x else [self.density, *self.density.alternatives()]
        build, like = partial(Model.build, self.case, fronts, coefficients), self._last
        with as_user_errors():
            for density in earlier:
                with suppress(InvertedElement):
                    return self._take(build(density, like))
                like = None
            return self._take(build(last, like))

    def _take(self, model: Model) -> Model:
        self._last, self._highest, self._solutions, self._unloading = model, None, {}, None
        self.solver.set_structure(model.structure)
        return model

    @dense_algebra_on_one_thread()
    def displacement(
        self, model: Model, state: State, *, tangent: bool = False
    ) -> tuple[LoadState, Floats]:
        """Solve the model that was made last. Give the load that it was solved for, too.

        With `tangent`, the solver is left with the factors at the solution, which must be stable.
        """
        unloading = self._unloading if state.unloaded else None
        after, start = (unloading.term, unloading.peak) if unloading else (None, self._start(state))
        load = model.load(state.level, cured=state.cured, nonlinear=state.nonlinear, after=after)
        solve, u = self.solver.solve_with_tangent if tangent else self.solver.solve, None
        with as_user_errors():
            if load.nonlinear and not self.buckled:
                try:
                    u = solve(load, state, start)
                    self._highest = self._highest or (load, u)
                except NotPositiveDefinite:
                    self.buckled = True
            if u is None:
                load = replace(load, nonlinear=False)
                u = solve(load, state if self._switches else None, start)
        if model.yielding and state == peak_state(self.case):
            self._unloading = Unloading(model, load, u)
        self._solutions[state] = load, u
        return load, u

    def _start(self, state: State) -> Floats | None:
        """A solution of the same model tells best where it will yield or touch."""
        alike = [s for s in self._solutions if s.level * state.level > 0 and self._switches]
        if not alike:
            return None
        nearest = min(alike, key=lambda other: abs(other.level - state.level))
        return self._solutions[nearest][1] * state.level / nearest.level

    @dense_algebra_on_one_thread()
    def k_by_domain(
        self, fronts: Fronts, coefficients: Floats, levels: Sequence[float], *, cyclic: bool = False
    ) -> Floats:
        """K from each integration domain: (levels, domains, modes, size).

        The direction of growth is that at the first level. If `cyclic`, that is the peak, and the
        others are reached from it.
        """
        model = self.model(fronts, coefficients)
        energy = DisbondEnergy(model) if fronts.disbond else None
        domains = len(model.mesh.fronts[0].weights)
        readouts = [Readout(model, energy, domain) for domain in range(domains)]

        def in_each(state: State) -> list[tuple[list[FittedK], Floats]]:
            solution = self.displacement(model, state)
            return [readout.k(*solution) for readout in readouts]

        sums = Superposition(self.case, levels, cyclic=cyclic)
        found = self._in_one_model(in_each, sums.states)
        by_state = np.reshape([K for each in found for _, K in each], (-1, domains, 3, fronts.size))
        weights = sums.weights(by_state[:, 0, 0, : fronts.cracks.size])
        self.disagreement = disagreement([each[0][0] for each in found]) if found else 0.0
        self.overlap = self._overlap(model, sums.states, weights[0])
        K = np.tensordot(weights, by_state, 1)
        return Kinking(self.case, fronts, coefficients, K[0, 0]).modes(K)

    def stable_k(self, fronts: Fronts, coefficients: Floats, levels: Sequence[float]) -> Floats:
        """The same, from the linear model if the equilibrium at the highest load is unstable."""
        K = self.k_by_domain(fronts, coefficients, levels)
        if self.buckled or self.is_stable():
            return K
        self.buckled = True
        return self.k_by_domain(fronts, coefficients, levels)

    @dense_algebra_on_one_thread()
    def solve(
        self,
        fronts: Fronts,
        coefficients: Floats,
        levels: Sequence[float],
        steered: Sequence[int] = (),
    ) -> SolvedFront:
        """K at each level and its derivatives, also by the paths of the `steered` tips."""
        model = self.model(fronts, coefficients)
        bent = [fronts.bent({k: BEND_NUDGE}) for k in steered]
        readout = Readout(model, DisbondEnergy(model) if fronts.disbond else None)
        sensitivity = Slopes(readout, self.density, self.solver, bent)
        sums = Superposition(self.case, [*levels, *self._curve_levels(levels)], cyclic=True)
        states = sums.states

        def response(state: State) -> Response:
            if not sums.is_used(state, len(levels)):  # only its K is wanted
                return sensitivity.k_alone(*self.displacement(model, state))
            load, u = self.displacement(model, state, tangent=True)
            if self._switches:  # K against the load has kinks, and is not kept
                follows = state.unloaded or state == peak_state(self.case)
                return sensitivity.response(load, u, None, self._unloading if follows else None)
            level = state.level + LOAD_NUDGE
            higher = model.load(level, cured=state.cured, nonlinear=load.nonlinear)
            return sensitivity.response(load, u, higher)

        responses, curve = self._in_one_model(response, states), {}
        openings = [each.K[0, : fronts.cracks.size] for each in responses]
        weights = sums.weights(openings)[: len(levels)]
        K, slopes, by_bends = (
            np.tensordot(weights, [getattr(each, name) for each in responses], 1)
            for name in ("K", "slopes", "bends")
        )
        kinking = Kinking(self.case, fronts, coefficients, K[0])
        for state, each in zip(states, responses, strict=True):
            if state.nonlinear and not self._switches:
                curve[state.level, 0] = kinking.modes(each.K)
                if state.level and each.load_slope is not None:
                    curve[state.level, 1] = kinking.modes(each.load_slope)

        def bend(other: Fronts, change: Floats) -> Bend:
            nudged = K + BEND_NUDGE * change
            then = Kinking(self.case, other, coefficients, nudged[0])
            changes = then.modes(nudged) - kinking.modes(K), then.directions - kinking.directions
            return Bend(*(each / BEND_NUDGE for each in changes))

        return SolvedFront(
            coefficients,
            kinking.modes(K),
            np.moveaxis(kinking.modes(np.moveaxis(slopes, -1, 0)), 0, -1),
            curve,
            disagreement([each.fits for each in responses]),
            self._overlap(model, states, weights[0]),
            kinking.directions if may_turn(self.case) else None,
            dict(zip(steered, map(bend, bent, by_bends.swapaxes(0, 1)), strict=True)),
            reversed_yield=self._reversed_yield(),
        )

    def _overlap(self, model: Model, states: list[State], weights: Floats) -> float:
        shares = zip(states, weights, strict=True)
        u = sum((share * self._solutions[s][1] for s, share in shares), 0 * model.mesh.points)
        return model.overlap(model.jumps(u))

    def _reversed_yield(self) -> float:
        if self._unloading is None:
            return 0.0
        later = (solution for state, solution in self._solutions.items() if state.unloaded)
        return max((self._unloading.reversed_width(*each) for each in later), default=0.0)

    def _curve_levels(self, levels: Sequence[float]) -> list[float]:
        """A further level, if the peak is the only one that shows how K curves in tension."""
        curved = self.case.analysis.nonlinear and is_eccentric(self.case) and not self.buckled
        alone = self.case.load.max_stress > 0 and sum(level > 0.02 for level in levels) == 1
        return [_CURVE_LEVEL] if curved and alone and not self._switches else []

    def _in_one_model(self, of: Callable[[State], T], states: list[State]) -> list[T]:
        """A value for each state. If a later state buckles, all are found again as linear."""
        values: list[T] = []
        for state in states:
            was = self.buckled
            values.append(of(state))
            if self.buckled != was and len(values) > 1:
                return [*map(of, states)]
        return values

    @dense_algebra_on_one_thread()
    def is_stable(self) -> bool:
        """Whether the last model stands its highest load. Finding out costs a factorisation."""
        return not self.buckled and (not self._highest or self.solver.is_stable(*self._highest))
