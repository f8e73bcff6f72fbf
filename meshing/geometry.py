"""What both meshers share: array types, errors, and how fine a mesh is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Places = NDArray[np.complex128]
"""Points or vectors of the plan, as x + i y"""


def as_places(points: Floats) -> Places:
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def as_points(places: ArrayLike) -> Floats:
    return np.stack([np.real(places), np.imag(places)], axis=-1)  # type: ignore[arg-type]


def transfer_length(thickness: float) -> float:
    """Load passes between a plate and a bonded part over a few times this, in mm."""
    return math.sqrt(thickness * max(thickness, 4.0))


class MeshError(RuntimeError):
    """No valid mesh can be built."""


class MeshTooLarge(MeshError):
    """The mesh would have more cells than allowed."""


@dataclass(frozen=True, kw_only=True)
class Density:
    """How fine a mesh is."""

    tip: float
    """Size of the elements at the front, over the crack's shortest length (depth, ligament, t)."""
    ratio: float
    """Greatest ratio between the sizes of neighbouring elements."""
    rows: int
    """Elements along a through front; a part-through front has two more."""
    patch_rows: int
    """Elements through the patch."""
    patch_end: float
    """Size of the elements at the patch's end and edges, over the plate's thickness."""
    adhesive_rows: int = 1
    patch_grading: float = 1.25
    """The k-th of n rows in the patch ends at (k / n) to this power of its thickness."""
    corner: float | None = None
    """In mm, of a plan's cells at the corners of an edge that passes load; twice it at holes."""
    merges: bool = True
    """Whether a coupon's bricks are merged, away from a through front"""
    max_cells: int = 20_000
    midway: bool = False
    """Whether a plan is laid out for the middle of each through front, and not for a bonded face"""
    wide_fans: bool = False
    """Whether the fan round a tip may hold a bend of its path"""

    @property
    def growth(self) -> float:
        """Of a triangle's size, with its distance from what it must resolve"""
        return 0.62 * math.log(self.ratio)

    def refuse_over(self, cells: int, *, at_least: bool = False) -> None:
        if cells > self.max_cells:
            count = f"{'over ' * at_least}{cells:,} elements"
            raise MeshTooLarge(f"{count}; the limit is {self.max_cells:,}")

    def alternatives(self) -> Iterator["Density"]:
        """As fine, for a plan whose cells fold as they follow a front round a bend."""
        for midway, wide_fans in ((True, False), (False, True), (True, True)):
            yield replace(self, midway=midway, wide_fans=wide_fans)
