"""The reference: the paper's method alone. Soft risk, a tuned IPOPT, and up to three warm-started rounds."""

from functools import cache

from vaarweg.guidance.planners.mpc.nadmm import take_turn
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planners.mpc.problem import Problem
from vaarweg.guidance.planning import Proposal, Rounds, Situation

NEAREST_SHIPS = 8
RISK = 10.0  # K. Nothing else keeps ships apart here; docs/figures.md says how it was chosen.
IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-3,
    # The problem is scaled already.
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "min_refinement_steps": 0,
}
# IPOPT's first barrier. From a cold start the small one stops at a plan straight through the other ship.
WARM_MU, COLD_MU = 1e-3, 0.1


@cache
def _problem(mu_init: float) -> Problem:
    return Problem("ipopt", {"ipopt": {**IPOPT, "mu_init": mu_init}}, slots=NEAREST_SHIPS)


class BaselinePlanner:
    rounds = Rounds(least=1, most=3)

    def __init__(self) -> None:
        self._warm, self._cold = _problem(WARM_MU), _problem(COLD_MU)

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        prediction = Prediction(situation, prefers_slowing=True)
        prediction.weights = prediction.weights._replace(risk=RISK)
        solved_before = last_round is not None or situation.memory is not None
        problem = self._warm if solved_before else self._cold
        return take_turn(problem, prediction, prediction.continued, last_round)
