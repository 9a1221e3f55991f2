"""The default planner: the paper's MPC with true hull margins, seeded from the lattice."""

from vaarweg.guidance.planners.mpc.condensed import CondensedProblem
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planners.mpc.nadmm import take_turn
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import Proposal, Rounds, Situation
from vaarweg.guidance.scales import STEPS

EXPLORE_EVERY = 3  # cycles, while the plan being sailed still keeps its margins
# Short of a margin.
PINCHED_BEAMS = 0.3
BROKEN_BEAMS = 2.0
LOYALTY_STEPS = 0.25  # of delay: what a new manoeuvre must save to replace one already begun


class FairwayPlanner:
    rounds = Rounds(least=1, most=20)

    def __init__(self) -> None:
        self._problem = CondensedProblem()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        outlook = Prediction(situation)
        if _worth_exploring(outlook, first_round=last_round is None) and (better := _better_start(outlook)):
            return take_turn(self._problem, outlook, better, None)
        return take_turn(self._problem, outlook, outlook.continued, last_round)


def _worth_exploring(outlook: Prediction, first_round: bool) -> bool:
    """When the plan being sailed is broken, and now and then in case a better one has opened up."""
    near = outlook.domains.near(outlook.continued)
    at_the_horizon = near.moment >= STEPS - 1
    if (~at_the_horizon & ((near.beams_short > BROKEN_BEAMS) | (near.wrong_side_cost > 0.5))).any():
        return True
    # A jump unsettles everyone, and the solver can mend what has only just come over the horizon.
    if not first_round or near.too_close[at_the_horizon].any():
        return False
    cycle = int(outlook.situation.times[0] / outlook.passage.scales.period_s) + outlook.passage.vessel.mmsi
    return cycle % EXPLORE_EVERY == 0 or bool((near.beams_short > PINCHED_BEAMS).any())


def _better_start(outlook: Prediction) -> Manoeuvres | None:
    to_beat_s = outlook.score(outlook.continued).total[0] - LOYALTY_STEPS * outlook.passage.scales.step_s
    manoeuvres = lattice(outlook, to_beat_s)
    totals = outlook.score(manoeuvres).total
    best = int(totals.argmin())
    return manoeuvres.pick(best) if totals[best] < to_beat_s else None
