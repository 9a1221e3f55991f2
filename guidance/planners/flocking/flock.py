"""Where the convoy draws a follower, and what it costs to be elsewhere (equations 2, 3 and 9 to 12)."""

import math
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.hulls import Hull

DISCOUNTS: Floats = 0.98 ** np.arange(float(STEPS))  # gamma
ALIGNMENT = 0.15  # q_st: its share of the cost, when the follower is in its place
ALIGNMENT_ASTERN = 0.2  # beta
COHESION_PER_LENGTH = 1.0  # c
DRAWING_AHEAD = 3.0  # times what it costs to lag: there it would be in the leader's way
STEERING = 0.04
THROTTLE = 0.1
HARD_OVER = 0.04
HEADWAY_PERIODS = 1.0  # a follower may learn this late that the ship ahead is braking
FILE_HORIZONS = 0.8  # how far ahead a narrows or an oncoming ship calls for single file
FILE_BEAMS = 12.0  # an oncoming ship that passes further off does not
ROOM_FOR_BEAMS = 2.5  # water that has no room for a ship this wide beside ours is a narrows to a convoy
ONCOMING = math.cos(math.radians(135))


class Goal(NamedTuple):
    """At the end of each step, in the frame of the convoy's way."""

    along_m: Value
    cross_track_m: Value
    ahead_mps: Value  # through the water
    aside_mps: Value
    foremost_m: Value = 0.0  # the station of the foremost ship that the follower keeps clear of


class FlockWeights(NamedTuple):
    per_m2: Value
    per_mps2: Value


class MemberCourse(NamedTuple):
    """Another convoy ship's plan in that frame, at each moment."""

    along_m: Floats
    cross_track_m: Floats

    def wake_m(self, along_m: Floats) -> Floats:
        return np.interp(along_m, np.maximum.accumulate(self.along_m), self.cross_track_m)


def flocking(weights: FlockWeights, goal: Goal, own: Goal) -> Value:
    """Equation 2 for one step, on numbers or symbols."""
    distance_m2 = (own.along_m - goal.along_m) ** 2 + (own.cross_track_m - goal.cross_track_m) ** 2
    past_m = own.along_m - goal.foremost_m
    distance_m2 += DRAWING_AHEAD * (past_m > 0) * past_m**2
    mismatch_mps2 = (own.ahead_mps - goal.ahead_mps) ** 2 + (own.aside_mps - goal.aside_mps) ** 2
    return weights.per_m2 * distance_m2 + weights.per_mps2 * mismatch_mps2


def effort(offset_change: Value, speed_change: Value, off_offset: Value) -> Value:
    """Steering far off the line uses up the rudder that is needed to correct an error."""
    return STEERING * offset_change**2 + THROTTLE * speed_change**2 + HARD_OVER * off_offset**4


def headway_m(situation: Situation) -> float:
    return HEADWAY_PERIODS * situation.passage.tuning.period_s * max(situation.fix.speed_mps, 0.0)


