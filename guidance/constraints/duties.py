"""The one place where a duty becomes constraints."""

from collections.abc import Iterator

import numpy as np

from vaarweg.guidance.constraints import kinds
from vaarweg.guidance.constraints.kinds import Constraint, Evasion, KeepClear
from vaarweg.guidance.constraints.narrows import Narrows
from vaarweg.guidance.constraints.stopping import (
    LONGEST_UNSEEN_S,
    room_to_cut_in_m,
    room_to_follow_m,
    run_to_stop_m,
)
from vaarweg.guidance.leeway import least_speed_mps
from vaarweg.guidance.planning import Neighbour, Plan, Situation
from vaarweg.guidance.tuning import HARD_STEPS, LEAST_BEAMS, STEPS, least_gap_m
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import TrackState
from vaarweg.nautical.values import changed

SHARES = {Role.GIVE_WAY: 0.8, Role.MUTUAL: 0.5, Role.STAND_ON: 0.2}  # in making room
PAST_STEPS = 3  # after the closest point, in which a side stays closed


def asked(situation: Situation) -> Iterator[Constraint]:
    for index, ship in enumerate(situation.neighbours):
        clear = _without_a_duty(situation, ship)
        if (duty := ship.duty) is None:
            yield clear
            continue
        yield (clear := _under_a_duty(situation, ship, duty, clear))
        yield from (changed(each, ship=ship.mmsi) for each in _speed(situation, ship, duty, clear.reason))
        if side := duty.other_on:
            if not ship.left_to_her:
                yield kinds.PassOn(clear.reason, index, side, _wrong_side_cost(situation, ship, duty))
            if situation.previous:
                yield from _line(situation, ship, duty, side, clear, situation.previous)


def _without_a_duty(situation: Situation, ship: Neighbour) -> KeepClear:
    vessel, tuning = situation.passage.vessel, situation.passage.tuning
    hull = ship.yardstick(vessel.hull)
    beam_m, least_m = max(vessel.hull.beam_m, hull.beam_m), least_gap_m(vessel, hull)
    last_s, share = tuning.last_moment_s, SHARES[Role.MUTUAL] if ship.cooperates else 1.0
    if mate := ship.mate:
        beams = tuning.convoy_beams if mate.goes_before else (LEAST_BEAMS + tuning.convoy_beams) / 2
        sizes_m = beam_m * mate.share, least_m * mate.share, beams * (beam_m * mate.share)
        times_s = mate.heeded_s, min(mate.heeded_s, HARD_STEPS * tuning.step_s), last_s
        return KeepClear("A ship of the convoy.", *sizes_m, *times_s, share=share)
    if ship.left_to_her:
        sizes_m = beam_m, least_m, tuning.stand_on_beams * beam_m
        return KeepClear("A ship that plans too.", *sizes_m, last_s, last_s, last_s, share=share)
    beams = tuning.stand_on_beams if ship.fixed else tuning.give_way_beams
    reason = "A moored ship is in the way." if ship.state is TrackState.MOORED else "Something in the way."
    return KeepClear(reason, beam_m, least_m, beams * beam_m, risk=1.0, share=share)


def _under_a_duty(situation: Situation, ship: Neighbour, duty: Duty, clear: KeepClear) -> KeepClear:
    tuning, crossing = situation.passage.tuning, duty.approach is Approach.CROSSING
    share, reason = SHARES[duty.role] if ship.cooperates else 1.0, f"{duty.article}: {duty.reason}"
    clear = changed(clear, reason=reason, share=share, side_by_side=not duty.one_at_a_time)
    if duty.approach is Approach.HEAD_ON and clear.side_by_side and not ship.cooperates:
        # It comes on whatever we do. In a cross wind a slow hull sweeps more water, and cannot get aside.
        clear = changed(clear, slowing_helps=not least_speed_mps(situation.passage.vessel, situation.fix))
    if ship.left_to_her:
        # Each samples the plans at its own moments. If that made us yield, the other would take the room.
        agreed = crossing and ship.cooperates
        return changed(clear, margin_m=tuning.trusting_beams * clear.beam_m) if agreed else clear
    passing_m = _passing_distance_m(situation, duty)
    evasion = Evasion.CROSSING if crossing and not duty.berth_m else Evasion.ANY
    if duty.role is Role.STAND_ON and ship.cooperates:
        beams = tuning.stand_on_beams
        margin_m = max(beams * clear.beam_m, beams / tuning.give_way_beams * passing_m)
        risk = tuning.helping_risk * (duty.manner is Manner.COOPERATE)
        return changed(clear, margin_m=margin_m, risk=risk, evasion=evasion)
    ahead_m = tuning.ahead_lengths * ship.hull.length_m if crossing else 0.0
    if duty.overtakes:
        ahead_m = room_to_cut_in_m(situation, ship)
    if duty.role is Role.GIVE_WAY:
        ahead_m = max(ahead_m, tuning.ahead_distances * passing_m)
    astern_m, margin_m = (
        room_to_follow_m(situation, ship) if crossing else 0.0,
        max(clear.margin_m, passing_m),
    )
    return changed(clear, margin_m=margin_m, ahead_m=ahead_m, astern_m=astern_m, evasion=evasion)


def _passing_distance_m(situation: Situation, duty: Duty) -> float:
    tuning = situation.passage.tuning
    return min(duty.berth_m, tuning.widest_passing * tuning.widest_offset_m)


