"""One ship's turn in a round of serial NADMM (equation 12), in the scaled frame of her route."""

import numpy as np

from guidance.mpc.linearise import linearise, states_of, units_of
from guidance.mpc.manoeuvres import Manoeuvres, sail
from guidance.mpc.outlook import DISCOUNTS, Outlook
from guidance.mpc.problem import Problem, State
from guidance.planning import Plan, Proposal
from nautical.geometry import Floats
from nautical.tracks import Track

PENALTY = 0.02  # beta
RELAXATION = 0.9  # lambda
SETTLED = 0.05  # the largest gap between the planned and the shared track, scaled, and discounted like risk
SHARES = np.array([1.0, 0.5, 0.2])  # of the way from the seed to the solution
FOR_THE_WHOLE_STEP = 0.1  # steps of delay, so that a shorter step must be clearly better


def take_turn(problem: Problem, outlook: Outlook, seed: Manoeuvres, last_round: Proposal | None, damped: bool = False) -> Proposal:
    """Improve on `seed`. Without a last round, the consensus starts from it."""
    planned = _positions(states_of(outlook, seed))
    shared, multipliers = planned, np.zeros_like(planned)
    if last_round is not None and last_round.consensus is not None:
        shared, multipliers = planned + last_round.consensus / PENALTY, last_round.consensus

    multipliers = multipliers - PENALTY * (1 - RELAXATION) * (planned - shared)
    solution = problem.solve(linearise(outlook, seed, problem.slots, shared, multipliers, PENALTY))
    units = units_of(outlook)
    offsets_m, speeds_mps = solution.offset[1:] * units.offset_m, np.clip(solution.speed, 0.0, 1.0) * units.speed_mps
    share, plan = _step_towards(outlook, seed, offsets_m, speeds_mps, SHARES if damped else SHARES[:1])
    multipliers = multipliers + PENALTY * (planned + share * (_positions(solution) - planned) - shared)
    gap = multipliers / PENALTY

    east, north, _ = outlook.passage.line.place(
        plan.along_m + np.append(0.0, gap[0]) * units.along_m,
        plan.cross_track_m + np.append(0.0, gap[1]) * units.offset_m,
    )
    shared_track = Track(plan.track.times, east, north, plan.track.heading)
    return Proposal(plan, shared_track, settled=bool((abs(gap) * DISCOUNTS[1:]).max() < SETTLED), consensus=multipliers)


def _step_towards(outlook: Outlook, seed: Manoeuvres, offsets_m: Floats, speeds_mps: Floats, shares: Floats) -> tuple[float, Plan]:
    """The walls are true only near the seed, so a long step is cut short where true hulls say so."""
    old_offsets_m, old_speeds_mps, column = seed.legs.offset_m, seed.speeds_mps, shares[:, None]
    steps = sail(
        outlook.situation,
        old_offsets_m + column * (offsets_m - old_offsets_m),
        old_speeds_mps + column * (speeds_mps - old_speeds_mps),
    )
    if len(shares) == 1:
        return 1.0, steps.plan()
    best = int((outlook.score(steps).total - FOR_THE_WHOLE_STEP * outlook.passage.scales.step_s * shares).argmin())
    return float(shares[best]), steps.plan(best)


def _positions(states: State) -> Floats:
    return np.array((states.along[1:], states.cross_track[1:]))
