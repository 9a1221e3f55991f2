"""Notices that the daemon's clock is wrong: by the satellites, or else by the other ships."""

import math
from collections.abc import Sequence
from statistics import median

from vaarweg.interfaces.fleet.fields import MAX_CLOCK_ERROR_S

WRONG_S = 10.0  # more than a slow line delays a sentence, and well before other ships refuse our plans
GNSS_LASTS_S = 10.0
ROLLOVER_S = 1024 * 7 * 86_400  # an old receiver's date is wrong by this much


class ClockWatch:
    def __init__(self) -> None:
        self._last: dict[str, tuple[float, float]] = {}  # by source: our time, and the receiver's

    def hear(self, source: str, now_s: float, utc_s: float) -> None:
        """A receiver that repeats one time has frozen, and says nothing about our clock."""
        if source not in self._last or utc_s != self._last[source][1]:
            self._last[source] = now_s, utc_s

    def fault(self, now_s: float, ahead_of_peers_s: Sequence[float]) -> str | None:
        """One receiver that agrees is enough."""
        ahead_s = [
            math.remainder(heard_s - utc_s, ROLLOVER_S)
            for heard_s, utc_s in self._last.values()
            if now_s - heard_s < GNSS_LASTS_S
        ]
        if ahead_s:
            least_s = min(ahead_s, key=abs)
            return f"the clock is {_in_words(least_s)} satellite time" if abs(least_s) > WRONG_S else None
        refused = [each for each in ahead_of_peers_s if abs(each) > MAX_CLOCK_ERROR_S]
        if 2 * len(refused) <= len(ahead_of_peers_s):
            return None
        if len(refused) == 1:
            return f"the clock is {_in_words(refused[0])} another ship's, so one of the two is wrong"
        return f"the clock is {_in_words(median(refused))} those of {len(refused)} other ships"


def _in_words(ahead_s: float) -> str:
    units = ("days", 86_400), ("hours", 3600), ("minutes", 60)
    unit, size_s = next((each for each in units if abs(ahead_s) >= 2 * each[1]), ("s", 1))
    return f"{abs(ahead_s) / size_s:.0f} {unit} {'ahead of' if ahead_s > 0 else 'behind'}"
