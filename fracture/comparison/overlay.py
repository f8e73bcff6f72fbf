"""The measurements drawn over the run."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracture.comparison.fronts import Match
from fracture.comparison.lives import FACES, Face
from fracture.comparison.paths import PathMatch
from fracture.core.figures import BLUE, COLOURS, GREY, new_figure, plain, points, set_title
from fracture.presentation.plan.cracks import draw_cracks, tip_paths
from fracture.presentation.plan.drawing import Drawing
from fracture.presentation.plan.parts import draw_parts
from fracture.presentation.plots import distance_label, draw_faces, face_names
from fracture.runs.history import of_one_tip
from fracture.runs.results import Run


def overlay(
    run: Run, tip: int, faces: list[Face], matches: list[Match], path: PathMatch | None, note: str
) -> Figure:
    """The faces and the fronts are those of one `tip`."""
    count = bool(faces) + bool(matches) + 2 * bool(path)
    figure, panels = new_figure(count, size=(7.5, 0.4 + 3.6 * count))
    if faces:
        _draw_lengths(panels.pop(0), of_one_tip(run, tip), faces)
    if matches:
        _draw_fronts(panels.pop(0), of_one_tip(run, tip), matches)
    if path:
        _draw_path(panels[0], run, path)
        _draw_offsets(panels[1], run, path)
    figure.supxlabel(note, fontsize="small", color=GREY)
    return figure


def _draw_path(axes: Axes, run: Run, path: PathMatch) -> None:
    x, y = path.points.real, path.points.imag
    shown = np.vstack([np.column_stack([x, y]), *(run.tips[k].path for k in set(path.tips))])
    drawing = Drawing.framing(axes, [shown.min(axis=0), shown.max(axis=0)], 22)
    draw_parts(drawing, run.case)
    draw_cracks(drawing, run.case, tip_paths(run.case, run.steps[-1]), width=1.6)
    for chosen, name, colour in (
        (path.compared, "Measured", BLUE),
        (~path.compared, "Left out", GREY),
    ):
        points(axes, x[chosen], y[chosen], name, color=colour, mfc="none", zorder=8)
    handles, names = axes.get_legend_handles_labels()
    growth = {name: line for name, line in drawing.legend.items() if name.startswith("Growth")}
    axes.legend([*growth.values(), *handles], [*growth, *names], fontsize="small").set_zorder(9)
    axes.set(xlabel="x [mm]", ylabel="y [mm]")
    axes.grid(False)
    set_title(axes, "The measured path over the run's, seen from the top face")


def _draw_offsets(axes: Axes, run: Run, path: PathMatch) -> None:
    axes.axhline(0, color=GREY, linewidth=0.8)
    if error := run.path_error:
        axes.axhspan(
            -error, error, color=GREY, alpha=0.12, lw=0, label="Numerical error at the end"
        )
    for tip, colour in zip(np.unique(path.tips[path.compared]), cycle(COLOURS)):
        own = path.compared & (path.tips == tip)
        points(axes, path.lengths[own], path.offsets[own], f"Tip {tip}", color=colour, mfc="white")
    axes.set(xlabel=distance_label(run), ylabel="To the left of the run's path [mm]")
    axes.legend(frameon=False, fontsize="small")
    found = path.distances()
    mean, most = found["mean_distance"], found["largest_distance"]
    set_title(
        axes, f"Distance from the run's path: {mean:.3f} mm on average, at most {most:.3f} mm"
    )


def _draw_lengths(axes: Axes, run: Run, faces: list[Face]) -> None:
    draw_faces(axes, run)
    for face in sorted(faces, key=lambda face: face.name):
        k = FACES.index(face.name)
        label = f"{face_names(run.case)[k]}, measured"
        axes.plot(*face.measured, "os"[k], c=COLOURS[k], mfc="white", markersize=5, label=label)
    axes.legend(frameon=False)
    title = f"Predicted / measured life: {faces[0].life_ratio:.3f}, on the {faces[0].name} face"
    set_title(axes, title)


def _draw_fronts(axes: Axes, run: Run, matches: list[Match]) -> None:
    for match, colour in zip(matches, cycle(COLOURS)):
        axes.plot(*match.predicted.T, c=colour)
        name = plain(match.name[:30])
        axes.plot(*match.measured.T, "o", c=colour, mfc="white", markersize=5, label=f" {name}")
    thickness = run.case.plate.thickness
    for face in (0, thickness):
        axes.axhline(face, color=GREY, linewidth=0.8)
    axes.set(xlabel=distance_label(run), ylabel="z [mm], from the bottom face")
    set_title(axes, "Measured fronts (points), and the run's of the same size (lines)")
    if len(matches) <= len(COLOURS):
        axes.legend(title="Front", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
