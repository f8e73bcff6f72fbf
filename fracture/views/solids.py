"""The plain shapes of the repair and its cracks. They are built flat, and rolled to be shown."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyvista as pv
import shapely

from fracture.case import Case
from fracture.core.arrays import Floats, Ints
from fracture.crack.plan_path import as_pairs
from fracture.presentation.layers import Area, Layer, layers
from fracture.runs.measures import is_through
from fracture.runs.results import Step, Tip
from fracture.runs.tips import section_points

_FACET = np.radians(2)
"""The most that a cylinder turns through within one flat piece."""
_SLIVER = 1e-9  # mm^2


def solids_of(case: Case, within: Area = None) -> Iterator[tuple[str, pv.UnstructuredGrid]]:
    """Each solid, or its part `within` an area of the plan, with the name of its material."""
    half, count = case.plate.length / 2, case.plate.length / (case.plate.radius or np.inf) / _FACET
    creases = np.linspace(-half, half, int(count) + 2)[1:-1]
    for layer in layers(case):
        pieces = shapely.get_parts(layer.area if within is None else layer.area & within)
        if len(pieces := pieces[shapely.area(pieces) > _SLIVER]):
            yield (
                layer.material,
                _solid(replace(layer, area=shapely.multipolygons(pieces)), creases),
            )


def distinct_tips(case: Case, step: Step) -> dict[int, Tip]:
    """By their indices. The two tips of a surface crack have one front until it breaks through."""
    t = case.plate.thickness
    return {
        index: tip
        for index, tip in enumerate(step.tips)
        if tip.direction > 0
        or case.all_cracks[tip.crack].type != "surface"
        or is_through(tip.depth, t)
    }


def crack_faces(case: Case, step: Step, lift: float = 0.0) -> pv.PolyData:
    """What has cracked, between each front and its crack's origin; `lift` mm off its near side."""
    return pv.merge([_face(tip, lift) for tip in distinct_tips(case, step).values()])


def _face(tip: Tip, lift: float) -> pv.PolyData:
    """In upright strips, each of which follows a straight piece of the path."""
    front, path = section_points(tip), tip._path
    outline = shapely.Polygon(np.vstack([front, front[[-1, 0]] * [0, 1]]))
    z = front[:, 1].min() - 1, front[:, 1].max() + 1
    uprights = [shapely.LineString([(a, z[0]), (a, z[1])]) for a in path.samples(tip.a)[1:-1]]
    area = shapely.make_valid(outline, method="structure", keep_collapsed=False)
    points, cells = _joined(_triangles(area, uprights))
    lengths = points[:, 0]
    places = path.at(lengths) - 1j * tip.direction * path.heading(lengths) * lift
    facing = cells[:, :: tip.direction]
    return pv.PolyData.from_regular_faces(np.column_stack([as_pairs(places), points[:, 1]]), facing)


def on_cylinder(case: Case, points: Floats) -> Floats:
    """Where points of the unrolled plate lie in space. The line y = 0 stays where it is."""
    radius, middle = case.plate.radius, case.plate.thickness / 2
    if radius is None:
        return points
    x, y, z = np.asarray(points, float).T
    distance, angle = radius + z - middle, y / radius
    return np.column_stack([x, distance * np.sin(angle), distance * np.cos(angle) + z - distance])


def rolled(case: Case, flat: pv.DataSet) -> pv.DataSet:
    curved = flat.copy()
    curved.points = on_cylinder(case, flat.points)
    return curved


def skin(grid: pv.DataSet) -> pv.PolyData:
    return grid.extract_surface(algorithm="dataset_surface")


def sharp_edges(surface: pv.PolyData) -> pv.PolyData:
    """Of a plain shape. The facets of a hole's bore, or of a cylinder, meet at a smaller angle."""
    return surface.compute_normals().extract_feature_edges(6.5)


def _solid(layer: Layer, creases: Floats) -> pv.UnstructuredGrid:
    """Wedges, whose sides follow the layer's ridges and the lines y = `creases`."""
    left, _, right, _ = layer.area.bounds
    triangles = _triangles(layer.area, [shapely.LineString(ridge) for ridge in layer.ridges])
    if len(creases):
        across = [shapely.LineString([(left - 1, y), (right + 1, y)]) for y in creases]
        kept = shapely.boundary(triangles) if layer.ridges else []
        triangles = _triangles(layer.area, [*kept, *across])
    plan, cells = _joined(triangles)
    faces = np.sort([np.full(len(plan), layer.base), layer.outer(plan)], axis=0)
    points = np.vstack([np.column_stack([plan, z]) for z in faces])
    wedges = np.hstack([cells, cells + len(plan)])
    return pv.UnstructuredGrid({pv.CellType.WEDGE: wedges}, points)


def _joined(triangles: Area) -> tuple[Floats, Ints]:
    """The corners of an array of triangles, each once, and the three of each, anticlockwise."""
    corners = shapely.get_coordinates(shapely.orient_polygons(triangles)).reshape(-1, 4, 2)[:, :3]
    points, cells = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    return points, cells.reshape(-1, 3)


def _triangles(area: Area, lines: list[Area]) -> Area:
    """An array of triangles that fill the area, meet corner to corner, and cross no line."""
    noded = shapely.union_all([area.boundary, *lines], grid_size=1e-7)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    inside = faces[shapely.contains(area, shapely.point_on_surface(faces))]
    return shapely.get_parts(shapely.constrained_delaunay_triangles(inside))
