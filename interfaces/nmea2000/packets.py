"""Joins the CAN frames of a fast packet. Parts of two messages must never make one."""

from collections import Counter
from dataclasses import dataclass

from vaarweg.interfaces.nmea2000.library import Frame

FRAMES_LAST_S = 0.75
MOST_UNFINISHED = 64
FRAME_BYTES, MOST_BYTES = 8, 223


@dataclass
class _Unfinished:
    began_s: float
    next_mark: int  # three bits count messages, and five count the frames of one
    length: int
    data: bytes


class FastPackets:
    def __init__(self, dropped: Counter[str]) -> None:
        self._dropped = dropped
        self._unfinished: dict[tuple[int, int, int], _Unfinished] = {}

    def take(self, now_s: float, frame: Frame) -> Frame | None:
        """The whole message, with its last frame."""
        for old in [key for key, each in self._unfinished.items() if now_s - each.began_s > FRAMES_LAST_S]:
            self._abandon(old)
        if not 2 <= len(frame.data) <= FRAME_BYTES:
            self._dropped["stray frame"] += 1
            return None
        mark = frame.data[0]
        key = frame.sender, frame.pgn, mark >> 5
        if mark % 32 == 0 and frame.data[1] <= MOST_BYTES:
            self._abandon(key)
            if len(self._unfinished) >= MOST_UNFINISHED:
                self._abandon(next(iter(self._unfinished)))
            packet = self._unfinished[key] = _Unfinished(now_s, mark + 1, frame.data[1], frame.data[2:])
        elif key in self._unfinished and (packet := self._unfinished[key]).next_mark == mark:
            packet.next_mark, packet.data = mark + 1, packet.data + frame.data[1:]
        else:
            self._abandon(key)
            self._dropped["stray frame"] += 1
            return None
        if len(packet.data) >= packet.length:
            del self._unfinished[key]
            return Frame(frame.pgn, frame.sender, packet.data[: packet.length], True)
        if len(frame.data) < FRAME_BYTES:  # all that follows would be shifted
            self._abandon(key)
        return None

    def _abandon(self, key: tuple[int, int, int]) -> None:
        if self._unfinished.pop(key, None):
            self._dropped["incomplete message"] += 1
