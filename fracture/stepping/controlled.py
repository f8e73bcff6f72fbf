"""The default stepper: forecast on the last front's K and slopes, solve there, then correct.

    forecast   grow a distance d on K = K_1 + S_1 (c - c_1)
    solve      K_2 and S_2 on the front that this reaches
    correct    grow again on the cubic between the two
    confirm    solve again if the corrected front's K is not within the tolerance of K_2

A linear forecast misses by an amount that goes as d^2. The miss is that of the worst tip, over its
own K, and the next distance is

    d_next = d 0.9 sqrt(tolerance / miss),   within a quarter and three times d

A path that turns is steered with each solution; see `steering`. The angle by which its forecast
missed goes as d^2 too, and counts as a miss.

Valid:  where K is smooth in the front. A new topology of the mesh makes it jump a little, so no
        step is cut without limit.
Source: the usual step control of a predictor and a corrector, applied to K and not to the front.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.errors import AnalysisError
from fracture.core.notices import Code, Notice
from fracture.crack.modes import HOOP
from fracture.crack.residual import ResidualStress
from fracture.crack.scales import speed_scales
from fracture.crack.solved import SolvedFront
from fracture.growth.stops import StopReason
from fracture.growth.stresses import cyclic_stresses
from fracture.stepping.hermite import HermiteK
from fracture.stepping.motion import Increment, KModel, Motion
from fracture.stepping.state import FrontState, Waypoint

Solve = Callable[[Floats], SolvedFront]

_WAYPOINTS = 8
_SAMPLES = 16
"""Of the speeds along a step in which a tip stands still, for its error."""
_STRETCH = 1.25
"""A step is stretched by up to this factor to reach a stop, so that no sliver is left over."""
_OVERRUN = 1.5
"""A forecast is cut if a tip that gathers speed on the way passes its own limit by this factor."""
_REJECTED = 2.5
"""A step is taken again if its miss is more than this many tolerances."""
_AT_A_STOP = 0.4
"""The last front's K must be confirmed to this share of the tolerance."""
_CONFIRMATIONS = 2
"""The most solutions that one step spends on confirming its corrected front."""
_SHORTEST = 0.02
"""No step is cut below this share of the crack's size. K jumps a little where the mesh changes its
topology, and no shorter step would get past that."""
_ERRATIC = 0.25
"""A miss this large on the shortest step ends the run with an error."""
_RADIANS_PER_MISS = 1.5
"""A forecast of a path's heading may miss by this many times the tolerance."""
_DISBOND_SCATTER = 2.0
"""A disbond's K may miss by this many tolerances, since it scatters more from mesh to mesh."""
_UNEVEN = 0.1
"""Over one step, a residual stress may depart from a line by this share of the applied stress. Or
else a step could pass over a dip in K, and find nothing amiss at its end."""


@dataclass(frozen=True)
class _Trial:
    """A step integrated on the cubic model between two solved fronts."""

    k: HermiteK
    increment: Increment

    @property
    def solved(self) -> SolvedFront:
        return self.k.second


def longest_advances(here: FrontState, motion: Motion) -> Floats:
    """For each tip. K changes over its own size and over what lies ahead: no step outruns them."""
    fronts, coefficients = here.fronts, here.coefficients
    lengths = fronts.lengths(coefficients)
    longest = np.minimum(0.7 * lengths, 0.4 * motion.stops.layout.ahead(lengths))
    for k, (tip, own) in enumerate(fronts.cracks.each(coefficients)):
        if not tip.through:
            depth = tip.depth(own)
            longest[k] = min(longest[k], 0.6 * depth, 0.7 * (tip.site.thickness - depth))
    return _even_ahead(motion.stops.layout.case, here, longest)


def _even_ahead(case: Case, here: FrontState, longest: Floats) -> Floats:
    """How far a residual stress is even enough, ahead of each tip's leading and trailing points."""
    if case.plate.residual_stress is None:
        return longest
    table, applied = ResidualStress.of(case), max(abs(each) for _, each in cyclic_stresses(case))
    departure, found = _UNEVEN * (applied or table.greatest), []
    for (tip, own), most in zip(here.fronts.cracks.each(here.coefficients), longest, strict=True):
        leading = tip.length(own)
        trailing = tip.points(own)[:, 0].min() - tip.site.origin if tip.through else leading
        found.append(min(table.even_for(x, most, departure, 0.05 * x) for x in (trailing, leading)))
    return np.array(found)


def waypoints(increment: Increment, k: KModel) -> tuple[Waypoint, ...]:
    inner = (increment.at(increment.distance * i / _WAYPOINTS) for i in range(1, _WAYPOINTS))
    return tuple((cycles, coefficients, k(coefficients)) for coefficients, cycles in inner)


