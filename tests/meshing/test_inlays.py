"""Part-through cracks in a panel: the inlay's ties, and K against the coupon and superposition."""

from dataclasses import replace

import numpy as np
import pytest
from verification.cases import BARE, CURED, paper, stringers

from fracture.analysis import meshes, model
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver, State
from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.loads import peak_load
from fracture.case.panel import Symmetry
from fracture.crack.choice import starting_front
from fracture.crack.fronts import joined
from fracture.crack.modes import Mixing
from meshing.grading import with_midpoints
from meshing.ties import tie
from solvers import Cells, Continuum, LoadState, Traction, faces_on, refuse_inverted, select
from solvers.quadrature import Faces

LINEAR = {"analysis.nonlinear": False, "plate.thickness": 3, "growth": None}
DRAFT = LEVELS["draft"].density


def flaw(kind, a, c, **keys):
    return {"crack": {"type": kind, "a": a, "c": c, **keys}}


SMALL_HOLE = flaw("hole-corner", 0.3, 0.45, radius=0.3, count=2)
"""Its inlay's sides pass close by the flaw."""


def solved(case):
    """K at the reported points of the first front, and the solver that found it."""
    fronts, coefficients = starting_front(case, 6)
    solver = FrontSolver(case, LEVELS["standard"].density)
    K = solver.k_by_domain(fronts, coefficients, [1.0])[0, 0]
    return Mixing.of(case).whole(fronts.split(K)[0] @ fronts.tips[0].reported_basis.T), solver


def assert_same_k(K, expected):
    """The spline's last point at each face lies in a boundary layer."""
    assert np.linalg.norm(K) == pytest.approx(np.linalg.norm(expected), rel=3e-3)
    assert K[1:-1] == pytest.approx(expected[1:-1], rel=7e-3)


def grid_of(random, columns, rows, first):
    """Uneven 8-node rectangles on the unit square: stations, nodes, cells and places."""
    a, b = (
        with_midpoints(np.append(0, (ends := random.uniform(0.3, 1, n).cumsum()) / ends[-1]))
        for n in (columns, rows)
    )
    nodes = first + np.arange(len(a) * len(b)).reshape(len(a), -1)
    steps = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    cells = [nodes[i : len(a) - 2 + i : 2, j : len(b) - 2 + j : 2].ravel() for i, j in steps]
    return a, b, nodes, np.array(cells).T, np.dstack(np.meshgrid(a, b, indexing="ij"))


