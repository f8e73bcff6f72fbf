"""The plate's section around a front that does not reach the far face: rings that follow it.

Rays cross the front. Inwards they end on a core block, outwards on a box as deep as the plate;
plain columns fill the rest. The work is done in (x - origin, depth), then put in place.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from meshing.extruded.body import Body, Front
from meshing.extruded.section import (
    Section,
    domain_weights,
    far_grading,
    hold_patch_edges,
    plain_nodes,
    ray_nodes,
)
from meshing.geometry import Density, Floats
from meshing.grading import Grading, along_rays, with_midpoints


@dataclass(frozen=True)
class _Quarter:
    """The rays from a face to the line x = origin, on one side of that line."""

    side: float
    """1 towards +x, or -1"""
    s: Floats
    corner: int
    """The index of the ray that meets the box's corner"""
    points: Floats
    """On the front, as (distance from the origin, depth)"""
    room: float

    @property
    def c(self) -> float:
        return float(self.points[0, 0])

    def box(self, t: float) -> float:
        """How far the rings reach."""
        box = self.c + margin_of_rings(self.points[-1, 1], self.c, t)
        return box if box < 0.8 * self.room else self.room


def part_through_section(body: Body, front: Front, density: Density) -> Section:
    """Mesh the plate from the crack's origin to x_max; from x_min, about a front with two ends."""
    (surface_x, face), (_, last_z) = front.curve(np.array([0.0, 1.0]))
    sides = (1.0, -1.0) if last_z == face else (1.0,)
    t, origin = body.thickness, 0.0 if last_z == face else body.crack_origin
    anchor, axes = np.array([origin, face]), np.array([1.0, -1.0 if face else 1.0])

    def quarter(side: float) -> _Quarter:
        def curve(s: Floats) -> Floats:
            whole = s / len(sides) if side > 0 else 1 - s / 2
            return (front.curve(whole) - anchor) * axes * (side, 1.0)

        (c, _), (_, a) = curve(np.array([0.0, 1.0]))
        s, corner = _rays(density.rows + 2, a / c)
        points = curve(s)
        points[0, 1] = points[-1, 0] = 0.0
        room = body.x_max - origin if side > 0 else origin - body.x_min
        return _Quarter(side, s, corner, points, room)

    quarters = [*map(quarter, sides)]
    points = _in_one([q.points for q in quarters])
    s = np.concatenate([quarters[0].s / len(sides), *(1 - q.s[-2::-1] / 2 for q in quarters[1:])])
    least = min(min(q.c, q.points[-1, 1]) for q in quarters)
    depth = points[-1, 1] if len(sides) == 1 else points[:, 1].max()
    ligament = min(t - depth, *(q.room - q.c for q in quarters))
    shortest = min(0.6 * least, 2 * ligament, body.hole_radius or t)
    section = Section.empty(density.tip * shortest, shortest)

    inner = [_core_boundary(q.points, q.s, q.corner, least) for q in quarters]
    outer = [_box_boundary(q.points, q.corner, q.box(t), t) for q in quarters]
    for ends, behind in ((_in_one(inner), True), (_in_one(outer), False)):
        lengths = np.linalg.norm(ends - points, axis=1)
        scale = section.tip_size / (density.ratio - 1)
        count = max(3, Grading([(0, section.tip_size)], density.ratio).counts([0, max(lengths)])[0])
        shares = np.linspace(0, 1, count + 1)[:, None]
        fractions = with_midpoints(along_rays(shares, lengths, scale))
        grid = points + fractions[..., None] * (ends - points)
        grid[-1] = ends
        distance = fractions * lengths
        weights = domain_weights(distance, section.domain_radius)
        if face in body.bonded_faces:
            for edge in body.patch_edges:
                if (edge < surface_x) == behind:
                    ring = max(1, int(np.argmin(abs(origin + grid[::2, 0, 0] - edge))))
                    nearness = np.clip(1 - 3 * s, 0, 1)
                    weights = hold_patch_edges(
                        weights, distance, section.domain_radius, nearness, ring
                    )
        section = section.with_block(ray_nodes(anchor + axes * grid, s, weights, behind=behind))

    for q, grid in zip(quarters, _cores(inner, quarters[0].corner), strict=True):
        core = plain_nodes(anchor + axes * (q.side, 1.0) * grid)
        core["cracked"] = core["on_crack"] = True
        section = section.with_block(core)
        section = _to_the_end(section, q, origin, body, density)
    for z in body.bonded_faces:
        for edge in body.patch_edges:
            if edge > origin:
                _move_node_to(section, z, edge)
    return section


