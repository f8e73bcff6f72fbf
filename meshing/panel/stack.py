"""Cells stacked on the plan: the plate's rows, and each bonded part's on its face.

A node is a node of the plan at a level. Levels run through the plate, then on through each part,
and count the mid-sides too. On a crack, the cells on its lower side have nodes of their own:
that is the side of -y for a crack along x, which is to the right of its first tip.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array

from meshing.geometry import Flags, Floats, Ints, as_places
from meshing.grading import towards_both_ends, with_midpoints
from meshing.panel.cutting import Plan
from meshing.panel.layout import Layout
from meshing.panel.parts import TOP, BondedPart, Layer


@dataclass(frozen=True)
class Levels:
    """For each level: its z, and the height z / t in the plate of the front that it follows."""

    z: Floats
    s: Floats
    cracked: Flags
    plate: int
    """The level of the plate's top face"""
    thinned: list[tuple[Layer, Ints, float]]
    """Each layer that thins, its levels, and the z that it keeps"""


@dataclass(frozen=True)
class _Row:
    """One row of cells."""

    name: str
    number: int
    """In its layer, from the bond outwards"""
    levels: tuple[int, int, int]
    """From the bottom up"""
    where: Flags
    """The cells of the plan that have it"""


@dataclass(frozen=True)
class Stack:
    """The cells, and the origin of each node."""

    levels: Levels
    bricks: Ints
    wedges: Ints
    names: np.ndarray
    """Of each cell's set"""
    rows: Ints
    plan_node: Ints
    level: Ints
    below: Flags
    """Whether a node is on the lower face of a crack"""
    parted: Flags
    """Whether it is on either face"""
    hanging: csr_array

    def cells_of(self, *names: str) -> list[Ints]:
        """The bricks and the wedges of these sets."""
        chosen = np.split(np.isin(self.names, names), [len(self.bricks)])
        return [self.bricks[chosen[0]], self.wedges[chosen[1]]]

    def nodes_at(self, plan_node: Ints, level: Ints) -> Ints:
        """Off the cracks. Where there is none, as at the centre of a cell's side, the next."""
        count = len(self.levels.z)
        return np.searchsorted(self.plan_node * count + self.level, plan_node * count + level)


