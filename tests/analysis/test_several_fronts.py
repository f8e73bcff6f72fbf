"""J, K and their slopes on meshes in plan, against energy differences and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from verification.cases import BARE, PLANE, paper

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.k_fit import disagreement, fit_k
from fracture.analysis.model import Model
from fracture.analysis.warnings import for_disagreement
from fracture.crack.choice import starting_front
from fracture.crack.modes import OPENING
from solvers import Continuum, LoadState, Solver, Traction, faces_on

DRAFT, STANDARD = (LEVELS[name].density for name in ("draft", "standard"))
LINEAR = {"analysis.nonlinear": False}
PAST_THE_EDGE = {"patch.width": 30, "patch.offset": 4.4, "patch.length": 40}
"""The patch's left edge lies 0.6 mm ahead of the left tip."""
STRAP = {
    "x": 15.5,
    "material": "2024-T3",
    "flange": {"width": 10, "thickness": 2},
    "bond": {"thickness": 0.2, "material": "epoxy"},
}
WIDE = PLANE | {"plate.width": 600, "plate.length": 600, "plate.thickness": 2}


def solved(changes, density=DRAFT):
    case = paper({"plate.thickness": 2} | changes)
    model, solver = Model.build(case, *starting_front(case, 5), density), Solver(tolerance=1e-9)
    solver.set_structure(model.structure)
    return model, solver


def released(model, u, front=0, domain=0):
    """Per mm of an even advance."""
    integral = Integral(model, Extensions(model, front, domain))
    return integral.released(integral.continuum(model.load(1.0)), u).sum()


@pytest.mark.parametrize(
    "changes",
    [
        PAST_THE_EDGE | {"crack.y": 3},
        BARE | {"stringers": [STRAP]},
        BARE | LINEAR | {"plate.radius": 80, "load.grips": None, "crack.x": 5, "crack.y": 40},
        BARE
        | {"crack": {"type": "hole", "radius": 4, "count": 2, "a": 3}, "load.bearing_stress": 90},
    ],
    ids=["patch's edge", "flange's edge", "cylinder", "pin"],
)
def test_j_is_the_energy_that_each_tip_releases(changes):
    """That of the whole model, whose nodes move far and wide as the one tip advances."""
    density = DRAFT if "patch.width" in changes else STANDARD  # bare plates are cheap
    model, solver = solved(changes, density)
    u, step = solver.solve(model.load(1.0)), 1e-5

    def energy(change):
        moved = Model.build(model.case, model.shape, model.coefficients + change, density, model)
        continuum = Continuum(moved.structure, moved.load(1.0))
        state = continuum.deformation(u)  # the energy is stationary, so u need not change
        stored = (state.stress * state.strain * moved.structure.cells.volume).sum() / 2
        return stored - np.vdot(continuum.forces, u)

    copies = 2 if 1 in model.mesh.mirrors else 1
    for front, own in enumerate(model.shape.slices):
        change = step * np.eye(model.shape.size)[own].sum(axis=0)
        drop = copies * (energy(-change) - energy(change)) / (2 * step)
        assert released(model, u, front) == pytest.approx(drop, rel=0.02)


def test_a_domain_may_hold_hanging_nodes_and_a_patchs_edge():
    """One that is four times as wide gives the same J."""
    model, solver = solved(PAST_THE_EDGE | LINEAR, STANDARD)
    u, mesh = solver.solve(model.load(1.0)), model.mesh
    right, left = mesh.fronts
    distance = np.linalg.norm((mesh.points - mesh.points[left.nodes[0]])[:, :2], axis=1)
    near = np.flatnonzero(distance < 8)
    wide = replace(
        left,
        near=near,
        s=np.clip(mesh.points[near, 2] / 2, 0, 1),
        weights=np.minimum((8 - distance[near]) / 7, 1)[None],
        axes=left.axes[[0] * len(near)],
    )
    wider = replace(model, mesh=replace(mesh, fronts=(right, wide)))
    assert mesh.hanging[near].nnz
    assert released(wider, u, 1) == pytest.approx(released(model, u, 1), rel=0.01)


def test_k_is_the_same_with_and_without_each_symmetry():
    """A crack a hair off the middle has two fronts, and then two faces too."""

    def k(changes):
        case = paper(BARE, {"load.bending_stress": 30, "load.grips": "free"}, changes, thickness=2)
        fronts, coefficients = starting_front(case, 6)
        K = FrontSolver(case, STANDARD).k_by_domain(fronts, coefficients, [1.0])[0, 0, OPENING]
        return (fronts.reported_basis @ K).reshape(-1, 21)

    (quarter,) = k({})
    for off_centre in ({"crack.x": 1e-3}, {"crack.x": 1e-3, "crack.y": 1e-3}):
        assert k(off_centre) == pytest.approx(np.array([quarter] * 2), rel=0.02)


