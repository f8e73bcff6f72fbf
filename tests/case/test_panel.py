import contextlib
import json
import pickle

import pytest
from commands import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

import fracture
from fracture import Case, InputError, load_case
from fracture.case import differences, examples, panel
from fracture.case.model import variations
from fracture.case.overrides import parse_settings
from fracture.case.table import tables_in
from fracture.growth.checks import check_growth
from fracture.reports.inputs import input_tables
from fracture.sweeps import grid


def stringer(x, **changes):
    return {
        "x": x,
        "material": "2024-T3",
        "flange": {"width": 10, "thickness": 2},
        "web": {"height": 20, "thickness": 2},
        "bond": {"thickness": 0.2, "material": "epoxy"},
    } | changes


def hole(x, y, radius=3, **changes):
    return {"x": x, "y": y, "radius": radius} | changes


def centre(x, a=5, **changes):
    return {"type": "centre", "x": x, "a": a} | changes


def polygon(*points):
    return {"patch.shape": "polygon", "patch.outline": list(points)}


def plies(layup, thickness=0.2):
    return {"patch.layup": layup, "patch.ply_thickness": thickness}


NARROW = {"patch.width": 60}
FRAMED = NARROW | {"stringers": [stringer(-40), stringer(40)]}
HOLE = {"crack.type": "hole", "crack.radius": 5}
EDGE = {"type": "edge", "a": 5}
CURVED = {"plate.radius": 500}
ELLIPSE = NARROW | {"patch.shape": "ellipse"}
OCTAGON = NARROW | {"patch.shape": "octagon", "patch.chamfer": 10}
SQUARE = {"patch.width": 40, "patch.length": 40, "patch.material": "2024-T3"}
EVERYTHING = (
    FRAMED
    | CURVED
    | polygon([-30, -40], [30, -40], [25, 40], [0, 30], [-25, 40])
    | {"patch.width": None, "patch.taper": 5, "patch.angle": 2, "patch.offset_y": 3}
    | {"holes": [hole(0, 80, bearing_stress=20)], "load.bearing_stress": 30}
    | {"cracks": [centre(-12), hole(12, 0, type="hole", a=2, side="left")]}
)


@pytest.fixture(scope="module")
def full(paper):
    return paper.with_values(EVERYTHING)


def stored(case):
    return Case.from_dict(json.loads(json.dumps(case.to_dict(), allow_nan=False)))


def test_a_panel_survives_storage(full):
    for copy in (stored(full), pickle.loads(pickle.dumps(full)), full.with_values({})):
        assert (copy, copy.digest) == (full, full.digest)
    assert full.crack is full.cracks[0] and full.all_cracks == full.cracks
    assert (full.patch.width, full.patch.length) == (60, 80)


def test_unused_keys_leave_no_trace(paper):
    """A coupon's document has only the keys of the release, even if defaults are spelt out."""
    defaults = {"patch.shape": "rectangle", "patch.angle": 0, "crack.y": 0, "holes": []}
    edge = paper.with_values({"crack.type": "edge"})
    same = edge.with_values(defaults | {"crack.side": "left", "load.bearing_stress": 0})
    assert (same.digest, same.to_dict()) == (edge.digest, edge.to_dict())
    released = json.loads((ROOT / "tests/fixtures/interface/0.1.0.json").read_text("utf-8"))["case"]
    document = same.to_dict()
    assert set(document) <= set(released["case"])
    for table in ("plate", "crack", "patch", "load"):
        assert set(document[table]) <= set(released[f"case.{table}"])


def test_classes_build_the_same_case(paper):
    part = fracture.Stringer(
        x="4 cm",
        material=fracture.PlateMaterial(name="2024-T3"),
        flange=fracture.Flange(width=10, thickness=2),
        web=fracture.Web(height=20, thickness=2),
        bond=fracture.Bond(thickness=0.2, material="epoxy"),
    )
    built = Case(
        plate=paper.plate,
        cracks=[fracture.Crack(**centre(-10)), fracture.Crack(**centre(10))],
        holes=[fracture.Hole(**hole(0, 50))],
        stringers=[part],
        load=paper.load,
    )
    values = {"cracks": [centre(-10), centre(10)], "holes.0": hole(0, 50), "stringers.0": part}
    assert built == paper.with_values(values | {"patch": None, "growth": None})
    assert built.with_values({"stringers": [stringer(40)]}) == built


