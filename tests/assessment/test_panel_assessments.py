"""Assessments of panels: patches of any outline, several tips, pins and stringers."""

import json

import numpy as np
import pytest
from collinear import k_of_tips, sheet, stand_in
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import i1, ivp
from verification.cases import PLANE, paper

import fracture
from fracture.assessment import folder
from fracture.assessment.assessing import assess
from fracture.assessment.check_warnings import _of_fibres
from fracture.assessment.checks import CheckedRepair, peak_error
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import DesignCrack, enlarged
from fracture.assessment.enclosing import encloses, enclosing_start
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import page_of
from fracture.assessment.peaks import AT_END, OVER_CRACK, Repair
from fracture.assessment.stages import without_patch
from fracture.assessment.unchecked import unchecked
from fracture.crack.site import all_sites
from fracture.stepping import loop

DRAFT = {"analysis.accuracy": "draft", "analysis.nonlinear": False}
SKIN = {"plate.width": 160, "plate.length": 300, "plate.thickness": 2, **DRAFT}
STRAP = {"material": "7075-T6", "flange": {"width": 10, "thickness": 2}}
STRAP["bond"] = {"thickness": 0.2, "material": "epoxy"}


def straight(case, *lengths):
    """A front for each tip."""
    ends = (0, case.plate.thickness)
    pairs = zip(all_sites(case), lengths, strict=True)
    fronts = [site.placed(np.array([[site.origin + a, z] for z in ends])) for site, a in pairs]
    return Cracks.straight(case, fronts)


def text_of(result):
    fields = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    return " ".join(cell for table in page_of(fields).tables for row in table.rows for cell in row)


@pytest.fixture
def closed_form(monkeypatch):
    """K is Muskhelishvili's for cracks on one line."""
    stand_in(monkeypatch)
    monkeypatch.setattr("fracture.assessment.strength.FrontSolver", loop.FrontSolver)


def two_cracks(material):
    """The long crack's inner tip faces a short crack."""
    limits = {"assessment": {"limit_stress": 120, "detectable_a": 8.5}, "growth.stop_at": 20}
    strengths = {f"plate.material.{key}": value for key, value in material.items()}
    return sheet([(8, 2), (-10, 8)], DRAFT, limits, strengths)


def k_at_limit(case, lengths):
    return k_of_tips(case, np.array(lengths)) * 120 / case.load.max_stress


def test_the_tip_that_reaches_the_toughness_is_named(closed_form):
    case = two_cracks({"toughness": 24})
    result = assess(case)
    found = result.intact
    K = k_at_limit(case, found.critical_lengths)
    assert K.max() == pytest.approx(24, rel=0.003)
    assert found.governing_tip == found.detected_tip == found.geometry_factor.tip == K.argmax() == 2
    assert found.geometry_factor.life_ratio == pytest.approx(1, abs=0.01)
    assert "tip 2 (cracks.1, towards +x), by toughness" in text_of(result)


def test_link_up_is_judged_at_limit_load(closed_form):
    """The two plastic zones, (K / yield)^2 / pi each, span the ligament sooner than in service."""
    case = two_cracks({"yield_strength": 300})
    found = assess(case).intact

    def spare(lengths, stress):
        zones = 1000 / np.pi * (k_at_limit(case, lengths) * stress / 120 / 300) ** 2
        return 18 - lengths[1] - lengths[2] - zones[1] - zones[2]

    assert (found.critical_by, found.run.stop_reason) == ("link_up", "link_up")
    assert spare(found.critical_lengths, 120) == pytest.approx(0, abs=0.03)
    assert found.cycles_to_critical < 0.97 * found.cycles
    first = found.residual_strength[0]
    strength = brentq(lambda stress: spare([2, 2, 8, 8], stress), 1, 300)
    assert (first.limited_by, first.stress) == ("link_up", pytest.approx(strength, rel=0.002))


def test_a_crack_goes_on_from_unequal_tips(tmp_path, monkeypatch):
    """In a wide sheet both have the K of the mean length, so they keep their difference."""

    def k(case, lengths):
        return np.full(2, case.load.max_stress * np.sqrt(np.pi * lengths.mean() / 1000))

    stand_in(monkeypatch, k)
    bare = paper(PLANE, DRAFT, {"growth.stop_at": 25})
    for lengths in ((12, 18), (12, 20), (12, 20)):  # a stored run is kept only for the same start
        run = folder.grown(
            enclosing_start(bare, straight(bare, *lengths)), tmp_path, "from_repaired_front"
        )
        assert [tip.a for tip in run.steps[0].tips] == pytest.approx(lengths)
    assert run.fronts_solved == 0
    assert [tip.a for tip in run.tips] == pytest.approx([17, 25], rel=2e-3)

    def cycles_per_mm(a, _):
        return 1 / (1.35e-7 * (0.9 * k(bare, np.array([a]))[0]) ** 3.08)

    life = solve_ivp(cycles_per_mm, (16, 21), [0], rtol=1e-8).y[0, -1]
    assert run.cycles == pytest.approx(life, rel=0.01)


