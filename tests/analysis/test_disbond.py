"""A disbond's outline about its crack, and the bonded share of a cell against shapely's areas."""

import numpy as np
import pytest
import shapely
from mixed_meshes import distorted, unit_cube

from fracture.analysis.disbond import bonded_share
from fracture.crack.disbond import Arm, DisbondZone
from fracture.crack.plan_path import PlanPath


def zone_about(path, length, **sizes):
    """About a crack whose second half is its first, turned by 180 degrees."""
    other = PlanPath(path.origin, -path.start, path.stations, path.turns)
    return DisbondZone(left=Arm(other, 0.0, length), right=Arm(path, 0.0, length), **sizes)


def kinked(angle, station=10.0, origin=0j, start=1):
    return PlanPath(origin, start).to_knot(station, 0.0).to_knot(station, angle)


@pytest.mark.parametrize(("elliptic", "factor"), [(False, 4), (True, np.pi)])
def test_a_zone_on_an_arc_has_the_area_of_a_straight_one(elliptic, factor):
    """By Pappus's theorem, as it lies evenly about the arc."""
    arc = PlanPath(3 + 1j, np.exp(0.7j)).to_knot(30.0, 0.9)
    zone = zone_about(arc, 30.0, elliptic=elliptic, half_height=2.0)
    assert zone.polygon.area == pytest.approx(factor * 30 * 2, rel=1e-3)


def test_a_strip_lies_half_its_height_to_either_side_of_a_kinked_crack():
    """But for the cosine of half the kink, and a fillet on its inner side."""
    path = kinked(-0.9, start=np.exp(0.9j))
    crack = shapely.LineString(path.polyline(25.0))
    points = zone_about(path, 25.0, elliptic=False, half_height=3.0).outline()[0]
    distances = shapely.distance(crack, shapely.points(points[points @ (1, 1) > 5]))
    assert np.median(distances) == pytest.approx(3)
    assert distances.max() == pytest.approx(3 * (1 + 0.75 * np.sin(0.45)) * np.cos(0.45), rel=0.01)
    assert distances.min() > 2.999 * np.cos(0.45)


@pytest.mark.parametrize("elliptic", [False, True])
@pytest.mark.parametrize("length", [11.0, 13.0, 16.0, 30.0])
def test_the_outline_never_doubles_back_at_a_sharp_kink(elliptic, length):
    """No notch in it is sharper than a right angle. The kink is that of a pure shear."""
    points, _ = zone_about(kinked(1.23), length, elliptic=elliptic, half_height=3.0).outline()
    sides = np.diff(points @ (1, 1j))
    assert shapely.Polygon(points).is_valid and np.angle(sides[1:] / sides[:-1]).min() > -np.pi / 2


@pytest.mark.parametrize("half_width", [None, 20.0])
@pytest.mark.parametrize("elliptic", [False, True])
def test_a_kink_of_no_length_leaves_the_zone_where_it_is(elliptic, half_width):
    """Or K would jump as the crack starts to turn."""
    sizes = {"elliptic": elliptic, "half_height": 3.0, "half_width": half_width}
    before, after = (zone_about(kinked(turn), 10.0001, **sizes).polygon for turn in (0.0, 1.0))
    assert (before ^ after).area < 1e-4 * before.area


def test_the_share_follows_a_turned_front_smoothly():
    """The loose area of a strip grows by its height times the advance of its two tips."""
    unit, blocks, _ = unit_cube(4, 4, hanging=False)
    plan, path = 60 * unit[:, :2] - 30, kinked(-0.8, start=np.exp(0.8j))
    areas = shapely.area(hulls(plan, blocks))
    layers = areas.sum() / 60**2
    before, after = (
        bonded_share([zone_about(path, a, elliptic=False, half_height=3.0)], plan, blocks)
        for a in (20.0, 20.0 + 1e-5)
    )
    assert (before - after) @ areas / layers / 1e-5 == pytest.approx(2 * 6, rel=0.02)


def hulls(plan, blocks):
    corners = [*plan[blocks[0][:, :8]], *plan[blocks[1][:, :6]]]
    return np.array([shapely.MultiPoint(each).convex_hull for each in corners])


@pytest.mark.parametrize("seed", range(8))
def test_the_share_is_the_area_outside_all_zones(seed):
    """For triangles and any quadrilaterals, under kinked strips and ellipses that may overlap."""
    random = np.random.default_rng(seed)
    unit, blocks, hanging = unit_cube(4, 4, hanging=False)
    plan = distorted(unit, blocks, hanging, random)[:, :2] @ (
        np.eye(2) + random.uniform(-0.3, 0.3, (2, 2))
    )
    zones = [
        zone_about(
            kinked(2 * turn - 1, 0.1, complex(x, y), np.exp(6j * angle)),
            0.1 + w / 3,
            elliptic=kind > 0.5,
            half_height=0.1 + h / 3,
        )
        for kind, x, y, w, h, angle, turn in random.uniform(size=(1 + seed % 4, 7))
    ]
    cells = hulls(plan, blocks)
    left = shapely.difference(cells, shapely.union_all([zone.polygon for zone in zones]))
    expected, share = shapely.area(left) / shapely.area(cells), bonded_share(zones, plan, blocks)
    assert expected.min() < 0.9 and share == pytest.approx(expected, abs=0.03)
    assert (share[expected == 0] < 2e-6).all() and (share[expected == 1] == 1).all()
