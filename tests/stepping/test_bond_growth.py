"""Lives with a bond that yields or comes loose, with contact, and with a residual stress."""

import json
import shutil

import numpy as np
import pytest
from commands import ROOT
from scipy.integrate import quad
from verification import bond
from verification.bond import CONTACT, LINEAR, yields_at
from verification.cases import BARE, PLANE, paper

import fracture
from fracture.analysis.accuracy import LEVELS
from fracture.analysis.model import Model
from fracture.cli import execute
from fracture.growth.rate import GrowthRate
from fracture.growth.spectrum import read_spectrum
from fracture.running.steps import fronts_of
from fracture.stepping.loop import Loop

DRAFT = {"analysis.accuracy": "draft"}
LAW = {"C": 1e3, "m": 2.5, "rate_unit": "mm/cycle"}
SHEET = PLANE | DRAFT | {"plate.width": 1200, "plate.length": 1200, "plate.thickness": 2}


def loose_doubler(**changes):
    growth = paper().growth.model_dump() | {"C": 1e-20, "stop_at": 5}
    loose = {"at": "end", "half_height": 60, "growth": LAW}
    values = {"load.max_stress": 150, "adhesive.disbond": loose, "growth": growth}
    return paper(bond.DOUBLER, DRAFT, values).with_values(changes)


@pytest.fixture(scope="module")
def loosened(tmp_path_factory):
    return fracture.run(loose_doubler(), out=tmp_path_factory.mktemp("loosened"))


def test_a_doublers_end_comes_loose_at_the_rate_of_two_bars(loosened):
    """G does not change with the disbond's length, until that nears the crack."""
    rate = 1e3 * (0.9**2 * bond.end_g(loosened.case)) ** 2.5
    assert loosened.stop_reason == "disbonded"
    assert loosened.disbond_half_height == pytest.approx(90)
    halfway = loosened.step_at(cycles=15 / rate)
    assert halfway.disbond_half_height == pytest.approx(75, abs=0.75)
    assert 0 < loosened.cycles_error < 0.3


def test_a_disbond_is_stored_and_printed(loosened, capsys):
    stored = fracture.load_run(loosened.out)
    heights = [step.disbond_half_height for step in loosened.history]
    assert [step.disbond_half_height for step in stored.history] == heights
    assert "disbond_half_height [mm]" in (loosened.out / "history.csv").read_text()
    assert execute(["life", str(loosened.out), "--set", "growth.C=2e-20", "--json"]) == 0
    life = json.loads(capsys.readouterr().out)
    assert life["stop_reason"] == "disbonded"
    assert life["cycles"] == pytest.approx(loosened.cycles, rel=0.01)


def test_the_model_of_a_step_has_that_steps_disbond(loosened):
    fronts, coefficients = fronts_of(loosened.case, loosened.step_at(cycles=loosened.cycles))
    model = Model.build(loosened.case, fronts, coefficients, LEVELS["draft"].density)
    cells = model.structure.cells
    loose = (1 - model.bonded_share[cells.owner]) @ cells.volume
    assert loose == pytest.approx(2 * 10 * 90 * 0.2, rel=1e-3)  # on both faces of a quarter


def test_a_stored_run_with_every_term_opens_and_resumes(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / "bond-format-2", tmp_path / "run")
    stored = fracture.load_run(folder)
    case = stored.case.with_values({"growth.stop_at": 10.6})
    resumed, whole = fracture.run(case, out=folder, resume=True), list(fracture.grow(case))[-1]
    assert resumed.steps[1].cycles == stored.cycles
    assert resumed.cycles == pytest.approx(whole.cycles, rel=0.01)
    grown = [height - 2 for height in (resumed.disbond_half_height, whole.disbond_half_height)]
    assert grown[0] == pytest.approx(grown[1], rel=0.03)
    with pytest.raises(fracture.InputError, match="shear_yield, K is known only at the loads"):
        fracture.life_from(resumed, {"load.max_stress": 100})


