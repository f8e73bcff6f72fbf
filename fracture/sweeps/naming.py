"""A sweep's keys and values as a figure in a paper would name them."""

from collections.abc import Iterator
from typing import Any

from fracture.sweeps.members import Sweep
from fracture.sweeps.table import is_number, unit_of, value_text

_TITLES = {
    "crack.a": "Starting crack a",
    "load.ratio": "Stress ratio R",
    "load.max_stress": "Peak stress",
    "patch.sides": "Patched faces",
    "patch.layup": "Patch lay-up",
}
_LONGEST = 70


def title_of(sweep: Sweep, key: str) -> str:
    """Such as "Plate thickness [mm]"."""
    parts = key.replace("_", " ").split(".")
    words = " ".join(parts[parts[0] in ("load", "analysis", "assessment") and len(parts) > 1 :])
    title = _TITLES.get(key, words[:1].upper() + words[1:])
    unit = unit_of(key, next((m.run.case for m in sweep.members if m.run), None))
    return f"{title} [{unit.replace('MPa*m^0.5', 'MPa√m')}]" if unit else title


def value_names(sweep: Sweep) -> dict[str, dict[str, str]]:
    """For each key, a name for each of its values, by their `value_text`. No two are alike."""
    found = {}
    for key in sweep.keys:
        values = {value_text(m.parameters[key]): m.parameters[key] for m in sweep.members}
        names = _names(key, list(values.values()))
        if len(set(names)) < len(names):
            names = [f"{name} ({number})" for number, name in enumerate(names, start=1)]
        found[key] = dict(zip(values, names, strict=True))
    return found


def _names(key: str, values: list[Any]) -> list[str]:
    """A table is known by its name, or else by what sets it apart from the other tables."""
    leaves = [dict(_leaves(value)) for value in values]
    tables = [own for own in leaves if own and "" not in own]
    items = [item for table in tables for item in table.items()]
    shared = [item for item in items if items.count(item) == len(tables) > 1]
    counts = [len(value) for value in values if isinstance(value, list)]
    labels = [own.get("name") for own in tables]
    names = []
    for value, own in zip(values, leaves, strict=True):
        if "" in own or not own:
            name = _text(own.get(""))
        elif "name" in own and labels.count(own["name"]) == 1:
            name = own["name"]
        elif isinstance(value, list) and counts.count(len(value)) == 1:
            name = f"{len(value)} {key.rpartition('.')[2].removesuffix('s' * (len(value) == 1))}"
        else:
            name = _listed([item for item in own.items() if item not in shared] or [*own.items()])
        names.append(name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…")
    return names


def _leaves(value: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """The plain values within tables, by dotted key. Entries of a list are numbered."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(inner, f"{place}.{name}".lstrip("."))
    elif isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
        for index, entry in enumerate(value):
            yield from _leaves(entry, f"{place}.{index}".lstrip("."))
    else:
        yield place, value


def _listed(items: list[tuple[str, Any]]) -> str:
    """Such as "x 40, -40 mm; web height 20 mm"."""
    by_name: dict[str, list[Any]] = {}
    for key, value in items:
        name = " ".join(part for part in key.split(".") if not part.isdecimal())
        by_name.setdefault(name, []).append(value)
    phrases = []
    for name, own in by_name.items():
        unit = unit_of(name.rpartition(" ")[2], None) if is_number(own[0]) else ""
        label = name.replace("_", " ") if not isinstance(own[0], str) else ""
        phrases.append(f"{label} {'/'.join(dict.fromkeys(map(_text, own)))} {unit}".strip())
    return ", ".join(phrases)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return (
            f"{len(value)} points" if isinstance(value[0], list) else " to ".join(map(_text, value))
        )
    return f"{value:.6g}" if is_number(value) else value_text(value)
