from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, EAST, NORTH, TIMES, canal, crossroads, fairway, passage, straight
from vaarweg.guidance.tuning import Tuning
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.extrapolation import extended, predict

BEND = Waterway([fairway([(500 - 500 * np.cos(a), 500 * np.sin(a)) for a in np.linspace(-0.5, 3, 40)], 100)])


def test_the_room_is_the_canal_less_the_beam_and_the_margin():
    port_m, starboard_m = passage().room(np.array([500.0]))
    assert (port_m[0], starboard_m[0]) == pytest.approx((-60 + 8.2, 20 - 8.2))


def test_the_ship_is_kept_within_reach_of_its_last_waypoint():
    voyage = passage(waterway=canal(2000))
    assert (
        voyage.room(np.array([voyage.line.length_m]))[1][0]
        < BARGE.hull.length_m
        < voyage.room(np.zeros(1))[1][0]
    )


def test_where_the_rounded_corner_cuts_the_bank_the_ship_swings_wide():
    voyage = passage(((20, -600), (20, -20), (600, -20)), crossroads())
    along_m = np.arange(0, voyage.line.length_m, 5.0)
    assert not voyage.waterway.afloat(BARGE.hull, *voyage.line.place(along_m)).all()
    assert voyage.waterway.afloat(
        BARGE.hull, *voyage.line.place(along_m, voyage.fitted(0 * along_m, along_m))
    ).all()


def test_a_route_that_the_ship_cannot_sail_is_refused():
    with pytest.raises(ValueError, match="too narrow"):
        passage(((0, 0), (0, 500)), canal(7))
    with pytest.raises(ValueError, match="turn"):
        passage(((0, 0), (0, 2000), (10, 0)), canal(2000))


def test_a_scale_model_gets_scaled_times_and_distances():
    model = replace(BARGE, hull=Hull(67 / 25, 8.2 / 25), speed_mps=3 / 5, min_turn_radius_m=85 / 25)
    full, small = Tuning.of(BARGE), Tuning.of(model)
    assert (small.horizon_s * 5, small.look_ahead_m * 25) == pytest.approx(
        (full.horizon_s, full.look_ahead_m)
    )
    assert 4 <= full.period_s / small.period_s <= 8


def test_the_horizon_covers_stopping_twice_over():
    assert Tuning.of(replace(BARGE, max_decel_mps2=0.01)).horizon_s == pytest.approx(600)


def test_a_silent_ship_is_expected_to_follow_the_bend_on_its_own_side_at_its_speed():
    track = predict(BEND, TIMES, Point(25, 0), NORTH, 3.0)
    assert np.hypot(track.east - 500, track.north) == pytest.approx(475, abs=2)
    assert np.hypot(np.diff(track.east), np.diff(track.north)).sum() == pytest.approx(900, rel=0.01)


def test_a_ship_that_crosses_the_fairway_is_expected_to_hold_its_course():
    assert predict(canal(), TIMES, Point(0, 0), EAST, 1.0).position(-1) == pytest.approx((300, 0))


def test_a_plan_that_ends_too_soon_is_continued():
    track = extended(canal(), straight((20, 0), NORTH), 400)
    assert track.position_at(400) == pytest.approx((20, 1200))
