"""Yield, contact, a local cure, residual stress and a disbond's G on one front."""

import numpy as np
import pytest
from verification import bond
from verification.bond import CONTACT, LINEAR, yields_at
from verification.bond_energy import DISBONDS, TERMS, g_and_energy, j_and_energy
from verification.cases import BARE, CURED, PLANE, paper

import fracture
from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.fields import Fields
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.model import Model
from fracture.crack.choice import starting_front, with_disbond
from fracture.crack.modes import OPENING

DRAFT = {"analysis.accuracy": "draft"}
BENT = BARE | LINEAR | CONTACT | {"load.grips": "free", "load.max_stress": 0}
NO_SYMMETRY = {"crack.y": 1e-6}


def solver_of(case):
    accuracy = accuracy_of(case)
    return FrontSolver(case, accuracy.density), starting_front(case, accuracy.coefficients)


def k_along(case, levels=(1.0,)):
    """K_I at each level, with no error estimate."""
    solver, (fronts, coefficients) = solver_of(case)
    K = solver.k_by_domain(fronts, coefficients, levels, cyclic=True)[:, 0, OPENING]
    return K[:, fronts.slices[0]] @ fronts.tips[0].reported_basis.T


@pytest.mark.parametrize("name", ["contact", "residual stress", "all four"])
def test_j_is_the_energy_released_between_two_cracks(name):
    ours, released = j_and_energy(TERMS[name] | DRAFT)
    assert ours == pytest.approx(released, rel=0.015)


def test_g_is_the_energy_released_between_two_disbonds():
    ours, released = g_and_energy(DISBONDS["the ends of a taper"] | DRAFT | LINEAR)
    assert ours == pytest.approx(released, rel=0.03)


def test_g_at_a_doublers_end_is_that_of_two_bars():
    loose = {"load.max_stress": 150, "adhesive.disbond": {"at": "end", "half_height": 5}}
    case = paper(bond.DOUBLER, loose, DRAFT)
    assert fracture.sif(case).disbond_G == pytest.approx(bond.end_g(case), rel=0.02)


def test_yield_raises_k_as_in_another_code():
    """That code has 9.944 with yield and 9.463 without."""
    case = paper(bond.HELD_FLAT, DRAFT, thickness=2)
    plastic, elastic = (k_along(each) for each in (case.with_values(yields_at(20)), case))
    assert np.linalg.norm(plastic) / np.linalg.norm(elastic) == pytest.approx(1.0508, abs=0.005)


def test_the_range_of_k_follows_masings_rule():
    case = paper(bond.HELD_FLAT, DRAFT, yields_at(8), thickness=2)
    peak, valley = k_along(case, (1.0, 0.1))
    (doubled,) = k_along(case.with_values(yields_at(16) | {"load.max_stress": 180}))
    assert peak - valley == pytest.approx(doubled, rel=0.005)
    assert (valley > 0.15 * peak).all()  # the bond wedges the crack open


@pytest.mark.parametrize(
    "idle",
    [
        yields_at(1e5),
        {"load.local_cure": {"radius": 66, "rise": 0}},
        {"plate.residual_stress": [[0, 0], [50, 0]]},
        CONTACT,
    ],
    ids=["yield", "local cure", "residual stress", "contact"],
)
def test_a_term_that_does_nothing_changes_no_k(idle):
    """The cure keeps this crack open at the valley, which is in compression.

    There K is summed from other states than without the term, and its fit is not quite linear.
    """
    case, levels = paper(DRAFT, CURED, {"patch.sides": 2}), (1.0, -0.2)
    assert k_along(case.with_values(idle), levels) == pytest.approx(k_along(case, levels), rel=3e-3)


@pytest.mark.parametrize("changes", [{}, NO_SYMMETRY], ids=["coupon", "both faces"])
def test_a_bent_crack_with_contact_has_the_k_of_another_code(changes):
    found = fracture.sif(paper(BENT, {"load.bending_stress": 100}, DRAFT, changes, thickness=4))
    assert found.K_rms == pytest.approx(5.394, rel=0.02)
    assert found.K.min() >= 0
    assert not found.warnings


@pytest.mark.parametrize(
    "crack",
    [
        {"type": "centre", "a": 10},
        {"type": "surface", "a": 2, "c": 4},
        {"type": "surface", "a": 2, "c": 4, "y": 5},
    ],
)
def test_a_crack_that_is_pressed_shut_is_not_there(crack):
    case = paper(BENT, DRAFT, {"crack": crack, "load.max_stress": -100, "load.ratio": 10})
    solver, start = solver_of(case)
    model = solver.model(*start)
    stress = Fields(solver, model).at(1.0).stress
    assert np.quantile(abs(stress[1] + 100), 0.99) < 2
    assert abs(k_along(case)).max() < 0.05


