"""The interval if the patch comes off on the day of an inspection."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import fracture
from fracture.assessment.assessing import assess
from fracture.assessment.cracks import Cracks
from fracture.assessment.enclosing import encloses, enclosing_start
from fracture.assessment.inputs import Inputs
from fracture.assessment.page import page_of
from fracture.assessment.patch_loss import after_repair, missed_crack
from fracture.assessment.stages import Stages
from fracture.crack.site import all_sites
from fracture.growth.checks import check_growth
from fracture.life.handbook import centre_crack
from fracture.runs.history import step_with
from fracture.runs.tips import with_images


def unit_k(a):
    return float(centre_crack(stress=1.0, a=a, width=100))


def bare_cycles_from(a):
    """Of the coupon, to its critical crack, by the handbook's K."""
    critical = brentq(lambda a: 100 * unit_k(a) - 30, 1, 49)
    return quad(lambda a: 1 / (1.35e-7 * (0.9 * 45 * unit_k(a)) ** 3.08), a, critical)[0]


def repaired(like, bottom, top, *, cycles=1e7, stop="crack_length"):
    """A scenario whose slanted front grows steadily, from 10 mm to these lengths on the faces."""
    start, z = like.run.steps[0], np.linspace(0, 6, 21)
    steps = []
    for share in np.linspace(0, 1, 11):
        x = 10 + share * (np.interp(z, [0, 6], [bottom, top]) - 10)
        front = np.column_stack([x, 0 * z, z])
        tip = replace(start.tips[0], front=front, a=x.max())
        tips = with_images(all_sites(like.run.case), [tip])
        steps.append(step_with(share * cycles, start.levels, tips))
    return replace(like, run=replace(like.run, steps=steps, history=steps, stop_reason=stop))


def lost_after(result, intact, face="top", lost=None):
    inputs = Inputs.of(result.case.with_values({"assessment.inspection_face": face}))
    return after_repair(
        lost or result.intact, intact, inputs, lambda start: Stages().intact(start, inputs)
    )


def test_a_crack_hidden_under_the_patch_is_critical_before_it_shows():
    """The crack that just shows on the patched face of a thick plate fails it once bare."""
    result = assess(fracture.load_case(Path(__file__).with_name("top-face.toml")))
    assert (result.governs, result.interval, result.lower_bound) == ("patch_lost", 0, False)
    assert result.patch_lost.status == "critical before detectable"
    notes = " ".join(page_of(result.to_dict()).tables[1].notes)
    assert "15.00 mm on the top face" in notes


@pytest.mark.parametrize(("face", "ends"), [("top", (22, 16)), ("bottom", (16, 22))])
def test_the_interval_starts_from_the_leading_point(assessed_coupon, face, ends):
    """With 13 mm on the inspected face the front leads at 16 mm, from where the handbook counts."""
    lost = lost_after(assessed_coupon, repaired(assessed_coupon.intact, *ends), face)
    assert (lost.status, lost.interval_from) == ("found", "repaired front")
    assert 3 * lost.interval == pytest.approx(bare_cycles_from(16), rel=0.04)


def test_a_front_that_leads_on_the_inspected_face_changes_nothing(assessed_coupon):
    """The bare plate's own detectable crack encloses it."""
    lost = lost_after(assessed_coupon, repaired(assessed_coupon.intact, 16, 22))
    assert (lost.interval, lost.interval_from) == (assessed_coupon.interval, "own crack")


def test_a_repaired_crack_that_arrests_unseen_still_counts(assessed_coupon):
    """It stays at 16 mm, and never shows 13 mm on the inspected face."""
    lost = lost_after(assessed_coupon, repaired(assessed_coupon.intact, 16, 11, stop="arrest"))
    assert 3 * lost.interval == pytest.approx(bare_cycles_from(16), rel=0.04)


