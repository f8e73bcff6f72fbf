"""A run's folder. docs/how-to/runs.md describes the format."""

import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path

import numpy as np

from fracture.case import Case, differences
from fracture.case.panel import symmetry
from fracture.case.table import stated, tables_in
from fracture.core import locking
from fracture.core.atomic import write_text
from fracture.core.errors import InputError
from fracture.core.ownership import OwnFiles, check_holds_none, in_the_way
from fracture.core.signatures import is_blank, is_record
from fracture.core.version import __version__
from fracture.crack.site import Site, all_sites, tips_differ
from fracture.growth.fingerprint import law_samples
from fracture.runs.derived import history_table, write_fronts
from fracture.runs.legacy import with_both_tips
from fracture.runs.records import Json, Record, sites_in, step_from
from fracture.runs.results import Run
from fracture.runs.stored_case import as_stored, stored_case

FORMAT = 2
"""The newest. A run that format 1 can hold is stored in that, so that earlier versions open it."""
_FORMATS = (1, FORMAT)

STEP_DIGITS = 5
"""At least so many are in the name of a step's file."""

_TABLES = ("history.csv", "fronts.vtu")
_DERIVED = (*_TABLES, "report.html", "comparison.png")
"""The files that hold only for a finished run."""


class RunFolder:
    """Reads and writes one stored run. It deletes and replaces only files that fcg3d wrote."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.files = OwnFiles(path)

    def exists(self) -> bool:
        return (self.path / "run.json").is_file()

    def reading_of(self, case: Case) -> Case:
        """The case, with its files read as the run in this folder read them, if there is one."""
        with suppress(InputError):
            return as_stored(case, self.read().case)
        return case

    def holds(self, case: Case) -> bool:
        """Whether a run of this very case is stored here, finished or not."""
        with suppress(InputError, OSError, KeyError):
            head = self._read(self.path / "run.json", _check_head)
            return not differences(stored_case(head["case"], str(head.get("version"))), case)
        return False

    def locked(self) -> AbstractContextManager[None]:
        """Create the folder, and keep other writers out."""
        return locking.locked(self.path)

    def check_free(self, *, overwrite: bool) -> None:
        """Refuse to start a run where it would destroy, or hide, what is there."""
        if self._holds_sweep():
            raise InputError(f"out = {self.path}: it holds a sweep. Choose another folder.")
        check_holds_none(self.path, assessment="an assessment", design="a design")
        self._check_replaceable()
        if overwrite:
            return
        if self.exists():
            raise InputError(
                f"out = {self.path}: it already holds a run. Go on with --resume, replace it "
                "with --overwrite, or choose another folder."
            )
        for file in (*(self.path / name for name in _DERIVED), *self._records()):
            if file.exists():
                raise InputError(
                    f"out = {self.path}: it has no run.json, and {file} would pass for this "
                    "run's. Choose another folder, or go on with --overwrite, which removes the "
                    "file only if fcg3d wrote it."
                )

    def clear(self) -> None:
        """Remove the run, and nothing else that the folder holds."""
        self._check_replaceable()
        self._unfinish()
        for file in reversed(self._records()):
            file.unlink()

    def foreign_records(self) -> list[Path]:
        """Files with the names of run.json, a step or result.json, which we cannot tell as ours."""
        files = self._records()
        foreign = [file for file in files if not is_record(file, _kind(file))]
        return [file for file in foreign if not is_blank(file)] if foreign != files else foreign

    def begin(self, case: Case) -> None:
        """Store the case, and mark the run as not finished."""
        self._check_replaceable()
        self._unfinish()
        (self.path / "steps").mkdir(exist_ok=True)
        head = {"format": _format_of(case), "version": __version__, "case": case.to_dict()}
        rates = law_samples(case)
        self._write("run.json", head | {"law_samples": rates} if rates else head)

    def check_same_function(self, case: Case) -> None:
        """Refuse a Python function that gives other rates than the one the run started with."""
        stored = self._read(self.path / "run.json", _check_head).get("law_samples", [])
        rates = law_samples(case)
        if len(stored) == len(rates) and not np.allclose(stored, rates, rtol=1e-9, atol=0):
            raise InputError(
                "growth.law gives other rates than the stored run's function, so the run cannot be "
                "resumed. Pass the same function, or start again with overwrite."
            )

    def add_step(self, number: int, step: Json) -> None:
        self._write(_step_name(number), step)

    def finish(self, record: Record) -> None:
        assert record.result is not None
        run = record.run(out=self.path)
        self.files.write("history.csv", history_table(run))
        with self.files.replacing("fronts.vtu") as scratch:
            write_fronts(run, scratch)
        self._write("result.json", record.result)

    def write(self, record: Record) -> None:
        """Store a record that was computed elsewhere, finished or not."""
        with self.locked():
            self.begin(record.case)
            for number, step in enumerate(record.steps):
                self.add_step(number, step)
            if record.result is not None:
                self.finish(record)

    def read(self) -> Record:
        if self._holds_sweep():
            raise InputError(
                f"{self.path} is a sweep, not a single run. Give a member's folder, which the "
                "column `folder` of its table.csv names."
            )
        if not self.exists():
            raise InputError(
                f"{self.path} is not a stored run: it has no run.json. "
                "Give the folder that `fcg3d run` printed."
            )
        head = self._read(self.path / "run.json", _check_head)
        if head["format"] not in _FORMATS:
            raise InputError(
                f"{self.path} has format {head['format']}, from fcg3d {head.get('version')}; this "
                f"fcg3d {__version__} reads formats up to {FORMAT}. Upgrade fcg3d to open it."
            )
        files = [
            file
            for number, file in enumerate(self._step_files())
            if int(file.stem) == number or is_record(file, "step")
        ]
        for number, file in enumerate(files):
            if int(file.stem) != number:
                raise InputError(
                    f"{self.path} is damaged: step {number} is missing. "
                    "Remove the later steps and result.json, then resume the run."
                )
        try:
            case = stored_case(head["case"], str(head.get("version")))
        except InputError as error:
            raise _damaged(self.path / "run.json", str(error)) from error
        sites = all_sites(case)
        check = partial(_check_step, case=case, sites=sites)
        steps = [self._read(file, check) for file in files]
        result = None
        if (file := self.path / "result.json").exists():
            result = self._read(file, _check_result)
            if not steps or not _ends_run(steps[-1], result):
                raise InputError(
                    f"{self.path} is damaged: step {len(steps)} is missing. "
                    "Remove result.json, then resume the run."
                )
        return Record(case, steps, result)

    def _holds_sweep(self) -> bool:
        return (self.path / "sweep.json").exists() and not is_record(self.path / "run.json")

    def _step_files(self) -> list[Path]:
        """In their order. A longer name is a step's only if it follows on: others may be dates."""
        name = re.compile(rf"[0-9]{{{STEP_DIGITS}}}\.json")
        steps = self.path / "steps"
        names = sorted(filter(name.fullmatch, os.listdir(steps))) if steps.is_dir() else []
        files, number = [steps / name for name in names], 10**STEP_DIGITS
        while os.path.lexists(file := self.path / _step_name(number)):
            files.append(file)
            number += 1
        return files

    def _records(self) -> list[Path]:
        """What is there of run.json, the steps and result.json, in the order of writing."""
        files = (self.path / "run.json", *self._step_files(), self.path / "result.json")
        return [file for file in files if os.path.lexists(file)]

    def _check_replaceable(self) -> None:
        steps = self.path / "steps"
        if steps.is_symlink() or steps.is_file():
            raise in_the_way(steps)
        for file in self.foreign_records():
            raise in_the_way(file)
        self.files.check_free(*_TABLES)

    def _unfinish(self) -> None:
        (self.path / "result.json").unlink(missing_ok=True)
        self.files.remove(*_DERIVED)

    def _write(self, name: str, values: Json) -> None:
        file = self.path / name
        if os.path.lexists(file) and not (is_record(file, _kind(file)) or is_blank(file)):
            raise in_the_way(file)
        write_text(file, json.dumps(values, allow_nan=False) + "\n")

    @staticmethod
    def _read(file: Path, check: Callable[[Json], object]) -> Json:
        try:
            values: Json = json.loads(file.read_text(encoding="utf-8-sig"))
            check(values)
        except (ValueError, KeyError, TypeError, IndexError, RecursionError) as error:
            raise _damaged(file, f"{type(error).__name__}: {error}") from error
        return values


