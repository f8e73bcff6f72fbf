"""Assessments of a bond that yields, or that comes loose."""

import pytest

import fracture

CHECKED = {"assessment.limit_stress": 150, "assessment.averaging_length": 3}


def checks_of(result):
    return {check.name: check for check in result.checks}


def test_a_bond_that_yields_strains_more_and_gets_no_warning_of_it(small_repair):
    case = small_repair.with_values(CHECKED | {"assessment.adhesive_shear_yield": 12})
    elastic, plastic = (
        fracture.assess(case.with_values({"adhesive.material.shear_yield": strength}))
        for strength in (None, 12)
    )
    name = "adhesive_shear_strain_crack"
    assert checks_of(plastic)[name].value > 1.1 * checks_of(elastic)[name].value
    assert any("would yield" in warning for warning in elastic.warnings)
    assert not any("would yield" in warning for warning in plastic.warnings)


def test_the_end_of_the_bond_is_checked_where_a_disbond_has_moved_it(small_repair):
    loose = {"at": "end", "half_height": 2, "growth": {"C": 1e-4, "m": 1, "rate_unit": "mm/cycle"}}
    changes = {"adhesive.disbond": loose, "assessment.design_a": 11}
    result = fracture.assess(small_repair.with_values(CHECKED | changes))
    height, end = (
        result.intact.run.disbond_half_height,
        checks_of(result)["adhesive_shear_strain_end"],
    )
    assert height > 2.05
    assert abs(end.y) == pytest.approx(small_repair.patch.length / 2 - height - 1.5, abs=0.3)
