"""The commands run, sif and export."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fracture.cli import common
from fracture.cli.common import CaseArgument, JsonOption, OutOption, OverwriteOption, SetOption
from fracture.core.errors import InputError
from fracture.core.pace import Pace
from fracture.presentation.terminal import labelled

if TYPE_CHECKING:
    from fracture.case import Case
    from fracture.runs.results import Step


def run(
    case: CaseArgument,
    out: OutOption = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the run in --out, or start it.")
    ] = False,
    overwrite: OverwriteOption = False,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Grow the crack, and print its life."""
    from fracture.case.checks import check_steps
    from fracture.growth.checks import check_growth
    from fracture.presentation.summary import run_fields, run_rows
    from fracture.running import growing

    loaded = common.read_case(case, settings)
    if out is None and not resume:
        check_growth(loaded)  # As the run will, so that bad input leaves no empty folder behind.
        check_steps(loaded)
        out = common.new_folder(case.stem)
    with _progress(loaded) as show:
        result = growing.run(loaded, out=out, resume=resume, overwrite=overwrite, on_step=show)
    common.print_warnings(result.warnings)
    if as_json:  # Only one is made, since each estimates further lives.
        common.print_json(run_fields(result))
    else:
        print("\n".join(labelled(run_rows(result))))


def sif(case: CaseArgument, settings: SetOption = None, as_json: JsonOption = False) -> None:
    """Print K along the starting fronts at the peak load."""
    loaded = common.read_case(case, settings)
    from fracture.presentation.summary import sif_fields, sif_lines
    from fracture.running import stress_intensity

    result = stress_intensity.sif(loaded)
    fields, lines = sif_fields(loaded, result), sif_lines(loaded, result)
    common.print_result(fields, lines, result.warnings, as_json=as_json)


def export(
    case: CaseArgument,
    inp: Annotated[Path, typer.Option(metavar="FILE", help="The deck to write.")],
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the model at the peak load as a CalculiX or Abaqus deck."""
    loaded = common.read_case(case, settings)
    if inp.is_dir() or not inp.parent.is_dir():
        raise InputError(f"--inp {inp}: name a deck in a folder that exists, such as model.inp.")
    from fracture.core.ownership import check_named_output
    from fracture.running.exporting import deck_warnings, export_deck

    attached = (
        loaded.load.spectrum,
        loaded.growth and loaded.growth.file,
        loaded.plate.residual_stress,
    )
    check_named_output("--inp", inp, [case], [file.content for file in attached if file])
    warnings = deck_warnings(loaded)
    mesh = export_deck(loaded, inp).mesh
    nodes, elements = len(mesh.points), mesh.cell_count
    fields = {"inp": inp, "nodes": nodes, "elements": elements, "warnings": warnings}
    line = f"Wrote {inp}: {nodes:,} nodes, {elements:,} elements."
    common.print_result(fields, [line], warnings, as_json=as_json)


@contextmanager
def _progress(case: Case) -> Iterator[Callable[[Step], None]]:
    """A bar on a terminal; elsewhere, a line for each front. Both go to standard error."""
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    from fracture.running.progress import RunProgress, step_text

    screen, pace, progress = common.console(stderr=True), Pace(), RunProgress(case)
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("Meshing", total=1.0)

        def show(step: Step) -> None:
            done = progress.done(step)
            text = step_text(step) + pace.left(done)
            bar.update(task, completed=done, description=text)
            if not screen.is_terminal:
                screen.print(text)

        yield show
