"""What each value of analysis.accuracy means."""

from dataclasses import dataclass, replace

from fracture.case import Case
from fracture.crack.residual import ResidualStress
from meshing import Density


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """A mesh, a front spline and a step tolerance that belong together.

    The mesh's error is estimated as `safety` times the change on the mesh `check`, plus `k_noise`.
    """

    density: Density
    coefficients: int
    step_tolerance: float
    """The change of K over a step, as a fraction, that the linear forecast may miss."""
    check: Density
    safety: float
    """Above 1 for a finer check mesh, which has some error of its own; negative for a coarser."""
    k_noise: float
    """The error of K, as a fraction, that the check cannot see: its scatter from one front's mesh
    to another's, and what the two meshes share, such as the spline."""
    disbond_noise: float
    """The same for the root of a disbond's G"""


_COARSE = Density(tip=0.15, ratio=4.5, rows=3, patch_rows=1, patch_end=2.0)
_MEDIUM = Density(tip=0.05, ratio=3.0, rows=4, patch_rows=2, patch_end=0.8)
_CLOSE = Density(tip=0.018, ratio=2.3, rows=4, patch_rows=3, patch_end=0.35, adhesive_rows=2)
_DENSE = Density(tip=0.012, ratio=2.1, rows=6, patch_rows=4, patch_end=0.25, adhesive_rows=2)

LEVELS = {
    "draft": Accuracy(
        density=_COARSE,
        coefficients=5,
        step_tolerance=0.06,
        check=_MEDIUM,
        safety=1.3,
        k_noise=0.007,
        disbond_noise=0.02,
    ),
    "standard": Accuracy(
        density=_MEDIUM,
        coefficients=6,
        step_tolerance=0.025,
        check=_CLOSE,
        safety=1.3,
        k_noise=0.0018,
        disbond_noise=0.008,
    ),
    "fine": Accuracy(
        density=_DENSE,
        coefficients=8,
        step_tolerance=0.01,
        check=_MEDIUM,
        safety=-0.3,
        k_noise=0.0006,
        disbond_noise=0.004,
    ),
}


def accuracy_of(case: Case) -> Accuracy:
    """A front of which a part may stand still bends sharply. It gets more coefficients and rows."""
    level, load = LEVELS[case.analysis.accuracy], case.load
    bent_shut = case.analysis.contact and abs(load.bending_stress) > abs(load.max_stress) / 2
    layered = case.plate.residual_stress and len(ResidualStress.of(case).heights) > 1
    if not (bent_shut or layered):
        return level
    density, check = (
        replace(d, rows=d.rows + min(d.rows // 2, 2)) for d in (level.density, level.check)
    )
    more = min(level.coefficients // 2, 3)
    return replace(level, density=density, check=check, coefficients=level.coefficients + more)
