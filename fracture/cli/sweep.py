"""The command sweep."""

from pathlib import Path
from typing import Annotated

import typer

from fracture.cli import common
from fracture.cli.common import CaseArgument, JsonOption, SchedulerOption, SetOption
from fracture.core.errors import AnalysisError


def sweep(
    case: CaseArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=V1,V2",
            help="A key and its values, as in plate.thickness=2,4,0.25in. Repeat it for a grid.",
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The folder to store in; a new one under runs/ by default. Members that are "
            "there already are not computed again.",
        ),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Members at once; one a core by default.")
    ] = None,
    scheduler: SchedulerOption = None,
    bare: Annotated[
        bool, typer.Option("--bare", help="Also run each member without its patch.")
    ] = False,
    assess: Annotated[
        bool, typer.Option("--assess", help="Also assess each member: its interval and margins.")
    ] = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run the case for each combination of values, and tabulate and plot the lives."""
    from fracture.case.model import variations
    from fracture.sweeps import driver, grid, pool, table

    fixed, varied = common.overrides(settings), grid.parse_vary(vary)
    pool.check_means(jobs, scheduler)
    # From the file each time, since a key of --set may be valid only beside a varied one.
    planned = grid.plan(variations(case), varied, bare, out, fixed, assess=assess)
    common.print_warnings(grid.unit_warnings(varied))
    with common.folder_for(out, f"{case.stem}-sweep") as folder:
        result = driver.carry_out(
            planned, out=folder, jobs=jobs, scheduler=scheduler, progress=common.progress_lines()
        )
    fields, lines = table.sweep_fields(result), table.sweep_lines(result)
    common.print_result(fields, lines, table.sweep_warnings(result), as_json=as_json)
    if "error" in fields:
        again = f"To compute only those, run the sweep again with --out {folder}."
        raise AnalysisError("\n".join([fields["error"], *table.failures(result), again]))
