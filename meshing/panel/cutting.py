"""Geometric refinement of triangles towards points and lines.

A cut splits every edge that leaves the marked nodes, at one share of its length, and joins the new
nodes across each cell. Repeated round a tip, that leaves rings; along a line, thin layers, which
need no small cells along the line. It asks nothing of the lines, which may cross at any angle.

Every node keeps its barycentric weights on the corners of the coarse triangles. So the cells follow
a curved side, and any move of the coarse nodes.

Source: the geometric meshes of the hp version of the finite-element method.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array

from meshing.geometry import Flags, Ints
from meshing.panel.tips import clearance
from meshing.panel.triangles import Triangles

Cell = tuple[int, ...]

_WIDEST = math.radians(150)
"""Of a quadrilateral that is made from two triangles"""


@dataclass(frozen=True)
class Plan:
    """Quadrilaterals and triangles, anticlockwise: their corners, then their mid-sides."""

    coarse: Triangles
    weights: csr_array
    """(nodes, coarse nodes). The corners come first."""
    quads: Ints
    triangles: Ints
    regions: Ints
    """Of the quadrilaterals, then the triangles"""
    ends: Ints
    """(nodes, 2): the corners that a node lies between; a corner has itself twice"""

    def spread(self, at_corners: NDArray[Any], bulges: NDArray[Any]) -> NDArray[Any]:
        """At every node, a field that is quadratic along the lines' segments and else linear."""
        first, second = (self.weights[:, column] for column in self.coarse.segments.T)
        return np.asarray(self.weights @ at_corners + 4 * (first * second) @ bulges)

    def on_flank(self, tip: int) -> Flags:
        """Whether each node lies on a tip's flank, from its origin to the tip itself."""
        return self.on_segments(self.coarse.segments[self.coarse.flanks[tip]])

    def on_segments(self, segments: Ints) -> Flags:
        """Whether each node lies on one of these coarse segments."""
        first, second = (self.weights[:, column] for column in segments.T)
        return np.asarray(((first + second) > 1 - 1e-12).sum(axis=1) > 0)


