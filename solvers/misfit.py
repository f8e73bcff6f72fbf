"""A strain that causes no stress in some cells, and that varies from place to place."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.blocks import Region
from solvers.quadrature import Cells

_STEP = 1e-3
"""In mm, for its gradient"""


@dataclass(frozen=True, eq=False)
class Misfit:
    cells: Ints
    strain: Callable[[Floats], Floats]
    """(6, points) in the material's axes, of undeformed positions (3, points)"""

    def scaled(self, factor: float) -> "Misfit":
        return replace(self, strain=lambda positions: factor * self.strain(positions))

    def part(self, region: Region) -> "Misfit | None":
        return self.among(region.cells)

    def among(self, cells: Ints) -> "Misfit | None":
        """For a structure that has only these cells."""
        own = np.flatnonzero(np.isin(cells, self.cells))
        return replace(self, cells=own) if len(own) else None

    def at(self, cells: Cells, shift: Floats | float = 0.0) -> Floats:
        """At all quadrature points, or a little beside them."""
        strain, own = np.zeros((6, len(cells.owner))), np.isin(cells.owner, self.cells)
        strain[:, own] = self.strain(cells.positions[:, own] + shift)
        return strain

    def gradient(self, cells: Cells) -> Floats:
        """(3, 6, points), along the global axes"""
        shifts = _STEP * np.eye(3)[..., None]
        return np.array([self.at(cells, s) - self.at(cells, -s) for s in shifts]) / (2 * _STEP)
