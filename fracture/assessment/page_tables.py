"""The tables that follow the conclusions on an assessment's page."""

from collections.abc import Callable, Iterator

from fracture.assessment.wording import (
    CHECKS,
    FAILURES,
    NOT_ASSESSED,
    Fields,
    at_least,
    duration,
    interval_bound,
    limited_by,
    margin_text,
    measured_by,
    number,
    quantity,
    rated_rows,
    scenarios,
    where,
)
from fracture.presentation.page import TextTable
from fracture.presentation.summary import K_UNIT, SCATTER, percent
from fracture.runs.measures import is_through

_TO_GO_ON = {
    "crack_length": "Raise growth.stop_at.",
    "max_cycles": "Raise growth.max_cycles.",
    "geometry_limit": "The crack came too near the plate's edge to model.",
}

_TIP_ROWS: dict[str, Callable[[Fields], str]] = {
    "Detectable first": lambda s: "-" if s["detected_tip"] is None else f"tip {s['detected_tip']}",
    "Tip that governs": lambda s: f"tip {s['governing_tip']}",
    "Each tip's a by then [mm]": lambda s: (
        ", ".join(f"{a:.1f}" for a in s["critical_lengths"] or ()) or "-"
    ),
}


def tables(fields: Fields) -> tuple[TextTable, ...]:
    growth, checks = _growth(fields), _checks(fields)
    first = (checks, growth) if checks.failed else (growth, checks)
    parts = (*first, _parts(fields), _strength(fields), _spread(fields))
    return tuple(table for table in parts if table.rows)


def _growth(fields: Fields) -> TextTable:
    def with_error(text: str, error: float | None) -> str:
        return f"{text} {percent(error)}" if error and error >= 5e-5 else text

    def life(each: Fields) -> str:
        if each["cycles"] is None:
            return "no limit"
        return with_error(number(each["cycles"]), each["cycles_error"])

    def critical(each: Fields) -> str:
        if each["critical_a"] is None:
            return NOT_ASSESSED
        bound = "at most " if each["cycles_to_critical"] == 0 else at_least(each)
        text = with_error(f"{bound}{each['critical_a']:.2f}", each["critical_a_error"])
        depth = each["critical_depth"]
        return text if is_through(depth, fields["thickness"]) else f"{text}, {depth:.2f} deep"

    def to_critical(each: Fields) -> str:
        if each["cycles_to_critical"] is None:
            return "no limit" if _arrests(each) else NOT_ASSESSED
        return at_least(each) + number(each["cycles_to_critical"])

    def interval(each: Fields) -> str:
        if each["interval"] is None:
            return "no limit" if each["status"] == "arrest" else NOT_ASSESSED
        return with_error(interval_bound(each) + number(each["interval"]), each["interval_error"])

    def to_detectable(each: Fields) -> str:
        if each["cycles_to_detectable"] is None:
            return "not reached" if fields["detectable_a"] else NOT_ASSESSED
        return number(each["cycles_to_detectable"])

    cells: dict[str, Callable[[Fields], str]] = {
        "Life to the run's stop [cycles]": life,
        "Stop": lambda each: f"{each['stop_reason']}, a = {each['a']:.2f} mm",
        "Critical a at limit load [mm]": critical,
        "Critical by": lambda each: FAILURES.get(
            each["critical_by"], "not reached" if each["lower_bound"] else NOT_ASSESSED
        ),
        "Cycles to detectable": to_detectable,
        "Cycles to critical": to_critical,
        "Interval [cycles]": interval,
    }
    named = scenarios(fields)
    if fields.get("tip_names"):
        cells |= _TIP_ROWS
    notes = [
        f"{label}: {note}"
        for label, each in named.items()
        for note in _notes(each, fields["thickness"])
    ]
    notes += _of_patch_loss(fields)
    if names := fields.get("tip_names"):
        notes.append(f"a is the greatest of {', '.join(names[:-1])} and {names[-1]}.")
    if any(each.get("turned") for each in named.values()):
        notes.append("The crack turns, and every a is measured along its path.")
    if any(each["detectable_at_start"] for each in named.values()):
        notes.append(
            "The starting crack is past the detectable size, so the interval is counted from it. "
            "To credit the growth before it, start the crack at the detectable size."
        )
    return TextTable(
        title="Growth and inspection",
        columns=("", *named),
        rows=tuple((label, *map(cell, named.values())) for label, cell in cells.items()),
        notes=(*notes, f"± is the numerical error. {SCATTER}"),
    )


