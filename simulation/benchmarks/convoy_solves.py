"""A follower's solve with grouped obstacles, compared with a solve with a constraint for each point.

The points are chosen as in the paper: ahead of the boat, the nearest of every four, and none on another boat
of the convoy. Charted banks are left out and the number of constraints is rounded down, which both favour the
points. Obstacles that only other boats see are left out of both. A solve is the optimiser's own time, as in
the paper. A plan is a solve and the choice of its starting point.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from pydantic import BaseModel

from vaarweg.guidance.planners.convoy import NEAREST_OBSTACLES, ConvoyPlanner
from vaarweg.guidance.planners.flocking.problem import Flocking, FollowerProblem
from vaarweg.guidance.planners.mpc.problem import Instance, State
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.identities import LidarId, SharedId
from vaarweg.nautical.scans import Cloud, Scan
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.events import Event, Planned
from vaarweg.onboard.lidar.filtering import unexplained
from vaarweg.onboard.lidar.places import Box
from vaarweg.onboard.navigation.filter import as_vector
from vaarweg.simulation.benchmarks.convoy_fields import HULL, LIDAR, ROUTE_M, Table, field
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of
from vaarweg.simulation.world.lidar import Lidar
from vaarweg.simulation.world.simulator import Participant, Simulator

DOWN_SAMPLING = 4  # the paper's f_s
SLOTS_ROUNDED_TO = 8  # each size of problem takes seconds to build
POINT = Hull(0.02, 0.02)
EVERY_S = 3


class SolveTimes(BaseModel):
    mean_ms: float
    worst_ms: float

    @classmethod
    def of(cls, seconds: Sequence[float]) -> "SolveTimes":
        return cls(mean_ms=round(1000 * float(np.mean(seconds)), 1), worst_ms=round(1000 * max(seconds), 1))

    def line(self, name: str) -> str:
        return f"  {name:32} mean {self.mean_ms:.1f} ms, worst {self.worst_ms:.1f} ms"


class Solves(BaseModel):
    situations: int
    mean_returns: float  # in a scan
    most_obstacles: int
    mean_points: float
    most_points: int
    grouped: SolveTimes
    points: SolveTimes
    speedup: float  # of the means
    grouped_plan: SolveTimes
    points_plan: SolveTimes
    plan_speedup: float

    def lines(self, title: str) -> list[str]:
        return [
            f"{title}, {self.mean_returns:.0f} returns in a scan, {self.situations} solves:",
            self.grouped.line(f"at most {self.most_obstacles} grouped obstacles"),
            self.points.line(f"{self.mean_points:.0f} points, at most {self.most_points}"),
            f"  Speedup {self.speedup:.1f}. Of the whole plan {self.plan_speedup:.1f}: "
            f"mean {self.grouped_plan.mean_ms:.1f} against {self.points_plan.mean_ms:.1f} ms.",
        ]


@dataclass(frozen=True)
class Moment:
    situation: Situation
    cloud: Cloud


def marina(seed: int) -> Table:
    """A field with uncharted boats moored along both banks, and a lidar whose every ray returns."""
    document = field(seed)
    (canal,) = document["fairways"]
    middle_m, off_m = canal["centreline"][0][0], canal["width_m"] / 2 - 2
    boat = {"length_m": 9, "beam_m": 3}
    moored = [
        boat | {"name": f"boat at {north_m} m", "position": (middle_m + side * off_m, north_m)}
        for side in (-1, 1)
        for north_m in range(-50, ROUTE_M + 50, 10)
    ]
    ships = [ship | {"lidars": [LIDAR | {"range_m": 500, "dropout": 0}]} for ship in document["ships"]]
    return document | {"ships": ships, "objects": [*document["objects"], *moored]}


def bench_solves(document: Table, on_progress: Progress) -> Solves:
    (sampler := _Sampler(scenario_of(document))).run()
    moments = sampler.moments.values()
    pairs = [(each.situation, with_points(each)) for each in moments]
    counts = np.array([[sum(ship.obstacle for ship in each.neighbours) for each in pair] for pair in pairs])
    seconds = []
    for (grouped, pointwise), count in zip(tracked(pairs, on_progress), counts[:, 1].tolist(), strict=True):
        slots = max(NEAREST_OBSTACLES, count - count % SLOTS_ROUNDED_TO)
        seconds.append((*_planner(NEAREST_OBSTACLES).timed(grouped), *_planner(slots).timed(pointwise)))
    grouped_s, grouped_plan_s, points_s, points_plan_s = zip(*seconds, strict=True)
    return Solves(
        situations=len(pairs),
        mean_returns=round(float(np.mean([len(each.cloud.points) for each in moments])), 1),
        most_obstacles=counts[:, 0].max(),
        mean_points=round(float(counts[:, 1].mean()), 1),
        most_points=counts[:, 1].max(),
        grouped=SolveTimes.of(grouped_s),
        points=SolveTimes.of(points_s),
        speedup=round(sum(points_s) / sum(grouped_s), 2),
        grouped_plan=SolveTimes.of(grouped_plan_s),
        points_plan=SolveTimes.of(points_plan_s),
        plan_speedup=round(sum(points_plan_s) / sum(grouped_plan_s), 2),
    )


def with_points(moment: Moment) -> Situation:
    """Equations 14, 15 and 18 in place of the boxes."""
    situation, (forward, left, _) = moment.situation, moment.cloud.points.T
    points = np.column_stack((forward + LIDAR["ahead_m"], -left))
    points = points[points[:, 0] > 0]
    runs = (points[k : k + DOWN_SAMPLING] for k in range(0, len(points), DOWN_SAMPLING))
    scan = Scan(moment.cloud.time_s, "", np.array([run[np.hypot(*run.T).argmin()] for run in runs]))
    ships = [ship for ship in situation.neighbours if not ship.obstacle]
    known = [
        Box(as_vector(ship.track.position(0)), float(ship.track.heading[0]), ship.hull.grown(HULL.beam_m / 2))
        for ship in ships
    ]
    passage, still = situation.passage, np.ones(len(situation.times))
    tracks = (
        Track(situation.times, east_m * still, north_m * still, 0 * still)
        for east_m, north_m in unexplained(scan, situation.fix, passage.vessel, passage.waterway, known)
    )
    dots = (Neighbour(LidarId.numbered(k), POINT, track, obstacle=True) for k, track in enumerate(tracks, 1))
    return replace(situation, neighbours=(*ships, *dots))


class _TimedProblem(FollowerProblem):
    seconds = 0.0

    def solve(self, instance: Instance, flocking: Flocking) -> State:
        started = time.process_time()
        solution = super().solve(instance, flocking)
        self.seconds += time.process_time() - started
        return solution


class _TimedPlanner(ConvoyPlanner):
    def __init__(self, obstacles: int) -> None:
        super().__init__()
        self._problem = self._timed = _TimedProblem(obstacles)

    def timed(self, situation: Situation) -> tuple[float, float]:
        """The seconds for the solve, and for the whole plan."""
        self._timed.seconds, started = 0.0, time.process_time()
        self.propose(situation, None)
        return self._timed.seconds, time.process_time() - started


_planner = cache(_TimedPlanner)


class _Sampler(Simulator):
    """Every few seconds, keeps the situation of the first follower if it sees an obstacle."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._own, self._clouds, self.moments = self._everyone[1], list[Cloud](), dict[float, Moment]()

    def see(self, own: Participant, lidar: Lidar, cloud: Cloud) -> None:
        if own is self._own:
            self._clouds = [cloud]
        super().see(own, lidar, cloud)

    def tell(self, to: Participant, event: Event) -> None:
        super().tell(to, event)
        if to is self._own and isinstance(event, Planned) and to.core and to.core.decided:
            situation = to.core.decided.situation
            in_own_scan = tuple(each for each in situation.neighbours if not isinstance(each.mmsi, SharedId))
            situation = replace(situation, neighbours=in_own_scan)
            scanned_now = any(cloud.time_s == situation.fix.time_s for cloud in self._clouds)
            if scanned_now and any(ship.obstacle for ship in situation.neighbours):
                self.moments.setdefault(event.time_s // EVERY_S, Moment(situation, self._clouds[0]))
