"""Sources as plugins, and gpsd's greeting."""

import asyncio
import sys

import pytest

from tests.sources import SHIP, Listener, config_with
from tests.wiring import Device, until
from vaarweg.config import plugins
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.interfaces.sources import source_of
from vaarweg.onboard.assembly.parts import load_checked
from vaarweg.onboard.service.checkup import check_up

PLUGIN = """
import asyncio
from collections import Counter
import vaarweg as v

class Log:
    fault = None

    def __init__(self, settings, config, listener):
        self.listener = listener
        self.skipped, self.dropped, self.unused = Counter(), Counter(), Counter(depth=3)

    async def run(self):
        while True:
            now_s = self.listener.now()
            news = v.OwnPosition(now_s, v.Point(0, 0)), v.GroundMotion(now_s, 0, None)
            self.listener.hear("at rest", [*news, v.TrueHeading(now_s, 1)])
            await asyncio.sleep(0.05)
"""


def test_a_source_from_another_package_gives_the_position(tmp_path, monkeypatch, request):
    (tmp_path / "seatalk_log.py").write_text(PLUGIN)
    (about := tmp_path / "seatalk_log-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: seatalk-log\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[vaarweg.sources]\nseatalk = seatalk_log:Log\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(plugins, "_FOUND", {})
    request.addfinalizer(lambda: sys.modules.pop("seatalk_log", None))
    config = config_with({"kind": "seatalk", "url": "gpio://4"}, tmp_path, recorder={"folder": "voyages"})
    found = {each.part: each for each in asyncio.run(check_up(config, 0.5))}
    assert found["position"].text == found["heading"].text == "from boat"
    assert found["source boat"].text.endswith("of which 0 skipped. Not used: depth (3)")
    assert all(each.ok for each in found.values())


def test_an_unknown_kind_is_refused_with_the_choices(tmp_path):
    sources = [{"name": "boat", "kind": "signal-k", "url": "http://127.0.0.1:1"}]
    (tmp_path / "ship.toml").write_text(toml_document(SHIP | {"sources": sources}))
    with pytest.raises(InputError, match=r"sources\[0\].kind: 'signal-k' is not installed.*gpsd, .*signalk"):
        load_checked(tmp_path / "ship.toml")


@pytest.mark.parametrize(("kind", "silent"), [("gpsd", "no greeting from gpsd"), ("nmea", None)])
def test_gpsds_greeting_is_answered_and_nothing_is_sent_before(tmp_path, kind, silent):
    async def scenario(gpsd):
        source = source_of(config_with({"kind": kind, "url": gpsd.url}, tmp_path), 0, listener := Listener())
        task = asyncio.create_task(source.run())
        await gpsd.accept()
        await until(lambda: source.fault == silent)
        with pytest.raises(BlockingIOError):
            gpsd.client.recv(1)
        await gpsd.say(b'{"class":"VERSION","release":"3.22"}\r\n')
        assert await gpsd.lines(1) == ['?WATCH={"enable":true,"nmea":true};']
        await gpsd.say(b'{"class":"DEVICES","devices":[]}\r\n{"class":"PPS"}\r\n')
        await until(lambda: source.fault == "gpsd has no receiver")
        await gpsd.say(f"{sentence('GPHDT', '0.0', 'T')}\r\n".encode())
        await until(lambda: listener.news)
        assert (source.fault, source.skipped, source.unused) == (None, {}, {"gpsd PPS": 1})
        task.cancel()
        await asyncio.wait([task])

    with Device() as gpsd:
        asyncio.run(scenario(gpsd))