def test_the_lost_patch_leaves_the_rest_of_the_panel():
    cracks = [
        {
            "type": "hole",
            "x": 20,
            "y": 9,
            "radius": 3,
            "a": 2,
            "side": "left",
            "bearing_stress": 50,
        },
        {"type": "edge", "y": -70, "a": 4, "side": "right"},
        {"type": "hole", "x": -20, "y": -9, "radius": 2, "a": 1, "count": 2},
    ]
    parts = {"holes": [{"x": 0, "y": 90, "radius": 4}], "stringers": [STRAP | {"x": -65}]}
    cured = {"plate.material": "2024-T3", "patch.material": "boron/epoxy"}
    cured |= {"adhesive.material": "epoxy", "load.temperature_change": -80}
    case = paper(SKIN, parts, cured, {"crack": None, "cracks": cracks, "plate.radius": 900})
    fronts = straight(case, 5, 6, 3, 7)
    start = enclosing_start(without_patch(case), fronts)
    assert encloses(case, start.cracks, fronts) and encloses(case, fronts, start.cracks)
    assert not encloses(case, straight(case, 5, 6, 7, 3), fronts)
    changed = set(fracture.case.differences(without_patch(case), start.case))
    assert changed == {"cracks.0.a", "cracks.1.a", "cracks.2.a"}
    assert start.case.load.temperature_change == -80  # it still strains the strap
    assert len(unchecked(case)) == 3 and not unchecked(paper())


def test_a_design_crack_is_enlarged_only_while_it_fits():
    case = sheet([(8, 2), (-10, 8)])
    fronts = straight(case, 2, 3, 9, 8)
    tips = [front[0, 0] for front in enlarged(case, fronts, 11).fronts]
    assert tips == pytest.approx([12, 3, 1, -20])
    assert enlarged(case, fronts, 12) is None


def test_a_pin_alone_is_scaled_by_its_bearing_stress():
    """Loaded to its residual strength, the crack has K at the toughness."""
    pin = {"crack": {"type": "hole", "a": 3, "radius": 3}, "growth.stop_at": 3.2}
    pin |= {"load.max_stress": 0, "load.bearing_stress": 100, "plate.material.toughness": 8}
    case = paper(PLANE, DRAFT, pin, {"assessment.limit_stress": 150}, width=30, thickness=1)
    result = assess(case)
    strength = result.intact.residual_strength[0].stress
    K = fracture.sif(case.with_values({"load.bearing_stress": strength})).K
    assert K.max() == pytest.approx(8, rel=0.002)
    assert "150 MPa of load.bearing_stress" in text_of(result)
    with pytest.raises(fracture.InputError, match="below load.bearing_stress = 100"):
        Inputs.of(case.with_values({"assessment.limit_stress": 60}))


@pytest.fixture(scope="module")
def doubler():
    """Two round patches on a soft adhesive, with no Poisson effect, and a tiny crack."""
    values = {
        "plate": {"width": 2000, "length": 2000, "thickness": 2},
        "plate.material": {"E": 70000, "nu": 0, "alpha": 20e-6},
        "patch": {"shape": "ellipse", "width": 200, "length": 200, "sides": 2, "thickness": 1},
        "patch.material": {"E": 70000, "nu": 0, "alpha": 10e-6},
        "adhesive": {"thickness": 0.05, "material": {"E": 50, "nu": 0, "alpha": 20e-6}},
        "load": {"max_stress": 50, "ratio": 0, "grips": "free", "temperature_change": -100},
        "crack.a": 1,
    }
    return paper(values, DRAFT)


def test_the_rim_of_a_round_patch_matches_shear_lag(doubler):
    """With cure alone, the slip is A I1(beta r), and the rim of the patch is free of stress.

    The plate's layer at the rim is held by the plate beyond it, as by an infinite sheet.
    """
    R, beta, window = 100, np.sqrt(25 / 0.05 * 2 / 70000), 4.0
    # Displacements are c r +- A I1 / 2, from the plate's free ones. At the rim, the patch's radial
    # strain is the mismatch, and the plate's is -u / R.
    slope, value = beta * ivp(1, beta * R), i1(beta * R)
    _, A = np.linalg.solve([[1, slope / 2], [2, -(slope + value / R) / 2]], [1e-3, 0])
    expected = A * i1(beta * np.linspace(R - window, R, 50)).mean() / 0.05
    peak = Repair(doubler, straight(doubler, 1, 1), window, -1).peak(AT_END, 0.0)
    assert np.hypot(peak.x, peak.y) == pytest.approx(R - window / 2, abs=0.05)
    assert peak.value == pytest.approx(expected, rel=0.05)  # bending, as for a straight end


