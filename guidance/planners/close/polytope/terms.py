"""What one polytope planner tells another, beside its plan."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.close.polytope.avoidance import FACES
from vaarweg.guidance.planning import Neighbour
from vaarweg.nautical.geometry import Floats

ROW = 1 + len(FACES)
FRESH_PERIODS = 2.5  # a message or two may be lost


class Told(NamedTuple):
    pressure: float  # the cost that the sender would save for each metre of room that it is given
    times: Floats
    multipliers: Floats  # of the sender's hull, as [moment, face]. Only the consensus variant sends any

    def packed(self, from_s: float) -> Floats:
        return np.append(self.pressure, np.column_stack((self.times - from_s, self.multipliers)))

    def multipliers_at(self, times: Floats) -> Floats:
        return np.column_stack([np.interp(times, self.times, face) for face in self.multipliers.T])


def told_by(ship: Neighbour, now_s: float, period_s: float) -> Told | None:
    """None for terms that are stale or make no sense: then we keep clear without that ship's help."""
    terms = ship.terms
    if terms is None or len(terms) % ROW != 1 or now_s - ship.terms_from_s > FRESH_PERIODS * period_s:
        return None
    rows = terms[1:].reshape(-1, ROW)
    if terms[0] < 0 or (np.diff(rows[:, 0]) <= 0).any():
        return None
    return Told(float(terms[0]), ship.terms_from_s + rows[:, 0], np.clip(rows[:, 1:], 0.0, 1.0))
