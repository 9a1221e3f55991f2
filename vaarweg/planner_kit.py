"""For the writer of a planner: from what it would order to what the ship would then do."""

from collections.abc import Iterable

import numpy as np

from vaarweg.guidance.planners.mpc.manoeuvres import attainable, rough_stations, sail
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats


def plans_of(situation: Situation, orders: Iterable[tuple[Floats | float, Floats | float]]) -> list[Plan]:
    """A plan for each pair of an offset from the route and a speed, by Vaarweg's model of the ship.

    An offset is one number, or one for each step between the situation's times. It is kept between the
    banks. A speed is one number, or one for each time. It is kept to the limits and to the ship's power.
    """
    count, pairs = len(situation.times), list(orders)
    if not pairs:
        return []
    offsets_m = np.array([np.broadcast_to(offset_m, count - 1) for offset_m, _ in pairs], float)
    wanted_mps = np.array([np.broadcast_to(speed_mps, count) for _, speed_mps in pairs], float)
    speeds_mps = attainable(situation, wanted_mps)
    offsets_m = situation.passage.fitted(offsets_m, rough_stations(situation, speeds_mps)[:, :-1])
    return list(map(sail(situation, offsets_m, speeds_mps).plan, range(len(pairs))))
