"""Measured fronts against the run's fronts of the same size."""

from dataclasses import dataclass

import numpy as np

from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.site import Site
from fracture.runs.path import CrackPath
from fracture.runs.results import Run
from fracture.runs.tips import section_points
from fracture.tables import Column, Table

COLUMNS = (
    Column(
        "front",
        ("front id", "front no", "front number", "beach mark", "mark", "marker"),
        kind="text",
        required=False,
        blanks="refuse",
    ),
    Column("a", ("crack length", "length"), kind="length"),
    Column("z", kind="length"),
)
MAX_FRONTS, MAX_POINTS = 200, 20_000

_BEYOND = 0.02
"""A front this far outside the run, as a share of its length, is still compared."""
_OUTSIDE = 0.05
"""A point may lie this share of the thickness outside the plate."""
_ONE_TIP = "Give one tip's points, with a positive, and choose that tip with --tip."


@dataclass(frozen=True, kw_only=True, eq=False)
class Match:
    """A measured front and the run's. Points are (a, z) in mm, with a from the crack's origin."""

    name: str
    measured: Floats
    predicted: Floats
    cycles: float
    """The run's cycles at its front"""
    offsets: Floats
    """How far each measured point lies ahead of the run's front"""


def rms(offsets: Floats) -> float:
    return float(np.sqrt(np.mean(offsets**2)))


def matches_of(run: Run, site: Site, table: Table) -> tuple[list[Match], list[str]]:
    """A match for each measured front that lies within the run of one tip, and warnings."""
    path, fronts = CrackPath(run), _fronts(run, site, table)
    found = {}
    for name, points in fronts.items():
        if site.is_half and points[:, 0].min() < 0:
            _check_unbroken(path, table, name, points)
        found[name] = _match(path, name, points)
    matches = [match for match in found.values() if match]
    reach = f"the run's growth, from {run.steps[0].a:.4g} to {run.steps[-1].a:.4g} mm"
    if not matches:
        raise InputError(
            f"{table.name}: no front lies within {reach}; its a is {table['a'].min():g} to "
            f"{table['a'].max():g} mm. Give a from the crack's origin, with any unit in the "
            "header, as in 'a (in)'."
        )
    warnings = []
    if outside := [name for name, match in found.items() if match is None]:
        warnings.append(f"Left out, being outside {reach}: front {', '.join(outside)}.")
    turned = [_match(path, m.name, m.measured * [1, -1] + [0, site.thickness]) for m in matches]
    errors = [rms(match.offsets) for match in turned if match]
    error = np.mean([rms(match.offsets) for match in matches])
    if errors and error > 0.02 * site.thickness and np.mean(errors) < 0.5 * error:
        warnings.append(
            "The fronts would fit far better upside down. Check that z is measured from the "
            "bottom face, the one without the patch."
        )
    return matches, warnings


def _fronts(run: Run, site: Site, table: Table) -> dict[str, Floats]:
    a, z = table["a"], table["z"]
    names = table["front"] if "front" in table else np.full(len(table), "1")
    if len(table) > MAX_POINTS or len(set(names)) > MAX_FRONTS:
        raise InputError(
            f"{table.name} is past the limit of {MAX_FRONTS} fronts and {MAX_POINTS:,} points. "
            "Thin it out."
        )
    wrong = abs(z / site.thickness - 0.5) > 0.5 + _OUTSIDE
    if wrong.any():
        raise InputError(
            f"{table.name}, line {table.lines[wrong.argmax()]}: z = {z[wrong.argmax()]:g} mm is "
            f"outside the plate. Measure z from the bottom face, 0 to {site.thickness:g} mm."
        )
    mirrored = site.mirrored and run.case.all_cracks[site.crack].x == 0
    whole = mirrored or site.is_half  # A surface crack's front runs on to its other tip.
    if not whole and a.min() < 0 and run.case.all_cracks[site.crack].mirrored:
        raise InputError(
            f"{table.name}, line {table.lines[a.argmin()]}: a = {a.min():g} mm lies on the other "
            f"side of the crack's origin, and this crack's two tips differ. {_ONE_TIP}"
        )
    a = abs(a) if mirrored else a  # the other tip is this one's mirror image
    fronts = {str(name): np.column_stack([a, z])[names == name] for name in dict.fromkeys(names)}
    if "front" not in table and np.unique(z, return_counts=True)[1].max() > 1 + whole:
        raise InputError(f"{table.name}: z repeats. Tell the fronts apart in a column 'front'.")
    for name, points in fronts.items():
        if len(points) < 2:
            raise InputError(
                f"{table.name}: front {name!r} has one point, which shows no shape. Give at least "
                "two, each with the front's name."
            )
    return fronts


def _check_unbroken(path: CrackPath, table: Table, name: str, points: Floats) -> None:
    """Points on both sides of a surface crack's centre are one front only until it is through."""
    folded = _match(path, name, abs(points))
    if folded is None or folded.predicted[:, 0].min() > 0:
        raise InputError(
            f"{table.name}: front {name!r} has points on both sides of the crack's centre, and the "
            f"run has no surface crack of its size. {_ONE_TIP}"
        )


def _match(path: CrackPath, name: str, points: Floats) -> Match | None:
    """The run's front from which the points' offsets average zero."""

    def at(place: float) -> Match:
        step = path.step(place)
        front, cycles = section_points(step.tips[0]), step.cycles
        offsets = _offsets(points, front)
        return Match(name=name, measured=points, predicted=front, cycles=cycles, offsets=offsets)

    low, high = 0.0, path.end
    before, beyond = -at(low).offsets.mean(), at(high).offsets.mean()
    if before > _BEYOND * path.a[0] or beyond > _BEYOND * path.a[-1]:
        return None
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (middle, high) if at(middle).offsets.mean() > 0 else (low, middle)
    return min(at(low), at(high), key=lambda match: rms(match.offsets))


def _offsets(points: Floats, front: Floats) -> Floats:
    """The shortest distance from each point to a front, positive on the uncracked side."""
    pieces = np.diff(front, axis=0)
    to_point = points[:, None] - front[:-1]
    along = np.clip((to_point * pieces).sum(axis=2) / (pieces**2).sum(axis=1), 0, 1)
    gaps = to_point - along[..., None] * pieces
    nearest = np.linalg.norm(gaps, axis=2).argmin(axis=1)
    gap, piece = gaps[np.arange(len(points)), nearest], pieces[nearest]
    turn = np.sign(np.trapezoid(front[:, 0], front[:, 1]))
    side = np.sign(turn * (gap[:, 0] * piece[:, 1] - gap[:, 1] * piece[:, 0]))
    return np.asarray(side * np.linalg.norm(gap, axis=1))