def controlled_step(here: FrontState, motion: Motion, solve: Solve, tolerance: float) -> FrontState:
    """Advance as far as the forecast of K stays within the tolerance.

    The step ends on a front whose K is within the tolerance of a solved front's at every point.
    """
    limits = longest_advances(here, motion)
    longest = motion.distance_within(limits, here.coefficients, here.K)
    distance = min(here.next_distance, longest)
    shortest = _SHORTEST * min(longest, here.fronts.depth(here.coefficients))
    shortest *= _evenness(here, motion)
    while True:
        forecast = _up_to(motion, here.solved.k_near, here, distance, _STRETCH)
        if forecast.distance <= 1e-6 * distance:
            return here.stopped(forecast)
        last_try = distance <= shortest
        if (
            overrun := (_advances(here, forecast)[: len(limits)] / limits).max()
        ) > _OVERRUN and not last_try:
            distance = max(forecast.distance / overrun, shortest)
            continue
        try:
            trial = _corrected(here, motion, solve, forecast)
            miss = _miss(motion, trial.solved, here.solved.k_near(trial.solved.coefficients))
            turned = _steered_by(trial).max() / _RADIANS_PER_MISS
            error = max(miss, _unconfirmed(motion, trial) / 4, turned) / tolerance
            if error <= _REJECTED or last_try:
                trial = _confirmed(here, motion, solve, trial, tolerance)
        except AnalysisError:  # a long forecast may give a front that cannot be meshed
            if last_try:
                raise
            distance = max(forecast.distance / 4, shortest)
            continue
        confirmed = _is_confirmed(motion, trial, tolerance)
        factor = float(np.clip(0.9 / np.sqrt(error + 1e-9), 0.25, 3.0 if confirmed else 0.5))
        distance = max(forecast.distance * factor, shortest)
        if error <= _REJECTED and confirmed:
            return _arrived(here, motion, trial, miss, distance)
        if last_try:
            trial = trial if confirmed else _Trial(trial.k, forecast)
            return _forced(here, motion, trial, miss, distance, solve)


def _evenness(here: FrontState, motion: Motion) -> float:
    """Below 1 if a point far outruns the mean advance, as the trailing end does at breakthrough.

    The shortest step shrinks by this, so that it is short for that point too.
    """
    fastest = motion.rates(here.coefficients, here.K, reported=True).max()
    mean = motion.velocity(here.coefficients, here.K)[1].max()
    return float(np.clip(3 * mean / (fastest or 1.0), 0.02, 1.0))


def _corrected(here: FrontState, motion: Motion, solve: Solve, increment: Increment) -> _Trial:
    """Solve the front at an increment's end, and integrate the step again with what that shows."""
    k = HermiteK(here.fronts, here.solved, solve(increment.end[0]))
    motion = motion.along(k.second.paths)
    return _Trial(k, _up_to(motion, k, here, increment.distance, 1.1 if increment.stop else 1.0))


def _confirmed(
    here: FrontState, motion: Motion, solve: Solve, trial: _Trial, tolerance: float
) -> _Trial:
    """Repeat the correction while it ends too far from the front that was solved."""
    for _ in range(_CONFIRMATIONS):
        if _is_confirmed(motion, trial, tolerance) or trial.increment.distance == 0:
            break
        trial = _corrected(here, motion, solve, trial.increment)
    return trial


def _unconfirmed(motion: Motion, trial: _Trial) -> float:
    """The most that K at a point of the step's last front differs from the solved K."""
    change = (trial.solved.k_near(trial.increment.end[0]) - trial.solved.K)[:, HOOP]
    most = [abs(own @ tip.reported_basis.T).max() for tip, own in motion.fronts.each(change)]
    return float((most / _highest(motion, trial.solved)).max())


def _is_confirmed(motion: Motion, trial: _Trial, tolerance: float) -> bool:
    return _unconfirmed(motion, trial) <= tolerance * (_AT_A_STOP if trial.increment.stop else 1.0)


def _arrived(
    here: FrontState, motion: Motion, trial: _Trial, miss: float, next_distance: float
) -> FrontState:
    coefficients, cycles = trial.increment.end
    doubt = 0.0 if trial.increment.stop == StopReason.ARREST else _doubt(motion, trial, miss)
    path_error = here.path_error + _off_path(here, trial.solved)
    return replace(
        here,
        fronts=here.fronts.along(trial.solved.paths),
        path_error=path_error,
        coefficients=coefficients,
        cycles=cycles,
        solved=trial.solved,
        next_distance=next_distance,
        cycles_error=here.cycles_error + doubt * (cycles - here.cycles),
        stop=trial.increment.stop,
        interpolated=waypoints(trial.increment, trial.k),
    )


