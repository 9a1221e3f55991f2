"""Keeping a ship on one place against wind and current, with only a heading and a speed to order.

The ship cannot move sideways. So it turns until what sets it is ahead or astern, and stems that.
"""

import math

import numpy as np

from vaarweg.guidance import los
from vaarweg.guidance.constraints.stopping import CLOSING_LAGS, speed_to_stop_mps
from vaarweg.guidance.leeway import MOST_CRAB, NOISE_STEERAGES
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.routing.waiting import DRIFT_LENGTHS
from vaarweg.nautical.geometry import Point, clamp, wrap
from vaarweg.nautical.lines import Station
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order

NEAR_LENGTHS = 1 / 20  # near enough, along the hull
ASIDE_LENGTHS = DRIFT_LENGTHS  # and beside it: for less, the ship does not turn
ADRIFT_LENGTHS = 1.0
TURNS_ROUND_WITHIN = 8.0  # lengths of drift. A ship that needs more keeps to the direction of its route
QUICK_TURN_S = 240.0  # and so does one that takes longer than this
APPROACH_PACE = 1 / 3  # of the cruising speed


def approach_m(passage: Passage, fix: Fix, station: Station) -> float:
    """From this far off, a ship that is to lie at a place steers for it."""
    return APPROACH_PACE * passage.vessel.speed_mps * _closing_s(passage, fix, station)


def closing_speed_mps(situation: Situation, fix: Fix, station: Station) -> float:
    """Through the water. It brings the place abeam, and stems what sets the ship ahead or astern."""
    assert situation.hold
    passage, vessel = situation.passage, situation.passage.vessel
    ahead_m = situation.hold.seen_from(fix.position, fix.heading)[0]
    run_m = _beyond(abs(ahead_m), NEAR_LENGTHS * vessel.hull.length_m / 2)
    braking_mps2 = passage.tuning.braking_share * vessel.max_decel_mps2
    closing_mps = speed_to_stop_mps(run_m, _closing_s(passage, fix, station), braking_mps2)
    noise_mps = NOISE_STEERAGES * vessel.steerage_mps
    return math.copysign(closing_mps, ahead_m) - _beyond(_set(passage, fix)[0], noise_mps / 4)


def order(situation: Situation, fix: Fix, station: Station, now_s: float) -> Order:
    assert situation.hold
    passage, vessel = situation.passage, situation.passage.vessel
    ahead_m, aside_m = situation.hold.seen_from(fix.position, fix.heading)
    (set_ahead_mps, set_aside_mps), length_m = _set(passage, fix), vessel.hull.length_m
    closing_s, noise_mps = _closing_s(passage, fix, station), NOISE_STEERAGES * vessel.steerage_mps
    speed_mps = closing_speed_mps(situation, fix, station)
    sideways_mps = _beyond(aside_m, ASIDE_LENGTHS * length_m) / (2 * closing_s)
    sideways_mps -= _beyond(set_aside_mps, noise_mps)

    most, slack = _widest_angle(passage, fix, station), wrap(fix.heading - station.direction)
    astern = vessel.max_astern_mps > 0 and set_ahead_mps > noise_mps and speed_mps < 0
    overrun = speed_mps < 0 and (set_ahead_mps > noise_mps or ahead_m < -ASIDE_LENGTHS * length_m)
    if most == math.pi and overrun and not vessel.max_astern_mps:
        heading = fix.heading + math.copysign(math.pi / 2, sideways_mps or 1.0)  # it has to turn round
    elif sideways_mps or abs(slack) > math.asin(MOST_CRAB):
        turn = math.atan2(sideways_mps, max(abs(speed_mps), 1.5 * vessel.steerage_mps))
        heading = fix.heading + (-turn if astern else turn)
    else:  # nothing sets it aside, so it lines up with its route
        line_m = station.cross_track_m + situation.hold.seen_from(fix.position, station.direction)[1]
        moving = min(abs(speed_mps) / vessel.steerage_mps, 1.0)
        heading = station.direction + moving * wrap(
            los.heading_for(passage, fix, station, line_m) - station.direction
        )
    heading = station.direction + clamp(wrap(heading - station.direction), -most, most)
    least_mps = -vessel.max_astern_mps
    if (
        most < math.pi and not vessel.max_astern_mps and set_ahead_mps > 0
    ):  # it keeps some speed to steer with
        least_mps = passage.holding_speed_mps(station.along_m)
    return Order(now_s, heading % math.tau, clamp(speed_mps, least_mps, vessel.speed_mps))


