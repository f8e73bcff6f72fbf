"""Bricks from a section."""

from dataclasses import dataclass

import numpy as np

from meshing.extruded.section import Section
from meshing.geometry import Ints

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
    layer: Ints

    def keeping(self, wanted: np.ndarray) -> "Extrusion":
        """Drop the other cells, and the nodes that only they use."""
        used, cells = np.unique(self.cells[wanted], return_inverse=True)
        return Extrusion(
            cells.reshape(-1, 20),
            self.section_node[used],
            self.level[used],
            self.quad[wanted],
            self.layer[wanted],
        )


def extrude(section: Section, layers: int) -> Extrusion:
    """Sweep the section along y through a number of layers of 20-node bricks."""
    quads, count = section.quads, len(section.nodes)
    corners = section.xz[quads[:, :4]] @ np.array([1, 1j])
    # A brick's first face runs anticlockwise as seen from +y, which is clockwise in (x, z).
    turning = ((corners[:, 2] - corners[:, 0]).conj() * (corners[:, 3] - corners[:, 1])).imag
    quads = np.where(turning[:, None] > 0, quads[:, _REVERSED], quads)
    quad, layer = np.divmod(np.arange(len(quads) * layers), layers)
    places = (2 * layer[:, None] + _ABOVE) * count + quads[quad][:, _OF_QUAD]
    used, cells = np.unique(places, return_inverse=True)
    level, section_node = np.divmod(used, count)
    return Extrusion(cells.reshape(-1, 20), section_node, level, quad, layer)
