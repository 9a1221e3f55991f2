"""The geometry of two ships' tracks: whether there is a risk, how they approach, and when it is over.

Every test here treats the two ships alike, so that both come to the same answer.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.duties import Approach, Duty, Side
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.hulls import Hull, Sweeps, separation
from vaarweg.nautical.waterway import FOLLOWING_ANGLE
from vaarweg.traffic_rules.sighting import Sighting

HEAD_ON_ANGLES = np.radians([135, 150, 135])  # before, at and after the meeting
AROUND_STEPS = 3
OVERTAKING_SECTOR = math.radians(112.5)  # begins this far from the bow: BPR 6.01(1)(b)
IN_LINE = math.radians(10)
# Wider than any planner's margin, so that there is a ruling before a planner acts.
RISK_BEAMS = 1.6
RISK_LENGTHS = 2.0
RISK_AT_SEA_LENGTHS = 1.25  # of the two ships together
PASSING_LENGTHS = 3.0
AT_SEA_HEAD_ON = math.radians(168)  # COLREG 14: both sidelights, and a margin for doubt


@dataclass(frozen=True)
class Geometry:
    approach: Approach
    meet: int  # the moment at which they are nearest
    overtaker: Sighting | None
    sides: Mapping[int, Side]  # crossing: for each MMSI, the side from which the other comes


def first_risks(own: Sighting, others: Sequence[Sighting]) -> list[float | None]:
    """For each other ship, the time until there is a risk of collision. At sea a wide pass is one too."""
    if not others:
        return []
    gap_m = separation(*_lengthened([own, *others]).split()).gap_m
    near_m = RISK_BEAMS * np.array([[max(own.hull.beam_m, x.hull.beam_m)] for x in others])
    wide_m = near_m
    if own.in_open_water:
        wide_m = RISK_AT_SEA_LENGTHS * np.array([[own.hull.length_m + x.hull.length_m] for x in others])
    at_risk = np.asarray((gap_m < wide_m).any(axis=1)).tolist()
    if not any(at_risk):
        return [None] * len(others)
    elapsed_s = own.track.times - own.track.times[0]
    close_s = np.where(gap_m < near_m, elapsed_s, np.inf).min(axis=1)
    nearest_s = elapsed_s[gap_m.argmin(axis=1)]
    return [
        float(close if close < np.inf else nearest) if risky else None
        for close, nearest, risky in zip(close_s, nearest_s, at_risk, strict=True)
    ]


def _lengthened(ships: Sequence[Sighting]) -> Sweeps:
    hulls = [Hull(RISK_LENGTHS * ship.hull.length_m, ship.hull.beam_m) for ship in ships]
    return Sweeps.of([ship.track for ship in ships], hulls)


def geometry_of(own: Sighting, other: Sighting, head_on: bool = False) -> Geometry:
    """Judge by the courses where the ships will meet, because in a bend the present courses mislead."""
    meet = int(own.track.distances_to(other.track).argmin())
    if _from_either_end(own, other, meet):
        return Geometry(Approach.HEAD_ON, meet, None, {})
    if overtaker := _overtaker(own, other, meet):
        return Geometry(Approach.OVERTAKING, meet, overtaker, {})
    around = np.clip(meet + np.array([-AROUND_STEPS, 0, AROUND_STEPS]), 0, len(own.track.times) - 1)
    ours, theirs = own.track.heading[around], other.track.heading[around]
    at_sea = own.in_open_water and other.in_open_water
    if at_sea:  # no bend hides anything, and a plan may already be turning for a third ship
        ours, theirs = np.full(3, own.heading), np.full(3, other.heading)
    # Head-on, each goes where the other came from. A ship that turns off across the other's bow does not.
    if head_on or (abs(wrap(theirs[::-1] - ours)) >= (AT_SEA_HEAD_ON if at_sea else HEAD_ON_ANGLES)).all():
        return Geometry(Approach.HEAD_ON, meet, None, {})
    angles = wrap(theirs - ours)
    angle = float(angles[abs(np.sin(angles)).argmax()])
    if abs(angle) < IN_LINE:  # side by side, where the angle says nothing
        angle = other.sees(own)[1] - own.sees(other)[1]
    side = Side.STARBOARD if (angle, own.mmsi) < (0.0, other.mmsi) else Side.PORT
    return Geometry(Approach.CROSSING, meet, None, {own.mmsi: side, other.mmsi: side.opposite})


def _from_either_end(a: Sighting, b: Sighting, meet: int) -> bool:
    """Of one fairway, which both follow until they are past. Round a bend their headings say nothing."""
    if not (a.lane and b.lane and a.lane.fairway is b.lane.fairway and a.lane.way != b.lane.way):
        return False
    past = min(meet + AROUND_STEPS, len(a.track.times) - 1)
    for ship, now in (a, a.lane), (b, b.lane):
        then = ship.lane_at(past)
        if then is None or then.fairway is not now.fairway or then.way != now.way:
            return False
    return True


def will_meet(own: Sighting, other: Sighting) -> bool:
    """Head-on in one fairway and within the horizon, however far apart they pass."""
    a, b = own.lane, other.lane
    if not (a and b and a.fairway is b.fairway and a.way != b.way):
        return False
    closed_m = (own.mean_speed_mps + other.mean_speed_mps) * own.horizon_s
    return 0 < a.lead_of_m(b) < closed_m


def is_clear_astern(ship: Sighting, of: Sighting) -> bool:
    lead_m = _lead_m(of, ship)
    return (-of.sees(ship)[0] if lead_m is None else lead_m) > _clear_length_m(ship, of)


def _overtaker(a: Sighting, b: Sighting, meet: int) -> Sighting | None:
    if (lead_m := _lead_m(a, b)) is not None:
        astern, ahead = (b, a) if (lead_m, a.mmsi) > (0.0, b.mmsi) else (a, b)
        return astern if _follows(astern, ahead, meet) else None
    opposed = abs(wrap(a.track.heading[meet] - b.track.heading[meet])) > OVERTAKING_SECTOR  # round a bend
    if abs(wrap(a.heading - b.heading)) < math.pi - OVERTAKING_SECTOR and not opposed:
        a_astern, b_astern = _comes_from_astern(a, b), _comes_from_astern(b, a)
        if a_astern != b_astern:
            return a if a_astern else b
    return None


def _follows(astern: Sighting, ahead: Sighting, meet: int) -> bool:
    """If not, it turns off first, and they meet somewhere else."""
    now, (east_m, north_m) = astern.lane, ahead.track.position(0)
    assert now
    if abs(wrap(astern.track.heading[meet] - ahead.track.heading[meet])) > OVERTAKING_SECTOR:
        return math.dist(astern.track.position(meet), ahead.track.position(meet)) > _far_m(astern, ahead)
    later = (astern.lane_at(meet * quarters // 4) for quarters in (1, 2, 3, 4))
    if all(then and then.fairway is now.fairway and then.way == now.way for then in later):
        return True
    nearest_m = np.hypot(astern.track.east - east_m, astern.track.north - north_m).min()
    return bool(nearest_m < now.fairway.width_at(now.along_m) + _clear_length_m(astern, ahead))


def _comes_from_astern(ship: Sighting, of: Sighting) -> bool:
    ahead_m, starboard_m = of.sees(ship)
    return abs(math.atan2(starboard_m, ahead_m)) > OVERTAKING_SECTOR


def _lead_m(a: Sighting, b: Sighting) -> float | None:
    """How far `a` is ahead of `b`, if they follow one fairway the same way."""
    if a.lane and b.lane and a.lane.fairway is b.lane.fairway and a.lane.way == b.lane.way:
        return b.lane.lead_of_m(a.lane)
    return None


def are_past(own: Sighting, other: Sighting) -> bool:
    distances_m = own.track.distances_to(other.track)
    return bool(distances_m.argmin() == 0 and distances_m[0] > _clear_length_m(own, other))


def have_passed(duty: Duty, own: Sighting, other: Sighting, nearest_m: float) -> bool:
    """They were `nearest_m` apart, and have parted. Round a bend they may come near again, and meet anew."""
    clear_m = _clear_length_m(own, other)
    parted_m = math.dist(own.track.position(0), other.track.position(0)) - nearest_m
    return duty.approach is not Approach.OVERTAKING and parted_m > clear_m and not _are_closing(own, other)


def _are_closing(own: Sighting, other: Sighting) -> bool:
    """On either side of a tight bend they part, and have yet to meet."""
    a, b = own.lane, other.lane
    return bool(a and b and a.fairway is b.fairway and a.way != b.way and a.lead_of_m(b) > 0)


def meet_otherwise(duty: Duty, own: Sighting, other: Sighting) -> bool:
    """One was to overtake the other, but they are still far apart and now meet from different sides."""
    distances_m = own.track.distances_to(other.track)
    meet = int(distances_m.argmin())
    far_yet = distances_m[0] > _far_m(own, other) > distances_m[meet] and meet < len(distances_m) - 1
    return bool(duty.approach is Approach.OVERTAKING and far_yet) and not _overtaker(own, other, meet)


def no_longer_fits(duty: Duty, own: Sighting, other: Sighting) -> bool:
    """Whether they now follow one fairway the same way, under a ruling made for something else."""
    lead_m, ours, theirs = _lead_m(own, other), own.lane, other.lane
    if lead_m is None or not (ours and theirs) or abs(ours.off_course - theirs.off_course) > IN_LINE:
        return False
    if duty.approach is not Approach.OVERTAKING:
        return duty.approach is Approach.HEAD_ON or abs(lead_m) > _clear_length_m(own, other)
    overtaker_lead_m = lead_m if duty.overtakes else -lead_m
    return overtaker_lead_m > 1.5 * _clear_length_m(own, other)


def passes_on_wrong_side(duty: Duty, own: Sighting, other: Sighting) -> bool:
    ahead_m, starboard_m = own.sees(other)
    clear_m = _clear_length_m(own, other)
    # Round a bend, a ship that is still far off can be abeam on either side.
    parallel = abs(math.sin(own.heading - other.heading)) < math.sin(FOLLOWING_ANGLE)
    abreast = parallel and abs(ahead_m) < clear_m and abs(starboard_m) < PASSING_LENGTHS * clear_m
    return duty.other_on is not None and abreast and starboard_m * duty.other_on.sign < -own.hull.beam_m / 2


def _far_m(a: Sighting, b: Sighting) -> float:
    return 2 * PASSING_LENGTHS * _clear_length_m(a, b)


def _clear_length_m(a: Sighting, b: Sighting) -> float:
    return (a.hull.length_m + b.hull.length_m) / 2
