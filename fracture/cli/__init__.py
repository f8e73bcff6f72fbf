"""The `fcg3d` command. It parses, calls and prints: checks and results belong to the layers below.

A command is a function, listed here. It imports what it calls only when it runs, so
that `--help` loads no heavy library.
"""

import gc
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from fracture.cli import (
    assess,
    common,
    compare,
    design,
    fit,
    fit_growth,
    fit_holes,
    life,
    new,
    predict,
    predict_holes,
    report,
    run,
    sweep,
    view,
)
from fracture.core.version import __version__

COMMANDS = (
    *(run.run, run.sif, run.export, new.new, sweep.sweep),
    *(view.view, report.report, life.life, compare.compare, assess.assess, design.design),
)
FITS = (
    *(fit_growth.paris, fit.e739, fit.epaarachchi_clausen, fit.weibull, fit.pooled_weibull),
    *(fit.yang, fit_holes.open_hole, fit_holes.chamis),
)
PREDICTIONS = (
    *(predict.sn, predict.transfer, predict.yang),
    *(predict_holes.open_hole, predict_holes.chamis, predict_holes.chang),
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fcg3d {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Grow a fatigue crack in 3D, in a plate that is bare or has a bonded composite patch.

    To start: fcg3d new > case.toml && fcg3d run case.toml
    """


def build_app() -> typer.Typer:
    """Return the application with all its commands."""
    app = typer.Typer(
        callback=_options,
        add_completion=False,
        rich_markup_mode=None,  # Plain help starts faster, and keeps "[growth]" as typed.
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    fits = typer.Typer(help="Fit a growth law, an S-N curve or a strength model to a table.")
    predictions = typer.Typer(
        help="Predict the life or strength of a composite from a model's constants."
    )
    for group, commands in ((app, COMMANDS), (fits, FITS), (predictions, PREDICTIONS)):
        for command in commands:
            group.command()(command)
    app.add_typer(fits, name="fit")
    app.add_typer(predictions, name="predict")
    return app


def execute(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""

    def command() -> None:
        program = typer.main.get_command(build_app())
        with program.make_context("fcg3d", list(arguments) or ["--help"]) as context:
            program.invoke(context)

    return common.exit_status(command, as_json="--json" in arguments)


def main() -> NoReturn:
    """Run the process's command line, and exit."""
    common.prepare_streams()
    # The libraries' many lasting objects are searched for garbage less often, and not at the exit.
    gc.set_threshold(50_000)
    status = execute(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
