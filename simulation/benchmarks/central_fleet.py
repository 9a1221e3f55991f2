"""A simulated fleet whose plans come from the central solve. The rest of each ship's chain is unchanged."""

from collections.abc import Mapping

from vaarweg.guidance.guard.review import Guard, Review
from vaarweg.guidance.planners.unsolved import alternatives
from vaarweg.guidance.planning import Alternatives, Plan, Proposal, Rounds, Situation
from vaarweg.nautical.duties import Duty
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Event, Tick
from vaarweg.onboard.planning import Offer, Planning
from vaarweg.onboard.requests import Requests, Waits
from vaarweg.simulation.benchmarks.central_search import among
from vaarweg.simulation.benchmarks.central_solve import solve_centrally
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.world.simulator import Participant, Simulator

ALL_AT_ONCE = Rounds(1, 1, parallel=True)
MOST_PASSES = 4  # to state the duties, concede in a deadlock, and adopt the concession


class Centre:
    def __init__(self) -> None:
        self.asked: dict[int, Situation] = {}
        self.plans: dict[int, Plan] = {}
        self.plans_sent = 0

    def solve(self, afresh: bool) -> None:
        self.plans, self.asked = solve_centrally(self.asked, afresh), {}
        self.plans_sent += len(self.plans)

    def as_planned(self, situation: Situation) -> Situation:
        return among(situation, {ship: plan.track for ship, plan in self.plans.items()})


class CentralPlanning(Planning):
    """It always asks the centre, since a ship with a clear route may still be told to make room."""

    def __init__(self, centre: Centre, core: Core) -> None:
        super().__init__("central", ALL_AT_ONCE, Requests(core.logbook, core.passage.tuning), core.logbook)
        self._centre = centre

    def route(self, situation: Situation) -> Offer:
        return Offer(conflicts=super().route(situation).conflicts)

    def propose(self, situation: Situation, last_round: Proposal | None) -> Waits[Offer]:
        centre, own = self._centre, situation.passage.vessel.mmsi
        centre.asked[own] = situation
        while own in centre.asked:
            yield
        plan, situation = centre.plans[own], centre.as_planned(situation)
        others = alternatives(situation) if Guard().needs_alternatives(situation, plan) else None
        return Offer(plan, Proposal(plan, plan.track, settled=True), others)


class InformedGuard(Guard):
    """The usual guard. It checks against the others' new plans, which came with the ship's own."""

    def __init__(self, centre: Centre) -> None:
        self._centre = centre

    def review(self, situation: Situation, plan: Plan | None, others: Alternatives | None = None) -> Review:
        return super().review(self._centre.as_planned(situation), plan, others)


class CentralSimulator(Simulator):
    def __init__(self, scenario: Scenario) -> None:
        """The scenario's rounds must be `ALL_AT_ONCE`, so that no ship waits for another's turn."""
        super().__init__(scenario)
        self.centre = Centre()
        self._rulings: dict[int, Mapping[int, Duty]] = {}
        for core in filter(None, (each.core for each in self._everyone)):
            core.planner, core.guard = CentralPlanning(self.centre, core), InformedGuard(self.centre)

    def tell(self, to: Participant, event: Event) -> None:
        super().tell(to, event)
        if isinstance(event, Tick) and self.centre.asked and to is [*self._under_way.values()][-1]:
            self.centre.solve(afresh=self._settle_duties(event))
            for mmsi in self.centre.plans:
                super().tell(self._under_way[mmsi], event)

    def _settle_duties(self, tick: Tick) -> bool:
        """Begin the cycle again while they change, so that one solve has no two duties that disagree."""
        cores = {mmsi: core for mmsi in self.centre.asked if (core := self._under_way[mmsi].core)}
        for passes in range(MOST_PASSES):
            rulings = {mmsi: dict(core.rules.priorities.rulings) for mmsi, core in cores.items()}
            if rulings == self._rulings:
                return passes > 0
            self._rulings = {**rulings}
            self._deliver(tick.time_s)
            for mmsi, core in cores.items():
                core.pause()
                super().tell(self._under_way[mmsi], tick)
        return True
