"""The optional check that the skipper is there: a warning, then an alarm, and then the ship stops."""

ALARM_AFTER_S = 30.0  # from the warning
STOP_AFTER_S = 60.0


class PresenceWatch:
    def __init__(self, every_s: float | None) -> None:
        """With None it never asks."""
        self._every_s = every_s
        self._seen_s: float | None = None
        self._overdue_s: float | None = None

    def answer(self, now_s: float) -> None:
        self._seen_s, self._overdue_s = now_s, None

    def observe(self, now_s: float, under_way: bool) -> None:
        """A ship at rest is not asked. Once it has been, only an answer ends the question."""
        if self._seen_s is None or not (under_way or self._overdue_s is not None):
            self._seen_s = now_s
        elif self._every_s is not None and now_s - self._seen_s >= self._every_s:
            self._overdue_s = now_s - self._seen_s - self._every_s

    @property
    def conditions(self) -> dict[str, str]:
        if self._overdue_s is None:
            return {}
        if self._overdue_s < ALARM_AFTER_S:
            return {"presence": "Vaarweg checks that the skipper is there"}
        return {"unattended": "nobody has answered the skipper check"}

    @property
    def must_stop(self) -> bool:
        return self._overdue_s is not None and self._overdue_s >= STOP_AFTER_S
