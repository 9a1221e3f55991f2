"""When the horn sounds, by the lengths in annex 6 of the RPR. It has no I/O or clock."""

import math
from bisect import bisect_right

BLAST_S = {"L": 4.0, "S": 1.0, "V": 0.25}
PAUSE_S = {"L": 1.0, "S": 1.0, "V": 0.25}  # after it, within one signal
BETWEEN_SIGNALS_S = 3.0  # ours, so that two signals are not heard as one
LONGEST_WAIT_S = 10.0  # any later and it may no longer be true. This also bounds the queue
DANGER = "V"  # how a series of very short blasts begins


class Horn:
    def __init__(self) -> None:
        self._edges_s: list[float] = []  # on, off, on, off and so on
        self._last_sound = ""
        self._last_ends_s = -math.inf

    def give(self, now_s: float, sound: str) -> bool:
        """False if it would come too late. Danger interrupts, and an unfinished signal is not repeated."""
        if sound == self._last_sound and now_s < self._last_ends_s:
            return True
        between_s = BETWEEN_SIGNALS_S
        if sound.startswith(DANGER):
            self.hush(now_s)
            between_s = PAUSE_S["L"]
        time_s = max(now_s, self._last_ends_s + between_s)
        if time_s > now_s + LONGEST_WAIT_S:
            return False
        del self._edges_s[: bisect_right(self._edges_s, now_s) // 2 * 2]
        for blast in sound:
            self._last_ends_s = time_s + BLAST_S[blast]
            self._edges_s += time_s, self._last_ends_s
            time_s = self._last_ends_s + PAUSE_S[blast]
        self._last_sound = sound
        return True

    def hush(self, now_s: float) -> None:
        self._edges_s.clear()
        self._last_ends_s = min(self._last_ends_s, now_s)

    def sounds(self, now_s: float) -> bool:
        return bisect_right(self._edges_s, now_s) % 2 == 1

    def next_change_s(self, now_s: float) -> float:
        return next((edge_s for edge_s in self._edges_s if edge_s > now_s), math.inf)