def test_a_closed_slanted_crack_slides_as_an_open_one_does():
    """With no friction, K_II = S sqrt(pi a) sin(angle) cos(angle), and K_I = 0."""
    sheet = {"plate.width": 600, "plate.length": 600, "crack.angle": 30, "load.max_stress": -100}
    tip = fracture.sif(paper(PLANE, CONTACT, DRAFT, sheet, {"load.ratio": 10})).tips[0]
    assert tip.K_II.mean() == pytest.approx(-100 * np.sqrt(np.pi * 0.01) * 3**0.5 / 4, rel=0.02)
    assert abs(tip.K_I).max() < 0.15


@pytest.mark.parametrize("name", bond.PROFILES)
@pytest.mark.parametrize("changes", [DRAFT, {"crack.angle": 90}], ids=["coupon", "panel"])
def test_a_residual_stress_gives_the_k_of_the_weight_function(name, changes):
    rows = bond.PROFILES[name]
    case = paper(PLANE, bond.WIDE, changes, {"plate.residual_stress": rows})
    assert k_along(case).mean() == pytest.approx(bond.weight_function_k(rows, 10), rel=0.01)


def test_a_residual_stress_that_varies_through_the_plate_acts_as_bending_does():
    """On a part-through crack, by superposition."""
    case = paper(BARE, LINEAR, DRAFT, bond.WIDE, {"crack": {"type": "surface", "a": 2, "c": 4}})
    table = {"x": [0, 600, 0, 600], "z": [0, 0, 6, 6], "stress": [-80, -80, 80, 80]}
    bent = k_along(case.with_values({"load.bending_stress": 80}))
    assert k_along(case.with_values({"plate.residual_stress": table})) == pytest.approx(bent, 0.02)


def test_a_blanket_in_a_wide_plate_is_an_oven_with_less_expansion():
    local, even = bond.local_and_even_k(DRAFT)
    assert local == pytest.approx(even, rel=0.01)


def test_a_blanket_over_the_whole_plate_is_an_oven():
    case = paper(DRAFT, LINEAR, CURED, {"crack": {"type": "hole", "radius": 4, "a": 3}})
    local = case.with_values(
        {"load.local_cure": {"radius": 500, "rise": 100}, "load.grips": "free"}
    )
    assert k_along(local) == pytest.approx(
        k_along(local.with_values({"load.local_cure": None})), 1e-3
    )


def test_a_hole_in_the_hot_disc_shrinks_as_in_an_even_pressure():
    """The disc has the stress -E alpha rise / 2, and a hole's rim twice that."""
    hole = {"crack": {"type": "hole", "radius": 4, "a": 3, "count": 2}}
    case = paper(DRAFT, CURED, bond.WIDE, hole, {"load.local_cure": {"radius": 70, "rise": 100}})
    solver, start = solver_of(case.with_values({"plate.width": 4000, "plate.length": 4000}))
    misfit = Model.build(solver.case, *start, solver.density).load(1.0).misfit
    across = np.linspace(-3.95, 3.95, 80)
    in_hole = misfit.strain(np.array([0 * across, across, 1 + 0 * across]))[1].mean()
    far = misfit.strain(np.full((3, 1), [[30.0], [30], [1]]))[:2]
    assert in_hole == pytest.approx(-23e-6 * 100, rel=0.1)
    assert far == pytest.approx(-23e-6 * 100 * (1 - 0.32) / 2, rel=0.03)


def test_slopes_are_the_derivatives_of_k_with_every_term():
    """The valley's depend on what has yielded at the peak, and the disbond is one of the fronts."""
    loose = {
        "shape": "strip",
        "half_height": 2,
        "growth": {"C": 1, "m": 3, "rate_unit": "mm/cycle"},
    }
    changes = {"adhesive.disbond": loose, "load.max_stress": 200, "plate.support": "full"}
    residual = {"plate.residual_stress": [[0, 40], [50, -40]]}
    case = paper(DRAFT, LINEAR, CONTACT, yields_at(12), changes, residual, thickness=3)
    solver, start = solver_of(case)
    fronts, coefficients = with_disbond(case, *start)
    solved = solver.solve(fronts, coefficients, (1.0, 0.1))
    for change in (0.02 * np.append(np.ones(5), 0), 0.02 * np.eye(6)[-1]):
        moved = solver.solve(fronts, coefficients + change, (1.0, 0.1))
        rise = (moved.K - solved.K)[:, OPENING]
        forecast = (solved.slopes + moved.slopes)[:, OPENING] @ change / 2
        assert forecast == pytest.approx(rise, abs=0.1 * abs(rise).max())


def test_g_holds_where_the_shear_of_two_patches_cancels():
    loose = {"patch.sides": 2, "adhesive.disbond": {"shape": "strip", "half_height": 4}}
    bent = {"crack.a": 20, "load.max_stress": 0, "load.bending_stress": 100, "load.ratio": -1}
    ours, released = g_and_energy(DRAFT | LINEAR | loose | bent)
    assert ours == pytest.approx(released, rel=0.1)
    solver, start = solver_of(case := paper(DRAFT, LINEAR, loose, bent))
    peak, valley = solver.k_by_domain(*with_disbond(case, *start), (1, -1))[:, 0, OPENING, -1]
    assert valley == pytest.approx(-peak)
