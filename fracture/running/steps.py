"""Between spline coefficients and the points and numbers that users see."""

from fracture.analysis.accuracy import accuracy_of
from fracture.case import Case
from fracture.case.panel import symmetry
from fracture.core.arrays import Floats
from fracture.core.errors import InputError
from fracture.crack.choice import front_through, with_disbond
from fracture.crack.fronts import Fronts
from fracture.crack.plan_path import PlanPath
from fracture.crack.site import all_sites, tip_name
from fracture.runs.history import Step, step_with
from fracture.runs.tips import tip_with, with_images


def step_of(
    case: Case,
    fronts: Fronts,
    levels: tuple[float, ...],
    cycles: float,
    coefficients: Floats,
    K: Floats,
) -> Step:
    """K is (levels, modes, size)."""
    tips = []
    for (shape, own), (points, modes) in zip(
        fronts.cracks.each(coefficients), fronts.listed(coefficients, K), strict=True
    ):
        front = shape.site.placed(points)
        tips.append(tip_with(case, shape.site, shape.length(own), shape.depth(own), front, modes))
    loose = fronts.half_height(coefficients)
    return step_with(cycles, levels, with_images(all_sites(case), tips), loose)


def fronts_of(case: Case, step: Step) -> tuple[Fronts, Floats]:
    """The fronts and coefficients from which to build a step's model, at the case's accuracy."""
    size = accuracy_of(case).coefficients
    cracks = front_through(case, [tip.front for tip in step.tips], size, turned_paths(case, step))
    loose = step.disbond_half_height
    return with_disbond(case, *cracks, loose) if loose else cracks


def turned_paths(case: Case, step: Step) -> list[PlanPath] | None:
    """The paths of the case's modelled tips in a step, which may be of a case like it.

    None if they are straight, or if the step has other tips.
    """
    sites = all_sites(case)
    if len(sites) != len(step.tips) or all(tip._path.is_straight for tip in step.tips):
        return None
    for site, tip in zip(sites, step.tips, strict=True):
        turns = not tip._path.is_straight
        moved = abs(site.path.origin - tip._path.origin) + abs(site.path.start - tip._path.start)
        if moved > 1e-6 * site.thickness or (turns and symmetry(case).y):
            raise InputError(
                f"front: in this step {tip_name(case, site.index)} has turned, and its path does "
                "not fit this case: the crack starts elsewhere, or the case is symmetric about it. "
                "Give a step of a run with the same cracks."
            )
    return [step.tips[site.index]._path for site in sites if site.mirror_of is None]
