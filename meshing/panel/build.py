"""A panel's mesh: mesh and refine the plan, stack it, set any inlays in, and place the nodes."""

import hashlib
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from scipy.sparse import block_diag, csr_array

from meshing.cylinder import rolled
from meshing.geometry import (
    Density,
    Flags,
    Floats,
    Ints,
    Places,
    as_points,
)
from meshing.mesh import (
    BRICK_EDGES,
    DOMAINS,
    WEDGE_EDGES,
    Mesh,
    MeshedFront,
    opening_distance,
    quarter_points,
)
from meshing.panel.cutting import Plan
from meshing.panel.flanks import Flank
from meshing.panel.inlaid import Bricks, ties
from meshing.panel.layout import Layout
from meshing.panel.parts import BOTTOM, TOP, Panel, Path, Tip
from meshing.panel.refinement import full_radius, in_full, refined
from meshing.panel.stack import Stack, stacked
from meshing.panel.tips import PlacedTip, clearance
from meshing.panel.triangles import triangles

_HEIGHTS = np.linspace(0.0, 1.0, 9)
_THREE = np.linspace(0.0, 1.0, 3)
_NUDGE = 3e-3
"""A mesh keeps its topology for fronts that have moved by less than this share of a J domain."""


@dataclass(frozen=True)
class _Scaffold:
    layout: Layout
    plan: Plan
    plan_points: Floats
    stack: Stack
    inlays: dict[Tip, Bricks]
    flat: Floats
    """Every node, before it is sheared, thinned or rolled. The inlays' follow the stack's."""
    hanging: csr_array
    moves: dict[int, tuple[Places, Places, Floats]] = field(default_factory=dict)
    """What `_to_placed_front` has given for each tip"""


def cracked_panel(panel: Panel, density: Density, like: Mesh | None = None) -> Mesh:
    """Mesh the panel around its fronts. If they are all but those of `like`, move its nodes."""
    if like is not None and _serves(like.scaffold, panel):
        return replace(like, points=_points(like.scaffold, panel, like.fronts))
    layout = Layout(panel, density)
    density.refuse_over(layout.least_cells, at_least=True)
    coarse = triangles(layout)
    plan = refined(layout, coarse)
    plan_points = plan.spread(coarse.points, coarse.bulges)
    stack = stacked(layout, plan, plan_points, in_full(layout, plan, plan_points))
    flat, inlays = np.column_stack([plan_points[stack.plan_node], stack.levels.z[stack.level]]), {}
    for inlay in layout.inlays:
        inlays[inlay.tip] = Bricks(inlay, layout, len(flat))
        flat = np.vstack([flat, inlays[inlay.tip].points])
    bricks = np.vstack([*(each.first + each.cells for each in inlays.values()), stack.bricks])
    inlaid = len(bricks) - len(stack.bricks)
    names = np.append(np.full(inlaid, "plate"), stack.names)
    density.refuse_over(len(names))

    added = csr_array((len(flat) - len(stack.level),) * 2)
    hanging = csr_array(block_diag([stack.hanging, added]))
    hanging = sum((ties(each, layout, plan, stack, flat) for each in inlays.values()), hanging)
    scaffold = _Scaffold(layout, plan, plan_points, stack, inlays, flat, hanging)
    fronts = tuple(
        inlays[tip.tip].front(stack, hanging, flat) if tip.inlay else _front(scaffold, k)
        for k, tip in enumerate(layout.tips)
        if tip.has_front
    )
    sets = dict.fromkeys(["plate", "adhesive", "patch", *stack.names.tolist()])
    parts = (bricks, stack.wedges, names, flat)
    node_sets, mirrors = _node_sets(scaffold)
    faces, below = _faces(scaffold), (b.first + np.flatnonzero(b.below) for b in inlays.values())
    return Mesh(
        points=_points(scaffold, panel, fronts),
        bricks=bricks,
        wedges=stack.wedges,
        cell_sets={name: np.flatnonzero(names == name) for name in sets},
        rows=np.pad(stack.rows, (inlaid, 0)),
        node_sets=node_sets,
        fronts=fronts,
        mirrors=mirrors,
        faces=faces,
        twins=np.hstack([faces[0], *(lower - [[1], [0]] for lower in below)]),
        hanging=hanging,
        topology=hashlib.sha1(b"".join(part.tobytes() for part in parts)).hexdigest(),
        scaffold=scaffold,
    )


