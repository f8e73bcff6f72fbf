"""Limits on what input unfolds to, and keys for what is not modelled."""

import json
import random
import re
import shutil
import tomllib

import pytest
from commands import EXAMPLES, ROOT, call

import fracture
from fracture.case.checks import check_steps
from fracture.case.model import variations
from fracture.case.overrides import parse_value
from fracture.case.table import CaseTable
from fracture.case.toml_limits import check_structure

PATCHED = EXAMPLES / "patched.toml"
EXPLICIT = {"analysis.stepping": "explicit"}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('"=".' + "a." * 100_000 + "a = 1", "line 1 .* 20 parts"),
        ('\n["#".' + "a." * 100_000 + "a]", "line 2 .* 20 parts"),
        ("x = {" + ("a" * 50 + ".") * 4000 + "a = 1}", "20 parts"),
        ("x = " + "[" * 100_000, "nested"),
        ("x = " + "{a=" * 50_000, "nested"),
        ("".join(f"k{k} = 1\n" for k in range(20_000)), "2,000 keys"),
        ("[[a]]\n" * 20_000, "2,000 keys"),
    ],
    ids=range(7),
)
def test_structure_is_refused_before_it_is_parsed(tmp_path, monkeypatch, text, named):
    """In a file or in --set, the parser never sees a text that is past a limit."""
    monkeypatch.delattr(tomllib, "loads")
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(fracture.InputError, match=named):
        fracture.load_case(tmp_path / "case.toml")
    with pytest.raises(fracture.InputError, match="The value of plate.material"):
        parse_value("plate.material", f"1\n{text}")


def test_comments_and_strings_are_not_structure():
    """Whatever they hold, a valid file passes, and a long key after them is still found."""
    draw = random.Random(2)
    pieces = ["a." * 30, "[" * 30, "=", "#", '"', "'", "\\", "\n", '"""', "'''"]
    for _ in range(300):
        words = "".join(draw.choices(pieces, k=6))
        forms = [json.dumps(words), '"""' + re.sub(r'(["\\])', r"\\\1", words) + '"""']
        forms.append("'''" + re.sub("'+", "''", words) + "'''")
        text = f"x = {draw.choice(forms)} # {words.replace(chr(10), '')}\n"
        assert tomllib.loads(text)["x"].strip("\n") or words.strip("\n") == ""
        check_structure(text, "text")
        with pytest.raises(fracture.InputError, match="parts"):
            check_structure(text + "a." * 30 + "a = 1", "text")


@pytest.mark.parametrize("end", ["\n" * 100_000, "\u2028"], ids=["blank lines", "line separator"])
def test_a_comment_hides_nothing(tmp_path, end):
    """The key on the line after a long dotted comment is read."""
    text = f"{PATCHED.read_text()}# {'a.' * 300}{end}accuracy = 'fine'"
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    assert fracture.load_case(tmp_path / "case.toml").analysis.accuracy == "fine"


def test_lay_ups():
    """Deep brackets are refused, and a comma that may be a decimal mark is warned of."""

    def laid(layup):
        return fracture.load_case(PATCHED, {"patch.layup": layup, "patch.ply_thickness": 0.2})

    with pytest.raises(fracture.InputError, match="nested"):
        laid("(" * 2900 + "0_499" + ")" * 2900)
    assert "makes 8 plies" in laid("[22,5/-22,5]s").warnings[-1]
    assert "comma" not in str([laid(text).warnings for text in ("[0,90]s", "[0,90,+/-45]")])


@pytest.mark.parametrize(
    ("example", "values"),
    [
        ("patched", {"analysis.max_advance": 0.0001}),
        ("patched", {"analysis.max_advance": 0.001, "growth.stop_at": 22.345}),
        ("bare", {"plate.thickness": 0.05, "growth.stop_at": 45}),
        ("surface", {"analysis.max_advance": 0.0001}),
    ],
)
def test_too_many_steps(example, values):
    """The refusal names an advance that is accepted, and that is within a tenth of the least."""
    case = fracture.load_case(EXAMPLES / f"{example}.toml", EXPLICIT | values)
    with pytest.raises(fracture.InputError, match="max_advance.*limit is 10,000") as refusal:
        check_steps(case)
    advised = float(re.search(r"at least (\S+) mm", str(refusal.value))[1])
    check_steps(case.with_values({"analysis.max_advance": advised}))
    with pytest.raises(fracture.InputError):
        check_steps(case.with_values({"analysis.max_advance": 0.9 * advised}))


