import csv
import json
import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest
from commands import DRAFT, ENVIRONMENT, EXAMPLES, call, start

import fracture
from fracture.runs.store import RunFolder
from fracture.sweeps import Member, Sweep, load_sweep, local, plots, sweep
from fracture.sweeps.grid import parse_vary
from fracture.sweeps.table import write_tables

QUICK = (*DRAFT, "--set", "analysis.nonlinear=false", "--set", "growth.stop_at=11")
SWEEP = ("sweep", EXAMPLES / "patched.toml", *QUICK)
GRID = (*SWEEP, "--vary", "plate.thickness=0.25 in,4", "--vary", "load.max_stress=45,90", "--bare")


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    status, result = call(*GRID, "--jobs", 2, "--out", tmp_path_factory.mktemp("grid"))
    assert status == 0
    return result


def test_grid(grid):
    """Each combination is run, in order, with its values in base units."""
    assert [tuple(run["parameters"].values()) for run in grid["runs"]] == [
        (6.35, 45),
        (6.35, 90),
        (4, 45),
        (4, 90),
    ]
    low, high = grid["runs"][:2]
    assert low["cycles"] / high["cycles"] == pytest.approx(2**3.08, rel=1e-3)


def test_members_are_plain_runs(grid):
    """A member, and its bare plate, have the lives that `run` gives for their cases."""
    member = load_sweep(grid["out"]).members[2]
    settings = {"analysis.accuracy": "draft", "analysis.nonlinear": False, "growth.stop_at": 11}
    for example, run in (("patched", member.run), ("bare", member.bare)):
        case = fracture.load_case(
            EXAMPLES / f"{example}.toml",
            settings | {"plate.thickness": 4, "growth.fitted_to": "local"},
        )
        assert run.cycles == pytest.approx(fracture.run(case).cycles, rel=1e-5)


def test_tables_and_plots(grid):
    """The folder holds the printed result as JSON and CSV, and plots of those lives."""
    stored = load_sweep(grid["out"])
    assert json.loads((stored.out / "table.json").read_text()) == grid
    rows = list(csv.DictReader((stored.out / "table.csv").read_text().splitlines()))
    for row, run in zip(rows, grid["runs"], strict=True):
        assert float(row["life_gain"]) == pytest.approx(run["cycles"] / run["bare"]["cycles"])
        assert fracture.load_run(stored.out / row["folder"]).cycles == run["cycles"]
    line = plots.life_figure(stored).axes[0].lines[0]
    assert line.get_xydata().tolist() == [
        [run["parameters"]["plate.thickness"], run["cycles"]] for run in grid["runs"][2::-2]
    ]
    drawn = {file.stem for file in stored.out.glob("*.png")}
    assert drawn == {"a-n", "fronts", "life", "k-a"}


def test_failure_then_only_what_is_missing(grid, tmp_path):
    """A failed member is recorded with exit status 1, and it alone is computed the next time."""
    out = shutil.copytree(grid["out"], tmp_path / "sweep")
    folder = load_sweep(out).members[1].run.out
    (folder / "result.json").unlink()
    max((folder / "steps").iterdir()).unlink()
    with RunFolder(folder).locked():
        status, result = call(*GRID, "--out", out)
    assert status == 1
    assert ["error" in run for run in result["runs"]] == [False, True, False, False]
    assert "another process" in load_sweep(out).members[1].error
    status, result = call(*GRID, "--out", out)
    assert status == 0
    assert [run["fronts_solved"] for run in result["runs"]] == [0, 1, 0, 0]


def test_another_case_is_not_reused(grid, tmp_path):
    """A stored member does not stand in for a case that differs in a key that is not varied."""
    out = shutil.copytree(grid["out"], tmp_path / "sweep")
    _, result = call(
        *SWEEP, "--vary", "plate.thickness=4", "--set", "growth.C=2.7e-10", "--out", out
    )
    assert result["runs"][0]["cycles"] == pytest.approx(grid["runs"][2]["cycles"] / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--vary", "plate.thickness=2,4,-6"], "plate.thickness = -6"),
        (["--vary", "crack.a=5,20"], "crack.a = 20"),
        (["--vary", "plate.thicknes=2"], "Did you mean plate.thickness"),
        (["--vary", "plate.thickness=2,,4"], "missing"),
        (["--vary", "growth.max_cycles=10,500,000"], "comma"),
        (["--vary", "crack.a=5", "--vary", "crack.a=6"], "twice"),
        (["--vary", "crack.a=5", "--jobs", 0], "jobs"),
        (["--vary", "crack.a=5", "--scheduler", ""], "not an address"),
        (["--vary", "crack.a=" + "5," * 40, "--vary", "load.ratio=" + "0.1," * 40], "1,000"),
    ],
)
def test_checked_first(tmp_path, options, named):
    """Bad input in any member is refused before anything is run or stored."""
    status, result = call(*SWEEP, *options, "--out", tmp_path / "sweep")
    assert status == 2 and named in result["error"]
    assert not (tmp_path / "sweep").exists()


