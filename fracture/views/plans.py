"""A plan, or the maps of a bond, as a file or on the screen. They need neither VTK nor OpenGL."""

import html
import io
import os
import sys

from matplotlib.figure import Figure

from fracture.case import Case
from fracture.core.errors import InputError
from fracture.presentation.bond_maps import maps_figure
from fracture.presentation.plan.sheet import SIZE, plan_figure
from fracture.presentation.wording import subject as title_of
from fracture.views.request import UNFINISHED, Request
from fracture.views.screen import NO_DISPLAY, notebook_display

_PAGE = """<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>{title}</title>
<style>svg {{ display: block; margin: auto; width: auto; max-width: 100%; height: 96vh }}</style>
</head>
<body>{svg}</body>
</html>
"""
_NO_TOOLKIT = (
    "The plan's window needs a display and a toolkit, and Matplotlib could start none. Install Tk "
    "(python3-tk on Debian and Ubuntu), or save it, as with --save plan.png (save= in Python)."
)


def render(subject: Case | Request, suffix: str) -> bytes:
    """The contents of a .png, .svg, .pdf or .html file."""
    buffer = io.BytesIO()
    _figure(subject).savefig(buffer, format="svg" if suffix == ".html" else suffix[1:])
    if suffix != ".html":
        return buffer.getvalue()
    drawing = buffer.getvalue().decode()
    title = html.escape(title_of(subject if isinstance(subject, Case) else subject.run.case))
    return _PAGE.format(title=title, svg=drawing[drawing.index("<svg") :]).encode()


def show(subject: Case | Request) -> None:
    if display := notebook_display():
        display({"image/png": render(subject, ".png"), "text/plain": "Plan"}, raw=True)
        return
    if os.environ.get("PYVISTA_OFF_SCREEN", "").lower() == "true":  # as for the 3D views
        return
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        raise InputError(NO_DISPLAY.format(cause="DISPLAY is not set"))
    from matplotlib import pyplot

    figure = pyplot.figure("fcg3d", figsize=SIZE, clear=True)
    try:
        if figure.canvas.required_interactive_framework is None:
            raise InputError(_NO_TOOLKIT)
        _figure(subject, figure)
        pyplot.show(block=True)
    finally:
        pyplot.close(figure)


def _figure(subject: Case | Request, figure: Figure | None = None) -> Figure:
    if isinstance(subject, Case):
        return plan_figure(subject, figure=figure)
    run = subject.run
    remark = UNFINISHED * (run.stop_reason is None)
    if subject.scene == "bond":
        from fracture.assessment.maps import of_step  # it loads the solver

        maps = (
            m for m in of_step(run.case, run.steps[-1]) if subject.colour in ("all", m.quantity)
        )
        return maps_figure([*maps], title_of(run.case) + remark, figure)
    return plan_figure(run.case, run.steps[-1], governing=subject.tip, remark=remark, figure=figure)
