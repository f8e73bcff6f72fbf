"""Where each path goes over one step: one arc, whose curvature is an unknown of the step.

A solved front gives the direction D in which each tip would grow. The path must have that heading
at the front's leading point. The arc is first forecast from the one before it, and the front solved
there. Newton's method then turns the arc's end by b, from the slopes of that same solution:

    (1 - dD/db) b = D - heading          K = K + dK/db b

The crack that is already cut never moves, and D hardly depends on the heading that it was found
for. So no error is fed back, and the path cannot zigzag.

Valid:  for a small b, which the stepper sees to. Under a skewed front the mean K_II is then not
        quite zero, but K_I times a quarter of the angle by which the path turns over the lag.
Source: the principle of local symmetry. After a kink the heading goes as the root of the length, by
        Cotterell and Rice (1980), Int. J. Fracture 16, 155. The scheme is this project's own.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.fronts import Fronts
from fracture.crack.plan_path import PlanPath
from fracture.crack.rounding import LEAST_PAST_A_KINK
from fracture.crack.solved import SolvedFront

SolveOn = Callable[[Fronts, Floats, Sequence[int]], SolvedFront]
"""For fronts, their coefficients, and the tips whose paths are to be steered."""

SHARP = 0.04
"""In radians. Past a kink this sharp, K and its slopes must be solved afresh."""
_NONE = 1e-4
"""A smaller kink is left out."""
_SHORTEST_ARC, _OF_THE_LAG = 0.01, 0.25
"""Of a tip's length, and of its front's lag. A shorter arc would follow the noise of the mesh."""
_LEFT_TO_AN_ARC = 0.15
"""In radians. At the end of an arc, a smaller change of heading makes no kink."""
_MOST_FORECAST, _MOST_CORRECTED = 0.3, 0.3
_LEAST_GAIN = 0.3
"""Of 1 - dD/db. It falls on a path that is unstable, as under a stress along the crack."""


def kinked(fronts: Fronts, coefficients: Floats, solved: SolvedFront) -> tuple[Fronts, list[int]]:
    """With a kink at each leading point that does not head where it would grow.

    The list has the tips at which that makes a new, sharp kink.
    """
    if solved.directions is None:
        return fronts, []
    paths, sharp = list(fronts.paths), []
    for k, (tip, own) in enumerate(fronts.cracks.each(coefficients)):
        path, length, direction = paths[k], tip.length(own), float(solved.directions[k])
        if not tip.through or abs(angle := direction - path.turns[-1]) < _NONE:
            continue
        if not _is_past_last_knot(path, tip, own):
            if _ends_in_kink(path):
                paths[k] = path.bent(angle)
            if _ends_in_kink(path) or abs(angle) < _LEFT_TO_AN_ARC:
                continue
        station = max(length, path.stations[-1])
        if station > path.stations[-1]:
            path = path.to_knot(station, path.turns[-1])
        paths[k] = path.to_knot(station, direction)
        sharp += [k] * (abs(angle) > SHARP)
    return fronts.along(paths), sharp


def steered(fronts: Fronts, coefficients: Floats, solve: SolveOn) -> SolvedFront:
    """Solve fronts that lie beyond their paths' last knots, and give each path its next arc."""
    paths, tips = list(fronts.paths), []
    for k, (tip, own) in enumerate(fronts.cracks.each(coefficients)):
        if tip.through and _is_past_last_knot(paths[k], tip, own):
            length = tip.length(own)
            paths[k] = paths[k].to_knot(length, paths[k].turns[-1] + _forecast(paths[k], length))
            tips.append(k)
    return corrected(fronts.along(paths), coefficients, tips, solve)


def corrected(fronts: Fronts, coefficients: Floats, tips: list[int], solve: SolveOn) -> SolvedFront:
    """Solve the fronts, and turn the last piece of these tips' paths to where they would grow."""
    solved, angles = solve(fronts, coefficients, tips), np.zeros(len(fronts.tips))
    if not tips or solved.directions is None:
        return replace(solved, paths=fronts.paths, steered_by=angles)
    by_bend = np.transpose([solved.bends[k].directions for k in tips])
    gains = np.eye(len(tips)) - by_bend[tips]
    np.fill_diagonal(gains, np.maximum(gains.diagonal(), _LEAST_GAIN))
    misses = solved.directions[tips] - [fronts.paths[k].turns[-1] for k in tips]
    angles[tips] = np.linalg.solve(gains, misses)
    # What is cut off here stays in the directions, so the next step starts with a kink.
    made = angles[tips].clip(-_MOST_CORRECTED, _MOST_CORRECTED)
    return replace(
        solved.changed_by(np.tensordot(made, [solved.bends[k].K for k in tips], 1)),
        directions=solved.directions + by_bend @ made,
        paths=fronts.bent(dict(zip(tips, made.tolist(), strict=True))).paths,
        steered_by=angles,
    )


def _ends_in_kink(path: PlanPath) -> bool:
    return len(path.stations) > 1 and path.stations[-1] == path.stations[-2]


def _is_past_last_knot(path: PlanPath, tip: Shape, coefficients: Floats) -> bool:
    """A tip that has grown by too little for the mesh to show keeps its heading for now."""
    length, lag = tip.length(coefficients), np.ptp(tip.points(coefficients)[:, 0])
    least = max(_SHORTEST_ARC * length, min(_OF_THE_LAG * lag, 4 * _SHORTEST_ARC * length))
    return length - path.stations[-1] > (
        LEAST_PAST_A_KINK * length if _ends_in_kink(path) else least
    )


def _forecast(path: PlanPath, length: float) -> float:
    """The turn from the last knot to a length, going on as the last arc did.

    That is linear in the root of the length since the last sharp kink, or since the origin.
    """
    stations, turns = np.array(path.stations), np.array(path.turns)
    sharp = (at for at, before, after in path.kinks if abs(after - before) > SHARP)
    kink = max(sharp, default=0.0)
    arcs = np.flatnonzero((np.diff(stations) > 0) & (stations[:-1] >= kink))
    if not len(arcs):
        return 0.0
    last = slice(arcs[-1], arcs[-1] + 2)
    rate = np.diff(turns[last]).item() / np.diff(np.sqrt(stations[last] - kink)).item()
    turn = rate * (math.sqrt(length - kink) - math.sqrt(stations[-1] - kink))
    return float(np.clip(turn, -_MOST_FORECAST, _MOST_FORECAST))
