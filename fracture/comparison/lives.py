"""Predicted against measured cycles, over the growth that run and test have in common."""

from dataclasses import dataclass

import numpy as np

from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.runs.path import CrackPath, first_place, value_at
from fracture.runs.results import Run
from fracture.tables import Column, Table
from fracture.tables.account import spans

FACES = ("bottom", "top")

_WORDS = {"bottom": ("bottom", "bot", "unpatched"), "top": ("top", "patched")}
COLUMNS = (
    Column("cycles", ("N", "cycle", "cycle count", "number of cycles"), kind="count", series=True),
    *(
        Column(
            f"a_{face}",
            tuple(
                form.format(word)
                for word in _WORDS[face]
                for form in ("a {}", "c {}", "{}", "{} face", "a {} face", "{} a", "{} side")
            ),
            kind="length",
            required=False,
            blanks="keep",
        )
        for face in FACES
    ),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Face:
    """The crack's length on one face, in mm, and the cycles over which it is compared."""

    name: str
    measured: Floats
    """(2, readings): cycles and length"""
    predicted: Floats
    """(2, fronts): cycles and length. It is empty if the run's crack never reaches this face."""
    span: tuple[float, float] | None
    """The first and last length that both have; None if they have no growth in common"""

    def cycles(self, curve: Floats) -> tuple[float, float]:
        """When a curve first reaches each end of the span."""
        assert self.span is not None
        start, end = (_cycles_at(curve, length) for length in self.span)
        return start, end

    @property
    def life_ratio(self) -> float | None:
        if self.span is None:
            return None
        predicted, measured = (np.ptp(self.cycles(c)) for c in (self.predicted, self.measured))
        return float(predicted / measured) if measured else None


def faces_of(run: Run, table: Table) -> list[Face]:
    """The faces that have readings. The one with the most growth in common comes first."""
    if (table["cycles"] < 0).any():
        line = table.lines[table["cycles"].argmin()]
        raise InputError(f"{table.name}, line {line}: the cycles are negative. Correct them.")
    path, faces = CrackPath(run), []
    cycles, lengths = path.cycles, path.face_lengths
    for name, length in zip(FACES, lengths, strict=True):
        if f"a_{name}" in table and (measured := _readings(table, f"a_{name}")).size:
            predicted = np.array([cycles, length])[:, ~np.isnan(length)]
            span = _common(measured[1], predicted[1])
            faces.append(Face(name=name, measured=measured, predicted=predicted, span=span))
    if not faces:
        raise InputError(
            f"{table.name}: there is no crack length for either face. Head a column 'a_bottom' "
            "(the face z = 0) or 'a_top' (the patched face), or both."
        )
    faces.sort(key=lambda face: -np.ptp(face.span or 0) if face.life_ratio else 0)
    if not faces[0].life_ratio:
        measured = np.concatenate([face.measured[1] for face in faces])
        raise InputError(
            f"{table.name}: its lengths, {measured.min():g} to {measured.max():g} mm, have no "
            f"growth in common with the run's, {np.nanmin(lengths):.4g} to "
            f"{np.nanmax(lengths):.4g} mm. Give at least two readings from the crack's origin to "
            "one tip, with any unit in the header, as in 'a_bottom (in)'."
        )
    return faces


def with_readings(table: Table) -> Table:
    """The table less the rows that have no length, and with a warning for each face's gaps."""
    lengths = []
    for column in (f"a_{face}" for face in FACES if f"a_{face}" in table):
        lengths.append(table[column])
        if (gaps := np.isnan(table[column])).any() and not gaps.all():
            table = table.warned(
                f"{table.headers[column]} has no value on {spans(table.lines[gaps])}; that face "
                "is compared by its other readings."
            )
    return table.without(~np.any(np.greater(lengths, 0), axis=0), "no crack length")


def warnings(faces: list[Face]) -> list[str]:
    """Say where run and test do not start or end alike."""
    lead, warnings = faces[0], []
    assert lead.span is not None
    (start, end), measured, predicted = lead.span, lead.measured[1], lead.predicted[1]
    if end - start < 0.9 * max(np.ptp(measured), np.ptp(predicted)):
        warnings.append(
            f"The life ratio covers only {start:.4g} to {end:.4g} mm on the {lead.name} face: the "
            f"test has {measured[0]:.4g} to {measured.max():.4g} mm, and the run "
            f"{predicted[0]:.4g} to {predicted.max():.4g} mm."
        )
    first, last = lead.cycles(lead.predicted)
    if _cycles_at(lead.predicted, start + 0.01 * (end - start)) - first > 0.1 * (last - first):
        warnings.append(
            f"The run's crack barely grows on the {lead.name} face at {start:.4g} mm, so the life "
            "ratio hangs on the first reading's last digit. Leave out the earliest readings."
        )
    if abs(measured[0] / predicted[0] - 2) < 0.2:
        warnings.append(
            "The first reading is about twice the run's starting length. If the readings are from "
            "tip to tip, halve them."
        )
    if len(faces) == 2 and all(face.predicted.size for face in faces):
        leads = [[curve[1].max() for curve in (face.measured, face.predicted)] for face in faces]
        differences = np.subtract(leads[0], leads[1]) / measured.max()
        if differences.prod() < 0 and abs(differences).min() > 0.02:
            warnings.append(
                "One face leads in the test and the other in the run. Check that a_top is the "
                "face z = thickness, which carries the patch."
            )
    return warnings


def projection_warnings(run: Run, faces: list[Face]) -> list[str]:
    """Say if the readings of a slanted crack look as if they were taken along x."""
    tip, first = run.steps[0].tips[0], faces[0].measured[1, 0]
    along_x = tip.a * abs(tip._path.start.real)
    if along_x > 0.97 * tip.a or abs(first - along_x) > 0.3 * (tip.a - along_x):
        return []
    return [
        f"The first reading, {first:.4g} mm, is about the starting crack's extent along x, and its "
        f"length is {tip.a:.4g} mm. Give lengths along the crack's path."
    ]


def _readings(table: Table, column: str) -> Floats:
    rows = np.flatnonzero(table[column] != 0)  # Zero: the crack has not reached this face yet.
    rows = rows[~np.isnan(table[column][rows])]
    rows = rows[np.lexsort((table[column][rows], table["cycles"][rows]))]
    cycles, lengths = table["cycles"][rows], table[column][rows]
    if len(rows) and lengths.min() < 0:
        raise InputError(
            f"{table.name}, line {table.lines[rows[lengths.argmin()]]}: {table.headers[column]} is "
            "negative. Give the length from the crack's origin."
        )
    fall = 1 - lengths / np.maximum.accumulate(lengths)
    if len(rows) and fall.max() > 0.15:
        raise InputError(
            f"{table.name}, line {table.lines[rows[fall.argmax()]]}: {table.headers[column]} is "
            f"{100 * fall.max():.0f} % below an earlier reading. Correct one of them, or if the "
            "table holds several specimens, choose one with --where."
        )
    return np.array([cycles, lengths])


def _common(measured: Floats, predicted: Floats) -> tuple[float, float] | None:
    if not predicted.size:
        return None
    start, end = max(measured[0], predicted[0]), min(measured.max(), predicted.max())
    return (float(start), float(end)) if end > start * (1 + 1e-3) else None


def _cycles_at(curve: Floats, length: float) -> float:
    """The cycles at which a length is first reached. Readings may scatter, or stand still."""
    place = first_place(np.maximum.accumulate(curve[1]), length)
    assert place is not None
    return value_at(place, curve[0])
