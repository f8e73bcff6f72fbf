"""A command deletes or replaces only files that it wrote."""

import errno
import fcntl
import json
import os
import shutil
import subprocess

import pytest
from commands import DRAFT, EXAMPLES, ROOT, call

import fracture
from fracture.core import ownership
from fracture.runs import store
from fracture.runs.store import RunFolder

OLD_RUN = ROOT / "tests" / "fixtures" / "run-format-1"
OLD_SWEEP = ROOT / "tests" / "fixtures" / "sweep-format-1"
RUN = ("run", OLD_SWEEP / "case.toml", "--set", "patch=none")
SWEEP = ("sweep", OLD_SWEEP / "case.toml", "--vary", "plate.thickness=4,6", "--bare")
FURTHER = ("--resume", "--set", "growth.stop_at=10.4")
MINE = b'{"mine": true}\n'


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.fixture(autouse=True)
def no_3d_picture(monkeypatch):
    failed = subprocess.CompletedProcess([], 1, b"", b"")
    monkeypatch.setattr("fracture.views.rendering.in_child", lambda *_, **__: failed)


@pytest.fixture(scope="module")
def new_run(tmp_path_factory):
    return call(*RUN, "--out", tmp_path_factory.mktemp("run"))[1]["out"]


@pytest.fixture(params=["new", "old"])
def run(request, new_run, tmp_path):
    """The same run, as this version stores it and as 0.1.0 did."""
    old = OLD_SWEEP / "members" / "9f77fe41221fe5cc"
    return shutil.copytree(new_run if request.param == "new" else old, tmp_path / "run")


@pytest.fixture
def sweep(tmp_path):
    return shutil.copytree(OLD_SWEEP, tmp_path / "sweep")


@pytest.mark.parametrize(
    "name", ["run.json", "result.json", "history.csv", "fronts.vtu", "steps/00001.json", ".lock"]
)
def test_a_users_file_stops_a_run_before_anything_goes(run, tmp_path, name):
    """With or without a run beside it, neither flag costs the user's file or the stored run."""
    (empty := tmp_path / "empty" / "steps").mkdir(parents=True)
    for folder in (run, empty.parent):
        (folder / name).write_bytes(MINE)
        before = contents(folder)
        for flags in (("--overwrite",), FURTHER):
            status, result = call(*RUN, "--out", folder, *flags)
            assert status == 2 and name in result["error"]
            assert contents(folder) == before and (folder / name).read_bytes() == MINE


@pytest.mark.parametrize("flags", [("--overwrite",), FURTHER])
def test_files_that_a_run_does_not_need_stay(run, flags):
    """The user's report, picture and dated file outlast the run that they were put beside."""
    names = ("report.html", "comparison.png", "steps/20240131.json", ".partial-run.json")
    for name in names:
        (run / name).write_bytes(MINE)
    assert call(*RUN, "--out", run, *flags)[0] == 0
    assert [(run / name).read_bytes() for name in names] == [MINE] * 4
    assert fracture.load_run(run).stop_reason == "crack_length"


def test_an_edited_file_is_the_users(run):
    """A note added to history.csv is kept; once the file is moved, as advised, the run goes on."""
    with (run / "history.csv").open("a") as table:
        table.write("checked against coupon 7\n")
    assert "Move or rename" in call(*RUN, "--out", run, "--overwrite")[1]["error"]
    (run / "history.csv").rename(run / "checked.csv")
    assert call(*RUN, "--out", run, "--overwrite")[0] == 0


def test_printed_json_is_the_users(run):
    """What `run --json` printed is not a result.json of ours, though it has the same keys."""
    (run / "result.json").write_text(json.dumps(call(*RUN, "--out", run, "--resume")[1]))
    assert call(*RUN, "--out", run, "--overwrite")[0] == 2


def test_a_run_cut_short_is_still_ours(run):
    """--overwrite replaces a run whose files a crash has truncated or emptied."""
    for name, size in (("run.json", 90), ("steps/00001.json", 500), ("result.json", 0)):
        os.truncate(run / name, size)
    assert call(*RUN, "--out", run, "--overwrite")[0] == 0


@pytest.mark.parametrize("name", ["steps", "history.csv", "run.json", ".lock", ownership.LIST])
@pytest.mark.parametrize("dangling", [False, True])
def test_links_are_neither_followed_nor_replaced(new_run, tmp_path, name, dangling):
    """A link to another run's file or steps, or to nothing, stays, and so does its target."""
    other = shutil.copytree(new_run, tmp_path / "other")
    (out := tmp_path / "out").mkdir()
    (out / name).symlink_to(other / ("absent" if dangling else name))
    before = contents(other)
    status, result = call(*RUN, "--out", out, "--overwrite")
    assert status == 2 and "symbolic link" in result["error"]
    assert (out / name).is_symlink() and contents(other) == before


def test_a_report_replaces_only_a_report(run):
    """The user's report.html needs --save to be replaced; ours goes when its run does."""
    (report := run / "report.html").write_bytes(MINE)
    assert call("report", run)[0] == 2 and report.read_bytes() == MINE
    assert call("report", run, "--save", report)[0] == 0
    assert call("report", run)[0] == 0
    assert call(*RUN, "--out", run, *FURTHER)[0] == 0 and not report.exists()


def test_a_series_replaces_only_its_own_steps(run, tmp_path):
    """A .pvd is named by the user, but the files beside it are not."""
    view = ("view", run, "--save", tmp_path / "growth.pvd")
    assert call(*view)[0] == call(*view)[0] == 0
    (tmp_path / "growth_steps" / ownership.LIST).unlink()
    assert call(*view)[0] == 0
    (step := tmp_path / "growth_steps" / "00001.vtu").write_bytes(MINE)
    assert call(*view)[0] == 2 and step.read_bytes() == MINE


