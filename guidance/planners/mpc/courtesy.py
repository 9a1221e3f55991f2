"""What a duty asks of her line, beyond keeping clear: to show her intention, and to keep off one side."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.flocking.berth import convoy_berth_m
from vaarweg.guidance.planners.mpc.domains import terms
from vaarweg.guidance.planning import Neighbour, Plan, Situation
from vaarweg.guidance.scales import STEPS
from vaarweg.guidance.waiting import waits
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.geometry import Floats

PAST_STEPS = 3


class Bar(NamedTuple):
    side: Side
    until_m: float


def courtesy_m(situation: Situation) -> Floats:
    """The offsets that she takes at once, whatever the other has offered.

    Where both must act each makes half the room, and so does she who comes out of a narrows first, so that
    the other can wait nearer to it. At sea an alteration must be early and large (COLREG 8).
    """
    offsets_m, own_beam_m = convoy_berth_m(situation), situation.passage.vessel.hull.beam_m
    for ship in situation.neighbours:
        duty = ship.duty
        if not (situation.previous and duty and duty.other_on):
            continue
        leaves_narrows = duty.role is Role.STAND_ON and duty.one_at_a_time and ship.cooperates
        if duty.role is Role.MUTUAL or leaves_narrows or (duty.role is Role.GIVE_WAY and duty.berth_m):
            room_m = own_beam_m + terms(situation, ship).margin_m
            alone = duty.berth_m and not (ship.cooperates and duty.role is Role.MUTUAL)
            before = slice(_meeting(situation.previous, ship))
            aside_m = np.maximum(room_m if alone else room_m / 2, abs(offsets_m[before]))
            offsets_m[before] = -duty.other_on.sign * aside_m
    for wait in waits(situation):
        offsets_m[situation.times[:-1] - situation.times[0] < wait.aside_for_s] = wait.offset_m
    return offsets_m


def bars(situation: Situation) -> list[Bar]:
    """A stand-on ship that has to act does not turn towards a crossing ship's passing side (COLREG 17(c))."""
    plan = situation.previous
    return [
        Bar(duty.other_on, float(plan.along_m[min(_meeting(plan, ship) + PAST_STEPS, STEPS)]))
        for ship in situation.neighbours
        if plan and (duty := ship.duty) and duty.other_on and not ship.left_to_her
        if (duty.approach, duty.role) == (Approach.CROSSING, Role.STAND_ON) and _meeting(plan, ship)
    ]


def _meeting(plan: Plan, ship: Neighbour) -> int:
    return int(ship.track.distances_to(plan.track).argmin())
