"""The cycles that another growth rate takes along a run's stored fronts.

The fronts are taken as they are. Over each stretch between two of them, the cycles are the area
swept over the rate at which area is swept: dN = dA / (integral of da/dN along the front).
Of several tips, each front's mean advance and mean speed are summed.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.crack.modes import Mixing
from fracture.crack.scales import speed_scales
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason, Stops
from fracture.runs.history import modelled, paths_of
from fracture.runs.measures import broke_through, crack_size, sizes_of
from fracture.runs.path import CrackPath, value_at
from fracture.runs.results import Run, Step
from fracture.runs.tips import Tip, length_shares, section_points

_ALIKE = 0.05
"""While old speed over new changes by less than this, it scales a stretch's stored cycles."""
_PIECES = 8
_REACHED = 1e-9


class Outcome(NamedTuple):
    """Where growth ends. `stop` is None if the stored fronts end first."""

    cycles: float
    stop: StopReason | None
    a: float
    depth: float


class Path:
    """Fronts, with each point's rate and each tip's mean speed, in mm/cycle.

    Each K is (levels, modes, points), with the points of one modelled tip after another.
    """

    def __init__(self, run: Run, growth_rate: GrowthRate, K: Sequence[Floats]) -> None:
        fronts = run.history[: len(K)]
        self.case, self.fronts, self.growth_rate, self.K = run.case, fronts, growth_rate, K
        self._mixing = Mixing.of(run.case)
        self.tips = tips = [modelled(step) for step in fronts]
        self.sizes = [np.array([crack_size(run.case, tip) for tip in own]) for own in tips]
        self.rates = [self._rates(k, each) for k, each in enumerate(K)]
        self.tip_speeds = [
            np.array([length_shares(tip.front) @ r for tip, r in zip(own, rates, strict=True)])
            for own, rates in zip(tips, self.rates, strict=True)
        ]
        self.speeds = np.sum(self.tip_speeds, axis=1)

    def _rates(self, k: int, K: Floats) -> list[Floats]:
        """At the points of each tip of a front."""
        sizes = np.repeat(self.sizes[k], [len(tip.front) for tip in self.tips[k]])
        return by_tip(self.tips[k], self.growth_rate.rate(self._mixing.driving(K), sizes))

    def stretches(self, stored: "Path | None") -> list[Floats]:
        """For each stretch, the cycles so far at equal shares of it; infinite past an arrest."""
        return [self._stretch(k, stored) for k in range(len(self.fronts) - 1)]

    def change_of_shape(self, stored: "Path", count: int) -> float:
        """The most that a point's rate changes by, over its front's mean, on the first fronts.

        A change of all rates alike does not count, but one of a tip against another does.
        """
        before, most = stored.speeds[:count], 0.0
        for k in np.flatnonzero((self.speeds[:count] > 0) & (before > 1e-3 * before[0])):
            scales = speed_scales(stored.tip_speeds[k], self.sizes[k]) / stored.speeds[k]
            for new, old, scale in zip(self.rates[k], stored.rates[k], scales, strict=True):
                most = max(most, abs(new / self.speeds[k] - old / stored.speeds[k]).max() / scale)
        return float(most)

    def _stretch(self, k: int, stored: "Path | None") -> Floats:
        first, second = self.fronts[k : k + 2]
        if broke_through(self.case, first, second):
            return np.zeros(_PIECES + 1)
        shares, new = np.linspace(0, 1, _PIECES + 1), self.speeds[k : k + 2]
        if stored and new.all() and stored.speeds[k : k + 2].all():
            ratios = stored.speeds[k : k + 2] / new
            if np.ptp(ratios) < _ALIKE * ratios.min():
                bow = (new[1] - new[0]) / new.sum()
                cycles = (second.cycles - first.cycles) * ratios.mean()
                return np.asarray(cycles * shares * (1 + bow * (1 - shares)))
        pairs = list(zip(self.tips[k], self.tips[k + 1], strict=True))
        lengths = np.hstack([length_shares((old.front + new.front) / 2) for old, new in pairs])
        advance = sum(_advance(*pair) for pair in pairs)
        middles = ((1 - s) * self.K[k] + s * self.K[k + 1] for s in shares[1:] - 0.5 / _PIECES)
        speeds = np.array([lengths @ np.hstack(self._rates(k, K)) for K in middles])
        speeds[0] *= new[0] > 0
        speeds[-1] *= new[1] > 0
        cycles = np.full(_PIECES, np.inf)
        np.divide(advance / _PIECES, speeds, out=cycles, where=speeds > 0)
        return np.append(0.0, cycles.cumsum())


