import math

import pytest

from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition
from vaarweg.onboard.service.receivers import AisWatch

FRAME = LocalFrame(52.0, 5.0)
HERE = {"lat": 520_000_000, "lon": 50_000_000}
HEALTHY = 1 | 2 | 16
COURSE, SPEED, HIGH_SPEED, SIZE, NAME = 2, 4, 8, 64, 4096


def message(kind, **fields):
    (received,) = Codec(0, 0).unpack(Codec(1, 1).pack(kind, **fields))
    return received


def decoder_with(fix_type=3, receiver="GPS_RAW_INT", **ekf):
    decoder = MavlinkDecoder(FRAME)
    decoder.decode(0, message(receiver, fix_type=fix_type))
    decoder.decode(0, message("EKF_STATUS_REPORT", **{"flags": HEALTHY} | ekf))
    return decoder


def position(**fields):
    return message("GLOBAL_POSITION_INT", **HERE | fields)


def ship(**fields):
    return message("AIS_VESSEL", **{"MMSI": 244_000_001, "name": b"", "callsign": b"", **HERE} | fields)


@pytest.mark.parametrize("receiver", ["GPS_RAW_INT", "GPS2_RAW"])
def test_north_and_east_become_speed_and_course(receiver):
    place, motion, heading = decoder_with(receiver=receiver).decode(1, position(vx=-300, vy=400, hdg=27_000))
    assert place.antenna == pytest.approx((0, 0), abs=0.01)
    assert (motion.speed_mps, math.degrees(motion.course)) == pytest.approx((5, 126.87), abs=0.01)
    assert heading.heading == pytest.approx(math.radians(270))


@pytest.mark.parametrize(
    ("health", "time_s", "reason"),
    [
        ({"fix_type": 2}, 1, "no fix"),
        ({"fix_type": 7}, 1, "no fix"),
        ({}, 2.1, "no fix"),
        ({"flags": 1 | 2}, 1, "unhealthy EKF"),
        ({"flags": HEALTHY | 128}, 1, "unhealthy EKF"),
        ({"flags": HEALTHY | 32_768}, 1, "unhealthy EKF"),
        ({"pos_horiz_variance": 1.2}, 1, "unhealthy EKF"),
        ({"velocity_variance": math.nan}, 1, "unhealthy EKF"),
    ],
)
def test_nothing_is_believed_without_a_fresh_fix_and_a_healthy_filter(health, time_s, reason):
    decoder = decoder_with(**health)
    assert [*decoder.decode(time_s, position()), *decoder.decode(time_s, message("ATTITUDE"))] == []
    assert decoder.skipped == {reason: 2}


@pytest.mark.parametrize(("health", "hdg"), [({}, 65_535), ({"compass_variance": 1.5}, 9000)])
def test_an_unknown_or_doubted_heading_is_left_out(health, hdg):
    place, motion = decoder_with(**health).decode(1, position(hdg=hdg))
    assert (type(place), motion) == (OwnPosition, GroundMotion(1, 0.0, None))


def test_a_repeated_fix_and_no_position_are_skipped():
    decoder = decoder_with()
    assert decoder.decode(1, position(time_boot_ms=7))
    assert not decoder.decode(1.2, position(time_boot_ms=7))
    assert not decoder.decode(1.4, position(time_boot_ms=8, lat=0, lon=0))


def test_the_rate_of_turn_allows_for_heel():
    heeled = message("ATTITUDE", roll=0.3, pitchspeed=0.1 * math.sin(0.3), yawspeed=0.1 * math.cos(0.3))
    assert decoder_with().decode(1, heeled)[0].radians_per_s == pytest.approx(0.1)


@pytest.mark.parametrize("field", ["roll", "pitch", "yawspeed"])
@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_a_rate_of_turn_that_is_no_number_is_skipped(field, value):
    assert decoder_with().decode(1, message("ATTITUDE", **{field: value})) == []


def test_a_target_is_as_old_as_its_last_report():
    sides = {"dimension_bow": 70, "dimension_stern": 10, "dimension_port": 4, "dimension_starboard": 5}
    motion = {"COG": 9000, "heading": 8800, "velocity": 250, "navigational_status": 8}
    heard = ship(**sides, **motion, name=b"ALIDA", type=60, tslc=30, flags=COURSE | SPEED | SIZE | NAME)
    static, report = MavlinkDecoder(FRAME).decode(100, heard)
    assert (static.name, static.dimensions) == ("ALIDA", Dimensions(70, 10, 4, 5))
    assert static.particulars.passengers
    assert (report.time_s, report.speed_mps, report.under_sail) == (70, 2.5, True)
    assert (report.course, report.heading) == (math.radians(90), math.radians(88))


@pytest.mark.parametrize(("flags", "heading"), [(0, 51_100), (SPEED | HIGH_SPEED, 0)])
def test_what_a_target_does_not_mark_as_valid_is_not_zero(flags, heading):
    heard = ship(flags=flags, heading=heading, dimension_bow=9, dimension_port=1, name=b"OLD")
    (report,) = MavlinkDecoder(FRAME).decode(0, heard)
    assert (report.speed_mps, report.course, report.heading) == (None, None, None)


@pytest.mark.parametrize(
    ("fields", "kinds"),
    [
        ({}, [StaticReport, PositionReport]),
        ({"lat": 910_000_000, "lon": 1_810_000_000}, [StaticReport]),
        ({"MMSI": 2_442_000}, []),
    ],
)
def test_only_a_ship_with_a_position_is_placed(fields, kinds):
    assert [type(each) for each in MavlinkDecoder(FRAME).decode(0, ship(type=70, **fields))] == kinds


@pytest.mark.parametrize("velocity", [309, 60], ids=["cm/s", "tenths of a knot"])
def test_a_targets_track_shows_the_unit_of_its_speed(velocity):
    decoder = MavlinkDecoder(FRAME)
    for time_s in 0, 10:
        lat_deg, _ = FRAME.to_wgs84(Point(0, 6 * KNOT_MPS * time_s))
        (report,) = decoder.decode(time_s, ship(lat=round(lat_deg * 1e7), velocity=velocity, flags=SPEED))
    assert report.speed_mps == pytest.approx(6 * KNOT_MPS, abs=0.01)


def test_a_repeat_is_no_new_report_but_a_ship_at_rest_that_is_heard_again_is():
    decoder = MavlinkDecoder(FRAME)
    heard = [
        decoder.decode(now_s, ship(tslc=age_s)) for now_s, age_s in ((0, 0), (30.9, 30), (61, 60), (62, 0))
    ]
    assert [[report.time_s for report in reports] for reports in heard] == [[0], [], [], [62]]
    assert (decoder.unused, decoder.skipped) == ({"repeated AIS_VESSEL": 2}, {})


def test_a_ship_that_left_long_ago_does_not_make_a_working_receiver_seem_silent():
    decoder, watch = MavlinkDecoder(FRAME), AisWatch(0.0, fitted=True)
    under_way = {"velocity": 300, "flags": SPEED}
    for now_s, target in (10, ship(**under_way)), (11, ship(MMSI=244_000_002, tslc=400, **under_way)):
        for report in decoder.decode(now_s, target):
            watch.hear(report)
    assert watch.doubt(74) is None
    assert "nothing is heard" in watch.doubt(76)
