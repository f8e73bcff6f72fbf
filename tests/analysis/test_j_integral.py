"""J and K, against energy differences, symmetry and superposition."""

import re
from dataclasses import replace

import numpy as np
import pytest
from verification import ellipses
from verification.cases import BARE, CURED, PLANE, paper
from verification.random_cases import random_case

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver, State
from fracture.analysis.j_integral import Extensions, Integral
from fracture.analysis.model import Model
from fracture.analysis.warnings import for_disagreement
from fracture.crack.choice import starting_front
from fracture.crack.modes import OPENING
from solvers import Continuum, LoadState, Solver

DENSITY = LEVELS["standard"].density
DRAFT = {"analysis.accuracy": "draft"}
SKEWED = {"crack.front": [[14, 0], [13, 3], [10.5, 6]]}


def potential_energy(case, fronts, coefficients):
    model = Model.build(case, fronts, coefficients, DENSITY)
    load, solver = model.load(1.0), Solver(tolerance=1e-7)
    solver.set_structure(model.structure)
    u, continuum = solver.solve(load), Continuum(model.structure, load)
    state = continuum.deformation(u)
    stored = (state.stress * state.strain * model.structure.cells.volume).sum() / 2
    return stored - np.vdot(continuum.forces, u), model.mesh.topology


@pytest.mark.parametrize(
    "changes",
    [
        SKEWED,
        SKEWED | {"patch.width": 22},  # the edge is half a millimetre ahead of the top end
        SKEWED | {"patch.width": 20},
        SKEWED | CURED,
        SKEWED | {"adhesive.disbond": {"shape": "strip", "half_height": 4, "half_width": 9}},
        SKEWED | {"adhesive.disbond": {"shape": "ellipse", "half_height": 4, "half_width": 12}},
        # Large enough to outweigh the change in the mesh's own error at the patch's end.
        {"crack": {"type": "surface", "a": 4, "c": 10}},
        BARE
        | {"crack": {"type": "corner", "a": 3, "c": 4.5}}
        | {"load.bending_stress": 60, "load.transverse_stress": 200},
    ],
    ids=["skewed", "edge ahead", "edge behind", "cured", "strip", "ellipse", "surface", "corner"],
)
def test_j_is_the_energy_released_between_two_cracks(changes):
    """Two separately meshed cracks differ in energy by J times the area between them."""
    case = paper(changes)
    fronts, coefficients = starting_front(case, 6)
    step = np.linspace(0.03, 0, fronts.size)  # a change of depth would also regrade the far field
    (before, first), (after, second) = (
        potential_energy(case, fronts, coefficients + sign * step) for sign in (-1, 1)
    )
    assert first == second
    K = FrontSolver(case, DENSITY).k_by_domain(fronts, coefficients, [1.0])[0, 0, OPENING]
    J = 1000 * (fronts.basis @ K) ** 2 * (1 - 0.32**2) / 71020
    area = fronts.swept_area(coefficients)[1] @ (2 * step)
    assert J @ area == pytest.approx(2 * (before - after), rel=0.015)


def test_symmetry_neither_halves_nor_doubles_j():
    """The quarter model gives the handbook's 8.17, and so does one with both crack faces."""
    case = paper(PLANE)
    assert fracture.sif(case).K_rms == pytest.approx(8.17, rel=0.005)

    fronts, coefficients = starting_front(case, 6)
    half = Model.build(case, fronts, coefficients, replace(DENSITY, merges=False))
    structure, count = half.structure, len(half.mesh.points)
    image = np.arange(count) + count
    image[half.mesh.mirrors[1]] -= count
    flipped = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
    fixed = np.vstack([structure.fixed, structure.fixed])
    fixed[:, 1] = False
    fixed[half.mesh.mirrors[1] + count] = True  # these copies are not used
    fixed[half.mesh.mirrors[1][-1], 1:] = True
    whole = replace(
        structure,
        points=np.vstack([structure.points, structure.points * [1, -1, 1]]),
        blocks=(np.vstack([half.mesh.bricks, image[half.mesh.bricks[:, flipped]]]),),
        stiffness=np.tile(structure.stiffness, (2, 1, 1)),
        expansion=np.tile(structure.expansion, (2, 1)),
        fixed=fixed,
        dependent=None,
    )
    (pull,) = half.load(1.0).terms
    load = LoadState(
        terms=(pull, replace(pull, faces=(image[pull.faces[0][:, [0, 3, 2, 1, 7, 6, 5, 4]]],)))
    )
    solver = Solver()
    solver.set_structure(whole)
    u, continuum = solver.solve(load), Continuum(whole, load)
    extensions, advance = Extensions(half), np.zeros_like(u)
    advance[extensions.nodes] = advance[extensions.nodes + count] = extensions.fields.sum(axis=0)
    J = np.vdot(continuum.configurational_forces(continuum.deformation(u)), advance) / 6
    assert np.sqrt(J * 71020 / 1000) == pytest.approx(8.17, rel=0.005)


