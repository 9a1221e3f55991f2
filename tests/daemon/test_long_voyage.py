import asyncio
import math
import time
from contextlib import AsyncExitStack
from datetime import UTC, datetime

import pytest

from tests.builders import scenario_of
from tests.daemon.rig import MODEL, under_way, until
from tests.daemon.test_service import vaarweg
from tests.daemon.turns import awaited_turn, running
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.daemon_process import DaemonProcess

EAST_M = 300_000


def test_far_from_the_origin_the_ship_holds_its_route_takes_a_new_one_and_replays(tmp_path):
    ship = {"name": "A", "route": [[EAST_M, 0], [EAST_M, 200]], "cross_track_m": 8, **MODEL}

    async def voyage():
        async with (
            Desk(scenario_of({"ships": [ship]})) as desk,
            running(path := ship_config(desk, "A", tmp_path)) as daemon,
        ):
            await daemon.ready()
            await under_way(desk, {"A": daemon})
            await until(lambda: desk.ships["A"].state.position.north_m > 10)
            status = (await daemon.ask("status")).status
            assert desk.ships["A"].state.position.east_m == pytest.approx(EAST_M, abs=0.1)
            assert status.heading_deg == pytest.approx(
                -math.degrees(desk.frame.north_at((EAST_M, 10))), abs=0.7
            )

            text = path.read_text()
            path.write_text(text.replace(f"{EAST_M}.0", f"{EAST_M + 100}.0"))
            code, said = await vaarweg("reload", "--config", path)
            assert (code, "100 m from the new route" in said) == (1, True)
            path.write_text(text.replace(f"{EAST_M}.0", f"{EAST_M + 3}.0"))
            code, said = await vaarweg("reload", "--config", path)
            assert (code, "new route of 0.2 km" in said) == (0, True)
            await until(lambda: desk.ships["A"].state.position.east_m > EAST_M + 2, 40)
        return daemon.config.recorder.folder

    assert asyncio.run(vaarweg("replay", asyncio.run(voyage()), "--out", tmp_path / "out"))[0] == 0


def test_the_ship_sails_a_timed_route_to_time_by_the_clock(tmp_path):
    legs = [{"due_s": 40}, {"due_s": 400}]
    ship = {"name": "A", "route": [[0, 0], [0, 16], [0, 160]], "legs": legs, "cross_track_m": 8, **MODEL}

    async def lateness_s():
        async with Desk(scenario_of({"ships": [ship]})) as desk, AsyncExitStack() as stack:
            async with awaited_turn():
                path, departure = ship_config(desk, "A", tmp_path), datetime.now(UTC)
                path.write_text(f'departure = "{departure.isoformat()}"\n{path.read_text()}')
                daemon = await stack.enter_async_context(DaemonProcess(path))
                await daemon.ready()
            await under_way(desk, {"A": daemon})
            await until(lambda: desk.ships["A"].state.position.north_m >= 16)
            return time.time() - departure.timestamp() - 40

    assert asyncio.run(lateness_s()) == pytest.approx(0, abs=4)
