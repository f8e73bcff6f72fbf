"""K at limit load along a crack's path, the critical crack, and the residual strength.

K is neither proportional to the load nor zero without it, so it is solved at each load wanted.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.front_solver import FrontSolver, NoMesh
from fracture.analysis.warnings import for_disagreement
from fracture.assessment.cracks import Cracks
from fracture.core.arrays import Floats
from fracture.crack.layout import Layout
from fracture.crack.modes import Mixing
from fracture.growth.stops import link_up_margins
from fracture.growth.stresses import leading_stress
from fracture.running.steps import fronts_of, step_of
from fracture.runs.history import layout_of, modelled
from fracture.runs.measures import highest_k
from fracture.runs.path import CrackPath, value_at

TOUGHNESS, NET_SECTION, LINK_UP = "toughness", "net_section", "link_up"
GROWTH_LAW, DISBONDED = "growth_law", "disbonded"

_FRONTS = 7
"""About this many of a run's fronts are solved again, spread evenly in the logarithm of area."""
_NEAR_IN_LOAD = 0.05
"""A strength is accepted once K has been solved within this fraction of it."""
_NEAR_IN_PLACE = 0.25
_TRIES = 6
_MAGNIFIED = 1e3
"""With K times this, the plastic zones alone decide a link-up."""


@dataclass(frozen=True, kw_only=True)
class ResidualStrength:
    """The remote stress, in MPa, that fails the plate with one front of the crack."""

    a: float
    depth: float
    cycles: float
    K_limit: float
    """The highest K along any front at limit load"""
    stress: float | None
    """None without toughness and yield strength"""
    limited_by: str | None


