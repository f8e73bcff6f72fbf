"""What users get of several tips: results, stored runs, events and comparisons."""

import csv
import json
import shutil

import meshio
import numpy as np
import pytest
from collinear import k_of_tips, sheet, stand_in
from commands import ROOT
from verification.cases import PLANE, paper

import fracture
from fracture.presentation.summary import run_fields, run_rows, sif_fields, sif_lines
from fracture.running.steps import fronts_of

DRAFT = {"analysis.accuracy": "draft"}
UNEQUAL = [(-12, 8), (6, 2)]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch:
        stand_in(monkeypatch)
        case = sheet(UNEQUAL, DRAFT, {"growth.stop_at": 11})
        return fracture.run(case, out=tmp_path_factory.mktemp("tips"))


@pytest.fixture(autouse=True)
def _sheet(monkeypatch):
    stand_in(monkeypatch)


def test_mirrored_tips_are_all_listed_in_order():
    case = sheet([(-8, 5), (8, 5)])
    result = fracture.sif(case)
    assert [(tip.crack, tip.mirror_of) for tip in result.tips] == [
        *((0, 3), (0, 2), (1, None), (1, None))
    ]
    assert [tip.front[0, 0] for tip in result.tips] == pytest.approx([-3, -13, 13, 3])
    assert [tip.K_rms for tip in result.tips] == pytest.approx(k_of_tips(case, 5))
    fields = sif_fields(case, result)
    for name in ("front", "J", "K", "K_rms"):
        assert np.array_equal(fields[name], fields["tips"][0][name])
    assert any("at tip 3 (cracks.1, towards -x)" in line for line in sif_lines(case, result))


def test_a_coupon_lists_both_tips_and_stays_format_1(tmp_path):
    run = fracture.run(paper(PLANE, DRAFT, {"growth.stop_at": 11}), out=tmp_path)
    assert [tip["front"][0][0] for tip in run_fields(run)["tips"]] == pytest.approx([11, -11])
    assert json.loads((tmp_path / "run.json").read_text())["format"] == 1
    assert len(json.loads((tmp_path / "steps" / "00000.json").read_text())["fronts"]) == 1


def test_the_files_hold_each_tip(stored):
    assert json.loads((stored.out / "run.json").read_text())["format"] == 2
    *_, last = csv.DictReader((stored.out / "history.csv").read_text().splitlines())
    written = [float(last[f"tip{k}_a [mm]"]) for k in range(4)]
    assert written == pytest.approx([tip.a for tip in fracture.load_run(stored.out).tips])
    assert float(last["a [mm]"]) == max(written) == pytest.approx(11)
    lines = meshio.read(stored.out / "fronts.vtu")
    assert lines.points[lines.point_data["tip"] == 3][-21:] == pytest.approx(stored.tips[3].front)


def test_a_resumed_run_goes_on_to_the_same_link_up(stored, tmp_path):
    case = stored.case.with_values({"growth.stop_at": 30})
    resumed = fracture.run(case, out=shutil.copytree(stored.out, tmp_path / "run"), resume=True)
    assert resumed.stop_reason == "link_up"
    assert resumed.cycles == pytest.approx(fracture.run(case).cycles, rel=1e-3)


def test_a_step_of_a_run_can_be_solved_again(stored):
    step = stored.step_at(a=10)
    lengths = [tip.a for tip in step.tips]
    fronts, coefficients = fronts_of(stored.case, step)
    assert fronts.lengths(coefficients) == pytest.approx(lengths)
    for front in (step, [tip.front for tip in step.tips]):
        again = fracture.sif(stored.case, front=front)
        assert [tip.K_rms for tip in again.tips] == pytest.approx(k_of_tips(stored.case, lengths))


def test_fronts_that_do_not_fit_the_case_are_refused(stored):
    def fronts(*places):
        return [[[x, 0, 0], [x, 0, 1]] for x in places]

    with pytest.raises(fracture.InputError, match="has 4 tips, and points are given for 1"):
        fracture.sif(stored.case, front=stored.front_at(a=10))
    with pytest.raises(fracture.InputError, match="tip 0 .* runs into another crack"):
        fracture.sif(stored.case, front=fronts(9, -20, 8, 4))
    with pytest.raises(fracture.InputError, match="must be the mirror image"):
        fracture.sif(sheet([(0, 5)]), front=fronts(6, -5))


def test_each_tip_has_its_own_events(monkeypatch):
    """The circle, of radius 13 about (2, 5), covers the crack's line from x = -10 to 14."""
    stand_in(monkeypatch, k=lambda *_: np.array([10.0, 10.0]))
    circle = {"patch.shape": "ellipse", "patch.width": 26, "patch.length": 26}
    circle |= {"patch.offset": 2, "patch.offset_y": 5, "crack.a": 5, "growth.stop_at": 24}
    strap = {"x": -20, "material": "2024-T3", "flange": {"width": 6, "thickness": 1}}
    strap["bond"] = {"thickness": 0.2, "material": "FM 73"}
    run = fracture.run(paper(DRAFT, circle, {"stringers": [strap]}))
    assert [(event.kind, event.tip, round(event.a, 6)) for event in run.events] == [
        ("left_patch", 1, 10),
        ("left_patch", 0, 14),
        ("entered_flange", 1, 17),
        ("left_flange", 1, 23),
    ]
    shares = [event.cycles / run.cycles for event in run.events]
    assert shares == pytest.approx(np.array([5, 9, 12, 18]) / 19)
    assert "at tip 1 (towards -x)" in dict(run_rows(run))["Passed a flange"]


def test_compare_takes_the_governing_tip_or_the_one_asked_for(stored, tmp_path):
    table = tmp_path / "lengths.csv"
    rows = (f"{step.cycles / 2},{step.tips[1].a}" for step in stored.history[::4])
    table.write_text("\n".join(["cycles,a_bottom", *rows]))
    assert fracture.compare(stored, a_n=table, tip=1).life_ratio == pytest.approx(2)
    default = fracture.compare(stored, a_n=table)
    assert default.to_dict()["tip"] == 0 and default.life_ratio < 1.99
    with pytest.raises(fracture.InputError, match="tip = 4: the run has no such tip"):
        fracture.compare(stored, a_n=table, tip=4)


def test_a_released_run_whose_lay_up_now_breaks_its_symmetry_opens_and_resumes(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / "buckled-format-1", tmp_path / "run")
    before, head = fracture.load_run(folder), json.loads((folder / "run.json").read_text())
    layup = {"patch.layup": "[0/45]", "patch.ply_thickness": 0.1, "patch.stiffness_ratio": None}
    repair = paper(layup).to_dict()
    head["case"] |= {name: repair[name] for name in ("patch", "adhesive")}
    (folder / "run.json").write_text(json.dumps(head))
    run = fracture.load_run(folder)
    assert [tip.mirror_of for tip in run.tips] == [None, None] and run.cycles == before.cycles
    assert run.tips[1].front == pytest.approx(before.tips[1].front)
    assert any("plies were blended" in warning for warning in run.warnings)
    further = run.case.with_values({"growth.stop_at": run.steps[-1].a + 1})
    fracture.run(further, out=folder, resume=True)
    assert fracture.load_run(folder).cycles > before.cycles
