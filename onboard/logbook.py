"""Turns states that last into single notices."""

from collections.abc import Mapping

from nautical.duties import Duty
from onboard.events import DutyTaken, Notice, Topic


class Logbook:
    def __init__(self, ship_name: str) -> None:
        self._ship_name = ship_name
        self.alarms: dict[str, str] = {}  # those that stand, by what they are about
        self._duties: dict[int, Duty] = {}
        self._standing: set[tuple[Topic, int]] = set()

    def changed_duties(self, now_s: float, duties: Mapping[int, Duty]) -> list[DutyTaken]:
        for mmsi in self._duties.keys() - duties.keys():
            self._standing -= {(topic, mmsi) for topic in Topic}
        taken = [
            DutyTaken(now_s, mmsi, duty) for mmsi, duty in duties.items() if self._duties.get(mmsi) != duty
        ]
        self._duties = dict(duties)
        return taken

    def once(self, now_s: float, topic: Topic, mmsi: int, text: str) -> list[Notice]:
        """Once for each encounter."""
        if (topic, mmsi) in self._standing:
            return []
        self._standing.add((topic, mmsi))
        return [Notice(now_s, topic, text)]

    def alarm(self, now_s: float, about: str, predicate: str) -> list[Notice]:
        new = about not in self.alarms
        self.alarms[about] = f"{self._ship_name} {predicate}"
        return [Notice(now_s, Topic.ALARM, self.alarms[about])] if new else []

    def clear(self, about: str) -> None:
        self.alarms.pop(about, None)
