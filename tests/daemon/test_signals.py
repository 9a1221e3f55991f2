"""A real daemon meets a ship that shows the blue sign."""

import asyncio
import signal

from tests.builders import scenario_of
from tests.daemon.rig import until
from tests.daemon.test_service import vaarweg
from tests.daemon.turns import running
from tests.wiring import Device
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config

BARGE = {"length_m": 55, "beam_m": 6.6, "speed_mps": 3.0}
MEETING = {
    "fairways": [{"centreline": [[0, 1500], [0, -1500]], "width_m": 90, "current_mps": 0.5}],
    "ships": [
        {"name": "up", "route": [[-28, -300], [-28, 900]], "blue_sign": True, **BARGE},
        {"name": "down", "route": [[20, 200], [20, -900]], "control": "scripted", **BARGE},
    ],
}


async def heard_until(relay, start):
    said = []
    async with asyncio.timeout(100):
        while not any(line.startswith(start) for line in said):
            said += await relay.lines(1)
    return {line[:10] for line in said}


def test_the_relay_shows_the_blue_sign_only_while_the_ship_is_steered_and_check_sends_nothing(tmp_path):
    async def scenario(relay):
        async with Desk(scenario_of(MEETING)) as desk:
            path = ship_config(desk, "up", tmp_path, signals={"url": relay.url})
            assert "the relay is reachable" in (await vaarweg("check", "--config", path, "--seconds", 1))[1]
            await relay.accept()
            with relay.client as checked:
                assert await asyncio.get_running_loop().sock_recv(checked, 99) == b""

            async with running(path) as daemon:
                await daemon.ready()
                await relay.accept()
                await until(lambda: "Blue sign on (advice)" in daemon.log.read_text(), 60)
                assert "SHOW IT (advice)" in (await vaarweg("status", "--config", path))[1]
                assert await heard_until(relay, "$PVWGR") == {"$PVWGR,0,0"}
                assert (await daemon.ask("engage")).accepted
                await heard_until(relay, "$PVWGR,1")
                assert "Blue sign  SHOWN" in (await vaarweg("status", "--config", path))[1]

                text = path.read_text().replace("poor_visibility = false\n", "")
                path.write_text(f"poor_visibility = true\n{text}")
                daemon.process.send_signal(signal.SIGHUP)
                await until(lambda: "Reloaded" in daemon.log.read_text(), 60)
                assert "BPR, poor visibility" in (await vaarweg("status", "--config", path))[1]
            relay.client.setblocking(True)
            with relay.client.makefile() as rest:
                assert rest.read().splitlines()[-1].startswith("$PVWGR,0,0*")
            return Recording(tmp_path / f"{path.stem}-voyages")

    with Device() as relay:
        recording = asyncio.run(scenario(relay))
    assert next(recording.records({"signal"})).blue_sign
