"""A measured path against the run's, in the plan. Points are complex numbers, x + i y, in mm."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracture.comparison.fronts import MAX_POINTS
from fracture.core.arrays import Flags, Floats, Ints, Places
from fracture.core.errors import InputError
from fracture.crack.site import tip_name
from fracture.growth.stops import STOP_REASONS, StopReason
from fracture.runs.results import Run
from fracture.tables import Column, Table
from fracture.tables.account import spans

_FORMS = ("{} tip", "tip {}", "{} coordinate", "{} coord", "{} position", "crack {}", "path {}")
COLUMNS = tuple(
    Column(axis, tuple(form.format(axis) for form in _FORMS), kind="length", series=axis == "x")
    for axis in "xy"
)

_BEYOND = 0.02
"""A point this far outside a tip's growth, as a share of that, is still compared."""
_ASTRAY = 0.05
"""A miss by less than this share of the starting crack's length needs no explaining."""
_FRAME = "x and y run from the plate's centre, seen from its top face, with y along the load"


@dataclass(frozen=True, kw_only=True, eq=False)
class PathMatch:
    """The measured points, each beside the path that is nearest to it."""

    points: Places
    lines: NDArray[np.intp]
    """In the file"""
    tips: Ints
    """The index of that path's tip"""
    lengths: Floats
    """Along that path, to the foot of the point's normal"""
    offsets: Floats
    """Positive to the left of the tip's growth, seen from the top face"""
    compared: Flags
    """Whether it lies beside what the tip has grown"""

    def distances(self, tip: int | None = None) -> dict[str, Any]:
        """Of the compared points of one tip, or of all."""
        offsets = self.offsets[self.compared & (self.tips == tip if tip is not None else True)]
        return {
            "points_compared": len(offsets),
            "mean_offset": float(offsets.mean()),
            "mean_distance": float(abs(offsets).mean()),
            "largest_distance": float(abs(offsets).max()),
        }

    def to_dict(self) -> dict[str, Any]:
        """The field `path` of `fcg3d compare --json`."""
        columns = {
            "line": self.lines,
            "x": self.points.real,
            "y": self.points.imag,
            "tip": self.tips,
            "a": self.lengths,
            "offset": self.offsets,
        }
        rows = zip(*(values[self.compared].tolist() for values in columns.values()), strict=True)
        tips = np.unique(self.tips[self.compared]).tolist()
        return self.distances() | {
            "tips": [{"tip": tip, **self.distances(tip)} for tip in tips],
            "points": [dict(zip(columns, row, strict=True)) for row in rows],
        }


def match_of(run: Run, table: Table, tip: int | None) -> tuple[PathMatch, Table]:
    """Against the path of one `tip`, or of all. The table tells what was left out, and warns."""
    _check(table)
    points, indices = table["x"] + 1j * table["y"], range(len(run.tips)) if tip is None else [tip]
    lengths, offsets, gaps = _beside(run, np.array(indices), points)
    rows, nearest = np.arange(len(points)), gaps.argmin(axis=0)
    tips, lengths, offsets = (
        np.take(indices, nearest),
        lengths[nearest, rows],
        offsets[nearest, rows],
    )
    start, end = (np.take([each.a for each in run.steps[k].tips], tips) for k in (0, -1))
    slack = _BEYOND * (end - start)
    early, late = lengths < start - 1e-9 * end, lengths > end + slack + 1e-9 * end
    astray = gaps.min(axis=0) > _ASTRAY * start
    hint = _other_frame(run, points)
    if (early | late).all():
        raise InputError(
            f"{table.name}: no point lies beside the run's growth. The points have "
            f"{_extent(points)}, and the run has {_growth(run, tip)}. {hint or f'Its {_FRAME}.'} "
            "Give points in those axes, with any unit in the header, as in 'x (in)'."
            + f" {_end(run)}"
            * bool(late.any() and not hint)
        )

    warnings = [hint] if hint else []
    if late.any():
        warnings.append(
            f"{table.name}, {spans(table.lines[late])}: left out, being up to "
            f"{(lengths - end)[late].max():.3g} mm beyond the end of the computed path. {_end(run)}"
        )
    if (missed := early & astray).any():
        warnings.append(
            f"{table.name}, {spans(table.lines[missed])}: left out, being before the run's growth, "
            f"and yet up to {gaps.min(axis=0)[missed].max():.3g} mm from its starting crack"
            + (f". Check that {_FRAME}." if tip is None else ". Without --tip, all tips count.")
        )
    cracks = np.array([run.tips[index].crack for index in indices])
    to_other = np.where(cracks[:, None] == cracks[nearest], np.inf, gaps).min(axis=0)
    if (doubtful := ~early & ~late & (to_other < 2 * gaps.min(axis=0))).any():
        warnings.append(
            f"{table.name}, {spans(table.lines[doubtful])}: almost as near to another crack as to "
            "the one that they are set beside. Give one tip's points, and choose it with --tip."
        )
    match = PathMatch(
        points=points,
        lines=table.lines,
        tips=tips,
        lengths=lengths,
        offsets=offsets,
        compared=~early & ~late,
    )
    table = table.without(early, "a point before the run's growth")
    return match, table.without(late[~early], "a point beyond the computed path").warned(*warnings)


