"""The averaged peaks, their margins, and the patch's fatigue."""

import re

import numpy as np
import pytest

import fracture
from fracture.analysis.windows import Surface, Windows
from fracture.assessment.checks import Check, CheckedRepair, peak_error
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import DesignCrack
from fracture.assessment.fatigue import miner_life
from fracture.assessment.inputs import Inputs
from fracture.assessment.margins import Checking
from fracture.assessment.peaks import Repair
from fracture.assessment.repair_strength import PartStrength
from fracture.crack.site import all_sites
from fracture.life.mapping import sn_curve

E, STRESS, WINDOW = 70000.0, 50.0, 4.0
# Each half of the plate, 1 mm thick, has a patch as stiff as itself, on a thin, soft adhesive.
G, GLUE = 25.0, 0.05
BETA = np.sqrt(G / GLUE * 2 / E)
MEAN = (1 - np.exp(-BETA * WINDOW)) / (BETA * WINDOW)


def on_elastic_bed(force, length, *, free_end):
    """The mean shear strain and peel stress over a length, as `force` passes into the patch.

    This is shear-lag theory with the patch as a beam on the adhesive. Its energy per length is
    (A u'^2 + D w''^2 + k w^2 + g (u + e w')^2) / 2, for a slip u and a lift w that decay inwards.
    """
    A, D, k, g, e = E / 2, E / 12, 2 * G / GLUE, G / GLUE, (1 + GLUE) / 2
    squares = np.roots([A * D, -g * (D + A * e**2), A * k, -g * k]).astype(complex)
    r = -np.sqrt(squares)
    u = g * e * r / (A * squares - g)
    slip = u + e * r
    ends = [A * u * r, D * r**3 - g * e * slip, squares if free_end else r]
    mean = np.linalg.solve(ends, [force, 0, 0]) * np.expm1(r * length) / (r * length)
    return abs(mean @ slip) / GLUE, abs(mean.sum()) * k


def straight(case, a):
    front = np.array([[a, 0, 0], [a, 0, case.plate.thickness]])
    return Cracks.straight(case, [front, front * [-1, 1, 1]][: len(all_sites(case))])


@pytest.fixture(scope="module")
def doubler(paper_file):
    """A long two-sided doubler on a soft adhesive, for which shear-lag theory holds."""
    values = {
        "plate": {"width": 600, "length": 500, "thickness": 2},
        "plate.material": {"E": E, "nu": 0, "alpha": 20e-6},
        "patch": {"width": 600, "length": 300, "sides": 2, "thickness": 1},
        "patch.material": {"E": E, "nu": 0, "alpha": 20e-6},
        "adhesive.thickness": GLUE,
        "adhesive.material": {"E": 2 * G, "nu": 0, "alpha": 20e-6},
        "load.max_stress": STRESS,
        "analysis": {"nonlinear": False, "accuracy": "draft"},
    }
    return fracture.load_case(paper_file, values)


def test_doubler_matches_shear_lag(doubler):
    """The shear strain decays as exp(-beta y) from the patch's end and from a long crack."""
    repair = Repair(doubler, straight(doubler, 200), WINDOW, -1)
    peaks = repair.peaks(1.0)
    for name, free_end in (("end", True), ("crack", False)):
        expected = on_elastic_bed(STRESS / 2, WINDOW, free_end=free_end)[0]
        assert expected == pytest.approx(STRESS / 2 * BETA / G * MEAN, rel=0.05)  # no bending
        assert peaks[f"adhesive_shear_strain_{name}"].value == pytest.approx(expected, rel=0.02)
    assert STRESS < peaks["plate_stress_end"].value < 1.03 * STRESS
    # Away from the crack and the end the layers share the load; over the crack the patch has it.
    model = repair.model
    cells = model.mesh.cell_sets["patch"]
    sheet = Surface.of_row(model, cells[model.mesh.rows[cells] == 0], 1, 20.0)
    window = Windows(np.array([[60.0, 75.0]]), np.zeros(1))
    shared = sheet.means(window).of(sheet.sampled(repair.fields(1.0)[0]))
    assert shared[0, 1].item() == pytest.approx(STRESS / (2 * E), rel=0.02)


def test_a_disbond_moves_the_peak_to_its_edge(doubler):
    """The loose adhesive is left out, and the patch across it carries the plate's whole load."""
    loose = {"shape": "strip", "half_height": 15, "half_width": 300}
    case = doubler.with_values({"adhesive.disbond": loose})
    peaks = Repair(case, straight(case, 250), WINDOW, -1).peaks(1.0)
    over_crack = peaks["adhesive_shear_strain_crack"]
    assert over_crack.y == pytest.approx(15 + WINDOW / 2, abs=WINDOW / 200)
    # The loose patch restrains the edge's rotation in part.
    limits = sorted(on_elastic_bed(STRESS / 2, WINDOW, free_end=free)[0] for free in (True, False))
    assert 0.98 * limits[0] < over_crack.value < 1.02 * limits[1]
    assert STRESS / E < peaks["patch_strain"].value < 1.3 * STRESS / E


