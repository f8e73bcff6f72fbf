"""How far a run has come."""

import math

from fracture.case import Case
from fracture.runs.results import Step

_GROWTH = 0.75
"""Of a run's time. The error estimate takes the rest."""
_FIRST_FRONT = 0.15
"""Of the growth's time"""


class RunProgress:
    """Is given each step of one run. A stop other than the size asked for comes sooner."""

    def __init__(self, case: Case) -> None:
        growth = case.growth
        self._stops = (growth.stop_at, growth.stop_at_depth) if growth else (None, None)
        self._first: Step | None = None

    def done(self, step: Step) -> float:
        """The share of the time. Fronts lie about evenly in the root of the size's logarithm."""
        self._first = first = self._first or step
        sizes = zip((first.a, first.depth), (step.a, step.depth), self._stops, strict=True)
        shares = [
            math.log(now / was) / math.log(end / was)
            for was, now, end in sizes
            if end and end > was
        ]
        grown = math.sqrt(min(max([0.0, *shares]), 1.0))
        return _GROWTH * (_FIRST_FRONT + (1 - _FIRST_FRONT) * grown)


def step_text(step: Step) -> str:
    return f"a = {step.a:6.2f} mm after {step.cycles:11,.0f} cycles"