def test_a_spectrum_grows_a_disbond_by_the_sum_of_its_cycles(tmp_path):
    random = np.random.default_rng(0)
    peaks, valleys = random.uniform(0.5, 1, 3000), random.uniform(-0.3, 0.4, 3000)
    (file := tmp_path / "blocks.csv").write_text(
        "max,min,count\n" + "".join(f"{p},{v},1\n" for p, v in zip(peaks, valleys))
    )
    case = loose_doubler(**{"load.spectrum": file})
    rate = GrowthRate.of(case)
    cycles = read_spectrum(file.name, file.read_bytes()).cycles
    G = 0.04 * (cycles.peak - cycles.valley) ** 2
    K = np.sqrt(0.04 * 71020 / 1000) * np.array(rate.levels)[:, None]
    assert rate.of_disbond(K) == pytest.approx(np.average(1e3 * G**2.5, weights=cycles.count))


def test_a_narrow_dip_of_residual_stress_is_not_stepped_over():
    """The life is Paris' law integrated over the weight function's K, whose valley is below 0."""
    rows = [[0, 0], [14, 0], [15, -60], [16, 0]]
    case = paper(SHEET, {"plate.residual_stress": rows, "load.ratio": 0, "growth.stop_at": 24})
    law, stress = case.growth, case.load.max_stress

    def cycles_per_mm(a):
        K = stress * np.sqrt(np.pi * a / 1000) + bond.weight_function_k(rows, a)
        return 1 / (law.mm_per_rate_unit * law.C * K**law.m)

    exact = sum(quad(cycles_per_mm, *ends)[0] for ends in ((10, 14), (14, 16), (16, 24)))
    run = fracture.run(case)
    assert abs(run.cycles / exact - 1) < run.cycles_error < 0.1


def test_contact_finds_the_load_at_which_a_spectrums_cycles_open_the_crack(tmp_path):
    """K = 10 (load - 0.42) once it is open, which no level of the spectrum lies on."""
    (file := tmp_path / "blocks.csv").write_text("max,min,count\n1,0,1\n0.7,0.4,50\n0.6,0.45,90\n")
    values = {"load.spectrum": file, "plate.residual_stress": [[0, -20], [50, -20]]}
    touching, free = (GrowthRate.of(paper(BARE, LINEAR, values, more)) for more in (CONTACT, {}))
    K_open, K_free = (10 * (np.array(each.levels)[:, None] - 0.42) for each in (touching, free))
    assert touching.rate(np.maximum(K_open, 0)) == pytest.approx(free.rate(K_free), rel=1e-6)


def test_a_part_of_the_front_that_is_closed_stays_where_it_is():
    *_, last = Loop(paper(bond.L6, DRAFT, LINEAR, {"growth.stop_at": 15})).states()
    a, z = last.fronts.tips[0].points(last.coefficients).T
    assert a[z < 0.4] == pytest.approx(10, abs=0.02)
    assert a.max() == pytest.approx(15)


@pytest.mark.parametrize(("strength", "warned"), [(8, True), (40, False)])
def test_a_bond_that_yields_back_and_forth_gets_a_warning(strength, warned):
    case = paper(bond.HELD_FLAT, DRAFT, yields_at(strength), {"growth.stop_at": 25.2}, thickness=2)
    assert any("back and forth" in warning for warning in fracture.run(case).warnings) == warned


@pytest.mark.parametrize("more", [{}, {"plate.residual_stress": [[0, 1e-6], [50, 1e-6]]}])
def test_reversed_bending_with_contact_is_two_cycles_from_nothing(more):
    """The crack rocks from one edge to the other, and has no K as the load passes zero."""
    rocking, one_way = (GrowthRate.of(paper(bond.L6, more, {"load.ratio": R})) for R in (-1, 0))
    twice, once = (each.rate(5 * np.abs(each.levels)[:, None]) for each in (rocking, one_way))
    assert twice == pytest.approx(2 * once)
