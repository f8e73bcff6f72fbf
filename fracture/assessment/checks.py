"""A check, and the static ones of a repair with one crack in each load state."""

from dataclasses import asdict, dataclass
from functools import cache, cached_property, partial
from typing import Any

from fracture.assessment.design_crack import DesignCrack
from fracture.assessment.inputs import Inputs
from fracture.assessment.peaks import UNITS, Repair
from fracture.assessment.scenario import NOT_ASSESSED
from fracture.assessment.states import CheckState
from fracture.case.load_cases import LIMIT
from fracture.core.errors import AnalysisError

PASS, FAIL = "pass", "fail"

_SAME = 1.01
"""The starting crack gets the finer mesh too if it is worse than the last by this factor."""


@dataclass(frozen=True, kw_only=True)
class Check:
    """A value against its allowable. Without both it is not assessed, which is not a pass."""

    name: str
    value: float | None
    allowable: float | None
    unit: str
    error: float | None = None
    """The estimated numerical error of value / allowable, as a fraction"""
    state: str | None = None
    """The worst of "limit", "zero load", "valley" and the load cases. Fatigue has none."""
    a: float | None = None
    """The crack with which the value was found"""
    x: float | None = None
    y: float | None = None
    """The centre of the window, in the plate's coordinates"""

    @property
    def margin(self) -> float | None:
        """allowable / value - 1; None if not assessed, or if the value is 0."""
        return self.allowable / self.value - 1 if self.allowable and self.value else None

    @property
    def status(self) -> str:
        if self.allowable is None or self.value is None:
            return NOT_ASSESSED
        return PASS if self.value <= self.allowable else FAIL


def check_fields(check: Check) -> dict[str, Any]:
    return asdict(check) | {"margin": check.margin, "status": check.status}


def severity(check: Check) -> tuple[bool, float]:
    """The share of its allowable that it uses. Any check with one outranks all without."""
    return check.allowable is not None, (check.value or 0.0) / (check.allowable or 1.0)


def peak_error(value: float, coarser: float) -> float:
    """From a value's change since the next coarser mesh. The floor is for changes that cancel."""
    return 1.5 * abs(coarser - value) / max(value, coarser, 1e-30) + 0.02


class CheckedRepair:
    """The repair with one crack on one mesh. Nothing is solved until it is asked for."""

    def __init__(self, inputs: Inputs, crack: DesignCrack, refinement: int) -> None:
        length = inputs.averaging_length
        assert length is not None
        self.crack, self.states = crack, {state.name: state for state in inputs.states}
        self.model_of = cache(
            partial(Repair, cracks=crack.cracks, length=length, refinement=refinement)
        )

    @cached_property
    def by_state(self) -> dict[str, dict[str, Check]]:
        """Of the models of other days, only one holds factors at a time."""
        found: dict[str, dict[str, Check]] = {}
        usual = self.states[LIMIT].case
        for case in dict.fromkeys(state.case for state in self.states.values()):
            own = (state for state in self.states.values() if state.case == case)
            found |= {state.name: self.checks_in(state) for state in own}
            if case != usual:
                self.model_of(case).release()
        return {name: found[name] for name in self.states}

    def worst(self, name: str) -> Check:
        """A check in the state that uses most of its allowable. A tie goes to the first."""
        return max((checks[name] for checks in self.by_state.values()), key=severity)

    def is_worse(self, other: "CheckedRepair", name: str) -> bool:
        """Whether a check is clearly worse here, in its worst state or at limit load."""
        worst = self.worst(name), other.worst(name)
        at_limit = self.by_state[LIMIT][name], other.by_state[LIMIT][name]
        return any(severity(own)[1] > _SAME * severity(its)[1] for own, its in (worst, at_limit))

    def error(self, coarser: "CheckedRepair", name: str, state: str) -> float:
        values = (each.by_state[state][name].value or 0.0 for each in (self, coarser))
        return peak_error(*values)

    def checks_in(self, state: CheckState) -> dict[str, Check]:
        try:
            peaks = self.model_of(state.case).peaks(state.level)
        except AnalysisError as error:
            raise AnalysisError(f'in the state "{state.name}", {error}') from error
        return {
            name: Check(
                name=name,
                allowable=state.allowables[name],
                unit=unit,
                state=state.name,
                a=self.crack.a,
                value=peaks[name].value if name in peaks else None,
                x=peaks[name].x if name in peaks else None,
                y=peaks[name].y if name in peaks else None,
            )
            for name, unit in UNITS.items()
        }
