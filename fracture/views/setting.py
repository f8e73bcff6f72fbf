"""What every scene has: a title, cameras on the plate and the crack, axes and rulers."""

from collections.abc import Sequence

import numpy as np
import pyvista as pv
import shapely
from matplotlib.ticker import MaxNLocator

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.numbers import rounded
from fracture.crack.site import at_tip, tips_differ
from fracture.presentation.labels import rises
from fracture.presentation.summary import tip_text
from fracture.presentation.wording import subject
from fracture.runs.results import Step, Tip
from fracture.views.close_up import CloseUp
from fracture.views.request import UNFINISHED, Request
from fracture.views.scene import CLOSE_UP, INK, OVERVIEW, Camera, Label, Piece, Scene, panel_pixels
from fracture.views.solids import on_cylinder

_ORIGINS = {"centre": "centre", "surface": "centre", "edge": "edge", "corner": "edge"}
_MOST_NUMBERED = 6
"""Of more tips, only the one in the close-up has its number."""
_UNDER_CAPTION = 65  # pixels above the middle of the upper panel


def empty_scene(request: Request, steps: Sequence[Step], points: Floats) -> Scene:
    """`points` are those of the whole repair, as it is drawn."""
    case, close_up = request.run.case, CloseUp.of(request)
    bounds = np.array([points.min(axis=0), points.max(axis=0)])
    which = f", tip {request.tip}" * tips_differ(case)
    scene = Scene(
        title=subject(case) + UNFINISHED * (request.run.stop_reason is None),
        captions=[
            f"{rounded(step.cycles)} cycles{which}: {tip_text(case, step.tips[request.tip])}"
            for step in steps
        ],
        cameras=(
            Camera.framing(OVERVIEW, bounds[0], bounds[1], azimuth=52, elevation=21),
            Camera.framing(CLOSE_UP, close_up.low, close_up.high, azimuth=0, elevation=14),
        ),
    )
    _add_axes(scene, case, bounds)
    _add_rulers(scene, case, close_up)
    if tips_differ(case):
        tips = dict(enumerate(steps[-1].tips))
        numbered = tips if len(tips) <= _MOST_NUMBERED else {request.tip: tips[request.tip]}
        _number_tips(scene, case, numbered, points)
    return scene


def _number_tips(scene: Scene, case: Case, tips: dict[int, Tip], points: Floats) -> None:
    """A line rises from each tip to its number, which keeps clear of the repair's `points`."""
    camera = scene.cameras[OVERVIEW]
    feet = np.array([tip.front[tip.front[:, 2].argmax()] for tip in tips.values()])
    feet = on_cylinder(case, feet)
    (x, y), silhouette = camera.seen(feet).T, shapely.multipoints(camera.seen(points)).convex_hull
    edge = shapely.bounds(shapely.intersection(silhouette, shapely.box(x - 9, y, x + 9, 1e4)))[:, 3]
    above = np.fmax(np.minimum(edge, _UNDER_CAPTION), y) + 10
    above += rises(np.column_stack([x, above]), 13, 18)
    tops = feet + np.outer((above - y) * camera.pixel, camera.axes[1])
    lines = pv.line_segments_from_points(np.stack([feet, tops], axis=1).reshape(-1, 3))
    scene.pieces.append(Piece(mesh=lines, panel=OVERVIEW, colour=INK))
    scene.labels += [Label(OVERVIEW, tuple(top), str(k), (0.5, 0)) for k, top in zip(tips, tops)]


def _add_axes(scene: Scene, case: Case, bounds: Floats) -> None:
    """Arrows along x, y and z beside the plate, and the plate's size along its edges."""
    camera, plate = scene.cameras[OVERVIEW], case.plate
    pixel = camera.pixel
    (left, near, bottom), (right, _, _) = bounds
    beside = min(camera.seen(bounds)[:, 0].max() + 50, panel_pixels(OVERVIEW)[0] / 2 - 130)
    start = camera.focus + pixel * np.array([beside, -100]) @ camera.axes
    names = " x", " y (hoop)" if plate.radius else " y (load)", "z"
    for direction, name, align in zip(np.eye(3), names, ((0, 1), (0, 0.5), (0.5, 0)), strict=True):
        arrow = pv.Arrow(
            start=start, direction=direction, scale=55 * pixel, shaft_radius=0.02, tip_radius=0.07
        )
        scene.pieces.append(Piece(mesh=arrow, panel=OVERVIEW, colour=INK))
        scene.labels.append(Label(OVERVIEW, tuple(start + 58 * pixel * direction), name, align))
    below = bottom - 10 * pixel
    side = 0.0 if plate.radius and not case.stringers else bottom
    scene.labels += [
        Label(OVERVIEW, ((left + right) / 2, near, below), f"{plate.width:g} mm", (1, 1)),
        Label(OVERVIEW, (right, 0.0, side - 10 * pixel), f"{plate.length:g} mm", (0, 1)),
    ]


def _add_rulers(scene: Scene, case: Case, close_up: CloseUp) -> None:
    """In the crack's plane: the distance from the crack's origin, and z."""
    site, low, high, t = close_up.site, close_up.low, close_up.high, case.plate.thickness
    pixel = scene.cameras[CLOSE_UP].pixel
    y, gap, tick = site.path.origin.imag - 3 * pixel, 8 * pixel, 6 * pixel
    x, z = low[0] - gap, low[2] - gap
    left, right = low[0], high[0]
    bottom, top = max(low[2], 0.0), min(high[2], t)
    lines = [(left, y, z), (right, y, z), (x, y, bottom), (x, y, top)]
    nearest, farthest = sorted(site.direction * x - site.origin for x in (left, right))
    for value in _marks(nearest, farthest, (right - left) / pixel / 70):
        at = site.direction * (value + site.origin)
        lines += [(at, y, z), (at, y, z - tick)]
        scene.labels.append(Label(CLOSE_UP, (at, y, z - 1.5 * tick), f"{abs(value):g}", (0.5, 1)))
    for value in _marks(bottom, top, (top - bottom) / pixel / 35):
        lines += [(x, y, value), (x - tick, y, value)]
        scene.labels.append(Label(CLOSE_UP, (x - 1.6 * tick, y, value), f"{value:g}", (1, 0.5)))
    origin = _ORIGINS.get(case.all_cracks[site.crack].type, "hole's edge")
    title = f"Distance from the {origin} [mm], in the crack's plane{at_tip(case, site.index)}"
    along = ((left + right) / 2, y, z - 29 * pixel)
    scene.labels += [
        Label(CLOSE_UP, along, title, (0.5, 1)),
        Label(CLOSE_UP, (x - 42 * pixel, y, (bottom + top) / 2), "z [mm]", (1, 0.5)),
    ]
    rulers = pv.line_segments_from_points(np.array(lines))
    scene.pieces.append(Piece(mesh=rulers, panel=CLOSE_UP, colour=INK))


def _marks(low: float, high: float, count: float) -> list[float]:
    ticks = MaxNLocator(max(1, int(count)), steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(
        low, high
    )
    slack = 1e-6 * (high - low)
    return [round(tick, 9) + 0.0 for tick in ticks if low - slack <= tick <= high + slack]
