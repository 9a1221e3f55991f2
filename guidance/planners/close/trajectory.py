"""A vessel's states and thrusts over the horizon, on the solver's own times."""

import math
from dataclasses import dataclass

import numpy as np

from vaarweg.guidance.planning import Plan, Situation, Thrusts
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.tracks import Track


def times_of(situation: Situation, steps: int) -> Floats:
    """Now, and then moments fixed to the clock. They reach just beyond the situation's."""
    now_s, step_s = float(situation.times[0]), situation.passage.tuning.horizon_s / (steps - 2)
    times = step_s * (math.floor(now_s / step_s + 0.25) + np.arange(steps + 1.0))
    times[0] = now_s
    return times


@dataclass(frozen=True, eq=False)
class Trajectory:
    times: Floats
    east: Floats
    north: Floats
    heading: Floats
    surge_mps: Floats
    turn_radps: Floats
    along_m: Floats  # the station that the vessel is abreast of
    port: Floats  # shares of full thrust, from each time to the next. The last is repeated
    starboard: Floats

    @property
    def track(self) -> Track:
        return Track(self.times, self.east, self.north, self.heading)

    def plan(self, situation: Situation) -> Plan:
        times, passage = situation.times, situation.passage
        track, along_m = self.track.at(times), np.interp(times, self.times, self.along_m)
        east, north, direction = passage.line.place(along_m)
        _, across_m = resolve(track.east - east, track.north - north, np.sin(direction), np.cos(direction))
        # The fallback carries on from these, and its steering reaches an offset about a look-ahead later.
        lead_s = passage.tuning.look_ahead_m / passage.vessel.speed_mps
        return Plan(
            np.interp(times[:-1] + lead_s, times, across_m),
            np.maximum(np.interp(times, self.times, self.surge_mps), 0.0),
            along_m,
            across_m,
            track,
            Thrusts(self.times, self.port[:-1], self.starboard[:-1]),
        )
