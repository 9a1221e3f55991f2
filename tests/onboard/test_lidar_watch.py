import math
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import NORTH, intention, straight
from tests.scanning import BOAT, LIDAR, Cruise, box, canoe, velocity_of
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Heard, Notice, RulingRequest, Topic
from vaarweg.onboard.recording.records import from_json, to_json

POLE = {"position": (6, 40), "radius_m": 0.3}


def with_(**changes):
    return LIDAR.model_copy(update=changes)


def scan(cruise, *points):
    cruise.now_s += 0.5
    cruise.tell(cruise.fix)
    cruise.tell(Scan(cruise.now_s, LIDAR.name, np.array(points, float).reshape(-1, 2)))
    return cruise.obstacles


def test_the_banks_of_an_empty_canal_are_no_obstacles():
    assert not any(Cruise(width_m=30).sail(10))


def test_an_obstacle_has_a_name_keeps_its_number_and_gets_no_ruling():
    cruise = Cruise(box((10, 50), 8, 3, 90))
    seen = cruise.sail(20, ticking=True)[2:]
    assert {cruise.pilot.picture.name_of(ship.mmsi) for (ship,) in seen} == {"lidar object 1"}
    assert not any(isinstance(output, RulingRequest) for output in cruise.outputs)
    assert any(ship.obstacle for ship in cruise.pilot.decided.situation.neighbours)


@pytest.mark.parametrize("rays", [720, 72])
@pytest.mark.parametrize("seed", [1, 8, 13])
def test_walls_and_poles_that_the_ship_passes_never_seem_to_move(seed, rays):
    chance = np.random.default_rng(seed)
    places = zip(
        chance.choice((-1, 1), 8) * chance.uniform(6, 30, 8), chance.uniform(20, 120, 8), strict=True
    )
    walls = [box(at, chance.uniform(1, 40), chance.uniform(0.2, 3), chance.uniform(-8, 8)) for at in places]
    seen = Cruise(*walls, lidars=[with_(rays=rays)], seed=seed).sail(45)
    assert any(seen)
    assert all(ship.fixed for ships in seen for ship in ships)


@pytest.mark.parametrize(("start", "end"), [((30, 70), (-30, 70)), ((5, 90), (5, 0)), ((5, 20), (5, 200))])
def test_a_canoe_is_one_moving_object_with_its_own_velocity(start, end):
    (ship,) = Cruise(canoe(start, end)).sail(15)[-1]
    true = 1.2 * np.subtract(end, start) / math.dist(start, end)
    assert velocity_of(ship) == pytest.approx(true, abs=0.25)
    assert ship.track.position(0) == pytest.approx(start + 15 * true, abs=2.5)


@pytest.mark.parametrize("speed_mps", [0.5, 1.2])
@pytest.mark.parametrize("course_deg", [20, 45, 120, 150, 178, 230])
def test_a_canoe_on_a_collision_course_up_an_empty_canal_is_seen_to_move_in_time(course_deg, speed_mps):
    """The canoe's bearing does not change, so no ray beside it has ever had a return."""
    met_s, course = 45, math.radians(course_deg)
    spot = Point(0.0, 2.0 * met_s)
    cruise = Cruise(canoe(spot.moved(course, -met_s * speed_mps), spot.moved(course, 30), speed_mps))
    assert not all(ship.fixed for ship in cruise.sail(met_s - 19)[-1])


def test_a_barge_without_ais_is_seen_to_move():
    barge = {"route": [(12, 130), (12, -200)], "speed_mps": 2.5, "length_m": 55, "beam_m": 6.6}
    seen = Cruise(barge).sail(20)[-1]
    largest = max(seen, key=lambda ship: ship.hull.length_m)
    assert velocity_of(largest) == pytest.approx((0, -2.5), abs=0.6)


def test_a_canoe_that_stops_becomes_fixed():
    seen = Cruise(canoe((20, 40), (8, 40)), speed_mps=0.0).sail(25)
    assert [ship.fixed for ship in seen[18]] == [False]
    assert [ship.fixed for ship in seen[-1]] == [True]


def test_a_canoe_that_brushes_past_a_pier_does_not_take_it_away():
    seen = Cruise(box((20, 40), 20, 1, 90), canoe((9, 20), (9, 70)), speed_mps=0.0).sail(35)
    for ships in seen[12:]:  # until then a part of it is hidden
        assert any(ship.fixed and ship.hull.length_m > 15 for ship in ships)


def test_a_hidden_pole_is_remembered():
    cruise = Cruise(POLE, speed_mps=0.0)
    cruise.sail(3)
    cruise.place(POLE, box((3, 20), 8, 1, 90))
    assert any(math.dist(ship.track.position(0), POLE["position"]) < 1 for ship in cruise.sail(40)[-1])