def laminate_in(repair, level, at):
    """The laminate's strain and stress at the patch's quadrature point nearest to a place."""
    cells, (strain, stress) = repair.model.structure.cells, repair.fields(level)
    own = np.flatnonzero(np.isin(cells.owner, repair.model.mesh.cell_sets["patch"]))
    near = own[np.hypot(*(cells.positions[:2, own].T - at).T).argsort()[:6]]
    return repair._laminate.strain(strain)[:, near], repair._laminate.stress(strain, stress)[
        :, near
    ]


@pytest.fixture(scope="module")
def cross_ply():
    """Two cured [90/0] patches across a narrow strip. The cure compresses them."""
    ply = {"E1": 200e3, "E2": 20e3, "G12": 7e3, "G23": 7e3, "nu12": 0, "alpha1": 4e-6}
    values = {
        "plate": {"width": 40, "length": 300, "thickness": 2},
        "plate.material": {"E": 70000, "nu": 0, "alpha": 23e-6},
        "patch": {"width": 40, "length": 160, "sides": 2, "layup": "[90/0]", "ply_thickness": 0.3},
        "patch.material": ply | {"alpha2": 30e-6},
        "adhesive": {"thickness": 0.05, "material": {"E": 500, "nu": 0, "alpha": 23e-6}},
        "load": {"max_stress": 50, "ratio": 0, "temperature_change": -100},
        "crack.a": 1,
        "growth.stop_at": 2,
        "assessment": {"limit_stress": 50, "averaging_length": 4},
    }
    return paper(values, DRAFT)


def test_a_lay_up_is_judged_as_a_laminate(cross_ply):
    """Far from the ends, both plies show the strain and the stress of a bar of the two."""
    repair = Repair(cross_ply, straight(cross_ply, 1, 1), 4.0, -1)
    E, alpha = 110e3, (200 * 4e-6 + 20 * 30e-6) / 220
    expected = (50 * 2 - 140e3 * (23e-6 - alpha) * 100) / (140e3 + 1.2 * E)
    strain, stress = laminate_in(repair, 1.0, [5, 40])
    assert strain[1] == pytest.approx(expected, rel=0.02)
    assert stress[1] == pytest.approx(E * expected, rel=0.02)


def test_fibres_across_the_load_are_warned_of(cross_ply):
    """Pulled across, the fibres at 90 degrees pass an allowable that the check keeps to."""
    values = {"load.transverse_stress": 400, "load.temperature_change": 0}
    case = cross_ply.with_values(values | {"assessment.patch_strain": 0.002})
    crack = DesignCrack(a=1, chosen_as="last", cycles=1, cracks=straight(case, 1, 1), closes=False)
    checked = CheckedRepair(Inputs.of(case), crack, -1)
    ((angle, peak),) = checked.model_of(case).fibre_strains(1.0)
    # Between the strain of a bar of plate and patches, and the bare plate's beyond their ends.
    assert angle == 90 and 800 / (140e3 + 132e3) < peak.value < 800 / 140e3
    (warning,) = _of_fibres(checked)
    assert "fibres at 90 degrees" in warning


def test_the_stated_error_covers_a_finer_mesh_and_the_mirror_image():
    """An ellipse on a quarter model, and the same moved by a hair, which has no symmetry in x."""
    values = {"patch.shape": "ellipse", "patch.width": 50, "patch.length": 60, "patch.taper": 10}
    case = paper(SKIN, values)
    coarse, draft, fine = (Repair(case, straight(case, 10, 10), 2.0, r) for r in (-1, 0, 1))
    half = Repair(case.with_values({"patch.offset": 1e-3}), straight(case, 10, 10), 2.0, 0)
    for name, peak in draft.peaks(1.0).items():
        error = peak_error(peak.value, coarse.value(name, 1.0))
        for other in (fine, half):
            assert abs(peak.value / other.value(name, 1.0) - 1) < min(error, 0.05), name


def test_a_patch_far_from_the_crack_has_no_bond_at_it():
    values = {"patch.width": 20, "patch.length": 20, "patch.offset_y": 60}
    case = paper(SKIN, values)
    peaks = Repair(case, straight(case, 10, 10), 4.0, -1).peaks(1.0)
    assert OVER_CRACK not in peaks and 50 < peaks[AT_END].y < 70


def test_checks_that_would_need_too_many_cells_are_refused_first(monkeypatch, tmp_path):
    monkeypatch.setattr(loop.Loop, "states", pytest.fail)
    cracks = [{"type": "centre", "a": 3, "x": x, "y": x / 2} for x in (-20, 0, 22)]
    values = {"crack": None, "cracks": cracks, "analysis.accuracy": "fine"}
    case = paper(SKIN, values, {"assessment": {"limit_stress": 90, "averaging_length": 0.2}})
    with pytest.raises(fracture.InputError, match="raise assessment.averaging_length"):
        assess(case, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
