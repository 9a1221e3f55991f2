import base64
import math
from functools import reduce
from operator import xor

import pytest

from tests import pgns
from tests.pgns import FRAME, MMSI, can_frames, news_of, raw_lines
from vaarweg.interfaces.nmea2000.decoder import Nmea2000Decoder
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, StaticReport
from vaarweg.nautical.particulars import Hampered
from vaarweg.nautical.readings import GroundMotion, MagneticHeading, RateOfTurn, TrueHeading, Variation


@pytest.fixture
def decoder():
    return Nmea2000Decoder(FRAME)


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


def in_every_format(message):
    (pgn, data), frames = message, can_frames(message)
    return {
        "Yacht Devices RAW": raw_lines(message),
        "Actisense N2K ASCII": [f"A173321.107 03FF2 {pgn:05X} {data.hex().upper()}"],
        "canboat": [f"2026-04-09T16:41:09.078Z,2,{pgn},3,255,{len(data)},{data.hex(',')}"],
        "SeaSmart": [sentence(f"PCDIN,{pgn:06X},00000000,03,{data.hex().upper()}")],
        "MiniPlex": [sentence(f"MXPGN,{pgn:06X},2803,{part[::-1].hex().upper()}") for _, part in frames],
        "iKonvert": [f"!PDGY,{pgn},2,3,255,0.563,{base64.b64encode(data).decode()}"],
        "candump": [f"can0  {identifier:08X}   [8]  {part.hex(' ').upper()}" for identifier, part in frames],
        "candump log": [
            f"(1502979132.106111) can0 {identifier:08X}#{part.hex()}" for identifier, part in frames
        ],
    }


@pytest.mark.parametrize("name", in_every_format(pgns.position()))
@pytest.mark.parametrize("message", [pgns.position, pgns.gnss, pgns.class_a])
def test_every_format_gives_the_same_place_and_so_does_the_recorded_text(decoder, name, message):
    *parts, (text, (news,)) = (
        decoder.decode(0, line) for line in in_every_format(message(52.001, 4.999))[name]
    )
    assert news.antenna == pytest.approx((-68.7, 111.3), abs=0.1)
    assert (any(parts), news_of([text])) == (False, [news])


@pytest.mark.parametrize(
    ("message", "meant"),
    [
        (pgns.motion(1.0, 2.5), GroundMotion(0, 2.5, 1.0)),
        (pgns.motion(None, 0.0, reference=3), GroundMotion(0, 0.0, None)),
        (pgns.heading(0.0), TrueHeading(0, 0.0)),
        (pgns.heading(1.0, -0.25, 0.5, reference=1), MagneticHeading(0, 0.75, 0.5)),
        (pgns.heading(1.0, reference=1), MagneticHeading(0, 1.0, None)),
        (pgns.rate_of_turn(-0.125), RateOfTurn(0, -0.125)),
        (pgns.variation(-0.5), Variation(0, -0.5)),
    ],
)
def test_the_own_ships_values(message, meant):
    (reading,) = news_of(raw_lines(message))
    assert (type(reading), vars(reading)) == (type(meant), pytest.approx(vars(meant)))


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (pgns.position(None, None), "no position"),
        (pgns.position(0, 0), "no position"),
        (pgns.gnss(method=0), "no fix"),
        (pgns.gnss(method=8), "no fix"),
        (pgns.motion(sog=None), "no speed"),
        (pgns.motion(reference=1), "course is not from true north"),
        (pgns.heading(None), "no heading"),
        (pgns.heading(6.5), "no heading"),
        (pgns.heading(reference=2), "no heading"),
        (pgns.rate_of_turn(None), "no rate of turn"),
        (pgns.variation(None), "no variation"),
        (pgns.class_a(91, 181), "no position"),
        (pgns.class_a(mmsi=0), "invalid MMSI"),
        ((129038, pgns.class_a()[1][:20]), "truncated"),
    ],
)
def test_what_is_not_available_is_never_zero_and_is_counted(decoder, message, reason):
    assert (news_of(raw_lines(message), decoder), decoder.skipped) == ([], {reason: 1})


