import math
from datetime import datetime
from functools import reduce

import pytest
from pyais import encode_dict

from vaarweg.interfaces.ais.decoder import AisDecoder
from vaarweg.interfaces.ais.log import read_ais_log
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion

FRAME = LocalFrame(52.0, 5.0)
POSITION = {"type": 1, "mmsi": 244000002, "lat": 52.01, "lon": 5.0, "speed": 10, "course": 90, "heading": 92}
STATIC = {
    "type": 5,
    "mmsi": 244000002,
    "shipname": "FUUT",
    "to_bow": 70,
    "to_stern": 10,
    "to_port": 4,
    "to_starboard": 5,
}
START = datetime(2024, 5, 1, 12)


def encoded(fields):
    return encode_dict(fields, sentence_type="VDM")


def with_checksum(body):
    return f"!{body}*{reduce(lambda total, c: total ^ ord(c), body, 0):02X}"


def decoded(*sentences, apart_s=0.0):
    decoder = AisDecoder(FRAME)
    reports = [
        report for k, sentence in enumerate(sentences) for report in decoder.decode(k * apart_s, sentence)
    ]
    decoder.finish()
    return reports, dict(decoder.skipped)


@pytest.mark.parametrize("kind", [1, 2, 3, 18, 19])
def test_a_position_comes_out_in_si_units(kind):
    (report,), skipped = decoded(*encoded(POSITION | {"type": kind}))
    assert report.antenna == pytest.approx((0, 1112.7), abs=0.3)
    assert (report.speed_mps, report.course, report.heading) == pytest.approx(
        (5.144, math.pi / 2, 1.606), abs=1e-3
    )
    assert not skipped


def test_not_available_is_never_a_number():
    (report,), _ = decoded(*encoded(POSITION | {"speed": 102.3, "course": 360, "heading": 511}))
    assert (report.speed_mps, report.course, report.heading) == (None, None, None)
    assert decoded(*encoded(POSITION | {"lat": 91, "lon": 181})) == ([], {"no position": 1})


def test_dimensions_come_from_a_message_in_two_parts_and_zero_means_unknown():
    (report,), _ = decoded(*encoded(STATIC))
    assert (report.name, report.dimensions) == ("FUUT", Dimensions(70, 10, 4, 5))
    (report,), _ = decoded(*encoded(STATIC | {"to_bow": 0, "to_stern": 0}))
    assert report.dimensions is None


def test_the_inland_message_gives_a_hull():
    (report,), _ = decoded(
        *encoded({"type": 8, "mmsi": 244000002, "dac": 200, "fid": 10, "length": 110, "beam": 11.4})
    )
    assert report.inland_hull == Hull(110, 11.4)


@pytest.mark.parametrize("message", [STATIC, POSITION | {"type": 19}, {"type": 24, "mmsi": 2, "partno": 1}])
def test_the_ship_type_is_read_from_each_message_that_has_it(message):
    assert decoded(*encoded(message | {"ship_type": 36}))[0][0].particulars == Particulars(Propulsion.SAIL)


@pytest.mark.parametrize("ship_type", [0, 20, 37, 99, 255])
def test_a_ship_type_that_says_nothing_gives_no_particulars(ship_type):
    assert decoded(*encoded(STATIC | {"ship_type": ship_type}))[0][0].particulars is None


@pytest.mark.parametrize(
    ("eri_type", "expected"),
    [
        (8010, MOTOR_SHIP),
        (8440, Particulars(Propulsion.MOTOR, passengers=True)),
        (8441, Particulars(Propulsion.MOTOR, passengers=True, ferry=True)),
        (8220, Particulars(Propulsion.MOTOR, tug=True, convoy=True)),
        (1910, Particulars(Propulsion.MOTOR, fast=True)),
    ],
)
def test_the_inland_type_counts_even_without_a_size(eri_type, expected):
    (report,), _ = decoded(*encoded({"type": 8, "mmsi": 2, "dac": 200, "fid": 10, "shiptype": eri_type}))
    assert (report.particulars, report.inland_hull) == (expected, None)


@pytest.mark.parametrize(
    ("fields", "under_sail", "hampered"),
    [
        ({"status": 0}, False, None),
        ({"status": 8}, True, None),
        ({"status": 2}, None, Hampered.NOT_UNDER_COMMAND),
        ({"status": 3}, None, Hampered.RESTRICTED),
        ({"status": 4}, None, Hampered.DRAUGHT),
        ({"status": 7}, None, Hampered.FISHING),
        ({"status": 15}, None, None),
        ({"type": 18}, None, None),
    ],
)
def test_the_status_says_how_the_ship_moves(fields, under_sail, hampered):
    (report,), _ = decoded(*encoded(POSITION | fields))
    assert (report.under_sail, report.hampered) == (under_sail, hampered)


def test_parts_that_are_far_apart_or_out_of_order_are_not_joined():
    first, second = encoded(STATIC)
    assert decoded(first, second, apart_s=60) == ([], {"incomplete message": 2})
    assert decoded(second, first) == ([], {"incomplete message": 2})


def test_a_corrupt_or_short_sentence_makes_no_phantom_ship():
    (sentence,) = encoded(POSITION)
    payload = sentence.split(",")[5]
    assert decoded(sentence.replace(payload, payload[:3] + "w" + payload[4:])) == ([], {"bad checksum": 1})
    assert decoded(with_checksum(f"AIVDM,1,1,,A,{payload[:20]},0")) == ([], {"truncated": 1})
    assert decoded(with_checksum("AIVDM,x,1,,A,1,0"), "!AIVDM,ë*00") == ([], {"malformed": 2})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "stamp",
    ["2024-05-01 12:00:07, ", "2024-05-01T14:00:07.0+02:00\t", "1714564807;", "\\s:a,c:1714564807*00\\"],
)
def test_a_log_gives_times_from_its_start(tmp_path, stamp, encoding):
    (tmp_path / "log").write_bytes(f"{stamp}{encoded(POSITION)[0]}\r\n".encode(encoding))
    assert [report.time_s for report in read_ais_log(tmp_path / "log", FRAME, START, (0, 60)).reports] == [7]


def test_bad_lines_in_a_log_are_counted_and_the_rest_is_read(tmp_path):
    (good,) = encoded(POSITION)
    lines = [
        good,
        "x" * 3_000_000,
        "hello",
        f"2024-13-01 12:00:01, {good}",
        "",
        f"2024-05-01 12:00:09, {good}",
    ]
    (tmp_path / "log").write_bytes(b"\xff\x00\x81\n" + "\n".join(lines).encode())
    log = read_ais_log(tmp_path / "log", FRAME, START, (0, 60))
    assert (len(log.reports), log.lines) == (1, 6)
    assert log.skipped == {"no time": 2, "too long": 1, "not an AIS sentence": 2}