def test_the_domain_shrinks_near_the_edge():
    """At a = 47 of 50, K is within 2 % of the handbook's 56.0."""
    exact = (1 - 0.025 * 0.94**2 + 0.06 * 0.94**4) / np.sqrt(np.cos(0.47 * np.pi))
    K = fracture.sif(paper(PLANE, {"crack.a": 47})).K
    assert pytest.approx(exact * 45 * np.sqrt(0.047 * np.pi), rel=0.02) == K


@pytest.mark.parametrize("crack", [{}, {"crack": {"type": "surface", "a": 3, "c": 10}}])
def test_k_is_continuous_as_the_tip_passes_the_patchs_edge(crack):
    """With the edge on the tip or a hair off it, K lies between its values further to each side."""

    def k(width):
        case = paper(crack, {"patch.width": width})
        fronts, coefficients = starting_front(case, 6)
        K = FrontSolver(case, DENSITY).k_by_domain(fronts, coefficients, [1.0])[0, 0, OPENING]
        return fronts.reported_basis @ K

    middle = (k(19.6) + k(20.4)) / 2
    for width in (19.95, 20, 20.07):
        assert k(width) == pytest.approx(middle, abs=0.05 * middle.max())


def test_a_supported_edge_does_not_disturb_a_crack_that_starts_on_it():
    """K is the same in both domains at every point."""
    crack = {"crack": {"type": "corner", "a": 3, "c": 5.6, "face": "bottom"}}
    case = paper(crack, {"plate.support": "edges", "load.grips": "free"}, thickness=15)
    fronts, coefficients = starting_front(case, 6)
    (K,) = FrontSolver(case, DENSITY).k_by_domain(fronts, coefficients, [1.0])
    wide, narrow = K[:, OPENING] @ fronts.reported_basis.T
    assert wide == pytest.approx(narrow, rel=0.02)


def test_k_keeps_its_sign():
    """Compression gives minus the K of tension, and so does J."""
    pressed = fracture.sif(paper(PLANE, DRAFT, {"load.max_stress": -45, "load.ratio": 4}))
    assert pressed.K_rms == pytest.approx(-8.17, rel=0.02)
    assert (pressed.K < 0).all() and (pressed.J < 0).all()


def test_k_passes_through_zero_in_bending():
    """Under pure bending, K is odd about the mid-plane, and opens the top face."""
    result = fracture.sif(paper(PLANE, {"load.max_stress": 0, "load.bending_stress": 100}))
    K = result.K
    assert result.K_error < 0.01
    assert K[-1] > 5
    assert pytest.approx(-K[::-1], abs=0.01 * K[-1]) == K
    assert (np.diff(K) > 0).all()


