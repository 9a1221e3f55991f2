"""One ship's turn in a round of serial NADMM (equation 12), in the scaled frame of its route."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc.condensed import CondensedProblem
from vaarweg.guidance.planners.mpc.linearise import linearise, states_of, units_of
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres, attainable, sail, within_power
from vaarweg.guidance.planners.mpc.prediction import DISCOUNTS, Prediction
from vaarweg.guidance.planners.mpc.problem import Problem, State
from vaarweg.guidance.planning import Plan, Proposal
from vaarweg.guidance.risk import within_budget
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track

SHORT_STEP_BEAMS = 0.5  # over which the walls are true enough
SHARES = np.array([0.0, 0.2, 0.5, 1.0])  # of the way from the seed to the solution
FOR_THE_WHOLE_STEP = 0.1  # steps of delay, so that a shorter step must be clearly better


class Step(NamedTuple):
    plan: Plan
    gained_little: bool


def take_turn(
    problem: Problem | CondensedProblem, prediction: Prediction, seed: Manoeuvres, last_round: Proposal | None
) -> Proposal:
    """Improve on `seed`. Without a last round, the consensus starts from it."""
    tuning, planned = prediction.passage.tuning, _positions(states_of(prediction, seed))
    shared, multipliers = planned, np.zeros_like(planned)
    if last_round is not None and last_round.consensus is not None:
        shared, multipliers = planned + last_round.consensus / tuning.penalty, last_round.consensus

    multipliers = multipliers - tuning.penalty * (1 - tuning.relaxation) * (planned - shared)
    solution = problem.solve(linearise(prediction, seed, problem.slots, shared, multipliers, tuning.penalty))
    if problem.hull_walls:
        step = _damped_step(prediction, seed, solution, planned)
        planned = _sailed(prediction, step.plan)
    else:
        step, planned = _whole_step(prediction, solution), _positions(solution)
    multipliers = multipliers + tuning.penalty * (planned - shared)

    gap = multipliers / tuning.penalty
    settled = step.gained_little or bool((abs(gap) * DISCOUNTS[1:]).max() < tuning.settled_gap)
    settled = settled or (last_round is not None and _meets_budget_alone(prediction, step.plan))
    return Proposal(step.plan, _displaced(prediction, step.plan, gap), settled, consensus=multipliers)


def _meets_budget_alone(prediction: Prediction, plan: Plan) -> bool:
    """Each round moves the risk, and so the margins. With nobody to agree with, the next cycle can polish."""
    situation = prediction.situation
    if prediction.exposure is None or any(ship.cooperates for ship in situation.neighbours):
        return False
    return within_budget(situation, plan)


def _whole_step(prediction: Prediction, solution: State) -> Step:
    return Step(sail(prediction.situation, *_controls(prediction, solution)).plan(), gained_little=False)


def towards(prediction: Prediction, seed: Manoeuvres, solution: State) -> Manoeuvres:
    ends = zip((seed.legs.offset_m, seed.speeds_mps), _controls(prediction, solution), strict=True)
    return sail(prediction.situation, *(old + SHARES[:, None] * (new - old) for old, new in ends))


def _damped_step(prediction: Prediction, seed: Manoeuvres, solution: State, seeded: Floats) -> Step:
    """The walls are true only near the seed, so a long step is cut short where true hulls say so."""
    moved = abs(_positions(solution) - seeded).max(axis=1)
    moved_m = moved @ units_of(prediction)[:2]
    if moved_m < SHORT_STEP_BEAMS * prediction.passage.vessel.hull.beam_m:
        return _whole_step(prediction, solution)._replace(gained_little=True)
    steps = towards(prediction, seed, solution)
    totals = prediction.score(steps).total
    best = 1 + int((totals - FOR_THE_WHOLE_STEP * prediction.passage.tuning.step_s * SHARES)[1:].argmin())
    if totals[best] > totals[0] + prediction.passage.tuning.horizon_s / 2:  # a breach that no wall stands for
        return Step(steps.plan(0), gained_little=True)
    gained_little = abs(totals[0] - totals[best]) < prediction.passage.tuning.settled_gain * totals[0]
    return Step(steps.plan(best), bool(gained_little))


def _controls(prediction: Prediction, solution: State) -> tuple[Floats, Floats]:
    situation, units = prediction.situation, units_of(prediction)
    speeds_mps = attainable(situation, within_power(situation, solution.speed[None] * units.speed_mps))
    return solution.offset[None, 1:] * units.offset_m, speeds_mps


def _positions(states: State) -> Floats:
    return np.array((states.along[1:], states.cross_track[1:]))


def _sailed(prediction: Prediction, plan: Plan) -> Floats:
    """Where the ship will really be, which a linear model only comes near."""
    units, along_m = units_of(prediction), plan.along_m[1:] - prediction.situation.station.along_m
    return np.array((along_m / units.along_m, plan.cross_track_m[1:] / units.offset_m))


def _displaced(prediction: Prediction, plan: Plan, gap: Floats) -> Track:
    units = units_of(prediction)
    along_m = plan.along_m + np.append(0.0, gap[0]) * units.along_m
    across_m = plan.cross_track_m + np.append(0.0, gap[1]) * units.offset_m
    east, north, _ = prediction.passage.line.place(along_m, across_m)
    return Track(plan.track.times, east, north, plan.track.heading)
