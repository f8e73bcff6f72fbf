"""Where a tip has gone and how its faces slide, in words. Angles are in degrees."""

import numpy as np

from fracture.core.arrays import Floats
from fracture.crack.modes import slides
from fracture.runs.readings import heading_of, leading_point, modes_of, turn_of
from fracture.runs.tips import Tip

_NO_TURN = 0.05


def rows(first: Tip, last: Tip) -> list[tuple[str, str]]:
    """Of one tip at each end of a run. There are none for a tip that only opens, along x."""
    found = [] if last._path.is_along_x else [("Path", _path_text(last))]
    for label, tip in (("Modes at the start", first), ("Modes at the end", last)):
        if slides(tip._modes):
            ranges = (f"{name} {_range(K)}" for name, K in modes_of(tip).items())
            found.append((label, ", ".join(ranges)))
    return found


def _path_text(tip: Tip) -> str:
    x, y = leading_point(tip)
    end = f"ends at x = {x:z.2f}, y = {y:z.2f} mm, heading {heading_of(tip):z.1f}° from +x"
    if tip._path.is_straight:
        return f"{end}; it keeps its line"
    first = sum(np.degrees(after - before) for _, before, after in tip._path.kinks[:1])
    kink = f", after a kink of {_turn(first)}" * bool(abs(first) >= _NO_TURN)
    return f"{end}; turned {_turn(turn_of(tip))} in all{kink}"


def _turn(angle: float) -> str:
    way = f" {'anti' * bool(angle > 0)}clockwise" if abs(angle) >= _NO_TURN else ""
    return f"{abs(angle):.1f}°{way}"


def _range(values: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{each:z.2f}" for each in (values.min(), values.max())))