def plan(situation: Situation) -> Plan:
    """What the guard reviews: the ship closes on its place, and turns to its present order."""
    assert situation.hold
    passage, fix, station, vessel = (
        situation.passage,
        situation.fix,
        situation.station,
        situation.passage.vessel,
    )
    now, elapsed_s = order(situation, fix, station, fix.time_s), situation.times - situation.times[0]
    assert now.heading is not None
    left, turn = np.exp(-elapsed_s / _closing_s(passage, fix, station)), wrap(now.heading - fix.heading)
    most = elapsed_s * vessel.steerage_mps / vessel.min_turn_radius_m
    ahead_m, aside_m = situation.hold.seen_from(fix.position, station.direction)
    along_m, across_m = station.along_m + ahead_m * (1 - left), station.cross_track_m + aside_m * (1 - left)
    east, north, _ = passage.line.place(along_m, across_m)
    stemming_mps = max(-_set(passage, fix)[0], -vessel.max_astern_mps)
    speeds_mps = stemming_mps + (now.speed_mps - stemming_mps) * left
    track = Track(situation.times, east, north, fix.heading + np.clip(turn, -most, most))
    return Plan(across_m[1:], speeds_mps, along_m, across_m, track)


def adrift_m(situation: Situation) -> float:
    """How far a ship that should be at rest is from its place, or 0 while that is near enough."""
    if situation.hold is None or situation.held_speed_mps is None:
        return 0.0
    off_m = math.dist(situation.hold, situation.fix.position)
    return off_m if off_m > max(ADRIFT_LENGTHS * situation.passage.vessel.hull.length_m, 10.0) else 0.0


def _set(passage: Passage, fix: Fix) -> tuple[float, float]:
    """How wind and current move the ship: ahead, and to starboard."""
    ahead_mps, aside_mps = passage.waterway.current_at(fix.position).seen_from(Point(0.0, 0.0), fix.heading)
    return ahead_mps + fix.drift_mps, aside_mps + fix.leeway_mps


def _closing_s(passage: Passage, fix: Fix, station: Station) -> float:
    """A ship that may turn into the wind closes slowly enough to do so on the way."""
    vessel, free = passage.vessel, _widest_angle(passage, fix, station) == math.pi
    turning_s = free * 0.75 * vessel.min_turn_radius_m / vessel.steerage_mps
    return max(CLOSING_LAGS * vessel.throttle_s, turning_s)


def _widest_angle(passage: Passage, fix: Fix, station: Station) -> float:
    """From the route's direction. It is pi for a ship that has the room and the time to turn round."""
    vessel, here_m = passage.vessel, np.array([station.along_m])
    port_m, starboard_m = (float(each[0]) - station.cross_track_m for each in passage.banks(here_m))
    room_m = min(-port_m, starboard_m) - passage.least_bank_gap_m(here_m)
    arm_m = vessel.hull.length_m / 2 + los.handling_of(passage, fix).pivot_m
    half_turn_s = math.pi * vessel.min_turn_radius_m / vessel.steerage_mps
    drift_m = half_turn_s * max(math.hypot(*passage.waterway.current_at(fix.position)), vessel.steerage_mps)
    if room_m > arm_m and half_turn_s < QUICK_TURN_S and drift_m < TURNS_ROUND_WITHIN * vessel.hull.length_m:
        return math.pi
    return math.asin(clamp(room_m / arm_m / 2, 0.0, MOST_CRAB))


def _beyond(value: float, dead_band: float) -> float:
    return value - clamp(value, -dead_band, dead_band)
