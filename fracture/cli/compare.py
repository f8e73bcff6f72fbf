"""The command compare."""

from pathlib import Path
from typing import Annotated

import typer

from fracture.cli import common
from fracture.cli.common import JsonOption, RunArgument
from fracture.core.errors import InputError


def compare(
    folder: RunArgument,
    a_n: Annotated[
        Path | None,
        typer.Option("--a-n", metavar="FILE", help="Measured lengths: cycles, a_bottom, a_top."),
    ] = None,
    fronts: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measured fronts: front, a, z.")
    ] = None,
    path: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A measured path: x, y, from the plate's centre."),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Use only such rows, as in specimen=A1."),
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The decimal mark, if it is in doubt.")
    ] = None,
    tip: Annotated[
        int | None,
        typer.Option(metavar="N", help="The tip that was measured; the governing one by default."),
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The plot to write; DIR/comparison.png by default."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare a run with a test's crack lengths, fronts and path."""
    from fracture import comparison
    from fracture.comparison.result import comparison_lines
    from fracture.core.ownership import OwnFiles, check_named_output, named_output

    if save and (save.suffix.lower() != ".png" or not save.parent.is_dir()):
        raise InputError(f"--save {save}: name a .png file in a folder that exists.")
    if save:
        check_named_output("--save", save, [a_n, fronts, path])
    chosen = {}
    for condition in where or ():
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not (column and equals):
            raise InputError(f"--where {condition}: write it like --where specimen=A1.")
        chosen[column] = value
    result = comparison.compare(
        folder, a_n=a_n, fronts=fronts, path=path, where=chosen, decimal=decimal, tip=tip
    )
    from fracture.core import figures

    plot = save or folder / "comparison.png"
    with named_output(plot) if save else OwnFiles(folder).replacing(plot.name) as scratch:
        scratch.write_bytes(figures.png(result.figure()))
    fields, lines = result.to_dict() | {"plot": plot}, comparison_lines(result, plot)
    common.print_result(fields, lines, result.warnings, as_json=as_json)
