"""The slow work that `Pilot` hands out: rule plugins and the solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vaarweg.guidance.planning import Planner, PlanningError
from vaarweg.onboard.events import Answer, Failed, Planned, PlanRequest, Request, Ruled
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.ruling import RuleSet


@dataclass(frozen=True)
class Worker:
    rules: RuleSet
    planner: Planner
    regional: Mapping[str, RuleSet] = field(default_factory=dict)  # by name. `rules` holds elsewhere

    def answer(self, request: Request, time_s: float) -> Answer:
        try:
            if isinstance(request, PlanRequest):
                proposal = self.planner.propose(request.situation, request.last_round)
                if not proposal.plan.is_finite:
                    raise PlanningError("the plan holds a value that is not a number")
                return Planned(time_s, request.number, proposal)
            return Ruled(
                time_s,
                request.number,
                tuple(
                    duty_under(self.regional.get(each.waters.rules, self.rules), each)
                    for each in request.encounters
                ),
            )
        except Exception as error:  # whatever a plugin raises, the ship must get an answer
            return Failed(time_s, request.number, str(error) or type(error).__name__)
