"""Assessments of cracks that are slanted, sheared or curved."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from verification.cases import PLANE, paper

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.model import Model
from fracture.assessment import folder
from fracture.assessment.assessing import assess
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import enlarged
from fracture.assessment.enclosing import encloses, enclosing_start
from fracture.assessment.laminate import checked_angles
from fracture.assessment.page import page_of
from fracture.assessment.patch_loss import as_long_as_critical
from fracture.assessment.peaks import Repair, _principal
from fracture.assessment.unchecked import unchecked
from fracture.assessment.zones import Zones
from fracture.crack.modes import MODES
from fracture.crack.site import all_sites
from fracture.running.steps import step_of
from fracture.runs.history import CrackHistory
from fracture.runs.path import CrackPath
from fracture.runs.store import RunFolder

DRAFT = {"analysis.accuracy": "draft", "analysis.nonlinear": False, "load.grips": "free"}


def kinked(case, a, turn=0.0):
    """Each tip is `a` long, and has turned by an angle where the starting crack ends."""
    at, t = case.crack.reach, case.plate.thickness
    paths = tuple(site.path.with_knots([[at, 0.0], [at, turn]]) for site in all_sites(case))
    tips = (complex(path.at(a)) for path in paths)
    return Cracks(tuple(np.array([[p.real, p.imag, z] for z in (0, t)]) for p in tips), paths)


def step_at(case, cracks, cycles=0.0):
    fronts, coefficients = cracks.modelled(case)
    K = np.zeros((1, len(MODES), fronts.size))
    return step_of(case, fronts, (1.0,), cycles, coefficients, K)


def turned(degrees):
    """A round patch, its crack and a tension of 80 MPa, all turned together in a wide plate."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    stresses = {"max_stress": cos**2, "transverse_stress": sin**2, "shear_stress": -sin * cos}
    values = {f"load.{key}": 80 * share for key, share in stresses.items()}
    values |= {"patch.shape": "ellipse", "patch.width": 50, "patch.length": 50}
    values |= {"patch.angle": degrees, "crack.angle": degrees}
    values |= {"adhesive.disbond": {"shape": "ellipse", "half_height": 3}}
    return paper(DRAFT, values, width=400, length=400, thickness=2)


def test_turning_everything_together_changes_no_check():
    """To the error of this coarse mesh. The peel is small here, and lost in that."""
    cases = turned(0), turned(35)
    upright, slanted = (Repair(case, kinked(case, 10), 4.0, -1).peaks(1.0) for case in cases)
    for name in upright.keys() - {"adhesive_peel"}:
        assert slanted[name].value == pytest.approx(upright[name].value, rel=0.05), name


@pytest.mark.parametrize(
    ("stresses", "angles"),
    [((80, 0, 0), [0]), ((0, 0, 50), [0, 45, 135]), ((60, 20, -20 * 3**0.5), [0, 30])],
)
def test_the_patch_is_checked_along_the_principal_stresses(stresses, angles):
    """By Mohr's circle, and along its own length."""
    keys = ("load.max_stress", "load.transverse_stress", "load.shear_stress")
    assert checked_angles(paper(DRAFT, dict(zip(keys, stresses)))) == pytest.approx(angles)


def test_the_principal_strain_of_a_pure_shear_is_half_of_it():
    assert _principal(np.array([[[0.0], [0], [0], [0], [0], [-0.004]]])) == pytest.approx([0.002])


def test_no_window_lies_across_a_crack_that_has_turned():
    """Each centre keeps half a window from the flank, and from its line ahead of the tip."""
    case = paper(DRAFT, {"crack.angle": 40}, thickness=2)
    cracks = kinked(case, 16, -0.7)
    model = Model.build(case, *cracks.modelled(case), LEVELS["draft"].density)
    points = np.vstack([path.polyline(19) for path in cracks.paths]) + (0.01, 0.3)
    centres = shapely.points(Zones(model, 2.0).on_bond.near(points).centres)
    flanks = shapely.MultiLineString([path.polyline(19) for path in cracks.paths])
    assert shapely.distance(flanks, centres).min() == pytest.approx(1, abs=1e-3)


def test_the_bare_plate_goes_on_from_the_path_cut_under_the_patch(tmp_path):
    """Though its own case is symmetric. The tips then turn back, towards the load's normal."""
    bare = paper(PLANE, DRAFT, {"growth.stop_at": 14.3}, thickness=1)
    repaired = kinked(bare, 14, 0.5)
    start = enclosing_start(bare, repaired)
    run = folder.grown(start, tmp_path, "from_repaired_front")
    assert run.steps[0].tips[0].path[-1] == pytest.approx([10 + 4 * np.cos(0.5), 4 * np.sin(0.5)])
    assert all(abs(tip._path.turns[-1]) < 0.2 for tip in run.tips)

    stored = RunFolder(tmp_path / "from_repaired_front")
    assert folder.grown(start, tmp_path, "from_repaired_front").fronts_solved == 0
    assert not enclosing_start(bare, kinked(bare, 14, 0.4)).is_that_of(stored)


