"""The plies to cut for a patch. Lengths are in mm, in the patch's own axes."""

import csv
import io
import math

import shapely

from fracture.case import Patch
from fracture.case.geometry import TAPER_END
from fracture.case.layup import angles_of
from fracture.runs.records import Json

_COLUMNS = {
    "ply": "ply",
    "angle": "angle [deg]",
    "length": "length [mm]",
    "width": "width [mm]",
    "setback": "setback [mm]",
    "side_setback": "side_setback [mm]",
    "chamfer": "chamfer [mm]",
    "outline": "outline [mm]",
}


def ply_table(patch: Patch) -> list[Json]:
    """From the bond outwards; none without a lay-up.

    Each ply ends where the model's taper passes through its middle, so the steps have the model's
    volume. The first has the whole outline.
    """
    angles, rows = angles_of(patch.layup) if patch.layup else (), []
    for number, angle in enumerate(angles, start=1):
        height = (number - 0.5) / len(angles)
        share = max(0.0, (height - TAPER_END) / (1 - TAPER_END)) if number > 1 else 0.0
        rows.append({"ply": number, "angle": angle, **_cut(patch, share)})
    return rows


def _cut(patch: Patch, share: float) -> Json:
    """The outline, drawn in by a share of the taper."""
    ends = round(share * patch.taper, 1)
    sides = round(share * patch.side_taper, 1) if patch.shape == "rectangle" else ends
    cut: Json = {"length": patch.length - 2 * ends, "width": patch.width - 2 * sides}
    cut["setback"] = ends
    if patch.side_taper:
        cut["side_setback"] = sides
    if patch.chamfer:
        cut["chamfer"] = max(0.0, patch.chamfer - (2 - math.sqrt(2)) * ends)
    if patch.outline:
        shape = shapely.Polygon(patch.outline).buffer(-ends, join_style="mitre")
        left, low, right, high = shape.bounds if shape.area else (0, 0, 0, 0)
        cut |= {"length": high - low, "width": right - left}
        rings = (part.exterior.coords[:-1] for part in shapely.get_parts(shape) if part.area)
        cut["outline"] = "; ".join(" ".join(f"({x:z.1f}, {y:z.1f})" for x, y in r) for r in rings)
    return {k: v if isinstance(v, str) else round(v, 1) for k, v in cut.items()}


def cells_of(rows: list[Json]) -> list[tuple[str, ...]]:
    """The header, and then each ply."""
    texts = (tuple(v if isinstance(v, str) else f"{v:g}" for v in row.values()) for row in rows)
    return [tuple(_COLUMNS[name] for name in rows[0]), *texts]


def csv_of(rows: list[Json]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(cells_of(rows))
    return text.getvalue()
