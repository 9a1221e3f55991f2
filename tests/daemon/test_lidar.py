"""The real daemon on the desk, with a lidar that sends over UDP."""

import asyncio
import math
from contextlib import asynccontextmanager

import numpy as np
import pytest
import shapely
from paho.mqtt.subscribeoptions import SubscribeOptions
from typer.testing import CliRunner

from tests.builders import scenario_of
from tests.daemon.rig import hulls, until
from tests.daemon.turns import running
from tests.lidars import laser_scan, send
from vaarweg.cli import app_with
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.reports import ShipReport
from vaarweg.interfaces.fleet.topics import report_topic
from vaarweg.interfaces.lidar.packed import MAX_POINTS, pack
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.scans import Cloud
from vaarweg.onboard.events import Action, Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.service.daemon import Daemon
from vaarweg.simulation.demo.fast_loop import FastLoop
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.results.replay import replay

BUOY, RADIUS_M = (5, 40), 0.6  # on the route


def canal():
    boat = {"name": "Anna", "length_m": 5.5, "beam_m": 2.0, "speed_mps": 2.0, "route": [[5, 0], [5, 300]]}
    return scenario_of(
        {
            "fairways": [{"centreline": [[0, -50], [0, 350]], "width_m": 40}],
            "ships": [boat | {"lidars": [{"name": "bow", "ahead_m": 2, "range_m": 50, "rate_hz": 5}]}],
            "objects": [{"name": "buoy", "position": BUOY, "radius_m": RADIUS_M}],
        }
    )


@asynccontextmanager
async def engaged(loop, folder, bus):
    over = asyncio.Event()
    async with Desk(canal(), clock=loop.unix_time) as desk, asyncio.TaskGroup() as tasks:
        loop.held = lambda: True
        daemon = Daemon(ship_config(desk, "Anna", folder, "mqtt://127.0.0.1"), bus, loop.unix_time)
        tasks.create_task(daemon.serve(over))
        await until(lambda: desk.now_s > 0.5 and daemon.respond(Action.ENGAGE).accepted)
        desk.start()
        loop.speed, loop.held = 10.0, lambda: daemon.waits_for_planner
        yield desk, lambda: daemon.respond("status").status
        over.set()


def test_the_ship_steers_round_a_buoy_that_only_the_lidar_sees_and_stops_when_it_falls_silent(tmp_path):
    loop, bus, reports = FastLoop(), Bus(), []

    async def voyage():
        shore = bus.session("shore", lambda _, told: reports.append(ShipReport.model_validate_json(told)))
        async with shore as session, engaged(loop, tmp_path, bus) as (desk, status):
            await session.subscribe([report_topic("+")], SubscribeOptions())
            await until(lambda: desk.ships["Anna"].state.position[1] > BUOY[1] + 8)
            assert status().mode is Mode.ENGAGED
            assert "lidar" not in [alarm.name for alarm in status().alarms]
            desk.lidars["Anna"][0].plugged_in = False
            await until(
                lambda: any("bow" in each.text for each in status().alarms if each.name == "lidar"), 10
            )
            await until(lambda: desk.ships["Anna"].state.speed_mps < 0.2)
        return desk

    with asyncio.Runner(loop_factory=lambda: loop) as runner:
        desk = runner.run(voyage())
    assert shapely.distance(hulls(desk, "Anna"), shapely.Point(BUOY)).min() > RADIUS_M + 0.5
    assert desk.ships["Anna"].state.position[1] < BUOY[1] + 8 + 50  # in water that the lidar saw

    buoy = desk.frame.to_wgs84(Point(*BUOY))
    told = next(each for each in reports if each.obstacles)
    assert (told.obstacles[0].lat_deg, told.obstacles[0].lon_deg) == pytest.approx(buoy, abs=3e-5)
    assert not any(each.targets or each.encounters for each in reports)
    again = replay(Recording(next(tmp_path.glob("*-voyages"))))
    assert again.orders > 100
    assert again.differing == 0


def test_the_autopilot_never_lacks_an_order_in_a_flood_of_clouds(tmp_path):
    points = np.random.default_rng(0).uniform(60, 100, (2 * MAX_POINTS, 3))  # all out of range
    junk = [
        *pack(Cloud(0.0, points[:MAX_POINTS], flat=False), 1),
        *pack(Cloud(0.0, points, flat=False), 2),
        laser_scan([math.nan] * 10_000, angle_increment=1e-4),
        b'{"a":' + b"[" * 60_000,
        *[b"noise"] * 200,
    ]

    async def run():
        async with Desk(canal()) as desk, running(ship_config(desk, "Anna", tmp_path)) as daemon:
            await daemon.ready()
            desk.start()
            assert (await daemon.ask("engage")).accepted
            device, port = desk.devices["Anna"], desk.lidars["Anna"][0].port
            await until(lambda: device.following)
            ends_s = desk.now_s + 4
            while desk.now_s < ends_s:
                await asyncio.to_thread(send, port, *junk * 5)
                assert device.following
            flooded = (await daemon.ask("status")).status
            await daemon.until(lambda now: now.lidars[0].scans > flooded.lidars[0].scans + 2)
            shown = await asyncio.to_thread(
                CliRunner().invoke, app_with(), ["status", "--config", str(daemon.config_path)]
            )
        return flooded, shown.output

    flooded, shown = asyncio.run(run())
    assert flooded.mode is Mode.ENGAGED
    assert flooded.lidars[0].refused["flood"] > 0
    assert any(line.startswith("Lidar      bow: ") and "flood (" in line for line in shown.splitlines())
