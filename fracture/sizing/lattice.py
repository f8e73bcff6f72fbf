"""The best of a design's patches by a score that is cheap, found by differential evolution."""

import math
from collections.abc import Callable, Iterable
from itertools import product

import numpy as np
from scipy.optimize import differential_evolution

from fracture.core.arrays import Floats
from fracture.sizing.space import Point, Space

_FEW = 600
"""Up to so many patches, all are scored."""
_BARRED = 1e20
"""Above any score"""


def nearest_valid(space: Space, wanted: Point, others: Iterable[Point] = ()) -> Point | None:
    """That is none of the others."""
    taken, target = set(others), space.scaled(wanted)
    if wanted not in taken and space.is_valid(wanted):
        return wanted
    return least(space, lambda at, _: np.linalg.norm(at - target, axis=1), taken)


def least(
    space: Space, score: Callable[[Floats, Floats], Floats], taken: set[Point]
) -> Point | None:
    """The valid patch of the least score, which takes scaled places and volumes."""
    best, lowest = None, math.inf

    def scores(columns: Floats) -> Floats:
        nonlocal best, lowest
        points = [tuple(each) for each in np.rint(columns).astype(int).T.tolist()]
        volumes = np.array([*map(space.volume, points)])
        barred = np.isinf(volumes) | [p in taken or p in space.refusals for p in points]
        values = np.where(barred, np.inf, score(space.scaled(points), np.where(barred, 0, volumes)))
        for k in np.argsort(values, kind="stable"):  # Only a leader's whole case is built.
            if values[k] >= lowest:
                break
            if space.is_valid(points[k]):
                best, lowest = points[k], values[k]
            else:
                values[k] = np.inf
        return values.clip(max=_BARRED)

    counts = [len(axis.values) for axis in space.axes]
    if math.prod(counts) <= _FEW:
        scores(np.transpose([*product(*map(range, counts))]))
        return best
    corners = product(*({0, count - 1} for count in counts[1:]))
    scores(np.transpose([(k, *corner) for corner in corners for k in range(counts[0])]))
    differential_evolution(
        scores,
        [(-0.49, count - 0.51) for count in counts],
        maxiter=30,
        popsize=10,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        seed=0,
        x0=best,
    )
    return best
