"""The one style of every 2D figure."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fracture.core.arrays import Floats
from fracture.core.errors import InputError

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's, which readers with any colour vision can tell apart."""
BLUE, RED, GREEN = COLOURS[:3]
GREY = "#555555"
COLOUR_MAP = "viridis"
DIVERGING_MAP = "RdBu_r"
"""For signed values: blue below zero, and red above"""
DPI = 150
MAX_POINTS = 5000
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def new_figure(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (7.0, 4.0)
) -> tuple[Figure, list[Axes]]:
    """A figure of `size` inches, and its styled axes row by row."""
    figure = Figure(figsize=size, dpi=DPI, layout="constrained", facecolor="white")
    all_axes = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for axes in all_axes:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e4e4e4", linewidth=0.6)
        axes.set_axisbelow(True)
    return figure, all_axes


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI)
    return buffer.getvalue()


def plain(text: str) -> str:
    """A user's text, kept from being read as a formula."""
    return text.replace("$", r"\$")


def set_title(axes: Axes, title: str) -> None:
    axes.set_title(title, fontsize="medium", loc="left")


def cycles_axis(axes: Axes, which: str = "x", label: str = "Cycles") -> None:
    """Label an axis of cycles, written out in full."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(THOUSANDS)
    axis.set_label_text(label)


@contextmanager
def picture(path: Path, title: str, x: str, y: str) -> Iterator[Axes]:
    """Yield axes, and save them with their legend in the format that the path's ending names."""
    figure, (axes,) = new_figure(size=(7.0, 4.8))
    set_title(axes, title)
    axes.set(xlabel=plain(x), ylabel=plain(y))
    yield axes
    if axes.get_legend_handles_labels()[0]:
        axes.legend(edgecolor="none")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=DPI)
    except OSError as error:
        raise InputError(f"--plot {path}: cannot write it ({error.strerror}).") from None


def points(axes: Axes, x: Floats, y: Floats, label: str, **style: Any) -> None:
    """Draw measured points, thinned evenly if there are very many."""
    if len(x):
        shown = np.linspace(0, len(x) - 1, min(len(x), MAX_POINTS)).astype(int)
        size = {"ms": 5} if len(x) < 300 else {"ms": 2, "alpha": 0.3}
        look = {"marker": "o", "color": "k", "ls": "", **size, **style}
        axes.plot(x[shown], y[shown], label=label, **look)
