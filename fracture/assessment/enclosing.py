"""A start for the bare plate that encloses the cracks that grew under the patch."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fracture.analysis.accuracy import LEVELS
from fracture.case import Case
from fracture.case.checks import MAX_REACH
from fracture.case.geometry import BREAKTHROUGH, MAX_ASPECT, MIN_ASPECT, Crack
from fracture.case.panel import crack_key
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.choice import front_through
from fracture.crack.site import Site, all_sites
from fracture.running.steps import step_of
from fracture.runs.measures import is_through
from fracture.runs.records import Record, step_json
from fracture.runs.store import RunFolder
from fracture.stepping.loop import Loop

_THROUGH_TYPES = {"surface": "centre", "corner": "edge", "hole-corner": "hole"}
_SLACK = 1e-3
"""One front encloses another that sticks out of it by less than this fraction of its length."""
_PAST_THE_START = 1.02
"""A crack that starts beyond the case's stop is grown by this factor, to be judged at all."""
_ASKEW = 1e-7
"""A change in mm that ends a case's symmetry, and alters nothing else."""


@dataclass(frozen=True, eq=False)
class Start:
    """A case to grow. A case cannot give one crack two unequal tips, but `fronts` can."""

    case: Case
    fronts: tuple[Floats, ...] | None = None
    """Of each tip, in place of the case's own"""

    def record(self) -> Record:
        """A run of one step, at those fronts, for the stepper to go on with."""
        assert self.fronts is not None
        case, loop = self.case, Loop(self.case)
        here = loop.start(*front_through(case, self.fronts, loop.accuracy.coefficients))
        levels = loop.growth_rate.levels
        step = step_json(step_of(case, here.fronts, levels, 0.0, here.coefficients, here.K))
        return Record(case, [step | {"before": [], "state": here.state()}])

    def is_that_of(self, folder: RunFolder) -> bool:
        """Whether a stored run of the case began at those fronts."""
        assert self.fronts is not None
        size = LEVELS[self.case.analysis.accuracy].coefficients
        coefficients = front_through(self.case, self.fronts, size)[1].tolist()
        with suppress(InputError, LookupError, ValueError):
            return np.allclose(folder.read().steps[0]["state"]["coefficients"], coefficients)
        return False


class _Size(NamedTuple):
    """Of a quarter ellipse, or of a straight front if it has no depth."""

    length: float
    depth: float | None


def encloses(case: Case, outer: Sequence[Floats], inner: Sequence[Floats]) -> bool:
    """Whether each tip's outer front lies nowhere behind its inner one."""
    return all(_encloses(case, *each) for each in zip(all_sites(case), outer, inner, strict=True))


def enclosing_start(bare: Case, fronts: Sequence[Floats]) -> Start:
    """The bare case, with the least straight or elliptical front that encloses each of these.

    Such a start also covers a repaired front that has been straightened by a tear at its end.
    """
    growth, sites = bare.growth, all_sites(bare)
    assert growth is not None
    sizes: list[_Size] = []
    cracks = []
    for index, crack in enumerate(bare.all_cracks):
        tips = [(site, fronts[site.index]) for site in sites if site.crack == index]
        own = [_ellipse_round(bare, *tip) for tip in tips]
        if any(size.depth is None for size in own):
            own = [_line_ahead_of(bare, *tip) for tip in tips]
        sizes += own
        cracks.append(_resized(crack, min(own)))

    length, room = max(size.length for size in sizes), max(site.room for site in sites)
    stop_at, stop_at_depth = growth.stop_at, None
    if (growth.stop_at_depth or 0.0) > max(size.depth or np.inf for size in sizes):
        stop_at_depth = growth.stop_at_depth
    if stop_at or not stop_at_depth:
        stop_at = max(stop_at or 0.0, min(_PAST_THE_START * length, (length + room) / 2))
    values = {"cracks": cracks} if bare.cracks else {"crack": cracks[0]}
    case = bare.with_values(
        values | {"growth.stop_at": stop_at, "growth.stop_at_depth": stop_at_depth}
    )
    of_each_crack = {(site.crack, size) for site, size in zip(sites, sizes, strict=True)}
    if len(of_each_crack) == len(cracks):
        return Start(case)
    points = tuple(_front(bare, *each) for each in zip(sites, sizes, strict=True))
    return Start(holding(case, points), points)


