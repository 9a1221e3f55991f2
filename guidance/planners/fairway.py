"""The default planner: the paper's MPC with true hull margins, seeded from the lattice, on Fatrop."""

from functools import cache

from guidance.mpc.lattice import lattice
from guidance.mpc.manoeuvres import Manoeuvres, sail
from guidance.mpc.nadmm import take_turn
from guidance.mpc.outlook import Outlook
from guidance.mpc.problem import Problem
from guidance.planning import Proposal, Rounds, Situation

NEAREST_SHIPS = 3  # at each step of the horizon; the safety check sees them all
EXPLORE_EVERY = 4  # cycles, while the plan being sailed still keeps its margins
LOYALTY_STEPS = 0.25  # of delay: what a new manoeuvre must save to replace one already begun
FATROP = {
    "structure_detection": "auto",
    "fatrop": {
        "print_level": 0,
        "mu_init": 1e-3,
        "tol": 1e-3,
        "max_iter": 60,
        "bound_push": 1e-3,
        "bound_frac": 1e-2,
    },
}


@cache
def _problem() -> Problem:
    return Problem("fatrop", FATROP, slots=NEAREST_SHIPS, hull_walls=True)


class FairwayPlanner:
    rounds = Rounds(least=1, most=6)

    def __init__(self) -> None:
        self._problem = _problem()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        outlook = Outlook(situation)
        if _worth_exploring(outlook, first_round=last_round is None) and (better := _better_start(outlook)):
            return take_turn(self._problem, outlook, better, None, damped=True)
        return take_turn(self._problem, outlook, outlook.continued, last_round, damped=True)


def _worth_exploring(outlook: Outlook, first_round: bool) -> bool:
    situation, scales = outlook.situation, outlook.passage.scales
    cycle = int(situation.times[0] / scales.period_s) + outlook.passage.vessel.mmsi
    if first_round and cycle % EXPLORE_EVERY == 0:
        return True
    scores = outlook.score(outlook.continued)
    return bool(scores.breaches[0] + scores.margins[0] > 2 * scales.step_s)


def _better_start(outlook: Outlook) -> Manoeuvres | None:
    manoeuvres = lattice(outlook)
    totals = outlook.score(manoeuvres).total
    totals[0] -= LOYALTY_STEPS * outlook.passage.scales.step_s
    best = int(totals.argmin())
    if best == 0:
        return None
    return sail(outlook.situation, manoeuvres.legs.offset_m[best, None], manoeuvres.speeds_mps[best, None])
