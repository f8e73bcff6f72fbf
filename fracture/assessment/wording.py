"""Words and figures that the parts of an assessment's page share."""

from collections.abc import Mapping
from typing import Any

from fracture.core.numbers import rounded

Fields = Mapping[str, Any]
"""The object that `assess --json` prints, or a part of it"""

NOT_ASSESSED = "not assessed"
FAILURES = {
    "toughness": "toughness",
    "net_section": "net-section yield",
    "link_up": "link-up",
    "growth_law": "the law's Kc",
    "disbonded": "the disbond",
}
CHECKS = {
    "adhesive_shear_strain_crack": "Adhesive shear strain, crack",
    "adhesive_shear_strain_end": "Adhesive shear strain, end",
    "adhesive_peel": "Adhesive peel [MPa]",
    "patch_strain": "Patch strain",
    "plate_stress_end": "Plate stress, end [MPa]",
    "patch_fatigue": "Patch fatigue [cycles]",
    "plate_fatigue_end": "Plate fatigue, end [cycles]",
}
_STATES = {
    "limit": "at limit load",
    "zero load": "at zero load",
    "valley": "at the lowest valley",
    None: "in service",
}


def in_state(state: str | None) -> str:
    return _STATES.get(state, f'in the case "{state}"')


def margin_text(margin: float | None) -> str:
    return "-" if margin is None else f"{margin:+.2f}" if margin < 100 else "> 100"


def rated_rows(scenario: Fields) -> list[Fields]:
    return [row for row in scenario["residual_strength"] if row["stress"] is not None]


def scenarios(fields: Fields) -> dict[str, Fields]:
    if fields["bare"]:
        return {"Bare plate": fields["intact"]}
    return {"Patch intact": fields["intact"], "Patch lost": fields["patch_lost"]}


def stress_name(key: str) -> str:
    """Of the stress by which loads are measured, from its key in the case."""
    names = {"load.max_stress": "remote stress", "load.shear_stress": "shear stress"}
    return names.get(key, "bearing stress")


def measured_by(fields: Fields) -> str:
    return stress_name(fields.get("stress_key", "load.max_stress"))


def tip_named(fields: Fields, index: int | None) -> str | None:
    """None if the tips do not differ."""
    names = fields.get("tip_names")
    return names[index] if names and index is not None else None


def where(fields: Fields, check: Fields) -> str | None:
    """The centre of a check's window. A coupon's goes without saying."""
    if not fields.get("panel") or check["x"] is None:
        return None
    return f"({round(check['x'], 1) + 0.0:.1f}, {round(check['y'], 1) + 0.0:.1f})"


def number(value: float, digits: int = 3) -> str:
    return rounded(value, digits) if value == 0 or 1e-5 <= value < 1e10 else f"{value:.1e}"


def duration(fields: Fields, cycles: float) -> str:
    """In cycles, and in flights and hours, or else passes."""
    units = dict(fields["per_cycle"])
    if len(units) > 1:
        del units["passes"]
    amounts = {"cycles": 1.0} | (units if cycles else {})
    return " = ".join(f"{number(cycles * each)} {unit}" for unit, each in amounts.items())


def at_least(values: Fields) -> str:
    return "at least " if values["lower_bound"] else ""


def interval_bound(scenario: Fields) -> str:
    """What goes before an interval. Its run may have been long enough, and another too short."""
    return "at least " if scenario["status"] == "lower bound" else ""


def quantity(name: str) -> str:
    """A check's name within a sentence."""
    return CHECKS[name].partition(" [")[0].lower().replace(", ", " at the ")


def limited_by(part: Fields) -> str:
    name = part["limited_by"]
    return FAILURES[name] if name in FAILURES else quantity(name)
