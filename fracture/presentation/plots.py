"""What is drawn of a run. Nothing here touches pyplot's state."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.figures import COLOUR_MAP, COLOURS, GREY, THOUSANDS, cycles_axis
from fracture.crack.site import tip_name
from fracture.presentation.summary import K_UNIT
from fracture.runs.history import modelled_indices
from fracture.runs.path import CrackPath
from fracture.runs.readings import MODE_NAMES, leaves_x, modes_of
from fracture.runs.results import Run, Step
from fracture.runs.tips import Tip, section_points

_FEW = 6
"""So many tips have room for their full names in a legend."""
_TAG: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "fontsize": "small",
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5},
}


def length_label(case: Case) -> str:
    """The name of the crack's length along its path, with its unit."""
    return "Crack length a [mm]" if case.crack.c is None else "Crack length c [mm]"


def distance_label(run: Run) -> str:
    """That of the axis against which one tip's fronts are drawn."""
    return f"Distance from the crack's origin{', along its path' * leaves_x(run)} [mm]"


def draw_growth(axes: Axes, run: Run, **style: Any) -> None:
    """The leading point's length against cycles, as one line. `style` goes to Axes.plot."""
    style = dict[str, Any](marker="o", markevery=[-1], markersize=4) | style
    axes.plot([step.cycles for step in run.history], [step.a for step in run.history], **style)
    cycles_axis(axes)
    axes.set_ylabel(length_label(run.case))


def draw_faces(axes: Axes, run: Run) -> None:
    """The length on each face against cycles, and the depth of a part-through crack.

    Where tips differ, it is each one's leading point instead.
    """
    if len(modelled_indices(run.tips)) > 1:
        _draw_tips(axes, run)
        return
    path = CrackPath(run)
    curves = dict(zip(face_names(run.case), path.face_lengths, strict=True))
    if run.case.crack.c is not None:
        curves["Depth"] = path.depth
    dots = dict[str, Any](marker=".", markevery=path.solved)
    for (name, values), colour, dashes in zip(curves.items(), COLOURS, ("-", "--", "-.")):
        if not np.isnan(values).all():
            axes.plot(path.cycles, values, dashes, c=colour, label=name, **dots)
    cycles_axis(axes)
    axes.set_ylabel("Crack size [mm]")
    axes.legend(frameon=False)


def _draw_tips(axes: Axes, run: Run) -> None:
    whole = CrackPath(run)
    for index, style in _tip_styles(run):
        path = whole.of_tip(index)
        axes.plot(path.cycles, path.a, marker=".", markevery=whole.solved, **style)
        if run.case.crack.c is not None:
            label = f"Tip {index}, depth"
            axes.plot(path.cycles, path.depth, ":", color=style["color"], label=label)
    cycles_axis(axes)
    axes.set_ylabel("Crack size [mm]")
    _legend_of_tips(axes)


