"""An assessment's page as plain data, which the terminal and the HTML report both print.

    if holds_assessment(folder):
        page = load_page(folder)

All strings are plain text, to be escaped by whoever prints them.
"""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from fracture.assessment.charts import charts
from fracture.assessment.conclusions import conclusions
from fracture.assessment.page_tables import state_tables, tables
from fracture.core.errors import InputError
from fracture.presentation.bond_maps import BondMap
from fracture.presentation.page import Page

T = TypeVar("T")

FILE, MAPS = "assessment.json", "maps.json"
FORMAT = 1
RUNS = ("intact", "patch_lost")
"""The stored runs in an assessment's folder. A bare plate has only the first."""
EXTRA_RUNS = ("to_design_a", "from_repaired_front")
"""Runs that only some repairs need: on to the crack of the checks, and after a late patch loss."""


def page_of(fields: Mapping[str, Any]) -> Page:
    """The page for the object that `assess --json` prints."""
    return Page(
        tables=(conclusions(fields), *tables(fields)),
        charts=charts(fields),
        warnings=tuple(fields["warnings"]),
        details=state_tables(fields),
    )


def holds_assessment(folder: str | os.PathLike[str]) -> bool:
    return Path(folder, FILE).is_file()


def load_page(folder: str | os.PathLike[str]) -> Page:
    """The page of the assessment that is stored in a folder."""
    return _read(Path(folder), page_of)


def load_fields(folder: str | os.PathLike[str]) -> dict[str, Any]:
    """The object that `assess --json` printed for it."""
    return _read(Path(folder), lambda fields: (fields, page_of(fields)))[0]


def load_maps(folder: str | os.PathLike[str]) -> tuple[BondMap, ...]:
    """Those of its checks. An earlier fcg3d stored none."""
    file = Path(folder, MAPS)
    if not file.is_file():
        return ()
    try:
        return tuple(map(BondMap.from_dict, json.loads(file.read_text(encoding="utf-8-sig"))))
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"{file} is damaged, or not fcg3d's. Assess the case again.") from error


def _read(folder: Path, use: Callable[[dict[str, Any]], T]) -> T:
    file = Path(folder, FILE)
    if not file.is_file():
        raise InputError(
            f"{folder} is not a stored assessment: it has no {FILE}. "
            "Give the folder that `fcg3d assess` printed."
        )
    try:
        fields = json.loads(file.read_text(encoding="utf-8-sig"))
        if fields["format"] == FORMAT:
            if "load_states" not in fields:
                from fracture.assessment.earlier import brought_up_to_date  # it loads SciPy

                fields = brought_up_to_date(fields, {name: Path(folder, name) for name in RUNS})
            return use(fields)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{file} is damaged ({type(error).__name__}: {error}). Restore it from a copy, or "
            "assess the case again with --overwrite."
        ) from error
    raise InputError(
        f"{file} has format {fields['format']}; this fcg3d reads format {FORMAT}. "
        "Upgrade fcg3d to open it."
    )
