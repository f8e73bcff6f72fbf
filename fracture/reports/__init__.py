"""One offline HTML file for a run, a sweep, an assessment or a design.

See docs/how-to/reports.md.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from fracture.core.errors import InputError
from fracture.core.ownership import OwnFiles, named_output
from fracture.runs.results import Run

if TYPE_CHECKING:
    from fracture.reports.document import Document
    from fracture.sweeps import Sweep

__all__ = ["report"]


def report(
    results: Run | Sweep | str | os.PathLike[str], *, save: str | os.PathLike[str] | None = None
) -> Path:
    """Write the report of a run, a sweep, or the folder of those, an assessment or a design.

    It goes to the file `save`, or else to report.html in the folder. Returns its path.

    >>> import fracture
    >>> fracture.report("runs/thickness").as_posix()
    'runs/thickness/report.html'
    """
    return written(results, save)[0]


def written(
    results: Run | Sweep | str | os.PathLike[str], save: str | os.PathLike[str] | None
) -> tuple[Path, Document]:
    from fracture.views.request import file_to_save

    folder = Path(results) if isinstance(results, str | os.PathLike) else results.out
    if save is not None:
        path = file_to_save(save, (".html", ".htm"))
    elif folder is not None:
        path = folder / "report.html"
        OwnFiles(folder).check_free(path.name)
    else:
        raise InputError("save is missing: these results have no folder. Name an .html file.")
    document = _document(results)
    writing = OwnFiles(path.parent).replacing(path.name) if save is None else named_output(path)
    with writing as scratch:
        scratch.write_text(document.html(), encoding="utf-8")
    return path, document


def _document(results: Run | Sweep | str | os.PathLike[str]) -> Document:
    from fracture.assessment.page import holds_assessment
    from fracture.core.signatures import is_record
    from fracture.reports.of_assessment import assessment_document
    from fracture.reports.of_design import design_document
    from fracture.reports.of_run import run_document
    from fracture.reports.of_sweep import sweep_document
    from fracture.runs.store import RunFolder, load_run
    from fracture.sizing.folder import holds_design
    from fracture.sweeps.index import INDEX, load_sweep

    if isinstance(results, Run):
        return run_document(results)
    if not isinstance(results, str | os.PathLike):
        return sweep_document(results)
    folder = Path(results)
    if is_record(folder / "run.json"):  # Then an assessment.json or sweep.json is the user's.
        return run_document(load_run(folder))
    if holds_design(folder):
        return design_document(folder)
    if holds_assessment(folder) and not is_record(folder / INDEX):
        return assessment_document(folder)
    if (folder / INDEX).is_file():
        return sweep_document(load_sweep(folder))
    if RunFolder(folder).exists():
        return run_document(load_run(folder))
    raise InputError(
        f"{folder} holds no stored run, sweep, assessment or design. "
        "Give the folder that `fcg3d run`, `sweep`, `assess` or `design` printed."
    )
