"""Read a test's tables, and hold what they say about a run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from fracture.comparison import fronts as shapes
from fracture.comparison import lives, paths
from fracture.core.errors import InputError
from fracture.core.numbers import rounded
from fracture.crack.site import all_sites, at_tip, tip_name
from fracture.presentation.summary import path_error_text
from fracture.presentation.terminal import labelled
from fracture.runs.history import modelled_indices, of_one_tip
from fracture.runs.readings import leading_point
from fracture.runs.results import Run
from fracture.runs.store import load_run
from fracture.tables import Table, read_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATUS = "fcg3d is verified numerically, not validated against tests."


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """A run beside a test."""

    run: Run = field(repr=False)
    life_ratio: float | None
    """Predicted over measured cycles for the same growth; above 1 the run is not conservative"""
    front_error: float | None
    """In mm: the root mean square distance of the measured points from the run's fronts"""
    warnings: tuple[str, ...]
    _faces: list[lives.Face] = field(repr=False)
    _matches: list[shapes.Match] = field(repr=False)
    _tables: list[Table] = field(repr=False)
    tip: int = 0
    """The index in `Run.tips` of the tip that was compared"""
    _path: paths.PathMatch | None = field(default=None, repr=False)

    @property
    def path_distance(self) -> float | None:
        """In mm: the mean distance of the measured points from the run's path."""
        return self._path.distances()["mean_distance"] if self._path else None

    @property
    def tables(self) -> list[dict[str, Any]]:
        """For each `file`, the rows used, and the lines and columns that were not."""
        return [{"file": table.name, **table.report()} for table in self._tables]

    def to_dict(self) -> dict[str, Any]:
        """The fields of `fcg3d compare --json`, but for `plot`."""
        faces = [
            {
                "face": face.name,
                "a_from": face.span[0],
                "a_to": face.span[1],
                "predicted_cycles": float(np.diff(face.cycles(face.predicted))[0]),
                "measured_cycles": float(np.diff(face.cycles(face.measured))[0]),
                "life_ratio": face.life_ratio,
            }
            for face in self._faces
            if face.span and face.life_ratio
        ]
        fronts = [
            {
                "front": match.name,
                "cycles": match.cycles,
                "front_error": shapes.rms(match.offsets),
                "largest_error": float(abs(match.offsets).max()),
            }
            for match in self._matches
        ]
        return {
            "life_ratio": self.life_ratio,
            "front_error": self.front_error,
            "path_distance": self.path_distance,
            "tip": self.tip,
            "faces": faces,
            "fronts": fronts,
            "path": self._path.to_dict() if self._path else None,
            "tables": self.tables,
            "note": STATUS,
            "warnings": list(self.warnings),
        }

    def figure(self) -> Figure:
        """The measurements drawn over the run."""
        from fracture.comparison.overlay import overlay

        where = at_tip(self.run.case, self.tip) * bool(self._faces or self._matches)
        what = "Lengths" if self._path else "Compared"
        note = f"{what}{where}. {STATUS}" if where else STATUS
        return overlay(self.run, self.tip, self._faces, self._matches, self._path, note)


