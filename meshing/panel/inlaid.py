"""An inlay's bricks, and their ties to the stack in whose cut-out they lie.

The bricks hang on the plate's rows round the cut-out. A bonded part runs on across the inlay with
the plan's cells, and hangs on its face. So any outline may cross it.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array, diags_array

from meshing.extruded.section import domain_weights
from meshing.geometry import Flags, Floats, Ints
from meshing.mesh import BRICK_EDGES, MeshedFront, opening_ring, quarter_edges, quarter_points
from meshing.panel.cutting import Plan
from meshing.panel.inlay import Inlay
from meshing.panel.layout import Layout
from meshing.panel.parts import TOP
from meshing.panel.stack import Stack
from meshing.panel.tips import clearance
from meshing.ties import tie

_TURNED = [0, 3, 2, 1, 7, 6, 5, 4]
_SIDES = np.array([(k, (k + 1) % 4, (k + 1) % 4 + 4, k + 4) for k in range(4)])
_FACES = np.vstack(
    [
        [(0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15)],
        np.column_stack([_SIDES, _SIDES[:, [0, 1, 0, 0]] + (8, 16, 12, 16)]),
    ]
)
"""Of a brick: corners, then mid-sides"""


class Bricks:
    """Those of one inlay. A node is one of the section's at a level along eta.

    `cells` counts the nodes from 0, and the mesh counts them from `first`.
    """

    def __init__(self, inlay: Inlay, layout: Layout, first: int) -> None:
        self.inlay, self.first, self._layout = inlay, first, layout
        section, half = inlay.section, inlay.layers
        self.levels = half if 1 in layout.panel.mirrors else np.append(-half[:0:-1], half)
        self._plane = len(self.levels) - len(half)
        self._cracked = section.nodes["cracked"] & ~self._held_shut()

        corners = section.xz[section.quads[:, :4]]
        turned = shapely.is_ccw(shapely.linearrings(corners)) == (inlay.tip.direction > 0)
        quads = np.where(turned[:, None], section.quads[:, _TURNED], section.quads)
        columns = np.hstack([quads[:, :4]] * 2 + [quads[:, 4:]] * 2 + [quads[:, :4]])
        layers = np.arange(0, len(self.levels) - 1, 2)[:, None, None]
        keys = self._key(columns, layers + np.repeat([0, 2, 0, 2, 1], 4), layers < self._plane)
        self._keys, cells = np.unique(keys, return_inverse=True)
        self.cells = cells.reshape(-1, 20)

        level, node = np.divmod(self._keys // 2, len(section.nodes))
        self._level: Ints = level.astype(np.intp)
        self._nodes = section.nodes[node]
        self.parted: Flags = self._cracked[node] & (self._level == self._plane)
        self.on_crack: Flags = self._nodes["on_crack"] & (self._level == self._plane)
        self.below: Flags = self._keys % 2 == 1
        self.xi: Floats = self._nodes["xz"][:, 0] - inlay.radius
        self.eta: Floats = self.levels[self._level]
        self.points = np.column_stack([inlay.placed(self.xi, self.eta), self._nodes["xz"][:, 1]])
        self._front = self._ring(0, below=False)
        quarter_points(self.points, self.cells, BRICK_EDGES, self._front)

    def _held_shut(self) -> Flags:
        """The section's nodes under a bond that does not crack."""
        inlay, layout = self.inlay, self._layout
        x, z = inlay.section.xz.T
        places, held = shapely.points(inlay.placed(x - inlay.radius, 0 * x)), np.zeros(len(x), bool)
        for part in layout.panel.parts:
            if not (bond := part.layers[0]).cracked:
                under = shapely.Polygon(layout.outlines[bond.outline].path)
                on_face = z == layout.panel.thickness * (part.face == TOP)
                held |= on_face & shapely.dwithin(under, places, layout.tolerance)
        return held

    def _key(self, node: Ints, level: Ints | int, below: Flags | bool) -> Ints:
        own = self._cracked[node] & (level == self._plane) & below
        return np.asarray(2 * (level * len(self._cracked) + node) + own)

    def _ring(self, ring: int, *, below: bool) -> Ints:
        """Its nodes on the crack's plane, in the order of s."""
        nodes = self.inlay.section.nodes
        chosen = np.flatnonzero(nodes["ring"] == ring)
        keys = self._key(chosen[np.argsort(nodes["s"][chosen])], self._plane, below)
        return np.searchsorted(self._keys, keys)

    def face_grid(self, z: float, side: int) -> tuple[Floats, Floats, Ints]:
        """xi, |eta| and the mesh's nodes of a face, on the side of the crack towards +y or -y."""
        section, half = self.inlay.section, self.inlay.layers
        line = section.line(1, z)
        keys = self._key(line[:, None], self._plane + side * np.arange(len(half)), side < 0)
        nodes = self.first + np.searchsorted(self._keys, keys)
        return section.xz[line, 0] - self.inlay.radius, half, nodes

    def sides(self) -> Iterator[tuple[Floats, Ints]]:
        """The two ends in the plan, and the faces, of each side that meets the plan's metal."""
        flags = (self.eta == 1, self.xi == self.xi.max(), self.eta == -1, self.xi == self.xi.min())
        faces = self.cells[:, _FACES].reshape(-1, 8)
        for ends, tied, flagged in zip(self.inlay.sides, self.inlay.ties, flags, strict=True):
            if tied and flagged.any():
                yield ends, self.first + faces[flagged[faces].all(axis=1)]

    def without_quarter_points(self, count: int) -> csr_array:
        """Each node's value; for a quarter point, that half way along its edge, at sqrt(1/2)."""
        tip, other, middle = self.first + quarter_edges(self.cells, BRICK_EDGES, self._front)
        p, same = np.sqrt(0.5), np.setdiff1d(np.arange(count), middle)
        shares = np.repeat([(1 - p) * (1 - 2 * p), p * (2 * p - 1), 4 * p * (1 - p)], len(middle))
        places = np.append(np.tile(middle, 3), same), np.concatenate([tip, other, middle, same])
        return csr_array((np.append(shares, np.ones(len(same))), places), shape=(count, count))

    @cached_property
    def _weights(self) -> Floats:
        """(domains, nodes)"""
        inlay = self.inlay
        distance = inlay.layers[:, None] * inlay.height_at(inlay.tip.face_length)
        across = domain_weights(distance, inlay.section.domain_radius)[:, 0]
        return np.asarray(self._nodes["weight"] * across[abs(self._level - self._plane)]).T

    def front(self, stack: Stack, hanging: csr_array, flat: Floats) -> MeshedFront:
        """The parts on the cracked face move with it. `flat` has all the mesh's nodes."""
        tip, layout = self.inlay.tip, self._layout
        own, face = self.first + np.arange(len(self.xi)), float(tip.face == TOP)
        weights, s = np.zeros((len(self._weights), len(flat))), np.zeros(len(flat))
        if self.inlay.back:  # a bonded part follows the nearer end
            s[tip.direction * (flat[:, 0] - tip.x) < 0] = 1.0
        weights[:, own], s[own] = self._weights, self._nodes["s"]
        outside = np.flatnonzero(stack.levels.s[stack.level] == face)
        in_bond = outside[stack.level[outside] == face * stack.levels.plate]
        in_plan = np.zeros((len(weights), stack.plan_node.max() + 1))
        in_plan[:, stack.plan_node[in_bond]] = (hanging[in_bond] @ weights.T).T.clip(0, 1)
        weights[:, outside] = in_plan[:, stack.plan_node[outside]]
        near = np.flatnonzero(weights.any(axis=0))

        mobility = np.ones(len(near))
        if not (edges := layout.edges_on(tip.face)).is_empty:
            ends = (each.tip for each in layout.tips if each.inlay is self.inlay)
            for its_s, end in enumerate(ends):
                at_tip = float(clearance(end.at(end.face_length), edges))
                reach = 0.7 * min(at_tip, self.inlay.section.domain_radius)
                held = np.clip(1 - clearance(flat[near, :2], edges) / reach, 0, 1)
                mobility -= held * (s[near] == its_s)
        faces = [False] if 1 in layout.panel.mirrors else [False, True][:: int(tip.direction)]
        ring = -opening_ring(layout.density)
        return MeshedFront(
            nodes=self.first + self._front,
            behind=self.first + np.array([self._ring(ring, below=below) for below in faces]),
            near=near,
            s=s[near],
            weights=weights[:, near],
            mobility=mobility,
            axes=tip.axes(np.zeros(len(near)), flat[near, 1], layout.panel.radius),
        )


