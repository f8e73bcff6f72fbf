"""A whole design, through the command."""

import json
import shutil

import pytest
from commands import ROOT, call

import fracture
from fracture.case.writing import case_files
from fracture.reports.document import Picture
from fracture.reports.of_design import design_document
from fracture.sweeps.worker import Worker

STORED = ROOT / "tests" / "fixtures" / "design-format-1"
VALUES = {
    "patch.sides": 2,
    "load.temperature_change": 0,
    "assessment.averaging_length": 12,
    "assessment.design_a": 11,
    "assessment.patch_strain": 6e-4,
    "assessment.cases": [{"name": "<b>up</b> $1", "stress": 135, "patch_strain": 8e-4}],
    "design": {"layup": "[0_n]", "n": [1, 12], "min_life": 1e4},
}


@pytest.fixture(scope="module")
def designed(plied, tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    (file := folder / "mine.toml").write_text(case_files(plied.with_values(VALUES), "c")["c"])
    status, fields = call("design", file, "--out", folder / "out")
    assert status == 0
    return file, fields


@pytest.fixture
def again(designed, tmp_path):
    file, fields = designed
    out = shutil.copytree(fields["out"], tmp_path / "out")
    return lambda *more: call("design", file, "--out", out, *more), out


@pytest.fixture
def no_pictures(monkeypatch):
    for name in ("plan_picture", "picture_3d"):
        monkeypatch.setattr(f"fracture.reports.of_assessment.{name}", lambda *_: Picture("", None))


def test_assess_passes_the_written_case_and_fails_one_ply_fewer(designed):
    fields = designed[1]
    case, n = fracture.load_case(fields["case_file"]), fields["patch"]["n"]
    assert fields["feasible"] and case.patch.layup == f"[0_{n}]" and case.design is None
    result = fracture.assess(case)
    assert not result.failed
    for ours, theirs in zip(result.checks, fields["assessment"]["checks"], strict=True):
        assert ours.value == pytest.approx(theirs["value"], rel=1e-4)
    thinner = fracture.assess(case.with_values({"patch.layup": f"[0_{n - 1}]"}))
    assert thinner.failed == (fields["governs"],) == ("patch_strain",)
    for check in (check for check in thinner.checks if check.margin is not None):
        screened = fields["one_ply_fewer"]["margins"][check.name]
        assert 1 + screened == pytest.approx(1 + check.margin, rel=1e-4)
    row = result.intact.residual_strength[0]
    assert 1 + fields["margins"]["plate_strength"] == pytest.approx(row.stress / 90, rel=0.01)
    assert {"adhesive_peel", "patch_fatigue", "plate_fatigue_end"} == set(fields["not_assessed"])


def test_a_second_run_computes_nothing(designed, again, monkeypatch):
    monkeypatch.setattr(Worker, "solve", pytest.fail)
    status, fields = again[0]()
    assert status == 0
    assert (fields["patch"], fields["tried"]) == (designed[1]["patch"], designed[1]["tried"])


def test_no_feasible_patch_is_a_result(designed, again):
    """It names what is in the way, and leaves no case.toml or plies to be taken for an answer."""
    (run, out), n = again, designed[1]["patch"]["n"]
    status, fields = run("--set", f"design.n={n}", "--set", "design.min_life=1e12")
    assert (status, fields["feasible"], fields["governs"]) == (0, False, "min_life")
    assert not (out / "case.toml").exists() and not (out / "plies.csv").exists()
    assert fracture.load_case(out / "nearest.toml").patch.layup == f"[0_{n}]"


@pytest.mark.parametrize("name", ["case.toml", "plies.csv", "design.json"])
def test_an_edited_file_is_not_replaced(again, name):
    run, out = again
    (out / name).write_text("mine")
    status, fields = run()
    assert status == 2 and name in fields["error"] and (out / name).read_text() == "mine"


def test_its_own_case_file_is_not_lost_to_a_new_design(again):
    out = again[1]
    status, fields = call("design", out / "case.toml", "--set", "design.width=50", "--out", out)
    assert status == 2 and "is an input" in fields["error"] and (out / "case.toml").exists()


def test_other_commands_keep_out_of_its_folder(designed, again):
    file, out = designed[0], again[1]
    for command in (("run",), ("assess",), ("sweep", "--vary", "crack.a=9")):
        status, fields = call(*command, file, "--out", out)
        assert status == 2 and "holds a design" in fields["error"]


def test_report_has_the_margins_the_plies_and_the_maps(designed, no_pictures):
    document = design_document(designed[0].with_name("out"))
    html, titles = document.html(), [table.title for table in document.tables]
    assert {"Margins", "Plies to cut", "Patches tried", "Checks in each state"} <= set(titles)
    assert "Margins against the number of plies" in html and "The bond and the patch" in html
    assert "&lt;b&gt;up" in html and "<b>up" not in html


def test_a_stored_design_opens(no_pictures, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "stored")
    patch = json.loads((folder / "design.json").read_text())["result"]["patch"]
    assert f"{patch['plies']} plies" in fracture.report(folder).read_text()
    (folder / "design.json").write_text('{"format": 1, "version": "0.2.0", "result": {"tr')
    with pytest.raises(fracture.InputError, match="damaged"):
        fracture.report(folder)