def test_settings_reach_into_lists(full):
    texts = ["stringers.1.flange.width=0.5 in", "stringers.0.bond.material.E=2 GPa"]
    texts += ["cracks.0.front=[[4, 0], [5, 6]]", "patch.angle=0.1 rad", "stringers.0.web=none"]
    case = full.with_values(parse_settings(texts))
    assert set(differences(full, case)) == {
        *("stringers.1.flange.width", "stringers.0.bond.material.E", "patch.angle"),
        *("cracks.0.a", "cracks.0.front", "stringers.0.web.height", "stringers.0.web.thickness"),
    }
    assert (case.stringers[1].flange.width, case.patch.angle) == pytest.approx((12.7, 5.729578))


def test_entries_keep_their_numbers_while_others_go(full):
    case = full.with_values(
        {"stringers.0": None, "stringers.1.x": 41, "stringers.2": stringer(-42)}
    )
    assert [each.x for each in case.stringers] == [41, -42]


def test_a_new_shape_or_crack_replaces_the_old(paper, full):
    box = {"patch.shape": "rectangle", "patch.width": 100, "patch.length": 80}
    assert paper.with_values(polygon([0, 9], [-9, -9], [9, -9])).with_values(box) == paper
    one = full.with_values({"crack": centre(0), "load.bearing_stress": None})
    assert (one.cracks, one.crack.x) == ((), 0)


def test_a_file_for_a_flat_plate_can_be_curved(paper_file):
    assert load_case(paper_file, CURVED | {"plate.support": "none"}).plate.radius == 500


def test_a_sweep_varies_an_entry(full):
    vary = grid.parse_vary(["stringers.1.x=4 cm,42", "holes.0=none,{x=0,y=90,radius=2}"])
    planned = grid.plan(variations(full), vary, False, fixed={"stringers.0": None})
    found = [tuple(member["parameters"].values()) for member in planned.members]
    moved = hole(0, 90, 2, bearing_stress=0)
    assert found == [(40, None), (40, moved), (42, None), (42, moved)]


def test_the_report_lists_what_is_used(paper, full):
    def rows(*cases):
        return {table.title: dict(table.rows) for table in input_tables(cases)}

    tables = rows(full, full.with_values({"patch.offset_y": 0}))
    assert tables["[[stringers]] 1"]["flange.width"] == "10 mm"
    assert tables["[[holes]] 0"]["bearing_stress"] == "20 MPa"
    assert tables["[patch]"]["offset_y"] == "varies: 3 mm; 0 mm"
    assert "[crack]" not in tables and "grips" not in tables["[load]"]
    assert rows(paper)["[crack]"] == {"type": "centre", "a": "10 mm"}


def test_tips_and_bores(paper):
    cracks = [centre(10, y=20), EDGE | {"side": "right"}, hole(-20, 0, type="hole", a=1, count=2)]
    cracks += [hole(0, -20, type="hole", a=1, side="left", bearing_stress=0), EDGE]
    case = paper.with_values({"cracks": cracks, "holes.0": hole(0, 60), "load.bearing_stress": 7})
    tips = [
        (t.crack, t.origin.real, t.origin.imag, t.heading, panel.room_ahead(case, t))
        for t in panel.crack_tips(case)
    ]
    assert tips == [
        *((0, 10, 20, 1, 40), (0, 10, 20, -1, 60), (1, 50, 0, -1, 100)),
        *((2, -17, 0, 1, 67), (2, -23, 0, -1, 27), (3, -3, -20, -1, 47), (4, -50, 0, 1, 100)),
    ]
    assert [(b.crack, b.bearing_stress) for b in panel.bores(case)] == [(2, 7), (3, 0), (None, 0)]


