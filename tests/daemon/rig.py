"""Real daemon processes on the desk. The ships are 1:9 models, so that a junction takes a minute."""

import asyncio
import itertools
import math
from contextlib import AsyncExitStack, asynccontextmanager

import numpy as np
import shapely

from tests.builders import scenario_of
from tests.daemon.turns import running
from vaarweg.simulation.desk import Desk, ship_config

MODEL = {"length_m": 6, "beam_m": 1, "speed_mps": 1.0, "max_decel_mps2": 0.1, "min_turn_radius_m": 8}
ROUTES = {"north": [[3, -35], [3, 200]], "east": [[-31, -3], [200, -3]], "south": [[-3, 27], [-3, -200]]}
WATER = [{"centreline": line, "width_m": 12} for line in ([[0, -250], [0, 250]], [[-250, 0], [250, 0]])]


def junction(*names):
    ships = [{"name": name, "route": ROUTES[name], **MODEL} for name in names]
    return scenario_of({"fairways": WATER, "ships": ships})


@asynccontextmanager
async def rig(folder, *names, broker_url=None, environment=None):
    async with Desk(junction(*names)) as desk, AsyncExitStack() as stack:
        paths = {name: ship_config(desk, name, folder, broker_url) for name in names}
        daemons = {
            name: await stack.enter_async_context(running(path, environment)) for name, path in paths.items()
        }
        for daemon in daemons.values():
            await daemon.ready()
        yield desk, daemons


async def under_way(desk, daemons):
    desk.start()
    for daemon in daemons.values():
        reply = await daemon.ask("engage")
        assert reply.accepted, reply.text


async def until(holds, seconds=150):
    async with asyncio.timeout(seconds):
        while not holds():
            await asyncio.sleep(0.1)


def is_past(desk, name):
    state = desk.ships[name].state
    return state.position.seen_from(type(state.position)(0, 0), state.heading)[0] > 12


def hulls(desk, name):
    rows = np.array([(*state.position, state.heading) for state in desk.states[name]])
    return desk.ships[name].vessel.hull.outlines(*rows.T)


def least_clearance_m(desk):
    pairs = itertools.combinations(desk.ships, 2)
    return min((shapely.distance(hulls(desk, a), hulls(desk, b)).min() for a, b in pairs), default=math.inf)


def all_afloat(desk):
    return all(shapely.contains(desk.scenario.waterway.water, hulls(desk, name)).all() for name in desk.ships)
