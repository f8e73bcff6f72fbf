"""Warnings about growth data that only a whole run can show. Nothing here solves."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fracture.case import Case, Growth, library
from fracture.case.growth import CALLABLE
from fracture.core.errors import InputError
from fracture.core.numbers import rounded
from fracture.core.units import MM_PER_M
from fracture.crack.site import at_tip
from fracture.growth.laws import law_of
from fracture.growth.rate import GrowthRate
from fracture.growth.stops import StopReason
from fracture.growth.stresses import leading_stress
from fracture.runs.history import Step, modelled, modelled_indices, of_one_tip
from fracture.runs.measures import crack_size, is_through
from fracture.runs.results import Run
from fracture.runs.tips import length_shares

USUAL_TEST_RATIO = 0.1
"""The R at which a threshold is taken to have been measured, without growth.fitted_ratio."""

_MATTERS = 0.95
"""A choice matters when the other one leaves less than this share of the life."""
_UNDERLOAD = -0.05
"""A valley below this multiple of the highest peak is an underload."""
_ARREST_HOLDS = 0.5
"""An arrest stands if a lower threshold would not even double the last front's speed."""

UNRETARDED = {"growth.retardation": "none"}


class OtherLife(NamedTuple):
    """`cycles` is None after arrest; `stop_reason` is None if the stored fronts end first."""

    cycles: float | None
    stop_reason: str | None

    @property
    def lower_bound(self) -> bool:
        return self.stop_reason is None


LifeWith = Callable[[Mapping[str, str]], OtherLife | None]
"""Gives the run's life with some keys changed, or None if that cannot be estimated."""


def warnings(run: Run, life_with: LifeWith) -> list[str]:
    # Any tip that a threshold holds back might have governed, so the first of them is named.
    tips = dict.fromkeys([run.governing_tip, *modelled_indices(run.tips)])
    of_threshold = next(filter(None, (_of_threshold(run, index) for index in tips)), list[str]())
    return [*of_threshold, *_of_underloads(run, life_with), *_of_toughness(run)]


def of_range(case: Case, growth_rate: GrowthRate, steps: Iterable[Step]) -> Iterator[str]:
    """Where the law or the loading leaves its range. All the tips' points are weighed together."""
    for step in steps:
        tips = modelled(step)
        sizes = [np.full(len(tip.front), crack_size(case, tip)) for tip in tips]
        yield from growth_rate.warnings(np.hstack([t._driving for t in tips]), np.hstack(sizes))


def library_toughness(case: Case, *, K_max: float = math.inf, through: bool = True) -> list[str]:
    """Warn if a library's typical K_Ic decides a result, for a crack that is in plane strain.

    K_max is the highest K that the result rests on; leave it out where the toughness governs.
    A crack is in plane strain if it is not `through`, or the plate is at least 2.5 (K_Ic / yield
    strength)^2 thick, as in ASTM E399. Thinner sheet is tougher than K_Ic.
    """
    metal = case.plate.material
    entry = library.find(metal.name or "")
    if (
        entry is None
        or not metal.toughness
        or metal.toughness != entry.values.get(StopReason.TOUGHNESS)
    ):
        return []
    lowest, highest = entry.toughness_range or (metal.toughness, metal.toughness)
    strength = metal.yield_strength or float(entry.values["yield_strength"])
    thick = case.plate.thickness >= 2.5 * MM_PER_M * (lowest / strength) ** 2
    if K_max < lowest or (through and not thick):
        return []
    why = f"a plate {case.plate.thickness:g} mm thick" if thick else "a part-through crack"
    spread = f" Published values run from {lowest:g} to {highest:g}." if lowest < highest else ""
    return [
        f"The result rests on the library's toughness of {entry.name}, {metal.toughness:g} MPa "
        f"sqrt(m), and {why} fails at about K_Ic. That is a typical value, not a minimum."
        f"{spread} Give plate.material.toughness for your product form and grain direction."
    ]


def touched_by_corrections(case: Case) -> list[str]:
    """Warnings for a run of this case that was stored by version 0.1.0."""
    growth = case.growth
    if growth is None:
        return []
    found = []
    if is_retarded(case) and growth.threshold:
        found.append(
            "This run was stored by fcg3d 0.1.0, whose Willenborg model took the threshold against "
            "dK, not K_max. Its life may be too short, or in compression too long. Run it again."
        )
    if _has_negative_rows(growth):
        found.append(
            "This run was stored by fcg3d 0.1.0, which took the dK of growth.file at R < 0 as the "
            "full range. If it is K_max, as in ASTM E647, the life is too short: run it again "
            'with growth.negative_ratio = "peak".'
        )
    return found


