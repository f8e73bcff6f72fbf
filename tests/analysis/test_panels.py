"""K in panels, against independent codes, closed forms and invariants."""

import shutil

import numpy as np
import pytest
from verification import panel_formulas
from verification.calculix import displacement_gap
from verification.cases import BARE, CYLINDER, ELLIPSE, STIFFENED, paper, stringers
from verification.panels import PRISMS, SHEETS, pinned, two_cracks

from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver, State
from fracture.analysis.rms import k_rms
from fracture.crack.choice import starting_front
from fracture.crack.modes import Mixing
from solvers import Continuum

DRAFT = {"analysis.accuracy": "draft"}


def k_of(case):
    """K_rms at each modelled tip, without the solution for its error."""
    fronts, coefficients = starting_front(case, 6)
    front_solver = FrontSolver(case, LEVELS[case.analysis.accuracy].density)
    K = front_solver.k_by_domain(fronts, coefficients, [1.0])[0, 0]
    return [k_rms(*tip, Mixing.of(case)) for tip in fronts.each(coefficients, K)]


@pytest.mark.parametrize("row", [*PRISMS[1:3], *PRISMS[4:], *SHEETS], ids=lambda row: row[0])
def test_k_matches_the_independent_codes(row):
    """Outlines, stringers, unequal tips, the order of plies, curvature, holes and pins."""
    _, changes, reference, tolerance = row
    assert k_of(paper(changes)) == pytest.approx(reference, rel=tolerance)


def test_collinear_cracks_match_erdogan():
    """At p/q = 0.2, the handbook has 1.0517 at the outer tips and 1.1125 at the inner."""
    alone = 45 * np.sqrt(np.pi * 0.008)
    assert panel_formulas.collinear(45, 4, 20) == pytest.approx(
        [1.0517 * alone, 1.1125 * alone], 1e-4
    )
    assert k_of(paper(two_cracks(4, 20))) == pytest.approx([1.0517 * alone, 1.1125 * alone], 0.01)


def test_k_is_the_same_without_symmetry():
    """A whole plate, with both faces of its crack, gives what its quarter does."""
    case = paper(BARE, {"load.bending_stress": 20, "load.transverse_stress": 15})
    whole = k_of(case.with_values({"crack.x": 1e-6, "crack.y": 1e-6}))
    assert whole == pytest.approx(2 * k_of(case), rel=0.003)


def test_a_mirrored_panel_has_mirrored_tips():
    """Nothing depends on which way a tip grows."""
    one, other = (
        k_of(paper(BARE, DRAFT, {"crack.x": 14 * side, "crack.y": 5}, stringers(28 * side)))
        for side in (1, -1)
    )
    assert abs(one[0] / one[1] - 1) > 0.01
    assert one == pytest.approx(other[::-1], rel=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        pinned(3, 3, 30) | {"crack.x": -4, "crack.y": 11},
        STIFFENED | {"load.grips": "free", "crack.x": 3, "crack.y": 7, "load.bending_stress": 5},
    ],
    ids=["a pin off centre", "stringers, bent"],
)
def test_free_grips_need_no_reaction(changes):
    """The loads balance one another, so the supports carry next to nothing."""
    case = paper(changes, DRAFT)
    front_solver = FrontSolver(case, LEVELS["draft"].density)
    model = front_solver.model(*starting_front(case, 5))
    load, u = front_solver.displacement(model, State(1.0, False, False))
    continuum = Continuum(model.structure, load)
    left = continuum.imbalance(u)
    left += (model.structure.dependent.T @ left.ravel()).reshape(-1, 3)
    applied = continuum.imbalance(0 * u)[:, 1]
    assert abs(left[model.structure.fixed]).max() < 1e-3 * applied[applied > 0].sum()


def test_pressure_gives_the_hoop_stress():
    """A crack that is short beside sqrt(R t) does not bulge, and has the flat plate's K."""
    short = {"crack.a": 2, "plate.width": 100, "plate.length": 100, "plate.material.nu": 0}
    (K,) = k_of(paper(CYLINDER, short, {"growth": None}))
    assert pytest.approx(60 * np.sqrt(np.pi * 0.002), rel=0.007) == K


def test_a_pin_on_a_cylinder_is_warned_of():
    """There the bypass stress is not quite max_stress."""
    pin = {"holes": [{"x": 0, "y": 60, "radius": 5, "bearing_stress": 100}]}
    assert any("share" in text for text in paper(CYLINDER, pin, {"growth": None}).warnings)
    flat = paper(CYLINDER, pin, {"growth": None, "plate.radius": None})
    assert not any("share" in text for text in flat.warnings)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_gives_our_displacements():
    """With an ellipse, frames, curvature and a pin."""
    pin = {"holes": [{"x": 0, "y": 80, "radius": 5, "bearing_stress": 100}], "plate.radius": 400}
    case = paper(ELLIPSE, DRAFT, stringers(60, -60), pin, {"analysis.nonlinear": False})
    assert displacement_gap(case) < 1e-4
