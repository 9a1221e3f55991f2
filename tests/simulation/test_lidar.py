"""Ray casting, against distances that can be worked out by hand and against shapely."""

import math

import numpy as np
import pytest
import shapely

from tests.builders import EAST, NORTH, canal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.lidar.filtering import placed
from vaarweg.onboard.lidar.thinning import thinned
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted
from vaarweg.simulation.world.lidar import Lidar, Scenery, SimulatedLidarSettings

HULL = Hull(5.5, 2.0)
HERE = Fix(0.0, Point(0.0, 0.0), NORTH, 2.0)
PERFECT = {"noise_m": 0, "dropout": 0}


def thing(**settings):
    return Uncharted(ObjectSettings(name="thing", **settings))


def cloud(objects=(), ships=(), own=HERE, width_m=1000, seed=0, **settings):
    lidar = Lidar(SimulatedLidarSettings(**PERFECT | settings), [seed])
    return lidar.sweep(own, Scenery(canal(width_m), objects).around(own, lidar.reach_m, ships))


def test_open_water_gives_an_empty_cloud():
    assert cloud().points.shape == (0, 3)


def test_the_nearer_bank_to_starboard_is_on_the_right_in_the_frame_of_ros():
    points = cloud(own=Fix(0.0, Point(10.0, 0.0), NORTH, 2.0), width_m=60).points
    assert set(points[:, 1].round(6)) == {-20.0, 40.0}
    assert np.linalg.norm(points, axis=1).max() == pytest.approx(99, abs=1)


def test_a_hull_hides_what_lies_behind_it():
    buoy, ship = thing(position=(0, 40), radius_m=1), (HULL, Fix(0.0, Point(0.0, 20.0), EAST, 0.0))
    assert cloud([buoy]).points[:, 0].min() == pytest.approx(39)
    assert cloud([buoy], [ship]).points[:, 0] == pytest.approx(19)


@pytest.mark.parametrize("heading", [0.0, 2.0, math.pi, -7.0])
def test_every_ray_ends_where_shapely_says_all_round_the_ship(heading):
    chance = np.random.default_rng(1)
    objects = [
        thing(position=Point(0, 0).moved(bearing, away_m), length_m=9, beam_m=3, heading_deg=turn_deg)
        for bearing, away_m, turn_deg in chance.uniform((0, 8, 0), (math.tau, 50, 180), (25, 3)).tolist()
    ]
    solid = shapely.union_all([each.outlines(np.zeros(1))[0] for each in objects])
    bearings = heading - np.linspace(-math.pi, math.pi, 180, endpoint=False)
    rays = shapely.linestrings([[(0, 0), Point(0, 0).moved(bearing, 100)] for bearing in bearings])
    expected_m = shapely.distance(shapely.Point(0, 0), shapely.intersection(rays, solid))
    points = cloud(objects, own=Fix(0.0, Point(0.0, 0.0), heading, 0.0), rays=180).points
    assert sorted(np.linalg.norm(points, axis=1)) == pytest.approx(sorted(expected_m[expected_m > 0]))


@pytest.mark.parametrize(
    "mounting",
    [
        {"ahead_m": 2, "starboard_m": -0.5, "yaw_deg": 130},
        {"roll_deg": 180, "yaw_deg": -20},
        {"pitch_deg": -8, "roll_deg": 5, "yaw_deg": 40, "layers_deg": list(range(-15, 16, 2))},
    ],
)
def test_however_it_is_mounted_the_ship_places_the_returns_on_the_object(mounting):
    boat, own = thing(position=(12, 9), length_m=8, beam_m=3), Fix(0.0, Point(1.0, -2.0), 1.0, 2.0)
    scan = thinned(cloud([boat], own=own, **mounting), SimulatedLidarSettings(**mounting), HULL)
    places, outline = placed(scan, own), boat.outlines(np.zeros(1))[0].exterior
    assert len(places) > 10
    assert shapely.distance(shapely.points(places.imag, places.real), outline).max() < 0.01


def test_a_flat_scan_passes_over_a_low_canoe_that_layers_find():
    canoe = [thing(position=(0, 15), length_m=4, beam_m=0.8, heading_deg=90, height_m=0.5)]
    assert len(cloud(canoe, height_m=1).points) == 0
    layered = cloud(canoe, height_m=1, layers_deg=[-3, 0], water_returns=0)
    assert not layered.flat
    assert len(layered.points) > 20


def test_a_share_of_the_rays_that_strike_the_water_returns():
    points = cloud(height_m=2, layers_deg=[-10, 5], water_returns=0.25).points
    assert points[:, 2] == pytest.approx(-2)
    assert len(points) == pytest.approx(180, abs=40)


def test_noise_and_dropouts_are_as_stated_and_follow_the_seed():
    def ranges_m(seed):
        ring = [thing(position=(0, 0), radius_m=20)]
        return np.linalg.norm(cloud(ring, seed=seed, noise_m=1.0, dropout=0.3).points, axis=1)

    assert len(ranges_m(1)) == pytest.approx(504, abs=45)
    assert ranges_m(1).std() == pytest.approx(1.0, abs=0.12)
    assert ranges_m(1).tolist() == ranges_m(1).tolist() != ranges_m(-1).tolist()


def test_it_scans_at_its_rate_until_it_falls_silent():
    lidar, scanned = Lidar(SimulatedLidarSettings(rate_hz=2, silent_from_s=2), [0]), []
    for now_s in np.arange(0, 4, 0.125).tolist():
        if lidar.is_due(now_s):
            scanned.append(lidar.sweep(Fix(now_s, Point(0.0, 0.0), NORTH, 0.0), np.empty((0, 5))).time_s)
    assert scanned == [0.0, 0.5, 1.0, 1.5]
