"""The 3D mesh: extrude the section, cut out what is not there, and put the nodes in place."""

import hashlib

import numpy as np
from scipy.sparse import csr_array

from meshing.extruded.body import Body, Front
from meshing.extruded.extrusion import extrude
from meshing.extruded.merging import merged, shorter_at_grip
from meshing.extruded.part_through import part_through_section
from meshing.extruded.section import (
    PATCH,
    PLATE,
    Section,
    beyond_hole,
    domain_weights,
    end_size,
    with_overlay,
)
from meshing.extruded.through import through_section
from meshing.geometry import Density, Flags, Floats
from meshing.grading import Grading, with_midpoints
from meshing.mesh import (
    BRICK_EDGES,
    Mesh,
    MeshedFront,
    opening_distance,
    opening_ring,
    quarter_points,
)

_REGION_NAMES = ("plate", "adhesive", "patch")


def cracked_plate(body: Body, front: Front, density: Density, like: Mesh | None = None) -> Mesh:
    """Mesh the body around the front. If `like` has the right topology, only move its nodes."""
    plate_section = through_section if front.through else part_through_section
    section = plate_section(body, front, density)
    on_bond = (section.nodes["ring"] == 0) & np.isin(section.xz[:, 1], body.bonded_faces)
    cleared = body.with_edges_clear_of(section.xz[on_bond, 0], 0.4 * section.tip_size)
    if cleared != body:  # elements must fit between the front and the edge
        body, section = cleared, plate_section(cleared, front, density)
    if body.hole_radius:
        section = beyond_hole(section, body, density)
    section = with_overlay(section, body, density)
    merges = front.through and density.merges
    y = _layers(body, density, section.tip_size)
    y = shorter_at_grip(y, body, density) if merges else y
    present = _present(section, y, body)
    boxes = merged(section, body, density, y, present) if merges else None
    density.refuse_over(len(boxes.quad) if boxes else int(present.sum()))

    parts = [section.quads, section.regions, present, section.nodes["cracked"]]
    parts += [boxes.first, boxes.last] if boxes else []
    topology = hashlib.sha1(b"".join(part.tobytes() for part in parts)).hexdigest()
    if like is not None and like.topology == topology:
        bricks = like.scaffold
    else:
        bricks = boxes.bricks() if boxes else extrude(section, present)

    nodes, regions = section.nodes[bricks.section_node], section.regions[bricks.quad]
    levels = with_midpoints(y)
    points = np.column_stack([nodes["xz"][:, 0], levels[bricks.level], nodes["xz"][:, 1]])
    in_plate = (points[:, 2] >= 0) & (points[:, 2] <= body.thickness)
    on_plane = bricks.level == 0
    back = opening_ring(density)
    if front.through:
        back = opening_ring(density, opening_distance(front.curve(np.linspace(0, 1, 9))))
    on_front, behind = (
        np.flatnonzero(on_plane & in_plate & (nodes["ring"] == ring)) for ring in (0, -back)
    )
    sets = {
        "end": in_plate & (points[:, 1] == body.half_length),
        "left": points[:, 0] == body.x_min,
        "right": points[:, 0] == body.x_max,
        "bottom": points[:, 2] == 0,
        "top": points[:, 2] == body.thickness,
        "crack": on_plane & in_plate & nodes["on_crack"],
    }
    quarter_points(points, bricks.cells[regions == PLATE], BRICK_EDGES, on_front)
    points[bricks.merged_edges[:, 2], 0] = points[bricks.merged_edges[:, :2], 0].mean(axis=1)
    if body.hole_radius:
        _round_hole(points, body)
    _taper(points, body)
    if bricks.hanging is not None:
        _onto_their_faces(points, bricks.hanging)
    along_y = domain_weights(levels[:, None], section.domain_radius)[bricks.level, 0]
    weights, s = nodes["weight"] * along_y, nodes["s"]
    near = np.flatnonzero(weights.any(axis=1))
    meshed = MeshedFront(
        nodes=on_front[np.argsort(s[on_front])],
        behind=behind[np.argsort(s[behind])][None],
        near=near,
        s=s[near],
        weights=weights[near].T,
        mobility=np.ones(len(near)),
        axes=np.broadcast_to(np.eye(3), (len(near), 3, 3)),
    )
    return Mesh(
        points=points,
        bricks=bricks.cells,
        cell_sets={name: np.flatnonzero(regions == k) for k, name in enumerate(_REGION_NAMES)},
        rows=section.rows[bricks.quad],
        node_sets={name: np.flatnonzero(flags) for name, flags in sets.items()},
        fronts=(meshed,),
        mirrors={1: np.flatnonzero(on_plane & ~nodes["cracked"])}
        | ({0: np.flatnonzero(sets["left"])} if body.mirrored else {}),
        hanging=bricks.hanging,
        topology=topology,
        scaffold=bricks,
    )


