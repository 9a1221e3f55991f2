"""Decides which commands from shore a ship may act on. It has no I/O and no clock."""

import base64
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

from vaarweg.config.command_keys import public_key
from vaarweg.config.ship import ShoreSettings
from vaarweg.interfaces.fleet import commands
from vaarweg.interfaces.fleet.commands import AnyCommand, CommandAnswer, CommandName
from vaarweg.interfaces.fleet.fields import MAX_TEXT
from vaarweg.interfaces.fleet.inbox import TokenBucket

CHECKED_PER_S = 200.0
REPORTS_REMEMBERED = 100

Obey: TypeAlias = Callable[[AnyCommand], tuple[bool, str]]  # whether the ship obeyed, and its answer


class CommandGate:
    """A command names one of the ship's reports. It expires by the ship's clock, counted from that report."""

    def __init__(self, settings: ShoreSettings | None, mmsi: int, boot_id: str, obey: Obey) -> None:
        self._key = public_key(settings.public_key) if settings else None
        self.station_key = base64.b64encode(self._key.public_bytes_raw()).decode() if self._key else None
        self._mmsi, self._boot_id, self._obey = mmsi, boot_id, obey
        self._allowance = TokenBucket(CHECKED_PER_S)
        self._reported_s: deque[float] = deque(maxlen=REPORTS_REMEMBERED)
        self._reports = self._engages_from = 0
        self._last_number = -1
        self.takes: list[CommandName] = ["stop", "hand_back", "limit_speed"] if settings else []
        if settings and settings.allow_engage:
            self.takes.append("engage")
        self.takes_proceed = bool(settings and settings.allow_proceed)
        self.dropped: Counter[str] = Counter()

    def next_report(self, now_s: float) -> int:
        """Its sequence number."""
        self._reported_s.append(now_s)
        self._reports += 1
        return self._reports - 1

    def mode_changed(self) -> None:
        """An engage or a proceed that is on its way must not undo what someone has just done aboard."""
        self._engages_from = self._reports

    def receive(self, now_s: float, payload: bytes) -> CommandAnswer | None:
        """An unknown sender gets no answer. Nor does a replay, so that the first answer stays valid."""
        if not self._allowance.take(now_s):
            return self._drop("flooding command")
        command = None
        with suppress(ValueError):
            command = commands.opened(payload, self._key) if self._key else None
        if command is None:
            return self._drop("command without our station's signature")
        if command.mmsi != self._mmsi or command.number <= self._last_number:
            return self._drop("replayed command")
        self._last_number = command.number
        refusal = self._refusal(now_s, command)
        accepted, text = (False, refusal) if refusal else self._obey(command)
        text = text[:MAX_TEXT]
        return CommandAnswer(version=1, mmsi=self._mmsi, id=command.id, accepted=accepted, text=text)

    def _refusal(self, now_s: float, command: AnyCommand) -> str | None:
        reports_ago = self._reports - command.sequence
        if command.boot_id != self._boot_id:
            return "Refused: the ship's link has restarted since the command was given."
        remembered = 0 < reports_ago <= len(self._reported_s)
        if not remembered or now_s - self._reported_s[-reports_ago] > commands.COMMAND_LASTS_S:
            return "Refused: it has expired."
        if not (self.takes_proceed if command.command == "proceed" else command.command in self.takes):
            return "Refused: the ship's configuration does not allow this command from shore."
        if command.command == "engage" and command.sequence < self._engages_from:
            return "Not engaged: the ship's mode has changed since the command was given."
        if command.command == "proceed" and command.sequence < self._engages_from:
            return "Not proceeding: the ship's mode has changed since the command was given."
        return None

    def _drop(self, reason: str) -> CommandAnswer | None:
        self.dropped[reason] += 1
        return None
