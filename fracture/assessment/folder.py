"""An assessment's folder: its JSON, its runs, and their tables as CSV."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from fracture.assessment.enclosing import Start
from fracture.assessment.geometry_factor import GeometryFactor
from fracture.assessment.page import EXTRA_RUNS, FILE, MAPS, RUNS
from fracture.assessment.wording import Fields
from fracture.case import Case
from fracture.core.errors import InputError
from fracture.core.ownership import OwnFiles, in_the_way
from fracture.core.signatures import is_blank, is_record
from fracture.presentation.bond_maps import BondMap
from fracture.running import growing
from fracture.runs.records import Record
from fracture.runs.results import Run, Step
from fracture.runs.store import RunFolder

_FACTOR, _STRENGTH, _REPORT = "geometry_factor.csv", "residual_strength.csv", "report.html"


@contextmanager
def claimed(folder: Path, case: Case, *, overwrite: bool, resume: bool) -> Iterator[None]:
    """Keep other writers out of the folder, and make it ready. A refusal changes nothing."""
    with RunFolder(folder).locked():
        for kind in ("run", "sweep", "design"):
            if is_record(folder / f"{kind}.json"):
                raise InputError(
                    f"out = {folder}: it holds a {kind}, not an assessment. Choose another folder."
                )
        names = (*RUNS, *EXTRA_RUNS) if case.patch else RUNS[:1]
        _refuse_others_files(folder, names)
        every_run = (RunFolder(folder / name) for name in (*RUNS, *EXTRA_RUNS))
        runs = [run for run in every_run if run.exists() and _of_an_assessment(run)]
        intact = RunFolder(folder / RUNS[0])
        goes_on = resume and intact.exists()
        if goes_on:
            growing.continued(intact.read(), case)
            intact.check_same_function(case)
        elif (runs or (folder / FILE).exists()) and not overwrite:
            raise InputError(f"out = {folder}: {_why_not_free(folder, intact)}")

        OwnFiles(folder).remove(_REPORT, MAPS)
        (folder / FILE).unlink(missing_ok=True)
        for run in reversed(runs):
            run.files.remove(_FACTOR, _STRENGTH)
            if not goes_on:
                run.clear()
        yield


def _why_not_free(folder: Path, intact: RunFolder) -> str:
    state = "an assessment" if (folder / FILE).exists() else "an assessment that is not finished"
    go_on = "Go on with --resume, replace" if intact.exists() else "Replace"
    return f"it already holds {state}. {go_on} it with --overwrite, or choose another folder."


def _refuse_others_files(folder: Path, names: tuple[str, ...]) -> None:
    """Refuse if anything that is not ours lies where these runs or the results will go."""
    runs, result = [RunFolder(folder / name) for name in names], folder / FILE
    left_by_a_power_cut = runs[0].exists() and is_blank(result)
    if os.path.lexists(result) and not is_record(result) and not left_by_a_power_cut:
        raise in_the_way(result)
    OwnFiles(folder).check_free(MAPS)
    for run in runs:
        if os.path.lexists(run.path) and not run.path.is_dir():
            raise in_the_way(run.path)
        run.check_free(overwrite=run.exists())
        if run.exists() and not _of_an_assessment(run):
            raise InputError(
                f"out = {folder}: {run.path} holds a run that is no part of an assessment, and "
                "would be lost. Move it, or choose another folder."
            )
        if run.path.name in RUNS:
            run.files.check_free(_FACTOR, _STRENGTH)


def _of_an_assessment(run: RunFolder) -> bool:
    """False for a run that was made by itself. One that cannot be read may be a damaged one."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        head = json.loads((run.path / "run.json").read_text(encoding="utf-8-sig"))
        return head.get("case", {}).get("assessment") is not None
    return True


def grown(
    start: Start, folder: Path, name: str, on_step: Callable[[Step], object] | None = None
) -> Run:
    """One of the assessment's runs, taken up where a claimed folder has it."""
    case, run = start.case, RunFolder(folder / name)
    # An extra run's case follows from the other runs, which may have gone further since.
    stale = name in EXTRA_RUNS and run.exists() and not run.holds(case)
    if start.cracks is not None and (stale or not start.is_that_of(run)):
        with run.locked():
            run.clear()
        run.write(start.record())
        stale = False
    return growing.run(case, out=run.path, resume=not stale, overwrite=stale, on_step=on_step)


def store(fields: Fields, maps: Sequence[BondMap], folder: Path) -> None:
    """Write the tables and the maps, and last the JSON, which marks the folder as whole."""
    for name in RUNS[: 1 if fields["bare"] else None]:
        files = OwnFiles(folder / name)
        files.write(_STRENGTH, _strength_table(fields[name]["residual_strength"]))
        if factor := fields[name]["geometry_factor"]:
            files.write(_FACTOR, GeometryFactor(**factor).csv())
    if maps:
        OwnFiles(folder).write(MAPS, json.dumps([asdict(each) for each in maps]) + "\n")
    OwnFiles(folder).write(FILE, json.dumps(fields, allow_nan=False) + "\n")


def store_whole(
    fields: Fields, maps: Sequence[BondMap], records: Mapping[str, Record], folder: Path
) -> None:
    """Store an assessment that was made elsewhere, in place of any that the folder holds."""
    with claimed(folder, records[RUNS[0]].case, overwrite=True, resume=False):
        for name in (name for name in (*RUNS, *EXTRA_RUNS) if name in records):
            RunFolder(folder / name).write(records[name])
        store(fields, maps, folder)


def _strength_table(rows: Sequence[Fields]) -> str:
    lines = ["a [mm],depth [mm],cycles,K_limit [MPa*m^0.5],stress [MPa],limited_by"]
    for row in rows:
        numbers = (row[name] for name in ("a", "depth", "cycles", "K_limit", "stress"))
        cells = ["" if value is None else f"{value:.7g}" for value in numbers]
        lines.append(",".join([*cells, row["limited_by"] or ""]))
    return "\n".join(lines) + "\n"
