"""A sweep as one table, and its keys and values in words."""

import csv
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fracture.assessment.wording import NOT_ASSESSED, at_least, margin_text
from fracture.case import Case
from fracture.case.growth import KEYS_IN_K_UNIT
from fracture.core.numbers import rounded
from fracture.core.ownership import OwnFiles
from fracture.presentation.summary import SCATTER, path_error_text, percent, run_fields
from fracture.presentation.terminal import aligned
from fracture.runs.history import modelled_indices
from fracture.runs.measures import highest_k, length_on_faces
from fracture.runs.readings import leading_point, leaves_x, turn_of
from fracture.runs.records import Json
from fracture.runs.results import Run, service_life
from fracture.sweeps.index import FORMAT
from fracture.sweeps.members import Member, Sweep

_LAST_NAMES = {
    "mm": "width length thickness a c radius taper offset ply_thickness half_height half_width "
    "stop_at stop_at_depth max_advance detectable_a design_a averaging_length a0 "
    "x y height chamfer side_taper offset_y",
    "MPa": "E E1 E2 E3 G12 G13 G23 yield_strength max_stress transverse_stress bending_stress "
    "limit_stress adhesive_peel adhesive_shear_yield bearing_stress shear_stress G shear_yield "
    "stress",
    "cycles": "service_life min_life min_interval",
    "MPa*m^0.5": "toughness",
    "deg": "angle",
    "K": "temperature_change rise",
    "1/K": "alpha alpha1 alpha2",
}
_UNITS = {name: unit for unit, names in _LAST_NAMES.items() for name in names.split()}

ASSESSMENT_COLUMNS = ("Interval [cycles]", "Least margin", "Checks")
PATH_COLUMNS = ("Turn [deg]", "Path error")
PATH_NOTE = "The turn is the governing tip's, anticlockwise from its starting crack."


def unit_of(key: str, case: Case | None) -> str:
    """The unit of a key's numbers; "" if they have none."""
    if key in KEYS_IN_K_UNIT and case and case.growth:
        return case.growth.k_unit
    return _UNITS.get(key.rpartition(".")[2], "")


def heading(sweep: Sweep, key: str) -> str:
    unit = unit_of(key, next((m.run.case for m in sweep.members if m.run), None))
    return f"{key} [{unit}]" if unit else key


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def value_text(value: Any) -> str:
    if is_number(value):
        return f"{value:.10g}"
    if value is None:
        return "none"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def label(parameters: Mapping[str, Any], case: Case | None) -> str:
    """Such as "plate.thickness = 2 mm, load.ratio = 0.1"."""
    return ", ".join(
        f"{key} = {value_text(value)} {unit_of(key, case) if is_number(value) else ''}".strip()
        for key, value in parameters.items()
    )


def life_gain(member: Member) -> float | None:
    """The life with the patch over the life without it, where both are finite."""
    patched, bare = (run.cycles if run else None for run in (member.run, member.bare))
    return patched / bare if patched is not None and bare else None


def has_paths(sweep: Sweep) -> bool:
    """Whether any of its cracks is slanted, or has turned."""
    return any(run and leaves_x(run) for m in sweep.members for run in (m.run, m.bare))


def path_cells(run: Run | None, missing: str) -> tuple[str, str]:
    """Those under `PATH_COLUMNS`."""
    if run is None:
        return missing, missing
    error = path_error_text(run.path_error) if run.path_error else missing
    return f"{turn_of(run.tips[run.governing_tip]):z.1f}", error


def sweep_fields(sweep: Sweep) -> Json:
    """The fields of `fcg3d sweep --json`."""
    runs = []
    for member in sweep.members:
        fields: Json = {"parameters": member.parameters}
        if member.run:
            fields |= run_fields(member.run)
        if member.bare:
            fields |= {"bare": run_fields(member.bare), "life_gain": life_gain(member)}
        if member.assessment:
            fields["assessment"] = member.assessment
        runs.append(fields | ({"error": member.error} if member.error else {}))
    failed = sum(member.error is not None for member in sweep.members)
    trouble = {"error": f"{failed} of {len(runs)} members failed."} if failed else {}
    return {"keys": list(sweep.keys), "runs": runs, "out": sweep.out and str(sweep.out), **trouble}


def write_tables(sweep: Sweep, folder: Path) -> None:
    fields = {"format": FORMAT, **sweep_fields(sweep)}
    OwnFiles(folder).write("table.json", json.dumps(fields, allow_nan=False) + "\n")
    rows = [_row(member, has_paths(sweep)) for member in sweep.members]
    always = ["cycles", "cycles_error", "stop_reason"]
    last = ["folder", "warnings", "error"]
    names = [*dict.fromkeys([*always, *(n for row in rows for n in row if n not in last)]), *last]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*sweep.keys, *names])
    for member, row in zip(sweep.members, rows, strict=True):
        values = (value_text(v) if v is None else v for v in member.parameters.values())
        writer.writerow(map(_cell, [*values, *map(row.get, names)]))
    OwnFiles(folder).write("table.csv", text.getvalue())


