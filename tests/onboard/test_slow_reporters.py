"""Class B transponders and buoys in the traffic picture, and a rate of turn that cannot be true."""

import math
import random

import pytest

from tests.builders import BARGE, TIMES, canal
from tests.interfaces.test_nmea import decoded
from tests.interfaces.test_nmea_equipment import aid
from tests.onboard.test_recording import config
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point, wrap
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition, RateOfTurn, TrueHeading
from vaarweg.nautical.tracks import TrackState
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.navigation.navigator import Navigator
from vaarweg.onboard.service.receivers import AisWatch
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.simulation.desk.aivdm import class_b_aivdm
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.transponder import ClassBTransponder


def sailing(time_s, knots):
    return PositionReport(time_s, 2, Point(0, knots * KNOT_MPS * time_s), knots * KNOT_MPS, 0.0, None)


def seen(reports, now_s):
    picture = TrafficPicture(1, canal())
    for report in reports:
        picture.hear_ais(report)
    assert not picture.dropped
    return picture.targets(TIMES + now_s, Point(0, 0), 5000)


@pytest.mark.parametrize(
    ("knots", "times", "kept_s"),
    [(1.5, [0], 600), (2.0, [0, 0.2, 0.4, 180], 600), (1.5, [0, 10, 20], 200), (2.1, [0, 30], 200)],
)
def test_a_slow_class_b_ship_outlasts_two_lost_reports(knots, times, kept_s):
    reports = [sailing(time_s, knots) for time_s in times]
    assert [len(seen(reports, times[-1] + kept_s + more_s)) for more_s in (-1, 1)] == [1, 0]


def test_its_silence_casts_no_doubt_on_the_receiver():
    watch = AisWatch(0.0, fitted=True)
    watch.hear(sailing(0.0, 1.5))
    assert (watch.doubt(185.0), bool(watch.doubt(205.0))) == (None, True)


@pytest.mark.parametrize(("knots", "every_s"), [(1.9, 180), (5, 30)])
def test_a_simulated_class_b_reports_at_the_real_rate_in_messages_18_and_24(knots, every_s):
    ship = Ship(BARGE, canal(), Fix(0.0, Point(0, 100), 0.0, knots * KNOT_MPS))
    transponder, times = ClassBTransponder(ship, random.Random(1)), []
    lines = [line for each in transponder.already_heard() for line in class_b_aivdm(each, LocalFrame(52, 5))]
    (name, size, position), skipped = decoded(*lines)
    assert ([line.split(",")[5][0] for line in lines], skipped) == (["H", "H", "B"], {})
    assert (name.name, size.dimensions.to_bow_m) == (BARGE.name.upper(), math.ceil(0.9 * BARGE.hull.length_m))
    assert (position.speed_mps, position.heading) == (pytest.approx(knots * KNOT_MPS), None)
    for time_s in range(400):
        ship.state = Fix(time_s, Point(0, 100), 0.0, knots * KNOT_MPS)
        times += [each.time_s for each in transponder.due() if isinstance(each, PositionReport)]
    assert times[1] - times[0] == every_s


@pytest.mark.parametrize(("side_m", "across_m"), [(0, 3), (20, 40)])
def test_a_buoy_or_a_platform_is_an_obstacle_of_its_own_size(side_m, across_m):
    reports, _ = decoded(*aid(**{f"to_{side}": side_m for side in ("bow", "stern", "port", "starboard")}))
    (buoy,) = seen(reports, 1000.0)
    assert (buoy.hull.length_m, buoy.hull.beam_m, buoy.state) == (across_m, across_m, TrackState.MOORED)
    assert buoy.track.position(-1) == pytest.approx((0, 1112.7), abs=0.3)


def zigzag(folder, share):
    """The worst error in degrees after the first turn, with a rate of turn that is `share` of the truth."""
    navigator, chance, errors = Navigator(config(folder).vessel, canal()), random.Random(4), []
    for step in range(400):
        time_s = step / 2
        heading, rate = 0.8 * math.sin(time_s / 8), 0.1 * math.cos(time_s / 8)
        compass = (heading + chance.gauss(0, math.radians(0.5))) % math.tau
        for reading in (
            OwnPosition(time_s, Point(0, 0)),
            GroundMotion(time_s, 0.0, None),
            TrueHeading(time_s, compass),
            RateOfTurn(time_s, share * rate),
        ):
            navigator.hear(0, reading)
        if time_s > 15:
            errors.append(abs(wrap(navigator.fix(time_s).heading - heading)))
    return math.degrees(max(errors)), navigator.dropped["rate of turn that the compass contradicts"]


@pytest.mark.parametrize("share", [1 / 60, -1, 0])
def test_the_compass_outranks_a_rate_of_turn_in_the_wrong_unit_or_direction(tmp_path, share):
    error_deg, dropped = zigzag(tmp_path, share)
    assert error_deg < 3 and dropped > 380


def test_a_true_rate_of_turn_is_always_used(tmp_path):
    error_deg, dropped = zigzag(tmp_path, 1)
    assert error_deg < 1.5 and dropped == 0
