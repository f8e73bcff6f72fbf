"""Measures of fronts that are given by their points."""

import numpy as np

from fracture.case import Case
from fracture.core.arrays import Floats
from fracture.growth.stops import Sizes
from fracture.runs.history import Step, modelled
from fracture.runs.tips import Tip, section_points


def is_through(depth: float, thickness: float) -> bool:
    """Whether a crack of this depth is a through crack."""
    return bool(depth >= thickness * (1 - 1e-9))


def broke_through(case: Case, before: Step, after: Step) -> bool:
    """Whether a part-through tip became a through one between two neighbouring steps."""
    thickness = case.plate.thickness
    return any(
        is_through(new.depth, thickness) and not is_through(old.depth, thickness)
        for old, new in zip(before.tips, after.tips, strict=True)
    )


def length_on_faces(case: Case, at: Step | Tip) -> tuple[float | None, float | None]:
    """The length on the bottom face and on the top one; None where the crack does not show.

    Of a step, it is the greatest of any tip.
    """
    thickness, tips = case.plate.thickness, modelled(at) if isinstance(at, Step) else [at]
    a, z = np.vstack([section_points(tip) for tip in tips]).T
    on_faces = (a[abs(z - face) <= 1e-9 * thickness] for face in (0.0, thickness))
    bottom, top = (float(on.max()) if len(on) else None for on in on_faces)
    return bottom, top


def cracked_area(tip: Tip) -> float:
    """In mm^2, between the tip and its crack's origin."""
    a, z = section_points(tip).T
    return abs(float(np.trapezoid(np.maximum(a, 0.0), z)))


def sizes_of(step: Step) -> Sizes:
    lengths, depths, areas = np.array([(t.a, t.depth, cracked_area(t)) for t in modelled(step)]).T
    return Sizes(lengths, depths, areas, step.disbond_half_height)


def crack_size(case: Case, at: Step | Tip) -> float:
    """The size that decides whether the crack counts as short for a threshold."""
    return at.a if is_through(at.depth, case.plate.thickness) else min(at.a, at.depth)


def highest_k(step: Step) -> float:
    """At any point of any tip, over the load history."""
    return float(peaks_of(step)[1].max())


def peaks_of(step: Step) -> tuple[Floats, Floats]:
    """Each modelled tip's length and its highest K."""
    lengths, K = np.array([(tip.a, tip.K_levels.max()) for tip in modelled(step)]).T
    return lengths, K