def stacked(layout: Layout, plan: Plan, points: Floats, in_full: Flags) -> Stack:
    levels, rows = _rows(layout, plan, points, in_full)
    parted = _on_cracks(layout, plan, points, levels)
    for part in layout.panel.parts:
        if not part.layers[0].cracked:  # a whole bond holds the crack shut on its face
            bond = next(row for row in rows if row.name == part.layers[0].name)
            for cells, where in _blocks(plan, bond.where):
                parted[cells[where], levels.plate if part.face == TOP else 0] = False

    count, blocks, names, numbers = len(levels.z), [], [], []
    for cells, _ in _blocks(plan, in_full):
        sides, keys, below = cells.shape[1] // 2, [], _below(layout, plan, cells)
        corners, middles = np.arange(sides), np.arange(sides, 2 * sides)
        column = np.concatenate([corners, corners, middles, middles, corners])
        for row in rows:
            low, middle, high = row.levels
            where = _blocks(plan, row.where)[sides == 3][1]
            chosen, lower = cells[where], below[where][:, column]
            nodes, level = chosen[:, column], np.repeat([low, high, low, high, middle], sides)
            keys.append(2 * (nodes * count + level) + (parted[nodes, level] & lower))
            names += [row.name] * len(chosen)
            numbers += [row.number] * len(chosen)
        blocks.append(np.vstack(keys))

    used, number = np.unique(np.concatenate([b.ravel() for b in blocks]), return_inverse=True)
    bricks, wedges = np.split(number, [blocks[0].size])
    plan_node, level = np.divmod(used // 2, count)
    single = [keys[: at.sum()] for keys, (_, at) in zip(blocks, _blocks(plan, rows[0].where))]
    return Stack(
        levels,
        bricks.reshape(-1, 20),
        wedges.reshape(-1, 15),
        np.array(names),
        np.array(numbers),
        plan_node,
        level,
        used % 2 == 1,
        parted[plan_node, level],
        _hanging(single, used, levels),
    )


def _blocks(plan: Plan, flags: Flags) -> list[tuple[Ints, Flags]]:
    """The quadrilaterals and the triangles, each with its part of the cells' flags."""
    return list(zip((plan.quads, plan.triangles), np.split(flags, [len(plan.quads)]), strict=True))


def _below(layout: Layout, plan: Plan, cells: Ints) -> Flags:
    """For each node of each cell, whether it is on a flank and the cell on that one's lower side.

    It is judged with no bulges, where the flank is made of the segments' chords.
    """
    places, below = as_places(plan.weights @ plan.coarse.points), np.zeros(cells.shape, bool)
    for k, tip in enumerate(layout.tips):
        on_flank = plan.on_flank(k)[cells]
        touches = on_flank.any(axis=1)
        nodes = plan.coarse.points[np.unique(plan.coarse.segments[plan.coarse.flanks[k]])]
        line = as_places(nodes[tip.stations_of(nodes).argsort()])
        chords = np.diff(line)
        own = (places[cells[touches]].mean(axis=1)[:, None] - line[:-1]) / chords
        nearest = abs((own - own.real.clip(0, 1)) * chords).argmin(axis=1)
        right = tip.tip.direction * own.imag[np.arange(len(own)), nearest] < 0
        below[touches] |= on_flank[touches] & right[:, None]
    return below


def _on_cracks(layout: Layout, plan: Plan, points: Floats, levels: Levels) -> Flags:
    """(nodes of the plan, levels). A part-through crack parts only the bond on its own face."""
    within, on_any = layout.tolerance / 100, np.zeros((len(points), len(levels.z)), bool)
    for k, tip in enumerate(layout.tips):
        on_flank = plan.on_flank(k) & (tip.distance(points) > within)
        reached = levels.s == (tip.tip.face == TOP) if tip.inlay else True
        on_any |= np.outer(on_flank, levels.cracked & reached)
    return on_any


def _inside(plan: Plan, points: Floats, line: shapely.Geometry) -> Flags:
    """For each cell. A region is judged by its largest cell, as its outline may have been moved."""
    centres, areas = [], []
    for cells, (at_corner, at_middle) in (
        (plan.quads, (-1 / 4, 1 / 2)),
        (plan.triangles, (-1 / 9, 4 / 9)),
    ):
        corners, middles = np.split(points[cells], 2, axis=1)
        centres.append(at_corner * corners.sum(axis=1) + at_middle * middles.sum(axis=1))
        areas.append(shapely.area(shapely.polygons(corners)))
    order = np.lexsort((-np.concatenate(areas), plan.regions))
    largest = order[np.unique(plan.regions[order], return_index=True)[1]]
    inside = shapely.contains_xy(shapely.Polygon(line), *np.vstack(centres)[largest].T)
    return np.asarray(inside[plan.regions])


def _rows(layout: Layout, plan: Plan, points: Floats, in_full: Flags) -> tuple[Levels, list[_Row]]:
    """The first row is the plate's single one."""
    panel = layout.panel
    metal = np.ones(len(plan.regions), bool)
    for bore in layout.bores:
        metal &= ~_inside(plan, points, bore.path)
    own = metal.copy()
    for inlay in layout.inlays:
        own &= ~_inside(plan, points, inlay.outline.exterior)
    s = list(with_midpoints(towards_both_ends(layout.rows)))
    top, z, cracked = len(s) - 1, [panel.thickness * each for each in s], [True] * len(s)
    rows = [_Row("plate", 0, (0, top // 2, top), own & ~in_full)]
    rows += [_Row("plate", k // 2, (k, k + 1, k + 2), own & in_full) for k in range(0, top, 2)]

    thinned = []
    for part in panel.parts:
        face = last = top if part.face == TOP else 0
        for layer, where in _footprints(layout, part, plan, points):
            shares, first, base = with_midpoints(np.array([0.0, *layer.rows]))[1:], len(z), z[last]
            z += list(base + part.face * layer.thickness * shares)
            s += [s[face]] * len(shares)
            cracked += [layer.cracked] * (len(shares) - 1) + [False]
            for number, k in enumerate(range(first, len(z), 2)):
                low, middle, high = (last, k, k + 1)[:: part.face]
                present = where if layer.spans_holes else where & metal
                rows.append(_Row(layer.name, number, (low, middle, high), present))
                last = k + 1
            if layer.thinning is not None:
                thinned.append((layer, np.arange(first, len(z)), base))
    return Levels(np.array(z), np.array(s), np.array(cracked), top, thinned), rows


def _footprints(
    layout: Layout, part: BondedPart, plan: Plan, points: Floats
) -> Iterator[tuple[Layer, Flags]]:
    where = np.ones(len(plan.regions), bool)
    for layer in part.layers:
        where = where & _inside(plan, points, layout.outlines[layer.outline].path)
        yield layer, where


def _hanging(single: list[Ints], used: Ints, levels: Levels) -> csr_array:
    """Tie the plate's rows to the single one beside them, whose side can hold them exactly.

    `single` has the keys of the single row's cells, and `used` those of all nodes. At a height h
    from -1 to 1, a corner's column is the parabola through its three nodes. A mid-side's is
    linear, plus the mean of its two corners' departures from linear.
    """
    # Each column of the single row: its two ends, and the three nodes of each corner beside it.
    columns = []
    for keys in single:
        low, high, low_side, high_side, middle = np.split(keys, 5, axis=1)
        own = [low, middle, high]
        following = [np.roll(each, -1, axis=1) for each in own]
        for nodes in ([low, high, *own, *own], [low_side, high_side, *own, *following]):
            columns.append(np.stack(nodes, axis=-1).reshape(-1, 8))
    masters = np.unique(np.vstack(columns), axis=0)

    # Only a face's node may be shared by a crack's two sides, so an inner one has either's side.
    side = (masters[:, 0] | masters[:, 1]) % 2
    inner = np.arange(1, levels.plate)
    keys = 2 * (masters[:, :1] // 2 + inner) + side[:, None]
    column, level = np.nonzero(np.isin(keys, used) & (keys != masters[:, 3:4]))
    slaves, first = np.unique(keys[column, level], return_index=True)
    h = 2 * levels.s[inner[level[first]], None] - 1
    bulge = (1 - h**2) / 2 * np.tile([-0.5, 1.0, -0.5], 2)
    weights = np.hstack([(1 - h) / 2, (1 + h) / 2, bulge])
    entries = np.searchsorted(used, [slaves.repeat(8), masters[column[first]].ravel()])
    return csr_array((weights.ravel(), tuple(entries)), shape=(len(used), len(used)))
