"""The solver, against exact fields and finite differences."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, triu
from verification.cases import BARE, CURED, paper

from fracture.analysis.accuracy import LEVELS
from fracture.analysis.model import Model
from fracture.crack.choice import starting_front
from solvers import Continuum, Solver, SolverError, cholesky, newton
from solvers.assembly import Assembly
from solvers.constraints import resolved
from solvers.errors import NotPositiveDefinite

SKEWED = {"crack.front": [[14, 0], [13, 3], [9, 6]]}


def model_of(*changes, merges=True, **plate):
    case = paper(*changes, **plate)
    fronts, coefficients = starting_front(case, 6)
    return Model.build(case, fronts, coefficients, replace(LEVELS["draft"].density, merges=merges))


def solved(model, load, **options):
    solver = Solver(**options)
    solver.set_structure(model.structure)
    return solver.solve(load)


def matrix(continuum, u):
    """The whole tangent of the unsupported structure."""
    free = np.zeros(u.shape, bool)
    state = continuum.deformation(u)
    assembly = Assembly(replace(continuum.structure, fixed=free, dependent=None))
    upper = assembly.upper_triangle(continuum.tangent(state))
    return upper + triu(upper, 1).T


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("crack", [SKEWED, {"crack": {"type": "surface", "a": 2, "c": 5}}])
def test_patch_test(crack, nonlinear):
    """A graded, curved mesh carries uniform stress exactly, under small or large strain."""
    model = model_of(BARE, crack, {"load.grips": "free", "load.max_stress": 3000}, merges=False)
    points, fixed = model.mesh.points, model.structure.fixed.copy()
    fixed[points[:, 1] == 0, 1] = True  # heal the crack
    solver = Solver(tolerance=1e-9)
    solver.set_structure(replace(model.structure, fixed=fixed))
    u = solver.solve(model.load(1.0, nonlinear=nonlinear))

    strain = 3000 / 71020
    stretch = np.array([-0.32, 1, -0.32]) * strain
    if nonlinear:  # the first Piola stress is E (stretch^2 - 1) stretch / 2
        green = (np.roots([0.5, 0, -0.5, -strain]).real.max() ** 2 - 1) / 2
        stretch = np.sqrt(1 + 2 * green * np.array([-0.32, 1, -0.32])) - 1
    assert u == pytest.approx(points * stretch, abs=2e-4 * 120 * strain)


@pytest.mark.parametrize("seed", range(3))
def test_tangent_is_the_derivative_of_the_residual(seed):
    """At a large, random deformation, with cure and bending strain."""
    model = model_of(SKEWED, CURED, {"load.bending_stress": 50})
    continuum, random = Continuum(model.structure, model.load(1.0)), np.random.default_rng(seed)
    u, v = (np.sin(model.mesh.points @ random.normal(0, 0.1, (3, 3))) for _ in range(2))
    change = (continuum.imbalance(u - 1e-4 * v) - continuum.imbalance(u + 1e-4 * v)) / 2e-4
    expected = matrix(continuum, u) @ v.ravel()
    assert change.ravel() == pytest.approx(expected, abs=1e-7 * abs(expected).max())


@pytest.mark.parametrize("seed", range(3))
def test_supports_and_ties_leave_the_product_of_three_matrices(seed):
    """S'KS, where some displacements are held, and others follow any two that are not theirs."""
    model, random = model_of(BARE), np.random.default_rng(seed)
    structure, size = model.structure, model.mesh.points.size
    held, followers, masters = np.split(random.permutation(size), [size // 5, size // 4])
    places = followers.repeat(2), random.choice([*held, *masters], 2 * len(followers))
    ties = csr_array((random.normal(size=2 * len(followers)), places), shape=(size, size))
    fixed = np.isin(np.arange(size), held).reshape(-1, 3)
    continuum, u = Continuum(structure, model.load(1.0)), 1e-3 * np.sin(model.mesh.points)
    assembly = Assembly(replace(structure, fixed=fixed, dependent=ties))
    upper = assembly.upper_triangle(continuum.tangent(continuum.deformation(u)))
    S = resolved(fixed, ties)
    assert upper.has_canonical_format
    assert abs(upper - triu(S.T @ matrix(continuum, u) @ S)).max() < 1e-12 * abs(upper).max()


def test_the_order_of_loads_does_not_change_their_solutions():
    """A thin, cured repair is unloaded from its peak, and loaded from rest."""
    model, found = model_of(CURED, thickness=1.6), []
    for levels in ((1.0, 0.4, 0.0), (0.0, 0.4, 1.0)):
        solver = Solver(tolerance=1e-7)
        solver.set_structure(model.structure)
        found.append({level: solver.solve(model.load(level), level) for level in levels})
    for level, u in found[0].items():
        assert u == pytest.approx(found[1][level], abs=1e-4 * abs(u).max())


@pytest.mark.parametrize("factors", [cholesky.Cholmod, cholesky.SuperLU])
def test_fallback_factorisations(factors):
    """Each gives the default's field, answers several loads at once, and refuses a loose body."""
    model = model_of()
    load = model.load(1.0)
    solver = Solver(factors=factors, tolerance=1e-8)
    solver.set_structure(model.structure)
    u = solver.solve(load)
    assert u == pytest.approx(solved(model, load, tolerance=1e-8), abs=1e-6 * abs(u).max())
    forces = Continuum(model.structure, load).forces
    once, twice = solver.back_substitute([forces, 2 * forces])
    assert twice == pytest.approx(2 * once)

    solver.set_structure(replace(model.structure, stiffness=-model.structure.stiffness))
    with pytest.raises(SolverError, match="buckles or is free to move"):
        solver.solve(model.load(1.0, nonlinear=False))


def test_the_next_solver_is_chosen_when_one_does_not_load(monkeypatch):
    """Without PARDISO it is CHOLMOD, and without that SuperLU."""
    monkeypatch.setitem(sys.modules, "pypardiso.pardiso_wrapper", None)
    assert cholesky.fastest.__wrapped__() is cholesky.Cholmod
    monkeypatch.setitem(sys.modules, "cvxopt", None)
    assert cholesky.fastest.__wrapped__() is cholesky.SuperLU


@pytest.mark.parametrize("grips", ["clamped", "free"])
def test_cold_start_on_a_thin_stressed_plate(grips):
    """The field that comes back is in equilibrium and stable."""
    model = model_of({"load.grips": grips, "load.max_stress": 250}, thickness=0.5)
    load, solver = model.load(1.0), Solver()
    solver.set_structure(model.structure)
    u = solver.solve(load)
    assert solver.is_stable(load, u)
    (correction,) = solver.back_substitute([Continuum(model.structure, load).imbalance(u)])
    assert abs(correction).max() < 1e-4 * abs(u).max()


def test_a_bulging_crack_is_not_taken_for_buckling(monkeypatch):
    """In a thin, pressurised skin, the whole load at once leads to the field that steps do."""
    skin = {"plate.radius": 1000, "crack.a": 100, "load.max_stress": 80, "load.grips": None}
    axial = {"load.transverse_stress": 40, "growth": None}
    model = model_of(BARE, skin, axial, width=500, length=400, thickness=1)
    load, solver = model.load(1.0), Solver(tolerance=1e-7)
    solver.set_structure(model.structure)
    for share in np.geomspace(0.02, 1, 25):
        stepped = solver.solve(load.scaled(share))
    monkeypatch.delattr(Solver, "_in_steps")
    assert abs(solved(model, load) - stepped).max() < 1e-3 * abs(stepped).max()


def test_an_unconverged_field_is_never_returned():
    """Too few iterations give an error."""
    model = model_of(thickness=2)
    with pytest.raises(SolverError, match="did not converge"):
        solved(model, model.load(1.0), max_iterations=1)


@pytest.mark.parametrize("share", [1 / 2, 1 / 8, 1 / 64])
def test_any_load_step_that_loses_its_stiffness_shows_buckling(monkeypatch, share):
    """The other steps stall, as they do where a thin, cured plate may curl either way."""

    def fail(self, continuum, guess, tolerance):
        lost = continuum.load.temperature_change == share * load.temperature_change
        raise NotPositiveDefinite if lost else newton._NoConvergence

    model = model_of(CURED, thickness=2)
    load = model.load(1.0)
    monkeypatch.setattr(Solver, "_iterate", fail)
    with pytest.raises(NotPositiveDefinite, match="buckles"):
        solved(model, load)


def test_an_inverted_element_is_refused():
    """One mid-side node pushed past its corner is found."""
    structure = model_of().structure
    points, cell = structure.points.copy(), structure.blocks[0][-1]
    points[cell[8]] = 1.3 * points[cell[0]] - 0.3 * points[cell[1]]
    with pytest.raises(SolverError, match="inverted element"):
        Solver().set_structure(replace(structure, points=points))
