"""CalculiX on our deck of a small mesh that has every feature."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from mixed_meshes import anisotropic, bent, on_planes_of_symmetry, structure_of, unit_cube
from verification.calculix import displacement_gap, displacements
from verification.cases import PLANE, paper

from fracture.analysis.deck import deck
from fracture.analysis.recovery import at_nodes
from meshing import Mesh
from solvers import Cells, Cylinder, LoadState, Pressure, Solver, Traction, faces_on

FRAME = Cylinder(radius=12.0, height=1.0)
ORTHOTROPIC = np.kron(np.diag([1, 0]), np.ones((3, 3))) + np.diag([0, 0, 0, 1, 1, 1])


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(
    ("frame", "nonlinear", "pressed"),
    [(None, False, False), (FRAME, False, False), (FRAME, True, False), (FRAME, True, True)],
)
def test_calculix_gives_our_displacements(tmp_path, frame, nonlinear, pressed):
    """Curved bricks and wedges of three materials, hanging nodes, and an inclined plane.

    They match to its printed digits, but for a pressure, whose nodal forces it forms by itself.
    """
    random = np.random.default_rng(0)
    unit, blocks, hanging = unit_cube()
    points, supports = bent(unit, FRAME, 6, 0.5, 2), on_planes_of_symmetry(unit, hanging, 0.5)
    structure = structure_of(points, blocks, anisotropic(random), frame=frame, **supports)
    cells = np.arange(len(structure.stiffness))
    structure.stiffness[1::3] = anisotropic(random)
    structure.stiffness[2::3] *= ORTHOTROPIC
    structure.expansion[:] = random.normal(0, 1e-5, 6)
    structure.expansion[2::3, 3:] = 0
    sides = [faces_on(blocks, np.isclose(unit[:, k], at)) for k, at in ((2, 0), (2, 1), (0, 1))]
    terms = [Traction(sides[0], lambda at, n: 20 * np.sin(at) - 100 * n)]
    if pressed:
        terms += map(Pressure, sides, (200.0, -30.0, 100.0))
    gradient = random.normal(0, 2e-3, 6)
    load = LoadState(terms=tuple(terms), strain_gradient=gradient, nonlinear=nonlinear)
    if not nonlinear:  # CalculiX's thermal strain differs from ours in its second order
        load = replace(load, temperature_change=300.0)
    mesh = Mesh(
        points=points,
        bricks=blocks[0],
        wedges=blocks[1],
        cell_sets={"plate": cells[::2], "patch": cells[1::2]},
        rows=0 * cells,
        node_sets={},
        fronts=(),
        mirrors={},
        topology="",
    )
    (tmp_path / "model.inp").write_text(deck(mesh, structure, load))
    solver = Solver(tolerance=1e-9)
    solver.set_structure(structure)
    u = solver.solve(load)
    gap = abs(displacements(tmp_path / "model.inp", len(u)) - u).max() / abs(u).max()
    assert gap < (1e-4 if pressed else 1e-6)


def test_a_linear_field_comes_back_at_the_nodes():
    """From the quadrature points of bricks and of wedges."""
    points, blocks, _ = unit_cube()
    assert at_nodes(Cells(points, blocks).positions, blocks) == pytest.approx(points.T)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_gives_our_displacements_for_a_slanted_crack_under_shear():
    """Both faces of the crack are in the deck, and the shear acts on all four edges."""
    values = {"crack.type": "edge", "crack.angle": 30, "load.shear_stress": 15}
    case = paper(PLANE, values, {"analysis.accuracy": "draft"}, thickness=2)
    assert displacement_gap(case) < 1e-4
