"""The highest strains and stresses of a repair, each averaged over a window."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from fracture.analysis.fields import Fields
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.windows import Surface, check_size, density_for
from fracture.assessment.cracks import Cracks
from fracture.assessment.laminate import (
    ZZ,
    Laminate,
    checked_angles,
    direction,
    strain_along,
    stress_along,
)
from fracture.assessment.search import Measure, Peak, Search, highest
from fracture.assessment.zones import Zones
from fracture.case import Case
from fracture.case.elasticity import ply_angles
from fracture.case.panel import is_coupon
from fracture.core.arrays import Floats, Ints
from fracture.crack.modes import Mixing

YZ, XZ, XY = 3, 4, 5

REFINEMENT = {"draft": 0, "standard": 1, "fine": 2}
"""The mesh of each accuracy. Its error is estimated against the next coarser one."""

OVER_CRACK, AT_END = "adhesive_shear_strain_crack", "adhesive_shear_strain_end"
UNITS = {
    OVER_CRACK: "",
    AT_END: "",
    "adhesive_peel": "MPa",
    "patch_strain": "",
    "plate_stress_end": "MPa",
}
"""Of each static check's quantity, by the check's name"""

_PLATE_MEASURES = partial(np.max, axis=0), partial(np.ptp, axis=0)
_PATCH_MEASURES = (*_PLATE_MEASURES, lambda stresses: -stresses.min(axis=0))
"""Most tension, widest range and most compression"""
_TURN = 5
"""In degrees, between the directions that are tried in the plate"""


@lru_cache(maxsize=1)
def check_meshable(case: Case, length: float | None) -> None:
    """Refuse a panel whose checks could not be meshed, before its runs are spent on it."""
    if length is not None and not is_coupon(case):
        check_size(case, length, REFINEMENT[case.analysis.accuracy])


class Repair:
    """The model of a patched plate around its fronts, read through windows of one size."""

    def __init__(self, case: Case, cracks: Cracks, length: float, refinement: int) -> None:
        self.case, self.length = case, length
        self._front_solver = FrontSolver(case, density_for(case, length, refinement))
        self.model = self._front_solver.model(*cracks.modelled(case))
        self.zones = Zones(self.model, length)
        self._fields, self._laminate = Fields(self._front_solver, self.model), Laminate(self.model)
        self._directions = np.array([strain_along(angle) for angle in checked_angles(case)])
        self.peak = cache(self._peak)
        """The quantity of a check, at a load level. None if no window lies where it is sought."""

    @property
    def buckled(self) -> bool:
        """Whether a field had to be taken from the linear model."""
        return self._front_solver.buckled

    def fields(self, level: float, *, cyclic: bool = False) -> tuple[Floats, Floats]:
        """Elastic strain and stress (6, points) at a load level. A disbond has neither."""
        _, strain, stress = self._fields.at(level, cyclic=cyclic)
        return self._bonded(strain), stress

    def _bonded(self, strain: Floats) -> Floats:
        return np.asarray(strain * self.model.bonded_share[self.model.structure.cells.owner])

    def release(self) -> None:
        """Free the factors. What is solved stays."""
        self._front_solver.solver.release()

    def peaks(self, level: float) -> dict[str, Peak]:
        """By the check's name."""
        return {name: peak for name in UNITS if (peak := self.peak(name, level))}

    def value(self, name: str, level: float) -> float:
        """0 if there is no such peak."""
        return peak.value if (peak := self.peak(name, level)) else 0.0

    def _peak(self, name: str, level: float) -> Peak | None:
        return self._peak_of(name, *self.fields(level))

    def _peak_of(self, name: str, strain: Floats, stress: Floats) -> Peak | None:
        searches = self._searches[name]
        if name == "patch_strain":
            measure = partial(_greatest, self._directions)
            return highest(searches, self._laminate.strain(strain), measure)
        if name in (OVER_CRACK, AT_END):
            return highest(searches, strain, _shear)
        return highest(searches, stress, _peel if name == "adhesive_peel" else _von_mises)

    def bent_peaks(self, level: float) -> dict[str, Peak] | None:
        """Of the nonlinear response, even in compression. None if that is not stable."""
        field = self._fields.stable_at(level)
        self.release()
        if field is None:
            return None
        fields = self._bonded(field.strain), field.stress
        return {name: peak for name in UNITS if (peak := self._peak_of(name, *fields))}

    def k_range(self, level: float) -> tuple[float, float]:
        """The least and the greatest K on any front."""
        whole, K = Mixing.of(self.case).whole, self._fields.k_at(level)
        along = [whole(own @ tip.reported_basis.T) for tip, own in self.model.shape.each(K)]
        return float(min(map(np.min, along))), float(max(map(np.max, along)))

    def spread(self, name: str, level: float, peak: Peak) -> Floats:
        """Rows of x, y and a check's quantity with its sign, all over its part and at a peak.

        Of several faces or directions, it is the value of the greatest size.
        """
        strain, stress = self.fields(level)
        if name == "patch_strain":
            searches, tensors = self._searches[name], self._laminate.strain(strain)
        else:
            searches = self._searches["adhesive_peel"]
            tensors = stress if name == "adhesive_peel" else strain

        def read(means: Floats) -> Floats:
            if name == "patch_strain":
                return np.asarray(self._directions @ means[0])
            return means[0, ZZ] if name == "adhesive_peel" else _shear(means)

        windows = searches[0].windows_with(np.array([[peak.x, peak.y]]))
        surfaces = (search.surface for search in searches)
        values = np.vstack([read(s.means(windows).of(s.sampled(tensors))) for s in surfaces])
        sizes = np.nan_to_num(abs(values), nan=-1.0)
        if name == "adhesive_peel":  # the check is of tension, which a second bond must not hide
            sizes = np.nan_to_num(values, nan=-np.inf)
        rows = np.column_stack([windows.centres, values[sizes.argmax(axis=0), range(len(sizes.T))]])
        return np.asarray(rows[~np.isnan(rows[:, 2])])

    def patch_stresses(self, levels: Sequence[float]) -> list[Floats]:
        """x, y and the stress at each level, in the windows that may be worst in fatigue."""
        stresses = [self._laminate.stress(*self.fields(level, cyclic=True)) for level in levels]
        return [
            spot
            for angle in checked_angles(self.case)
            for spot in self._worst_spots("patch_strain", stresses, [angle], _PATCH_MEASURES)
        ]

    def plate_stresses(self, levels: Sequence[float]) -> list[Floats]:
        """The same at the patch's end, for the normal stress in the worst direction."""
        stresses = [self.fields(level, cyclic=True)[1] for level in levels]
        angles = [*checked_angles(self.case), *range(0, 180, _TURN)]
        return list(self._worst_spots("plate_stress_end", stresses, angles, _PLATE_MEASURES))

    def _worst_spots(
        self, name: str, stresses: list[Floats], angles: list[float], measures: Sequence[Measure]
    ) -> Iterator[Floats]:
        """Each measure takes stresses (levels, ...) to how bad they are."""
        along, tensors = np.array([*map(stress_along, angles)]), np.array(stresses)
        for measure in measures:
            worst = partial(_in_worst_direction, along, measure)
            if peak := highest(self._searches[name], tensors, worst):
                own = peak.means @ along.T
                yield np.array([peak.x, peak.y, *own[:, measure(own).argmax()]])

    def fibre_strains(self, level: float) -> Iterator[tuple[float, Peak]]:
        """For each direction of plies that `patch_strain` leaves out, the strain of their fibres.

        It is sought on the two outermost faces of the rows that hold such plies.
        """
        case, angles = self.case, np.array([*map(direction, ply_angles(self.case))])
        assert case.patch is not None
        free = (case.patch.material.alpha1 or 0.0) * case.load.temperature_change
        strain = self._laminate.total_strain(self.fields(level)[0])
        strain[:3] -= free
        tops = np.array([row.top for row in self.model.plies]) * len(angles)
        for angle in sorted({*angles.tolist()} - {*checked_angles(case)}):
            plies = np.flatnonzero(angles == angle)
            rows = np.searchsorted(tops, [plies[0] + 1e-6, plies[-1] + 1 - 1e-6])
            measure = partial(_greatest, strain_along(angle)[None])
            if peak := highest(self._patch_faces(*rows), strain, measure):
                yield angle, peak

    def principal_strain(self, level: float) -> Peak | None:
        """The laminate's greatest strain in any direction of its plane, of either sign."""
        strain = self._laminate.strain(self.fields(level)[0])
        return highest(self._searches["patch_strain"], strain, _principal)

    @cached_property
    def _searches(self) -> dict[str, list[Search]]:
        model, length, zones = self.model, self.length, self.zones
        glue = [Surface.of_layer(model, cells, length) for _, cells in self._by_side("adhesive")]
        plate = [Surface.of_plate(model, face, length) for face in ("bottom", "top")]
        return {
            OVER_CRACK: [Search(layer, zones.on_bond, zones.at_crack) for layer in glue],
            AT_END: [Search(layer, zones.on_bond, zones.at_end) for layer in glue],
            "adhesive_peel": [Search(layer, zones.on_bond) for layer in glue],
            "patch_strain": self._patch_faces(0, len(model.plies) - 1),
            "plate_stress_end": [Search(face, zones.on_plate, zones.beside_end) for face in plate],
        }

    def _patch_faces(self, first: int, last: int) -> list[Search]:
        """The face of one row that is towards the bond, and that of another away from it."""
        rows = self.model.mesh.rows
        faces = (
            Surface.of_row(self.model, cells[rows[cells] == row], facing, self.length)
            for outwards, cells in self._by_side("patch")
            for row, facing in ((first, -outwards), (last, outwards))
        )
        return [Search(face, self.zones.on_patch) for face in faces]

    def _by_side(self, name: str) -> list[tuple[int, Ints]]:
        """The cells on the top face, +1, and any on the bottom, -1."""
        mesh, z = self.model.mesh, self.model.flat_points[:, 2]
        cells = mesh.cell_sets[name]
        above = np.concatenate([z[block].mean(axis=1) for block in mesh.blocks])[cells] > 0
        return [(side, own) for side, own in ((1, cells[above]), (-1, cells[~above])) if len(own)]


def _in_worst_direction(along: Floats, measure: Measure, means: Floats) -> Floats:
    return np.asarray(measure(along @ means).max(axis=0))


def _greatest(directions: Floats, means: Floats) -> Floats:
    return np.asarray(abs(directions @ means[0]).max(axis=0))


def _principal(means: Floats) -> Floats:
    xx, yy, xy = means[0, [0, 1, XY]]
    return np.asarray((abs(xx + yy) + np.hypot(xx - yy, xy)) / 2)


def _shear(means: Floats) -> Floats:
    return np.asarray(np.hypot(*means[0, [YZ, XZ]]))


def _peel(means: Floats) -> Floats:
    return np.asarray(np.maximum(means[0, ZZ], 0.0))


def _von_mises(means: Floats) -> Floats:
    stress = means[0]
    differences = stress[:3] - np.roll(stress[:3], 1, axis=0)
    return np.asarray(np.sqrt((differences**2).sum(axis=0) / 2 + 3 * (stress[3:] ** 2).sum(axis=0)))
