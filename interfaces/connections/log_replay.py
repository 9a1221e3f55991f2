"""A log played back at the pace at which it was written."""

import asyncio
import re
import time
from collections.abc import AsyncGenerator
from pathlib import Path

from vaarweg.interfaces.ais.stamps import time_of
from vaarweg.interfaces.connections.intake import MAX_LINE_BYTES

UNTIMED_LINES_PER_S = 50
LONGEST_PAUSE_S = 10.0
DAY_S = 86_400

_DATED = re.compile(rb"\d{4}-\d\d-\d\d[T ](\d\d):(\d\d):(\d\d(?:\.\d+)?)[^$!\\\n]*")
_UNIX_TIME = re.compile(rb"(\d{10})(?:\.?(\d+))?[^$!\\\n]*")
_FIX = re.compile(rb"\$[^P].(?:RMC|GGA|GNS|GLL(?:,[^,]*){4}),(\d\d)(\d\d)(\d\d(?:\.\d+)?),")


class Pace:
    """Follows the log's timestamps, else the times of its fixes, else a steady rate."""

    def __init__(self) -> None:
        self._latest_s: float | None = None
        self._stamped = False

    def step(self, line: bytes) -> tuple[float, bytes]:
        """The pause before this line, and the line without a leading timestamp."""
        if stamp := _DATED.match(line):
            return self._stamp(_time_of_day_s(stamp)), line[stamp.end() :]
        if stamp := _UNIX_TIME.match(line):
            return self._stamp(_unix_time_s(stamp)), line[stamp.end() :]
        if (time_s := time_of(line.decode("ascii", errors="replace"))) is not None:
            return self._stamp(time_s), line
        if not self._stamped and (fix := _FIX.match(line)):
            return self._pause_until(_time_of_day_s(fix)), line
        return (1 / UNTIMED_LINES_PER_S if self._latest_s is None else 0.0), line

    def _stamp(self, time_s: float) -> float:
        if not self._stamped:
            self._stamped, self._latest_s = True, None
        return self._pause_until(time_s)

    def _pause_until(self, time_s: float) -> float:
        latest_s = time_s if self._latest_s is None else self._latest_s
        pause_s = (time_s - latest_s + DAY_S / 2) % DAY_S - DAY_S / 2
        if not -LONGEST_PAUSE_S < pause_s < 0:  # a line a little out of order does not set the clock back
            self._latest_s = time_s
        return min(max(pause_s, 0.0), LONGEST_PAUSE_S)


async def replay(path: Path) -> AsyncGenerator[bytes, None]:
    """Raises OSError."""
    if path.exists() and not path.is_file():  # reading a pipe or a device could block
        raise OSError("is not an ordinary file")
    pace, due_s = Pace(), time.monotonic()
    with path.open("rb") as file:
        while line := file.readline(2 * MAX_LINE_BYTES):
            pause_s, sentence = pace.step(line)
            due_s += pause_s
            await asyncio.sleep(max(due_s - time.monotonic(), 0.0))
            yield sentence
    yield b"\n"


def _time_of_day_s(found: re.Match[bytes]) -> float:
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3])


def _unix_time_s(found: re.Match[bytes]) -> float:
    return float(found[1] + b"." + (found[2] or b"0"))
