import asyncio
from contextlib import AsyncExitStack

from tests.builders import scenario_of
from tests.daemon.rig import WATER, all_afloat, least_clearance_m, until
from tests.daemon.turns import running
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.broker import LoopbackBroker
from vaarweg.simulation.results.replay import replay

BOAT = {"length_m": 2, "beam_m": 0.6, "speed_mps": 0.8, "at_rest": True}


def test_a_follower_with_no_route_follows_over_mqtt_and_stops_when_its_leader_is_gone(tmp_path):
    ships = [
        {"name": "leader", "route": [[3, 0], [3, 200]], **BOAT},
        {"name": "follower", "follows": "leader", "start": [1.5, -6], **BOAT},
    ]
    scenario = scenario_of({"planner": "convoy", "fairways": WATER, "ships": ships})

    async def engage(daemon):
        async with asyncio.timeout(60):
            while not (await daemon.ask("engage")).accepted:
                await asyncio.sleep(0.2)

    async def story(broker):
        async with Desk(scenario) as desk, AsyncExitStack() as stack:
            leader, follower = [
                await stack.enter_async_context(running(ship_config(desk, name, tmp_path, broker.url)))
                for name in desk.ships
            ]
            await leader.ready()
            assert follower.config.route is None
            await engage(leader)
            await engage(follower)
            desk.start()
            await until(lambda: desk.ships["follower"].state.position.north_m > 1)
            assert desk.ships["follower"].state.speed_mps > 0.5

            await leader.ask("disengage")
            desk.steer_by_hand("leader", 0.0, 0.8)
            await until(lambda: desk.ships["follower"].state.speed_mps < 0.05)
            reply = await follower.ask("engage")
            assert "the leader is lost" in reply.text and reply.status.mode is Mode.SAFE_STOP
            assert {"leader", "safe_stop"} <= {alarm.name for alarm in reply.status.alarms}
            assert least_clearance_m(desk) > 0.3 and all_afloat(desk)
        return follower.config.recorder.folder

    with LoopbackBroker(tmp_path) as broker:
        again = replay(Recording(asyncio.run(story(broker))))
    assert again.orders > 50 and again.differing == 0
