"""Visser's merge and T-junction, sailed by the three polytope variants and by the centralised problem."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import ClassVar

import numpy as np
from pydantic import BaseModel

from vaarweg.guidance.planners.close import costs, seeds
from vaarweg.guidance.planners.close.central import Joint
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.model import BoatState, BoatStep, Control
from vaarweg.guidance.planners.close.polytope.central import CentralPolytopes
from vaarweg.guidance.planners.close.polytope.nmpc import STEPS
from vaarweg.guidance.planners.close.polytope.round import HELD_BACK, straight_on
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import Planner, PlanningError, Proposal, Rounds, Situation, Thrusts
from vaarweg.guidance.tuning import least_gap_m
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.benchmarks.close_encounters import ClearanceSimulator
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.results.summary import fallback_cycles
from vaarweg.simulation.scenarios.scenario import Scenario, load_scenario
from vaarweg.simulation.world.simulator import Participant

EXAMPLES = "merge", "t-junction"
CENTRALISED = "centralised"
VARIANTS = {"DMPC": "polytope-dmpc", "DMPC-RCA": "polytope", "DMPC-RCA-C": "polytope-consensus"}
CENTRAL_ITERATIONS = 2  # in each cycle, as in the thesis
RESTARTS = 0, 1, 2, 4, 8, 12  # cycles. After that it is too late to change who goes first


class JunctionFigures(BaseModel):
    cost: float
    cost_ratio: float = 1.0  # to the centralised
    mean_ms: float  # of one cycle: for one vessel, or in the centralised problem for both
    clearance_over_dmin: float
    fallback_cycles: int
    arrived: bool


class JunctionResults(BaseModel):
    merge: dict[str, JunctionFigures]
    t_junction: dict[str, JunctionFigures]
    merge_cost_ratio: float
    junction_cost_ratio: float
    least_clearance_over_dmin: float  # of all three variants, in both


def bench_junctions(on_progress: Progress) -> JunctionResults:
    runs = list(product(EXAMPLES, (CENTRALISED, *VARIANTS)))
    sailed = {run: sail(*run) for run in tracked(runs, on_progress)}
    for (example, _), each in sailed.items():
        each.cost_ratio = round(each.cost / sailed[example, CENTRALISED].cost, 3)
    merge, junction = ({method: sailed[at, method] for method in (CENTRALISED, *VARIANTS)} for at in EXAMPLES)
    return JunctionResults(
        merge=merge,
        t_junction=junction,
        merge_cost_ratio=merge["DMPC-RCA"].cost_ratio,
        junction_cost_ratio=junction["DMPC-RCA"].cost_ratio,
        least_clearance_over_dmin=min(sailed[run].clearance_over_dmin for run in product(EXAMPLES, VARIANTS)),
    )


def sail(example: str, method: str) -> JunctionFigures:
    scenario, ledger = load_scenario(example, VARIANTS.get(method)), Ledger()
    if method == CENTRALISED:
        simulator: ClearanceSimulator = CentralSimulator(scenario, ledger)
    else:
        audited = replace(scenario.worker, planner=Audited(scenario.worker.planner, ledger))
        simulator = ClearanceSimulator(replace(scenario, worker=audited))
    voyages = simulator.run().voyages
    one, other = (passage.vessel for passage in scenario.passages)
    d_min = max(least_gap_m(one, other.hull), least_gap_m(other, one.hull))
    return JunctionFigures(
        cost=round(sum(ledger.costs.values()), 2),
        mean_ms=round(1000 * float(np.mean(list(ledger.seconds.values()))), 1),
        clearance_over_dmin=math.floor(100 * simulator.clearance_m / d_min) / 100,
        fallback_cycles=sum(map(fallback_cycles, voyages)),
        arrived=all(voyage.arrived for voyage in voyages),
    )


def predicted_cost(situation: Situation, trajectory: Trajectory) -> float:
    """The objective without its slacks, and without any lower speed that the traffic rules ask for."""
    course = Course(replace(situation, neighbours=()), trajectory)
    rows, count = course.guess.T, len(BoatState._fields)
    line = costs.Reference(*course.stages.T[len(BoatStep._fields) :])
    effort = costs.effort(course.boat, BoatState(*rows[:count, :-1]), Control(*rows[count:, :-1]))
    return float((costs.tracking(BoatState(*rows[:count, 1:]), line) + effort).sum())


@dataclass
class Ledger:
    """By MMSI and cycle. The accumulated cost is that of every cycle's last prediction (4.1.2)."""

    costs: dict[tuple[int, int], float] = field(default_factory=dict)
    seconds: dict[tuple[int, int], float] = field(default_factory=dict)

    def enter(self, situation: Situation, trajectory: Trajectory, seconds: float) -> None:
        key = situation.passage.vessel.mmsi, int(situation.times[0] // situation.passage.tuning.period_s)
        self.costs[key] = predicted_cost(situation, trajectory)
        self.seconds[key] = self.seconds.get(key, 0.0) + seconds


@dataclass
class Audited:
    planner: Planner
    ledger: Ledger
    rounds: ClassVar[Rounds]  # the scenario has already taken the planner's

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        began_s = time.perf_counter()
        proposal = self.planner.propose(situation, last_round)
        self.ledger.enter(situation, proposal.consensus.trajectory, time.perf_counter() - began_s)
        return proposal


class CentralSimulator(ClearanceSimulator):
    """The same boats without a core. One computer knows their states and steers them all, with no rules."""

    def __init__(self, scenario: Scenario, ledger: Ledger) -> None:
        super().__init__(scenario)
        self._ledger, self._problem = ledger, CentralPolytopes(len(scenario.passages))
        self._plans: list[Trajectory | None] = [None] * len(scenario.passages)

    def tell(self, to: Participant, event: object) -> None:
        """The cores get no events, so they give no orders."""

    def _step(self, now_s: float, next_s: float) -> None:
        cycle, into_s = divmod(now_s, self._everyone[0].passage.tuning.period_s)
        if into_s == 0:
            self._plan(now_s, restart=cycle in RESTARTS)
        for each, plan in zip(self._everyone, self._plans, strict=True):
            assert plan is not None
            thrust = Thrusts(plan.times, plan.port[:-1], plan.starboard[:-1]).over(now_s, next_s)
            each.order = Order(now_s, None, 0.0, thrust)
        super()._step(now_s, next_s)
        for each in self._everyone:
            if each.voyage.arrived:  # the boat sails on, because the problem still includes it
                each.ship.advance(each.order, next_s)

    def _plan(self, now_s: float, restart: bool) -> None:
        situations = []
        for each in self._everyone:
            passage, fix = each.passage, each.ship.state
            each.station = passage.locate(fix.position, each.station)
            situations.append(
                Situation(passage, fix, each.station, passage.tuning.times_from(now_s), (), None)
            )
        began_s = time.perf_counter()
        found = [*self._solve(situations, self._plans)]
        seconds = time.perf_counter() - began_s
        # Who goes first is a local minimum, so each order is tried too. That is not timed.
        for slower in situations if restart or not found else ():
            found += self._solve(
                situations, [straight_on(x, HELD_BACK if x is slower else 1) for x in situations]
            )
        if not found:
            raise PlanningError("the centralised problem did not converge from any start")
        best = min(found, key=lambda joint: joint.cost)
        self._plans = list(best.trajectories)
        for each, situation, plan in zip(self._everyone, situations, best.trajectories, strict=True):
            if not each.voyage.arrived:
                self._ledger.enter(situation, plan, seconds)

    def _solve(self, situations: list[Situation], starts: Sequence[Trajectory | None]) -> list[Joint]:
        """The last iterate, or none."""
        found = []
        with suppress(PlanningError):
            for _ in range(CENTRAL_ITERATIONS):
                pairs = zip(situations, starts, strict=True)
                courses = [Course(now, seeds.continued(now, STEPS, last)) for now, last in pairs]
                found = [self._problem.solve(courses)]
                starts = found[0].trajectories
        return found
