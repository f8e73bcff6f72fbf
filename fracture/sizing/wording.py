"""Words that a design's progress, page and warnings share."""

from collections.abc import Mapping

from fracture.assessment.wording import CHECKS

MIN_LIFE, MIN_INTERVAL = "min_life", "min_interval"
REQUIREMENTS = {name: title.partition(" [")[0] for name, title in CHECKS.items()} | {
    MIN_LIFE: "Least life",
    MIN_INTERVAL: "Least interval",
}


def sizes_text(values: Mapping[str, float]) -> str:
    """Such as "n = 8, length 120 mm"."""
    return ", ".join(f"n = {v}" if k == "n" else f"{k} {v:.4g} mm" for k, v in values.items())
