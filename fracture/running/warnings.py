"""Warnings about the solved steps of a run."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from fracture.analysis.warnings import (
    LINEAR_MODEL,
    for_disagreement,
    for_overlap,
    for_reversed_yield,
    for_solver,
    for_start,
)
from fracture.case import Case
from fracture.core.notices import Code, Notice, coded
from fracture.crack import residual
from fracture.crack.layout import Layout
from fracture.growth import validity
from fracture.growth.rate import GrowthRate
from fracture.runs import law_warnings
from fracture.runs.history import modelled, paths_of
from fracture.runs.measures import highest_k, peaks_of
from fracture.runs.mode_warnings import mode_warnings
from fracture.runs.results import Event, Run, Step
from fracture.runs.tips import Tip, length_shares
from fracture.stepping.state import FrontState
from fracture.stepping.stored.other_life import other_life

_OFF_PLANE = 15.0
"""In degrees. Up to this, a stress along y alone is within 7 % of that across the path."""


def for_run(run: Run, growth_rate: GrowthRate, states: Sequence[FrontState]) -> list[str]:
    case, first, last = run.case, states[0], states[-1]
    disagreement, a = max(
        (solved.disagreement, here.fronts.length(solved.coefficients))
        for here in states
        for solved in filter(None, (here.solved, here.restart))
    )
    overlap = max((here.solved.overlap, here.fronts.length(here.coefficients)) for here in states)
    return [
        *coded(Code.CASE, case.warnings),
        *for_start(case, first.fronts, first.coefficients),
        *coded(Code.LAW, law_warnings.of_range(case, growth_rate, run.steps)),
        *coded(Code.LAW, law_warnings.warnings(run, partial(other_life, run))),
        *for_steps(case, run.steps),
        *validity.few_passes(growth_rate, last.cycles),
        *(_for_buckling(event) for event in run.events if event.kind == "buckled"),
        *for_disagreement(disagreement, a),
        *for_overlap(*overlap),
        *for_reversed_yield(
            case, [(s.solved.reversed_yield, s.fronts.length(s.coefficients)) for s in states]
        ),
        *last.warnings,
    ]


def _for_buckling(event: Event) -> Notice:
    where = (
        f"a = {event.a:.3g} mm, after {event.cycles:,.0f} cycles" if event.cycles else "the start"
    )
    return Notice(
        f"The plate would buckle from {where}. From there the model is {LINEAR_MODEL}", Code.BUCKLED
    )


def for_steps(case: Case, steps: Sequence[Step]) -> list[str]:
    warnings = for_solver()
    if case.adhesive and not case.adhesive.parts_with_crack:
        warnings.append(
            "adhesive.cracked = false: whole adhesive is singular where it meets the crack, so K "
            "depends on the mesh by 1 or 2 % more than the stated error."
        )
    if any(_partly_closed(tip, highest_k(step)) for step in steps for tip in modelled(step)):
        text = (
            "K is negative on part of the front even at the peak. The model has no contact, so the "
            "crack's faces overlap there, and K on the rest of the front is approximate. The "
            "stated error does not cover that. Set analysis.contact = true."
        )
        warnings.append(Notice(text, Code.PARTLY_CLOSED))
    warnings += [*residual.warnings(case), *_off_residual_plane(case, steps[-1])]
    warnings += mode_warnings(case, steps)
    return warnings + validity.plasticity(Layout(case, paths_of(steps[-1])), map(peaks_of, steps))


def _off_residual_plane(case: Case, step: Step) -> Iterator[str]:
    """Warn if a tip has turned where the table still has a stress."""
    if case.plate.residual_stress is None:
        return
    table, turns = residual.ResidualStress.of(case), [0.0]
    for tip in modelled(step):
        x = np.linspace(0, tip.a, 50)
        stressed = abs(table.at(x, 0 * x + case.plate.thickness / 2)) > 0.1 * table.greatest
        turns += list(abs(np.degrees(tip._path.turn(x)))[stressed])
    if max(turns) > _OFF_PLANE:
        yield (
            f"The crack turns by {max(turns):.0f}° within the reach of plate.residual_stress. The "
            "table is taken to hold across its path as it does across the starting plane, with no "
            "shear. The stated error does not cover that."
        )


def _partly_closed(tip: Tip, highest: float) -> bool:
    """A tip that is closed all along counts too, while another is open."""
    return bool(highest > 1e-3 and length_shares(tip.front) @ (-0.05 * highest > tip.K_max) > 0.05)
