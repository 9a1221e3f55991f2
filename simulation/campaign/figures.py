"""The results of a campaign. This is the format of report.json."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import Literal

from pydantic import BaseModel

from vaarweg.simulation.campaign.bounds import CONFIDENCE, Median, Rate, median, rate
from vaarweg.simulation.campaign.folder import Folder, Identity
from vaarweg.simulation.campaign.scoring import Score
from vaarweg.simulation.campaign.set_up import Kind
from vaarweg.simulation.campaign.software import SoftwareFigures

WORST_SHOWN = 10


class Figures(BaseModel):
    """Rates are of runs, which are independent, as the encounters within a run are not."""

    clean: Rate
    contact: Rate
    near_miss: Rate
    grounding: Rate
    stand_off: Rate
    not_arrived: Rate
    rules_kept: Rate  # of the runs with a ruling to judge
    least_clearance_m: float | None
    clearance_m: Median | None
    mean_delay: float | None
    delay: Median | None

    @classmethod
    def of(cls, scores: Sequence[Score]) -> "Figures":
        def share(counts: Callable[[Score], bool], among: Sequence[Score] = scores) -> Rate:
            return rate(sum(map(counts, among)), len(among))

        clearances_m = [each.clearance_m for each in scores if each.clearance_m is not None]
        delays = [each.delay for each in scores if each.delay is not None]
        return cls(
            clean=share(lambda each: not each.faults),
            contact=share(lambda each: each.contact),
            near_miss=share(lambda each: each.near_miss),
            grounding=share(lambda each: each.grounding),
            stand_off=share(lambda each: each.stand_off),
            not_arrived=share(lambda each: each.not_arrived),
            rules_kept=share(lambda each: not each.breaches, [each for each in scores if each.rulings]),
            least_clearance_m=min(clearances_m, default=None),
            clearance_m=median(clearances_m),
            mean_delay=fmean(delays) if delays else None,
            delay=median(delays),
        )

    def rows(self) -> Iterator[tuple[str, str]]:
        yield "Clean", self.clean.in_words()
        yield "Contact", self.contact.in_words()
        yield "Near miss", self.near_miss.in_words()
        yield "Grounding", self.grounding.in_words()
        yield "Stand-off", self.stand_off.in_words()
        yield "Not arrived", self.not_arrived.in_words()
        yield "Rules kept", self.rules_kept.in_words()
        yield "Least clearance", metres(self.least_clearance_m)
        yield "Median clearance", _bounded(self.clearance_m, metres)
        yield "Mean delay", percent(self.mean_delay)
        yield "Median delay", _bounded(self.delay, percent)


class WorstRun(Score):
    command: str
    report: str | None = None  # within the folder


class PlannerFigures(BaseModel):
    overall: Figures
    by_kind: dict[Kind, Figures]
    worst: list[WorstRun]
    software: SoftwareFigures | None = None  # the first release kept none
    code: str = ""
    rank: int | None = None

    def rows(self) -> Iterator[tuple[str, str]]:
        yield from self.overall.rows()
        yield from self.software.rows() if self.software else ()

    @property
    def demoted(self) -> str | None:
        """Why its scores do not count for its rank."""
        if self.software and self.software.errors.count:
            return "it had errors"
        return "the fallback did most of its steering" if self.software and self.software.carried else None

    def best_first(self) -> tuple[float, ...]:
        overall, software = self.overall, self.software
        own = (software.errors.count, software.carried) if software else (0, False)
        harm = overall.contact.count + overall.grounding.count
        delay = math.inf if overall.mean_delay is None else overall.mean_delay
        return *own, harm, -overall.clean.count, delay


class Report(BaseModel):
    version: Literal[1] = 1
    set_up: Identity
    first_seed: int
    runs: int  # for each planner
    confidence: float = CONFIDENCE
    planners: dict[str, PlannerFigures]

    @property
    def has_faults(self) -> bool:
        return any(each.overall.clean.count < self.runs for each in self.planners.values())

    def table(self) -> list[list[str]]:
        """A column for each planner, with a heading."""
        columns = [dict(each.rows()) for each in self.planners.values()]
        if len(columns) > 1:
            ranks = ({"Rank": str(each.rank or "none")} for each in self.planners.values())
            columns = [rank | column for rank, column in zip(ranks, columns, strict=True)]
        return [["", *self.planners], *([label, *(each[label] for each in columns)] for label in columns[0])]

    def remarks(self) -> Iterator[str]:
        for name, figures in self.planners.items():
            if figures.demoted:
                yield f"Do not credit {name} with these figures: {figures.demoted}."


def ranked(planners: dict[str, PlannerFigures]) -> dict[str, PlannerFigures]:
    """The best first. Equals share a rank."""
    keys = {name: each.best_first() for name, each in planners.items()}
    ranks = {name: 1 + sum(other < key for other in keys.values()) for name, key in keys.items()}
    order = sorted(planners, key=ranks.__getitem__)
    return {name: planners[name].model_copy(update={"rank": ranks[name]}) for name in order}


def planner_figures(scores: Sequence[Score], folder: Folder) -> PlannerFigures:
    kinds = {kind: [each for each in scores if each.kind is kind] for kind in Kind}
    worst = sorted(scores, key=_best_last)[:WORST_SHOWN]
    return PlannerFigures(
        overall=Figures.of(scores),
        by_kind={kind: Figures.of(each) for kind, each in kinds.items() if each},
        worst=[
            WorstRun(**each.model_dump(), command=folder.command(each), report=folder.report(each))
            for each in worst
        ],
        software=SoftwareFigures.of(scores),
        code=scores[0].code,
    )


def _best_last(score: Score) -> tuple[bool, bool, bool, bool, float]:
    clearance_m = math.inf if score.clearance_m is None else score.clearance_m
    return not score.errors, not score.contact, not score.grounding, not score.faults, clearance_m


def metres(value: float | None) -> str:
    return "none" if value is None else f"{value:.{1 if value >= 2 else 2}f} m"


def percent(value: float | None) -> str:
    return "none" if value is None else f"{value:.1%}"


def _bounded(middle: Median | None, shown: Callable[[float | None], str]) -> str:
    if middle is None or middle.low is None:
        return shown(middle.value if middle else None)
    return f"{shown(middle.value)} ({shown(middle.low)} to {shown(middle.high)})"
