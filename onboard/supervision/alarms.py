"""Every alarm, with its level and what to do about it. Delays keep an alarm worth a look when it sounds."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vaarweg.onboard.events import Alarm, Level


class AlarmKind(NamedTuple):
    level: Level
    advice: str
    raised_after_s: float = 0
    cleared_after_s: float = 0

    def text(self, reason: str) -> str:
        return f"{self.advice}: {reason.removesuffix('.')}."


KINDS = {
    "handed_back": AlarmKind(Level.ALARM, "Take the helm"),
    "safe_stop": AlarmKind(Level.ALARM, "Be ready to take the helm"),
    "unsafe": AlarmKind(Level.ALARM, "Take the helm", 0, 10),
    "guard": AlarmKind(Level.ALARM, "Take the helm", 0, 10),
    "speed": AlarmKind(Level.ALARM, "Slow down by hand", 0, 10),
    "holding": AlarmKind(Level.ALARM, "Take the helm", 10, 10),
    "collision": AlarmKind(Level.ALARM, "Turn away or slow down", 6, 30),
    "stuck": AlarmKind(Level.ALARM, "Take the helm", 0, 10),
    "position": AlarmKind(Level.WARNING, "Check the position", 2, 3),
    "heading": AlarmKind(Level.WARNING, "Check the compass", 2, 3),
    "autopilot": AlarmKind(Level.WARNING, "Check the autopilot", 2, 3),
    "ais": AlarmKind(Level.WARNING, "Keep a lookout", 0, 3),
    "radar": AlarmKind(Level.WARNING, "Keep a lookout", 0, 3),
    "lidar": AlarmKind(Level.WARNING, "Keep a lookout", 0, 3),
    "leader": AlarmKind(Level.WARNING, "Check the convoy", 0, 3),
    "risk": AlarmKind(Level.WARNING, "Watch the distance", 0, 10),
    "planner": AlarmKind(Level.WARNING, "Be ready to take the helm", 0, 10),
    "rule set": AlarmKind(Level.WARNING, "Check who gives way", 0, 10),
    "last_moment": AlarmKind(Level.WARNING, "Watch the other ship", 0, 30),
    "shore": AlarmKind(Level.CAUTION, "Ask the shore"),
    "crowd": AlarmKind(Level.CAUTION, "Keep a lookout", 0, 30),
    "broker": AlarmKind(Level.CAUTION, "Check the network", 5, 3),
    "signals": AlarmKind(Level.CAUTION, "Give the signals by hand", 5, 3),
    "recorder": AlarmKind(Level.CAUTION, "Check the disk"),
}


class AlarmPanel:
    def __init__(self) -> None:
        self.active: dict[str, Alarm] = {}
        self._since_s: dict[str, float] = {}
        self._last_s: dict[str, float] = {}

    def update(self, now_s: float, reasons: Mapping[str, str]) -> Iterator[Alarm]:
        """From all that is wrong now, the alarms that are raised or cleared."""
        self._since_s = {name: self._since_s.get(name, now_s) for name in reasons}
        for name, reason in reasons.items():
            self._last_s[name], kind = now_s, KINDS[name]
            if name in self.active:
                self.active[name] = Alarm(self.active[name].time_s, name, kind.level, kind.text(reason))
            elif now_s - self._since_s[name] >= kind.raised_after_s:
                self.active[name] = Alarm(now_s, name, kind.level, kind.text(reason))
                yield self.active[name]
        for name in [name for name in self.active if name not in reasons]:
            if now_s - self._last_s[name] >= KINDS[name].cleared_after_s:
                alarm = self.active.pop(name)
                yield Alarm(now_s, name, alarm.level, alarm.text, active=False)
