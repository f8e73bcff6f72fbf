"""Find what a sweep lacks, have it solved, and keep the folder up to date."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from fracture.case import Case, differences
from fracture.case.model import variations
from fracture.case.panel import may_turn, symmetry
from fracture.core.errors import InputError
from fracture.core.ownership import OwnFiles, check_holds_none, in_the_way
from fracture.core.pace import Pace
from fracture.crack.site import all_sites
from fracture.presentation.summary import life_text
from fracture.runs.records import Json, Record
from fracture.runs.results import Run
from fracture.runs.store import RunFolder
from fracture.runs.stored_case import as_stored
from fracture.sweeps.grid import Plan, plan
from fracture.sweeps.index import (
    ASSESSMENT,
    INDEX,
    MEMBERS,
    assessment_key,
    member_of,
    read_index,
    write_index,
)
from fracture.sweeps.members import Sweep
from fracture.sweeps.pool import pool_of
from fracture.sweeps.table import assessment_news, label, write_tables
from fracture.sweeps.worker import Outcome, Task, Work, cause_of, check_sendable, job

PLOTS = ("a-n.png", "fronts.png", "life.png", "k-a.png", "paths.png")
_OUTPUTS = ("table.csv", "table.json", *PLOTS)


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[Any]],
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    bare: bool = False,
    assess: bool = False,
    progress: Callable[[str], object] | None = None,
) -> Sweep:
    """Run the case for each combination of the values in `vary`, such as {"crack.a": [5, 10]}.

    Members run in up to `jobs` processes (one a core by default), or on the Dask cluster at
    `scheduler`. One that fails has an `error`, and the others finish. With `out`, the runs, a table
    and plots are stored there, and what is there already is not computed again. `bare` adds each
    member's plate without its patch, and `assess` each one's assessment. `progress` is given a
    line of text as each run ends.

    >>> import fracture
    >>> case = fracture.load_case("case.toml")
    >>> low, high = fracture.sweep(case, {"load.max_stress": [50, 100]}, jobs=1).members
    >>> round(low.run.cycles / high.run.cycles, 1)  # 2^m, with m = 3
    8.0
    """
    planned = plan(variations(case), vary, bare, None if out is None else Path(out), assess=assess)
    return carry_out(planned, out=out, jobs=jobs, scheduler=scheduler, progress=progress)


def carry_out(
    planned: Plan,
    *,
    out: str | os.PathLike[str] | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[str], object] | None,
) -> Sweep:
    tell = progress or (lambda _: None)
    with ExitStack() as stack:
        pool = stack.enter_context(pool_of(jobs, scheduler, tell))
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        stack.enter_context(RunFolder(path).locked())
        ledger = _Ledger(planned, path, kept=out is not None)
        missing = ledger.begin(tell)
        for case in planned.cases.values() if planned.assessed else ():
            check_sendable(case)
        for record in missing.values():
            check_sendable(record.case)
        runs = {
            name: partial(job, record.case, steps=record.steps)
            if scheduler
            else partial(job, record.case, folder=ledger.folder(name).path)
            for name, record in sorted(missing.items(), key=lambda item: -_cost(item[1].case))
        }

        def solve(work: Work, enter: Callable[[str, Outcome], str]) -> None:
            pace = Pace()
            with closing(pool.solve(work, len(planned.cases) * planned.assessed)) as outcomes:
                for number, (name, outcome) in enumerate(outcomes, start=1):
                    left = pace.left(number / len(work))
                    tell(f"[{number}/{len(work)}] {enter(name, outcome)}{left}")

        try:
            tell(f"{len(runs)} of {len(planned.cases)} runs to compute.")
            solve(runs, ledger.enter)
            if planned.assessed:
                assessments = ledger.assessments_to_make()
                tell(f"{len(assessments)} assessments to make.")
                solve(assessments, ledger.enter_assessment)
            return ledger.finish()
        except BaseException as error:
            if out is not None:
                error.add_note(f"What is finished is kept. Run the sweep again with --out {path}.")
            raise


def _cost(case: Case) -> float:
    """A rough rank of the time that a run takes, so that the longest can start first."""
    accuracy = {"draft": 1, "standard": 3, "fine": 12}[case.analysis.accuracy]
    doublings = (case.patch, case.load.spectrum, case.analysis.nonlinear, not case.crack.through)
    slenderness = case.plate.width / case.plate.thickness
    tips = sum(site.mirror_of is None for site in all_sites(case))
    halves = 1 if symmetry(case).y else 2
    return float(accuracy * tips * halves * 2 ** sum(map(bool, doublings)) * slenderness**0.25)


class _Ledger:
    """The sweep's folder, with its finished runs and its failures by name."""

    def __init__(self, planned: Plan, path: Path, *, kept: bool) -> None:
        self.plan, self.path, self.kept = planned, path, kept
        self.runs: dict[str, Run] = {}
        self.assessments: dict[str, Json] = {}
        self.errors: dict[str, str] = {}

    def folder(self, name: str) -> RunFolder:
        return RunFolder(self.path / MEMBERS / name)

    def begin(self, tell: Callable[[str], object]) -> dict[str, Record]:
        """Take in the finished runs, and return the records of the others."""
        self._check_free()
        OwnFiles(self.path).remove(*_OUTPUTS, "report.html")
        self._write_index()
        missing = {}
        for name in self.plan.cases:
            try:
                record = self._stored(name, tell)
            except InputError as error:
                self.enter(name, Outcome(str(error)))
                continue
            if record.result is None:
                missing[name] = record
            else:
                self._add(name, record, 0)
        return missing

    def enter(self, name: str, outcome: Outcome) -> str:
        """Take in a run, and return the news of it."""
        error = outcome.error
        try:
            if outcome.steps:
                record = Record(self.plan.cases[name], outcome.steps, outcome.result)
                self.folder(name).write(record)
            if error is None:
                self._add(name, self.folder(name).read(), outcome.fronts_solved)
        except (OSError, InputError) as failure:
            error = cause_of(failure)
        if error is not None:
            self.errors[name] = error
            self._write_index()
            return f"{self._label(name)}: failed. {error}"
        return f"{self._label(name)}: {life_text(self.plan.cases[name], self.runs[name].cycles)}"

    def assessments_to_make(self) -> Work:
        """Take in the stored ones. The others start from their members' finished runs."""
        from fracture.sweeps.assessing import stored_fields

        def from_run(name: str) -> bytes:
            run = self.folder(name).read()
            return job(self.plan.cases[name], steps=run.steps, result=run.result, task=Task.ASSESS)

        work = {}
        for name in (m["run"] for m in self.plan.members if m["run"] in self.runs):
            if fields := stored_fields(self.folder(name).path / ASSESSMENT, self.plan.cases[name]):
                self.assessments[name] = fields
            else:
                work[name] = partial(from_run, name)
        return work

    def enter_assessment(self, name: str, outcome: Outcome) -> str:
        error, folder = outcome.error, self.folder(name).path / ASSESSMENT
        try:
            if made := outcome.assessment:
                case = self.plan.cases[name]
                self.assessments[name] = made.store(folder, case) if self.kept else made.fields
        except (OSError, InputError) as failure:
            error = cause_of(failure)
        if error is None:
            return f"{self._label(name)}: {assessment_news(self.assessments[name])}"
        self.errors[assessment_key(name)] = error
        self._write_index()
        return f"{self._label(name)}: the assessment failed. {error}"

    def _label(self, name: str) -> str:
        member = next(m for m in self.plan.members if name in (m["run"], m["bare"]))
        text = label(member["parameters"], self.plan.cases[name])
        return text + ("" if name == member["run"] else ", bare")

    def finish(self) -> Sweep:
        made = self.assessments if self.plan.assessed else None
        members = tuple(member_of(m, self.runs, self.errors, made) for m in self.plan.members)
        result = Sweep(keys=self.plan.keys, members=members, out=self.path if self.kept else None)
        if self.kept:
            write_tables(result, self.path)
            if any(member.run for member in members):
                from fracture.sweeps.plots import save_plots

                save_plots(result, [self.path / name for name in PLOTS])
        return result

    def _check_free(self) -> None:
        check_holds_none(
            self.path, run="a single run", assessment="an assessment", design="a design"
        )
        index, members = self.path / INDEX, self.path / MEMBERS
        if index.is_symlink():
            raise in_the_way(index)
        if index.exists():
            read_index(self.path)
        if os.path.lexists(members) and not members.is_dir():
            raise in_the_way(members)
        cases = self.plan.cases.values()
        turning = any(may_turn(case) or any(c.angle for c in case.all_cracks) for case in cases)
        OwnFiles(self.path).check_free(*(n for n in _OUTPUTS if turning or n != PLOTS[-1]))

    def _stored(self, name: str, tell: Callable[[str], object]) -> Record:
        """What the member's folder holds of its case. A damaged run there is started again."""
        case, folder = self.plan.cases[name], self.folder(name)
        if not folder.exists():
            return Record(case)
        record = None
        with suppress(InputError):
            record = folder.read()
        if record and not differences(record.case, case):
            self.plan.cases[name] = case = as_stored(case, record.case)
            return replace(record, case=case)
        if record or folder.path.is_symlink():
            raise InputError(
                f"{folder.path} holds, or links to, a run that is not this member's. Move it away."
            )
        with folder.locked():
            for file in folder.foreign_records():
                names = (file.with_name(f"{file.name}.unreadable-{k}") for k in count(1))
                kept = file.rename(next(name for name in names if not os.path.lexists(name)))
                tell(f"{file} cannot be read, so its run starts again. It is kept as {kept.name}.")
            folder.clear()
        return Record(case)

    def _add(self, name: str, record: Record, solved: int) -> None:
        out = self.folder(name).path if self.kept else None
        record = replace(record, case=self.plan.cases[name])
        self.runs[name] = record.run(out=out, fronts_solved=solved)

    def _write_index(self) -> None:
        write_index(self.path, self.plan.keys, self.plan.members, self.errors, self.plan.assessed)
