"""From the values to vary to the checked case of every member."""

import hashlib
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, product
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from fracture.case import Attachment, Case
from fracture.case.checks import check_steps, check_stops
from fracture.case.overrides import parse_value
from fracture.case.parts import list_of
from fracture.case.table import CaseTable, holds_tables, shown
from fracture.core.errors import InputError
from fracture.growth.checks import check_growth
from fracture.growth.fingerprint import law_samples
from fracture.runs.records import Json
from fracture.runs.store import RunFolder
from fracture.sweeps.index import MEMBERS

MAX_MEMBERS = 1000

_PIECE = re.compile(r"""(?<![\w.])"[^"]*"|(?<![\w.])'[^']*'|.""", re.DOTALL)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A sweep before it starts."""

    keys: tuple[str, ...]
    members: list[Json]
    """For each, its `parameters`, and the names of its `run` and of its `bare` one or None"""
    cases: dict[str, Case]
    """By name. Members whose cases are the same share one."""
    assessed: bool = False


def parse_vary(options: Iterable[str]) -> dict[str, list[Any]]:
    """The keys and values that texts such as "plate.thickness=2,4,0.25 in" stand for."""
    vary: dict[str, list[Any]] = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        items = _split(text.removesuffix(","))
        if not key or not all(items):
            raise InputError(
                f"--vary {option[:100]}: a key or a value is missing. "
                "Write it like --vary plate.thickness=2,4,6."
            )
        if any(re.match(r"0\d", item) and "." not in item for item in items[1:]):
            raise InputError(
                f"--vary {option[:100]}: every comma starts a new value. "
                "Write numbers with a decimal point and no commas, like 1.05 or 10000."
            )
        if key in vary:
            raise InputError(f"--vary {key} is given twice. List all its values in one --vary.")
        vary[key] = [parse_value(key, item) for item in items[: MAX_MEMBERS + 1]]
        _axes(vary)  # Too many members are refused before more values are read.
    return vary


def unit_warnings(vary: Mapping[str, list[Any]]) -> list[str]:
    """In 0.1,0.2,0.3in the unit may have been meant for all three."""
    return [
        f"In --vary {key}, only the last value has a unit, and the others are in base units "
        "(mm, MPa). If it is meant for all, repeat it on each."
        for key, (*others, last) in vary.items()
        if others
        and all(isinstance(value, int | float) for value in others)
        and re.match(r"[-+.\d]+\s*[A-Za-z°\"]", last if isinstance(last, str) else "")
    ]


def _split(text: str) -> list[str]:
    """Split at the commas that are outside quotes and brackets."""
    items, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items]


def plan(
    case_with: Callable[[Mapping[str, Any]], Case],
    vary: Mapping[str, Iterable[Any]],
    bare: bool,
    out: Path | None = None,
    fixed: Mapping[str, Any] | None = None,
    *,
    assess: bool = False,
) -> Plan:
    """Build and check every member's case: first all the quick checks, then those of its files.

    `fixed` holds the values that every member is given.
    """
    axes, fixed = _axes(vary), dict(fixed or {})
    built = []
    for combination in product(*axes.values()):
        values = dict(zip(axes, combination, strict=True))
        with _naming_member(values):
            check_stops(case := case_with(fixed | values))
            _check_steps_unless_stored(case, out)
        built.append((values, case))

    members, cases = [], {}

    def named(case: Case) -> str:
        if out is not None:
            case = RunFolder(out / MEMBERS / name_of(case)).reading_of(case)
        check_growth(case)
        cases[name := name_of(case)] = case
        return name

    for values, case in built:
        with _naming_member(values):
            run = named(case)
            if assess:
                _check_assessable(cases[run])
            unpatched = named(case.with_values({"patch": None})) if bare and case.patch else None
        removed = [key for key, typed in (fixed | values).items() if typed is None]
        parameters = {key: _resolved(case, key, typed, removed) for key, typed in values.items()}
        members.append({"parameters": parameters, "run": run, "bare": unpatched})
    if bare and not any(member["bare"] for member in members):
        raise InputError("bare: the case has no [patch], so it is bare already. Leave --bare out.")
    return Plan(keys=tuple(axes), members=members, cases=cases, assessed=bool(assess))


def _check_assessable(case: Case) -> None:
    from fracture.assessment.inputs import Inputs  # it loads the solver

    Inputs.of(case)


@contextmanager
def _naming_member(values: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        which = ", ".join(f"{key} = {shown(value)}" for key, value in values.items())
        raise InputError(f"{error}\nThat is in the member {which}. Nothing was run.") from None


def _check_steps_unless_stored(case: Case, out: Path | None) -> None:
    try:
        check_steps(case)
    except InputError:
        if out is None or not RunFolder(out / MEMBERS / name_of(case)).holds(case):
            raise


def _axes(vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    example = 'such as {"plate.thickness": [2, 4, 6]} (--vary plate.thickness=2,4,6)'
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(f"vary: there is nothing to vary. Give keys and their values, {example}.")
    axes = {}
    for key, values in vary.items():
        listed = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping)
        items = list(islice(values, MAX_MEMBERS + 1)) if listed else []
        if not items:
            raise InputError(f"{key} = {shown(values)}: give a list of values, {example}.")
        axes[str(key).strip()] = [v.item() if isinstance(v, np.generic) else v for v in items]
    if math.prod(map(len, axes.values())) > MAX_MEMBERS:
        raise InputError(
            f"vary: the values of {', '.join(axes)} make more members than the limit of "
            f"{MAX_MEMBERS:,}. Give fewer values, or split the sweep."
        )
    return axes


def name_of(case: Case) -> str:
    """A hash of the case. A law that is a function enters by the rates that it gives."""
    rates = [f"{rate:.12g}" for rate in law_samples(case)]
    return hashlib.sha256(",".join([case.digest, *rates]).encode()).hexdigest()[:16]


def _resolved(case: Case, key: str, typed: Any, removed: list[str]) -> Any:
    """A key's value as the case holds it, fit for JSON. `removed` are the keys set to None."""
    value: Any = case
    parts = key.split(".")
    if (listed := list_of(key)) and listed[1]:
        name, (index, *parts) = listed
        gone = [f"{name}.{k}" in removed for k in range(int(index) + 1)]
        if gone[-1]:
            return None
        value = attrgetter(name)(case)[int(index) - sum(gone)]
    for part in parts:
        value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
    if holds_tables(value):
        return [entry.model_dump(mode="json", exclude_none=True) for entry in value]
    if isinstance(value, Attachment):
        return typed if isinstance(typed, str) else value.name
    if isinstance(value, CaseTable):
        return typed if isinstance(typed, str) else value.model_dump(mode="json", exclude_none=True)
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    if isinstance(value, tuple):
        return np.array(value).tolist() or typed
    return typed if value is None and isinstance(typed, str) else value
