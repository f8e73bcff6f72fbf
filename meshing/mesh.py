"""What either mesher gives: cells, named sets, fronts and planes of symmetry."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from meshing.geometry import Density, Floats, Ints

DOMAINS = (1.0, 0.3)
"""Radii of the integration domains around a front, over that of the first."""
_NEAREST, _FURTHEST = 1 / 30, 0.15
"""Where the opening is read behind a front, over the crack's shortest length. Nearer cells are so
slender that their opening wavers along the front."""


def _edges(corners: int) -> Ints:
    rims = [(k + up, (k + 1) % corners + up) for up in (0, corners) for k in range(corners)]
    return np.array(rims + [(k, k + corners) for k in range(corners)])


BRICK_EDGES, WEDGE_EDGES = _edges(4), _edges(3)
"""The corners between which each of a cell's other nodes lies."""


@dataclass(frozen=True, kw_only=True)
class MeshedFront:
    """One front, and the nodes around it. Its parameter s runs from 0 to 1."""

    nodes: Ints
    """In the order of s: corner and mid-side nodes in turn."""
    behind: Ints
    """(faces, nodes): for each of them, a node a little way back on each of the crack's faces.

    The face on the side of axis 2 comes first. On a plane of symmetry there is one face, on the
    side of +y.
    """
    near: Ints
    """The nodes of its integration domains, in rising order. The arrays below are for these."""
    s: Floats
    """The point of the front that each node follows."""
    weights: Floats
    """(domains, near): 1 at the front and 0 on a domain's rim. The first domain is the largest."""
    mobility: Floats
    """The share of its weight by which a node may really move: 0 on the edge of a bonded part."""
    axes: Floats
    """(near, 3, 3): unit vectors along the crack's path, across its plane, and up the thickness."""


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """20-node bricks and 15-node wedges, in the node order of Abaqus, with named sets.

    Cells are numbered through the bricks and on through the wedges.
    Cell sets: plate, adhesive and patch, which may be empty; stringer_k and stringer_bond_k.
    Node sets: the plate's faces, bottom and top; its sides, left and right; end, at +y, and
    other_end, each with the stringers' ends; bore_k; and crack, its faces and fronts in the plate.
    A set that is not modelled is left out.
    """

    points: Floats
    bricks: Ints
    wedges: Ints = field(default_factory=lambda: np.zeros((0, 15), np.intp))
    cell_sets: dict[str, Ints]
    rows: Ints
    """Of each cell in a bonded layer, its row from the bond outwards"""
    node_sets: dict[str, Ints]
    fronts: tuple[MeshedFront, ...]
    mirrors: dict[int, Ints]
    """For each plane of symmetry, by the axis of its normal, the nodes that stay on it."""
    faces: tuple[Ints, Floats] | None = None
    """Where both of a through crack's faces are modelled: (2, pairs) of nodes that face each other
    in the plate, and the unit vectors from the second of each pair to the first as they open."""
    twins: Ints | None = None
    """The same pairs, with those of part-through cracks"""
    hanging: csr_array | None = None
    """(nodes, nodes): a row that is not empty gives a node as a mean of others, which are free."""
    topology: str
    """Equal for two meshes that differ only in where their nodes lie."""
    scaffold: Any = None
    """The mesher's own record, from which it moves the nodes to a new front."""

    @property
    def blocks(self) -> tuple[Ints, ...]:
        return (self.bricks, self.wedges)

    @property
    def cell_count(self) -> int:
        return len(self.bricks) + len(self.wedges)


def opening_distance(front: Floats) -> float:
    """How far behind a through front (x, z) its opening is read, as a share like `_NEAREST`.

    Where it leans by an angle, its cells are both longer and thinner by that angle's secant.
    """
    dx, dz = np.diff(front, axis=0).T
    return float(min(_NEAREST * (1 + ((dx / dz) ** 2).max()), _FURTHEST))


def opening_ring(density: Density, distance: float = _NEAREST) -> int:
    """The first ring at that distance."""
    rings = math.log1p((density.ratio - 1) / density.tip * distance) / math.log(density.ratio)
    return math.ceil(rings - 1e-9)


def quarter_points(points: Floats, cells: Ints, edges: Ints, front: Ints) -> None:
    """Move the mid-side nodes next to the front, so that strain goes as 1/sqrt(r) (Barsoum)."""
    tip, other, middle = quarter_edges(cells, edges, front)
    points[middle] = 0.75 * points[tip] + 0.25 * points[other]


def quarter_edges(cells: Ints, edges: Ints, front: Ints) -> Ints:
    """The edges that leave the front, as (3, edges): their node on it, far end and middle."""
    ends, middles = cells[:, edges].reshape(-1, 2), cells[:, -len(edges) :].ravel()
    both_ways = np.column_stack([np.vstack([ends, ends[:, ::-1]]), np.tile(middles, 2)])
    on_front = np.isin(both_ways[:, :2], front)
    return np.unique(both_ways[on_front[:, 0] & ~on_front[:, 1]], axis=0).T
