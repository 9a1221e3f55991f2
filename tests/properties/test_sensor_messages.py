"""The sentences and clouds that we write, read by the decoders that the daemon uses."""

import json
import math
from collections import Counter
from dataclasses import astuple
from datetime import datetime

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pynmeagps import NMEAReader
from pytest import approx

from tests.lidars import laser_scan, obstacle_distance
from tests.properties.values import angles, apart_deg, bearings, between, frames, mmsis, points
from vaarweg.config.notation import parse_angle, parse_number
from vaarweg.interfaces.lidar import packed
from vaarweg.interfaces.lidar.json_clouds import JsonClouds
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.mavlink.obstacles import cloud_of
from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.scans import Cloud
from vaarweg.simulation.desk.aivdm import aivdm

LONGEST_SENTENCE = 80  # and the line end
# Decoders take 0 N 0 E for "no position".
places = st.tuples(frames, points(100_000)).filter(lambda at: math.hypot(*at[0].to_wgs84(at[1])) > 0.001)
returns = st.lists(st.tuples(between(0.1, 200), between(-200, 200), between(-9, 9)), max_size=20)


def decoded(frame, lines):
    decoder = NmeaDecoder(frame)
    readings = [each for line in lines for each in decoder.decode(0.0, line)]
    assert not decoder.skipped
    return readings


@given(
    places, st.datetimes(datetime(2020, 1, 1), datetime(2070, 1, 1)), between(0, 30), angles, between(-2, 2)
)
def test_the_instruments_read_what_was_written(place, at, speed_mps, angle, rate):
    frame, antenna = place
    lines = (
        sentences.rmc(at, *frame.to_wgs84(antenna), speed_mps, angle),
        sentences.hdt(angle),
        sentences.rot(rate),
    )
    position, motion, heading, turn = decoded(frame, lines)
    assert position.antenna == approx(antenna, abs=0.002)
    assert (motion.speed_mps, turn.radians_per_s) == approx((speed_mps, rate), abs=3e-4)
    assert apart_deg(np.array([motion.course, heading.heading]), angle) < 0.0051


@given(angles, st.booleans())
def test_a_steering_sentence_gives_the_heading_below_360_to_another_parser(heading, magnetic):
    htc, hsc, apb = lines = [
        write(heading, magnetic) for write in (sentences.htc, sentences.hsc, sentences.apb)
    ]
    assert max(map(len, lines)) <= LONGEST_SENTENCE
    for line, field in (htc, 9), (hsc, 2 if magnetic else 0), (apb, 12):
        heading_deg = float(NMEAReader.parse(line).payload[field])
        assert 0 <= heading_deg < 360
        assert apart_deg(math.radians(heading_deg), heading) < 0.051


@given(
    places,
    mmsis,
    st.none() | between(0, 30),
    st.none() | bearings,
    st.none() | bearings,
    st.none() | st.booleans(),
)
def test_an_ais_position_comes_back_and_what_is_not_available_stays_so(
    place, mmsi, speed_mps, course, heading, sign
):
    frame, antenna = place
    (heard,) = decoded(
        frame, aivdm(PositionReport(0.0, mmsi, antenna, speed_mps, course, heading, sign), frame)
    )
    assert (heard.mmsi, heard.blue_sign, heard.speed_mps) == (mmsi, sign, approx(speed_mps, abs=0.026))
    assert heard.antenna == approx(antenna, abs=0.14)
    for got, meant, within_deg in (heard.course, course, 0.051), (heard.heading, heading, 0.51):
        assert got is None if meant is None else apart_deg(got, meant) < within_deg


@given(
    frames,
    mmsis,
    st.text("ABCXYZ019-.", min_size=1, max_size=20),
    st.builds(Dimensions, between(0.1, 511), between(0, 511), between(0.1, 63), between(0, 63)),
)
def test_an_ais_name_comes_back_with_the_size_rounded_up(frame, mmsi, name, size):
    heard = decoded(frame, aivdm(StaticReport(0.0, mmsi, name, size), frame))
    assert heard == [StaticReport(0.0, mmsi, name, Dimensions(*map(math.ceil, astuple(size))))]


@given(returns, st.booleans(), st.integers(0, 10**6), st.integers(1, 8), st.randoms())
def test_a_packed_cloud_comes_whole_with_its_last_part_in_any_order(rows, flat, number, per_part, chance):
    sent = Cloud(0.0, np.array(rows).reshape(-1, 3), flat)
    chance.shuffle(parts := packed.pack(sent, number, per_part))
    assembler = packed.Assembler(Counter())
    *early, whole = (assembler.take(0.0, part) for part in parts)
    heard = packed.unpack(0.0, whole)
    assert not any(early)
    assert (heard.points, heard.flat) == (approx(sent.points, abs=1e-5), flat)


@given(returns, st.booleans())
def test_points_as_json_come_back_exactly(rows, enveloped):
    message = {"msg": {"points": rows}} if enveloped else {"points": rows}
    assert JsonClouds().decode(0.0, json.dumps(message).encode()).points.tolist() == list(map(list, rows))


@given(st.lists(st.integers(20, 5000), min_size=1, max_size=72), st.integers(-180, 180))
def test_ros_and_mavlink_put_the_same_rays_in_the_same_places(ranges_cm, first_deg):
    (message,) = Codec(0, 0).unpack(obstacle_distance(ranges_cm, increment=5, angle_offset=first_deg))
    scan = laser_scan(
        [cm / 100 for cm in ranges_cm], angle_min=-math.radians(first_deg), angle_increment=-math.radians(5)
    )
    meant = [Point(0, 0).moved(math.radians(first_deg + 5 * k), cm / 100) for k, cm in enumerate(ranges_cm)]
    for cloud in cloud_of(0.0, message, None), JsonClouds().decode(0.0, scan):
        assert cloud.points == approx(
            np.array([(ahead, -starboard, 0) for starboard, ahead in meant]), abs=1e-9
        )


@given(
    st.integers(0, 89), st.integers(0, 59), st.integers(0, 599), st.sampled_from("NS"), st.sampled_from(".,")
)
def test_a_latitude_reads_the_same_in_every_notation(degrees, minutes, tenths, side, mark):
    with_seconds = minutes + tenths / 600
    meant = (degrees + with_seconds / 60) * (1 if side == "N" else -1)
    for text in (
        f"{meant:.9f}",
        f"{degrees}°{minutes}'{tenths / 10}\"{side}",
        f"{side} {degrees} {with_seconds:.7f}",
        f"{degrees:02d}{with_seconds:010.7f}{side}",
    ):
        assert parse_angle(text.replace(".", mark), "latitude") == approx(meant, abs=1e-8)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_number_reads_back_exactly_with_either_decimal_mark(number, mark):
    assert parse_number(repr(number).replace(".", mark)) == number
