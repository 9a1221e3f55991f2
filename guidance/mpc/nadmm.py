"""One ship's turn in a round of serial NADMM (equation 12), in the scaled frame of her route."""

import numpy as np

from guidance.mpc.linearise import linearise, states_of, units_of
from guidance.mpc.manoeuvres import Manoeuvres, sail
from guidance.mpc.outlook import Outlook
from guidance.mpc.problem import Problem, State
from guidance.planning import Proposal
from nautical.geometry import Floats
from nautical.tracks import Track

PENALTY = 0.02  # beta
RELAXATION = 0.9  # lambda
SETTLED = 0.05  # the largest gap between the planned and the shared track, in the scaled frame


def take_turn(problem: Problem, outlook: Outlook, seed: Manoeuvres, last_round: Proposal | None) -> Proposal:
    """Improve on `seed`. Without a last round, the consensus starts from it."""
    planned = _positions(states_of(outlook, seed))
    shared, multipliers = planned, np.zeros_like(planned)
    if last_round is not None and last_round.consensus is not None:
        shared, multipliers = planned + last_round.consensus / PENALTY, last_round.consensus

    multipliers = multipliers - PENALTY * (1 - RELAXATION) * (planned - shared)
    solution = problem.solve(linearise(outlook, seed, problem.slots, shared, multipliers, PENALTY))
    multipliers = multipliers + PENALTY * (_positions(solution) - shared)
    gap = multipliers / PENALTY

    units = units_of(outlook)
    speeds_mps = np.clip(solution.speed, 0.0, 1.0) * units.speed_mps
    plan = sail(outlook.situation, solution.offset[None, 1:] * units.offset_m, speeds_mps[None]).plan()
    east, north, _ = outlook.passage.line.place(
        plan.along_m + np.append(0.0, gap[0]) * units.along_m,
        plan.cross_track_m + np.append(0.0, gap[1]) * units.offset_m,
    )
    shared_track = Track(plan.track.times, east, north, plan.track.heading)
    return Proposal(plan, shared_track, settled=bool(abs(gap).max() < SETTLED), consensus=multipliers)


def _positions(states: State) -> Floats:
    return np.array((states.along[1:], states.cross_track[1:]))
