"""The fronts that a case, or a user's points, ask for."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fracture.case import Case
from fracture.case.features import disbond_of
from fracture.case.panel import crack_key, may_turn
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.base import Shape
from fracture.crack.disbond_front import DisbondFront
from fracture.crack.fronts import Fronts, joined
from fracture.crack.layout import Layout
from fracture.crack.part_through import EXTRA_COEFFICIENTS, PartThroughCrack
from fracture.crack.plan_path import PlanPath
from fracture.crack.site import Site, all_sites, modelled_sites, tip_name
from fracture.crack.through import ThroughCrack

Points = ArrayLike | Sequence[ArrayLike]
"""Points [x, y, z] from one end of a front to the other, or such a front for each tip."""

_SAME_DEPTH = 0.01
"""In mm, of two points that a user gives"""


def fronts_named(name: str, case: Case, size: int) -> Fronts:
    """The fronts with this `name` and `size`."""
    names = name.split("+")
    if names[-1] == DisbondFront.name:
        tips = fronts_named("+".join(names[:-1]), case, size - 1).tips
        return Fronts(tips, DisbondFront(case.plate.thickness))
    each = (size - EXTRA_COEFFICIENTS * names.count(PartThroughCrack.name)) // len(names)
    return Fronts(
        ThroughCrack(site, each) if kind == ThroughCrack.name else _flaw(case, site, each)
        for kind, site in zip(names, modelled_sites(case), strict=True)
    )


def starting_front(case: Case, size: int) -> tuple[Fronts, Floats]:
    """The case's cracks, with `size` coefficients for each tip of a through crack."""
    return joined(_starting_tip(case, site, size) for site in modelled_sites(case))


def with_disbond(
    case: Case, fronts: Fronts, coefficients: Floats, half_height: float | None = None
) -> tuple[Fronts, Floats]:
    """With the case's disbond among them, if it has one. It has its own size, or the one given."""
    if (disbond := disbond_of(case)) is None or fronts.disbond:
        return fronts, coefficients
    fronts = Fronts(fronts.tips, DisbondFront(case.plate.thickness))
    return fronts, np.append(coefficients, half_height or disbond.half_height)


def front_through(
    case: Case, front: Points, size: int, paths: Sequence[PlanPath] | None = None
) -> tuple[Fronts, Floats]:
    """The fronts nearest to given points. The first tip's will do if the other is its image.

    They lie on the `paths` of the modelled tips, or else on the starting cracks' lines.
    """
    layout = Layout(case, paths)
    given = zip(layout.modelled, own_points(case, front, paths), strict=True)
    fronts, coefficients = joined(_tip_through(case, *each, size) for each in given)
    if case.crack.type == "surface":
        _check_halves_meet(fronts, coefficients)
        coefficients = fronts.to_whole(coefficients)[fronts.in_whole]
    for tip, crosses in zip(fronts.tips, layout.crosses(fronts.lengths(coefficients))):
        if crosses:
            raise InputError(
                f"front: {tip_name(case, tip.site.index)} runs into another crack or a hole. "
                "Cracks that have linked up are not modelled: leave a ligament between them."
            )
    return fronts, coefficients


def own_points(case: Case, front: Points, paths: Sequence[PlanPath] | None = None) -> list[Floats]:
    """The given points of each modelled tip, as (xi, z)."""
    sites, modelled, fronts = all_sites(case, paths), modelled_sites(case), _arrays(front)
    if len(fronts) == 1 and sites[0].is_half and np.ptp(fronts[0][[0, -1], 2]) < _SAME_DEPTH:
        fronts *= len(modelled)  # it runs from one tip's end to the other's
    if len(fronts) != len(sites) and not len(fronts) == len(modelled) == 1:
        raise InputError(
            f"front: the case has {len(sites)} tip{'s' * (len(sites) > 1)}, and points are given "
            f"for {len(fronts)}. Give a list with the front of each tip, in the order of `tips`, "
            "or a step of a run, such as run.step_at(a=20)."
        )
    own = []
    for site, points in zip(sites, fronts):
        own.append(site.own(points))
        if paths is None and abs(site.placed(own[-1]) - points).max() > _off_line(site):
            raise InputError(f"{_key(case, site)}: {_how_to_place(case, site)}")
    if len(own) == 1:
        return own
    for site, points in zip(sites, own, strict=True):
        twin = points if site.mirror_of is None else own[site.mirror_of]
        if twin.shape != points.shape or abs(twin - points).max() > 1e-6 * site.thickness:
            raise InputError(
                f"front: the case is symmetric about x = 0, so {tip_name(case, site.index)} must "
                f"be the mirror image of tip {site.mirror_of}. For unequal tips, describe the "
                "cracks in the case: move crack.x, or give each its own size in [[cracks]]."
            )
    return [own[site.index] for site in modelled]


