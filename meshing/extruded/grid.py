"""The section around a through front, as columns and rows."""

import numpy as np

from meshing.extruded.body import Body
from meshing.extruded.section import Section
from meshing.geometry import Floats


class Grid:
    """Columns and rows of nodes. Mid-sides count, so those of the cells' corners are even."""

    def __init__(self, section: Section, body: Body) -> None:
        x, z = section.xz.T
        self.z, row = np.unique(z, return_inverse=True)
        self.faces = np.searchsorted(self.z, [0.0, body.thickness])
        """The plate's first and last row"""
        column = np.empty_like(row)
        for k, height in enumerate(self.z):
            own, face = section.line(1, height), np.clip(k, *self.faces)
            if face == k:
                column[own] = np.arange(len(own)) * (1 + k % 2)
            else:  # a bonded layer stands on the plate's own nodes
                column[own] = np.searchsorted(x[section.line(1, self.z[face])], x[own])
        self.node = np.full((column.max() + 1, len(self.z)), -1)
        """(columns, rows): the section's node, or -1"""
        self.node[column, row] = np.arange(len(row))
        self.corners = np.column_stack([column[section.quads].min(1), row[section.quads].min(1)])
        """The first column and row of each quadrilateral"""
        self.front = int(column[section.nodes["ring"] == 0][0])
        self.x: Floats = x[self.node[::2, self.faces[0] : self.faces[1] + 1]]
        """Of the even columns, in each of the plate's rows"""

    def parabolas(self) -> Floats:
        """Like `x`, as a single row of cells would have it."""
        powers = np.vander(self.z[self.faces[0] : self.faces[1] + 1], 3)
        three = [0, len(powers) // 2, -1]
        return np.asarray((powers @ np.linalg.solve(powers[three], self.x.T[three])).T)

    def ideal_x(self, ratio: float) -> Floats:
        """Of every column, on a scale that is graded from the front and does not change with it."""
        rings = np.arange(-self.front, len(self.node) - self.front, 2) / 2
        even = np.sign(rings) * (ratio ** abs(rings) - 1)
        return np.interp(np.arange(len(self.node)) / 2, np.arange(len(even)), even)
