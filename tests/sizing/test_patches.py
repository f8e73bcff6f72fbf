"""The patches to choose from: their volumes and plies, Rose's start, and what is refused."""

import numpy as np
import pytest
import shapely

import fracture
from fracture.case.outline import outline
from fracture.sizing import rose
from fracture.sizing.designing import prepared
from fracture.sizing.plies import ply_table
from fracture.sizing.space import Space

SHAPES = {
    "rectangle": {"patch.side_taper": 4},
    "ellipse": {"patch.shape": "ellipse"},
    "octagon": {"patch.shape": "octagon", "patch.chamfer": 12},
    "polygon": {
        "patch.shape": "polygon",
        "patch.outline": [[-30, -30], [30, -30], [20, 0], [30, 30], [-30, 30]],
    },
}
DESIGN = {"layup": "[0/90]ns", "n": [2, 6], "length": [50, 90], "taper": [0, 12]}


@pytest.fixture(params=SHAPES)
def shaped(plied, request):
    space = Space(plied.with_values(SHAPES[request.param] | {"patch.sides": 2, "design": DESIGN}))
    return space, space.nearest({"n": 5, "length": 84, "taper": 10})


def test_volume_is_that_of_the_models_tapered_patches(shaped):
    space, point = shaped
    patch = space.case_at(point).patch
    shape, places = outline(patch), np.mgrid[-30:30:0.25, -42:42:0.25].reshape(2, -1).T + 0.125
    area = (shape.contains(places) * shape.thickness_share(places)).sum() / 16
    assert (patch.length, patch.width) == (84, 60)
    assert space.volume(point) == pytest.approx(2 * 20 * 0.132 * area, rel=0.003)


def test_the_plies_as_cut_have_the_models_volume(shaped):
    space, point = shaped
    plies = ply_table(patch := space.case_at(point).patch)

    def area(ply):
        if patch.outline:
            return shapely.Polygon(eval(ply["outline"].replace(") (", "), ("))).area
        box = ply["length"] * ply["width"]
        return box * np.pi / 4 if patch.shape == "ellipse" else box - 2 * ply.get("chamfer", 0) ** 2

    assert [ply["angle"] for ply in plies] == [0, 90] * 5 + [90, 0] * 5
    assert (plies[0]["length"], plies[0]["width"]) == (84, 60)
    assert 2 * 0.132 * sum(map(area, plies)) == pytest.approx(space.volume(point), rel=0.005)


def test_roses_limit(paper):
    """For the paper's materials on both faces of 2 mm, an independent code has 1.62 MPa sqrt(m)."""
    case = paper.with_values({"patch.sides": 2, "plate.thickness": 2})
    assert rose.limiting_k(case, 45) == pytest.approx(1.62, rel=0.01)


def test_the_start_is_the_fewest_plies_that_carry_the_plates_load(plied):
    """90 MPa on 3 mm strains plies of 204 GPa and 0.132 mm by 0.001 if there are 10.03 of them."""
    space, start = prepared(plied.with_values({"design": {"layup": "[0_n]", "n": [2, 30]}}))
    assert space.values(start) == {"n": 11}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"design": None}, "design is missing"),
        ({"patch": None}, "patch is missing"),
        ({"design": {"min_life": 1e5}}, "nothing is left to choose"),
        ({"patch.stiffness_ratio": 1}, "patch.ply_thickness is missing"),
        ({"design.length": [60, 900]}, r"design\.length.*200 mm"),
        ({"design.taper": [50, 70]}, "no patch in its ranges.*patch.taper"),
        ({"design.min_life": 1e6, "growth.max_cycles": 1e5}, r"design\.min_life.*max_cycles"),
        ({"design.min_interval": 1e4, "assessment.detectable_a": None}, "detectable_a"),
        ({"assessment": {"limit_stress": 90}, "plate.material.yield_strength": None}, "any patch"),
    ],
)
def test_bad_input_is_refused_before_any_trial(plied, values, words, tmp_path):
    with pytest.raises(fracture.InputError, match=words):
        fracture.design(plied.with_values({"design": DESIGN}).with_values(values), out=tmp_path)
    assert not list(tmp_path.iterdir())