def _end(run: Run) -> str:
    """Why the computed path ends, and how to lengthen it if that can be done."""
    if run.stop_reason is None:
        return "The run is not finished: resume it."
    further = " Raise growth.stop_at to go further." * (run.stop_reason == StopReason.CRACK_LENGTH)
    return f"The run stopped because {STOP_REASONS[run.stop_reason]}.{further}"


def _check(table: Table) -> None:
    if len(table) > MAX_POINTS:
        raise InputError(f"{table.name} is past the limit of {MAX_POINTS:,} points. Thin it out.")
    for given, bare in ("xy", "yx"):
        if COLUMNS[0].factor(table.units[given]) != 1 and not table.units[bare]:
            raise InputError(
                f"{table.name}: {given} is in {table.units[given]}, and {bare} has no unit, which "
                f"would mean mm. Head it '{bare} ({table.units[given]})' or '{bare} (mm)'."
            )


def _beside(run: Run, indices: Ints, points: Places) -> tuple[Floats, Floats, Floats]:
    """Each as (tips, points): the length along the tip's path, which goes straight on past its
    ends; the signed distance from that path; and the distance from the crack itself."""
    found = []
    for tip in (run.tips[index] for index in indices):
        path = tip._path
        pieces = np.array_split(points, 1 + len(points) // 1000)  # to bound the memory
        lengths = np.concatenate([path.station_of(piece) for piece in pieces])
        apart = points - path.at(lengths)
        offsets = np.copysign(abs(apart), (apart / path.heading(lengths)).imag)
        found.append((lengths, offsets, abs(points - path.at(lengths.clip(0, tip.a)))))
    lengths, offsets, gaps = np.swapaxes(found, 0, 1)
    return lengths, offsets, gaps


def _other_frame(run: Run, points: Places) -> str:
    """A sentence on axes in which the points would fit far better; empty if there are none."""
    some, every = points[:: 1 + len(points) // 200], np.arange(len(run.tips))

    def miss(tried: Places) -> float:
        """Points that go straight on from a path's end do not miss it."""
        lengths, offsets, gaps = _beside(run, every, tried)
        return float(np.where(lengths > 0, abs(offsets), gaps).min(axis=0).mean())

    def gap(tried: Places) -> float:
        return float(_beside(run, every, tried)[2].min(axis=0).mean())

    words, best = min(_frames(run, some), key=lambda frame: gap(frame[1]))
    if miss(some) < max(_ASTRAY * run.steps[0].a, 4 * gap(best)):
        return ""
    return f"The path would fit far better {words}. In the run, {_FRAME}."


def _frames(run: Run, points: Places) -> Iterator[tuple[str, Places]]:
    yield "with x reversed, as if it were seen from the bottom face", -points.conjugate()
    yield "with y reversed, as in a picture's rows", points.conjugate()
    yield "with x and y exchanged", 1j * points.conjugate()
    yield "if it were in inches", 25.4 * points
    yield "if it were in metres", 1000 * points
    for index, tip in enumerate(run.steps[0].tips):
        for place, length in (("origin", 0.0), ("starting point", tip.a)):
            whose = f"if it were measured from the {place} of {tip_name(run.case, index)}"
            yield whose, points + tip._path.at(length)


def _growth(run: Run, tip: int | None) -> str:
    grown = [
        last._path.at(np.linspace(first.a, last.a))
        for index, (first, last) in enumerate(zip(run.steps[0].tips, run.tips, strict=True))
        if tip in (None, index)
    ]
    return _extent(np.concatenate(grown))


def _extent(points: Places) -> str:
    x, y = points.real.round(6), points.imag.round(6)
    return f"x = {x.min():z.4g} to {x.max():z.4g} and y = {y.min():z.4g} to {y.max():z.4g} mm"
