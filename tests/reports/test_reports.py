import html
import json
import re
import shutil
import sys
from dataclasses import replace

import pytest
from viewing import ASKEW, example

from fracture.assessment.assessing import assess
from fracture.assessment.page import load_page
from fracture.cli import execute
from fracture.core.errors import InputError
from fracture.core.notices import Code, Notice
from fracture.core.numbers import rounded
from fracture.crack.site import tip_name
from fracture.presentation.summary import percent
from fracture.reports import report
from fracture.reports.assumptions import assumptions, assumptions_of
from fracture.reports.of_sweep import sweep_document
from fracture.sweeps import Member, Sweep

STANDING = "verified numerically, not validated against tests"


def test_run_report_in_a_browser(patched, browser, capsys):
    """A browser shows the life, its error, the inputs and the pictures; users' text stays text."""
    assert execute(["report", str(patched.out), "--json"]) == 0
    file = patched.out / "report.html"
    assert json.loads(capsys.readouterr().out)["file"] == str(file)
    assert set(re.findall(r'(?:src|href)="(\w*)', file.read_text("utf-8"))) == {"data"}
    script = "return [document.body.innerText, [...document.images].map((i) => i.naturalWidth)]"
    page, widths = browser(file, script)
    for text in (STANDING, rounded(patched.cycles), percent(patched.cycles_error), "71020 MPa"):
        assert text in page
    assert len(widths) == 4 and min(widths) > 1000
    assert "<script>$x^{</script>" in page and "<b>run & co" in page


@pytest.mark.skipif(sys.platform != "linux", reason="EGL is Linux's")
def test_unfinished_run_without_3d(patched, tmp_path, no_opengl, capsys):
    """With no OpenGL the report says what is missing; an unfinished run's states no life."""
    folder = shutil.copytree(patched.out, tmp_path / "run")
    (folder / "result.json").unlink()
    assert execute(["report", str(folder)]) == 0
    page = (folder / "report.html").read_text("utf-8")
    assert "libegl1" in page and "libegl1" in capsys.readouterr().err
    assert "not known: the run is not finished" in page and page.count("<img") == 3


def test_sweep_report_lists_every_member(patched, arrested, tmp_path):
    """A sweep's report has each life, arrest, failure and warning, and marks what varies."""
    warned = replace(patched, warnings=("Mind <this>.",))
    members = (
        Member(parameters={"plate.thickness": 6}, run=warned, error=None),
        Member(parameters={"plate.thickness": 3}, run=arrested("edge"), error=None),
        Member(parameters={"plate.thickness": 1}, run=None, error="No <convergence>."),
    )
    sweep = Sweep(keys=("plate.thickness",), members=members, out=None)
    page = report(sweep, save=tmp_path / "sweep.html").read_text("utf-8")
    for text in (
        STANDING,
        rounded(patched.cycles),
        "the crack arrests",
        "plate.thickness = 1 mm: Failed. No &lt;convergence&gt;.",
        "plate.thickness = 6 mm: Mind &lt;this&gt;.",
        "varies: 6 mm; 3 mm",
    ):
        assert text in page


def test_report_needs_results_and_a_place(patched, tmp_path):
    """A folder with no results, a run with no folder and a wrong ending are each explained."""
    with pytest.raises(InputError, match="no stored run, sweep, assessment or design"):
        report(tmp_path)
    with pytest.raises(InputError, match="save is missing"):
        report(replace(patched, out=None))
    with pytest.raises(InputError, match=".html"):
        report(patched, save=tmp_path / "report.pdf")


def test_assessment_report_holds_its_page(patched, tmp_path, no_opengl):
    """An assessment's report has every cell of the page that `assess` prints, and its charts."""
    values = {"assessment": {"limit_stress": 250, "detectable_a": 11}}
    assess(patched.case.with_values(values | {"plate.material.toughness": 30}), out=tmp_path)
    page, text = load_page(tmp_path), html.unescape(report(tmp_path).read_text("utf-8"))
    assert STANDING in text and text.count("<img") == len(page.charts) + 2 > 2  # plan and maps
    rows = [row for table in page.tables for row in table.rows if row[0] != "Files"]
    assert all(cell in text for row in rows for cell in row)


def test_panel_report_names_its_tips(askew, tmp_path, monkeypatch):
    """Where tips differ, a run's report has each one, and a sweep's the one that governs."""
    monkeypatch.setattr("fracture.views.rendering.render", lambda *_: b"3D")
    name = tip_name(askew.case, askew.governing_tip)
    page = html.unescape(report(askew, save=tmp_path / "run.html").read_text("utf-8"))
    assert f"Growth at {name}, which governs" in page and "The plan" in page
    assert re.search(r"Growth of every tip.*<td>7.00</td><td>3.00</td>", page, re.DOTALL)
    member = Member(parameters={"plate.thickness": 2}, run=askew, error=None)
    table = sweep_document(
        Sweep(keys=("plate.thickness",), members=(member,), out=None)
    ).conclusions
    assert dict(zip(table.columns, table.rows[0], strict=True))["Governing tip"] == name


@pytest.mark.parametrize(
    ("name", "values", "said", "unsaid"),
    [
        ("hole", {}, ("is flat", "hole is open"), ("pin", "cylinder", "stringer stays", "slide")),
        ("fastener", {}, ("cosine pressure", "bypass"), ("is open", "spans", "curing")),
        (
            "fuselage",
            {},
            ("cylinder", "frames", "keep their order"),
            ("is flat", "clamped", "hole"),
        ),
        ("patched", ASKEW, ("links up", "hole with no pin is open", "spans", "grips"), ("mirror",)),
    ],
)
def test_assumptions_fit_the_case(name, values, said, unsaid):
    """The assumptions tell of what the case has, and of nothing that it lacks."""
    text = " ".join(assumptions([example(name, values)]))
    assert [words for words in (*said, *unsaid) if re.search(rf"\b{words}", text)] == [*said]


def test_assumptions_own_up_to_an_earlier_model(askew):
    """A stored run that a corrected fault may touch is not said to follow today's model."""
    old = replace(askew, warnings=(Notice("Its plies were blended.", Code.CORRECTED),))
    caution, *rest = assumptions_of([askew, old])
    assert "an earlier one" in caution and tuple(rest) == assumptions_of([askew])
