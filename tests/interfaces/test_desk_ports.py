"""`vaarweg vessels --port`, with every kind of steering gear."""

import asyncio
import random
import re
import socket
from contextlib import ExitStack

import pytest

from tests.daemon.rig import junction
from vaarweg.config.errors import InputError
from vaarweg.simulation.desk import Desk, ship_config


def free_ports(count):
    """The first of a row, below those that the system hands out."""
    for first in random.sample(range(20_000, 30_000, 10), 50):
        with ExitStack() as sockets:
            try:
                for port in range(first, first + count):
                    for kind in socket.SOCK_STREAM, socket.SOCK_DGRAM:
                        sockets.enter_context(socket.socket(type=kind)).bind(("127.0.0.1", port))
            except OSError:
                continue
            return first
    raise AssertionError("no free ports")


@pytest.mark.parametrize(
    ("autopilot", "north", "east"),
    [
        ("nmea", {0}, {1}),
        ("modbus", {0, 2}, {1, 3}),
        ("modbus-rtu", {0}, {1}),
        ("mavlink", {0}, {1}),
        ("mavlink-tcp", {0}, {1}),
    ],
)
def test_two_rehearsals_run_at_once_on_the_ports_that_they_were_given(tmp_path, autopilot, north, east):
    def ports_of(desk, name):
        return set(map(int, re.findall(r"127.0.0.1:(\d+)", ship_config(desk, name, tmp_path).read_text())))

    async def rehearse(first, second):
        scenario = junction("north", "east")
        async with (
            Desk(scenario, first, autopilot=autopilot) as one,
            Desk(scenario, second, autopilot=autopilot) as two,
        ):
            for desk, port in (one, first), (two, second):
                assert ports_of(desk, "north") == {port + k for k in north}
                assert ports_of(desk, "east") == {port + k for k in east}
            with pytest.raises(InputError, match=f"port {first}: cannot be used: address already in use"):
                async with Desk(scenario, first, autopilot=autopilot):
                    pass

    first = free_ports(8)
    asyncio.run(rehearse(first, first + max(east) + 1))
