"""The plate's section around a front that runs from face to face: columns that follow it.

Each row of nodes runs along x at one height, from the front at x(s) to a side at a distance L(s).
A column lies at the same share q of every row, on a scale that makes a geometric grading even:

    q = log(1 + distance / h) / log(1 + L / h),     h = tip size / (ratio - 1)

So the first columns are parallel to the front however it leans, and the last are upright. A column
must end on each edge of a patch, so q is laid out for each bonded face and blended between them.
A little way from the front, each is made straight between its two ends.

Valid:  for a front that is a function of z. Its elements shear as it leans, and the solver refuses
        any that invert.
Source: this project's own. Barsoum's quarter points are added in `build.py`.
"""

from dataclasses import replace

import numpy as np

from meshing.extruded.body import Body, Front
from meshing.extruded.section import (
    Section,
    domain_weights,
    far_grading,
    hold_patch_edges,
    ray_nodes,
)
from meshing.geometry import Density, Floats
from meshing.grading import along_rays, logarithmic, towards_both_ends, with_midpoints

_STRAIGHT = 1.5
"""So many thicknesses from the front, the columns are straight."""


def through_section(body: Body, front: Front, density: Density) -> Section:
    """Mesh the plate from the crack's origin to x_max."""
    # Whole adhesive pinches the crack shut along the bonded face, in a thin boundary layer.
    pinched = body.overlay is not None and not body.overlay.adhesive_cracked
    s = with_midpoints(towards_both_ends(density.rows + 2 * pinched))
    x, z = front.curve(s).T
    z[0], z[-1] = 0.0, body.thickness
    shortest = min(body.thickness, x.mean() - body.crack_origin, body.x_max - x.mean())
    shortest = min(shortest, body.hole_radius or shortest)
    section = Section.empty(density.tip * shortest, shortest)

    for side in (body.crack_origin, body.x_max):
        fractions, edge_rings = _columns(body, density, section.tip_size, x, side, s)
        columns = x + fractions[::2] * (side - x)
        columns[-1] = side
        columns = with_midpoints(_straightened(columns, s, body.thickness))
        distance = abs(columns - x)
        weights = domain_weights(distance, section.domain_radius)
        for end, ring in edge_rings.items():
            nearness = np.clip(1 - 2 * abs(s - s[end]), 0, 1)
            weights = hold_patch_edges(weights, distance, section.domain_radius, nearness, ring)
        grid = np.stack(np.broadcast_arrays(columns, z), axis=-1)
        section = section.with_block(ray_nodes(grid, s, weights, behind=side < body.x_max))
    return section


def _straightened(columns: Floats, s: Floats, thickness: float) -> Floats:
    """Fade out the columns' bow. A wide brick with curved sides is too stiff in bending."""
    bows = columns - columns[:, :1] - np.outer(columns[:, -1] - columns[:, 0], s)
    reach = max(_STRAIGHT * thickness, 3 * abs(bows[0]).max())
    shares = (abs(columns - columns[0]).min(axis=1) / reach).clip(max=1.0)
    return np.asarray(columns - shares[:, None] * bows)


def _columns(
    body: Body, density: Density, tip_size: float, x: Floats, side: float, s: Floats
) -> tuple[Floats, dict[int, int]]:
    """Place the columns between the front and one side, with one on each edge of a patch.

    Returns their fractions of the way (columns, rows), and for each end of the front (0 or -1)
    that faces such an edge, the ring on which the nearest one lies.
    """
    far, direction = far_grading(body, density), np.sign(side - x[0])
    # A bare face follows a bonded one, which keeps the columns from leaning across each other.
    ends = (0, -1) if body.overlay is None or body.overlay.sides == 2 else (-1,)
    breaks = {end: _edges_ahead(body, x[end], side) for end in ends}
    with_edges = [end for end in ends if len(breaks[end]) > 2]
    most = max(breaks.values(), key=len)
    gradings, skipped = {}, {}
    for end in ends:
        # If one end has passed an edge and the other has not, a plain column stands in for it.
        skipped[end] = len(most) - len(breaks[end])
        for k in range(skipped[end], 0, -1):
            breaks[end].insert(1, min(most[k], breaks[end][1] / 2))
        spots = [(direction * (at - x[end]), size) for at, size in far.spots]
        gradings[end] = replace(far, spots=[(0.0, tip_size), *spots])
    counts = np.max([gradings[end].counts(breaks[end]) for end in ends], axis=0).tolist()
    counts[0] = max(counts[0], 2)

    scale = tip_size / (density.ratio - 1)
    shares = [
        logarithmic(gradings[end].stations(breaks[end], counts), breaks[end][-1], scale)[:, None]
        for end in ends
    ]
    blended = shares[0] * (1 - s) + shares[-1] * s
    edge_rings = {end: sum(counts[: skipped[end] + 1]) for end in with_edges}
    return with_midpoints(along_rays(blended, abs(side - x), scale)), edge_rings


def _edges_ahead(body: Body, tip: float, side: float) -> list[float]:
    """Distances from an end of the front: 0, to each edge of the patch, and to the side."""
    low, high = sorted((tip, side))
    return [0.0, *sorted({abs(x - tip) for x in body.patch_edges if low < x < high}), high - low]
