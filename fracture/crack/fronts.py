"""All the fronts of a model, as the one vector that the stepper advances."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from fracture.core.arrays import Floats, Ints
from fracture.crack.base import Shape
from fracture.crack.disbond_front import LEAST_K, DisbondFront
from fracture.crack.modes import SLIDING, TEARING
from fracture.crack.part_through import PartThroughCrack
from fracture.crack.plan_path import PlanPath
from fracture.crack.scales import k_scales
from fracture.crack.surface import SurfaceCrack


class Fronts:
    """A shape for each modelled tip. Their coefficients follow one another in one vector.

    So do the coefficients of K, and values at the quadrature points or the reported points.

    The two halves of a surface crack are two tips, but one front of `whole`, which is what is
    meshed, solved and moved. They keep the same depth at their joint, and break through together.

    A `disbond` that grows comes last. It is one more of the `members`, which are what is split,
    measured by area and moved. Lengths, depths and paths are those of the tips alone.
    """

    def __init__(self, tips: Iterable[Shape], disbond: DisbondFront | None = None) -> None:
        self.tips, self.disbond = tuple(tips), disbond
        self.members: tuple[Shape | DisbondFront, ...] = (
            (*self.tips, disbond) if disbond else self.tips
        )
        self.size = sum(each.size for each in self.members)
        self.slices = _slices(each.size for each in self.members)
        """Where each member's coefficients lie in the vector"""
        self.name = "+".join(each.name for each in self.members)
        self._point_slices = _slices(len(each.basis) for each in self.members)

    @cached_property
    def cracks(self) -> "Fronts":
        """Without the disbond. Its vector is the start of this one's."""
        return Fronts(self.tips) if self.disbond else self

    def half_height(self, coefficients: Floats) -> float | None:
        """The disbond's, if it is one of the members."""
        return float(coefficients[-1]) if self.disbond else None

    @cached_property
    def _surface(self) -> SurfaceCrack | None:
        """If the tips are its two halves. A surface crack is its case's only crack."""
        first, *others = self.tips
        if others and isinstance(first, PartThroughCrack) and first.site.is_half:
            return SurfaceCrack(first)
        return None

    @property
    def whole(self) -> "Fronts":
        """With a shape for each unbroken front of a crack."""
        return self._as_one if self._surface else self.cracks

    @cached_property
    def _as_one(self) -> "Fronts":
        assert self._surface is not None
        return Fronts([self._surface])

    @cached_property
    def in_whole(self) -> Ints:
        """Where each coefficient lies in the vector of `whole`."""
        return self._surface.of_halves.ravel() if self._surface else np.arange(self.cracks.size)

    def to_whole(self, coefficients: Floats) -> Floats:
        """The coefficients of `whole`, along the last axis. One that tips share is their mean."""
        shares = np.eye(self.whole.size)[self.in_whole]
        return np.asarray(coefficients[..., : len(shares)] @ (shares / shares.sum(axis=0)))

    def k_of_tips(self, K: Floats) -> Floats:
        """From K_I, K_II and K_III on `whole`: (..., 3, size).

        A second half's axis 2 is the opposite of the first's, which reverses its K_II.
        """
        K = K[..., self.in_whole]
        if self._surface:
            K[..., 1, self.slices[1]] *= -1
        return K

    def listed(self, coefficients: Floats, K: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Each tip's reported points (xi, z), and its K there: (..., modes, points).

        A surface crack's go on to the end of its other half, which may be a mirror image.
        """
        own = [
            (t.points(c), its @ t.reported_basis.T)
            for t, c, its in self.cracks.each(coefficients, K)
        ]
        for tip, (points, values), (far, beyond) in zip(self.tips, own, own[::-1], strict=True):
            if tip.site.is_half and not tip.through:
                far = far[-2::-1] * [-1, 1]  # the two halves' origins are opposite, too
                beyond = beyond[..., -2::-1].copy()
                beyond[..., TEARING if tip.site.mirrored else SLIDING, :] *= -1
                points, values = np.vstack([points, far]), np.append(values, beyond + 0.0, axis=-1)
            yield points, values

    @property
    def paths(self) -> tuple[PlanPath, ...]:
        return tuple(tip.site.path for tip in self.tips)

    def along(self, paths: Sequence[PlanPath] | None) -> "Fronts":
        """The same fronts on other paths, if any are given."""
        if paths is None or tuple(paths) == self.paths:
            return self
        tips = (tip.along(path) for tip, path in zip(self.tips, paths, strict=True))
        return Fronts(tips, self.disbond)

    def bent(self, angles: Mapping[int, float]) -> "Fronts":
        """With the last piece of some tips' paths turning further."""
        paths = enumerate(self.paths)
        return self.along([path.bent(angles[k]) if k in angles else path for k, path in paths])

    def split(self, vector: Floats) -> list[Floats]:
        """Each member's part of coefficients, along the last axis."""
        return [vector[..., part] for part in self.slices]

    def split_points(self, values: Floats) -> list[Floats]:
        """Each member's part of values at the quadrature points, along the last axis."""
        return [values[..., part] for part in self._point_slices]

    def each(self, *vectors: Floats) -> Iterator[tuple[Any, ...]]:
        """Each member, with its part of each vector."""
        return zip(self.members, *map(self.split, vectors), strict=True)

    @cached_property
    def basis(self) -> Floats:
        """The splines at the quadrature points of all fronts: (points, size)."""
        return np.asarray(block_diag(*(each.basis for each in self.members)))

    @cached_property
    def reported_basis(self) -> Floats:
        return np.asarray(block_diag(*(each.reported_basis for each in self.members)))

    def lengths(self, coefficients: Floats) -> Floats:
        """How far each tip's leading point lies from its crack's origin."""
        return np.array([tip.length(own) for tip, own in self.cracks.each(coefficients)])

    def length(self, coefficients: Floats) -> float:
        """The greatest of them."""
        return float(self.lengths(coefficients).max())

    def depths(self, coefficients: Floats) -> Floats:
        """How far each tip reaches from its face."""
        return np.array([tip.depth(own) for tip, own in self.cracks.each(coefficients)])

    def depth(self, coefficients: Floats) -> float:
        """The greatest of them."""
        return float(self.depths(coefficients).max())

    def areas(self, coefficients: Floats) -> Floats:
        """The cracked area behind each tip, in mm^2."""
        return np.array([tip.area(own) for tip, own in self.each(coefficients)])

    def area(self, coefficients: Floats) -> float:
        """Their sum."""
        return float(self.areas(coefficients).sum())

    def crack_sizes(self, coefficients: Floats) -> Floats:
        """Each tip's length, or its depth if it is part-through and that is less."""
        return np.array([tip.crack_size(own) for tip, own in self.each(coefficients)])

    def front_lengths(self, coefficients: Floats) -> Floats:
        """The length of each front from one end to the other."""
        return np.array([tip.swept_area(own)[0].sum() for tip, own in self.each(coefficients)])

    def swept_area(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The front's length at each quadrature point, and the area that each mode sweeps there."""
        lengths, swept = zip(*(tip.swept_area(own) for tip, own in self.each(coefficients)))
        return np.concatenate(lengths), np.asarray(block_diag(*swept))

    def self_similar_direction(self, coefficients: Floats) -> Floats:
        """A change of about 1 mm at each tip that keeps its form."""
        each = self.whole.each(self.to_whole(coefficients))
        tips = np.concatenate([tip.self_similar_direction(c) for tip, c in each])[self.in_whole]
        return np.append(tips, np.ones(self.size - len(tips)))

    def velocity(self, coefficients: Floats, advance: Floats) -> tuple[Floats, Floats]:
        """The coefficients' change for an advance at each point, and each tip's mean advance."""
        parts = zip(self.each(coefficients), self.split_points(advance), strict=True)
        changes, means = zip(*(tip.velocity(own, moved) for (tip, own), moved in parts))
        if self._surface is None:
            return np.concatenate(changes), np.array(means)
        first, second, *_ = self.split_points(advance)
        change, _ = self._surface.velocity(self.to_whole(coefficients), np.r_[first, second[::-1]])
        return np.concatenate([change[self.in_whole], *changes[2:]]), np.array(means)

    def before_breakthrough(self, coefficients: Floats) -> Floats:
        """For each tip, a margin that is positive until it breaks through."""
        tips = self.cracks.each(coefficients)
        margins = np.array([tip.before_breakthrough(own) for tip, own in tips])
        return np.full(2, margins.min()) if self._surface else margins

    def successor(self, coefficients: Floats, which: int | None = None) -> tuple["Fronts", Floats]:
        """The fronts after one tip has broken through; by default, the one nearest to it."""
        parts = list(self.each(coefficients))
        which = int(self.before_breakthrough(coefficients).argmin()) if which is None else which
        for k in (0, 1) if self._surface else (which,):
            tip, own = parts[k]
            parts[k] = tip.successor(own)
        return joined(parts)

    def k_scales(self, K: Floats) -> Floats:
        """From a measure of each member's K. A disbond's is its own."""
        count = len(self.tips)
        return np.append(k_scales(K[:count]), np.maximum(K[count:], LEAST_K))

    def spread(self, values: Floats) -> Floats:
        """One value for each member, repeated for each of its coefficients."""
        return np.repeat(values, [each.size for each in self.members])


def joined(tips: Iterable[tuple[Any, ...]]) -> tuple[Fronts, Floats]:
    """The fronts and their one vector, from each member and its coefficients."""
    shapes, coefficients = zip(*tips, strict=True)
    loose = isinstance(shapes[-1], DisbondFront)
    return Fronts(shapes[:-1], shapes[-1]) if loose else Fronts(shapes), np.concatenate(
        coefficients
    )


def _slices(sizes: Iterable[int]) -> tuple[slice, ...]:
    return tuple(slice(*ends) for ends in pairwise(accumulate(sizes, initial=0)))
