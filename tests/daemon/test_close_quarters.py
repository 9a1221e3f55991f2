import asyncio
from contextlib import AsyncExitStack

from tests.builders import scenario_of
from tests.daemon.rig import WATER, all_afloat, is_past, least_clearance_m, under_way, until
from tests.daemon.test_service import vaarweg
from tests.daemon.turns import running
from vaarweg.onboard.events import Source
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.broker import LoopbackBroker

BOAT = {"length_m": 4, "beam_m": 1.6, "speed_mps": 1.0, "min_turn_radius_m": 6, "least_gap_m": 0.3}


def crossing():
    ships = [
        {"name": "north", "route": [[3, -24], [3, 200]], "planner": "contouring", **BOAT},
        {"name": "east", "route": [[-18, -3], [200, -3]], "planner": "polytope", **BOAT},
    ]
    return scenario_of({"fairways": WATER, "ships": ships})


def test_two_daemons_with_different_planners_cross_on_thrust_orders_over_modbus(tmp_path):
    async def story(broker):
        async with (
            Desk(crossing(), autopilot="modbus", drive="twin_thrusters") as desk,
            AsyncExitStack() as stack,
        ):
            daemons = {
                name: await stack.enter_async_context(running(ship_config(desk, name, tmp_path, broker.url)))
                for name in desk.ships
            }
            for daemon in daemons.values():
                await daemon.ready()
            await under_way(desk, daemons)
            await until(lambda: all(is_past(desk, name) for name in desk.ships))
            assert least_clearance_m(desk) > 0.2 and all_afloat(desk)
        return [daemon.config.recorder.folder for daemon in daemons.values()]

    with LoopbackBroker(tmp_path) as broker:
        for folder in asyncio.run(story(broker)):
            decisions = list(Recording(folder).records({"decision"}))
            by_thrust = [each for each in decisions if each.source is Source.OPTIMISER and each.plan.thrusts]
            assert len(by_thrust) > len(decisions) / 2
            assert any(each.other for each in Recording(folder).records({"duty"}))


def test_a_planner_that_orders_thrust_is_refused_with_an_autopilot_that_takes_none(tmp_path):
    async def story():
        async with Desk(crossing()) as desk:
            return await vaarweg("onboard", "--config", ship_config(desk, "north", tmp_path))

    status, said = asyncio.run(story())
    assert (status, "contouring orders thrust, and this autopilot takes none" in said) == (2, True)
