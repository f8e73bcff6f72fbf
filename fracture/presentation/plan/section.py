"""The section along a crack, which shows what lies on each face."""

import numpy as np
from matplotlib.axes import Axes

from fracture.case import Case, Crack
from fracture.case.panel import crack_tips
from fracture.core.arrays import Floats
from fracture.core.figures import RED
from fracture.presentation.cut import Cut
from fracture.presentation.layers import MATERIALS, layers
from fracture.presentation.plan.drawing import INK
from fracture.runs.history import Step
from fracture.runs.tips import section_points

_SAMPLES = 200


def draw_section(axes: Axes, case: Case, cut: Cut, last: Step | None) -> None:
    """The parts and the cracks on a cut, in its stations and z. The caller sets their range."""
    for layer in layers(case):
        for start, end in cut.spans(layer.area):
            along = np.linspace(start, end, _SAMPLES if layer.ridges else 2)
            edge = "none" if layer.material == "Adhesive" else INK
            colour, outer = MATERIALS[layer.material], layer.outer(cut.at(along))
            axes.fill_between(along, layer.base, outer, fc=colour, ec=edge, linewidth=0.4)
    for index, origin in cut.origins.items():
        tip = crack_tips(case)[index]
        fronts = [(section_points(last.tips[index]), RED, 2)] if last else []
        fronts.append((_starting_front(case.all_cracks[tip.crack], case.plate.thickness), INK, 3))
        for front, colour, order in fronts:
            a, z = np.vstack([front, front[[-1, 0]] * [0, 1]]).T
            axes.fill(origin + tip.direction * a, z, color=colour, linewidth=0.3, zorder=order)
    axes.use_sticky_edges = False
    axes.margins(y=0.12)
    axes.locator_params("y", nbins=3)


def _starting_front(crack: Crack, thickness: float) -> Floats:
    """Points (length, z)."""
    if crack.through:
        return np.array(crack.front or [(crack.a, 0.0), (crack.a, thickness)])
    turn = np.linspace(0, np.pi / 2, 20)
    length, depth = np.array([[crack.c], [crack.a]]) * [np.cos(turn), np.sin(turn)]
    return np.column_stack([length, thickness - depth if crack.face == "top" else depth])
