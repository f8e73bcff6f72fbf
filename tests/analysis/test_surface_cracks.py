"""A surface crack where x = 0 is no plane of symmetry: two tips, and one front."""

import json

import numpy as np
import pytest
from verification import panel_formulas
from verification.cases import PLANE, paper
from verification.panels import SHEARED, SURFACE, ellipse_through

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.front_solver import FrontSolver
from fracture.assessment.cracks import Cracks
from fracture.assessment.design_crack import enlarged
from fracture.case.panel import symmetry
from fracture.crack.choice import front_through, starting_front
from fracture.crack.modes import HOOP, OPENING, SLIDING, TEARING
from fracture.running.steps import step_of
from fracture.runs.tips import rms_along
from fracture.stepping.state import FrontState

DRAFT = {"analysis.accuracy": "draft", "analysis.nonlinear": False}
SMALL = DRAFT | {"plate.width": 30, "plate.length": 50, "growth.stop_at": 6}
PATCHED = SMALL | {"plate.thickness": 2, "patch.width": 16, "patch.length": 24}
PATCHED |= {"crack": {"type": "surface", "a": 1, "c": 2, "face": "top"}}


def listed(case, front=None):
    """The first tip's points, and the modes of K there."""
    start = starting_front(case, 5) if front is None else front_through(case, front, 5)
    K = FrontSolver(case, LEVELS["draft"].density).k_by_domain(*start, [1.0])[:, 0]
    tip = step_of(case, start[0], (1.0,), 0.0, start[1], K).tips[0]
    return tip.front, tip._modes[0]


def test_a_hair_of_asymmetry_leaves_k_as_it_is():
    """Under a patch, whose bond hangs on both halves."""
    (half, expected), (whole, K) = (listed(paper(PATCHED, {"crack.x": x})) for x in (0, 1e-6))
    assert whole == pytest.approx(half, abs=1e-5)
    assert K[OPENING, 2:-2] == pytest.approx(expected[OPENING, 2:-2], rel=0.01)


def test_k_does_not_depend_on_where_the_halves_are_joined():
    """In any mode. At the joint, the front then leans and K_II is not zero."""
    case = paper(SURFACE, SHEARED, SMALL)
    centred, expected = listed(case)
    moved, K = listed(case.with_values({"crack.x": 1.5}), ellipse_through(1.5, a=2, c=4, t=4))
    expected = [np.interp(-moved[:, 0], -centred[:, 0], mode) for mode in expected]
    assert abs(K - expected)[:, 1:-1].max() < 0.007 * K[OPENING].max()


def test_a_semicircle_in_shear_slides_like_a_buried_circle():
    """At nu = 0 the free face does little. Where K_II is zero, K_theta is K_I."""
    crack = {"crack": {"type": "surface", "a": 1, "c": 1}, "plate.thickness": 5}
    _, K = listed(paper(PLANE, SMALL, SHEARED, crack))
    (K_II, K_III), angles = panel_formulas.penny_in_shear(15, 1, 0), np.linspace(0, np.pi, 41)
    assert K[SLIDING] == pytest.approx(K_II * np.cos(angles), abs=0.08 * K_II)
    assert K[TEARING] == pytest.approx(K_III * np.sin(angles), abs=0.08 * K_III)
    assert K[HOOP, 20] == pytest.approx(K[OPENING, 20], rel=1e-3)


def test_the_slopes_hold_for_a_change_of_both_halves():
    case = paper(SURFACE, SMALL, {"crack.x": 8})
    fronts, start = starting_front(case, 5)
    solver = FrontSolver(case, LEVELS["draft"].density)
    solved = solver.solve(fronts, start, [1.0])
    change = 1e-4 * np.linspace(0, 1, fronts.whole.size)[fronts.in_whole]
    rise = solver.k_by_domain(fronts, start + change, [1.0])[:, 0] - solved.K
    assert solved.slopes @ change == pytest.approx(rise, abs=0.01 * abs(rise).max())


def test_the_end_near_an_edge_leads_and_both_break_through_together():
    run = fracture.run(
        paper(SURFACE, SMALL, {"crack.x": -7.5, "crack.a": 3.7, "growth.stop_at": 4.4})
    )
    before = [step for step in run.history if step.depth < 4]
    for right, left in (step.tips for step in before):
        assert right.front == pytest.approx(left.front[::-1])
        assert pytest.approx(left.K[::-1]) == right.K
    assert before[-1].tips[1].a > before[-1].tips[0].a
    assert before[-1].depth == pytest.approx(0.95 * 4)
    assert [tip.depth for tip in run.history[len(before)].tips] == [4, 4]


def test_k_rms_is_that_of_the_whole_front():
    result = fracture.sif(paper(SURFACE, SMALL, {"crack.x": 9}))
    expected = rms_along(result.front, result.K)
    assert [tip.K_rms for tip in result.tips] == pytest.approx([expected] * 2, rel=1e-3)


def test_halves_that_do_not_meet_are_refused():
    fronts = [ellipse_through(1, a=a, c=4, t=4) for a in (2, 3)]
    with pytest.raises(fracture.InputError, match="front: at crack.x, tip 0 is 1.93"):
        fracture.sif(paper(SURFACE, {"crack.x": 1}), front=fronts)


@pytest.mark.parametrize(("a", "depth"), [(7.5, 3), (12, 4)])
def test_a_design_crack_is_enlarged_as_one_front(a, depth):
    case = paper(SURFACE, {"crack.x": 1})
    fronts, start = front_through(case, ellipse_through(1, a=2, c=4, t=4), 6)
    step = step_of(case, fronts, (1.0,), 0.0, start, np.zeros((1, 4, fronts.size)))
    larger = enlarged(case, Cracks.of(step), a)
    fronts, coefficients = larger.modelled(case)
    assert fronts.length(coefficients) == pytest.approx(a, rel=1e-3)
    assert fronts.depth(coefficients) == pytest.approx(depth, rel=2e-3)


def test_a_run_stored_with_one_tip_under_an_unbalanced_layup_has_both(tmp_path):
    """An earlier version paired the plies over a surface crack, and so kept its symmetry."""
    before = fracture.run(paper(SURFACE, SMALL, {"growth.stop_at": 4.1}), out=tmp_path / "run")
    plies = {"patch.layup": "[0_3/30]", "patch.ply_thickness": 0.2, "patch.stiffness_ratio": None}
    repair = paper(PATCHED, plies, {"patch.shape": "ellipse"})
    assert not symmetry(repair).x
    head = json.loads((file := tmp_path / "run" / "run.json").read_text())
    head["case"] |= {name: repair.to_dict()[name] for name in ("patch", "adhesive")}
    file.write_text(json.dumps(head))

    run = fracture.load_run(tmp_path / "run")
    assert [tip.mirror_of for tip in run.tips] == [None, None] and run.cycles == before.cycles
    assert any("left out the coupling" in warning for warning in run.warnings)
    last = FrontState.restored(run.case, run.cycles, run._states[-1])
    again = step_of(run.case, last.fronts, run.steps[-1].levels, 0.0, last.coefficients, last.K)
    assert again.tips[1].front == pytest.approx(before.tips[1].front)
    assert pytest.approx(before.tips[1].K) == again.tips[1].K
