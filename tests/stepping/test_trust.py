"""Lives next to the verified cases: confirmed fronts, events, and honest errors."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from commands import ROOT, call
from verification.cases import BARE, paper

import fracture
from fracture.analysis.front_solver import FrontSolver
from fracture.presentation.summary import run_fields, run_rows

DRAFT = {"analysis.accuracy": "draft"}
LINEAR = BARE | {"analysis.nonlinear": False}
SHEET = BARE | DRAFT | {"plate.thickness": 0.5, "load.max_stress": 100, "growth.stop_at": 29}
NARROW = {
    "plate": {"width": 550, "length": 689, "thickness": 1.58, "material": "2024-T3"},
    "crack.a": 10.3,
    "patch": {"width": 34.5, "length": 44.5, "taper": 18.4, "material": "graphite/epoxy"}
    | {"layup": "[0_5]", "ply_thickness": 0.13},
    "adhesive": {"thickness": 0.246, "material": "FM 73"},
    "load": {"max_stress": 129, "ratio": 0.5},
    "growth.stop_at": 22.1,
}


@pytest.fixture(scope="module")
def narrow():
    return fracture.run(paper(NARROW, DRAFT))


def test_a_thin_skin_whose_tip_leaves_its_patch(narrow):
    """It reaches its length after about 103,000 cycles, in at most 16 fronts."""
    assert (narrow.stop_reason, narrow.warnings) == ("crack_length", ())
    assert narrow.cycles == pytest.approx(103_000, rel=narrow.cycles_error)
    assert narrow.cycles_error < 0.1 and len(narrow.steps) <= 16


def test_the_last_k_is_that_of_a_fresh_solution(narrow):
    """At every point, to 1 % of the highest."""
    fresh = fracture.sif(narrow.case, front=narrow.front).K
    assert narrow.steps[-1].K[0] == pytest.approx(fresh, abs=0.01 * fresh.max())


def test_leaving_the_patch_is_an_event(narrow):
    """It is where the leading point passes the edge, in Python, JSON and the summary."""
    (event,) = narrow.events
    assert (event.kind, event.a) == ("left_patch", 17.25)
    assert narrow.front_at(cycles=event.cycles)[:, 0].max() == pytest.approx(17.25)
    assert run_fields(narrow)["events"] == [
        {"kind": "left_patch", "cycles": event.cycles, "a": 17.25, "tip": 0}
    ]
    assert "17.25 mm" in dict(run_rows(narrow))["Left the patch"]


def test_a_toughness_stop_is_confirmed_by_a_solved_front():
    """A fresh solution of the last front has the toughness for its highest K."""
    run = fracture.run(paper(DRAFT, {"plate.material.toughness": 10}))
    assert run.stop_reason == "toughness"
    assert fracture.sif(run.case, front=run.front).K.max() == pytest.approx(10, rel=0.005)


@pytest.mark.parametrize(("jump", "words"), [(1.2, "could not be made shorter"), (2.0, None)])
def test_a_step_that_misses_is_never_accepted_in_silence(monkeypatch, jump, words):
    """K jumps at a = 12, which no shorter step gets past: a warning, or else an error."""
    solve = FrontSolver.solve

    def jumping(self, fronts, coefficients, *more):
        solved = solve(self, fronts, coefficients, *more)
        return replace(solved, K=solved.K * (jump if fronts.length(coefficients) > 12 else 1))

    monkeypatch.setattr(FrontSolver, "solve", jumping)
    case = paper(LINEAR, DRAFT, {"growth.stop_at": 13})
    if words is None:
        with pytest.raises(fracture.AnalysisError, match="more than forecast"):
            fracture.run(case)
    else:
        assert any(words in warning for warning in fracture.run(case).warnings)


def test_an_arrest_within_the_error_of_k_gives_the_other_life():
    """The finer meshes grow this crack in 96,000 to 97,200 cycles."""
    run = fracture.run(paper(LINEAR, DRAFT, {"growth.threshold": 7.78}))
    (warning,) = run.warnings
    assert run.stop_reason == "arrest" and "arrest is not sure" in warning
    life = float(re.search(r"about ([\d,]+) cycles", warning)[1].replace(",", ""))
    assert life == pytest.approx(97_000, rel=0.1)
    assert not fracture.run(run.case.with_values({"growth.threshold": 8.2})).warnings


def test_a_life_within_the_error_of_an_arrest_states_no_error():
    """The threshold is a third of a per cent under the highest range of K."""
    case = paper(LINEAR, DRAFT, {"growth.stop_at": 12})
    first = next(fracture.grow(case))
    threshold = 0.997 * (first.K_max - first.K_min).max()
    run = fracture.run(case.with_values({"growth.threshold": threshold}))
    assert any("threshold" in w and "arrest" in w for w in run.warnings)
    assert run.cycles_error is None


@pytest.mark.parametrize("accuracy", ["draft", "standard"])
def test_a_front_that_is_partly_closed_states_no_error(accuracy):
    """Its life doubles from the coarsest mesh to the finest, so a warning stands for the figure."""
    loads = {"load.max_stress": 5, "load.bending_stress": 60, "analysis.accuracy": accuracy}
    run = fracture.run(paper(LINEAR, loads))
    assert run.cycles > 0 and run.cycles_error is None
    assert "No error is stated" in run.warnings[0]
    assert "not stated" in dict(run_rows(run))["Numerical error"]


def test_reversed_bending_has_a_life():
    """K passes through zero in mid-front at every load. Finer meshes give about 105,000."""
    loads = {"load.max_stress": 0, "load.bending_stress": 60, "load.ratio": -1}
    run = fracture.run(paper(LINEAR, DRAFT, loads, {"growth.stop_at": 15}))
    assert run.cycles == pytest.approx(104_600, rel=0.1)


def test_buckling_is_an_event_where_the_plate_turns_unstable():
    """A crack a little shorter is stable, and one a little longer is not."""
    run = fracture.run(paper(SHEET))
    (event,) = run.events
    assert event.kind == "buckled" and 0 < event.cycles < run.cycles
    (warning,) = run.warnings
    assert f"{event.cycles:,.0f} cycles" in warning and "linear" in warning
    for factor, buckles in ((1.0, False), (1.05, True)):
        found = fracture.sif(run.case.with_values({"crack.a": factor * event.a})).warnings
        assert any("would buckle" in each for each in found) == buckles


def test_the_buckled_model_is_the_linear_one_that_the_warning_describes():
    """Under transverse compression, K is that of analysis.nonlinear = false."""
    case = paper(DRAFT, {"load.transverse_stress": -45}, thickness=1.6)
    buckled, linear = map(fracture.sif, (case, case.with_values({"analysis.nonlinear": False})))
    assert "model is a linear one" in buckled.warnings[0]
    np.testing.assert_allclose(buckled.K, linear.K, rtol=1e-4)


def test_a_buckled_run_of_the_first_release_resumes_as_linear(tmp_path):
    """Its state is read from its warning, and it goes on to the life of an unbroken run."""
    out = shutil.copytree(ROOT / "tests" / "fixtures" / "buckled-format-1", tmp_path / "run")
    stored = fracture.load_run(out)
    assert [event.kind for event in stored.events] == ["buckled"]
    assert "not held flat" in stored.warnings[-1]
    assert call("life", out)[1]["cycles"] == stored.cycles
    further = stored.case.with_values({"growth.stop_at": 31})
    resumed = fracture.run(further, out=out, resume=True)
    assert resumed.events == stored.events
    assert resumed.cycles == pytest.approx(fracture.run(further).cycles, rel=0.005)


def test_a_stop_within_the_error_of_k_says_so():
    """max_cycles just short of the life has an error; a crack just critical has a warning."""
    case = paper(LINEAR, DRAFT, {"growth.stop_at": 14})
    run = fracture.run(case)
    near, far = (
        fracture.run(case.with_values({"growth.max_cycles": share * run.cycles}))
        for share in (0.995, 0.5)
    )
    assert near.cycles_error > 0.005 and far.cycles_error == 0
    toughness = 0.998 * run.steps[0].K_max.max()
    critical = fracture.run(case.with_values({"plate.material.toughness": toughness}))
    assert critical.cycles == 0 and "may be above zero" in critical.warnings[0]


def test_an_assessment_states_no_error_where_its_run_states_none():
    """The interval of a front that is partly closed has no figure either."""
    loads = {"load.max_stress": 5, "load.bending_stress": 60, "plate.material.toughness": 30}
    table = {"assessment": {"detectable_a": 12, "limit_stress": 10, "inspection_face": "top"}}
    found = fracture.assess(paper(LINEAR, DRAFT, loads, table)).intact
    assert found.interval > 0 and found.interval_error is None


def test_an_assessment_finds_buckling_between_service_and_limit_load():
    """The flat equilibrium at limit load exists, but is unstable."""
    service = {"crack.a": 28, "load.max_stress": 10, "growth.stop_at": 28.05}
    case = paper(SHEET, service, {"assessment": {"limit_stress": 100}})
    found = fracture.assess(case).intact
    assert not found.run.warnings and any("buckles" in warning for warning in found.warnings)
