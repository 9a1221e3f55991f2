"""The source over sockets and a terminal, as the daemon uses it."""

import asyncio
import os
import socket
import struct
import subprocess
import sys
import tty

import pytest

from tests import pgns
from tests.interfaces.mavlink.test_mavlink_settings import SHIP
from tests.lidars import free_udp_port, send
from tests.wiring import Device, running, until
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.nmea2000 import feeds
from vaarweg.interfaces.sources import source_of
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition, TrueHeading
from vaarweg.onboard.service.checkup import check_up

MESSAGES = pgns.gnss(), pgns.motion(0.0, 0.0), pgns.heading(0.0), pgns.class_a(lat=52.001)
KINDS = [OwnPosition, GroundMotion, TrueHeading, PositionReport]
TEXT = "".join(f"{line}\r\n" for message in MESSAGES for line in pgns.raw_lines(message)).encode()


def ship_with(url):
    return SHIP | {"sources": [{"name": "bus", "kind": "nmea2000", "url": url}]}


class Listener:
    def __init__(self, url):
        self.kinds, self.source = [], source_of(validate(ship_with(url), ShipConfig, "ship.toml"), 0, self)

    def now(self):
        return 0.0

    def hear(self, text, news):
        self.kinds += map(type, news)


def test_a_gateway_is_heard_again_after_it_restarts_and_is_sent_nothing():
    async def trial(gateway):
        ship = Listener(f"{gateway.url}?prefer=3")
        async with running(ship.source):
            for times in 1, 2:
                await gateway.accept()
                await gateway.say(TEXT)
                await until(lambda times=times: ship.kinds == times * KINDS)
                with pytest.raises(BlockingIOError):
                    gateway.client.recv(1)
                gateway.client.close()

    with Device() as gateway:
        asyncio.run(trial(gateway))


def test_a_check_finds_position_and_heading_over_udp(tmp_path):
    async def trial(port):
        ship = ship_with(f"udp://127.0.0.1:{port}") | {"recorder": {"folder": tmp_path}}
        ship["control_socket"] = tmp_path / "control.sock"
        check = asyncio.create_task(check_up(validate(ship, ShipConfig, "ship.toml"), 1.5))
        while not check.done():
            send(port, TEXT)
            await asyncio.sleep(0.1)
        return {each.part: each.ok for each in check.result()}

    found = asyncio.run(trial(free_udp_port()))
    assert (found["source bus"], found["position"], found["heading"]) == (True, True, True)


def test_a_can_interface_is_only_read(monkeypatch):
    """A pair of sockets carries the kernel's frames, because a virtual CAN interface needs root."""
    bus, ours = socket.socketpair(type=socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    monkeypatch.setattr(feeds, "can_socket", {"can0": ours}.pop)

    async def trial():
        ship = Listener("can://can0")
        frames = [
            (2**31 | identifier, data) for each in MESSAGES for identifier, data in pgns.can_frames(each)
        ]
        async with running(ship.source):
            for identifier, data in (0x123, bytes(8)), *frames:
                await asyncio.get_running_loop().sock_sendall(
                    bus, struct.pack("=IB3x8s", identifier, 8, data)
                )
            await until(lambda: ship.kinds == KINDS)
            with pytest.raises(BlockingIOError):
                bus.recv(1)
        assert ship.source.dropped == {"other CAN frame": 1}

    with bus, ours:
        asyncio.run(trial())


def ngt1(message):
    pgn, data = message
    body = b"\2" + pgn.to_bytes(3, "little") + bytes([255, 3, 0, 0, 0, 0, len(data)]) + data
    body = bytes([0x93, len(body)]) + body
    return b"\x10\2" + (body + bytes([-sum(body) % 256])).replace(b"\x10", b"\x10\x10") + b"\x10\3"


@pytest.mark.parametrize(
    ("query", "data", "commands"),
    [("", TEXT, set()), ("?gateway=ngt1", b"".join(map(ngt1, MESSAGES)), {0xA1})],
    ids=["text", "NGT-1"],
)
def test_a_serial_gateway_gets_nothing_for_the_bus(query, data, commands):
    """An NGT-1 takes 0xA1 for itself, and puts 0x94 on the bus."""

    async def trial(gateway, path):
        ship = Listener(f"serial://{path}{query}")
        async with running(ship.source):
            os.write(gateway, data)
            await until(lambda: ship.kinds == KINDS)

    gateway, theirs = os.openpty()
    try:
        tty.setraw(theirs)
        asyncio.run(trial(gateway, os.ttyname(theirs)))
        os.write(theirs, b".")
        assert {each[0] for each in os.read(gateway, 4096).split(b"\x10\2")[1:]} == commands
    finally:
        os.close(gateway)
        os.close(theirs)


@pytest.mark.parametrize(
    ("url", "text"),
    [
        ("can:///dev/can0", "should be can://INTERFACE"),
        ("http://127.0.0.1:80", "should start with one of"),
        ("can://can0?prefer=gps", "prefer should be addresses"),
        ("can://can0?baud=250000", "has no option 'baud'"),
        ("serial:///dev/null?gateway=ikonvert", "gateway should be ngt1"),
    ],
)
def test_an_address_that_cannot_work_is_refused(url, text):
    with pytest.raises(InputError, match=rf"sources\[0\].url: {text}"):
        Listener(url)


def test_without_the_library_the_extra_is_named(tmp_path):
    (path := tmp_path / "ship.toml").write_text(toml_document(ship_with("can://can0")))
    script = "import sys; sys.modules['nmea2000'] = None; from vaarweg.cli import main; main()"
    run = subprocess.run([sys.executable, "-c", script, "check", "--config", path], capture_output=True)
    assert (run.returncode, b"vaarweg[nmea2000]" in run.stderr) == (2, True)
