"""The command design."""

from pathlib import Path
from typing import Annotated

import typer

from fracture.cli import common
from fracture.cli.common import CaseArgument, JsonOption, SchedulerOption, SetOption
from fracture.core.ownership import check_named_output
from fracture.presentation.terminal import titled


def design(
    case: CaseArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The folder to store in; a new one under runs/ by default. Patches that were "
            "tried there are not computed again.",
        ),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Trials at once; one a core by default.")
    ] = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the least patch that fails no check, within the ranges of [design].

    For a case to start from: fcg3d new repair
    """
    from fracture.sweeps.pool import check_means

    loaded = common.read_case(case, settings)
    check_means(jobs, scheduler)
    from fracture.sizing import designing, page
    from fracture.sizing.folder import CASE, NEAREST

    for file in (out / CASE, out / NEAREST) if out else ():
        check_named_output("--out would write", file, [case])
    plan = designing.prepared(loaded)  # Bad input leaves no empty folder behind.
    with common.folder_for(out, f"{case.stem}-design") as folder:
        result = designing.carry_out(
            plan, out=folder, jobs=jobs, scheduler=scheduler, progress=common.progress_lines()
        )
    fields = result.to_dict()
    tables = page.conclusions(fields), page.margin_table(fields), *page.ply_tables(fields)
    lines = (line for table in tables for line in titled(table))
    common.print_result(fields, lines, result.warnings, as_json=as_json)
