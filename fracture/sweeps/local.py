"""Members on this machine's cores."""

import math
import os
import queue
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from fracture.sweeps.worker import THREAD_SETTINGS, Outcome, Outcomes, Work, Worker


def cores() -> int:
    """The cores that this process may use, within a container's quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    count = len(affinity(0)) if affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, math.ceil(quota / period))
    return count


def share_cores(jobs: int | None, members: int) -> tuple[int, int]:
    """The number of processes and the threads of each. A lower limit in the environment holds."""
    available = cores()
    processes = max(1, min(jobs or available, available, members))
    limits = [os.environ.get(name, "") for name in THREAD_SETTINGS]
    threads = min([available // processes, *(int(n) for n in limits if n.isdecimal())])
    return processes, max(threads, 1)


class LocalWorkers:
    """Processes that last from one batch of jobs to the next. Each starts with its first job."""

    def __init__(self, jobs: int | None, members: int) -> None:
        processes, threads = share_cores(jobs, members)
        self._workers = [Worker(threads) for _ in range(processes)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def solve(self, work: Work) -> Outcomes:
        """Start the jobs in the order given, and yield each name and outcome as it comes."""

        def solve(name: str) -> tuple[str, Outcome]:
            worker = self._idle.get()
            try:
                return name, worker.solve(work[name]())
            finally:
                self._idle.put(worker)

        with ThreadPoolExecutor(len(self._workers)) as waiters:
            try:
                for future in as_completed([waiters.submit(solve, name) for name in work]):
                    yield future.result()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
