"""Successive fronts, on a plate that is cut open along the crack."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyvista as pv

from fracture.case import Case
from fracture.crack.site import tips_differ
from fracture.presentation.cut import Cut
from fracture.presentation.layers import MATERIALS, strip
from fracture.presentation.summary import K_UNIT
from fracture.runs.derived import FRONT_FIELDS
from fracture.runs.readings import leaves_x
from fracture.runs.results import Step
from fracture.views.close_up import CloseUp
from fracture.views.request import Request
from fracture.views.scene import CLOSE_UP, INK, OVERVIEW, Piece, Scale, Scene
from fracture.views.setting import empty_scene
from fracture.views.solids import crack_faces, distinct_tips, rolled, sharp_edges, skin, solids_of

_CRACK = "#fffdf5"


def front_lines(case: Case, steps: Sequence[Step]) -> pv.PolyData:
    """The fronts of every tip, with their cycles and K. On a cylinder they are unrolled."""
    lines = []
    for step in steps:
        for index, tip in distinct_tips(case, step).items():
            line = pv.MultipleLines(tip.front)
            line["cycles"] = np.full(len(tip.front), step.cycles)
            for name in FRONT_FIELDS:
                line[name] = getattr(tip, name)
            line["tip"] = np.full(len(tip.front), index)
            lines.append(line)
    return pv.merge(lines, merge_points=False)


def fronts_scene(request: Request, steps: Sequence[Step]) -> Scene:
    case, close_up = request.run.case, CloseUp.of(request)
    pieces, turned = _repair(case, close_up, steps[-1]), leaves_x(request.run)
    whole = np.vstack([piece.mesh.points for piece in pieces if piece.panel == OVERVIEW])
    scene = empty_scene(request, steps, whole)
    scene.pieces += pieces
    drawn = {piece.colour for piece in pieces}
    scene.legend = {name: colour for name, colour in MATERIALS.items() if colour in drawn}
    scene.legend["Crack"] = _CRACK

    field = "K_max" if request.colour == "K" else request.colour
    if field == "cycles":
        scene.scale = Scale.spanning("Cycles", 0, steps[-1].cycles or 1)
    else:
        title = "Peak K" if field == "K_max" else f"{field} at the peak load"
        values = np.concatenate([getattr(tip, field) for step in steps for tip in step.tips])
        ends, signed = (values.min(), values.max()), request.colour in ("K_II", "K_III")
        scene.scale = Scale.spanning(f"{title} [{K_UNIT}]", *ends, signed=signed)
    for panel, radius in ((OVERVIEW, 0.9), (CLOSE_UP, 2.7)):
        pixel = scene.cameras[panel].pixel
        for k, step in enumerate(steps):
            line = front_lines(case, [step])
            line["value"] = line[field]
            faces = crack_faces(case, step, 0.3 * pixel)
            if panel == CLOSE_UP:
                line, faces = (close_up.cut(each, before=pixel) for each in (line, faces))
            else:
                line, faces = rolled(case, line), rolled(case, faces)
                if tips_differ(case):  # Some lie in the part that is seen through.
                    rims = Piece(
                        mesh=sharp_edges(faces), panel=panel, colour=INK, frames=range(k, k + 1)
                    )
                    scene.pieces.append(rims)
            tube = line.tube(radius=radius * pixel, n_sides=6)
            scene.pieces += [
                Piece(mesh=tube, panel=panel, frames=range(k, len(steps))),
                Piece(
                    mesh=faces, panel=panel, colour=_CRACK, shaded=turned, frames=range(k, k + 1)
                ),
            ]
    return scene


def _repair(case: Case, close_up: CloseUp, last: Step) -> list[Piece]:
    """The upper panel is cut along the farthest crack, and its near part is seen through."""
    far = Cut.through(case, max(crack.y for crack in case.all_cracks), last).far_side(case)
    pieces = []
    for name, solid in solids_of(case, far):
        part = skin(solid)
        pieces += [
            Piece(mesh=rolled(case, part), panel=OVERVIEW, colour=MATERIALS[name], shaded=True),
            Piece(mesh=rolled(case, sharp_edges(part)), panel=OVERVIEW, colour=INK),
        ]
    for name, solid in solids_of(case, strip(case, 0.0, 2 * case.plate.width) - far):
        if name != "Adhesive":
            part = skin(solid)
            pieces += [
                Piece(mesh=rolled(case, part), panel=OVERVIEW, colour=MATERIALS[name], opacity=0.1),
                Piece(mesh=rolled(case, sharp_edges(part)), panel=OVERVIEW, colour="#8a929b"),
            ]
    for name, block in blocks_in(case, close_up):
        pieces += [
            Piece(mesh=block, panel=CLOSE_UP, colour=MATERIALS[name], shaded=True),
            Piece(mesh=sharp_edges(block), panel=CLOSE_UP, colour=INK),
        ]
    return pieces


def blocks_in(case: Case, close_up: CloseUp) -> Iterator[tuple[str, pv.PolyData]]:
    """The surface of each solid's part in the close-up, with the name of its material."""
    for name, solid in solids_of(case, close_up.area):
        if (block := skin(close_up.cut(solid))).n_cells:
            yield name, block