def compare(
    run: Run | str | os.PathLike[str],
    *,
    a_n: str | os.PathLike[str] | None = None,
    fronts: str | os.PathLike[str] | None = None,
    path: str | os.PathLike[str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: str | None = None,
    tip: int | None = None,
) -> Comparison:
    """Compare a run, or a run's folder, with a test's tables.

    `a_n` has the columns cycles, a_bottom and a_top; `fronts` has front, a and z; `path` has x and
    y. `where` keeps the rows with these values, such as {"specimen": "A1"}. `decimal` is "." or
    ",", for numbers that do not show which it is. `tip` is the index of the tip that was measured.
    By default it is the one that governs the run, and each point of a path takes the nearest.

    >>> import fracture
    >>> result = fracture.compare("runs/first", a_n="lengths.csv")
    >>> round(result.life_ratio, 1)  # predicted over measured cycles
    1.0
    """
    if a_n is None and fronts is None and path is None:
        raise InputError(
            "There is nothing to compare with. Give --a-n FILE, --fronts FILE or --path FILE."
        )
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal = {decimal!r}: give '.' or ','.")
    run = run if isinstance(run, Run) else load_run(run)
    index = _chosen_tip(run, tip)
    alone = of_one_tip(run, index)
    faces: list[lives.Face] = []
    matches: list[shapes.Match] = []
    tables, warnings = [], list(run.warnings)
    if a_n is not None:
        table = read_table(a_n, lives.COLUMNS, where=where, decimal=decimal)
        faces = lives.faces_of(alone, table)
        tables.append(lives.with_readings(table))
        warnings += [*tables[-1].warnings, *lives.warnings(faces)]
        warnings += lives.projection_warnings(alone, faces)
    if fronts is not None:
        table = read_table(fronts, shapes.COLUMNS, where=where, decimal=decimal)
        matches, of_fronts = shapes.matches_of(alone, all_sites(run.case)[index], table)
        if "front" in table:
            outside = ~np.isin(table["front"], [match.name for match in matches])
            table = table.without(outside, "a front outside the run")
        tables.append(table)
        warnings += [*tables[-1].warnings, *of_fronts]
    beside = None
    if path is not None:
        table = read_table(path, paths.COLUMNS, where=where, decimal=decimal)
        beside, table = paths.match_of(run, table, None if tip is None else index)
        tables.append(table)
        warnings += table.warnings
    return Comparison(
        run=run,
        life_ratio=faces[0].life_ratio if faces else None,
        front_error=shapes.rms(np.concatenate([m.offsets for m in matches])) if matches else None,
        warnings=tuple(warnings),
        _faces=faces,
        _matches=matches,
        _tables=tables,
        tip=index,
        _path=beside,
    )


def _chosen_tip(run: Run, tip: int | None) -> int:
    if tip is None:
        return run.governing_tip
    if isinstance(tip, bool) or not isinstance(tip, Integral) or not 0 <= tip < len(run.tips):
        names = ", ".join(tip_name(run.case, index) for index in range(len(run.tips)))
        raise InputError(
            f"tip = {tip!r}: the run has no such tip. It has {names}: give one number."
        )
    return int(tip)


def comparison_lines(result: Comparison, plot: os.PathLike[str]) -> list[str]:
    """What was read of each table, and then the life ratios and the errors of fronts and path."""
    fields, rows = result.to_dict(), []
    of_one, tip = bool(result._faces or result._matches), result.run.tips[result.tip]
    if of_one and len(modelled_indices(result.run.tips)) > 1:
        governs = ", which governs the run" * (result.tip == result.run.governing_tip)
        name = tip_name(result.run.case, result.tip)
        rows.append(("Compared with", f"{name}{governs}; --tip chooses another"))
    if of_one and not tip._path.is_along_x:
        along_x = abs(leading_point(tip)[0] - tip._path.origin.real)
        text = f"along the path: the run's last is {tip.a:.2f} mm, over {along_x:.2f} mm of x"
        rows.append(("Lengths are taken", text))
    if (ratio := fields["life_ratio"]) is not None:
        verdict = ": the run is not conservative" * (round(ratio, 3) > 1)
        rows.append(("Life ratio", f"{ratio:.3f}, predicted over measured{verdict}"))
    for face in fields["faces"]:
        text = (
            f"{face['life_ratio']:.3f}: {rounded(face['predicted_cycles'])} cycles against "
            f"{rounded(face['measured_cycles'])}, "
            f"from {face['a_from']:.2f} to {face['a_to']:.2f} mm"
        )
        rows.append((f"  {face['face']} face", text))
    if fields["front_error"] is not None:
        rows.append(("Front error", f"{fields['front_error']:.3f} mm, root mean square"))
    for front in fields["fronts"]:
        text = f"{front['front_error']:.3f} mm, at most {front['largest_error']:.3f} mm"
        rows.append((f"  front {front['front']!r}", text))
    rows += _path_rows(result.run, fields["path"]) if fields["path"] else []
    rows += [("Plot", str(plot)), ("Note", fields["note"])]
    return [*(table.summary() for table in result._tables), "", *labelled(rows)]


def _path_rows(run: Run, path: dict[str, Any]) -> list[tuple[str, str]]:
    def distances(of: dict[str, Any]) -> str:
        return f"{of['mean_distance']:.3f} mm on average, at most {of['largest_distance']:.3f} mm"

    error = f"; the run's own error is {path_error_text(run.path_error)}" if run.path_error else ""
    rows = [("Path distance", distances(path) + error)]
    for each in path["tips"]:
        side = "left" if each["mean_offset"] >= 0 else "right"
        text = (
            f"{distances(each)}, over {each['points_compared']} points; their mean lies "
            f"{abs(each['mean_offset']):.3f} mm to the {side} of its growth"
        )
        rows.append((f"  {tip_name(run.case, each['tip'])}", text))
    return rows
