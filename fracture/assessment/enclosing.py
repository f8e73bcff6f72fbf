"""A start for the bare plate that encloses the cracks that grew under the patch."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fracture.assessment.cracks import Cracks, straight_length
from fracture.case import Case
from fracture.case.checks import MAX_REACH
from fracture.case.geometry import BREAKTHROUGH, MAX_ASPECT, MIN_ASPECT, Crack
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.plan_path import PlanPath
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


@dataclass(frozen=True, eq=False)
class Start:
    """A case to grow. It cannot hold unequal tips of one crack, or a path, but `cracks` can."""

    case: Case
    cracks: Cracks | None = None
    """In place of the case's own"""

    def record(self) -> Record:
        """A run of one step, at those cracks, for the stepper to go on with."""
        assert self.cracks is not None
        case, loop = self.case, Loop(self.case)
        here = loop.start(*self.cracks.modelled(case))
        levels = loop.growth_rate.levels
        step = step_json(step_of(case, here.fronts, levels, 0.0, here.coefficients, here.K))
        return Record(case, [step | {"before": [], "state": here.state()}])

    def is_that_of(self, folder: RunFolder) -> bool:
        """Whether a stored run of the case began at those cracks."""
        assert self.cracks is not None
        fronts, coefficients = self.cracks.modelled(self.case)
        knots = [knot for path in fronts.paths for knot in path.to_json()]
        with suppress(InputError, LookupError, ValueError):
            state = folder.read().steps[0]["state"]
            stored = [knot for path in state.get("paths", ()) for knot in path]
            same_paths = len(stored) == len(knots) and np.allclose(stored, knots)
            return same_paths and np.allclose(state["coefficients"], coefficients)
        return False


class _Size(NamedTuple):
    """Of a quarter ellipse, or of a straight front if it has no depth."""

    length: float
    depth: float | None


def encloses(case: Case, outer: Cracks, inner: Cracks) -> bool:
    """Whether each tip's inner crack lies on the outer one's path, and nowhere ahead of it."""
    tips = zip(outer.sites(case), outer.fronts, inner.fronts, inner.paths, strict=True)
    return all(_encloses(case, *each) for each in tips)


def enclosing_start(bare: Case, repaired: Cracks) -> Start:
    """The bare case, with the least straight or elliptical front that encloses each of these.

    Each lies on the path that its tip has cut, of which the case holds only the straight part.
    Such a start also covers a repaired front that has been straightened by a tear at its end.
    """
    growth, sites, fronts = bare.growth, repaired.sites(bare), repaired.fronts
    assert growth is not None
    sizes: list[_Size] = []
    cracks = []
    for index, crack in enumerate(bare.all_cracks):
        tips = [(site, fronts[site.index]) for site in sites if site.crack == index]
        own = [_ellipse_round(bare, *tip) for tip in tips]
        if any(size.depth is None for size in own):
            own = [_line_ahead_of(bare, *tip) for tip in tips]
        elif crack.type == "surface":  # its two halves meet at one depth
            depth = max(size.depth or 0.0 for size in own)
            own = [_Size(max(size.length, depth / MAX_ASPECT), depth) for size in own]
        sizes += own
        least, straight = min(own), min(straight_length(site.path) for site, _ in tips)
        cracks.append(_resized(crack, least._replace(length=min(least.length, straight))))

    length = max(size.length for size in sizes)
    rooms = (max(site.room for site in each) for each in (sites, all_sites(bare)))
    room = min(room for room in rooms if room > length)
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
    if len(of_each_crack) == len(cracks) and not repaired.have_turned:
        return Start(case)
    points = tuple(_front(bare, *each) for each in zip(sites, sizes, strict=True))
    start = Cracks(points, repaired.paths)
    return Start(start.held_by(case), start)


def _encloses(case: Case, site: Site, outer: Floats, inner: Floats, inner_path: PlanPath) -> bool:
    (x_out, depth_out), (x_in, depth_in) = (_from_origin(case, site, f) for f in (outer, inner))
    along = np.linspace(0.0, x_in.max(), 50)
    if abs(site.path.at(along) - inner_path.at(along)).max() > _SLACK * x_in.max():
        return False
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
    """A front's points on its tip's side, as length along its path and depth from its face."""
    xi, z = site.own(front).T
    depth = site.thickness - z if case.all_cracks[site.crack].face == "top" else z
    ahead = xi - site.origin > -1e-9
    return xi[ahead] - site.origin, depth[ahead]
