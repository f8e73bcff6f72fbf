"""The checks that every part of a panel lies on the plate, clear of the others."""

from __future__ import annotations

import math
from itertools import combinations
from typing import TYPE_CHECKING

import lazy_loader

from fracture.case.geometry import Crack, Patch
from fracture.case.outline import outline
from fracture.case.panel import Bore, bores, crack_key, crack_line, is_coupon, where_crack_lies
from fracture.case.table import CaseError

if TYPE_CHECKING:
    from fracture.case.model import Case

shapely = lazy_loader.load("shapely")

MAX_REACH = 0.98  # Of the room that a crack or a hole has.
HOLE_CLEARANCE = 1.02  # Of the radius: how near another part may come to a hole's centre.
ROUNDING = 1 + 1e-9


def check_on_plate(case: Case) -> None:
    """Refuse a crack's origin, a hole or a stringer that is not on the plate."""
    for index, crack in enumerate(case.all_cracks):
        _check_centre(case, crack_key(case, index), crack.x, crack.y)
    for index, hole in enumerate(case.holes):
        _check_centre(case, f"holes.{index}", hole.x, hole.y)
    for key, bore in _named_bores(case):
        _check_bore_fits(case, key, bore)
    width = case.plate.width
    for index, stringer in enumerate(case.stringers):
        key, flange = f"stringers.{index}", stringer.flange.width
        if flange > width * ROUNDING:
            raise CaseError(
                f"{key}.flange.width = {flange:g} mm: the flange is wider than the plate. Keep it "
                f"to plate.width = {width:g} mm."
            )
        if 2 * abs(stringer.x) + flange > width * ROUNDING:
            raise CaseError(
                f"{key}.x = {stringer.x:g} mm: the flange would overhang the plate's edge. x is "
                f"from the plate's centre: keep it within {(width - flange) / 2:g} mm of 0, or "
                f"reduce {key}.flange.width."
            )


def check_patch_on_plate(case: Case, patch: Patch) -> None:
    """Refuse a patch that overhangs the plate."""
    left, low, right, high = outline(patch).bounds
    for size, shift, start, end in (
        ("width", "offset", left, right),
        ("length", "offset_y", low, high),
    ):
        limit = getattr(case.plate, size)
        if end - start > limit * ROUNDING:
            cause = "angle" if patch.angle else "outline" if patch.outline else size
            spans = f"It spans {end - start:g} mm. " if cause != size else ""
            raise patch.refuse(
                cause,
                f"the patch is larger than the plate. {spans}Keep it to plate.{size} = "
                f"{limit:g} mm.",
                {"angle": "degrees", "outline": ""}.get(cause, "mm"),
            )
        if 2 * max(-start, end) > limit * ROUNDING:
            now = getattr(patch, shift)
            least, most = now - limit / 2 - start, now + limit / 2 - end
            raise patch.refuse(
                shift,
                f"the patch would overhang the plate's edge. Keep it between {least:g} and "
                f"{most:g} mm, or make the patch smaller.",
                "mm",
            )


def check_clearances(case: Case) -> None:
    """Refuse parts that overlap or touch, and a crack that would link up before it grows."""
    _check_stringers_apart(case)
    _check_holes_apart(case)
    _check_cracks_apart(case)
    if case.patch and case.crack.radius and is_coupon(case):
        _check_coupon_hole(case.patch, case.crack.radius)
    elif case.patch:
        _check_patch_edge(case, case.patch)


def _named_bores(case: Case) -> list[tuple[str, Bore]]:
    """Return each hole after the key of the table that gives it."""
    own = [crack_key(case, k) for k, crack in enumerate(case.all_cracks) if crack.radius]
    keys = own + [f"holes.{k}" for k in range(len(case.holes))]
    return list(zip(keys, bores(case), strict=True))


def _at(key: str, part: Bore | Crack) -> str:
    return f"{key}.x = {part.x:g} mm, {key}.y = {part.y:g} mm"


def _check_centre(case: Case, key: str, x: float, y: float) -> None:
    for name, place, size in (("x", x, "width"), ("y", y, "length")):
        extent = getattr(case.plate, size)
        if abs(place) > MAX_REACH * extent / 2 * ROUNDING:
            raise CaseError(
                f"{key}.{name} = {place:g} mm: this is outside the plate, or all but (plate.{size} "
                f"= {extent:g} mm). {name} is from the plate's centre: keep it within "
                f"{MAX_REACH * extent / 2:g} mm of 0."
            )


def _check_bore_fits(case: Case, key: str, bore: Bore) -> None:
    plate = case.plate
    largest = MAX_REACH * min(plate.width / 2 - abs(bore.x), plate.length / 2 - abs(bore.y))
    if bore.radius > largest:
        move = f", or move it from the edge ({_at(key, bore)})" if bore.x or bore.y else ""
        raise CaseError(
            f"{key}.radius = {bore.radius:.10g} mm: the hole does not fit in the plate "
            f"({plate.width:g} by {plate.length:g} mm). Set it below {largest:g} mm{move}."
        )


