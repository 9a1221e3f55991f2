"""Safety rule 9, as a planner is asked to keep it. The guard works it out again, with less in reserve."""

import math
from collections.abc import Iterator

import numpy as np

from vaarweg.guidance.constraints.kinds import Barrier, ComeToRest, Constraint, SpeedCap, StepAside, StopShort
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.tuning import STEPS, least_gap_m
from vaarweg.nautical.duties import Manner, Side
from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.nautical.lines import Station
from vaarweg.nautical.waterway import FOLLOWING_ANGLE

LONGEST_UNSEEN_S = 20.0  # a longer silence is a lost ship, and no sign that it has stopped
HARDEST_MPS2, HARDEST_M2PS2 = 1.0, 6.0  # of braking, and that times the length: twice a loaded barge's
STERN_TO_BOW = np.linspace(-1.0, 1.0, 9)
CLOSING_LAGS = 3.0  # of the throttle, in which the last metres to a place of rest are closed


def run_to_stop_m(situation: Situation, ground_mps: float) -> float:
    """From the next plan but one, with braking in reserve."""
    braking_mps2 = situation.passage.tuning.following_share * situation.passage.vessel.max_decel_mps2
    return ground_mps * _reaction_s(situation) + ground_mps**2 / (2 * braking_mps2)


def speed_to_stop_mps(run_m: float, lag_s: float, braking_mps2: float) -> float:
    """The most from which a ship stops within a run, if it begins to brake after a lag."""
    return math.sqrt((braking_mps2 * lag_s) ** 2 + 2 * braking_mps2 * max(run_m, 0.0)) - braking_mps2 * lag_s


def _reaction_s(situation: Situation) -> float:
    return situation.passage.vessel.throttle_s / 2 + 1.5 * situation.passage.tuning.period_s


