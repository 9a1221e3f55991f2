"""The leader's line past obstacles: wide enough that a follower beside the leader can stay there."""

import numpy as np

from vaarweg.guidance.planning import Situation
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats, resolve

SPARE_BEAMS = 0.75  # for the swing of their sterns
WIDEST_ROOMS = 1.25  # off the route. What the lidar sees next may have to be passed on the other side
SLOPE = 0.175  # at which the leader moves out, and comes back


def leader_offsets_m(situation: Situation) -> Floats:
    """The offsets that the leader prefers, on whichever side its plan passes each obstacle.

    They are no margin: it never slows for them, and between two obstacles they give the middle.
    """
    plan, passage, ships = situation.previous, situation.passage, situation.neighbours
    beams_m = [ship.hull.beam_m for ship in ships if ship.mate]
    obstacles = [ship for ship in ships if ship.obstacle]
    if plan is None or not beams_m or not obstacles or situation.follows:
        return np.zeros(STEPS)
    hull, tuning, times = passage.vessel.hull, passage.tuning, situation.times[:-1]
    room_m = hull.beam_m / 2 + max(beams_m) * (tuning.convoy_beams + 1 + tuning.stand_on_beams + SPARE_BEAMS)
    cross_track_m = np.interp(times, plan.track.times, plan.cross_track_m)
    east, north, direction = passage.line.place(np.interp(times, plan.track.times, plan.along_m))
    least_m, most_m = np.outer((-1, 1), np.full(STEPS, passage.reach_m))
    for ship in obstacles:
        track, turned = ship.track, ship.track.heading[:-1] - direction
        to_east, to_north = track.east[:-1] - east, track.north[:-1] - north
        ahead_m, aside_m = resolve(to_east, to_north, np.sin(direction), np.cos(direction))
        abreast = abs(ahead_m).argmin()
        sin, cos = abs(np.sin(turned[abreast])), abs(np.cos(turned[abreast]))
        deep_m = ship.hull.length_m * cos + ship.hull.beam_m * sin + hull.length_m
        wide_m = ship.hull.length_m * sin + ship.hull.beam_m * cos
        # A ship steers for an offset well before it gets there.
        off_m = np.maximum(ahead_m - passage.tuning.look_ahead_m, -ahead_m) - deep_m / 2
        clear_m = wide_m / 2 + room_m - SLOPE * np.maximum(off_m, 0.0)
        beside_route = abs(aside_m[abreast]) > wide_m / 2 + room_m / 2
        if (0.0 if beside_route else cross_track_m[abreast]) > aside_m[abreast]:
            least_m = np.maximum(least_m, aside_m[abreast] + clear_m)
        else:
            most_m = np.minimum(most_m, aside_m[abreast] - clear_m)
    offsets_m = np.where(least_m > most_m, (least_m + most_m) / 2, np.clip(0.0, least_m, most_m))
    return np.asarray(np.clip(offsets_m, -WIDEST_ROOMS * room_m, WIDEST_ROOMS * room_m))
