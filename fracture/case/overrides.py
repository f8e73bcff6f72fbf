"""Changes to a case by dotted key, as `--set` makes them."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from fracture.case.fields import chosen
from fracture.case.geometry import CRACK_KEYS, SHAPE_KEYS, Crack
from fracture.case.growth import LAW_CONSTANTS, LAW_KEYS, THRESHOLDS, law_name
from fracture.case.parts import LISTS, list_of
from fracture.case.table import nearest, shown
from fracture.case.toml_limits import check_structure
from fracture.case.unmodelled import not_modelled
from fracture.core.errors import InputError

FILE_KEYS = ("load.spectrum", "growth.file", "plate.residual_stress")
_TEXT_KEYS = (*FILE_KEYS, "patch.layup", "design.layup")
_KEYS_WITH_A_CHOICE_NONE = ("plate.support", "growth.retardation")
_MAX_DEPTH = 4  # As in adhesive.disbond.growth.C
_MAX_DEPTH_IN_A_LIST = 5  # As in stringers.0.bond.material.E

FLAT_DEFAULTS = {("plate", "support"): "none", ("load", "grips"): "clamped"}
"""The keys that only a flat plate may be given, with their defaults."""

# Setting a key removes those that it stands in place of.
_IN_PLACE_OF = {
    "crack": ("cracks",),
    "cracks": ("crack",),
    "patch.outline": ("width", "length"),
    "adhesive.material.E": ("G",),
    "adhesive.material.G": ("E",),
    "crack.a": ("front",),
    "crack.front": ("a",),
    "patch.stiffness_ratio": ("thickness", "layup", "ply_thickness"),
    "patch.thickness": ("stiffness_ratio", "layup", "ply_thickness"),
    "patch.layup": ("stiffness_ratio", "thickness"),
    "load.ratio": ("spectrum", "flights_per_pass", "hours_per_pass"),
    "load.spectrum": ("ratio",),
    **THRESHOLDS,
}


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Return the overrides that texts such as "plate.thickness=2" stand for; the last one wins."""
    overrides = {}
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise InputError(
                f"--set {setting[:100]}: a key or its value is missing. Write it like "
                "--set plate.thickness=2; the value none removes a key."
            )
        overrides[key] = parse_value(key, text)
    return overrides


def parse_value(key: str, text: str) -> Any:
    """Return the value typed for `key`: TOML if it reads as such, else the text; none is None."""
    if text.lower() in ("none", "null") and key not in _KEYS_WITH_A_CHOICE_NONE:
        return None
    if (
        text.lstrip().startswith(("[", "{")) or "\n" in text
    ):  # Anything else is one value, or plain text.
        check_structure(text, f"The value of {key[:100]}")
    with suppress(ValueError, RecursionError):
        (value,) = tomllib.loads(f"value = {text}").values()
        typed_table = key == "plate.residual_stress" and isinstance(value, dict | list)
        if isinstance(value, str) or typed_table or key not in _TEXT_KEYS:
            return value
    return text


