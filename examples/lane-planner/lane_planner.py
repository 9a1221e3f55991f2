"""A planner with no solver: it tries a few lanes at a few speeds, and takes the cheapest that is safe."""

from itertools import product

import numpy as np
import shapely

from vaarweg import (
    Guard,
    KeepClear,
    Plan,
    PlanningError,
    Proposal,
    Rounds,
    Situation,
    constraints_of,
    plans_of,
)

LANES = 0.0, 0.5, 1.0, 2.0, 3.0, -0.5, -1.0, -2.0, -3.0  # in beams, to starboard of the route
SPEEDS = 1.0, 0.7, 0.4, 0.0  # of the cruising speed


class LanePlanner:
    rounds = Rounds(least=1, most=1)  # it plans once in a cycle, and does not negotiate

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        vessel = situation.passage.vessel
        orders = [(x * vessel.hull.beam_m, share * vessel.speed_mps) for x, share in product(LANES, SPEEDS)]
        for plan in sorted(plans_of(situation, orders), key=lambda plan: cost(situation, plan)):
            if Guard().check(situation, plan).passed:
                return Proposal(plan, shared=plan.track, settled=True)
        raise PlanningError("no lane is free")


def cost(situation: Situation, plan: Plan) -> float:
    """A stop costs about 1. The law comes only through the constraints."""
    vessel, constraints, own = situation.passage.vessel, constraints_of(situation), plan.track
    sailing_m = situation.previous.offsets_at(situation.times[:1])[0] if situation.previous else 0.0
    aside_m = np.abs(plan.offsets_m).mean() + abs(plan.offsets_m[0] - sailing_m) / 2
    total = 1 - plan.speeds_mps.mean() / vessel.speed_mps + 0.04 * aside_m / vessel.hull.beam_m
    outlines = vessel.hull.outlines(own.east, own.north, own.heading)
    for index, clear in enumerate(constraints.of(KeepClear)):
        ship = situation.neighbours[index]
        gaps_m = shapely.distance(
            outlines, ship.hull.outlines(ship.track.east, ship.track.north, ship.track.heading)
        )
        heeded = situation.times - situation.times[0] <= clear.planned_s
        total += 2 * max(0.0, 1 - gaps_m[heeded].min() / clear.margin_m)
        if (pass_on := constraints.sides().get(index)) and (k := gaps_m.argmin()) < len(gaps_m) - 1:
            _, starboard_m = ship.track.position(k).seen_from(own.position(k), own.heading[k])
            total += pass_on.cost * (starboard_m * pass_on.side.sign < 0)
    return float(total)
