"""Ships, water and situations for the tests. The canal runs north, along east = 0."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planners.unsolved import alternatives
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Approach, Duty, Role
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.scenarios.scenario import scenario_of as scenario_of
from vaarweg.simulation.world.simulator import simulate

BARGE = Vessel("Own", 1, Hull(67, 8.2), 1100, 3.0, 0.035, 0.045, 85)
LAUNCH = Vessel("Launch", 1, Hull(12, 3.6), 11, 3.5, 0.25, 0.3, 18)
NORTH, EAST, SOUTH, WEST = (k * math.pi / 2 for k in range(4))
TIMES = np.linspace(0.0, 300.0, 41)


def fairway(points, width_m, current_mps=0.0):
    return Fairway("test", [Point(*p) for p in points], [width_m] * len(points), current_mps)


def canal(width_m=80, current_mps=0.0):
    return Waterway([fairway([(0, -3000), (0, 3000)], width_m, current_mps)])


def crossroads(width_m=80):
    return Waterway([fairway([(0, -3000), (0, 3000)], width_m), fairway([(-3000, 0), (3000, 0)], width_m)])


def passage(route=((20, -600), (20, 1500)), waterway=None, vessel=BARGE):
    return Passage(vessel, [Point(*p) for p in route], waterway or canal())


def straight(start, course, speed_mps=3.0, times=TIMES):
    run_m = speed_mps * (times - times[0])
    east, north = start[0] + run_m * math.sin(course), start[1] + run_m * math.cos(course)
    return Track(times, east, north, np.full(len(times), course))


def duty(role=Role.GIVE_WAY, approach=Approach.CROSSING, other_on=None):
    overtakes = approach is Approach.OVERTAKING and role is Role.GIVE_WAY
    return Duty(approach, role, other_on, "BPR 0", "A test says so.", overtakes=overtakes)


def intention(mmsi, track, **changes):
    plain = Intention(
        time_s=float(track.times[0]),
        mmsi=mmsi,
        sequence=0,
        name=f"ship {mmsi}",
        hull=BARGE.hull,
        displacement_t=1000.0,
        follows_starboard_side=True,
        track=track,
        proposal=track,
        duties={},
        cannot_clear=frozenset(),
        rounds=1,
        settled=True,
        next_cycle_in_s=4.0,
        expires_in_s=32.0,
    )
    return replace(plain, **changes)


def start_of(voyage, time_s=0.0):
    return Fix(time_s, voyage.start, voyage.line.direction_at(0.0), voyage.vessel.speed_mps)


def situation(voyage, *others, cooperating=True, hull=BARGE.hull):
    """Each other ship is (start, course, speed, duty)."""
    times, fix, neighbours = voyage.tuning.times_from(0.0), start_of(voyage), []
    for mmsi, (start, course, speed_mps, owed) in enumerate(others, start=2):
        track = straight(start, course, speed_mps, times)
        neighbours.append(Neighbour(mmsi, hull, track, track if cooperating else None, owed))
    return Situation(voyage, fix, voyage.locate(fix.position, None), times, tuple(neighbours), None)


def fallback(scene):
    review = Guard().review(scene, None, alternatives(scene))
    return review.plan, review.verdict


def ship_entry(name, route, **more):
    return {"name": name, "length_m": 55, "beam_m": 6.6, "speed_mps": 3.0, "route": route, **more}


def meeting_document(**more):
    """B comes down A's side of the canal."""
    ships = [ship_entry("A", [[15, -450], [15, 250]]), ship_entry("B", [[15, 450], [15, -250]])]
    return {"fairways": [{"centreline": [[0, -1500], [0, 1500]], "width_m": 60}], "ships": ships, **more}


def sailed(scenario):
    run = simulate(scenario)
    return run, summarise(Hindsight(run))


@cache
def example(name):
    return sailed(load_scenario(name))
