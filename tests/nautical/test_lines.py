import math

import numpy as np
import pytest

from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.lines import rounded_line


def line(*points, radius_m=100.0):
    return rounded_line([Point(*p) for p in points], radius_m, cut_m=1.0)


def test_cross_track_is_positive_to_starboard():
    assert line((0, 0), (0, 100)).locate(Point(5, 30)) == pytest.approx((30, 5, 0))
    assert line((0, 0), (100, 0)).locate(Point(30, 5)) == pytest.approx((30, -5, math.pi / 2))


def test_a_right_angle_becomes_a_quarter_circle():
    assert line((0, 0), (0, 500), (500, 500)).length_m == pytest.approx(800 + 50 * math.pi, abs=0.05)


def test_a_line_runs_straight_on_past_both_ends():
    east, north, _ = line((0, 0), (0, 500), (500, 500)).place(np.array([-50.0, 850 + 50 * math.pi]))
    assert (*east, *north) == pytest.approx((0, 550, -50, 500), abs=0.05)


@pytest.mark.parametrize("seed", range(20))
def test_no_bend_is_tighter_than_asked_however_ragged_the_waypoints(seed):
    chance = np.random.default_rng(seed)
    points = np.column_stack((chance.uniform(-60, 60, 30), np.cumsum(chance.uniform(0, 120, 30))))
    rounded = line(*points)
    turns = np.diff(rounded.directions(np.arange(0, rounded.length_m, 5.0)))
    assert abs(turns).max() <= 5 / 100 * 1.01


def test_placing_and_locating_are_inverse_in_a_bend_that_crosses_south():
    bend = line((0, 0), (300, -400), (0, -800))
    for along_m in np.linspace(0, bend.length_m, 37):
        east, north, _ = bend.place(np.array([along_m]), 20.0)
        assert bend.locate(Point(east[0], north[0]))[:2] == pytest.approx((along_m, 20), abs=0.15)


def test_a_line_that_crosses_itself_keeps_a_ship_on_its_own_stretch():
    loop = line((0, -500), (0, 500), (500, 500), (500, 0), (-500, 0))
    assert loop.locate(Point(3, 1), between=(400, 600)).along_m == pytest.approx(501)
    assert loop.locate(Point(3, 1)).along_m > 2000


def test_repeated_waypoints_are_harmless_but_one_point_is_no_line():
    assert line((0, 0), (0, 0), (0, 10)).length_m == 10
    with pytest.raises(ValueError, match="two different points"):
        line((5, 5), (5, 5))


def test_a_minute_of_latitude_is_about_a_mile_north():
    frame = LocalFrame(52.0, 5.0)
    assert frame.to_local(52 + 1 / 60, 5.0) == pytest.approx((0, 1854.5), abs=0.5)
    assert frame.to_wgs84(frame.to_local(52.01, 5.02)) == pytest.approx((52.01, 5.02))
