"""For a ship that a person steers: what it would hit if it went on as it does, whatever the advice."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planning import Situation
from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.hulls import Sweeps, separation
from vaarweg.onboard.tracking.extrapolation import predict

REACTION_S = 15.0
LEAST_WARNING_S, MOST_WARNING_S = 60.0, 90.0  # any sooner, and most ships have not yet made room
BERTHING_SHARE = 0.25  # of the cruising speed: any slower, and the skipper may mean to come alongside


class Collision(NamedTuple):
    mmsi: int
    in_s: float


def collision_ahead(situation: Situation) -> Collision | None:
    """The first, within the time that the skipper needs to react and to stop or turn away."""
    passage, fix, times = situation.passage, situation.fix, situation.times
    ships = situation.each_once
    ground_mps = fix.speed_mps + situation.current_mps + fix.drift_mps
    if not ships or fix.speed_mps < BERTHING_SHARE * passage.vessel.speed_mps:
        return None
    own = predict(passage.waterway, times, fix.position, fix.heading, max(ground_mps, 0.0))
    others = Sweeps.of([ship.track for ship in ships], [ship.hull for ship in ships])
    touches = separation(Sweeps.of([own], [passage.vessel.hull]), others).gap_m < 0
    needed_s = clamp(
        REACTION_S + fix.speed_mps / passage.vessel.max_decel_mps2, LEAST_WARNING_S, MOST_WARNING_S
    )
    in_s = np.where(touches, times - times[0], np.inf).min(axis=1)
    first = int(in_s.argmin())
    soon = in_s[first] <= min(needed_s, passage.tuning.last_moment_s)
    return Collision(ships[first].mmsi, float(in_s[first])) if soon else None
