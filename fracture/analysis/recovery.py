"""Stresses at the nodes, from those at the quadrature points."""

import numpy as np

from fracture.analysis.crack_faces import crack_faces
from fracture.analysis.model import Model
from fracture.core.arrays import Floats, Ints
from solvers import Blocks, faces_on
from solvers.elements import Element
from solvers.quadrature import Quadrature

_TENSOR = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_VOIGT = [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]
_LEVEL = 0.5
"""A face whose unit normal has more than this along z is a top or a bottom, though it may slope."""


def nodal_stresses(model: Model, stress: Floats, blocks: Blocks, source: Ints) -> Floats:
    """(6, nodes), of the model's cells with their nodes numbered anew, each from its `source`.

    In a layer of one or two cells, the shear through the thickness is far from linear, and
    extrapolation overshoots at its free face. There the traction is known to be nothing, so

        stress = P stress P,    P = 1 - n n,    with the face's normal n.

    That is done on tops and bottoms, and on a crack's faces. Where the stress has no limit, at a
    bond's edge and on a front, it is left.
    """
    tensors = at_nodes(stress, blocks).T[:, _TENSOR]
    in_one_solid = np.bincount(source)[source] == 1
    for normals in (
        _level_normals(model)[source] * in_one_solid[:, None],
        _crack_normals(model)[source],
    ):
        in_face = np.eye(3) - normals[:, :, None] * normals[:, None]
        tensors = in_face @ tensors @ in_face
    return np.asarray(tensors[:, *_VOIGT].T)


def _level_normals(model: Model) -> Floats:
    """(nodes, 3): of the tops and bottoms that nothing touches, and zero elsewhere."""
    mesh, plate, free = model.mesh, model.case.plate, []
    held = [*mesh.mirrors.values()]
    if plate.radius or plate.support == "full":
        held.append(mesh.node_sets["bottom"])
    if mesh.hanging is not None:
        held.append(np.concatenate(mesh.hanging.nonzero()))
    for faces in faces_on(mesh.blocks, np.ones(len(mesh.points), bool)):
        _, kind, counts = np.unique(np.sort(faces), axis=0, return_inverse=True, return_counts=True)
        areas = _areas(model, faces)
        chosen = (counts[kind] == 1) & (abs(areas[:, 2]) > _LEVEL * np.linalg.norm(areas, axis=1))
        for nodes in held:
            chosen &= ~np.isin(faces, nodes).all(axis=1)
        free.append(faces[chosen])
    return _normals(model, free)


def _crack_normals(model: Model) -> Floats:
    """The same on the cracks' faces, unless those may be loaded."""
    loaded = model.case.analysis.contact or model.case.plate.residual_stress
    normals = _normals(model, [] if loaded else [crack_faces(model.mesh)])
    for front in model.mesh.fronts:
        normals[front.nodes] = 0.0
    return normals


def _areas(model: Model, faces: Ints) -> Floats:
    """Twice each face's area, along its outward normal."""
    ring = model.flat_points[faces[:, : faces.shape[1] // 2]] - model.flat_points[faces[:, :1]]
    return np.asarray(np.cross(ring, np.roll(ring, -1, axis=1)).sum(axis=1))


def _normals(model: Model, blocks: list[Ints]) -> Floats:
    sums = np.zeros_like(model.flat_points)
    for faces in blocks:
        np.add.at(sums, faces, _areas(model, faces)[:, None])
    return sums / np.linalg.norm(sums, axis=1, keepdims=True).clip(min=1e-300)


def at_nodes(values: Floats, blocks: Blocks) -> Floats:
    """(components, nodes), from values (components, quadrature points) in these cells.

    They are extrapolated in each cell, and averaged over the cells at each node.
    """
    nodes = np.concatenate(blocks, axis=None)
    counts = np.bincount(nodes)
    in_cells = [
        (block.of(values) @ _extrapolation(block.element).T).reshape(len(values), -1)
        for block in Quadrature(np.zeros((len(counts), 3)), blocks).blocks
    ]
    return np.array([np.bincount(nodes, part) for part in np.hstack(in_cells)]) / counts


def _extrapolation(element: Element) -> Floats:
    """(nodes, quadrature points), by the best fit that is linear along each edge."""

    def terms(x: Floats, y: Floats, z: Floats) -> Floats:
        in_plan = [np.ones_like(x), x, y, x * y][: len(element.nodes) // 5]
        return np.column_stack([*in_plan, *(z * term for term in in_plan)])

    return np.asarray(terms(*element.nodes.T) @ np.linalg.pinv(terms(*element.points)))
