"""The report of a sweep."""

import math

from fracture.core.figures import png
from fracture.core.numbers import rounded
from fracture.crack.site import tip_name, tips_differ
from fracture.growth.stops import STOP_REASONS
from fracture.presentation.page import TextTable
from fracture.presentation.summary import SCATTER, life_text, percent
from fracture.reports.assumptions import assumptions_of
from fracture.reports.document import Document, Picture
from fracture.reports.inputs import input_tables
from fracture.reports.of_run import UNFACTORED, picture_3d, plan_picture
from fracture.runs.results import Run
from fracture.sweeps import Sweep, plots
from fracture.sweeps.table import (
    ASSESSMENT_COLUMNS,
    PATH_COLUMNS,
    PATH_NOTE,
    assessment_cells,
    has_assessments,
    has_paths,
    heading,
    label,
    life_gain,
    members_by_warning,
    path_cells,
    value_text,
)


def sweep_document(sweep: Sweep) -> Document:
    runs = [member.run for member in sweep.members if member.run]
    return Document(
        title="Fatigue crack growth: a sweep",
        subject=f"Lives against {', '.join(sweep.keys)}",
        folder=sweep.out,
        digest=None,
        conclusions=_lives(sweep),
        warnings=_warnings(sweep),
        pictures=_pictures(sweep),
        tables=(_assessments(sweep),) if has_assessments(sweep) else (),
        inputs=input_tables([run.case for run in runs]),
        assumptions=assumptions_of(runs),
    )


def _lives(sweep: Sweep) -> TextTable:
    with_bare = any(member.bare for member in sweep.members)
    with_tips = any(member.run and tips_differ(member.run.case) for member in sweep.members)
    rows, with_paths = [], has_paths(sweep)
    for member in sweep.members:
        gain = life_gain(member)
        bare = (*_outcome(member.bare), "–" if gain is None else rounded(gain, 3))
        values = map(value_text, member.parameters.values())
        tip = tip_name(member.run.case, member.run.governing_tip) if member.run else "–"
        of_tip = (*[tip] * with_tips, *path_cells(member.run, "–") * with_paths)
        rows.append((*values, *_outcome(member.run), *of_tip, *bare * with_bare))
    reasons = {run.stop_reason for m in sweep.members for run in (m.run, m.bare) if run}
    stops = "; ".join(f"{name}: {text}" for name, text in STOP_REASONS.items() if name in reasons)
    return TextTable(
        title="Lives",
        columns=(
            *(heading(sweep, key) for key in sweep.keys),
            *("Life", "Error", "Stop"),
            *["Governing tip"] * with_tips,
            *PATH_COLUMNS * with_paths,
            *("Bare plate's life", "Error", "Stop", "Gain") * with_bare,
        ),
        rows=tuple(rows),
        notes=(
            f"The error is numerical. {SCATTER} {UNFACTORED}",
            *[PATH_NOTE] * with_paths,
            f"Stops: {stops or 'none'}.",
        ),
    )


def _assessments(sweep: Sweep) -> TextTable:
    rows = (
        (*map(value_text, member.parameters.values()), *assessment_cells(member.assessment, "–"))
        for member in sweep.members
    )
    made = enumerate(member.assessment for member in sweep.members)
    return TextTable(
        title="Assessments",
        columns=(*(heading(sweep, key) for key in sweep.keys), *ASSESSMENT_COLUMNS),
        rows=tuple(rows),
        notes=("Each member's folder holds its assessment, which has a report of its own.",),
        failed=tuple(k for k, fields in made if fields and fields["failed"]),
    )


def _outcome(run: Run | None) -> tuple[str, str, str]:
    if run is None:
        return "–", "–", "failed"
    error = percent(run.cycles_error) if run.cycles_error else "–"
    return life_text(run.case, run.cycles), error, str(run.stop_reason)


def _warnings(sweep: Sweep) -> tuple[str, ...]:
    """Failures and warnings, each once, led by the members that they concern."""
    concerned: dict[str, list[str]] = {}
    for member in sweep.members:
        if member.error:
            names = concerned.setdefault(f"Failed. {member.error}", [])
            names.append(label(member.parameters, None))
    concerned |= members_by_warning(sweep)
    return tuple(
        text if len(names) == len(sweep.members) else f"{'; '.join(names)}: {text}"
        for text, names in concerned.items()
    )


def _pictures(sweep: Sweep) -> tuple[Picture, ...]:
    finished = [(member.run, member.parameters) for member in sweep.members if member.run]
    if not finished:
        return ()
    run, parameters = min(finished, key=lambda f: math.inf if f[0].cycles is None else f[0].cycles)
    which = f", for the shortest life: {label(parameters, run.case)}"
    paths = [Picture("The paths.", png(plots.paths_figure(sweep)))] if has_paths(sweep) else []
    return (
        Picture("Life against the varied key.", png(plots.life_figure(sweep))),
        Picture("The crack's length at its leading point.", png(plots.growth_figure(sweep))),
        Picture("The highest K on the front, at the peak load.", png(plots.k_figure(sweep))),
        Picture("The last fronts.", png(plots.fronts_figure(sweep))),
        *paths,
        plan_picture(run, which),
        picture_3d(run, which),
    )
