"""The slow work that the core hands out: rule plugins, the solver and the search for alternatives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planners.unsolved import alternatives
from vaarweg.guidance.planning import Alternatives, Planner, PlanningError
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
                proposal = self.planner.propose(situation := request.situation, request.last_round)
                if not proposal.plan.is_finite:
                    raise PlanningError("the plan holds a value that is not a number")
                needed = Guard().needs_alternatives(situation, proposal.plan)
                return Planned(time_s, request.number, proposal, alternatives(situation) if needed else None)
            rule_sets = (self.regional.get(each.waters.rules, self.rules) for each in request.encounters)
            return Ruled(time_s, request.number, tuple(map(duty_under, rule_sets, request.encounters)))
        except Exception as error:  # whatever a plugin raises, the ship must get an answer
            return Failed(time_s, request.number, str(error) or type(error).__name__, after_an_error(request))


def after_an_error(request: Request) -> Alternatives | None:
    """If the search fails too, the guard has manoeuvres of its own."""
    try:
        return alternatives(request.situation) if isinstance(request, PlanRequest) else None
    except Exception:
        return None
