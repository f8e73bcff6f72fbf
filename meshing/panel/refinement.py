"""Where the plan is refined, and where the plate keeps all its rows of cells."""

import math

import numpy as np

from meshing.geometry import Flags, Floats
from meshing.panel.cutting import Cutter, Plan
from meshing.panel.layout import Layout
from meshing.panel.tips import PlacedTip, clearance
from meshing.panel.triangles import Triangles


def refined(layout: Layout, coarse: Triangles) -> Plan:
    """Rings round each tip, and layers along the cracks and the edges that pass load."""
    density, cutter = layout.density, Cutter(coarse)
    share = density.ratio**-0.85
    edges = coarse.along([line.path for line in layout.loaded_edges], 8 * layout.tolerance)
    flanks = coarse.segments[np.unique(np.concatenate(coarse.flanks))]
    cutter.split_chords(edges)

    tips = [int(tip.distance(coarse.points).argmin()) for tip in layout.tips]
    for node, tip, radius in zip(tips, layout.tips, layout.rosettes, strict=True):
        rings = math.ceil(math.log(tip.size / radius) / math.log(share) - 0.25)
        for _ in range(max(rings, 2)):
            cutter.cut({node}, share)
    if layout.panel.parts:
        cutter.layers(flanks, density.tip * layout.transfer_length, share)
    cutter.layers(edges, 2.5 * density.patch_end * layout.transfer_length, share)
    cutter.pair_triangles(but_at=tips)
    return cutter.plan()


def full_radius(layout: Layout, tip: PlacedTip) -> float:
    """Within this distance of a tip, the plate has all its rows."""
    lag = abs(tip.lag(np.linspace(0, 1, 9))).max()
    return float(max(0.7 * layout.panel.thickness / layout.growth + lag, 1.01 * tip.domain))


def in_full(layout: Layout, plan: Plan, points: Floats) -> Flags:
    """The cells under which the plate has all its rows. Under the others, one is enough.

    Displacement is quadratic through the thickness, but close to where it is disturbed.
    """
    at_tip, at_line = np.zeros((2, len(points)), bool)
    for tip in layout.tips:
        at_tip |= tip.distance(points) < full_radius(layout, tip)
    for k in range(len(layout.tips) * layout.panel.touching):
        at_tip |= plan.on_flank(k)
    for inlay in layout.inlays:
        at_tip |= clearance(points, inlay.rim) < layout.tolerance
    lines = [line.path for line in (*layout.loaded_edges, *layout.bores)]
    lines += [tip.flank for tip in layout.tips if layout.panel.parts]
    for line in lines:
        at_line |= clearance(points, line) < 0.25 * layout.panel.thickness / layout.growth
    blocks = (plan.quads[:, :4], plan.triangles[:, :3])
    return np.concatenate([at_tip[c].any(axis=1) | at_line[c].all(axis=1) for c in blocks])
