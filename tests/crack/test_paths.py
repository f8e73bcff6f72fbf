"""Paths in the plan, and the rules by which the modes of K turn them."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import minimize_scalar
from verification.cases import BARE, paper

from fracture.crack.layout import Layout
from fracture.crack.modes import Mixing, hoop_factors, kink_angle
from fracture.crack.plan_path import PlanPath
from fracture.crack.rounding import RoundedPath


def random_path(seed):
    generator = np.random.default_rng(seed)
    path = PlanPath(complex(*generator.normal(size=2)), np.exp(6j * generator.random()))
    path = path.to_knot(5.0, 0.0).to_knot(5.0, generator.uniform(-1.2, 1.2))
    for _ in range(4):
        station = path.stations[-1] + generator.uniform(0.1, 3)
        path = path.to_knot(station, path.turns[-1] + generator.uniform(-0.3, 0.3))
    return path


@pytest.mark.parametrize("seed", range(10))
def test_a_path_is_the_integral_of_its_heading(seed):
    path, lengths = random_path(seed), np.linspace(0, 20, 20_001)
    integral = path.origin + cumulative_trapezoid(path.heading(lengths), lengths, initial=0)
    assert path.at(lengths) == pytest.approx(integral, abs=1e-3)
    assert path.station_of(path.at(lengths[::500])) == pytest.approx(lengths[::500], abs=1e-4)
    assert path.mirrored().at(lengths) == pytest.approx(-path.at(lengths).conj())
    assert np.linalg.norm(np.diff(path.polyline(17), axis=0), axis=1).sum() == pytest.approx(
        17, 1e-5
    )
    assert PlanPath(path.origin, path.start).with_knots(path.to_json()) == path


@pytest.mark.parametrize("seed", range(10))
def test_a_rounded_kink_is_smooth_and_leaves_the_leading_point_in_place(seed):
    path, lengths = random_path(seed), np.linspace(0, 7, 7001)
    rounded = RoundedPath(path, 5.2, 7.0)
    chords = np.diff(rounded.at(lengths))
    assert chords / abs(chords) == pytest.approx(rounded.heading(lengths[1:] - 5e-4), abs=1e-3)
    assert abs(np.diff(rounded.turn(lengths))).max() < 2e-3
    assert rounded.at([0.0, 4.0, 7.0]) == pytest.approx(path.at([0.0, 4.0, 7.0]))


@pytest.mark.parametrize("seed", range(10))
def test_the_kink_is_where_the_hoop_stress_is_greatest(seed):
    K = np.random.default_rng(seed).uniform([0, -1], 1)

    def hoop(angle):
        """Westergaard's near field in x and y, resolved across the ray."""
        (sin, cos), (sin3, cos3) = ((np.sin(k * angle / 2), np.cos(k * angle / 2)) for k in (1, 3))
        xx = K @ [cos * (1 - sin * sin3), -sin * (2 + cos * cos3)]
        yy = K @ [cos * (1 + sin * sin3), sin * cos * cos3]
        xy = K @ [sin * cos * cos3, cos * (1 - sin * sin3)]
        return xx * np.sin(angle) ** 2 + yy * np.cos(angle) ** 2 - xy * np.sin(2 * angle)

    best = minimize_scalar(lambda angle: -hoop(angle), bounds=(-1.5, 1.5))
    angle = kink_angle(K[:1], K[1:], np.ones(1))
    assert angle == pytest.approx(best.x, abs=1e-4)
    assert K @ hoop_factors(angle) == pytest.approx(-best.fun)


def test_only_the_open_part_of_a_front_turns_it():
    """Under pure bending the means of K_I and K_II are both zero."""
    z, lengths = np.linspace(-1, 1, 20), np.ones(20)
    assert np.degrees(kink_angle(z, z, lengths)) == pytest.approx(-53.13, abs=0.01)
    assert kink_angle(-lengths, 0.01 * lengths, lengths) == 0


def test_what_the_law_sees_passes_smoothly_through_zero_while_the_faces_slide():
    hoop = np.linspace(-1, 1, 2001)
    K = np.array([hoop, hoop, 0 * hoop, 0 * hoop + 0.4])
    seen = Mixing(nu=0.36, straight=False).driving(K)
    assert abs(np.diff(seen)).max() < 0.02
    assert seen[[0, -1]] == pytest.approx([-(1.25**0.5), 1.25**0.5])
    assert Mixing(nu=0.36, straight=True).driving(K) == pytest.approx(hoop)


def test_ligaments_are_measured_from_the_path():
    """A tip that turns up by a right angle at x = 10 heads for a hole, and then the plate's end."""
    case = paper(BARE, {"holes": [{"x": 10, "y": 30, "radius": 4}], "crack.a": 8}, length=200)
    first, second = (site.path for site in Layout(case).modelled)
    layout = Layout(case, [first.to_knot(10, 0).to_knot(10, np.pi / 2), second])
    assert layout.room == pytest.approx([110, 50])
    assert layout.to_holes(np.array([30.0, 8.0]))[0] == pytest.approx([6])
    assert layout.ahead(np.array([30.0, 8.0])) == pytest.approx([6, 42])
    assert layout.crosses(np.array([50.0, 8.0])) == [True, False]
