import asyncio
import math

import pytest

from tests.lidars import obstacle_distance
from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.lidar.inlet import Inlet
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.mavlink.obstacles import MavlinkFeed, cloud_of, cloud_of_range
from vaarweg.interfaces.nmea.fields import UnusableError


def points_of(distances_cm, heading=None, **changes):
    (message,) = Codec(0, 0).unpack(obstacle_distance(distances_cm, **changes))
    return cloud_of(0.0, message, heading).points[:, :2].round(4).tolist()


def test_the_rays_turn_clockwise_from_the_bow():
    assert points_of([100, 250]) == [[1, 0], [0, -2.5]]


def test_the_float_increment_wins_and_may_turn_the_other_way_from_an_offset():
    assert points_of([100, 200], increment=5, increment_f=-90.0, angle_offset=90.0) == [[0, -1], [2, 0]]


@pytest.mark.parametrize("heading", [None, math.pi / 2])
def test_the_default_frame_counts_from_the_bow_as_in_ardupilot(heading):
    assert points_of([300], heading, frame=0) == [[3, 0]]


def test_in_local_ned_north_lies_to_port_of_a_boat_that_heads_east():
    assert points_of([300], math.pi / 2, frame=1) == [[0, 3]]


@pytest.mark.parametrize("distance_cm", [0, 19, 5001, 65_535])
def test_what_ardupilot_ignores_is_no_return(distance_cm):
    assert points_of([distance_cm, 20, distance_cm, 5000]) == [[0, -0.2], [0, 50]]


def test_zero_is_no_return_even_without_a_least_distance():
    assert points_of([0, 100], min_distance=0) == [[0, -1]]


@pytest.mark.parametrize("max_distance", [5000, 65_535])
def test_open_water_from_mavros_is_clear_and_not_blind(max_distance):
    assert points_of([65_535] * 72, increment=5, max_distance=max_distance) == []


def test_padding_past_a_full_turn_is_no_return():
    assert points_of([5001] * 4 + [0] * 68) == []


@pytest.mark.parametrize(
    ("reason", "distances_cm", "changes"),
    [
        ("no valid range", [0] * 4, {}),
        ("no valid range", [0] * 40, {"increment": 5}),
        ("no heading", [100], {"frame": 1}),
        ("unknown frame", [100], {"frame": 4}),
        ("bad increment", [100], {"increment": 0}),
        ("bad increment", [100], {"angle_offset": math.nan}),
        ("max_distance", [100], {"max_distance": 0}),
    ],
)
def test_a_scan_that_cannot_be_placed_is_refused(reason, distances_cm, changes):
    with pytest.raises(UnusableError, match=reason):
        points_of(distances_cm, **changes)


def distance_sensor(distance_cm, orientation=0, **changes):
    """As ArduPilot sends one of its eight sectors."""
    fields = {"min_distance": 20, "max_distance": 4000, "id": 10 + orientation, "orientation": orientation}
    frame = Codec(1, 1).pack(
        "DISTANCE_SENSOR", current_distance=distance_cm, quaternion=[0] * 4, **fields | changes
    )
    return Codec(0, 0).unpack(frame)[0]


@pytest.mark.parametrize(
    ("distance_cm", "orientation", "points"),
    [(500, 0, [[5, 0]]), (500, 2, [[0, -5]]), (500, 7, [[3.54, 3.54]]), (4000, 0, []), (65_535, 0, [])],
)
def test_a_distance_sensor_looks_clockwise_in_eighths_and_its_maximum_is_clear(
    distance_cm, orientation, points
):
    cloud = cloud_of_range(0.0, distance_sensor(distance_cm, orientation))
    assert cloud.points[:, :2].round(2).tolist() == points


def test_a_return_fills_the_width_of_its_beam():
    left_m = cloud_of_range(0.0, distance_sensor(1000, horizontal_fov=math.radians(60))).points[:, 1]
    assert (left_m.min(), left_m.max(), abs(left_m).min()) == pytest.approx((-5, 5, 0), abs=1e-5)


@pytest.mark.parametrize(
    ("reason", "distance_cm", "changes"),
    [("not level", 300, {"orientation": 25}), ("no valid", 0, {}), ("no valid", 300, {"signal_quality": 1})],
)
def test_a_depth_sounder_or_a_failed_range_is_no_obstacle(reason, distance_cm, changes):
    with pytest.raises(UnusableError, match=reason):
        cloud_of_range(0.0, distance_sensor(distance_cm, **changes))


def test_sectors_are_joined_until_a_full_scan_is_heard():
    now_s = 0.0
    inlet = Inlet(lambda: now_s)
    feed = MavlinkFeed("udp://127.0.0.1:14550", MavlinkSettings(), None, inlet, lambda: None)

    def seen(*messages):
        for message in messages:
            feed.deliver(message)
        return asyncio.run(inlet.newest())().points[:, :2].round(2).tolist()

    assert seen(distance_sensor(500), distance_sensor(4000, 1), distance_sensor(300, 2)) == [[5, 0], [0, -3]]
    now_s = 0.3
    assert seen(*Codec(0, 0).unpack(obstacle_distance([700])), distance_sensor(700, 1)) == [[7, 0]]
    assert (feed.unused, feed.dropped) == ({"DISTANCE_SENSOR": 1}, {})