def test_an_object_that_has_gone_is_forgotten_but_not_at_once():
    cruise = Cruise(POLE, speed_mps=0.0)
    cruise.sail(3)
    cruise.place()
    seen = cruise.sail(30)
    assert seen[3]
    assert not seen[-1]


def test_speckle_is_no_obstacle():
    cruise, chance = Cruise(), np.random.default_rng(0)
    assert not any(scan(cruise, *chance.uniform((8, -30), (70, 30), (2, 2))) for _ in range(40))


def test_two_lidars_see_one_object():
    lidars = [with_(name="bow"), with_(name="stern", ahead_m=-4.0, yaw_deg=180.0)]
    assert [ship.fixed for ship in Cruise(box((8, 40), 8, 3), lidars=lidars).sail(18)[-1]] == [True]


def test_a_scan_between_two_fixes_is_placed_where_the_ship_was_then():
    cruise = Cruise()
    for k in range(4):
        for time_s in (k, k + 0.4):
            cruise.tell(Fix(time_s, Point(0, 0), 0.2 * time_s, 0.0))
        bearing = -0.2 * (k + 0.1)
        cruise.tell(Scan(k + 0.1, LIDAR.name, 50 * np.array([[math.cos(bearing), math.sin(bearing)]])))
    (ship,) = cruise.obstacles
    assert ship.track.position(0) == pytest.approx((0, 50), abs=0.01)


def test_a_fix_that_jitters_does_not_set_a_moored_boat_moving():
    cruise, chance = Cruise(box((10, 50), 8, 3, 90), POLE), np.random.default_rng(0)
    tell = cruise.tell

    def jittered(event):
        if isinstance(event, Fix):
            event = replace(event, position=Point(*chance.normal(event.position, 0.5)))
        tell(event)

    cruise.tell = jittered
    seen = cruise.sail(25)
    assert all(seen[4:])
    assert all(ship.fixed for ships in seen for ship in ships)


def test_a_peer_is_no_obstacle():
    cruise = Cruise()
    cruise.ships = lambda now_s: [(BOAT.hull, Fix(now_s, Point(6, 30 + 2 * now_s), NORTH, 2.0))]
    cruise.tell(Heard(0.0, intention(2, straight((6, 30), NORTH, 2.0), hull=BOAT.hull)))
    assert not any(cruise.sail(6, ticking=True))


def test_an_obstacle_that_turns_out_to_send_ais_is_only_a_ship():
    cruise = Cruise(speed_mps=0.0)
    cruise.ships = lambda now_s: [(Hull(20, 4), Fix(now_s, Point(12, 40), NORTH, 0.0))]
    assert cruise.sail(3)[-1]
    cruise.tell(StaticReport(3.0, 2, dimensions=Dimensions(10, 10, 2, 2)))
    cruise.tell(PositionReport(3.0, 2, Point(14, 42), 0.0, None, NORTH))
    assert not cruise.sail(1)[-1]


def alarms_of(cruise):
    notices = (each for each in cruise.outputs if isinstance(each, Notice) and each.topic is Topic.ALARM)
    return [each.text for each in notices if "no scans" in each.text]


def test_a_silent_lidar_raises_one_alarm_keeps_its_obstacles_and_slows_the_ship():
    cruise = Cruise(box((8, 70), 8, 3), lidars=[with_(silent_from_s=5.0)])
    assert cruise.sail(30, ticking=True)[-1]
    assert alarms_of(cruise) == [
        "Keep a lookout: there are no scans from lidar, so the ship stops within the water last seen."
    ]
    assert cruise.pilot.decided.situation.speed_limit_mps < BOAT.speed_mps


def test_the_alarm_clears_with_the_next_scan_even_an_empty_one():
    cruise = Cruise(lidars=[with_(silent_from_s=0.0)])
    cruise.sail(6, ticking=True)
    assert "lidar" in cruise.pilot.alarms
    assert cruise.pilot.decided.situation.speed_limit_mps == 0
    scan(cruise)
    cruise.sail(2, ticking=True)
    assert "lidar" not in cruise.pilot.alarms


@pytest.mark.parametrize("count", [0, 3])
def test_a_recorded_scan_is_the_same_scan(count):
    points = np.random.default_rng(0).uniform(-50, 50, (count, 2))
    again = from_json("scan", to_json(Scan(1.5, "bow", points)))
    assert (again.time_s, again.lidar, again.points.tolist()) == (1.5, "bow", points.tolist())
