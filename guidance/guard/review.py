"""The choice of the plan that steers: the planner's if it passes, or else a fallback."""

from dataclasses import dataclass, replace

from vaarweg.guidance.guard import fallback
from vaarweg.guidance.guard.check import Verdict, check
from vaarweg.guidance.planning import Alternatives, Plan, Situation
from vaarweg.guidance.risk import Spending, spending, within_budget, worth_another_plan


@dataclass(frozen=True)
class Review:
    plan: Plan
    verdict: Verdict
    risk: Spending | None = None  # with a risk budget
    with_throttle: Plan | None = None  # where a held speed leaves no safe plan: what a free one would do
    error: str | None = None  # the guard itself has failed. The plan is then a stop, and is not checked


class Guard:
    def check(self, situation: Situation, plan: Plan) -> Verdict:
        return check(situation, plan)

    def needs_alternatives(self, situation: Situation, plan: Plan) -> bool:
        return not self.check(situation, plan).passed or worth_another_plan(situation, plan)

    def accept(self, situation: Situation, plan: Plan) -> Review | None:
        """As `review`, but None for a plan that does not pass."""
        try:
            verdict = self.check(situation, plan)
            return Review(plan, verdict, spending(situation, plan)) if verdict.passed else None
        except Exception as error:
            return _failed(situation, error)

    def review(self, situation: Situation, plan: Plan | None, others: Alternatives | None = None) -> Review:
        """Without `others`, the fallback is one of the guard's own manoeuvres."""
        try:
            plan, verdict = self._choice(situation, plan, others)
            advice = None
            if not verdict.passed and situation.held_speed_mps is not None:
                free = replace(situation, held_speed_mps=None)
                advice, its_verdict = self._fallback(free, None, others and others.with_throttle)
                if situation.stop_may_wait and verdict.too_close and its_verdict.passed:
                    return Review(advice, its_verdict, spending(free, advice), advice)
            return Review(plan, verdict, spending(situation, plan), advice)
        except Exception as error:
            return _failed(situation, error)

    def _choice(
        self, situation: Situation, plan: Plan | None, others: Alternatives | None
    ) -> tuple[Plan, Verdict]:
        if not (plan and (verdict := self.check(situation, plan)).passed):
            return self._fallback(situation, plan, others)
        if worth_another_plan(situation, plan):
            other, its_verdict = self._fallback(situation, None, others)
            if its_verdict.passed and within_budget(situation, other):
                return other, its_verdict
        return plan, verdict

    def _fallback(
        self, situation: Situation, rejected: Plan | None, others: Alternatives | None
    ) -> tuple[Plan, Verdict]:
        """The first that passes within the risk budget, the first that passes, or the least dangerous."""
        checked = []
        for plan in *(others.plans if others else fallback.manoeuvres(situation)), *filter(None, [rejected]):
            checked.append((plan, verdict := self.check(situation, plan)))
            if verdict.passed and within_budget(situation, plan):
                return plan, verdict
        plan, verdict = min(checked, key=lambda each: (not each[1].passed, each[1].danger))
        # A stop in a cross wind gives up the line. So it waits until a ship is near, and must clear them all.
        if others and others.drifting and _is_near_a_ship(situation, plan, verdict):
            drifting = self.check(situation, others.drifting)
            if not drifting.too_close and drifting.danger < verdict.danger:
                return others.drifting, drifting
        return plan, verdict


def _is_near_a_ship(situation: Situation, plan: Plan, verdict: Verdict) -> bool:
    soon = situation.times - situation.times[0] < situation.passage.tuning.last_moment_s / 2
    track, length_m = plan.track.at(situation.times), situation.passage.vessel.hull.length_m
    ships = (ship for ship in situation.neighbours if ship.mmsi in verdict.too_close)
    return any(
        track.distances_to(ship.track)[soon].min() < length_m + ship.hull.length_m / 2 for ship in ships
    )


def _failed(situation: Situation, error: Exception) -> Review:
    return Review(fallback.stop(situation), Verdict(), error=str(error) or type(error).__name__)
