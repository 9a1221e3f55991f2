"""One ship's turn in a round of serial NADMM (equation 12), in the scaled frame of her route."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc.condensed import CondensedProblem
from vaarweg.guidance.planners.mpc.linearise import linearise, states_of, units_of
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres, attainable, sail, within_her_power
from vaarweg.guidance.planners.mpc.prediction import DISCOUNTS, Prediction
from vaarweg.guidance.planners.mpc.problem import Problem, State
from vaarweg.guidance.planning import Plan, Proposal
from vaarweg.guidance.risk import within_budget
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track

PENALTY = 0.02  # beta
RELAXATION = 0.9  # lambda
SETTLED_GAP = 0.05  # between the planned and the shared track: scaled, and discounted like risk
SETTLED_GAIN = 0.02  # of a plan's cost
SHORT_STEP_BEAMS = 0.5  # over which the walls are true enough
SHARES = np.array([0.0, 0.2, 0.5, 1.0])  # of the way from the seed to the solution
FOR_THE_WHOLE_STEP = 0.1  # steps of delay, so that a shorter step must be clearly better


class Step(NamedTuple):
    plan: Plan
    gained_little: bool


def take_turn(
    problem: Problem | CondensedProblem, outlook: Prediction, seed: Manoeuvres, last_round: Proposal | None
) -> Proposal:
    """Improve on `seed`. Without a last round, the consensus starts from it."""
    planned = _positions(states_of(outlook, seed))
    shared, multipliers = planned, np.zeros_like(planned)
    if last_round is not None and last_round.consensus is not None:
        shared, multipliers = planned + last_round.consensus / PENALTY, last_round.consensus

    multipliers = multipliers - PENALTY * (1 - RELAXATION) * (planned - shared)
    solution = problem.solve(linearise(outlook, seed, problem.slots, shared, multipliers, PENALTY))
    step = _damped_step(outlook, seed, solution) if problem.hull_walls else _whole_step(outlook, solution)
    planned = _sailed(outlook, step.plan) if problem.hull_walls else _positions(solution)
    multipliers = multipliers + PENALTY * (planned - shared)

    gap = multipliers / PENALTY
    settled = step.gained_little or bool((abs(gap) * DISCOUNTS[1:]).max() < SETTLED_GAP)
    settled = settled or (last_round is not None and _meets_budget_alone(outlook, step.plan))
    return Proposal(step.plan, _displaced(outlook, step.plan, gap), settled, consensus=multipliers)


def _meets_budget_alone(outlook: Prediction, plan: Plan) -> bool:
    """Each round moves the risk, and so the margins. With nobody to agree with, the next cycle can polish."""
    situation = outlook.situation
    if outlook.exposure is None or any(ship.cooperates for ship in situation.neighbours):
        return False
    return within_budget(situation, plan)


def _whole_step(outlook: Prediction, solution: State) -> Step:
    return Step(sail(outlook.situation, *_controls(outlook, solution)).plan(), gained_little=False)


def towards(outlook: Prediction, seed: Manoeuvres, solution: State) -> Manoeuvres:
    ends = zip((seed.legs.offset_m, seed.speeds_mps), _controls(outlook, solution), strict=True)
    return sail(outlook.situation, *(old + SHARES[:, None] * (new - old) for old, new in ends))


def _damped_step(outlook: Prediction, seed: Manoeuvres, solution: State) -> Step:
    """The walls are true only near the seed, so a long step is cut short where true hulls say so."""
    moved_m = (
        abs(_positions(solution) - _positions(states_of(outlook, seed))).max(axis=1) @ units_of(outlook)[:2]
    )
    if moved_m < SHORT_STEP_BEAMS * outlook.passage.vessel.hull.beam_m:
        return _whole_step(outlook, solution)._replace(gained_little=True)
    steps = towards(outlook, seed, solution)
    totals = outlook.score(steps).total
    best = 1 + int((totals - FOR_THE_WHOLE_STEP * outlook.passage.scales.step_s * SHARES)[1:].argmin())
    if totals[best] > totals[0] + outlook.passage.scales.horizon_s / 2:  # a breach that no wall stands for
        return Step(steps.plan(0), gained_little=True)
    gained_little = abs(totals[0] - totals[best]) < SETTLED_GAIN * totals[0]
    return Step(steps.plan(best), bool(gained_little))


def _controls(outlook: Prediction, solution: State) -> tuple[Floats, Floats]:
    units = units_of(outlook)
    speeds_mps = attainable(
        outlook.situation, within_her_power(outlook.situation, solution.speed[None] * units.speed_mps)
    )
    return solution.offset[None, 1:] * units.offset_m, speeds_mps


def _positions(states: State) -> Floats:
    return np.array((states.along[1:], states.cross_track[1:]))


def _sailed(outlook: Prediction, plan: Plan) -> Floats:
    """Where she will really be, which a linear model only comes near."""
    units, along_m = units_of(outlook), plan.along_m[1:] - outlook.situation.station.along_m
    return np.array((along_m / units.along_m, plan.cross_track_m[1:] / units.offset_m))


def _displaced(outlook: Prediction, plan: Plan, gap: Floats) -> Track:
    units = units_of(outlook)
    along_m = plan.along_m + np.append(0.0, gap[0]) * units.along_m
    east, north, _ = outlook.passage.line.place(
        along_m, plan.cross_track_m + np.append(0.0, gap[1]) * units.offset_m
    )
    return Track(plan.track.times, east, north, plan.track.heading)
