"""Three daemons, three simulated vessels on sockets, and Mosquitto."""

import asyncio
from dataclasses import replace

import pytest

from tests.broker import Broker
from tests.builders import sailed
from tests.daemon.rig import ROUTES, all_afloat, is_past, junction, least_clearance_m, rig, under_way, until
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.results.files import write_results
from vaarweg.simulation.results.replay import replay


def test_left_alone_these_ships_would_collide():
    scenario = junction(*ROUTES)
    ships = [ship.model_copy(update={"control": "scripted"}) for ship in scenario.settings.ships]
    _, summary = sailed(
        replace(scenario, settings=scenario.settings.model_copy(update={"ships": ships}), duration_s=60)
    )
    assert summary.contacts == 2


@pytest.mark.parametrize("mishap", ["none", "broker killed", "daemon killed"])
def test_three_daemons_clear_a_junction(tmp_path, mishap):
    async def sail(broker):
        async with rig(tmp_path, *ROUTES, broker_url=broker.url) as (desk, daemons):
            await under_way(desk, daemons)
            await daemons["east"].until(lambda now: len(now.peers) == 2 and len(now.encounters) == 2)
            await until(lambda: desk.ships["north"].state.position.north_m > -24)
            if mishap == "broker killed":
                broker.kill()
            elif mishap == "daemon killed":
                daemons.pop("east").process.kill()
            await until(lambda: all(is_past(desk, name) for name in daemons))
            statuses = [(await daemon.ask("status")).status for daemon in daemons.values()]
            return desk, daemons, statuses

    with Broker(tmp_path) as broker:
        desk, daemons, statuses = asyncio.run(sail(broker))
    assert least_clearance_m(desk) > 0.5
    assert all_afloat(desk)
    assert {status.mode for status in statuses} == {Mode.ENGAGED}
    assert all(
        ("broker" in [alarm.name for alarm in each.alarms]) == (mishap == "broker killed")
        for each in statuses
    )

    again = replay(Recording(daemons["south"].config.recorder.folder))
    assert again.orders > 100
    assert again.differing == 0
    summary = write_results(again.run, tmp_path / "replay")
    assert "south gives way to east: BPR 6.17(7)" in [each.text for each in summary.encounters]
    assert summary.faults == []
