import pytest

from tests.trials import FLEET, LAUNCH, STILL_WATER
from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.simulation.world.driven_boat import DrivenBoat


def after(seconds, levers, vessel=LAUNCH, speed_mps=0.0, drive="rudder_and_throttle", water=STILL_WATER):
    boat = DrivenBoat(vessel, water, Fix(0.0, Point(0.0, 0.0), 0.0, speed_mps), drive)
    boat.drive(levers, seconds)
    return boat


@pytest.mark.parametrize("vessel", FLEET)
def test_the_boat_can_do_a_little_more_than_its_profile_says(vessel):
    long_s = 10 * vessel.stopping_s
    assert 1.1 < after(long_s, Levers(throttle=1), vessel).state.speed_mps / vessel.speed_mps < 1.3
    assert after(1.1 * vessel.stopping_s, Levers(throttle=-1), vessel, vessel.speed_mps).state.speed_mps < 0
    turning = after(long_s, Levers(rudder=1, throttle=1), vessel)
    assert 0.5 < turning.state.speed_mps / turning.rate_of_turn / vessel.min_turn_radius_m < 1
    assert turning.sway_mps < 0


def test_a_rudder_needs_flow_and_works_in_reverse_astern():
    assert after(20, Levers(rudder=1)).state.heading == 0
    assert after(20, Levers(rudder=1, throttle=-1)).rate_of_turn < 0


def test_opposed_thrusters_turn_the_boat_at_rest():
    assert after(10, Levers(port=0.5, starboard=-0.5), drive="twin_thrusters").state.heading > 0.5


def test_the_current_carries_the_ship():
    river = Waterway([Fairway("river", [Point(0, -100), Point(0, 900)], [80, 80], 0.5)])
    boat = after(10, Levers(), water=river)
    assert (*boat.state.position, *boat.ground_velocity) == pytest.approx((0, 5, 0, 0.5))
