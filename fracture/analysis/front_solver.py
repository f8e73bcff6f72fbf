"""Mesh, solve and integrate one front after another."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.k_fit import FittedK, disagreement, fit_k
from fracture.analysis.model import Model
from fracture.analysis.slopes import BEND_NUDGE, LOAD_NUDGE, Response, Slopes
from fracture.case import Case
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


class State(NamedTuple):
    """The arguments of Model.load."""

    level: float
    cured: bool
    nonlinear: bool


def states_for(case: Case, level: float) -> dict[State, float]:
    """The load states whose weighted sum gives the response at a load level.

    A thin plate would buckle under compression, so that is taken from the linear response.
    """
    load = case.load
    heated = load.temperature_change != 0
    nonlinear = case.analysis.nonlinear
    if nonlinear and level * (load.max_stress or 1.0) > 0:
        return {State(level, True, True): 1.0}
    if heated and not nonlinear:  # from the peak, since the cure's K alone may be lost in noise
        states = {State(1.0, True, False): 1.0, State(1.0, False, False): level - 1}
        return {state: weight for state, weight in states.items() if weight}
    states = {State(1.0, False, False): level} if level else {}
    return states | ({State(0.0, True, nonlinear): 1.0} if heated else {})


def _weighted(values: dict[State, Floats], states: list[State], weights: Floats) -> Floats:
    return np.asarray(sum(share * values[state] for share, state in zip(weights, states) if share))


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
        self._last, self._highest = model, None
        self.solver.set_structure(model.structure)
        return model

    @dense_algebra_on_one_thread()
    def displacement(
        self, model: Model, state: State, *, tangent: bool = False
    ) -> tuple[LoadState, Floats]:
        """Solve the model that was made last. Give the load that it was solved for, too.

        With `tangent`, the solver is left with the factors at the solution, which must be stable.
        """
        load = model.load(state.level, cured=state.cured, nonlinear=state.nonlinear)
        with as_user_errors():
            if load.nonlinear and not self.buckled:
                with suppress(NotPositiveDefinite):
                    solve = self.solver.solve_with_tangent if tangent else self.solver.solve
                    solution = load, solve(load, state)
                    self._highest = self._highest or solution
                    return solution
                self.buckled = True
            load = replace(load, nonlinear=False)
            return load, self.solver.solve(load)

    @dense_algebra_on_one_thread()
    def k_by_domain(self, fronts: Fronts, coefficients: Floats, levels: Sequence[float]) -> Floats:
        """K from each integration domain: (levels, domains, modes, size).

        The direction of growth is that at the first level.
        """
        model = self.model(fronts, coefficients)
        domains = range(len(model.mesh.fronts[0].weights))
        meshed = range(len(model.mesh.fronts))
        integrals = [[Integral(model, Extensions(model, k, d)) for k in meshed] for d in domains]

        jumps: dict[State, Floats] = {}

        def in_each(state: State) -> list[list[FittedK]]:
            load, u = self.displacement(model, state)
            jumps[state] = model.jumps(u)
            return [[fit_k(each, each.continuum(load), u) for each in row] for row in integrals]

        states, weights = self._superposition(levels)
        fits = self._in_one_model(in_each, states)
        self.disagreement = disagreement([each[0] for each in fits]) if fits else 0.0
        self.overlap = model.overlap(_weighted(jumps, states, weights[0]))
        splines = [np.hstack([fit.coefficients for fit in row]) for each in fits for row in each]
        by_state = np.reshape(splines, (-1, len(integrals), 3, fronts.whole.size))
        K = fronts.k_of_tips(np.tensordot(weights, by_state, 1))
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
        sensitivity = Slopes(model, self.density, self.solver, bent)
        jumps: dict[State, Floats] = {}

        states, weights = self._superposition([*levels, *self._curve_levels(levels)])
        weights = weights[: len(levels)]

        def response(state: State) -> Response:
            if not weights[:, states.index(state)].any():  # only its K is wanted
                return sensitivity.k_alone(*self.displacement(model, state))
            load, u = self.displacement(model, state, tangent=True)
            jumps[state] = model.jumps(u)
            level = state.level + LOAD_NUDGE
            higher = model.load(level, cured=state.cured, nonlinear=load.nonlinear)
            return sensitivity.response(load, u, higher)

        responses, curve = self._in_one_model(response, states), {}
        K, slopes, by_bends = (
            np.tensordot(weights, [getattr(each, name) for each in responses], 1)
            for name in ("K", "slopes", "bends")
        )
        kinking = Kinking(self.case, fronts, coefficients, K[0])
        for state, each in zip(states, responses, strict=True):
            if state.nonlinear:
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
            model.overlap(_weighted(jumps, states, weights[0])),
            kinking.directions if may_turn(self.case) else None,
            dict(zip(steered, map(bend, bent, by_bends.swapaxes(0, 1)), strict=True)),
        )

    def _curve_levels(self, levels: Sequence[float]) -> list[float]:
        """A further level, if the peak is the only one that shows how K curves in tension."""
        curved = self.case.analysis.nonlinear and is_eccentric(self.case) and not self.buckled
        alone = self.case.load.max_stress > 0 and sum(level > 0.02 for level in levels) == 1
        return [_CURVE_LEVEL] if curved and alone else []

    def _in_one_model(self, of: Callable[[State], T], states: list[State]) -> list[T]:
        """A value for each state. If a later state buckles, the earlier ones go linear too."""
        values, linear = [], []
        for state in states:
            values.append(of(state))
            linear.append(self.buckled)
        stale = [self.buckled and not was for was in linear]
        return [of(state) if redo else value for state, value, redo in zip(states, values, stale)]

    @dense_algebra_on_one_thread()
    def is_stable(self) -> bool:
        """Whether the last model stands its highest load. Finding out costs a factorisation."""
        return not self.buckled and (not self._highest or self.solver.is_stable(*self._highest))

    def _superposition(self, levels: Sequence[float]) -> tuple[list[State], Floats]:
        """The states to solve, nonlinear ones first, and their weights (levels, states)."""
        sums = [states_for(self.case, level) for level in levels]
        states = sorted(
            {s for terms in sums for s in terms}, key=lambda s: (-s.nonlinear, -s.level)
        )
        return states, np.array([[terms.get(s, 0.0) for s in states] for terms in sums])