@pytest.mark.parametrize(
    ("values", "planes", "coupon"),
    [
        ({}, "xy", True),
        (HOLE | NARROW | {"patch.offset": 5}, "y", True),
        (plies("[0/±45/90]s"), "xy", True),
        ({"crack": EDGE}, "y", True),
        ({"crack": EDGE | {"side": "right"}}, "y", False),
        (HOLE | {"crack.side": "left"}, "y", False),
        (HOLE | {"crack.count": 2, "load.bearing_stress": 9}, "x", False),
        (NARROW | {"patch.offset": 5}, "y", False),
        ({"patch.offset_y": 5}, "x", False),
        ({"crack.y": 5}, "x", False),
        ({"crack.x": 5}, "y", False),
        ({"patch.side_taper": 5}, "xy", False),
        (plies("[0/45]s"), "", False),
        ({"patch.angle": 90}, "xy", False),
        (ELLIPSE | {"patch.length": 60, "patch.angle": 30}, "", False),
        (SQUARE | {"patch.angle": 30, "patch.shape": "ellipse"}, "xy", False),
        (SQUARE | {"patch.angle": 45, "patch.taper": 5, "patch.side_taper": 5}, "xy", False),
        (SQUARE | {"patch.angle": 45, "patch.taper": 5}, "", False),
        (OCTAGON | CURVED, "xy", False),
        (polygon([0, 30], [-20, -20], [5, -20], [20, -20]), "x", False),
        (polygon([0, -20], [40, -20], [40, 20], [0, 20]) | {"patch.offset": -20}, "xy", False),
        (FRAMED, "xy", False),
        (FRAMED | {"stringers.0.face": "top"}, "y", False),
        (FRAMED | {"stringers.0.bond.material.E": 1000}, "y", False),
        ({"holes": [hole(30, 60), hole(-30, 60)]}, "x", False),
        ({"holes": [hole(30, 60), hole(30, -60)]}, "y", False),
        ({"holes": [hole(30, 60), hole(-30, 60, bearing_stress=5)]}, "", False),
        ({"cracks": [centre(20), centre(-20)]}, "xy", False),
        ({"cracks": [centre(20), centre(-20, None, front=[[4, 0], [5, 6]])]}, "y", False),
        ({"cracks": [centre(0, y=20), centre(0, y=-20)]}, "x", False),
        ({"cracks": [EDGE, EDGE | {"side": "right"}]}, "xy", False),
    ],
)
def test_symmetry_and_coupons(paper, values, planes, coupon):
    case = paper.with_values(values)
    assert panel.symmetry(case) == panel.Symmetry(x="x" in planes, y="y" in planes)
    assert panel.is_coupon(case) is coupon


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (FRAMED | {"stringers.1.flange.width": -1}, r"^stringers.1.flange.width = -1"),
        (FRAMED | {"stringers.1.flange.widht": 1}, "Did you mean stringers.1.flange.width"),
        (FRAMED | {"stringers.1.material": "2042"}, "^stringers.1.material = .*no such alloy"),
        (FRAMED | {"stringers.1.material.E": 70}, "^stringers.1.material.E = 70.*GPa"),
        (FRAMED | {"stringers.0.bond.material.nu": 1}, "^stringers.0.bond.material.nu = 1"),
        (FRAMED | {"stringers.1.bond": None}, "^stringers.1.bond is missing"),
        (FRAMED | {"stringers.1.web.thickness": 11}, "^stringers.1.web.thickness.*wider"),
        (FRAMED | {"stringers.1.bond.thickness": 700}, "^stringers.1.bond.thickness.*limits"),
        (FRAMED | {"stringers.1.x": 46}, "^stringers.1.x = 46.*overhang.*45 mm"),
        (FRAMED | {"stringers.1.x": -30}, "^stringers.1.x.*touch stringers.0"),
        (FRAMED | {"stringers.1.x": 34, "stringers.1.face": "top"}, "^stringers.1.x.*the patch"),
        (FRAMED | {"stringers.1.x": 34, "patch.sides": 2}, "^stringers.1.x.*the patch"),
        (FRAMED | {"stringers.3.x": 0}, "has stringers.0 to stringers.1"),
        (FRAMED | {"stringers.x": 0}, "which entry"),
        (FRAMED | {"stringers.-1.x": 0}, "which entry"),
        (FRAMED | {"stringers.0": None, "stringers.0.x": 0}, "stringers.0 is removed"),
        (FRAMED | {"stringers.0.rivet_pitch": 20}, "not modelled"),
        (FRAMED | {"stringers.0.broken": True}, "not modelled"),
        (FRAMED | {"holes.0": hole(33, 80)}, "^holes.0.x.*flange of stringers.1"),
        ({"stringers": stringer(0)}, r"\[\[stringers\]\]"),
        ({"stringers": [stringer(0)] * 13}, "limit is 12"),
        ({"holes": [1]}, "^holes.0 = 1.*table"),
        ({"holes.0": None}, "has no holes"),
        ({"holes.0": hole(60, 0)}, "^holes.0.x = 60.*outside"),
        ({"holes.0": hole(0, 117.5)}, "^holes.0.radius.*does not fit"),
        ({"holes.0": hole(0, 80, 1e-3)}, "^holes.0.radius.*too small"),
        ({"holes": [hole(0, 80), hole(6, 80)]}, "^holes.1.x.*graze that of holes.0"),
        ({"holes.0": hole(0, 42)}, "^holes.0.x.*edge of the patch"),
        (ELLIPSE | {"holes.0": hole(21, 28)}, "^holes.0.x.*edge of the patch"),
        ({"holes.0": hole(12, 0)}, "^holes.0.x.*starts in this hole"),
        ({"holes.0": hole(0, 5.9)}, "^holes.0.x.*starts 2.9 mm from this hole"),
        (HOLE | {"holes.0": hole(0, 0, 5)}, "brings its own hole"),
        ({"holes.0": hole(0, 80, bearing_stress=-1)}, "^holes.0.bearing_stress.*only push"),
        ({"holes.0": hole(0, 80, bearing_stress=1e8)}, "^holes.0.bearing_stress.*strain"),
        ({"load.bearing_stress": 50}, "^load.bearing_stress.*does not apply"),
        (HOLE | {"load.bearing_stress": 5, "crack.bearing_stress": 6}, "^load.bearing_stress"),
        ({"crack.bearing_stress": 50}, "^crack.bearing_stress.*does not apply"),
        ({"crack.side": "left"}, "^crack.side.*does not apply"),
        (HOLE | {"crack.side": "left", "crack.count": 2}, "^crack.side.*does not apply"),
        ({"crack": EDGE | {"x": 5}}, "^crack.x.*does not apply"),
        ({"crack.x": -40}, "^crack.a.*crack.x = -40.*9.8 mm"),
        ({"crack.y": 119}, "^crack.y = 119.*outside"),
        ({"crack.stop_drill": 3}, "not modelled"),
        ({"cracks.0.a": 3}, "crack and cracks"),
        ({"cracks": [centre(0, y=9 * k) for k in range(9)]}, "limit is 8"),
        ({"cracks": [centre(0), centre(20, None)]}, "^cracks.1.a is missing"),
        ({"cracks": [centre(0), centre(45)]}, "^cracks.1.a = 5 mm.*cracks.1.x = 45"),
        ({"cracks": [centre(0), centre(20, None, front=[[1, 0], [1, 5]])]}, "^cracks.1.front"),
        ({"cracks": [centre(0), centre(9)]}, "^cracks.1.*overlaps cracks.0"),
        ({"cracks": [centre(0), centre(0, y=3)]}, "^cracks.1.*3 mm from cracks.0"),
        ({"cracks": [{"type": "surface", "a": 1, "c": 2}]}, "^cracks.0.type.*through"),
        (CURVED | {"load.grips": "clamped"}, "^load.grips.*does not apply"),
        (CURVED | {"plate.support": "edges"}, "^plate.support.*does not apply"),
        (CURVED | {"load.bending_stress": 5}, "^load.bending_stress.*does not apply"),
        ({"plate.radius": 59}, "^plate.radius.*at least 60 mm"),
        ({"plate.radius": 76}, "^plate.length.*238.76 mm"),
        (FRAMED | CURVED | {"stringers.0.web.height": 300}, "^plate.radius.*stringers.0"),
        ({"patch.radius": 30}, "A round patch"),
        ({"load.pressure": 0.06}, "plate.radius"),
        ({"patch.shape": "octagon"}, "^patch.chamfer is missing"),
        (OCTAGON | {"patch.chamfer": 30}, "^patch.chamfer.*below 30 mm"),
        (OCTAGON | {"patch.chamfer": 29, "patch.taper": 29}, "^patch.taper.*below 28.99"),
        (ELLIPSE | {"patch.chamfer": 3}, "^patch.chamfer.*does not apply"),
        (ELLIPSE | {"patch.side_taper": 3}, "^patch.side_taper.*does not apply"),
        (ELLIPSE | {"patch.taper": 30}, "^patch.taper.*below 30 mm"),
        ({"patch.side_taper": 50}, "^patch.side_taper.*would meet"),
        ({"patch.angle": 10}, "^patch.angle.*larger than the plate"),
        ({"patch.angle": "10 mm"}, "^patch.angle.*deg"),
        ({"patch.offset_y": 81}, "^patch.offset_y.*between -80 and 80"),
        ({"patch.shape": "polygon"}, "^patch.outline is missing"),
        ({"patch.outline": [[0, 0], [9, 0], [0, 9]]}, "^patch.outline does not apply"),
        (polygon([0, 0], [9, 0], [0, 9]) | NARROW, "^patch.width.*does not apply"),
        (polygon([0, 0], [9, 0], [0, 0]), "^patch.outline.*3 to 200"),
        (polygon(*([k, k * k] for k in range(201))), "^patch.outline.*3 to 200"),
        (polygon([0, 0], [9, 9], [20, 20]), "^patch.outline.*one line"),
        (polygon([0, 0], [8, 8], [8, 0], [0, 8]), r"^patch.outline.*crosses.*\[4, 4\]"),
        (polygon([0, 0], [9, 0], [9, 9], [4, 1e-6], [0, 9]), "^patch.outline.*too near"),
        (polygon([0, 0], [9, 0], [0, "9 kg"]), "^patch.outline.*9 kg"),
        (polygon([0, 0], [40, 0], [0, 30]) | {"patch.taper": 10}, "^patch.taper.*full thick"),
        (polygon([0, 0], [60, 0], [0, 30]), "^patch.offset.*between -50 and -10"),
        (
            FRAMED | {"load.temperature_change": -9, "stringers.1.bond.material.alpha": None},
            "stringers.1.bond.material.alpha: missing",
        ),
    ],
)
def test_bad_input(paper, values, words):
    with pytest.raises(InputError, match=words):
        paper.with_values(values)


