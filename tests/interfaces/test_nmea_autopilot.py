import asyncio
import math
import tomllib
from datetime import UTC, datetime

import pytest
from pynmeagps import NMEAReader

from tests.wiring import Device, running, until
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots import nmea
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.vessel import Order

ORDER = Order(0.0, math.radians(-358.5), 2.5)


def autopilot(**settings):
    document = tomllib.loads(starter_config(Profile.LAUNCH))
    document["vessel"]["variation_deg"] = 3.0
    return nmea.NmeaAutopilot(ShipConfig.model_validate(document | {"autopilot": settings}))


def bodies(lines):
    return [",".join(sentences.fields_of(line)) for line in lines]


@pytest.mark.parametrize(
    ("sentence", "magnetic", "steering", "released"),
    [
        ("HTC", False, "INHTC,V,,,H,,,,,,1.50,,,T,C", "INHTC,V,,,S,,,,,,,,,T,C"),
        ("HTC", True, "INHTC,V,,,H,,,,,,358.50,,,M,C", "INHTC,V,,,S,,,,,,,,,M,C"),
        ("HSC", False, "INHSC,1.50,T,,M,C", "INHSC,,T,,M,C"),
        ("HSC", True, "INHSC,,T,358.50,M,C", "INHSC,,T,,M,C"),
        ("APB", False, "INAPB,A,A,0.0,R,N,V,V,1.5,T,VWG,1.5,T,1.5,T,A", "INAPB,V,V,,,N,V,V,,,,,,,,N"),
        ("APB", True, "INAPB,A,A,0.0,R,N,V,V,358.5,M,VWG,358.5,M,358.5,M,A", "INAPB,V,V,,,N,V,V,,,,,,,,N"),
    ],
)
def test_an_order_one_without_a_heading_and_a_release(sentence, magnetic, steering, released):
    async def check(device):
        adapter = autopilot(url=device.url, throttle_url=device.url, sentence=sentence, magnetic=magnetic)
        async with running(adapter):
            await device.accept()
            adapter.steer(ORDER)
            adapter.steer(Order(0.0, None, 0.0))
            adapter.release()
            return bodies(await device.lines(6))

    with Device() as device:
        sent = asyncio.run(check(device))
    assert sent == [steering, "PVWGS,2.500,A", released, "PVWGS,0.000,A", released, "PVWGS,,V"]


def test_a_throttle_of_its_own_gets_the_speed_and_its_loss_is_a_fault():
    async def check(helm, throttle):
        assert not autopilot(url=helm.url).takes_speed
        adapter = autopilot(url=helm.url, throttle_url=throttle.url)
        async with running(adapter):
            await throttle.accept()
            adapter.steer(ORDER)
            assert bodies(await throttle.lines(1)) == ["PVWGS,2.500,A"]
            throttle.client.close()
            await until(lambda: adapter.fault)
            assert adapter.fault == f"throttle at {throttle.url}: closed by the other end"

    with Device() as helm, Device() as throttle:
        asyncio.run(check(helm, throttle))


def test_even_a_brief_override_holds_back_headings_until_it_lapses(monkeypatch):
    async def check(device):
        adapter = autopilot(url=device.url, throttle_url=device.url)
        taken, free = (f"{sentences.htd(flag, None, 0.0)}\r\n".encode() for flag in (True, False))
        async with running(adapter):
            await device.accept()
            await device.say(taken + free)
            await until(lambda: adapter.overridden)
            adapter.release()
            assert bodies(await device.lines(1)) == ["PVWGS,,V"]
            monkeypatch.setattr(nmea, "OVERRIDE_LASTS_S", 0.2)
            adapter.overhear(taken.decode().strip())  # as from a sensor's connection
            await until(lambda: not adapter.overridden)

    monkeypatch.setattr(nmea, "OVERRIDE_LASTS_S", 1000.0)
    with Device() as device:
        asyncio.run(check(device))


def test_another_parser_finds_each_value_in_its_field():
    east, at = math.pi / 2, datetime(2025, 3, 4, 5, 6, 7, tzinfo=UTC)
    for line, expected in {
        sentences.htc(east): {"steermode": "H", "cmdheading": 90, "headingref": "T", "status": "C"},
        sentences.htd(True, east, math.pi): {"override": "A", "cmdheading": 90, "vesselheading": 180},
        sentences.hsc(east, magnetic=True): {"cmdheadingT": "", "cmdheadingM": 90},
        sentences.apb(east): {"ctrkerr": 0, "bearS": 90, "bearSu": "T", "mode": "A"},
        sentences.apb(None): {"LCgwarn": "V", "bearS": "", "mode": "N"},
        sentences.hdt(-1e-9): {"headingT": 0},
        sentences.rot(math.radians(-1)): {"rot": -60},
        sentences.rmc(at, -33.5, -70.99999999999, 1852 / 3600, east): {"lat": -33.5, "lon": -71, "spd": 1},
    }.items():
        parsed = NMEAReader.parse(f"{line}\r\n".encode())
        assert {key: getattr(parsed, key) for key in expected} == expected


@pytest.mark.parametrize("line", ["", "$", "$AGHTD,A", "$AGHTD,A*00", "$AGHTD,A*"])
def test_a_sentence_without_its_checksum_has_no_fields(line):
    assert sentences.fields_of(line) == []
