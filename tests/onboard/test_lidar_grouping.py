import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.builders import canal
from tests.scanning import BOAT
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.lidar.filtering import unexplained
from vaarweg.onboard.lidar.grouping import MOST_BOXES, Boxer
from vaarweg.onboard.lidar.places import Box

NORTHBOUND = Fix(0.0, Point(0.0, 0.0), 0.0, 2.0)


def boxes(points, fix, vessel, most=MOST_BOXES):
    return Boxer(fix, vessel).boxes(points[:, 1] + 1j * points[:, 0], most)


def left_of(points, fix=NORTHBOUND, known=()):
    scan = Scan(0.0, "lidar", np.array(points, float))
    return unexplained(scan, fix, BOAT, canal(80), known).round(6).tolist()


def wall(*corners):
    legs = pairwise(corners)
    return np.concatenate([np.linspace(a, b, math.ceil(4 * math.dist(a, b))) for a, b in legs])


def off_m(found, points):
    """From each point, as (east, north), to the nearest box."""
    places = np.array([complex(north, east) for east, north in points])
    return np.min([box.distances_m(places) for box in found], axis=0)


def test_points_are_placed_by_the_fix():
    assert left_of([(10, 2)], Fix(0.0, Point(5, 100), math.pi / 2, 2.0)) == [[15, 98]]


def test_what_lies_astern_is_dropped_and_what_lies_alongside_the_stern_is_kept():
    assert left_of([(-30, 0), (-5, 3), (30, 0)]) == [[3, -5], [0, 30]]


def test_going_astern_the_ship_looks_astern():
    assert left_of([(-30, 0), (30, 0)], replace(NORTHBOUND, speed_mps=-1.0)) == [[0, -30]]


def test_when_stopped_the_ship_looks_all_round():
    assert len(left_of([(-30, 0), (30, 0)], replace(NORTHBOUND, speed_mps=0.0))) == 2


def test_a_charted_bank_is_dropped_and_a_boat_moored_to_it_is_kept():
    assert left_of([(20, 39.8), (20, 45), (20, -40.1), (20, 38)]) == [[38, 20]]


def test_a_known_ship_is_left_out_by_its_hull_and_not_by_a_disc():
    barge = Box(complex(50, 10), 0.0, Hull(60, 8))
    assert left_of([(21, 7), (79, 13), (50, 2)], known=[barge]) == [[2, 50]]


def test_two_sides_of_a_boat_give_its_box():
    (box,) = boxes(wall((5, 40), (5, 30), (8, 30)), NORTHBOUND, BOAT)
    assert (box.hull.length_m, box.hull.beam_m) == pytest.approx((10, 3), abs=0.1)


def test_the_basin_that_the_ship_lies_in_stays_water():
    basin = wall((-6, -8), (-6, 25), (6, 25), (6, -8))
    found = boxes(basin, NORTHBOUND, BOAT)
    assert off_m(found, basin).max() < 1e-6
    assert off_m(found, [(0, north) for north in range(-5, 15)]).min() > 3


def test_an_avenue_of_poles_is_merged_along_its_sides_and_never_across():
    poles = np.array([(east, north) for east in (-9.0, 9.0) for north in range(0, 70, 7)])
    found = boxes(poles, NORTHBOUND, BOAT)
    assert len(found) <= MOST_BOXES
    assert off_m(found, poles).max() < 1e-6
    assert off_m(found, [(0, north) for north in range(80)]).min() > 8


@pytest.mark.parametrize("seed", range(8))
def test_720_scattered_points_give_ten_boxes_that_hold_the_nearest_and_not_the_ship(seed):
    chance = np.random.default_rng(seed)
    centres = chance.uniform((-40, -10), (40, 90), (36, 2))
    centres = centres[np.hypot(*centres.T) > 8]
    points = centres[chance.integers(len(centres), size=720)] + chance.uniform(-0.7, 0.7, (720, 2))
    found = boxes(points, NORTHBOUND, BOAT)
    assert len(found) <= MOST_BOXES
    assert off_m(found, points[np.hypot(*points.T) < 20]).max(initial=0) < 1e-6
    assert off_m(found, [(0, 0)])[0] > 4
