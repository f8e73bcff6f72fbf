"""The command report."""

from pathlib import Path
from typing import Annotated

import typer

from fracture.cli.common import JsonOption, print_result


def report(
    folder: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="The folder of a run, sweep, assessment or design."),
    ],
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write this file, not DIR/report.html.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write one offline HTML file with the inputs, results and pictures."""
    from fracture.reports import written

    path, document = written(folder, save)
    missing = [picture.caption for picture in document.pictures if picture.png is None]
    warnings = [*document.warnings, *missing]
    print_result({"file": path, "warnings": warnings}, [f"Wrote {path}"], warnings, as_json=as_json)
