"""The scenes of the finite-element model: its mesh, and its stresses on the deformed shape."""

from collections.abc import Sequence

import numpy as np
import pyvista as pv

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.presentation.layers import MATERIALS
from fracture.runs.results import Step
from fracture.views.close_up import CloseUp
from fracture.views.fronts import blocks_in, front_lines
from fracture.views.grids import KINDS, Grid, grids_at
from fracture.views.request import Request
from fracture.views.scene import CLOSE_UP, INK, OVERVIEW, Piece, Scale, Scene
from fracture.views.setting import empty_scene
from fracture.views.solids import sharp_edges, skin
from fracture.views.surfaces import cell_edges, cut_open, edges_in, outline

_FRONT, _DISBOND = "#e4002b", "#b5179e"
_FRONT_ON_SIGNED = "#00b050"
_TITLES = {"mises": "Von Mises stress [MPa]", "deflection": "Deflection along z [mm]"}
_PARTS = {1: "the whole plate", 2: "the half that is solved", 4: "the quarter that is solved"}


def mesh_scene(request: Request, steps: Sequence[Step]) -> Scene:
    case, close_up = request.run.case, CloseUp.of(request)
    grids = list(grids_at(case, steps, solved=False))
    scene = empty_scene(request, steps, grids[-1].whole.points)
    colours = MATERIALS | {"Patch": "#8fa9c4", "Disbond": _DISBOND}
    for k, grid in enumerate(grids):
        now, meshed = range(k, k + 1), close_up.as_meshed(steps[k])
        scene.captions[k] += f"\n{_cell_count(grid)}"
        drawn = (
            (skin(grid.whole), cell_edges(grid.whole)),
            (cut_open(grid, meshed), edges_in(grid, meshed)),
        )
        for panel, (surface, edges) in enumerate(drawn):
            names = np.take(KINDS, surface["material"])
            names = np.where(surface["bonded"] < 0.5, "Disbond", names)
            for name in (name for name in colours if name in names):
                part = skin(surface.extract_cells(names == name))
                colour = scene.legend[name] = colours[name]
                scene.pieces.append(
                    Piece(mesh=part, panel=panel, colour=colour, shaded=True, frames=now)
                )
            scene.pieces.append(Piece(mesh=edges, panel=panel, colour="#39424c", frames=now))
        _add_fronts(scene, case, meshed, steps[k], _FRONT, now)
    scene.legend["Front"] = _FRONT
    return scene


def stress_scene(request: Request, steps: Sequence[Step]) -> Scene:
    case, close_up = request.run.case, CloseUp.of(request)
    grids = list(grids_at(case, steps, solved=True))
    magnify = request.magnify
    if magnify is None:
        size = max(case.plate.length, case.plate.width)
        magnify = _magnification(grids[-1].whole["displacement"], size)

    frames = []
    for grid, step in zip(grids, steps, strict=True):
        grid.whole["value"] = _values(grid.whole, request.colour)
        whole, edges = skin(grid.whole), outline(grid)
        for each in (whole, edges):  # The close-up is left undeformed, so that its rulers hold.
            each.points = each.points + magnify * each["displacement"]
        frames.append((whole, edges, cut_open(grid, close_up.as_meshed(step))))

    whole, _, block = frames[-1]
    scene = empty_scene(request, steps, whole.points)
    scene.scale = _scale(request.colour, whole, block)
    front = "#ffffff" if request.colour == "mises" else _FRONT_ON_SIGNED
    caption = f"\nAt the peak load; displacements × {magnify:g} in the upper view"
    if case.plate.radius:
        caption += ". The axes turn with the skin: y is the hoop, and z the radius"
    for k, (whole, edges, block) in enumerate(frames):
        now, meshed = range(k, k + 1), close_up.as_meshed(steps[k])
        for _, part in blocks_in(case, meshed):
            rims = sharp_edges(part)
            scene.pieces.append(Piece(mesh=rims, panel=CLOSE_UP, colour=INK, frames=now))
        scene.captions[k] += caption
        scene.pieces += [
            Piece(mesh=whole, panel=OVERVIEW, shaded=True, frames=now),
            Piece(mesh=edges, panel=OVERVIEW, colour=INK, frames=now),
            Piece(mesh=block, panel=CLOSE_UP, shaded=True, frames=now),
        ]
        _add_fronts(scene, case, meshed, steps[k], front, now)
    scene.legend["Front"] = front
    return scene


def _cell_count(grid: Grid) -> str:
    wedges = int((grid.whole.celltypes == pv.CellType.QUADRATIC_WEDGE).sum())
    counts = {"bricks": grid.whole.n_cells - wedges, "wedges": wedges}
    cells = " and ".join(f"{n // grid.copies:,} {name}" for name, n in counts.items() if n)
    return f"{cells} in {_PARTS[grid.copies]}"


def _add_fronts(
    scene: Scene, case: Case, close_up: CloseUp, step: Step, colour: str, frames: range
) -> None:
    pixel = scene.cameras[CLOSE_UP].pixel
    lines = close_up.cut(front_lines(case, [step]), before=pixel)
    in_front = close_up.lifted(lines, 3 * pixel).tube(radius=1.8 * pixel, n_sides=6)
    scene.pieces.append(Piece(mesh=in_front, panel=CLOSE_UP, colour=colour, frames=frames))


def _values(grid: pv.UnstructuredGrid, colour: str) -> Floats:
    if colour == "deflection":
        return np.array(grid["deflection"])
    return np.array(grid["von_mises" if colour == "mises" else f"stress_{colour}"])


def _magnification(displacement: Floats, size: float) -> float:
    """A round factor that moves no point by more than 4 % of the plate's size."""
    most = 0.04 * size / max(float(np.linalg.norm(displacement, axis=1).max()), 1e-12)
    return max((factor for factor in (2, 5, 10, 20, 50, 100) if factor <= most), default=1)


def _scale(colour: str, whole: pv.PolyData, block: pv.PolyData) -> Scale:
    """Stress has no bound at the front, so the scale leaves out the extremes of each panel."""
    if colour == "deflection":
        return Scale.spanning(_TITLES[colour], *whole.get_data_range("value"), signed=True)
    limits = []
    for surface, left_out in ((whole, 0.002), (block, 0.01)):
        values, areas = (
            surface.point_data_to_cell_data()["value"],
            surface.compute_cell_sizes()["Area"],
        )
        shares = [left_out, 1 - left_out]
        limits += [*np.quantile(values, shares, weights=areas, method="inverted_cdf")]
    title = _TITLES.get(colour, f"Stress σ{colour} [MPa]")
    signed = colour != "mises"
    low = min(limits) if signed else 0.0
    return Scale.spanning(f"{title}; peaks exceed the scale", low, max(limits), signed=signed)
