"""What every scene has: a title, cameras on the plate and the crack, axes and rulers."""

from collections.abc import Sequence

import numpy as np
import pyvista as pv
import shapely
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.numbers import rounded
from fracture.crack.plan_path import as_pairs
from fracture.crack.site import at_tip, tips_differ
from fracture.presentation.labels import rises
from fracture.presentation.summary import tip_text
from fracture.presentation.wording import subject
from fracture.runs.results import Step, Tip
from fracture.views.close_up import CloseUp
from fracture.views.request import UNFINISHED, Request
from fracture.views.scene import (
    CLOSE_UP,
    INK,
    OVERVIEW,
    Camera,
    Label,
    Piece,
    Scene,
    corners_of,
    panel_pixels,
)
from fracture.views.solids import on_cylinder

_ORIGINS = {"centre": "centre", "surface": "centre", "edge": "edge", "corner": "edge"}
_MOST_NUMBERED = 6
"""Of more tips, only the one in the close-up has its number."""
_UNDER_CAPTION = 65  # pixels above the middle of the upper panel
_LOOKING_DOWN = 14  # degrees
_EDGE_ON = 10
"""A crack that falls towards +x by more degrees than this is seen from -x, and not from +x."""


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
        cameras=_cameras(close_up, bounds),
    )
    _add_axes(scene, case, bounds)
    _add_rulers(scene, case, close_up)
    if tips_differ(case):
        tips = dict(enumerate(steps[-1].tips))
        numbered = tips if len(tips) <= _MOST_NUMBERED else {request.tip: tips[request.tip]}
        _number_tips(scene, case, numbered, points)
    return scene


def _cameras(close_up: CloseUp, bounds: Floats) -> tuple[Camera, Camera]:
    """Both face the crack, and look further down on one that curves, so that its path shows."""
    path, azimuth = close_up.site.path, float(np.angle(close_up.along, deg=True))
    rise = 0 if path.is_straight else _LOOKING_DOWN
    slopes = np.angle(close_up.site.direction * path.heading(close_up.span), deg=True)
    side = -1 if slopes.min() < -_EDGE_ON and slopes.sum() < 0 else 1
    block = corners_of(close_up.low, close_up.high) @ close_up.axes
    return (
        Camera.framing(OVERVIEW, corners_of(*bounds), side * 52, 21 + rise / 2),
        Camera.framing(CLOSE_UP, block, azimuth, 14 + rise),
    )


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
    from_right = bool(camera.position[0] > camera.focus[0])
    beside = min(
        camera.seen(corners_of(*bounds))[:, 0].max() + 50, panel_pixels(OVERVIEW)[0] / 2 - 130
    )
    start = camera.focus + pixel * np.array([beside + 110 * (not from_right), -100]) @ camera.axes
    names = " x", f" y ({'hoop' if plate.radius else 'load'}) ", "z"
    aligns = ((0, 1), (0, 0.5), (0.5, 0)) if from_right else ((0, 0.5), (1, 0.5), (0.5, 0))
    for direction, name, align in zip(np.eye(3), names, aligns, strict=True):
        arrow = pv.Arrow(
            start=start, direction=direction, scale=55 * pixel, shaft_radius=0.02, tip_radius=0.07
        )
        scene.pieces.append(Piece(mesh=arrow, panel=OVERVIEW, colour=INK))
        scene.labels.append(Label(OVERVIEW, tuple(start + 58 * pixel * direction), name, align))
    below = bottom - 10 * pixel
    side = 0.0 if plate.radius and not case.stringers else bottom
    edge, outwards = (right, 0) if from_right else (left, 1)
    scene.labels += [
        Label(
            OVERVIEW, ((left + right) / 2, near, below), f"{plate.width:g} mm", (1 - outwards, 1)
        ),
        Label(OVERVIEW, (edge, 0.0, side - 10 * pixel), f"{plate.length:g} mm", (outwards, 1)),
    ]


def _add_rulers(scene: Scene, case: Case, close_up: CloseUp) -> None:
    """Along the crack: the distance from its origin, and z."""
    site, low, high, t = close_up.site, close_up.low, close_up.high, case.plate.thickness
    pixel = scene.cameras[CLOSE_UP].pixel
    gap, tick, (right, _, up) = 8 * pixel, 6 * pixel, close_up.axes

    def at(lengths: ArrayLike, z: float) -> Floats:
        places = close_up.before(lengths, 3 * pixel)
        return np.append(as_pairs(places), np.full((*places.shape, 1), z), axis=-1)

    def label(point: Floats, text: str, align: tuple[float, float]) -> None:
        scene.labels.append(Label(CLOSE_UP, tuple(point), text, align))

    ruler = at(close_up.stations, low[2] - gap)
    lines = [*np.repeat(ruler, 2, axis=0)[1:-1]]
    for value in _marks(*close_up.span, (high[0] - low[0]) / pixel / 70):
        mark = at(value, low[2] - gap)
        lines += [mark, mark - tick * up]
        label(mark - 1.5 * tick * up, f"{abs(value):g}", (0.5, 1))
    foot = at(close_up.span[site.direction < 0], 0.0) - gap * right
    bottom, top = max(low[2], 0.0), min(high[2], t)
    lines += [foot + bottom * up, foot + top * up]
    for value in _marks(bottom, top, (top - bottom) / pixel / 35):
        mark = foot + value * up
        lines += [mark, mark - tick * right]
        label(mark - 1.6 * tick * right, f"{value:g}", (1, 0.5))
    origin = _ORIGINS.get(case.all_cracks[site.crack].type, "hole's edge")
    how = "in the crack's plane" if site.path.is_straight else "along the crack's path"
    under = np.array([(low[0] + high[0]) / 2, low[1] - 3 * pixel, low[2] - gap - 29 * pixel])
    title = f"Distance from the {origin} [mm], {how}{at_tip(case, site.index)}"
    label(under @ close_up.axes, title, (0.5, 1))
    label(foot + (bottom + top) / 2 * up - 42 * pixel * right, "z [mm]", (1, 0.5))
    rulers = pv.line_segments_from_points(np.array(lines))
    scene.pieces.append(Piece(mesh=rulers, panel=CLOSE_UP, colour=INK))


def _marks(low: float, high: float, count: float) -> list[float]:
    ticks = MaxNLocator(max(1, int(count)), steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(
        low, high
    )
    slack = 1e-6 * (high - low)
    return [round(tick, 9) + 0.0 for tick in ticks if low - slack <= tick <= high + slack]
