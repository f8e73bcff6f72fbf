"""The base of every table of a case, which turns validation failures into plain messages."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import (
    BaseModel,
    ConfigDict,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
)

from fracture.case.unmodelled import not_modelled
from fracture.core.errors import InputError

MAX_PROBLEMS_SHOWN = 8
_ALIKE = 0.6

# Names from other programs, too far from ours for a match by spelling.
_SYNONYMS = {
    "r": "ratio",
    "stress_ratio": "ratio",
    "min_stress": "ratio",
    "t": "thickness",
    "w": "width",
    "height": "length",
    "poisson": "nu",
    "modulus": "E",
    "kic": "toughness",
    "n": "m",
    "a0": "a",
    "diameter": "radius",
    "cte": "alpha",
    "rotation": "angle",
    "orientation": "angle",
    "points": "outline",
    "vertices": "outline",
    "offset_x": "offset",
    "cth-": "Cth_negative",
    "cth_minus": "Cth_negative",
    "peak_stress": "max_stress",
    "applied_stress": "max_stress",
    "remote_stress": "max_stress",
    "yield_stress": "yield_strength",
}


class CaseError(InputError):
    """Bad input whose message already names its key."""


def shown(value: object) -> str:
    """Return a value much as a case file spells it, cut short if it is long."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, PurePath):
        value = value.name
    try:
        text = json.dumps(value, ensure_ascii=False)
    except (TypeError, ValueError, RecursionError):
        text = f"<{type(value).__name__}>"
    return text if len(text) <= 70 else text[:67] + "..."


def nearest(word: str, names: Iterable[str]) -> str | None:
    """Return the name that `word` most likely stands for, if any."""
    known = {name.lower(): name for name in names}
    word = word.lower()[:100]
    if word not in known:
        word = _SYNONYMS.get(word, word).lower()
    matches = difflib.get_close_matches(word, known, cutoff=_ALIKE)
    return next((known[match] for match in matches if _differ_in_spelling(word, match)), None)


def _differ_in_spelling(first: str, second: str) -> bool:
    """Not so of thermal_stress and max_stress, which are alike only in the word that they share."""
    words = first.split("_"), second.split("_")
    a, b = ("".join(w for w in own if w not in other) for own, other in (words, words[::-1]))
    return a in b or b in a or difflib.SequenceMatcher(None, a, b).ratio() >= _ALIKE


@contextmanager
def standing_at(table: "type[CaseTable]", place: str) -> Iterator[None]:
    """Name `place`, such as "cracks.1", in the errors of a table that has several places."""
    try:
        yield
    except CaseError as error:
        own_key = rf"(?<![\w.\[]){re.escape(table.key)}(?=\.[^\d\s]| = )"
        raise CaseError(re.sub(own_key, place, str(error))) from None