@pytest.mark.parametrize(
    ("leading", "status"), [(16, "lower bound"), (30, "critical before detectable")]
)
def test_a_repaired_run_that_ends_unseen_gives_no_interval(assessed_coupon, leading, status):
    """The interval is not known, unless the unseen crack is already past the critical one."""
    lost = lost_after(assessed_coupon, repaired(assessed_coupon.intact, leading, 11))
    assert (lost.interval, lost.status) == (0, status)


def test_a_bare_arrest_does_not_hold_for_the_longer_repaired_crack(coupon, assessed_coupon):
    """The range of K is 7.4 at the starting crack and 9.7 at 16 mm, so only that one grows."""
    arrested = assess(coupon.with_values({"growth.threshold": 8.5}))
    assert arrested.intact.status == "arrest"
    lost = lost_after(arrested, repaired(assessed_coupon.intact, 22, 16))
    assert 3 * lost.interval == pytest.approx(bare_cycles_from(16), rel=0.04)


def test_a_patch_that_speeds_the_crack_may_come_off_last(assessed_coupon):
    """The interval then ends when the repaired crack is as long as the bare critical one."""
    lost = lost_after(assessed_coupon, repaired(assessed_coupon.intact, 30, 30, cycles=2000))
    assert lost.interval_from == "repaired growth"
    assert 3 * lost.interval == pytest.approx(100 * (lost.critical_a - 13), rel=1e-3)


@pytest.mark.parametrize("face", ["top", "bottom"])
@pytest.mark.parametrize(
    ("kind", "origin", "through"),
    [
        ({"type": "surface"}, 0, "centre"),
        ({"type": "corner"}, -50, "edge"),
        ({"type": "hole-corner", "radius": 4, "count": 2}, 4, "hole"),
    ],
)
def test_the_bare_run_starts_from_a_crack_that_encloses_the_repaired_one(
    coupon, face, kind, origin, through
):
    """For bulging part-through fronts, and for the through front that follows them."""
    crack = kind | {"a": 1, "c": 2, "face": face}
    case = coupon.with_values({"crack": crack, "growth.stop_at": None, "growth.stop_at_depth": 3})
    angle = np.linspace(0, np.pi / 2, 21)

    def front(x, depth):
        points = np.column_stack([origin + x, 6 - depth if face == "top" else depth])
        return Cracks.straight(case, [site.placed(points) for site in all_sites(case)])

    for c, a, bulge in np.random.default_rng(2).uniform([3, 1.5, 0], [9, 4.5, 0.2], (5, 3)):
        radius = 1 + bulge * np.sin(2 * angle)
        bulging = front(c * radius * np.cos(angle), a * radius * np.sin(angle))
        start = enclosing_start(case, bulging).case
        check_growth(start)
        x, depth = start.crack.c * np.cos(angle), start.crack.a * np.sin(angle)
        ellipse = front(x, depth)
        assert start.crack.c == pytest.approx(c * (1 + bulge), rel=0.03)
        assert encloses(case, front(1.01 * x, 1.01 * depth), bulging)
        assert not encloses(case, bulging, ellipse)

    slanted = front(np.linspace(9, 3, 21), np.linspace(0, 6, 21))
    start = enclosing_start(case, slanted).case
    check_growth(start)
    assert (start.crack.type, start.crack.a) == (through, pytest.approx(9))
    assert not encloses(case, ellipse, slanted)


def test_a_steep_repaired_front_is_judged_as_it_stands(assessed_coupon):
    """It leads short of the critical length, but K passes the toughness well inside its end."""
    intact = repaired(assessed_coupon.intact, 32, 16)
    case = assessed_coupon.case.with_values({"assessment.inspection_face": "top"})
    front = missed_crack(intact.run, case.assessment).cracks.fronts[0]
    K = fracture.sif(case.with_values({"load.max_stress": 100}), front=front).K
    assert front[:, 0].max() < assessed_coupon.intact.critical_a and K[2:-2].max() > 30
    lost = lost_after(assessed_coupon, intact)
    assert (lost.interval, lost.status) == (0, "critical before detectable")
