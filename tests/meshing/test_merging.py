"""Merged bricks, against the patch test and against the mesh in which none is merged."""

from dataclasses import replace

import numpy as np
import pytest
from skfem.quadrature import get_quadrature
from skfem.refdom import RefHex
from verification.cases import BARE, CURED, paper

from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.j_integral import conforming_values
from fracture.analysis.model import Model
from fracture.analysis.rms import k_rms
from fracture.crack.choice import starting_front
from fracture.crack.modes import Mixing
from solvers.elements import BRICK

STANDARD = LEVELS["standard"].density


@pytest.mark.parametrize("accuracy", LEVELS)
@pytest.mark.parametrize(
    "changes",
    [
        BARE | {"plate.thickness": 1},
        {"plate.thickness": 2, "patch.sides": 2, "patch.width": 50},
        {"crack.front": [[14, 0], [13, 3], [9, 6]], "plate.support": "edges"},
        {"plate.thickness": 3, "adhesive.disbond": {"shape": "strip", "half_height": 2}},
    ],
)
def test_a_uniform_stress_leaves_no_force_inside(changes, accuracy):
    """The patch test: a gap or an overlap between two faces would leave some.

    The quadrature is exact here. The solver's own is not in a curved brick.
    """
    case = paper(changes)
    mesh = Model.build(case, *starting_front(case, 6), LEVELS[accuracy].density).mesh
    assert mesh.hanging.nnz
    points, weights = get_quadrature(RefHex, 7)
    slopes = BRICK.basis(points)[1]
    jacobians = np.einsum("anq,cni->cqia", slopes, mesh.points[mesh.bricks])
    volumes, forces = np.linalg.det(jacobians) * weights, np.zeros_like(mesh.points)
    own = np.einsum("anq,cqai,cq->cni", slopes, np.linalg.inv(jacobians), volumes, optimize=True)
    np.add.at(forces, mesh.bricks, own)
    forces = conforming_values(mesh).T @ forces
    x, y, z = mesh.points.T
    inside = (x > 0) & (x < 50) & (y > 0) & (y < 120) & (z > 0) & (z < case.plate.thickness)
    assert abs(forces[inside]).max() < 1e-9 * abs(forces).max()


@pytest.mark.parametrize(
    "changes",
    [
        {"plate.thickness": 2, "crack.front": [[12, 0], [11.7, 1], [10.5, 2]]},
        {
            "plate.thickness": 1,
            "crack.front": [[21, 0], [20.9, 0.5], [20, 1]],
            "load.grips": "free",
        },
        CURED | {"plate.thickness": 2, "plate.support": "edges", "patch.width": 70},
        CURED | {"plate.thickness": 4, "patch.width": 30, "patch.taper": 10},
        BARE | {"crack": {"type": "hole", "radius": 5, "a": 4}, "load.bending_stress": 30},
    ],
)
def test_merging_leaves_k_as_it_is(changes):
    """To within the standard mesh's own error, and with fewer cells."""
    case = paper(changes)
    fronts, coefficients = starting_front(case, 6)
    K, cells = [], []
    for density in (STANDARD, replace(STANDARD, merges=False)):
        splines = FrontSolver(case, density).k_by_domain(fronts, coefficients, [1.0])[0, 0]
        K.append(k_rms(fronts, coefficients, splines, Mixing.of(case)))
        cells.append(Model.build(case, fronts, coefficients, density).mesh.cell_count)
    assert K[0] == pytest.approx(K[1], rel=LEVELS["standard"].k_noise)
    assert cells[0] < cells[1]