def _format_of(case: Case) -> int:
    """2 for a case with keys that 0.1.0 lacked, or with tips that differ or slide."""
    return 2 if tips_differ(case) or _has_panel_keys(case) or not symmetry(case).y else 1


def _has_panel_keys(case: Case) -> bool:
    return any(name in stated(table) for _, table in tables_in(case) for name in table._added)


def _lost_symmetry(case: Case, sites: Sequence[Site]) -> bool:
    """Whether an earlier version would have held one of two tips that are now both modelled."""
    return (
        len(sites) == 2
        and not sites[0].mirrored
        and (sites[0].is_half or not _has_panel_keys(case))
    )


def _step_name(number: int) -> str:
    return f"steps/{number:0{STEP_DIGITS}d}.json"


def _kind(record: Path) -> str:
    return "step" if record.stem.isdecimal() else record.stem


def _check_head(head: Json) -> object:
    return head["format"] in _FORMATS and head["case"]["growth"]["law"]


def _check_step(values: Json, case: Case, sites: Sequence[Site]) -> object:
    """Also brings a step that holds one of two tips up to date, in place."""
    if len(values["fronts"]) == 1 and _lost_symmetry(case, sites):
        values |= with_both_tips(values)
    for each in (*values["before"], values):
        step_from(each, case, sites_in(values, sites))
    return values["state"]["stop"]


def _check_result(result: Json) -> object:
    return result["stop_reason"], float(result["K_error"]), list(result["warnings"])


def _ends_run(step: Json, result: Json) -> bool:
    """Without its last steps a run would still open, with too short a life."""
    return step["state"]["stop"] is not None and result.get("cycles") in (None, step["cycles"])


def _damaged(file: Path, cause: str) -> InputError:
    fix = {
        "run.json": "remove it and run the case again with --overwrite",
        "result.json": "remove it and resume the run",
    }.get(file.name, "remove it, the later steps and result.json, and resume the run")
    return InputError(f"{file} is damaged ({cause}). Restore it from a copy, or {fix}.")


def load_run(path: str | os.PathLike[str]) -> Run:
    """Open a stored run, finished or not.

    >>> import fracture
    >>> run = fracture.load_run("runs/first")
    >>> print(f"{run.stop_reason} at {run.steps[-1].a:.1f} mm")
    crack_length at 12.0 mm
    """
    folder = RunFolder(path)
    record = folder.read()
    if not record.steps:
        raise InputError(f"{folder.path} holds no solved front yet. Go on with `run --resume`.")
    return record.run(out=folder.path)
