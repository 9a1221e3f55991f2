"""A scenario's AIS log, played to the ships on the desk."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from vaarweg.nautical.messages import AisReport, StaticReport
from vaarweg.simulation.desk.aivdm import message_type


class Playback:
    def __init__(self, reports: Iterable[AisReport]) -> None:
        self._waiting = deque(reports)
        self._statics: dict[tuple[int, int], StaticReport] = {}

    @property
    def statics(self) -> list[StaticReport]:
        """The names and sizes so far."""
        return list(self._statics.values())

    def due(self, sailed_s: float) -> list[AisReport]:
        """Each ship's last of each kind, so that the half hour before the start is no flood."""
        due: dict[tuple[int, int], AisReport] = {}
        while self._waiting and self._waiting[0].time_s <= sailed_s:
            report = self._waiting.popleft()
            key = report.mmsi, message_type(report)
            if isinstance(report, StaticReport):  # class B sends name and size in separate messages
                known = self._statics.get(key, report)
                report = self._statics[key] = replace(
                    report,
                    name=report.name or known.name,
                    dimensions=report.dimensions or known.dimensions,
                    particulars=report.particulars or known.particulars,
                )
            due[key] = report
        return list(due.values())
