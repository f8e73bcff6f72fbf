"""Means of a solved field over square windows in the plan of the plate.

In each cell a field is taken as linear along each edge, through its quadrature points. A surface
is cut into pieces with straight sides, and the field is integrated exactly over the part of each
piece inside a window. So a mean does not depend on where the window's edges fall among the cells.

A curved plate is unrolled. A window may cross a plane of symmetry, and what hangs over the edge of
a surface is left out of the mean.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array, vstack

from fracture.analysis.accuracy import LEVELS, accuracy_of
from fracture.analysis.front_solver import as_user_errors
from fracture.analysis.model import Model
from fracture.case import Case
from fracture.case.panel import is_coupon
from fracture.core.arrays import Floats, Ints
from fracture.core.errors import InputError
from fracture.crack.choice import starting_front
from meshing import Density, MeshTooLarge
from solvers.elements import ELEMENTS, Element
from solvers.quadrature import Block

_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_GAUSS = _SQUARE / math.sqrt(3)
_ODD = np.array([[0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 0, 1]], bool)
"""The Voigt components that change their sign in a mirror across x, and across y."""
_SAG = 0.005
"""A curved side is followed to this share of a window."""
_MOST_CUTS = 16


class Windows(NamedTuple):
    """Squares of one size."""

    centres: Floats
    """(windows, 2)"""
    angles: Floats
    """In radians, from x to one of its sides"""


class _Side(NamedTuple):
    """The same face of some cells of one block."""

    block: Block
    cells: Ints
    """Numbered within the block"""
    face: Ints
    """Its nodes in a cell"""


class Surface:
    """A face of some cells, or a layer of them, to be read through windows of one length."""

    def __init__(
        self, model: Model, sides: Sequence[_Side], length: float, *, through: bool = False
    ) -> None:
        self.length, self.mirrors = length, tuple(model.mesh.mirrors)
        corners, depths, samples = zip(
            *(each for side in sides for each in _pieces(model, side, _SAG * length, through))
        )
        self.corners: Floats = np.concatenate(corners)
        """(pieces, 4, 2). A triangle has one corner twice."""
        self._centres = self.corners.mean(axis=1)
        half_sides = np.einsum("pca,cl->pal", self.corners, _SQUARE) / 4
        self._to_own = np.linalg.inv(half_sides)
        self._weights = np.concatenate(depths) * np.sign(np.linalg.det(half_sides))
        self._samples = csr_array(vstack(samples))
        at = _bilinear(_GAUSS) @ self.corners - self._centres[:, None]
        self._fit = np.linalg.inv(_terms(at @ self._to_own.swapaxes(1, 2)))
        self._tree = shapely.STRtree(shapely.linestrings(self.corners))

    @classmethod
    def of_plate(cls, model: Model, face: str, length: float) -> "Surface":
        """The plate's "bottom" or "top"."""
        on_face = np.zeros(len(model.mesh.points), bool)
        on_face[model.mesh.node_sets[face]] = True
        sides = [
            _Side(block, cells[on_face[block.nodes[cells][:, nodes]].all(axis=1)], nodes)
            for block, cells in _by_block(model, model.mesh.cell_sets["plate"])
            for nodes in block.element.faces
        ]
        return cls(model, sides, length)

    @classmethod
    def of_row(cls, model: Model, cells: Ints, facing: int, length: float) -> "Surface":
        """The face of a row of cells that looks up (+1) or down (-1). It may slope."""
        return cls(model, list(_facing(model, cells, facing)), length)

    @classmethod
    def of_layer(cls, model: Model, cells: Ints, length: float) -> "Surface":
        """The mean through the thickness of a level layer."""
        return cls(model, list(_facing(model, cells, 1)), length, through=True)

    def sampled(self, field: Floats) -> Floats:
        """What `Means` needs of a field (..., the model's quadrature points)."""
        return np.asarray(self._samples @ field.reshape(-1, field.shape[-1]).T)

    def means(self, windows: Windows) -> "Means":
        """The means over these windows, for any field."""
        parts = []
        for flipped in product(*([False, True][: 1 + (k in self.mirrors)] for k in range(2))):
            flips = np.where(flipped, -1.0, 1.0)
            image = Windows(windows.centres * flips, windows.angles * flips.prod())
            signs = np.where(np.logical_xor(*(_ODD & np.c_[list(flipped)])), -1.0, 1.0)
            if (integrals := self._integrals(image)) is not None:
                parts.append((integrals, signs))
        return Means(parts, len(windows.angles))

    def _integrals(self, windows: Windows) -> csr_array | None:
        """(windows, samples): the weight of each sample in the integral over each window."""
        cos, sin = np.cos(windows.angles), np.sin(windows.angles)
        reach = self.length / 2 * (abs(cos) + abs(sin))[:, None] * (1 - 1e-9)
        boxes = shapely.box(*(windows.centres - reach).T, *(windows.centres + reach).T)
        window, piece = self._tree.query(boxes)
        if not len(window):
            return None
        axes = np.stack([cos, -sin, sin, cos], axis=1).reshape(-1, 2, 2)[window]
        centres, to_own = windows.centres[window], self._to_own[piece]
        moments = _moments((self.corners[piece] - centres[:, None]) @ axes / self.length)

        # A piece's own coordinates are linear in those of the window, (1, u, v).
        shift = to_own @ (centres - self._centres[piece])[..., None]
        own = np.concatenate([shift, to_own @ axes * self.length], axis=2)
        against = own @ moments
        cross = (against[:, 0] * own[:, 1]).sum(axis=1)
        of_terms = np.column_stack([moments[:, 0, 0], against[:, :, 0], cross])
        weights = (of_terms[:, None] @ self._fit[piece])[:, 0] * self._weights[piece, None]
        places = window.repeat(4), (4 * piece[:, None] + np.arange(4)).ravel()
        return csr_array((weights.ravel(), places), shape=(len(cos), 4 * len(self.corners)))


