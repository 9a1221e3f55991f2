"""The cost of one ship's planning cycle, for `fairway` compared with `baseline`.

The own ship sails in closed loop among cooperating ships. Each is on a collision course, and the own ship
must act for every one. All the processor time of its core and solver is counted, over every ADMM round.
"""

import math
import random
import resource
import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from pydantic import BaseModel

from vaarweg.interfaces.ais.log import AisLog
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import AisReport, PositionReport
from vaarweg.onboard.events import Event, Source
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of
from vaarweg.simulation.world.simulator import Participant, Simulator

NEIGHBOURS = (1, 3, 8)
PLANNERS = ("fairway", "baseline")
RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024
CROWD, CROWD_SAILED_S = 30, 39  # one encounter of ten cycles, since all these ships plan too
CROWD_SEED = 11  # the first in which no two of them start in contact, or nearly
FAR_SHIPS = 500
REPORT_EVERY_S = 10
SAILED_S = 79  # twenty cycles, the cold first one included, and all before the first ship is past
OWN = {"name": "own", "length_m": 67, "beam_m": 8.2, "speed_mps": 3.2, "route": [[0, 0], [0, 1500]]}


class Timing(BaseModel):
    cycles: int
    mean_ms: float
    median_ms: float
    p99_ms: float
    rounds: float  # in a cycle, on average
    most_rounds: int
    encounters: float  # at a time, on average
    fallback_cycles: int
    kept_cycles: int  # in which the last plan still held


class Comparison(BaseModel):
    neighbours: int
    fairway: Timing
    baseline: Timing
    speedup: float  # of the means


class Crowd(BaseModel):
    neighbours: int
    fairway: Timing


class PlannerBenchmark(BaseModel):
    results: list[Comparison]
    speedup: float  # with the most neighbours
    p99_over_median: float  # of fairway's cycles there
    far_ships_slowdown: float  # of their mean, with FAR_SHIPS more on AIS
    peak_memory_mb: float  # before the crowd
    crowd: Crowd


@dataclass(frozen=True)
class Cycle:
    seconds: float
    rounds: int
    encounters: int
    fallback: bool
    kept: bool


def bench_planner(seeds: int, on_progress: Progress) -> PlannerBenchmark:
    cycles: dict[tuple[int, str], list[Cycle]] = defaultdict(list)
    runs = list(product(NEIGHBOURS, range(seeds), PLANNERS))  # in turns, so noise affects both equally
    crowded: list[Cycle] = []
    for neighbours, seed, planner in tracked(runs, on_progress):
        cycles[neighbours, planner] += TimedSimulator(converging_ships(neighbours, seed, planner)).cycles()
        if (neighbours, planner) == (NEIGHBOURS[-1], "fairway"):
            crowded += TimedSimulator(with_far_ships(converging_ships(neighbours, seed, planner))).cycles()
    results = []
    for neighbours in NEIGHBOURS:
        fairway, baseline = (_timing(cycles[neighbours, planner]) for planner in PLANNERS)
        speedup = round(baseline.mean_ms / fairway.mean_ms, 2)
        results.append(Comparison(neighbours=neighbours, fairway=fairway, baseline=baseline, speedup=speedup))
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT_BYTES
    most = results[-1]
    crowd = replace(converging_ships(CROWD, CROWD_SEED, "fairway"), duration_s=min(CROWD_SAILED_S, SAILED_S))
    return PlannerBenchmark(
        results=results,
        speedup=most.speedup,
        p99_over_median=round(most.fairway.p99_ms / most.fairway.median_ms, 2),
        far_ships_slowdown=round(_timing(crowded).mean_ms / most.fairway.mean_ms, 2),
        peak_memory_mb=round(peak_bytes / 1e6, 1),
        crowd=Crowd(neighbours=CROWD, fairway=_timing(TimedSimulator(crowd).cycles())),
    )


