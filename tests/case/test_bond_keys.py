"""The keys of yield, contact, a local cure, a growing disbond and a residual stress."""

import re

import numpy as np
import pytest
from verification.cases import BARE, CURED, STIFFENED, paper

import fracture
from fracture.case.overrides import parse_settings
from fracture.case.panel import symmetry
from fracture.crack import residual
from fracture.crack.residual import ResidualStress

LAW = {"C": 1, "m": 3, "rate_unit": "mm/cycle"}
ALL = CURED | {
    "adhesive.material.G": "0.1 Msi",
    "adhesive.material.shear_yield": "5 ksi",
    "adhesive.disbond": {"at": "end", "half_height": 3, "growth": LAW},
    "analysis.contact": True,
    "load.local_cure": {"radius": "3 in", "rise": "180 degF"},
    "plate.residual_stress": {"x": [0, "1 in"], "stress": ["-10 ksi", 0]},
}


def test_they_take_units_and_survive_a_round_trip():
    case = paper(ALL)
    assert case.load.local_cure == fracture.LocalCure(radius=76.2, rise=100)
    assert case.adhesive.material.shear_yield == pytest.approx(34.47, abs=0.01)
    assert ResidualStress.of(case).at(np.array([12.7]), np.zeros(1)) == pytest.approx(-34.47, 1e-3)
    assert fracture.Case.from_dict(case.to_dict()).digest == case.digest
    assert case.with_values({}) == case


def test_the_shear_modulus_stands_in_place_of_e_each_way():
    case = paper({"adhesive.material.G": 800})
    assert pytest.approx(2 * 800 * 1.32) == case.adhesive.material.E
    assert (
        pytest.approx(2240) == case.with_values({"adhesive.material.nu": 0.4}).adhesive.material.E
    )
    assert case.with_values({"adhesive.material.E": 1000}).adhesive.material.G is None
    named = paper({"adhesive.material": {"name": "FM 73", "G": 500}}).adhesive.material
    assert named.shear_modulus == pytest.approx(500)
    stiffened = paper(STIFFENED).with_values({"stringers.0.bond.material.G": 500})
    assert stiffened.stringers[0].bond.material.shear_modulus == pytest.approx(500)


def test_a_library_name_alone_does_not_yield():
    assert paper({"adhesive.material": "FM 73"}).adhesive.material.shear_yield is None


def test_set_reaches_every_key():
    typed = ["adhesive.disbond.growth.C=2", "plate.residual_stress={x=[0,5],stress=[9,0]}"]
    case = paper(ALL).with_values(parse_settings([*typed, "load.local_cure.rise=50"]))
    assert (case.adhesive.disbond.growth.C, case.load.local_cure.rise) == (2, 50)
    assert ResidualStress.of(case).greatest == 9


def test_a_bare_plate_loses_the_cure_of_its_patch():
    assert paper(ALL).with_values({"patch": None}).load.local_cure is None


def test_they_end_a_symmetry_that_they_do_not_share():
    assert not symmetry(
        paper(STIFFENED).with_values({"stringers.0.bond.material.shear_yield": 9})
    ).x
    square = {"patch.width": 50, "patch.length": 50, "patch.angle": 45, "patch.material": "2024-T3"}
    assert symmetry(paper(square)).x
    assert not symmetry(paper(square, {"adhesive.disbond": {"at": "end", "half_height": 3}})).x


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"adhesive.material": {"E": 2000, "G": 700, "nu": 0.3}}, "E and adhesive.material.G are"),
        ({"adhesive.material.G": 0.8}, 'G = 0.8: .* Write "0.8 GPa"'),
        ({"adhesive.material.shear_yield": -3}, "shear_yield = -3: this must be at least"),
        ({"adhesive.material.yield_strength": 50}, "adhesive.material.shear_yield"),
        ({"analysis.friction": 0.3}, "Friction .* is not modelled"),
        ({"load.local_cure": {"radius": 70, "rise": 100}}, "alpha.*With load.local_cure"),
        (CURED | {"load.local_cure": {"radius": 60, "rise": 100}}, "at least 64.1 mm"),
        (CURED | {"load.local_cure": {"radius": 70, "rise": -100}}, "rise = -100: .* positive"),
        (BARE | CURED | {"load.local_cure": {"radius": 70, "rise": 9}}, "patch"),
        ({"adhesive.disbond": {"at": "end", "shape": "ellipse", "half_height": 2}}, "is a strip"),
        ({"adhesive.disbond": {"at": "end", "half_height": 40}}, "Set it below 40 mm"),
        (
            {"adhesive.disbond": {"at": "end", "half_height": 4, "growth": {"C": 1, "m": 3}}},
            "adhesive.disbond.growth.rate_unit is missing",
        ),
        ({"plate.residual_stress": 50}, "plate.residual_stress = 50: give the name of a file"),
        ({"plate.residual_stress": {"x": [0, 1], "stress": [1]}}, "lists of equal length"),
        ({"plate.residual_stress": "gone.csv"}, "gone.csv cannot be read"),
    ],
)
def test_bad_input_names_its_key_and_the_fix(changes, message):
    with pytest.raises(fracture.InputError, match=message):
        paper(changes)


