"""Every alarm, with its number, priority, sound and advice. Delays keep an alarm worth a look."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from vaarweg.onboard.events import Alarm, Level


class AlarmSound(StrEnum):
    URGENT = "urgent"
    WARNING = "warning"
    SILENT = "silent"


class AlarmKind(NamedTuple):
    number: int  # in NMEA sentences. Alarm systems are set up by it, so it never changes and is never reused
    level: Level
    sound: AlarmSound
    advice: str
    raised_after_s: float = 0
    cleared_after_s: float = 0

    def text(self, reason: str) -> str:
        return f"{self.advice}: {reason.removesuffix('.')}."


KINDS = {
    "handed_back": AlarmKind(101, Level.ALARM, AlarmSound.URGENT, "Take the helm"),
    "safe_stop": AlarmKind(102, Level.ALARM, AlarmSound.URGENT, "Be ready to take the helm"),
    "unsafe": AlarmKind(103, Level.ALARM, AlarmSound.URGENT, "Take the helm", 0, 10),
    "guard": AlarmKind(104, Level.ALARM, AlarmSound.URGENT, "Take the helm", 0, 10),
    "speed": AlarmKind(105, Level.ALARM, AlarmSound.URGENT, "Slow down by hand", 0, 10),
    "holding": AlarmKind(106, Level.ALARM, AlarmSound.URGENT, "Take the helm", 10, 10),
    "collision": AlarmKind(107, Level.ALARM, AlarmSound.URGENT, "Turn away or slow down", 6, 30),
    "stuck": AlarmKind(108, Level.ALARM, AlarmSound.URGENT, "Take the helm", 0, 10),
    "restarted": AlarmKind(109, Level.ALARM, AlarmSound.URGENT, "Take the helm"),
    "unattended": AlarmKind(110, Level.ALARM, AlarmSound.URGENT, "Acknowledge now"),
    "position": AlarmKind(201, Level.WARNING, AlarmSound.WARNING, "Check the position", 2, 3),
    "heading": AlarmKind(202, Level.WARNING, AlarmSound.WARNING, "Check the compass", 2, 3),
    "autopilot": AlarmKind(203, Level.WARNING, AlarmSound.WARNING, "Check the autopilot", 2, 3),
    "ais": AlarmKind(204, Level.WARNING, AlarmSound.WARNING, "Keep a lookout", 0, 3),
    "radar": AlarmKind(205, Level.WARNING, AlarmSound.WARNING, "Keep a lookout", 0, 3),
    "lidar": AlarmKind(206, Level.WARNING, AlarmSound.WARNING, "Keep a lookout", 0, 3),
    "leader": AlarmKind(207, Level.WARNING, AlarmSound.WARNING, "Check the convoy", 0, 3),
    "risk": AlarmKind(208, Level.WARNING, AlarmSound.WARNING, "Watch the distance", 0, 10),
    "planner": AlarmKind(209, Level.WARNING, AlarmSound.WARNING, "Be ready to take the helm", 0, 10),
    "rule set": AlarmKind(210, Level.WARNING, AlarmSound.WARNING, "Check who gives way", 0, 10),
    "last_moment": AlarmKind(211, Level.WARNING, AlarmSound.WARNING, "Watch the other ship", 0, 30),
    "presence": AlarmKind(212, Level.WARNING, AlarmSound.WARNING, "Acknowledge"),
    "clock": AlarmKind(213, Level.WARNING, AlarmSound.WARNING, "Set the clock and restart Vaarweg", 20, 10),
    "shore": AlarmKind(301, Level.CAUTION, AlarmSound.SILENT, "Ask the shore"),
    "crowd": AlarmKind(302, Level.CAUTION, AlarmSound.SILENT, "Keep a lookout", 0, 30),
    "broker": AlarmKind(303, Level.CAUTION, AlarmSound.SILENT, "Check the network", 5, 3),
    "signals": AlarmKind(304, Level.CAUTION, AlarmSound.SILENT, "Give the signals by hand", 5, 3),
    "recorder": AlarmKind(305, Level.CAUTION, AlarmSound.SILENT, "Check the disk"),
    "alarm_output": AlarmKind(306, Level.CAUTION, AlarmSound.SILENT, "Watch the screen for alarms", 5, 3),
}


class AlarmPanel:
    """An alarm sounds until it is acknowledged. A warning also ends with its cause."""

    def __init__(self) -> None:
        self.active: dict[str, Alarm] = {}
        self._sounding: dict[str, Alarm] = {}  # as it was raised, or cleared
        self._since_s: dict[str, float] = {}
        self._last_s: dict[str, float] = {}

    @property
    def unacknowledged(self) -> list[str]:
        """The names of those that sound now, the most urgent first."""
        return [alarm.name for alarm in self.shown if alarm.name in self._sounding]

    @property
    def shown(self) -> list[Alarm]:
        """The active ones by priority, and then those that have cleared but still sound."""
        alarms = (self._sounding | self.active).values()
        return sorted(alarms, key=lambda each: (not each.active, -list(Level).index(each.level)))

    def acknowledge(self, name: str | None = None) -> list[str]:
        """Silences one, or all. It returns the names of those that sounded."""
        silenced = [each for each in self.unacknowledged if name in (None, each)]
        for each in silenced:
            del self._sounding[each]
        return silenced

    def update(self, now_s: float, reasons: Mapping[str, str]) -> Iterator[Alarm]:
        """From all that is wrong now, the alarms that are raised or cleared."""
        self._since_s = {name: self._since_s.get(name, now_s) for name in reasons}
        for name, reason in reasons.items():
            self._last_s[name], kind = now_s, KINDS[name]
            if name in self.active:
                self.active[name] = Alarm(self.active[name].time_s, name, kind.level, kind.text(reason))
            elif now_s - self._since_s[name] >= kind.raised_after_s:
                self.active[name] = Alarm(now_s, name, kind.level, kind.text(reason))
                if kind.sound is not AlarmSound.SILENT:
                    self._sounding[name] = self.active[name]
                yield self.active[name]
        for name in [name for name in self.active if name not in reasons]:
            if now_s - self._last_s[name] >= KINDS[name].cleared_after_s:
                alarm = self.active.pop(name)
                cleared = Alarm(now_s, name, alarm.level, alarm.text, active=False)
                if self._sounding.pop(name, None) and alarm.level is Level.ALARM:
                    self._sounding[name] = cleared
                yield cleared
