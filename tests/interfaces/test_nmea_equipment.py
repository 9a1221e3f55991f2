"""What real instruments, radars and transponders send, beyond the common sentences."""

import math
import random

import pytest
from pyais import encode_dict

from tests.interfaces.test_nmea import GGA, RMC, TTM, ais, decoded, sentence
from vaarweg.interfaces.ais.intentions.bits import armoured
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.inspection import inspect_log
from vaarweg.interfaces.nmea.unused import MOST_NAMES
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import Dimensions
from vaarweg.nautical.readings import GroundMotion, MagneticHeading, OwnPosition
from vaarweg.onboard.service.receivers import RadarWatch

GLL = "GPGLL,5200.6000,N,00500.0000,E,120000,A,D"
GNS = "GNGNS,120000,5200.6000,N,00500.0000,E,NRN,11,0.9,2.0,47.0,,,V"


def after(*lines):
    decoder = NmeaDecoder(LocalFrame(52, 5))
    return decoder, [each for line in lines for each in decoder.decode(7.0, line)]


def target(number=5, bearing=300, speed=100, course=1800, status=4, test=0, distance=50, relative=0, water=0):
    values = 0, number, bearing, speed, course, 4095, status, test, distance, relative, water, 0, 0
    widths = 2, 10, 12, 12, 12, 12, 3, 1, 14, 1, 1, 2, 8
    return "".join(f"{value:0{width}b}" for value, width in zip(values, widths, strict=True))


def ttd(*structures, characters=60):
    payload, fill = armoured("".join(structures))
    parts = [payload[at : at + characters] for at in range(0, len(payload), characters)]
    return [
        sentence(f"RATTD,{len(parts):02X},{n:02X},3,{part},{fill * (n == len(parts))}", "!")
        for n, part in enumerate(parts, start=1)
    ]


def aid(**fields):
    buoy = {"type": 21, "mmsi": 992441234, "aid_type": 24, "name": "VG 12", "lat": 52.01, "lon": 5.0}
    return encode_dict(buoy | fields, sentence_type="VDM")


@pytest.mark.parametrize("body", [GLL, GLL[:-2], GNS])
def test_gll_and_gns_are_positions(body):
    (position,), skipped = decoded(sentence(body))
    assert (*position.antenna, skipped) == (pytest.approx(0, abs=0.1), pytest.approx(1112.7, abs=0.1), {})


@pytest.mark.parametrize(
    "body", [GLL.replace(",A,", ",V,"), GLL[:-1] + "E", *(GNS.replace("NRN", m) for m in ("NNN", "ES", ""))]
)
def test_gll_and_gns_without_a_measured_fix_are_not(body):
    assert decoded(sentence(body)) == ([], {"no fix": 1})


def test_four_sentences_of_one_moment_are_one_fix():
    readings, _ = decoded(*map(sentence, [GLL, GNS, GGA, RMC]))
    assert sum(isinstance(each, OwnPosition) for each in readings) == 1


def test_a_signed_deviation_or_variation_changes_its_side():
    (heading,), _ = decoded(sentence("IIHDG,10.0,-1.5,E,-3.0,W"))
    assert (heading.heading, heading.variation) == pytest.approx((math.radians(8.5), math.radians(3)))


def test_a_variation_or_course_of_999_9_costs_only_itself():
    decoder, (position, motion) = after(sentence(RMC.replace("2.0,W", "999.9,E").replace("90.0", "999.9")))
    assert (type(position), motion) == (OwnPosition, GroundMotion(7.0, pytest.approx(5.1444, abs=1e-4), None))
    assert decoder.unused_fields == {"RMC variation out of range": 1, "RMC course out of range": 1}
    assert not decoder.skipped


def test_pypilot_gives_its_compass_but_not_its_rate_of_turn():
    decoder, readings = after(sentence("APHDM,90.000,M"), sentence("APROT,6.000,A"))
    assert (readings, decoder.unused) == ([MagneticHeading(7.0, math.pi / 2, None)], {"APROT": 1})


def test_hdg_outranks_hdm():
    decoder, readings = after(sentence("HCHDG,90.0,2.0,E,,"), sentence("HCHDM,90.0,M"))
    assert (len(readings), decoder.unused) == (1, {"HDM": 1})