def _serves(scaffold: object, panel: Panel) -> bool:
    if not isinstance(scaffold, _Scaffold) or len(scaffold.layout.tips) != len(panel.tips):
        return False
    return all(
        bool(old.tip.flaw) == bool(new.flaw)
        and abs(_advance(old.tip, new, _HEIGHTS)).max() < _NUDGE * old.domain
        and _apart(old, new.path) < _NUDGE * old.domain
        for old, new in zip(scaffold.layout.tips, panel.tips, strict=True)
    )


def _apart(old: PlacedTip, path: Path) -> float:
    """How far another path lies from a tip's own. Its heading counts as over a J domain."""
    own = old.tip.path
    lengths = own.samples(float(old.tip.length(_HEIGHTS).max()))
    turned = abs(path.heading(lengths[-1]) - own.heading(lengths[-1])) * old.domain
    return float(max(abs(path.at(lengths) - own.at(lengths)).max(), turned))


def _advance(old: Tip, new: Tip, s: Floats) -> Floats:
    """Of a through front's length, or of a part-through front's points (length, z)."""
    return (new.flaw or new.length)(s) - (old.flaw or old.length)(s)


def _points(scaffold: _Scaffold, panel: Panel, fronts: tuple[MeshedFront, ...]) -> Floats:
    """Shear the plan to the fronts, thin the layers that taper, and roll the plate."""
    layout, stack = scaffold.layout, scaffold.stack
    node, level = stack.plan_node, stack.level
    points = scaffold.flat.copy()
    of_stack = points[: len(node)]
    with_fronts = [k for k, placed in enumerate(layout.tips) if placed.has_front]
    for k, front in zip(with_fronts, fronts, strict=True):
        placed, tip = layout.tips[k], panel.tips[k]
        if placed.inlay:
            moves = (front.weights[0] * front.mobility)[:, None] * _advance(
                placed.tip, tip, front.s
            )
            points[front.near, ::2] += moves * (tip.direction, 1.0)
            continue
        of_stack[:, :2] += as_points(_moves(scaffold, k, tip)[node, level])

    on_fronts = np.concatenate([front.nodes for front in fronts])
    for cells, edges in zip(stack.cells_of("plate"), (BRICK_EDGES, WEDGE_EDGES), strict=True):
        quarter_points(points, cells, edges, on_fronts)
    for layer, levels, base in stack.levels.thinned:
        assert layer.thinning is not None
        thin = np.flatnonzero(np.isin(level, levels))
        points[thin, 2] = base + layer.thinning(points[thin, :2]) * (points[thin, 2] - base)
    points = rolled(points, panel.radius, panel.thickness)
    hangs = np.diff(scaffold.hanging.indptr) > 0
    points[hangs] = (scaffold.hanging @ points)[hangs]
    return points


def _moves(scaffold: _Scaffold, k: int, tip: Tip) -> Places:
    """(nodes of the plan, levels): from where they are drawn, so as to follow one through front."""
    placed, s = scaffold.layout.tips[k], scaffold.stack.levels.s
    if k not in scaffold.moves:
        scaffold.moves[k] = _to_placed_front(scaffold, k)
    moves, straight, slides = scaffold.moves[k]
    advance = _advance(placed.tip, tip, s)
    if not advance.any() and not _apart(placed, tip.path):
        return moves
    drift, old = _drift(scaffold, k), placed.tip.path
    nudge = np.outer(drift, tip.path.at(tip.length(s)) - old.at(placed.tip.length(s)))
    further = straight + nudge, slides + np.outer(drift, advance)
    return np.asarray(
        moves
        + scaffold.plan.weights @ nudge
        + _corrections(scaffold, k, *further, tip.path, drift > 0)
        - _corrections(scaffold, k, straight, slides, old, drift > 0)
    )


def _corrections(
    scaffold: _Scaffold, k: int, straight: Places, slides: Floats, path: Path, free: Flags
) -> Places | float:
    """To the moves, for a path that curves."""
    placed, coarse = scaffold.layout.tips[k], scaffold.plan.coarse
    if path.is_straight and placed.tip.path.is_straight:
        return 0.0
    flank = Flank(placed, coarse.points, coarse.cells, coarse.segments, coarse.flanks[k])
    return scaffold.plan.spread(*flank.corrections(straight, slides, path, free))


