"""Bricks from a section."""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

from meshing.extruded.section import Section
from meshing.geometry import Flags, Ints

_REVERSED = [1, 0, 3, 2, 4, 7, 6, 5]
_OF_QUAD = [0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 0, 1, 2, 3]
_ABOVE = np.repeat([0, 2, 0, 2, 1], 4)
"""For each node of a brick: its node of the quadrilateral, and its level above the first face"""


@dataclass(frozen=True)
class Extrusion:
    """Bricks, with the origin of each node and cell, so that the nodes can follow a new front."""

    cells: Ints
    section_node: Ints
    level: Ints
    """Of each node along y: even on an element boundary, odd between two."""
    quad: Ints
    hanging: csr_array | None = None
    """As in a `Mesh`"""
    merged_edges: Ints = field(default_factory=lambda: np.zeros((0, 3), np.intp))
    """The two ends and the middle of each edge that spans several columns"""


def extrude(section: Section, present: Flags) -> Extrusion:
    """Sweep the section along y, into the bricks that are `present` (quadrilaterals, layers)."""
    quads, count = section.quads, len(section.nodes)
    corners = section.xz[quads[:, :4]] @ np.array([1, 1j])
    # A brick's first face runs anticlockwise as seen from +y, which is clockwise in (x, z).
    turning = ((corners[:, 2] - corners[:, 0]).conj() * (corners[:, 3] - corners[:, 1])).imag
    quads = np.where(turning[:, None] > 0, quads[:, _REVERSED], quads)
    quad, layer = np.nonzero(present)
    places = (2 * layer[:, None] + _ABOVE) * count + quads[quad][:, _OF_QUAD]
    used, cells = np.unique(places, return_inverse=True)
    level, section_node = np.divmod(used, count)
    return Extrusion(cells.reshape(-1, 20), section_node, level, quad)
