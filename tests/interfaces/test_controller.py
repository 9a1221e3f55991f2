import math
from dataclasses import astuple, replace

import numpy as np
import pytest

from tests.trials import BEAT_S, DRIVES, FLEET, LAUNCH, off_by, sail, turn_leg, zig_zag_and_stop
from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.interfaces.autopilots.controller import Controller, Levers
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order, Thrust

TWIN, RUDDER = DRIVES
every_drive = pytest.mark.parametrize("drive", DRIVES)
every_size = pytest.mark.parametrize("vessel", FLEET, ids=lambda vessel: vessel.name)


def fix(time_s=0.0, heading=0.0, speed_mps=3.0):
    return Fix(time_s, Point(0.0, 0.0), heading, speed_mps)


def watching(drive, *fixes, **settings):
    controller = Controller(ControllerSettings(drive=drive, **settings), LAUNCH)
    for each in fixes:
        controller.observe(each)
    return controller


def rms(values):
    return math.sqrt(np.mean(values**2))


@every_size
@every_drive
@pytest.mark.parametrize(
    ("factor", "most_deg", "most_share"), [(1, 4, 0.07), (0.7, 11, 0.11), (1.3, 6, 0.06)]
)
def test_the_boat_responds_as_the_planner_expects_through_noise_and_a_wrong_profile(
    vessel, drive, factor, most_deg, most_share
):
    legs = zig_zag_and_stop(vessel)
    expected, run = sail(vessel, legs), sail(vessel, legs, drive, off_by(vessel, factor), noise=1)
    assert math.degrees(rms(run.heading - expected.heading)) < most_deg
    assert rms(run.speed_mps - expected.speed_mps) < most_share * vessel.speed_mps
    assert np.abs(run.heading).max() < math.radians(75)  # across north by the short way
    assert run.speed_mps.min() > -0.02 * vessel.speed_mps
    assert np.abs(run.levers).max() <= 1
    assert not run.levers[:, slice(2, 4) if drive == TWIN else slice(0, 2)].any()


@every_size
@every_drive
def test_a_steady_wind_leaves_no_lasting_error(vessel, drive):
    run = sail(vessel, [(30 * vessel.response_s, 0, 0.8 * vessel.speed_mps)], drive, wind=(-0.15, 0.2))
    assert math.degrees(run.heading[-1]) == pytest.approx(0, abs=0.1)
    assert run.speed_mps[-1] == pytest.approx(0.8 * vessel.speed_mps, rel=0.005)


@every_drive
def test_a_long_time_hard_over_winds_nothing_up(drive):
    sluggish = replace(LAUNCH, min_turn_radius_m=3 * LAUNCH.min_turn_radius_m)
    brief, long = (sail(LAUNCH, [turn_leg(sluggish, to, to)], drive, sluggish) for to in (45, 170))
    assert np.count_nonzero(np.abs(long.levers).max(axis=1) > 0.999) * BEAT_S > 20
    overshoot_deg = math.degrees(long.heading.max()) - 170
    assert overshoot_deg == pytest.approx(math.degrees(brief.heading.max()) - 45, abs=1)
    assert overshoot_deg < 10  # with a third of the steering that the profile promises


@every_drive
def test_a_long_time_at_full_throttle_winds_nothing_up(drive):
    run = sail(LAUNCH, [(200, 0, 3.5), (15, 0, 2.0)], drive, wind=(-0.5, 0))
    assert run.speed_mps[990] < 3.1
    assert run.speed_mps[-1] == pytest.approx(2.0, abs=0.1)


def test_saturated_thrusters_give_up_speed_to_steer():
    run = sail(LAUNCH, [(60, 0, 3.5)], TWIN, wind=(-0.2, 0.6))
    assert run.levers[-1, 1] == pytest.approx(1)
    assert abs(math.degrees(run.heading[-1])) < 0.5
    assert run.speed_mps[-1] < 3.2


