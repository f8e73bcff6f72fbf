"""The geometry of cells and of faces at all their quadrature points at once."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.arrays import Floats, Ints, adjugate, product, transposed
from solvers.blocks import Blocks
from solvers.elements import ELEMENTS, PROBES, Element
from solvers.errors import InvertedElement
from solvers.frame import Cylinder


class Block(NamedTuple):
    """The cells of one kind, and their places among all cells and among all quadrature points."""

    element: Element
    nodes: Ints
    cells: slice
    points: slice

    def of(self, values: Floats) -> Floats:
        """Its own part of an array over all points, as (..., cells, points of a cell)."""
        shape = (*values.shape[:-1], len(self.nodes), len(self.element.weights))
        return values[..., self.points].reshape(shape)


def joined(parts: Iterable[Floats]) -> Floats:
    """One array over all points, from each block's (..., cells, points of a cell)."""
    flat = [part.reshape(*part.shape[:-2], -1) for part in parts]
    return flat[0] if len(flat) == 1 else np.concatenate(flat, axis=-1)


class Quadrature:
    """Interpolation to the quadrature points of some blocks, and sums back to their nodes."""

    def __init__(
        self, points: Floats, blocks: Blocks, elements: Mapping[int, Element] = ELEMENTS
    ) -> None:
        self._points = points
        self.blocks: list[Block] = []
        cell = point = 0
        for nodes in [block for block in blocks if len(block)] or blocks[:1]:
            element = elements[nodes.shape[1]]
            cells = slice(cell, cell := cell + len(nodes))
            own = slice(point, point := point + len(nodes) * len(element.weights))
            self.blocks.append(Block(element, nodes, cells, own))
        self.weights = joined(np.tile(b.element.weights, (len(b.nodes), 1)) for b in self.blocks)

    @cached_property
    def owner(self) -> Ints:
        """The number of each point's cell."""
        counts = [np.full(len(b.nodes), len(b.element.weights)) for b in self.blocks]
        return np.repeat(np.arange(self.blocks[-1].cells.stop), np.concatenate(counts))

    @cached_property
    def positions(self) -> Floats:
        """(3, points), undeformed"""
        return self.values(self._points)

    def values(self, field: Floats) -> Floats:
        """(components, points), from a field (nodes, components)."""
        return joined(field.T.take(b.nodes, axis=1) @ b.element.shape for b in self.blocks)

    def local_gradient(self, field: Floats) -> Floats:
        """d field_i / d local_a, on the reference cell."""
        by_axis = np.ascontiguousarray(field.T)[:, None]
        return joined(by_axis.take(b.nodes, axis=2) @ b.element.gradient for b in self.blocks)

    def _sum_with_shapes(self, vector: Floats) -> Floats:
        return self._at_nodes(b.of(vector) @ b.element.shape.T for b in self.blocks)

    def _at_nodes(self, parts: Iterable[Floats]) -> Floats:
        """Add up each block's vectors (3, cells, nodes of a cell) into (nodes, 3)."""
        total = np.zeros_like(self._points)
        for block, part in zip(self.blocks, parts, strict=True):
            for axis, values in enumerate(part):
                total[:, axis] += np.bincount(block.nodes.ravel(), values.ravel(), len(total))
        return total


class Cells(Quadrature):
    """Bricks and wedges."""

    def __init__(self, points: Floats, blocks: Blocks, frame: Cylinder | None = None) -> None:
        super().__init__(points, blocks)
        self.frame = frame
        cofactors, determinant = adjugate(self.local_gradient(points))
        self.inverse: Floats = cofactors / determinant
        """d(reference cell) / d(global)"""
        self.volume: Floats = determinant * self.weights

    @cached_property
    def axes(self) -> Floats | None:
        """The material's: (local axis, global component, points). None if they are global."""
        return self.frame.axes(self.positions) if self.frame else None

    @cached_property
    def z(self) -> Floats:
        """Along the material's third axis."""
        return self.frame.z(self.positions) if self.frame else self.positions[2]

    def gradient(self, field: Floats) -> Floats:
        """d field_i / d X_j, from nodal vectors."""
        return product(self.local_gradient(field), self.inverse)

    def against_gradients(self, tensor: Floats) -> Floats:
        """The integral of tensor_ij dN/dX_j for each node's shape function N."""
        local = product(tensor * self.volume, transposed(self.inverse))
        return self._at_nodes(
            (b.of(local) @ b.element.gradient.swapaxes(1, 2)).sum(axis=1) for b in self.blocks
        )

    def against_shapes(self, vector: Floats) -> Floats:
        """The integral of a vector times N, for each node's shape function N."""
        return self._sum_with_shapes(vector * self.volume)


class Faces(Quadrature):
    """8-node and 6-node faces."""

    def __init__(
        self, points: Floats, faces: Blocks, elements: Mapping[int, Element] = ELEMENTS
    ) -> None:
        super().__init__(points, faces, elements)
        self.tangents = self.local_gradient(points)
        """dX_i / d local_a"""
        across = np.cross(self.tangents[:, 0], self.tangents[:, 1], axis=0)
        self.jacobian: Floats = np.linalg.norm(across, axis=0)
        self.normals: Floats = across / self.jacobian
        self.area: Floats = self.jacobian * self.weights

    @cached_property
    def _inverse(self) -> Floats:
        """d local_a / dX_j"""
        frame = np.concatenate([self.tangents, self.normals[:, None]], axis=1)
        return np.asarray(adjugate(frame)[0][:2] / self.jacobian)

    def gradient(self, field: Floats) -> Floats:
        """d field_i / d X_j within the faces, from nodal vectors."""
        return product(self.local_gradient(field), self._inverse)

    def against_shapes(self, vector: Floats) -> Floats:
        """The integral of a vector times N, for each node's shape function N."""
        return self._sum_with_shapes(vector * self.area)

    def mass(self) -> csr_array:
        """The integrals of the products of two shape functions: (nodes, nodes)."""
        values, rows, columns = [], [], []
        for block in self.blocks:
            shape, count = block.element.shape, block.nodes.shape[1]
            values.append((block.of(self.area)[:, None] * shape) @ shape.T)
            rows.append(np.repeat(block.nodes, count))
            columns.append(np.tile(block.nodes, count))
        data, *places = (np.concatenate(each, axis=None) for each in (values, rows, columns))
        return csr_array((data, tuple(places)), shape=(len(self._points),) * 2)

    def configurational_forces(self, traction: Floats, u: Floats) -> Floats:
        """Of any traction t per undeformed area: minus the integral of N t_i du_i/dX_j.

        Valid: for shifts of the nodes within the faces.
        """
        return -self.against_shapes(np.einsum("ip,ijp->jp", traction, self.gradient(u)))


def refuse_inverted(points: Floats, blocks: Blocks) -> None:
    """Check every cell's Jacobian, at points that lie nearer its corners than the solver's."""
    probes = Quadrature(points, blocks, PROBES)
    determinant = adjugate(probes.local_gradient(points))[1]
    if not (determinant > 0).all():
        where = probes.positions[:, determinant.argmin()].round(3)
        raise InvertedElement(f"the mesh has an inverted element near {tuple(where.tolist())} mm")