def test_a_slip_in_a_file_names_its_entry(tmp_path):
    text = examples.example("fuselage").replace("x = 200", "x = 200 mm")
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=r"\(stringers.1.x\)"):
        load_case(tmp_path / "c.toml")


def test_the_stop_is_for_any_tip(paper):
    case = paper.with_values({"cracks": [centre(30, 4), centre(0, 8)], "growth.stop_at": 79})
    assert check_growth(case)
    for stop, words in ((80, "not inside"), (7, "not beyond.*cracks.1.a")):
        with pytest.raises(InputError, match=words):
            check_growth(case.with_values({"growth.stop_at": stop}))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (FRAMED | {"stringers.1.x": 45}, None),
        (FRAMED | {"stringers.0.x": 0, "holes.0": hole(20, 20)}, None),
        (plies("[0/±45/90]2s") | {"patch.angle": 90}, None),
        (plies("[0_20/45]", 0.13), None),
        (plies("[45/0_6/-45]", 0.5), "twisting"),
        ({"patch.angle": 90}, "turns the fibres"),
        (ELLIPSE | {"cracks": [centre(0), centre(28, y=35)]}, "covers none of cracks.1"),
        (FRAMED | {"stringers.1.bond.thickness": 0.008}, "stringers.1.bond.thickness"),
        (FRAMED | {"stringers.1.material.yield_strength": 40}, "stringers.1 carries"),
        (HOLE | {"load.bearing_stress": 900}, "load.bearing_stress"),
    ],
)
def test_warnings(paper, values, words):
    found = paper.with_values(values).warnings
    assert [words in warning for warning in found] == ([True] if words else [])


SCALARS = (
    st.none() | st.booleans() | st.floats() | st.integers(-99, 99) | st.text("01 m", max_size=3)
)
VALUES = SCALARS | st.lists(st.lists(SCALARS, max_size=2) | st.dictionaries(st.just("x"), SCALARS))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.data())
def test_any_value_in_a_panel(full, data):
    """Any value at any key gives an InputError, or a case that survives strict JSON."""
    keys = [place + name for place, table in tables_in(full) for name, _ in table]
    keys += ["cracks.1", "holes.0", "stringers.2"]
    values = data.draw(st.dictionaries(st.sampled_from(keys), VALUES, max_size=2))
    case = None
    with contextlib.suppress(InputError):
        case = full.with_values(values)
    if case:
        assert (stored(case), stored(case).warnings) == (case, case.warnings)
