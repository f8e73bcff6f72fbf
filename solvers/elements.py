"""The serendipity brick and wedge and their faces, from scikit-fem's elements and quadrature.

Nodes are in the order of Abaqus, and so are faces and quadrature points.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from solvers.arrays import Floats, Ints

Basis = tuple[Floats, Floats]
"""Shape functions (nodes, points), and their gradients (directions, nodes, points)."""


@dataclass(frozen=True, eq=False)
class Element:
    """Shape functions on a reference cell of unit size, and a quadrature rule."""

    nodes: Floats
    """(nodes, directions): the corners, then the middles of the edges"""
    basis: Callable[[Floats], Basis]
    points: Floats
    """(directions, points)"""
    weights: Floats
    faces: tuple[Ints, ...] = ()
    """The nodes of each face: corners, then mid-sides, anticlockwise as seen from outside."""

    @cached_property
    def shape(self) -> Floats:
        return self.basis(self.points)[0]

    @cached_property
    def gradient(self) -> Floats:
        return self.basis(self.points)[1]

    @cached_property
    def gradient_pairs(self) -> Floats:
        """The products of two gradients: (directions * directions * points, nodes * nodes)."""
        pairs = np.einsum("aiq,bjq->abqij", self.gradient, self.gradient)
        return np.asarray(pairs.reshape(-1, len(self.nodes) ** 2))

    def with_rule(self, points: Floats, weights: Floats) -> "Element":
        return replace(self, points=points, weights=weights)


def _position(nodes: Floats, among: Floats) -> Ints:
    return np.asarray(abs(nodes[:, None] - among).sum(axis=2).argmin(axis=1))


def _tabulate(element: skfem.Element, nodes: Floats, at: Floats) -> Basis:
    basis = [element.lbasis(at.copy(), i) for i in _position(nodes, element.doflocs)]
    return np.array([b[0] for b in basis]), np.stack([b[1] for b in basis], axis=1)


def _with_middles(corners: Floats) -> Floats:
    """A polygon's corners, and then the middles of its sides."""
    return np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2])


def _face(element: skfem.Element, corners: list[tuple[int, int]]) -> Element:
    nodes = _with_middles(np.array(corners, float))
    return Element(nodes, partial(_tabulate, element, nodes), *get_quadrature(element.refdom, 5))


QUADRILATERAL = _face(skfem.ElementQuadS2(), [(0, 0), (1, 0), (1, 1), (0, 1)])
TRIANGLE = _face(skfem.ElementTriP2(), [(0, 0), (1, 0), (0, 1)])


def _prism_nodes(base: Element) -> Floats:
    corners, middles = np.split(base.nodes, 2)
    levels = [(corners, 0), (corners, 1), (middles, 0), (middles, 1), (corners, 0.5)]
    return np.vstack([np.insert(plan, 2, height, axis=1) for plan, height in levels])


def _prism_faces(nodes: Floats) -> tuple[Ints, ...]:
    """The bottom, the top, and the sides."""
    count = len(nodes) // 5
    bottom = list(range(count))
    sides = [[k, (k + 1) % count, (k + 1) % count + count, k + count] for k in bottom]
    outlines = [bottom[::-1], [k + count for k in bottom], *sides]
    return tuple(_position(_with_middles(nodes[outline]), nodes) for outline in outlines)


def _prism_rule(base: Element, base_order: int, line_order: int) -> tuple[Floats, Floats]:
    """A rule on the base times one on the line. The first direction runs fastest."""
    kind = skfem.ElementTriP2 if base is TRIANGLE else skfem.ElementQuadS2
    plan, plan_weights = get_quadrature(kind.refdom, base_order)
    line, line_weights = get_quadrature(skfem.ElementLineP2.refdom, line_order)
    points = np.vstack([np.tile(plan, line.size), np.repeat(line, len(plan_weights))])
    order = np.lexsort(points.round(9))
    return points[:, order], np.outer(line_weights, plan_weights).ravel()[order]


def _wedge_basis(at: Floats) -> Basis:
    """Quadratic triangles at the two ends, and a linear one that bulges the edges between them."""

    def times(triangle: Basis, line: Basis) -> Basis:
        (plan, plan_slope), (up, up_slope) = triangle, line
        return plan * up, np.concatenate([plan_slope * up, plan * up_slope])

    quadratic = TRIANGLE.basis(at[:2])
    linear = _tabulate(skfem.ElementTriP1(), TRIANGLE.nodes[:3], at[:2])
    bottom, top = (
        times(quadratic, _tabulate(skfem.ElementLineP1(), np.array([[end]]), at[2:]))
        for end in (0.0, 1.0)
    )
    bulge = times(linear, _tabulate(skfem.ElementLineP2(), np.array([[0.5]]), at[2:]))

    def in_order(low: Floats, high: Floats, middle: Floats) -> Floats:
        corners = [end[..., :3, :] - middle / 2 for end in (low, high)]
        return np.concatenate([*corners, low[..., 3:, :], high[..., 3:, :], middle], axis=-2)

    return in_order(bottom[0], top[0], bulge[0]), in_order(bottom[1], top[1], bulge[1])


_CUBE, _HALF_CUBE = _prism_nodes(QUADRILATERAL), _prism_nodes(TRIANGLE)

BRICK = Element(
    _CUBE,
    partial(_tabulate, skfem.ElementHexS2(), _CUBE),
    *_prism_rule(QUADRILATERAL, 3, 3),
    _prism_faces(_CUBE),
)
"""C3D20R: 2 x 2 x 2 points. On our meshes K is as good as with 3 x 3 x 3 on twice the unknowns."""

WEDGE = Element(_HALF_CUBE, _wedge_basis, *_prism_rule(TRIANGLE, 2, 5), _prism_faces(_HALF_CUBE))
"""C3D15: 3 points in the triangle at each of 3 heights."""

ELEMENTS = {len(element.nodes): element for element in (BRICK, WEDGE, QUADRILATERAL, TRIANGLE)}
"""By their number of nodes."""


def _sliced(slices: int) -> Element:
    (along, weights), (across, others) = (
        get_quadrature(skfem.ElementLineP2.refdom, k) for k in (3, 9)
    )
    along = (np.arange(slices)[:, None] + along).ravel() / slices
    points = np.array([np.tile(along, across.size), across.ravel().repeat(len(along))])
    return QUADRILATERAL.with_rule(
        points, np.outer(others, np.tile(weights, slices) / slices).ravel()
    )


FINE_FACES = {8: _sliced(48)}
"""The 8-node face, with many points along its first side."""

PROBES = {
    20: BRICK.with_rule(*_prism_rule(QUADRILATERAL, 5, 5)),
    15: WEDGE.with_rule(*_prism_rule(TRIANGLE, 6, 5)),
}
"""The same cells, with points that lie nearer to their corners."""
