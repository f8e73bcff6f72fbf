"""The plate and what is bonded to it, in plan."""

import numpy as np
import shapely
from matplotlib.colors import to_rgba

from fracture.case import Case
from fracture.case.elasticity import ply_angles
from fracture.case.outline import outline
from fracture.case.panel import bores, symmetry
from fracture.core.arrays import Floats
from fracture.core.figures import GREY, plain
from fracture.presentation.layers import MATERIALS, Area, disc, strip
from fracture.presentation.plan.drawing import INK, Drawing

SYMMETRY = {"color": GREY, "linewidth": 0.7, "linestyle": (0, (12, 3, 2, 3)), "zorder": 4}

_PATCH, _STRINGER, _HEAT = "#2f5f8f", "#3c6e4b", "#a8780a"
_FIBRE_SPACING = 6  # points, for each direction that there is
_LONGEST_LAYUP = 22  # characters


def draw_parts(drawing: Drawing, case: Case) -> None:
    plate = case.plate
    drawing.fill(strip(case, 0.0, plate.width), facecolor="#eef0f3", edgecolor=INK, linewidth=1)
    _draw_stringers(drawing, case)
    _draw_patch(drawing, case)
    for bore in bores(case):
        hole = disc(bore.x, bore.y, bore.radius)
        drawing.fill(hole, "Hole", facecolor="white", edgecolor=INK, linewidth=0.8, zorder=3)
    planes = symmetry(case)
    beyond = np.diag([plate.width, plate.length]) / 2 + 8 * drawing.point * np.eye(2)
    for plane, end in ((planes.x, beyond[1]), (planes.y, beyond[0])):
        if plane:
            drawing.line([-end, end], "Plane of symmetry", **SYMMETRY)


def _draw_stringers(drawing: Drawing, case: Case) -> None:
    """Those on the far face have dashed edges, as hidden lines do."""
    for stringer in case.stringers:
        on_top = stringer.face == "top"
        drawing.fill(
            strip(case, stringer.x, stringer.flange.width),
            f"Stringer on the {stringer.face} face",
            facecolor=to_rgba(MATERIALS["Stringer"], 0.75 if on_top else 0.35),
            edgecolor=_STRINGER,
            linestyle="-" if on_top else (0, (4, 2)),
            linewidth=0.8,
        )
        if stringer.web:
            web = strip(case, stringer.x, stringer.web.thickness)
            drawing.fill(web, "Stringer's web", color=to_rgba(_STRINGER, 0.6), linewidth=0.3)


def _draw_patch(drawing: Drawing, case: Case) -> None:
    patch = case.patch
    if patch is None:
        return
    shape, where = outline(patch), "each face" if patch.sides == 2 else "the top face"
    name = f"Patch on {where}, {patch.width:.4g} × {patch.length:.4g} mm"
    drawing.fill(
        shape.polygon, name, facecolor=to_rgba(_PATCH, 0.2), edgecolor=_PATCH, linewidth=1.2
    )
    tapers = " and ".join(f"{each:g}" for each in (patch.taper, patch.side_taper) if each)
    for ridge in shape.ridges:
        name = f"End of its taper of {tapers} mm"
        drawing.line(ridge.points, name, color=_PATCH, linewidth=1, linestyle=":")
    if cure := case.load.local_cure:
        rim = disc(patch.offset, patch.offset_y, cure.radius).exterior.coords
        name = f"Heated in the cure, radius {cure.radius:g} mm"
        drawing.line(np.array(rim), name, color=_HEAT, linewidth=0.9, linestyle="--")

    ply = patch.material.constants()
    if ply["E1"] == ply["E2"] and not patch.layup:
        return
    layup = patch.layup if patch.layup and len(patch.layup) <= _LONGEST_LAYUP else ""
    name = f"Fibres {plain(layup)}".strip() + f", turned by {patch.angle:g}°" * bool(patch.angle)
    angles = sorted({angle % 180 for angle in ply_angles(case)})
    spacing = _FIBRE_SPACING * len(angles) * drawing.point
    for angle in angles:
        fibres = _hatching(shape.polygon, angle, spacing, drawing.seen)
        drawing.line(fibres, name, color=_PATCH, linewidth=0.5, alpha=0.45)


def _hatching(area: Area, angle: float, spacing: float, seen: Area) -> Floats:
    """Parallel lines in an area, `angle` degrees anticlockwise from y, with NaN between them."""
    low, high = np.reshape(seen.bounds, (2, 2))
    reach, turn = np.linalg.norm(high - low) / 2, np.radians(angle)
    along, across = np.array([[-np.sin(turn), np.cos(turn)], [np.cos(turn), np.sin(turn)]])
    count = np.ceil(reach / spacing)
    middles = (low + high) / 2 + np.outer(spacing * (np.arange(-count, count) + 0.5), across)
    lines = shapely.linestrings(middles[:, None] + np.outer([-reach, reach], along))
    inside = shapely.get_parts(shapely.intersection(lines, area))
    inside = inside[~shapely.is_empty(inside)]
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(np.vstack([shapely.get_coordinates(line), gap]) for line in inside)])
