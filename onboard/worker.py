"""The slow work that the core hands out: rule plugins, the solver and the search for alternatives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vaarweg.config.plugin_errors import blame
from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planners.unsolved import alternatives
from vaarweg.guidance.planning import Alternatives, Planner, PlanningError, Proposal
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.events import Answer, Failed, Planned, PlanRequest, Request, Ruled, RulingRequest
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.ruling import RuleSet


@dataclass(frozen=True)
class Worker:
    rules: RuleSet
    planner: Planner
    regional: Mapping[str, RuleSet] = field(default_factory=dict)  # by name. `rules` holds elsewhere

    def answer(self, request: Request, time_s: float) -> Answer:
        """Whatever a plugin raises, the ship gets an answer."""
        if isinstance(request, PlanRequest):
            return self._planned(request, time_s)
        return self._ruled(request, time_s)

    def _planned(self, request: PlanRequest, time_s: float) -> Planned | Failed:
        try:
            proposal = _checked(self.planner.propose(situation := request.situation, request.last_round))
            needed = Guard().needs_alternatives(situation, proposal.plan)
            return Planned(time_s, request.number, proposal, alternatives(situation) if needed else None)
        except PlanningError as error:  # to find no plan is an answer, and no mistake
            return Failed(time_s, request.number, _reason(error), after_an_error(request))
        except (Exception, SystemExit) as error:
            blamed = blame(error, "planner", self.planner, "propose")
            return Failed(time_s, request.number, _reason(error), after_an_error(request), blamed)

    def _ruled(self, request: RulingRequest, time_s: float) -> Ruled | Failed:
        duties = []
        for encounter in request.encounters:
            rules = self.regional.get(encounter.waters.rules, self.rules)
            try:
                duties.append(duty_under(rules, encounter))
            except Exception as error:
                blamed = blame(error, "rule set", rules, "decide")
                return Failed(time_s, request.number, _reason(error), error=blamed)
        return Ruled(time_s, request.number, tuple(duties))


def _checked(proposal: object) -> Proposal:
    if not isinstance(proposal, Proposal):
        raise TypeError(f"it answered with {type(proposal).__name__}, not with a Proposal")
    if not proposal.plan.is_finite:
        raise ValueError("the plan holds a value that is not a number")
    if not isinstance(proposal.shared, Track):
        raise TypeError("what it shares must be a Track, such as the plan's own")
    return proposal


def _reason(error: BaseException) -> str:
    return str(error) or type(error).__name__


def after_an_error(request: Request) -> Alternatives | None:
    """If the search fails too, the guard has manoeuvres of its own."""
    try:
        return alternatives(request.situation) if isinstance(request, PlanRequest) else None
    except Exception:
        return None
