"""The resolved inputs of one case or of several, as tables of keys."""

import hashlib
from collections.abc import Iterator, Sequence

from fracture.case import Case, Crack, PatchMaterial
from fracture.case.attachment import Attachment
from fracture.case.geometry import CRACK_KEYS
from fracture.case.growth import law_name
from fracture.case.overrides import FLAT_DEFAULTS
from fracture.case.parts import LISTS, list_of
from fracture.case.table import CaseTable, values_in
from fracture.presentation.page import TextTable
from fracture.presentation.summary import K_UNIT
from fracture.sweeps.table import is_number, unit_of, value_text


def input_tables(cases: Sequence[Case]) -> tuple[TextTable, ...]:
    """One for each table of the case file. A key that differs between cases lists its values."""
    texts = [dict(_texts(case, case, "")) for case in cases]
    # A panel's key that no case uses is left out.
    used = {key for case in cases for key in values_in(case)}
    rows: dict[str, list[tuple[str, str]]] = {}
    for key in dict.fromkeys(key for each in texts for key in each):
        if key not in used and not key.startswith("patch.material."):
            continue
        table, _, name = key.partition(".")
        title = f"[{table}]"
        if listed := list_of(key):
            table, (index, *parts) = listed
            title, name = f"[[{table}]] {index}", ".".join(parts)
        values = dict.fromkeys(each.get(key, "none") for each in texts)
        text = "varies: " * (len(values) > 1) + "; ".join(values)
        rows.setdefault(title, []).append((name, text))
    return tuple(TextTable(title=title, rows=tuple(each)) for title, each in rows.items())


def _texts(case: Case, table: CaseTable, place: str) -> Iterator[tuple[str, str]]:
    values = dict(table)
    if isinstance(table, PatchMaterial):
        values |= table.constants()
    for name, value in values.items():
        key = place + name
        if value is None or not _applies(case, table, name):
            continue
        if isinstance(value, CaseTable):
            yield from _texts(case, value, f"{key}.")
        elif key in LISTS:
            for index, entry in enumerate(value):
                yield from _texts(case, entry, f"{key}.{index}.")
        else:
            yield key, _text(case, key, value)


def _applies(case: Case, table: CaseTable, name: str) -> bool:
    """False for a default that this case makes no use of."""
    if isinstance(table, Crack):
        return name in ("type", *CRACK_KEYS[table.type])
    if (table.key, name) in FLAT_DEFAULTS:
        return case.plate.radius is None
    if table.dotted(name) == "growth.shutoff_ratio":
        return bool(case.growth and case.growth.retardation != "none")
    if table is case and name == "crack":
        return not case.cracks
    return name != "format"


def _text(case: Case, key: str, value: object) -> str:
    if isinstance(value, Attachment):
        return f"{value.name} (SHA-256 {hashlib.sha256(value.content).hexdigest()[:16]}…)"
    if key == "growth.law":
        return law_name(value)
    if isinstance(value, tuple) and key != "design.n":
        return f"{value_text(value)} mm"
    if not is_number(value):
        return value_text(value)
    return f"{value:.7g} {unit_of(key, case).replace('MPa*m^0.5', K_UNIT)}".strip()
