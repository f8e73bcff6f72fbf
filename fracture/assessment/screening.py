"""As much of an assessment as tells whether a repair will do."""

from typing import Any

from fracture.assessment.checks import Check, check_fields
from fracture.assessment.design_crack import checked_crack, starting_crack
from fracture.assessment.enclosing import Start
from fracture.assessment.inputs import Inputs
from fracture.assessment.margins import Checking
from fracture.assessment.result import AssessmentResult, governing
from fracture.assessment.scenario import ARREST, Scenario
from fracture.assessment.stages import Stages
from fracture.case import Case


def screen(case: Case, stages: Stages, *, with_interval: bool) -> dict[str, Any]:
    """The same verdict as a whole assessment gives, without strengths, errors or warnings."""
    inputs = Inputs.of(case)
    intact = stages.intact(Start(case), inputs)
    lost = stages.lost(intact, inputs) if with_interval else None
    crack = checked_crack(intact, inputs.table.design_a, stages.to_design_a)
    checks = Checking(case, inputs, starting_crack(intact), crack).checks()
    return _verdict(checks, intact, lost)


def verdict_of(result: AssessmentResult) -> dict[str, Any]:
    return _verdict(result.checks, result.intact, result.patch_lost)


def _verdict(checks: tuple[Check, ...], intact: Scenario, lost: Scenario | None) -> dict[str, Any]:
    """`life` is to the run's stop, or to the critical crack if that is sooner; None is no limit.

    `interval` is there only if it was assessed, and is None where it has no limit.
    """
    lives = (each for each in (intact.cycles, intact.cycles_to_critical) if each is not None)
    verdict: dict[str, Any] = {
        "checks": [*map(check_fields, checks)],
        "life": min(lives, default=None),
    }
    verdict["used_at_start"] = intact.used_at_start
    if lost is not None:
        scenarios = {"patch_lost": lost, "intact": intact}
        if name := governing(scenarios):
            verdict["interval"] = scenarios[name].interval
        elif intact.status == lost.status == ARREST:
            verdict["interval"] = None
    return verdict
