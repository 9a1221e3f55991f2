import math
import random
from itertools import pairwise

import pytest

from tests.builders import EAST, NORTH, canal
from vaarweg.config.ship import OwnVessel
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RadarBearing,
    RadarPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)
from vaarweg.onboard.navigation.navigator import Navigator

MODEL_BOAT = {"length_m": 2.5, "beam_m": 0.6, "speed_mps": 0.6}


def navigator(current_mps=0.0, **changes):
    barge = {"name": "Own", "mmsi": 244000001, "length_m": 67, "beam_m": 8.2, "speed_mps": 3.0}
    return Navigator(OwnVessel(**barge | changes), canal(current_mps=current_mps))


def tell(own, time_s, antenna, speed_mps=3.0, heading=NORTH, rank=0):
    own.hear(rank, OwnPosition(time_s, Point(*antenna)))
    if speed_mps is not None:
        own.hear(rank, GroundMotion(time_s, speed_mps, heading % math.tau))
    own.hear(rank, TrueHeading(time_s, heading % math.tau))


def test_the_fix_is_at_the_centre_of_the_hull_now_and_through_the_water():
    own = navigator(current_mps=1.0, antenna_ahead_m=-25, antenna_starboard_m=2)
    tell(own, 100, (10, 0))
    fix = own.fix(101)
    assert (fix.time_s, *fix.position, fix.heading, fix.speed_mps) == pytest.approx((101, 8, 28, 0, 2))


def test_stale_values_are_not_used_and_course_is_never_heading():
    own = navigator()
    assert (own.fix(0), own.in_use(0)) == (None, {})
    tell(own, 0, (0, 0))
    for time_s in range(1, 5):
        own.hear(0, OwnPosition(time_s, Point(0, 3 * time_s)))
        own.hear(0, GroundMotion(time_s, 3.0, NORTH))
        own.hear(0, RateOfTurn(time_s, 0.0))
    assert (own.fix(4), own.in_use(4), own.has_heading(4)) == (None, {"position": 0}, False)
    assert not own.has_position(8)


def test_a_speed_that_is_not_given_is_worked_out_and_not_taken_for_zero():
    own = navigator()
    tell(own, 0, (0, 0), speed_mps=None)
    assert own.fix(0) is None
    tell(own, 1, (0, 3), speed_mps=None)
    assert own.fix(1).speed_mps == pytest.approx(3)


@pytest.mark.parametrize("gives_speed", [True, False])
@pytest.mark.parametrize("hertz", [5, 10])
def test_a_model_boat_is_followed_closely_through_sudden_turns(hertz, gives_speed):
    own, place, heading = navigator(**MODEL_BOAT), Point(0, 0), 0.0
    for step in range(6000):
        time_s = step / 100
        if step % (100 // hertz) == 0:
            tell(own, time_s, place, 0.6 if gives_speed else None, heading)
        if time_s > 1:
            fix = own.fix(time_s)
            assert math.dist(fix.position, place) < 0.05
            assert abs(wrap(fix.heading - heading)) < math.radians(3)
            assert fix.speed_mps == pytest.approx(0.6, abs=0.02)
        heading += math.radians((0, -10, 0, 10, 10, 10)[step // 1000]) / 100
        place = place.moved(heading, 0.006)


@pytest.mark.parametrize(("gives_speed", "most_m"), [(True, 1.0), (False, 2.0)])
def test_a_barges_noisy_fixes_are_smoothed(gives_speed, most_m):
    own, chance, errors_m = navigator(), random.Random(1), []
    for time_s in range(300):
        noisy = chance.gauss(0, 2), chance.gauss(3 * time_s, 2)  # 2.8 m off, as a root mean square
        tell(own, time_s, noisy, chance.gauss(3, 0.05) if gives_speed else None, chance.gauss(0, 0.01))
        if time_s >= 20:
            errors_m.append(math.dist(own.fix(time_s).position, (0, 3 * time_s)))
    assert math.hypot(*errors_m) / math.sqrt(len(errors_m)) < most_m
    assert not own.dropped


def test_a_wild_fix_is_refused_and_a_lasting_jump_is_followed_without_a_gap():
    own, seen_m = navigator(), []
    for time_s, east_m in enumerate([0] * 10 + [300, 0, 0, 80, 80, 80, 80]):
        tell(own, time_s, (east_m, 3 * time_s))
        seen_m.append(own.fix(time_s + 0.99).position.east_m)
    assert seen_m[10:] == pytest.approx([0, 0, 0, 0, 0, 80, 80], abs=0.01)
    assert own.dropped == {"implausible position": 3}


def test_a_wild_heading_is_refused():
    own = navigator()
    for time_s, heading in enumerate([0, 0, 0, 0, 2]):
        tell(own, time_s, (0, 3 * time_s), heading=heading)
    assert own.fix(4).heading == pytest.approx(0)


def test_a_spare_takes_over_without_a_jump_and_the_best_returns_only_when_steady():
    own, ranks, east_m = navigator(), [], []
    for time_s in range(80):
        tell(own, time_s, (6, 3 * time_s), rank=1)
        if time_s < 10 or time_s in (20, 21, 30) or time_s >= 45:
            tell(own, time_s, (0, 3 * time_s))
        ranks.append(own.in_use(time_s)["position"])
        east_m.append(own.fix(time_s).position.east_m)
    assert ranks == [0] * 11 + [1] * 39 + [0] * 30
    assert (east_m[0], east_m[44], east_m[-1]) == pytest.approx((0, 6, 0), abs=0.01)
    assert max(abs(b - a) for a, b in pairwise(east_m)) < 0.31


def test_a_magnetic_heading_needs_a_variation_and_the_sentences_know_best():
    def heading(own, *readings):
        own.hear(0, OwnPosition(0, Point(0, 0)))
        own.hear(0, GroundMotion(0, 0.0, None))
        for reading in readings:
            own.hear(0, reading)
        return own.fix(0) and own.fix(0).heading

    bare = MagneticHeading(0, 1.0, None)
    assert heading(navigator(), bare) is None
    assert heading(navigator(variation_deg=-18), bare) == pytest.approx(1 - math.pi / 10)
    assert heading(navigator(variation_deg=-18), Variation(0, 0.1), bare) == pytest.approx(1.1)
    assert heading(navigator(), Variation(0, 0.1), MagneticHeading(0, 1.0, 0.2)) == pytest.approx(1.2)
    assert heading(navigator(), TrueHeading(0, 1.0), MagneticHeading(0, 1.0, 0.2)) == pytest.approx(1.0)


def test_a_radar_bearing_is_placed_from_our_own_state():
    own, abeam = navigator(), RadarBearing(0, 7, 100.0, EAST, True, 2.0, NORTH)
    assert own.hear(0, abeam) == []
    tell(own, 0, (10, 20), heading=EAST)
    (report,) = own.hear(0, abeam)
    assert (report.target, *report.position, report.speed_mps) == pytest.approx((7, 10, -80, 2))
    assert own.hear(2, RadarPosition(0, 7, Point(1, 2)))[0].target == 2007
