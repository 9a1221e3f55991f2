"""The other ships in the log, read just ahead of the trip that is shadowed."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.log import timed_lines
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport, PositionReport, StaticReport

HEARD_BEFORE_S = 1200.0  # a size comes every six minutes, and some are lost


class Traffic:
    def __init__(self, path: Path, frame: LocalFrame) -> None:
        self._frame, self._decoder = frame, NmeaDecoder(frame)
        self._lines = timed_lines(path, self._decoder.skipped)
        self._next = next(self._lines, None)
        self._size, self._read = max(path.stat().st_size, 1), 0

    @property
    def skipped(self) -> Counter[str]:
        return self._decoder.skipped

    @property
    def notes(self) -> list[str]:
        unused = self._decoder.unused + self._decoder.unused_fields
        kinds = ", ".join(f"{kind} ({count})" for kind, count in unused.most_common())
        return [f"Not used in the log: {kinds}."] if kinds else []

    @property
    def share_read(self) -> float:
        return self._read / self._size

    def everything(self) -> Iterator[AisReport]:
        while self._next:
            yield from self.until(self._next[0])

    def until(self, now_s: float) -> Iterator[AisReport]:
        """What has come since it was last asked. What is long past is not decoded."""
        while self._next and self._next[0] <= now_s:
            (time_s, line), self._next = self._next, next(self._lines, None)
            self._read += len(line)
            for report in self._decoder.decode(time_s, line) if time_s >= now_s - HEARD_BEFORE_S else ():
                if isinstance(report, PositionReport):
                    yield self._frame.on_the_plane(report)
                elif isinstance(report, StaticReport):
                    yield report