def test_cure_alone_matches_shear_lag(doubler):
    """A mismatch in strain acts at the patch's end as a load of the same strain does."""
    ply = {"E1": E, "E2": E, "G12": E / 2, "G23": E / 2, "nu12": 0, "alpha1": 0, "alpha2": 20e-6}
    case = doubler.with_values({"patch.material": ply, "load.temperature_change": -100})
    peak = Repair(case, straight(case, 10), WINDOW, -1).peaks(0.0)["adhesive_shear_strain_end"]
    expected = on_elastic_bed(E / 2 * 20e-6 * 100, WINDOW, free_end=True)[0]
    assert peak.value == pytest.approx(expected, rel=0.02)


def crack_of(case, a):
    return DesignCrack(a=a, chosen_as="last", cycles=1.0, cracks=straight(case, a), closes=True)


def checked(case, a):
    """The margins with a straight crack, in a plate that holds 1000 MPa."""
    crack = crack_of(case, a)
    return Checking(case, Inputs.of(case), crack, crack).margins(
        PartStrength(part="plate", stress=1000.0)
    )


@pytest.fixture(scope="module")
def cured_doubler(doubler):
    """At the patch's end, its cure acts as a remote stress of -140 MPa does."""
    ply = {"E1": E, "E2": E, "G12": E / 2, "G23": E / 2, "nu12": 0, "alpha1": 0, "alpha2": 20e-6}
    values = {"patch.material": ply, "load.temperature_change": -100, "crack.a": 1}
    narrow = {"plate.width": 40, "patch.width": 40, "growth.stop_at": 2}
    return doubler.with_values(values | narrow | {"assessment.averaging_length": WINDOW})


def end_shear(stress):
    return on_elastic_bed(stress / 2, WINDOW, free_end=True)[0]


def with_cases(case, *cases, **table):
    values = {f"assessment.{key}": value for key, value in table.items()}
    return case.with_values({"assessment.limit_stress": 140, "assessment.cases": [*cases]} | values)


def test_each_load_case_has_its_own_load_day_adhesive_and_allowable(cured_doubler):
    """Shear lag gives each one's strain, and the worst is that which uses most of its allowable."""
    G = cured_doubler.adhesive.material.shear_modulus
    case = with_cases(
        cured_doubler,
        {"name": "ultimate", "stress": 500, "adhesive_shear_strain": 0.9},
        {"name": "cold", "stress": -20, "temperature_change": -150},
        {"name": "soft", "stress": 0, "adhesive": {"G": G / 2}, "adhesive_shear_strain": 0.8},
        adhesive_shear_strain=0.5,
    )
    name = "adhesive_shear_strain_end"
    repair = CheckedRepair(Inputs.of(case), crack_of(case, 1.0), -1)
    found = {state: checks[name].value for state, checks in repair.by_state.items()}
    assert found["ultimate"] == pytest.approx(end_shear(500 - 140), rel=0.03)
    assert found["cold"] == pytest.approx(end_shear(1.5 * 140 + 20), rel=0.03)
    # The peak goes as 1 / sqrt(G), and the mean over a window as a little more than that.
    assert 2**0.5 < found["soft"] / found["zero load"] < 2
    assert (repair.worst(name).state, repair.worst(name).allowable) == ("cold", 0.5)


def test_what_a_load_case_leaves_out_is_said(cured_doubler):
    """A cold day that is only loaded, an allowable that only it has, and a K past the toughness."""
    allowable = end_shear(200)
    cold = {"name": "cold", "stress": 280, "temperature_change": -200, "toughness": 1}
    case = with_cases(cured_doubler, cold | {"adhesive_peel": 900}, adhesive_shear_strain=allowable)
    warnings = " ".join(checked(case, 1.0).warnings)
    assert "with no load, adhesive_shear_strain_end would fail" in warnings
    assert 'adhesive_peel passes where it has an allowable, but has none in "limit"' in warnings
    loaded = case.with_values({"load.max_stress": 280, "load.temperature_change": -200})
    K = float(re.search(r"would break: with a = 1 mm, K is ([\d.]+)", warnings)[1])
    assert pytest.approx(fracture.sif(loaded).K.max(), rel=0.1) == K


