"""The stress across a crack's plane before it cracked, from the user's table. In mm and MPa.

It is linear between the rows, and zero past the last x. x runs from each crack's origin.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fracture.case import Attachment, Case
from fracture.case.checks import MAX_STRAIN
from fracture.case.panel import crack_tips, room_ahead
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.tables import Column, Table, read_table

KEY = "plate.residual_stress"
MAX_ROWS, MAX_HEIGHTS = 100_000, 200

_COLUMNS = (
    Column("x", ("distance", "position", "a", "r"), kind="length", blanks="refuse"),
    Column(
        "stress",
        ("residual stress", "sigma", "sigma yy", "sigma y", "syy", "s22", "hoop stress"),
        kind="stress",
        blanks="refuse",
    ),
    Column("z", kind="length", blanks="refuse", required=False),
)
_FAR_FROM_ZERO = 0.1
"""Of the table's greatest stress"""
_SLACK = 0.02
"""Of the thickness, or of the table's length"""
_SAMPLES = 64
_STRAIGHT = 0.02
"""Of the table's greatest stress: the root mean square of its departure from a chord"""


@dataclass(frozen=True, eq=False)
class ResidualStress:
    heights: Floats
    lines: tuple[Floats, ...]
    """At each height, (2, rows): x and the stress. Two rows at one x make a jump."""
    notes: tuple[str, ...]
    """The reader's warnings"""

    @staticmethod
    def of(case: Case) -> "ResidualStress":
        """Raises InputError if the case's table cannot be read, or does not fit its plate."""
        assert case.plate.residual_stress is not None
        return _read(case.plate.residual_stress, case.plate.thickness, case.plate.material.E)

    @property
    def greatest(self) -> float:
        return max(float(abs(stress).max()) for _, stress in self.lines)

    def on_lines(self, x: Floats) -> Floats:
        """(heights, x)"""
        return np.array([np.interp(x, at, stress, right=0.0) for at, stress in self.lines])

    def at(self, x: Floats, z: Floats) -> Floats:
        """Before the first x, and beyond the heights, the nearest value holds."""
        shares = [np.interp(z, self.heights, unit) for unit in np.eye(len(self.heights))]
        return np.asarray((self.on_lines(x) * shares).sum(axis=0))

    def even_for(self, start: float, longest: float, departure: float, shortest: float) -> float:
        """How far from a length the stress stays within a departure from a straight line."""
        while longest > shortest:
            x = start + longest * (np.arange(_SAMPLES + 1) / _SAMPLES)
            rows = (line[0][(start < line[0]) & (line[0] < x[-1])] for line in self.lines)
            stress = self.on_lines(x := np.unique(np.concatenate([x, *rows])))
            chord = stress[:, :1] + (stress[:, -1:] - stress[:, :1]) * (x - start) / longest
            # A narrow feature counts by the root of its width, as it does in K.
            if np.trapezoid((stress - chord) ** 2, x).max() <= departure**2 * longest:
                return longest
            longest *= 0.8
        return longest

    @cached_property
    def stretches(self) -> Floats:
        """Lengths from 0 on, between each two of which the stress is nearly a straight line."""
        end, marks = max(line[0, -1] for line in self.lines), [0.0]
        while marks[-1] < end:
            shortest = max(0.05 * marks[-1], 1e-3 * end)
            marks.append(
                marks[-1] + self.even_for(marks[-1], end, _STRAIGHT * self.greatest, shortest)
            )
        return np.array(marks)

    def spots(self, length: float) -> list[tuple[float, float]]:
        """Lengths along a crack that long, each with the size of the cells that it needs there."""
        marks, sizes = self.stretches, np.diff(self.stretches)
        needed = np.maximum(np.minimum(sizes[:-1], sizes[1:]) / 2, 0.02 * length)
        found = zip(marks[1:].tolist(), needed.tolist())
        return [(x, size) for x, size in found if 2 * size < length - x]  # or the tip's will do


