"""G of a disbond: the energy that is released per area, as its half_height h grows.

The nodes of all layers are shifted by a field theta, while each cell keeps its share of bond. At a
distance d from the disbond's line, theta points away from that line, and its size is d / h. Beyond
the disbond it fades. That stretches a strip or an ellipse into the next larger one. Then

    G = sum over nodes of (configurational force . theta) / (loose area that theta adds)

theta runs along every edge of plate, patch and stringers, follows a taper, and vanishes at holes
and cracks. So the structure itself stays as it is, and no other energy is released.

Valid:  G is the sum of all modes, and the mean over the edges of all the case's disbonds. Loose
        faces do not touch.
Source: the virtual extension of a crack, as in `j_integral`.
"""

import math
from dataclasses import replace

import numpy as np
import shapely

from fracture.analysis.j_integral import conforming_values
from fracture.analysis.model import Model
from fracture.case.checks import bonded_length
from fracture.case.features import with_half_height
from fracture.case.outline import outline
from fracture.case.panel import bores
from fracture.core.arrays import Floats, Places
from fracture.crack.disbond import EndZone, Zone
from fracture.crack.disbond_front import g_per_k_squared
from fracture.crack.layout import Layout
from fracture.crack.plan_path import as_pairs
from meshing.cylinder import rolled
from meshing.geometry import as_places
from solvers import Continuum, LoadState, Region, Structure, flagged_in, nodes_of, select

_SIGN_IN_DOUBT = 0.1
"""Where the shear is less alike the reference's than this, the root of G passes through zero."""
_SHEARS = slice(3, 5)
_NOISE = 3e-4
"""Of G, as a share of the energy that theta moves. Within it, G levels off above zero."""
_STEP = 1e-3
"""In mm, for the slope of a taper and of the loose area"""


