"""The unchanged daemon steers through an encounter over every adapter, all at the same time."""

import asyncio
from contextlib import AsyncExitStack

from tests.adapters import side_by_side
from tests.builders import sailed, scenario_of
from tests.daemon.rig import MODEL, ROUTES, WATER, all_afloat, least_clearance_m, until
from tests.daemon.turns import running
from vaarweg.onboard.events import Mode
from vaarweg.simulation.desk import Desk, ship_config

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


def have_crossed(desk):
    """Each ship has its stern clear of the other's track."""
    north, east = (desk.ships[name].state.position for name in ("north", "east"))
    return min(north.north_m - east.north_m, east.east_m - north.east_m) > MODEL["length_m"]


def test_the_ship_keeps_clear_of_a_ship_that_does_not_give_way(tmp_path):
    starting = asyncio.Lock()  # so that they do not take every thread to wait for their turn
    unready, desks = set(GEAR), {}

    async def trial(autopilot, drive):
        async with AsyncExitStack() as outer, AsyncExitStack() as inner:
            try:
                desk = Desk(crossing("cooperative"), autopilot=autopilot, drive=drive)
                desks[autopilot, drive] = await outer.enter_async_context(desk)
                path = ship_config(desk, "north", tmp_path / f"{autopilot}-{(drive or '')[:4]}")
                async with starting:
                    daemon = await inner.enter_async_context(running(path))
                    await daemon.ready()
            finally:
                unready.remove((autopilot, drive))
            await until(lambda: not unready, 600)  # nobody sails while another is starting
            await daemon.ready()
            reply = await daemon.ask("engage")
            assert reply.accepted, reply.text
            desk.start()
            last = await daemon.until(lambda now: have_crossed(desk) or now.mode is not Mode.ENGAGED)
            assert last.mode is Mode.ENGAGED, daemon.log.read_text()
            await inner.aclose()
            assert not desk.devices["north"].following

    side_by_side(trial, GEAR)
    for gear, desk in desks.items():  # only now, because it would stall the devices that still sail
        assert least_clearance_m(desk) > 0.5, gear
        assert all_afloat(desk), gear
