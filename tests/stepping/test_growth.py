"""Growing fronts: their geometry, the two steppers, and the stops."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from verification import patched
from verification.cases import BARE, PLANE, paper
from verification.random_cases import random_case

import fracture
from fracture.analysis import front_solver as front_solver
from fracture.analysis.model import Model
from fracture.crack.choice import starting_front
from fracture.life import handbook
from fracture.stepping.loop import Loop
from meshing import MeshError
from solvers import Solver

DRAFT = {"analysis.accuracy": "draft"}
k = partial(handbook.centre_crack, stress=45, width=100)


def handbook_cycles(a):
    return quad(lambda x: 1 / (1.35e-7 * (0.9 * k(a=x)) ** 3.08), 10, a)[0]


@pytest.fixture(scope="module")
def run():
    return fracture.run(paper())


def test_the_papers_case(run):
    """Life and lag agree with an independent code, and the stated error is small."""
    assert all(check.passed for check in patched.life_and_lag(run))
    assert 0 < run.cycles_error < 0.02
    assert run.stop_reason == "crack_length"
    assert run.front[:, 0].max() == pytest.approx(30, abs=1e-6)


def test_fronts_stay_in_order_and_on_the_faces(run):
    """The ends are at z = 0 and z = t exactly, and no point moves backwards."""
    for before, after in pairwise(run.history):
        assert (after.front[0, 2], after.front[-1, 2]) == (0, 6)
        assert (np.diff(after.front[:, 2]) > 0).all()
        assert (after.front[:, 0] >= before.front[:, 0]).all()
        assert after.cycles > before.cycles


def test_an_interpolated_front_has_the_k_of_a_fresh_solution(run):
    """Between solved fronts, the stored K is within 1 % of sif's."""
    step = run.history[len(run.history) // 2 + 3]
    front = run.front_at(cycles=step.cycles)
    assert (
        pytest.approx(step.K[0], abs=0.01 * step.K.max()) == fracture.sif(run.case, front=front).K
    )
    assert run.front_at(a=20)[:, 0].max() == pytest.approx(20)
    with pytest.raises(fracture.InputError, match="from 10 to 30"):
        run.front_at(a=31)


def test_a_slanted_front_moves_along_its_normal():
    """At 45 degrees, an advance d moves every point by d sqrt(2) along x."""
    fronts, coefficients = starting_front(paper({"crack.front": [[16, 0], [10, 6]]}), 6)
    (shape,) = fronts.tips
    change, mean = shape.velocity(coefficients, np.full(len(shape.basis), 0.3))
    moved = shape.points(coefficients + change) - shape.points(coefficients)
    assert moved == pytest.approx(np.tile([0.3 * math.sqrt(2), 0], (21, 1)))
    assert mean == pytest.approx(0.3)


@pytest.mark.parametrize("face", ["top", "bottom"])
def test_a_circle_that_advances_evenly_stays_a_circle(face):
    """Its radius grows by the advance."""
    case = paper({"crack": {"type": "corner", "a": 2, "c": 2, "face": face}})
    fronts, coefficients = starting_front(case, 4)
    (shape,) = fronts.tips
    change, _ = shape.velocity(coefficients, np.full(len(shape.basis), 0.3))
    assert change == pytest.approx(shape.ellipse(a=0.3, c=0.3), abs=1e-8)
    assert shape.area(coefficients) == pytest.approx(math.pi)
    bumpy = coefficients + [0, 0.1, -0.1, 0.2, 0.05, 1]
    assert shape.fit(shape.points(bumpy)) == pytest.approx(bumpy)


def test_paris_constants_in_inches():
    """C = 1e-11 m/cycle, m = 3, 100 MPa, a from 5 to 20 mm in a wide plate: 253,975 cycles."""
    C = 1e-11 / 0.0254 * (6.894757 * math.sqrt(0.0254)) ** 3
    law = {"C": C, "m": 3, "rate_unit": "in/cycle", "k_unit": "ksi*in^0.5", "stop_at": 20}
    changes = {
        "growth": {"law": "paris", **law},
        "crack.a": 5,
        "load.max_stress": 100,
        "load.ratio": 0,
    }
    case = paper(PLANE, changes, width=2000, length=4000)
    assert fracture.run(case).cycles == pytest.approx(253_975, rel=0.015)


def test_the_explicit_scheme_is_eulers_method():
    """Its life is the left Riemann sum of the handbook's, and its stated error covers the gap."""
    scheme = {"analysis.stepping": "explicit", "analysis.max_advance": 0.4, "growth.stop_at": 13}
    run = fracture.run(paper(PLANE, DRAFT, scheme, thickness=12))
    starts = np.arange(10, 13, 0.4)
    euler = (np.minimum(0.4, 13 - starts) / (1.35e-7 * (0.9 * k(a=starts)) ** 3.08)).sum()
    assert [step.a for step in run.steps] == pytest.approx([*starts, 13], abs=0.01)
    assert run.cycles == pytest.approx(euler, rel=0.02)
    assert abs(run.cycles / handbook_cycles(13) - 1) < run.cycles_error
    assert not run.warnings


def test_an_unstable_explicit_step_is_reported():
    """Steps of t / 4 under a patch."""
    scheme = {"analysis.stepping": "explicit", "analysis.max_advance": 1.5, "growth.stop_at": 14}
    assert any("stability limit" in w for w in fracture.run(paper(DRAFT, scheme)).warnings)


@pytest.mark.parametrize(
    ("changes", "reason", "a"),
    [
        ({"plate.material.toughness": 14}, "toughness", brentq(lambda a: k(a=a) - 14, 10, 40)),
        ({"plate.material.yield_strength": 90}, "net_section", 25),
        ({"growth.max_cycles": handbook_cycles(17)}, "max_cycles", 17),
        ({"growth.stop_at": 49.9}, "geometry_limit", 49.5),
    ],
)
def test_stops_fall_between_steps(changes, reason, a):
    """Each is found where the handbook puts it."""
    run = fracture.run(paper(PLANE, changes))
    assert run.stop_reason == reason
    assert run.steps[-1].a == pytest.approx(a, rel=0.01)
    assert run.cycles == pytest.approx(handbook_cycles(a), rel=0.015)


def test_a_stop_after_a_few_cycles_keeps_them():
    """The front hardly moves, but the cycles count."""
    run = fracture.run(paper(BARE, DRAFT, {"load.max_stress": 5, "growth.max_cycles": 3}))
    assert (run.stop_reason, run.cycles) == ("max_cycles", pytest.approx(3))


@pytest.mark.parametrize(
    "changes",
    [
        BARE | {"plate.thickness": 0.5, "crack.a": 28, "load.max_stress": 100},
        {"plate.thickness": 1.6, "load.transverse_stress": -45, "growth.stop_at": 10.5},
    ],
)
def test_a_plate_that_buckles_gets_a_life_and_a_warning(changes):
    """Along a long crack's flanks, or under transverse compression."""
    run = fracture.run(paper(DRAFT, changes))
    assert run.stop_reason == "crack_length"
    assert any("would buckle" in warning for warning in run.warnings)


def test_a_front_that_cannot_be_meshed_ends_the_run(monkeypatch):
    """The life so far is kept, and labelled as a lower bound."""
    build = Model.build

    def up_to_12(case, shape, coefficients, *others):
        if shape.length(coefficients) > 12:
            raise MeshError("no mesh")
        return build(case, shape, coefficients, *others)

    monkeypatch.setattr(Model, "build", up_to_12)
    run = fracture.run(paper(PLANE, DRAFT))
    assert run.stop_reason == "geometry_limit"
    assert run.cycles == pytest.approx(handbook_cycles(run.steps[-1].a), rel=0.03)
    assert run.cycles_error > 2 * run.K_error
    assert run.steps[-1].a > 11.5 and "lower bound" in run.warnings[0]


def test_a_critical_crack_has_no_life():
    """It stops on its first front."""
    run = fracture.run(paper(PLANE, DRAFT, {"plate.material.toughness": 6}))
    assert (run.stop_reason, run.cycles, run.fronts_solved) == ("toughness", 0, 1)


@pytest.mark.parametrize(
    "changes",
    [{"load.max_stress": -10, "load.ratio": 4}, {"load.max_stress": 5, "growth.threshold": 3}],
)
def test_a_closed_or_quiet_crack_arrests_at_once(changes):
    """Under compression, or below the threshold."""
    run = fracture.run(paper(BARE, DRAFT, changes))
    assert (run.stop_reason, run.cycles, run.fronts_solved) == ("arrest", None, 1)


def test_a_crack_arrests_under_a_patch_ahead_of_it():
    """It grows while its range of K is over the threshold, and ends where the two are equal."""
    changes = {"crack": {"type": "edge", "a": 6}, "growth.threshold": 4, "growth.stop_at": 60}
    patch = {"patch.width": 84, "patch.offset": 8, "patch.sides": 2, "patch.stiffness_ratio": 3}
    run = fracture.run(paper(DRAFT, changes, patch, {"load.max_stress": 60}, thickness=2))
    last = run.steps[-1]
    assert (run.stop_reason, run.cycles) == ("arrest", None)
    assert last.a > 8
    assert (last.K_max - last.K_min).max() == pytest.approx(4, rel=0.03)


def test_a_surface_crack_breaks_through():
    """The through front that follows encloses it, at the same cycles."""
    crack = {"crack": {"type": "surface", "a": 4, "c": 5}, "growth.stop_at": 12}
    run = fracture.run(paper(BARE, DRAFT, crack))
    last, first = next(pair for pair in pairwise(run.steps) if pair[1].depth == 6)
    assert last.depth == pytest.approx(0.95 * 6)
    assert run.events == (fracture.Event(kind="breakthrough", cycles=last.cycles, a=last.a),)
    assert first.cycles == last.cycles
    enclosing = np.interp(last.front[:, 2], first.front[:, 2], first.front[:, 0])
    assert (enclosing > last.front[:, 0] - 0.05).all()
    assert (run.stop_reason, run.steps[-1].a) == ("crack_length", pytest.approx(12))


def test_a_failed_solution_names_its_step_and_keeps_the_earlier_ones(tmp_path, monkeypatch):
    """Newton is left with one iteration from the third front on."""
    solver = Solver()
    monkeypatch.setattr(front_solver, "Solver", lambda: solver)

    def starve(step):
        solver.max_iterations = 1 if step.cycles else 60

    with pytest.raises(fracture.AnalysisError, match="Step 2.*did not converge"):
        fracture.run(paper(DRAFT), out=tmp_path, on_step=starve)
    kept = fracture.load_run(tmp_path)
    assert (len(kept.steps), kept.stop_reason, kept.cycles) == (2, None, None)


def test_grow_yields_as_it_goes():
    """The first step is the starting front, with K at both ends of the cycle."""
    step = next(fracture.grow(paper(PLANE, DRAFT)))
    assert step.cycles == 0
    assert step.K_max == pytest.approx(k(a=10), rel=0.02)
    assert step.K_min == pytest.approx(0.1 * step.K_max)


def test_a_trailing_end_that_races_does_not_fail_the_run():
    """After this breakthrough, the end by the patch has three times the K of the rest."""
    case = random_case(3057).with_values({"analysis.nonlinear": False})
    flaw, ellipse = starting_front(case, 6)
    loop, coefficients = Loop(case), np.array([37.79, 37.75, 35.93, 29.19, 19.86, 11.69])
    after = next(loop.states(loop.start(flaw.successor(ellipse)[0], coefficients)))
    assert after.coefficients[-1] > coefficients[-1] + 0.5
