"""The plan of a repair: where windows may lie, and which are at a crack or at the patch's end."""

import math

import numpy as np
import shapely

from fracture.analysis.model import Model
from fracture.assessment.laminate import load_angles
from fracture.assessment.search import Flags, Placement
from fracture.case import Case
from fracture.case.elasticity import modulus_along_load
from fracture.case.features import disbond_of
from fracture.case.outline import outline
from fracture.case.panel import bores, is_coupon
from fracture.core.arrays import Floats
from fracture.crack.disbond import disbond_zones
from fracture.crack.layout import Layout
from fracture.crack.plan_path import PlanPath, as_pairs
from fracture.crack.site import all_sites

_DECAY = 3.0
"""Over so many lengths of load transfer, the shear that a crack causes falls to 5 %."""
_PAST_A_TIP = 2.0
"""No window crosses a crack's line within so many windows of the crack."""
_BESIDE_THE_END = 1.5
"""The plate's windows have their centres within so many windows of the outline."""
_ARCS = 90


class Zones:
    """For one state of the cracks, and windows of one length.

    A coupon is one section drawn out along the load. There, distances are along the load, from the
    crack's plane and from the patch's two ends, and no window crosses a plane of symmetry.
    """

    def __init__(self, model: Model, length: float) -> None:
        case = model.case
        assert case.patch is not None
        self._length, patch = length, outline(case.patch).polygon
        x, y = case.plate.width / 2, case.plate.length / 2
        past, thin = _PAST_A_TIP * length, 1e-6 * length
        loose = [zone.polygon for zone in model.disbond_zones]
        about_cracks, at_ends = ([], loose) if _is_loose_at_ends(case) else (loose, [])
        if is_coupon(case):
            height = max((zone.half_height for zone in model.disbond_zones), default=0.0)
            slits, end = shapely.box(-x - past, -thin, x + past, thin), case.patch.length / 2
            self._cracks = shapely.MultiLineString([_line(-x, x, 0.0)]).buffer(
                height * bool(about_cracks) + 1e-9
            )
            ends = {end, end - height * bool(at_ends)}
            self._ends = shapely.MultiLineString(
                [_line(-x, x, way * at) for at in ends for way in (-1, 1)]
            )
            self._clearance = 0.0
        else:
            layout, lengths = (
                Layout(case, model.shape.paths),
                model.shape.lengths(model.coefficients),
            )
            tips = zip(layout.sites, lengths[layout.source], strict=True)
            slits = shapely.union_all([_band(site.path, -past, a + past, thin) for site, a in tips])
            lines = layout.lines(lengths)
            self._cracks = shapely.GeometryCollection(
                [*lines, *about_cracks, *_holes(case, own=True)]
            )
            self._ends = shapely.union_all([patch.exterior, *(each & patch for each in at_ends)])
            furthest = self._from_cracks(shapely.get_coordinates(patch)).max()
            self._clearance = min(_DECAY * transfer_length(case), furthest / 2)

        if is_coupon(case) and case.crack.mirrored:
            slits |= shapely.box(-thin, -y, thin, y)
        gaps = shapely.union_all([slits, *_holes(case)])
        self.on_patch = Placement(patch - slits, length)
        self.on_bond = Placement(patch - gaps, length, [zone.exterior for zone in loose])
        self.on_plate = Placement(
            shapely.box(-x, -y, x, y) - gaps,
            length,
            [patch.exterior, *(each.exterior for each in at_ends)],
        )

    def at_end(self, centres: Floats) -> Flags:
        """Whether each window is wholly nearer to the outline than to any crack, and clear of them.

        A crack includes its own hole and its disbond.
        """
        least = self._from_ends(centres) + self._length * (1 - 1e-4)
        return np.asarray(self._from_cracks(centres) >= np.maximum(least, self._clearance))

    def at_crack(self, centres: Floats) -> Flags:
        """The rest of the bond."""
        return ~self.at_end(centres)

    def beside_end(self, centres: Floats) -> Flags:
        """Whether each window is within two windows of the outline, and clear of the cracks."""
        near = self._from_ends(centres) <= _BESIDE_THE_END * self._length * (1 + 1e-4)
        return np.asarray(near & (self._from_cracks(centres) >= self._clearance))

    def _from_cracks(self, points: Floats) -> Floats:
        return np.asarray(shapely.distance(self._cracks, shapely.points(points)))

    def _from_ends(self, points: Floats) -> Floats:
        return np.asarray(shapely.distance(self._ends, shapely.points(points)))


def _is_loose_at_ends(case: Case) -> bool:
    return (disbond := disbond_of(case)) is not None and disbond.at == "end"


def transfer_length(case: Case) -> float:
    """The length in mm over which the adhesive's shear falls by a factor of e, along the load.

    Formula: 1 / beta, with beta^2 = (G / t_a) (1 / (E t)_patch + sides / (E t)_plate).
    Source:  Volkersen's shear lag.
    """
    assert case.patch is not None and case.adhesive is not None
    glue, plate = case.adhesive, case.plate
    from_load = case.patch.model_copy(update={"angle": case.patch.angle - load_angles(case)[0]})
    modulus = modulus_along_load(case.model_copy(update={"patch": from_load}))
    of_patch = 1 / (modulus * case.patch_thickness)
    of_plate = case.patch.sides / (plate.material.E * plate.thickness)
    G = glue.material.shear_modulus
    return 1 / math.sqrt(G / glue.thickness * (of_patch + of_plate))


def longest_window(case: Case) -> float:
    """That which fits twice on the bond, however far the cracks grow along their lines."""
    assert case.patch is not None and case.adhesive is not None
    loose = case.adhesive.disbond.half_height if case.adhesive.disbond else 0.0
    if is_coupon(case):
        return min(case.patch.length / 2 - loose, case.patch.width) / 2
    at_ends = disbond_zones(case, None, np.zeros(0)) if _is_loose_at_ends(case) else []
    far, half = case.plate.width + case.plate.length, 1e-9 if at_ends else max(loose, 1e-9)
    paths = {site.crack: site.path for site in all_sites(case)}
    bands = [_band(path, -far, far, half) for path in paths.values()]
    bond = outline(case.patch).polygon - shapely.union_all(
        [*bands, *_holes(case), *(z.polygon for z in at_ends)]
    )
    return 0.0 if bond.is_empty else float(f"{shapely.maximum_inscribed_circle(bond).length:.3g}")


def _band(path: PlanPath, start: float, end: float, half_height: float) -> shapely.Geometry:
    """To either side of a path, from a length behind its origin."""
    line = shapely.LineString(as_pairs(path.at([start, *path.samples(end)[1:]])))
    return line.buffer(half_height, cap_style="flat", join_style="mitre")


def _line(left: float, right: float, y: float) -> list[tuple[float, float]]:
    return [(left, y), (right, y)]


def _holes(case: Case, *, own: bool = False) -> list[shapely.Geometry]:
    chosen = (bore for bore in bores(case) if not own or bore.crack is not None)
    return [shapely.Point(bore.x, bore.y).buffer(bore.radius, quad_segs=_ARCS) for bore in chosen]
