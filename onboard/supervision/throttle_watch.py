"""What the ship's speed says about the throttle, and about the water.

The measured speed includes any current that the chart does not have. Taken for speed through the water, that
would cancel the small steps by which a plan slows the ship, and make every plan too early or too late.
"""

from dataclasses import replace

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Fix, Order, Vessel
from vaarweg.onboard.supervision.helm_watch import patience_s

OVERDUE = 0.25  # of the cruising speed, above what is ordered
PROGRESS = 0.02


class ThrottleWatch:
    """Keeps the speed that our orders should have given the ship. Any speed beyond that is drift."""

    def __init__(self, vessel: Vessel) -> None:
        self._vessel = vessel
        self._expected_mps: float | None = None
        self._drift_mps = 0.0
        self._too_fast_since: Fix | None = None
        self.unanswered = False

    def observe(self, now_s: float, fix: Fix | None, last: Order | None) -> None:
        """`last` is None while the throttle is not ours."""
        vessel = self._vessel
        if last is None or self._expected_mps is None:
            self._expected_mps, self._drift_mps = fix.speed_mps if fix and last else None, 0.0
        else:
            elapsed_s = now_s - last.time_s
            share = min(1.0, elapsed_s / vessel.throttle_s)
            wanted_mps = (last.speed_mps - self._expected_mps) * share
            loss_mps, gain_mps = vessel.max_decel_mps2 * elapsed_s, vessel.max_accel_mps2 * elapsed_s
            self._expected_mps += clamp(wanted_mps, -loss_mps, gain_mps)
            if fix and not -loss_mps <= wanted_mps <= gain_mps:  # at its limit, a miss is the engine's
                self._expected_mps += (fix.speed_mps - self._expected_mps - self._drift_mps) * share
            elif fix:
                self._drift_mps += (fix.speed_mps - self._expected_mps - self._drift_mps) * share

        since = self._too_fast_since
        if fix is None or last is None or fix.speed_mps - last.speed_mps < OVERDUE * vessel.speed_mps:
            since = None
        elif since is None or fix.speed_mps < since.speed_mps - PROGRESS * vessel.speed_mps:
            since = fix
        self._too_fast_since = since
        self.unanswered = since is not None and now_s - since.time_s > patience_s(vessel.throttle_s)

    def with_drift(self, fix: Fix) -> Fix:
        drift_mps = min(self._drift_mps, fix.speed_mps + self._vessel.max_astern_mps)
        return replace(fix, speed_mps=fix.speed_mps - drift_mps, drift_mps=drift_mps)
