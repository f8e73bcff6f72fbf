"""The stress on the weakest section, against sums by hand on a plate 100 by 2 under 45 MPa."""

import numpy as np
import pytest
from verification.cases import BARE, paper

from fracture.crack.layout import Layout
from fracture.growth.net_section import NetSection
from fracture.growth.rate import GrowthRate

STRAP = {
    "x": 30,
    "material": {"E": 2 * 71020, "nu": 0.3},
    "flange": {"width": 10, "thickness": 1},
    "web": {"height": 5, "thickness": 2},
    "bond": {"thickness": 0.2, "material": {"E": 2000, "nu": 0.35}},
}


def stress(*changes):
    case = paper(*changes, thickness=2)
    lengths = [case.all_cracks[site.crack].a for site in Layout(case).modelled]
    return NetSection(Layout(case)).stress(2.0 * np.array(lengths))


def cracks(*rows):
    return {
        "crack": None,
        "cracks": [{"type": "centre", "x": x, "y": y, "a": a} for x, y, a in rows],
    }


def hole(x, y, bearing=0):
    return {"holes": [{"x": x, "y": y, "radius": 5, "bearing_stress": bearing}]}


@pytest.mark.parametrize(
    ("changes", "force", "width"),
    [
        (cracks((-20, 0, 5), (20, 0, 5)), 4500, 80),
        (cracks((-20, 7, 5), (10, 7, 8)) | hole(35, 7), 4500, 64),
        (cracks((-20, 0, 5), (10, 6, 8)), 4500, 57 + np.sqrt(17**2 + 6**2 / 3)),
        (cracks((0, 0, 10), (12, 3, 10)), 4500, 68 + 3 / np.sqrt(3)),
        (cracks((-20, -50, 5), (10, 50, 8)), 4500, 84),
        (hole(30, 0, 100), 5500, 70),
        (hole(30, 80, 100), 5500, 80),
        (hole(30, -80, 10), 4500, 80),
        (hole(30, 80, 100) | {"load.max_stress": 0}, 1000, 80),
        ({"stringers": [STRAP]}, 45 * 120, 100),
        ({"stringers": [STRAP], "plate.radius": 500, "load.grips": None}, 4500, 100),
    ],
    ids=[
        *("twins", "a line with a hole", "staggered", "overlapping", "far apart"),
        *("pin on the line", "pin beyond", "pin before", "pin alone"),
        *("stringer", "frame"),
    ],
)
def test_the_stress_is_the_force_over_the_net_width(changes, force, width):
    assert stress(BARE, changes) == pytest.approx(force / width)


def test_a_patch_bridges_with_its_section_on_the_cracks_line():
    """A circle of radius 10 has a chord of 16 at 6 from its centre. A side taper loses 45 %."""
    patch = {"patch.width": 20, "patch.length": 20, "patch.stiffness_ratio": 0.5, "crack.a": 15}
    circle = {"patch.shape": "ellipse", "patch.offset_y": 6}
    assert stress(patch, circle) == pytest.approx(4500 / (70 + 0.5 * 16))
    assert stress(patch, {"patch.side_taper": 4}) == pytest.approx(4500 / (70 + 0.5 * 16.4))


def test_more_cracking_never_lowers_the_stress():
    generator = np.random.default_rng(13)
    for _ in range(20):
        rows = [(x, generator.uniform(-15, 15), 2) for x in (-30, -9, 12, 33)]
        section, areas = NetSection(Layout(paper(BARE, cracks(*rows)))), generator.uniform(1, 60, 8)
        assert 45 < section.stress(areas) <= section.stress(areas + generator.uniform(0, 3, 8))


def test_a_pin_that_reverses_is_warned_of():
    case = paper(BARE, hole(30, 0, 100), {"load.max_stress": 0, "load.ratio": -1})
    warnings = " ".join(GrowthRate.of(case).warnings(np.array([[10.0], [-10.0]])))
    assert "goes into compression" in warnings and "other half of its bore" in warnings


def test_a_slanted_crack_counts_by_its_width_and_shear_adds_by_von_mises():
    changes = {"crack.angle": 60, "load.shear_stress": 20, "load.grips": "free"}
    assert stress(BARE, changes) == pytest.approx(np.hypot(45, 20 * 3**0.5) * 100 / 90)