def _check_halves_meet(fronts: Fronts, coefficients: Floats) -> None:
    """Of a surface crack, at its origin."""
    each = fronts.each(coefficients)
    depths = [tip.site.thickness if tip.through else own[-1] for tip, own in each]
    if np.ptp(depths) > _SAME_DEPTH or len({tip.name for tip in fronts.tips}) > 1:
        raise InputError(
            f"front: at crack.x, tip 0 is {depths[0]:.4g} mm deep and tip 1 is {depths[1]:.4g} mm. "
            "A surface crack's two tips are the ends of one front: give that front once, from one "
            "end to the other."
        )


def _off_line(site: Site) -> float:
    """How far a given point may lie from the crack. On a slanted one, y is a rounded number."""
    return (1e-6 if site.path.is_along_x else 0.01) * site.thickness


def _how_to_place(case: Case, site: Site) -> str:
    origin, angle = site.path.origin, case.all_cracks[site.crack].angle
    if site.path.is_along_x:
        how = f"in the plane y = {origin.imag:g}. Set y to {origin.imag:g} at every point."
    else:
        how = (
            f"on the line from ({origin.real:.6g}, {origin.imag:.6g}) mm at {angle:g} degrees. "
            "Put every point on that line."
        )
    turned = " For a crack that has turned, give a step of its run, such as run.step_at(a=20)."
    return f"the crack lies {how}{turned * may_turn(case)}"


def _arrays(front: Points) -> list[Floats]:
    try:
        several = np.ndim(front[0]) == 2  # type: ignore[index]
        fronts = [np.array(each, float) for each in (front if several else [front])]  # type: ignore[union-attr]
    except (TypeError, ValueError, LookupError):
        fronts = [np.zeros(0)]
    if any(p.shape[1:] != (3,) or len(p) < 2 or not np.isfinite(p).all() for p in fronts):
        raise InputError("front: give two or more points [x, y, z] in mm, as Run.front_at does.")
    return fronts


def _key(case: Case, site: Site) -> str:
    return "front" if len(modelled_sites(case)) == 1 else f"front of {tip_name(case, site.index)}"


def _flaw(case: Case, site: Site, size: int) -> PartThroughCrack:
    from_top = case.all_cracks[site.crack].face == "top"
    return PartThroughCrack(site, size + EXTRA_COEFFICIENTS, from_top=from_top)


def _starting_tip(case: Case, site: Site, size: int) -> tuple[Shape, Floats]:
    crack = case.all_cracks[site.crack]
    if crack.front is not None:
        points = np.array(crack.front) + [site.origin, 0.0]
        return _fitted(ThroughCrack(site, size), points, f"{crack_key(case, site.crack)}.front")
    assert crack.a is not None
    if crack.c is None:
        return ThroughCrack(site, size), np.full(size, crack.a)
    flaw = _flaw(case, site, size)
    return flaw, flaw.ellipse(a=crack.a, c=crack.c)


def _tip_through(case: Case, site: Site, points: Floats, size: int) -> tuple[Shape, Floats]:
    crack, key = case.all_cracks[site.crack], _key(case, site)
    x, z = points[:, 0] - site.origin, points[:, 1] / site.thickness
    shape: Shape
    if abs(z.min()) < 1e-3 and abs(z.max() - 1) < 1e-3 and len(np.unique(z)) == len(z):
        shape, inside = ThroughCrack(site, size), x.min() > 0
    elif crack.c is not None and len(points) >= 3:
        shape, depth = _flaw(case, site, size), 1 - z if crack.face == "top" else z
        on_ends = abs(depth.min()) < 1e-3 and abs(x).min() < 1e-3 * x.max()
        inside = on_ends and 0 < depth.max() < 1
    else:
        raise InputError(
            f"{key}: z runs from {points[:, 1].min():g} to {points[:, 1].max():g} mm. A through "
            f"crack's front must run from 0 to plate.thickness = {site.thickness:g}, each z once."
        )
    if not inside or x.max() >= site.room:
        low, high = sorted(site.path.at([0.0, site.room]).real + 0.0)
        raise InputError(
            f"{key}: it does not lie in the plate with its ends on the crack's bounding faces. "
            f"Keep x between {low:g} and {high:g} mm."
        )
    return _fitted(shape, points, key)


def _fitted(shape: Shape, points: Floats, key: str) -> tuple[Shape, Floats]:
    coefficients, site = shape.fit(points), shape.site
    x = shape.curve(coefficients, np.linspace(0, 0.99, 100))[:, 0]
    if not site.origin < x.min() <= x.max() < site.origin + site.room:
        raise InputError(
            f"{key}: a smooth curve through these points swings out of the plate, or behind the "
            "crack's origin. Check them for a typing error, or give more of them."
        )
    return shape, coefficients
