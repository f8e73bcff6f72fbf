"""The fronts of a growing crack. Lengths are in mm, J in N/mm and K in MPa sqrt(m)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.crack.layout import Layout
from fracture.crack.plan_path import PlanPath
from fracture.runs.tips import Tip, lone_tip

R = TypeVar("R", bound="CrackHistory")


@dataclass(frozen=True, kw_only=True, eq=False)
class Step:
    """The fronts after so many cycles. `front`, `J` and `K` are those of the first tip."""

    cycles: float
    a: float
    """From the crack's origin to the leading point, along its path; the greatest of any tip"""
    depth: float
    """How far the crack reaches from its face; the thickness for a through crack"""
    front: Floats = field(repr=False)
    """(points, 3): x, y, z from one end of the front to the other"""
    levels: tuple[float, ...] = field(repr=False)
    """The load levels, as factors on the peak loads. The first is 1."""
    J: Floats = field(repr=False)
    """(levels, points), signed"""
    K: Floats = field(repr=False)
    """(levels, points), signed"""
    tips: tuple[Tip, ...] = field(default=(), repr=False)
    """Every tip, crack by crack. Of a crack's two, the one at greater x is first."""
    disbond_half_height: float | None = None
    """None unless the disbond grows"""

    def __post_init__(self) -> None:
        if not self.tips:
            only = lone_tip(self.a, self.depth, self.front, self.J, self.K)
            object.__setattr__(self, "tips", (only,))

    @property
    def K_max(self) -> Floats:
        """At each point, the highest K over the load history."""
        return np.asarray(self.K.max(axis=0))

    @property
    def K_min(self) -> Floats:
        """At each point, the lowest K over the load history."""
        return np.asarray(self.K.min(axis=0))


def step_with(
    cycles: float, levels: tuple[float, ...], tips: Sequence[Tip], half_height: float | None = None
) -> Step:
    """The step of these tips."""
    return Step(
        cycles=cycles,
        a=max(tip.a for tip in tips),
        depth=max(tip.depth for tip in tips),
        front=tips[0].front,
        levels=levels,
        J=tips[0].J_levels,
        K=tips[0].K_levels,
        tips=tuple(tips),
        disbond_half_height=half_height,
    )


def modelled(step: Step) -> list[Tip]:
    """The tips that are not mirror images of others."""
    return [tip for tip in step.tips if tip.mirror_of is None]


def paths_of(step: Step) -> list[PlanPath]:
    """Those of the modelled tips."""
    return [tip._path for tip in modelled(step)]


def modelled_indices(tips: Sequence[Tip]) -> list[int]:
    """Where those stand among all tips."""
    return [index for index, tip in enumerate(tips) if tip.mirror_of is None]


@dataclass(frozen=True, kw_only=True, eq=False)
class CrackHistory:
    """The part of a `Run` that its path needs: the fronts, and how they end."""

    case: Case = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)
    """The solved fronts"""
    history: tuple[Step, ...] = field(repr=False)
    """The solved fronts, with fronts between them from the stepper's own interpolation"""
    stop_reason: str | None
    """None for a stored run that is not finished"""
    cycles_error: float | None
    """The estimated numerical error of the life, as a fraction. None if there is no life, or if
    no figure would hold; a warning then says why."""


def layout_of(run: CrackHistory) -> Layout:
    """With the tips on the paths that they took."""
    return Layout(run.case, paths_of(run.steps[-1]))


def of_one_tip(run: R, index: int) -> R:
    """The run with one tip alone in each step, for what draws or measures a single front."""
    alone = {
        step: step_with(
            step.cycles,
            step.levels,
            [replace(step.tips[index], mirror_of=None)],
            step.disbond_half_height,
        )
        for step in (*run.history, *run.steps)
    }
    steps, history = (tuple(alone[step] for step in each) for each in (run.steps, run.history))
    return replace(run, steps=steps, history=history)
