"""A first guess at the patch, in closed form."""

import math

import numpy as np

from fracture.assessment.inputs import Inputs
from fracture.assessment.zones import transfer_length
from fracture.case import Case
from fracture.case.elasticity import modulus_along_load
from fracture.core.units import MM_PER_M
from fracture.growth.rate import GrowthRate
from fracture.growth.stresses import leading_stress

_OVERLAP = 6
"""Lengths of load transfer, to each side of the crack, within which the bond's shear dies away"""


def limiting_k(case: Case, stress: float) -> float:
    """The K in MPa sqrt(m) that a long crack tends to under the patch.

    Formula: K = stress / ((1 + S) sqrt(kappa)),  kappa = beta S / (1 + S),  with the stiffness
             ratio S, and 1 / beta the length of load transfer.
    Valid:   a patch that cannot bend, and an elastic bond. On one face, K is higher.
    Source:  Rose (1982), A cracked plate repaired by bonded reinforcements.
    """
    S = _stiffness_ratio(case)
    kappa = S / (1 + S) / transfer_length(case)
    return stress / (1 + S) / math.sqrt(kappa * MM_PER_M)


def will_do(case: Case, min_life: float | None) -> bool:
    """Whether the patch carries the cut plate's load, and Rose's K gives the life."""
    assert case.growth is not None
    inputs, peak, S = Inputs.of(case), leading_stress(case)[1], _stiffness_ratio(case)
    for state in inputs.states:
        strain = abs(state.stress) / (S * case.plate.material.E)
        if strain > (state.limit("patch_strain") or math.inf):
            return False
    if limiting_k(case, inputs.limit_stress) > (case.plate.material.toughness or math.inf):
        return False
    growth_rate = GrowthRate.of(case)
    (rate,) = growth_rate.rate(np.outer(growth_rate.levels, limiting_k(case, peak)))
    way = (case.growth.stop_at or 2 * _start(case)) - _start(case)
    return bool(rate * (min_life or 0.0) <= way)


def sizes(case: Case, taper: float) -> dict[str, float]:
    """A patch that takes its load up in full, and covers the crack as far as it is grown."""
    assert case.growth is not None
    overlap = _OVERLAP * transfer_length(case)
    return {
        "length": 2 * (overlap + taper),
        "width": 2 * (case.growth.stop_at or _start(case)) + overlap,
        "taper": taper,
    }


def _start(case: Case) -> float:
    return max(crack.reach for crack in case.all_cracks)


def _stiffness_ratio(case: Case) -> float:
    assert case.patch is not None
    of_patch = case.patch.sides * modulus_along_load(case) * case.patch_thickness
    return of_patch / (case.plate.material.E * case.plate.thickness)
