"""What acts on a crack's faces: their contact, and the stress that the plate had across them."""

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats, Ints
from fracture.crack.fronts import Fronts
from fracture.crack.layout import Layout
from fracture.crack.residual import ResidualStress
from meshing import Mesh, unrolled
from solvers import Contact, Traction, faces_on, select

_PENALTY = 1e3
"""Over the modulus, and times the crack's least size. What overlap it leaves gives a K of about a
thousandth of that which the same stress would give in tension."""


def crack_faces(mesh: Mesh) -> Ints:
    """(faces, 8): those of the plate's cells that lie on a crack, on both its sides."""
    flagged = np.zeros(len(mesh.points), bool)
    flagged[mesh.node_sets["crack"]] = True
    return faces_on(select(mesh.blocks, mesh.cell_sets["plate"]), flagged)[0]


def opposite_nodes(mesh: Mesh) -> Ints:
    """For each node of a crack's first face, the one across from it. Any other has itself."""
    opposite = np.arange(len(mesh.points))
    if mesh.twins is not None:
        opposite[mesh.twins[0]] = mesh.twins[1]
    return opposite


def contact_of(case: Case, mesh: Mesh) -> Contact:
    faces = crack_faces(mesh)
    size = min(case.plate.thickness, *(crack.a or crack.reach for crack in case.all_cracks))
    stiffness = _PENALTY * case.plate.material.E / size
    if 1 in mesh.mirrors:  # the model has half of the gap
        return Contact(faces, 2 * stiffness)
    opposite = opposite_nodes(mesh)[faces]
    return Contact(np.hstack([faces, opposite])[(opposite != faces).any(axis=1)], stiffness)


def residual_traction(case: Case, mesh: Mesh, fronts: Fronts, lengths: Floats) -> Traction:
    """A cut frees its faces of the stress that crossed them. That is a pressure of the same size.

    Valid:  on the plane that the table is given for. The elastic plate is otherwise free of stress.
    Source: superposition, as in the method of weight functions.
    """
    table, layout, plate = ResidualStress.of(case), Layout(case, fronts.paths), case.plate
    tips = list(zip(layout.sites, lengths[layout.source], strict=True))

    def traction(at: Floats, normal: Floats) -> Floats:
        x, y, z = unrolled(at, plate.radius or np.inf, plate.thickness).T
        stations = np.array([site.path.station_of(x + 1j * y) for site, _ in tips])
        apart = [
            abs(site.path.at(own.clip(0, length)) - x - 1j * y)
            for (site, length), own in zip(tips, stations, strict=True)
        ]
        along = np.take_along_axis(stations, np.argmin(apart, axis=0)[None], axis=0)[0]
        return -table.at(along, z)[:, None] * normal

    faces = crack_faces(mesh)
    sides = abs(np.diff(mesh.points[faces[:, :3], :2] @ [1, 1j]))
    turned = faces[:, [1, 2, 3, 0, 5, 6, 7, 4]]  # so that the first side runs along the crack
    return Traction((np.where(sides[:, 1:] > sides[:, :1], turned, faces),), traction, rough=True)
