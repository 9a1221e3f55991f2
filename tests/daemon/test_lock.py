"""A real daemon takes a model through a lock, on the word of its skipper and of an operator ashore."""

import asyncio
import json
import sys
import time

from tests.broker import Broker
from tests.builders import scenario_of
from tests.daemon.rig import all_afloat, under_way
from tests.daemon.turns import running
from tests.station import shore_in
from tests.wiring import until
from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.daemon_process import LAUNCHER
from vaarweg.simulation.results.replay import replay

FIRST_M, FAR_M, BOW_M = 6.0, 10.0, 1.0
BOAT = {"length_m": 2 * BOW_M, "beam_m": 0.6, "speed_mps": 1.2, "max_decel_mps2": 0.4, "max_astern_mps": 0.5}
CANAL = {
    "fairways": [{"centreline": [[0, -100], [0, 200]], "width_m": 2.6}],
    "locks": [{"name": "Born", "gates": [{"line": [[-3, y], [3, y]]} for y in (FIRST_M, FAR_M)]}],
    "ships": [BOAT | {"name": "A", "min_turn_radius_m": 3, "route": [[0, -1], [0, 150]]}],
}


async def vaarweg(*words):
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-c", LAUNCHER, *map(str, words), stdout=asyncio.subprocess.PIPE
    )
    said, _ = await process.communicate()
    assert process.returncode == 0
    return said.decode()


def test_a_boat_waits_at_each_gate_until_it_is_told_to_proceed_and_the_voyage_replays(tmp_path):
    async def sail(broker):
        async with (
            shore_in(tmp_path / "shore", time.time, Endpoint(MqttSettings(url=broker.url))) as shore,
            Desk(scenario_of(CANAL)) as desk,
        ):
            trust = {"public_key": shore.station.public_key, "allow_proceed": True}
            path, boat = ship_config(desk, "A", tmp_path, broker.url, shore=trust), desk.ships["A"]
            url = f"/api/ships/{boat.vessel.mmsi}"

            async def lies_before(gate_m, task):
                await daemon.until(lambda now: now.task == task and now.waits and abs(now.speed_mps) < 0.05)
                before_m = boat.state.position.north_m
                await asyncio.sleep(2)
                assert abs(boat.state.position.north_m - before_m) < 0.15
                assert max(state.position.north_m for state in desk.states["A"]) + BOW_M < gate_m

            async with running(path) as daemon:
                await daemon.ready()
                await under_way(desk, {"A": daemon})
                await lies_before(FIRST_M, "wait")
                said, first = await vaarweg("status", "--config", path), (await shore.get(url))["opening"]
                assert "Task       wait\n" in said
                assert "Waits      before the first gate of the lock Born. 6.28" in said

                said = await vaarweg("proceed", "--config", path)
                assert said == "Proceeding through the first gate of the lock Born.\n"
                assert "already has the green for the first gate" in (await daemon.ask("proceed")).text
                await lies_before(FAR_M, "lie_in_lock")
                assert boat.state.position.north_m - BOW_M > FIRST_M
                status = json.loads(await vaarweg("status", "--json", "--config", path))
                assert status["task_text"] == "lie in the lock Born"

                far = (await shore.get(url))["opening"]
                assert far["text"] == "through the far gate of the lock Born"
                await shore.post(f"{url}/commands", 409, command="proceed", opens=first["id"])
                await shore.post(f"{url}/commands", 202, command="proceed", opens=far["id"], name="Wil")
                await until(lambda: boat.state.position.north_m - BOW_M > FAR_M)
                status = (await daemon.ask("status")).status
                assert (status.mode, status.alarms, all_afloat(desk)) == (Mode.ENGAGED, [], True)
            return daemon.config.recorder.folder

    with Broker(tmp_path) as broker:
        folder = asyncio.run(sail(broker))
    again = replay(Recording(folder))
    (voyage,) = again.run.voyages
    assert (again.differing, len(voyage.proceeds_s)) == (0, 3) and again.orders > 50
    told = "A is told to proceed by Wil ashore. Proceeding through the far gate of the lock Born."
    notices = [each.text for each in voyage.notices]
    assert told in notices and not any("for help" in text for text in notices)