class Cutter:
    """Refines triangles in place."""

    def __init__(self, coarse: Triangles) -> None:
        self._coarse = coarse
        self._weights: list[dict[int, float]] = [{k: 1.0} for k in range(len(coarse.points))]
        self._points = list(coarse.points)
        self._views = list((coarse.views @ [1, 1j]).T)
        cells = zip(coarse.cells.tolist(), coarse.regions.tolist(), strict=True)
        self._cells: list[tuple[Cell, int]] = [(tuple(cell), region) for cell, region in cells]

    def layers(self, segments: Ints, thickness: float, share: float) -> None:
        """Cut along these coarse segments until no cell on them is much thicker than asked for."""
        spans = {frozenset(pair) for pair in segments.tolist()}
        spans |= {frozenset([node]) for node in segments.ravel().tolist()}
        line = {node for node, weights in enumerate(self._weights) if frozenset(weights) in spans}
        marked, chords = line, shapely.multilinestrings(self._coarse.points[segments])
        while marked:
            edges = (pair for cell, _ in self._cells for pair in _both_ways(cell))
            leaving = [
                (node, other) for node, other in edges if node in marked and other not in line
            ]
            if not leaving:
                return
            depths = clearance(np.array([self._points[other] for _, other in leaving]), chords)
            marked = {node for (node, _), depth in zip(leaving, depths) if depth > thickness}
            self.cut(marked, share, ending_at=line - marked)

    def split_chords(self, segments: Ints) -> None:
        """Halve each edge that joins two of the segments' nodes across a cell, before any cut."""
        marked, along = set(segments.ravel().tolist()), {*map(frozenset, segments.tolist())}
        middles: dict[frozenset[int], int] = {}
        done, waiting = [], self._cells
        while waiting:
            cell, region = waiting.pop()
            for a, b, c in (cell[k:] + cell[:k] for k in range(3)):
                if a in marked and b in marked and (edge := frozenset((a, b))) not in along:
                    if edge not in middles:
                        middles[edge] = self._between(a, b, 0.5)
                    waiting += [((a, middles[edge], c), region), ((middles[edge], b, c), region)]
                    break
            else:
                done.append((cell, region))
        self._cells = done

    def cut(self, marked: Collection[int], share: float, ending_at: Collection[int] = ()) -> None:
        """An edge that leads to a node of `ending_at` stays whole, so the layer runs out there."""
        made: dict[tuple[int, int], int] = {}

        def on_edge(start: int, end: int) -> int:
            if end in ending_at:
                return end
            if (start, end) not in made:
                made[start, end] = self._between(start, end, share)
            return made[start, end]

        cells = []
        for cell, region in self._cells:
            if not any(node in marked for node in cell):
                cells.append((cell, region))
                continue
            first = next((k for k, node in enumerate(cell) if node not in marked), 0)
            pieces = []
            rest: list[int] = []
            run: list[int] = []
            turned = cell[first:] + cell[:first]
            for node, following in zip(turned, turned[1:] + turned[:1], strict=True):
                (run if node in marked else rest).append(node)
                if node not in marked and following in marked:
                    run.append(on_edge(following, node))
                    rest.append(run[-1])
                elif node in marked and following not in marked:
                    rest.append(on_edge(node, following))
                    pieces.append((*run, rest[-1]))
                    run = []
            for piece in (*pieces, tuple(rest or run)):
                if len(corners := tuple(dict.fromkeys(piece))) > 2:
                    cells += [(each, region) for each in self._at_most_four(corners)]
        self._cells = cells

    def pair_triangles(self, but_at: Collection[int]) -> None:
        """Join triangles in pairs, the squarest first, since a brick is less stiff than wedges.

        None is joined across a line, or at the given nodes.
        """
        lines = {*map(frozenset, self._coarse.segments.tolist())}
        beside: dict[tuple[int, int], tuple[int, int]] = {}
        for number, (cell, _) in enumerate(self._cells):
            if len(cell) == 3 and not any(node in but_at for node in cell):
                beside |= {(cell[k - 2], cell[k - 1]): (number, cell[k]) for k in range(3)}
        choices = []
        for (a, b), (one, c) in beside.items():
            if a < b and (b, a) in beside:
                other, d = beside[b, a]
                if frozenset(self._weights[a] | self._weights[b]) not in lines:
                    choices.append((self._widest((a, d, b, c)), one, other, (a, d, b, c)))
        joined: set[int] = set()
        for angle, one, other, quad in sorted(choices):
            if angle < _WIDEST and not joined & {one, other}:
                joined |= {one, other}
                self._cells.append((quad, self._cells[one][1]))
        self._cells = [cell for number, cell in enumerate(self._cells) if number not in joined]

    def plan(self) -> Plan:
        """The cells so far, with a node in the middle of each side."""
        blocks = [[(cell, r) for cell, r in self._cells if len(cell) == n] for n in (4, 3)]
        quads, triangles = (
            np.array([cell for cell, _ in block], np.intp).reshape(-1, n)
            for block, n in zip(blocks, (4, 3), strict=True)
        )
        sides = [np.stack([c, np.roll(c, -1, axis=1)], axis=2) for c in (quads, triangles)]
        pairs = np.sort(np.vstack([each.reshape(-1, 2) for each in sides]))
        edges, number = np.unique(pairs, axis=0, return_inverse=True)
        corners = len(self._weights)
        middles = np.split(number.ravel() + corners, [quads.size])
        ends = np.vstack([np.arange(corners)[:, None].repeat(2, axis=1), edges])

        entries = [(k, *item) for k, each in enumerate(self._weights) for item in each.items()]
        rows, columns, values = zip(*entries, strict=True)
        weights = csr_array((values, (rows, columns)))
        return Plan(
            self._coarse,
            (weights[ends[:, 0]] + weights[ends[:, 1]]) / 2,
            np.hstack([quads, middles[0].reshape(-1, 4)]),
            np.hstack([triangles, middles[1].reshape(-1, 3)]),
            np.array([region for block in blocks for _, region in block]),
            ends,
        )

    def _between(self, start: int, end: int, share: float) -> int:
        first, second = self._weights[start], self._weights[end]
        self._weights.append(
            {
                k: (1 - share) * first.get(k, 0.0) + share * second.get(k, 0.0)
                for k in first | second
            }
        )
        self._points.append((1 - share) * self._points[start] + share * self._points[end])
        self._views.append((1 - share) * self._views[start] + share * self._views[end])
        return len(self._points) - 1

    def _at_most_four(self, cell: Cell) -> list[Cell]:
        """Split a larger polygon along the diagonal that leaves the smallest greatest angle."""
        if len(cell) <= 4:
            return [cell]
        turns = (cell[k:] + cell[:k] for k in range(len(cell)))
        choices = [[each[:4], *self._at_most_four((each[0], *each[3:]))] for each in turns]
        return min(choices, key=lambda pieces: max(map(self._widest, pieces)))

    def _widest(self, cell: Cell) -> float:
        """Its greatest inner angle, at any height."""
        corners = np.array([self._views[node] for node in (*cell, *cell[:2])])
        sides = corners[1:] - corners[:-1]
        return float(np.pi - np.angle(sides[1:] / sides[:-1]).min())


def _both_ways(cell: Cell) -> Iterator[tuple[int, int]]:
    for k, node in enumerate(cell):
        yield from ((node, cell[k - 1]), (cell[k - 1], node))