def _in_one(quarters: list[Floats]) -> Floats:
    """The points of one quarter, and on through those of any other."""
    return np.vstack([quarters[0], *(points[-2::-1] * (-1, 1) for points in quarters[1:])])


def _to_the_end(
    section: Section, quarter: _Quarter, origin: float, body: Body, density: Density
) -> Section:
    """Carry the section on from the box to the body's end on that side."""
    side, box = quarter.side, quarter.box(body.thickness)
    start, end = origin + side * box, body.x_max if side > 0 else body.x_min
    if box == quarter.room:
        section.nodes["xz"][section.line(0, start), 0] = end
        return section
    far = far_grading(body, density)
    grading = replace(far, spots=[*far.spots, (origin + side * quarter.c, section.tip_size)])
    edges = [x for x in body.patch_edges if x > start + 0.2 * (box - quarter.c)]
    return section.with_columns(grading.stations(sorted([start, *edges, end]))[:: int(side)])


def margin_of_rings(a: float, c: float, t: float) -> float:
    """How far the rings reach beyond the crack along its face, where there is room."""
    return max(t - a, 0.7 * min(t, c))


def _rays(rows: int, aspect: float) -> tuple[Floats, int]:
    """The front's parameter at each ray, and the index of the ray that meets the box's corner."""
    turn = float(np.arctan(np.sqrt(aspect)) / (np.pi / 2))
    first = np.linspace(0, 1, rows // 2 + 1) ** 1.5
    second = np.linspace(1, 0, rows - rows // 2 + 1)[1:] ** 1.3
    stations = np.concatenate([turn * first, 1 - (1 - turn) * second])
    return with_midpoints(stations), 2 * (rows // 2)


def _core_boundary(points: Floats, s: Floats, corner: int, least: float) -> Floats:
    """An inner copy of the front, with a corner where the core block needs one."""
    c, a = points[0, 0], points[-1, 1]
    shrink = 0.55 * least * np.array([np.sqrt(least / c) / c, np.sqrt(least / a) / a])
    tent = np.interp(s, [0, s[corner], 1], [0, 1, 0])[:, None]
    return points * (1 - shrink * (1 - 0.3 * tent))


def _box_boundary(points: Floats, corner: int, box: float, t: float) -> Floats:
    """Where each ray meets the box: its side up to the corner ray, then the far face."""
    x, depth = points[::2].T
    k = corner // 2
    side = np.column_stack([np.full(k + 1, box), t * (depth[: k + 1] / depth[k])])
    # Close to the far face the rays run straight at it; the last one takes up the slack.
    share = x[k + 1 :] / x[k]
    far = np.column_stack([share * (x[k] + (box - x[k]) * share**2), np.full(len(share), t)])
    return with_midpoints(np.vstack([side, far]))


def _cores(boundaries: list[Floats], corner: int) -> Iterator[Floats]:
    """Fill the inside of the rings by transfinite interpolation; axes: along x, along depth.

    Two quarters have the same nodes on the line between them.
    """
    depths = np.mean([each[: corner + 1 : 2, 1] / each[corner, 1] for each in boundaries], axis=0)
    v = with_midpoints(depths)[None, :, None]
    for boundary in boundaries:
        side, top = boundary[: corner + 1], boundary[corner:][::-1]
        u = with_midpoints(top[::2, 0] / top[-1, 0])[:, None, None]
        grid = u * side[None] + v * top[:, None] - u * v * top[-1]
        grid[-1], grid[:, -1] = side, top
        yield grid


def _move_node_to(section: Section, z: float, x: float) -> None:
    """Slide the nearest corner node of a face to x. The front and the face's ends stay put."""
    face = section.line(1, z)
    corners = section.nodes[face[::2]]
    along = corners["xz"][:, 0]
    fixed = corners["ring"] == 0
    fixed[[0, -1]] = True
    right = int(np.clip(np.searchsorted(along, x, side="right"), 1, len(along) - 1))
    free = [k for k in (right - 1, right) if not fixed[k]]
    if not free:
        return
    k = min(free, key=lambda k: abs(along[k] - x))
    low, high = 0.1 * along[k] + 0.9 * along[[k - 1, k + 1]]
    node, shift = face[2 * k], np.clip(x, low, high) - along[k]
    starts = section.quads[:, :4] == node
    beside = np.unique(section.quads[:, 4:][starts | np.roll(starts, -1, axis=1)])
    section.nodes["xz"][node, 0] += shift
    section.nodes["xz"][beside, 0] += shift / 2
    section.nodes["weight"][node] = 0.0
