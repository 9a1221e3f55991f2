"""The unchanged daemon steers through an encounter over every adapter, all at the same time."""

import asyncio
from contextlib import AsyncExitStack

from onboard.engagement import Mode
from simulation.daemon_process import DaemonProcess
from simulation.desk import Desk, ship_config
from tests.adapters import side_by_side
from tests.builders import sailed, scenario_of
from tests.daemon.rig import MODEL, ROUTES, WATER, all_afloat, is_past, least_clearance_m

# Each adapter and each drive. A daemon for every kind of cable would be too much for two cores.
GEAR = [
    ("nmea", None),
    ("modbus", None),
    ("modbus-rtu", "rudder_and_throttle"),
    ("mavlink", None),
    ("mavlink", "twin_thrusters"),
]


def crossing(control):
    ships = [
        {"name": "north", "route": ROUTES["north"], "control": control, **MODEL},
        {"name": "east", "route": ROUTES["east"], "control": "scripted", **MODEL},
    ]
    return scenario_of({"fairways": WATER, "ships": ships, "duration_s": 60})


def test_left_alone_these_ships_would_collide():
    assert sailed(crossing("scripted"))[1].contacts == 1


def test_she_keeps_clear_of_a_ship_that_does_not_give_way(tmp_path):
    starting = asyncio.Semaphore(2)  # any more and they starve each other

    async def trial(autopilot, drive):
        async with Desk(crossing("cooperative"), autopilot=autopilot, drive=drive) as desk:
            path = ship_config(desk, "north", tmp_path / f"{autopilot}-{(drive or '')[:4]}")
            async with AsyncExitStack() as stack:
                async with starting:
                    daemon = await stack.enter_async_context(DaemonProcess(path))
                    await daemon.ready()
                async with starting:  # its turn comes when the others have started too
                    await daemon.ready()
                    reply = await daemon.ask("engage")
                assert reply.accepted, reply.text
                desk.start()
                await daemon.until(lambda now: is_past(desk, "north") or now.mode is not Mode.ENGAGED)
                assert (await daemon.ask("status")).status.mode is Mode.ENGAGED, daemon.log.read_text()
            assert not desk.devices["north"].following
        assert least_clearance_m(desk) > 0.5
        assert all_afloat(desk)

    side_by_side(trial, GEAR)
