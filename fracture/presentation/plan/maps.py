"""Maps of the bond and the patch, drawn in plan."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.ticker import MaxNLocator
from shapely.plotting import patch_from_polygon

from fracture.core.figures import DIVERGING_MAP, DPI, GREY, plain
from fracture.presentation.bond_maps import PEEL, SHEAR, STRAIN, BondMap
from fracture.presentation.plan.cracks import DISBOND
from fracture.presentation.plan.drawing import INK

_TITLES = {
    SHEAR: "Adhesive shear strain",
    PEEL: "Adhesive peel [MPa]",
    STRAIN: "Patch strain along the load",
}
_WIDTH = 10.5
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


def draw_maps(maps: Sequence[BondMap], title: str, figure: Figure | None) -> Figure:
    columns = 2 if len(maps) == 4 else len(maps)
    rows = len(maps) // columns
    shapes = shapely.from_wkt([maps[0].area, *(each.cracks for each in maps)])
    low, high = np.reshape(shapely.total_bounds(shapes[0]), (2, 2))
    near = shapely.box(*(low - 0.3 * (high - low)), *(high + 0.3 * (high - low)))
    low, high = np.reshape(shapely.total_bounds(shapely.intersection(shapes, near)), (2, 2))
    low, high = low - 0.04 * (high - low).max(), high + 0.04 * (high - low).max()
    tall = np.clip((_WIDTH / columns - 1.3) * (high - low)[1] / (high - low)[0], 1.5, 7.5 / rows)

    figure = figure or Figure(dpi=DPI, facecolor="white")
    figure.set_size_inches(_WIDTH, rows * (tall + 1.25) + 0.4 + 0.3 * bool(title))
    figure.set_layout_engine("compressed")
    legend: dict[str, Artist] = {}
    for each, axes in zip(maps, figure.subplots(rows, columns, squeeze=False).flat, strict=True):
        legend |= _draw(axes, each)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x [mm]")
        axes.tick_params(labelsize=8, color=GREY)
        axes.spines[:].set_color("#b8bdc4")
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("y [mm]")
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=4, frameon=False)
    if title:
        figure.suptitle(plain(title), fontweight="bold", color=INK)
    return figure


def _draw(axes: Axes, shown: BondMap) -> dict[str, Artist]:
    """Return what the legend needs."""
    points = np.array(shown.points)
    x, y, values = points[np.unique(points[:, :2], axis=0, return_index=True)[1]].T
    area, loose, cracks = shapely.from_wkt([shown.area, shown.disbond, shown.cracks])
    rim = axes.add_patch(_patch(area, facecolor="none", edgecolor=GREY, linewidth=0.8, zorder=2))

    most, signed = max(abs(values).max(), 1e-12), shown.quantity != SHEAR
    steps = 1.001 * np.linspace(-most * signed, most, 26)  # a signed zero is within a white band
    colours = axes.tricontourf(x, y, values, steps, cmap=DIVERGING_MAP if signed else "YlOrRd")
    colours.set_clip_path(rim)
    bar = axes.figure.colorbar(colours, ax=axes, ticks=MaxNLocator(6, symmetric=signed), aspect=28)
    bar.ax.tick_params(labelsize=8)

    legend: dict[str, Artist] = {}
    if loose.area:
        style = {"facecolor": "#f6e6f3", "edgecolor": DISBOND, "hatch": "////", "linewidth": 0.8}
        hidden = shown.quantity != STRAIN
        legend["Disbond"] = axes.add_patch(_patch(loose, fill=hidden, **style))
    for line in shapely.get_parts(cracks):
        (legend["Crack"],) = axes.plot(*shapely.get_coordinates(line).T, color=INK, linewidth=1.0)
    for spot in shown.spots:
        (legend[f"Worst window, {shown.window:.3g} mm square"],) = axes.plot(
            spot.x, spot.y, "o", ms=11, mfc="none", color=INK, path_effects=_HALO, clip_on=False
        )
    worst = "; ".join(f"{spot.value:.3g} {spot.place}".strip() for spot in shown.spots)
    lines = _TITLES[shown.quantity], plain(shown.caption), f"Worst: {worst}"
    axes.set_title("\n".join(lines), fontsize=9, loc="left")
    return legend


def _patch(area: shapely.Geometry, **style: object) -> PathPatch:
    pieces = [piece for piece in shapely.get_parts(area) if piece.area]
    patch: PathPatch = patch_from_polygon(shapely.MultiPolygon(pieces), **style)
    return patch