def _check_stringers_apart(case: Case) -> None:
    """Parts that touch are refused too: nothing says whether they are joined there."""
    taken: list[tuple[str, str, float, float]] = []  # The part, its face, and its extent in x.
    if case.patch and case.stringers:
        left, _, right, _ = outline(case.patch).bounds
        taken += [
            ("the patch", face, left, right) for face in ("top", "bottom")[: case.patch.sides]
        ]
    touch = (ROUNDING - 1) * case.plate.width
    for index, stringer in enumerate(case.stringers):
        key, (start, end) = f"stringers.{index}", stringer.span
        for other, face, left, right in taken:
            if face == stringer.face and start <= right + touch and left <= end + touch:
                raise CaseError(
                    f"{key}.x = {stringer.x:g} mm: its flange, from x = {start:g} to {end:g} mm, "
                    f"would overlap or touch {other}, from {left:g} to {right:g} mm on the same "
                    f"{face} face. Leave a gap between them."
                )
        taken.append((key, stringer.face, start, end))


def _check_holes_apart(case: Case) -> None:
    named = _named_bores(case)
    for (other, first), (key, second) in combinations(named, 2):
        apart = math.hypot(second.x - first.x, second.y - first.y)
        if apart * ROUNDING < (least := HOLE_CLEARANCE * (first.radius + second.radius)):
            advice = f"Keep their centres at least {least:g} mm apart."
            if apart == 0 and second.crack is not None:
                advice = f"For a crack on each side of one hole, set {other}.count = 2."
            elif apart == 0 and first.crack is not None:
                advice = f"A crack brings its own hole: remove {key}."
            raise CaseError(
                f"{_at(key, second)}: this hole would overlap or graze that of {other}. {advice}"
            )
    for key, bore in named:
        for index, stringer in enumerate(case.stringers):
            least = stringer.flange.width / 2 + HOLE_CLEARANCE * bore.radius
            if abs(bore.x - stringer.x) * ROUNDING < least:
                raise CaseError(
                    f"{key}.x = {bore.x:g} mm: the hole would overlap or graze the flange of "
                    f"stringers.{index}, and a riveted stringer is not modelled. Keep it at least "
                    f"{least:g} mm from stringers.{index}.x = {stringer.x:g} mm."
                )


def _check_cracks_apart(case: Case) -> None:
    least = case.plate.thickness / 2
    advice = f"Keep them over {least:g} mm apart, which is half of plate.thickness."
    cracks = range(len(case.all_cracks))
    if len(cracks) == 1 and not case.holes:
        return
    lines = [crack_line(case, index) for index in cracks]
    for index, line in enumerate(lines):
        lies = f"{crack_key(case, index)}, {where_crack_lies(case, index)}"
        # Between its tips, a crack's line includes its own hole, which is clear of the others.
        for other, bore in _named_bores(case):
            gap = line.distance(shapely.Point(bore.x, bore.y)) - bore.radius
            if bore.crack != index and gap <= least * ROUNDING:
                how = "in" if gap <= 0 else f"{gap:.3g} mm from"
                raise CaseError(
                    f"{_at(other, bore)}: {lies}, starts {how} this hole, which is not its own. "
                    f'{advice} A crack from a hole has type = "hole"; a stop-drilled tip is not '
                    "modelled."
                )
        for earlier in range(index):
            if (gap := line.distance(lines[earlier])) <= least * ROUNDING:
                how = "overlaps" if gap == 0 else f"starts {gap:.3g} mm from"
                raise CaseError(
                    f"{lies}, {how} cracks.{earlier}, {where_crack_lies(case, earlier)}. {advice} "
                    "Or give them as one crack."
                )


def _check_patch_edge(case: Case, patch: Patch) -> None:
    shape = outline(patch)
    for key, bore in _named_bores(case):
        distance, least = abs(float(shape.depth([bore.x, bore.y]))), HOLE_CLEARANCE * bore.radius
        if distance * ROUNDING < least:
            raise CaseError(
                f"{_at(key, bore)}: an edge of the patch, {distance:.4g} mm from there, would "
                f"cross or graze the hole ({key}.radius = {bore.radius:g} mm). Keep every edge at "
                f"least {least:g} mm from the hole's centre: move the hole, or move or resize the "
                "patch."
            )


def _check_coupon_hole(patch: Patch, radius: float) -> None:
    """A coupon's patch clears the hole in x and in y, even if it lies beside it."""
    least = HOLE_CLEARANCE * radius
    nearest = min(abs(patch.offset + side * patch.width / 2) for side in (-1, 1))
    for name, distance in (("width", nearest), ("length", patch.length / 2)):
        if distance < least:
            raise patch.refuse(
                name,
                f"an edge of the patch would cross or graze the hole (crack.radius = {radius:g} "
                f"mm). Keep every edge at least {least:g} mm from the hole's centre.",
                "mm",
            )