def _arrests(scenario: Fields) -> bool:
    """Whether the scenario's own crack stops short of critical."""
    return bool(scenario["stop_reason"] == "arrest" and scenario["lower_bound"])


def _of_patch_loss(fields: Fields) -> Iterator[str]:
    lost, missed = fields["patch_lost"], fields["missed_crack"]
    if lost["interval_from"] == "own crack":
        return
    if lost["interval_from"] == "repaired growth":
        yield (
            "Patch lost: the interval is the shorter time in which the repaired crack grows from "
            "detectable to the size that is critical without the patch."
        )
        return
    text = (
        "Patch lost: the interval is counted from the repaired crack that an inspection can miss. "
        f"Its leading point is at a = {missed['a']:.2f} mm, with "
        f"{missed['a_inspected']:.2f} mm on the {fields['inspection_face']} face."
    )
    if lost["status"] == "critical before detectable":
        text += " Without the patch it is critical before it can be found."
    elif missed["lower_bound"]:
        text += " The intact run ended there, so a longer one may be missed too."
    elif lost["status"] == "lower bound":
        text += " Its run ended before it was critical: raise growth.stop_at."
    yield text


def _notes(scenario: Fields, thickness: float) -> Iterator[str]:
    if _arrests(scenario):
        yield "the crack arrests before it is critical."
    elif scenario["lower_bound"]:
        advice = _TO_GO_ON.get(scenario["stop_reason"], "")
        part_through = not is_through(scenario["critical_depth"], thickness)
        if scenario["stop_reason"] == "crack_length" and part_through:
            advice = "Raise or remove growth.stop_at_depth, or raise growth.stop_at."
        yield (
            'the run ended before the crack was critical: "at least" is a lower bound. ' + advice
        )
    elif scenario["interval_from"] != "own crack":
        return
    elif scenario["status"] == "critical before detectable":
        yield "the crack is critical before it is detectable."
    elif scenario["status"] == "critical at the start":
        yield "the starting crack is already critical at limit load."


def _checks(fields: Fields) -> TextTable:
    def row(check: Fields) -> tuple[str, ...]:
        value, allowable, margin = check["value"], check["allowable"], check["margin"]
        return (
            CHECKS[check["name"]],
            check["state"] or "-",
            "-" if check["a"] is None else f"{check['a']:.2f}",
            "-" if value is None else number(value),
            percent(check["error"]) if check["error"] else "-",
            "-" if allowable is None else number(allowable),
            margin_text(margin),
            "FAIL" if check["status"] == "fail" else check["status"],
        )

    notes = []
    if length := fields["averaging_length"]:
        states = "; ".join(f"{s['name']} {s['stress']:.4g} MPa" for s in fields["load_states"])
        cracks = "the worse of the starting crack and the critical or last"
        if fields.get("design_a"):
            cracks = "the crack of assessment.design_a"
        notes.append(
            f"Peaks in the worst state ({states}), averaged over {length:.3g} mm by {length:.3g} "
            f"mm, for {cracks}. Margin = allowable / value - 1."
        )
    places = [f"{quantity(c['name'])} {at}" for c in fields["checks"] if (at := where(fields, c))]
    if places:
        notes.append(f"Where, as (x, y) in mm: {'; '.join(places)}.")
    needed = "assessment.service_life" if fields.get("service_life") else "the crack's cycles"
    for part, name in (
        ("The patch", "patch_life"),
        ("At the patch's end, the plate", "plate_life"),
    ):
        if (life := fields.get(name)) and life["cycles"]:
            notes.append(
                f"{part} lasts {duration(fields, life['cycles'])} at {life['min_stress']:.0f} to "
                f"{life['max_stress']:.0f} MPa. Its check sets {needed} against that life "
                "over the scatter factor."
            )
    if fields["checks"] and not fields.get("plate_life"):
        notes.append("New cracks at the patch's end are not assessed without assessment.plate_sn.")
    return TextTable(
        title="Checks",
        columns=("", "State", "a [mm]", "Value", "Error", "Allowable", "Margin", "Status"),
        rows=tuple(map(row, fields["checks"])),
        notes=tuple(notes),
        failed=tuple(k for k, check in enumerate(fields["checks"]) if check["status"] == "fail"),
    )


