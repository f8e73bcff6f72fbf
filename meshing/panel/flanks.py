"""How the plan's triangles follow a tip that moves along a curved path.

Each node first takes its share w of the tip's move, in a straight line. That leaves the nodes of
the flank off the path, so they are put back on it, w times the tip's advance further along. The
fan round the tip turns as a whole with the flank's node on its rim, and the other nodes that are
free take the mean of their neighbours' corrections.

Every spoke of the fan is the same parabola. The one on the flank leaves the tip along the path.

Valid:  while the path turns by well under a right angle over the front's lag.
Source: Laplace's smoothing of a mesh's motion; the rest is this project's own.
"""

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from meshing.geometry import Floats, Ints, Places, as_places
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
        self._back, arms = back, self._places - self._places[centre]
        self._round = arms[self._rim] / arms[back]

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
        self, shares: Floats, slid: Floats, advances: Floats, path: Path
    ) -> tuple[Places, Places]:
        """To the straight moves of the nodes, and to the segments' bulges, at each height.

        The nodes had slid along the tip's own path by `slid` (nodes, heights). They now go on by
        their `shares` of the `advances` (heights), and onto `path`.
        """
        old, centre, back = self._tip.tip.path, self._centre, self._back
        before = self._stations[:, None] + slid
        after = before + np.outer(shares, advances)

        def moves(of: Ints) -> Places:
            """Of the middles between nodes (..., 2)."""
            return path.at(after[of].mean(axis=1)) - old.at(before[of].mean(axis=1))

        whole = np.zeros(before.shape, complex)
        whole[self._nodes] = moves(self._nodes[:, None])
        nodes = np.zeros_like(whole)
        nodes[self._nodes] = (whole - np.outer(shares, whole[centre]))[self._nodes]
        nodes[self._rim] = np.outer(self._round, nodes[back])
        free = shares > 0
        free[self._nodes] = free[self._rim] = False
        if free.any():
            rows = self._laplacian[free]
            spread = spsolve(rows[:, free].astype(complex).tocsc(), -rows @ nodes)
            nodes[free] = spread.reshape(free.sum(), -1)

        bulges = np.zeros((len(self._segments), len(advances)), complex)
        ends = self._segments[self._pieces]
        bulges[self._pieces] = moves(ends) - whole[ends].mean(axis=1)
        new, was = (
            spoke_bulge(each.at(at[back]) - each.at(at[centre]), each.heading(at[centre]))
            for each, at in ((path, after), (old, before))
        )
        bulges[self._spokes] = np.outer(self._round, new - was)
        return nodes, bulges
