"""What `assess` returns."""

import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import NormalDist
from typing import Any

from fracture.assessment.checks import FAIL, Check, check_fields
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import CheckedCrack
from fracture.assessment.fatigue import FatigueLife
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import FORMAT
from fracture.assessment.patch_loss import as_long_as_critical, missed_crack
from fracture.assessment.repair_strength import PartStrength, weakest
from fracture.assessment.scenario import ARREST, LOWER_BOUND, NOT_ASSESSED, Scenario
from fracture.assessment.unchecked import unchecked
from fracture.case import Case
from fracture.case.panel import is_coupon
from fracture.crack.site import tip_name, tips_differ
from fracture.growth.stresses import leading_stress
from fracture.presentation import spectrum_notes
from fracture.presentation.bond_maps import BondMap
from fracture.runs.path import CrackPath
from fracture.runs.results import service_life

_NOT_PRINTED = ("run", "last_front", "place", "cracks", "fronts", "warnings", "used_at_start")


@dataclass(frozen=True, kw_only=True, eq=False)
class AssessmentResult:
    """A repair with its patch intact and lost. For a bare plate the two are the same."""

    case: Case = field(repr=False)
    intact: Scenario
    patch_lost: Scenario
    checks: tuple[Check, ...]
    patch_life: FatigueLife | None
    warnings: tuple[str, ...]
    out: Path | None
    checked_crack: CheckedCrack | None = None
    """The crack of the checks; None for a bare plate"""
    part_strengths: tuple[PartStrength, ...] = ()
    """The intact repair's residual strength with that crack: of the plate, patch and bond"""
    checks_by_state: tuple[Check, ...] = field(default=(), repr=False)
    """Each static check in each load state, of which `checks` holds the worst"""
    plate_life: FatigueLife | None = None
    """At the patch's end"""
    _maps: tuple[BondMap, ...] = field(default=(), repr=False)

    @property
    def strength(self) -> PartStrength | None:
        """The lowest of `part_strengths`."""
        return weakest(self.part_strengths)

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the checks that fail."""
        return tuple(check.name for check in self.checks if check.status == FAIL)

    @property
    def governs(self) -> str | None:
        """Which has the shorter interval: "intact" or "patch_lost". None if neither has one."""
        if self.case.patch is None:
            return governing({"intact": self.intact})
        return governing({"patch_lost": self.patch_lost, "intact": self.intact})

    @property
    def interval(self) -> float | None:
        """The inspection interval that governs, in cycles."""
        return getattr(self, self.governs).interval if self.governs else None

    @property
    def lower_bound(self) -> bool:
        """Whether `interval` is only a lower bound. The other scenario may then govern."""
        return bool(self.governs and getattr(self, self.governs).status == LOWER_BOUND)

    def to_dict(self) -> dict[str, Any]:
        """The object that `assess --json` prints."""
        case, inputs = self.case, Inputs.of(self.case)
        table, metal = inputs.table, case.plate.material
        missed = missed_crack(self.intact.run, table) if case.patch and table.detectable_a else None
        tips = range(len(self.intact.run.tips))
        return {
            "format": FORMAT,
            "governs": self.governs,
            "interval": self.interval,
            "lower_bound": self.lower_bound,
            "intact": _scenario_fields(self.intact),
            "patch_lost": _scenario_fields(self.patch_lost),
            "fail_safe": self._fail_safe(),
            "checks": [*map(check_fields, self.checks)],
            "failed": list(self.failed),
            "load_states": [
                {
                    "name": state.name,
                    "stress": state.stress,
                    "temperature_change": state.case.load.temperature_change,
                    "checks": [
                        check_fields(c) for c in self.checks_by_state if c.state == state.name
                    ],
                }
                for state in inputs.states
            ],
            "checked_crack": self.checked_crack
            and _without(vars(self.checked_crack), _NOT_PRINTED),
            "missed_crack": missed and _without(vars(missed), _NOT_PRINTED),
            "strength": self.strength and asdict(self.strength),
            "part_strengths": [asdict(part) for part in self.part_strengths],
            **{
                name: life and _without(asdict(life), ("warnings", "check"))
                for name, life in (("patch_life", self.patch_life), ("plate_life", self.plate_life))
            },
            "service_life": table.service_life,
            "short_interval_probability": _chance(table.scatter_factor, table.log_C_deviation),
            "bare": case.patch is None,
            "panel": not is_coupon(case),
            "tip_names": [tip_name(case, k) for k in tips] if tips_differ(case) else None,
            "not_assessed": list(unchecked(case)),
            "stress_key": leading_stress(case)[0],
            "limit_stress": inputs.limit_stress,
            "toughness": metal.toughness,
            "yield_strength": metal.yield_strength,
            "detectable_a": table.detectable_a,
            "design_a": table.design_a,
            "inspection_face": table.inspection_face,
            "scatter_factor": table.scatter_factor,
            "log_C_deviation": table.log_C_deviation,
            "averaging_length": inputs.averaging_length,
            "thickness": case.plate.thickness,
            "stiffness_ratio": case.stiffness_ratio,
            **spectrum_notes.fields(case),
            "per_cycle": service_life(case, 1.0),
            "out": self.out and str(self.out),
            "warnings": list(self.warnings),
        }

    def _fail_safe(self) -> dict[str, Any] | None:
        """How long the repaired crack stays short of critical, both with the patch and without."""
        if self.case.patch is None or self.patch_lost.critical_a is None:
            return None
        path = CrackPath(self.intact.run)
        place = as_long_as_critical(path, self.patch_lost)
        cycles = self.intact.cycles if place is None else path.cycles_at(place)
        own = self.intact.cycles_to_critical
        if own is not None and not self.intact.lower_bound and (cycles is None or own < cycles):
            return {"cycles": own, "lower_bound": False}
        return {"cycles": cycles, "lower_bound": place is None or self.patch_lost.lower_bound}


def governing(scenarios: dict[str, Scenario]) -> str | None:
    """The name of the shortest interval. A tie goes to an exact one, and then to the first."""
    if any(each.status == NOT_ASSESSED for each in scenarios.values()):
        scenarios = {name: each for name, each in scenarios.items() if each.interval == 0}
    ranks = {
        name: (each.interval, each.status == LOWER_BOUND)
        for name, each in scenarios.items()
        if each.status != ARREST
    }
    return min(ranks, key=ranks.__getitem__, default=None)


def _scenario_fields(scenario: Scenario) -> dict[str, Any]:
    run, factor = scenario.run, scenario.geometry_factor
    return {
        "cycles": run.cycles,
        "cycles_error": run.cycles_error,
        "K_error": run.K_error,
        "path_error": run.path_error,
        "turned": Cracks.of(run.steps[-1]).have_turned,
        "stop_reason": run.stop_reason,
        "a": run.steps[-1].a,
        **service_life(run.case, run.cycles),
        **_without(vars(scenario), _NOT_PRINTED),
        **{f"interval_{k}": v for k, v in service_life(run.case, scenario.interval).items()},
        "critical_lengths": scenario.critical_lengths and list(scenario.critical_lengths),
        "residual_strength": [asdict(row) for row in scenario.residual_strength],
        "life_spread": [asdict(row) for row in scenario.life_spread],
        "geometry_factor": factor and asdict(factor),
        "history": {
            "cycles": [step.cycles for step in run.history],
            "a": [step.a for step in run.history],
        },
    }


def _without(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}


def _chance(scatter_factor: float, deviation: float | None) -> float | None:
    """The probability that C alone takes a crack from detectable to critical within an interval."""
    if not deviation:
        return deviation
    return NormalDist().cdf(-math.log10(scatter_factor) / deviation)