@pytest.mark.parametrize(("share", "buckles"), [(0.5, False), (2.0, True)])
def test_a_compressive_case_warns_past_eulers_load(small_repair, share, buckles):
    """That of a clamped column, 4 pi^2 E t^2 / (12 L^2), which a short patch changes little."""
    plate = small_repair.plate
    euler = np.pi**2 * plate.material.E * (plate.thickness / plate.length) ** 2 / 3
    values = {"analysis.nonlinear": True, "patch.sides": 2, "load.temperature_change": 0}
    case = with_cases(small_repair.with_values(values), {"name": "down", "stress": -share * euler})
    repair = Repair(case, straight(case, 10.0), 12.0, -1)
    assert (repair.bent_peaks(-share * euler / 60) is None) == buckles


def test_the_plate_at_the_patchs_end_lasts_as_its_s_n_curve_says(cured_doubler):
    """With no cure the stress is in proportion to the load, and at least the remote one."""
    curve = {"model": "e739", "A": 18, "B": -6, "log_stress": True, "ratio": 0.1}
    uncured = cured_doubler.with_values({"load.temperature_change": 0})
    case = with_cases(uncured, plate_sn=curve, service_life=1e5, scatter_factor=4)
    found = checked(case, 1.0)
    (check,), life = found.checks[6:], found.lives["plate_fatigue_end"]
    at_limit = next(c for c in found.in_states if c.name == "plate_stress_end")
    assert life.max_stress == pytest.approx(at_limit.value * case.load.max_stress / 140, rel=0.03)
    assert life.max_stress > case.load.max_stress
    assert (check.name, check.value, check.state) == ("plate_fatigue_end", 1e5, None)
    assert check.allowable == pytest.approx(1e18 / life.max_stress**6 / 4)
    assert abs(check.y) == pytest.approx(case.patch.length / 2, abs=1.6 * WINDOW)


def test_a_cure_that_lowers_the_plates_stress_does_not_hide_its_range():
    """-50 to 50 MPa has the product of peak and amplitude that 0 to 70.7 MPa has."""
    curve = sn_curve({"model": "e739", "A": 18, "B": -6, "log_stress": True, "ratio": 0})
    lives = (
        miner_life(curve, np.array([high]), np.array([low]), np.ones(1), "plate_fatigue_end").cycles
        for high, low in ((50.0, -50.0), (50.0, 25.0))
    )
    assert [*lives] == pytest.approx([1e18 / 5000**3, 1e18 / 50**6])


def test_a_map_holds_its_checks_value_and_nothing_worse(cured_doubler):
    """The cure alone compresses the patch, which its map shows by the sign."""
    found = checked(with_cases(cured_doubler, {"name": "down", "stress": -300}), 1.0)
    checks = {check.name: check for check in found.checks}
    by_quantity = {each.quantity: each for each in found.maps}
    for quantity, name, sign in (("peel", "adhesive_peel", 1), ("strain", "patch_strain", -1)):
        (spot,), values = by_quantity[quantity].spots, np.array(by_quantity[quantity].points)[:, 2]
        assert (spot.x, spot.y) == (checks[name].x, checks[name].y)
        assert sign * spot.value == pytest.approx(checks[name].value, rel=1e-3)
        assert (sign * values).max() == pytest.approx(checks[name].value, rel=2e-3)
    x, y, _ = np.transpose(by_quantity["shear"].points)
    assert (x.min(), y.min()) == pytest.approx((-x.max(), -y.max()))


@pytest.mark.parametrize(
    ("limit", "ratio", "state", "net_stress"),
    [(140, 0.1, "zero load", 140), (140, -2, "valley", 240), (400, -2, "limit", 260)],
)
def test_the_end_of_a_cured_patch_is_checked_in_its_worst_state(
    cured_doubler, limit, ratio, state, net_stress
):
    """Its shear is that of shear lag, under the cure's stress less the load's."""
    case = cured_doubler.with_values({"assessment.limit_stress": limit, "load.ratio": ratio})
    end = CheckedRepair(Inputs.of(case), crack_of(case, 1.0), -1).worst("adhesive_shear_strain_end")
    assert end.state == state
    assert end.value == pytest.approx(end_shear(net_stress), rel=0.02)


def test_the_bond_of_a_cured_patch_fails_at_the_stress_of_shear_lag(cured_doubler):
    """Tension first undoes the cure's 140 MPa, and then strains the bond the other way."""
    values = {"assessment.limit_stress": 140, "assessment.adhesive_shear_strain": end_shear(200)}
    _, patch, bond = checked(cured_doubler.with_values(values), 1.0).strengths
    assert (bond.limited_by, patch.stress) == ("adhesive_shear_strain_end", None)
    assert bond.stress == pytest.approx(140 + 200, rel=0.02)


