import math

import numpy as np
import pytest

from vaarweg.config.lidar import LidarSettings
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Cloud
from vaarweg.onboard.lidar.thinning import MOST_POINTS, thinned

HULL = Hull(10.0, 2.0)


def kept(points, flat=False, hull=HULL, **mounting):
    cloud = Cloud(3.0, np.array(points, float).reshape(-1, 3), flat)
    return thinned(cloud, LidarSettings(**mounting), hull).points


def ring(count, range_m, up_m=0.0):
    angles = np.linspace(0, math.tau, count, endpoint=False) + 1e-3
    return np.column_stack((range_m * np.cos(angles), range_m * np.sin(angles), np.full(count, up_m)))


@pytest.mark.parametrize(
    ("mounting", "point", "place"),
    [
        ({}, (20, 5, 0), (20, -5)),
        ({"ahead_m": 4, "starboard_m": 1}, (20, 5, 0), (24, -4)),
        ({"yaw_deg": 90}, (20, 5, 0), (5, 20)),
        ({"roll_deg": 180}, (20, 5, 0), (20, 5)),
        ({"pitch_deg": 90}, (0, 0, -20), (20, 0)),
        ({"roll_deg": 90}, (0, 0, 20), (0, 20)),
    ],
)
def test_a_return_is_placed_by_the_mounting(mounting, point, place):
    assert kept([point], **mounting).tolist() == [pytest.approx(place)]


@pytest.mark.parametrize("flat", [True, False])
def test_an_empty_cloud_is_an_empty_scan(flat):
    assert kept([], flat).shape == (0, 2)


@pytest.mark.parametrize("scale", [1, 1 / 25])
def test_the_water_the_hull_and_a_bridge_overhead_are_dropped_and_a_low_canoe_is_not(scale):
    water, deck, bridge, canoe = (30, 5, -0.98), (4, 0.5, -0.2), (30, -9, 4), (40, 0, -0.7)
    points = scale * np.array([water, deck, bridge, canoe])
    left = kept(points, hull=Hull(10 * scale, 2 * scale), height_m=scale)
    assert left.tolist() == [pytest.approx((40 * scale, 0))]


def test_a_tilted_flat_scanner_drops_the_water_and_keeps_what_stands_before_it():
    to_water_m = 1 / math.sin(math.radians(3))
    left = kept([(to_water_m, 0, 0), (10, 4, 0)], flat=True, pitch_deg=-3)
    assert left.tolist() == [pytest.approx((10, -4), abs=0.02)]


def test_returns_out_of_range_are_dropped_however_large():
    assert len(kept([(80, 80, 0), (1e300, 0, 0), (99, 0, 0)])) == 1


def test_a_sector_keeps_its_nearest_so_a_pole_before_a_wall_survives():
    points = ring(3600, 90)
    points[7] *= 60 / 90
    ranges_m = np.hypot(*kept(points, flat=True).T)
    assert len(ranges_m) == 360
    assert ranges_m.min() == pytest.approx(60, abs=0.01)


def test_voxels_above_each_other_give_one_point():
    assert len(kept([(20.1, 3.1, up_m) for up_m in np.linspace(-0.5, 0.9, 30)])) == 1


def test_a_crowded_cloud_is_cut_to_size_without_losing_a_far_canoe():
    quay = np.concatenate([ring(2000, range_m)[:900] for range_m in np.arange(8, 30, 0.5)])
    left = kept(np.vstack((quay, (60, -60, 0))))
    assert len(left) == MOST_POINTS
    assert [60, 60] in left.tolist()
