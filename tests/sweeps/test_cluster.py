import json
import signal
import socket
import subprocess
import sys
import threading
import time

import psutil
import pytest
from commands import ENVIRONMENT, EXAMPLES, ROOT, call

import fracture
from fracture.sweeps import cluster, load_sweep, sweep

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


@pytest.fixture
def dask(tmp_path):
    """Starts `dask` commands in a folder of their own, and ends them."""
    (home := tmp_path / "cluster").mkdir()
    started = []

    def start(*arguments, env=ENVIRONMENT):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        options = {"cwd": home, "env": env, "stderr": subprocess.DEVNULL}
        started.append(subprocess.Popen([*command, "--scheduler-file", "address.json"], **options))
        return started[-1]

    start("scheduler", "--port", "0")
    file = home / "address.json"
    start.address = json.loads(until(lambda: file.exists() and file.read_text()))["address"]
    start.scheduler = started[0]
    yield start
    for process in started:
        process.kill()
        process.wait()


def test_design_comes_back_whole_from_a_cluster(dask, tmp_path):
    """Its assessment and that one's runs are stored here, though no disk is shared."""
    dask("worker", "--nthreads", "1", "--no-nanny")
    stored = fracture.load_run(ROOT / "tests" / "fixtures" / "assessment-format-1" / "intact").case
    case = stored.with_values({"design.length": 50, "assessment.averaging_length": 12})
    result = fracture.design(case, scheduler=dask.address, out=tmp_path / "design")
    run = fracture.load_run(tmp_path / "design" / "assessment" / "intact")
    assert run.case.patch.length == result.patch["length"] == 50
    assert run.cycles == result.assessment["intact"]["cycles"]


def test_worker_killed_midway(dask, quick, tmp_path):
    """With one of two workers killed in a member, all finish, from files that workers never see."""
    workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    (spectrum := tmp_path / "spectrum.txt").write_text("0\n100\n20\n70\n0\n")
    case = quick.with_values({"load.spectrum": spectrum})
    spectrum.unlink()

    def solving(worker):
        return any(
            "serve()" in " ".join(c.cmdline()) for c in psutil.Process(worker.pid).children()
        )

    killer = threading.Thread(target=lambda: until(lambda: [*filter(solving, workers)])[0].kill())
    killer.start()
    sweep(case, {"load.max_stress": [40, 50, 80]}, scheduler=dask.address, out=tmp_path / "sweep")
    killer.join()
    assert sum(worker.poll() is not None for worker in workers) == 1
    life = fracture.run(case).cycles
    for member in load_sweep(tmp_path / "sweep").members:
        expected = life * (45 / member.parameters["load.max_stress"]) ** 3.08
        assert member.run.cycles == pytest.approx(expected, rel=1e-3)
    assert not list((tmp_path / "cluster").rglob("run.json"))


def test_scheduler_lost(dask, quick, monkeypatch):
    """A scheduler with no workers is reported, and its death ends the sweep with a cause."""
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    monkeypatch.setattr(cluster, "_LOOK_SECONDS", 0.2)

    def progress(line):
        if "no workers" in line:
            dask.scheduler.kill()

    result = sweep(quick, {"crack.a": [9]}, scheduler=dask.address, progress=progress)
    assert "scheduler was lost" in result.members[0].error


def test_workers_without_fcg3d(dask, quick, tmp_path):
    """Alone, such a worker fails the members with its address; beside a fit one it is passed by."""
    (tmp_path / "fracture.py").write_text("raise ModuleNotFoundError('No module named fracture')")
    dask("worker", "--nthreads", "1", "--no-nanny", env=ENVIRONMENT | {"PYTHONPATH": str(tmp_path)})
    vary = {"growth.threshold": [70, 80, 90]}  # Each arrests on its first front.
    for member in sweep(quick, vary, scheduler=dask.address).members:
        assert "tcp://127.0.0.1" in member.error and "cannot import fcg3d" in member.error
    dask("worker", "--nthreads", "1", "--no-nanny")
    with cluster.connected(dask.address) as client:
        client.wait_for_workers(2, timeout=60)
    assert all(member.run for member in sweep(quick, vary, scheduler=dask.address).members)


def test_scheduler_of_another_version(dask, quick, monkeypatch):
    """When the greeting fails, both versions are named, and the address is not blamed."""
    import distributed

    async def refused(*_, **__):
        raise TypeError("Scheduler.identity() got an unexpected keyword argument")

    theirs = distributed.__version__
    monkeypatch.setattr(distributed.Client, "_update_scheduler_info", refused)
    monkeypatch.setattr(distributed, "__version__", "2099.1.0")
    with pytest.raises(fracture.AnalysisError, match=f"it has Dask {theirs}.*Dask 2099.1.0"):
        sweep(quick, {"crack.a": [9]}, scheduler=dask.address)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGSTOP])
def test_scheduler_ends_or_falls_silent(dask, quick, monkeypatch, capfd, stop):
    """Either way the members fail with that cause, and Dask prints nothing."""
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    monkeypatch.setattr(cluster, "SILENT_SECONDS", 0.5)
    monkeypatch.setattr(cluster, "_LOOK_SECONDS", 0.2)
    end = lambda _: dask.scheduler.send_signal(stop)  # noqa: E731
    result = sweep(quick, {"crack.a": [9]}, scheduler=dask.address, progress=end)
    assert "scheduler was lost" in result.members[0].error
    assert not capfd.readouterr().err


def test_unreachable_scheduler(tmp_path, monkeypatch):
    """An address at which nothing listens gives a message that names it."""
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        vary = ("--vary", "crack.a=5", "--out", tmp_path)
        status, result = call("sweep", EXAMPLES / "bare.toml", *vary, "--scheduler", address)
    assert status == 1 and address in result["error"]
