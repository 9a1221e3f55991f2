"""From bytes to lines, within limits that no working instrument reaches."""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import Callable

MAX_LINE_BYTES = 512  # a sentence has 82, but receivers add decimals and tag blocks
MAX_LINES_PER_S = 1000  # 200 AIS targets and ten sensors at 10 Hz make about 200
LINES_PER_TURN = 20  # then the other tasks get theirs
FLOOD_REST_S = 0.01

log = logging.getLogger(__name__)


class Intake:
    def __init__(self, on_line: Callable[[str], None] | None, dropped: Counter[str]) -> None:
        self._on_line, self._dropped = on_line, dropped
        self._unfinished = b""
        self._allowance, self._allowed_at_s = float(MAX_LINES_PER_S), -math.inf

    def restart(self) -> None:
        """Half a line from a lost connection must not be joined to the next one's first."""
        self._unfinished = b""

    async def take(self, data: bytes) -> None:
        *ended, unfinished = (self._unfinished + data).replace(b"\r", b"\n").split(b"\n")
        self._unfinished = unfinished[: MAX_LINE_BYTES + 1]  # enough to know that it is too long
        lines = list(filter(None, ended))
        allowed = self._allow(len(lines))
        for count, line in enumerate(lines[:allowed], start=1):
            self._deliver(line)
            if count % LINES_PER_TURN == 0:
                await asyncio.sleep(0)
        if allowed < len(lines):
            self._dropped["flood"] += len(lines) - allowed
        flooded = allowed < len(lines) or len(data) > MAX_LINE_BYTES * (len(lines) + 1)
        await asyncio.sleep(FLOOD_REST_S if flooded else 0)

    def _allow(self, wanted: int) -> int:
        now_s = asyncio.get_running_loop().time()
        allowance = min(MAX_LINES_PER_S, self._allowance + (now_s - self._allowed_at_s) * MAX_LINES_PER_S)
        allowed = min(wanted, int(allowance))
        self._allowance, self._allowed_at_s = allowance - allowed, now_s
        return allowed

    def _deliver(self, line: bytes) -> None:
        if len(line) > MAX_LINE_BYTES:
            self._dropped["too long"] += 1
        elif self._on_line:
            try:
                self._on_line(line.decode("ascii", errors="replace"))
            except Exception:  # one line must not cost the whole source
                self._dropped["not handled"] += 1
                if self._dropped["not handled"] == 1:
                    log.exception("The line %r could not be handled. Any more are only counted.", line)
