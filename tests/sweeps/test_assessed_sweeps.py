"""sweep --assess, and how a sweep's figures name and scale things."""

import csv
import shutil
from dataclasses import replace

import pytest
from commands import ROOT, call

import fracture
from fracture.sweeps import Member, Sweep, plots
from fracture.sweeps.naming import title_of, value_names
from fracture.sweeps.worker import Worker

FIXTURES = ROOT / "tests" / "fixtures"
VARY = {"assessment.cases.0.stress": [100, 400]}


@pytest.fixture(scope="module")
def case():
    values = {"averaging_length": 12, "design_a": 11, "patch_strain": 0.003}
    values["cases"] = [{"name": "ultimate"}]
    stored = fracture.load_run(FIXTURES / "assessment-format-1" / "intact").case
    return stored.with_values({f"assessment.{key}": value for key, value in values.items()})


@pytest.fixture(scope="module")
def assessed(case, tmp_path_factory):
    return fracture.sweep(case, VARY, assess=True, out=tmp_path_factory.mktemp("sweep"))


def test_each_member_has_the_assessment_of_its_case(assessed):
    low, high = assessed.members
    alone = fracture.assess(high.run.case)
    assert (low.assessment["failed"], high.assessment["failed"]) == ([], list(alone.failed))
    assert "plate_stress_end" in alone.failed
    assert high.assessment["interval"] == pytest.approx(alone.interval, rel=1e-4)
    with (assessed.out / "table.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert float(rows[1]["margin_patch_strain"]) == pytest.approx(alone.checks[3].margin, rel=1e-3)
    assert fracture.load_sweep(assessed.out).members[1].assessment == high.assessment


def test_stored_assessments_are_not_made_again(case, assessed, tmp_path, monkeypatch):
    monkeypatch.setattr(Worker, "solve", pytest.fail)
    again = fracture.sweep(
        case, VARY, assess=True, out=shutil.copytree(assessed.out, tmp_path / "s")
    )
    assert [m.assessment["checks"] for m in again.members] == [
        m.assessment["checks"] for m in assessed.members
    ]


def test_a_missing_assessment_is_a_members_error(assessed, tmp_path):
    folder = shutil.copytree(assessed.out, tmp_path / "sweep")
    (folder / "members" / assessed.members[0].run.out.name / "assessment/assessment.json").unlink()
    first, second = fracture.load_sweep(folder).members
    assert first.run and "assessment" in first.error and second.error is None


def test_a_member_that_cannot_be_assessed_refuses_the_sweep(tmp_path):
    file = ROOT / "cases" / "patched-plate-6mm.toml"
    status, fields = call("sweep", file, "--vary", "crack.a=9", "--assess", "--out", tmp_path)
    assert status == 2 and "limit_stress" in fields["error"] and not list(tmp_path.iterdir())


def over(key, values, runs=None):
    runs = runs or [fracture.load_run(FIXTURES / "run-format-1")] * len(values)
    members = (Member(parameters={key: v}, run=r, error=None) for v, r in zip(values, runs))
    return Sweep(keys=(key,), members=tuple(members), out=None)


@pytest.mark.parametrize(
    ("key", "values", "names"),
    [
        (
            "plate.material",
            [{"E": 7e4, "nu": 0.3}, {"E": 1e5, "nu": 0.3}],
            ["E 70000 MPa", "E 100000 MPa"],
        ),
        ("plate.material", [{"name": "2024-T3", "E": 7e4}, "7075-T6"], ["2024-T3", "7075-T6"]),
        (
            "stringers",
            [[], [{"x": 4}], [{"x": 4}, {"x": -4}]],
            ["none", "1 stringer", "2 stringers"],
        ),
        ("holes", [[{"x": 4, "y": 0}], [{"x": 9, "y": 0}]], ["x 4 mm", "x 9 mm"]),
        ("patch.outline", [[[0, 1]] * 3, [[0, 2]] * 3], ["3 points (1)", "3 points (2)"]),
        ("analysis.nonlinear", [True, False], ["yes", "no"]),
    ],
)
def test_values_are_named_in_words(key, values, names):
    assert list(value_names(over(key, values))[key].values()) == names


def test_a_count_has_whole_ticks_and_a_key_its_name():
    sweep = over("patch.sides", [1, 2])
    assert list(plots.life_figure(sweep).axes[0].get_xticks()) == [1, 2]
    assert title_of(sweep, "plate.thickness") == "Plate thickness [mm]"


@pytest.mark.parametrize(("factor", "scale"), [(2, "linear"), (20, "log")])
def test_lives_far_apart_get_a_logarithmic_axis(factor, scale):
    run = fracture.load_run(FIXTURES / "run-format-1")
    steps = tuple(replace(step, cycles=factor * step.cycles) for step in run.history)
    sweep = over("crack.a", [1, 2], [run, replace(run, steps=steps, history=steps)])
    assert plots.life_figure(sweep).axes[0].get_yscale() == scale
    assert plots.growth_figure(sweep).axes[0].get_xscale() == scale
    a, K = plots.k_figure(sweep).axes[0].lines[0].get_data()
    assert (a[0], K[0]) == (run.steps[0].a, run.steps[0].K_max.max())