def _wrong_side_cost(situation: Situation, ship: Neighbour, duty: Duty) -> float:
    if duty.role is Role.STAND_ON and ship.cooperates:
        return float(duty.manner is Manner.LEAVE_WAY)
    if (duty.role, duty.approach) == (Role.STAND_ON, Approach.CROSSING):
        return 0.0  # the other ship chooses whether it passes ahead or astern
    # A silent oncoming ship has agreed to nothing, and may leave no room on the lawful side.
    unagreed = not (ship.cooperates or ship.agreed) and duty.approach is Approach.HEAD_ON and not duty.berth_m
    return situation.passage.tuning.unagreed_side_horizons if unagreed else 1.0


def _line(
    situation: Situation, ship: Neighbour, duty: Duty, side: Side, clear: KeepClear, plan: Plan
) -> Iterator[Constraint]:
    hull, meeting = situation.passage.vessel.hull, int(ship.track.distances_to(plan.track).argmin())
    # Where both must act each makes half the room. So does the first out of a narrows, so that the other
    # can wait nearer to it. At sea a change of course must be early and large (COLREG 8).
    leaves_narrows = duty.role is Role.STAND_ON and duty.one_at_a_time and ship.cooperates
    if duty.role is Role.MUTUAL or leaves_narrows or (duty.role is Role.GIVE_WAY and duty.berth_m):
        room_m = hull.beam_m + clear.margin_m
        alone = duty.berth_m and not (ship.cooperates and duty.role is Role.MUTUAL)
        yield kinds.StepAside(clear.reason, side.opposite, room_m if alone else room_m / 2, meeting)
    # A stand-on ship that has to act does not turn towards a crossing ship's passing side (COLREG 17(c)).
    if (duty.approach, duty.role) == (Approach.CROSSING, Role.STAND_ON) and meeting and not ship.left_to_her:
        corridor = kinds.Corridor(clear.reason, float(plan.along_m[min(meeting + PAST_STEPS, STEPS)]))
        edge_m = situation.station.cross_track_m + side.sign * hull.length_m / 4
        yield changed(corridor, port_m=edge_m) if side is Side.PORT else changed(corridor, starboard_m=edge_m)


def _speed(situation: Situation, ship: Neighbour, duty: Duty, reason: str) -> Iterator[Constraint]:
    if duty.role is Role.STAND_ON and not ship.cooperates:
        # If a silent ship gives way late, it turns into the water that a sidestep behind it would take.
        yield kinds.PreferSlowing(reason)
    if duty.manner is Manner.STAY_ASTERN and duty.overtakes:
        yield kinds.SpeedCap(reason, _following_mps(situation, ship) - situation.current_mps)
    if duty.role is Role.GIVE_WAY and _lies_at_berth(situation) and _will_pass(situation, ship):
        yield kinds.StopBefore(reason, situation.station.along_m)
    if duty.one_at_a_time and (narrows := Narrows.ahead(situation, ship)):
        # Never wait for a ship that waits itself. With the right of way, wait only for one that ignores it.
        wait = narrows.wait(reason, duty.other_on or Side.PORT)
        if ship.left_to_her and (ship.cooperates or ship.agreed or _can_still_wait(situation, wait)):
            must_wait = narrows.enters_s == 0
        else:
            must_wait = narrows.enters_s < narrows.through_s * (1 if duty.role is Role.STAND_ON else 2)
        if must_wait:
            yield wait


def _lies_at_berth(situation: Situation) -> bool:
    vessel, at_rest_mps = situation.passage.vessel, situation.fix.speed_mps + situation.current_mps
    return situation.station.along_m < vessel.hull.length_m and at_rest_mps < 2 * vessel.steerage_mps


def _will_pass(situation: Situation, ship: Neighbour) -> bool:
    """It comes from astern, and has not stopped for us."""
    elapsed_s, stations_m = situation.along_our_route(ship)
    clear_m = (situation.passage.vessel.hull.length_m + ship.hull.length_m) / 2
    last_mps = (stations_m[-1] - stations_m[-2]) / (elapsed_s[-1] - elapsed_s[-2])
    return bool(
        stations_m[0] < situation.station.along_m + clear_m
        and last_mps > situation.passage.vessel.steerage_mps
    )


def _can_still_wait(situation: Situation, wait: kinds.StopBefore) -> bool:
    """A hull that steers badly when it is slow cannot wait long to see what a silent ship will do."""
    vessel, tuning = situation.passage.vessel, situation.passage.tuning
    slowest_mps = vessel.helm_fade * tuning.slowest_wait * vessel.speed_mps
    return not slowest_mps or wait.along_m - situation.station.along_m > wait.for_s * (
        slowest_mps + situation.current_mps
    )


def _following_mps(situation: Situation, ship: Neighbour) -> Floats:
    """The speed of the ship ahead, plus what closes the gap to a safe one in half a horizon."""
    tuning, from_now_s = situation.passage.tuning, situation.times - situation.times[0]
    own_m, other_m = situation.passage.vessel.hull.length_m, ship.hull.length_m
    elapsed_s, stations_m = situation.along_our_route(ship)
    gap_m = stations_m[0] - situation.station.along_m - (own_m + other_m) / 2
    if gap_m < 0:  # alongside, it is safest to go on
        return np.full(len(from_now_s), np.inf)
    steps_mps = np.diff(stations_m) / np.diff(elapsed_s)
    to_stop_m = run_to_stop_m(situation, max(steps_mps[0], 0.0)) + steps_mps[0] * LONGEST_UNSEEN_S + own_m / 4
    spare_m = gap_m - max(tuning.astern_lengths * max(own_m, other_m), to_stop_m)
    ahead_mps = np.interp(from_now_s, elapsed_s[1:] - elapsed_s[1] / 2, steps_mps)
    closing_mps = spare_m / tuning.last_moment_s * np.exp(-from_now_s / tuning.last_moment_s)
    return np.asarray(np.maximum(ahead_mps + closing_mps, 0.0))
