"""The command assess."""

from typing import Annotated

import typer

from fracture.cli import common
from fracture.cli.common import CaseArgument, JsonOption, OutOption, OverwriteOption, SetOption
from fracture.presentation.terminal import titled


def assess(
    case: CaseArgument,
    out: OutOption = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the assessment in --out, or start it.")
    ] = False,
    overwrite: OverwriteOption = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print a repair's inspection interval, residual strength and margins.

    For a case to start from: fcg3d new repair
    """
    from fracture.assessment.inputs import Inputs

    loaded = common.read_case(case, settings)
    if not resume:  # Bad input leaves no empty folder behind.
        length = Inputs.of(loaded).averaging_length
        from fracture.assessment.peaks import check_meshable

        check_meshable(loaded, length)
    from fracture.assessment import assessing
    from fracture.assessment.page import page_of

    if out is None and not resume:
        out = common.new_folder(f"{case.stem}-assessment")
    tell = common.progress_lines()
    result = assessing.assess(loaded, out=out, resume=resume, overwrite=overwrite, on_progress=tell)
    fields = result.to_dict()
    lines = (line for table in page_of(fields).tables for line in titled(table))
    common.print_result(fields, lines, result.warnings, as_json=as_json)