def _to_placed_front(scaffold: _Scaffold, k: int) -> tuple[Places, Places, Floats]:
    """The moves for the front that was meshed; and the coarse nodes' straight moves and slides."""
    layout, plan, levels = scaffold.layout, scaffold.plan, scaffold.stack.levels
    placed, s, coarse = layout.tips[k], levels.s, plan.coarse
    distance, (shares, bulges) = placed.distance(scaffold.plan_points), coarse.shears[k]

    # A single row can lean only as a parabola, so the rest of the lag fades out before it.
    whole, parabola = placed.moves(s), np.polyval(np.polyfit(_THREE, placed.moves(_THREE), 2), s)
    shear, inside = plan.spread(shares, bulges), 1 - distance / full_radius(layout, placed)
    faded = np.minimum(shear, inside.clip(0)[plan.ends].mean(axis=1))
    moves = np.outer(shear, parabola) + np.outer(faded, whole - parabola)

    straight, slides = np.outer(shares, whole), np.outer(shares, placed.lag(s))
    moves += _corrections(scaffold, k, straight, slides, placed.tip.path, shares > 0)
    # A quarter-point cell folds unless its width is linear from its bottom to its top.
    ring, top = np.flatnonzero(distance < _first_ring(scaffold, placed)), levels.plate
    widths = moves[ring] - whole
    moves[ring, 1:top:2] = (
        whole[1:top:2] + (widths[:, : top - 1 : 2] + widths[:, 2 : top + 1 : 2]) / 2
    )
    return moves, straight, slides


def _drift(scaffold: _Scaffold, k: int) -> Floats:
    """The share of a tip's advance by which each coarse node moves, fading as slowly as it can.

    The mesh's own error then hardly changes, so K's slope is that of the true K.
    """
    layout, coarse = scaffold.layout, scaffold.plan.coarse
    tip, edges = layout.tips[k], [line.path for line in layout.outlines.values()]
    if (bend := tip.length - max(tip.unturned, 1.5 * layout.rosettes[k])) > 1e-3 * tip.length:
        edges.append(tip.tip.line(0.0, bend))  # cells that slid round it would change their error
    free = clearance(coarse.points, shapely.GeometryCollection([tip.obstacles, *edges]))
    free[free < 8 * layout.tolerance] = 0.0
    beyond = np.maximum(tip.distance(coarse.points) - layout.rosettes[k] * (1 + 1e-9), 0.0)
    return np.asarray(1 - beyond / np.maximum(free + beyond, 1e-300))


def _first_ring(scaffold: _Scaffold, tip: PlacedTip) -> float:
    """A radius that just holds the cells at the tip."""
    corners = scaffold.plan_points[np.equal(*scaffold.plan.ends.T)]
    return float(1.001 * np.sort(tip.distance(corners))[scaffold.layout.sectors + 1])


def _front(scaffold: _Scaffold, k: int) -> MeshedFront:
    layout, plan, stack = scaffold.layout, scaffold.plan, scaffold.stack
    tip = layout.tips[k]
    distance, ends = tip.distance(scaffold.plan_points), plan.ends
    corners = ends[:, 0] == ends[:, 1]

    def column(plan_node: int, below: bool = False) -> Ints:
        """Its nodes through the plate. One that both faces share stands for either."""
        nodes = np.flatnonzero((stack.plan_node == plan_node) & (stack.level <= stack.levels.plate))
        nodes = nodes[np.lexsort((stack.below[nodes] != below, stack.level[nodes]))]
        return nodes[np.unique(stack.level[nodes], return_index=True)[1]]

    line = np.column_stack([tip.lag(_HEIGHTS), layout.panel.thickness * _HEIGHTS])
    back = tip.domain * opening_distance(line)
    on_flank = corners & plan.on_flank(k)
    behind = int(np.where(on_flank & (distance > back), distance, np.inf).argmin())
    faces = [False] if 1 in layout.panel.mirrors else [False, True][:: int(tip.tip.direction)]

    first_ring = _first_ring(scaffold, tip)
    weights = []
    for share in DOMAINS:
        outer = max(share * tip.domain, 2 * first_ring) * (1 - 1e-9)
        inner = max(outer / layout.density.ratio**3, first_ring)
        weights.append(np.clip((outer - distance) / (outer - inner), 0, 1)[ends].mean(axis=1))
    near = np.flatnonzero(weights[0][stack.plan_node])
    node, s = stack.plan_node[near], stack.levels.s[stack.level[near]]

    mobility = np.ones(len(near))
    for face, nearness in ((BOTTOM, 1 - 2 * s), (TOP, 2 * s - 1)):
        if not (edges := layout.edges_on(face)).is_empty:
            free = clearance(scaffold.plan_points, edges)
            held = np.clip(1 - free / (0.7 * min(free[distance.argmin()], tip.domain)), 0, 1)
            mobility -= nearness.clip(0) * held[ends].mean(axis=1)[node]
    # An extension must run along the faces, so each node has the heading of the flank beside it.
    stations, shear = tip.stations_of(scaffold.plan_points), plan.spread(*plan.coarse.shears[k])
    lengths = stations[node] + shear[node] * tip.lag(s)
    return MeshedFront(
        nodes=column(int(distance.argmin())),
        behind=np.array([column(behind, below) for below in faces]),
        near=near,
        s=s,
        weights=np.array(weights)[:, node],
        mobility=mobility,
        axes=tip.tip.axes(lengths, scaffold.plan_points[node, 1], layout.panel.radius),
    )


