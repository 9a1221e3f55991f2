"""Ferranti's planner: contouring control, discs against ellipses, and parallel nonconvex ADMM."""

from contextlib import suppress
from typing import ClassVar

import numpy as np

from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.close import seeds
from vaarweg.guidance.planners.close.contouring.round import (
    SLOTS,
    STEPS,
    Consensus,
    ContouringRound,
    problem_with,
)
from vaarweg.guidance.planners.close.formulation import Solved
from vaarweg.guidance.planners.close.traffic import wrong_sides
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import PlanningError, Proposal, Rounds, Situation

SETTLED_BEAMS = 0.05
BROKEN_BEAMS = 0.1  # inside an ellipse
# In the units of the cost, in which not moving for the whole horizon is 100.
WRONG_SIDE = 30.0
LOYALTY = 1.0


class ContouringPlanner:
    rounds: ClassVar[Rounds] = Rounds(least=1, most=4, parallel=True, thrust=True)

    def __init__(self) -> None:
        for slots in SLOTS:  # now, and not while a ship waits for an answer
            problem_with(slots)

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        last: Consensus | None = last_round.consensus if last_round else situation.memory
        seed = seeds.continued(situation, STEPS, last.trajectory if last else None)
        turn = ContouringRound(situation, seed, last)
        tolerance_m = SETTLED_BEAMS * situation.passage.vessel.hull.beam_m
        if last_round and last and turn.change_m(last) < tolerance_m:  # the last solution still stands
            plan = last_round.plan if seed is last.trajectory else seed.plan(situation)
            kept = Consensus(seed, turn.pushes, last.moved_m, last.depth_m)
            return Proposal(plan, plan.track, True, kept, turn.terms(seed))

        trajectory = _best(situation, turn, explores=last_round is None)
        plan = trajectory.plan(situation)
        moves_m = np.hypot(trajectory.east - seed.east, trajectory.north - seed.north)
        moved_m = float(moves_m[turn.weight > 0].max(initial=0.0))
        consensus = Consensus(trajectory, turn.pushes, moved_m, turn.depth_m(trajectory))
        settled = max(moved_m, turn.residual_m) < tolerance_m
        return Proposal(plan, plan.track, settled, consensus, turn.terms(trajectory))


def _best(situation: Situation, turn: ContouringRound, explores: bool) -> Trajectory:
    """Carry on from the last plan. If that is broken, stuck or unlawful, try other seeds too."""
    found: list[Solved] = []

    def clear_from(seed: Trajectory) -> bool:
        with suppress(PlanningError):
            found.append(turn.solve(seed))
        return any(map(is_clear, found))

    def is_clear(solved: Solved) -> bool:
        return turn.depth_m(solved.trajectory) < BROKEN_BEAMS * situation.passage.vessel.hull.beam_m

    def score(solved: Solved) -> float:
        unlawful = wrong_sides(situation, solved.trajectory.track, turn.ships)
        return solved.cost + WRONG_SIDE * unlawful - LOYALTY * (solved is found[0])

    clear = clear_from(turn.seed)
    explores = explores and bool(found) and seeds.worth_exploring(situation, found[0].trajectory, turn.ships)
    if clear and not explores:
        return found[0].trajectory
    if explores and turn.stalled:
        for seed in seeds.sidesteps(situation, STEPS):
            clear_from(seed)
    if clear_from(seeds.lawful(situation, STEPS)) or clear_from(stop := seeds.stopping(situation, STEPS)):
        return min(filter(is_clear, found), key=score).trajectory
    # Ellipses take more room than hulls, and to their cost a quick way through a ship beats a slow touch.
    choices = [*(each.trajectory for each in sorted(found, key=score)), stop]
    return min(choices, key=lambda each: check(situation, each.plan(situation)).danger)
