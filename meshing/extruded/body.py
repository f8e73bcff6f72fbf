"""What an extruded mesh is built from. Lengths are in mm."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from meshing.geometry import Floats


@dataclass(frozen=True, kw_only=True)
class BondedPatch:
    """Adhesive and patch on the top face, or on both faces."""

    x_min: float
    x_max: float
    half_length: float
    thickness: float
    rows: tuple[float, ...]
    """The share of its thickness at which each row of cells ends."""
    adhesive_thickness: float
    sides: int = 1
    taper: float = 0.0
    end_fraction: float = 1.0
    """The share of its thickness that a tapered patch keeps at its end."""
    adhesive_cracked: bool = True
    loose_half_height: float = 0.0
    """How far from the crack plane a disbond has its edge; the mesh is refined there."""
    loose_edges: tuple[float, ...] = ()
    """The x of a disbond's straight edges, if they stay in one place."""


@dataclass(frozen=True, kw_only=True)
class Body:
    """The part of the plate that is modelled: x_min..x_max, 0..half_length, 0..thickness."""

    x_min: float
    x_max: float
    half_length: float
    thickness: float
    mirrored: bool
    """Whether x = x_min is a plane of symmetry"""
    hole_radius: float = 0.0
    """Of a hole through the plate at x = y = 0. A patch spans it."""
    overlay: BondedPatch | None = None
    support_start: float | None = None
    """The y from which the plate's sides are supported, if they are"""
    spots: tuple[tuple[float, float], ...] = ()
    """Places x on the crack, each with a size that its cells need at a `Density.ratio` of 3"""

    @property
    def crack_origin(self) -> float:
        """The x from which the crack runs towards x_max."""
        return self.hole_radius or self.x_min

    @property
    def bonded_faces(self) -> tuple[float, ...]:
        """The z of each face that carries a patch."""
        return (self.thickness, 0.0)[: self.overlay.sides] if self.overlay else ()

    @property
    def patch_edges(self) -> tuple[float, ...]:
        """The x of each edge of the patch, or of its bond, that lies inside the plate."""
        if self.overlay is None:
            return ()
        margin = 1e-4 * (self.x_max - self.x_min)
        low, high = self.overlay.x_min, self.overlay.x_max
        loose = [
            x
            for x in self.overlay.loose_edges
            if low + 10 * margin < x < high - 10 * margin and abs(x) >= 1.2 * self.hole_radius
        ]
        edges = (low, *loose, high)
        return tuple(x for x in edges if self.x_min + margin < x < self.x_max - margin)

    def with_edges_clear_of(self, tips: Floats, gap: float) -> "Body":
        """Move any patch edge that is within `gap` of a tip to the nearest x that is not."""

        def cleared(x: float) -> float:
            if x not in self.patch_edges:
                return x
            places = np.concatenate([[x], tips - gap, tips + gap])
            places = places[abs(places[:, None] - tips).min(axis=1, initial=gap) > 0.999 * gap]
            return float(places[abs(places - x).argmin()])

        if (overlay := self.overlay) is None:
            return self
        low, high, *loose = map(cleared, (overlay.x_min, overlay.x_max, *overlay.loose_edges))
        return replace(self, overlay=replace(overlay, x_min=low, x_max=high, loose_edges=(*loose,)))


@dataclass(frozen=True)
class Front:
    """A crack front: curve(s) gives points (x, z) for s from 0 to 1.

    A through front runs from z = 0 to z = thickness. A part-through one runs from a face to the
    line x = crack_origin; or else across x = 0, at s = 1/2, and back to its face.
    """

    curve: Callable[[Floats], Floats]
    through: bool
