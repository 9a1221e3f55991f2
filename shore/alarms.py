"""The open alarms, from when they are raised until they are both cleared and acknowledged."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import get_args

from vaarweg.interfaces.fleet.reports import ReportedAlarm, ShipReport
from vaarweg.shore.records import AlarmRecord, Level

MAX_OPEN_PER_SHIP = 100
LEVELS = get_args(Level)
OF_A_STOP = ("safe_stop", "speed", "shore")  # aboard, these can stand from one stop into the next
CAUSES_KEPT = 16  # for each alarm
_FIGURES = re.compile(r"-?\d+(\.\d+)?")


class AlarmBook:
    def __init__(
        self, still_open: Iterable[AlarmRecord], last_id: int, on_change: Callable[[AlarmRecord], None]
    ) -> None:
        self._last_id, self._on_change = last_id, on_change
        self._open: dict[int, AlarmRecord] = {}
        self._by_ship: dict[int | None, dict[int, AlarmRecord]] = {}
        self._seen_causes: dict[int, list[str]] = {}  # the earlier ones of each alarm, all acknowledged
        for alarm in still_open:
            self._store(alarm)

    def __iter__(self) -> Iterator[AlarmRecord]:
        return iter(self._open.values())

    def of(self, mmsi: int | None) -> list[AlarmRecord]:
        return list(self._by_ship.get(mmsi, {}).values())

    def follow(self, report: ShipReport, now_s: float, noticed: Iterable[ReportedAlarm] = ()) -> None:
        """Makes a ship's alarms match its report, and what the station has `noticed` in it.

        Any report also clears the alarm for its silence.
        """
        run = report.run_id or report.boot_id
        reported = {(each.name, f"{run} {each.raised_s!r}"): each for each in (*report.alarms, *noticed)}
        for alarm in self.of(report.mmsi):
            news = reported.pop((alarm.name, alarm.origin), None)
            if news is None:
                if not _stays_active(alarm, report):
                    self._clear(alarm, now_s)
            elif alarm.acknowledged_s is not None and _cause(news.text) not in self._causes(alarm):
                seen = self._causes(alarm)[-CAUSES_KEPT:]
                self._clear(alarm, now_s)
                renewed = self._new(report, alarm.name, alarm.origin, news.level, news.text, now_s)
                self._seen_causes[self._change(renewed, now_s).id] = seen
            elif (news.level, news.text, None) != (alarm.level, alarm.text, alarm.cleared_s):
                if LEVELS.index(news.level) > LEVELS.index(alarm.level):
                    alarm = replace(alarm, acknowledged_by=None, acknowledged_s=None)
                if alarm.acknowledged_s is not None and _cause(news.text) != _cause(alarm.text):
                    self._seen_causes[alarm.id] = self._causes(alarm)[-CAUSES_KEPT:]
                self._change(replace(alarm, level=news.level, text=news.text, cleared_s=None), now_s)
        for (name, origin), news in reported.items():
            self._change(self._new(report, name, origin, news.level, news.text, now_s), now_s)

    def forget_last_stop(self, mmsi: int, now_s: float) -> None:
        """For a ship that begins to stop. What it still reports is then raised anew."""
        for alarm in self.of(mmsi):
            if alarm.name in OF_A_STOP:
                self._seen_causes.pop(alarm.id, None)
                if alarm.acknowledged_s is not None:
                    self._clear(alarm, now_s)

    def raise_once(self, ship: ShipReport | None, name: str, level: Level, text: str, now_s: float) -> None:
        """Raises one of the station's own alarms, unless it is already active."""
        if not self._active(ship.mmsi if ship else None, name):
            self._change(self._new(ship, name, "", level, text, now_s), now_s)

    def clear(self, name: str, now_s: float) -> None:
        """Clears an alarm that concerns no ship."""
        if alarm := self._active(None, name):
            self._clear(alarm, now_s)

    def raise_event(self, ship: ShipReport, name: str, level: Level, text: str, now_s: float) -> None:
        """For something that happened once, so that only the acknowledgement is left to wait for."""
        self._change(replace(self._new(ship, name, "", level, text, now_s), cleared_s=now_s), now_s)

    def acknowledge(self, alarm_id: int, by: str, now_s: float) -> AlarmRecord | None:
        """The first acknowledgement holds. None if no such alarm is open."""
        alarm = self._open.get(alarm_id)
        if alarm is None or alarm.acknowledged_s is not None:
            return alarm
        return self._change(replace(alarm, acknowledged_by=by, acknowledged_s=now_s), now_s)

    def close_all(self, mmsi: int, now_s: float) -> bool:
        """Closes the alarms of a ship that has long been silent. False if one must still be acknowledged."""
        if not all(map(_needs_no_acknowledgement, self.of(mmsi))):
            return False
        for alarm in self.of(mmsi):
            self._clear(alarm, now_s)
        return True

    def _causes(self, alarm: AlarmRecord) -> list[str]:
        """What its acknowledgement covers. So two causes that take turns ask only once each."""
        return list(dict.fromkeys([*self._seen_causes.get(alarm.id, ()), _cause(alarm.text)]))

    def _active(self, mmsi: int | None, name: str) -> AlarmRecord | None:
        ours = (each for each in self.of(mmsi) if each.name == name and not each.origin)
        return next((each for each in ours if each.cleared_s is None), None)

    def _new(
        self, ship: ShipReport | None, name: str, origin: str, level: Level, text: str, now_s: float
    ) -> AlarmRecord:
        """Makes room for it, if the ship has too many."""
        mmsi, ship_name = (ship.mmsi, ship.name) if ship else (None, None)
        if len(of_ship := self._by_ship.get(mmsi, {})) >= MAX_OPEN_PER_SHIP:
            # A report holds fewer than this, so some have cleared. The new one matters more.
            oldest = next(each for each in of_ship.values() if each.cleared_s is not None)
            self._change(replace(oldest, closed_s=now_s), now_s)
        self._last_id += 1
        return AlarmRecord(self._last_id, mmsi, ship_name, name, origin, level, text, now_s)

    def _clear(self, alarm: AlarmRecord, now_s: float) -> None:
        if alarm.cleared_s is None:
            self._change(replace(alarm, cleared_s=now_s), now_s)

    def _change(self, alarm: AlarmRecord, now_s: float) -> AlarmRecord:
        if alarm.cleared_s is not None and _needs_no_acknowledgement(alarm):
            alarm = replace(alarm, closed_s=now_s)
        self._store(alarm)
        self._on_change(alarm)
        return alarm

    def _store(self, alarm: AlarmRecord) -> None:
        of_ship = self._by_ship.setdefault(alarm.mmsi, {})
        self._open[alarm.id] = of_ship[alarm.id] = alarm
        if alarm.closed_s is not None:
            del self._open[alarm.id], of_ship[alarm.id]
            self._seen_causes.pop(alarm.id, None)
            if not of_ship:
                del self._by_ship[alarm.mmsi]


def _cause(text: str) -> str:
    """A ship keeps one alarm of a name, and changes its text. A figure that changes is no new cause."""
    return _FIGURES.sub("", text)


def _stays_active(alarm: AlarmRecord, report: ShipReport) -> bool:
    """After a restart a ship must not look healthy until someone knows that it needs steering."""
    unseen = (alarm.name, alarm.origin, alarm.acknowledged_s) == ("restarted", "", None)
    return unseen and report.mode == "advisory"


def _needs_no_acknowledgement(alarm: AlarmRecord) -> bool:
    return alarm.acknowledged_s is not None or alarm.level == "caution"