class Flock:
    """Of a situation with at least one convoy ship that goes before the own ship."""

    def __init__(self, situation: Situation) -> None:
        self._situation, hull = situation, situation.passage.vessel.hull
        members = [ship for ship in situation.neighbours if ship.mate]
        courses = _courses(situation, members)
        before = [k for k, ship in enumerate(members) if ship.mate and ship.mate.goes_before]
        last = min(before, key=lambda k: _place_in_file(members[k], courses[k], hull))
        self.next_ahead = courses[last]
        self.foremost = courses[max(before, key=lambda k: _place_in_file(members[k], courses[k], hull))]
        beam_m = max(hull.beam_m, members[last].hull.beam_m)
        gap_m = 1.2 * situation.passage.tuning.convoy_beams * beam_m
        self.spacing_m = (hull.length_m + members[last].hull.length_m) / 2 + gap_m + headway_m(situation)
        self.in_file = _narrows_ahead(situation) or _meets_traffic(situation)
        goal = self._astern_of(self.next_ahead) if self.in_file else self._amid(members, courses)
        self.goal = goal._replace(foremost_m=self.foremost.along_m[1:])
        self.weights = self._trade_off()

    def _astern_of(self, course: MemberCourse) -> Goal:
        along_m = course.along_m - self.spacing_m
        own = MemberCourse(along_m, course.wake_m(along_m))
        return Goal(own.along_m[1:], own.cross_track_m[1:], *self._velocities(np.array(own)))

    def _amid(self, members: list[Neighbour], courses: list[MemberCourse]) -> Goal:
        """Nearer the leader counts for more in cohesion (9), and ahead of us for more in alignment (10)."""
        levels = np.array([ship.mate.level for ship in members if ship.mate])
        places = np.array(courses)
        ahead = places[:, 0, 0] >= self._situation.station.along_m
        middle = np.average(places, axis=0, weights=2.0 ** (levels.min() - levels))
        together = np.average(places, axis=0, weights=np.where(ahead, 1.0, ALIGNMENT_ASTERN))
        return Goal(middle[0, 1:], middle[1, 1:], *self._velocities(together))

    def _velocities(self, places: Floats) -> tuple[Floats, Floats]:
        situation = self._situation
        ahead_mps, aside_mps = np.diff(places) / np.diff(situation.times)
        return ahead_mps - situation.passage.current(places[0, 1:])[0] - situation.fix.drift_mps, aside_mps

    def _trade_off(self) -> FlockWeights:
        """Far from the others a follower closes in, and among them it matches their velocity (11 and 12).

        Cohesion is scaled by the present distance, so that even far behind it never outweighs
        a margin.
        """
        situation, goal, vessel = self._situation, self.goal, self._situation.passage.vessel
        first_s = situation.times[1] - situation.times[0]
        away_m = math.hypot(
            goal.along_m[0] - goal.ahead_mps[0] * first_s - situation.station.along_m,
            goal.cross_track_m[0] - situation.station.cross_track_m,
        )
        alignment = ALIGNMENT / (1 + COHESION_PER_LENGTH * (away_m / vessel.hull.length_m) ** 2)
        unit_m2 = vessel.hull.length_m * (vessel.hull.length_m + 2 * away_m)
        return FlockWeights((1 - alignment) / unit_m2, alignment / vessel.speed_mps**2)


def _courses(situation: Situation, members: list[Neighbour]) -> list[MemberCourse]:
    passage = situation.passage
    stations_m = situation.station.along_m + passage.reach_m * np.linspace(-0.5, 2.0, 120)
    east, north, direction = passage.line.place(stations_m)
    places = np.array([(ship.track.east, ship.track.north) for ship in members])
    to_east, to_north = places[:, 0, :, None] - east, places[:, 1, :, None] - north
    along_m = stations_m[(to_east**2 + to_north**2).argmin(axis=2)]
    for _ in range(2):
        east, north, direction = passage.line.place(along_m)
        sin, cos = np.sin(direction), np.cos(direction)
        further_m, aside_m = resolve(places[:, 0] - east, places[:, 1] - north, sin, cos)
        along_m = along_m + further_m
    return list(map(MemberCourse, along_m, aside_m))


def _place_in_file(ship: Neighbour, course: MemberCourse, own: Hull) -> tuple[bool, float]:
    """The least is the last. Of two abreast, that is the greater MMSI."""
    leads = ship.mate is not None and ship.mate.level == 0
    return leads, round(float(course.along_m[0]) / own.length_m) - ship.mmsi * 1e-9


def _narrows_ahead(situation: Situation) -> bool:
    passage, along_m, hull = situation.passage, situation.station.along_m, situation.passage.vessel.hull
    return any(
        narrows.from_m - FILE_HORIZONS * passage.reach_m < along_m < narrows.to_m
        for narrows in passage.narrows(Hull(hull.length_m, ROOM_FOR_BEAMS * hull.beam_m))
    )


def _meets_traffic(situation: Situation) -> bool:
    passage, soon = situation.passage, slice(round(FILE_HORIZONS * STEPS))
    run_m = (situation.times[soon] - situation.times[0]) * max(situation.fix.speed_mps, 0.0)
    east, north, direction = passage.line.place(situation.station.along_m + run_m)
    for ship in situation.neighbours:
        track = ship.track
        if ship.mate or ship.obstacle or track.position(0) == track.position(-1):
            continue
        to_east, to_north = track.east[soon] - east, track.north[soon] - north
        ahead_m, aside_m = resolve(to_east, to_north, np.sin(direction), np.cos(direction))
        lengths_m = ship.hull.length_m + passage.vessel.hull.length_m
        abreast = abs(ahead_m).argmin()
        if (
            ahead_m[0] > -lengths_m / 2
            and ahead_m.min() < lengths_m
            and math.cos(track.heading[abreast] - direction[abreast]) < ONCOMING
            and abs(aside_m[abreast]) < FILE_BEAMS * max(ship.hull.beam_m, passage.vessel.hull.beam_m)
        ):
            return True
    return False