class DisbondEnergy:
    """For one model, and for others that differ from it only a little in their nodes."""

    def __init__(self, model: Model, reference: Floats | None = None) -> None:
        self.reference = reference
        """The displacement whose shear counts as positive. By default, the first one given."""
        self.model, mesh = model, model.mesh
        self._zones, self._height = model.disbond_zones, model.disbond_zones[0].half_height
        plan, node = np.unique(as_places(model.flat_points), return_inverse=True)
        outwards = self._field(plan)[node]
        self.shift = conforming_values(mesh) @ self._in_space(outwards)
        """theta, at every node"""
        cells = flagged_in(mesh.blocks, abs(self.shift).sum(axis=1) > 0)
        self.region = Region(mesh.blocks, cells, len(mesh.points))
        self._glue = np.isin(cells, mesh.cell_sets["adhesive"])
        self._outwards = outwards[self.region.nodes]

    def _field(self, plan: Places) -> Places:
        """theta in the plan."""
        case, h = self.model.case, self._height
        assert case.patch is not None
        t, points = case.plate.thickness, shapely.points(as_pairs(plan))
        across = min(abs(np.diff(zone.spine)).sum() for zone in self._zones)
        reach = min(max(h, 3 * t), across, 0.8 * (bonded_length(case) - h))
        cracks = Layout(case, self.model.shape.paths)
        lines = cracks.lines(self.model.shape.lengths(self.model.coefficients))
        owners, field = np.array([site.crack for site in cracks.sites]), np.zeros_like(plan)
        for k, zone in enumerate(self._zones):
            others = lines if isinstance(zone, EndZone) else lines[owners != k]
            apart = shapely.distance(points[:, None], others).min(axis=1, initial=np.inf)
            field += _stretch(zone, plan, reach) * np.minimum(apart / reach, 1)

        patch = outline(case.patch)
        x, y = case.plate.width / 2, case.plate.length / 2
        for hole in bores(case):
            away = abs(plan - complex(hole.x, hole.y)) - 1.01 * hole.radius
            field *= np.clip(away / min(reach, hole.radius), 0, 1)
        near = min(reach, h) if isinstance(self._zones[0], EndZone) else reach
        for corner in patch.points[patch.corners] @ [1, 1j]:
            field *= np.minimum(abs(plan - corner) / near, 1)
        ring = as_places(np.vstack([patch.points, patch.points[:1]]))
        off, along = _nearest(ring, plan)
        field -= np.clip(1 - abs(off) / near, 0, 1) * 1j * along * (field / along).imag
        sides = [-x, x, *(at for each in case.stringers for at in each.span)]
        sides += [
            s.x + way * s.web.thickness / 2 for s in case.stringers if s.web for way in (-1, 1)
        ]
        along_x = np.minimum(abs(plan.real[:, None] - sides).min(axis=1) / reach, 1)
        return np.asarray(
            field.real * along_x + 1j * field.imag * np.clip((y - abs(plan.imag)) / reach, 0, 1)
        )

    def _in_space(self, outwards: Places) -> Floats:
        """A node of a tapered patch keeps its share of the thickness."""
        model, plate = self.model, self.model.case.plate
        assert model.case.patch is not None and model.case.adhesive is not None
        flat, glue = model.flat_points, model.case.adhesive.thickness
        step = np.column_stack([_STEP * as_pairs(outwards), np.zeros(len(flat))])
        in_patch = nodes_of(select(model.mesh.blocks, model.mesh.cell_sets["patch"]), len(flat))
        own = in_patch & (outwards != 0)
        before, after = (
            outline(model.case.patch).thickness_share(at[own, :2])
            for at in (flat - step, flat + step)
        )
        z = flat[own, 2]
        step[own, 2] = (
            (z - z.clip(-glue, plate.thickness + glue)) * (after - before) / (after + before)
        )
        radius = plate.radius or math.inf
        return (
            rolled(flat + step, radius, plate.thickness) - rolled(flat, radius, plate.thickness)
        ) / _STEP

    def _added_volume(self, model: Model, part: Structure) -> float:
        """Of loose adhesive, per mm of theta."""
        cells, loose = part.cells, self._glue * (1 - model.bonded_share[self.region.cells])
        swelling = np.trace(cells.gradient(self.shift[self.region.nodes]))
        return float((swelling * cells.volume * loose[cells.owner]).sum())

    @property
    def stride(self) -> float:
        """The growth of half_height that adds as much loose area as a mm of theta does."""
        model = self.model
        step = max(_STEP, 0.01 * self._height)
        larger = replace(model, case=with_half_height(model.case, self._height + step))
        cells = model.structure.cells
        added = (
            (model.bonded_share - larger.bonded_share)[cells.owner] * cells.volume
        ).sum() / step
        own = self._added_volume(model, model.structure.part(self.region))
        return own / added if added > 0 else math.inf

    def k(self, model: Model, load: LoadState, u: Floats) -> float:
        """sqrt(E' G) with the sign of the shear, for a model like its own; see `DisbondFront`."""
        assert model.case.adhesive is not None
        part, region = model.part_like(self.model, self.region), self.region
        area = self._added_volume(model, part) / model.case.adhesive.thickness
        if area <= 1e-4 * self._height:  # no edge of the disbond lies under the patch
            return 0.0
        continuum = Continuum(part, load.part(region))
        state = continuum.deformation(u[region.nodes])
        G = np.vdot(continuum.configurational_forces(state), self.shift[region.nodes]) / area

        cells, stress = part.cells, continuum.stress(state)
        if self.reference is None:
            self.reference = u
        first = continuum.deformation(self.reference[region.nodes]).strain[_SHEARS]
        weights = part.stiffness[cells.owner, 3, 3] * cells.volume * self._glue[cells.owner]
        weights *= np.linalg.norm(cells.values(as_pairs(self._outwards)), axis=0)
        own = stress[_SHEARS] / part.stiffness[cells.owner, 3, 3]
        alike, *squares = (np.array([own * first, own**2, first**2]).sum(axis=1) @ weights).tolist()
        sign = np.tanh(alike / (_SIGN_IN_DOUBT * math.sqrt(math.prod(squares)) + 1e-300))
        stretch = np.linalg.norm(cells.gradient(self.shift[region.nodes]), axis=(0, 1))
        noise = _NOISE * (stress * state.strain).sum(axis=0) / 2 @ (stretch * cells.volume) / area
        root = np.sqrt((G + np.hypot(G, noise)) / 2)
        return float(sign * root / np.sqrt(g_per_k_squared(model.case)))


def _stretch(zone: Zone, plan: Places, reach: float) -> Places:
    spine, h = zone.spine, zone.half_height
    away, along = _nearest(spine, plan)
    own = away / along
    beyond = abs(own.real) * (abs((plan - away)[:, None] - spine[[0, -1]]).min(axis=1) < 1e-9)
    across = np.where(beyond > 0, 1j * along * own.imag, away)
    fade = np.clip(1 - np.maximum(abs(across) - h, 0) / reach, 0, 1)
    return np.asarray(
        across / np.maximum(abs(across), h) * fade * np.clip(2 - 2 * beyond / reach, 0, 1)
    )


def _nearest(line: Places, points: Places) -> tuple[Places, Places]:
    """From the nearest point of a polyline to each point, and the line's heading there."""
    pieces = np.diff(line)
    path = shapely.LineString(as_pairs(line))
    stations = shapely.line_locate_point(path, shapely.points(as_pairs(points)))
    ends = np.append(0, abs(pieces).cumsum())
    k = (np.searchsorted(ends, stations) - 1).clip(0, len(pieces) - 1)
    along = pieces[k] / abs(pieces[k])
    return points - line[k] - along * (stations - ends[k]), along