def _layers(body: Body, density: Density, tip_size: float) -> Floats:
    """Element boundaries along y."""
    spots, breaks = [(0.0, tip_size)], [body.half_length]
    if overlay := body.overlay:
        size = end_size(body, density)
        spots.append((overlay.half_length, size))
        breaks.append(overlay.half_length)
    if radius := body.hole_radius:
        spots.append((radius, 0.2 * (density.ratio - 1) * radius))
        breaks.append(radius)
    if overlay and overlay.taper:
        breaks.append(overlay.half_length - overlay.taper)
    if overlay and overlay.loose_half_height:
        spots.append((overlay.loose_half_height, 0.5 * size))
        breaks.append(overlay.loose_half_height)
    if body.support_start:
        breaks.append(body.support_start)
    distinct = [0.0]
    for y in breaks:  # in order of importance
        if min(abs(y - other) for other in distinct) > 1e-3 * y:
            distinct.append(y)
    grading = Grading(spots, density.ratio, largest=0.25 * (density.ratio - 1) * body.half_length)
    return grading.stations(sorted(distinct))


def _present(section: Section, y: Floats, body: Body) -> Flags:
    """Which quadrilateral has a brick in which layer."""
    x = section.xz[section.quads, 0].mean(axis=1)[:, None]
    middle, regions = (y[1:] + y[:-1]) / 2, section.regions[:, None]
    in_hole = (abs(x) < body.hole_radius) & (middle < body.hole_radius) & (regions != PATCH)
    past_patch = (regions != PLATE) & (middle > (body.overlay.half_length if body.overlay else 0))
    absent: Flags = in_hole | past_patch
    return ~absent


def _round_hole(points: Floats, body: Body) -> None:
    """Draw the square gap in the grid into a circle; the plane y = 0 does not move."""
    radius = body.hole_radius
    plan = points[:, :2]
    unit = np.clip(plan / radius, -1, 1)
    shift = radius * unit * (np.sqrt(1 - unit[:, ::-1] ** 2 / 2) - 1)

    def fade(distance: Floats, *limits: float) -> Floats:
        end = min([3 * radius, *limits])
        return np.clip((end - abs(distance)) / (end - radius), 0, 1) ** 2

    # Edges along y may not move in x, nor ends in y.
    x, y = plan.T
    shift[:, 0] *= fade(x, body.x_max, *map(abs, body.patch_edges)) * fade(y)
    shift[:, 1] *= fade(x) * fade(y, (body.overlay or body).half_length)
    plan += shift


def _onto_their_faces(points: Floats, hanging: csr_array) -> None:
    """Move the hanging nodes. Sums of differences keep one exactly in its masters' plane."""
    terms = hanging.tocoo()
    np.add.at(points, terms.row, terms.data[:, None] * (points[terms.col] - points[terms.row]))


def _taper(points: Floats, body: Body) -> None:
    """Thin the patch towards its end, keeping its bonded face."""
    overlay = body.overlay
    if overlay is None or not overlay.taper:
        return
    span = [overlay.half_length - overlay.taper, overlay.half_length]
    share = np.interp(points[:, 1], span, [1.0, overlay.end_fraction])
    glue = overlay.adhesive_thickness
    bond = np.clip(points[:, 2], -glue, body.thickness + glue)
    points[:, 2] = bond + share * (points[:, 2] - bond)
