"""The time that some work has left, from the time that it has taken."""

import time
from collections.abc import Callable

_PATIENCE = 5.0
"""In seconds. Of shorter work, no time is told."""


class Pace:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._began = clock, clock()

    def left(self, done: float) -> str:
        """The end of a line of progress, given the share that is done. It may be empty."""
        spent = self._clock() - self._began
        if not 0 < done < 1 or spent < _PATIENCE * done:
            return ""
        return f" (about {_roughly(spent * (1 - done) / done)} left)"


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5 * round(seconds / 5), 5)} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
