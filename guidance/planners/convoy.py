"""A leader sails her route as the default planner would. Her followers flock by NMPC."""

from dataclasses import replace
from functools import cache

import numpy as np

from guidance.convoy import flock
from guidance.convoy.flock import Flock, Goal, headway_m
from guidance.convoy.problem import MATES, SHIPS, Flocking, FollowerProblem
from guidance.convoy.seeds import seeds
from guidance.mpc.linearise import linearise, nearest_slots
from guidance.mpc.manoeuvres import Manoeuvres, sail
from guidance.mpc.nadmm import towards
from guidance.mpc.outlook import Outlook
from guidance.planners.fairway import FairwayPlanner
from guidance.planning import Proposal, Situation
from guidance.scales import STEPS
from nautical.geometry import Floats
from nautical.hulls import Hull

NEAREST_OBSTACLES = 3  # at each step of the horizon; the safety check sees them all
LOYALTY_STEPS = 0.2  # what a new place in the convoy must save

_problem = cache(FollowerProblem)


class ConvoyPlanner:
    rounds = FairwayPlanner.rounds._replace(in_company=True)

    def __init__(self, obstacles: int = NEAREST_OBSTACLES) -> None:
        self._problem, self._alone = _problem(obstacles), FairwayPlanner()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        if not situation.follows:
            return self._alone.propose(situation, last_round)
        company, outlook = Flock(situation), Outlook(_with_headway(situation))
        tried = seeds(outlook, company)
        totals = _costs(outlook, company, tried)
        totals[0] -= LOYALTY_STEPS * outlook.passage.scales.step_s
        best = int(totals.argmin())
        seed = sail(situation, tried.legs.offset_m[best, None], tried.speeds_mps[best, None])

        mates = np.array([ship.mate is not None for ship in situation.neighbours])
        obstacles = np.array([ship.obstacle for ship in situation.neighbours])
        no_consensus = np.zeros((2, STEPS))
        instance = linearise(outlook, seed, 0, no_consensus, no_consensus, 0.0)
        ships, *walls = (
            nearest_slots(outlook, seed, instance.guess, count, among)
            for count, among in (
                (SHIPS, ~mates & ~obstacles),
                (MATES, mates),
                (self._problem.obstacles, obstacles),
            )
        )
        goal = company.goal._replace(along_m=company.goal.along_m - situation.station.along_m)
        solution = self._problem.solve(
            instance._replace(slots=ships), Flocking(goal, company.weights, *walls)
        )
        steps = towards(outlook, seed, solution)
        plan = steps.plan(int(_costs(outlook, company, steps).argmin()))
        return Proposal(plan, plan.track, settled=True)


def _with_headway(situation: Situation) -> Situation:
    """Each mate that goes before her is longer, by the run in which she may learn of a stop."""
    longer_m = 2 * headway_m(situation)
    neighbours = tuple(
        replace(ship, hull=Hull(ship.hull.length_m + longer_m, ship.hull.beam_m))
        if ship.mate and ship.mate.goes_before
        else ship
        for ship in situation.neighbours
    )
    return replace(situation, neighbours=neighbours)


def _costs(outlook: Outlook, company: Flock, manoeuvres: Manoeuvres) -> Floats:
    """With true hulls, and in seconds as `Scores` has them."""
    scales, poses, speeds_mps = outlook.passage.scales, manoeuvres.poses, manoeuvres.speeds_mps
    own = Goal(*(rows[:, 1:] for rows in (*poses[:2], speeds_mps, speeds_mps * poses.deviation)))
    effort = flock.effort(
        np.diff(manoeuvres.legs.offset_m, prepend=outlook.steered_for_m) / scales.offset_m,
        np.diff(speeds_mps) / outlook.passage.vessel.speed_mps,
    )
    steps = flock.flocking(company.weights, company.goal, own) @ flock.DISCOUNTS + effort.sum(axis=1)
    return np.asarray(scales.step_s * steps + outlook.score(manoeuvres).hazards)
