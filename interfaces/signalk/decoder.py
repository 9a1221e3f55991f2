"""From the messages of one connection to a Signal K server to readings and AIS reports."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.signalk import deltas, own_ship, targets
from vaarweg.interfaces.signalk.deltas import NOTIFICATIONS, Update
from vaarweg.interfaces.sources import SourceNews
from vaarweg.nautical.frames import LocalFrame

ABOUT_THE_SHIP = "name", "mmsi", "design.length", "design.beam"
CACHE_COMES_WITHIN_S = 2.0

_MMSI = re.compile(r"vessels\.urn:mrn:imo:mmsi:0*([1-9][0-9]{0,8})")


class SignalKDecoder:
    def __init__(self, frame: LocalFrame, on_notification: Callable[[str, Any], None] | None = None) -> None:
        self._frame, self._on_notification = frame, on_notification
        self.skipped: Counter[str] = Counter()
        self.unused: Counter[str] = Counter()
        self.about: dict[str, Any] = {}  # the own ship's name, MMSI and size, as the server has them
        self._self = ""
        self._ahead_s: float | None = None  # the server's clock, of ours
        self._greeted_s = 0.0
        self._start_afresh()

    def server_time(self, now_s: float) -> float | None:
        return None if self._ahead_s is None else now_s + self._ahead_s

    def decode(self, now_s: float, text: str) -> list[SourceNews] | None:
        """None for a sound message that does not concern us. It never raises: what is wrong is counted."""
        news: list[SourceNews] = [*self._targets.due(now_s)]
        concerns_us = bool(news)
        try:
            message = deltas.message_in(text)
            if "updates" not in message:
                self._greet(now_s, message)
                return news or None
            for update in deltas.updates_in(message):
                if (found := self._take(now_s, update)) is not None:
                    news, concerns_us = news + found, True
        except UnusableError as error:
            self.skipped[str(error)] += 1
            return news
        return news if concerns_us else None

    def _start_afresh(self) -> None:
        self._own = own_ship.OwnShip(self._frame, self.skipped, self.unused)
        self._targets = targets.Targets(self._frame, self.skipped)

    def _greet(self, now_s: float, message: dict[str, Any]) -> None:
        if "version" not in message:
            raise UnusableError("not a delta")
        own, stamp_s = str(message.get("self")), deltas.seconds_of(message.get("timestamp"))
        self._self = own if own.startswith("vessels.") else f"vessels.{own}"
        self._ahead_s, self._greeted_s = 0.0 if stamp_s is None else stamp_s - now_s, now_s
        if found := _MMSI.fullmatch(self._self):
            self.about["mmsi"] = found[1]
        self._start_afresh()

    def _take(self, now_s: float, update: Update) -> list[SourceNews] | None:
        if self._ahead_s is None:
            raise UnusableError("no greeting")
        if update.context in (self._self, "vessels.self"):
            return self._take_own(now_s, update)
        if not (found := _MMSI.fullmatch(update.context)):
            group = update.context.partition(".")[0]
            deltas.count(self.unused, "vessels with no MMSI" if group == "vessels" else group)
            return None
        if update.kind == "VDO":  # our own transponder, on a server that does not know its MMSI
            self.about.setdefault("mmsi", found[1])
            deltas.count(self.unused, "own AIS reports")
            return None
        for path in update.values.keys() - {*targets.READ, "mmsi"}:
            deltas.count(self.unused, f"{path} of other ships")
        if update.values.keys().isdisjoint(targets.READ):
            return None
        if update.stamp_s is None:
            raise UnusableError("no time stamp")
        time_s = update.stamp_s - self._ahead_s
        if time_s > now_s + CACHE_COMES_WITHIN_S and now_s - self._greeted_s < CACHE_COMES_WITHIN_S:
            time_s = now_s - 2 * targets.OLDEST_S  # it was kept from before the server's clock was set back
        return [*self._targets.reports(now_s, min(time_s, now_s), int(found[1]), update.values)]

    def _take_own(self, now_s: float, update: Update) -> list[SourceNews] | None:
        for path, value in update.values.items():
            if path in ABOUT_THE_SHIP:
                self.about[path] = value
            elif path.startswith(NOTIFICATIONS) and self._on_notification:
                self._on_notification(path.removeprefix(NOTIFICATIONS), value)
            elif path not in (*own_ship.READ, own_ship.QUALITY):
                deltas.count(self.unused, path)
        readings = self._own.readings(now_s, update)
        return None if update.values.keys().isdisjoint(own_ship.READ) else [*readings]