def holding(case: Case, fronts: Sequence[Floats]) -> Case:
    """The case, with its symmetry in x ended if these fronts of its tips do not share it."""
    twins = [(site.index, site.mirror_of) for site in all_sites(case) if site.mirror_of is not None]
    if all(np.array_equal(fronts[own], fronts[twin] * [-1, 1, 1]) for own, twin in twins):
        return case
    crack, key = case.crack, crack_key(case, 0)
    if crack.mirrored:
        return case.with_values({f"{key}.x": crack.x + _ASKEW})
    return case.with_values({f"{key}.front": None, f"{key}.a": crack.reach - _ASKEW})


def _encloses(case: Case, site: Site, outer: Floats, inner: Floats) -> bool:
    (x_out, depth_out), (x_in, depth_in) = (_from_origin(case, site, f) for f in (outer, inner))
    if is_through(depth_out.max(), case.plate.thickness):
        along_out, along_in, reach_out, reach_in = depth_out, depth_in, x_out, x_in
    else:
        along_out, along_in = np.arctan2(depth_out, x_out), np.arctan2(depth_in, x_in)
        reach_out, reach_in = np.hypot(x_out, depth_out), np.hypot(x_in, depth_in)
    order = np.argsort(along_out)
    ahead = np.interp(along_in, along_out[order], reach_out[order]) - reach_in
    return bool(ahead.min() >= -_SLACK * x_in.max())


def _ellipse_round(case: Case, site: Site, front: Floats) -> _Size:
    """Or a straight front, if no ellipse that the case could start from would do."""
    x, depths = _from_origin(case, site, front)
    scale = float(np.hypot(x / x.max(), depths / depths.max()).max())
    length, depth = scale * float(x.max()), scale * float(depths.max())
    length, depth = max(length, depth / MAX_ASPECT), max(depth, length * MIN_ASPECT)
    if depth < BREAKTHROUGH * site.thickness and length < MAX_REACH * site.room:
        return _Size(length, depth)
    return _line_ahead_of(case, site, front)


def _line_ahead_of(case: Case, site: Site, front: Floats) -> _Size:
    return _Size(min(float(_from_origin(case, site, front)[0].max()), MAX_REACH * site.room), None)


def _resized(crack: Crack, size: _Size) -> dict[str, Any]:
    """A crack's keys, with its place, its hole and its pin as they are."""
    keys = crack.model_dump(exclude={"a", "c", "front", "face"}, exclude_defaults=True)
    if size.depth is None:
        return keys | {"type": _THROUGH_TYPES.get(crack.type, crack.type), "a": size.length}
    return keys | {"a": size.depth, "c": size.length, "face": crack.face}


def _front(case: Case, site: Site, size: _Size) -> Floats:
    if size.depth is None:
        x, z = np.full(2, size.length), np.array([0.0, site.thickness])
    else:
        angle = np.linspace(0, np.pi / 2, 41)
        x, depth = size.length * np.cos(angle), size.depth * np.sin(angle)
        z = site.thickness - depth if case.all_cracks[site.crack].face == "top" else depth
    return site.placed(np.column_stack([site.origin + x, z]))


def _from_origin(case: Case, site: Site, front: Floats) -> tuple[Floats, Floats]:
    """A front's points on its tip's side, as length along x and depth from the crack's face."""
    xi, z = site.own(front).T
    depth = site.thickness - z if case.all_cracks[site.crack].face == "top" else z
    ahead = xi - site.origin > -1e-9
    return xi[ahead] - site.origin, depth[ahead]
