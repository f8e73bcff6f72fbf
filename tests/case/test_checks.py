import contextlib
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracture
from fracture import InputError
from fracture.case.table import CaseTable
from fracture.growth.checks import check_growth

SURFACE = {"crack.type": "surface", "crack.a": 2, "crack.c": 4}
HOLE = {"crack.type": "hole", "crack.radius": 5}
EDGE = {"crack.type": "edge", "patch.width": 60}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"load.ratio": 1}, "load.ratio = 1"),
        ({"load.ratio": 2}, "load.ratio = 2.*below the valley"),
        ({"load.max_stress": -10}, "load.ratio.*below the valley"),
        ({"load.ratio": None}, "load.ratio is missing"),
        ({"load.max_stress": 45e6}, "load.max_stress"),
        ({"load.flights_per_pass": 5}, "load.flights_per_pass.*load.spectrum"),
        ({"load.spectrum": "absent.txt"}, "load.spectrum.*absent.txt"),
        ({"load.grips": "clampd"}, 'load.grips.*Is it "clamped"'),
        ({"load.temperature_change": -100}, "plate.material.alpha.*patch.material.alpha2"),
        ({"growth.m": 0}, "growth.m = 0"),
        ({"growth.k_unit": None}, "growth.k_unit is missing"),
        ({"growth.k_unit": "MPa"}, "growth.k_unit"),
        ({"growth.rate_unit": "m/s"}, "growth.rate_unit"),
        ({"growth.gamma": 0.5}, "growth.gamma.*does not apply"),
        ({"growth.law": "walker"}, "growth.gamma is missing"),
        ({"growth.retardation": "willenborg"}, "plate.material.yield_strength"),
        ({"plate.thicknes": 2}, "plate.thicknes .*Did you mean plate.thickness"),
        ({"plate.thicknes": None}, "Did you mean plate.thickness"),
        ({"load.R": 0.1}, "Did you mean load.ratio"),
        ({"crack.stop_at": 30}, "growth.stop_at"),
        ({"plat.width": 1}, "Did you mean plate"),
        ({"plate.width.x": 1}, "plate.width holds one value"),
        ({"plate.thickness": math.nan}, "plate.thickness"),
        ({"plate.thickness": True}, "plate.thickness = true"),
        ({"plate.thickness": -1}, "plate.thickness = -1"),
        ({"plate.thickness": "1,5 mm"}, "plate.thickness.*ambiguous"),
        ({"plate.length": 1e5}, "plate.length.*5000"),
        ({"plate.material.E": 71.02}, 'plate.material.E.*"71.02 GPa"'),
        ({"plate.material.E": 71e9}, "plate.material.E.*Pa"),
        ({"plate.material.nu": 0.5}, "plate.material.nu"),
        ({"plate.material.alpha": 23}, "plate.material.alpha.*23e-6"),
        ({"plate.material": "2042-T3"}, 'plate.material.*Is it "2024-T3"'),
        ({"plate.material": "boron/epoxy"}, "plate.material.*no such alloy"),
        ({"adhesive.material.E": 2.76}, 'adhesive.material.E.*"2.76 GPa"'),
        ({"patch.material.G12": 5.5}, 'patch.material.G12.*"5.5 GPa"'),
        ({"patch.material.nu23": 1.2}, "patch.material.nu23.*positive definite"),
        ({"patch.material": {"E": 70, "nu": 0.3}}, "patch.material.E = 70"),
        ({"patch.width": 101}, "patch.width.*larger than the plate"),
        ({"patch.length": 241}, "patch.length.*larger than the plate"),
        ({"patch.taper": 40}, "patch.taper"),
        ({"patch.sides": 3}, "patch.sides"),
        ({"patch.thickness": 1, "patch.stiffness_ratio": 1}, "ratio and patch.thickness"),
        ({"patch.layup": "[0_4]"}, "patch.ply_thickness is missing"),
        (EDGE | {"patch.offset": -21}, "patch.offset.*overhang"),
        ({"adhesive": None}, "adhesive is missing"),
        ({"adhesive.cracked": 2}, "adhesive.cracked"),
        ({"adhesive.disbond": {"shape": "strip", "half_height": 40}}, "disbond.half_height"),
        ({"crack.a": 49.5}, "crack.a = 49.5"),
        ({"crack.a": 1e-3}, "crack.a.*too small"),
        ({"crack.radius": 5}, "crack.radius.*does not apply"),
        ({"crack.type": "hole"}, "crack.radius is missing"),
        (HOLE | {"crack.a": 45}, "crack.a = 45"),
        (HOLE | {"crack.radius": 50}, "crack.radius"),
        (SURFACE | {"crack.a": 5.8}, "crack.a.*depth"),
        (SURFACE | {"crack.c": 21}, "crack.c.*a/c"),
        (SURFACE | {"crack.front": [[1, 0], [1, 6]]}, "crack.front.*does not apply"),
        ({"crack.a": 9, "crack.front": [[9, 0], [9, 6]]}, "crack.a and crack.front"),
        ({"crack.front": [[0.5, 10], [6, 11]]}, "crack.front.*span"),
        ({"crack.front": [[9, 0], [9, 4], [9, 3], [9, 6]]}, "crack.front.*order"),
        ({"crack.front": [[9, 0]]}, "crack.front"),
        ({"assessment.patch_sn": {"A": [1]}}, "assessment.patch_sn"),
        ({"format": 2}, "format = 2.*upgrade"),
    ],
)
def test_bad_input(paper, values, words):
    """Bad input is refused with a message that names its dotted key and the cause."""
    with pytest.raises(InputError, match=words):
        paper.with_values(values)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"growth.stop_at": 10}, "growth.stop_at.*not beyond"),
        ({"growth.stop_at": 50}, "growth.stop_at.*not inside"),
        ({"growth.stop_at": None}, "growth.stop_at is missing"),
        ({"crack.front": [[31, 0], [28, 6]]}, "growth.stop_at.*not beyond"),
        (HOLE | {"growth.stop_at": 46}, "growth.stop_at.*not inside"),
        ({"growth.stop_at_depth": 3}, "growth.stop_at_depth.*does not apply"),
        (SURFACE | {"growth.stop_at_depth": 6.1}, "growth.stop_at_depth"),
        (SURFACE | {"growth.stop_at_depth": 2}, "growth.stop_at_depth"),
        ({"growth": None, "load.ratio": None}, "growth is missing"),
    ],
)
def test_bad_stops(paper, values, words):
    """A case with bad stops opens, for `sif`, and is refused only for growth."""
    case = paper.with_values(values)
    with pytest.raises(InputError, match=words):
        check_growth(case)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"load.max_stress": -10, "load.ratio": 4},
        {"load.max_stress": 0, "load.bending_stress": 50},
        {"crack.type": "CENTER", "load.grips": "Free"},
        EDGE | {"patch.offset": -20, "growth.stop_at": 80},
        SURFACE | {"growth.stop_at": None, "growth.stop_at_depth": 6},
        {"growth.C": 1e-11, "growth.m": 3},
        {"plate.support": "edges", "plate.thickness": 2},
        {"plate.support": "edges", "patch.sides": 2},
        {"growth.C": 4.1e-9, "growth.rate_unit": "in/cycle", "growth.k_unit": "ksi√in"},
    ],
)
def test_good_input(paper, values):
    """A sound case can be grown, and draws no warning."""
    case = paper.with_values(values)
    assert check_growth(case) is case.growth
    assert case.warnings == ()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"growth.rate_unit": "mm/cycle"}, "growth.C"),
        ({"growth.C": 1.35e-7}, "growth.C"),
        ({"growth.k_unit": "N/mm^1.5"}, "growth.C"),
        ({"plate.thickness": 0.25}, "plate.thickness"),
        ({"adhesive.thickness": 0.005}, "adhesive.thickness"),
        (EDGE | {"patch.width": 20}, "covers none"),
        ({"plate.support": "edges"}, "16.7 thicknesses wide"),
    ],
)
def test_warnings(paper, values, words):
    """An implausible value, such as one in the wrong unit, draws one warning."""
    (warning,) = paper.with_values(values).warnings
    assert words in warning


def test_classes_check_their_input():
    """A table built in Python raises the same InputError as a case file would."""
    with pytest.raises(InputError, match="plate.thickness = -1"):
        fracture.Plate(width=100, length=240, thickness=-1, material="2024-T3")


KEYS = sorted(t.dotted(name) for t in CaseTable.__subclasses__() for name in t.model_fields)
SCALARS = st.none() | st.booleans() | st.floats() | st.integers() | st.text("01 m[]", max_size=4)
VALUES = SCALARS | st.lists(st.lists(SCALARS, max_size=2)) | st.dictionaries(st.just("E"), SCALARS)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=2))
def test_any_value(paper, values):
    """Any value at any key gives an InputError, or a case that survives strict JSON."""
    case = None
    with contextlib.suppress(InputError):
        case = paper.with_values(values)
    if case:
        stored = fracture.Case.from_dict(json.loads(json.dumps(case.to_dict(), allow_nan=False)))
        assert (stored, stored.digest, stored.warnings) == (case, case.digest, case.warnings)