class Strength:
    """Solves a path's fronts at limit load, and if `rated` beyond it, for the residual strength."""

    def __init__(self, path: CrackPath, limit_level: float, *, rated: bool = True) -> None:
        self._rated = rated
        self.path, self.limit_level, self.case = path, limit_level, path.run.case
        self._of_buckling: list[str] = []
        self._of_meshes: list[str] = []
        self._disagreement = 0.0, 0.0
        """The greatest between J and the opening, and the crack's length there"""
        self._accuracy = accuracy_of(self.case)
        self._front_solver = FrontSolver(self.case, self._accuracy.density)
        self._layout, self._peak = layout_of(path.run), leading_stress(self.case)[1]
        tips = [[(tip.a, tip.K.max()) for tip in modelled(step)] for step in path.run.history]
        self._lengths, self._peak_K = np.moveaxis(np.array(tips), 2, 0)
        """(fronts, modelled tips)"""
        self._net = path.net_stress
        self._known: dict[float, dict[float, Floats]] = {}
        """The highest K of each modelled tip, by place and load level"""
        self._rows: dict[float, ResidualStrength] = {}
        for place in self._sample():
            self._add(place)

    @property
    def warnings(self) -> list[str]:
        return [*self._of_buckling, *self._of_meshes[-1:], *for_disagreement(*self._disagreement)]

    def critical(self) -> tuple[float, str] | None:
        """The first place at which limit load fails the plate, and how it fails."""
        found = self.estimate()
        for _ in range(_TRIES):
            if found is None:
                return None
            if any(abs(found[0] - place) <= _NEAR_IN_PLACE for place in self._known):
                break
            self._solve(found[0], [self.limit_level])
            found = self.estimate()
        if found is not None and found[0] not in self._rows:
            self._add(found[0])
        return found

    def estimate(self, k_factor: float = 1.0) -> tuple[float, str] | None:
        """The same from the fronts solved so far, with K times a factor."""
        path, metal, found = self.path, self.case.plate.material, []
        K = k_factor * self._limit_K()
        for how in self._ways_to_break():
            used = [self._used(how, *each).max() for each in zip(self._lengths, K, strict=True)]
            found.append((path.reaching(np.array(used), 1.0), how))
        if metal.yield_strength:
            stress = self.limit_level * self._net
            found.append((path.reaching(stress, metal.yield_strength), NET_SECTION))
        reached = [(place, how) for place, how in found if place is not None]
        if reached:
            return min(reached)
        if path.run.stop_reason in (NET_SECTION, LINK_UP, DISBONDED):
            return path.end, str(path.run.stop_reason)
        if path.run.stop_reason == TOUGHNESS:  # in service: at a valley, or at the law's own Kc
            ended_at = highest_k(path.run.steps[-1])
            tough = metal.toughness and ended_at >= 0.995 * metal.toughness
            return path.end, TOUGHNESS if tough else GROWTH_LAW
        return None

    @property
    def used_at_start(self) -> float:
        """The most of any strength that limit load uses with the starting crack; 0 without one."""
        strength = self.case.plate.material.yield_strength or np.inf
        K = self._known[0.0][self.limit_level]
        breaks = self._most_used(0.0, K)[0] if self._ways_to_break() else 0.0
        return float(max(breaks, self.limit_level * self._net[0] / strength))

    def governing_tip(self, place: float, how: str | None) -> int:
        """The index of the tip that links up, or else of the one with the highest K."""
        lengths, K = _at(place, self._lengths), _at(place, self._limit_K())
        if how == LINK_UP:
            margins = link_up_margins(self._layout, lengths, K).min(axis=1)
            K = np.where(margins <= margins.min() + 1e-6, K, -np.inf)  # two that meet are tied
        return self._layout.modelled[int(K.argmax())].index

    @property
    def residual(self) -> tuple[ResidualStrength, ...]:
        return tuple(self._rows[place] for place in sorted(self._rows))

    def _sample(self) -> list[float]:
        """The first and last fronts, some between, and both ends of a step of no cycles."""
        path, solved = self.path, np.array(self.path.solved)
        size = np.log(path.area[solved])
        wanted = np.linspace(size[0], size[-1], _FRONTS)
        nearest = solved[abs(size[:, None] - wanted).argmin(axis=0)]
        jumps = np.flatnonzero(np.diff(path.cycles) == 0)
        return [float(k) for k in np.unique([*nearest, *jumps, *(jumps + 1), solved[-1]])]

    def _ways_to_break(self) -> list[str]:
        """Those that K decides, and that the case gives a strength for."""
        metal = self.case.plate.material
        links = self._layout.has_neighbours and metal.yield_strength
        return [TOUGHNESS] * bool(metal.toughness) + [LINK_UP] * bool(links)

    def _used(self, how: str, lengths: Floats, K: Floats) -> Floats:
        """Each modelled tip's K, over that at which it breaks in one of those ways."""
        if how == LINK_UP:
            return ligament_used(self._layout, lengths, K)
        assert self.case.plate.material.toughness
        return K / self.case.plate.material.toughness

    def _most_used(self, place: float, K: Floats) -> tuple[float, str]:
        lengths = _at(place, self._lengths)
        return max((float(self._used(how, lengths, K).max()), how) for how in self._ways_to_break())

    def _used_by_level(self, place: float) -> dict[float, float]:
        return {level: self._most_used(place, K)[0] for level, K in self._known[place].items()}

    def _limit_K(self) -> Floats:
        """(fronts, modelled tips). Only its excess over a proportional K is interpolated."""
        places = sorted(self._known)
        scaled = self.limit_level * self._peak_K
        excess = np.transpose([self._known[p][self.limit_level] - _at(p, scaled) for p in places])
        return scaled + np.transpose([np.interp(range(len(scaled)), places, e) for e in excess])

    def _add(self, place: float) -> None:
        if self._rated:
            self._rows[place] = self._row(place)
        else:
            self._solve(place, [self.limit_level])

    def _row(self, place: float) -> ResidualStrength:
        path, metal = self.path, self.case.plate.material
        yields = np.inf
        if metal.yield_strength:
            yields = metal.yield_strength / value_at(place, self._net)
        self._solve(place, [self.limit_level, *self._forecast(place, yields)])
        breaks = [self._breaking_level(place, yields)] if self._ways_to_break() else []
        level, how = min([(yields, NET_SECTION), *breaks])
        return ResidualStrength(
            a=value_at(place, path.a),
            depth=value_at(place, path.depth),
            cycles=path.cycles_at(place),
            K_limit=float(self._known[place][self.limit_level].max()),
            stress=level * self._peak if np.isfinite(level) else None,
            limited_by=how if np.isfinite(level) else None,
        )

    def _forecast(self, place: float, ceiling: float) -> list[float]:
        """A likely breaking level, from the front before: it can share limit load's factors."""
        before = max(self._rows, default=place)
        if not self._ways_to_break() or before >= place:
            return []
        old, new = (self._most_used(each, _at(each, self._peak_K))[0] for each in (before, place))
        if min(old, new) <= 0:
            return []
        level = min(ceiling, level_for(self._used_by_level(before), old / new))
        return [level] if _NEAR_IN_LOAD < abs(level / self.limit_level - 1) < 3 and level else []

    def _breaking_level(self, place: float, ceiling: float) -> tuple[float, str]:
        """The load level at which K breaks a tip, and how. It is not solved past the ceiling."""
        known = self._known[place]
        if abs(self.limit_level - 1) > _NEAR_IN_LOAD:
            known.setdefault(1.0, _at(place, self._peak_K))
        level = level_for(self._used_by_level(place), 1.0)
        for _ in range(_TRIES):
            trial = min(level, ceiling, 4 * max(known))
            if any(abs(trial - other) <= _NEAR_IN_LOAD * trial for other in known):
                break
            self._solve(place, [trial])
            level = level_for(self._used_by_level(place), 1.0)
        nearest = min(known, key=lambda other: abs(other - level))
        return level, self._most_used(place, known[nearest])[1]

    def _solve(self, place: float, levels: list[float]) -> None:
        known = self._known.setdefault(place, {})
        levels = [level for level in levels if level not in known]
        if not levels:
            return
        fronts, coefficients = fronts_of(self.case, self.path.step(place))
        try:
            K = self._front_solver.stable_k(fronts, coefficients, levels)
        except NoMesh:
            if not place:
                raise
            self._carry_to(place, levels)
            return
        if self._front_solver.disagreement > self._disagreement[0]:
            self._disagreement = self._front_solver.disagreement, value_at(place, self.path.a)
        if self._front_solver.buckled:
            self._front_solver.buckled = False  # a shorter crack, or a lower load, may not
            if not self._of_buckling:
                self._of_buckling.append(
                    f"At a = {value_at(place, self.path.a):.3g} mm the plate buckles below "
                    f"{max(levels) * self._peak:.3g} MPa. Where it does, K is from "
                    "a linear model, which neither buckles nor is pulled straight, and the "
                    "strength of a plate that buckles may be lower."
                )
        whole = Mixing.of(self.case).whole
        highest = [
            whole(own @ tip.reported_basis.T).max(axis=1)
            for tip, own in fronts.cracks.each(K[:, 0])
        ]
        known.update(zip(levels, np.transpose(highest), strict=True))

    def _carry_to(self, place: float, levels: list[float]) -> None:
        """K at a front with no mesh: that of the one before, plus the rise in the run's own K."""
        before = math.ceil(place) - 1.0
        self._solve(before, levels)
        rise = _at(place, self._peak_K) - _at(before, self._peak_K)
        self._known[place] |= {level: self._known[before][level] + level * rise for level in levels}
        self._of_meshes.append(
            f"The front at a = {value_at(place, self.path.a):.3g} mm cannot be meshed. Its K at "
            "limit load, and its strength, are carried on from the front before it."
        )


