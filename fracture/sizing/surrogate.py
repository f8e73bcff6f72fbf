"""The shortfalls of patches that are not tried, from those that are."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from fracture.core.arrays import Floats

Samples = Sequence[tuple[Floats, Mapping[str, float]]]
"""Each a place in the unit cube, and its shortfalls by name"""

_DOUBT, _LEAST_DOUBT = 0.12, 0.03
"""A whole unit from any trial, a shortfall may be off by this share of its range, plus this."""


class Surrogate:
    """A plane through the rough samples, bent to pass through each, and then through the exact.

    A shortfall is log(needed / had), so the plane is a product of powers of the sizes.
    """

    def __init__(self, rough: Samples, exact: Samples = ()) -> None:
        rough = rough or exact
        self.names = list(dict.fromkeys(n for _, each in (*rough, *exact) for n in each))
        places, values = self._table([*rough, *exact])
        self._places, self._doubt = places, _DOUBT * np.ptp(values, axis=0) + _LEAST_DOUBT
        at, known = places[: len(rough)], values[: len(rough)]
        self._middle, self._mean = at.mean(axis=0), known.mean(axis=0)
        self._slopes = np.linalg.lstsq(at - self._middle, known - self._mean, rcond=1e-3)[0]
        self._bends = _through(at, known - self._plane(at))
        self._exact = places[len(rough) :]
        self._offsets = values[len(rough) :] - self._rough(self._exact) if exact else None

    def __call__(self, places: Floats) -> Floats:
        """(places, names)"""
        if self._offsets is None:
            return self._rough(places)
        weights = 1 / (cdist(places, self._exact) ** 2 + 1e-14)
        return self._rough(places) + weights @ self._offsets / weights.sum(axis=1, keepdims=True)

    def doubt(self, places: Floats) -> Floats:
        return np.asarray(np.outer(cdist(places, self._places).min(axis=1), self._doubt))

    def _plane(self, places: Floats) -> Floats:
        return np.asarray(self._mean + (places - self._middle) @ self._slopes)

    def _rough(self, places: Floats) -> Floats:
        return self._plane(places) + (self._bends(places) if self._bends else 0.0)

    def _table(self, samples: Samples) -> tuple[Floats, Floats]:
        """What has no limit, or no life at all, is put a step beyond the other samples."""
        values = np.array([[each.get(n, -np.inf) for n in self.names] for _, each in samples])
        values = values.reshape(len(samples), len(self.names))
        finite = np.where(np.isfinite(values), values, 0.0)
        ends = finite.min(axis=0, initial=0.0) - 1, finite.max(axis=0, initial=0.0) + 1
        return np.array([place for place, _ in samples]), values.clip(*ends)


def _through(places: Floats, values: Floats) -> RBFInterpolator | None:
    """A cubic spline follows a curve best, but needs places that span their space."""
    if len(places) < 3 or not values.size:
        return None
    spans = np.linalg.matrix_rank(places - places[0]) == places.shape[1]
    return RBFInterpolator(places, values, kernel="cubic" if spans else "linear")
