"""Reading a case file."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fracture.case.attachment import read_bytes
from fracture.case.toml_limits import check_structure
from fracture.core.errors import InputError

MAX_CASE_BYTES = 2**18


def read_document(path: Path) -> dict[str, Any]:
    """Return the tables of a case file, in any of the encodings that editors save."""
    text = re.sub("\r\n?|[\u2028\u2029]", "\n", _decoded(read_bytes(path, MAX_CASE_BYTES)))
    text = re.sub("[\u00a0\u2009\u202f]", " ", re.sub("[\ufeff\u200b\x1a]", "", text))
    if "\0" in text:
        raise InputError(f"{path} is not a text file. `fcg3d new` prints a case to start from.")
    check_structure(text, path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.{_pointer(text, error)}") from None
    if not document:
        raise InputError(f"{path} holds no keys. `fcg3d new` prints a case to start from.")
    return document


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


_SLIPS: Mapping[str, str] = {
    "^```": "Remove the lines of backticks that were pasted in with the case.",
    "[“”‘’]": "Use straight quotes.",
    r"=\s*\"[^\"]*\\": "In a path, use forward slashes or single quotes.",
    r"=\s*[+-]?\d+,\d": "Use a decimal point, and no commas in a number.",
    r"=\s*[+-]?(\.\d|\d+\.(?!\d))": "Put a digit on each side of the decimal point.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*([+-]?[\d.]+([eE][+-]?\d+)?\s*[^\d\s.,#}eE]|[A-Za-z])": (
        'Put words, and numbers with units, in quotes: "6 mm".'
    ),
}


def _pointer(text: str, error: Exception) -> str:
    """Return the line that the TOML parser stopped at, with its key and the likely fix."""
    place = re.search(r"at line (\d+)", str(error))
    lines = text.split("\n")[: int(place[1])] if place else text.rstrip().split("\n")
    line = lines[-1].strip()[:200]
    headings = re.findall(r"(?m)^[ \t]*(\[\[?)([A-Za-z_][\w.]*)\]", "\n".join(lines[:-1]))
    table = headings[-1][1].split(".") if headings else []
    for depth in (2, 1)[-len(table) :]:
        if entries := headings.count(("[[", ".".join(table[:depth]))):
            table.insert(depth, str(entries - 1))
            break
    name = re.match(r"([\w.]+)\s*=", line)
    key = f" ({'.'.join([*table, name[1]])})" if name else ""
    if re.search("overwrite|twice|Duplicate", str(error)):
        fix = "Give each key and table once."
        if listed := re.fullmatch(r"\[(stringers|holes|cracks|assessment\.cases)\]", line):
            fix = f"Head each entry [[{listed[1]}]], with two pairs of brackets."
    else:
        fix = next((fix for slip, fix in _SLIPS.items() if re.search(slip, line)), "")
    return f"\nThe line{key} reads: {line}\n{fix}".rstrip()
