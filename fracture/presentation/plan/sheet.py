"""The plan as a figure: the whole panel over its section, and a close-up of each crack."""

import math
from itertools import groupby
from string import ascii_uppercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fracture.case import Case
from fracture.case.outline import outline
from fracture.case.panel import crack_key
from fracture.core.arrays import Floats
from fracture.core.figures import DPI, GREY
from fracture.core.numbers import rounded
from fracture.crack.plan_path import as_pairs
from fracture.crack.site import tips_differ
from fracture.presentation.cut import Cut
from fracture.presentation.labels import rises
from fracture.presentation.layers import disc
from fracture.presentation.plan import cracks, loads
from fracture.presentation.plan.cracks import TipPath
from fracture.presentation.plan.drawing import INK, TAG, Drawing
from fracture.presentation.plan.parts import draw_parts
from fracture.presentation.plan.section import draw_section
from fracture.presentation.wording import subject
from fracture.runs.history import Step

Box = tuple[float, float, float, float]
"""A part of the figure, in inches: left, bottom, width and height."""

SIZE = (10.5, 8.6)
_WHOLE = (0.7, 2.9, 4.9, 4.75)
_SECTION = (0.7, 1.5, 4.9, 0.85)
_CLOSE_UPS = (6.25, 1.5, 4.1, 6.15)
_GAP = 0.46
_MOST_CLOSE_UPS = 8


def plan_figure(
    case: Case,
    last: Step | None = None,
    *,
    governing: int | None = None,
    remark: str = "",
    figure: Figure | None = None,
) -> Figure:
    """With the growth up to a run's step `last`, and the `governing` tip marked if tips differ.

    `remark` follows the title. A given `figure` must be empty, and of `SIZE`.
    """
    figure = figure or Figure(figsize=SIZE, dpi=DPI, facecolor="white")
    paths, governing = cracks.tip_paths(case, last), governing if tips_differ(case) else None
    by_crack = [list(own) for _, own in groupby(paths, lambda path: path.crack)]
    loose = cracks.loose_area(case, last)

    def drawn(axes: Axes, bounds: ArrayLike, margin: float, crack_width: float) -> Drawing:
        drawing = Drawing.framing(axes, bounds, margin)
        draw_parts(drawing, case)
        cracks.draw_disbond(drawing, loose)
        cracks.draw_cracks(drawing, case, paths, width=crack_width)
        loads.draw_pins(drawing, case)
        return drawing

    half = np.array([case.plate.width, case.plate.length]) / 2
    axes = _axes(figure, _WHOLE, "Seen from the top face" + ", unrolled" * bool(case.plate.radius))
    axes.set_ylabel("y [mm]")
    whole = drawn(axes, np.array([-half, half]), loads.MARGIN, 2.0)
    loads.draw_edge_loads(whole, case)

    of_patch = _needs_close_up(case, whole) and len(by_crack) < _MOST_CLOSE_UPS
    boxes = _close_up_boxes(len(by_crack) + of_patch)
    if case.patch and of_patch:
        drawn(_axes(figure, boxes.pop(0), "The patch"), outline(case.patch).bounds, 8, 2.0)
    for own, box, letter in zip(by_crack, boxes, ascii_uppercase):
        title = f"{letter}: {crack_key(case, own[0].crack)}"
        title += f"; tip {governing} governs" * any(path.index == governing for path in own)
        axes = _axes(figure, box, title)
        close_up = drawn(axes, _extent(case, own), max(21, 12 * min(box[2:])), 2.6)
        cracks.name_tips(close_up, own, governing, _extent(case, own))
        axes.locator_params(nbins=max(3, int(1.6 * min(box[2:]))))
        if box[1] == boxes[-1][1]:
            axes.set_xlabel("x [mm]")
    _letter(whole, [_extent(case, own) for own in by_crack])

    _add_section(figure, whole, case, case.all_cracks[paths[governing or 0].crack].y, last)

    figure.text(0.015, 0.985, subject(case) + remark, size=13, weight="bold", va="top", color=INK)
    figure.text(0.015, 0.952, _caption(case, last), size=10, va="top", color=INK)
    figure.legend(
        whole.legend.values(),
        whole.legend,
        loc="upper center",
        bbox_to_anchor=(0.5, 1.05 / SIZE[1]),
        ncols=3 if len(whole.legend) <= 15 else 4,
        frameon=False,
        fontsize=9,
        labelspacing=0.35,
    )
    return figure


