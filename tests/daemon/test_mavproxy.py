"""A daemon steers a simulated ArduPilot boat through a real MAVProxy, which is killed and started again."""

import asyncio
import os
import sys
from contextlib import asynccontextmanager
from pathlib import Path

from tests.adapters import POND
from tests.builders import scenario_of
from tests.daemon.rig import under_way, until
from tests.daemon.turns import running
from tests.lidars import free_udp_port
from vaarweg.onboard.events import Mode
from vaarweg.simulation.desk import Desk, ship_config

INSTALLED = Path(__file__).parents[2] / ".counterparts/mavproxy"
# The alarm ends it, even if this process is killed.
LAUNCHER = (
    "import runpy, signal; signal.alarm(300); runpy.run_module('MAVProxy.mavproxy', run_name='__main__')"
)


@asynccontextmanager
async def mavproxy(folder, boat_url, out_port):
    """As the manual starts it, but with no modules, of which routing needs none."""
    with (folder / "mavproxy.log").open("ab") as log:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-c", LAUNCHER, f"--master={boat_url.replace('//', '')}"),
            *(f"--out=udp:127.0.0.1:{out_port}", "--streamrate=-1", "--daemon"),
            *("--no-state", "--default-modules="),
            stdin=asyncio.subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            cwd=folder,
            env=os.environ | {"HOME": str(folder), "PYTHONPATH": str(INSTALLED)},
        )
    try:
        yield
    except Exception as error:
        error.add_note((folder / "mavproxy.log").read_text())
        raise
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()


def test_the_ship_sails_through_mavproxy_and_again_after_its_restart(tmp_path):
    assert INSTALLED.exists(), "MAVProxy is missing. scripts/install-mavproxy installs it."

    async def sail():
        async with Desk(scenario_of(POND), autopilot="mavlink-tcp") as desk:
            rover, ship, tables, port = (
                desk.devices["boat"],
                desk.ships["boat"],
                desk.tables["boat"],
                free_udp_port(),
            )
            boat_url, tables["sources"][0]["url"] = tables["sources"][0]["url"], f"udp://127.0.0.1:{port}"

            async def sail_on():
                await daemon.ready()
                assert not rover.following  # nothing but a command engages
                await under_way(desk, {"boat": daemon})
                await until(lambda: rover.following, 30)
                from_m = ship.state.position.north_m
                await until(lambda: ship.state.position.north_m > from_m + 5, 60)
                status = (await daemon.ask("status")).status
                assert (status.mode, rover.following) == (Mode.ENGAGED, True)

            async with running(ship_config(desk, "boat", tmp_path)) as daemon:
                async with mavproxy(tmp_path, boat_url, port):
                    await sail_on()
                lost = await daemon.until(lambda now: now.mode is Mode.ADVISORY)
                assert lost.alarms
                await until(lambda: not rover.following, 30)
                async with mavproxy(tmp_path, boat_url, port):
                    await sail_on()

    asyncio.run(sail())