@every_size
@every_drive
def test_the_boat_brakes_astern_and_then_stays_stopped(vessel, drive):
    run = sail(vessel, [(vessel.stopping_s + 60 * vessel.response_s, 0, 0.0)], drive, noise=1)
    assert run.levers[:, 0 if drive == TWIN else 3].min() < -0.5
    assert np.abs(run.speed_mps[len(run.time_s) // 2 :]).max() < 0.025 * vessel.speed_mps


def test_levers_keep_to_their_rates():
    controller = watching(RUDDER, steering_rate_per_s=0.1, throttle_rate_per_s=0.05)
    sent = []
    for time_s in np.arange(0, 4, BEAT_S):
        controller.observe(fix(time_s))
        sent.append(astuple(controller.levers(Order(time_s, 2.0, 0.0))))
    assert np.abs(np.diff(sent, axis=0)).max(axis=0) == pytest.approx([0, 0, 0.02, 0.01])


@pytest.mark.parametrize(("speed_mps", "side"), [(3.0, 1), (-1.5, -1), (0.0, 0)])
def test_the_rudder_reverses_when_moving_astern_and_rests_with_no_flow(speed_mps, side):
    controller = watching(RUDDER, fix(speed_mps=speed_mps))
    controller.levers(Order(0.0, 1.0, 0.0))
    assert np.sign(controller.levers(Order(0.2, 1.0, 0.0)).rudder) == side


@every_drive
def test_taking_over_under_way_does_not_slow_the_boat(drive):
    run = sail(LAUNCH, [(30, 0, 3.5)], drive)
    assert np.abs(np.diff(run.levers, axis=0)).max() < 0.02
    assert run.speed_mps.min() > 0.97 * 3.5


def test_taking_over_in_a_turn_starts_with_the_rudder_over_and_forgets_the_last_engagement():
    turning = [fix(step * BEAT_S, 0.1 * step * BEAT_S) for step in range(100)]
    fresh, used = watching(RUDDER, *turning), watching(RUDDER)
    for each in turning:
        used.observe(each)
        used.levers(Order(each.time_s, -2.0, 0.0)) if each.time_s < 3 else used.reset()
    order = Order(turning[-1].time_s, 0.0, 3.0)
    assert fresh.levers(order).rudder > 0.2
    assert astuple(used.levers(order)) == pytest.approx(astuple(fresh.levers(order)), abs=0.01)


def test_with_no_heading_ordered_the_boat_holds_the_one_it_had():
    controller = watching(RUDDER, fix(heading=1.0))
    assert controller.levers(Order(0.0, None, 3.0)).rudder == 0
    controller.observe(fix(0.2, heading=1.1))
    assert controller.levers(Order(0.2, None, 3.0)).rudder < 0


@every_drive
@pytest.mark.parametrize("fixes", [[], [fix(9.8), None], [fix(8.5)], [fix(10.0, math.nan)]])
@pytest.mark.parametrize("thrust", [None, Thrust(1.0, 1.0)])
def test_without_a_fresh_fix_the_levers_are_neutral(drive, fixes, thrust):
    assert watching(drive, *fixes).levers(Order(10.0, 1.0, 3.0, thrust)) == Levers()


@pytest.mark.parametrize(
    ("drive", "order", "levers"),
    [
        (TWIN, Order(0.0, 2.0, 3.0, Thrust(0.25, -0.5)), Levers(0.25, -0.5)),
        (TWIN, Order(0.0, None, 0.0, Thrust(7.0, -7.0)), Levers(1.0, -1.0)),
        (TWIN, Order(0.0, None, 0.0, Thrust(0.5, math.inf)), Levers()),
        (TWIN, Order(0.0, math.nan, 3.0), Levers()),
        (RUDDER, Order(0.0, 0.0, math.nan), Levers()),
        (RUDDER, Order(0.0, 0.0, 3.0, Thrust(1.0, 1.0)), Levers()),
    ],
)
def test_thrust_passes_through_and_what_cannot_be_carried_out_is_neutral(drive, order, levers):
    assert watching(drive, fix()).levers(order) == levers


@pytest.mark.parametrize("table", [{}, {"drive": "sails"}, {"drive": TWIN, "steering_gain": 0}])
def test_settings_need_a_known_drive_and_valid_gains(table):
    with pytest.raises(InputError, match=r"drive|steering_gain"):
        validate(table, ControllerSettings, "ship.toml")
