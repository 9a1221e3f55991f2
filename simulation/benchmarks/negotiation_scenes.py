"""Crowded scenes, in which every ship comes to the same place at about the same time."""

import math
import random
from typing import Any

from vaarweg.nautical.geometry import Point

HULLS = ((38.5, 5.05), (55, 6.6), (67, 8.2), (85, 9.5))
TUNING = {"horizon_s": 255.0, "period_s": 4.0}  # alike, so that one solve can hold every ship's moments
MEET_S, PAST_M = 170, 330
CANAL_M, LANE_M = 80, 19
LONGEST_S = 900


def crowded_scene(seed: int, ships: int) -> dict[str, Any]:
    """What a scenario file would hold: a crossing of two canals for an even seed, and else a lake."""
    chance, in_canals = random.Random(f"negotiation {seed}"), seed % 2 == 0
    arms, fleet = chance.sample(range(4), 4), list[dict[str, Any]]()
    for k in range(ships):
        (length_m, beam_m), speed_mps = chance.choice(HULLS), chance.uniform(2.8, 3.4)
        meet_s = MEET_S + chance.uniform(-12, 12)
        if in_canals:  # the fifth ship follows the first
            course, aside_m, meet_s = arms[k % 4] * math.pi / 2, float(LANE_M), meet_s + 75 * (k // 4)
        else:
            course, aside_m = math.tau * (k + chance.uniform(-0.3, 0.3)) / ships, chance.uniform(-40, 40)
        spot = Point(0.0, 0.0).moved(course + math.pi / 2, aside_m)
        route = [list(spot.moved(course, metres)) for metres in (-speed_mps * meet_s, PAST_M)]
        hull = {"length_m": length_m, "beam_m": beam_m, "speed_mps": speed_mps}
        fleet.append({"name": f"ship {k}", **hull, "route": route, "tuning": TUNING})
    north, east = [[0, -2000], [0, 2000]], [[-2000, 0], [2000, 0]]
    canals = [{"centreline": line, "width_m": CANAL_M} for line in (north, east)]
    water = canals if in_canals else [{"centreline": north, "width_m": 3000}]
    name = f"{'canals' if in_canals else 'lake'} {seed}"
    return {"name": name, "seed": seed, "duration_s": LONGEST_S, "fairways": water, "ships": fleet}