def warnings(case: Case) -> Iterator[str]:
    """About the case's table, if it has one."""
    if case.plate.residual_stress is None:
        return
    table, t = ResidualStress.of(case), case.plate.thickness
    yield from table.notes
    room = max(room_ahead(case, tip) for tip in crack_tips(case))
    ends = (line[:, -1] for line in table.lines if line[0, -1] < room * (1 - 1e-6))
    end, last = max(ends, key=lambda row: abs(row[1]), default=(room, 0.0))
    if abs(last) > _FAR_FROM_ZERO * table.greatest:
        yield (
            f"{KEY} ends at x = {end:g} mm with {last:g} MPa, far from zero. Past there it is "
            "taken as zero. If a crack gets that far, carry the table on until the stress dies out."
        )
    reach, extent = max(c.reach for c in case.all_cracks), max(x[-1] for x, _ in table.lines)
    if extent < _SLACK * reach:
        yield f"{KEY} ends at x = {extent:g} mm, far short of the crack. A bare x is in mm."
    along = reach * np.sin(np.linspace(0, np.pi / 2, _SAMPLES))  # as the weight function has it
    opening = table.on_lines(along).mean(axis=1).max()
    if case.patch and opening > _FAR_FROM_ZERO * abs(case.load.max_stress):
        yield (
            f"{KEY} pulls the starting crack open, and the patch is taken to restrain that. A "
            "patch bonded over a crack that is already open does not, so K_max and R are too low, "
            "and the life may be too long."
        )
    start, first = max((line[:, 0] for line in table.lines), key=lambda row: row[0])
    if start > 5 * _SLACK * extent:
        yield (
            f"{KEY} starts at x = {start:g} mm, so {first:g} MPa is taken from 0 to there. x runs "
            "from the crack's origin, like growth.stop_at: at a hole, from its edge."
        )
    low, high = table.heights[[0, -1]]
    if low < high and high - low < 0.6 * t:
        yield (
            f"{KEY} has z from {low:g} to {high:g} mm only, in a plate {t:g} mm thick. Beyond "
            "those, the nearest value is taken. z runs from the bottom face."
        )
    if table.greatest > (case.plate.material.yield_strength or np.inf):
        yield f"{KEY} reaches {table.greatest:g} MPa, past plate.material.yield_strength."


@lru_cache(maxsize=8)
def _read(file: Attachment, thickness: float, modulus: float) -> ResidualStress:
    try:
        source, forms = (file.name, file.content), {2: ("x", "stress")}
        table = read_table(source, _COLUMNS, headerless=forms, whole=True)
        _check(table, thickness, modulus)
        z = table["z"] if "z" in table else np.zeros(len(table))
        heights = np.unique(z)
        lines = tuple(_line(table, z == height, len(heights) > 1) for height in heights)
    except InputError as error:
        raise InputError(f"{KEY}: {error}") from None
    return ResidualStress(heights, lines, tuple(f"{KEY}: {each}" for each in table.warnings))


def _check(table: Table, thickness: float, modulus: float) -> None:
    if len(table) > MAX_ROWS:
        raise InputError(f"{table.name} has {len(table):,} rows; the limit is {MAX_ROWS:,}.")
    if "%" in table.units["stress"] or "pct" in table.units["stress"].lower():
        raise InputError(f"{table.name} gives the stress as a percentage. Give it in MPa or ksi.")
    if abs(stress := table["stress"])[row := abs(stress).argmax()] > MAX_STRAIN * modulus:
        raise InputError(
            f"{table.name}, line {table.lines[row]}: {stress[row]:g} MPa would strain the plate by "
            f"over {MAX_STRAIN:.0%}. A bare stress is in MPa; name another unit in the header, as "
            'in "stress (psi)".'
        )
    if "z" not in table:
        return
    if (off := abs(table["z"] / thickness - 0.5)).max() > 0.5 + _SLACK:
        row = off.argmax()
        raise InputError(
            f"{table.name}, line {table.lines[row]}: z = {table['z'][row]:g} mm lies outside the "
            f"plate. z runs from 0 on the bottom face to plate.thickness = {thickness:g} mm."
        )
    if (count := len(np.unique(table["z"]))) > MAX_HEIGHTS:
        raise InputError(
            f"{table.name} has {count:,} values of z; the limit is {MAX_HEIGHTS}. Give lines of "
            "rows that share one z."
        )


def _line(table: Table, rows: np.ndarray, varies: bool) -> Floats:
    """The rows of one height, by rising x."""
    x, stress, lines = table["x"][rows], table["stress"][rows], np.asarray(table.lines)[rows]
    if (np.diff(x) <= 0).all():
        x, stress, lines = x[::-1], stress[::-1], lines[::-1]
    order = np.argsort(x, kind="stable")
    jumps = (np.diff(x[order]) == 0) & (np.diff(stress[order]) != 0)
    if jumps.any() and ((np.diff(x) < 0).any() or (jumps[1:] & jumps[:-1]).any()):
        first = order[jumps.argmax()]
        raise InputError(
            f"{table.name}, line {lines[first]}: x = {x[first]:g} mm comes again with another "
            "stress. Give one stress for each x, or add a column z if it varies through the plate."
        )
    x, stress = x[order], stress[order]
    if x[0] == x[-1] or x[-1] <= 0:
        where = " at the z of that line" * varies
        raise InputError(
            f"{table.name}, line {lines[0]}: give at least two values of x{where}. x runs from 0 "
            "at the crack's origin, and is positive ahead of it."
        )
    behind = x < -_SLACK * x[-1]
    if (abs(np.interp(-x, x, stress) - stress)[behind] > _SLACK * abs(stress).max()).any():
        raise InputError(
            f"{table.name}, line {lines[order[0]]}: x = {x[0]:g} mm lies behind the crack's "
            "origin, and the stress there is no mirror image of that ahead. One table serves each "
            "tip: give x from 0, like growth.stop_at."
        )
    return np.array([x, stress])
