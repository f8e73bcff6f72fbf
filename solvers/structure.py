"""What a solver is given."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from solvers.arrays import Flags, Floats, Ints
from solvers.blocks import Blocks, Region, select
from solvers.frame import Cylinder
from solvers.quadrature import Cells


@dataclass(frozen=True, kw_only=True)
class Structure:
    """Cells, their materials and their supports."""

    points: Floats
    blocks: Blocks
    """20-node bricks and 15-node wedges, in the node order of Abaqus"""
    stiffness: Floats
    """(cells, 6, 6), in the material's axes"""
    expansion: Floats
    """(cells, 6), per kelvin, in the material's axes"""
    fixed: Flags
    """(nodes, 3): displacements held at zero"""
    dependent: csr_array | None = None
    """A row d that is not empty gives displacement d = 3 node + axis as a combination of others.

    Those may be fixed, or dependent in turn. Both kinds of support are in global axes.
    """
    frame: Cylinder | None = None
    """What the material's axes follow, if they are not the global ones."""
    links: Blocks = ()
    """Groups of nodes that a term may join, though they share no cell."""
    topology: str
    """Equal for structures with the same cells and supports, down to the weights of `dependent`."""

    @cached_property
    def cells(self) -> Cells:
        """Their geometry at the quadrature points."""
        return Cells(self.points, self.blocks, self.frame)

    @cached_property
    def _subsets(self) -> dict[bytes, tuple["Structure", Ints]]:
        return {}

    def within(self, cells: Ints) -> tuple["Structure", Ints]:
        """Some cells with all the nodes, and the places of their quadrature points among all."""
        if (key := cells.tobytes()) not in self._subsets:
            own = replace(
                self,
                blocks=select(self.blocks, cells),
                stiffness=self.stiffness[cells],
                expansion=self.expansion[cells],
            )
            self._subsets[key] = own, np.flatnonzero(np.isin(self.cells.owner, cells))
        return self._subsets[key]

    def part(self, region: Region) -> "Structure":
        """A region of it, to evaluate a solution there. It has lost `dependent`."""
        return replace(
            self,
            points=self.points[region.nodes],
            blocks=region.blocks,
            stiffness=self.stiffness[region.cells],
            expansion=self.expansion[region.cells],
            fixed=self.fixed[region.nodes],
            dependent=None,
            links=(),
        )
