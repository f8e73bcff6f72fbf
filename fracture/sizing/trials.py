"""Patches that are tried: what each lacks, and where that is kept."""

import math
from collections.abc import Callable
from contextlib import closing
from functools import partial

from fracture.assessment.wording import margin_text
from fracture.case import Case, Design
from fracture.core.pace import Pace
from fracture.runs.records import Json
from fracture.sizing.folder import DesignFolder
from fracture.sizing.search import Shortfalls
from fracture.sizing.space import Point, Space
from fracture.sizing.wording import MIN_INTERVAL, MIN_LIFE, STRENGTH, demand_of, sizes_text
from fracture.sweeps.assessing import Assessed
from fracture.sweeps.grid import name_of
from fracture.sweeps.pool import Pool
from fracture.sweeps.worker import Outcome, Task, job


def shortfalls(verdict: Json, table: Design) -> dict[str, float]:
    """log(needed / had) of each requirement that is assessed."""
    pairs = {
        check["name"]: (needed, check["allowable"])
        for check in verdict["checks"]
        if (needed := demand_of(check, table.min_life)) is not None and check["allowable"]
    }
    if verdict["used_at_start"]:
        pairs[STRENGTH] = verdict["used_at_start"], 1.0
    for name, least, had in (
        (MIN_LIFE, table.min_life, "life"),
        (MIN_INTERVAL, table.min_interval, "interval"),
    ):
        if least:
            value = verdict.get(had, 0.0)  # An interval that could not be assessed is not met.
            pairs[name] = least, math.inf if value is None else value
    return {name: _log_ratio(*pair) for name, pair in pairs.items()}


def _log_ratio(needed: float, had: float) -> float:
    if not needed or had == math.inf:
        return -math.inf
    return math.log(needed / had) if had else math.inf


def margin_of(shortfall: float) -> float | None:
    """had / needed - 1. None has no limit."""
    return None if shortfall < -600 else math.expm1(-shortfall)


class Trials:
    """Has them made by a pool, unless the folder holds them."""

    def __init__(
        self,
        space: Space,
        accuracy: str,
        pool: Pool,
        folder: DesignFolder,
        tell: Callable[[str], object],
    ) -> None:
        self._space, self._accuracy = space, accuracy
        self._pool, self._folder, self._tell = pool, folder, tell
        self.listed: dict[str, Json] = {}
        """What the result says of each, in the search's order"""
        self._steps: dict[str, list[Json]] = {}
        self._whole: dict[str, Assessed] = {}
        self._pace, self._made = Pace(), 0

    def __call__(self, points: list[Point], exact: bool) -> list[Shortfalls | None]:
        """The likely choice gets its whole assessment at once, to save a round."""
        accuracy = self._accuracy if exact else "draft"
        cases = [self._case(point, accuracy) for point in points]
        names = [*map(name_of, cases)]
        brief = Task.SCREEN_INTERVAL if self._space.table.min_interval else Task.SCREEN
        tasks = {name: brief for name in names if not self._is_known(name)}
        if exact and names[0] in tasks and len(points) > 1:
            tasks[names[0]] = Task.ASSESS
        own = dict(zip(names, zip(points, cases, strict=True), strict=True))
        self.listed |= {name: self._entry(*own[name], name) for name in names}
        work = {name: partial(job, own[name][1], task=task) for name, task in tasks.items()}
        with closing(self._pool.solve(work, 2)) as outcomes:
            for name, outcome in outcomes:
                self._enter(name, outcome, with_interval=tasks[name] != Task.SCREEN)
                self.listed[name] = entry = self._entry(*own[name], name, outcome.error)
                self._made += 1
                self._tell(_news(entry, self._space.values(own[name][0])) + self._left())
        return [self._shortfalls(name) for name in names]

    def _left(self) -> str:
        """A search takes some five trials for each key, and its confirmation as long as four."""
        to_come = max(5 * len(self._space.axes) - len(self.listed), 0) + 4
        return self._pace.left(self._made / (self._made + to_come))

    def whole(self, point: Point) -> Outcome:
        """With the assessment of a patch that was tried at the case's accuracy."""
        case = self._case(point, self._accuracy)
        if (name := name_of(case)) in self._whole:
            return Outcome(assessment=self._whole[name])
        self._tell(f"{sizes_text(self._space.values(point))}: the whole assessment")
        work = {name: partial(job, case, steps=self._steps.get(name), task=Task.ASSESS)}
        ((_, outcome),) = self._pool.solve(work)
        return outcome

    def _case(self, point: Point, accuracy: str) -> Case:
        case = self._space.case_at(point)
        assert case is not None
        return case.with_values({"analysis.accuracy": accuracy})

    def _is_known(self, name: str) -> bool:
        verdict = self._folder.verdicts.get(name)
        return bool(verdict and (verdict["with_interval"] or not self._space.table.min_interval))

    def _enter(self, name: str, outcome: Outcome, *, with_interval: bool) -> None:
        if outcome.verdict is not None:
            self._steps[name] = outcome.steps or []
            self._folder.add(name, outcome.verdict | {"with_interval": with_interval})
        if outcome.assessment is not None:
            self._whole[name] = outcome.assessment

    def _shortfalls(self, name: str) -> Shortfalls | None:
        if not self._is_known(name):
            return None
        return shortfalls(self._folder.verdicts[name], self._space.table)

    def _entry(self, point: Point, case: Case, name: str, error: str | None = None) -> Json:
        lacks = self._shortfalls(name)
        verdict = self._folder.verdicts[name] if lacks is not None else {}
        failed = [name for name, each in (lacks or {}).items() if each > 0]
        return {
            "patch": self._space.values(point),
            "volume": self._space.volume(point),
            "accuracy": case.analysis.accuracy,
            "feasible": lacks is not None and not failed,
            "failed": failed,
            "margins": {name: margin_of(each) for name, each in (lacks or {}).items()},
            "life": verdict.get("life"),
            "interval": verdict.get("interval") if self._space.table.min_interval else None,
            "error": error,
        }


def _news(entry: Json, values: dict[str, float]) -> str:
    start = f"{sizes_text(values)}, {entry['accuracy']}:"
    if entry["error"]:
        return f"{start} could not be assessed. {entry['error']}"
    failed = (f"{name} ({margin_text(entry['margins'][name])})" for name in entry["failed"])
    return f"{start} {'fails ' + ', '.join(failed) if entry['failed'] else 'passes'}"
