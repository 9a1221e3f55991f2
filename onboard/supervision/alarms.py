"""Alarms with levels and hysteresis, so that one that sounds is worth a look."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Level(StrEnum):
    CAUTION = "caution"  # know this
    WARNING = "warning"  # attend to it soon
    ALARM = "alarm"  # act now


class AlarmKind(NamedTuple):
    level: Level
    raised_after_s: float
    cleared_after_s: float


KINDS = {
    "handed_back": AlarmKind(Level.ALARM, 0, 0),
    "safe_stop": AlarmKind(Level.ALARM, 0, 0),
    "unsafe": AlarmKind(Level.ALARM, 0, 10),
    "speed": AlarmKind(Level.ALARM, 0, 10),
    "position": AlarmKind(Level.WARNING, 2, 3),
    "heading": AlarmKind(Level.WARNING, 2, 3),
    "autopilot": AlarmKind(Level.WARNING, 2, 3),
    "ais": AlarmKind(Level.WARNING, 0, 3),
    "radar": AlarmKind(Level.WARNING, 0, 3),
    "lidar": AlarmKind(Level.WARNING, 0, 3),
    "leader": AlarmKind(Level.WARNING, 0, 3),
    "risk": AlarmKind(Level.WARNING, 0, 10),
    "planner": AlarmKind(Level.WARNING, 0, 10),
    "rule set": AlarmKind(Level.WARNING, 0, 10),
    "last_moment": AlarmKind(Level.WARNING, 0, 30),
    "shore": AlarmKind(Level.CAUTION, 0, 0),
    "crowd": AlarmKind(Level.CAUTION, 0, 30),
    "broker": AlarmKind(Level.CAUTION, 5, 3),
    "signals": AlarmKind(Level.CAUTION, 5, 3),
    "recorder": AlarmKind(Level.CAUTION, 0, 0),
}


@dataclass(frozen=True)
class Alarm:
    time_s: float  # when it was raised, or cleared
    name: str
    level: Level
    text: str
    active: bool = True


class AlarmPanel:
    def __init__(self) -> None:
        self.active: dict[str, Alarm] = {}
        self._since_s: dict[str, float] = {}
        self._last_s: dict[str, float] = {}

    def update(self, now_s: float, conditions: Mapping[str, str]) -> Iterator[Alarm]:
        """From all that is amiss now, the alarms that are raised or cleared by it."""
        self._since_s = {name: self._since_s.get(name, now_s) for name in conditions}
        for name, text in conditions.items():
            self._last_s[name], kind = now_s, KINDS[name]
            if name in self.active:
                self.active[name] = Alarm(self.active[name].time_s, name, kind.level, text)
            elif now_s - self._since_s[name] >= kind.raised_after_s:
                self.active[name] = Alarm(now_s, name, kind.level, text)
                yield self.active[name]
        for name in [name for name in self.active if name not in conditions]:
            if now_s - self._last_s[name] >= KINDS[name].cleared_after_s:
                alarm = self.active.pop(name)
                yield Alarm(now_s, name, alarm.level, alarm.text, active=False)
