"""A risk budget aboard: the margins that it gives, its sampled rate of contact, and its processor time."""

import time
from dataclasses import replace

import numpy as np
from pydantic import BaseModel

from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import Situation
from vaarweg.onboard.events import Decision, Event
from vaarweg.onboard.planning import Decided
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.benchmarks.sampled_contacts import contact_rate
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of
from vaarweg.simulation.world.simulator import Participant, Simulator

BUDGET = 0.001
SAMPLES = 20_000
PLANS_SAMPLED = 4  # of each run
TIMINGS = 3
AGES_S = (0, 10, 30, 60, 120)
NOISY = {"own_position_m": 1.0, "position_m": 6.0, "speed_mps": 0.1, "course_deg": 2.0}
SILENT_ROUTES = {
    "head-on": ([[-6, 500], [-6, -900]], 3.0),
    "overtaking": ([[8, -330], [8, 1400]], 1.2),
    "crossing": ([[500, 0], [-900, 0]], 3.0),
}


class Margin(BaseModel):
    age_s: float
    margin_m: float


class RiskFigures(BaseModel):
    worst_rate: float  # of contact, among the plans that raised no alarm
    worst_alarmed_rate: float | None
    plans: int
    plans_over_budget: int  # by the planner's own estimate, which raises an alarm
    contacts: int  # in closed loop, with ships or banks
    least_clearance_m: float | None


class Meeting(BaseModel):
    name: str
    without: RiskFigures
    budgeted: RiskFigures
    cycle_ms_without: float  # of processor time
    cycle_ms: float


class AboardRisk(BaseModel):
    budget: float
    samples: int
    margins: list[Margin]
    meetings: list[Meeting]
    contact_rate: float  # the worst of a plan that passed as within the budget
    contact_rate_alarmed: float | None
    contact_rate_without: float
    cycle_ratio: float

    def lines(self) -> list[str]:
        margins = ", ".join(f"{each.margin_m:.1f} m at {each.age_s:.0f} s" for each in self.margins)
        return [
            f"Aboard, with a budget of {self.budget:g} and {self.samples:,} samples of each plan:",
            f"  margin by the age of a report: {margins}",
            *(
                f"  {each.name}, {label}: worst unalarmed rate {run.worst_rate:.5f}, "
                f"{run.plans_over_budget} of {run.plans} plans alarmed, {run.contacts} contacts sailed, "
                f"least clearance {run.least_clearance_m} m"
                for each in self.meetings
                for label, run in (("no budget", each.without), ("budget", each.budgeted))
            ),
            f"  worst rate of contact: {self.contact_rate:.5f} with no alarm, "
            f"{self.contact_rate_alarmed or 0:.5f} under the alarm, "
            f"{self.contact_rate_without:.5f} with no budget",
            f"  a cycle takes {self.cycle_ratio:.2f} times the processor time of one without",
        ]