def _faces(scaffold: _Scaffold) -> tuple[Ints, Floats]:
    """`Mesh.faces`. The two nodes of a pair follow one another, the upper one first."""
    layout, stack = scaffold.layout, scaffold.stack
    lower = np.flatnonzero(stack.below & (stack.level <= stack.levels.plate))
    keys = stack.plan_node * len(stack.levels.z) + stack.level
    lower = lower[keys[lower - 1] == keys[lower]]  # across from one row, there may be several
    normals = np.zeros((len(lower), 3))
    for k, tip in enumerate(layout.tips):
        own = scaffold.plan.on_flank(k)[stack.plan_node[lower]]
        points = scaffold.plan_points[stack.plan_node[lower[own]]]
        lag = tip.lag(stack.levels.s)[stack.level[lower[own]]] * tip.shear(points)
        axes = tip.tip.axes(tip.stations_of(points) + lag, points[:, 1], layout.panel.radius)
        normals[own] = tip.tip.direction * axes[:, 1]
    return np.array([lower - 1, lower]), normals


def _node_sets(scaffold: _Scaffold) -> tuple[dict[str, Ints], dict[int, Ints]]:
    layout, stack = scaffold.layout, scaffold.stack
    panel, inlays, (x, y, z) = layout.panel, scaffold.inlays.values(), scaffold.flat.T
    in_plate = (z >= 0) & (z <= panel.thickness)
    parted = np.concatenate([stack.parted, *(each.parted for each in inlays)])
    sides = dict(zip(("left", "right", "other_end", "end"), panel.bounds, strict=True))
    flags = {
        name: abs((y if "end" in name else x) - at) < layout.tolerance / 100
        for name, at in sides.items()
    }
    planes = {0: flags["left"], 1: flags["other_end"] & ~parted}
    for axis in panel.mirrors:
        del flags[("left", "other_end")[axis]]

    in_patch = np.zeros(len(z), bool)
    for cells in stack.cells_of("adhesive", "patch"):
        in_patch[cells] = True
    flags = {name: on & (in_plate | ~in_patch) for name, on in flags.items()}
    flags |= {"bottom": z == 0, "top": z == panel.thickness}
    through = [scaffold.plan.on_flank(k) for k, tip in enumerate(layout.tips) if not tip.inlay]
    on_flank = np.any([np.zeros(len(scaffold.plan_points), bool), *through], axis=0)
    on_crack = [on_flank[stack.plan_node], *(each.on_crack for each in inlays)]
    flags["crack"] = np.concatenate(on_crack) & in_plate
    for k, (bore, line) in enumerate(zip(panel.bores, layout.bores, strict=True)):
        segments = scaffold.plan.coarse.along([line.path], layout.tolerance)
        on_bore = [scaffold.plan.on_segments(segments)[stack.plan_node]]
        on_bore += [(each.xi == 0) & each.inlay.tip.starts_on(bore) for each in inlays]
        flags[f"bore_{k}"] = np.concatenate(on_bore) & in_plate
    node_sets = {name: np.flatnonzero(on) for name, on in flags.items()}
    return node_sets, {axis: np.flatnonzero(planes[axis]) for axis in panel.mirrors}
