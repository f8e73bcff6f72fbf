"""A design's folder. docs/how-to/design.md describes it."""

import json
import os
from pathlib import Path

from fracture.core.atomic import write_text
from fracture.core.errors import InputError
from fracture.core.ownership import OwnFiles, check_holds_none, in_the_way
from fracture.core.signatures import is_record
from fracture.core.version import __version__
from fracture.runs.records import Json

FORMAT = 1
FILE, ASSESSMENT = "design.json", "assessment"
CASE, NEAREST, PLIES = "case.toml", "nearest.toml", "plies.csv"


class DesignFolder:
    """Without a path, it only remembers."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.verdicts: dict[str, Json] = {}
        """Of each patch that was ever tried here, by the hash of its case"""
        self.is_resumed = False
        """Whether this version of fcg3d stored some of them before. Another's are made again."""

    def begin(self, attachments: list[str]) -> None:
        """Take in the stored trials, and mark the design as not finished."""
        if self.path is None:
            return
        check_holds_none(self.path, run="a run", sweep="a sweep", assessment="an assessment")
        if os.path.lexists(file := self.path / FILE):
            if not is_record(file):
                raise in_the_way(file)
            stored = _read(self.path)
            self.verdicts = stored["trials"] if stored.get("version") == __version__ else {}
            self.is_resumed = bool(self.verdicts)
        inner = self.path / ASSESSMENT
        if os.path.lexists(inner) and (inner.is_symlink() or not file.exists()):
            raise in_the_way(inner)
        files = OwnFiles(self.path)
        files.check_free(CASE, NEAREST, PLIES, *attachments)
        files.remove("report.html")
        self._write(None)

    def add(self, name: str, verdict: Json) -> None:
        self.verdicts[name] = verdict
        self._write(None)

    def finish(self, files: dict[str, str | bytes], fields: Json) -> None:
        if self.path is not None:
            OwnFiles(self.path).remove(*{CASE, NEAREST, PLIES} - {*files})
            for name, content in files.items():
                OwnFiles(self.path).write(name, content)
            self._write(fields)

    def _write(self, result: Json | None) -> None:
        if self.path is not None:
            head = {"format": FORMAT, "version": __version__}
            stored = head | {"result": result, "trials": self.verdicts}
            write_text(self.path / FILE, json.dumps(stored, allow_nan=False) + "\n")


def holds_design(folder: Path) -> bool:
    return is_record(folder / FILE)


def load_fields(folder: Path) -> Json:
    """The object that `design --json` printed."""
    if (fields := _read(folder)["result"]) is None:
        raise InputError(
            f"The design in {folder} is not finished. Run it again with --out {folder}."
        )
    return dict(fields)


def damaged(folder: Path, error: Exception) -> InputError:
    return InputError(
        f"{folder / FILE} is damaged ({type(error).__name__}: {error}). Restore it from a copy, or "
        "run the design again in another folder."
    )


def _read(folder: Path) -> Json:
    try:
        stored: Json = json.loads((folder / FILE).read_text(encoding="utf-8-sig"))
        if stored["format"] == FORMAT:
            dict(stored["result"] or {})
            for verdict in stored["trials"].values():
                [(c["name"], c["value"], c["allowable"]) for c in verdict["checks"]]
                float(verdict["life"] or verdict["with_interval"]), float(verdict["used_at_start"])
            return stored
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise damaged(folder, error) from error
    raise InputError(
        f"{folder} has format {stored['format']}, from fcg3d {stored.get('version')}; this fcg3d "
        f"{__version__} reads format {FORMAT}. Upgrade fcg3d to open it."
    )
