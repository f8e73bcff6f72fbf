"""The cracks, how far they have grown, and their disbonds, in plan."""

from dataclasses import dataclass

import numpy as np
import shapely

from fracture.case import Case
from fracture.case.features import with_half_height
from fracture.case.outline import outline
from fracture.case.panel import crack_tips
from fracture.core.arrays import Floats
from fracture.core.figures import RED
from fracture.crack.disbond import disbond_zones
from fracture.crack.plan_path import as_pairs
from fracture.crack.site import all_sites
from fracture.presentation.cut import paths_at
from fracture.presentation.layers import Area
from fracture.presentation.plan.drawing import INK, TAG, Drawing
from fracture.runs.history import Step

DISBOND = "#b5179e"


@dataclass(frozen=True)
class TipPath:
    """The way that a tip's leading point has gone from its crack's origin, as points (x, y)."""

    index: int
    """Its place in `tips` of a result"""
    crack: int
    initial: Floats
    grown: Floats
    """On from there; one point twice before any growth"""

    @property
    def lengths(self) -> tuple[float, float]:
        """At the start and at the end."""
        start, growth = (shapely.LineString(part).length for part in (self.initial, self.grown))
        return start, start + growth


def tip_paths(case: Case, last: Step | None) -> list[TipPath]:
    """Those of all tips, up to a step of a run."""
    paths = []
    for index, (tip, (path, length)) in enumerate(zip(crack_tips(case), paths_at(case, last))):
        start, stations = case.all_cracks[tip.crack].reach, path.samples(length)
        grown = [start, *stations[:-1][stations[:-1] > start], length]
        paths.append(TipPath(index, tip.crack, path.polyline(start), as_pairs(path.at(grown))))
    return paths


def loose_area(case: Case, last: Step | None) -> Area:
    """Where the model has a disbond: at a run's step, or else at the start."""
    if case.patch is None:
        return shapely.Polygon()
    tips = zip(all_sites(case), paths_at(case, last), strict=True)
    paths, lengths = zip(*(own for site, own in tips if site.mirror_of is None), strict=True)
    zones = disbond_zones(
        with_half_height(case, last.disbond_half_height if last else None), paths, np.array(lengths)
    )
    return shapely.union_all([zone.polygon for zone in zones]) & outline(case.patch).polygon


def draw_disbond(drawing: Drawing, area: Area) -> None:
    drawing.fill(area, "Disbond", facecolor="#ecc3e6", edgecolor=DISBOND, linewidth=0.8, zorder=2.5)


def draw_cracks(drawing: Drawing, case: Case, paths: list[TipPath], *, width: float) -> None:
    grown = any(path.lengths[1] > path.lengths[0] * (1 + 1e-6) for path in paths)
    for path in paths:
        crack = case.all_cracks[path.crack]
        name = "Crack at the start" if grown else "Crack"
        if not crack.through:
            name += f", {crack.a:g} mm deep from the {crack.face}"
        # A crack too short for this scale still shows, as a dot.
        cap = "round" if path.lengths[1] < width * drawing.point else "butt"
        style = {"linewidth": width, "solid_capstyle": cap, "zorder": 7}
        drawing.line(path.initial, name, color=INK, **style)
        if grown:
            drawing.line(path.grown, "Growth of the leading point", color=RED, **style)


def name_tips(drawing: Drawing, paths: list[TipPath], governing: int | None, box: Floats) -> None:
    """Those of one crack, with their lengths: the higher above it, and the other below.

    The names keep clear of a `box` around the crack, given by its lowest and its highest corner.
    """
    left, _, right, _ = drawing.seen.bounds
    falls = paths[0].grown[-1, 1] < paths[-1].grown[-1, 1] - drawing.point
    for path, side in zip(paths, (-1, 1) if falls else (1, -1)):
        lengths = " → ".join(dict.fromkeys(f"{round(length, 2):g}" for length in path.lengths))
        text, tip = f"Tip {path.index}: {lengths} mm", path.grown[-1]
        half = (3 + 2.7 * len(text)) * drawing.point
        end = tip[0], box[int(side > 0), 1] + side * 7 * drawing.point
        drawing.line([tip, end], color=INK, linewidth=0.6, zorder=8)
        drawing.text(
            (min(max(tip[0], left + half), right - half), end[1]),
            text,
            va="bottom" if side > 0 else "top",
            fontsize=8.5,
            fontweight="bold" if path.index == governing else "normal",
            bbox=TAG,
        )
