"""The report of one run."""

from collections.abc import Iterator

from fracture.core import figures
from fracture.core.errors import AnalysisError
from fracture.core.numbers import rounded
from fracture.crack.modes import slides
from fracture.crack.site import at_tip, tip_name, tips_differ
from fracture.presentation import plots
from fracture.presentation.page import TextTable
from fracture.presentation.plan.sheet import plan_figure
from fracture.presentation.summary import K_UNIT, crack_text, run_rows
from fracture.presentation.wording import subject
from fracture.reports.assumptions import assumptions_of
from fracture.reports.document import Document, Picture
from fracture.reports.inputs import input_tables
from fracture.runs.history import modelled_indices
from fracture.runs.measures import length_on_faces
from fracture.runs.path import CrackPath
from fracture.runs.readings import (
    MODE_NAMES,
    any_slides,
    heading_of,
    leading_point,
    leaves_x,
    mean_modes,
)
from fracture.runs.results import Run

UNFACTORED = "Lives are computed values, with no scatter or safety factor."
_COLUMNS = ("Cycles", "Leading point", "Bottom face", "Top face", "Depth", "Highest K", "Lowest K")


def run_document(run: Run) -> Document:
    return Document(
        title="Fatigue crack growth",
        subject=subject(run.case),
        folder=run.out,
        digest=run.case.digest,
        conclusions=_result(run),
        warnings=run.warnings,
        pictures=(plan_picture(run), picture_3d(run), *_plots(run), *_mode_plots(run)),
        tables=(
            _growth_table(run),
            *[_tips_table(run)] * tips_differ(run.case),
            *_path_tables(run),
        ),
        inputs=input_tables([run.case]),
        assumptions=assumptions_of([run]),
    )


def plan_picture(run: Run, which: str = "") -> Picture:
    figure = plan_figure(run.case, run.steps[-1], governing=run.governing_tip)
    caption = f"The plan, with each tip's length at the start and at the end{which}."
    return Picture(caption, figures.png(figure), tall=True)


def picture_3d(run: Run, which: str = "") -> Picture:
    from fracture.views.request import Request

    try:
        from fracture.views.rendering import render

        png = render(Request(run, "fronts", "K", tip=run.governing_tip), ".png")
    except (AnalysisError, ImportError) as error:
        return Picture(f"The 3D picture is left out. {error}", None)
    caption = f"The plate cut open along the crack, and successive fronts{which}."
    if tips_differ(run.case):
        caption += f" The close-up is of {tip_name(run.case, run.governing_tip)}, which governs."
    return Picture(caption, png)


def _result(run: Run) -> TextTable:
    if run.stop_reason is not None:
        return TextTable(title="Result", rows=tuple(run_rows(run)), notes=(UNFACTORED,))
    last = run.steps[-1]
    so_far = f"{crack_text(run.case, last)}, after {rounded(last.cycles)} cycles"
    life = "not known: the run is not finished"
    return TextTable(title="Result", rows=(("Life", life), ("Crack so far", so_far)))


def _plots(run: Run) -> list[Picture]:
    if len(run.steps) == 1:
        figure, (along,) = figures.new_figure(size=(10.5, 3.4))
        indices = modelled_indices(run.tips)
        for index in indices:
            tip, name = run.tips[index], tip_name(run.case, index).capitalize()
            plots.draw_k_along(along, tip.front, tip.K_max, label=name)
        if len(indices) > 1:
            figure.legend(loc="outside right upper", frameon=False, fontsize="small")
        return [Picture("K along each starting front. No other was solved.", figures.png(figure))]
    growth, (faces, k) = figures.new_figure(1, 2, size=(10.5, 3.8))
    plots.draw_faces(faces, run)
    plots.draw_k(k, run)
    section, (fronts,) = figures.new_figure(size=(10.5, 3.0))
    plots.draw_fronts(fronts, run)
    where = "a section along the path" if leaves_x(run) else "the plate's section"
    return [
        Picture("The crack's size, with a dot at each solved front, and K.", figures.png(growth)),
        Picture(f"The fronts in {where}, coloured by cycles.", figures.png(section)),
    ]


def _mode_plots(run: Run) -> Iterator[Picture]:
    for index in modelled_indices(run.tips):
        if any(slides(step.tips[index]._modes) for step in run.steps):
            figure, panels = figures.new_figure(1, 3, size=(10.5, 3.2))
            plots.draw_modes(panels, run, index)
            caption = (
                f"The modes of K at the peak load along each solved front{at_tip(run.case, index)}"
                ". The starting front's are dashed. A through crack's front runs up from z = 0."
            )
            yield Picture(caption, figures.png(figure))


def _path_tables(run: Run) -> Iterator[TextTable]:
    """That of the governing tip, if it may be other than a line along x that only opens."""
    if not (leaves_x(run) or any_slides(run)):
        return
    rows = []
    for step in run.steps:
        tip = step.tips[run.governing_tip]
        values = (tip.a, *leading_point(tip), heading_of(tip), *mean_modes(tip))
        rows.append((rounded(step.cycles), *(f"{value:z.2f}" for value in values)))
    note = (
        "At each solved front: the leading point in mm, its heading in degrees anticlockwise from "
        f"+x, and the mean of each mode along the front at the peak load, in {K_UNIT}."
    )
    yield TextTable(
        title=f"Path and modes{at_tip(run.case, run.governing_tip)}",
        columns=("Cycles", "Length", "x", "y", "Heading", *MODE_NAMES),
        rows=tuple(rows),
        notes=(note,),
    )


def _growth_table(run: Run) -> TextTable:
    rows, governing = [], run.governing_tip
    for step in CrackPath(run).spaced_steps(12):
        tip = step.tips[governing]
        sizes = (tip.a, *length_on_faces(run.case, tip), tip.depth)
        rows.append(
            (
                rounded(step.cycles),
                *("–" if size is None else f"{size:.2f}" for size in sizes),
                f"{tip.K_max.max():.2f}",
                f"{tip.K_max.min():.2f}",
            )
        )
    title = "Growth" + f"{at_tip(run.case, governing)}, which governs" * tips_differ(run.case)
    note = (
        f"Lengths are in mm from the crack's origin, and K is the peak one, in {K_UNIT}. The "
        f"rows are interpolated between the run's solved fronts ({len(run.steps)})."
    )
    return TextTable(title=title, columns=_COLUMNS, rows=tuple(rows), notes=(note,))


def _tips_table(run: Run) -> TextTable:
    indices = modelled_indices(run.tips)
    rows = (
        (rounded(step.cycles), *(f"{step.tips[index].a:.2f}" for index in indices))
        for step in CrackPath(run).spaced_steps(12)
    )
    note = "Each leading point, in mm from its crack's origin. The plan shows the tips."
    note += " Mirror images are left out." * (len(indices) < len(run.tips))
    columns = ("Cycles", *(f"Tip {index}" for index in indices))
    return TextTable(title="Growth of every tip", columns=columns, rows=tuple(rows), notes=(note,))
