"""Which bricks become one, away from a through front.

The section's cells are small because of the front. Drawn out along y, they would stay so where
nothing needs them. So the plate's rows become one, and the columns around the front become one that
widens with y. Each zone grows with the density, so a finer mesh also shows the error of merging.

Valid:  displacement is quadratic through a plate, but close to where it is disturbed.
Source: the geometric meshes of the hp method. The zones were widened until K was within about
        0.1 % of that with no brick merged, at the standard density.
"""

import math

import numpy as np

from meshing.extruded.body import Body
from meshing.extruded.boxes import Boxes
from meshing.extruded.grid import Grid
from meshing.extruded.section import PLATE, Section, far_grading
from meshing.geometry import Density, Flags, Floats, Ints, transfer_length
from meshing.grading import Grading

_AT_FRONT, _AT_LINE = 1.2, 0.25
"""How far the plate keeps its rows, in lengths of load transfer over `Density.growth`"""
_WIDENING = 0.25
"""Half the width of the merged columns, over their distance from the crack or its disbond"""
_CURVED = 0.35
"""In one row, a brick whose sides bow by more than this share of the thickness is too stiff."""
_BOW = 0.2
"""How far a cell's side may move to become a parabola, over the cell's width"""
_LOPSIDED = 2.0
"""Of the widths that are merged behind the front and ahead of it"""
_FEWEST_COLUMNS = 3
"""With its few quadrature points, a lone line of bricks could deform at no cost."""


def merged(section: Section, body: Body, density: Density, y: Floats, present: Flags) -> Boxes:
    """Of the bricks that are `present` (quadrilaterals, layers)."""
    grid = Grid(section, body)
    in_full = _in_full(grid, section, body, density, y)
    rings = _merged_rings(grid, section, body, density, y, in_full)

    quad, layer = np.nonzero(present)
    first = np.insert(grid.corners[quad], 1, 2 * layer, axis=1)
    last, reach = first + 2, 2 * rings[layer]
    wide = abs(first[:, 0] + 1 - grid.front) < reach
    first[wide, 0], last[wide, 0] = grid.front - reach[wide], grid.front + reach[wide]
    single = (section.regions[quad] == PLATE) & ~in_full[first[:, 0] // 2, layer]
    first[single, 2], last[single, 2] = grid.faces
    first, kept = np.unique(first, axis=0, return_index=True)
    scales = grid.ideal_x(density.ratio), np.arange(2.0 * len(y) - 1), grid.z
    return Boxes(first, last[kept], quad[kept], grid.node, scales)


def shorter_at_grip(y: Floats, body: Body, density: Density) -> Floats:
    """Split the last layer. In one row, it would be too stiff for the bending that a grip holds."""
    size = 0.1 * (density.ratio - 1) * (body.x_max - body.x_min)
    return np.append(y[:-2], Grading([(y[-1], size)], density.ratio).stations(list(y[-2:])))


def _rings_within(distance: Floats | float, section: Section, density: Density) -> Floats:
    """As the grading would ideally have them, which keeps the topology from front to front."""
    sizes = (density.ratio - 1) * distance / section.tip_size
    return np.asarray(np.log1p(sizes) / math.log(density.ratio))


def _reach(body: Body, density: Density) -> float:
    return (transfer_length(body.thickness) if body.overlay else body.thickness) / density.growth


def _front_zone(section: Section, body: Body, density: Density) -> float:
    """The plate keeps its rows in each cell whose ring and layer are both below this."""
    return float(_rings_within(_AT_FRONT * _reach(body, density), section, density))


def _in_full(grid: Grid, section: Section, body: Body, density: Density, y: Floats) -> Flags:
    """(columns of cells, layers): where the plate keeps its rows."""
    overlay, radius = body.overlay, body.hole_radius
    within = _AT_LINE * _reach(body, density)

    def near(stations: Floats, low: float, high: float) -> Flags:
        return np.asarray((stations[1:] > low - within) & (stations[:-1] < high + within))

    x, side = grid.x[:, -1], np.arange(1, len(grid.node), 2) - grid.front
    cells = np.maximum.outer(abs(side) // 2, np.arange(len(y) - 1))
    full = cells < _front_zone(section, body, density)
    full |= np.outer((side < 0) & (x[1:] > body.crack_origin), near(y, 0.0, 0.0))
    if radius:
        full |= np.outer(near(x, -radius, radius), near(y, 0.0, radius))
    if body.support_start:
        full[[-1] if body.mirrored else [0, -1]] = True
    if overlay:
        for edge in filter(None, (overlay.half_length, overlay.loose_half_height)):
            full |= near(y, edge, edge)
        for edge in body.patch_edges:
            full |= np.outer(near(x, edge, edge), near(y, 0.0, overlay.half_length))
    bows = abs(grid.x[:, len(grid.x.T) // 2] - grid.x[:, [0, -1]].mean(axis=1))
    full[np.minimum(bows[1:], bows[:-1]) > _CURVED * body.thickness] = True
    return _unfolded(grid, full)


def _unfolded(grid: Grid, full: Flags) -> Flags:
    """Keep the rows, too, wherever a cell would be squeezed as its sides become parabolas."""
    parabolas, widths = grid.parabolas(), np.diff(grid.x, axis=0)
    squeezed = abs(np.diff(parabolas - grid.x, axis=0)) > 2 * _BOW * widths
    full = full | np.any(squeezed, axis=1, keepdims=True)
    room = _BOW * np.minimum(widths[1:], widths[:-1])
    bowed = np.any(abs(parabolas - grid.x)[1:-1] > room, axis=1, keepdims=True)
    while (folding := bowed & (full[1:] != full[:-1])).any():
        full[1:] |= folding
        full[:-1] |= folding
    return np.asarray(full)


def _merged_rings(
    grid: Grid, section: Section, body: Body, density: Density, y: Floats, in_full: Flags
) -> Ints:
    """For each layer, how many columns to either side of the front become one.

    They widen only where the plate has one row, so that each face holds its neighbours' whole.
    """
    loose = body.overlay.loose_half_height if body.overlay else 0.0
    wanted = _rings_within(_WIDENING * np.maximum(y[:-1] - loose, 0.0), section, density)
    columns = np.arange(len(in_full))
    ring = abs(2 * columns + 1 - grid.front)[:, None] // 2
    free = np.where(in_full, ring, len(columns)).min(axis=0)
    widest = np.minimum(np.minimum(wanted.astype(int), free), _widest(grid, body, density))
    return np.asarray(np.maximum.accumulate(widest))


def _widest(grid: Grid, body: Body, density: Density) -> int:
    """The most rings that hold no edge, and that would be one column if there were no front."""
    edges, front = [body.crack_origin, body.x_max, *body.patch_edges], grid.front // 2
    faces = [-1 if z else 0 for z in body.bonded_faces] or [0]
    nearest = abs(abs(grid.x[:, faces, None] - edges).argmin(axis=0) - front).min()
    most, far = min(nearest, (len(grid.x) - _FEWEST_COLUMNS) // 2), far_grading(body, density)
    for n in range(most):
        low, middle, high = grid.x[[front - n - 1, front, front + n + 1]]
        lopsided = abs(np.log((high - middle) / (middle - low))).max() > math.log(_LOPSIDED)
        if lopsided or far.counts([low.min(), high.max()]) != [1]:
            return n
    return int(most)
