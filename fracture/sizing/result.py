"""What `design` returns."""

import math
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fracture.assessment.wording import CHECKS
from fracture.case import Case
from fracture.case.layup import angles_of
from fracture.runs.records import Json
from fracture.sizing.folder import FORMAT
from fracture.sizing.plies import ply_table
from fracture.sizing.search import MOST_TRIALS, Found, Shortfalls, total
from fracture.sizing.space import Point, Space
from fracture.sizing.trials import margin_of
from fracture.sizing.wording import MIN_LIFE, STRENGTH, sizes_text


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignResult:
    """The least patch that will do, or else the one that came nearest."""

    feasible: bool
    patch: dict[str, Any]
    """n, layup, length, width, taper and thickness in mm, and volume in mm^3"""
    governs: str | None
    """The requirement that sets the patch, or stands in the way: a check or a minimum"""
    case: Case = field(repr=False)
    """With that patch"""
    assessment: dict[str, Any] = field(repr=False)
    """The object that `fcg3d assess --json` prints for it"""
    tried: tuple[dict[str, Any], ...] = field(repr=False)
    warnings: tuple[str, ...]
    out: Path | None
    _fields: Json = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The object that `design --json` prints."""
        return deepcopy(self._fields)


def result_of(fields: Json, case: Case, out: Path | None) -> DesignResult:
    return DesignResult(
        **{name: fields[name] for name in ("feasible", "patch", "governs", "assessment")},
        case=case,
        tried=tuple(fields["tried"]),
        warnings=tuple(fields["warnings"]),
        out=out,
        _fields=fields,
    )


def fields_of(
    space: Space, start: Point, found: Found, tried: list[Json], assessment: Json
) -> Json:
    case, own = space.case_at(found.point), found.exact[found.point]
    assert case is not None and case.patch is not None and own is not None
    patch, values = case.patch, space.values(found.point)
    feasible = not total(own) and not assessment["failed"]
    fewer = space.one_ply_fewer(found.point) if feasible else None
    thinner = found.exact.get(fewer) if fewer else None
    exact = [entry for entry in tried if entry["accuracy"] == case.analysis.accuracy]
    entries = {sizes_text(entry["patch"]): entry for entry in exact}
    chosen = entries[sizes_text(values)]
    plies = len(angles_of(patch.layup)) if patch.layup else None
    return {
        "format": FORMAT,
        "feasible": feasible,
        "patch": {
            "n": values.get("n"),
            "plies": plies,
            **{
                name: getattr(patch, name)
                for name in ("layup", "shape", "length", "width", "taper")
            },
            "sides": patch.sides,
            "thickness": case.patch_thickness,
            "stiffness_ratio": case.stiffness_ratio,
            "volume": space.volume(found.point),
        },
        "governs": governing(own, thinner),
        **{name: chosen[name] for name in ("failed", "margins", "life")},
        "one_ply_fewer": entries.get(sizes_text(space.values(fewer))) if fewer else None,
        "not_assessed": [*(n for n in CHECKS if n not in own), *assessment["not_assessed"]],
        "ranges": {axis.name: [axis.values[0], axis.values[-1]] for axis in space.axes},
        "min_life": space.table.min_life,
        "min_interval": space.table.min_interval,
        "digest": case.digest,
        "start": space.values(start),
        "tried": tried,
        "trend": _trend(space, found, tried),
        "plies": ply_table(patch),
        "assessment": assessment,
        "warnings": [*_warnings(space, found, tried, assessment), *assessment["warnings"]],
    }


def governing(own: Shortfalls, thinner: Shortfalls | None) -> str | None:
    """Of those that one ply fewer fails, the last to be met as n rises. Or else the tightest."""

    def share_of_a_ply(name: str) -> float:
        assert thinner is not None
        lack = min(thinner[name], 1e3)
        return lack / (lack - max(own.get(name, -1e3), -1e3))

    if failing := [name for name, lack in (thinner or {}).items() if lack > 0]:
        return max(failing, key=share_of_a_ply)
    names = (name for name in own if name != STRENGTH or own[name] > 0)
    return max(names, key=own.__getitem__, default=None)


def _trend(space: Space, found: Found, tried: list[Json]) -> Json | None:
    """The surrogate's margins with the chosen outline, over the counts that were tried."""
    if not space.table.n:
        return None
    counts = [entry["patch"]["n"] - space.table.n[0] for entry in tried if not entry["error"]]
    points = [(k, *found.point[1:]) for k in range(min(counts), max(counts) + 1)]
    columns = zip(found.surrogate.names, found.surrogate(space.scaled(points)).T, strict=True)
    own = found.exact[found.point] or {}
    return {
        "n": [space.values(point)["n"] for point in points],
        "plies": [len(angles_of(space.changes(point)["layup"])) for point in points],
        "margins": {
            name: [margin_of(float(each)) for each in column]
            for name, column in columns
            if math.isfinite(own.get(name, math.inf))
        },
    }


def _warnings(space: Space, found: Found, tried: list[Json], assessment: Json) -> Iterator[str]:
    if broken := [entry for entry in tried if entry["error"]]:
        yield (
            f"{len(broken)} of {len(tried)} trials could not be assessed, so a better patch may be "
            f"missed. For {sizes_text(broken[0]['patch'])}: {broken[0]['error']}"
        )
    if found.is_cut_short:
        yield (
            f"The search ended at its limit of {MOST_TRIALS} trials, so a better patch may be "
            "missed. Narrow the ranges round this one, and run it again in the same folder."
        )
    if space.refusals:
        point, cause = next(iter(space.refusals.items()))
        yield (
            "Some patches in the ranges cannot be built on this panel, and were passed over. For "
            f"{sizes_text(space.values(point))}, {cause}"
        )
    shortfall = (found.exact[found.point] or {}).get(MIN_LIFE, -math.inf)
    error = assessment["intact"]["cycles_error"]
    if error and abs(margin := math.expm1(min(-shortfall, 1.0))) < error:
        yield (
            f"The margin of min_life, {margin:+.1%}, is within the life's numerical error, "
            f"{error:.1%}: it could go either way."
        )
    least, interval = space.table.min_interval, assessment["interval"]
    if least and interval is not None:
        error = assessment[assessment["governs"]]["interval_error"]
        if interval < least and assessment["lower_bound"]:
            yield (
                "min_interval is not shown to be met, since the interval is only a lower bound: "
                "a run ended before its crack was critical. Raise growth.stop_at."
            )
        elif error and abs(interval / least - 1) < error:
            yield (
                f"The margin of min_interval, {interval / least - 1:+.1%}, is within the "
                f"interval's numerical error, {error:.1%}: it could go either way."
            )
