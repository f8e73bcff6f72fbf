"""A design's page as plain data, which the terminal and the HTML report both print."""

from collections.abc import Iterator

from fracture.assessment.conclusions import interval_text
from fracture.assessment.wording import Fields, duration, in_state, margin_text, number
from fracture.presentation.page import TextTable
from fracture.sizing.plies import cells_of
from fracture.sizing.wording import (
    MIN_INTERVAL,
    MIN_LIFE,
    REQUIREMENTS,
    STRENGTH,
    demand_of,
    sizes_text,
)


def conclusions(fields: Fields) -> TextTable:
    rows = tuple(_findings(fields))
    return TextTable(title="Design", rows=rows, failed=() if fields["feasible"] else (0, 1))


def _findings(fields: Fields) -> Iterator[tuple[str, str]]:
    patch, assessment = fields["patch"], fields["assessment"]
    if fields["feasible"]:
        yield "Patch", patch_text(patch)
        if fields["governs"]:
            yield "Governed by", _requirement(fields, fields["governs"])
        if fewer := fields["one_ply_fewer"]:
            failed = (f"{n} ({margin_text(fewer['margins'][n])})" for n in fewer["failed"])
            outcome = "could not be assessed" if fewer["error"] else f"fails {', '.join(failed)}"
            yield f"With n = {fewer['patch']['n']}", outcome
    else:
        yield "Patch", "NONE that was tried in the ranges will do"
        yield "In the way", "; ".join(_requirement(fields, n) for n in _worst_first(fields))
        yield "Nearest", patch_text(patch)
        if advice := " ".join(_advice(fields)):
            yield "To go on", advice
    faces = " on each face" * (patch["sides"] == 2)
    yield (
        "Size",
        f"{patch['thickness']:.3g} mm thick{faces}, {number(patch['volume'])} mm³ in all; "
        f"stiffness ratio {patch['stiffness_ratio']:.2f}",
    )
    if ends := _at_ends(fields):
        yield "At a range's end", ends
    life = fields["life"]
    yield "Life, patch intact", "no limit" if life is None else duration(assessment, life)
    yield "Inspection interval", interval_text(assessment)
    if fields["not_assessed"]:
        yield "Not assessed", "; ".join(fields["not_assessed"])
    yield "Search", f"{len(fields['tried'])} trials, from {sizes_text(fields['start'])}"
    if fields["case_file"]:
        yield "Files", f"{fields['out']}; the case is {fields['case_file']}"


def patch_text(patch: Fields) -> str:
    text = f"{patch['shape']}, {patch['width']:.4g} mm wide and {patch['length']:.4g} mm long"
    text += f", tapered over {patch['taper']:.4g} mm" if patch["taper"] else ", not tapered"
    return f"{patch['plies']} plies {patch['layup']}, {text}" if patch["layup"] else text


def _worst_first(fields: Fields) -> list[str]:
    return sorted(fields["failed"] or fields["assessment"]["failed"], key=fields["margins"].get)


def _requirement(fields: Fields, name: str) -> str:
    checks = {check["name"]: check for check in fields["assessment"]["checks"]}
    state = f" {in_state(checks[name]['state'])}" if name in checks else ""
    state += " at limit load with the starting crack" * (name == STRENGTH)
    margin = fields["margins"][name]
    return f"{name}{state}, margin {'unlimited' if margin is None else margin_text(margin)}"


def _at_ends(fields: Fields) -> str:
    ends = (
        f"{name} at its {end}"
        for name, (least, most) in fields["ranges"].items()
        for end, value in (("least", least), ("most", most))
        if least < most and abs(fields["patch"][name] - value) < 1e-6
    )
    return ", ".join(ends)


def _advice(fields: Fields) -> Iterator[str]:
    done = [entry for entry in fields["tried"] if not entry["error"]]
    never = [n for n in fields["failed"] if all(n in entry["failed"] for entry in done)]
    assessment = fields["assessment"]
    lost = assessment["governs"] == "patch_lost"
    if MIN_INTERVAL in never and lost and assessment["patch_lost"]["interval_from"] == "own crack":
        never.remove(MIN_INTERVAL)
        yield "The interval is that of the plate with its patch lost, which no patch can lengthen."
    if never:
        yield f"No trial passed {' or '.join(never)}: widen a range, or change a material."
    elif MIN_INTERVAL not in fields["failed"]:
        yield "Each requirement is met by some trial, but they pull different ways."


def margin_table(fields: Fields) -> TextTable:
    """Every requirement, with the chosen patch and with one ply fewer."""
    assessment, fewer = fields["assessment"], fields["one_ply_fewer"]
    pairs = {
        c["name"]: (c["state"], demand_of(c, fields["min_life"]), c["allowable"])
        for c in assessment["checks"]
    }
    pairs[MIN_LIFE] = None, fields["min_life"], fields["life"]
    pairs[MIN_INTERVAL] = None, fields["min_interval"], assessment["interval"]
    rows = []
    for name, margin in fields["margins"].items():
        if name == STRENGTH:
            pairs[name] = "limit", 1 / (1 + margin), 1.0
        state, *values = pairs[name]
        margins = [margin, *([fewer["margins"].get(name)] if fewer else [])]
        texts = ("no limit" if value is None else number(value) for value in values)
        rows.append((REQUIREMENTS[name], state or "-", *texts, *map(margin_text, margins)))
    other = [f"With n = {fewer['patch']['n']}"] if fewer else []
    return TextTable(
        title="Margins",
        columns=("", "State", "Demand", "Capacity", "Margin", *other),
        rows=tuple(rows),
        notes=(
            "Margin = capacity / demand - 1. Stresses are in MPa, and lives in cycles. "
            "The plate's strength is given as a share.",
        ),
        failed=tuple(k for k, name in enumerate(fields["margins"]) if name in fields["failed"]),
    )


def ply_tables(fields: Fields) -> tuple[TextTable, ...]:
    """None for a patch that fails, or that has no lay-up."""
    if not (fields["feasible"] and fields["plies"]):
        return ()
    (columns, *rows), patch = cells_of(fields["plies"]), fields["patch"]
    note = (
        f"The plies are {patch['shape']}s, and the first lies on the adhesive. The angle is that "
        "of the fibres from the length, anticlockwise seen from the top face. The setback is from "
        "the first ply's edge."
    )
    note += " Cut two of each, for the two faces." * (patch["sides"] == 2)
    return (TextTable(title="Plies to cut", columns=columns, rows=tuple(rows), notes=(note,)),)


def trial_table(fields: Fields) -> TextTable:
    def outcome(entry: Fields) -> str:
        if entry["error"]:
            return "could not be assessed"
        return f"fails {', '.join(entry['failed'])}" if entry["failed"] else "passes"

    rows = (
        (
            str(count),
            *(f"{value:.4g}" for value in entry["patch"].values()),
            number(entry["volume"]),
            entry["accuracy"],
            outcome(entry),
        )
        for count, entry in enumerate(fields["tried"], start=1)
    )
    sizes = (name if name == "n" else f"{name.capitalize()} [mm]" for name in fields["ranges"])
    columns = ("Trial", *sizes, "Volume [mm³]", "Accuracy", "Outcome")
    return TextTable(title="Patches tried", columns=columns, rows=tuple(rows))