def _legend_of_tips(axes: Axes) -> None:
    axes.legend(frameon=False, fontsize="small", ncols=1 + (len(axes.lines) - 1) // _FEW)


def _tip_styles(run: Run) -> Iterator[tuple[int, dict[str, Any]]]:
    """For each modelled tip. The one that governs is drawn heavier."""
    governing, count = run.governing_tip, len(COLOURS)
    indices = modelled_indices(run.tips)
    for k, index in enumerate(indices):
        name = tip_name(run.case, index).capitalize() if len(indices) <= _FEW else f"Tip {index}"
        style = {
            "color": COLOURS[k % count],
            "linestyle": ("-", "--", "-.")[k // count % 3],
            "linewidth": 2.2 if index == governing else 1.2,
            "label": name + ", governs" * (index == governing),
        }
        yield index, style


def face_names(case: Case) -> tuple[str, str]:
    """The bottom face and the top one, in words."""
    sides = case.patch.sides if case.patch else 0
    return "Bottom face" + " (patched)" * (sides == 2), "Top face" + " (patched)" * (sides > 0)


def draw_fronts(axes: Axes, run: Run, steps: Sequence[Step] | None = None) -> None:
    """Successive fronts in the section, coloured by cycles; to scale unless the plate is thin."""
    steps = steps or CrackPath(run).spaced_steps()
    thickness, indices = run.case.plate.thickness, modelled_indices(run.tips)
    several = len(indices) > 1
    colours = _by_cycles(steps)
    axes.axhspan(0, thickness, facecolor="#f1f2f4", edgecolor=GREY, linewidth=0.8)
    for step in steps:
        for tip in (step.tips[index] for index in indices):
            points = _laid_along_x(tip) if several else section_points(tip)
            axes.plot(*points.T, color=colours.to_rgba(np.array(step.cycles)))
    for index in indices * several:
        x = np.mean(
            [_laid_along_x(step.tips[index])[:, 0].mean() for step in (steps[0], steps[-1])]
        )
        axes.text(float(x), 0.5, f"Tip {index}", transform=axes.get_xaxis_transform(), **_TAG)
    across = "x of the origin ± length along the path [mm]" if leaves_x(run) else "x [mm]"
    axes.set(xlabel=across if several else distance_label(run), ylabel="z [mm]")
    axes.grid(False)
    z, (left, right) = np.hstack([tip.front[:, 2] for tip in steps[-1].tips]), axes.get_xlim()
    bottom, top = max(0, z.min() - 0.5 * np.ptp(z)), min(thickness, z.max() + 0.5 * np.ptp(z))
    spare = max(0, 1.5 * (top - bottom) - (right - left))
    axes.set(xlim=(left, right + spare), ylim=(bottom, top))
    stretch = max(1, round((right - left) / (top - bottom) / 5))
    axes.set_aspect(stretch, anchor="C")
    if stretch > 1:
        axes.set_ylabel(f"z [mm], stretched {stretch}×")
    if top == thickness:
        axes.set_title(face_names(run.case)[1], fontsize="small", color=GREY)
    _cycles_bar(axes, colours)


def _laid_along_x(tip: Tip) -> Floats:
    """Its front's points (x, z), were its path straightened out along x from its origin."""
    return np.asarray(section_points(tip) * [tip.direction, 1] + [tip._path.origin.real, 0])


def _by_cycles(steps: Sequence[Step]) -> ScalarMappable:
    return ScalarMappable(Normalize(0, steps[-1].cycles or 1), COLOUR_MAP)


def _cycles_bar(axes: Axes, colours: ScalarMappable, width: float = 0.02) -> None:
    bar = axes.inset_axes((1.03, 0, width, 1))
    axes.figure.colorbar(colours, cax=bar, label="Cycles", format=THOUSANDS, ticks=MaxNLocator(4))


def draw_modes(panels: Sequence[Axes], run: Run, index: int) -> None:
    """K_I, K_II and K_III along a tip's solved fronts, in a panel each. The first is dashed."""
    colours = _by_cycles(run.steps)
    for step in run.steps:
        tip, colour = step.tips[index], colours.to_rgba(np.array(step.cycles))
        for axes, K in zip(panels, modes_of(tip).values(), strict=True):
            draw_k_along(axes, tip.front, K, color=colour, ls="--" if step is run.steps[0] else "-")
    for axes, name in zip(panels, MODE_NAMES, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=1.5)
        axes.set_ylabel(f"$K_\\mathrm{{{name.removeprefix('K_')}}}$ [{K_UNIT}]")
    if len(run.steps) > 1:
        _cycles_bar(panels[-1], colours, 0.05)


def draw_paths(axes: Axes, run: Run, **style: Any) -> None:
    """Every tip's path in the plan, to scale, as one line. `style` goes to Axes.plot."""
    gap = np.full((1, 2), np.nan)
    axes.plot(*np.vstack([part for tip in run.tips for part in (tip.path, gap)]).T, **style)
    axes.set(xlabel="x [mm]", ylabel="y [mm]")
    axes.set_aspect("equal", adjustable="datalim")


def draw_k(axes: Axes, run: Run) -> None:
    """The highest and the lowest peak K on the front, against the crack's length.

    Where tips differ, it is the highest of each against the cycles, since a tip may stand still.
    """
    if len(modelled_indices(run.tips)) > 1:
        _draw_k_of_tips(axes, run)
        return
    a = [step.a for step in run.history]
    high, low = ([pick(step.K_max) for step in run.history] for pick in (np.max, np.min))
    axes.fill_between(a, low, high, color=COLOURS[0], alpha=0.12, linewidth=0)
    axes.plot(a, high, "-o", markevery=[0, -1], markersize=3, label="Highest on the front")
    axes.plot(a, low, "--o", markevery=[0, -1], markersize=3, label="Lowest on the front")
    axes.set(xlabel=length_label(run.case), ylabel=f"Peak K [{K_UNIT}]")
    axes.set_ylim(bottom=min(0, *low))
    axes.legend(frameon=False)


def _draw_k_of_tips(axes: Axes, run: Run) -> None:
    cycles = [step.cycles for step in run.history]
    for index, style in _tip_styles(run):
        axes.plot(cycles, [step.tips[index].K_max.max() for step in run.history], **style)
    cycles_axis(axes)
    axes.set_ylabel(f"Highest peak K [{K_UNIT}]")
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    _legend_of_tips(axes)


def draw_k_along(axes: Axes, front: Floats, K: Floats, **style: Any) -> None:
    """K along one front, from its first point to its last."""
    along = np.append(0, np.linalg.norm(np.diff(front, axis=0), axis=1).cumsum())
    axes.plot(along / along[-1], K, **style)
    axes.set(xlabel="Share of the way along the front", ylabel=f"Peak K [{K_UNIT}]")
