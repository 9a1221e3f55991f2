import asyncio
import time

import pynmeagps

from tests.wiring import Device, running
from vaarweg.interfaces.signals.nmea import NmeaRelay
from vaarweg.onboard.events import Signalled
from vaarweg.onboard.service.signaller import Signaller, in_words


class Bench:
    """A relay, a clock and a helm, all worked by hand."""

    def __init__(self):
        self.fault, self.now_s, self.steering, self.contacts = None, 0.0, True, None
        self.signaller = Signaller(self, lambda: self.now_s, lambda: self.steering)

    def switch(self, blue_sign, horn):
        self.contacts = blue_sign, horn

    def at(self, now_s, **changes):
        vars(self).update(changes, now_s=now_s)
        self.signaller.switch()
        return self.contacts


def test_in_advisory_mode_nothing_switches_and_on_engaging_only_the_sign_does():
    bench = Bench()
    bench.at(0.0, steering=False)
    bench.signaller.take(Signalled(0.0, True, "L"))
    assert bench.contacts == (False, False)
    assert bench.at(1.0, steering=True) == (True, False)
    assert bench.signaller.last_sound(7.0).model_dump() == {"sound": "L", "age_s": 7.0, "sounded": False}


def test_handing_back_ends_both():
    bench = Bench()
    bench.signaller.take(Signalled(0.0, True, "L"))
    assert bench.contacts == (True, True) and bench.signaller.last_sound(0.0).sounded
    assert bench.at(1.0, steering=False) == (False, False)


def test_the_rest_of_a_signal_is_not_sounded_when_the_relay_comes_back():
    bench = Bench()
    bench.signaller.take(Signalled(0.0, True, "SS"))
    bench.at(0.5, fault="no answer")
    assert not bench.signaller.relayed
    assert bench.at(2.5, fault=None) == (True, False)


def test_a_sound_in_words():
    assert (in_words("LLS"), in_words("V" * 6)) == ("2 long, 1 short", "6 very short")


def test_the_relay_hears_the_horn_end_by_itself_and_last_of_all_that_both_are_off():
    async def scenario(device):
        signaller, said = Signaller(NmeaRelay(device.url), time.monotonic, lambda: True), []
        async with running(signaller):
            await device.accept()
            signaller.take(Signalled(time.monotonic(), True, "V"))
            while not any(line.startswith("$PVWGR,1,0") for line in said):
                said += await device.lines(1)
        device.client.setblocking(True)
        with device.client.makefile() as rest:
            return said + rest.read().splitlines()

    with Device() as device:
        said = asyncio.run(scenario(device))
    assert any(line.startswith("$PVWGR,1,1*") for line in said) and said[-1].startswith("$PVWGR,0,0*")
    assert all(line[-2:] == pynmeagps.calc_checksum(line[1:-3]) for line in said)
