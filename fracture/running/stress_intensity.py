"""K along the fronts of one state of the cracks."""

from dataclasses import replace

from fracture.analysis.accuracy import accuracy_of
from fracture.analysis.front_solver import FrontSolver
from fracture.analysis.rms import k_changes, k_rms_of_tips
from fracture.analysis.warnings import (
    BUCKLED,
    NEAR_BUCKLING,
    for_disagreement,
    for_domains,
    for_fronts,
    for_overlap,
    for_start,
)
from fracture.case import Case
from fracture.crack.choice import Points, front_through, own_points, starting_front, with_disbond
from fracture.crack.disbond_front import g_per_k_squared
from fracture.crack.modes import OPENING, Mixing
from fracture.crack.site import all_sites
from fracture.running.steps import step_of, turned_paths
from fracture.running.warnings import for_steps
from fracture.runs.history import Step, modelled
from fracture.runs.results import StressIntensity
from fracture.runs.tips import with_images

_HELD_FLAT = (
    "load.max_stress is compressive: K is from the linear response, in which the plate bends but "
    "cannot buckle."
)


def sif(case: Case, *, front: Points | Step | None = None) -> StressIntensity:
    """J and K at the peak load, along the case's starting fronts or along `front`.

    That is a list of points [x, y, z]; such a list for each tip, if tips differ; or a run's step.

    At nu = 0, K is the handbook's: S sqrt(pi a) = 25.07 MPa sqrt(m) for 100 MPa and 20 mm.

    >>> import fracture
    >>> changes = {"plate.material.nu": 0, "crack.a": 20, "growth": None}
    >>> case = fracture.load_case("case.toml", changes)
    >>> round(fracture.sif(case).K_rms)
    25
    """
    accuracy = accuracy_of(case)
    if front is None:
        fronts, coefficients = starting_front(case, accuracy.coefficients)
        warnings = for_start(case, fronts, coefficients)
    else:
        points = [tip.front for tip in front.tips] if isinstance(front, Step) else front
        paths = turned_paths(case, front) if isinstance(front, Step) else None
        fronts, coefficients = front_through(case, points, accuracy.coefficients, paths)
        warnings = for_fronts(case, fronts, coefficients, own_points(case, points, paths))
    if case.load.max_stress < 0 and case.analysis.nonlinear:
        warnings.append(_HELD_FLAT)

    grown = front.disbond_half_height if isinstance(front, Step) else None
    fronts, coefficients = with_disbond(case, fronts, coefficients, grown)
    front_solver = FrontSolver(case, accuracy.density)
    (K,) = front_solver.stable_k(fronts, coefficients, [1.0])
    if front_solver.buckled:
        warnings.append(BUCKLED)
    warnings += for_disagreement(front_solver.disagreement, fronts.length(coefficients))
    warnings += for_overlap(front_solver.overlap, fronts.length(coefficients))
    checker = front_solver.on(accuracy.check)
    (check,) = checker.k_by_domain(fronts, coefficients, [1.0])
    if checker.buckled != front_solver.buckled:
        warnings.append(NEAR_BUCKLING)
    mixing = Mixing.of(case)
    change, spread = (
        float(abs(k_changes(fronts, coefficients, K[0], other, mixing)).max())
        for other in (check[0], K[1])
    )
    warnings += for_domains(case, fronts.cracks, K)
    G, G_error = None, None
    if fronts.disbond:
        G, other = (float(g_per_k_squared(case) * each[0, OPENING, -1] ** 2) for each in (K, check))
        G_error = abs(accuracy.safety * (other - G)) / (G or 1.0) + 2 * accuracy.disbond_noise
    step = step_of(case, fronts, (1.0,), 0.0, coefficients, K[:1])
    of_splines = zip(modelled(step), k_rms_of_tips(fronts, coefficients, K[0], mixing), strict=True)
    tips = with_images(all_sites(case), (replace(tip, K_rms=rms) for tip, rms in of_splines))
    return StressIntensity(
        front=tips[0].front,
        J=tips[0].J,
        K=tips[0].K,
        K_rms=tips[0].K_rms,
        tips=tips,
        K_error=abs(accuracy.safety) * change + accuracy.k_noise,
        domain_spread=spread,
        disbond_G=G,
        disbond_G_error=G_error,
        warnings=(*case.warnings, *warnings, *for_steps(case, [step])),
    )
