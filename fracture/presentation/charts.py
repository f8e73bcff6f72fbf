"""A page's chart as a figure."""

from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fracture.core import figures
from fracture.presentation.page import Chart

_COUNTS = ("Cycles", "Flights", "Hours")


def chart_figure(chart: Chart) -> Figure:
    figure, (axes,) = figures.new_figure(size=(10.0, 3.8))
    markers, dashes = cycle("oX"), cycle(("--", "-.", ":"))
    for curve in chart.curves:
        points, label = (curve.x, curve.y), figures.plain(curve.label)
        if curve.marks:
            axes.plot(*points, next(markers), color="k", mfc="white", ms=7, label=label, zorder=3)
        elif curve.reference:
            axes.plot(*points, next(dashes), color=figures.GREY, linewidth=1, label=label)
        else:
            axes.plot(*points, "-" + "o" * (len(curve.x) == 1), label=label)
    axes.set(xlabel=figures.plain(chart.x_label), ylabel=figures.plain(chart.y_label))
    if chart.x_label in _COUNTS:
        figures.cycles_axis(axes, label=chart.x_label)
    if chart.second_x:
        name, factor = chart.second_x
        there_and_back = partial(np.multiply, factor), partial(np.multiply, 1 / factor)
        above = axes.secondary_xaxis("top", functions=there_and_back)
        above.xaxis.set(major_locator=MaxNLocator(5), major_formatter=figures.THOUSANDS)
        above.set_xlabel(name)
    if chart.curves:
        figure.legend(loc="outside right upper", frameon=False)
    return figure
