"""A leader sails its route as the default planner would. Its followers flock by NMPC."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planners.flocking import flock
from vaarweg.guidance.planners.flocking.flock import Flock, Goal, headway_m
from vaarweg.guidance.planners.flocking.problem import MEMBERS, SHIPS, Flocking, FollowerProblem
from vaarweg.guidance.planners.flocking.seeds import seeds
from vaarweg.guidance.planners.mpc.domains import ClosePasses
from vaarweg.guidance.planners.mpc.linearise import linearise, nearest_slots
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planners.mpc.nadmm import towards
from vaarweg.guidance.planners.mpc.prediction import DISCOUNTS, Prediction
from vaarweg.guidance.planning import Neighbour, Plan, Proposal, Situation
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull

NEAREST_OBSTACLES = 3  # at each step of the horizon; the guard sees them all
PROMISING = 10.0  # a seed that costs less than this many times the plan may end up better
LOYALTY_STEPS = 0.1  # what a new place in the convoy must save
SQUEEZED_BEAMS = 0.05  # short of a margin: less is the solver's tolerance
PRICE_OF_A_SQUEEZE = 80.0  # steps of delay, per beam and step

_problem = cache(FollowerProblem)


class Improved(NamedTuple):
    plan: Plan
    cost: float
    squeezed: bool


class ConvoyPlanner:
    rounds = FairwayPlanner.rounds._replace(in_company=True)

    def __init__(self, obstacles: int = NEAREST_OBSTACLES) -> None:
        self._problem, self._alone = _problem(obstacles), FairwayPlanner()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        if not situation.follows:
            return self._alone.propose(situation, last_round)
        convoy, prediction = Flock(situation), Prediction(_with_headway(situation))
        prediction.weights = prediction.weights._replace(risk=0.0)  # only the margins count
        # Repair the current plan first. Otherwise a slight lag would seem a reason to drop it.
        repaired = self._improved(prediction, convoy, prediction.continued)
        tried = seeds(prediction, convoy)
        totals, squeezes = _costs(prediction, convoy, tried)
        if repaired.squeezed:  # otherwise a rough seed is forgiven what the solver may repair
            totals += squeezes
        best, loyalty = int(totals.argmin()), LOYALTY_STEPS * prediction.passage.tuning.step_s
        plan = repaired.plan
        if best and totals[best] < PROMISING * repaired.cost:
            other = self._improved(prediction, convoy, tried.pick(best))
            plan = other.plan if other.cost < repaired.cost - loyalty else plan
        return Proposal(plan, plan.track, settled=True)

    def _improved(self, prediction: Prediction, convoy: Flock, seed: Manoeuvres) -> Improved:
        situation, no_consensus = prediction.situation, np.zeros((2, STEPS))
        members = np.array([ship.mate is not None for ship in situation.neighbours])
        obstacles = np.array([ship.obstacle for ship in situation.neighbours])
        instance = linearise(prediction, seed, 0, no_consensus, no_consensus, 0.0)
        kinds = (SHIPS, ~members & ~obstacles), (MEMBERS, members), (self._problem.obstacles, obstacles)
        ships, *walls = (nearest_slots(prediction, seed, instance.guess, *kind) for kind in kinds)
        goal, here_m = convoy.goal, situation.station.along_m
        goal = goal._replace(along_m=goal.along_m - here_m, foremost_m=goal.foremost_m - here_m)
        solution = self._problem.solve(instance._replace(slots=ships), Flocking(goal, convoy.weights, *walls))
        steps = towards(prediction, seed, solution)
        totals, squeezes = _costs(prediction, convoy, steps)
        best = int((totals + squeezes).argmin())
        return Improved(steps.plan(best), totals[best] + squeezes[best], squeezes[best] > totals[best] / 4)


def _with_headway(situation: Situation) -> Situation:
    """Each convoy ship ahead is made longer astern, by the run before we may learn that it stops."""
    astern_m = headway_m(situation)

    def longer(ship: Neighbour) -> Neighbour:
        track, hull = ship.track, Hull(ship.hull.length_m + astern_m, ship.hull.beam_m)
        bow = np.array((np.sin(track.heading), np.cos(track.heading)))
        east, north = np.array((track.east, track.north)) - astern_m / 2 * bow
        return replace(ship, hull=hull, track=replace(track, east=east, north=north))

    ships = (longer(s) if s.mate and s.mate.goes_before else s for s in situation.neighbours)
    return replace(situation, neighbours=tuple(ships))


def _costs(prediction: Prediction, convoy: Flock, manoeuvres: Manoeuvres) -> tuple[Floats, Floats]:
    """With true hulls, and in seconds as `Scores` has them. The price of any squeeze comes apart."""
    tuning, poses, speeds_mps = prediction.passage.tuning, manoeuvres.poses, manoeuvres.speeds_mps
    own = Goal(*(rows[:, 1:] for rows in (*poses[:2], speeds_mps, speeds_mps * poses.deviation)))
    effort = flock.effort(
        np.diff(manoeuvres.legs.offset_m, prepend=prediction.steered_for_m) / tuning.offset_m,
        np.diff(speeds_mps) / prediction.passage.vessel.speed_mps,
        (manoeuvres.legs.offset_m - poses.cross_track_m[:, :-1]) / tuning.offset_m,
    )
    steps = flock.flocking(convoy.weights, convoy.goal, own) @ flock.DISCOUNTS + effort.sum(axis=1)
    scores = prediction.score(manoeuvres)
    squeezes = _squeezing(prediction, scores.close_passes, len(steps))
    return tuning.step_s * steps + scores.hazards, tuning.step_s * squeezes


def _squeezing(prediction: Prediction, near: ClosePasses, count: int) -> Floats:
    """A soft margin would let a follower plan through a gap that is too narrow once the margin is hard.

    By then it could only stop, and it cannot go astern.
    """
    ships = prediction.situation.neighbours
    walls = np.array([ship.fixed or bool(ship.mate and ship.mate.goes_before) for ship in ships])
    short = np.maximum(near.beams_short - SQUEEZED_BEAMS, 0.0) * walls[near.ship]
    steps = np.bincount(near.manoeuvre, short * DISCOUNTS[near.moment], count)
    return np.asarray(PRICE_OF_A_SQUEEZE * steps, float)
