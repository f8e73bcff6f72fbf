"""A disbond, as the share of each adhesive cell that is still bonded.

A cell's outline in the plan is the convex hull of its corners. Lines along y cut it and the zones
in intervals, whose overlap is exact; the midpoint rule sums those along x.
"""

from collections.abc import Sequence
from itertools import compress, pairwise

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.disbond import Zone
from solvers import Blocks

LOOSE = 1e-6
"""The stiffness that a loose cell keeps, so that its inner nodes stay held."""

_SAMPLES = 12
_FRACTIONS = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
_FINENESS = 8
"""An ellipse's outline then has its area to 2e-7."""


class _Outline:
    """A zone's, cut into runs along which x only rises or only falls."""

    def __init__(self, zone: Zone) -> None:
        points, corners = zone.outline(_FINENESS)
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self.corners = points[corners, 0]
        """Their x. Between two of them, a line along y meets the zone in a way that has no jump."""
        ring = np.vstack([points, points[:1]])
        senses = np.sign(np.diff(ring[:, 0])).astype(int)
        ends = pairwise([0, *np.flatnonzero(np.diff(senses)) + 1, len(senses)])
        self.runs = [(senses[i], ring[i : j + 1][:: senses[i]]) for i, j in ends if senses[i]]
        """+1 if the zone lies above it and -1 if below, with its points from left to right"""


def bonded_share(zones: Sequence[Zone], plan: Floats, blocks: Blocks) -> Floats:
    """Each cell's bonded share of area, from its nodes' x and y. It follows them continuously."""
    shares, outlines = [], [*map(_Outline, zones)]
    for block in blocks:
        corners = plan[block[:, : block.shape[1] * 2 // 5], :2]
        low, high = corners.min(axis=1), corners.max(axis=1)
        near = np.zeros((len(block), len(zones)), bool)
        for k, outline in enumerate(outlines):
            near[:, k] = ((low < outline.high) & (high > outline.low)).all(axis=1)
        share = np.ones(len(block))
        for group in np.unique(near[near.any(axis=1)], axis=0):
            cells = (near == group).all(axis=1)
            share[cells] -= _loose_share(list(compress(outlines, group)), corners[cells])
        shares.append(share)
    return np.maximum(np.concatenate(shares), LOOSE)


def _loose_share(outlines: list[_Outline], corners: Floats) -> Floats:
    left, right = corners[:, :, :1].min(axis=1), corners[:, :, :1].max(axis=1)
    steps = np.unique(np.concatenate([outline.corners for outline in outlines]))
    breaks = np.clip(np.array([-np.inf, *steps, np.inf]), left, right)
    widths = np.diff(breaks)
    cell, piece = np.nonzero(widths)
    widths = widths[cell, piece]
    x = breaks[cell, piece, None] + widths[:, None] * _FRACTIONS
    bottom, top = _span(corners[cell], x)

    # Going up a line, each run takes it into a zone or out of one. The zones may overlap.
    runs = [run for outline in outlines for run in outline.runs]
    crossings = np.clip([np.interp(x, *points.T) for _, points in runs], bottom, top)
    senses = np.array([sense * ((x >= at[0, 0]) & (x < at[-1, 0])) for sense, at in runs])
    depths = np.take_along_axis(senses, crossings.argsort(axis=0), axis=0).cumsum(axis=0)
    loose = (np.diff(np.sort(crossings, axis=0), axis=0) * (depths[:-1] > 0)).sum(axis=0)
    part, whole = (np.bincount(cell, widths * y.sum(axis=1)) for y in (loose, top - bottom))
    return np.asarray(part / whole)


def _span(corners: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest y of each hull at x (cells, lines), among all its chords."""
    (x1, y1), (x2, y2) = (
        corners[:, ends].T[..., None] for ends in np.triu_indices(corners.shape[1], 1)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (x - x1) / (x2 - x1)
        y = np.where(abs(along - 0.5) <= 0.5 + 1e-9, y1 + along * (y2 - y1), np.nan)
    return np.nanmin(y, axis=0), np.nanmax(y, axis=0)
