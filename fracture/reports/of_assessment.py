"""The report of an assessment."""

from pathlib import Path

from fracture.assessment.page import RUNS, load_maps, load_page
from fracture.core import figures
from fracture.core.errors import InputError
from fracture.presentation.bond_maps import CAPTION, maps_figure
from fracture.presentation.charts import chart_figure
from fracture.presentation.page import Chart
from fracture.presentation.wording import subject
from fracture.reports.assumptions import assumptions_of
from fracture.reports.document import Document, Picture
from fracture.reports.inputs import input_tables
from fracture.reports.of_run import picture_3d, plan_picture
from fracture.runs.store import load_run


def assessment_document(folder: Path) -> Document:
    page, run = load_page(folder), load_run(folder / RUNS[0])
    which = " of the run with the patch intact" if run.case.patch else ""
    return Document(
        title="Damage-tolerance assessment",
        subject=subject(run.case),
        folder=folder,
        digest=run.case.digest,
        conclusions=page.tables[0],
        warnings=page.warnings,
        pictures=(
            plan_picture(run, which),
            *_mapped(folder),
            *map(_drawn, page.charts),
            picture_3d(run, which),
        ),
        tables=(*page.tables[1:], *page.details),
        inputs=input_tables([run.case]),
        assumptions=assumptions_of([run]),
    )


def _mapped(folder: Path) -> list[Picture]:
    try:
        maps = load_maps(folder)
    except InputError as error:
        return [Picture(f"The maps of the bond are left out. {error}", None)]
    if not maps:
        return []
    caption = f"The bond and the patch, each in the state that is worst for its check. {CAPTION}"
    return [Picture(caption, figures.png(maps_figure(maps)), tall=True)]


def _drawn(chart: Chart) -> Picture:
    return Picture(f"{chart.title}.", figures.png(chart_figure(chart)))
