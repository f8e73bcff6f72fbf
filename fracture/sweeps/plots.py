"""A sweep's members side by side. Each function returns a figure, and leaves out failed members."""

from collections.abc import Callable, Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from fracture.core.figures import (
    COLOUR_MAP,
    COLOURS,
    GREY,
    THOUSANDS,
    cycles_axis,
    new_figure,
    plain,
    png,
)
from fracture.core.ownership import OwnFiles
from fracture.growth.stops import StopReason
from fracture.presentation.plots import draw_growth, draw_paths, length_label
from fracture.presentation.summary import K_UNIT
from fracture.runs.history import modelled_indices
from fracture.runs.results import Run
from fracture.runs.tips import section_points
from fracture.sweeps.members import Member, Sweep
from fracture.sweeps.naming import title_of, value_names
from fracture.sweeps.table import has_paths, is_number, life_gain, value_text

MAX_LEGEND = 14
_SIZE = (8.0, 4.2)
_WIDE_RANGE = 8
"""Values that differ by more than this factor get a logarithmic axis."""


def growth_figure(sweep: Sweep) -> Figure:
    """The leading point's length against cycles, whose axis is logarithmic if lives differ much."""
    figure = _overlay(sweep, draw_growth)
    ends = [run.history[-1].cycles for m in sweep.members for run in (m.run, m.bare) if run]
    if _wide(grown := [cycles for cycles in ends if cycles]):
        _logarithmic(figure.axes[0], "x", min(grown) / 10, max(grown) * 1.3)
    if _tips_differ(sweep):
        figure.axes[0].set_ylabel(f"{figure.axes[0].get_ylabel()}, longest tip")
    return figure


def fronts_figure(sweep: Sweep) -> Figure:
    """The last front of each governing tip. Where the thicknesses differ, z is a share of each."""
    scaled = len({m.run.case.plate.thickness for m in sweep.members if m.run}) > 1

    what = "Last front of the governing tip," if _tips_differ(sweep) else "Last front,"

    def draw(axes: Axes, run: Run, **style: Any) -> None:
        thickness, (a, z) = run.case.plate.thickness, section_points(run.tips[run.governing_tip]).T
        unit = thickness if scaled else 1.0
        axes.plot(a, z / unit, **style)
        axes.set_ylim(0, thickness / unit)
        axes.set_xlabel(length_label(run.case).replace("Crack length", what))
        axes.set_ylabel(f"{'z / thickness' if scaled else 'z [mm]'}, from the bottom face")

    return _overlay(sweep, draw)


def k_figure(sweep: Sweep) -> Figure:
    """The highest K on the front of each governing tip, at the peak load, against its length."""

    def draw(axes: Axes, run: Run, **style: Any) -> None:
        tips = [step.tips[run.governing_tip] for step in run.history]
        ends = dict[str, Any](marker="o", markevery=[-1], markersize=4)
        axes.plot([tip.a for tip in tips], [tip.K_max.max() for tip in tips], **ends | style)
        axes.set_xlabel(length_label(run.case) + ", governing tip" * _tips_differ(sweep))
        axes.set_ylabel(f"Highest peak K [{K_UNIT}]")

    figure = _overlay(sweep, draw)
    figure.axes[0].set_ylim(bottom=min(0, figure.axes[0].dataLim.y0))
    return figure


def paths_figure(sweep: Sweep) -> Figure:
    """Every tip's path, seen from the top face."""
    return _overlay(sweep, draw_paths)


def life_figure(sweep: Sweep) -> Figure:
    """Life against the numeric key with the most values; with bare plates, also the gain."""
    with_bare = any(member.bare for member in sweep.members)
    figure, panels = new_figure(1, 1 + with_bare, size=(10.0, 4.2) if with_bare else _SIZE)
    key = max(sweep.keys, key=lambda key: (_numeric(sweep, key), len(_texts(sweep, key))))
    others = [other for other in sweep.keys if other != key]
    names = value_names(sweep)
    numeric, ticks = _numeric(sweep, key), list(names[key].values())

    def place(member: Member) -> float:
        value = member.parameters[key]
        return value if numeric else ticks.index(names[key][value_text(value)])

    series: dict[str, list[Member]] = {}
    for member in sweep.members:
        series.setdefault(_name(member, others, names), []).append(member)
    colours, lives = dict(zip(series, _colours(len(series)), strict=True)), []
    for name, members in series.items():
        members.sort(key=place)
        x, style = [*map(place, members)], dict[str, Any](c=colours[name], marker="o")
        solid, dashed = ("-", "--") if numeric else ("", "")
        life, bare = (
            np.array([run and run.cycles for run in runs], float)
            for runs in zip(*((m.run, m.bare) for m in members), strict=True)
        )
        lives += [*life, *bare]
        panels[0].plot(x, life, ls=solid, **style)
        if with_bare:
            panels[0].plot(x, bare, ls=dashed, markerfacecolor="white", **style)
            panels[1].plot(x, np.array([*map(life_gain, members)], float), ls=solid, **style)
            panels[1].set_ylabel("Life with the patch / life without")

    for axes in panels:
        axes.set_xlabel(plain(title_of(sweep, key)))
        if not numeric:
            axes.set_xticks(range(len(ticks)), [plain(fill(tick, 18)) for tick in ticks])
            axes.set_xlim(-0.5, len(ticks) - 0.5)
        else:
            _numeric_axis(axes, sorted({*map(place, sweep.members)}))
        if axes is panels[0] and _wide(lives):
            axes.set_ylabel("Life [cycles]")
            _logarithmic(axes, "y", np.nanmin(lives) / 1.5, np.nanmax(lives) * 1.5)
        else:
            axes.update_datalim([(0, 0)], updatex=False)
            axes.autoscale_view()
            axes.set_ylim(bottom=0)
            if axes is panels[0]:
                cycles_axis(axes, "y", "Life [cycles]")
    panels[0].set_title(_remarks(sweep), fontsize="small", color=GREY, loc="left")
    _legend(figure, sweep, others, colours if others else {}, marker="o")
    return figure


