"""Cracks that turn, against a 2D code, closed forms and invariants."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from commands import ROOT
from verification.cases import BARE, paper
from verification.panels import SHEET
from verification.random_turning import random_turning, swerves
from verification.turning import SHEETS, ends_of, infinite_sheet, off_path

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.core.notices import Code, code_of
from fracture.crack.choice import starting_front
from fracture.crack.modes import HOOP, OPENING, SLIDING
from fracture.stepping.steering import kinked

DRAFT = {"analysis.accuracy": "draft"}
FIXTURE = ROOT / "tests" / "fixtures" / "turned-format-2"


@pytest.fixture(scope="module")
def slanted(tmp_path_factory):
    """The stored start of the 2D code's crack at 45 degrees, resumed to its end."""
    case = fracture.load_run(FIXTURE).case.with_values({"growth.stop_at": 25})
    out = shutil.copytree(FIXTURE, tmp_path_factory.mktemp("turned") / "run")
    return fracture.run(case, out=out, resume=True)


def test_a_slanted_crack_follows_the_2d_code_within_its_stated_errors(slanted):
    row = SHEETS["slanted by 45°"]
    assert abs(slanted.cycles / row.cycles - 1) < slanted.cycles_error < 0.06
    assert abs(ends_of(slanted) - row.tips).max() < min(slanted.path_error, 0.3)
    assert len(slanted.steps) <= 25 and not max(map(swerves, slanted.tips))
    assert not slanted.warnings


def test_a_tip_reports_its_path_and_a_front_on_it(slanted):
    for tip in fracture.load_run(slanted.out).tips:
        assert np.linalg.norm(np.diff(tip.path, axis=0), axis=1).sum() == pytest.approx(tip.a, 1e-5)
        assert tip.path[0] == pytest.approx(0)
        assert tip.front[:, :2] == pytest.approx(np.tile(tip.path[-1], (21, 1)), abs=0.01)
        assert abs(tip.K_II).max() < 0.01 * tip.K_I.min()


def test_sif_takes_a_step_of_a_turned_crack_but_not_its_bare_points(slanted):
    step = slanted.step_at(a=17)
    assert pytest.approx(step.K[0], rel=0.02) == fracture.sif(slanted.case, front=step).K
    with pytest.raises(fracture.InputError, match="give a step of its run"):
        fracture.sif(slanted.case, front=[tip.front for tip in step.tips])
    with pytest.raises(fracture.InputError, match="does not fit this case"):
        fracture.sif(slanted.case.with_values({"crack.angle": 40}), front=step)


def test_life_along_a_turned_path_scales_as_paris_law(slanted):
    life = fracture.life_from(slanted, {"load.max_stress": 90})
    assert life.cycles == pytest.approx(slanted.cycles / 2**slanted.case.growth.m, rel=1e-3)
    assert not life.warnings


def test_a_mirrored_case_takes_the_mirrored_path(slanted):
    other = fracture.run(slanted.case.with_values({"crack.angle": -45, "growth.stop_at": 11.5}))
    images = [replace(tip, _path=tip._path.mirrored()) for tip in slanted.tips[::-1]]
    mirrored = replace(slanted, steps=(replace(slanted.steps[-1], tips=tuple(images)),))
    assert off_path(other, mirrored) < 0.03
    assert other.cycles == pytest.approx(slanted.step_at(a=11.5).cycles, rel=0.01)


def test_held_straight_the_law_sees_k_i_alone():
    """In a wide sheet K_I is cos^2 of the angle times a straight crack's, so Paris' law scales."""
    case = infinite_sheet(DRAFT | {"crack.angle": 45, "analysis.path": "straight"})
    growth = paper().growth.model_copy(update={"stop_at": 10.3})
    run = fracture.run(case.model_copy(update={"growth": growth}))
    level = fracture.run(run.case.with_values({"crack.angle": 0, "load.max_stress": 22.5}))
    assert run.cycles == pytest.approx(level.cycles, rel=0.03)
    assert ends_of(run) / [tip.a for tip in run.tips] == pytest.approx(
        0.5**0.5 * np.array([1 + 1j, -1 - 1j])
    )
    assert run.path_error == 0
    (warning,) = run.warnings
    assert "would turn the crack by about 53°" in warning


def solved_on(case, knots, lengths):
    """K (modes, points) at the first tip, with both on such a path and a front a(z) linear."""
    fronts, _ = starting_front(case, 6)
    fronts = fronts.along([path.with_knots(knots) for path in fronts.paths])
    own = fronts.tips[0].fit(np.array([[lengths[0], 0], [lengths[1], case.plate.thickness]]))
    solver = FrontSolver(case, LEVELS["standard"].density)
    K = solver.k_by_domain(fronts, np.tile(own, len(fronts.tips)), [1.0])[0]
    return K[..., :6] @ fronts.tips[0].reported_basis.T


