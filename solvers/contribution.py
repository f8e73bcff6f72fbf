"""What each part of the equilibrium gives the solver, which adds them up."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from solvers.arrays import Floats, Ints

PAIRS = [(i, k) for i in range(3) for k in range(i, 3)]
"""The pairs of displacement components for which a tangent is formed. It is symmetric."""


@dataclass(frozen=True)
class Deformation:
    """A displacement (nodes, 3), and what follows from it at the cells' quadrature points."""

    u: Floats
    gradient: Floats
    """du_i / dX_j, in global axes"""
    strain: Floats
    """Elastic, in Voigt form and the material's axes, as is the stress"""
    stress: Floats


class Matrices(NamedTuple):
    """A tangent for each cell or face of one block. Its nodes must share a cell or a link."""

    nodes: Ints
    """(cells, n)"""
    values: Floats
    """(PAIRS, cells, n * n)"""


class Contribution(ABC):
    """Only one whose stiffness `switches`, as by yield or contact, needs the last four methods."""

    switches = False

    @abstractmethod
    def residual(self, state: Deformation) -> Floats:
        """The force that it puts on each node."""

    @abstractmethod
    def tangent(self, state: Deformation, *, firm: bool = False) -> list[Matrices]:
        """Minus the derivative of that force, or the symmetric part of it.

        If `firm`, it is only for iterating on, and may be stiffer.
        """

    @abstractmethod
    def configurational_forces(self, state: Deformation) -> Floats:
        """The energy that it releases per unit shift of each node through the material."""

    def correct_stress(self, state: Deformation, stress: Floats) -> None:
        """Add what it changes of the cells' elastic stress."""
        return

    def regime(self, state: Deformation) -> bytes | None:
        """Equal for states in which its stiffness is the same; None if that varies smoothly."""
        return b""

    def hold(self, u: Floats) -> tuple[float, float]:
        """Keep its switches as they are at a displacement, whatever state it is then given.

        Returns twice the energy in those that this has closed, and in those that it has opened.
        """
        return 0.0, 0.0

    def release(self) -> None:
        """Undo `hold`."""
        return
