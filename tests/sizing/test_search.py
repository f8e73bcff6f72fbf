"""The search on closed-form requirements, against every patch of a grid."""

from itertools import product

import numpy as np
import pytest

import fracture
from fracture.sizing.result import governing
from fracture.sizing.search import Search, total
from fracture.sizing.space import Space
from fracture.sizing.trials import shortfalls

PLIES = {"layup": "[0_n]", "n": [4, 16]}


def requirements(seed):
    """More plies and length help the strain and the life, and the peel wants few and a taper."""
    uniform = np.random.default_rng(seed).uniform
    strain, life, length, taper, peel = uniform([4, 4, 0, 0, -0.6], [12, 12, 1.2, 0.5, -0.1])

    def lacks(n, length_=120, taper_=15):
        return {
            "strain": 0.6 * np.log(strain / n) + 0.1 * length * np.log(120 / length_),
            "life": 2 * np.log((life + 3) / (n + 3)) + length * np.log(100 / (length_ - taper_)),
            "peel": peel + 0.4 * np.log(n / 8) - taper * np.log((taper_ + 3) / 18),
        }

    return lacks


def searched(space, exact, *, draft_is_off_by=0.0):
    tried = []

    def trying(points, is_exact):
        tried.extend(points)
        found = (exact(*space.values(point).values()) for point in points)
        off = 0.0 if is_exact else draft_is_off_by
        return [each and {name: lack + off for name, lack in each.items()} for each in found]

    start = space.nearest({"n": 6, "length": 110, "taper": 17})
    return Search(space, trying, is_draft=not draft_is_off_by).run(start), tried


@pytest.fixture(scope="module")
def plies(plied):
    return Space(plied.with_values({"design": PLIES}))


@pytest.mark.parametrize("off", [0.0, 0.12, -0.12])
@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_plies_are_found_though_draft_is_off(plies, seed, off):
    exact = requirements(seed)
    found, tried = searched(plies, exact, draft_is_off_by=off)
    passing = [n for n in range(4, 17) if not total(exact(n))]
    assert (total(found.exact[found.point]) == 0) == bool(passing)
    assert len(tried) <= 10
    if passing:
        assert plies.values(found.point)["n"] == passing[0]
        assert passing[0] == 4 or total(found.exact[plies.one_ply_fewer(found.point)]) > 0


@pytest.mark.parametrize("seed", range(3))
def test_three_sizes_come_within_5_percent_of_a_grid(plied, seed):
    space = Space(plied.with_values({"design": PLIES | {"length": [80, 200], "taper": [5, 30]}}))
    exact, grid = requirements(seed), [*product(range(4, 17), range(80, 201, 20), range(5, 31, 5))]
    found, tried = searched(space, exact, draft_is_off_by=0.03)
    volumes = [
        n * (length - 0.9 * taper)
        for n, length, taper in grid
        if not total(exact(n, length, taper))
    ]
    n, length, taper = space.values(found.point).values()
    assert total(exact(n, length, taper)) == 0 and (n == 4 or total(exact(n - 1, length, taper)))
    assert n * (length - 0.9 * taper) <= 1.05 * min(volumes)
    assert len(tried) <= len(grid) / 20


def test_a_requirement_that_no_patch_changes_ends_the_search_soon(plies):
    found, tried = searched(plies, lambda n: {"interval": 0.4, "strain": np.log(9 / n)})
    assert len(tried) <= 7 and total(found.exact[found.point]) == pytest.approx(0.4, abs=0.03)


def test_trials_that_end_in_errors_are_passed_by(plies):
    found, _ = searched(plies, lambda n: None if n in (6, 9) else {"strain": np.log(8.5 / n)})
    assert plies.values(found.point)["n"] == 10
    assert searched(plies, lambda n: None)[0] is None


@pytest.mark.parametrize("least", range(4, 17))
def test_lives_of_nothing_and_without_limit_do_not_hide_a_patch(plies, least):
    found, _ = searched(plies, lambda n: {"life": np.inf if n < least else -np.inf})
    assert plies.values(found.point)["n"] == least


def test_a_plate_that_breaks_or_wears_out_fails_though_no_check_does():
    """The crack arrests, which leaves the plate's fatigue no time but the least life."""
    fatigue = {"name": "plate_fatigue_end", "value": None, "allowable": 50.0, "unit": "cycles"}
    verdict = {"checks": [fatigue], "life": None, "used_at_start": 1.5}
    assert shortfalls(verdict, fracture.Design(min_life=100)) == pytest.approx(
        {"plate_fatigue_end": np.log(2), "plate_strength": np.log(1.5), "min_life": -np.inf}
    )


def test_the_requirement_that_needs_most_of_the_last_ply_governs():
    """Though a life, which is far more sensitive, fails by more."""
    assert governing({"life": -3.0, "strain": -0.01}, {"life": 1.0, "strain": 0.05}) == "strain"
    assert governing({"life": -3.0, "strain": -0.01}, None) == "strain"
