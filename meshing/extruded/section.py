"""The cross-section y = 0 as 8-node quadrilaterals, put together from structured blocks."""

from dataclasses import dataclass, replace

import numpy as np

from meshing.extruded.body import Body
from meshing.geometry import Density, Flags, Floats, Ints, transfer_length
from meshing.grading import Grading, with_midpoints
from meshing.mesh import DOMAINS

PLATE, ADHESIVE, PATCH = range(3)

_QUAD = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])

NODE = np.dtype(
    [
        ("xz", float, 2),
        ("s", float),  # the front's parameter at the ray through the node
        ("ring", float),  # elements between the node and the front; negative on the crack's side
        ("cracked", bool),  # free to leave the plane y = 0
        ("on_crack", bool),  # on its face or its front, though a bond may hold it shut
        ("weight", float, len(DOMAINS)),  # 1 at the front, 0 outside each domain
    ]
)
Nodes = np.ndarray[tuple[int, ...], np.dtype[np.void]]


def plain_nodes(xz: Floats) -> Nodes:
    """Nodes away from the front, on the uncracked part of the section."""
    nodes = np.zeros(xz.shape[:-1], NODE)
    nodes["xz"], nodes["ring"] = xz, np.inf
    return nodes


@dataclass(frozen=True)
class Section:
    """Nodes, quadrilaterals (corners, then mid-sides), and the region of each."""

    nodes: Nodes
    quads: Ints
    regions: Ints
    rows: Ints
    """Of each quadrilateral in a bonded layer, its row from the bond outwards"""
    tip_size: float
    domain_radius: float

    @classmethod
    def empty(cls, tip_size: float, domain_radius: float) -> "Section":
        no_quads = np.zeros((0, 8), np.intp)
        none = no_quads[:, 0]
        return cls(np.zeros(0, NODE), no_quads, none, none, tip_size, domain_radius)

    @property
    def xz(self) -> Floats:
        return np.asarray(self.nodes["xz"], float)

    def with_block(self, grid: Nodes, region: int = PLATE) -> "Section":
        """Add a grid of corner and mid-side nodes; one on an existing node becomes that node."""
        i, j = np.mgrid[0 : grid.shape[0] - 1 : 2, 0 : grid.shape[1] - 1 : 2].reshape(2, -1, 1)
        used, quads = np.unique(
            (i + _QUAD[:, 0]) * grid.shape[1] + j + _QUAD[:, 1], return_inverse=True
        )
        nodes = np.concatenate([self.nodes, grid.ravel()[used]])
        quads = np.vstack([self.quads, quads.reshape(-1, 8) + len(self.nodes)])
        place = nodes["xz"] @ np.array([1, 1j])
        _, first, same = np.unique(place, return_index=True, return_inverse=True)
        kept, number = np.unique(first[same], return_inverse=True)
        regions = np.concatenate([self.regions, np.full(len(i), region)])
        rows = np.concatenate([self.rows, j.ravel() // 2])
        return replace(self, nodes=nodes[kept], quads=number[quads], regions=regions, rows=rows)

    def line(self, axis: int, value: float) -> Ints:
        """The nodes on the line x = value (axis 0) or z = value (axis 1), in order along it."""
        on_line = np.flatnonzero(self.xz[:, axis] == value)
        return on_line[np.argsort(self.xz[on_line, 1 - axis])]

    def with_columns(self, stations: Floats) -> "Section":
        """Carry the section on from its edge at x = stations[0] through the other stations."""
        z = self.xz[self.line(0, stations[0]), 1]
        x = with_midpoints(stations)
        return self.with_block(plain_nodes(np.stack(np.meshgrid(x, z, indexing="ij"), axis=-1)))


def domain_weights(distance: Floats, radius: float, limit: int | None = None) -> Floats:
    """Weights (stations, rays, domains) on one side of the front, from distances along the rays.

    A weight is 1 near the front, then falls linearly to 0 at an element boundary: the one nearest
    to the domain's radius, but no further out than ring `limit`.
    """
    rings = distance[::2].mean(axis=1)[1 : None if limit is None else limit + 1]
    weights = []
    for share in DOMAINS:
        outer = 1 + int(np.argmin(abs(np.log(rings / min(radius, rings[-1]) / share))))
        outer = min(max(outer, 2), len(rings))
        start, end = distance[2 * min(max(outer - 2, 1), outer - 1)], distance[2 * outer]
        weights.append(np.clip((end - distance) / (end - start), 0.0, 1.0))
    return np.stack(weights, axis=-1)


def hold_patch_edges(
    weights: Floats, distance: Floats, radius: float, nearness: Floats, ring: int
) -> Floats:
    """Shrink the domains towards a face, so that they stop at a patch's edge on that ring.

    nearness is 1 for the ray on that face and 0 for rays far from it.
    """
    held = np.minimum(weights, domain_weights(distance, radius, ring))
    return weights + nearness[:, None] * (held - weights)


def far_grading(body: Body, density: Density) -> Grading:
    """Sizes along x that the hole, the patch's edges and the body's spots ask for."""
    radius, ratio = body.hole_radius, density.ratio
    spots = [(x, 2 * end_size(body, density)) for x in body.patch_edges]
    spots += [(x, size * (ratio - 1) / 2) for x, size in body.spots]
    if radius:
        spots += [(x, 0.2 * (ratio - 1) * radius) for x in (-radius, radius)]
    share = 0.075 if body.support_start else 0.25  # between supports, a plate bends across too
    return Grading(spots, ratio, largest=share * (ratio - 1) * (body.x_max - body.x_min))


def end_size(body: Body, density: Density) -> float:
    """Element size where the patch ends."""
    return density.patch_end * transfer_length(body.thickness)


def beyond_hole(section: Section, body: Body, density: Density) -> Section:
    """Add the columns across the hole, and those on its far side if that is modelled."""
    radius = body.hole_radius
    edges = [x for x in body.patch_edges if x < radius]
    breaks = sorted({body.x_min, max(-radius, body.x_min), 0.0, radius, *edges})
    return section.with_columns(far_grading(body, density).stations(breaks)[::-1])


def with_overlay(section: Section, body: Body, density: Density) -> Section:
    """Stack adhesive and patch on the bonded faces, on the plate's own nodes."""
    overlay = body.overlay
    if overlay is None:
        return section
    for z in body.bonded_faces:
        face = section.line(1, z)
        corners = section.xz[face[::2], 0]
        first, last = (2 * int(np.argmin(abs(corners - x))) for x in (overlay.x_min, overlay.x_max))
        face = face[first : last + 1]
        if not overlay.adhesive_cracked:
            section.nodes["cracked"][face] = False
        base, outwards = section.nodes[face], 1.0 if z else -1.0
        for region, thickness, shares in (
            (ADHESIVE, overlay.adhesive_thickness, np.linspace(0, 1, density.adhesive_rows + 1)),
            (PATCH, overlay.thickness, np.array([0.0, *overlay.rows])),
        ):
            grid = np.repeat(base[:, None], 2 * len(shares) - 1, axis=1)
            grid["xz"][..., 1] += outwards * thickness * with_midpoints(shares)
            grid["cracked"][:, -1 if region == ADHESIVE else 0 :] = False
            section, base = section.with_block(grid, region), grid[:, -1]
    return section


def ray_nodes(xz: Floats, s: Floats, weights: Floats, *, behind: bool) -> Nodes:
    """Label a grid (stations, rays) that starts on the front."""
    nodes = plain_nodes(xz)
    ring = np.arange(len(xz))[:, None] / 2
    cracked: Flags = behind & (ring > 0)
    nodes["on_crack"] = behind | (ring == 0)
    nodes["s"], nodes["weight"] = s, weights
    nodes["ring"], nodes["cracked"] = -ring if behind else ring, cracked
    return nodes