class Means:
    """Over some windows on a surface. A window that is wholly off it gives NaN."""

    def __init__(self, parts: list[tuple[csr_array, Floats]], count: int) -> None:
        self._parts, self._count = parts, count
        covered = sum((integrals.sum(axis=1) for integrals, _ in parts), np.zeros(count))
        self._covered = np.where(covered > 1e-9, covered, np.nan)

    def of(self, sampled: Floats) -> Floats:
        """(..., 6, windows), of tensors in Voigt form that `Surface.sampled` has read."""
        total = np.zeros((self._count, sampled.shape[1] // 6, 6))
        for integrals, signs in self._parts:
            total += (integrals @ sampled).reshape(total.shape) * signs
        return np.asarray(total.transpose(1, 2, 0) / self._covered)


def _by_block(model: Model, cells: Ints) -> Iterator[tuple[Block, Ints]]:
    for block in model.structure.cells.blocks:
        first, end = block.cells.start, block.cells.stop
        yield block, cells[(first <= cells) & (cells < end)] - first


def _facing(model: Model, cells: Ints, facing: int) -> Iterator[_Side]:
    """Of each cell, the face that shows most of itself from above or from below."""
    for block, own in _by_block(model, cells):
        faces, plan = block.element.faces, model.flat_points[block.nodes[own], :2] @ [1, 1j]
        rings = (plan[:, face[: len(face) // 2]] - plan[:, :1] for face in faces)
        areas = [(ring.conj() * np.roll(ring, -1, axis=1)).imag.sum(axis=1) for ring in rings]
        chosen = (facing * np.array(areas)).argmax(axis=0)
        yield from (_Side(block, own[chosen == k], face) for k, face in enumerate(faces))


def _pieces(
    model: Model, side: _Side, sag: float, through: bool
) -> Iterator[tuple[Floats, Floats, csr_array]]:
    """The pieces' corners and depths, and the field at their four Gauss points as a matrix."""
    block, cells, face = side
    if not len(cells):
        return
    element, base, nodes = block.element, ELEMENTS[len(face)], model.flat_points[block.nodes[cells]]
    four = [0, 1, 2, len(face) // 2 - 1]
    in_cell = element.nodes[face[four]]
    if through:
        in_cell = in_cell + element.nodes.mean(axis=0) - element.nodes[face].mean(axis=0)
    depths = np.ptp(nodes[..., 2], axis=1) if through else np.ones(len(cells))

    def in_plan(at: Floats, chosen: Ints | slice = slice(None)) -> Floats:
        shapes = base.basis((_bilinear(at) @ base.nodes[four]).T)[0]
        return np.asarray(shapes.T @ nodes[chosen][:, face, :2])

    grid = in_plan(np.array([*product((-1.0, 0.0, 1.0), repeat=2)])).reshape(-1, 3, 3, 2)
    bends = [np.linalg.norm(np.diff(grid, 2, axis), axis=3).max(axis=(1, 2)) / 2 for axis in (1, 2)]
    cuts = np.ceil(np.sqrt(np.transpose(bends) / sag)).clip(1, _MOST_CUTS).astype(int)
    count, total = len(element.weights), len(model.structure.cells.volume)
    for counts in np.unique(cuts, axis=0):
        chosen = np.flatnonzero((cuts == counts).all(axis=1))
        middles = 2 * np.array([*np.ndindex(*counts)])[:, None] + 1
        rims, inner = (((middles + at) / counts - 1).reshape(-1, 2) for at in (_SQUARE, _GAUSS))
        shares = _interpolation(element, _bilinear(inner) @ in_cell)
        points = block.points.start + count * cells[chosen, None, None] + np.arange(count)
        values, columns = (each.ravel() for each in np.broadcast_arrays(shares, points))
        rows = np.arange(0, len(values) + 1, count)
        samples = csr_array((values, columns, rows), shape=(len(rows) - 1, total))
        yield in_plan(rims, chosen).reshape(-1, 4, 2), depths[chosen].repeat(len(middles)), samples


def _interpolation(element: Element, at: Floats) -> Floats:
    """(places, quadrature points), by the best fit that is linear along each edge."""

    def terms(points: Floats) -> Floats:
        in_plan = _terms(points[:, :2])[:, : len(element.nodes) // 5]
        return np.hstack([in_plan, in_plan * points[:, 2:]])

    root = np.sqrt(element.weights)
    return np.asarray(terms(at) @ np.linalg.pinv(root[:, None] * terms(element.points.T)) * root)


def _terms(at: Floats) -> Floats:
    x, y = at[..., 0], at[..., 1]
    return np.stack([np.ones_like(x), x, y, x * y], axis=-1)


def _bilinear(at: Floats) -> Floats:
    """(places, corners of the square)"""
    return np.asarray(_terms(at) @ _terms(_SQUARE).T / 4)


def _moments(polygons: Floats) -> Floats:
    """The integrals of (1, u, v) (1, u, v)^T over each polygon's part within |u|, |v| < 1/2.

    Method: by Green's theorem, the integral of u^m v^n is that of -u^m v^(n+1) / (n + 1) du round
            the polygon. Clamping the path to the square leaves just the part inside. Each side
            then has three straight stretches, on which two Gauss points are exact.
    """
    u0, v0 = polygons.T
    du, dv = np.roll(u0, -1, axis=0) - u0, np.roll(v0, -1, axis=0) - v0

    def crossings(start: Floats, change: Floats) -> tuple[Floats, Floats]:
        change = np.where(change == 0, 1e-30, change)
        first, second = (-0.5 - start) / change, (0.5 - start) / change
        return np.minimum(first, second), np.maximum(first, second)

    begin, end = (each.clip(0, 1) for each in crossings(u0, du))
    breaks = np.array([begin, *(each.clip(begin, end) for each in crossings(v0, dv)), end])
    half = np.diff(breaks, axis=0) / 2
    at = breaks[:-1] + half * (1 + _GAUSS[:2, 0, None, None, None])
    u, v = u0 + at * du, (v0 + at * dv).clip(-0.5, 0.5)
    strip = -half * du * v
    by_u, by_v = strip * u, strip * v
    integrands = strip, by_u, by_v / 2, by_u * u, by_v * u / 2, by_v * v / 3
    sums = np.array([each.reshape(-1, len(polygons)).sum(axis=0) for each in integrands])
    return np.asarray(sums.T[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]])


def check_size(case: Case, length: float, refinement: int) -> None:
    """Mesh the starting cracks for a window of this length, and refuse too many cells."""
    fronts = starting_front(case, accuracy_of(case).coefficients)
    with as_user_errors():
        try:
            Model.build(case, *fronts, density_for(case, length, refinement))
        except MeshTooLarge as error:
            raise InputError(
                f'analysis.accuracy = "{case.analysis.accuracy}": to resolve a window of '
                f"{length:g} mm on this panel, the checks would need {error}. Lower the accuracy, "
                "or raise assessment.averaging_length."
            ) from error


def density_for(case: Case, length: float, refinement: int) -> Density:
    """A mesh that resolves a window of this length, at the crack and at the patch's edge."""
    t, size = case.plate.thickness, 0.5 * length / 1.6**refinement
    # The patch's rows thicken as a square, so the first of n is 1 / n^2 of its thickness.
    patch_rows = math.ceil(math.sqrt(3.5 * case.patch_thickness / size))
    # In a plan, the layer of cells along an edge may be 2.5 times as deep as `patch_end` says.
    at_edge = size if is_coupon(case) else size / 2.5
    return replace(
        LEVELS["draft"].density,
        tip=min(0.1, 0.4 * size / t),
        ratio=1 + 2 / 1.25**refinement,
        rows=5 + math.ceil(1.5 * refinement),
        patch_rows=min(max(patch_rows, 2 + refinement), 7 + 2 * refinement),
        patch_end=min(1.0, at_edge / math.sqrt(t * max(t, 4.0))),
        corner=2 * size,
        patch_grading=2,
        adhesive_rows=2 + refinement // 2,
    )
