import math
import random
from functools import reduce

import pytest
from pyais import encode_dict

from vaarweg.config.errors import InputError
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.inspection import inspect_log
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)

RMC = "GPRMC,120000.00,A,5200.6000,N,00500.0000,E,10.0,90.0,010524,2.0,W,A"
GGA = "GNGGA,120000,5200.6000,N,00500.0000,E,4,12,0.6,1.0,M,47.0,M,,"
TTM = "RATTM,07,0.5,30.0,R,9.0,180.0,T,0.1,2.0,K,,T,,120000,A"
TLL = "RATLL,08,5200.6000,N,00500.0000,E,,120000,T,"


def sentence(body, start="$"):
    return f"{start}{body}*{reduce(lambda total, c: total ^ ord(c), body, 0):02X}"


def ais(mmsi=244000002, kind="VDM", **fields):
    (line,) = encode_dict({"type": 1, "mmsi": mmsi, "lat": 52.01, "lon": 5.0} | fields, sentence_type=kind)
    return line


def decoded(*lines, origin=(52.0, 5.0)):
    decoder = NmeaDecoder(LocalFrame(*origin))
    return [each for line in lines for each in decoder.decode(7.0, line)], dict(decoder.skipped)


def test_rmc_gives_position_motion_and_variation():
    (position, motion, variation), skipped = decoded(sentence(RMC))
    assert position.antenna == pytest.approx((0, 1112.7), abs=0.1)
    assert (motion.speed_mps, motion.course) == pytest.approx((5.1444, math.pi / 2), abs=1e-4)
    assert (variation, skipped) == (Variation(7.0, math.radians(-2)), {})


def test_south_and_west_are_negative():
    (position,), _ = decoded(sentence("GPGGA,1,3330.0000,S,07015.0000,W,1"), origin=(-33.5, -70.25))
    assert position.antenna == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("body", "reading"),
    [
        ("GPVTG,90.0,T,,M,,N,3.6,K,D", GroundMotion(7.0, 1.0, math.pi / 2)),
        ("GPVTG,,T,12.0,M,0.0,N,0.0,K", GroundMotion(7.0, 0.0, None)),
        ("HEHDT,360.0,T", TrueHeading(7.0, 0.0)),
        ("GNTHS,180.0,A", TrueHeading(7.0, math.pi)),
        ("HCHDG,180.0,90.0,W,,", MagneticHeading(7.0, math.pi / 2, None)),
        ("HCHDG,180.0,,,1.5,E", MagneticHeading(7.0, math.pi, math.radians(1.5))),
        ("TIROT,-180.0,A", RateOfTurn(7.0, -math.pi / 60)),
    ],
)
def test_readings_are_in_si_units(body, reading):
    assert decoded(sentence(body)) == ([reading], {})


def test_radar_targets():
    lines = TTM, TTM.replace("180.0,T", "180.0,R").replace(",K,", ",N,"), TLL
    (true, relative, placed), _ = decoded(*map(sentence, lines))
    assert (true.target, true.range_m, true.from_bow, true.speed_mps) == (7, 500, True, 2.5)
    assert (true.bearing, true.course) == pytest.approx((math.pi / 6, math.pi))
    assert (relative.range_m, relative.speed_mps, relative.course) == (926, None, None)
    assert (placed.target, *placed.position) == pytest.approx((8, 0, 1112.7), abs=0.1)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (sentence(RMC).replace("10.0", "11.0"), "bad checksum"),
        ("$" + RMC, "no checksum"),
        (sentence(RMC.replace(",A,", ",V,")), "no fix"),
        (sentence(RMC[:-1] + "E"), "no fix"),
        (sentence(GGA.replace(",4,", ",6,")), "no fix"),
        (sentence("GPVTG,,T,,M,,N,,K,A"), "no fix"),
        (sentence("GPGGA,120000,,,,,1"), "no position"),
        (sentence("GPGGA,120000,0000.000,N,00000.000,E,1"), "no position"),
        (sentence(GGA.replace("5200.6", "5275.6")), "malformed"),
        (sentence(GGA.replace(",N,", ",,")), "malformed"),
        (sentence("HEHDT,nan,T"), "malformed"),
        (sentence("HEHDT,511,T"), "out of range"),
        (sentence("HEHDT,,T"), "no heading"),
        (sentence("GNTHS,12.0,V"), "no heading"),
        (sentence("TIROT,0.0,V"), "no rate of turn"),
        (sentence(TLL.replace(",T,", ",L,")), "lost radar target"),
        (ais(lat=0, lon=0), "no position"),
        ("hello", "not a sentence"),
        ("$" * 5000, "too long"),
    ],
)
def test_what_cannot_be_used_is_counted(line, reason):
    assert decoded(line) == ([], {reason: 1})


