"""A process that solves members one after another.

It is a fresh interpreter that never imports the caller's script, so scripts need no __main__
guard. Jobs and outcomes pass through its standard input and output, and never touch a disk.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum, auto
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fracture.case import Case
from fracture.core.errors import AnalysisError, InputError
from fracture.runs.records import Json, Record

if TYPE_CHECKING:
    from fracture.sweeps.assessing import Assessed

THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)

# Ctrl-C is the parent's to handle.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "from fracture.sweeps.worker import serve; serve()"
)


@dataclass(frozen=True)
class Outcome:
    """What became of a job. A job that has a folder leaves its steps and result there."""

    error: str | None = None
    fronts_solved: int = 0
    steps: list[Json] | None = None
    result: Json | None = None
    verdict: Json | None = None
    """Of a repair that was screened or assessed"""
    assessment: "Assessed | None" = None


Work = Mapping[str, Callable[[], bytes]]
"""Jobs by name. Each holds a copy of its case's files, so it is made only when its turn comes."""
Outcomes = Generator[tuple[str, Outcome], None, None]


class Task(StrEnum):
    """The last three are for a repair, and use no folder."""

    RUN = auto()
    ASSESS = auto()
    SCREEN = auto()
    SCREEN_INTERVAL = auto()


def job(
    case: Case,
    *,
    folder: Path | None = None,
    steps: list[Json] | None = None,
    result: Json | None = None,
    task: Task = Task.RUN,
) -> bytes:
    """A case to go on with: in its folder, or from the steps given, and any result of those."""
    assert case.growth is not None
    law = case.growth.law
    values = (case.to_dict(), law, folder and str(folder.absolute()), steps or [], result, task)
    if not callable(law):
        return pickle.dumps(values)
    import cloudpickle  # type: ignore[import-untyped]

    try:
        return bytes(cloudpickle.dumps(values))
    except Exception as error:
        raise InputError(
            f"growth.law: the function cannot be sent to another process ({error}). "
            "Make it use only plain data, such as numbers and arrays."
        ) from error


def check_sendable(case: Case) -> None:
    if case.growth and callable(case.growth.law):
        job(case)


class Worker:
    """The parent's handle on one process, which is started again if it dies."""

    def __init__(self, threads: int) -> None:
        self._environment = os.environ | dict.fromkeys(THREAD_SETTINGS, str(threads))
        self._process: subprocess.Popen[bytes] | None = None
        self._guard, self._closed = threading.Lock(), False

    def solve(self, work: bytes) -> Outcome:
        with self._guard:
            if self._closed:
                return Outcome("It was interrupted.")
            process = self._process = self._process or self._start()
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump(work, process.stdin)
            process.stdin.flush()
            outcome: Outcome = pickle.load(process.stdout)
            return outcome
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with self._guard:
                return Outcome(self._end())

    def close(self) -> None:
        """End the process at once, from any thread. The steps that it stored are whole."""
        with self._guard:
            self._closed = True
            self._end(patience=0)

    def _start(self) -> subprocess.Popen[bytes]:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (_end closes it)
        return subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=self._environment,
        )

    def _end(self, patience: float = 2.0) -> str:
        """Clear the process away, and say how it ended."""
        process, self._process = self._process, None
        if process is None:
            return "It was interrupted."
        with suppress(subprocess.TimeoutExpired):
            process.wait(patience)
        process.kill()
        with self._log, suppress(OSError), process:
            self._log.seek(0)
            words = self._log.read()[-300:].decode(errors="replace").strip().splitlines()[-1:]
        status = process.wait()
        if status == -getattr(signal, "SIGKILL", 9):
            return "Its process was killed, perhaps for lack of memory. Try fewer --jobs."
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return " ".join([f"Its process died ({how}).", *words])


def serve() -> None:
    """The process's main loop. It ends as soon as its parent does."""
    requests, replies = (os.fdopen(os.dup(k), mode) for k, mode in enumerate(("rb", "wb")))
    # On Windows, loading SciPy or the like examines standard input, and waits for as long as a
    # thread is reading it (numpy/numpy#24290). So jobs come through the copy alone, and what every
    # job needs is loaded before that thread starts.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # What a library or a user's law prints must not mix with the replies.
    with suppress(Exception):  # Each job then fails with the cause.
        import_module("fracture.stepping.loop")
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(_solve(jobs.get()), replies)
        replies.flush()


def _solve(work: bytes) -> Outcome:
    from fracture.running.growing import complete, run

    record, solved = None, list[Any]()
    try:
        document, law, folder, steps, result, task = pickle.loads(work)
        case = Case.from_dict(document | {"growth": document["growth"] | {"law": law}})
        if task != Task.RUN:
            from fracture.sweeps.assessing import carried_out

            record = Record(case)  # If it fails, it has at least started.
            return carried_out(task, Record(case, steps, result))
        if folder:
            run(case, out=folder, resume=True, on_step=solved.append)
        else:
            complete(record := Record(case, steps), on_step=solved.append)
        error = None
    except Exception as failure:
        error = cause_of(failure)
    if record is None:
        return Outcome(error, len(solved))
    return Outcome(error, len(solved), record.steps, record.result)


def cause_of(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "Out of memory. Try fewer --jobs."
    if isinstance(error, InputError | AnalysisError):
        return str(error)
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}."
    return f"{type(error).__name__}: {error}"