def test_a_receiver_without_a_fix_is_not_believed_in_its_rapid_updates_either(decoder):
    rapid = raw_lines(pgns.position()) + raw_lines(pgns.motion())
    assert news_of(raw_lines(pgns.gnss(method=6)) + rapid, decoder) == []
    assert len(news_of(raw_lines(pgns.gnss()) + rapid, decoder, 1.0)) == 3


@pytest.mark.parametrize(("preferred", "first", "spare"), [((), 3, 9), ((9,), 9, 3)])
def test_of_two_compasses_one_is_used_until_it_falls_silent(preferred, first, spare):
    decoder = Nmea2000Decoder(FRAME, preferred)
    said = (0, first), (0.1, spare), (1, spare), (2, spare), (2.1, first), (2.2, spare)
    used = [bool(news_of(raw_lines(pgns.heading(), sender), decoder, time_s)) for time_s, sender in said]
    assert used == [True, False, False, True, True, False]
    assert decoder.unused == {f"PGN 127250 of spare device {spare}": 3}


def test_a_class_a_ship_shows_its_status_and_blue_sign():
    (ship,) = news_of(raw_lines(pgns.class_a(status=3, manoeuvre=2)))
    assert (ship.mmsi, ship.speed_mps, ship.course, ship.heading) == pytest.approx(
        (MMSI, 2.5, 1, 1.1), abs=1e-6
    )
    assert (ship.blue_sign, ship.hampered) == (True, Hampered.RESTRICTED)


@pytest.mark.parametrize("message", [pgns.class_a, pgns.class_b, pgns.class_b_extended])
@pytest.mark.parametrize(("cog", "sog"), [(None, None), (math.tau, 102.3 * KNOT_MPS)])
def test_a_ships_unknown_motion_is_not_zero(message, cog, sog):
    ship = news_of(raw_lines(message(cog=cog, sog=sog, hdg=None)))[-1]
    assert (ship.speed_mps, ship.course, ship.heading, ship.blue_sign) == (None,) * 4


def test_a_size_is_counted_from_the_antenna_if_its_place_is_known():
    messages = pgns.class_a_static(), pgns.class_b_name(), pgns.class_b_size((12, 4, None, None), kind=0)
    a, name, size = news_of([line for message in messages for line in raw_lines(message)])
    assert (a.name, a.dimensions, a.particulars.passengers) == ("ALIDA", Dimensions(70, 10, 4, 5), True)
    assert (name, size) == (StaticReport(0, MMSI, "FUUT"), StaticReport(0, MMSI, inland_hull=Hull(12, 4)))
    assert news_of(raw_lines(pgns.class_a_static("", (None,) * 4, kind=0))) == []


def test_what_is_not_used_is_counted_by_name(decoder):
    others = (
        (128267, bytes(8)),
        (128267, bytes(8)),
        (65280, bytes(8)),
        (127000, bytes(8)),
        pgns.class_a(channel=4),
    )
    lines = [line for message in others for line in raw_lines(message)]
    damaged = in_every_format(pgns.position())["SeaSmart"][0].replace(",03,", ",04,")
    assert news_of([*lines, "$PDGY,000000,4,,5,482,1,0", "$GPHDT,1.0,T*34", damaged], decoder) == []
    assert decoder.unused == {
        "PGN 128267 waterDepth": 2,
        "PGN 65280": 1,
        "PGN 127000": 1,
        "own AIS report": 1,
        "gateway status": 1,
    }
    assert decoder.skipped == {"not NMEA 2000": 1, "bad checksum": 1}


def test_the_halves_of_two_messages_do_not_make_one(decoder):
    one, other = raw_lines(pgns.class_a()), raw_lines(pgns.class_a(mmsi=MMSI + 1))
    assert news_of(one[:2], decoder, 0.0) + news_of(other[2:], decoder, 1.0) == []
    assert decoder.dropped == {"incomplete message": 1, "stray frame": 3}


def test_a_flood_of_kinds_and_of_beginnings_takes_limited_room(decoder):
    news_of([line for pgn in range(126_976, 127_232) for line in raw_lines((pgn, b"\1" * 8))], decoder)
    assert len(decoder.unused) == 201
    decoder.dropped.clear()
    news_of([raw_lines(pgns.class_a(), sender)[0] for sender in range(100)], decoder)
    assert decoder.dropped == {"incomplete message": 36}