def test_other_kinds_of_sentence_are_not_errors():
    assert decoded(sentence("SDDPT,3.1,0.0"), sentence("PGRMC,A,1"), "\r\n") == ([], {})


def test_one_fix_is_given_once_and_a_frozen_receiver_gives_none():
    readings, skipped = decoded(*map(sentence, [GGA, RMC, GGA, RMC]))
    assert [type(each) for each in readings] == [OwnPosition, GroundMotion, Variation]
    assert skipped == {"repeated fix": 2}


@pytest.mark.parametrize("prefix", ["2024-05-01 12:00:00, ", "\\s:mast,c:1714564800*00\\", "$GPGSV,3,1"])
def test_text_before_a_sentence_is_ignored(prefix):
    assert [report.mmsi for report in decoded(prefix + ais() + "\r\n")[0]] == [244000002]


def test_an_extra_ais_field_is_tolerated():
    assert decoded(sentence(ais()[1:-3] + ",0", "!")) == decoded(ais())


@pytest.mark.parametrize(("indicator", "shown"), [(0, None), (1, False), (2, True), (3, None)])
def test_the_blue_sign(indicator, shown):
    assert decoded(ais(maneuver=indicator))[0][0].blue_sign is shown


def test_our_own_transponder_is_no_target():
    assert decoded(ais(kind="VDO")) == ([], {})


def test_damage_under_a_good_checksum_never_raises():
    chance, decoder = random.Random(1), NmeaDecoder(LocalFrame(52, 5))
    kinds = [ais(type=kind)[1:-3] for kind in (1, 18, 19)]
    for _ in range(5000):
        body = list(chance.choice([RMC, GGA, TTM, TLL, *kinds]))
        for _ in range(chance.randint(1, 4)):
            body[chance.randrange(len(body))] = chance.choice(["", *",,.-0189wH5eé\0"])
        decoder.decode(0.0, sentence("".join(body), "!"))
    assert decoder.skipped["malformed"] > 100


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_log_is_counted_wherever_its_ships_are(tmp_path, encoding):
    lines = ["# a trial", *map(sentence, [RMC, GGA, TTM, TLL, "HEHDT,1.0,T", "SDDPT,3.1,0.0"]), ""]
    lines += [ais(9), ais(9, "VDO"), ais(2), ais(2), ais(3, lat=-1, lon=90), ais(4, lat=91, lon=181)]
    (tmp_path / "log").write_text("\r\n".join(lines), encoding=encoding)
    assert inspect_log(tmp_path / "log").model_dump() == {
        "lines": 13,
        "ships": 2,
        "radar_targets": 2,
        "own_fixes": 1,
        "own_headings": 1,
        "unused": 1,
        "skipped": {"comment": 1, "no position": 1},
        "aids": 0,
        "unused_kinds": {"DPT": 1},
        "unused_fields": {},
    }


def test_a_missing_file_or_one_that_is_no_log_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        inspect_log(tmp_path / "log")
    (tmp_path / "log").write_bytes(random.Random(1).randbytes(300_000))
    with pytest.raises(InputError, match="holds no NMEA"):
        inspect_log(tmp_path / "log")
