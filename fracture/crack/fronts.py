"""All the fronts of a model, as the one vector that the stepper advances."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.plan_path import PlanPath


class Fronts:
    """A shape for each modelled tip. Their coefficients follow one another in one vector.

    So do the coefficients of K, and values at the quadrature points or the reported points.
    """

    def __init__(self, tips: Iterable[Shape]) -> None:
        self.tips = tuple(tips)
        self.size = sum(tip.size for tip in self.tips)
        self.slices = _slices(tip.size for tip in self.tips)
        """Where each tip's coefficients lie in the vector"""
        self.name = "+".join(tip.name for tip in self.tips)
        self._point_slices = _slices(len(tip.basis) for tip in self.tips)

    @property
    def paths(self) -> tuple[PlanPath, ...]:
        return tuple(tip.site.path for tip in self.tips)

    def along(self, paths: Sequence[PlanPath] | None) -> "Fronts":
        """The same fronts on other paths, if any are given."""
        if paths is None or tuple(paths) == self.paths:
            return self
        return Fronts(tip.along(path) for tip, path in zip(self.tips, paths, strict=True))

    def bent(self, angles: Mapping[int, float]) -> "Fronts":
        """With the last piece of some tips' paths turning further."""
        paths = enumerate(self.paths)
        return self.along([path.bent(angles[k]) if k in angles else path for k, path in paths])

    def split(self, vector: Floats) -> list[Floats]:
        """Each tip's part of coefficients, along the last axis."""
        return [vector[..., part] for part in self.slices]

    def split_points(self, values: Floats) -> list[Floats]:
        """Each tip's part of values at the quadrature points, along the last axis."""
        return [values[..., part] for part in self._point_slices]

    def each(self, *vectors: Floats) -> Iterator[tuple[Any, ...]]:
        """Each tip's shape, with its part of each vector."""
        return zip(self.tips, *map(self.split, vectors), strict=True)

    @cached_property
    def basis(self) -> Floats:
        """The splines at the quadrature points of all fronts: (points, size)."""
        return np.asarray(block_diag(*(tip.basis for tip in self.tips)))

    @cached_property
    def reported_basis(self) -> Floats:
        return np.asarray(block_diag(*(tip.reported_basis for tip in self.tips)))

    def lengths(self, coefficients: Floats) -> Floats:
        """How far each tip's leading point lies from its crack's origin."""
        return np.array([tip.length(own) for tip, own in self.each(coefficients)])

    def length(self, coefficients: Floats) -> float:
        """The greatest of them."""
        return float(self.lengths(coefficients).max())

    def depths(self, coefficients: Floats) -> Floats:
        """How far each tip reaches from its face."""
        return np.array([tip.depth(own) for tip, own in self.each(coefficients)])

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
        return np.concatenate([tip.self_similar_direction(c) for tip, c in self.each(coefficients)])

    def velocity(self, coefficients: Floats, advance: Floats) -> tuple[Floats, Floats]:
        """The coefficients' change for an advance at each point, and each tip's mean advance."""
        parts = zip(self.each(coefficients), self.split_points(advance), strict=True)
        changes, means = zip(*(tip.velocity(own, moved) for (tip, own), moved in parts))
        return np.concatenate(changes), np.array(means)

    def before_breakthrough(self, coefficients: Floats) -> Floats:
        """For each tip, a margin that is positive until it breaks through."""
        return np.array([tip.before_breakthrough(own) for tip, own in self.each(coefficients)])

    def successor(self, coefficients: Floats, which: int | None = None) -> tuple["Fronts", Floats]:
        """The fronts after one tip has broken through; by default, the one nearest to it."""
        parts = list(self.each(coefficients))
        which = int(self.before_breakthrough(coefficients).argmin()) if which is None else which
        tip, own = parts[which]
        parts[which] = tip.successor(own)
        return joined(parts)

    def spread(self, values: Floats) -> Floats:
        """One value for each tip, repeated for each of its coefficients."""
        return np.repeat(values, [tip.size for tip in self.tips])


def joined(tips: Iterable[tuple[Any, ...]]) -> tuple[Fronts, Floats]:
    """The fronts and their one vector, from each tip's shape and coefficients."""
    shapes, coefficients = zip(*tips, strict=True)
    return Fronts(shapes), np.concatenate(coefficients)


def _slices(sizes: Iterable[int]) -> tuple[slice, ...]:
    return tuple(slice(*ends) for ends in pairwise(accumulate(sizes, initial=0)))