def save_plots(sweep: Sweep, files: Sequence[Path]) -> None:
    """The last, of the paths, is written only if they are not all along x."""
    figures = growth_figure, fronts_figure, life_figure, k_figure, paths_figure
    for draw, file in zip(figures, files, strict=True):
        if draw is not paths_figure or has_paths(sweep):
            OwnFiles(file.parent).write(file.name, png(draw(sweep)))


def _tips_differ(sweep: Sweep) -> bool:
    return any(len(modelled_indices(m.run.tips)) > 1 for m in sweep.members if m.run)


def _overlay(sweep: Sweep, draw: Callable[..., None]) -> Figure:
    figure, (axes,) = new_figure(size=_SIZE)
    members = [member for member in sweep.members if member.run]
    colours, names = {}, value_names(sweep)
    for member, colour in zip(members, _colours(len(members)), strict=True):
        colours[_name(member, sweep.keys, names)] = colour
        draw(axes, member.run, color=colour)
        if member.bare:
            draw(axes, member.bare, color=colour, linestyle="--", linewidth=1)
    _legend(figure, sweep, sweep.keys, colours)
    return figure


def _legend(
    figure: Figure, sweep: Sweep, keys: Sequence[str], colours: dict[str, Any], marker: str = ""
) -> None:
    names = list(colours)
    title = ";\n".join(plain(title_of(sweep, key)) for key in keys)
    if len(names) > MAX_LEGEND:
        title += f"\n({MAX_LEGEND} of {len(names)}, in the table's order)"
        names = [names[round(k)] for k in np.linspace(0, len(names) - 1, MAX_LEGEND)]
    lines = [Line2D([], [], color=colours[name]) for name in names]
    if any(member.bare for member in sweep.members):
        lines += [
            Line2D([], [], color=GREY, marker=marker),
            Line2D([], [], color=GREY, marker=marker, linestyle="--", markerfacecolor="white"),
        ]
        names += ["Patched", "Bare"]
    if lines:
        names = [plain(fill(name, 36)) for name in names]
        figure.legend(lines, names, title=title or None, loc="outside right upper", frameon=False)


def _remarks(sweep: Sweep) -> str:
    """What a reader of the lives alone would miss."""
    reasons = {run.stop_reason for m in sweep.members for run in (m.run, m.bare) if run}
    remarks = {
        "Arrested cracks are not drawn.": StopReason.ARREST in reasons,
        "Failed members are not drawn.": any(member.error for member in sweep.members),
        "The runs end at different stops.": len(reasons - {StopReason.ARREST}) > 1,
    }
    return "\n".join(remark for remark, holds in remarks.items() if holds)


def _colours(count: int) -> list[Any]:
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    return list(colormaps[COLOUR_MAP](np.linspace(0, 0.9, count)))


def _name(member: Member, keys: Sequence[str], names: dict[str, dict[str, str]]) -> str:
    return "; ".join(names[key][value_text(member.parameters[key])] for key in keys)


def _numeric_axis(axes: Axes, values: list[float]) -> None:
    """A few values are the ticks themselves, and a count has none between whole numbers."""
    if wide := values[0] > 0 and values[-1] > 3 * _WIDE_RANGE * values[0]:
        _logarithmic(axes, "x", values[0] / 1.2, values[-1] * 1.2)
    gaps = np.diff(np.log(values) if wide else values)
    if (gaps >= gaps.sum() / 10).all():
        axes.set_xticks(values, [f"{value:,.6g}" for value in values])
        axes.set_xticks([], minor=True)
    elif not wide and all(value % 1 == 0 for value in values):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _logarithmic(axes: Axes, which: str, low: float, high: float) -> None:
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 60 * low else (1,)))
    axis.set_major_formatter(THOUSANDS if high < 1e8 else FormatStrFormatter("%g"))
    axis.set_minor_formatter(NullFormatter())


def _numeric(sweep: Sweep, key: str) -> bool:
    return all(is_number(member.parameters[key]) for member in sweep.members)


def _texts(sweep: Sweep, key: str) -> list[str]:
    return list(dict.fromkeys(value_text(member.parameters[key]) for member in sweep.members))


def _wide(values: Sequence[float]) -> bool:
    known = [value for value in values if not np.isnan(value)]
    return bool(known and min(known) > 0 and max(known) > _WIDE_RANGE * min(known))
