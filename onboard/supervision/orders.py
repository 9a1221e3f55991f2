"""Steers by the plan that the guard has chosen, and reports what is wrong with that plan."""

import math
from dataclasses import replace

import numpy as np

from vaarweg.guidance import holding, los, swinging
from vaarweg.guidance.guard.check import Verdict
from vaarweg.guidance.planning import Situation
from vaarweg.guidance.risk import Spending
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.events import Decision, Source
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.tracking.tracker import Tracker

ORDER_STANDS_S = 0.125
ABOUT_THE_PLAN = "unsafe", "guard", "risk", "speed", "planner", "rule set", "lidar", "holding", "collision"


class PlanFollower:
    def __init__(self, tracker: Tracker, logbook: Logbook) -> None:
        self._tracker, self._logbook = tracker, logbook
        self.decided: Decided | None = None
        self._advised_mps: float | None = None

    def follow(self, decided: Decided, manual_throttle: bool, steering: bool) -> Decision:
        """Where steering alone cannot keep clear, it says early what a manual throttle should do."""
        self.decided, review, report = decided, decided.review, self._logbook.report
        advice = review.with_throttle if manual_throttle else None
        self._advised_mps = mps = float(advice.speeds_mps.min()) if advice else None
        report("speed", f"steering alone cannot keep clear, so slow to {mps:.1f} m/s" if advice else None)
        report("unsafe", self._danger(review.verdict, steering))
        report(
            "guard", review.error and f"the ship is stopping, because the guard has failed ({review.error})"
        )
        report("holding", _adrift(decided.situation))
        report("risk", _overspending(review.risk))
        decision = decided.decision(self._logbook.now_s, "planner" in self._logbook.conditions)
        self._logbook.add(decision)
        return decision

    def pause(self) -> None:
        self.decided = None
        for alarm in ABOUT_THE_PLAN:
            self._logbook.report(alarm, None)

    def order(self) -> Order:
        """Until a plan has been reviewed, the ship keeps its heading and its speed."""
        own, now_s = self._tracker.own, self._logbook.now_s
        assert own
        if self.decided is None:
            return Order(now_s, None, own.fix.speed_mps)
        plan = self.decided.plan
        if plan.thrusts:
            soon = np.array([now_s + ORDER_STANDS_S])
            heading, speed_mps = plan.track.at(soon).heading[0], plan.speeds_at(soon)[0]
            thrust = plan.thrusts.over(now_s, now_s + ORDER_STANDS_S)
            return Order(now_s, float(heading) % math.tau, max(0.0, float(speed_mps)), thrust)
        if (swing := self.decided.situation.swing) is not None:
            swing = swing if self.decided.source is Source.ROUTE else 0.0
            return swinging.order(self.decided.situation, own.fix, swing, now_s)
        if self.decided.holds:
            return holding.order(self.decided.situation, own.fix, own.station, now_s)
        passage, station = self.decided.situation.passage, own.station
        if passage is not self._tracker.passage:  # the plan's distances count along the line before
            station = passage.locate(own.fix.position, self.decided.situation.station)
        order = los.order(passage, plan, own.fix, station, now_s)
        return order if self._advised_mps is None else replace(order, speed_mps=self._advised_mps)

    def _danger(self, verdict: Verdict, steering: bool) -> str | None:
        """A skipper who steers towards a bridge or a gate sees its lights, and we do not."""
        if (barrier := verdict.strikes) and (steering or not barrier.can_open):
            return (
                f"the ship cannot stop before {barrier.title}, {verdict.in_s:.0f} s ahead. {barrier.reason}"
            )
        hazards = [
            *map(self._tracker.picture.name_of, sorted(verdict.too_close)),
            *["the bank"] * verdict.aground,
        ]
        if verdict.too_fast and not hazards and not verdict.strikes:
            return "the ship is too fast to stop short of what is ahead"
        return f"no safe way past {' and '.join(hazards)}, {verdict.in_s:.0f} s ahead" if hazards else None


def _adrift(situation: Situation) -> str | None:
    off_m = holding.adrift_m(situation)
    return f"the ship cannot hold its place, and is {off_m:.0f} m from it" if off_m else None


def _overspending(risk: Spending | None) -> str | None:
    if risk is None or not risk.over:
        return None
    most = "other ships" if risk.ships > risk.banks else "the banks"
    return (
        f"the plan runs a risk of up to {risk.total:.2g}, mostly from {most}. The budget is {risk.budget:g}"
    )