def overridden(
    document: Mapping[str, Any], overrides: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    """Return a copy of `document` with `overrides` applied and its files located.

    A path in the document is relative to `folder`. So is one in an override, unless the file is
    only in the working directory.
    """
    result = _copied(document)
    changes = {str(key).strip(): value for key, value in overrides.items()}
    # Another name means another material: none of the old constants may stay.
    changes = {
        key.removesuffix(".name") if key.endswith(".material.name") and value else key: value
        for key, value in changes.items()
    }
    for key, value in changes.items():
        table = _holder(result, key)
        usual = re.sub(r"^stringers\.\d+\.bond\.", "adhesive.", key)
        usual = re.sub(r"^assessment\.cases\.\d+\.adhesive\.", "adhesive.material.", usual)
        for name in _displaced(re.sub(r"^cracks\.\d+\.", "crack.", usual), value):
            table.pop(name, None)
    if "patch" in changes and changes["patch"] is None:
        result.pop("adhesive", None)
        _holder(result, "load.local_cure").pop("local_cure", None)
    for key in sorted(changes, key=_outer_first):
        _assign(result, key, changes[key])
    for key in LISTS:  # Only now, so that every key counts the entries as the document did.
        table, name = _holder(result, key), key.rpartition(".")[2]
        if isinstance(table.get(name), list):
            table[name] = [entry for entry in table[name] if entry is not None]
    _drop_flat_defaults(result, changes)
    for key in FILE_KEYS:
        heading, name = key.split(".")
        table = result.get(heading)
        if isinstance(table, dict) and isinstance(table.get(name), str | PathLike):
            table[name] = _located(table[name], folder, typed=key in changes)
    return result


def _copied(value: Any, depth: int = _MAX_DEPTH_IN_A_LIST) -> Any:
    if isinstance(value, Mapping) and depth:
        return {str(key): _copied(item, depth - 1) for key, item in value.items()}
    if isinstance(value, list) and depth:
        return [_copied(item, depth - 1) for item in value]
    return value


def _outer_first(key: str) -> tuple[int, int]:
    """Tables come before their keys, and new entries of a list in their order."""
    entry = re.match(r"[\w.]+?\.(\d{1,6})(\.|$)", key, re.ASCII)
    return (int(entry[1]) + 1 if entry else 0, key.count("."))


def _holder(document: dict[str, Any], key: str) -> dict[str, Any]:
    """Return the table that holds a key, or an empty one if the document has none."""
    table: Any = document
    for heading in key.split(".")[:-1]:
        if isinstance(table, list):
            table = {str(index): entry for index, entry in enumerate(table)}
        table = table.get(heading) if isinstance(table, dict) else None
    return table if isinstance(table, dict) else {}


def _drop_flat_defaults(document: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """A plate that an override curves loses the keys which only spelt out a flat one's defaults.

    On a curved plate, the override plate.support = "none" removes that key.
    """
    if _holder(document, "plate.radius").get("radius") is None:
        return
    for (heading, name), default in FLAT_DEFAULTS.items():
        key = f"{heading}.{name}"
        table = _holder(document, key)
        dropped = default == "none" if key in changes else "plate.radius" in changes
        if dropped and str(table.get(name, "")).lower() == default:
            del table[name]


def _displaced(key: str, value: object) -> Iterable[str]:
    """Return the keys of the same table that have no place beside this new value."""
    with suppress(InputError):  # A bad choice is reported when the case is built.
        if key == "growth.law":
            return set(LAW_CONSTANTS) - set(LAW_KEYS[law_name(value)])
        if key == "crack.type":
            return set(Crack.model_fields) - set(CRACK_KEYS[chosen(value, tuple(CRACK_KEYS))])
        if key == "patch.shape":
            kept = SHAPE_KEYS[chosen("rectangle" if value is None else value, tuple(SHAPE_KEYS))]
            return {name for names in SHAPE_KEYS.values() for name in names} - set(kept)
    if key == "adhesive.disbond.at" and str(value).lower() == "end":
        return ("shape",)
    if key == "crack.count" and str(value) == "2":
        return ("side",)
    if key == "growth.retardation" and str(value).lower() == "none":
        return ("shutoff_ratio",)
    return () if value is None else _IN_PLACE_OF.get(key, ())


def _assign(document: dict[str, Any], key: str, value: object) -> None:
    parts, (name, within) = key.split("."), list_of(key) or ("", [])
    _check_form(key, parts, name, within)
    if not within:
        _assign_within(document, parts, 0, value)
        return
    entries, index = _entries(document, name, key), int(within[0])
    if index > len(entries) or (index == len(entries) and value is None):
        held = f"{name}.0 to {name}.{len(entries) - 1}" if entries else f"no {name}"
        raise InputError(
            f"{key} is not a key: the case has {held}. Entries count from 0, and a new one "
            f"would be {name}.{len(entries)}."
        )
    if index < len(entries) and entries[index] is None and len(within) > 1:
        raise InputError(f"{key} is set, but {name}.{index} is removed. Keep one of the two.")
    if index == len(entries):
        entries.append(None)
    entry = {within[0]: entries[index]}
    _assign_within(entry, parts, len(parts) - len(within), value)
    entries[index] = entry[within[0]]


def _check_form(key: str, parts: list[str], listed: str, within: list[str]) -> None:
    """`listed` is the list that the key leads into, if any, and `within` its parts after that."""
    deepest = _MAX_DEPTH_IN_A_LIST if listed else _MAX_DEPTH
    if not all(parts) or len(parts) > deepest:
        hints = (not_modelled(".".join(parts[:k]), p) for k, p in enumerate(parts[:deepest]))
        hint = next(filter(None, hints), "Write it like plate.thickness.")
        if len(parts) > 1 and parts[1].isdigit() and (meant := nearest(parts[0], LISTS)):
            hint = f"Write it like {_first_key(meant)}."
        raise InputError(f"{shown(key)} is not a key. {hint}")
    if within and not re.fullmatch(r"0|[1-9][0-9]{0,5}", within[0]):
        raise InputError(
            f"{shown(key)} is not a key. Say which entry is meant, counting from 0, as in "
            f"{_first_key(listed)}."
        )


def _first_key(name: str) -> str:
    return f"{name}.0.{'x' if 'x' in LISTS[name][0].model_fields else 'stress'}"


def _entries(document: dict[str, Any], name: str, key: str) -> list[Any]:
    given = _holder(document, name).get(name.rpartition(".")[2])
    if not isinstance(given, list | tuple | None):
        raise InputError(f"{key} is not a key: {name} is no list. Head each entry [[{name}]].")
    _assign_within(document, name.split("."), 0, [*(given or ())])
    entries: list[Any] = _holder(document, name)[name.rpartition(".")[2]]
    return entries


def _assign_within(table: dict[str, Any], parts: list[str], start: int, value: object) -> None:
    """Set a key in the table that its first `start` parts name."""
    for depth, heading in enumerate(parts[start:-1], start=start + 1):
        inner = table.get(heading)
        if inner is None and value is None:
            return
        if inner is None:
            inner = {}
        elif heading in ("material", "adhesive") and isinstance(inner, str):
            inner = {"name": inner}
        elif hasattr(inner, "model_dump"):
            inner = inner.model_dump()
        elif not isinstance(inner, dict):
            raise InputError(
                f"{'.'.join(parts)} is not a key: {'.'.join(parts[:depth])} holds one value."
            )
        table[heading] = inner
        table = inner
    # None stays in place as "not given": it hides a library's value, and a mistyped key shows.
    table[parts[-1]] = _copied(value)


def _located(name: str | PathLike[str], folder: Path, *, typed: bool) -> Path:
    path = Path(name)
    with suppress(OSError, RuntimeError, ValueError):
        path = path.expanduser()
        for candidate in (folder / path, folder / str(path).replace("\\", "/"), path):
            if candidate.exists() and (typed or candidate is not path):
                return candidate
    return folder / path
