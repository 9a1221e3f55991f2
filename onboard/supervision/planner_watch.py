"""The fallback covers a single failure of the planner. This notices one that keeps failing, or is gone."""

from vaarweg.onboard.events import Decision

GRACE_S = 5.0
GRACE_PERIODS = 2.0


class PlannerWatch:
    def __init__(self, period_s: float) -> None:
        self._grace_s = max(GRACE_S, GRACE_PERIODS * period_s)
        self._failures_s: tuple[float, float] | None = None  # the first and last of an unbroken run
        self._ready_s: float | None = None
        self.is_down = False

    @property
    def has_started(self) -> bool:
        return self._ready_s is not None

    @property
    def keeps_failing(self) -> bool:
        return self._failures_s is not None and self._failures_s[1] - self._failures_s[0] >= self._grace_s

    def observe(self, now_s: float, ready: bool) -> None:
        if ready:
            self._ready_s = now_s
        self.is_down = self._ready_s is not None and now_s - self._ready_s > self._grace_s

    def note(self, decision: Decision) -> None:
        first_s = self._failures_s[0] if self._failures_s else decision.time_s
        self._failures_s = (first_s, decision.time_s) if decision.planner_failed else None

    def pause(self) -> None:
        self._failures_s = None
