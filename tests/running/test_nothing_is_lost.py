import json
import os
import resource
import shutil
import signal

import pytest
from commands import DRAFT, EXAMPLES, call, start

import fracture
from fracture.core import atomic

RUN = ("run", EXAMPLES / "patched.toml", *DRAFT)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    status, result = call(*RUN, "--out", tmp_path_factory.mktemp("unbroken"))
    assert status == 0
    return result


@pytest.fixture
def stored(unbroken, tmp_path):
    return shutil.copytree(unbroken["out"], tmp_path / "run")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def midway(out):
    """A process that has stored two steps, held still."""
    process = start(*RUN, "--out", out)
    for _ in range(2):
        assert "cycles" in process.stderr.readline()
    process.send_signal(signal.SIGSTOP)
    return process


def check_resumes(out, unbroken, rel=2e-3):
    kept = len(fracture.load_run(out).steps)
    status, result = call(*RUN, "--out", out, "--resume")
    assert status == 0
    assert result["cycles"] == pytest.approx(unbroken["cycles"], rel=rel)
    assert result["fronts_solved"] == len(fracture.load_run(out).steps) - kept


def test_one_writer_then_kill(tmp_path, unbroken):
    """A second writer is refused; once the first is killed, the run resumes to the same life."""
    with midway(tmp_path) as process:
        refusals = [call(*RUN, "--out", tmp_path, flag) for flag in ("--resume", "--overwrite")]
        process.kill()
    assert all(status == 2 and "another process" in out["error"] for status, out in refusals)
    assert fracture.load_run(tmp_path).cycles is None
    check_resumes(tmp_path, unbroken)


def test_ctrl_c(tmp_path):
    """Ctrl-C ends a run with no traceback, and keeps its finished steps."""
    with midway(tmp_path) as process:
        os.killpg(process.pid, signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        _, message = process.communicate()
    assert process.returncode == 130
    assert "--resume" in message and "Traceback" not in message
    assert len(fracture.load_run(tmp_path).steps) >= 2


def test_file_size_limit(tmp_path, unbroken):
    """A write that the system cuts short is reported, and leaves a run that resumes."""
    limit = 2 * os.path.getsize(f"{unbroken['out']}/steps/00000.json")
    limited = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))  # noqa: E731
    with start(*RUN, "--out", tmp_path, preexec_fn=limited) as process:
        _, message = process.communicate()
    assert process.returncode == 1
    assert "00001.json" in message and "Traceback" not in message
    assert not list(tmp_path.rglob(".partial*"))
    check_resumes(tmp_path, unbroken)


def test_disk_full_at_the_end(stored, unbroken, monkeypatch):
    """A run whose last files did not fit is not taken as finished, and resumes."""

    def full(_):
        raise OSError(28, "No space left on device")

    (stored / "result.json").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(atomic.os, "fsync", full)
        status, result = call(*RUN, "--out", stored, "--resume")
    assert status == 1 and "No space left" in result["error"]
    assert fracture.load_run(stored).stop_reason is None
    check_resumes(stored, unbroken)


def test_larger_stop(tmp_path, unbroken):
    """--resume starts a run, takes it on to a larger stop_at, and then only reports it."""
    resume = (*RUN, "--out", tmp_path, "--resume")
    assert call(*resume, "--set", "growth.stop_at=17")[1]["a"] == pytest.approx(17)
    # Its steps end on other fronts, whose meshes scatter within a small part of the stated error.
    check_resumes(tmp_path, unbroken, rel=unbroken["cycles_error"] / 10)
    assert call(*resume)[1]["fronts_solved"] == 0


@pytest.mark.parametrize(
    "setting",
    [
        "plate.thickness=5",
        "growth.C=2e-10",
        "growth.stop_at=20",
        "growth.max_cycles=1e9",
        "load.ratio=0.2",
        "analysis.accuracy=fine",
        "plate.material.toughness=30",
    ],
)
def test_other_changes(stored, setting):
    """Any other change to the case is refused by its key, and the run stays as it was."""
    before = contents(stored)
    status, result = call(*RUN, "--out", stored, "--resume", "--set", setting)
    assert status == 2 and setting.partition("=")[0] in result["error"]
    assert contents(stored) == before


def test_overwrite(stored):
    """Only --overwrite replaces a run, and it leaves no old step and every file of the user's."""
    (stored / "notes.txt").write_text("mine")
    before = contents(stored)
    status, result = call(*RUN, "--out", stored)
    assert status == 2 and "--overwrite" in result["error"]
    assert call(*RUN, "--out", stored, "--overwrite", "--set", "plate.width=-1")[0] == 2
    assert contents(stored) == before
    assert call(*RUN, "--out", stored, "--overwrite", "--set", "growth.stop_at=10.2")[0] == 0
    assert fracture.load_run(stored).steps[-1].a == pytest.approx(10.2)
    assert (stored / "notes.txt").read_text() == "mine"


def test_folder_of_other_files(tmp_path):
    """A user's file that has the name of one of a run's is not replaced unasked."""
    (tmp_path / "report.html").write_text("mine")
    status, result = call(*RUN, "--out", tmp_path, "--resume")
    assert status == 2 and "report.html" in result["error"]
    assert (tmp_path / "report.html").read_text() == "mine"


def test_newer_format(stored):
    """A newer format is refused, with the advice to upgrade."""
    (stored / "run.json").write_text(json.dumps({"format": 3, "version": "9.0"}))
    for status, result in (call(*RUN, "--out", stored, "--resume"), call("life", stored)):
        assert status == 2 and "format 3" in result["error"] and "Upgrade" in result["error"]


@pytest.mark.parametrize("name", ["run.json", "steps/00001.json", "result.json"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "",
        lambda text: "[]",
        lambda text: text.replace('"K', '"k').replace('"plate"', '"slate"'),
    ],
)
def test_damaged_file(stored, name, damage):
    """A damaged file is named, and nothing is removed on its account."""
    (stored / name).write_text(damage((stored / name).read_text()))
    before = contents(stored)
    status, result = call(*RUN, "--out", stored, "--resume")
    assert status == 2 and name in result["error"] and "damaged" in result["error"]
    assert contents(stored) == before


@pytest.mark.parametrize("lost", [1, -1])
def test_lost_step(stored, lost):
    """A run that lacks a step, as after a broken copy, never gives a life."""
    sorted((stored / "steps").iterdir())[lost].unlink()
    status, result = call("life", stored)
    assert status == 2 and "missing" in result["error"]


def test_function_is_passed_again(tmp_path):
    """A run whose law is a function resumes with that function only."""
    settings = {"analysis.accuracy": "draft", "growth.stop_at": 11}
    named = fracture.load_case(EXAMPLES / "bare.toml", settings)
    first = fracture.run(
        named.with_values({"growth.law": lambda dK, R: 1.35e-10 * dK**3.08}), out=tmp_path
    )
    stored = fracture.load_run(tmp_path).case.with_values({"growth.stop_at": 12})
    other = stored.with_values({"growth.law": lambda dK, R: 2e-10 * dK**3.08})
    for case in (stored, other):
        with pytest.raises(fracture.InputError, match="growth.law"):
            fracture.run(case, out=tmp_path, resume=True)
    same = stored.with_values({"growth.law": first.case.growth.law})
    expected = fracture.run(named.with_values({"growth.stop_at": 12})).cycles
    assert fracture.run(same, out=tmp_path, resume=True).cycles == pytest.approx(expected, rel=2e-3)