def test_commas_inside_values():
    """Only commas outside quotes and brackets separate values."""
    assert parse_vary(['a=0.25",0.5"', 'b="x,y",none', "c={E=1,nu=2},[[1,2],[3,4]]"]) == {
        "a": ['0.25"', '0.5"'],
        "b": ["x,y", None],
        "c": [{"E": 1, "nu": 2}, [[1, 2], [3, 4]]],
    }


def test_text_stays_text(tmp_path):
    """No text in the CSV starts like a formula, while negative numbers stay numbers."""
    member = Member(
        parameters={"load.spectrum": "=1+1", "load.ratio": -1.0}, run=None, error="@a,b"
    )
    write_tables(Sweep(keys=tuple(member.parameters), members=(member,), out=None), tmp_path)
    (row,) = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert (row["load.spectrum"], row["load.ratio"], row["error"]) == ("'=1+1", "-1", "'@a,b")


def test_cores_are_not_oversubscribed(monkeypatch):
    """Processes times threads never exceeds the cores, and every core is used if it can be."""
    for name in local.THREAD_SETTINGS:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(local, "cores", lambda: 8)
    shares = [local.share_cores(jobs, members) for jobs, members in ((None, 20), (3, 9), (64, 2))]
    assert shares == [(8, 1), (3, 2), (2, 4)]


def test_script_without_a_guard(tmp_path):
    """A plain script sweeps its own functions; a process that dies costs only its member."""
    script = tmp_path / "study.py"
    script.write_text(f"""
import os, signal, fracture
from fracture.sweeps import sweep
PARENT = os.getpid()
def law(C):
    return lambda dK, R: C * dK**3
def fatal(dK, R):
    if os.getpid() != PARENT:
        os.kill(os.getpid(), signal.SIGKILL)
    return 1e-9 * dK**3
settings = {{"analysis.accuracy": "draft", "growth.stop_at": 10.5}}
case = fracture.load_case({str(EXAMPLES / "bare.toml")!r}, settings)
dead, slow, fast = sweep(case, {{"growth.law": [fatal, law(1e-10), law(2e-10)]}}, jobs=1).members
print(dead.error, round(slow.run.cycles / fast.run.cycles, 3))
""")
    done = subprocess.run([sys.executable, script], env=ENVIRONMENT, capture_output=True, text=True)
    assert done.stdout.startswith("Its process was killed"), done.stderr
    assert done.stdout.endswith(" 2.0\n") and done.stdout.count("\n") == 1


def test_unsendable_function(quick):
    """A law that cannot be pickled is refused by its key."""
    with open(__file__) as file, pytest.raises(fracture.InputError, match="growth.law"):
        held = (line for line in file)
        sweep(quick, {"growth.law": [lambda dK, R: 1e-10 * dK**3 * bool(held)]})


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopped_sweep(tmp_path, stop):
    """After Ctrl-C or a kill, no process is left, and the finished members are kept."""
    vary = ("--vary", "plate.thickness=3,4,5,6,7,8", "--jobs", 1)
    with start(*SWEEP, *vary, "--out", tmp_path) as process:
        assert "6 of 6" in process.stderr.readline() and "[1/6]" in process.stderr.readline()
        workers = psutil.Process(process.pid).children()
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        _, message = process.communicate()
    assert "Traceback" not in message and process.returncode in (130, -signal.SIGKILL)
    _, alive = psutil.wait_procs(workers, timeout=3)
    assert workers and all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)
    members = load_sweep(tmp_path).members
    assert members[0].run and "not finished" in members[-1].error
