"""Seeded encounters of two to six small boats of mixed sizes, with a fifth of their messages lost."""

import math
import random
from itertools import combinations

import shapely
from pydantic import BaseModel

from vaarweg.nautical.geometry import Point
from vaarweg.onboard.events import Source
from vaarweg.simulation.benchmarks.measuring import Progress, in_processes
from vaarweg.simulation.results.hindsight import outline_of
from vaarweg.simulation.results.summary import last_rounds
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of
from vaarweg.simulation.world.simulator import Simulator

PLANNERS = "contouring", "polytope"
MIXED = "mixed"
LOSS = 0.2
SIZES_M = (1.5, 0.7), (2.0, 1.0), (2.5, 1.0), (3.0, 1.3), (4.0, 1.6)
STILL_SHARE = 0.1  # of the cruising speed
LASTING_S = 20.0
DURATION_S = 150


class Encounters(BaseModel):
    count: int
    contacts: int
    groundings: int
    stand_offs: int
    least_clearance_m: float
    longest_still_s: float  # during which all boats that have not arrived are stopped
    cycles: int
    fallback_cycles: int
    failed_seeds: list[int]


def bench_encounters(count: int, on_progress: Progress) -> Encounters:
    runs = in_processes(sail, count, on_progress)
    return Encounters(
        count=count,
        contacts=sum(each.contacts for each in runs),
        groundings=sum(each.groundings for each in runs),
        stand_offs=sum(each.stand_offs for each in runs),
        least_clearance_m=min(each.least_clearance_m for each in runs),
        longest_still_s=max(each.longest_still_s for each in runs),
        cycles=sum(each.cycles for each in runs),
        fallback_cycles=sum(each.fallback_cycles for each in runs),
        failed_seeds=[seed for each in runs for seed in each.failed_seeds],
    )


def encounter(seed: int, planner: str) -> Scenario:
    """The boats reach a crossing together, and some turn. A fifth and a sixth follow two of the others."""
    chance, count = random.Random(f"close/{seed}"), 2 + seed % 5
    width_m, turned = chance.uniform(9, 12), chance.uniform(0, math.tau)
    arms, centre, ships = chance.sample(range(4), 4), Point(0.0, 0.0), []
    speeds_mps = [round(chance.uniform(0.9, 1.4), 2) for _ in arms]
    for k in range(count):
        (length_m, beam_m), speed_mps = chance.choice(SIZES_M), speeds_mps[k % 4]
        course, lane_m = turned + arms[k % 4] * math.pi / 2, width_m / 5
        start = centre.moved(course, -speed_mps * chance.uniform(15, 17) - 9 * (k // 4), lane_m)
        turn = chance.choice((0, 0, 1, -1))
        corner = [centre.moved(course, -turn * lane_m, lane_m)] if turn else []
        end = centre.moved(course + turn * math.pi / 2, 14, lane_m)
        ships.append(
            {
                "name": f"boat {k}",
                "planner": chance.choice(PLANNERS) if planner == MIXED else planner,
                "length_m": length_m,
                "beam_m": beam_m,
                "speed_mps": speed_mps,
                "min_turn_radius_m": 1.2 * length_m,
                "least_gap_m": 0.2,
                "route": [list(point) for point in (start, *corner, end)],
            }
        )
    canals = [
        {"centreline": [list(centre.moved(course, run_m)) for run_m in (-60, 60)], "width_m": width_m}
        for course in (turned, turned + math.pi / 2)
    ]
    document = {"seed": seed, "duration_s": DURATION_S, "link": {"loss": LOSS}, "fairways": canals}
    return scenario_of(document | {"ships": ships, "planner": ships[0]["planner"]})


def sail(seed: int) -> Encounters:
    """One encounter. Each planner, or the mix, sails five seeds in a row, with two to six boats."""
    simulator = ClearanceSimulator(encounter(seed, (*PLANNERS, *PLANNERS, MIXED)[seed // 5 % 5]))
    voyages = simulator.run().voyages
    sources = [decision.source for voyage in voyages for decision in last_rounds(voyage)]
    stand_off = simulator.longest_still_s > LASTING_S or not all(voyage.arrived for voyage in voyages)
    return Encounters(
        count=1,
        contacts=int(simulator.clearance_m == 0),
        groundings=int(simulator.aground),
        stand_offs=int(stand_off),
        least_clearance_m=round(simulator.clearance_m, 3),
        longest_still_s=simulator.longest_still_s,
        cycles=len(sources),
        fallback_cycles=sources.count(Source.FALLBACK),
        failed_seeds=[seed] if stand_off or simulator.aground or simulator.clearance_m == 0 else [],
    )


class ClearanceSimulator(Simulator):
    """Measures at every step, because small boats can touch and part between two rows of a track."""

    clearance_m, aground, longest_still_s = math.inf, False, 0.0
    _moved_s = 0.0

    def _step(self, now_s: float, next_s: float) -> None:
        super()._step(now_s, next_s)
        ships = [each.ship for each in self._under_way.values()]
        hulls = [outline_of(ship.vessel.hull, ship.state.position, ship.state.heading) for ship in ships]
        self.aground |= not shapely.contains(self._scenario.waterway.water, hulls).all()
        self.clearance_m = min([self.clearance_m, *(a.distance(b) for a, b in combinations(hulls, 2))])
        if any(abs(ship.state.speed_mps) > STILL_SHARE * ship.vessel.speed_mps for ship in ships):
            self._moved_s = next_s
        self.longest_still_s = max(self.longest_still_s, next_s - self._moved_s)
