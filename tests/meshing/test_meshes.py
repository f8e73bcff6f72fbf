"""Meshes, against the volumes and the fronts that they were asked for."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from commands import ENVIRONMENT, EXAMPLES
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from verification.cases import BARE, CYLINDER, paper
from verification.random_cases import random_case

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.crack.choice import starting_front
from solvers import Cells, refuse_inverted


def checked_mesh(case, accuracy="standard"):
    """Mesh a case; each layer has its volume, all hang together, and no element is inverted."""
    fronts, coefficients = starting_front(case, 6)
    (shape,) = fronts.tips
    mesh = Model.build(case, fronts, coefficients, LEVELS[accuracy].density).mesh
    refuse_inverted(mesh.points, mesh.blocks)

    cells = Cells(mesh.points, mesh.blocks)
    volume = np.bincount(cells.owner, cells.volume) * (4 if shape.site.mirrored else 2)
    plate, patch, hole = case.plate, case.patch, np.pi * (case.crack.radius or 0) ** 2
    expected = {"plate": (plate.width * plate.length - hole) * plate.thickness}
    if patch:
        area, thinned = patch.width * patch.length, 0.9 * patch.width * patch.taper
        open_area = hole if abs(patch.offset) < patch.width / 2 else 0
        expected["adhesive"] = patch.sides * (area - open_area) * case.adhesive.thickness
        expected["patch"] = patch.sides * (area - thinned) * case.patch_thickness
    for name, whole in expected.items():
        exact = name == "plate" and not hole  # a patch's edge at the tip is moved a little
        assert volume[mesh.cell_sets[name]].sum() == pytest.approx(whole, 1e-7 if exact else 0.02)

    links = coo_array(
        (np.ones(mesh.bricks.size), (mesh.bricks[:, :1].repeat(20), mesh.bricks.ravel())),
        shape=(len(mesh.points),) * 2,
    )
    assert connected_components(links, directed=False)[0] == 1
    assert len(np.unique(mesh.points, axis=0)) == len(mesh.points)
    (front,) = mesh.fronts
    s = front.s[np.searchsorted(front.near, front.nodes)]
    assert mesh.points[front.nodes, ::2] == pytest.approx(shape.curve(coefficients, s))
    return mesh


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    t=st.floats(0.5, 25),
    a=st.floats(1, 47.5),
    skew=st.floats(-2, 2),
    bow=st.floats(0.5, 0.75),
    width=st.one_of(st.just(100), st.floats(4, 99)),
    sides=st.sampled_from([1, 2]),
)
def test_through_cracks_across_the_stated_ranges(t, a, skew, bow, width, sides):
    """Any thickness, length and skew is meshed, wherever the patch's edge falls."""
    other = float(np.clip(a + skew * t, 1, 47.5))
    low, high = sorted((a, other))
    front = [[a, 0], [low + bow * (high - low), t / 2], [other, t]]
    patch = {"patch.width": width, "patch.sides": sides}
    checked_mesh(paper({"crack.front": front}, patch, thickness=t))


@pytest.mark.parametrize("gap", [-0.01, -1e-9, 0, 1e-9, 0.01])
def test_a_tip_on_the_edge_of_a_narrow_patch(gap):
    """The edge may fall on the front, or a hair to either side of it."""
    checked_mesh(paper({"patch.width": 20 + gap}))


@pytest.mark.parametrize("seed", range(25))
def test_random_cases_of_every_crack_type(seed):
    """Holes, part-through cracks, tapers, offsets and disbonds too."""
    checked_mesh(random_case(seed), "draft")


@pytest.mark.parametrize("offset", [10.8, 19.2])
def test_a_patch_edge_just_clear_of_a_hole(offset):
    """On either side of the bore."""
    hole = {"crack": {"type": "hole", "radius": 4, "a": 2}}
    checked_mesh(paper(hole, {"patch.width": 30, "patch.offset": offset}), "draft")


def test_a_patch_as_large_as_the_plate():
    """Its layers end at the grips."""
    checked_mesh(paper({"patch.length": 240}))


def test_node_order_is_that_of_vtk():
    """VTK finds the plate's own volume, and each mid-side node beside its two corners."""
    import pyvista

    mesh = checked_mesh(paper(BARE))
    grid = pyvista.UnstructuredGrid(
        {pyvista.CellType.QUADRATIC_HEXAHEDRON: mesh.bricks}, mesh.points
    )
    assert grid.linear_copy().volume == pytest.approx(50 * 120 * 6)
    for edge in grid.get_cell(len(mesh.bricks) - 1).edges:
        start, end, middle = edge.points
        assert middle == pytest.approx((start + end) / 2)


def test_a_moved_front_keeps_the_topology():
    """For a small advance, the same cells are given new nodes."""
    case = paper()
    fronts, coefficients = starting_front(case, 6)
    first = Model.build(case, fronts, coefficients, LEVELS["draft"].density)
    second = Model.build(case, fronts, coefficients + 0.01, LEVELS["draft"].density, first)
    assert second.mesh.bricks is first.mesh.bricks
    assert second.mesh.points[second.mesh.fronts[0].nodes, 0] == pytest.approx(10.01)


def test_a_model_past_the_limit_is_refused():
    """The message gives the limit."""
    case = paper()
    front_solver = FrontSolver(case, replace(LEVELS["fine"].density, rows=400))
    with pytest.raises(fracture.InputError, match="the limit is 20,000"):
        front_solver.model(*starting_front(case, 6))


def test_a_panel_past_the_limit_is_refused_before_its_plan_is_meshed(monkeypatch):
    """On a long, tight cylinder, no cell may be large."""
    monkeypatch.delattr("meshing.panel.build.triangles")
    tube = {"width": 4900, "length": 150, "radius": 50, "thickness": 1}
    case = paper(CYLINDER, {"crack.y": 5, "crack.x": 100, "analysis.accuracy": "fine"}, **tube)
    with pytest.raises(fracture.InputError, match=r"need over [\d,]+ elements; the limit is"):
        fracture.sif(case)


def test_threads_mesh_and_solve_at_once():
    """Off the main thread, and two at a time, K is the same."""
    cases = [paper(BARE, {"analysis.accuracy": "draft", "crack.a": a}) for a in (8, 12, 16, 20)]
    with ThreadPoolExecutor(2) as pool:
        together = [result.K_rms for result in pool.map(fracture.sif, cases)]
    assert together == pytest.approx([fracture.sif(case).K_rms for case in cases], rel=1e-6)


def test_a_missing_system_library_is_named(tmp_path):
    """The command says which packages to install, with no traceback."""
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object')")
    command = [sys.executable, "-m", "fracture", "sif", EXAMPLES / "fuselage.toml"]
    done = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 1
    assert "apt-get install libglu1-mesa" in done.stderr
    assert "Traceback" not in done.stderr
