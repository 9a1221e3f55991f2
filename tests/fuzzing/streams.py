"""Fuzz targets for what comes over a cable or a radio. A parser here may only count a drop, never raise.

A checksum or a signature is put right first, or hardly any input would get past it.
"""

import base64
import struct
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pyais import encode_dict

from tests import reports
from tests.builders import EAST, duty, intention, straight
from tests.fuzzing.validity import assert_valid
from tests.lidars import laser_scan, obstacle_distance
from vaarweg.interfaces.ais.intentions import IntentionDecoder, as_heard, payload
from vaarweg.interfaces.ais.intentions.bits import armoured, unsigned
from vaarweg.interfaces.ais.intentions.sentences import APPLICATION
from vaarweg.interfaces.fleet.commands import SIGNED_AS, CommandAnswer, Envelope, ShoreCommand, opened, sealed
from vaarweg.interfaces.fleet.inbox import Inbox
from vaarweg.interfaces.fleet.messages import IntentionMessage, Presence
from vaarweg.interfaces.fleet.topics import Cell, intention_topic
from vaarweg.interfaces.lidar import packed
from vaarweg.interfaces.lidar.json_clouds import JsonClouds
from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Codec, dialect, id_of
from vaarweg.interfaces.mavlink.obstacles import cloud_of
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.nmea.sentences import fields_of, htd, sentence
from vaarweg.nautical.convoys import Company, Sight, Way
from vaarweg.nautical.duties import Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Cloud
from vaarweg.shore.intake import KINDS, MessageIntake

FRAME, NOW_S, MMSI = LocalFrame(52.0, 5.0), 1_800_000_000.0, reports.MMSI
KEY = Ed25519PrivateKey.from_private_bytes(bytes(32))
TRACK = straight((120, -340), EAST, times=NOW_S + np.array([0.0, 30.0, 60.0]))
PLAN = intention(
    MMSI, TRACK, duties={2: replace(duty(), signal=Signal(True, "LS"))}, cannot_clear=frozenset({3})
)
WAY, SIGHT = Way(1.0, np.array([[0.0, 0.0], [0.0, 90.0]])), Sight(Point(9, 9), 1.0, Hull(2, 1), Point(1, 0))
IN_CONVOY = replace(
    PLAN,
    proposal=replace(TRACK, east=TRACK.east + 1),
    terms={2: np.ones(2)},
    company=Company(7, 1, 0.5, WAY, 2.0, sights=(SIGHT,)),
)
READINGS = [
    "GPRMC,120000.00,A,5200.6000,N,00500.0000,E,10.0,90.0,010524,2.0,W,A\n"
    "GNGGA,120000,5200.6000,N,00500.0000,E,4,12,0.6,1.0,M,47.0,M,,",
    "GPVTG,90.0,T,92.0,M,5.0,N,9.3,K,A\nHEHDT,12.5,T\nHETHS,12.5,A\nHCHDG,98.3,1.0,E,2.0,W\nTIROT,-3.5,A",
    "RATTM,07,0.5,30.0,R,9.0,180.0,T,0.1,2.0,K,,T,,120000,A\nRATLL,08,5200.6000,N,00500.0000,E,,120000,T,",
]
SHIP = {
    "mmsi": MMSI,
    "lat": 52.01,
    "lon": 5.0,
    "shipname": "FUUT",
    "to_bow": 50,
    "to_port": 4,
    "ship_type": 70,
}
AIS = [
    "\n".join(encode_dict(SHIP | fields, sentence_type="VDM"))
    for fields in (
        *({"type": kind} for kind in (1, 5, 18, 19)),
        *({"type": 24, "partno": part} for part in (0, 1)),
        {"type": 8, "dac": 200, "fid": 10, "length": 80, "beam": 9, "shiptype": 8010, "data": bytes(14)},
    )
]
HERE = {"lat": 520_000_000, "lon": 50_000_000}
FRAMES = [
    Codec(1, 1).pack("GPS_RAW_INT", fix_type=3),
    Codec(1, 1).pack("EKF_STATUS_REPORT", flags=19),
    Codec(1, 1).pack("GLOBAL_POSITION_INT", vx=100, hdg=9000, **HERE),
    Codec(1, 1).pack("ATTITUDE", roll=0.1, yawspeed=0.1),
    Codec(1, 1).pack("AIS_VESSEL", MMSI=MMSI, name=b"FUUT", callsign=b"", flags=4166, **HERE),
    obstacle_distance([100, 200, 5001]),
]
MESSAGES = [*MavlinkDecoder(FRAME).rates_hz, "OBSTACLE_DISTANCE"]


def sentences(data):
    _hear(data.decode(errors="replace").split("\n"))


def nmea_fields(data):
    _hear(map(sentence, data.decode(errors="replace").split("\n")))


def ais(data):
    _hear(sentence(body, start="!") for body in data.decode(errors="replace").split("\n"))


def _hear(lines):
    decoder, intentions = NmeaDecoder(FRAME), IntentionDecoder(FRAME, lambda: NOW_S)
    for line in lines:
        assert_valid([decoder.decode(NOW_S, line), intentions.decode(line), fields_of(line)])
    decoder.finish()


