"""How often an AIS station reports, and so how long its silence may last before it is forgotten."""

import math

from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.identities import is_aid
from vaarweg.nautical.messages import PositionReport

# Several lost reports do not make a ship vanish. A stopped ship reports only every three minutes, and so does
# one of class B that makes 2 knots or less. A buoy that saves its battery reports every six.
UNDER_WAY_KEPT_S = 200.0
STOPPED_KEPT_S = 600.0
AID_KEPT_S = 1200.0
SLOW_MPS = 2.05 * KNOT_MPS  # speeds come in tenths of a knot
FREQUENT_S = 25.0  # class A reports every ten seconds, however slowly it goes
COPY_WITHIN_S = 1.5  # one report can come by two receivers
PROVEN_AFTER_INTERVALS = 2


class Cadence:
    """Not every source tells a transponder's class, so that is learnt from the reports."""

    def __init__(self) -> None:
        self._last_s = -math.inf
        self._short_intervals = 0  # since the ship became slow

    def hear(self, report: PositionReport) -> None:
        if (interval_s := report.time_s - self._last_s) < COPY_WITHIN_S:
            return
        self._last_s = report.time_s
        if (report.speed_mps or 0.0) > SLOW_MPS:
            self._short_intervals = 0
        else:
            self._short_intervals = self._short_intervals + 1 if interval_s < FREQUENT_S else 0

    def kept_s(self, mmsi: int, speed_mps: float) -> float:
        if is_aid(mmsi):
            return AID_KEPT_S
        by_ais = math.isfinite(self._last_s)
        seldom = by_ais and speed_mps <= SLOW_MPS and self._short_intervals < PROVEN_AFTER_INTERVALS
        return STOPPED_KEPT_S if seldom or not speed_mps else UNDER_WAY_KEPT_S
