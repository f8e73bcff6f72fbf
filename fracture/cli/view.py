"""The command view."""

from pathlib import Path
from typing import Annotated

import typer

from fracture.cli.common import JsonOption, SetOption, print_json, print_warnings, read_case
from fracture.core.errors import InputError


def view(
    source: Annotated[
        Path,
        typer.Argument(metavar="DIR|CASE", help="The folder of a stored run, or a case file."),
    ],
    save: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write a .png, .gif, .html, .vtu or .pvd; no window. "
            "Of a plan or a bond: .png, .svg, .pdf or .html.",
        ),
    ] = None,
    scene: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="fronts, mesh, stress (deformed), bond (maps of the adhesive and the patch), "
            "or plan, which is all that a case has.",
        ),
    ] = "fronts",
    colour: Annotated[
        str | None,
        typer.Option(
            "--colour",
            "--color",
            metavar="NAME",
            help="Of fronts: K (default), cycles, K_I, K_II or K_III. "
            "Of stress: yy (default), xx, zz, yz, xz, xy, mises or deflection. "
            "Of bond: all (default), shear, peel or strain.",
        ),
    ] = None,
    a: Annotated[
        float | None, typer.Option("--a", metavar="MM", help="End at this crack length.")
    ] = None,
    cycles: Annotated[
        float | None, typer.Option(metavar="N", help="End after so many cycles.")
    ] = None,
    magnify: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="On the displacements of the stress scene."),
    ] = None,
    tip: Annotated[
        int | None,
        typer.Option(metavar="N", help="The tip in the close-up; by default the one that governs."),
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show a case's plan, a run's fronts, mesh or stresses in 3D, or maps of its bond."""
    from fracture import views
    from fracture.views.request import is_case_file, stored_run

    if settings and not is_case_file(source):
        raise InputError(f"--set changes a case file, and {source} is none. Leave it out.")
    subject = read_case(source, settings) if is_case_file(source) else stored_run(source)
    print_warnings(subject.warnings)
    path = views.view(
        subject, scene=scene, colour=colour, a=a, cycles=cycles, magnify=magnify, tip=tip, save=save
    )
    if as_json:
        print_json({"file": path, "warnings": subject.warnings})
    elif path:
        print(f"Wrote {path}")