def test_either_tips_advance_raises_k_at_both():
    """In a wide sheet K = S sqrt(pi (a + b) / 2), so all four slopes are K / 4a."""
    case = paper(WIDE, {"crack.x": 3, "crack.y": 2})
    found = FrontSolver(case, STANDARD).solve(*starting_front(case, 6), [1.0])
    K = 45 * np.sqrt(np.pi * 0.01)
    assert pytest.approx(K, rel=0.01) == found.K[:, OPENING]
    even = found.slopes[0, OPENING].reshape(12, 2, 6).sum(axis=2)
    assert even == pytest.approx(K / 40, rel=0.03)


def test_slopes_between_fronts_are_the_derivatives_of_k():
    """With a patch whose edge must stay in place, as that tip advances and at random."""
    case = paper(PAST_THE_EDGE, LINEAR, thickness=2)
    (fronts, coefficients), front_solver = starting_front(case, 5), FrontSolver(case, STANDARD)
    (slopes,) = front_solver.solve(fronts, coefficients, [1.0]).slopes
    front_solver.solver.tolerance = 1e-10
    for change in (np.repeat([0, 1], 5), np.random.default_rng(0).normal(size=10)):
        ahead, behind = (
            front_solver.k_by_domain(fronts, coefficients + way * change, [1.0])[0, 0]
            for way in (1e-4, -1e-4)
        )
        rise = (ahead - behind) / 2e-4
        assert slopes @ change == pytest.approx(rise, abs=0.03 * abs(rise).max())


@pytest.mark.parametrize("shear", [0.5, 2.0])
def test_sliding_counts_in_both_j_and_the_jump(shear):
    """Under tension S and shear, K_I = S sqrt(pi a), and K_II is the same of the shear stress."""
    model, solver = solved(WIDE | {"crack.x": 3, "crack.y": 2}, STANDARD)
    stress = 45 * np.array([[0, shear, 0], [shear, 1, 0], [0, 0, 0]])
    nodes = np.arange(len(model.mesh.points))
    sides = (model.mesh.node_sets[name] for name in ("left", "right", "end", "other_end"))
    faces = (faces_on(model.mesh.blocks, np.isin(nodes, side)) for side in sides)
    load = LoadState(terms=tuple(Traction(side, lambda _, n: n @ stress) for side in faces))
    u, K = solver.solve(load), 45 * np.sqrt(np.pi * 0.01)
    for front in range(2):
        integral = Integral(model, Extensions(model, front))
        fit = fit_k(integral, integral.continuum(load), u)
        expected = np.outer([K, shear * K, 0], np.ones(5))
        assert fit.coefficients == pytest.approx(expected, abs=0.01 * K * np.hypot(1, shear))
        modes = integral.k_by_mode(u).mean(axis=1)
        assert modes == pytest.approx([K, shear * K, 0], rel=0.05, abs=0.01)
        assert disagreement([[fit]]) < 0.05


def test_a_crack_along_y_is_not_its_own_mirror_image():
    """Under a stress along x, it has the handbook's K."""
    sheet = {"plate.width": 600, "plate.length": 600, "load.max_stress": 0, "crack.angle": 90}
    case = paper(PLANE, sheet, {"load.transverse_stress": 100, "analysis.accuracy": "draft"})
    assert fracture.sif(case).K_rms == pytest.approx(100 * np.sqrt(np.pi * 0.01), rel=0.01)


def test_the_opening_agrees_with_j_in_the_slender_cells_just_past_a_kink():
    crack = {"type": "edge", "a": 2.1063, "side": "right", "angle": 47.2}
    case = paper(
        BARE, {"crack": crack, "plate.width": 60, "analysis.nonlinear": False}, thickness=3.34
    )
    fronts, _ = starting_front(case, 5)
    fronts = fronts.along([fronts.paths[0].to_knot(2.1063, 0).to_knot(2.1063, np.radians(-44))])
    solver = FrontSolver(case, LEVELS["draft"].density)
    solver.k_by_domain(fronts, np.array([2.13, 2.13, 2.12, 2.11, 2.11]), [1.0])
    assert not for_disagreement(solver.disagreement, 2.13)


def test_a_steep_front_that_trails_close_to_its_hole_can_kink():
    """As just after breakthrough. The zone that follows it must not end on the hole at a slant."""
    case = paper(BARE, {"crack": {"type": "hole", "radius": 4, "a": 10.49, "y": 1}}, thickness=3.73)
    fronts, _ = starting_front(case, 5)
    fronts = fronts.along([fronts.paths[0].to_knot(10.49, 0).to_knot(10.49, np.radians(-3.9))])
    model = FrontSolver(case, DRAFT).model(fronts, np.array([0.88, 0.22, 9.45, 10.31, 10.49]))
    assert model.structure.cells.volume.min() > 0
