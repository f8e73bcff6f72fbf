"""Small meshes of bricks and wedges with hanging nodes, for tests of the solver."""

from itertools import pairwise, product

import numpy as np
from scipy.sparse import csr_array, eye_array, kron, lil_array

from solvers import Structure
from solvers.elements import BRICK, WEDGE

HALVES = [WEDGE.nodes, WEDGE.nodes * [-1, -1, 1] + [1, 1, 0]]
"""The nodes of two wedges that fill the unit cube."""


def unit_cube(nx=3, ny=2, *, hanging=True):
    """Points, blocks and hanging nodes. Every other column is cut into wedges.

    There are two layers along z. With `hanging`, the last columns along x have only one.
    """
    cells, coarse = {20: [], 15: []}, []
    for i, j in product(range(nx), range(ny)):
        merged = hanging and i == nx - 1
        for bottom, top in pairwise([0, 1] if merged else [0, 0.5, 1]):
            low, size = np.array([i / nx, j / ny, bottom]), np.array([1 / nx, 1 / ny, top - bottom])
            for nodes in HALVES if (i + j) % 2 else [BRICK.nodes]:
                cells[len(nodes)].append(low + size * nodes)
            if merged:
                coarse.append((low, size))
    everywhere = np.vstack(cells[20] + cells[15])
    _, first, numbers = np.unique(everywhere.round(9), True, True, axis=0)
    points = everywhere[first]
    bricks, wedges = np.split(numbers, [20 * len(cells[20])])

    weights = lil_array((len(points), len(points)))
    for low, size in coarse:
        local = (points - low) / size
        own = abs(local[:, None] - BRICK.nodes).sum(axis=2).argmin(axis=0)
        on_side = (abs(local[:, 0]) < 1e-9) & (abs(local[:, 1] - 0.5) < 0.5 + 1e-9)
        for node in np.setdiff1d(np.flatnonzero(on_side), own):
            weights[node, own] = BRICK.basis(local[[node]].T)[0].T.round(12)
    return points, (bricks.reshape(-1, 20), wedges.reshape(-1, 15)), csr_array(weights)


def distorted(points, blocks, hanging, random):
    """With the corners moved at random, and straight edges. The cube's faces stay flat."""
    moved = points + random.uniform(-0.07, 0.07, points.shape) * (abs(points - 0.5) < 0.49)
    for _ in range(2):
        for block, element in zip(blocks, (BRICK, WEDGE)):
            for face in element.faces:
                corners, middles = np.split(block[:, face], 2, axis=1)
                moved[middles] = (moved[corners] + moved[np.roll(corners, -1, axis=1)]) / 2
        hangs = np.diff(hanging.indptr) > 0
        moved[hangs] = (hanging @ moved)[hangs]
    return moved


def tie(nodes, axis, count):
    """Rows of `dependent`, among `count` nodes, by which these move with their first."""
    first, others = np.split(3 * np.asarray(nodes) + axis, [1])
    places = others, np.repeat(first, len(others))
    return csr_array((np.ones(len(others)), places), shape=(3 * count, 3 * count))


def by_axis(hanging):
    """As rows of a structure's `dependent`."""
    return csr_array(kron(hanging, eye_array(3), format="csr"))


def isotropic(E=70e3, nu=0.3):
    compliance = np.diag([1 + nu] * 3 + [2 + 2 * nu] * 3) / E
    compliance[:3, :3] -= nu / E
    return np.linalg.inv(compliance)


def anisotropic(random):
    """With all 21 constants."""
    mixing = np.eye(6) + 0.2 * random.normal(size=(6, 6))
    return mixing.T @ isotropic() @ mixing


def structure_of(points, blocks, stiffness, expansion=(0.0,) * 6, **supports):
    count = sum(map(len, blocks))
    return Structure(
        points=points,
        blocks=blocks,
        stiffness=np.tile(stiffness, (count, 1, 1)),
        expansion=np.tile(expansion, (count, 1)),
        **{"fixed": np.zeros(points.shape, bool), "topology": ""} | supports,
    )


def bent(unit, frame, length, angle, thickness):
    """The unit cube as a piece of a cylinder, from y = 0 through an angle in radians."""
    x, turn, r = (unit * [length, angle, thickness] + [0, 0, frame.radius - thickness / 2]).T
    return np.column_stack([x, r * np.sin(turn), r * np.cos(turn) + frame.height - frame.radius])


def on_planes_of_symmetry(unit, hanging, angle):
    """The supports of such a piece: x = 0, y = 0, and the inclined plane at its other end."""
    fixed = np.zeros(unit.shape, bool)
    fixed[:, :2] = unit[:, :2] == 0
    nodes = np.flatnonzero(np.isclose(unit[:, 1], 1) & (np.diff(hanging.indptr) == 0))
    places = 3 * nodes + 1, 3 * nodes + 2
    inclined = csr_array((np.full(len(nodes), np.tan(angle)), places), shape=(unit.size,) * 2)
    return {"fixed": fixed, "dependent": by_axis(hanging) + inclined}