def _has_negative_rows(growth: Growth) -> bool:
    try:
        return growth.law == "table" and law_of(growth).lowest_ratio < 0
    except InputError:  # A stored run opens even if its table would now be refused.
        return False


def _growth(case: Case) -> Growth:
    assert case.growth is not None
    return case.growth


def is_retarded(case: Case) -> bool:
    return _growth(case).retardation != "none" and case.load.spectrum is not None


def life_sentence(life: OtherLife | None, changes: Mapping[str, str], start: str) -> str:
    if life is None:
        settings = " ".join(f"--set {key}={value}" for key, value in changes.items())
        return f"{start}, the life takes a new run: {settings}."
    if life.cycles is None:
        return f"{start}, the crack would arrest."
    if life.lower_bound and not life.cycles:
        return f"{start}, the crack would grow; a new run gives its life."
    amount = "more than" if life.lower_bound else "about"
    return f"{start}, the life would be {amount} {rounded(life.cycles, 3)} cycles."


def _of_threshold(run: Run, index: int) -> list[str]:
    """Warn if a threshold that ignores R holds the crack back far above the R of its test."""
    growth = _growth(run.case)
    if not growth.threshold or growth.law == CALLABLE:
        return []
    tested = USUAL_TEST_RATIO if growth.fitted_ratio is None else growth.fitted_ratio
    growth_rate, run = GrowthRate.of(run.case), of_one_tip(run, index)
    held = [growth_rate.held_back(step.tips[0]._driving, tested) for step in run.steps]
    lengths = [length_shares(step.front) for step in run.steps]
    speed = np.array([h.growth.sum(axis=0) @ each for h, each in zip(held, lengths)])
    more = np.array([h.more.sum(axis=0) @ each for h, each in zip(held, lengths)])
    # The share of the cycles spent at each front that a lower threshold would save.
    saved = np.divide(more, speed + more, out=np.zeros(len(more)), where=more > 0)
    cycles = np.array([step.cycles for step in run.steps])
    if run.stop_reason == StopReason.ARREST and 1 - saved[-1] < _ARREST_HOLDS:
        worst, effect = len(held) - 1, "the crack may not arrest"
    elif np.trapezoid(saved, cycles) > (1 - _MATTERS) * cycles[-1]:
        worst, effect = int(saved.argmax()), "the life may be too long"
    else:
        return []
    cycle = np.unravel_index(held[worst].more.argmax(), held[worst].more.shape)
    origin = "usual in tests; give growth.fitted_ratio"
    if growth.fitted_ratio is not None:
        origin = "growth.fitted_ratio"
    return [
        f"growth.threshold = {growth.threshold:g} is the same at every R. At a = "
        f"{run.steps[worst].a:.3g} mm{at_tip(run.case, index)} it holds back cycles whose local dK "
        f"is {held[worst].dK[cycle]:.3g} {growth.k_unit} and whose local R is "
        f"{held[worst].R[cycle]:.2f}, far above {tested:g} ({origin}). A threshold falls as R "
        f'rises, so {effect}. Give the threshold for that R, or use law = "nasgro" with '
        "growth.dK0 or growth.dK1."
    ]


def _of_underloads(run: Run, life_with: LifeWith) -> list[str]:
    """Warn if retardation lengthens the life under a spectrum whose valleys would undo it."""
    if not is_retarded(run.case):
        return []
    remote = leading_stress(run.case)[1] * np.array(run.steps[0].levels)
    local = [tip._driving[:, tip.K_max.argmax()] for step in run.steps for tip in modelled(step)]
    if not any(0 > _UNDERLOAD * each.max() > each.min() for each in (remote, *local)):
        return []
    life = life_with(UNRETARDED)
    if life and not life.lower_bound:
        retarded, unretarded = (math.inf if n is None else n for n in (run.cycles, life.cycles))
        if unretarded >= _MATTERS * retarded:
            return []
    return [
        "The spectrum has compressive underloads. They undo much of an overload's retardation, "
        "which Willenborg's model ignores, so the life may be far too long. "
        + life_sentence(life, UNRETARDED, "Without retardation")
    ]


def _of_toughness(run: Run) -> list[str]:
    case = run.case
    for tip in (tip for step in run.steps for tip in modelled(step)):
        # A run that stops at the toughness lands on it only to the stepper's tolerance.
        K_max = 1.01 * float(tip.K_max.max())
        through = is_through(tip.depth, case.plate.thickness)
        if found := library_toughness(case, K_max=K_max, through=through):
            return found
    return []
