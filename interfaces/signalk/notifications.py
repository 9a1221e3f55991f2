"""The ship's alarms as Signal K notifications. It has no I/O or clock."""

import json
import math
from collections.abc import Mapping
from typing import NamedTuple

from vaarweg.interfaces.signalk.deltas import MOST_NAMES, NOTIFICATIONS
from vaarweg.interfaces.signals import ShownAlarm

STATES = {"alarm": "alarm", "warning": "warn", "caution": "alert"}
NORMAL = "normal"
REWORDED_EVERY_S, AGAIN_S, REFUSED_AFTER_S = 1.0, 2.0, 5.0


class _Notification(NamedTuple):
    state: str
    method: tuple[str, ...]
    message: str


OVER = _Notification(NORMAL, (), "")


class Notifications:
    """A server ignores a delta that it does not allow, and says nothing. So each must be seen to come back.

    That also clears those that an earlier run has left standing.
    """

    def __init__(self) -> None:
        self._held: dict[str, object] = {}  # the state of each on the server
        self._sent: dict[str, tuple[_Notification, float]] = {}
        self._differs_since_s: dict[str, float] = {}
        self.refused = False

    def restart(self) -> None:
        """For a new connection, on which the server says again what it holds."""
        self._held, self._sent, self._differs_since_s = {}, {}, {}

    def hear(self, name: str, value: object) -> None:
        if name in self._held or name in self._sent or len(self._held) < MOST_NAMES:
            self._held[name] = value.get("state") if isinstance(value, dict) else NORMAL

    def delta(self, now_s: float, alarms: Mapping[str, ShownAlarm]) -> str | None:
        """What is due, if anything."""
        wanted = dict.fromkeys((*self._held, *self._sent), OVER) | {
            name.replace(" ", "_"): _Notification(
                STATES[each.level], ("visual", "sound") if each.sounds else ("visual",), each.text
            )
            for name, each in alarms.items()
        }
        differing = [name for name, each in wanted.items() if self._held.get(name, NORMAL) != each.state]
        self._differs_since_s = {name: self._differs_since_s.get(name, now_s) for name in differing}
        if any(now_s - since_s > REFUSED_AFTER_S for since_s in self._differs_since_s.values()):
            self.refused = True
        elif not differing and alarms:
            self.refused = False
        due = {name: each for name, each in wanted.items() if self._is_due(now_s, name, each)}
        self._sent |= {name: (each, now_s) for name, each in due.items()}
        values = [{"path": NOTIFICATIONS + name, "value": each._asdict()} for name, each in due.items()]
        update = {"$source": "vaarweg", "values": values}
        return json.dumps({"context": "vessels.self", "updates": [update]}) if values else None

    def _is_due(self, now_s: float, name: str, wanted: _Notification) -> bool:
        last, sent_s = self._sent.get(name, (OVER, -math.inf))
        return (
            (wanted.state, wanted.method) != (last.state, last.method)
            or (wanted != last and now_s - sent_s >= REWORDED_EVERY_S)
            or (name in self._differs_since_s and now_s - sent_s >= AGAIN_S)
        )
