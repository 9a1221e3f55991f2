"""A real daemon finds its own route, and steers a simulated MAVLink boat there and back."""

import asyncio
import math
import tomllib

from tests.builders import scenario_of
from tests.daemon.rig import all_afloat, under_way, until
from tests.daemon.turns import running
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.nautical.geometry import Point
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.results.replay import replay

BOAT = {"name": "A", "length_m": 1.2, "beam_m": 0.4, "speed_mps": 1.0, "max_astern_mps": 0.5, "at_rest": True}
BOAT |= {
    "min_turn_radius_m": 0.8,
    "max_decel_mps2": 0.5,
    "helm_fade": 0.0,
    "pivot_m": 0.0,
    "route": [[0, 0], [0, 3]],
}
# A jetty to starboard of the start, and an island in the way.
POND = {
    "outline": [[-8, -4], [0.8, -4], [0.8, 2], [8, 2], [8, 28], [-8, 28]],
    "islands": [[[-0.5, 11], [3, 11], [3, 13], [-0.5, 13]]],
}
GOAL = Point(0.0, 22.0)


def test_from_a_jetty_to_a_destination_a_wait_and_back(tmp_path):
    async def sail():
        async with Desk(
            scenario_of({"water": [POND], "ships": [BOAT], "hull": "mmg"}), autopilot="mavlink"
        ) as desk:
            path = ship_config(desk, "A", tmp_path)
            document = tomllib.loads(path.read_text())
            del document["route"], document["legs"]
            lat_deg, lon_deg = desk.frame.to_wgs84(GOAL)
            document["destination"] = {"lat": lat_deg, "lon": lon_deg, "and_back": True, "wait_s": 5}
            path.write_text(toml_document(document))
            async with running(path) as daemon:
                await daemon.ready()
                await under_way(desk, {"A": daemon})
                await until(lambda: math.dist(desk.ships["A"].state.position, GOAL) < 0.5)
                waiting = await daemon.until(lambda now: now.waits)
                await until(lambda: math.dist(desk.ships["A"].state.position, (0, 0)) < 0.7)
                return desk, waiting, await daemon.until(lambda now: now.mode is not Mode.ENGAGED)

    desk, waiting, last = asyncio.run(sail())
    there_s = [state.time_s for state in desk.states["A"] if math.dist(state.position, GOAL) < 0.7]
    assert "for 5 s" in waiting.waits
    assert there_s[-1] - there_s[0] > 5
    assert all_afloat(desk)
    assert (last.mode, last.alarms) == (Mode.SAFE_STOP, [])
    again = replay(Recording(next(tmp_path.glob("*-voyages/*.sqlite"))))
    assert (again.differing, again.orders > 100) == (0, True)
