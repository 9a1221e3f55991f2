"""The reference: the paper's method alone. Soft risk, IPOPT on its defaults, three warm-started rounds."""

from functools import cache

from vaarweg.guidance.planners.mpc.nadmm import take_turn
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planners.mpc.problem import Problem
from vaarweg.guidance.planning import Proposal, Rounds, Situation

NEAREST_SHIPS = 8
RISK = 10.0  # K. Nothing else keeps ships apart here; docs/figures.md says how it was chosen.
SILENT_IPOPT = {"ipopt": {"print_level": 0, "sb": "yes"}}


@cache
def _problem() -> Problem:
    return Problem("ipopt", SILENT_IPOPT, slots=NEAREST_SHIPS)


class BaselinePlanner:
    rounds = Rounds(least=3, most=3)

    def __init__(self) -> None:
        self._problem = _problem()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        prediction = Prediction(situation, prefers_slowing=True)
        prediction.weights = prediction.weights._replace(risk=RISK)
        return take_turn(self._problem, prediction, prediction.continued, last_round)
