"""The charts of an assessment's page."""

import numpy as np

from fracture.assessment.wording import Fields, measured_by, rated_rows, scenarios
from fracture.presentation.page import Chart, Curve


def charts(fields: Fields) -> tuple[Chart, ...]:
    named = scenarios(fields).items()
    strength = [
        Curve(label=label, x=_column(rows, "a"), y=_column(rows, "stress"))
        for label, each in named
        if (rows := rated_rows(each))
    ]
    factors = [
        Curve(label=_of_tip(fields, label, factor), x=tuple(factor["a"]), y=tuple(factor["beta"]))
        for label, each in named
        if (factor := each["geometry_factor"])
    ]
    strength += [
        Curve(label=f"{part['part'].capitalize()} fails", x=(part["a"],), y=(part["stress"],))
        for part in fields["part_strengths"]
        if part["part"] != "plate" and part["limited_by"]
    ]
    strength += _level("Limit load", fields["limit_stress"], strength)
    a = "a of the leading point [mm]"
    longest = "a of the longest tip [mm]" if fields.get("tip_names") else a
    stress = f"{measured_by(fields).capitalize()} [MPa]"
    drawn = (
        _growth(fields, longest),
        Chart(title="Residual strength", x_label=longest, y_label=stress, curves=tuple(strength)),
        Chart(title="Equivalent geometry factor", x_label=a, y_label="β", curves=tuple(factors)),
    )
    return tuple(chart for chart in drawn if chart.curves)


def _growth(fields: Fields, y_label: str) -> Chart:
    """Against flights or hours if the case gives them, with the other or the cycles above."""
    units = {n: fields["per_cycle"][n] for n in ("flights", "hours") if n in fields["per_cycle"]}
    (name, scale), *others = (units | {"cycles": 1.0}).items()
    named = scenarios(fields)
    curves = [
        Curve(label=label, x=tuple(scale * N for N in history["cycles"]), y=tuple(history["a"]))
        for label, each in named.items()
        if (history := each["history"])
    ]
    seen = [(each["cycles_to_detectable"], each["history"]) for each in named.values()]
    found = [each for each in named.values() if each["critical_by"]]
    events = {
        "Turns detectable": [(N, _length_at(N, history)) for N, history in seen if N is not None],
        "Turns critical": [(each["cycles_to_critical"], each["critical_a"]) for each in found],
    }
    levels = {f"Detectable on the {fields['inspection_face']} face": fields["detectable_a"]}
    for label, each in named.items():
        levels[f"Critical, {label.lower()}"] = each["critical_a"] if each["critical_by"] else None
    lines = [line for k, a in levels.items() if a for line in _level(f"{k}: {a:.3g} mm", a, curves)]
    marks = (
        Curve(label=label, x=tuple(scale * N for N, _ in at), y=tuple(a for _, a in at), marks=True)
        for label, at in events.items()
        if at
    )
    return Chart(
        title="Crack growth",
        x_label=name.capitalize(),
        y_label=y_label,
        curves=(*curves, *lines, *marks),
        second_x=next(((other.capitalize(), per / scale) for other, per in others), None),
    )


def _length_at(cycles: float, history: Fields) -> float:
    return float(np.interp(cycles, history["cycles"], history["a"]))


def _of_tip(fields: Fields, label: str, factor: Fields) -> str:
    return f"{label}, tip {factor['tip']}" if fields.get("tip_names") else label


def _level(label: str, value: float | None, curves: list[Curve]) -> list[Curve]:
    x = [x for curve in curves for x in curve.x]
    if not x or value is None:
        return []
    return [Curve(label=label, x=(min(x), max(x)), y=(value, value), reference=True)]


def _column(rows: list[Fields], name: str) -> tuple[float, ...]:
    return tuple(row[name] for row in rows)