class CaseTable(BaseModel):
    """A frozen table of a case. `key` is its dotted place in a case file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    key: ClassVar[str] = ""
    _added: ClassVar[tuple[str, ...]] = ()
    """Keys that came after the first release. At their defaults they leave no trace."""

    if not TYPE_CHECKING:  # Type checkers derive each table's signature from its fields.

        def __init__(self, /, **values):
            try:
                super().__init__(**self._given(self._prepared(values)))
            except ValidationError as error:
                raise CaseError(self._explained(error)) from None

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Return the values to validate; a hook for tables whose keys depend on each other."""
        return values

    @classmethod
    def _given(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Return `values` without the known keys that are None, which means "not given"."""
        return {k: v for k, v in values.items() if v is not None or k not in cls.model_fields}

    def _unstated(self) -> set[str]:
        """Return the keys that no document or digest holds: unused ones, and those filled in."""
        fields = type(self).model_fields
        return {name for name in self._added if getattr(self, name) == fields[name].default}

    @model_serializer(mode="wrap")
    def _serialised(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        unstated = self._unstated()
        return {name: value for name, value in serialise(self).items() if name not in unstated}

    @classmethod
    def dotted(cls, *parts: object) -> str:
        """Return the full name of a key of this table."""
        return ".".join(str(part) for part in (cls.key, *parts) if part != "")

    def refuse(self, name: str, problem: str, unit: str = "") -> CaseError:
        """Return the error for a bad value of this table's key `name`."""
        value = getattr(self, name)
        text = shown(getattr(value, "name", value))
        return CaseError(f"{self.dotted(name)} = {text}{unit and ' ' + unit}: {problem}")

    def missing(self, name: str, advice: str) -> CaseError:
        """Return the error for a key that this table needs here."""
        return CaseError(f"{self.dotted(name)} is missing: {advice}")

    def only_one_of(self, *names: str) -> None:
        """Refuse two keys of which one stands in place of the other."""
        given = [self.dotted(name) for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise CaseError(
                f"{' and '.join(given)} are given together, but one stands in place of the "
                "other. Keep one of them."
            )

    def forbid(self, names: Iterable[str], reason: str) -> None:
        """Refuse those of `names` that are set though they would have no effect."""
        for name in names:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise self.refuse(name, f"this key does not apply {reason}. Remove it.")

    @classmethod
    def _explained(cls, failure: ValidationError) -> str:
        errors = failure.errors(include_url=False)
        unknown = [e for e in errors if e["type"] == "extra_forbidden"][:MAX_PROBLEMS_SHOWN]
        meant = {nearest(str(e["loc"][0]), cls.model_fields) for e in unknown}
        others = [
            e
            for e in errors
            if e["type"] != "extra_forbidden"
            and not (e["type"] == "missing" and e["loc"][0] in meant)
        ]
        return "\n".join(cls._sentence(e) for e in (unknown + others)[:MAX_PROBLEMS_SHOWN])

    @classmethod
    def _sentence(cls, error: Mapping[str, Any]) -> str:
        key, cause = cls.dotted(*error["loc"]), error.get("ctx", {}).get("error")
        if isinstance(cause, CaseError):
            return str(cause)
        if error["type"] == "extra_forbidden":
            return f"{key[:100]} is not a known key. {cls._hint(str(error['loc'][0]))}"
        if error["type"] == "missing":
            description = cls.model_fields[error["loc"][0]].description
            return f"{key} is missing. Add it" + (f": {description}." if description else ".")
        if error["type"] == "model_type":
            cause = f"this must be a table of keys. Write it under a heading [{key}]."
        return f"{key} = {shown(error['input'])}: {cause or error['msg'].lower() + '.'}"

    @classmethod
    def _hint(cls, name: str) -> str:
        slip = difflib.get_close_matches(name[:100], cls.model_fields, 1, 0.9)
        if not slip and (missing := not_modelled(cls.key, name)):
            return missing
        tables = [table for table in CaseTable.__subclasses__() if name in table.model_fields]
        homes = [
            re.sub(r"^(stringers|holes|assessment\.cases)\.", r"\1.0.", table.dotted(name))
            for table in tables
        ]
        if match := nearest(name, cls.model_fields):
            homes.insert(0, cls.dotted(match))
        if homes:
            return f"Did you mean {' or '.join(homes[:3])}?"
        return f"The keys here are {', '.join(cls.model_fields)}."


def stated(table: CaseTable) -> dict[str, Any]:
    """Return the keys that describe a table, with their values."""
    unstated = table._unstated()
    return {name: value for name, value in table if name not in unstated}


def holds_tables(value: object) -> bool:
    """Return whether a value is a list of tables, such as the stringers."""
    return isinstance(value, tuple) and any(isinstance(item, CaseTable) for item in value)


def tables_in(table: CaseTable, place: str = "") -> Iterator[tuple[str, CaseTable]]:
    """Yield a table and each within it, after the start of its keys: "stringers.0.web."."""
    yield place, table
    for name, value in stated(table).items():
        if isinstance(value, CaseTable):
            yield from tables_in(value, f"{place}{name}.")
        elif holds_tables(value):
            for index, entry in enumerate(value):
                yield from tables_in(entry, f"{place}{name}.{index}.")


def values_in(table: CaseTable) -> dict[str, Any]:
    """Return each value that a table holds or its tables hold, by dotted key."""
    return {
        place + name: value
        for place, inner in tables_in(table)
        for name, value in stated(inner).items()
        if value is not None and not isinstance(value, CaseTable) and not holds_tables(value)
    }
