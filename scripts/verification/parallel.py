"""Independent checks side by side, each on one thread, in one pool for all sections."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from typing import Any

from verification.check import Check

Section = Callable[[], Iterable[Check]]


@cache
def pool() -> ProcessPoolExecutor:
    """From now on, every process that starts has one thread."""
    names = "OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"
    os.environ.update(dict.fromkeys(names, "1"))
    return ProcessPoolExecutor(mp_context=get_context("spawn"))


def each(function: Callable[..., Any], *arguments: Iterable[Any]) -> Iterator[Any]:
    """Like map, on all the cores. Closing it drops the jobs that have not begun."""
    yield from pool().map(function, *arguments)


def as_one_job(section: Section) -> Section:
    """For a section that does not share out its own work."""
    return partial(_in_a_worker, section)


def _in_a_worker(section: Section) -> list[Check]:
    return pool().submit(_listed, section).result()


def _listed(section: Section) -> list[Check]:
    return list(section())