@pytest.mark.parametrize("seed", range(4))
def test_a_tie_passes_a_uniform_traction_and_a_linear_field(seed):
    """From curved quadrilaterals, or triangles, to a grid that they do not match."""
    random = np.random.default_rng(seed)
    a, b, masters, master_cells, places = grid_of(random, 3, 2, 0)
    _, _, _, cells, others = grid_of(random, 4, 5, masters.size)
    others += 0.04 * np.sin(np.pi * others).prod(axis=2, keepdims=True)
    at = np.vstack([places.reshape(-1, 2), others.reshape(-1, 2)])
    split = np.column_stack([cells[1::2], (cells[1::2, 0] + cells[1::2, 2]) // 2])
    faces = cells[::2], np.vstack([split[:, [0, 1, 2, 4, 5, 8]], split[:, [0, 3, 2, 7, 6, 8]]])
    weights, slaves = tie(a, b, masters, faces, at), np.unique(split)

    def forces(*blocks):
        return Faces(np.pad(at, ((0, 0), (0, 1))), blocks).against_shapes(np.ones((3, 1)))[:, 0]

    assert (weights @ at)[slaves] == pytest.approx(at[slaves], abs=1e-9)
    assert weights.T @ forces(*faces) == pytest.approx(forces(master_cells), abs=2e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_tie_passes_the_traction_of_bending(seed, monkeypatch):
    """To a grid with more rows than its own, whose kinks need many points to integrate."""
    monkeypatch.setattr("meshing.ties._EDGE_POINTS", 1024)
    random = np.random.default_rng(seed)
    a, b, masters, master_cells, places = grid_of(random, 2, 8, 0)
    _, _, _, cells, others = grid_of(random, 3, 3, masters.size)
    others += 0.04 * np.sin(np.pi * others).prod(axis=2, keepdims=True)
    at = np.vstack([places.reshape(-1, 2), others.reshape(-1, 2)])
    weights, slaves = tie(a, b, masters, [cells], at, bends=True), np.unique(cells)

    def forces(block, mean, slope):
        faces = Faces(np.pad(at, ((0, 0), (0, 1))), (block,))
        return faces.against_shapes(mean + slope * faces.positions)[:, 1]

    assert (weights @ at)[slaves] == pytest.approx(at[slaves], abs=1e-9)
    for traction in ((1, 0), (-1, 2)):
        passed = weights.T @ forces(cells, *traction)
        assert passed == pytest.approx(forces(master_cells, *traction), abs=2e-6)


def test_a_uniform_stress_leaves_no_force_on_the_inlays_rim():
    """The patch test, in the whole model: only edges and the crack's faces need any force."""
    case = paper(BARE, LINEAR, flaw("corner", 2, 3, y=7, side="right"))
    built = model.Model.build(case, *starting_front(case, 6), DRAFT)
    mesh, nu = built.mesh, case.plate.material.nu
    strain = 1e-3 * np.array([[1, 0.7, 0], [0.7, 2, 0], [0, 0, -3 * nu / (1 - nu)]])
    forces = Continuum(built.structure, LoadState()).imbalance(mesh.points @ strain)
    hangs = np.diff(mesh.hanging.indptr) > 0
    left_over = np.where(hangs[:, None], 0, forces) + mesh.hanging.T @ forces
    x, y, _ = mesh.points.T
    inside = (abs(x) < 49.999) & (abs(y) < 119.999) & ((abs(y - 7) > 1e-9) | (x < 46.999))
    assert abs(left_over[inside]).max() < 1e-3 * abs(forces[hangs & (abs(x - 46) < 4)]).max()


@pytest.mark.parametrize(
    "changes",
    [
        BARE | flaw("hole-corner", 2.7, 3.5, radius=2, count=2) | {"load.bending_stress": 40},
        BARE | SMALL_HOLE | {"load.bending_stress": 80},
        flaw("surface", 2, 4, face="bottom"),
        CURED | flaw("corner", 2.5, 4),
    ],
)
def test_an_inlay_gives_the_coupons_k(changes, monkeypatch):
    """The coupon's mesh has no tie."""
    case = paper(LINEAR, changes)
    monkeypatch.setattr(meshes, "_is_drawn_out", lambda *_: True)
    expected, _ = solved(case)
    monkeypatch.setattr(meshes, "_is_drawn_out", lambda *_: False)
    assert_same_k(solved(case)[0], expected)


def test_k_is_the_same_without_symmetry_and_towards_the_left(monkeypatch):
    """Under a stringer's flange, whose edge crosses the inlay."""
    crack = flaw("hole-corner", 1.5, 2, radius=3, face="bottom", x=12)
    expected, _ = solved(paper(BARE, LINEAR, crack, stringers(28)))
    monkeypatch.setattr(meshes, "symmetry", lambda _: Symmetry(x=False, y=False))
    image = paper(BARE, LINEAR, crack, stringers(-28), {"crack.x": -12, "crack.side": "left"})
    assert_same_k(solved(image)[0], expected)


def test_a_pins_k_is_the_mean_of_a_remote_load_and_a_pressure_on_both_halves(monkeypatch):
    """A pin and its mirror image add up to those two, which a coupon can carry."""
    strip = BARE | LINEAR | {"plate.width": 30, "plate.length": 150, "load.grips": "free"}
    crack = flaw("hole-corner", 1.5, 1.5, radius=3, count=2)
    K, solver = solved(paper(strip, crack, {"load.max_stress": 10, "load.bearing_stress": 100}))
    pinned = solver.model(*starting_front(solver.case, 6))
    _, u = solver.displacement(pinned, State(1.0, True, False))
    extensions = Extensions(pinned)
    opening, *sliding = Integral(pinned, extensions).k_by_mode(u)
    whole = np.sqrt(opening**2 + sliding[0] ** 2 + sliding[1] ** 2 / (1 - 0.33))
    K_I = K * np.interp(np.linspace(0, 1, len(K)), extensions.node_s, opening / whole)

    def with_pressure(case, mesh):
        bore = faces_on(mesh.blocks, abs(np.hypot(*mesh.points[:, :2].T) - 3) < 0.01)
        pressure = Traction(bore, lambda _, n: 4 / np.pi * 100 / 2 * n[:, [1]] * n)
        load = peak_load(case, mesh)
        return replace(load, terms=(*load.terms, pressure))

    monkeypatch.setattr(model, "peak_load", with_pressure)
    expected, _ = solved(paper(strip, crack, {"load.max_stress": 10 + 100 * 6 / 30 / 2}))
    assert_same_k(K_I, expected)


@pytest.mark.parametrize("c", [18, 26, 28])
def test_a_long_crack_breaks_through_beside_a_thin_web(c):
    """Its front then leans by several thicknesses, and the shear must not fold the web's cells."""
    thin = {"stringers.0.web.thickness": 0.4, "stringers.1.web.thickness": 0.4}
    crack = flaw("surface", 2.85, 20)
    case = paper(BARE, LINEAR, crack, stringers(24, -24)).with_values(thin)
    (shape,) = starting_front(case, 6)[0].tips
    fronts = joined([shape.successor(shape.ellipse(a=2.85, c=c))])
    mesh = meshes.mesh_of(case, *fronts, DRAFT, None)
    refuse_inverted(mesh.points, mesh.blocks)


def test_a_front_may_lag_almost_to_its_hole_after_breakthrough():
    """The cells behind it are then squeezed tenfold, and unevenly through each row."""
    case = paper(LINEAR, {"crack": {"type": "hole", "radius": 4, "a": 5, "side": "left"}})
    fronts, _ = starting_front(case, 5)
    mesh = meshes.mesh_of(case, fronts, np.array([0.88, 0.22, 9.45, 10.3, 10.5]), DRAFT, None)
    refuse_inverted(mesh.points, mesh.blocks)


def test_one_tip_may_be_through_while_the_other_is_not():
    """On a cylinder, beside another hole. A tiny advance moves the fronts and nothing else."""
    others = {"holes": [{"x": 16, "y": 2, "radius": 2}], "plate.radius": 300, "load.grips": None}
    case = paper(LINEAR, flaw("hole-corner", 2.8, 4, radius=3, count=2, x=5), others)
    (right, own), (left, of_left) = (start := starting_front(case, 6))[0].each(start[1])
    fronts, coefficients = joined([(right, own), left.successor(of_left)])
    first = model.Model.build(case, fronts, coefficients, DRAFT)
    second = model.Model.build(case, fronts, coefficients + 1e-4, DRAFT, first)
    assert second.mesh.topology == first.mesh.topology
    for built in (first, second):
        mesh = built.mesh
        refuse_inverted(mesh.points, mesh.blocks)
        volume = Cells(mesh.points, select(mesh.blocks, mesh.cell_sets["plate"])).volume.sum()
        assert volume == pytest.approx((100 * 240 - np.pi * (9 + 4)) * 3, rel=3e-5)
        for (shape, own), front in zip(fronts.each(built.coefficients), mesh.fronts, strict=True):
            s = front.s[np.searchsorted(front.near, front.nodes)]
            wanted = shape.site.placed(shape.curve(own, s))
            assert built.flat_points[front.nodes] == pytest.approx(wanted, abs=1e-9)
