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
from fracture.assessment.search import Peak, Search, highest
from fracture.assessment.zones import Zones
from fracture.case import Case
from fracture.case.elasticity import ply_angles
from fracture.case.panel import is_coupon
from fracture.core.arrays import Floats, Ints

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
        self.peak = cache(self._peak)
        """The quantity of a check, at a load level. None if no window lies where it is sought."""

    @property
    def buckled(self) -> bool:
        """Whether a field had to be taken from the linear model."""
        return self._front_solver.buckled

    def fields(self, level: float, *, cyclic: bool = False) -> tuple[Floats, Floats]:
        """Elastic strain and stress (6, points) at a load level. A disbond has neither."""
        _, strain, stress = self._fields.at(level, cyclic=cyclic)
        return strain * self.model.bonded_share[self.model.structure.cells.owner], stress

    def peaks(self, level: float) -> dict[str, Peak]:
        """By the check's name."""
        return {name: peak for name in UNITS if (peak := self.peak(name, level))}

    def value(self, name: str, level: float) -> float:
        """0 if there is no such peak."""
        return peak.value if (peak := self.peak(name, level)) else 0.0

    def _peak(self, name: str, level: float) -> Peak | None:
        (strain, stress), searches = self.fields(level), self._searches[name]
        if name == "patch_strain":
            along = np.array([strain_along(angle) for angle in checked_angles(self.case)])
            return highest(searches, self._laminate.strain(strain), partial(_greatest, along))
        if name in (OVER_CRACK, AT_END):
            return highest(searches, strain, _shear)
        return highest(searches, stress, _peel if name == "adhesive_peel" else _von_mises)

    def patch_stresses(self, levels: Sequence[float]) -> Floats:
        """(windows, levels): in those of most tension, most compression and widest range."""
        stresses = np.array(
            [self._laminate.stress(*self.fields(level, cyclic=True)) for level in levels]
        )

        def at_worst(along: Floats) -> Iterator[Floats]:
            for measure in (
                lambda means: (along @ means).max(axis=0),
                lambda means: -(along @ means).min(axis=0),
                lambda means: np.ptp(along @ means, axis=0),
            ):
                peak = highest(self._searches["patch_strain"], stresses, measure)
                assert peak is not None
                yield peak.means @ along

        angles = checked_angles(self.case)
        return np.array([each for angle in angles for each in at_worst(stress_along(angle))])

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