def _at(place: float, values: Floats) -> Floats:
    """Of values (fronts, tips)."""
    return np.array([value_at(place, column) for column in values.T])


def ligament_used(layout: Layout, lengths: Floats, K: Floats) -> Floats:
    """For each modelled tip, K over the K at which plastic zones would span a ligament."""
    margins = link_up_margins(layout, lengths, _MAGNIFIED * K).min(axis=1)
    return np.asarray(np.sqrt(1 - margins) / _MAGNIFIED)


def strength_of_front(path: CrackPath, cracks: Cracks, limit_level: float) -> Strength:
    """The strength with cracks that need not lie on the path, as a path of its own."""
    case = path.run.case
    accuracy = accuracy_of(case)
    fronts, coefficients = cracks.modelled(case)
    K = FrontSolver(case, accuracy.density).k_by_domain(fronts, coefficients, [1.0])[:, 0]
    steps = (step_of(case, fronts, (1.0,), 0.0, coefficients, K),)
    run = replace(path.run, steps=steps, history=steps)
    return Strength(CrackPath(run), limit_level)


def level_for(known: dict[float, float], target: float) -> float:
    """The load level at which K, or the like, is the target, from its values at other levels.

    It is never below 0.
    """
    levels, K = np.array(sorted(known.items())).T
    if len(K) == 1:
        return float(levels[0] * target / K[0]) if K[0] > 0 else np.inf
    if K.min() <= target <= K.max() and np.diff(K).min() > 0:
        return float(PchipInterpolator(K, levels)(target))
    above = np.flatnonzero(target <= K)
    k = max(int(above[0]), 1) if len(above) else len(K) - 1
    slope = (K[k] - K[k - 1]) / (levels[k] - levels[k - 1])
    if slope <= 0:
        return 0.0 if len(above) else np.inf
    return max(0.0, float(levels[k] + (target - K[k]) / slope))
