"""[[assessment.cases]] and [design], and a case written back as a file."""

import pytest
from commands import EXAMPLES, ROOT

import fracture
from fracture.assessment.inputs import Inputs
from fracture.case.layup import angles_of
from fracture.case.overrides import parse_settings
from fracture.case.writing import case_files


@pytest.fixture(scope="module")
def repair():
    return fracture.load_case(ROOT / "cases" / "skin-repair.toml")


def changed(case, *settings):
    return case.with_values(parse_settings(settings))


def test_a_load_case_is_set_added_and_removed_by_its_number(repair):
    case = changed(
        repair,
        "assessment.cases.0.stress=20 ksi",
        "assessment.cases.0.adhesive.E=3 GPa",
        "assessment.cases.1=none",
        "assessment.cases.3.name=wet",
        "assessment.cases.3.adhesive=epoxy",
    )
    first, hot, wet = case.assessment.cases
    assert first.stress == pytest.approx(137.9, abs=0.01)
    assert (first.adhesive.E, first.adhesive.G, first.adhesive.shear_yield) == (3000, None, 45)
    assert (hot, wet.name) == (repair.assessment.cases[2], "wet")


def test_a_load_case_keeps_what_it_does_not_change(repair):
    case = changed(repair, "assessment.cases.3={name='wet', adhesive='epoxy'}")
    *_, cold, _, hot, wet = Inputs.of(case).states
    glue = cold.case.adhesive.material
    assert (glue.shear_modulus, glue.nu, glue.shear_yield) == (pytest.approx(1200), 0.38, 45)
    assert (cold.allowables["patch_strain"], hot.allowables["patch_strain"]) == (0.0055, 0.004)
    assert hot.stress == pytest.approx(case.assessment.limit_stress)
    assert wet.case.load.temperature_change == -100
    assert wet.case.adhesive.material == fracture.AdhesiveMaterial(name="epoxy")


def test_typed_classes_give_the_same_case(repair):
    glue = fracture.LoadCaseAdhesive(G="1.2 GPa", shear_yield=45)
    parked = fracture.LoadCase(
        name="cold, parked", stress=0, temperature_change=-175, adhesive=glue
    )
    table = fracture.Design(**dict(repair.design))
    assert repair.with_values({"assessment.cases.1": parked, "design": table}) == repair


@pytest.mark.parametrize(
    ("template", "angles"),
    [
        ("[0_n]", (0, 0)),
        ("[0]n", (0, 0)),
        ("[0ₙ/90]", (0, 0, 90)),
        ("[0/45]ns", (0, 45, 0, 45, 45, 0, 45, 0)),
        ("[45/0_N]s", (45, 0, 0, 0, 0, 45)),
        ("[(±45)_n/0]", (45, -45, 45, -45, 0)),
    ],
)
def test_n_is_a_repeat_count(template, angles):
    assert angles_of(fracture.Design(layup=template, n=2).layup_with(2)) == angles


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("assessment.cases.0.name=Limit", r"cases\.0\.name.*already"),
        ("assessment.cases.2.name=cold, Parked", r"cases\.2\.name.*cases\.1 has"),
        ("assessment.cases.3.stress=1", r"cases\.3\.name is missing"),
        ("assessment.cases.5.stress=1", "a new one would be assessment.cases.3"),
        ("assessment.cases.stress=1", r"as in assessment\.cases\.0\.stress"),
        ("assessment.cases.1.stres=1", r"Did you mean assessment\.cases\.1\.stress"),
        ("assessment.cases.1.stress=2e8", r"cases\.1\.stress.*MPa"),
        ("assessment.cases.1.adhesive.G=0.8", r"cases\.1\.adhesive\.G.*GPa"),
        ("assessment.cases.1.adhesive=gum", r"cases\.1.*no such adhesive"),
        ("assessment.cases.1.adhesive={material='epoxy'}", "holds the material's constants"),
        ("assessment.cases={name='one'}", r"\[\[assessment\.cases\]\]"),
        ("assessment.plate_sn.model=basquin", r"assessment\.plate_sn\.model"),
        ("design.n=[16, 4]", r"design\.n.*\[4, 16\]"),
        ("design.n=4,16", r"design\.n.*brackets"),
        ("design.n=[2.5, 4]", r"design\.n.*whole"),
        ("design.length=[80, 100, 120]", r"design\.length.*least and the most"),
        ("design.layup=[0_8]", r"design\.layup.*no n"),
        ("design.layup=[0/x]n", r"design\.layup.*not a ply"),
        ("design.layup=[0_n2]", r"design\.layup.*stands alone"),
        ("design.layup=[0_100]n", r"design\.n.*limit of 500"),
        ("design.layup=none", r"design\.layup is missing"),
    ],
)
def test_bad_input_is_named(repair, setting, words):
    with pytest.raises(fracture.InputError, match=words):
        Inputs.of(changed(repair, setting))


def test_another_day_needs_the_expansions(paper):
    day = {"limit_stress": 90, "cases": [{"name": "cold", "temperature_change": -50}]}
    with pytest.raises(fracture.InputError, match=r"cases\.0.*alpha"):
        Inputs.of(paper.with_values({"assessment": day}))


def written_and_read(case, folder):
    for name, content in case_files(case, "case.toml", "A comment").items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return fracture.load_case(folder / "case.toml")


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.toml")), ids=lambda file: file.stem)
def test_a_written_case_reads_back_the_same(file, tmp_path):
    case = fracture.load_case(file)
    assert written_and_read(case, tmp_path).digest == case.digest


def test_awkward_values_are_written_whole(repair, tmp_path):
    """A file that is no plain text, a library's value taken away, and an unusual modulus."""
    (spectrum := tmp_path / "böe.csv").write_bytes("1\r\n0.2\r\n".encode("utf-16"))
    values = {
        "load.spectrum": spectrum,
        "plate.material.toughness": None,
        "assessment.cases.0.adhesive.G": "2 MPa",
        "assessment.cases.0.name": 'a "b" \\ #c',
    }
    case = repair.with_values(values)
    assert fracture.case.differences(written_and_read(case, tmp_path), case) == [
        "plate.material.name"
    ]
