"""Where jobs are solved: on this machine's cores, or on a cluster."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from numbers import Integral
from typing import Any

from fracture.core.errors import InputError
from fracture.core.shadowing import check_not_shadowed
from fracture.sweeps.local import LocalWorkers
from fracture.sweeps.worker import Outcomes, Work


def check_means(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and (not isinstance(jobs, Integral) or jobs < 1):
        raise InputError(f"jobs = {jobs}: give a whole number of processes, 1 or more.")
    if jobs is not None and scheduler is not None:
        raise InputError(
            "jobs and scheduler are given together, but a cluster's workers set how many members "
            "run at once. Give only one."
        )


class Pool:
    def __init__(self, jobs: int | None, client: Any, tell: Callable[[str], object]) -> None:
        self._jobs, self._client, self._tell = jobs, client, tell
        self._local: LocalWorkers | None = None

    def solve(self, work: Work, later: int = 0) -> Outcomes:
        """Yield each name and outcome as it comes.

        The first batch shares out the cores, for itself and for a `later` one of so many jobs.
        """
        if self._client is not None:
            from fracture.sweeps.cluster import solve_on_cluster

            return solve_on_cluster(work, self._client, self._tell)
        self._local = self._local or LocalWorkers(self._jobs, max(len(work), later))
        return self._local.solve(work)

    def close(self) -> None:
        if self._local:
            self._local.close()


@contextmanager
def pool_of(
    jobs: int | None, scheduler: str | None, tell: Callable[[str], object]
) -> Iterator[Pool]:
    check_means(jobs, scheduler)
    check_not_shadowed()
    with ExitStack() as stack:
        client = None
        if scheduler is not None:
            from fracture.sweeps.cluster import connected

            client = stack.enter_context(connected(scheduler))
        pool = Pool(jobs, client, tell)
        stack.callback(pool.close)
        yield pool
