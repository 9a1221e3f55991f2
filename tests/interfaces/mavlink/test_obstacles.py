import math

import pytest

from tests.lidars import obstacle_distance
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.mavlink.obstacles import cloud_of
from vaarweg.interfaces.nmea.fields import UnusableError


def points_of(distances_cm, heading=None, **changes):
    (message,) = Codec(0, 0).unpack(obstacle_distance(distances_cm, **changes))
    return cloud_of(0.0, message, heading).points[:, :2].round(4).tolist()


def test_the_rays_turn_clockwise_from_the_bow():
    assert points_of([100, 250]) == [[1, 0], [0, -2.5]]


def test_the_float_increment_wins_and_may_turn_the_other_way_from_an_offset():
    assert points_of([100, 200], increment=5, increment_f=-90.0, angle_offset=90.0) == [[0, -1], [2, 0]]


def test_north_lies_to_port_of_a_boat_that_heads_east():
    assert points_of([300], math.pi / 2, frame=0) == [[0, 3]]


def test_one_past_the_maximum_is_clear_and_zero_touches_the_sensor():
    assert points_of([5001, 65_535, 0, 5000]) == [[-0.2, 0], [0, 50]]


def test_padding_past_a_full_turn_is_no_return():
    assert points_of([5001] * 4 + [0] * 68) == []


@pytest.mark.parametrize(
    ("reason", "distances_cm", "changes"),
    [
        ("no valid range", [], {}),
        ("no heading", [100], {"frame": 0}),
        ("unknown frame", [100], {"frame": 4}),
        ("bad increment", [100], {"increment": 0}),
        ("bad increment", [100], {"angle_offset": math.nan}),
        ("max_distance", [100], {"max_distance": 0}),
    ],
)
def test_a_scan_that_cannot_be_placed_is_refused(reason, distances_cm, changes):
    with pytest.raises(UnusableError, match=reason):
        points_of(distances_cm, **changes)
