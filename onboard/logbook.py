"""Turns states that last into single notices."""

from collections.abc import Mapping

from vaarweg.nautical.duties import Duty
from vaarweg.onboard.events import DutyTaken, Notice, Signalled, Topic


class Logbook:
    def __init__(self, ship_name: str) -> None:
        self._ship_name = ship_name
        self.alarms: dict[str, str] = {}  # those that stand, by what they are about
        self._duties: dict[int, Duty] = {}
        self._standing: set[tuple[int, Topic, str]] = set()
        self.blue_sign = False

    def changed_duties(self, now_s: float, duties: Mapping[int, Duty]) -> list[DutyTaken | Signalled]:
        ended = self._duties.keys() - duties.keys()
        self._standing = {each for each in self._standing if each[0] not in ended}
        taken = [
            DutyTaken(now_s, mmsi, duty) for mmsi, duty in duties.items() if self._duties.get(mmsi) != duty
        ]
        sounded = {mmsi: duty.signal.sound for mmsi, duty in self._duties.items()}
        sounds = {
            each.duty.signal.sound for each in taken if each.duty.signal.sound != sounded.get(each.other)
        }
        self._duties = dict(duties)
        return [*taken, *self._signals(now_s, sorted(sounds - {""}))]

    def _signals(self, now_s: float, sounds: list[str]) -> list[Signalled]:
        was_shown, self.blue_sign = (
            self.blue_sign,
            any(each.signal.blue_sign for each in self._duties.values()),
        )
        return [
            Signalled(now_s, self.blue_sign, sound)
            for sound in sounds or [""] * (was_shown != self.blue_sign)
        ]

    def once(self, now_s: float, topic: Topic, mmsi: int, text: str, about: str = "") -> list[Notice]:
        """Once for each encounter."""
        if (mmsi, topic, about) in self._standing:
            return []
        self._standing.add((mmsi, topic, about))
        return [Notice(now_s, topic, text)]

    def alarm(self, now_s: float, about: str, predicate: str) -> list[Notice]:
        new = about not in self.alarms
        self.alarms[about] = f"{self._ship_name} {predicate}"
        return [Notice(now_s, Topic.ALARM, self.alarms[about])] if new else []

    def clear(self, about: str) -> None:
        self.alarms.pop(about, None)