def test_a_valley_reverses_bending_too(cured_doubler):
    """In a linear model without cure, each size at R = -3 is three times that at the peak."""
    values = {"load.temperature_change": 0, "load.bending_stress": 80, "load.ratio": -3}
    allowable = {"assessment.limit_stress": STRESS, "assessment.patch_strain": 0.01}
    case = cured_doubler.with_values(values | allowable)
    found, peaks = checked(case, 10.0), Repair(case, straight(case, 10), WINDOW, 0).peaks(1.0)
    for check in found.checks[:2] + found.checks[3:5]:
        assert (check.state, check.value) == ("valley", pytest.approx(3 * peaks[check.name].value))
    assert any("patch_strain" in w and "no contact" in w for w in found.warnings)


def test_peel_matches_a_beam_on_an_elastic_bed(doubler):
    """The peel at the patch's end is that of beam theory, which leaves out shear in the patch."""
    case = doubler.with_values({"plate.width": 40, "patch.width": 40})
    peak = Repair(case, straight(case, 0.5), 1.0, -1).peaks(1.0)["adhesive_peel"]
    assert peak.y == pytest.approx(149.5)
    assert peak.value == pytest.approx(on_elastic_bed(STRESS / 2, 1.0, free_end=True)[1], rel=0.05)


@pytest.mark.parametrize(
    ("a", "side_taper", "warned"), [(3, 0, True), (3, 0.01, False), (30, 0, False)]
)
def test_peel_that_ripples_on_a_coupon_is_warned_of(paper_file, a, side_taper, warned):
    """Only there: not on a panel's mesh, and not once the peel is worst at the crack."""
    values = {"plate.thickness": 2, "crack.a": 3, "patch.side_taper": side_taper}
    table = {"limit_stress": 45, "detectable_a": 4, "averaging_length": 2}
    linear = {"analysis": {"nonlinear": False, "accuracy": "draft"}, "assessment": table}
    margins = checked(fracture.load_case(paper_file, values | linear), a)
    assert any("ripples" in warning for warning in margins.warnings) == warned


def test_averaged_peaks_converge(paper_file):
    """Each peak of the draft mesh is within its stated error of one two refinements finer."""
    case = fracture.load_case(paper_file, {"plate.thickness": 2, "analysis.nonlinear": False})
    coarse, draft, fine = (Repair(case, straight(case, 15), 2.0, r).peaks(1.0) for r in (-1, 0, 2))
    for name, peak in draft.items():
        error = peak_error(peak.value, coarse[name].value)
        assert abs(peak.value / fine[name].value - 1) < min(error, 0.05), name


def test_a_missing_allowable_never_passes(assessed_repair):
    """Each check has a value, but only those with an allowable have a margin and a verdict."""
    checks = {check.name: check for check in assessed_repair.checks}
    for name in ("adhesive_peel", "plate_stress_end"):
        assert checks[name].value > 0
        assert (checks[name].status, checks[name].margin) == ("not assessed", None)
    shear, patch = checks["adhesive_shear_strain_crack"], checks["patch_strain"]
    assert shear.status == "fail" and shear.margin == pytest.approx(0.01 / shear.value - 1)
    assert patch.status == "pass" and patch.margin > 0
    assert Check(name="unloaded", value=0.0, allowable=None, unit="").status == "not assessed"


def test_yielding_adhesive_is_flagged(assessed_repair):
    """Past its shear strain, the adhesive makes K too low, and a warning says so."""
    assert any("would yield" in w and "too low" in w for w in assessed_repair.warnings)


def test_patch_life_is_read_from_its_curve(assessed_repair):
    """At constant amplitude it is the curve's life at the patch's peak, which exceeds its share."""
    life = assessed_repair.patch_life
    assert life.cycles == pytest.approx(1e30 / life.max_stress**8)
    assert life.max_stress > 45 * 2 / assessed_repair.case.patch_thickness / 2
    assert assessed_repair.checks[-1].allowable == pytest.approx(life.cycles / 2)


def test_miner_sum():
    """Damage adds over the blocks; a cycle in compression enters by its magnitude."""
    curve = sn_curve({"model": "e739", "A": 12, "B": -3, "log_stress": True})
    ends = np.array([100.0, 20, -200, 50]), np.array([10.0, 200, -20, 50])
    life = miner_life(curve, *ends, np.array([80.0, 10, 5, 5]))
    assert life.cycles == pytest.approx(100 / (80 * 1e-6 + 15 * 8e-6))