def ties(bricks: Bricks, layout: Layout, plan: Plan, stack: Stack, flat: Floats) -> csr_array:
    """The rows of `Mesh.hanging` that join an inlay to the stack. No master hangs."""
    count = len(flat)
    on_rim = _merged(list(_to_rim(bricks, layout, plan, stack, flat)), count)
    on_faces = _merged(list(_to_faces(bricks, layout, stack, flat)), count)
    in_plate = np.zeros(count, bool)
    for cells in stack.cells_of("plate"):
        in_plate[cells] = True
    on_faces = diags_array(1.0 * ~in_plate) @ on_faces @ bricks.without_quarter_points(count)
    return csr_array(on_rim + on_faces @ (on_rim + _unless(on_rim)))


def _unless(hanging: csr_array) -> csr_array:
    """Keeps the rows that are empty in `hanging`."""
    return csr_array(diags_array(1.0 * (np.diff(hanging.indptr) == 0)))


def _merged(parts: list[csr_array], count: int) -> csr_array:
    """Two ties agree on a node of both, which lies on the edge of each."""
    whole = csr_array((count, count))
    for part in parts:
        whole = csr_array(whole + _unless(whole) @ part)
    return whole


def _to_rim(
    bricks: Bricks, layout: Layout, plan: Plan, stack: Stack, flat: Floats
) -> Iterator[csr_array]:
    levels = np.arange(stack.levels.plate + 1)
    for ends, faces in bricks.sides():
        segments = plan.coarse.along([shapely.LineString(ends)], layout.tolerance / 10)
        columns = np.flatnonzero(plan.on_segments(segments))
        masters = stack.nodes_at(columns[:, None], levels)
        along = (flat[:, :2] - ends[0]) @ (ends[1] - ends[0])
        masters = masters[np.argsort(along[masters[:, 0]])]
        at = np.column_stack([along, flat[:, 2]])
        yield tie(along[masters[:, 0]], stack.levels.z[levels], masters, [faces], at, bends=True)


def _to_faces(bricks: Bricks, layout: Layout, stack: Stack, flat: Floats) -> Iterator[csr_array]:
    inlay = bricks.inlay
    for part in layout.panel.parts:
        level, faces = stack.levels.plate * (part.face == TOP), []
        for cells in stack.cells_of(part.layers[0].name):
            sides = cells.shape[1] // 5
            first = np.arange(sides) + sides * (part.face != TOP)
            nearest = cells[:, np.append(first, first + 2 * sides)]
            centres = flat[nearest[:, sides:], :2].mean(axis=1)
            inside = shapely.contains_xy(inlay.outline, *centres.T)
            faces.append(nearest[inside & (stack.level[nearest[:, 0]] == level)])
        at, nodes = np.zeros((len(flat), 2)), np.concatenate([each.ravel() for each in faces])
        at[nodes] = inlay.own(flat[nodes, :2])
        for side in (1, -1):
            half = [each[side * at[each, 1].mean(axis=1) > 0] for each in faces]
            if any(map(len, half)):
                grid = bricks.face_grid(stack.levels.z[level], side)
                yield tie(*grid, half, np.column_stack([at[:, 0], abs(at[:, 1])]))