def test_tension_does_not_flatten_the_bending_stress():
    """A nonlinear model of a shallow crack sees the bending that a linear one does."""
    loads = BARE | DRAFT | {"crack": {"type": "surface", "a": 1, "c": 2}, "load.bending_stress": 80}
    linear = fracture.sif(paper(loads, {"analysis.nonlinear": False, "load.grips": "free"}))
    assert pytest.approx(linear.K, rel=0.005) == fracture.sif(paper(loads)).K


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_free_heated_plate_has_no_k(nonlinear):
    """Thermal strain is not stress."""
    heated = {"load.temperature_change": -100, "plate.material.alpha": 23e-6, "load.max_stress": 0}
    changes = {"load.grips": "free", "analysis.nonlinear": nonlinear}
    assert abs(fracture.sif(paper(BARE, heated, changes, DRAFT)).K).max() < 1e-4


def test_heat_does_not_change_the_life_of_a_bare_plate():
    """K is zero at the valley, where the root of J has no slope to go by."""
    cold = BARE | DRAFT | {"load.ratio": 0, "load.grips": "free"}
    heated = {"load.temperature_change": -100, "plate.material.alpha": 23e-6}
    life = fracture.run(paper(cold)).cycles
    assert fracture.run(paper(cold, heated)).cycles == pytest.approx(life, rel=0.02)


@pytest.mark.parametrize(
    "changes",
    [SKEWED, {"plate.thickness": 1, "patch.width": 24, "load.max_stress": 130} | CURED],
    ids=["skewed", "thin and cured"],
)
def test_slopes_are_the_derivatives_of_k(changes):
    """Against the front and the load, they match differences between separate solutions."""
    case, size = paper(changes), 6
    fronts, coefficients = starting_front(case, size)
    front_solver, step = FrontSolver(case, DENSITY), case.plate.thickness / 300
    here = front_solver.solve(fronts, coefficients, [1.0, 0.4])
    front_solver.solver.tolerance = 1e-7  # the differences are small
    for change in (np.full(size, step), step * np.random.default_rng(0).normal(size=size)):
        ahead, behind = (
            front_solver.k_by_domain(fronts, coefficients + way * change, [1.0, 0.4])[:, 0]
            for way in (1, -1)
        )
        rise = (ahead - behind) / 2
        assert here.slopes @ change == pytest.approx(rise, abs=0.05 * abs(rise).max())
    higher, lower = front_solver.k_by_domain(fronts, coefficients, [0.42, 0.38])[:, 0]
    assert here.load_curve[0.4, 1] == pytest.approx(
        (higher - lower) / 0.04, abs=0.01 * higher.max()
    )


GLASS = {
    "plate": {"width": 384, "length": 1120, "thickness": 3.82, "material": "Ti-6Al-4V"},
    "crack": {"type": "hole", "radius": 4.49, "count": 2, "a": 7.99},
    "patch": {"width": 33.3, "length": 59.9, "sides": 2, "material": "glass/epoxy"}
    | {"layup": "[0_11]", "ply_thickness": 0.13},
    "adhesive": {"thickness": 0.344, "material": "FM 73"},
    "load": {"max_stress": 52.1, "ratio": 0.1, "grips": "free", "temperature_change": -118},
}


def test_k_in_the_metal_holds_none_of_the_cured_adhesives_energy():
    """Nothing bends, so linear and nonlinear agree; and on a face, K is the opening's."""
    case = paper(GLASS, DRAFT)
    fronts, coefficients = starting_front(case, 5)
    front_solver = FrontSolver(case, LEVELS["draft"].density)
    K = (
        front_solver.k_by_domain(fronts, coefficients, [1.0, 0.1])[:, 0, OPENING]
        @ fronts.reported_basis.T
    )
    straight = FrontSolver(case.with_values({"analysis.nonlinear": False}), front_solver.density)
    linear = (
        straight.k_by_domain(fronts, coefficients, [1.0, 0.1])[:, 0, OPENING]
        @ fronts.reported_basis.T
    )
    assert linear[0] == pytest.approx(K[0], rel=0.002)
    assert np.ptp(linear, axis=0).mean() == pytest.approx(np.ptp(K, axis=0).mean(), rel=0.01)
    model = front_solver.model(fronts, coefficients)
    u = front_solver.displacement(model, State(1.0, True, True))[1]
    assert K[0, 0] == pytest.approx(Integral(model, Extensions(model)).k_by_mode(u)[0, 0], rel=0.1)


