"""Equilibrium by Newton's method, reusing pattern, ordering, factors and earlier solutions."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solvers.acceleration import Anderson, Descent
from solvers.arrays import Floats
from solvers.assembly import Assembly
from solvers.cholesky import Factors, fastest
from solvers.continuum import Continuum, Regime
from solvers.errors import NotPositiveDefinite, SolverError
from solvers.loads import LoadState
from solvers.quadrature import refuse_inverted
from solvers.structure import Structure
from solvers.yielding import Yielded

_SMALLEST_LOAD_STEP = 1 / 64
_NEARLY = 3e-4
"""The tangent is formed once the error is this small. Its own error is then of that order."""
_MIXED_STEPS, _NEAR = 12, 0.03
"""How often a recovery may factor anew, to bring the error down to this share of its first."""
_ROUNDS, _LOOSE = 60, 3e-3
"""How often contact may open and close, and the error to which each trial of that is solved"""
_TOUCHING = 30.0
"""A closed point's spring has this many times the energy that its overlap would cost the solid,
or more; an opened one has that much less."""
_LEAST_SCALE = 0.03
"""Of the greatest load so far. After yield, even a state with no load has a displacement."""


@dataclass(frozen=True)
class _Guess:
    """A displacement, and a stress for the tangent's stiffening.

    The stress is kept apart: on moved nodes an old displacement gives a wildly wrong one.
    """

    u: Floats
    stress: Floats
    needs_own_factors: bool = False
    """Whether the factors of another load state were of no use for this one."""
    first_error: float = np.inf
    """How far off the guess was from which this one was found, as a fraction."""
    share: float = 1.0
    """Of the load, to which the stress belongs.

    A pressure's own stiffness must be taken at the same share: on a thin shell the two nearly
    cancel in some modes, and the pressure's alone is negative.
    """
    scale: float = 0.0
    """Its size in the energy norm"""


class _NoConvergence(Exception):
    pass


class Solver:
    """Solves one structure after another, each under any number of load states.

    tolerance bounds the error of the displacement in the energy norm, as a fraction.
    """

    def __init__(
        self,
        *,
        tolerance: float = 1e-5,
        max_iterations: int = 60,
        factors: type[Factors] | None = None,
    ) -> None:
        self.tolerance, self.max_iterations = tolerance, max_iterations
        self.kind = factors or fastest()
        self._topology: str | None = None

    def set_structure(self, structure: Structure) -> None:
        """Turn to a new structure."""
        refuse_inverted(structure.points, structure.blocks)
        self._structure = structure
        self._factored_as: Regime | None = None
        self._largest = 0.0
        self._solved: list[tuple[Floats, _Guess]] = []
        """Each nonlinear solution of this structure, with the forces of its load"""
        self._factored_at: Floats | None = None
        if structure.topology != self._topology:
            self._assembly, self._factors = Assembly(structure), self.kind()
            self._topology = structure.topology
            self._earlier: dict[Hashable, _Guess] = {}

    def release(self) -> None:
        """Free the factors. The next solution orders and factors anew."""
        self._factors, self._factored_as, self._factored_at = self.kind(), None, None

    def solve(self, load: LoadState, label: Hashable = None, start: Floats | None = None) -> Floats:
        """The displacement (nodes, 3), from the last one that had the same label, or else `start`.

        If that fails, a cold start is tried, and then steps of load.
        """
        continuum = Continuum(self._structure, load)
        if start is not None:
            self._earlier.setdefault(label, replace(self._cold(continuum), u=start))
        self._earlier[label] = found = self._solve(continuum, label, self.tolerance)
        return found.u

    def solve_with_tangent(
        self, load: LoadState, label: Hashable = None, start: Floats | None = None
    ) -> Floats:
        """The same, leaving the factors of the tangent at the solution for `back_substitute`.

        An equilibrium that is not stable raises NotPositiveDefinite.
        """
        continuum = Continuum(self._structure, load)
        if continuum.switches:
            self._factor_at(continuum, u := self.solve(load, label, start))
            return u
        if not load.nonlinear:
            return self.solve(load, label)
        found = self._solve(continuum, label, max(_NEARLY, self.tolerance))
        # The last iterations are cheapest on the tangent's own factors.
        for _ in range(3):
            try:
                self._factor_at(continuum, found.u)
                polished = self._iterate(continuum, found, self.tolerance)
            except (_NoConvergence, NotPositiveDefinite):
                break
            found = polished
            if found.first_error <= 3 * _NEARLY:
                self._earlier[label] = found
                return found.u
        u = self.solve(load, label)
        self._factor_at(continuum, u)
        return u

    def _solve(self, continuum: Continuum, label: Hashable, tolerance: float) -> _Guess:
        earlier = self._earlier.get(label)
        if earlier is not None and earlier.needs_own_factors:
            self._factored_as = None
        try:
            found = self._settle(continuum, earlier or self._nearest(continuum), tolerance)
        except (_NoConvergence, NotPositiveDefinite):
            found = self._recover(continuum)
        if earlier is None:  # A poor start says nothing of the factors.
            found = replace(found, needs_own_factors=False)
        if continuum.load.nonlinear and not continuum.switches:
            self._solved.append((continuum.forces, found))
        return found

    def _nearest(self, continuum: Continuum) -> _Guess:
        """The solution under the nearest load. A thin plate's factors hold only near its shape."""
        if not self._solved or self._factored_as != Regime(continuum.load.nonlinear):
            return self._cold(continuum)
        _, found = min(self._solved, key=lambda each: np.linalg.norm(each[0] - continuum.forces))
        return _Guess(found.u, found.stress)

    def is_stable(self, load: LoadState, u: Floats) -> bool:
        """Whether the tangent at a solution is positive definite. This costs a factorisation."""
        continuum = Continuum(self._structure, load)
        try:
            self._factor_at(continuum, u)
        except NotPositiveDefinite:
            return False
        return True

    def _recover(self, continuum: Continuum) -> _Guess:
        with suppress(_NoConvergence, NotPositiveDefinite):
            found = self._cold(continuum)
            continuum.hold(found.u)
            found = self._approach(continuum, found)
            found = self._settle(continuum, found, self.tolerance)
            if self.is_stable(continuum.load, found.u):
                return replace(found, needs_own_factors=True)
        return replace(self._in_steps(continuum.load), needs_own_factors=True)

    def _approach(self, continuum: Continuum, guess: _Guess) -> _Guess:
        """Come near equilibrium by Newton steps in which the stress is an unknown of its own.

        A step that turns a thin plate also stretches it, to second order, and the stress of that
        spoils the next tangent. So the tangent takes the stress that is linear in the step, or as
        much of its change as keeps the tangent positive definite. Equilibrium itself is unchanged.
        """
        self._factor(continuum, guess)
        first = None
        for _ in range(min(_MIXED_STEPS, self.max_iterations)):
            state = continuum.deformation(guess.u)
            residual = continuum.residual(state)
            (step,) = self.back_substitute([residual])
            error = np.sqrt(abs(np.vdot(step, residual)))
            first = error if first is None else first
            if error <= _NEAR * first:
                return guess
            ahead, behind = (continuum.deformation(guess.u + way * step) for way in (1, -1))
            change = continuum.stress(state) - guess.stress
            change += (continuum.stress(ahead) - continuum.stress(behind)) / 2
            for share in (1.0, 0.25, 0.0):
                following = _Guess(ahead.u, guess.stress + share * change)
                with suppress(NotPositiveDefinite):
                    self._factor(continuum, following)
                    break
            else:
                raise NotPositiveDefinite
            guess = following
        raise _NoConvergence

    def back_substitute(self, forces: list[Floats]) -> list[Floats]:
        """The change of displacement under each small change of force, by the factors in hand.

        In a nonlinear state, this is right only after `solve_with_tangent`.
        """
        right = np.column_stack([self._assembly.gather(f) for f in forces])
        return [self._assembly.spread(column) for column in self._factors.solve(right).T]

    def _cold(self, continuum: Continuum) -> _Guess:
        u, owner = np.zeros_like(self._structure.points), self._structure.cells.owner
        if continuum.load.expected_stress is None:
            return _Guess(u, np.zeros((6, len(owner))), share=0.0)
        return _Guess(u, continuum.load.expected_stress.T[:, owner])

    def _in_steps(self, load: LoadState) -> _Guess:
        """Raise the load from zero, halving a step that fails.

        Near a bifurcation, chance decides whether a step stalls or loses its stiffness. So any
        that lost it since the last equilibrium shows buckling, not just the shortest.
        """
        reached, step, last, unstable = 0.0, 0.5, None, False
        while reached < 1:
            target = min(1.0, reached + step)
            continuum = Continuum(self._structure, load.scaled(target))
            self._factored_as = None
            guess = replace(last, share=reached / target) if last else self._cold(continuum)
            try:
                last = self._settle(continuum, guess, self.tolerance)
                reached, step, unstable = target, 1.5 * step, False
            except (_NoConvergence, NotPositiveDefinite) as error:
                step = (target - reached) / 2
                unstable |= isinstance(error, NotPositiveDefinite)
                if step < _SMALLEST_LOAD_STEP or not (load.nonlinear or continuum.switches):
                    beyond = f"no equilibrium was found beyond {reached:.0%} of the load"
                    squeezed = load.expected_stress is not None and load.expected_stress.min() < 0
                    if (squeezed and load.nonlinear) or unstable:
                        cause = "the structure buckles or is free to move"
                        raise NotPositiveDefinite(f"{beyond}: {cause}") from error
                    cause = f"{self.max_iterations} iterations did not converge"
                    raise SolverError(f"{beyond}: {cause}") from error
        assert last is not None
        return last

    def _factor_at(self, continuum: Continuum, u: Floats) -> None:
        """The true tangent at a solution, unless those factors are in hand."""
        state = continuum.deformation(u)
        regime = continuum.regime(state)
        if self._factored_as != regime or (regime.nonlinear and self._factored_at is not u):
            self._factored_as = self._factored_at = None
            self._factors.factor(self._assembly.upper_triangle(continuum.tangent(state)))
            self._factored_as, self._factored_at = None if regime.varying else regime, u

    def _factor(self, continuum: Continuum, guess: _Guess) -> None:
        self._factored_as = self._factored_at = None
        state = continuum.deformation(guess.u)
        tangent = continuum.tangent(state, guess.stress, firm=True, share=guess.share)
        self._factors.factor(self._assembly.upper_triangle(tangent))
        self._factored_as = continuum.regime(state)

    def _settle(self, continuum: Continuum, guess: _Guess, tolerance: float) -> _Guess:
        """Solve with the points in contact held, and again for as long as that changes them."""
        if not continuum.switches:
            return self._iterate(continuum, guess, tolerance)
        continuum.hold(guess.u)
        wanted = max(_LOOSE, tolerance)
        try:
            for _ in range(_ROUNDS):
                guess = self._iterate(continuum, guess, wanted)
                closed, opened = continuum.hold(guess.u)
                if closed / _TOUCHING + opened * _TOUCHING**2 <= (tolerance * guess.scale) ** 2:
                    if wanted == tolerance:
                        return guess
                    wanted = tolerance
            raise _NoConvergence
        finally:
            continuum.release()

    def _iterate(self, continuum: Continuum, guess: _Guess, tolerance: float) -> _Guess:
        """Newton's method with old factors for as long as they serve."""
        regime = Regime(continuum.load.nonlinear)
        if continuum.switches:
            regime = continuum.regime(continuum.deformation(guess.u))
        if self._factored_as != regime:
            self._factor(continuum, guess)
        free, volume = continuum.solid.free_strain, self._structure.cells.volume
        free_energy = float((continuum.solid.stress_of(free) * free * volume).sum())
        kind = Descent if continuum.each(Yielded) and not regime.nonlinear else Anderson
        begin = partial(kind, self._assembly, self._factors, continuum.imbalance)
        u, best, mixer = guess.u, guess, begin()
        renewed, first = guess.needs_own_factors, None
        for _ in range(self.max_iterations * kind.allowance):
            state = continuum.deformation(u)
            following = mixer.correct(u, continuum.residual(state))
            *earlier, error = mixer.errors
            if not np.isfinite(error):
                break
            scale = np.sqrt(abs(np.vdot(following, continuum.forces)) + free_energy)
            scale = max(scale, continuum.switches * _LEAST_SCALE * self._largest)
            first = error if first is None else first
            if error <= tolerance * scale:
                self._largest, off = max(self._largest, scale), first / (scale or 1.0)
                return _Guess(following, continuum.stress(state), renewed, off, scale=scale)
            if error < min(earlier, default=np.inf):
                best = _Guess(u, continuum.stress(state))
            if mixer.stalled:
                self._factor(continuum, best)
                following, mixer, renewed = best.u, begin(), True
            u = following
        raise _NoConvergence
