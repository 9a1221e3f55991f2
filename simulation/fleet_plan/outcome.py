"""A plan, and what sampling says of its bound."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from vaarweg.shore.planning.problem import FleetPlan
from vaarweg.shore.planning.sampling import contact_rate
from vaarweg.simulation.fleet_plan.harbour import Harbour

CONFIDENCE = 0.999


@dataclass(frozen=True)
class Outcome:
    harbour: Harbour
    plan: FleetPlan
    contact_rate: float

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, for the true rate of contact."""
        rate, samples = self.contact_rate, self.harbour.settings.samples
        pull = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) ** 2 / samples
        middle, half = rate + pull / 2, math.sqrt(pull * rate * (1 - rate) + pull**2 / 4)
        return (middle - half) / (1 + pull) if rate else 0.0, (middle + half) / (1 + pull)

    @property
    def contradicted(self) -> bool:
        return self.interval[0] > self.plan.risk_bound

    def in_words(self) -> list[str]:
        problem, (least, most) = self.harbour.problem, self.interval
        lines = [
            f"Every vessel is at its goal after {problem.steps} steps of {problem.step_s:g} s.",
            f"The risk of any contact is at most {self.plan.risk_bound:.3g}, "
            f"of a budget of {problem.risk_budget:g}.",
            f"Monte Carlo: a rate of {self.contact_rate:.3g} in {self.harbour.settings.samples:,} voyages, "
            f"so between {least:.3g} and {most:.3g} with {CONFIDENCE:.1%} confidence.",
            "That contradicts the bound. Do not sail this plan."
            if self.contradicted
            else "That agrees with the bound.",
        ]
        if self.plan.timed_out:
            lines.append("The time ran out. This is the best checked plan, and a cheaper one may exist.")
        return lines


def sampled(harbour: Harbour, plan: FleetPlan) -> Outcome:
    settings = harbour.settings
    return Outcome(harbour, plan, contact_rate(harbour.problem, plan, settings.samples, settings.seed))