def room_to_follow_m(situation: Situation, ship: Neighbour) -> float:
    """To keep behind a crossing ship whose way becomes ours, or the ship would have to brake in its turn."""
    if (plan := situation.previous) is None:
        return 0.0
    ours, theirs = plan.track.at(situation.times), ship.track
    after = min(int(ours.distances_to(theirs).argmin()) + STEPS // 4, STEPS)
    if abs(wrap(ours.heading[after] - theirs.heading[after])) > FOLLOWING_ANGLE:
        return 0.0
    its_mps = math.dist(theirs.position(after - 1), theirs.position(after)) / situation.passage.tuning.step_s
    own_mps = min(its_mps, float(plan.speeds_mps[after]) + situation.current_mps)
    return max(run_to_stop_m(situation, own_mps) - _shortest_stop_m(ship, its_mps), 0.0)


def room_to_cut_in_m(situation: Situation, ship: Neighbour) -> float:
    """To keep before a ship that we have overtaken, so that it need not slow to keep this rule."""
    vessel, tuning, track = situation.passage.vessel, situation.passage.tuning, ship.track
    its_mps = math.dist(track.position(-2), track.position(-1)) / tuning.step_s
    its_mps2 = tuning.following_share * min(HARDEST_MPS2, HARDEST_M2PS2 / ship.hull.length_m) / 2
    needs_m = its_mps * 2 * _reaction_s(situation) + its_mps**2 / (2 * its_mps2)
    return max(needs_m - vessel.speed_mps**2 * vessel.hull.length_m / (2 * HARDEST_M2PS2), 0.0)


def _shortest_stop_m(ship: Neighbour, speed_mps: float) -> float:
    """From where it is taken to be. It may have begun to brake when it was last heard."""
    hardest_mps2 = min(HARDEST_MPS2, HARDEST_M2PS2 / ship.hull.length_m)
    return speed_mps**2 / (2 * hardest_mps2) - speed_mps * min(ship.age_s, LONGEST_UNSEEN_S)


def end_of_the_route(situation: Situation) -> Iterator[Constraint]:
    passage = situation.passage
    if passage.ends_at_rest and passage.line.length_m - situation.station.along_m <= 2 * passage.reach_m:
        reason = "A stop on the route." if passage.onward else "The end of the route."
        yield _coming_to_rest(situation, passage.ends.rest_m, reason)


def barriers(situation: Situation) -> Iterator[Constraint]:
    for barrier in situation.limits:
        if isinstance(barrier, Barrier):
            yield _coming_to_rest(situation, barrier.wait_m, barrier.reason)


def _coming_to_rest(situation: Situation, rest_m: float, reason: str) -> SpeedCap:
    passage, vessel, current_mps = situation.passage, situation.passage.vessel, situation.current_mps
    run_m, most_mps = rest_m - situation.station.along_m, []
    speed_mps = situation.fix.speed_mps + current_mps
    braking_mps2 = passage.tuning.braking_share * vessel.max_decel_mps2
    for step_s in np.diff(situation.times, append=situation.times[-1]):
        lag_s = max(CLOSING_LAGS * vessel.throttle_s, step_s)
        most_mps.append(speed_to_stop_mps(run_m, lag_s, braking_mps2))
        speed_mps = min(
            most_mps[-1], vessel.speed_mps + current_mps, speed_mps + vessel.max_accel_mps2 * step_s
        )
        then_mps = min(speed_mps, speed_to_stop_mps(run_m - speed_mps * step_s, lag_s, braking_mps2))
        run_m -= (speed_mps + then_mps) / 2 * step_s
    return ComeToRest(reason, np.array(most_mps) - current_mps - situation.fix.drift_mps)


def ships_ahead(situation: Situation) -> Iterator[Constraint]:
    passage, along_m = situation.passage, situation.station.along_m
    own_m, reason = passage.vessel.hull.length_m, "Room to stop behind the ship ahead."
    reach_m = 1.5 * run_to_stop_m(situation, passage.vessel.speed_mps + passage.fastest_current_mps) + own_m
    for index, ship in enumerate(situation.neighbours):
        place, times, track = ship.track.position(0), ship.track.times, ship.track
        near_m = reach_m + ship.hull.length_m
        # Every plan keeps clear of a ship at rest. Convoys and close quarters have their own gaps.
        in_touch = ship.cooperates and ship.age_s <= 2 * passage.tuning.period_s
        close_quarters = passage.vessel.least_gap_m and in_touch
        if (
            ship.mate
            or close_quarters
            or math.dist(place, situation.fix.position) > near_m
            or place == track.position(-1)
        ):
            continue
        station = passage.line.locate(place, (along_m - near_m, along_m + near_m))
        if station.along_m - along_m <= (own_m + ship.hull.length_m) / 2:  # not clear ahead
            continue
        ahead_m, aside_m = track.position(1).seen_from(place, station.direction)
        ahead_mps, aside_mps = ahead_m / (times[1] - times[0]), aside_m / (times[1] - times[0])
        if abs(aside_mps) <= ahead_mps + passage.vessel.steerage_mps:
            stops_m = _shortest_stop_m(ship, max(ahead_mps, 0.0))
            yield StopShort(reason, index, stops_m)
            yield from _behind(situation, ship, station._replace(along_m=station.along_m + stops_m), reason)


def _behind(situation: Situation, ship: Neighbour, at: Station, reason: str) -> Iterator[Constraint]:
    """The limit holds only for the next moments, or no plan would ever come to overtake."""
    passage, plan, times = situation.passage, situation.previous, situation.times
    vessel, tuning, turned = passage.vessel, passage.tuning, float(ship.track.heading[0]) - at.direction
    half_m = np.array([ship.hull.length_m, ship.hull.beam_m]) / 2
    extents = np.abs([math.cos(turned), math.sin(turned)])
    gap_m = least_gap_m(vessel, ship.yardstick(vessel.hull))
    long_m = float(half_m @ extents) + vessel.hull.length_m / 2 + gap_m
    wide_m = float(half_m @ extents[::-1]) + vessel.hull.beam_m / 2 + gap_m / 2
    stations_m = at.along_m + long_m * STERN_TO_BOW
    path_m: Floats = np.zeros(len(stations_m))
    if plan:
        path_m = np.interp(stations_m, np.maximum.accumulate(plan.along_m), plan.cross_track_m)
    if (blocked := abs(path_m - at.cross_track_m) < wide_m).any():
        run_m = stations_m[max(int(blocked.argmax()) - 1, 0)] - situation.station.along_m
        lag_s, braking_mps2 = _reaction_s(situation), tuning.following_share * vessel.max_decel_mps2
        most_mps = speed_to_stop_mps(run_m, lag_s, braking_mps2) - situation.current_mps
        # Behind a ship that has cut in, it brakes with enough flow left to steer.
        braked_mps = situation.fix.speed_mps - tuning.braking_share * vessel.max_decel_mps2 * (
            times - times[0]
        )
        soon = times - times[0] <= lag_s + tuning.step_s
        yield SpeedCap(reason, np.where(soon, np.maximum(most_mps, braked_mps), np.inf), ship=ship.mmsi)
    if plan and ship.duty and ship.duty.overtakes and ship.duty.manner is not Manner.STAY_ASTERN:
        abreast = int(ship.track.distances_to(plan.track).argmin())
        aside_m = float(plan.cross_track_m[abreast])
        if abreast < STEPS and abs(aside_m - at.cross_track_m) > wide_m:  # pulling out early saves slowing
            yield StepAside(reason, Side.STARBOARD if aside_m > 0 else Side.PORT, abs(aside_m), abreast)
