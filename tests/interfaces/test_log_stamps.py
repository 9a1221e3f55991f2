"""Every reader of a log finds the same times and the same messages, however the logger wrote them."""

import random
from collections import Counter
from datetime import UTC, datetime

import pytest

from tests.interfaces.test_ais import FRAME, POSITION, START, STATIC, encoded
from tests.interfaces.test_nmea import decoded, sentence
from vaarweg.interfaces.ais.log import read_ais_log
from vaarweg.interfaces.ais.stamps import stamped, time_of
from vaarweg.interfaces.connections.log_replay import Pace
from vaarweg.interfaces.nmea.inspection import inspect_log
from vaarweg.interfaces.nmea.log import timed_lines
from vaarweg.nautical.messages import Dimensions
from vaarweg.simulation.shadow.own_ship import OwnShip
from vaarweg.simulation.shadow.traffic import Traffic

AT = int(START.replace(tzinfo=UTC).timestamp()) + 7
(ONE, TWO), (PLACE,) = encoded(STATIC), encoded(POSITION)
SIZE = Dimensions(70, 10, 4, 5)


def tag(text):
    return sentence(text, "\\") + "\\"


STAMPS = {
    "milliseconds": lambda line, at: tag(f"s:mast,c:{at}000") + line,
    "microseconds": lambda line, at: f"{at}000000;A;{line}",
    "a station that looks like a time": lambda line, at: tag(f"s:2573105123,c:{at}") + line,
    "two tag blocks": lambda line, at: tag("s:mast") + tag(f"c:{at}") + line,
    "after": lambda line, at: f"{line},d-081,t120007.00,r0036699451,{at}",
    "after, with decimals": lambda line, at: f"{line},{at}.00",
    "after, in milliseconds": lambda line, at: f"{line} {at}000",
    "after, as a date": lambda line, at: f"{line},{datetime.fromtimestamp(at, UTC).isoformat()}",
}
MESSAGES = {name: [stamp(ONE, AT), stamp(TWO, AT)] for name, stamp in STAMPS.items()} | {
    "group": [tag(f"g:1-2-9,c:{AT}") + ONE, tag("g:2-2-9") + TWO],
    "older group": [tag(f"1G2:9,c:{AT}") + ONE, tag("2G2:9") + TWO],
    "group, time last": [tag("g:1-2-9") + ONE, tag(f"g:2-2-9,c:{AT}") + TWO],
    "group, reversed": [tag("g:2-2-9") + TWO, tag(f"g:1-2-9,c:{AT}") + ONE],
    "group, time apart": [tag(f"g:1-3-9,c:{AT}"), tag("g:2-3-9") + ONE, tag("g:3-3-9") + TWO],
    "group, one line filtered out": [tag(f"g:1-3-9,c:{AT}") + ONE, tag("g:2-3-9") + TWO],
    "first part only": [f"{AT} {ONE}", TWO],
}


@pytest.mark.parametrize("kind", MESSAGES)
def test_each_reader_gets_the_size_at_its_time(tmp_path, kind):
    lines = [*MESSAGES[kind], f"{AT + 2} {PLACE}"]
    (path := tmp_path / "log").write_text("\r\n".join(lines) + "\r\n")
    log = read_ais_log(path, FRAME, START, (0, 60))
    assert ([each.time_s for each in log.reports], log.reports[0].dimensions, log.skipped) == (
        [7, 9],
        SIZE,
        {},
    )
    traffic = Traffic(path, FRAME)
    assert ([each.time_s for each in traffic.everything()], traffic.skipped) == ([AT, AT + 2], {})
    (own := OwnShip(path, STATIC["mmsi"])).find_size()
    assert own.contact.size.dimensions == SIZE
    assert inspect_log(path).skipped == {}
    (static, _), skipped = decoded(*lines)  # live
    assert (static.dimensions, skipped) == (SIZE, {})


@pytest.mark.parametrize("kind", STAMPS)
def test_a_replay_keeps_the_pace(kind):
    pace = Pace()
    assert [pace.step(STAMPS[kind](PLACE, at).encode() + b"\r\n")[0] for at in (AT, AT + 3)] == [0, 3]


def test_two_receivers_that_use_one_message_number_are_told_apart_by_their_groups():
    other, _ = encoded(STATIC | {"mmsi": 244000003})
    lines = [tag("g:1-2-1") + ONE, tag("g:1-2-2") + other, tag("g:2-2-1") + TWO, tag("g:2-2-2") + TWO]
    reports, skipped = decoded(*lines)
    assert ([each.mmsi for each in reports], skipped) == ([244000002, 244000003], {})


def test_a_group_whose_name_comes_again_does_not_lend_its_time():
    lines = [tag(f"g:1-2-9,c:{AT}") + ONE, tag("g:1-2-9") + ONE, tag("g:2-2-9") + TWO]
    assert [time_s for time_s, _ in stamped(lines)] == [AT, None, None]


def test_no_line_is_lost_or_doubled_whatever_its_tags_say():
    chance = random.Random(3)
    tags = (f"g:{chance.randint(0, 4)}-{chance.randint(0, 4)}-{chance.randint(1, 30)}" for _ in range(3000))
    lines = [tag(each + chance.choice(["", f",c:{AT}"])) + f"!AIVDM,{k}*00" for k, each in enumerate(tags)]
    assert sorted(line for _, line in stamped(lines)) == sorted(lines)


def test_a_number_inside_a_sentence_or_a_station_name_is_no_time():
    assert (time_of(sentence(f"PXYZ,{AT}")), time_of(f"{PLACE},r{AT}")) == (None, None)


@pytest.mark.parametrize(
    "layout", ["GPGLL,52{0}.0,N,00500.0,E,1200{0},A", "GNGNS,1200{0},52{0}.0,N,00500.0,E,AN"]
)
def test_a_log_of_gll_or_gns_alone_has_times_and_an_own_ship(tmp_path, layout):
    (path := tmp_path / "log").write_text("\n".join(sentence(layout.format(n)) for n in ("00", "02")))
    assert [time_s for time_s, _ in timed_lines(path, Counter())] == [43_200, 43_202]
    assert OwnShip(path, None).origin().lat == 52


def test_an_ais_log_names_what_else_it_holds(tmp_path):
    lines = [sentence("GPGSV,1,1,0"), *encoded(POSITION | {"type": 4}), PLACE]
    (path := tmp_path / "log").write_text("\n".join(f"{AT} {line}" for line in lines))
    log = read_ais_log(path, FRAME, START, (0, 60))
    assert (log.unused, log.skipped) == ({"GSV": 1, "AIS message 4": 1}, {})
    list((traffic := Traffic(path, FRAME)).everything())
    assert traffic.notes == ["Not used in the log: GSV (1), AIS message 4 (1)."]
