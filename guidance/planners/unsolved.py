"""Plans that need no solver, whichever planner is in use: the route itself, and the best of the lattice."""

from dataclasses import dataclass, replace

from vaarweg.guidance.leeway import least_speed_mps
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.prediction import Prediction, prediction_of
from vaarweg.guidance.planning import Alternatives, Plan, Situation
from vaarweg.guidance.risk import within_budget

OFFERED = 6  # of the lattice's cheapest


@dataclass(frozen=True)
class Undisturbed:
    plan: Plan
    conflicts: frozenset[int]  # the ships inside whose margin it would come
    will_do: bool


def undisturbed(situation: Situation) -> Undisturbed:
    """The route at full speed."""
    prediction, tuning = prediction_of(situation), situation.passage.tuning
    route = prediction.undisturbed
    near, plan = prediction.domains.near(route), route.plan()
    conflicts = frozenset(
        situation.neighbours[ship].mmsi for ship in set(near.ship[near.beams_short > 0].tolist())
    )
    quiet = not conflicts and prediction.hazards_s(route)[0] < tuning.negligible_steps * tuning.step_s
    return Undisturbed(plan, conflicts, bool(quiet) and within_budget(situation, plan))


def alternatives(situation: Situation) -> Alternatives:
    """The cheapest plain manoeuvres, and then a stop."""
    prediction, passage = prediction_of(situation), situation.passage
    manoeuvres = lattice(prediction)
    cheapest = prediction.score(manoeuvres).total.argsort(kind="stable")[:OFFERED]
    plans = tuple(map(manoeuvres.plan, (*cheapest, -1)))
    if situation.held_speed_mps is not None:
        return Alternatives(plans, with_throttle=alternatives(replace(situation, held_speed_mps=None)))
    if not least_speed_mps(passage.vessel, situation.fix):
        return Alternatives(plans)
    stopped = replace(situation, held_speed_mps=passage.holding_speed_mps(situation.station.along_m))
    return Alternatives(plans, drifting=Prediction(stopped).continued.plan())
