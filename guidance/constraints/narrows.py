"""When two ships reach a narrows, and where the own ship can wait for the other."""

import math

import numpy as np

from vaarweg.guidance import leeway, los
from vaarweg.guidance.constraints.kinds import StopBefore
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.nautical.duties import Side
from vaarweg.nautical.narrows import Stretch

CREEPING_MPS = 0.02


class Narrows:
    def __init__(self, situation: Situation, other: Neighbour, stretch: Stretch) -> None:
        self._situation, self._other, self._stretch = situation, other, stretch
        self._elapsed_s, self._other_m = situation.along_our_route(other)
        self._half_m, self._other_half_m = situation.passage.vessel.hull.length_m / 2, other.hull.length_m / 2

    @classmethod
    def ahead(cls, situation: Situation, other: Neighbour) -> "Narrows | None":
        """The next one, if the own ship can still stop before it and the other ship is not yet past."""
        passage, along_m = situation.passage, situation.station.along_m
        speed_mps = max(situation.fix.speed_mps + situation.current_mps, 0.0)
        stretch = next((each for each in passage.narrows(other.hull) if along_m < each.to_m), None)
        if stretch is None or along_m + speed_mps**2 / (2 * passage.vessel.max_decel_mps2) > stretch.from_m:
            return None
        found = cls(situation, other, stretch)
        return found if along_m - found._half_m - found._other_half_m < found._other_m[0] else None

    @property
    def enters_s(self) -> float:
        """Until the other ship is in it."""
        return self._other_at_s(self._stretch.to_m - self._half_m + self._other_half_m)

    @property
    def through_s(self) -> float:
        """Until the own ship could be out of it."""
        situation, vessel = self._situation, self._situation.passage.vessel
        run_m = self._stretch.to_m + situation.passage.tuning.look_ahead_m - situation.station.along_m
        top_mps = min(vessel.speed_mps, situation.speed_limit_mps) + situation.current_mps
        starting_s = max(vessel.speed_mps - situation.fix.speed_mps, 0.0) / vessel.max_accel_mps2 / 2
        return run_m / max(top_mps, CREEPING_MPS) + starting_s

    def wait(self, reason: str, other_on: Side) -> StopBefore:
        """At the last place where the other ship can pass, or else where the own ship can still line up."""
        passage, tuning, other = self._situation.passage, self._situation.passage.tuning, self._other
        back = np.linspace(tuning.nearest_wait_look_aheads, tuning.furthest_wait_look_aheads, 30)
        fix, hull = self._situation.fix, passage.vessel.hull
        silent = not (other.cooperates or other.agreed)
        beams_m = hull.beam_m, other.hull.beam_m
        aside_m = sum(beams_m) / 2 + tuning.stand_on_beams * max(beams_m)
        if leeway.least_speed_mps(passage.vessel, fix):  # it will wait at an angle to the wind
            aside_m += hull.length_m / 2 * leeway.HOLDS_LINE_AT
        # A hull with a rudder turns no more tightly for being slow. A silent ship makes none of the room.
        settling_m = los.handling_of(passage, fix).settling_m
        lined_up_m = self._stretch.from_m - settling_m * (2 if silent else 0.5)
        stations_m = lined_up_m - tuning.look_ahead_m * back
        room_m = passage.room(stations_m)
        port_m, starboard_m = leeway.narrowed(passage, fix, *room_m)
        if silent and self._side_kept(stations_m[0]) * other_on.sign < -beams_m[1] / 2:
            other_on = other_on.opposite  # it keeps to the wrong side, and would run into us there
        offsets_m = np.mean(room_m, axis=0) - other_on.sign * aside_m  # the middle is left to the other ship
        lacks_m = np.maximum(np.maximum(port_m - offsets_m, offsets_m - starboard_m), 0.0)
        place = (lacks_m <= lacks_m.min() + hull.beam_m / 100).argmax()
        hold_m = float(stations_m[place])
        # A ship that shares its plan is clear once it is out. A silent ship might yet stop in the approach.
        out_m = lined_up_m if other.cooperates else hold_m
        clear_s = self._other_at_s(out_m + self._half_m - self._other_half_m)
        own_m = max(self._situation.station.along_m, hold_m - 2 * self._half_m)
        past_s = self._other_at_s(own_m - self._half_m - self._other_half_m)
        return StopBefore(reason, hold_m, clear_s, -other_on.sign * aside_m, past_s)

    def _side_kept(self, station_m: float) -> float:
        """How far to starboard of the middle the other ship is, after it has passed a station."""
        passage, other = self._situation.passage, self._other
        then_s = other.track.times[0] + self._other_at_s(station_m - passage.tuning.look_ahead_m)
        window = station_m - passage.reach_m, station_m + passage.reach_m
        at = passage.line.locate(other.track.position_at(min(then_s, other.track.times[-1])), window)
        return at.cross_track_m - float(np.mean(passage.room(np.array([at.along_m]))))

    def _other_at_s(self, station_m: float) -> float:
        """Beyond its track it is taken to keep its last speed."""
        elapsed_s, other_m = self._elapsed_s, self._other_m
        if other_m[-1] <= station_m:
            return float(np.interp(-station_m, -other_m, elapsed_s)) if other_m[0] > station_m else 0.0
        last_mps = (other_m[-2] - other_m[-1]) / (elapsed_s[-1] - elapsed_s[-2])
        if last_mps > CREEPING_MPS:
            return float(elapsed_s[-1] + (other_m[-1] - station_m) / last_mps)
        return math.inf
