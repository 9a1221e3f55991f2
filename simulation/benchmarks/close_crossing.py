"""Ferranti's crossing: what a cycle of negotiation costs each boat, compared with one central solve."""

import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import fmean, median

from pydantic import BaseModel

from vaarweg.guidance.planners.close import seeds
from vaarweg.guidance.planners.close.central import Central, Joint
from vaarweg.guidance.planners.close.contouring import avoidance
from vaarweg.guidance.planners.close.contouring.round import STEPS
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.contouring import ContouringPlanner
from vaarweg.guidance.planning import PlanningError, Proposal, Situation
from vaarweg.simulation.benchmarks.close_encounters import ClearanceSimulator
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.results.summary import fallback_cycles
from vaarweg.simulation.scenarios.scenario import load_scenario

ROUNDS = 4
MOST_ITERATIONS = 150


class CrossingTimes(BaseModel):
    mean_s: float
    median_s: float
    worst_s: float

    @classmethod
    def of(cls, times_s: list[float]) -> "CrossingTimes":
        mean_s, median_s, worst_s = (round(measure(times_s), 5) for measure in (fmean, median, max))
        return cls(mean_s=mean_s, median_s=median_s, worst_s=worst_s)


class CrossingResult(BaseModel):
    horizon: int
    rounds: int
    arrived: bool
    contacts: int  # 1 if any two hulls touched
    least_clearance_m: float
    fallback_cycles: int
    cycles: int  # that were timed: those in which every boat was under way and had all its rounds
    solves_per_cycle: float  # a round that finds the boats agreed keeps its plan
    vessels: dict[str, CrossingTimes]
    central: CrossingTimes
    central_failures: int  # left out of its times
    speedup: float  # of the slowest vessel's mean


@dataclass
class _Cycle:
    situation: Situation  # as it was in the first round
    rounds: int = 0
    solves: int = 0
    spent_s: float = 0.0


class _TimedContouring(ContouringPlanner):
    def __init__(self) -> None:
        super().__init__()
        self.cycles: dict[int, dict[int, _Cycle]] = defaultdict(dict)  # by number, and then by MMSI

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        number = int(situation.times[0] / situation.passage.tuning.period_s)
        cycle = self.cycles[number].setdefault(situation.passage.vessel.mmsi, _Cycle(situation))
        began_s = time.thread_time()
        try:
            proposal = super().propose(situation, last_round)
        finally:
            cycle.spent_s += time.thread_time() - began_s
            cycle.rounds += 1
        cycle.solves += last_round is None or proposal.plan is not last_round.plan
        return proposal


def bench_crossing(on_progress: Progress) -> CrossingResult:
    scenario, planner = load_scenario("canal-crossing", "contouring"), _TimedContouring()
    worker = replace(scenario.worker, planner=planner)
    rounds = planner.rounds._replace(least=ROUNDS, most=ROUNDS)
    simulator = ClearanceSimulator(replace(scenario, worker=worker, rounds=rounds))
    voyages = simulator.run(lambda share: on_progress(share / 2)).voyages
    vessels = [passage.vessel for passage in scenario.passages]
    timed = [
        [cycle[vessel.mmsi] for vessel in vessels]
        for cycle in planner.cycles.values()
        if [each.rounds for each in cycle.values()] == [ROUNDS] * len(vessels)
    ]
    central_s = _central_times_s(timed, lambda share: on_progress((1 + share) / 2))
    spent_s = {vessel.name: [cycle[k].spent_s for cycle in timed] for k, vessel in enumerate(vessels)}
    return CrossingResult(
        horizon=STEPS,
        rounds=ROUNDS,
        arrived=all(voyage.arrived for voyage in voyages),
        contacts=int(simulator.clearance_m == 0),
        least_clearance_m=round(simulator.clearance_m, 3),
        fallback_cycles=sum(map(fallback_cycles, voyages)),
        cycles=len(timed),
        solves_per_cycle=round(fmean(each.solves for cycle in timed for each in cycle), 2),
        vessels={name: CrossingTimes.of(times_s) for name, times_s in spent_s.items()},
        central=CrossingTimes.of(central_s),
        central_failures=len(timed) - len(central_s),
        speedup=round(fmean(central_s) / max(map(fmean, spent_s.values())), 2),
    )


def _central_times_s(cycles: list[list[_Cycle]], on_progress: Progress) -> list[float]:
    """IPOPT is given two warm starts, its own last solution and the boats' plans, and the quicker counts."""
    vessels = [each.situation.passage.vessel for each in cycles[0]]
    central, times_s = Central(len(vessels), STEPS, avoidance.joint(vessels), max_iter=MOST_ITERATIONS), []
    best: Joint | None = None
    for cycle in tracked(cycles, on_progress):
        situations = [replace(each.situation, times=cycle[0].situation.times) for each in cycle]
        sailed = [each.memory.trajectory if each.memory else None for each in situations]
        solved = []
        for lasts in (sailed, best.trajectories) if best else (sailed,):
            began_s = time.thread_time()
            pairs = zip(situations, lasts, strict=True)
            with suppress(PlanningError):
                joint = central.solve([Course(now, seeds.continued(now, STEPS, last)) for now, last in pairs])
                solved.append((time.thread_time() - began_s, joint))
        if solved:
            times_s.append(min(spent_s for spent_s, _ in solved))
        best = min((joint for _, joint in solved), key=lambda joint: joint.cost, default=None)
    return times_s
