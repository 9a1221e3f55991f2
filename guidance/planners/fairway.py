"""The default planner: the paper's MPC with true hull margins, seeded from the lattice."""

from vaarweg.guidance.planners.mpc.condensed import CondensedProblem
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planners.mpc.nadmm import take_turn
from vaarweg.guidance.planners.mpc.prediction import Prediction, prediction_of
from vaarweg.guidance.planning import Proposal, Rounds, Situation
from vaarweg.guidance.tuning import STEPS


class FairwayPlanner:
    rounds = Rounds(least=1, most=20, keeps_plans=True)

    def __init__(self) -> None:
        self._problem = CondensedProblem()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        prediction = prediction_of(situation)
        explores = _worth_exploring(prediction, first_round=last_round is None)
        if explores and (better := _better_start(prediction)):
            return take_turn(self._problem, prediction, better, None)
        return take_turn(self._problem, prediction, prediction.continued, last_round)


def _worth_exploring(prediction: Prediction, first_round: bool) -> bool:
    """When the plan being sailed is broken, and now and then in case a better one has opened up."""
    near, tuning = prediction.domains.near(prediction.continued), prediction.passage.tuning
    at_the_horizon = near.moment >= STEPS - 1
    if (~at_the_horizon & ((near.beams_short > tuning.broken_beams) | (near.wrong_side_cost > 0.5))).any():
        return True
    # A jump unsettles everyone, and the solver can repair what has only just come over the horizon.
    if not first_round or near.too_close[at_the_horizon].any():
        return False
    cycle = int(prediction.situation.times[0] / tuning.period_s) + prediction.passage.vessel.mmsi
    return cycle % tuning.explore_every < 1 or bool((near.beams_short > tuning.pinched_beams).any())


def _better_start(prediction: Prediction) -> Manoeuvres | None:
    tuning = prediction.passage.tuning
    to_beat_s = prediction.score(prediction.continued).total[0] - tuning.loyalty_steps * tuning.step_s
    manoeuvres = lattice(prediction, to_beat_s)
    totals = prediction.score(manoeuvres).total
    best = int(totals.argmin())
    return manoeuvres.pick(best) if totals[best] < to_beat_s else None