def _add_section(figure: Figure, whole: Drawing, case: Case, y: float, last: Step | None) -> None:
    """Along the cracks that start at y. It has the plan's scale, unless it is too long for that."""
    cut, half = Cut.through(case, y, last), case.plate.width / 2
    where = f"at y = {y:g} mm" if cut.is_along_x else "along the crack"
    axes = _axes(figure, _SECTION, f"Section {where}, with z to a scale of its own")
    draw_section(axes, case, cut, last)
    left, right = whole.axes.get_xlim()
    ends, spare = cut.stations[[0, -1]] + [half, -half], 5 * whole.point
    axes.set_xlim(min(left, ends[0] - spare), max(right, ends[1] + spare))
    axes.set(xlabel="x [mm]" if cut.is_along_x else "Length along it [mm]", ylabel="z [mm]")
    if not cut.is_along_x:
        line = as_pairs(cut.points).clip([-half, -np.inf], [half, np.inf])
        whole.line(line, "Line of the section", color=GREY, linewidth=0.7, linestyle="--", zorder=5)


def _axes(figure: Figure, box: Box, title: str) -> Axes:
    left, bottom, width, height = np.divide(box, SIZE * 2)
    axes = figure.add_axes((left, bottom, width, height))
    axes.set_title(title, fontsize=9.5, loc="left", pad=4)
    axes.tick_params(labelsize=8, color=GREY, length=2.5, pad=2)
    axes.ticklabel_format(useOffset=False)
    axes.spines[:].set_color("#b8bdc4")
    return axes


def _needs_close_up(case: Case, whole: Drawing) -> bool:
    """Whether the patch is too small in the whole plan to show its shape and taper."""
    return bool(case.patch and max(case.patch.width, case.patch.length) < 100 * whole.point)


def _close_up_boxes(count: int) -> list[Box]:
    """Row by row from the top. One alone is as tall as the whole plan."""
    left, bottom, width, height = _CLOSE_UPS
    columns = 1 if count <= 4 else 2
    rows = math.ceil(count / columns)
    across, down = (width + _GAP) / columns, min((height + _GAP) / rows, _WHOLE[3] + _GAP)
    corners = (
        (left + across * column, bottom + height + _GAP - down * (row + 1))
        for row in range(rows)
        for column in range(columns)
    )
    return [(*corner, across - _GAP, down - _GAP) for corner in corners][:count]


def _extent(case: Case, paths: list[TipPath]) -> Floats:
    """The lowest and the highest corner of a box around a crack and its hole."""
    crack = case.all_cracks[paths[0].crack]
    points = [part for path in paths for part in (path.initial, path.grown)]
    if crack.radius:
        points.append(np.reshape(disc(crack.x, crack.y, crack.radius).bounds, (2, 2)))
    return np.array([np.vstack(points).min(axis=0), np.vstack(points).max(axis=0)])


def _letter(whole: Drawing, extents: list[Floats]) -> None:
    """Point to each crack with the letter of its close-up."""
    spots = np.array([((low[0] + high[0]) / 2, low[1]) for low, high in extents])
    drops = 12 + rises(-spots / whole.point, 10, 12)
    for spot, drop, letter in zip(spots, drops, ascii_uppercase):
        whole.line(spot - np.outer([2, drop], [0, whole.point]), color=INK, linewidth=0.5, zorder=5)
        whole.text(spot, letter, (0, -drop), va="top", fontweight="bold", bbox=TAG)


def _caption(case: Case, last: Step | None) -> str:
    plate, load = case.plate, case.load
    facts = [f"{plate.width:g} × {plate.length:g} mm"]
    if plate.radius:
        facts.append(f"curved about x, with a radius of {plate.radius:g} mm")
    elif load.grips == "free":
        facts.append("ends free to rotate")
    if plate.support == "full":
        facts.append("bottom face held flat")
    if load.temperature_change:
        facts.append(f"temperature change {load.temperature_change:g} K")
    if last is not None:
        facts.append(f"after {rounded(last.cycles)} cycles")
    return "; ".join(facts)