def state_tables(fields: Fields) -> tuple[TextTable, ...]:
    """Every static check in every state, which only the report has room for."""

    def cell(check: Fields) -> str:
        if check["value"] is None or check["allowable"] is None:
            return "-" if check["value"] is None else number(check["value"])
        text = f"{number(check['value'])} / {number(check['allowable'])}"
        return f"{text} ({margin_text(check['margin'])}{', FAIL' * (check['status'] == 'fail')})"

    states = [state for state in fields["load_states"] if state.get("checks")]
    if not states:
        return ()
    rows = (
        (s["name"], f"{s['stress']:.4g}", f"{s['temperature_change']:g}", *map(cell, s["checks"]))
        for s in states
    )
    names = (CHECKS[check["name"]] for check in states[0]["checks"])
    failed = ([check["status"] for check in state["checks"]] for state in states)
    table = TextTable(
        title="Checks in each state",
        columns=("State", "Stress [MPa]", "ΔT [K]", *names),
        rows=tuple(rows),
        notes=("Value / allowable (margin). A value alone has no allowable in that state.",),
        failed=tuple(k for k, each in enumerate(failed) if "fail" in each),
    )
    return (table,)


def _parts(fields: Fields) -> TextTable:
    def row(part: Fields) -> tuple[str, ...]:
        if part["stress"] is None:
            return part["part"].capitalize(), "-", NOT_ASSESSED, "-"
        return (
            part["part"].capitalize(),
            f"{part['a']:.2f}",
            at_least(part) + number(part["stress"]),
            "not reached" if part["lower_bound"] else limited_by(part),
        )

    return TextTable(
        title="Residual strength of the repair",
        columns=("", "a [mm]", f"{measured_by(fields).capitalize()} [MPa]", "Limited by"),
        rows=tuple(map(row, fields["part_strengths"])),
        notes=(
            "The patch and the bond fail when a check reaches its allowable as the loads rise.",
        ),
    )


def _strength(fields: Fields) -> TextTable:
    """The scenarios side by side, each at its own crack lengths."""
    named = scenarios(fields)
    texts = [
        [
            f"a = {row['a']:.2f}: {number(row['stress'])} ({FAILURES[row['limited_by']]}), "
            f"K = {row['K_limit']:.1f}"
            for row in rated_rows(each)
        ]
        for each in named.values()
    ]
    longest = max(map(len, texts))
    return TextTable(
        title="Residual strength of the plate",
        columns=tuple(named),
        rows=tuple(zip(*(column + [""] * (longest - len(column)) for column in texts))),
        notes=(
            f"a in mm: the {measured_by(fields)} at failure in MPa. "
            f"K is at limit load, in {K_UNIT}.",
        ),
    )


def _spread(fields: Fields) -> TextTable:
    named, rows = scenarios(fields), []
    judged = fields["toughness"] or fields["yield_strength"]
    name = "cycles_to_critical" if judged else "cycles"
    for quantiles in zip(*(each["life_spread"] for each in named.values())):
        cells = (
            "no limit" if quantile[name] is None else at_least(each) + number(quantile[name])
            for each, quantile in zip(named.values(), quantiles)
        )
        rows.append((f"{100 * quantiles[0]['probability']:g} %", *cells))
    chance = fields["short_interval_probability"]
    note = (
        f"log10 C is normal, with a standard deviation of {fields['log_C_deviation']}. The chance "
        f"that a crack goes from detectable to critical within one interval is {chance or 0:.2g}."
    )
    return TextTable(
        title=f"Cycles to {'critical' if judged else 'the stop'}, with scatter in C",
        columns=("Share that is shorter", *named),
        rows=tuple(rows),
        notes=(note,),
    )
