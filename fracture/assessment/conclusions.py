"""The conclusions that head an assessment's page."""

from collections.abc import Iterator

from fracture.assessment.wording import (
    FAILURES,
    NOT_ASSESSED,
    Fields,
    at_least,
    duration,
    in_state,
    interval_bound,
    limited_by,
    measured_by,
    number,
    quantity,
    scenarios,
    tip_named,
    where,
)
from fracture.presentation.page import TextTable

_CRACKS = {
    "design_a": "set by assessment.design_a",
    "critical": "the critical crack",
    "last": "where the run ended; assessment.design_a fixes it",
}


def conclusions(fields: Fields) -> TextTable:
    """The checks that fail come first."""
    failures = tuple(_failures(fields))
    rows = (*failures, *_findings(fields))
    return TextTable(title="Conclusions", rows=rows, failed=tuple(range(len(failures))))


def _failures(fields: Fields) -> Iterator[tuple[str, str]]:
    for check in fields["checks"]:
        if check["status"] == "fail":
            unit, state = f" {check['unit']}".rstrip(), check["state"]
            load = in_state(state)
            place = where(fields, check)
            yield (
                "Check FAILS",
                f"{quantity(check['name'])}: {number(check['value'])}{unit} against "
                f"{number(check['allowable'])}{unit}, {load} with a = {check['a']:.4g} mm"
                + (f", at {place} mm" if place else ""),
            )


def _findings(fields: Fields) -> Iterator[tuple[str, str]]:
    yield "Inspection interval", interval_text(fields)
    if fields["governs"] and not fields["bare"]:
        yield "Governed by", _governs(fields)
    if fields["governs"] and (tip := _critical_tip(fields, fields[fields["governs"]])):
        yield "Critical tip", tip
    if safe := fields["fail_safe"]:
        yield "Safe if patch lost", _fail_safe(fields, safe)
    if fields["strength"]:
        yield "Residual strength", _weakest(fields)
    if fields["checks"]:
        yield "Checks", _tally(fields["checks"])
    if parts := fields.get("not_assessed"):
        yield "Not assessed", "; ".join(parts)
    if crack := fields["checked_crack"]:
        yield "Crack for the checks", f"a = {crack['a']:.4g} mm, {_CRACKS[crack['chosen_as']]}"
    basis = f"limit load {fields['limit_stress']:.4g} MPa"
    if measured_by(fields) != "remote stress":
        basis += f" of {fields['stress_key']}"
    if fields["detectable_a"]:
        basis += (
            f"; a = {fields['detectable_a']:.4g} mm detectable on the {fields['inspection_face']} "
            f"face; scatter factor {fields['scatter_factor']:g}"
        )
    yield "Basis", basis
    if read := fields.get("spectrum"):
        yield (
            "Spectrum",
            f"{read['file']}: {read['rows_used']:,} rows, {read['cycles_per_pass']:,.10g} cycles "
            f"in a pass, from {read['lowest_stress']:.4g} to {read['highest_stress']:.4g} MPa",
        )
    if fields["out"]:
        yield "Files", fields["out"]


def interval_text(fields: Fields) -> str:
    if fields["governs"] is None:
        if all(each["status"] == "arrest" for each in scenarios(fields).values()):
            return "no limit: the crack arrests before it is critical"
        return f"{NOT_ASSESSED}; the warnings name what is missing"
    scenario = fields[fields["governs"]]
    if scenario["status"] == "critical at the start":
        return "0: the starting crack is already critical at limit load"
    if scenario["status"] == "critical before detectable":
        return "0: the crack is critical before it is detectable, so no inspection finds it in time"
    if scenario["interval"] == 0:
        return "not known (lower bound 0): the run ended before the crack was detectable"
    text = interval_bound(scenario) + duration(fields, scenario["interval"])
    if interval_bound(scenario):
        text += " (a lower bound)"
    if scenario["detectable_at_start"]:
        text += ", counted from the starting crack"
    missing = [key for key in ("toughness", "yield_strength") if not fields[key]]
    return text + "".join(f"; {key.replace('_', ' ')} {NOT_ASSESSED}" for key in missing)


def _governs(fields: Fields) -> str:
    name = "the patch lost" if fields["governs"] == "patch_lost" else "the patch intact"
    if fields["governs"] == "patch_lost" and fields["patch_lost"]["interval_from"] != "own crack":
        name += " on the day of an inspection"
    if fields["lower_bound"]:
        return f"not settled: {name} has the shorter interval, but that is only a lower bound"
    return name


def _critical_tip(fields: Fields, scenario: Fields) -> str | None:
    name = tip_named(fields, scenario.get("interval_tip"))
    if not name or scenario["interval_from"] != "own crack":
        return name
    a = scenario["critical_lengths"][scenario["governing_tip"]]
    return f"{name}, by {FAILURES[scenario['critical_by']]} at a = {a:.4g} mm"


def _fail_safe(fields: Fields, safe: Fields) -> str:
    if safe["cycles"] is None:
        return "the repaired crack arrests below the length that is critical without the patch"
    if safe["cycles"] == 0 and not safe["lower_bound"]:
        patch = "without" if fields["patch_lost"]["cycles_to_critical"] == 0 else "with"
        return f"no: {patch} the patch, the starting crack is critical"
    return f"for {at_least(safe)}{duration(fields, safe['cycles'])} of repaired growth"


def _weakest(fields: Fields) -> str:
    part = fields["strength"]
    text = f"{at_least(part)}{number(part['stress'])} MPa with the patch on"
    if not part["lower_bound"]:
        text += f", set by the {part['part']} ({limited_by(part)}) at a = {part['a']:.4g} mm"
    unrated = [each["part"] for each in fields["part_strengths"] if each["stress"] is None]
    return f"{text}; {' and '.join(unrated)} {NOT_ASSESSED}" if unrated else text


def _tally(checks: list[Fields]) -> str:
    parts = []
    for status in ("fail", "pass", NOT_ASSESSED):
        names = [check["name"] for check in checks if check["status"] == status]
        if names:
            failed = f"FAIL ({', '.join(names)})"
            parts.append(f"{len(names)} {failed if status == 'fail' else status}")
    return ", ".join(parts)
