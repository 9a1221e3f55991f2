"""Alarms as NMEA 0183 sentences: ALR goes out, and ACK comes in."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea.sentences import fields_of, sentence

REPEAT_S = 5.0
ENDS_SENT = 3  # a datagram can be lost
MAX_TEXT = 52  # what is left of a sentence's 82 characters
RESERVED = re.compile(r"[$*,!\\^~\x00-\x1f\x7f]")
NO_ALARM = sentence("INALR", "", "", "V", "V", "")
ACK = re.compile(r"\$[A-OQ-Z][A-Z0-9]ACK,.*")  # after a P comes a maker's own sentence


class AlarmState(NamedTuple):
    number: int
    changed_s: float  # when it was raised or cleared
    active: bool
    acknowledged: bool
    text: str


def alr(state: AlarmState) -> str:
    at = datetime.fromtimestamp(state.changed_s, UTC)
    plain = unicodedata.normalize("NFKD", state.text).encode("ascii", errors="ignore").decode()
    return sentence(
        "INALR",
        f"{at:%H%M%S}.{at.microsecond // 10_000:02d}",
        f"{state.number:03d}",
        "A" if state.active else "V",
        "A" if state.acknowledged else "V",
        " ".join(RESERVED.sub(" ", plain).split())[:MAX_TEXT].rstrip(),
    )


class AlrSchedule:
    """One sentence at a time, so that a burst cannot fill a slow line. It has no I/O or clock."""

    def __init__(self) -> None:
        self._states: dict[int, AlarmState] = {}
        self._due_s: dict[int, float] = {}
        self._ends_left: dict[int, int] = {}
        self._heartbeat_due_s = -math.inf

    def next(self, now_s: float, alarms: Sequence[AlarmState]) -> str | None:
        """A change goes first, and of several the first in `alarms`."""
        standing = {each.number: each for each in alarms}
        ended = {
            number: last._replace(
                changed_s=now_s if last.active else last.changed_s, active=False, acknowledged=True
            )
            for number, last in self._states.items()
            if number not in standing
        }
        before, self._states = self._states, standing | ended
        for number, state in self._states.items():
            if number not in before or state._replace(text="") != before[number]._replace(text=""):
                self._due_s[number], self._ends_left[number] = -math.inf, ENDS_SENT
        if due := [each for each in self._states.values() if self._due_s[each.number] <= now_s]:
            state = min(due, key=lambda each: self._due_s[each.number])
            self._due_s[state.number] = now_s + REPEAT_S
            self._ends_left[state.number] -= state.number in ended
            if not self._ends_left[state.number]:
                del self._states[state.number]
            return alr(state)
        if standing or now_s < self._heartbeat_due_s:
            return None
        self._heartbeat_due_s = now_s + REPEAT_S
        return NO_ALARM


class AlrLink:
    def __init__(self, url: str, acknowledge: Callable[[int], bool]) -> None:
        """`acknowledge` says whether the alarm with that number was sounding."""
        self._connection, self._acknowledge = Connection(url, self._hear), acknowledge
        self._schedule = AlrSchedule()

    @property
    def fault(self) -> str | None:
        connection = self._connection
        return f"alarm system at {connection.url}: {connection.fault}" if connection.fault else None

    @property
    def dropped(self) -> Counter[str]:
        return self._connection.dropped

    async def run(self) -> None:
        await self._connection.run()

    def show(self, now_s: float, alarms: Sequence[AlarmState]) -> None:
        """Called five times a second."""
        if not self.fault and (line := self._schedule.next(now_s, alarms)):
            self._connection.send(line)

    def _hear(self, line: str) -> None:
        if not (found := ACK.search(line)):
            return
        fields = fields_of(found.group())
        if len(fields) != 2 or not re.fullmatch("[0-9]{1,3}", fields[1]):
            self.dropped["bad ACK"] += 1
        elif not self._acknowledge(int(fields[1])):
            self.dropped["ACK for no sounding alarm"] += 1
