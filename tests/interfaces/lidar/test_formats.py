import asyncio
import json
import math
import random

import numpy as np
import pytest

from tests.lidars import laser_scan
from vaarweg.interfaces.lidar import packed
from vaarweg.interfaces.lidar.inlet import BURST_S, MAX_MESSAGE_BYTES, MAX_MESSAGES_PER_S, Inlet
from vaarweg.interfaces.lidar.json_clouds import MAX_RANGES, JsonClouds
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.scans import Cloud

INF, NAN = math.inf, math.nan


def points_of(payload):
    return JsonClouds().decode(0.0, payload).points.round(6).tolist()


def cloud(count):
    return Cloud(0.0, np.arange(1.0, 3 * count + 1).reshape(-1, 3), flat=False)


def fed(*payloads, apart_s=0.004):
    """The inlet's refusals, and its newest cloud if it has one."""
    times = iter(np.arange(len(payloads)) * apart_s)
    inlet = Inlet(lambda: next(times))
    inlet.offer(lambda: None)
    for payload in payloads:
        inlet.take(payload)
    return inlet.refused, asyncio.run(inlet.newest())()


def test_a_scan_turns_anticlockwise_from_its_first_angle():
    assert points_of(laser_scan([1, 2.5, 3])) == [[1, 0, 0], [0, 2.5, 0], [-3, 0, 0]]
    assert points_of(laser_scan([1, 2], angle_min=math.pi, angle_increment=-math.pi / 2)) == [
        [-1, 0, 0],
        [0, 2, 0],
    ]


def test_rosbridges_envelope_and_the_other_fields_are_taken():
    scan = json.loads(
        laser_scan([None, 4.0], intensities=[0, 9], angle_max=1.57, header={"frame_id": "laser"})
    )
    assert points_of(json.dumps({"op": "publish", "topic": "/scan", "msg": scan}).encode()) == [[0, 4, 0]]


def test_what_is_too_close_to_measure_is_a_return_at_the_least_range():
    assert points_of(laser_scan([-INF, INF, NAN, 0.1])) == [[0.2, 0, 0]]


@pytest.mark.parametrize(
    "payload",
    [laser_scan([INF, NAN]), laser_scan([51.0]), laser_scan([INF], range_max=INF), b'{"points": []}'],
)
def test_a_lidar_that_looked_and_saw_nothing_gives_an_empty_cloud(payload):
    assert points_of(payload) == []


def test_points_that_are_no_returns_are_left_out():
    points = [[1, 2, 3], [NAN, 0, 1], [None, 1, 1], [0, 0, 0], [INF, 1, 1]]
    decoded = JsonClouds().decode(7.0, json.dumps({"points": points}).encode())
    assert (decoded.time_s, decoded.points.tolist(), decoded.flat) == (7.0, [[1, 2, 3]], False)


REFUSED = [
    ("no valid range", laser_scan([NAN, NAN])),
    ("no valid range", laser_scan([None, None])),
    ("no valid range", laser_scan([0, 0], range_min=0)),
    ("no valid point", b'{"points": [[NaN, NaN, NaN], [0, 0, 0]]}'),
    ("empty scan", laser_scan([])),
    ("too many ranges", laser_scan([1] * (MAX_RANGES + 1), angle_increment=1e-4)),
    ("angles should be radians", laser_scan([1] * 360, angle_increment=1)),
    ("no angle_min or angle_increment", laser_scan([1], angle_increment=0)),
    ("bad angle_min", laser_scan([1], angle_min=NAN)),
    ("bad range_max", laser_scan([1], range_max=NAN)),
    ("range_max is not above range_min", laser_scan([1], range_min=0, range_max=0)),
    ("bad ranges", laser_scan(["1"])),
    ("bad points", b'{"points": [[1, 2]]}'),
    ("neither ranges nor points", b"{}"),
    ("not a JSON object", b'{"ranges": [1'),
    ("nested too deeply", b'{"a":' + b"[" * 100_000),
]


@pytest.mark.parametrize(("reason", "payload"), REFUSED, ids=[reason for reason, _ in REFUSED])
def test_a_blind_or_broken_scan_is_refused_with_its_reason(reason, payload):
    with pytest.raises(UnusableError, match=reason):
        points_of(payload)


@pytest.mark.parametrize("seconds", ["sec", "secs"])
def test_a_scan_with_the_stamp_of_the_last_is_refused(seconds):
    decoder = JsonClouds()
    for stamp in (0, 0, 5, 6):
        decoder.decode(0.0, payload := laser_scan([1], header={"stamp": {seconds: stamp}}))
    with pytest.raises(UnusableError, match="repeated scan"):
        decoder.decode(0.0, payload)


def test_the_binary_form_is_as_documented():
    _, decoded = fed(b"VWPC\x01\x01\x07\x00\x00\x00\x01\x00" + bytes.fromhex("0000803f 00000040 000040c0"))
    assert (decoded.points.tolist(), decoded.flat) == ([[1, 2, -3]], True)


def test_the_largest_cloud_is_joined_from_datagrams_in_any_order():
    parts = packed.pack(cloud(packed.MAX_POINTS), 1)
    random.Random(0).shuffle(parts)
    refused, decoded = fed(*parts)
    assert max(map(len, parts)) <= 65_507
    assert not refused
    assert np.array_equal(decoded.points, cloud(packed.MAX_POINTS).points)


def test_a_cloud_that_lacks_a_part_is_never_used():
    first, second = packed.pack(cloud(6), 1, 2), packed.pack(cloud(6), 2, 2)
    assert fed(*first[:2], *second[1:]) == ({"part of a cloud is missing": 1}, None)
    assert fed(*first, apart_s=0.3) == ({"part of a cloud is missing": 1}, None)


@pytest.mark.parametrize(
    ("reason", "payloads"),
    [
        ("too many points", packed.pack(cloud(2 * packed.MAX_POINTS), 1)),
        ("too many parts", packed.pack(cloud(packed.MAX_PARTS + 1), 1, 1)[:1]),
        ("too large", [b"{" + b" " * MAX_MESSAGE_BYTES]),
        ("cut short", [packed.pack(cloud(2), 1)[0][:-1]]),
        ("cut short", [packed.MAGIC]),
        ("unknown version", [packed.HEADER.pack(packed.MAGIC, 2, 0, 1, 0, 1)]),
        ("bad header", [packed.HEADER.pack(packed.MAGIC, 1, 0, 1, 1, 1)]),
        ("unknown format", [b""]),
    ],
)
def test_a_message_past_a_limit_is_counted_once_and_never_decoded(reason, payloads):
    assert fed(*payloads) == ({reason: 1}, None)


def test_a_packed_cloud_that_comes_again_is_refused():
    assert fed(*packed.pack(cloud(1), 1) * 2)[0] == {"repeated scan": 1}


def test_the_newest_scan_wins_and_noise_does_not_displace_it():
    refused, decoded = fed(laser_scan([1]), laser_scan([2]), b"noise")
    assert (refused, decoded.points.tolist()) == ({"unknown format": 1}, [[2, 0, 0]])


def test_more_than_a_burst_at_once_is_a_flood():
    refused, _ = fed(*[laser_scan([1])] * 2000, apart_s=0)
    assert refused["flood"] == pytest.approx(2000 - BURST_S * MAX_MESSAGES_PER_S, abs=1)
