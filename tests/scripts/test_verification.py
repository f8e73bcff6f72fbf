"""The quick part of scripts/verify."""

import shutil

import pytest
from verification import bare, calculix, energy, laws, patched, random_cases, shapes
from verification.cases import BARE, PLANE, paper


def passes(*checks):
    assert all(check.passed for check in checks), "\n".join(check.row() for check in checks)


@pytest.mark.parametrize("t", [1, 12])
def test_handbook_k(t):
    """K is within 0.5 % of Tada's at every point of the front."""
    passes(bare.k_along_fronts("standard", 0.005, t, [2.5, 45]))


def test_handbook_life():
    """The life is within 1.5 % of the handbook's 110,367 cycles."""
    assert bare.handbook_life(paper(PLANE)) == pytest.approx(110_367, abs=1)
    passes(bare.life("plane", paper(PLANE), 0.015))


def test_constants_from_coupons_give_the_coupons_life():
    """Within 3 %, at nu = 0.33."""
    case = paper(BARE, {"plate.material.nu": 0.33, "growth.fitted_to": "coupon"})
    passes(bare.life("coupon", case, 0.03))


@pytest.mark.parametrize("name", ["t = 6", "t = 2, linear", "t = 6, cured"])
def test_patched_k(name):
    """K agrees with an independent code."""
    passes(*patched.straight_front(name))


def test_a_disbond_shortens_the_life_and_support_lengthens_it():
    """In that order."""
    disbond = {"adhesive.disbond": {"shape": "strip", "half_height": 5}}
    trend = [disbond, {}, {"plate.support": "full"}]
    passes(patched.rising("trend", [each | {"growth.stop_at": 11} for each in trend], "draft"))


@pytest.mark.parametrize("law", ["Forman", "NASGRO"])
def test_spectrum_lives(law):
    """Within 2 % of direct integration."""
    passes(laws.life(law, spectrum=True))


def test_other_crack_shapes():
    """Edge, hole, embedded and surface cracks agree with their handbooks."""
    passes(shapes.edge(40), shapes.hole(2.5, 2), shapes.embedded(1), shapes.deepest_point(0.4, 0.4))


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(
    "name", [name for name in calculix.CASES | calculix.BOND if "corner" not in name]
)
def test_calculix_gives_our_displacements(name):
    """To 1e-4, from the exported deck."""
    case = paper((calculix.CASES | calculix.BOND)[name], {"analysis.accuracy": "draft"})
    assert calculix.displacement_gap(case) < 1e-4


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize("name", ["a bond that yields", "the same, slanted"])
def test_calculix_yields_and_touches_as_we_do(name):
    """To 1 %, by laws of its own."""
    assert calculix.displacement_gap(paper(calculix.SWITCHING[name])) < 1e-2


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_gives_our_k_from_its_energy():
    """To 1 %, from two decks with slightly different cracks."""
    passes(energy.check("t = 6", "draft"))


@pytest.mark.parametrize("seed", [2, 10, 17, 21, 27, 71])
def test_random_cases_end_in_a_named_stop(seed):
    """With no oscillating front, and no point that moves backwards."""
    case = random_cases.random_case(seed).with_values({"analysis.accuracy": "draft"})
    problem, stop = random_cases.fault(case)
    assert problem is None
    assert stop in ("crack_length", "toughness", "arrest")
