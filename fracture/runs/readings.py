"""What tables and pictures show of a tip that slides or turns. Angles are in degrees."""

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.modes import slides
from fracture.runs.history import CrackHistory
from fracture.runs.tips import Tip, length_shares

MODE_NAMES = ("K_I", "K_II", "K_III")


def modes_of(tip: Tip) -> dict[str, Floats]:
    """Each along its front at the peak load, by its name."""
    return {name: getattr(tip, name) for name in MODE_NAMES}


def mean_modes(tip: Tip) -> list[float]:
    """Each one's mean over the front's length."""
    return [float(length_shares(tip.front) @ K) for K in modes_of(tip).values()]


def leading_point(tip: Tip) -> tuple[float, float]:
    """Its x and y, in mm."""
    point = complex(tip._path.at(tip.a))
    return point.real + 0.0, point.imag + 0.0


def heading_of(tip: Tip) -> float:
    """Its direction of growth, anticlockwise from +x, within half a turn of that."""
    return float(np.angle(tip._path.heading(tip.a), deg=True))


def turn_of(tip: Tip) -> float:
    """Anticlockwise from its starting crack to that direction."""
    return float(np.degrees(tip._path.turn(tip.a))) + 0.0


def any_slides(run: CrackHistory) -> bool:
    """Whether any tip has a K_II or a K_III."""
    return any(slides(tip._modes) for step in run.steps for tip in step.tips)


def leaves_x(run: CrackHistory) -> bool:
    """Whether any tip is slanted, or has turned."""
    return not all(tip._path.is_along_x for tip in run.steps[-1].tips)
