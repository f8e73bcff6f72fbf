"""A case as the files that `load_case` reads back."""

import re
from contextlib import suppress
from pathlib import PurePath
from typing import Any

import tomli_w

from fracture.case import library
from fracture.case.attachment import Attachment
from fracture.case.model import FORMAT, Case
from fracture.case.table import CaseTable, holds_tables, stated
from fracture.core.errors import InputError

_PLAIN_TEXT = re.compile(rb"[\t\n -~]{1,16000}")
"""A file like this is written into the case itself."""


def case_files(case: Case, name: str, comment: str = "") -> dict[str, str | bytes]:
    """Return the case file, and any that it names, by name. A law that is a function gives none.

    Keys at their defaults are left out, and so are the constants that a library name brings.
    """
    files: dict[str, str | bytes] = {}
    if case.growth and callable(case.growth.law):
        return files

    def written(key: str, value: Any) -> Any:
        if isinstance(value, Attachment):
            if _PLAIN_TEXT.fullmatch(value.content):
                return {"name": value.name, "text": value.content.decode()}
            suffix = re.sub(r"[^\w.]", "", PurePath(value.name).suffix, flags=re.ASCII)[:10]
            files[f"{key}{suffix or '.txt'}"] = value.content
            return f"{key}{suffix or '.txt'}"
        if holds_tables(value):
            return [written(key, entry) for entry in value]
        if not isinstance(value, CaseTable):
            return value
        if value.key.endswith(("material", "cases.adhesive")):
            return _material(value)
        fields = type(value).model_fields
        return {
            inner: written(inner, each)
            for inner, each in stated(value).items()
            if each is not None and each != fields[inner].default
        }

    document = {"format": FORMAT, **written("", case)}
    text = tomli_w.dumps(document, multiline_strings=True)
    return files | {name: f"# {comment}\n" * bool(comment) + text}


def _material(material: CaseTable) -> str | dict[str, Any]:
    values = material.model_dump()
    given = {key: value for key, value in values.items() if value is not None}
    if not material.key.endswith("material") or not library.find(values["name"] or ""):
        return given
    with suppress(InputError):  # The name is then a mere label.
        named = {"name": values["name"]}
        usual = type(material)(**named).model_dump()
        changed = {key: value for key, value in values.items() if value != usual.get(key)}
        if None in changed.values():  # TOML cannot take a library's value away.
            return given | {"name": f"{values['name']}, changed"}
        return named | changed if changed else values["name"]
    return given
