"""Turns states that last into single notices."""

from collections.abc import Hashable, Mapping

from nautical.duties import Duty
from onboard.events import DutyTaken, Notice, Topic


class Logbook:
    def __init__(self, ship_name: str) -> None:
        self._ship_name = ship_name
        self._duties: dict[int, Duty] = {}
        self._standing: set[tuple[Topic, Hashable]] = set()

    def changed_duties(self, now_s: float, duties: Mapping[int, Duty]) -> list[DutyTaken]:
        for mmsi in self._duties.keys() - duties.keys():
            self._standing -= {(topic, mmsi) for topic in Topic}
        taken = [
            DutyTaken(now_s, mmsi, duty) for mmsi, duty in duties.items() if self._duties.get(mmsi) != duty
        ]
        self._duties = dict(duties)
        return taken

    def once(self, now_s: float, topic: Topic, about: Hashable, text: str) -> list[Notice]:
        """Nothing while it still stands. One about an MMSI stands until that encounter ends."""
        if (topic, about) in self._standing:
            return []
        self._standing.add((topic, about))
        return [Notice(now_s, topic, text)]

    def alarm(self, now_s: float, about: str, predicate: str) -> list[Notice]:
        return self.once(now_s, Topic.ALARM, about, f"{self._ship_name} {predicate}")

    def clear(self, topic: Topic, about: Hashable) -> None:
        self._standing.discard((topic, about))
