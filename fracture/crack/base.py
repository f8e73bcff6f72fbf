"""What every crack shape provides."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy.interpolate import BSpline

from fracture.core.arrays import Floats
from fracture.crack.plan_path import PlanPath
from fracture.crack.rounding import RoundedPath
from fracture.crack.site import Site

REPORTED = np.linspace(0.0, 1.0, 21)
"""The parameters of the points at which a front is reported."""


class Shape(ABC):
    """A family of fronts  (x, z)(s) = base(s) + sum of coefficients[k] * modes[k](s),  s in 0..1.

    Coefficients are in mm. At each end, every mode is tangent to the surface on which that end
    slides. Quantities along the front, such as K, are cubic splines in s of the same size.
    """

    name: ClassVar[str]
    through: ClassVar[bool]
    knot_grading: ClassVar[float] = 1.0
    """Above 1, the spline's knots are closer together towards s = 0."""
    orientation: float = 1.0
    """+1 if the uncracked side is on the right when s rises, seen with x right and z up."""

    def __init__(self, site: Site, size: int) -> None:
        self.site, self.size = site, size
        self.spline = BSpline(self.knots(), np.eye(size), 3)
        spans = np.unique(self.knots())

        points, weights = np.polynomial.legendre.leggauss(5)
        widths = np.diff(spans)[:, None]
        self._s = s = (spans[:-1, None] + widths * (points + 1) / 2).ravel()
        self.basis: Floats = self.spline(s)
        """The splines at the quadrature points along the front: (points, size)."""
        self._modes = self.modes(s)
        # Tangents, each scaled by its point's quadrature weight.
        step, share = 1e-6, (widths * weights / 2).reshape(-1, 1)
        self._base_slope = share * (self.base(s + step) - self.base(s - step)) / (2 * step)
        self._mode_slopes = share[..., None] * (self.modes(s + step) - self.modes(s - step))
        self._mode_slopes /= 2 * step

    def knots(self) -> Floats:
        """Of the splines, with each end four times."""
        return np.pad(np.linspace(0.0, 1.0, self.size - 2) ** self.knot_grading, 3, "edge")

    @abstractmethod
    def base(self, s: Floats) -> Floats:
        """(points, 2)"""

    @abstractmethod
    def modes(self, s: Floats) -> Floats:
        """(points, 2, size)"""

    @abstractmethod
    def fit(self, points: Floats) -> Floats:
        """The coefficients of the front nearest to points (x, z)."""

    @abstractmethod
    def without_closure(self, velocity: Floats, mass: Floats) -> Floats:
        """The coefficients' velocity, less any part that would close the crack.

        `mass` takes a velocity to the area that it sweeps against each spline.
        """

    @abstractmethod
    def self_similar_direction(self, coefficients: Floats) -> Floats:
        """A change of about 1 mm that makes the crack larger and keeps its form."""

    @abstractmethod
    def area(self, coefficients: Floats) -> float:
        """The cracked area in the modelled part, in mm^2."""

    def along(self, path: PlanPath) -> Self:
        """The same family of fronts, on another path."""
        other = copy(self)
        other.site = replace(self.site, path=path)
        return other

    def meshed_path(self, coefficients: Floats) -> RoundedPath:
        lengths = self.points(coefficients)[:, 0] - self.site.origin
        return RoundedPath(self.site.path, lengths.min(), lengths.max())

    def turns(self, coefficients: Floats) -> Floats:
        """Of the meshed path, at the front's quadrature points."""
        lengths = self.curve(coefficients, self._s)[:, 0] - self.site.origin
        return self.meshed_path(coefficients).turn(lengths)

    def depth(self, coefficients: Floats) -> float:
        """How far the crack reaches from its face."""
        return self.site.thickness

    def before_breakthrough(self, coefficients: Floats) -> float:
        """Positive until the crack turns into its successor."""
        return 1.0

    def successor(self, coefficients: Floats) -> tuple["Shape", Floats]:
        """The shape and front that the crack goes on with after breakthrough."""
        return self, coefficients

    def curve(self, coefficients: Floats, s: Floats) -> Floats:
        return self.base(s) + self.modes(s) @ coefficients

    def normals(self, coefficients: Floats, s: Floats) -> Floats:
        """Unit vectors in the direction of growth."""
        tangent = self.curve(coefficients, s + 1e-6) - self.curve(coefficients, s - 1e-6)
        normal = self.orientation * tangent[:, ::-1] * [1, -1]
        return np.asarray(normal / np.linalg.norm(normal, axis=1, keepdims=True))

    @cached_property
    def _reported(self) -> tuple[Floats, Floats]:
        return self.base(REPORTED), self.modes(REPORTED)

    @cached_property
    def reported_basis(self) -> Floats:
        return np.asarray(self.spline(REPORTED))

    def points(self, coefficients: Floats) -> Floats:
        """The reported points (x, z)."""
        base, modes = self._reported
        return np.asarray(base + modes @ coefficients)

    def length(self, coefficients: Floats) -> float:
        """How far the leading point lies from the crack's origin, along its path."""
        return float(self.points(coefficients)[:, 0].max() - self.site.origin)

    def crack_size(self, coefficients: Floats) -> float:
        """The size that decides whether the crack counts as short for a threshold."""
        length = self.length(coefficients)
        return length if self.through else min(length, self.depth(coefficients))

    def swept_area(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The front's length at each quadrature point, and the area that each mode sweeps there."""
        dx, dz = (self._base_slope + self._mode_slopes @ coefficients).T
        swept = self._modes[:, 0] * dz[:, None] - self._modes[:, 1] * dx[:, None]
        return np.hypot(dx, dz), self.orientation * swept

    def velocity(self, coefficients: Floats, advance: Floats) -> tuple[Floats, float]:
        """Move each quadrature point along its normal, and fit the spline to the moved points.

        Returns the change of the coefficients, and the mean advance. The fit sweeps the same area.
        """
        lengths, swept = self.swept_area(coefficients)
        area = advance * lengths
        mass = self.basis.T @ swept
        change = np.asarray(np.linalg.solve(mass, area @ self.basis), float)
        return self.without_closure(change, mass), float(area.sum() / lengths.sum())