def _forced(
    here: FrontState, motion: Motion, trial: _Trial, miss: float, next_distance: float, solve: Solve
) -> FrontState:
    """End a step that misses though it cannot be shorter: on a front solved for it, and warn."""
    coefficients, cycles = trial.increment.end
    solved = solve(coefficients)
    miss = max(miss, _miss(motion, solved, trial.k(coefficients)))
    what = f"K changes by {miss:.1%} more than forecast over only {trial.increment.distance:.2g} mm"
    if miss > _ERRATIC:
        raise AnalysisError(f"{what} of growth. Try another analysis.accuracy.")
    doubt = motion.change_of_speed(coefficients, solved.K * (1 + miss), solved.K)
    ahead = replace(
        _arrived(here, motion, trial, miss, next_distance),
        fronts=here.fronts.along(solved.paths),
        solved=solved,
        cycles_error=here.cycles_error + doubt * (cycles - here.cycles),
        stop=motion.along(solved.paths).stop_at_once(coefficients, solved.K, cycles),
    )
    text = (
        f"At a = {here.fronts.length(coefficients):.4g} mm, {what}, and the step could not be made "
        "shorter. K is less sure there than is stated. Check with another analysis.accuracy."
    )
    return ahead.warned(Notice(text, Code.MISSED_STEP))


def _up_to(
    motion: Motion, k: KModel, here: FrontState, distance: float, stretch: float
) -> Increment:
    increment = motion.follow(k, here.coefficients, here.cycles, stretch * distance)
    return increment if increment.stop else increment.cut(distance)


def _steered_by(trial: _Trial) -> Floats:
    angles = trial.solved.steered_by
    return np.zeros(1) if angles is None else abs(angles)


def _off_path(here: FrontState, solved: SolvedFront) -> float:
    """How far a step's arcs may end from the true paths, in mm.

    A heading that curves by f'' over a length h misses its forecast by about f'' h^2, and the arc
    ends f'' h^3 / 12 to the side. Twice that is taken, since the step before may have been shorter.
    """
    if solved.steered_by is None:
        return 0.0
    grown = here.fronts.lengths(solved.coefficients) - here.fronts.lengths(here.coefficients)
    return float(abs(solved.steered_by * grown).max() / 6)


def _advances(here: FrontState, increment: Increment) -> Floats:
    """How far each front has moved, in the mean."""
    fronts, start, end = here.fronts, here.coefficients, increment.end[0]
    return (fronts.areas(end) - fronts.areas(start)) / fronts.front_lengths((start + end) / 2)


def _highest(motion: Motion, solved: SolvedFront) -> Floats:
    """Each member's scale of K. That of a slow disbond is the K at which it would keep up."""
    fronts, coefficients = motion.fronts, solved.coefficients
    scales = fronts.k_scales(
        np.array([abs(K @ tip.basis.T).max() for tip, K in fronts.each(solved.K)])
    )
    if of_disbond := motion.growth_rate.of_disbond:
        speeds = speed_scales(
            motion.speeds(coefficients, solved.K), fronts.crack_sizes(coefficients)
        )
        scales[-1] = _DISBOND_SCATTER * max(scales[-1], of_disbond.k_at(speeds[-1]))
    return scales


def _miss(motion: Motion, solved: SolvedFront, forecast: Floats) -> float:
    """The root mean square along a front, at the tip and load level where it counts for most."""
    tips = motion.fronts.each((solved.K - forecast)[:, HOOP])
    sizes = [np.sqrt(((miss @ tip.basis.T) ** 2).mean(axis=1)).max() for tip, miss in tips]
    return float((sizes / _highest(motion, solved)).max())


def _doubt(motion: Motion, trial: _Trial, miss: float) -> float:
    """The error of a step's cycles, as a fraction: what the terms that the model lacks could do.

    They are taken as large as its last term along the chord, plus the forecast's miss scaled to
    the path's greatest offset from the chord, where the model is only linear.
    """
    k, middle = trial.k, trial.increment.at(trial.increment.distance / 2)[0]
    offsets, chords = (
        np.array([abs(own).max() for own in motion.fronts.split(vector)])
        for vector in (k.locate(middle)[1], k.chord)
    )
    offset = (offsets / speed_scales(chords, motion.fronts.crack_sizes(middle))).max()
    factor = 1 + miss * min(1.0, 4 * offset**2)

    def speeds(coefficients: Floats) -> list[Floats]:
        K = k(coefficients)
        return [motion.speeds(coefficients, each) for each in (K, K + k.cubic_term, K * factor)]

    ends = (trial.increment.at(share * trial.increment.distance)[0] for share in (0.0, 1.0))
    if all(motion.speeds(each, k(each)).all() for each in (middle, *ends)):
        ours, *others = speeds(middle)
        return motion.relative(middle, abs(others - ours).sum(axis=0), ours)
    # A tip that starts or stops has a jump in its speed. Another K only moves that jump, by the
    # share of the step over which the two speeds differ.
    places = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * trial.increment.distance
    along = np.array([speeds(trial.increment.at(place)[0]) for place in places])
    changes = abs(along[:, 1:] - along[:, :1]).sum(axis=1).mean(axis=0)
    return motion.relative(middle, changes, along.max(axis=(0, 1)))
