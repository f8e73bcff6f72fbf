"""Assessments of a bond that yields, or that comes loose."""

import numpy as np
import pytest

import fracture
from fracture.assessment.check_warnings import of_repair
from fracture.assessment.checks import CheckedRepair
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import DesignCrack
from fracture.assessment.inputs import Inputs
from fracture.assessment.peaks import Repair

CHECKED = {"assessment.limit_stress": 150, "assessment.averaging_length": 3}


def checks_of(result):
    return {check.name: check for check in result.checks}


def test_a_bond_that_yields_strains_more_and_gets_no_warning_of_it(small_repair):
    case = small_repair.with_values(CHECKED | {"adhesive.material.shear_yield": 12})
    start, name = Cracks.of(next(fracture.grow(small_repair))), "adhesive_shear_strain_crack"
    elastic, plastic = (Repair(each, start, 3, -1) for each in (small_repair, case))
    assert plastic.value(name, 3.0) > 1.1 * elastic.value(name, 3.0)
    crack = DesignCrack(a=10, chosen_as="start", cycles=0, cracks=start, closes=False)
    checked = CheckedRepair(Inputs.of(case), crack, -1)
    assert not list(of_repair(checked, checked, Inputs.of(case), [name]))


def test_the_patchs_range_of_stress_is_elastic_though_the_bond_has_yielded(small_repair):
    case = small_repair.with_values({"adhesive.material.shear_yield": 12, "load.max_stress": 120})
    start = Cracks.of(next(fracture.grow(small_repair)))
    elastic, plastic = (
        max(np.ptp(spot[2:]) for spot in Repair(each, start, 3, -1).patch_stresses([1.0, 0.6]))
        for each in (case.with_values({"adhesive.material.shear_yield": None}), case)
    )
    assert plastic == pytest.approx(elastic, rel=0.005)


def test_the_end_of_the_bond_is_checked_where_a_disbond_has_moved_it(small_repair):
    loose = {"at": "end", "half_height": 2, "growth": {"C": 1e-2, "m": 1, "rate_unit": "mm/cycle"}}
    changes = {"adhesive.disbond": loose, "assessment.design_a": 11}
    result = fracture.assess(small_repair.with_values(CHECKED | changes))
    height, end = (
        result.intact.run.disbond_half_height,
        checks_of(result)["adhesive_shear_strain_end"],
    )
    assert height > 2.05
    assert abs(end.y) == pytest.approx(small_repair.patch.length / 2 - height - 1.5, abs=0.3)