def _row(member: Member, with_path: bool) -> Json:
    row: Json = {"error": member.error}
    if run := member.run:
        last = run.steps[-1]
        bottom, top = length_on_faces(run.case, last)
        row |= {
            "cycles": run.cycles,
            "cycles_error": run.cycles_error,
            "stop_reason": run.stop_reason,
            **service_life(run.case, run.cycles),
            "a": last.a,
            "a_bottom": bottom,
            "a_top": top,
            "depth": last.depth,
            "K_max_start": highest_k(run.steps[0]),
            "K_max_end": highest_k(last),
            **_of_tips(run),
            **(_of_path(run) if with_path else {}),
            **({"disbond_half_height": h} if (h := last.disbond_half_height) else {}),
            "stiffness_ratio": run.case.stiffness_ratio,
            "folder": run.out and "/".join(run.out.parts[-2:]),
            "warnings": " ".join(run.warnings),
        }
    if bare := member.bare:
        row |= {
            "bare_cycles": bare.cycles,
            "bare_stop_reason": bare.stop_reason,
            "life_gain": life_gain(member),
        }
    if fields := member.assessment:
        row |= {
            "interval": fields["interval"],
            "interval_is_lower_bound": fields["lower_bound"],
            "interval_governed_by": fields["governs"],
            "failed_checks": " ".join(fields["failed"]),
            **{f"margin_{check['name']}": check["margin"] for check in fields["checks"]},
            "warnings": " ".join(fields["warnings"]),
        }
    return row


def has_assessments(sweep: Sweep) -> bool:
    return any(member.assessment for member in sweep.members)


def assessment_cells(fields: Json | None, missing: str) -> tuple[str, ...]:
    """Those under `ASSESSMENT_COLUMNS`."""
    if fields is None:
        return (missing,) * len(ASSESSMENT_COLUMNS)
    if fields["interval"] is not None:
        interval = at_least(fields) + rounded(fields["interval"], 3)
    else:
        arrest = all(fields[name]["status"] == "arrest" for name in ("intact", "patch_lost"))
        interval = "no limit" if arrest else NOT_ASSESSED
    rated = [check for check in fields["checks"] if check["margin"] is not None]
    if not rated:
        return interval, missing, NOT_ASSESSED
    least = min(rated, key=lambda check: check["margin"])
    failed = f"FAIL: {', '.join(fields['failed'])}" if fields["failed"] else "pass"
    return interval, f"{margin_text(least['margin'])} {least['name']}", failed


def assessment_news(fields: Json) -> str:
    interval, _, checks = assessment_cells(fields, "-")
    return f"interval {interval}; checks {checks}"


def _of_tips(run: Run) -> Json:
    """Columns that only tips that differ need."""
    if len(modelled_indices(run.tips)) == 1:
        return {}
    lengths = {f"tip{index}_a": tip.a for index, tip in enumerate(run.tips)}
    return {"governing_tip": run.governing_tip, **lengths}


def _of_path(run: Run) -> Json:
    """Where the governing tip ends."""
    tip = run.tips[run.governing_tip]
    x, y = leading_point(tip)
    return {"x_end": x, "y_end": y, "turn": turn_of(tip), "path_error": run.path_error}


def _cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    text = "" if value is None else " ".join(value_text(value).split())
    return f"'{text}" if not is_number(value) and text.startswith(tuple("=+-@")) else text


def members_by_warning(sweep: Sweep) -> dict[str, list[str]]:
    """Each warning once, with the labels of the members that it holds for."""
    members: dict[str, list[str]] = {}
    for member in sweep.members:
        own = member.run.warnings if member.run else ()
        of_bare = (f"Bare plate: {w}" for w in (member.bare.warnings if member.bare else ()))
        for warning in (*(member.assessment["warnings"] if member.assessment else own), *of_bare):
            members.setdefault(warning, []).append(label(member.parameters, None))
    return members


def sweep_warnings(sweep: Sweep) -> list[str]:
    """Each warning once, with the members that it holds for unless those are all."""
    return [
        warning if len(which) == len(sweep.members) else f"{warning} (For {'; '.join(which)}.)"
        for warning, which in members_by_warning(sweep).items()
    ]


def failures(sweep: Sweep) -> list[str]:
    """Each failed member's label, and the cause."""
    return [f"{label(m.parameters, None)}: {m.error}" for m in sweep.members if m.error]


def sweep_lines(sweep: Sweep) -> list[str]:
    """The table that `fcg3d sweep` prints."""

    def life(run: Run | None) -> str:
        if run is None:
            return "-"
        return "no limit" if run.cycles is None else rounded(run.cycles)

    with_bare = any(member.bare for member in sweep.members)
    keys = [heading(sweep, key) for key in sweep.keys]
    with_paths = has_paths(sweep)
    more = [*PATH_COLUMNS * with_paths, *["Bare life", "Gain"] * with_bare]
    more += ASSESSMENT_COLUMNS * (assessed := has_assessments(sweep))
    rows = [[*keys, "Life [cycles]", "Error", "Stop", *more]]
    for member in sweep.members:
        run, gain = member.run, life_gain(member)
        rows.append(
            [
                *map(value_text, member.parameters.values()),
                life(run),
                percent(run.cycles_error) if run and run.cycles_error else "-",
                str(run.stop_reason) if run else "failed",
                *path_cells(run, "-") * with_paths,
                *([life(member.bare), "-" if gain is None else rounded(gain, 3)] * with_bare),
                *assessment_cells(member.assessment, "-") * assessed,
            ]
        )
    notes = f"The error is the numerical one. {SCATTER}", f"The table and plots are in {sweep.out}."
    return [*aligned(rows, right=True), "", *[PATH_NOTE] * with_paths, *notes]
