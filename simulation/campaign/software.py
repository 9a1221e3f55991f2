"""How a planner did as software: its errors, fallbacks, alarms and CPU time. A part of report.json."""

import statistics
from collections.abc import Iterable, Iterator, Sequence

from pydantic import BaseModel

from vaarweg.simulation.campaign.bounds import Rate, rate
from vaarweg.simulation.campaign.scoring import Score

CARRIED_ABOVE = 0.5  # of the cycles in which the planner was needed


class SoftwareFigures(BaseModel):
    errors: Rate  # of the runs
    asked_cycles: int  # in which the planner was needed
    fallback_cycles: int
    no_plans: int
    alarms: int
    runs_with_alarms: int
    plan_cpu_s: float | None  # medians over the runs, since the first in each process also builds its solver
    run_cpu_s: float | None

    @classmethod
    def of(cls, scores: Sequence[Score]) -> "SoftwareFigures":
        def middle(values: Iterable[float | None]) -> float | None:
            known = [each for each in values if each is not None]
            return statistics.median(known) if known else None

        return cls(
            errors=rate(sum(bool(each.errors) for each in scores), len(scores)),
            asked_cycles=sum(each.asked_cycles for each in scores),
            fallback_cycles=sum(each.fallback_cycles for each in scores),
            no_plans=sum(each.no_plans for each in scores),
            alarms=sum(each.alarms for each in scores),
            runs_with_alarms=sum(bool(each.alarms) for each in scores),
            plan_cpu_s=middle(each.plan_cpu_s for each in scores),
            run_cpu_s=middle(each.run_cpu_s for each in scores),
        )

    @property
    def carried(self) -> bool:
        """Then the scores are mostly the fallback's."""
        return self.fallback_cycles > CARRIED_ABOVE * self.asked_cycles

    def rows(self) -> Iterator[tuple[str, str]]:
        share = f" ({self.fallback_cycles / self.asked_cycles:.1%})" if self.asked_cycles else ""
        yield "Errors", self.errors.in_words()
        yield "Fallbacks", f"{self.fallback_cycles} of {self.asked_cycles} cycles{share}"
        yield "No plan found", f"{self.no_plans} times"
        yield "Alarms", f"{self.alarms}, in {self.runs_with_alarms} of {self.errors.of} runs"
        yield "CPU for a plan", "none" if self.plan_cpu_s is None else f"{1000 * self.plan_cpu_s:.1f} ms"
        yield "CPU for a run", "none" if self.run_cpu_s is None else f"{self.run_cpu_s:.1f} s"
