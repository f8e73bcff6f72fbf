"""The critical crack, the interval and the geometry factor."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import fracture
from fracture.analysis.front_solver import FrontSolver, NoMesh
from fracture.assessment.assessing import assess
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import page_of
from fracture.assessment.result import governing
from fracture.assessment.scenario import judge
from fracture.assessment.strength import Strength
from fracture.life.handbook import centre_crack
from fracture.runs.path import CrackPath
from solvers import NotPositiveDefinite, Solver


def unit_k(a):
    return float(centre_crack(stress=1.0, a=a, width=100))


def paris_cycles(start, end):
    return quad(lambda a: 1 / (1.35e-7 * (0.9 * 45 * unit_k(a)) ** 3.08), start, end)[0]


CRITICAL = brentq(lambda a: 100 * unit_k(a) - 30, 1, 49)


def rejudged(result, values):
    """The result for other assessment inputs, from the same run."""
    case = result.case.with_values(values)
    scenario = judge(replace(result.intact.run, case=case), Inputs.of(case))
    return replace(result, case=case, intact=scenario, patch_lost=scenario)


def headline(result):
    return page_of(result.to_dict()).tables[0].rows[0][1]


def test_critical_crack_and_interval_match_the_handbook(assessed_coupon):
    """Both are within their stated errors of the handbook's, and those errors are small."""
    found = assessed_coupon.intact
    assert abs(found.critical_a / CRITICAL - 1) < found.critical_a_error < 0.03
    assert abs(3 * found.interval / paris_cycles(13, CRITICAL) - 1) < found.interval_error < 0.08
    assert (found.status, found.critical_by, found.lower_bound) == ("found", "toughness", False)
    assert assessed_coupon.interval == assessed_coupon.patch_lost.interval == found.interval
    assert assessed_coupon.checks == ()


def test_residual_strength_matches_the_handbook(assessed_coupon):
    """The strength of each front is the toughness over the handbook's K for a unit stress."""
    rows = assessed_coupon.intact.residual_strength
    assert len(rows) >= 4
    assert [row.stress for row in rows] == pytest.approx([30 / unit_k(r.a) for r in rows], rel=0.01)


def test_net_section_governs_when_it_comes_first(assessed_coupon):
    """A strip of width W yields at limit load when a = W / 2 (1 - limit / yield)."""
    found = rejudged(assessed_coupon, {"plate.material.yield_strength": 160}).intact
    assert found.critical_by == "net_section"
    assert found.critical_a == pytest.approx(50 * (1 - 100 / 160), rel=2e-3)


def test_a_detectable_start_credits_no_earlier_growth(assessed_coupon):
    """With a detectable size below the starting crack, the interval is counted from the start."""
    result = rejudged(assessed_coupon, {"assessment.detectable_a": 4})
    assert 3 * result.interval == pytest.approx(paris_cycles(10, CRITICAL), rel=0.02)
    assert result.intact.detectable_at_start and "from the starting crack" in headline(result)


@pytest.mark.parametrize(
    ("values", "status", "words"),
    [
        ({"assessment.detectable_a": 30}, "critical before detectable", "before it is detectable"),
        ({"assessment.limit_stress": 200}, "critical at the start", "already critical"),
    ],
)
def test_no_inspection_can_help(assessed_coupon, values, status, words):
    """A crack that is critical before it can be found has an interval of 0, said in words."""
    result = rejudged(assessed_coupon, values)
    assert (result.interval, result.intact.status, result.lower_bound) == (0, status, False)
    assert words in headline(result)


def test_a_run_that_ends_first_gives_a_lower_bound(assessed_coupon):
    """The interval then runs to the stop, and is labelled in the JSON and on the page."""
    result = rejudged(assessed_coupon, {"assessment.limit_stress": 50})
    fields = result.to_dict()
    assert fields["lower_bound"] and fields["intact"]["status"] == "lower bound"
    assert fields["intact"]["critical_a"] == pytest.approx(35)
    assert 3 * result.interval == pytest.approx(paris_cycles(13, 35), rel=0.02)
    assert "lower bound" in headline(result)


def test_no_failure_criterion_gives_no_interval(assessed_coupon):
    """Without toughness and yield strength, the run's end is not passed off as a bound."""
    result = rejudged(assessed_coupon, {"plate.material": {"E": 71000, "nu": 0}})
    assert (result.interval, result.governs, result.intact.critical_a) == (None, None, None)
    assert result.intact.status == "not assessed" and "not assessed" in headline(result)


@pytest.mark.parametrize(("own", "count"), [({}, 1), ({"toughness": 26}, 0)])
def test_a_library_toughness_that_sets_the_critical_crack_is_flagged(assessed_coupon, own, count):
    """6 mm of 7075-T6 is in plane strain, and the library's K_Ic is only a typical one."""
    found = rejudged(assessed_coupon, {"plate.material": {"name": "7075-T6", **own}}).intact
    assert found.critical_by == "toughness"
    assert sum("library's toughness" in warning for warning in found.warnings) == count


def test_arrest_has_no_limit(coupon):
    """A crack below the threshold, and not critical, needs no interval."""
    result = assess(coupon.with_values({"growth.threshold": 20}))
    assert (result.interval, result.intact.status) == (None, "arrest")
    assert "arrests" in headline(result)