def test_a_longer_crack_on_another_path_does_not_enclose_a_shorter():
    case = paper(DRAFT, {"crack.angle": 20})
    assert encloses(case, kinked(case, 18, 0.3), kinked(case, 14, 0.3))
    assert not encloses(case, kinked(case, 18, 0.0), kinked(case, 14, 0.3))


def test_a_surface_crack_with_unequal_halves_is_enclosed_by_one_front():
    case = paper(PLANE, DRAFT, {"crack": {"type": "surface", "a": 1, "c": 2}})
    angle = np.linspace(0, np.pi / 2, 21)
    halves = [(3, 1 + 0.1 * np.sin(2 * angle)), (-5, 1 + 0 * angle)]
    fronts = [np.c_[c * r * np.cos(angle), 0 * r, 6 - 2 * r * np.sin(angle)] for c, r in halves]
    repaired = Cracks.straight(case, fronts)
    start = enclosing_start(case, repaired)
    assert encloses(start.case, Cracks.of(step_at(start.case, start.cracks)), repaired)


def test_a_design_crack_is_enlarged_along_its_heading():
    """A turn that its run took later is no part of it."""
    case = paper(DRAFT, {"crack.angle": 30})
    early = kinked(case, 12, -np.pi / 6)
    later = replace(early, paths=[p.to_knot(13, -np.pi / 6).to_knot(15, 1) for p in early.paths])
    tip = enlarged(case, Cracks.of(step_at(case, later)), 20).fronts[0][0]
    assert tip[:2] == pytest.approx([10 * np.cos(np.pi / 6) + 10, 5])


def test_a_repaired_crack_is_critical_once_it_reaches_as_far_across_the_load():
    """The bare crack has wandered at 60 degrees for 10 mm, and so gained only 5."""
    case = paper(DRAFT, {"crack.y": 1})

    def run_of(*cracks):
        steps = tuple(step_at(case, each, 1e3 * k) for k, each in enumerate(cracks))
        return CrackHistory(case=case, steps=steps, history=steps, stop_reason=None, cycles_error=0)

    path = CrackPath(run_of(kinked(case, 10), kinked(case, 30)))
    knots = [[10, 0], [10, np.pi / 3], [20, np.pi / 3], [20, 0]]
    tips = [
        SimpleNamespace(a=10, mirror_of=None, _path=site.path.with_knots(knots))
        for site in all_sites(case)
    ]
    bare = SimpleNamespace(tips=tips, steps=[SimpleNamespace(tips=tips)])
    lost = SimpleNamespace(run=bare, critical_a=22, critical_lengths=(22, 22), governing_tip=0)
    assert 10 + 20 * as_long_as_critical(path, lost) == pytest.approx(17)


def test_a_shear_alone_is_scaled_by_its_size():
    """The starting crack fails where K_II = shear sqrt(pi a) is the toughness."""
    values = {"load.max_stress": 0, "load.shear_stress": -40, "plate.material.toughness": 20}
    values |= {"growth.stop_at": 10.02, "assessment.limit_stress": 60}
    result = assess(paper(PLANE, DRAFT, values, width=400, length=400, thickness=1))
    first = result.intact.residual_strength[0]
    assert first.stress == pytest.approx(20 / np.sqrt(np.pi * 0.01), rel=0.02)
    assert first.K_limit == pytest.approx(60 * np.sqrt(np.pi * 0.01), rel=0.02)
    assert "Shear stress [MPa]" in [chart.y_label for chart in page_of(result.to_dict()).charts]


def test_the_section_along_y_is_listed_as_not_assessed():
    values = {"load.transverse_stress": 30, "plate.material.yield_strength": 400}
    assert not unchecked(paper(DRAFT, values))
    (name,) = unchecked(paper(DRAFT, values, {"crack.angle": 60}))
    assert "transverse stress" in name


def test_a_disbond_must_leave_some_bond_across_its_crack():
    """The patch is 40 mm wide, and the crack runs along its length."""
    values = {"patch.width": 40, "adhesive.disbond": {"shape": "strip", "half_height": 25}}
    paper(DRAFT, values)
    with pytest.raises(fracture.InputError, match="half_height.*below 20 mm"):
        paper(DRAFT, values, {"crack.angle": 90})
