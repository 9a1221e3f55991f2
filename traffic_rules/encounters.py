"""From two ships' tracks to the facts of an encounter.

Every test here treats the two ships alike, so that both come to the same facts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nautical.duties import Approach, Duty, Role, Side
from nautical.geometry import wrap
from nautical.hulls import Hull, Sweeps, separation
from nautical.messages import Intention
from nautical.tracks import Track
from nautical.waterway import FOLLOWING_ANGLE, Lane, Waterway
from traffic_rules.ruling import Encounter, Party

SMALL_SHIP_M = 20.0
HEAD_ON_ANGLES = np.radians([135, 150, 135])  # before, at and after the meeting
AROUND_STEPS = 3
ABAFT_THE_BEAM = math.radians(112.5)  # BPR 6.01(1)(b)
IN_LINE = math.radians(10)
# Wider than any planner's margin, so that the rules speak before a planner acts.
RISK_BEAMS = 1.6
RISK_LENGTHS = 2.0
PASSING_LENGTHS = 3.0


@dataclass(frozen=True, eq=False)
class Sighting:
    """A ship and her expected track. All sightings in one assessment share their times, from now."""

    mmsi: int
    hull: Hull
    track: Track
    waterway: Waterway
    intention: Intention | None = None

    @cached_property
    def lane(self) -> Lane | None:
        return self.waterway.lane(self.track.position(0), self.heading)

    @property
    def heading(self) -> float:
        return float(self.track.heading[0])

    @property
    def follows_starboard_side(self) -> bool:
        """A cooperating ship says so herself, from her route, so that noise cannot split the two views."""
        if self.intention:
            return self.intention.follows_starboard_side
        return self.lane is not None and self.lane.on_starboard_side

    def sees(self, other: "Sighting") -> tuple[float, float]:
        """How far the other is ahead, and how far to starboard."""
        return other.track.position(0).seen_from(self.track.position(0), self.heading)


def first_risks(own: Sighting, others: Sequence[Sighting]) -> list[int | None]:
    """For each other ship, the index of the first moment with a risk of collision."""
    if not others:
        return []
    gap_m = separation(_lengthened([own]), _lengthened(others)).gap_m
    near_m = [RISK_BEAMS * max(own.hull.beam_m, other.hull.beam_m) for other in others]
    return [int(row.argmax()) if row.any() else None for row in gap_m < np.array(near_m)[:, None]]


def _lengthened(ships: Sequence[Sighting]) -> Sweeps:
    hulls = [Hull(RISK_LENGTHS * ship.hull.length_m, ship.hull.beam_m) for ship in ships]
    return Sweeps.of([ship.track for ship in ships], hulls)


def describe(own: Sighting, other: Sighting) -> Encounter:
    """Judge by the courses where the ships will meet, because a bend hides how they stand."""
    if overtaker := _overtaker(own, other):
        return Encounter(
            Approach.OVERTAKING,
            _party(own, overtaking=overtaker is own),
            _party(other, overtaking=overtaker is other),
        )
    meet = int(own.track.distances_to(other.track).argmin())
    around = np.clip(meet + np.array([-AROUND_STEPS, 0, AROUND_STEPS]), 0, len(own.track.times) - 1)
    ours, hers = own.track.heading[around], other.track.heading[around]
    # Head-on, each goes where the other came from. A ship that turns off across her bow does not.
    if (abs(wrap(hers[::-1] - ours)) >= HEAD_ON_ANGLES).all():
        return Encounter(Approach.HEAD_ON, _party(own), _party(other))
    angles = wrap(hers - ours)
    angle = float(angles[abs(np.sin(angles)).argmax()])
    if abs(angle) < IN_LINE:  # side by side, where the angle says nothing
        angle = other.sees(own)[1] - own.sees(other)[1]
    side = Side.STARBOARD if (angle, own.mmsi) < (0.0, other.mmsi) else Side.PORT
    return Encounter(Approach.CROSSING, _party(own, other_on=side), _party(other, other_on=side.opposite))


def _party(ship: Sighting, other_on: Side | None = None, overtaking: bool = False) -> Party:
    small = ship.hull.length_m < SMALL_SHIP_M
    return Party(ship.mmsi, small, ship.follows_starboard_side, other_on, overtaking)


def _overtaker(a: Sighting, b: Sighting) -> Sighting | None:
    if (lead_m := _lead_m(a, b)) is not None:
        return b if (lead_m, a.mmsi) > (0.0, b.mmsi) else a
    if abs(wrap(a.heading - b.heading)) < math.pi - ABAFT_THE_BEAM:
        a_astern, b_astern = _comes_from_astern(a, b), _comes_from_astern(b, a)
        if a_astern != b_astern:
            return a if a_astern else b
    return None


def _comes_from_astern(ship: Sighting, of: Sighting) -> bool:
    ahead_m, starboard_m = of.sees(ship)
    return abs(math.atan2(starboard_m, ahead_m)) > ABAFT_THE_BEAM


def _lead_m(a: Sighting, b: Sighting) -> float | None:
    """How far `a` is ahead of `b`, if they follow one fairway the same way."""
    if a.lane and b.lane and a.lane.fairway is b.lane.fairway and a.lane.way == b.lane.way:
        return a.lane.way * (a.lane.along_m - b.lane.along_m)
    return None


def are_past(own: Sighting, other: Sighting) -> bool:
    distances_m = own.track.distances_to(other.track)
    return bool(distances_m.argmin() == 0 and distances_m[0] > _clear_length_m(own, other))


def has_outgrown(duty: Duty, own: Sighting, other: Sighting) -> bool:
    """Whether one ship now sails clear astern of the other, under a ruling made for something else."""
    if abs(wrap(own.heading - other.heading)) > IN_LINE or (lead_m := _lead_m(own, other)) is None:
        return False
    if duty.approach is not Approach.OVERTAKING:
        return abs(lead_m) > _clear_length_m(own, other)
    overtaker_lead_m = lead_m if duty.role is Role.GIVE_WAY else -lead_m
    return overtaker_lead_m > 1.5 * _clear_length_m(own, other)


def passes_on_wrong_side(duty: Duty, own: Sighting, other: Sighting) -> bool:
    ahead_m, starboard_m = own.sees(other)
    clear_m = _clear_length_m(own, other)
    # Round a bend, a ship that is still far off can be abeam on either side.
    parallel = abs(math.sin(own.heading - other.heading)) < math.sin(FOLLOWING_ANGLE)
    abreast = parallel and abs(ahead_m) < clear_m and abs(starboard_m) < PASSING_LENGTHS * clear_m
    return duty.other_on is not None and abreast and starboard_m * duty.other_on.sign < -own.hull.beam_m / 2


def _clear_length_m(a: Sighting, b: Sighting) -> float:
    return (a.hull.length_m + b.hull.length_m) / 2
