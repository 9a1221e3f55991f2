"""Ferranti's planner: contouring control, discs against ellipses, and parallel nonconvex ADMM."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from guidance.close import admm, avoidance, seeds
from guidance.close.course import Course
from guidance.close.discs import Ellipse, centres, radii
from guidance.close.formulation import Solved
from guidance.close.problem import Problem
from guidance.close.traffic import Heeded, heeded, wrong_sides
from guidance.close.trajectory import Trajectory
from guidance.planning import PlanningError, Proposal, Rounds, Situation
from nautical.geometry import Floats

STEPS = 50
NEAREST_SHIPS = 3  # at each step of the horizon; the safety check sees them all
PARTNERS = 5  # a message has room for no more
RHO = 0.3  # for a beam
NEGOTIATED_RADII = 1.3  # of her ellipse: further off, the pair has no shared position
SETTLED_BEAMS = 0.05
BROKEN_BEAMS = 0.15  # inside an ellipse
STALLED = 0.2  # of her cruising speed
# In the units of the cost, in which lying still for the whole horizon is 100.
WRONG_SIDE = 30.0
LOYALTY = 1.0


@dataclass(frozen=True, eq=False)
class Consensus:
    trajectory: Trajectory
    pushes: dict[int, Floats] = field(default_factory=dict)  # by MMSI, on the trajectory's times
    moved_m: float = np.inf  # by the last solve, where it passes another ship
    depth_m: float = 0.0  # inside an ellipse


@cache
def _problem() -> Problem:
    return Problem(STEPS, avoidance.local(NEAREST_SHIPS))


class ContouringPlanner:
    rounds = Rounds(least=1, most=4, parallel=True, thrust=True)

    def __init__(self) -> None:
        self._problem = _problem()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        last: Consensus | None = last_round.consensus if last_round else situation.memory
        seed = seeds.continued(situation, STEPS, last.trajectory if last else None)
        turn = _Round(situation, seed, last)
        tolerance_m = SETTLED_BEAMS * situation.passage.vessel.hull.beam_m
        if last_round and last and max(turn.residual_m, turn.depth_m(seed) - last.depth_m) < tolerance_m:
            kept = Consensus(seed, turn.pushes, last.moved_m, last.depth_m)
            plan = last_round.plan if seed is last.trajectory else None
            if plan and last.moved_m < tolerance_m:  # the same problem has the same solution
                return Proposal(plan, plan.track, True, kept, turn.terms(seed))

        solved = self._best(situation, turn, explores=last_round is None)
        trajectory, plan = solved.trajectory, solved.trajectory.plan(situation)
        moves_m = np.hypot(trajectory.east - seed.east, trajectory.north - seed.north)
        moved_m = float(moves_m[turn.weight > 0].max(initial=0.0))
        consensus = Consensus(trajectory, turn.pushes, moved_m, turn.depth_m(trajectory))
        settled = max(moved_m, turn.residual_m) < tolerance_m
        return Proposal(plan, plan.track, settled, consensus, turn.terms(trajectory))

    def _best(self, situation: Situation, turn: "_Round", explores: bool) -> Solved:
        """Carry on from the last plan. If that is stuck, broken or unlawful, try a fresh seed too."""

        def score(solved: Solved) -> float:
            return solved.cost + WRONG_SIDE * wrong_sides(situation, solved.trajectory.track, turn.ships)

        def afresh() -> Solved:
            return turn.solve(self._problem, seeds.lawful(situation, STEPS))

        try:
            solved = turn.solve(self._problem, turn.seed)
        except PlanningError:
            return afresh()
        broken = turn.depth_m(solved.trajectory) > BROKEN_BEAMS * situation.passage.vessel.hull.beam_m
        if broken or (explores and seeds.worth_exploring(situation, solved.trajectory, turn.ships)):
            with suppress(PlanningError):
                if score(other := afresh()) + LOYALTY < score(solved):
                    return other
        return solved


class _Round:
    """Algorithm 1, begun at step 10 with the plans that have just come in, and ending with step 6."""

    def __init__(self, situation: Situation, seed: Trajectory, last: Consensus | None) -> None:
        self._situation, self._vessel, self.seed = situation, situation.passage.vessel, seed
        self.ships = heeded(situation, seed.times)
        self._ellipses = [self._ellipse(her, avoidance.KEPT_BEAMS) for her in self.ships]
        self._when = np.array([her.when for her in self.ships]).reshape(-1, STEPS + 1) > 0
        self._when[:, 0] = False
        self._measured: dict[Trajectory, Floats] = {}
        self.pushes: dict[int, Floats] = {}
        self._ours: dict[int, Floats] = {}
        self.weight, self._pull, self.residual_m = np.zeros(STEPS + 1), np.zeros((2, STEPS + 1)), 0.0
        near = self._radii(seed)
        for k in near.min(axis=1).argsort(kind="stable"):
            if near[k].min() < NEGOTIATED_RADII:
                self._negotiate(self.ships[k], near[k] < NEGOTIATED_RADII, last)

    def solve(self, problem: Problem, seed: Trajectory) -> Solved:
        """What was agreed holds only for the manoeuvre that it was agreed for."""
        situation, vessel = self._situation, self._vessel
        centre = np.array((seed.east, seed.north)) + self._pull / np.maximum(self.weight, 1.0)
        weight = (seed is self.seed) * self.weight * RHO / 2 / vessel.hull.beam_m**2
        slots = avoidance.slotted(self._ellipses, self._radii(seed), NEAREST_SHIPS)
        stalled = bool(self.weight.any()) and situation.fix.speed_mps < STALLED * vessel.speed_mps
        course = Course(situation, seed, may_go_astern=stalled)
        return problem.solve(course, np.hstack((np.vstack((weight, centre)).T[1:], slots)))

    def depth_m(self, trajectory: Trajectory) -> float:
        nearest = zip(self._radii(trajectory).min(axis=1), self._ellipses, strict=True)
        return float(max([0.0, *((1 - radius) * ellipse.wide_m for radius, ellipse in nearest)]))

    def terms(self, trajectory: Trajectory) -> dict[int, Floats]:
        return {mmsi: admm.terms_for(trajectory.track, ours) for mmsi, ours in self._ours.items()}

    def _negotiate(self, her: Heeded, near: Floats, last: Consensus | None) -> None:
        mmsi, times = her.ship.mmsi, self.seed.times
        push = np.zeros((2, STEPS + 1))
        if last and mmsi in last.pushes:
            push = np.array([np.interp(times, last.trajectory.times, row) for row in last.pushes[mmsi]])
        update = admm.update(
            centres(self.seed.track, self._vessel.hull),
            self._ellipse(her, avoidance.AGREED_BEAMS),
            push,
            admm.heard_from(her, self._situation.passage.scales.period_s),
        )
        self.pushes[mmsi] = update.push * near
        if her.ship.cooperates and len(self._ours) < PARTNERS:
            self._ours[mmsi] = update.ours
        self.weight += near
        self._pull += her.share * near * update.pull
        self.residual_m = max(self.residual_m, float(abs(near * (update.push - push)).max()))

    def _ellipse(self, her: Heeded, beams: float) -> Ellipse:
        gap_m = avoidance.gap_m(self._vessel, her.ship.hull, beams)
        return Ellipse.around(her.track, her.ship.hull, self._vessel.hull, gap_m)

    def _radii(self, trajectory: Trajectory) -> Floats:
        """As [ship, moment], and infinite while she is not heeded."""
        if trajectory not in self._measured:
            discs = centres(trajectory.track, self._vessel.hull)
            rows = np.array([radii(discs, each) for each in self._ellipses]).reshape(self._when.shape)
            self._measured[trajectory] = np.where(self._when, rows, np.inf)
        return self._measured[trajectory]