@pytest.mark.parametrize(
    ("lost", "intact", "expected"),
    [
        ((10, "found"), (50, "lower bound"), "lost"),
        ((50, "found"), (10, "lower bound"), "intact"),
        ((10, "lower bound"), (10, "found"), "intact"),
        ((10, "found"), (None, "arrest"), "lost"),
        ((None, "arrest"), (None, "arrest"), None),
        ((0, "critical at the start"), (None, "not assessed"), "lost"),
        ((None, "not assessed"), (None, "arrest"), None),
    ],
)
def test_the_shortest_interval_governs(lost, intact, expected):
    """A lower bound counts as its value, and arrest as no limit."""
    scenarios = {
        name: SimpleNamespace(interval=interval, status=status, lower_bound="bound" in status)
        for name, (interval, status) in {"lost": lost, "intact": intact}.items()
    }
    assert governing(scenarios) == expected


def test_spread_of_life_is_log_normal(assessed_coupon):
    """The life of 5 % of cracks is that for C raised by 1.645 standard deviations."""
    low = next(q for q in assessed_coupon.intact.life_spread if q.probability == 0.05)
    assert low.cycles == pytest.approx(paris_cycles(10, 35) / 10 ** (1.645 * 0.2), rel=0.02)


def test_geometry_factor_of_a_bare_strip_is_the_handbook_one(assessed_coupon):
    """Both columns are within 1 % of Tada's factor."""
    table = assessed_coupon.intact.geometry_factor
    expected = [unit_k(a) / np.sqrt(np.pi * a / 1000) for a in table.a]
    assert table.beta == pytest.approx(expected, rel=0.01)
    assert table.beta_peak == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["intact", "patch_lost"])
def test_the_stored_geometry_factor_reproduces_the_life(assessed_repair, name):
    """A plain Walker integration of the CSV table, blind to the cure stress, gives the 3D life."""
    file = assessed_repair.out / name / "geometry_factor.csv"
    a, beta, _ = np.loadtxt(file, delimiter=",", skiprows=1).T
    fine = np.linspace(a[0], a[-1], 5000)
    dK = 0.9 * 45 * np.interp(fine, a, beta) * np.sqrt(np.pi * fine / 1000)
    cycles = np.trapezoid(1 / (1e-7 * (dK * 0.9 ** (0.6 - 1)) ** 3), fine)
    assert cycles == pytest.approx(getattr(assessed_repair, name).cycles, rel=0.005)


def test_k_is_solved_at_limit_load(assessed_repair):
    """Solved afresh at limit load, the critical front has K at the toughness; scaling fails."""
    found, case = assessed_repair.intact, assessed_repair.case
    assert found.status == "found"
    front = found.run.front_at(a=found.critical_a)
    K = fracture.sif(case.with_values({"load.max_stress": 150}), front=front).K.max()
    assert abs(K / 24 - 1) < 0.005
    assert fracture.sif(case, front=front).K.max() * 150 / 45 > 1.2 * 24


def test_residual_strength_is_solved_too(assessed_repair):
    """Loaded to its residual strength, the last front has K at the toughness."""
    run, row = assessed_repair.intact.run, assessed_repair.intact.residual_strength[-1]
    K = fracture.sif(run.case.with_values({"load.max_stress": row.stress}), front=run.front).K.max()
    assert abs(K / 24 - 1) < 0.005


def test_a_last_front_that_has_no_mesh_is_still_judged(coupon, monkeypatch):
    """A run can end on one. In a linear plate, K at limit load is that of the run, scaled."""
    case = coupon.with_values({"growth.stop_at": 14})
    run, stable_k = fracture.run(case), FrontSolver.stable_k
    expected = 2 * fracture.sif(case, front=run.front).K.max()

    def unless_last(solver, fronts, coefficients, levels):
        if fronts.length(coefficients) > 13.999:
            raise NoMesh("an inverted element")
        return stable_k(solver, fronts, coefficients, levels)

    monkeypatch.setattr(FrontSolver, "stable_k", unless_last)
    strength = Strength(CrackPath(run), 2.0)
    assert strength.residual[-1].K_limit == pytest.approx(expected, rel=0.005)
    assert any("a = 14 mm cannot be meshed" in warning for warning in strength.warnings)


def test_a_lost_patch_leaves_a_bare_plate(assessed_repair):
    """Patch, adhesive and cure stress go; here the starting crack is then critical."""
    case = assessed_repair.patch_lost.run.case
    assert (case.patch, case.adhesive, case.load.temperature_change) == (None, None, 0)
    assert 150 * unit_k(10) > 24
    assert (assessed_repair.governs, assessed_repair.interval) == ("patch_lost", 0)


def test_a_surface_crack_shows_on_the_far_face_at_breakthrough(coupon):
    """Inspected from the far face, it cannot be found earlier; from its own face it can."""
    values = {
        "crack": {"type": "surface", "a": 4.5, "c": 6, "face": "top"},
        "growth.stop_at": 12,
        "assessment.detectable_a": 0.5,
    }
    result = assess(coupon.with_values(values))
    through = next(step for step in result.intact.run.steps if step.depth == 6)
    assert result.intact.cycles_to_detectable == through.cycles > 0
    assert rejudged(result, {"assessment.inspection_face": "top"}).intact.cycles_to_detectable == 0


def test_buckling_at_limit_load_falls_back_with_a_warning(assessed_coupon, monkeypatch):
    """If the nonlinear model has no equilibrium there, K is that of the plate held flat."""
    solve = Solver.solve

    def buckling(self, load, *arguments):
        if load.nonlinear:
            raise NotPositiveDefinite
        return solve(self, load, *arguments)

    monkeypatch.setattr(Solver, "solve", buckling)
    found = rejudged(assessed_coupon, {"analysis.nonlinear": True}).intact
    assert found.critical_a == pytest.approx(CRITICAL, rel=0.02)
    assert sum("buckles" in warning for warning in found.warnings) == 1