def ais_intention(data):
    size = payload.BITS - payload.CHECK_BITS
    body = "".join(f"{byte:08b}" for byte in data[: payload.BITS // 8]).ljust(size, "0")[:size]
    bits = f"{unsigned(8, 6)}00{unsigned(MMSI, 30)}00{APPLICATION}{body}{payload._check(MMSI, body)}"
    decoder = IntentionDecoder(FRAME, lambda: NOW_S)
    heard = decoder.decode(sentence("AIVDM,1,1,,A,{},{}".format(*armoured(bits)), start="!"))
    assert (heard is None) == bool(decoder.skipped)
    assert_valid(heard)


def fleet_inbox(data):
    inbox = Inbox(1, FRAME)
    heard = inbox.receive(NOW_S, intention_topic(Cell.at(52.0, 5.0), MMSI), data)
    assert (heard is None) == bool(inbox.dropped)
    assert_valid(heard)


def shore_intake(data):
    for topic in KINDS:
        assert_valid(MessageIntake(Counter()).receive(NOW_S, topic.replace("+", str(MMSI)), data))


def command(data):
    text = data.decode(errors="replace")
    signature = base64.b64encode(KEY.sign(SIGNED_AS + text.encode())).decode()
    for sent in data, Envelope(version=1, command=text, signature=signature).model_dump_json().encode():
        with suppress(ValueError):
            assert_valid(opened(sent, KEY.public_key()))


def lidar_json(data):
    with suppress(UnusableError):
        assert_valid(JsonClouds().decode(NOW_S, data))


def lidar_binary(data):
    assembler = packed.Assembler(Counter())
    for number, rest in enumerate(data.split(packed.MAGIC)):
        with suppress(UnusableError):
            if parts := assembler.take(0.1 * number, packed.MAGIC + rest):
                assert_valid(packed.unpack(NOW_S, parts))


def mavlink_framing(data):
    codec, decoder = Codec(0, 0), MavlinkDecoder(FRAME)
    for message in [each for at in range(0, len(data), 37) for each in codec.unpack(data[at : at + 37])]:
        message.get_srcSystem(), message.get_srcComponent()
        if message.get_type() in decoder.rates_hz:
            assert_valid(decoder.decode(NOW_S, message))
        elif message.get_type() == "OBSTACLE_DISTANCE":
            with suppress(UnusableError):
                assert_valid(cloud_of(NOW_S, message, 1.0))


def mavlink_messages(data):
    """The first byte chooses the message, and the rest is its payload. Receiver and filter are healthy."""
    number, body = id_of(MESSAGES[sum(data[:1]) % len(MESSAGES)]), data[1:256]
    frame = struct.pack("<6BHB", len(body), 0, 0, 0, 1, 1, number, 0) + body
    check = dialect().x25crc(frame + bytes([dialect().mavlink_map[number].crc_extra])).crc
    mavlink_framing(b"".join([*FRAMES[:2], b"\xfd", frame, struct.pack("<H", check)]))


def _bodies(lines):
    return "\n".join(line[1:-3] for line in lines.split("\n"))


_HEARD = "\n".join(as_heard(PLAN, FRAME))
_LIMIT = ShoreCommand(
    id="a", mmsi=MMSI, boot_id="b", sequence=1, number=1, command="limit_speed", speed_mps=1.0, by="Watch"
)
_REPORT = reports.report(
    encounters=[reports.encounter()], targets=[reports.target()], alarms=[reports.alarm()]
)
_ANSWER = CommandAnswer(version=1, mmsi=MMSI, id="a", accepted=True, text="Stopping.")
SAMPLES = {
    sentences: [
        *("\r\n".join(map(sentence, bodies.split("\n"))) for bodies in READINGS),
        *AIS,
        f"\\s:mast,c:1800000000*7A\\{AIS[0]}",
        _HEARD,
        htd(True, 1.0, 2.0),
    ],
    nmea_fields: READINGS,
    ais: [*map(_bodies, [*AIS, _HEARD]), _bodies(AIS[0]).replace("VDM", "VDO")],
    ais_intention: [int(payload.pack(PLAN, FRAME, 30), 2).to_bytes(payload.BITS // 8)],
    fleet_inbox: [
        IntentionMessage.of(each, FRAME, "b", NOW_S).model_dump_json() for each in (PLAN, IN_CONVOY)
    ],
    shore_intake: [
        each.model_dump_json()
        for each in (_REPORT, reports.passage(), Presence(mmsi=MMSI, online=True), _ANSWER)
    ],
    command: [_LIMIT.model_dump_json(), sealed(_LIMIT, KEY)],
    lidar_json: [
        laser_scan([1.0, None, 0, 60.0], header={"stamp": {"sec": 1, "nanosec": 2}}),
        '{"op": "publish", "msg": {"points": [[1.0, 2.0, 0.5], [null, 0, 0]]}}',
    ],
    lidar_binary: [b"".join(packed.pack(Cloud(0.0, np.eye(3), False), 1, size)) for size in (1, 3)],
    mavlink_framing: [b"".join(FRAMES)],
    mavlink_messages: [
        bytes([MESSAGES.index(Codec(0, 0).unpack(frame)[0].get_type())]) + frame[10:-2] for frame in FRAMES
    ],
}
