"""Warnings for results that lie outside the model's range."""

from collections.abc import Sequence

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.core.notices import Code, Notice
from fracture.crack.base import REPORTED, Shape
from fracture.crack.fronts import Fronts
from fracture.crack.modes import HOOP
from fracture.crack.scales import k_scales
from fracture.crack.site import at_tip
from solvers.cholesky import SuperLU, fastest

LINEAR_MODEL = (
    "a linear one, which neither buckles nor is pulled straight by tension, so a patch on one face "
    "bends the plate more. The stated error does not cover this: K may be higher if the plate "
    'buckles, and far lower if it is held flat, for which set plate.support = "full".'
)

BUCKLED = Notice(f"The plate would buckle, so the model is {LINEAR_MODEL}", Code.BUCKLED)

NEAR_BUCKLING = Notice(
    "The plate is close to buckling: it does so on the mesh of the error estimate. The stated "
    "error holds the difference to the linear model, which takes over there."
)

NO_MESH = Notice(
    "The front has taken a shape that cannot be meshed, so the run ends there and the life is only "
    "a lower bound.",
    Code.NO_MESH,
)

_DISAGREEING = 0.12
"""K from the opening is itself a few per cent off. A difference past this is a real one."""
_OVERLAPPING = 0.05
"""Of the faces' greatest jump"""
_YIELDING_BACK = 1.0
"""In bondlines. So much may yield at the bond's corners, where an elastic stress has no bound."""
_SHARP_TURN = {"draft": 17.0, "standard": 22.0, "fine": 28.0}
"""In degrees from one reported point to the next. Past this, K on an embedded ellipse is nearly
3 % from the exact value."""


def for_solver() -> list[str]:
    if fastest() is not SuperLU:
        return []
    return [
        "Neither PARDISO nor CHOLMOD could be loaded, so the far slower SuperLU was used. "
        "Install cvxopt."
    ]


def for_disagreement(disagreement: float, a: float) -> list[str]:
    if disagreement <= _DISAGREEING:
        return []
    text = (
        f"At a = {a:.3g} mm, K from the J-integral and K from the crack's opening differ by "
        f"{disagreement:.0%}, so K may be less sure than is stated. Check it with another "
        "analysis.accuracy."
    )
    return [Notice(text, Code.DISAGREEMENT)]


def for_overlap(overlap: float, a: float) -> list[str]:
    if overlap <= _OVERLAPPING:
        return []
    text = (
        f"At a = {a:.3g} mm, the crack's faces press together even at the peak load. The model has "
        "neither contact nor friction, so they pass through each other there, and K and the path "
        "are approximate. The stated error does not cover that. Set analysis.contact = true."
    )
    return [Notice(text, Code.FACES_PRESSED)]


def for_reversed_yield(case: Case, widths: Sequence[tuple[float, float]]) -> list[str]:
    """From each front's `SolvedFront.reversed_yield`, and its length."""
    lengths = [a for width, a in widths if width > _YIELDING_BACK]
    if not lengths:
        return []
    cycles = "the spectrum's largest cycles" if case.load.spectrum else "every cycle"
    return [
        f"From a = {min(lengths):.3g} mm, the adhesive yields back and forth in {cycles}. Such a "
        "bond soon fails by fatigue, so the life may be far too long. Lower the bond's load with a "
        "thicker adhesive or a stiffer patch, or give it an adhesive.disbond that grows."
    ]


def for_domains(case: Case, fronts: Fronts, K: Floats) -> list[str]:
    """Say so if two integration domains, K (domains, modes, size), disagree at some point."""
    values = [own @ tip.reported_basis.T for tip, own in fronts.each(K[:, HOOP])]
    highest = k_scales(np.array([max(abs(each).max(), 1e-3) for each in values]))
    gaps = [np.ptp(each, axis=0).max() for each in values] / highest
    return [
        f"At one point of the front{at_tip(case, tip.site.index)}, K differs by {gap:.0%} of its "
        'highest value between two integration domains. Check it with analysis.accuracy = "fine".'
        for tip, gap in zip(fronts.tips, gaps, strict=True)
        if gap > 0.1
    ]


def for_fronts(
    case: Case, fronts: Fronts, coefficients: Floats, points: Sequence[Floats | None]
) -> list[str]:
    """About each tip's shape, and how well it fits the points (xi, z) that it was given by."""
    warnings = []
    for (tip, own), given in zip(fronts.cracks.each(coefficients), points, strict=True):
        warnings += [] if given is None else _for_fit(case, tip, own, given)
        warnings += _for_sharp_turn(case, tip, own)
    return warnings


def for_start(case: Case, fronts: Fronts, coefficients: Floats) -> list[str]:
    given = ((case.all_cracks[tip.site.crack].front, tip.site.origin) for tip in fronts.tips)
    points = [None if front is None else np.array(front) + [origin, 0.0] for front, origin in given]
    return for_fronts(case, fronts, coefficients, points)


def _for_fit(case: Case, shape: Shape, coefficients: Floats, points: Floats) -> list[str]:
    curve, site = shape.curve(coefficients, np.linspace(0, 1, 4001)), shape.site
    if site.is_half:  # the points beyond its origin are its other half's
        points = points[points[:, 0] > site.origin - 1e-9]
    miss = max(np.linalg.norm(curve - point, axis=1).min() for point in points)
    if miss <= 0.02 * shape.depth(coefficients):
        return []
    return [
        f"The front{at_tip(case, shape.site.index)} was smoothed to a spline that passes up to "
        f"{miss:.2g} mm from its points."
    ]


def _for_sharp_turn(case: Case, shape: Shape, coefficients: Floats) -> list[str]:
    """Name the points at which the front turns faster than the spline of K can follow."""
    x, z = shape.normals(coefficients, REPORTED).T
    turns = abs(np.diff(np.degrees(np.unwrap(np.arctan2(z, x)))))
    if turns.max() <= (limit := _SHARP_TURN[case.analysis.accuracy]):
        return []
    felt, site = np.flatnonzero(turns > limit / 6), shape.site
    first, last = felt[0], felt[-1] + 1
    (x1, _, z1), (x2, _, z2) = site.placed(shape.points(coefficients)[[first, last]])
    mirrored = ", and their mirror images," if site.mirrored else ""
    return [
        f"The front{at_tip(case, site.index)} turns sharply, so K is unsure at its points "
        f"{first + 1} to {last + 1}{mirrored} from (x, z) = ({x1:.4g}, {z1:.3g}) to ({x2:.4g}, "
        f"{z2:.3g}) mm: by 3 to 10 %, and by more at the sharpest point. K_rms is hardly affected."
    ]