class RiskSimulator(Simulator):
    """Keeps each decision's situation, and the processor time that the core and its planner take."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.decided: dict[Decision, Decided] = {}
        self.processor_s: list[float] = []  # for each event
        self._telling = False

    def tell(self, to: Participant, event: Event) -> None:
        if self._telling or to.core is None:
            super().tell(to, event)
            return
        self._telling, began_s = True, time.process_time()
        super().tell(to, event)
        self._telling = False
        self.processor_s.append(time.process_time() - began_s)
        if to.core.decided:
            self.decided[to.voyage.decisions[-1]] = to.core.decided


def bench_aboard(on_progress: Progress) -> AboardRisk:
    RiskSimulator(replace(noisy_meeting("head-on", None), duration_s=100)).run()  # builds the solver
    meetings, closest = [], []
    for name in tracked(list(SILENT_ROUTES), on_progress):
        (without, _), (budgeted, situation) = (sail(noisy_meeting(name, each)) for each in (None, BUDGET))
        plain_ms, ms = cycles_ms([noisy_meeting(name, budget) for budget in (None, BUDGET)])
        meetings.append(
            Meeting(name=name, without=without, budgeted=budgeted, cycle_ms_without=plain_ms, cycle_ms=ms)
        )
        closest.append(situation)
    alarmed_rates = [rate for each in meetings if (rate := each.budgeted.worst_alarmed_rate)]
    return AboardRisk(
        budget=BUDGET,
        samples=SAMPLES,
        margins=[Margin(age_s=age_s, margin_m=margin_m(closest[0], age_s)) for age_s in AGES_S],
        meetings=meetings,
        contact_rate=max(each.budgeted.worst_rate for each in meetings),
        contact_rate_alarmed=max(alarmed_rates, default=None),
        contact_rate_without=max(each.without.worst_rate for each in meetings),
        cycle_ratio=sum(each.cycle_ms for each in meetings) / sum(each.cycle_ms_without for each in meetings),
    )


def noisy_meeting(name: str, budget: float | None) -> Scenario:
    route, speed_mps = SILENT_ROUTES[name]
    hull = {"length_m": 55, "beam_m": 6.6}
    own = {"name": "Own", "speed_mps": 3.0, "route": [[8, -500], [8, 400]], "accuracy": NOISY}
    silent = {"name": "Silent", "speed_mps": speed_mps, "route": route, "control": "scripted"}
    lines = [[0, -1500], [0, 1500]], [[-1500, 0], [1500, 0]]
    fairways = [{"centreline": line, "width_m": 140} for line in lines]
    ships = [hull | own | {"risk_budget": budget}, hull | silent]
    return scenario_of({"fairways": fairways, "ships": ships, "sensor_noise": NOISY}, name)


def sail(scenario: Scenario) -> tuple[RiskFigures, Situation]:
    """Also returns the situation of the riskiest plan."""
    simulator = RiskSimulator(scenario)
    summary = summarise(Hindsight(simulator.run()))
    made = [each for each in simulator.decided.values() if each.situation.neighbours]
    alarmed = [each for each in made if each.risk and each.risk.over]
    sailing = RiskFigures(
        worst_rate=worst_rate([each for each in made if each not in alarmed]),
        worst_alarmed_rate=worst_rate(alarmed) if alarmed else None,
        plans=len(simulator.decided),
        plans_over_budget=sum(bool(each.risk and each.risk.over) for each in simulator.decided),
        contacts=summary.contacts + sum("aground" in fault for fault in summary.faults),
        least_clearance_m=summary.least_clearance_m,
    )
    return sailing, max(made, key=lambda each: each.risk.ships if each.risk else 0.0).situation


def cycles_ms(scenarios: list[Scenario]) -> list[float]:
    """A run repeats exactly, so each event counts with the least of its timings, which are taken in turns."""
    turns = [[RiskSimulator(scenario) for scenario in scenarios] for _ in range(TIMINGS)]
    for turn in turns:
        cycles = [len({each.cycle for each in simulator.run().voyages[0].decisions}) for simulator in turn]
    return [
        1000 * float(np.min([each.processor_s for each in repeats], axis=0).sum()) / count
        for count, *repeats in zip(cycles, *turns, strict=True)
    ]


def worst_rate(made: list[Decided]) -> float:
    """A few samples of every plan find the riskiest, which are then sampled again in full."""
    made = sorted(made, key=lambda each: -contact_rate(each.situation, each.plan, SAMPLES // 10, seed=0))
    return max(contact_rate(each.situation, each.plan, SAMPLES, seed=1) for each in made[:PLANS_SAMPLED])


def margin_m(situation: Situation, age_s: float) -> float:
    """The sideways margin to the other ship at the closest point, for an AIS report of this age."""
    prediction = Prediction(replace(situation, neighbours=(replace(situation.neighbours[0], age_s=age_s),)))
    near = prediction.domains.near(prediction.undisturbed)
    return float(np.atleast_2d(near.margin_m)[-2, near.apart.gap_m.argmin()])
