"""Our files, recognised by their contents where no list of them is kept.

That is so of the JSON files that make up a run or a sweep, and of all that version 0.1.0 wrote.
"""

import csv
import io
import json
import re
import struct
from collections.abc import Callable
from pathlib import Path

_HEAD_BYTES = 200
_NUMBER = r"[-+.\deinfa]*"

# For each kind of record: how it opens as we write it, and the keys that it has in any layout.
_RECORDS = {
    "run": (rb'\{"format": \d+, "version": "\d', {"format", "version", "case"}),
    "sweep": (rb'\{\s+"format": \d+,\s+"version": "\d', {"format", "keys", "members", "errors"}),
    "assessment": (rb'\{"format": \d+, "governs": ', {"format", "governs", "intact", "checks"}),
    "design": (rb'\{"format": \d+, "version": "\d', {"format", "version", "result", "trials"}),
    "result": (rb'\{"stop_reason": "', {"stop_reason", "cycles_error", "K_error", "warnings"}),
    "step": (rb'\{"cycles": [-+.\de]+, "fronts": \[', {"cycles", "fronts", "before", "state"}),
}


def is_record(file: Path, kind: str | None = None) -> bool:
    """Whether this is a run.json, result.json or the like of ours, even if it is cut short."""
    if file.is_symlink() or not file.is_file():
        return False
    opening, keys = _RECORDS[kind or file.stem]
    with file.open("rb") as stream:
        if re.match(opening, stream.read(_HEAD_BYTES)):
            return True
    try:
        values = json.loads(file.read_bytes())
    except (ValueError, RecursionError):
        return False
    # What `run --json` prints has all the keys of a result, and a format as well.
    return isinstance(values, dict) and keys <= set(values) and "format" not in set(values) - keys


def is_blank(file: Path) -> bool:
    """Whether a file holds nothing to lose, as a power cut can leave one."""
    return file.is_file() and not file.is_symlink() and not file.read_bytes().strip(b"\0{ \r\n")


def holds_results(folder: Path) -> bool:
    """Whether a run, a sweep, an assessment or a design is stored there."""
    marks = (folder / f"{kind}.json" for kind in ("run", "sweep", "assessment", "design"))
    return any(map(is_record, marks)) or any(map(is_record, folder.glob("members/*/run.json")))


def is_unlisted_output(file: Path) -> bool:
    """Whether a file has the name, the place and the form of one that version 0.1.0 wrote."""
    if re.fullmatch(r"\d{5,}\.vtu", file.name) and file.parent.name.endswith("_steps"):
        return _has(rb'Name="(K_min|bonded)"', rb'<VTKFile type="Unstr')(file.read_bytes())
    if file.name == "assessment.json":
        return is_record(file)
    has_form = _OUTPUTS.get(file.name)
    return has_form is not None and holds_results(file.parent) and has_form(file.read_bytes())


def _has(*patterns: bytes) -> Callable[[bytes], bool]:
    return lambda content: all(re.search(pattern, content) for pattern in patterns)


def _table(header: str, row: str) -> Callable[[bytes], bool]:
    def has_form(content: bytes) -> bool:
        first, *others = content.decode(errors="replace").splitlines() or [""]
        return first == header and all(re.fullmatch(row, line) for line in others)

    return has_form


def _is_sweep_table(content: bytes) -> bool:
    try:
        names, *rows = csv.reader(io.StringIO(content.decode()))
    except (ValueError, csv.Error):
        return False
    ours = re.fullmatch(
        r".+,cycles,cycles_error,stop_reason,.*folder,warnings,error", ",".join(names)
    )
    return bool(ours) and all(len(row) == len(names) for row in rows)


def _plot(*sizes: tuple[int, int]) -> Callable[[bytes], bool]:
    """A PNG from Matplotlib, of one of these sizes in pixels."""
    headers = [b"IHDR" + struct.pack(">II", *size) for size in sizes]
    return lambda content: content[12:24] in headers and b"Matplotlib" in content[:_HEAD_BYTES]


_OUTPUTS = {
    "history.csv": _table(
        "cycles,a [mm],a_bottom [mm],a_top [mm],depth [mm],K_max [MPa*m^0.5]",
        ",".join([_NUMBER] * 6),
    ),
    "fronts.vtu": _has(rb"created by meshio", rb'Name="cycles"', rb'Name="K_min"'),
    "report.html": _has(rb"\A\s*<!doctype html>", rb"Written by fcg3d \d", rb"</html>\s*\Z"),
    "comparison.png": _plot((1125, 600), (1125, 1140)),
    "table.csv": _is_sweep_table,
    "table.json": _has(rb'\A\{"format": 1, "keys": \[', rb'"runs": \[\{"parameters": '),
    "a-n.png": _plot((1200, 630)),
    "fronts.png": _plot((1200, 630)),
    "life.png": _plot((1200, 630), (1500, 630)),
    "geometry_factor.csv": _table("a [mm],beta,beta_peak", ",".join([_NUMBER] * 3)),
    "residual_strength.csv": _table(
        "a [mm],depth [mm],cycles,K_limit [MPa*m^0.5],stress [MPa],limited_by",
        ",".join([_NUMBER] * 5) + r",[\w -]*",
    ),
}
