"""The report of a design: its own part, and then the assessment of its patch."""

from dataclasses import replace
from pathlib import Path

from fracture.core.errors import InputError
from fracture.core.figures import png
from fracture.reports.document import Document, Picture
from fracture.reports.of_assessment import assessment_document
from fracture.sizing import folder as stored
from fracture.sizing import page, plots


def design_document(folder: Path) -> Document:
    fields, assessed = stored.load_fields(folder), assessment_document(folder / stored.ASSESSMENT)
    if fields.get("digest") != assessed.digest:
        raise InputError(
            f"{folder / stored.ASSESSMENT} is no longer the assessment of the designed patch. Move "
            f"it away, and run the design again with --out {folder}."
        )
    try:
        conclusions, plies = page.conclusions(fields), page.ply_tables(fields)
        tables = page.margin_table(fields), *plies, page.trial_table(fields)
        pictures = []
        if fields["trend"]:
            caption = "Margins against the number of plies. The lines are interpolated."
            pictures.append(Picture(caption, png(plots.margins_figure(fields))))
        if plies:
            caption = "The plies, from the adhesive outwards."
            pictures.append(Picture(caption, png(plots.stack_figure(fields))))
    except (ValueError, LookupError, TypeError) as error:
        raise stored.damaged(folder, error) from error
    which = "this" if fields["feasible"] else "the nearest"
    return replace(
        assessed,
        title="Design of a bonded patch",
        folder=folder,
        conclusions=conclusions,
        warnings=tuple(fields["warnings"]),
        leading_pictures=tuple(pictures),
        tables=(
            *tables,
            replace(assessed.conclusions, title=f"Assessment of {which} patch"),
            *assessed.tables,
        ),
    )