def with_far_ships(scenario: Scenario) -> Scenario:
    """Adds ships that are under way from 5 to 20 km off."""
    chance, reports = random.Random(scenario.settings.seed), list[AisReport]()
    for mmsi in range(211_000_000, 211_000_000 + FAR_SHIPS):
        start = Point(0.0, 0.0).moved(chance.uniform(0, math.tau), chance.uniform(5000, 20_000))
        course, speed_mps = chance.uniform(0, math.tau), chance.uniform(2, 5)
        times = np.arange(-chance.uniform(0, REPORT_EVERY_S), SAILED_S, REPORT_EVERY_S).tolist()
        reports += steady_reports(mmsi, start, course, speed_mps, times)
    return replace(scenario, traffic=log_of(reports))


def steady_reports(mmsi: int, start: Point, course: float, mps: float, times: list[float]) -> list[AisReport]:
    """Of a ship that is at `start` at time 0, and holds its course and speed."""
    return [PositionReport(t, mmsi, start.moved(course, mps * t), mps, course, course) for t in times]


def log_of(reports: list[AisReport]) -> AisLog:
    return AisLog(sorted(reports, key=lambda report: report.time_s), len(reports), Counter(), None)


def converging_ships(neighbours: int, seed: int, planner: str) -> Scenario:
    """On a lake. The first comes head-on and the rest from starboard, each to a different meeting point."""
    chance, ships = random.Random(f"{neighbours}/{seed}"), [OWN]
    for k in range(neighbours):
        meet_s = 250 - 130 * (k + chance.uniform(0.3, 0.7)) / neighbours
        course = math.radians(180 if k == 0 else 215 + 90 * k / neighbours + chance.uniform(-4, 4))
        length_m, beam_m = chance.choice([(38.5, 5.05), (55, 6.6), (67, 8.2)])
        speed_mps, spot = chance.uniform(2.6, 3.6), Point(0.0, 3.2 * meet_s)
        route = [list(spot.moved(course, metres)) for metres in (-speed_mps * meet_s, 700)]
        hull = {"length_m": length_m, "beam_m": beam_m}
        ships.append({"name": f"ship {k}", **hull, "speed_mps": speed_mps, "route": route})
    lake = {"centreline": [[0, -1000], [0, 2500]], "width_m": 3000}
    document = {"seed": seed, "planner": planner, "duration_s": SAILED_S, "fairways": [lake], "ships": ships}
    return scenario_of(document)


class TimedSimulator(Simulator):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._own = self._everyone[0]
        self._seconds: dict[int, float] = defaultdict(float)
        self._encounters: dict[int, int] = {}
        self._kept: dict[int, bool] = {}
        self._timing = False

    def tell(self, to: Participant, event: Event) -> None:
        if to is not self._own or self._timing:  # an answer arrives within the event that asked for it
            super().tell(to, event)
            return
        self._timing, started = True, time.process_time()
        super().tell(to, event)
        cycle = math.floor(to.ship.state.time_s / to.passage.tuning.period_s)
        self._seconds[cycle] += time.process_time() - started
        self._encounters[cycle] = len(to.core.rules.priorities.duties) if to.core else 0
        self._kept[cycle] = bool(to.core and to.core.decided and to.core.decided.kept)
        self._timing = False

    def cycles(self) -> list[Cycle]:
        decisions = self.run().voyages[0].decisions
        rounds = Counter(decision.cycle for decision in decisions)
        fallbacks = {decision.cycle for decision in decisions if decision.source is Source.FALLBACK}
        return [
            Cycle(self._seconds[k], rounds[k], self._encounters[k], k in fallbacks, self._kept[k])
            for k in rounds
        ]


def _timing(cycles: list[Cycle]) -> Timing:
    milliseconds = 1000 * np.array([cycle.seconds for cycle in cycles])
    return Timing(
        cycles=len(cycles),
        mean_ms=round(float(milliseconds.mean()), 2),
        median_ms=round(float(np.median(milliseconds)), 2),
        p99_ms=round(float(np.percentile(milliseconds, 99)), 2),
        rounds=round(sum(cycle.rounds for cycle in cycles) / len(cycles), 2),
        most_rounds=max(cycle.rounds for cycle in cycles),
        encounters=round(sum(cycle.encounters for cycle in cycles) / len(cycles), 2),
        fallback_cycles=sum(cycle.fallback for cycle in cycles),
        kept_cycles=sum(cycle.kept for cycle in cycles),
    )