def test_a_deck_never_replaces_an_input(tmp_path):
    """Not the case, its spectrum, a link to either, or a pipe."""
    case = shutil.copy(EXAMPLES / "bare.toml", tmp_path)
    (spectrum := tmp_path / "loads.txt").write_text("0\n1\n0\n")
    (link := tmp_path / "link.inp").symlink_to(spectrum)
    os.mkfifo(pipe := tmp_path / "pipe")
    before = contents(tmp_path)
    for target in (case, spectrum, link, pipe):
        assert call("export", case, "--set", "load.spectrum=loads.txt", "--inp", target)[0] == 2
    assert contents(tmp_path) == before and pipe.is_fifo()


def test_a_deck_with_bending_is_not_for_abaqus(tmp_path):
    """The warning comes with bending, and only then."""
    export = ("export", EXAMPLES / "bare.toml", *DRAFT, "--inp", tmp_path / "model.inp")
    plain, bent = (call(*export, "--set", f"load.bending_stress={s}")[1] for s in (0, 20))
    assert "Abaqus cannot read" in bent["warnings"][-1] and "Abaqus" not in str(plain)


@pytest.mark.parametrize("name", ["table.csv", "table.json", "life.png", "sweep.json"])
def test_a_users_file_stops_a_sweep(sweep, tmp_path, name):
    """A folder named members does not make the user's files ours, nor does a stored sweep."""
    (tmp_path / "club" / "members").mkdir(parents=True)
    for folder in (sweep, tmp_path / "club"):
        (folder / name).write_bytes(MINE)
        before = contents(folder)
        status, result = call(*SWEEP, "--out", folder)
        assert status == 2 and name in result["error"] and contents(folder) == before


def test_a_sweep_of_format_1_opens_reports_and_is_reused(sweep):
    """It has the lives that its own table gives, and repeating it computes nothing."""
    table = json.loads((sweep / "table.json").read_text())["runs"]
    lives = [(row["cycles"], row["bare"]["cycles"]) for row in table]
    stored = fracture.load_sweep(sweep)
    assert [(m.run.cycles, m.bare.cycles) for m in stored.members] == lives
    assert all(len(m.run.history) == len(m.bare.history) == 9 for m in stored.members)
    page = fracture.report(sweep).read_text()
    assert all(f"{life:,.0f}" in page for pair in lives for life in pair)
    members = contents(sweep / "members")
    for _ in range(2):
        status, result = call(*SWEEP, "--out", sweep)
        assert status == 0 and not (sweep / "report.html").exists()
        assert [(row["cycles"], row["bare"]["cycles"]) for row in result["runs"]] == lives
        assert contents(sweep / "members") == members
        (sweep / ownership.LIST).unlink()  # The plots must now be recognised, as 0.1.0's are.
        (sweep / "k-a.png").unlink()  # It drew no such plot.


def test_an_unreadable_member_loses_no_file(sweep):
    """Its run starts again, and what could not be read is kept under another name."""
    member = sweep / "members" / "9f77fe41221fe5cc"
    (member / "result.json").write_bytes(MINE)
    (sweep / "report.html").write_bytes(MINE)
    status, result = call(*SWEEP, "--out", sweep)
    assert status == 0 and result["runs"][1]["bare"]["fronts_solved"] > 0
    assert (member / "result.json.unreadable-1").read_bytes() == MINE
    assert (sweep / "report.html").read_bytes() == MINE


def test_another_run_in_a_members_place_stays(sweep):
    """That member fails with the cause, and the others are reported."""
    shutil.rmtree(member := sweep / "members" / "fa8fd03a5a4e406f")
    before = contents(shutil.copytree(OLD_RUN, member))
    status, result = call(*SWEEP, "--out", sweep)
    assert status == 1 and "not this member's" in result["runs"][0]["error"]
    assert result["runs"][1]["cycles"] and contents(member) == before


def test_steps_past_the_width_of_their_names(tmp_path, monkeypatch):
    """They are read in order and cleared, here with one digit in place of five."""
    record = RunFolder(OLD_RUN).read()
    record.steps[:1] = [record.steps[0] | {"cycles": k / 1000} for k in range(105)]
    monkeypatch.setattr(store, "STEP_DIGITS", 1)
    (folder := RunFolder(tmp_path)).write(record)
    assert folder.read().steps == record.steps
    folder.clear()
    assert not contents(tmp_path)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks(run, monkeypatch, code):
    """One writer works there, a second is refused with the cause, and no lock is left behind."""

    def unsupported(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with RunFolder(run).locked():
        status, result = call(*RUN, "--out", run, "--resume")
    assert status == 2 and "a file system that has none" in result["error"]
    assert call(*RUN, "--out", run, "--resume")[0] == 0


def test_a_comparison_replaces_only_a_comparison(run, tmp_path):
    """The user's comparison.png stays; ours is replaced, and goes when its run does."""
    (lengths := tmp_path / "a-n.csv").write_text("cycles,a_bottom\n0,10\n2000,10.1\n4000,10.25\n")
    compare = ("compare", run, "--a-n", lengths)
    (plot := run / "comparison.png").write_bytes(MINE)
    assert call(*compare)[0] == 2 and plot.read_bytes() == MINE
    plot.unlink()
    assert call(*compare)[0] == call(*compare)[0] == 0
    assert call(*RUN, "--out", run, "--overwrite")[0] == 0 and not plot.exists()
