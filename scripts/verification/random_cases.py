"""Seeded, valid cases from across the stated ranges."""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

import fracture
from fracture.core.notices import Code, code_of
from fracture.crack.site import modelled_sites
from fracture.growth.stops import STOP_REASONS
from fracture.runs.tips import section_points
from verification.cases import BARE, CURED, paper
from verification.check import Check
from verification.parallel import each

KINDS = ("centre", "centre", "centre", "edge", "hole", "surface", "corner", "hole-corner")


class Dice:
    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(self._random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        """Evenly on a logarithmic scale."""
        return math.exp(self.between(math.log(low), math.log(high)))

    def one_in(self, count: int) -> bool:
        return self.between(0, count) < 1

    def pick(self, *options: Any) -> Any:
        return options[int(self._random.integers(len(options)))]


def random_case(seed: int) -> fracture.Case:
    dice = Dice(seed)
    t, width = dice.spread(0.5, 25), dice.spread(50, 400)
    length = width * dice.between(1.2, 4)
    values: dict[str, Any] = {
        "plate.thickness": t,
        "plate.width": width,
        "plate.length": length,
        "plate.support": dice.pick("none", "none", "none", "edges", "full"),
        "load.max_stress": dice.between(20, 130),
        "load.ratio": dice.pick(0.1, 0.0, dice.between(-1, 0.8)),
        "load.grips": dice.pick("clamped", "free"),
        "analysis.nonlinear": not dice.one_in(5),
        "growth.m": dice.between(2.5, 4),
    }
    values |= _crack(dice, t, width)
    if dice.one_in(4):
        values |= BARE
    else:
        values |= _patch(dice, values)
    if dice.one_in(5):
        values["load.bending_stress"] = values["load.max_stress"] * dice.between(-0.5, 0.5)
    if dice.one_in(6):
        values["load.transverse_stress"] = values["load.max_stress"] * dice.between(0, 1)
    if dice.one_in(3):
        values |= {"growth.law": "walker", "growth.gamma": dice.between(0.4, 0.8)}
    if dice.one_in(5):
        values["growth.threshold"] = dice.between(1, 4)
    if dice.one_in(4):
        values["plate.material.toughness"] = dice.between(25, 80)
    return paper(values)


def _crack(dice: Dice, t: float, width: float) -> dict[str, Any]:
    kind = dice.pick(*KINDS)
    crack: dict[str, Any] = {"type": kind}
    room = width if kind in ("edge", "corner") else width / 2
    if kind.startswith("hole"):
        crack |= {"radius": room * dice.spread(0.03, 0.3), "count": dice.pick(1, 2)}
        room -= crack["radius"]
    if kind in ("surface", "corner", "hole-corner"):
        aspect = dice.spread(0.2, 2)
        a = min(t * dice.spread(0.05, 0.9), 0.6 * room * aspect)
        crack |= {"a": a, "c": a / aspect, "face": dice.pick("top", "bottom")}
        reach = crack["c"]
        stop = reach + dice.between(0.5, 3) * max(reach, t)
    else:
        reach = room * dice.pick(dice.spread(0.02, 0.5), dice.between(0.02, 0.95))
        if dice.one_in(4):
            lag = min(2 * t, 0.8 * reach) * dice.between(0.2, 1)
            ends = dice.pick((reach, reach - lag), (reach - lag, reach))
            crack["front"] = [[ends[0], 0], [ends[1], t]]
        else:
            crack["a"] = reach
        stop = reach * dice.between(1.2, 4)
    return {"crack": crack, "growth.stop_at": min(stop, reach + 0.9 * (room - reach))}


def _patch(dice: Dice, values: dict[str, Any]) -> dict[str, Any]:
    width, crack = values["plate.width"], values["crack"]
    least = 2.2 * crack.get("radius", 0)
    across = width if dice.one_in(2) else max(width * dice.between(0.2, 1), least)
    along = max(values["plate.length"] * dice.between(0.15, 0.8), least)
    patch: dict[str, Any] = {
        "patch.width": across,
        "patch.length": along,
        "patch.stiffness_ratio": dice.between(0.5, 1.6),
        "patch.sides": dice.pick(1, 1, 1, 2),
        "patch.taper": dice.pick(0, along * dice.between(0.05, 0.4)),
        "adhesive.thickness": dice.between(0.08, 0.4),
        "adhesive.material.E": dice.spread(1000, 4000),
    }
    if crack["type"] in ("edge", "corner"):
        patch["patch.offset"] = -(width - across) / 2 * dice.pick(1, 1, dice.between(0, 1))
    if dice.one_in(5):
        patch["adhesive.disbond"] = {
            "shape": dice.pick("strip", "ellipse"),
            "half_height": along * dice.between(0.02, 0.15),
        } | ({"half_width": across * dice.between(0.1, 0.45)} if dice.one_in(2) else {})
    if dice.one_in(5):
        patch |= CURED | {"load.temperature_change": -dice.between(20, 110)}
    return patch


def waviness(tip: fracture.Tip | fracture.Step) -> int:
    """How often a through front turns back by more than 1 % of the thickness."""
    x, z = section_points(tip if isinstance(tip, fracture.Tip) else tip.tips[0]).T
    turns, direction, extreme = 0, 0, x[0]
    for value in x:
        if direction * (value - extreme) > 0:
            extreme = value
        elif abs(value - extreme) > 0.01 * np.ptp(z):
            turns, direction, extreme = turns + (direction != 0), np.sign(value - extreme), value
    return turns


def problem_of(run: fracture.Run) -> str | None:
    """What is wrong with a run's fronts, if anything."""
    t = run.case.plate.thickness
    if Code.NO_MESH in map(code_of, run.warnings):
        return "an element is inverted"
    for site in modelled_sites(run.case):
        tips = (step.tips[site.index] for step in run.history)
        through = [tip for tip in tips if tip.depth == t]
        if any(waviness(tip) > 2 for tip in through):
            return "the front oscillates"
        for before, after in pairwise(through):
            if ((section_points(after) - section_points(before))[:, 0] < -1e-4 * t).any():
                return "a point moves backwards"
    return None


def fault(case: fracture.Case) -> tuple[str | None, str | None]:
    """What is wrong with a case's run, if anything, and its stop reason."""
    try:
        run = fracture.run(case)
    except fracture.AnalysisError as error:
        return str(error), None
    return problem_of(run), run.stop_reason


def _fault_at_draft(
    draw: Callable[[int], fracture.Case], seed: int
) -> tuple[str | None, str | None]:
    return fault(draw(seed).with_values({"analysis.accuracy": "draft"}))


def hundred_at_draft(noun: str, draw: Callable[[int], fracture.Case]) -> Iterator[Check]:
    """The coarsest mesh is the likeliest to fail."""
    stops: Counter[str | None] = Counter()
    for seed, (problem, stop) in enumerate(each(partial(_fault_at_draft, draw), range(100))):
        print(f"{noun} {seed}: {problem or stop}", file=sys.stderr)
        stops[problem or stop] += 1
        if problem:
            yield Check(f"Random {noun} {seed}: {problem}", "", "", "", "", False)
    ends = ", ".join(f"{count} {stop}" for stop, count in stops.most_common())
    sound = set(stops) <= set(STOP_REASONS)
    yield Check(f"100 random {noun}s, draft", ends, "", "", "no fault", sound)


def checks() -> Iterator[Check]:
    return hundred_at_draft("case", random_case)
