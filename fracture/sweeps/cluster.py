"""Members on a Dask cluster. Cases go out and records come back over its connections."""

import queue
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from importlib import metadata
from typing import Any

from fracture.core.version import __version__
from fracture.sweeps.connection import client_of, mismatch, within
from fracture.sweeps.worker import Outcome, Outcomes, Work, Worker, cause_of

CONNECT_SECONDS = 5
SILENT_SECONDS = 60
"""A scheduler that leaves a question unanswered for so long is taken as lost."""
_LOOK_SECONDS = 3

# Both go as text, for `eval`. A function of ours would be imported as the task is unpacked, and a
# worker that cannot import it leaves the cluster without a word.
_SOLVE = "__import__('fracture.sweeps.cluster').sweeps.cluster.solve_member(job, version)"
_VERSION = "__import__('fracture.sweeps.cluster').__version__"


def connected(address: str) -> AbstractContextManager[Any]:
    """A client of the scheduler at an address."""
    return client_of(address, CONNECT_SECONDS)


def solve_on_cluster(work: Work, client: Any, tell: Callable[[str], object]) -> Outcomes:
    """Yield each name and outcome as it comes. Dask hands a lost worker's job to another."""
    cluster, left = _Cluster(client, work, tell), dict.fromkeys(work)
    try:
        cluster.start()
        while left:
            name, outcome = cluster.next_outcome()
            del left[name]
            yield name, outcome
    except _Unusable as cause:
        for name in left:
            yield name, Outcome(str(cause))


class _Unusable(Exception):
    """No more members can be solved on this cluster."""


class _Cluster:
    """The members that are out, and what is known of the workers."""

    def __init__(self, client: Any, work: Work, tell: Callable[[str], object]) -> None:
        self.client, self.work, self.tell = client, work, tell
        self.done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.out: dict[Any, tuple[str, list[str] | None]] = {}
        """For each future, its member's name and the workers that it is kept to, if any"""
        self.retried: set[str] = set()
        self.faults: dict[str, str | None] = {}
        """For each worker that has been seen, why it cannot solve a member; None if it can"""
        self.doubts: list[str] = []
        """Differences of version, which may or may not matter"""
        self.waiting = False

    def start(self) -> None:
        if not self.work:
            return
        self._compare_versions()
        fit = self._fit_workers()
        for name in self.work:
            self._submit(name, fit)

    def next_outcome(self) -> tuple[str, Outcome]:
        while True:
            try:
                future = self.done.get(timeout=_LOOK_SECONDS)
            except queue.Empty:
                self._look()
                continue
            if future not in self.out:
                continue
            name, _ = self.out.pop(future)
            outcome = self._outcome(future)
            future.release()
            if outcome.error and outcome.steps is None and name not in self.retried:
                # It never started, perhaps on an unfit worker that has only just joined.
                self.retried.add(name)
                if fit := self._fit_workers():
                    self._submit(name, fit)
                    continue
            return name, outcome

    def _submit(self, name: str, workers: list[str] | None) -> None:
        given = {"job": self.work[name](), "version": __version__}
        rank = list(self.work).index(name)
        future = self._ask(
            lambda: self.client.submit(
                eval, _SOLVE, given, pure=False, priority=-rank, workers=workers
            )
        )
        self.out[future] = name, workers
        future.add_done_callback(self.done.put)

    def _outcome(self, future: Any) -> Outcome:
        if future.cancelled():
            raise self._lost()
        try:
            outcome: Outcome = within(10 * SILENT_SECONDS, future.result)
            return outcome
        except Exception as error:
            self._ask(self.client.nthreads)
            return Outcome(
                " ".join([f"The cluster could not run it. {cause_of(error)}", *self.doubts[:1]])
            )

    def _look(self) -> None:
        fit, present = self._fit_workers(), set(self._ask(self.client.nthreads))
        for future, (name, workers) in list(self.out.items()):
            if workers and present.isdisjoint(workers):
                del self.out[future]
                self._ask(future.cancel)
                self._submit(name, fit)
        was_waiting, self.waiting = self.waiting, not present
        if self.waiting and self.faults and self.doubts:
            raise _Unusable(" ".join(["Every worker has left.", *self.doubts[:1]]))
        if self.waiting and not was_waiting:
            self.tell(
                "The scheduler has no workers. Waiting for one; Ctrl-C stops the sweep. A worker "
                f"that joins and at once leaves may need Dask {metadata.version('dask')}."
            )

    def _fit_workers(self) -> list[str] | None:
        """Those that have our fcg3d, if others do not. A cluster with only others is unusable."""
        present = list(self._ask(self.client.nthreads))
        if new := [address for address in present if address not in self.faults]:
            self._examine(new)
        faults = [fault for address in present if (fault := self.faults.get(address))]
        if faults and len(faults) == len(present):
            raise _Unusable(faults[0])
        return [address for address in present if not self.faults.get(address)] if faults else None

    def _compare_versions(self) -> None:
        found = self._ask_workers(self.client.get_versions)
        others = {"The scheduler": found.get("scheduler", {})}
        others |= {f"The worker {where}": its for where, its in found.get("workers", {}).items()}
        for doubt in filter(None, map(mismatch, others, others.values())):
            if doubt not in self.doubts:
                self.doubts.append(doubt)
                self.tell(doubt)

    def _examine(self, workers: list[str]) -> None:
        ours = __version__
        self._compare_versions()
        answers = self._ask_workers(
            lambda: self.client.run(eval, _VERSION, {}, workers=workers, on_error="return")
        )
        for address in workers:
            answer, fault = answers.get(address), None
            if isinstance(answer, str) and answer != ours:
                fault = f"The worker {address} has fcg3d {answer}. Install {ours} there."
            elif isinstance(answer, ImportError):
                fault = (
                    f"The worker {address} cannot import fcg3d ({answer}). Install {ours} there."
                )
            self.faults[address] = fault
            if fault:
                self.tell(fault)

    def _ask(self, question: Callable[[], Any]) -> Any:
        if self.client.status != "running":
            raise self._lost()
        try:
            return within(SILENT_SECONDS, question)
        except Exception as error:
            raise self._lost() from error

    def _ask_workers(self, question: Callable[[], Any]) -> Any:
        """A worker may leave before it answers, which is no reason to give up on the others."""
        try:
            return self._ask(question)
        except _Unusable:
            self._ask(self.client.nthreads)
            return {}

    def _lost(self) -> _Unusable:
        return _Unusable(
            " ".join(["The scheduler was lost, or it cancelled the member.", *self.doubts[:1]])
        )


def solve_member(job: bytes, version: str) -> Outcome:
    """One Dask task. Its own process keeps a crash, gmsh and the GIL away from other tasks."""
    if version != __version__:
        return Outcome(f"The worker has fcg3d {__version__}. Install {version} there.")
    with closing(Worker(threads=1)) as worker:
        return worker.solve(job)
