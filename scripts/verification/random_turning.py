"""Seeded panels whose cracks are slanted, sheared or drawn to a hole."""

import cmath
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import fracture
from fracture.case.panel import crack_tips, may_turn
from fracture.growth.checks import check_growth
from fracture.growth.stops import STOP_REASONS
from verification.check import Check, below
from verification.parallel import each
from verification.random_cases import Dice, problem_of
from verification.random_panels import random_panel
from verification.turning import MOST_FRONTS

_COUNT, _FIRST_PANEL = 50, 10_000


def random_turning(seed: int) -> fracture.Case:
    """A random panel, with changes thrown at it until they make a valid case that can turn."""
    dice, panel = Dice(seed), random_panel(_FIRST_PANEL + seed)
    while True:
        try:
            case = panel.with_values(_changes(dice, panel))
            if dice.one_in(3):
                case = case.with_values({f"holes.{len(case.holes)}": _hole_ahead(dice, case)})
            check_growth(case)
        except fracture.InputError:
            continue
        if may_turn(case):
            return case


def _changes(dice: Dice, panel: fracture.Case) -> dict[str, Any]:
    changes: dict[str, Any] = {
        f"cracks.{k}.angle": dice.pick(0, *(dice.between(-65, 65) for _ in range(3)))
        for k in range(len(panel.cracks))
    }
    if not panel.plate.radius and dice.one_in(2):
        shear = panel.load.max_stress * dice.between(-0.6, 0.6)
        changes |= {"load.shear_stress": shear, "load.grips": "free"}
    return changes


def _hole_ahead(dice: Dice, case: fracture.Case) -> dict[str, float]:
    tip, reach = crack_tips(case)[0], case.crack.reach
    radius = case.plate.width * dice.spread(0.015, 0.05)
    away = (radius + reach * dice.between(0.3, 1)) * cmath.exp(1j * dice.between(-1.2, 1.2))
    centre = tip.origin + reach * tip.heading + tip.direction * away
    return {"x": centre.real, "y": centre.imag, "radius": radius}


def swerves(tip: fracture.Tip) -> int:
    """How often a path's heading turns back by more than 3 degrees, after its first kink."""
    headings = np.degrees(np.unwrap(np.angle(np.diff(tip.path @ [1, 1j]))))[1:]
    count, way, extreme = 0, 0, headings[0] if len(headings) else 0.0
    for heading in headings:
        if way * (heading - extreme) > 0:
            extreme = heading
        elif abs(heading - extreme) > 3:
            count, way, extreme = count + (way != 0), np.sign(heading - extreme), heading
    return count


def outcome(seed: int) -> tuple[str, int]:
    """The stop or the fault of a run at draft, and its fronts since its cracks were through."""
    try:
        run = fracture.run(random_turning(seed).with_values({"analysis.accuracy": "draft"}))
    except fracture.AnalysisError as error:
        return str(error), 0
    fronts = sum(step.depth == run.case.plate.thickness for step in run.steps)
    zigzag = "the path zigzags" * bool(max(map(swerves, run.tips)) > 2)
    return problem_of(run) or zigzag or str(run.stop_reason), fronts


def checks() -> Iterator[Check]:
    ends: Counter[str] = Counter()
    most = 0
    for seed, (end, fronts) in enumerate(each(outcome, range(_COUNT))):
        print(f"turning {seed}: {end}, {fronts} fronts", file=sys.stderr)
        ends[end] += 1
        most = max(most, fronts)
        if end not in STOP_REASONS:
            yield Check(f"Random turning crack {seed}: {end}", "", "", "", "", False)
    listed = ", ".join(f"{count} {end}" for end, count in ends.most_common())
    sound = set(ends) <= set(STOP_REASONS)
    yield Check(f"{_COUNT} random cracks that turn, draft", listed, "", "", "no fault", sound)
    yield below("The most fronts of any", most, MOST_FRONTS)
