"""A path as it is meshed: with each kink rounded, so that a front can lie across it.

Over a length d about a kink at the station k, with the headings t0 before it and t1 after:

    point(s) = path(s) + (t1 - t0) (d/2 - |s - k|)^2 / 2d

That is a parabola which touches both sides. The rest of the path stays where it is.

Valid:  the rounding changes the heading by as much one way as the other, so K hardly feels it: by
        Cotterell and Rice's integral, under 0.2 % when d is half the distance to the tip.
Source: the quadratic Bezier curve; the choice of d is this project's own.
"""

import numpy as np
from numpy.typing import ArrayLike

from fracture.core.arrays import Floats, Places
from fracture.crack.plan_path import PlanPath

_SHORTEST, _USUAL, _LONGEST = 0.005, 0.2, 0.6
"""Of d, over the kink's station. It passes the second only for a front that lags by more."""
_PIECES = 24


class RoundedPath:
    """For a front between the lengths `trailing` and `leading`."""

    def __init__(self, path: PlanPath, trailing: float, leading: float) -> None:
        self._path, self.is_straight = path, path.is_straight
        self._fillets: list[tuple[float, float, complex]] = []
        for station, before, after in path.kinks:
            beyond = leading - station
            size = max(min(leading - trailing, 2 * beyond), min(beyond / 2, _USUAL * station))
            size = float(np.clip(size, _SHORTEST * station, _LONGEST * station))
            change = path.start * (np.exp(1j * after) - np.exp(1j * before))
            self._fillets.append((station, size, change))

    def at(self, lengths: ArrayLike) -> Places:
        points = self._path.at(lengths)
        for station, size, change in self._fillets:
            inside = np.maximum(size / 2 - abs(np.subtract(lengths, station)), 0.0)
            points = points + change * inside**2 / (2 * size)
        return points

    def heading(self, lengths: ArrayLike) -> Places:
        tangents = self._path.heading(lengths)
        for station, size, change in self._fillets:
            beyond = np.subtract(lengths, station)
            inside = np.maximum(size / 2 - abs(beyond), 0.0)
            tangents = tangents + np.where(beyond < 0, change, -change) * inside / size
        return np.asarray(tangents / abs(tangents))

    def turn(self, lengths: ArrayLike) -> Floats:
        sharp = self._path
        return sharp.turn(lengths) + np.angle(self.heading(lengths) / sharp.heading(lengths))

    def samples(self, length: float) -> Floats:
        """Stations from 0 to a length, between which it is all but straight."""
        across = np.linspace(-0.5, 0.5, _PIECES + 1)
        more = np.ravel([station + size * across for station, size, _ in self._fillets])
        return np.union1d(self._path.samples(length), more[more < length * (1 - 1e-9)])
