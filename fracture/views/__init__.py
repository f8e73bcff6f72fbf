"""The plan of a case, and 3D views of a run. docs/how-to/views.md shows them."""

import os
from pathlib import Path

from fracture.case import Case
from fracture.core.ownership import named_output
from fracture.runs.results import Run
from fracture.views.request import (
    IN_PLAN,
    PARAVIEW_SUFFIXES,
    Request,
    check_for_case,
    file_to_save,
    subject_of,
    suffixes_for,
)

__all__ = ["view"]


def view(
    run: Run | Case | str | os.PathLike[str],
    *,
    scene: str = "fronts",
    colour: str | None = None,
    a: float | None = None,
    cycles: float | None = None,
    magnify: float | None = None,
    tip: int | None = None,
    save: str | os.PathLike[str] | None = None,
) -> Path | None:
    """Show a run or a case in a window or a notebook; or save the view.

    run:        a run or its folder; or a case or its file, whose plan is shown without solving it.
    scene:      "fronts", "mesh", "stress" (the deformed repair at the peak load), "plan",
                or "bond" (maps of the adhesive and the patch at that load).
    colour:     for fronts "K", "cycles", "K_I", "K_II" or "K_III"; for stress "yy", "xx", "zz",
                "yz", "xz", "xy", "mises" or "deflection"; for bond "all", "shear", "peel" or
                "strain". The first is the default.
    a, cycles:  end the view at this crack length in mm, or after so many cycles.
    magnify:    the factor on the displacements in the stress scene.
    tip:        the index of the tip in the close-up. By default, the one that governs.
    save:       a .png, .gif, .html, .vtu or .pvd file; of a plan or a bond, a .png, .svg, .pdf or
                .html file. Its path is returned. It needs no display.

    >>> import fracture
    >>> fracture.view("runs/first", save="fronts.vtu").name  # for ParaView
    'fronts.vtu'
    """
    subject = subject_of(run)
    if isinstance(subject, Case):
        check_for_case(scene, colour=colour, a=a, cycles=cycles, magnify=magnify, tip=tip)
        return _plan(subject, save)
    request = Request.checked(subject, scene, colour, a, cycles, magnify, tip)
    if request.scene in IN_PLAN:
        return _plan(request, save)
    path = None if save is None else file_to_save(save, suffixes_for(request.scene))
    if path is None:
        from fracture.views.showing import show

        show(request)
    elif path.suffix.lower() in PARAVIEW_SUFFIXES:
        from fracture.views.paraview import write

        write(request, path)
    else:
        from fracture.views.rendering import render

        content = render(request, path.suffix.lower())
        with named_output(path) as scratch:
            scratch.write_bytes(content)
    return path


def _plan(subject: Case | Request, save: str | os.PathLike[str] | None) -> Path | None:
    path = None if save is None else file_to_save(save, suffixes_for("plan"))
    from fracture.views import plans

    if path is None:
        plans.show(subject)
    else:
        content = plans.render(subject, path.suffix.lower())
        with named_output(path) as scratch:
            scratch.write_bytes(content)
    return path
