"""Guidance in closed loop with the simulated ship."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, LAUNCH, canal, fairway, passage, situation, start_of
from vaarweg.guidance import los
from vaarweg.guidance.planners.mpc.manoeuvres import sail
from vaarweg.guidance.tuning import STEPS, Tuning
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.world.dynamics import Ship

LAKE = Waterway([fairway([(0, -3000), (0, 3000)], 3000)])


def follow(voyage, offset_m, seconds):
    plan = sail(
        situation(voyage), np.full((1, STEPS), offset_m), np.full((1, STEPS + 1), voyage.vessel.speed_mps)
    ).plan()
    ship, station, offsets_m, errors_m = Ship(voyage.vessel, voyage.waterway, start_of(voyage)), None, [], []
    for time_s in np.arange(0, seconds, 0.5):
        station = voyage.locate(ship.state.position, station)
        offsets_m.append(station.cross_track_m)
        errors_m.append(np.hypot(*np.subtract(plan.track.position_at(time_s), ship.state.position)))
        ship.advance(los.order(voyage, plan, ship.state, station, time_s), time_s + 0.5)
    return np.array(offsets_m), np.array(errors_m)


@pytest.mark.parametrize("vessel", [BARGE, LAUNCH])
def test_the_ship_settles_on_an_offset_to_starboard_without_overshoot(vessel):
    offsets_m, _ = follow(passage(((0, 0), (0, 2000)), LAKE, vessel), 15.0, 200)
    assert offsets_m[-1] == pytest.approx(15, abs=0.1)
    assert offsets_m.max() < 15.3


@pytest.mark.parametrize("vessel", [BARGE, LAUNCH])
@pytest.mark.parametrize("turn_to_m", [-900, 900])
def test_the_ship_holds_its_line_through_a_right_angle(vessel, turn_to_m):
    offsets_m, _ = follow(passage(((0, 0), (0, 300), (turn_to_m, 300)), LAKE, vessel), 0.0, 200)
    assert abs(offsets_m).max() < Tuning.bank_beams * vessel.hull.beam_m


def test_the_ship_crabs_across_a_current():
    offsets_m, _ = follow(passage(((-600, 0), (900, 0)), canal(3000, current_mps=1.0)), 0.0, 250)
    assert abs(offsets_m[-100:]).max() < 0.2


WITH_THRUSTERS = [replace(vessel, helm_fade=0.0, pivot_m=0.0) for vessel in (BARGE, LAUNCH)]


@pytest.mark.parametrize("vessel", [*WITH_THRUSTERS, replace(BARGE, tuning={"rudder_reserve": 0.02})])
@pytest.mark.parametrize("offset_m", [-5.0, 0.0, 20.0])
def test_the_plan_is_the_track_that_the_ship_really_sails_even_wide_of_a_tight_corner(vessel, offset_m):
    _, errors_m = follow(passage(((0, 0), (0, 300), (-900, 300)), LAKE, vessel), offset_m, 180)
    assert errors_m.max() < 3.0


def test_a_small_fast_boat_slows_for_a_tight_corner_and_a_barge_need_not():
    launch, barge = (passage(((0, 0), (0, 300), (-900, 300)), LAKE, vessel) for vessel in (LAUNCH, BARGE))
    assert launch.top_speeds_mps(np.array([100.0, 295.0, 500.0])) == pytest.approx([3.5, 1.9, 3.5], abs=0.05)
    assert barge.posted_limits is None
