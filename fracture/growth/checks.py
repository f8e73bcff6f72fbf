"""Whether a case can be grown, with its law and its spectrum read."""

from fracture.case import Case, Growth
from fracture.case.checks import check_stops
from fracture.crack.residual import ResidualStress
from fracture.growth.rate import GrowthRate


def check_growth(case: Case) -> Growth:
    """Return the case's [growth], or refuse a case whose crack cannot be grown to its stops."""
    growth = check_stops(case)
    GrowthRate.of(case)
    if case.plate.residual_stress:
        ResidualStress.of(case)
    return growth