def test_a_table_may_be_an_array():
    assert (
        ResidualStress.of(paper({"plate.residual_stress": np.array([[0, 9], [5, 0]])})).greatest
        == 9
    )


def test_a_strength_in_psi_gets_a_warning():
    assert (
        "shear_yield = 4350 MPa is outside"
        in paper({"adhesive.material.shear_yield": 4350}).warnings[0]
    )


def test_a_patch_over_a_crack_that_a_residual_stress_has_opened_gets_a_warning():
    pulled, pressed = (paper({"plate.residual_stress": [[0, s], [20, 0]]}) for s in (90, -90))
    assert [len(list(residual.warnings(case))) for case in (pulled, pressed)] == [1, 0]


def test_a_disbond_may_not_start_past_its_stop():
    with pytest.raises(fracture.InputError, match="ends the run at 36 mm"):
        fracture.grow(paper(ALL, {"adhesive.disbond.half_height": 37}))


def test_a_disbond_cannot_grow_on_a_crack_that_the_patch_all_but_misses():
    loose = {"adhesive.disbond": {"shape": "ellipse", "half_height": 2, "growth": LAW}}
    with pytest.raises(fracture.InputError, match=r"disbond\.growth.*covers 10%"):
        fracture.grow(paper(loose, {"patch.width": 30, "patch.offset": 23}))


def with_table(tmp_path, text, **changes):
    (file := tmp_path / "stress.csv").write_text(text, "utf-8")
    return paper(BARE, {"plate.residual_stress": file}, changes)


@pytest.mark.parametrize(
    "text",
    [
        "x,stress\n0,-100\n25.4,0\n",
        "0 -100\n25.4 0\n",
        "Stress (MPa);x (in)\n0;1\n-100,0;0\n",
        "distance [m]\tσ [GPa]\n0\t-0.1\n0.0254\t0\n",
        "x,stress\n-25.4,0\n0,-100\n25.4,0\n",
        "x,z,stress\n0,0,-50\n0,6,-150\n25.4,0,0\n25.4,6,0\n",
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, text):
    table = ResidualStress.of(with_table(tmp_path, text))
    assert table.at(np.array([0, 12.7, 30]), np.full(3, 3.0)) == pytest.approx([-100, -50, 0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,stress\n0,-100\n", "at least two values of x"),
        ("x,stress\n0,-100\n5,\n9,0\n", "line 3"),
        ("x,stress\n0,-1e8\n9,0\n", r"line 2: .*stress \(psi\)"),
        ("x,stress (%)\n0,-50\n9,0\n", "percentage"),
        ("x,stress\n0,-100\n9,0\n0,-50\n9,0\n", "add a column z"),
        ("x,stress\n-9,40\n0,-100\n9,0\n", "no mirror image"),
        ("x,z,stress\n0,-3,1\n9,-3,0\n0,3,1\n9,3,0\n", "line 2: z = -3 mm lies outside"),
        ("0,0,1\n9,0,0\n0,3,1\n9,3,0\n", "header"),
    ],
)
def test_a_table_in_doubt_is_refused_before_any_run(tmp_path, text, message):
    with pytest.raises(fracture.InputError, match=f"(?s)plate.residual_stress: .*{message}"):
        fracture.grow(with_table(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x,stress\n0,-100\n9,-2\n", None),
        ("x,stress\n0,-100\n50,-100\n", None),  # to the plate's edge
        ("x,stress\n0,-100\n9,40\n", "ends at x = 9 mm with 40 MPa"),
        ("x,z,stress\n0,0,50\n9,0,50\n0,6,-99\n50,6,-99\n", "ends at x = 9 mm with 50 MPa"),
        ("x,stress\n0,-100\n0.025,0\n", "A bare x is in mm"),
        ("x,stress\n3,-100\n9,0\n", "starts at x = 3 mm"),
        ("x,z,stress\n0,0,1\n9,0,0\n0,1,2\n9,1,0\n", "z from 0 to 1 mm only"),
    ],
)
def test_a_table_that_leaves_much_unsaid_gets_a_warning(tmp_path, text, warning):
    found = list(residual.warnings(with_table(tmp_path, text)))
    assert [bool(re.search(warning, each)) for each in found] == [True] * bool(warning)