def joined_k(step: Step) -> Floats:
    """(levels, modes, points) of all the modelled tips."""
    return np.dstack([tip._modes for tip in modelled(step)])


def by_tip(tips: Sequence[Tip], values: Floats) -> list[Floats]:
    """Each tip's part of values at all their points."""
    return np.split(values, np.cumsum([len(tip.front) for tip in tips])[:-1], axis=-1)


def _advance(first: Tip, second: Tip) -> float:
    """The mean normal distance between two neighbouring fronts."""
    before, after = section_points(first), section_points(second)
    moved, pieces = after - before, np.diff(before + after, axis=0) / 2
    swept = (pieces * (moved[1:] + moved[:-1])[:, ::-1]) @ [0.5, -0.5]
    return float(abs(swept.sum()) / np.linalg.norm(pieces, axis=1).sum())


def outcome(run: Run, new: Case, path: Path, stored: Path | None) -> tuple[Outcome, int]:
    """The first stop of the new case on a path, and the number of fronts that it takes."""
    place, cycles, reason = _stop(run, new, path, stored)
    along = CrackPath(run)
    a, depth = value_at(place, along.a), value_at(place, along.depth)
    return Outcome(cycles, reason, a, depth), math.ceil(place) + 1


def _stop(
    run: Run, new: Case, path: Path, stored: Path | None
) -> tuple[float, float, StopReason | None]:
    """The place of the first stop, counted in fronts, and its cycles and reason."""
    assert new.growth is not None
    limit = new.growth.max_cycles or math.inf
    stops = Stops(new, path.growth_rate, paths_of(run.steps[-1]))
    left = [
        stops.margins(sizes_of(step), by_tip(modelled(step), K), 0.0)
        for step, K in zip(path.fronts, path.K, strict=True)
    ]
    for reason, margin in left[0].items():
        if margin <= _REACHED:
            return 0.0, 0.0, reason
    if not path.speeds[0]:
        return 0.0, 0.0, StopReason.ARREST

    total = 0.0
    for k, cycles in enumerate(path.stretches(stored)):
        shares = np.linspace(0, 1, len(cycles))
        ends = {
            reason: min(left[k][reason] / (left[k][reason] - margin), 1.0)
            for reason, margin in left[k + 1].items()
            if margin <= _REACHED
        }
        shares, cycles = shares[np.isfinite(cycles)], total + cycles[np.isfinite(cycles)]
        if shares[-1] < 1:
            ends[StopReason.ARREST] = shares[-1]
        if cycles[-1] >= limit:
            ends[StopReason.MAX_CYCLES] = float(np.interp(limit, cycles, shares))
        if ends:
            reason = min(ends, key=ends.__getitem__)
            at = (
                limit
                if reason == StopReason.MAX_CYCLES
                else np.interp(ends[reason], shares, cycles)
            )
            return k + ends[reason], float(at), reason
        total = float(cycles[-1])
    same = _ends_alike(run, path, stored, left[-1], 1 - total / limit)
    return len(left) - 1.0, total, StopReason(run.stop_reason) if same and run.stop_reason else None


def _ends_alike(
    run: Run, path: Path, stored: Path | None, left: dict[StopReason, float], cycles_left: float
) -> bool:
    """Whether the stored run's own stop holds at the last front, where rounding may hide it."""
    if run.stop_reason == StopReason.ARREST:
        if stored is None:
            return False
        now, before = path.speeds[-1] * stored.speeds[0], stored.speeds[-1] * path.speeds[0]
        return bool(0 < now <= 2 * before)
    if run.stop_reason is None:
        return False
    last, reason = run.steps[-1], StopReason(run.stop_reason)
    stops = Stops(run.case, stored.growth_rate if stored else path.growth_rate, paths_of(last))
    was = stops.margins(sizes_of(last), [tip._modes for tip in modelled(last)], last.cycles)
    now = left | {StopReason.MAX_CYCLES: cycles_left}
    return now.get(reason, math.inf) <= min(was.get(reason, 0.0), 0.01) + 1e-6
