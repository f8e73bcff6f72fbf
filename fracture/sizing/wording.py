"""What a design's progress, page and warnings share."""

from collections.abc import Mapping
from typing import Any

from fracture.assessment.wording import CHECKS

MIN_LIFE, MIN_INTERVAL, STRENGTH = "min_life", "min_interval", "plate_strength"
REQUIREMENTS = {name: title.partition(" [")[0] for name, title in CHECKS.items()} | {
    MIN_LIFE: "Least life",
    MIN_INTERVAL: "Least interval",
    STRENGTH: "Plate's strength, starting crack",
}


def demand_of(check: Mapping[str, Any], min_life: float | None) -> float | None:
    """A check's value. Where a crack that arrests sets no time, a part must last the least life."""
    value: float | None = check["value"]
    return min_life if value is None and check["unit"] == "cycles" else value


def sizes_text(values: Mapping[str, float]) -> str:
    """Such as "n = 8, length 120 mm"."""
    return ", ".join(f"n = {v}" if k == "n" else f"{k} {v:.4g} mm" for k, v in values.items())
