"""Real daemons on simulated vessels with the MMG hull: a blackout, a dead end, and holding astern."""

import asyncio
import math
from contextlib import AsyncExitStack

import pytest

from tests.broker import Broker
from tests.builders import scenario_of
from tests.daemon.rig import MODEL, all_afloat, least_clearance_m, under_way, until
from tests.daemon.turns import running
from vaarweg.onboard.events import Mode
from vaarweg.simulation.desk import Desk, ship_config


def canal(ships, end_m=250, current_mps=0.0, **more):
    water = {"centreline": [[0, -250], [0, end_m]], "width_m": 9, "current_mps": current_mps}
    return scenario_of({"fairways": [water], "ships": ships, "hull": "mmg", **more})


def test_two_ships_that_have_agreed_pass_port_to_port_without_broker_or_ais(tmp_path):
    ships = [
        MODEL | {"name": name, "route": [[0, -32 * way], [0, 200 * way]]}
        for name, way in (("A", 1), ("B", -1))
    ]

    async def sail(broker):
        async with Desk(canal(ships, link={"blackouts_s": [[9, 90]]})) as desk, AsyncExitStack() as stack:
            paths = {name: ship_config(desk, name, tmp_path, broker.url) for name in "AB"}
            daemons = {name: await stack.enter_async_context(running(path)) for name, path in paths.items()}
            for daemon in daemons.values():
                await daemon.ready()
            await under_way(desk, daemons)
            for daemon in daemons.values():
                await daemon.until(lambda now: now.peers and now.encounters)
            await until(lambda: desk.now_s > desk.started_s + 9)
            broker.kill()
            await until(
                lambda: desk.ships["A"].state.position.north_m > desk.ships["B"].state.position.north_m
            )
            sides = [desk.ships[name].state.position.east_m for name in "AB"]
            await asyncio.sleep(5)
            return desk, sides

    with Broker(tmp_path) as broker:
        desk, (a_m, b_m) = asyncio.run(sail(broker))
    assert a_m > 0 > b_m
    assert least_clearance_m(desk) > 0.5
    assert all_afloat(desk)


@pytest.mark.parametrize(
    ("autopilot", "drive", "current_mps"),
    [
        ("nmea", None, 0.0),
        ("modbus", None, 0.2),
        ("mavlink", None, 0.2),
        ("modbus", "rudder_and_throttle", 0.2),
    ],
)
def test_a_ship_comes_to_rest_before_a_dead_end_and_stays_there(tmp_path, autopilot, drive, current_mps):
    ship = MODEL | {"name": "A", "route": [[0, 0], [0, 18]], "max_astern_mps": 0.5 if current_mps else 0.0}

    async def sail():
        scenario = canal([ship], end_m=19, current_mps=current_mps)
        async with (
            Desk(scenario, autopilot=autopilot, drive=drive) as desk,
            running(ship_config(desk, "A", tmp_path)) as daemon,
        ):
            await daemon.ready()
            await under_way(desk, {"A": daemon})
            await until(lambda: desk.ships["A"].state.position.north_m > 17)
            await asyncio.sleep(20)
            return desk, (await daemon.ask("status")).status

    desk, status = asyncio.run(sail())
    assert all_afloat(desk)
    assert max(math.dist(state.position, (0, 18)) for state in desk.states["A"][-50:]) < 1.2
    assert (status.mode, status.alarms) == (Mode.SAFE_STOP, [])
