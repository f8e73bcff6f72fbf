"""The load state and the crack of each check, and the strength of the patch and the bond."""

import numpy as np
import pytest

import fracture
from fracture.assessment.assessing import assess
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import checked_crack, enlarged
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import load_page, page_of
from fracture.assessment.peaks import Repair
from fracture.assessment.repair_strength import failing_level
from fracture.reports.of_assessment import assessment_document


def test_the_states_are_limit_load_zero_load_and_the_lowest_valley(small_repair, tmp_path):
    """The valley is the cycle's or the whole spectrum's, and is left out if it is zero load."""

    def stresses(values):
        return {s.name: s.stress for s in Inputs.of(small_repair.with_values(values)).states}

    assert stresses({"load.ratio": -2}) == {"limit": 90, "zero load": 0, "valley": -120}
    assert stresses({"load.ratio": 0}) == {"limit": 90, "zero load": 0}
    file = tmp_path / "upper.csv"
    file.write_text("max,min,count\n0.25,-0.6,100\n0.1,-1.0,1\n0.2,-0.8,20\n")
    for nonlinear in (True, False):
        found = stresses({"load.spectrum": file, "analysis.nonlinear": nonlinear})
        assert found["valley"] == pytest.approx(-60 / 0.25)


def test_failing_level_of_a_value_that_falls_before_it_rises():
    """For |cure - slope * level| it is (cure + allowable) / slope, 0, or past the ceiling."""
    for cure, slope, allowable in np.random.default_rng(0).uniform(0.2, 2, (200, 3)):

        def value(level, cure=cure, slope=slope):
            return abs(cure - slope * level)

        known = {level: value(level) for level in (0.0, 1.5)}
        exact = 0.0 if cure >= allowable else (cure + allowable) / slope
        level, bound = failing_level(value, known, allowable, 4.0)
        assert level == pytest.approx(min(exact, 4.0), rel=0.01)
        assert bound == (exact > 4.0) or exact == pytest.approx(4.0, rel=0.02)


@pytest.fixture(scope="module")
def designed(small_repair, tmp_path_factory):
    """Checked with a crack beyond the run's stop, and with a patch that is too weak."""
    values = {
        "assessment.design_a": 12,
        "assessment.patch_strain": 7e-4,
        "load.temperature_change": -10,
    }
    return assess(small_repair.with_values(values), out=tmp_path_factory.mktemp("designed"))


def test_design_a_fixes_the_checks_whatever_the_stop(designed):
    """Runs that stop before and after it give the same checks, and keep their own stops."""
    longer = assess(designed.case.with_values({"growth.stop_at": 13}))
    assert [each.intact.run.steps[-1].a for each in (designed, longer)] == pytest.approx([11, 13])
    for short, long in zip(designed.checks, longer.checks, strict=True):
        assert (short.a, short.state, short.status) == (12, long.state, long.status)
        assert (long.a, long.value) == (12, pytest.approx(short.value, rel=0.03))


def test_the_patch_fails_at_its_residual_strength(designed):
    """Loaded to that stress, the patch has its allowable strain; it is the repair's lowest."""
    plate, patch, bond = designed.part_strengths
    assert designed.strength == patch and patch.stress < 90 < plate.stress <= bond.stress
    cracks = Cracks.straight(designed.case, designed.checked_crack.fronts)
    repair = Repair(designed.case, cracks, 6.0, 0)
    assert repair.peaks(patch.stress / 60)["patch_strain"].value == pytest.approx(7e-4, rel=0.01)


def test_the_plate_is_rated_with_the_design_crack(designed):
    """Loaded to the plate's strength, that crack has K at the toughness."""
    loaded = designed.case.with_values({"load.max_stress": designed.part_strengths[0].stress})
    K = fracture.sif(loaded, front=designed.checked_crack.fronts[0]).K.max()
    assert abs(K / 22 - 1) < 0.005


def test_a_failed_check_leads_the_page_and_the_report(designed, no_pictures):
    """It comes before the interval, with its state and its crack."""
    conclusions = load_page(designed.out).tables[0]
    assert designed.failed == ("patch_strain",) and conclusions.failed == (0,)
    label, text = conclusions.rows[0]
    assert "FAILS" in label and text.startswith("patch strain") and "a = 12 mm" in text
    html = assessment_document(designed.out).html()
    assert (
        html.index('<tr class="failed">') == html.index("<tr") < html.index("Inspection interval")
    )


def test_the_page_gives_each_check_its_state_and_crack(assessed_repair):
    """Without design_a too."""
    fields = assessed_repair.to_dict()
    table = next(table for table in page_of(fields).tables if table.title == "Checks")
    for row, check in zip(table.rows[:5], fields["checks"]):
        assert row[1:3] == (check["state"], f"{check['a']:.2f}")


def test_design_a_after_an_arrest(small_repair):
    """The crack never gets there, so its last front is moved on, with a warning."""
    values = {"growth.threshold": 30, "assessment.design_a": 25, "plate.material.toughness": 15}
    result = assess(small_repair.with_values(values))
    assert result.checked_crack.fronts[0][:, 0] == pytest.approx(25)
    assert result.checks[-1].status == "not assessed"
    for words in ("does not reach assessment.design_a", "beyond the critical crack"):
        assert any(words in warning for warning in result.warnings)


def test_design_a_past_the_critical_crack_is_taken_from_the_run(assessed_repair):
    """The run goes on past the crack that is critical at limit load, so nothing more is grown."""
    intact = assessed_repair.intact
    crack = checked_crack(intact, 22.0, grow=pytest.fail)
    assert intact.critical_a < crack.a == 22 and crack.cycles == pytest.approx(intact.cycles, 1e-3)


@pytest.mark.parametrize(("a", "depth"), [(6, 1.5), (20, 3)])
def test_a_part_through_front_is_enlarged_in_proportion(small_repair, a, depth):
    """It keeps its ratio of depth to length until it breaks through."""
    case = small_repair.with_values({"crack": {"type": "surface", "a": 1, "c": 4}})
    angle = np.linspace(0, np.pi / 2, 21)
    front = np.column_stack([4 * np.cos(angle), 0 * angle, 3 - np.sin(angle)])
    x, _, z = enlarged(case, Cracks.straight(case, [front]), a).fronts[0].T
    assert (x.max(), 3 - z.min()) == pytest.approx((a, depth), rel=1e-6)
