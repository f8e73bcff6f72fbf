"""How the plan's triangles follow a tip that moves along a curved path.

Each node first takes its share w of the tip's move, in a straight line. That leaves the nodes of
the flank off the path, so they are put back on it, w times the tip's advance further along. The
fan round the tip turns as a whole with the flank's node on its rim, and the other nodes that are
free take the mean of their neighbours' corrections.

The spokes of the fan are parabolas of one form. The one on the flank leaves the tip along the path.

Valid:  while the path turns by well under a right angle over the front's lag.
Source: Laplace's smoothing of a mesh's motion; the rest is this project's own.
"""

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from meshing.geometry import Flags, Floats, Ints, Places, as_places
from meshing.panel.parts import Path
from meshing.panel.tips import PlacedTip


def spoke_bulge(chord: Places, heading: Places) -> Places:
    """From the middle of the chord from a tip to a node behind it, to the parabola between them."""
    return np.asarray((-heading * abs(chord) - chord) / 4)


class Flank:
    """One tip's flank and fan, among the coarse triangles."""

    def __init__(
        self, tip: PlacedTip, points: Floats, cells: Ints, segments: Ints, on_flank: Ints
    ) -> None:
        """`on_flank` has the numbers of its segments."""
        self._tip, self._places, self._segments = tip, as_places(points), segments
        self._centre = centre = int(tip.distance(points).argmin())
        self._spokes = np.flatnonzero((segments == centre).any(axis=1))
        self._rim = segments[self._spokes].sum(axis=1) - centre
        (back,) = self._rim[np.isin(self._spokes, on_flank)]
        self._back = back

        self._pieces = np.setdiff1d(on_flank, self._spokes)
        self._nodes = np.unique(segments[on_flank])
        self._stations = np.zeros(len(points))
        self._stations[self._nodes] = tip.stations_of(points[self._nodes])
        self._stations[centre] = tip.length

        edges = np.stack([cells, np.roll(cells, 1, axis=1)]).reshape(2, -1)
        nearness = 1 / abs(np.subtract(*self._places[edges]))
        beside = coo_array((nearness, tuple(edges)), shape=(len(points),) * 2).tocsr()
        beside += beside.T
        self._laplacian = (diags_array(beside.sum(axis=1)) - beside).tocsr()

    def corrections(
        self, moves: Places, slides: Floats, path: Path, free: Flags
    ) -> tuple[Places, Places]:
        """To the nodes' straight `moves`, and to the segments' bulges, at each height.

        Both `moves` and the `slides` along the path are (nodes, heights). Off the flank and the
        fan, only `free` nodes are corrected.
        """
        drawn, centre, back = self._tip.tip.path, self._centre, self._back
        before = self._stations[:, None]
        after = before + slides

        def along_path(ends: Ints) -> Places:
            """The moves of the middles between nodes (..., ends)."""
            return path.at(after[ends].mean(axis=1)) - drawn.at(before[ends].mean(axis=1))

        whole, nodes = np.zeros((2, *moves.shape), complex)
        whole[self._nodes] = along_path(self._nodes[:, None])
        nodes[self._nodes] = (whole - moves)[self._nodes]
        flat = (self._places - self._places[centre])[:, None]
        arms = flat + moves - moves[centre]
        turned = 1 + nodes[back] / arms[back]
        nodes[self._rim] = (turned - 1) * arms[self._rim]
        free = free.copy()
        free[self._nodes] = free[self._rim] = False
        if free.any():
            rows = self._laplacian[free]
            spread = spsolve(rows[:, free].astype(complex).tocsc(), -rows @ nodes)
            nodes[free] = spread.reshape(free.sum(), -1)

        bulges = np.zeros((len(self._segments), moves.shape[1]), complex)
        ends = self._segments[self._pieces]
        bulges[self._pieces] = along_path(ends) - whole[ends].mean(axis=1)
        new, old = (
            spoke_bulge(own[back], heading) / own[back] * own[self._rim]
            for own, heading in (
                (turned * arms, path.heading(after[centre])),
                (flat, drawn.heading(before[centre])),
            )
        )
        bulges[self._spokes] = new - old
        return nodes, bulges
