"""Seeded coupons and panels with yield, contact, a local cure, a disbond or a residual stress."""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import fracture
from fracture.case.checks import bonded_length
from fracture.case.outline import outline
from fracture.growth.checks import check_growth
from fracture.growth.stops import STOP_REASONS
from verification.cases import CURED
from verification.check import Check
from verification.parallel import each
from verification.random_cases import Dice, problem_of, random_case
from verification.random_panels import random_panel

_COUNT, _FIRST = 40, 20_000


def random_bond(seed: int) -> fracture.Case:
    """Every fourth is a panel. Each has one of the five at least, and most have several."""
    dice, base = Dice(seed), (random_panel if seed % 4 == 3 else random_case)(_FIRST + seed)
    while True:
        try:
            case = base.with_values(_of_faces(dice, base) | _of_bond(dice, base))
            case = case.with_values(_of_disbond(dice, case))
            check_growth(case)
        except fracture.InputError:
            continue
        if case != base:
            return case


def _of_faces(dice: Dice, case: fracture.Case) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    stress, t = case.load.max_stress or 50.0, case.plate.thickness
    if dice.one_in(2):
        changes["analysis.contact"] = True
        if dice.one_in(2):
            changes["load.ratio"] = dice.between(-1, 0)
        elif not case.plate.radius and dice.one_in(2):
            changes["load.bending_stress"] = stress * dice.between(-2, 2)
    if dice.one_in(3):
        x = np.linspace(0, case.growth.stop_at * dice.between(0.5, 1.5), 12)
        wave = np.cos(x / x[-1] * dice.between(1, 8)) * (1 - x / x[-1])
        wave *= stress * dice.between(-1, 1.5)
        table = {"x": x, "stress": wave}
        if dice.one_in(3):
            rows = np.r_[wave, wave * dice.between(-1, 1)]
            table = {"x": np.tile(x, 2), "stress": rows, "z": np.repeat([0, t], len(x))}
        changes["plate.residual_stress"] = table
    return changes


def _of_bond(dice: Dice, case: fracture.Case) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if (patch := case.patch) is None:
        return changes
    if dice.one_in(2):
        changes["adhesive.material.shear_yield"] = dice.spread(8, 45)
    if dice.one_in(3):
        reach = np.hypot(*(outline(patch).points - (patch.offset, patch.offset_y)).T).max()
        cure = {"radius": reach * dice.between(1.01, 1.6), "rise": dice.between(40, 100)}
        changes |= CURED | {"load.local_cure": cure}
    if dice.one_in(3):
        form = dice.pick({"shape": "strip"}, {"shape": "ellipse"}, {"at": "end"})
        changes["adhesive.disbond"] = form | {"half_height": patch.length * dice.spread(0.01, 0.08)}
    return changes


def _of_disbond(dice: Dice, case: fracture.Case) -> dict[str, Any]:
    """A law by which it grows somewhat as fast as the crack."""
    if case.adhesive is None or case.adhesive.disbond is None:
        return {}
    m, usual = dice.between(1.5, 4), (case.load.max_stress or 50) ** 2 * case.plate.thickness / 6e5
    C = 1e-6 * bonded_length(case) * dice.spread(0.1, 10) / usual**m
    return {"adhesive.disbond.growth": {"C": C, "m": m, "rate_unit": "mm/cycle"}}


def outcome(seed: int) -> str:
    """The stop or the fault of a run at draft."""
    try:
        run = fracture.run(random_bond(seed).with_values({"analysis.accuracy": "draft"}))
    except fracture.AnalysisError as error:
        return str(error)
    negative = run.case.analysis.contact and min(step.K.min() for step in run.history) < 0
    return problem_of(run) or "K is negative" * bool(negative) or str(run.stop_reason)


def checks() -> Iterator[Check]:
    ends: Counter[str] = Counter()
    for seed, end in enumerate(each(outcome, range(_COUNT))):
        print(f"bond {seed}: {end}", file=sys.stderr)
        ends[end] += 1
        if end not in STOP_REASONS:
            yield Check(f"Random bond {seed}: {end}", "", "", "", "", False)
    listed = ", ".join(f"{count} {end}" for end, count in ends.most_common())
    sound = set(ends) <= set(STOP_REASONS)
    yield Check(f"{_COUNT} random bonds and faces, draft", listed, "", "", "no fault", sound)