def test_k_of_a_circular_arc_is_the_exact_one():
    """Under equal tension all round, an arc of half-angle b has K_I + i K_II of the size
    S sqrt(pi R sin b) / (1 + sin^2(b/2)), and of the angle b/2 (Sih, Paris and Erdogan, 1962)."""
    case = infinite_sheet({"load.transverse_stress": 45, "crack.y": 1e-6})
    radius, angle = 10.0, 1.0
    K = solved_on(case, [[radius * angle, angle]], [radius * angle] * 2)[0]
    size = 45 * np.sqrt(np.pi * radius / 1000 * np.sin(angle)) / (1 + np.sin(angle / 2) ** 2)
    assert K[OPENING] == pytest.approx(size * np.cos(angle / 2), rel=0.005)
    assert K[SLIDING] == pytest.approx(size * np.sin(angle / 2), abs=0.005 * size)


@pytest.mark.parametrize("trailing", [9.0, 10.0, 10.3])
def test_j_is_the_same_in_two_domains_on_a_front_that_lies_across_a_kink(trailing):
    case = paper(
        BARE, {"crack.type": "edge", "crack.y": 1, "analysis.nonlinear": False}, thickness=3
    )
    wide, narrow = solved_on(case, [[10, 0], [10, 0.8], [12, 0.6]], [12, trailing])[:, 0]
    assert np.linalg.norm(wide) == pytest.approx(np.linalg.norm(narrow), rel=0.01)


def test_the_slopes_by_a_paths_angle_are_derivatives():
    case = paper(BARE, DRAFT, {"crack.type": "edge", "crack.angle": 20}, thickness=2)
    fronts, _ = starting_front(case, 5)
    fronts = fronts.along([fronts.paths[0].with_knots([[10, 0], [10, -0.4], [13, -0.3]])])
    solver, front = FrontSolver(case, LEVELS["standard"].density), np.linspace(13, 12, 5)
    bend = solver.solve(fronts, front, [1.0], [0]).bends[0]
    more, less = (solver.solve(fronts.bent({0: by}), front, [1.0]) for by in (0.04, -0.04))
    rise = (more.K - less.K) / 0.08
    assert bend.K.mean(axis=-1) == pytest.approx(rise.mean(axis=-1), abs=0.1 * abs(rise).max())
    assert bend.directions == pytest.approx((more.directions - less.directions) / 0.08, abs=0.1)


def codes_of(result):
    return {code_of(warning) for warning in result.warnings}


def test_faces_that_press_together_are_warned_of():
    pressed = paper(SHEET, DRAFT, {"crack.angle": 60, "load.transverse_stress": -20})
    assert Code.FACES_PRESSED in codes_of(fracture.sif(pressed))
    assert not fracture.sif(pressed.with_values({"load.transverse_stress": -10})).warnings


def test_a_valley_that_leads_another_way_is_warned_of():
    shear = {"load.max_stress": 0, "load.shear_stress": 40, "plate.material.toughness": 6}
    reversing = fracture.run(paper(SHEET, DRAFT, shear, {"load.ratio": -1}))
    assert any("valley of the load would lead the crack 141°" in w for w in reversing.warnings)
    assert not fracture.life_from(reversing, {"load.ratio": 0.1}).warnings


def test_tearing_is_warned_of_where_a_slanted_crack_is_bent():
    bent = {"crack.angle": 60, "load.max_stress": 15, "load.bending_stress": 60}
    case = paper(BARE, DRAFT, bent, {"analysis.nonlinear": False}, thickness=4)
    assert any("would twist" in warning for warning in fracture.sif(case).warnings)
    assert not fracture.sif(case.with_values({"load.bending_stress": 0})).warnings


def test_k_just_past_a_kink_is_that_of_the_hoop_stress():
    """gmsh's frontal algorithm stalls round these tips, which made K 1.9 times too high."""
    case = random_turning(8).with_values({"analysis.nonlinear": False})
    (fronts, coefficients), solver = (
        starting_front(case, 5),
        FrontSolver(case, LEVELS["draft"].density),
    )
    before = solver.solve(fronts, coefficients, [1.0])
    after = solver.k_by_domain(kinked(fronts, coefficients, before)[0], coefficients, [1.0])
    assert after[0, 0, HOOP].mean() == pytest.approx(before.K[0, HOOP].mean(), rel=0.15)


@pytest.mark.parametrize(
    ("seed", "turn", "beyond", "lag"), [(16, 0.17, 0.0, 0.0), (8, -1.22, 1.4, 1.08)]
)
def test_a_slight_kink_and_a_steep_front_across_a_sharp_one_are_meshed(seed, turn, beyond, lag):
    case = random_turning(seed)
    (fronts, start), a = starting_front(case, 5), case.crack.a
    fronts = fronts.along([path.with_knots([[a, 0], [a, turn]]) for path in fronts.paths])
    front = start + beyond - lag * np.resize([0, 1 / 6, 1 / 2, 5 / 6, 1], len(start))
    mesh = FrontSolver(case, LEVELS["draft"].density).model(fronts, front).mesh
    leading = complex(*mesh.points[mesh.fronts[0].nodes[0], :2])
    assert abs(leading - fronts.paths[0].at(a + beyond)) < 0.01 * a