def spoil_j(monkeypatch, factor):
    released = Integral.released
    monkeypatch.setattr(Integral, "released", lambda *given: factor * released(*given))


@pytest.mark.parametrize("factor", [0, 20, -1])
@pytest.mark.parametrize("job", [fracture.sif, fracture.run])
def test_a_j_that_contradicts_the_opening_is_an_error(monkeypatch, factor, job):
    """No K is taken from the opening alone while the crack is loaded."""
    spoil_j(monkeypatch, factor)
    with pytest.raises(fracture.AnalysisError, match="J-integral and the crack's opening"):
        job(paper(BARE, DRAFT))


@pytest.mark.parametrize("factor", [0.6, 1.5])
@pytest.mark.parametrize("job", [fracture.sif, fracture.run])
def test_a_j_that_differs_from_the_opening_gets_a_warning(monkeypatch, factor, job):
    """It gives the difference."""
    spoil_j(monkeypatch, factor)
    (warning,) = job(paper(BARE, DRAFT, {"growth.stop_at": 11})).warnings
    assert re.search(r"crack's opening differ by [12]\d%", warning)


@pytest.mark.parametrize(("aspect", "unsure"), [(0.1, True), (0.15, True), (0.2, False)])
def test_k_on_a_slender_crack_is_within_3_per_cent_or_named(aspect, unsure):
    """Against Irwin's embedded ellipse, at every point that no warning names."""
    crack = {"type": "surface", "a": aspect, "c": 1, "face": "bottom"}
    result = fracture.sif(paper(PLANE, {"crack": crack, "plate.support": "full"}, thickness=30))
    exact = ellipses.embedded_ellipse(stress=45, a=aspect, c=1, phi=np.linspace(0, np.pi / 2, 21))
    named = re.search(r"unsure at its points 1 to (\d+)", " ".join(result.warnings))
    assert bool(named) == unsure
    first = int(named[1]) if named else 0
    assert first < 8 and result.K[first:21] == pytest.approx(exact[first:], rel=0.03)


def test_buckling_along_the_crack_is_reported():
    """A long crack in thin sheet buckles under tension; a short one does not."""
    for a, buckles in ((35, True), (3, False)):
        case = paper(BARE, DRAFT, {"crack.a": a, "load.max_stress": 100}, thickness=0.5)
        assert any("buckle" in w for w in fracture.sif(case).warnings) == buckles


@pytest.mark.parametrize(
    "front",
    [[[10, 0, 0], [10, 0, 3]], [[10, 1, 0], [10, 1, 6]], [[60, 0, 0], [60, 0, 6]], [1, 2], "a"],
)
def test_a_front_that_does_not_fit_is_refused(front):
    """Short, off the plane, outside the plate, or no points at all."""
    with pytest.raises(fracture.InputError, match="front"):
        fracture.sif(paper(), front=front)


def test_the_opening_agrees_with_j_on_a_fine_mesh():
    """Its slender first ring would make a slanted front's opening waver by tens of per cent."""
    case = paper(BARE, {"crack.front": [[12, 0], [11, 3], [6, 6]], "analysis.nonlinear": False})
    front_solver = FrontSolver(case, replace(DENSITY, tip=0.006, ratio=2.5, rows=5))
    front_solver.k_by_domain(*starting_front(case, 8), [1.0])
    assert for_disagreement(front_solver.disagreement, 12) == []


def test_the_opening_agrees_with_j_on_a_steep_front():
    """A long, shallow corner crack under a thick repair has just broken through."""
    case = random_case(3057).with_values({"analysis.nonlinear": False})
    flaw, ellipse = starting_front(case, 6)
    front_solver = FrontSolver(case, LEVELS["standard"].density)
    coefficients = np.array([37.79, 37.75, 35.93, 29.19, 19.86, 11.69])
    front_solver.k_by_domain(flaw.successor(ellipse)[0], coefficients, [1.0])
    assert for_disagreement(front_solver.disagreement, 38) == []
