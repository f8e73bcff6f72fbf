"""A path as it is meshed: with each kink rounded, so that a front can lie across it.

Over a length d about a kink at the station k, with the headings t0 before it and t1 after:

    point(s) = path(s) + (t1 - t0) (d/2 - |s - k|)^2 / 2d

That is a parabola which touches both sides. The rest of the path stays where it is.

K jumps as a crack kinks, and then changes as the root of the new length, so that its slope has no
bound. A kink that the tip has hardly left is therefore meshed a little further back.

Valid:  the rounding changes the heading by as much one way as the other, so K hardly feels it: by
        Cotterell and Rice's integral, under 0.2 % when d is half the distance to the tip.
Source: the quadratic Bezier curve; the choice of d is this project's own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fracture.core.arrays import Floats, Places
from fracture.crack.plan_path import PlanPath

LEAST_PAST_A_KINK = 0.01
"""Of the kink's station: in the mesh, the leading point is at least this far beyond it."""
_USUAL, _LONGEST = 0.2, 0.6
"""Of d, over the kink's station. It passes the first only for a front that lags by more."""
_PIECES = 24


class _Fillet(NamedTuple):
    middle: float
    moved_back: float
    size: float
    change: complex
    """Of the heading"""


class RoundedPath:
    """For a front between the lengths `trailing` and `leading`."""

    def __init__(self, path: PlanPath, trailing: float, leading: float) -> None:
        self._path, self.is_straight = path, path.is_straight
        self._fillets: list[_Fillet] = []
        for station, before, after in path.kinks:
            middle = min(station, leading - LEAST_PAST_A_KINK * station)
            beyond, lag = leading - middle, leading - trailing
            size = max(min(lag, 2 * beyond, _LONGEST * station), min(beyond / 2, _USUAL * station))
            change = path.start * (np.exp(1j * after) - np.exp(1j * before))
            self._fillets.append(_Fillet(middle, station - middle, size, change))

    def at(self, lengths: ArrayLike) -> Places:
        points = self._path.at(lengths)
        for middle, moved_back, size, change in self._fillets:
            beyond = np.subtract(lengths, middle)
            inside = np.maximum(size / 2 - abs(beyond), 0.0)
            points = points + change * (np.clip(beyond, 0, moved_back) + inside**2 / (2 * size))
        return points

    def heading(self, lengths: ArrayLike) -> Places:
        tangents = self._path.heading(lengths)
        for (station, *_), (middle, _, size, change) in zip(self._path.kinks, self._fillets):
            turned = np.clip(0.5 + np.subtract(lengths, middle) / size, 0, 1)
            tangents = tangents + change * (turned - np.greater_equal(lengths, station))
        return np.asarray(tangents / abs(tangents))

    def turn(self, lengths: ArrayLike) -> Floats:
        sharp = self._path
        return sharp.turn(lengths) + np.angle(self.heading(lengths) / sharp.heading(lengths))

    def samples(self, length: float) -> Floats:
        """Stations from 0 to a length, between which it is all but straight."""
        across = np.linspace(-0.5, 0.5, _PIECES + 1)
        more = np.ravel([each.middle + each.size * across for each in self._fillets])
        return np.union1d(self._path.samples(length), more[more < length * (1 - 1e-9)])