def test_too_many_steps_leave_no_folder(tmp_path):
    """Both run and sweep refuse before they store anything."""
    tiny = ("--set", "analysis.stepping=explicit", "--out", tmp_path / "out")
    for command, option in (("run", "--set"), ("sweep", "--vary")):
        status, result = call(command, PATCHED, *tiny, option, "analysis.max_advance=0.0001")
        assert status == 2 and "200,000 steps" in result["error"]
    assert not (tmp_path / "out").exists()


def test_a_stored_run_is_not_held_to_the_limit_on_steps(tmp_path):
    """It opens, gives lives and is reported by --resume; only a further stop is refused."""
    old = ROOT / "tests" / "fixtures" / "sweep-format-1"
    out = shutil.copytree(old / "members" / "e1a15f4c9bb8e3a3", tmp_path / "run")
    head = json.loads((out / "run.json").read_text())
    head["case"]["analysis"] |= {"stepping": "explicit", "max_advance": 0.0001}
    head["case"]["crack"]["a"] = 9
    (out / "run.json").write_text(json.dumps(head))
    life = fracture.load_run(out).cycles
    assert fracture.life_from(out, {"growth.C": 2.7e-10}).cycles == pytest.approx(
        life / 2, rel=0.01
    )
    changes = ("analysis.stepping=explicit", "analysis.max_advance=0.0001", "crack.a=9")
    resume = ("run", old / "case.toml", "--out", out, "--resume", *(f"--set={c}" for c in changes))
    assert call(*resume)[1]["cycles"] == life
    assert "limit is 10,000" in call(*resume, "--set", "growth.stop_at=11")[1]["error"]


def test_members_share_their_files(tmp_path):
    """A thousand members must not hold a thousand copies of a spectrum."""
    (spectrum := tmp_path / "loads.txt").write_text("0\n1\n0\n")
    for source in (PATCHED, fracture.load_case(PATCHED)):
        case_with = variations(source)
        first, second = (case_with({"load.spectrum": spectrum, "crack.a": a}) for a in (5, 6))
        assert first.load.spectrum.content is second.load.spectrum.content
        assert first == fracture.load_case(PATCHED, {"load.spectrum": spectrum, "crack.a": 5})


@pytest.mark.parametrize(
    "key",
    [
        *("load.torsion", "analysis.friction", "rivets"),
        *("plate.rivet_pitch", "crack.twist", "analysis.branching"),
        *("plate.material.hardening", "patch.delamination"),
    ],
)
def test_not_modelled(key):
    """Such a key is said to be not modelled, and no other key is offered for it."""
    with pytest.raises(fracture.InputError, match="not modelled") as refusal:
        fracture.load_case(PATCHED, {key: 1})
    assert "Did you mean" not in str(refusal.value)


def test_an_unrelated_key_is_not_offered():
    """Sharing the word "stress" does not make one key a misspelling of another."""
    with pytest.raises(fracture.InputError, match="The keys here are"):
        fracture.load_case(PATCHED, {"load.thermal_stress": 1})


def test_a_slip_in_a_real_key_still_finds_it():
    """With any one letter left out, a key is never taken for something not modelled."""
    for table in CaseTable.__subclasses__():
        for name in (name for name in table.model_fields if len(name) > 5):
            for slip in (name[:k] + name[k + 1 :] for k in range(len(name))):
                assert table._hint(slip).startswith("Did you mean"), slip


def test_too_many_steps_from_python():
    """`run` and `grow` refuse as the command does."""
    case = fracture.load_case(PATCHED, EXPLICIT | {"analysis.max_advance": 0.0001})
    for start in (fracture.run, fracture.grow):
        with pytest.raises(fracture.InputError, match="200,000 steps"):
            start(case)
