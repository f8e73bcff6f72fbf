"""From a stored run and changed keys to a life, its stop and its warnings."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fracture.case import Case, differences
from fracture.core.errors import InputError
from fracture.core.notices import Code, code_of
from fracture.growth import validity
from fracture.growth.stops import StopReason
from fracture.growth.stresses import cyclic_stresses
from fracture.runs import law_warnings
from fracture.runs.history import layout_of, modelled
from fracture.runs.measures import peaks_of
from fracture.runs.mode_warnings import mode_warnings
from fracture.runs.results import Run
from fracture.runs.store import load_run
from fracture.stepping.stored.estimate import Estimate, estimate_of
from fracture.stepping.stored.other_life import other_life

_CHANGEABLE = {
    "load.ratio",
    "load.spectrum",
    "load.flights_per_pass",
    "load.hours_per_pass",
    "plate.material.toughness",
    "plate.material.yield_strength",
}
_REDONE = (
    Code.CASE,
    Code.LAW,
    Code.PLASTIC_ZONE,
    Code.FEW_PASSES,
    Code.NEAR_ARREST,
    Code.MIXED_MODES,
)
"""The run's warnings that are worked out again for the new case."""


@dataclass(frozen=True, kw_only=True)
class Life:
    """A life along a run's stored fronts. Lengths are in mm."""

    case: Case = field(repr=False)
    """The run's case with the changes"""
    cycles: float | None
    """None after arrest"""
    stop_reason: str | None
    """None if the stored fronts end before any stop; `cycles` is then a lower bound"""
    a: float
    """The leading point's length at the stop; the greatest of any tip"""
    depth: float
    warnings: tuple[str, ...]
    cycles_error: float | None = None
    """The run's numerical error and this estimate's, as a fraction. None if there is no life, or
    if no figure would hold; a warning then says why."""

    @property
    def lower_bound(self) -> bool:
        return self.stop_reason is None


def life_from(
    run: Run | str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Life:
    """The life of a run, or of a run's folder, with other values by dotted key.

    Any key of [growth] may change, and the cyclic load, the toughness and the yield strength.
    A change whose life cannot be estimated to about 10 % raises InputError.

    >>> import fracture
    >>> run = fracture.load_run("runs/first")
    >>> life = fracture.life_from(run, {"growth.C": 2 * run.case.growth.C})
    >>> round(life.cycles / run.cycles, 2)  # twice the rate, half the life
    0.5
    """
    run = run if isinstance(run, Run) else load_run(run)
    old, last = run.case, run.steps[-1]
    new = old.with_values(overrides) if overrides else old
    assert old.growth is not None
    changed = _changed_keys(old, new, overrides or {})
    if changed or (new.growth and new.growth.law != old.growth.law):  # functions may differ
        life = _estimated(run, new, overrides or {})
    else:
        life = Life(
            case=old,
            cycles=run.cycles if run.stop_reason else last.cycles,
            stop_reason=run.stop_reason,
            a=last.a,
            depth=last.depth,
            warnings=run.warnings,
            cycles_error=run.cycles_error,
        )
    if not life.lower_bound:
        return life
    bound = (
        f"The life is only a lower bound: the stored fronts end at a = {last.a:.4g} mm, before "
        "any stop is reached. Run the case with these changes to find the rest."
    )
    return replace(life, warnings=(bound, *life.warnings))


def _changed_keys(old: Case, new: Case, overrides: Mapping[str, Any]) -> list[str]:
    changed = differences(old, new)
    allowed = _CHANGEABLE | {key for case in (old, new) for key, _ in cyclic_stresses(case)}
    refused = [key for key in changed if key not in allowed and not key.startswith("growth.")]
    if refused:
        typed = (key for key in overrides if any(f"{k}.".startswith(f"{key}.") for k in refused))
        raise InputError(
            f"{next(typed, refused[0])} cannot be changed here, since the stored K would not hold. "
            "`life` takes the keys of [growth], load.ratio, load.spectrum, load.max_stress with "
            "the other stresses in proportion, plate.material.toughness and "
            "plate.material.yield_strength. Use `run` for others."
        )
    return changed


def _estimated(run: Run, new: Case, overrides: Mapping[str, Any]) -> Life:
    estimate = estimate_of(run, new, overrides)
    growth_rate, (cycles, reason, a, depth) = estimate.growth_rate, estimate.outcome
    used = estimate.as_run()
    error, of_error = estimate.error()
    warnings = [
        *estimate.approximations(),
        *of_error,
        *new.warnings,
        *law_warnings.of_range(new, growth_rate, used.steps),
        *law_warnings.warnings(used, lambda more: other_life(run, {**overrides, **more})),
        *validity.plasticity(layout_of(used), map(peaks_of, used.history)),
        *mode_warnings(new, used.steps),
        *validity.few_passes(growth_rate, cycles),
        *_inherited(run, estimate),
    ]
    return Life(
        case=new,
        cycles=None if reason == StopReason.ARREST else cycles,
        stop_reason=reason and reason.value,
        a=a,
        depth=depth,
        warnings=tuple(dict.fromkeys(warnings)),
        cycles_error=error,
    )


def _inherited(run: Run, estimate: Estimate) -> list[str]:
    """The run's warnings that still hold. Those stored without a code are found by repeating."""
    redone = set(run.case.warnings)
    if estimate.stored:
        redone.update(
            text
            for step in run.steps
            for text in estimate.stored.growth_rate.warnings(
                np.hstack([tip._driving for tip in modelled(step)])
            )
        )
    return [w for w in run.warnings if code_of(w) not in _REDONE and w not in redone]