@pytest.mark.parametrize("characters", [60, 45, 4])
def test_ttd_gives_every_target_however_it_is_cut(characters):
    approach = "01" + "0" * 40
    others = [target(6, status=1), target(7, relative=1), target(8, water=1), target(9, speed=4095)]
    decoder, (first, *rest) = after(*ttd(target(), approach, *others, characters=characters))
    assert (first.target, first.from_bow, decoder.skipped) == (5, False, {})
    assert (first.range_m, first.bearing, first.speed_mps, first.course) == pytest.approx(
        (926, math.pi / 6, 5.1444, math.pi), abs=1e-4
    )
    assert [(each.target, each.speed_mps, each.course) for each in rest] == [
        (n, None, None) for n in range(6, 10)
    ]


def test_ttd_counts_what_is_no_target():
    unreal = (
        target(status=2),
        target(test=1),
        target(0, status=0),
        target(distance=16383),
        target(bearing=4095),
    )
    decoder, echoes = after(*ttd(*unreal), ttd(target(), characters=8)[1], *ttd("11" + "0" * 88))
    assert (echoes, decoder.unused_fields) == ([], {"TTD test target": 1, "TTD with no target": 1})
    assert decoder.skipped == {
        "lost radar target": 1,
        "no position": 2,
        "incomplete message": 1,
        "TTD of an unknown version": 1,
    }


def test_the_finer_ttm_outranks_ttd():
    _, echoes = after(sentence(TTM), *ttd(target(7), target(8)))
    assert [(each.target, round(each.range_m)) for each in echoes] == [(7, 500), (8, 926)]


@pytest.mark.parametrize(("status", "doubt"), [(4, "the radar is silent"), (2, None)])
def test_a_radar_may_fall_silent_only_after_it_has_lost_its_target(status, doubt):
    watch = RadarWatch()
    for line in *ttd(target()), *ttd(target(status=status)), *ttd("01" + "0" * 40):
        watch.hear_line(7.0, line, after(line)[1])
    assert watch.doubt(30.0) == doubt


def test_damaged_ttd_and_aids_never_raise_and_give_only_finite_numbers():
    chance, decoder = random.Random(2), NmeaDecoder(LocalFrame(52, 5))
    bodies = [line[1:-3] for line in (*ttd(target(), target(6), characters=20), *ttd(target()), *aid())]
    echoes = []
    for _ in range(3000):
        body = list(chance.choice(bodies))
        body[chance.randrange(len(body))] = chance.choice(["", *",0159Fw`"])
        echoes += [e for e in decoder.decode(0.0, sentence("".join(body), "!")) if hasattr(e, "range_m")]
    assert len(echoes) > 100
    assert all(0 <= each.bearing < math.tau and 0 <= each.range_m < 304_000 for each in echoes)


def test_a_real_buoy_lies_still_and_a_virtual_one_is_only_counted():
    decoder, (static, position) = after(*aid(), *aid(virtual_aid=True), *aid(aid_type=1))
    assert (static.name, static.dimensions) == ("VG 12", Dimensions(1.5, 1.5, 1.5, 1.5))
    assert (*position.antenna, position.speed_mps) == pytest.approx((0, 1112.7, 0), abs=0.3)
    assert decoder.unused == {"AIS message 21 (virtual aid)": 1, "AIS message 21 (reference point)": 1}


def test_inspect_names_all_that_it_does_not_use(tmp_path):
    lines = [*map(sentence, ["GPGSV,1,1,0", "GLGSV,1,1,0", "PGRMC,A"]), ais(type=4), *aid(), ais()]
    lines += encode_dict({"type": 8, "mmsi": 2, "dac": 1, "fid": 31, "data": bytes(38)}, sentence_type="VDM")
    (tmp_path / "log").write_text("\n".join(lines))
    found = inspect_log(tmp_path / "log")
    assert (found.ships, found.aids, found.unused, found.skipped) == (1, 1, 5, {})
    assert found.unused_kinds == {"GSV": 2, "PGRMC": 1, "AIS message 4": 1, "AIS message 8 (DAC 1 FI 31)": 1}


def test_there_is_an_end_to_the_names():
    decoder, _ = after(*(sentence(f"PX{number},1") for number in range(500)))
    assert (len(decoder.unused), decoder.unused["other kinds"]) == (MOST_NAMES + 1, 500 - MOST_NAMES)
