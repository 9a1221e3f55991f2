"""Plans that need no solver: her route when nothing is in the way, and a way out when the solver has none."""

from dataclasses import dataclass, replace

from vaarweg.guidance.leeway import way_on_mps
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.risk import within_budget
from vaarweg.guidance.safety import Verdict, check

NEGLIGIBLE_STEPS = 0.05  # of delay: hazards below this are not worth a solve
CHECKED = 6  # of the lattice's cheapest


@dataclass(frozen=True)
class Undisturbed:
    plan: Plan
    conflicts: frozenset[int]  # the ships inside whose margin it would take her
    will_do: bool


def undisturbed(situation: Situation) -> Undisturbed:
    """Her route at full speed."""
    outlook = Prediction(situation)
    near, plan = outlook.domains.near(outlook.undisturbed), outlook.undisturbed.plan()
    conflicts = frozenset(situation.neighbours[ship].mmsi for ship in set(near.ship[near.beams_short > 0]))
    negligible_s = NEGLIGIBLE_STEPS * situation.passage.scales.step_s
    quiet = not conflicts and outlook.score(outlook.undisturbed).hazards[0] < negligible_s
    return Undisturbed(plan, conflicts, bool(quiet) and within_budget(situation, plan))


def fallback(situation: Situation, rejected: Plan | None = None) -> tuple[Plan, Verdict]:
    """The cheapest plain manoeuvre that passes the check, or else the least dangerous, stopping included.

    Of those that pass, one within the risk budget comes first.
    """
    outlook = Prediction(situation)
    manoeuvres = lattice(outlook)
    cheapest = outlook.score(manoeuvres).total.argsort(kind="stable")[:CHECKED]
    failed: list[tuple[Plan, Verdict]] = []
    overspent: list[tuple[Plan, Verdict]] = []
    for plan in [*map(manoeuvres.plan, (*cheapest, -1)), *filter(None, [rejected])]:
        verdict = check(situation, plan)
        if verdict.passed and within_budget(situation, plan):
            return plan, verdict
        (overspent if verdict.passed else failed).append((plan, verdict))
    if overspent:
        return overspent[0]
    least = min(failed, key=_danger)
    return min([least, *_adrift(situation, *least)], key=_danger)


def _danger(checked: tuple[Plan, Verdict]) -> float:
    return checked[1].danger


def _adrift(situation: Situation, best: Plan, its_verdict: Verdict) -> list[tuple[Plan, Verdict]]:
    """In a cross wind her other plans keep way on.

    A stop gives up her line, so it waits until a ship is close at hand, and must clear every ship.
    """
    passage = situation.passage
    if situation.held_speed_mps is not None or not way_on_mps(passage.vessel, situation.fix):
        return []
    soon = situation.times - situation.times[0] < passage.scales.last_moment_s / 2
    if not any(
        best.track.distances_to(ship.track)[soon].min()
        < passage.vessel.hull.length_m + ship.hull.length_m / 2
        for ship in situation.neighbours
        if ship.mmsi in its_verdict.too_close
    ):
        return []
    stopped = replace(situation, held_speed_mps=passage.holding_speed_mps(situation.station.along_m))
    plan = Prediction(stopped).continued.plan()
    return [] if (verdict := check(situation, plan)).too_close else [(plan, verdict)]
