"""The section along a crack's line, which shows what lies on each face."""

import numpy as np
import shapely
from matplotlib.axes import Axes

from fracture.case import Case, Crack
from fracture.case.panel import crack_tips
from fracture.core.arrays import Floats
from fracture.core.figures import RED
from fracture.presentation.layers import MATERIALS, layers
from fracture.presentation.plan.drawing import INK
from fracture.runs.history import Step
from fracture.runs.tips import section_points

_SAMPLES = 200


def draw_section(axes: Axes, case: Case, y: float, last: Step | None) -> None:
    """The parts and the cracks on the line `y`, in x and z. The caller sets the range of x."""
    line = shapely.LineString([(-case.plate.width, y), (case.plate.width, y)])
    for layer in layers(case):
        for piece in shapely.get_parts(layer.area & line):
            if not piece.length:
                continue
            x = np.linspace(piece.bounds[0], piece.bounds[2], _SAMPLES if layer.ridges else 2)
            outer = layer.outer(np.column_stack([x, np.full_like(x, y)]))
            edge = "none" if layer.material == "Adhesive" else INK
            colour = MATERIALS[layer.material]
            axes.fill_between(x, layer.base, outer, fc=colour, ec=edge, linewidth=0.4)
    for index, tip in enumerate(crack_tips(case)):
        if tip.origin.imag != y:
            continue
        fronts = [(section_points(last.tips[index]), RED)] if last else []
        fronts.append((_starting_front(case.all_cracks[tip.crack], case.plate.thickness), INK))
        for front, colour in fronts:
            a, z = np.vstack([front, front[[-1, 0]] * [0, 1]]).T
            axes.fill(tip.origin.real + tip.heading.real * a, z, color=colour, linewidth=0.3)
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
