"""The command, its folder and its refusals."""

import json
from pathlib import Path

import pytest

import fracture
from fracture.assessment.assessing import assess
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import load_page, page_of
from fracture.cli import execute

BARE = [
    *("--set", "patch=none", "--set", "analysis.accuracy=draft", "--set", "growth.stop_at=12"),
    *("--set", "assessment.limit_stress=70", "--set", "assessment.detectable_a=11"),
    *("--set", "plate.material.toughness=30"),
]


def test_command(paper_file, tmp_path, capsys):
    """It prints what it stores, keeps that unless told otherwise, and names what is unassessed."""
    command = ["assess", str(paper_file), *BARE, "--out", str(tmp_path)]
    assert execute([*command, "--json"]) == 0
    fields, stored = json.loads(capsys.readouterr().out), (tmp_path / "assessment.json").read_text()
    assert fields == json.loads(stored) and fields["format"] == 1
    assert {"critical_a", "interval"} <= set(fields["intact"]) & set(fields["patch_lost"])
    assert any("yield_strength is missing" in warning for warning in fields["warnings"])

    assert execute(command) == 2 and "--overwrite" in capsys.readouterr().err
    assert (tmp_path / "assessment.json").read_text() == stored
    (tmp_path / "notes.txt").write_text("mine")
    assert execute([*command, "--overwrite"]) == 0
    assert "a lower bound" in capsys.readouterr().out and (tmp_path / "notes.txt").exists()


def test_the_folder_gives_back_the_page_and_the_runs(assessed_repair):
    """What is stored is what was returned."""
    assert load_page(assessed_repair.out) == page_of(assessed_repair.to_dict())
    lost = fracture.load_run(assessed_repair.out / "patch_lost")
    assert lost.cycles == assessed_repair.patch_lost.cycles


def test_a_run_is_not_overwritten_by_an_assessment(assessed_repair):
    """A run's folder is refused even with overwrite."""
    with pytest.raises(fracture.InputError, match="holds a run"):
        assess(assessed_repair.case, out=assessed_repair.out / "intact", overwrite=True)


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1}', '{"format": 2}'])
def test_a_damaged_or_newer_file_is_refused(tmp_path, text):
    """The message names the file."""
    (tmp_path / "assessment.json").write_text(text)
    with pytest.raises(fracture.InputError, match="assessment.json"):
        load_page(tmp_path)


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("assessment=none", "assessment.limit_stress"),
        ("assessment.limit_stress=20", "assessment.limit_stress"),
        ("assessment.limit_stress=20000", "assessment.limit_stress"),
        ("assessment.detectable_a=150", "assessment.detectable_a"),
        ("assessment.design_a=11", "assessment.design_a"),
        ("assessment.design_a=139", "assessment.design_a"),
        ("assessment.averaging_length=0.01", "assessment.averaging_length"),
        ("assessment.averaging_length=80", "assessment.averaging_length"),
        ("assessment.patch_sn.model=basquin", "assessment.patch_sn.model"),
        ("growth=none", "growth"),
    ],
)
def test_bad_input(paper_file, setting, key, tmp_path, monkeypatch, capsys):
    """It is refused by its key before anything is solved or written."""
    monkeypatch.chdir(tmp_path)
    case = paper_file.with_name("skin-repair.toml")
    assert execute(["assess", str(case), "--set", setting, "--json"]) == 2
    assert key in json.loads(capsys.readouterr().out)["error"]
    assert not list(tmp_path.iterdir())


def test_new_repair_is_the_worked_case(paper_file, tmp_path, capsys):
    """`new repair` needs no other file, and is the case of the manual."""
    assert execute(["new", "repair"]) == 0
    file = Path(tmp_path, "repair.toml")
    file.write_text(capsys.readouterr().out)
    case = fracture.load_case(file)
    assert case.digest == fracture.load_case(paper_file.with_name("skin-repair.toml")).digest
    assert set(Inputs.of(case).curves) == {"patch_fatigue", "plate_fatigue_end"}
