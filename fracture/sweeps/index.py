"""sweep.json, which lists a sweep's members and their folders. See docs/how-to/sweeps.md."""

import json
import os
from pathlib import Path

from fracture.assessment.page import holds_assessment, load_fields
from fracture.core.atomic import write_text
from fracture.core.errors import InputError
from fracture.core.version import __version__
from fracture.runs.records import Json
from fracture.runs.results import Run
from fracture.runs.store import load_run
from fracture.sweeps.members import Member, Sweep

FORMAT = 1
INDEX = "sweep.json"
MEMBERS = "members"
ASSESSMENT = "assessment"
"""The folder, within a member's, of its assessment"""
UNFINISHED = "It is not finished. Run the sweep again."


def write_index(
    out: Path, keys: tuple[str, ...], members: list[Json], errors: Json, assessed: bool = False
) -> None:
    """Each member has `parameters`, and the folder names `run` and `bare`; errors are by name."""
    index: Json = {"keys": keys, "members": members, "errors": errors}
    index |= {"assessed": True} if assessed else {}
    head = {"format": FORMAT, "version": __version__}
    write_text(out / INDEX, json.dumps(head | index, indent=1, allow_nan=False) + "\n")


def read_index(out: Path) -> Json:
    if not (out / INDEX).is_file():
        raise InputError(
            f"{out} is not a stored sweep: it has no {INDEX}. "
            "Give the folder that `fcg3d sweep` printed."
        )
    try:
        index: Json = json.loads((out / INDEX).read_text(encoding="utf-8-sig"))
        if index["format"] == FORMAT:
            dict(index["errors"])
            for entry in index["members"]:
                [entry["parameters"][key] for key in index["keys"]]
                Path(entry["run"], entry["bare"] or "")
            return index
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{out / INDEX} is damaged, or not a sweep's ({type(error).__name__}: {error}). Move "
            "it away and run the sweep again, which keeps the finished members."
        ) from error
    raise InputError(
        f"{out} has format {index['format']}, from fcg3d {index.get('version')}; this fcg3d "
        f"{__version__} reads format {FORMAT}. Upgrade fcg3d to open it."
    )


def assessment_key(name: str) -> str:
    """Under which the error of a run's assessment is listed."""
    return f"{name}/{ASSESSMENT}"


def member_of(
    entry: Json, runs: dict[str, Run], errors: dict[str, str], assessments: dict[str, Json] | None
) -> Member:
    """The member that an entry of the index stands for, given what is finished by name.

    `assessments` is None if none was asked for.
    """
    causes = [
        prefix + errors.get(name, UNFINISHED)
        for prefix, name in (("", entry["run"]), ("The bare plate: ", entry["bare"]))
        if name and name not in runs
    ]
    if assessments is not None and entry["run"] not in assessments:
        causes.append("The assessment: " + errors.get(assessment_key(entry["run"]), UNFINISHED))
    return Member(
        parameters=entry["parameters"],
        run=runs.get(entry["run"]),
        bare=runs.get(entry["bare"]),
        error=causes[0] if causes else None,
        assessment=(assessments or {}).get(entry["run"]),
    )


def load_sweep(path: str | os.PathLike[str]) -> Sweep:
    """Open a stored sweep, finished or not.

    >>> import fracture
    >>> for member in fracture.load_sweep("runs/thickness").members:
    ...     print(member.parameters, member.run.stop_reason)
    {'plate.thickness': 4.0} crack_length
    {'plate.thickness': 6.0} crack_length
    """
    out = Path(path)
    index = read_index(out)
    runs, errors = {}, dict(index["errors"])
    for name in {entry[part] for entry in index["members"] for part in ("run", "bare")} - {None}:
        folder = out / MEMBERS / Path(name).name
        try:
            if (folder / "result.json").exists():
                runs[name] = load_run(folder)
        except InputError as error:
            errors[name] = str(error)
    made = _assessments(out, runs, errors) if index.get("assessed") else None
    members = tuple(member_of(entry, runs, errors, made) for entry in index["members"])
    return Sweep(keys=tuple(index["keys"]), members=members, out=out)


def _assessments(out: Path, runs: dict[str, Run], errors: dict[str, str]) -> dict[str, Json]:
    """Those that are stored. What cannot be read is added to the errors."""
    found = {}
    for name in runs:
        try:
            if holds_assessment(folder := out / MEMBERS / Path(name).name / ASSESSMENT):
                found[name] = load_fields(folder)
        except InputError as error:
            errors[assessment_key(name)] = str(error)
    return found
