"""crack.angle, load.shear_stress and analysis.path."""

import pytest
from verification.cases import BARE, CYLINDER, paper

import fracture
from fracture.case.panel import Symmetry, crack_tips, is_coupon, symmetry

FREE = {"load.grips": "free"}
HOLE = {"crack": {"type": "hole", "radius": 2, "a": 3}}


@pytest.mark.parametrize(
    ("changes", "tips"),
    [
        ({"crack.angle": 90}, [(0, 1j), (0, -1j)]),
        ({"crack.angle": "-1.5707963267948966 rad"}, [(0, 1j), (0, -1j)]),
        ({"crack.angle": 150}, [(0, 0.75**0.5 - 0.5j), (0, -(0.75**0.5) + 0.5j)]),
        ({"crack.type": "edge", "crack.angle": 30}, [(-50, 0.75**0.5 + 0.5j)]),
        (
            {"crack.type": "edge", "crack.side": "right", "crack.angle": 30},
            [(50, -(0.75**0.5) - 0.5j)],
        ),
        (HOLE | {"crack.angle": 90}, [(2j, 1j)]),
        (HOLE | {"crack.angle": 90, "crack.side": "left"}, [(-2j, -1j)]),
    ],
)
def test_a_crack_is_turned_anticlockwise_and_its_tip_at_greater_x_is_first(changes, tips):
    found = [(tip.origin, tip.heading) for tip in crack_tips(paper(BARE, changes))]
    assert found == [pytest.approx(tip, abs=1e-12) for tip in tips]


def test_defaults_keep_the_digest_and_the_coupon():
    plain = paper()
    stated = paper({"crack.angle": 0, "load.shear_stress": 0, "analysis.path": "free"})
    assert stated.digest == plain.digest
    assert is_coupon(paper({"analysis.path": "straight"}))
    for changes in ({"crack.angle": 1}, FREE | {"load.shear_stress": "1 ksi"}):
        assert symmetry(paper(changes)) == Symmetry(x=False, y=False)
        assert not is_coupon(paper(changes))


def test_two_cracks_at_opposite_angles_are_mirror_images():
    cracks = [{"type": "centre", "a": 5, "x": 20 * side, "angle": 30 * side} for side in (1, -1)]
    assert symmetry(paper({"crack": None, "cracks": cracks})) == Symmetry(x=True, y=False)


CROSSING = [{"type": "centre", "a": 9, "y": y, "angle": angle} for y, angle in ((0, 60), (5, 0))]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load.shear_stress": 10}, 'load.shear_stress = 10 MPa.*load.grips = "free"'),
        (CYLINDER | {"load.shear_stress": 10}, "load.shear_stress = 10.*curved plate"),
        (FREE | {"load.shear_stress": 9000}, "load.shear_stress = 9000 MPa.*strain"),
        ({"crack.type": "edge", "crack.angle": -85}, "crack.angle = -85.*within 75"),
        ({"crack": {"type": "corner", "a": 1, "c": 2, "angle": 5}}, "crack.angle = 5.*its plane"),
        ({"analysis.path": "curved"}, 'analysis.path = "curved".*straight'),
        (BARE | {"plate.length": 19, "crack.angle": 80}, "crack.a = 10.*plate.length = 19"),
        (
            {"crack": None, "cracks": CROSSING},
            r"cracks.1.*overlaps cracks.0, from \(-4.5, -7.794\)",
        ),
        ({"crack.angle": 45, "holes": [{"x": 6, "y": 6, "radius": 1}]}, "starts in this hole"),
        ({"load.tau": 5}, "load.shear_stress"),
    ],
)
def test_bad_input_is_refused_by_name(changes, words):
    with pytest.raises(fracture.InputError, match=words):
        paper(changes)
