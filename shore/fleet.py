"""The ships on the list: the last report of each, and which reports go into the history."""

import zlib
from collections import Counter, OrderedDict
from dataclasses import dataclass

from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.reports import REPORT_EVERY_S, PassageReport, ShipReport
from vaarweg.shore.feed import Feed
from vaarweg.shore.history.reader import SavedState
from vaarweg.shore.history.writer import Writer
from vaarweg.shore.intake import MAX_SHIPS
from vaarweg.shore.records import ShipRecord

QUIET_KEPT_EVERY_S = 10.0
IN_TRANSIT_S = 2.0  # a report this soon after a ship went offline was already on its way


@dataclass
class FleetShip:
    report: ShipReport
    record: ShipRecord
    kept: ShipRecord | None = None  # the last that went into the history
    kept_passage_id: str | None = None


class Fleet:
    def __init__(
        self, saved: SavedState, stale_after_s: float, history: Writer, refused: Counter[str], feed: Feed
    ) -> None:
        self._history, self._refused, self._feed = history, refused, feed
        self._stale_after_s = stale_after_s
        # Often enough that a replay never shows a ship as stale when it was not.
        self._keep_after_s = min(QUIET_KEPT_EVERY_S, stale_after_s - REPORT_EVERY_S) - REPORT_EVERY_S / 2
        self._passages: OrderedDict[int, tuple[str, bytes]] = OrderedDict()
        self.ships = {x.mmsi: FleetShip(ShipReport.model_validate_json(x.report), x, x) for x in saved.ships}

    def is_stale(self, ship: FleetShip, now_s: float) -> bool:
        return now_s - ship.record.heard_s > self._stale_after_s

    def passage(self, mmsi: int, passage_id: str) -> bytes | None:
        """The ship's present passage, as JSON. Earlier ones are in the history."""
        present_id, packed = self._passages.get(mmsi, (None, b""))
        return zlib.decompress(packed) if present_id == passage_id else None

    def take_report(self, report: ShipReport, now_s: float) -> bool:
        """False for one that is refused, which is counted."""
        ship = self.ships.get(report.mmsi)
        if reason := self._objection(ship, report, now_s):
            self._refused[reason] += 1
            return False
        left_s = ship.record.left_s if ship and ship.report.boot_id == report.boot_id else None
        if left_s is not None and now_s - left_s > IN_TRANSIT_S:
            left_s = None
        record = ShipRecord(report.mmsi, now_s, left_s, report.model_dump_json())
        if ship is None:
            ship = self.ships[report.mmsi] = FleetShip(report, record)
        elif self.is_stale(ship, now_s):
            self.keep(ship)
        eventful = report.encounters or _state_of(report) != _state_of(ship.report)
        ship.report, ship.record = report, record
        if eventful or ship.kept is None or abs(now_s - ship.kept.heard_s) >= self._keep_after_s:
            self.keep(ship)
        self._keep_passage(ship, now_s)
        self._feed.pending.ships.append(record)
        return True

    def take_passage(self, passage: PassageReport, now_s: float) -> None:
        if passage.mmsi not in self._passages and len(self._passages) >= MAX_SHIPS:
            # The broker also retains those of ships that are not sailing. They make room for ships that are.
            unlisted = next((mmsi for mmsi in self._passages if mmsi not in self.ships), None)
            if unlisted is None:
                self._refused["too_many_ships"] += 1
                return
            del self._passages[unlisted]
        self._passages[passage.mmsi] = passage.passage_id, zlib.compress(passage.model_dump_json().encode())
        if ship := self.ships.get(passage.mmsi):
            self._keep_passage(ship, now_s)

    def take_presence(self, presence: Presence, now_s: float) -> None:
        ship = self.ships.get(presence.mmsi)
        if ship and presence.online != (ship.record.left_s is None):
            ship.record = ship.record._replace(left_s=None if presence.online else now_s)
            if not presence.online:
                self.keep(ship)
            self._feed.pending.ships.append(ship.record)

    def put_back(self, step_s: float) -> None:
        """Follows a clock that was put back, so that every report stays as old as it was."""
        for ship in self.ships.values():
            self.keep(ship)
            was = ship.record
            left_s = None if was.left_s is None else was.left_s - step_s
            ship.kept = ship.record = was._replace(heard_s=was.heard_s - step_s, left_s=left_s)
            self._feed.pending.ships.append(ship.record)

    def keep(self, ship: FleetShip) -> None:
        """Puts the ship's latest report into the history, unless it is there."""
        if ship.kept is not ship.record:
            ship.kept = ship.record
            self._history.add_report(ship.record)

    def forget(self, mmsi: int) -> None:
        self.keep(self.ships.pop(mmsi))
        self._history.unlist(mmsi)
        self._feed.pending.gone.append(mmsi)

    def _objection(self, ship: FleetShip | None, report: ShipReport, now_s: float) -> str | None:
        if ship is None:
            return "too_many_ships" if len(self.ships) >= MAX_SHIPS else None
        last = ship.report
        if report.boot_id != last.boot_id:
            # A restart, or a late report from before one. A restart may also have put the ship's clock back.
            return None if report.time_s >= last.time_s or self.is_stale(ship, now_s) else "reordered"
        if report.sequence == last.sequence:
            return "duplicate"
        return "reordered" if report.sequence < last.sequence else None

    def _keep_passage(self, ship: FleetShip, now_s: float) -> None:
        passage_id, packed = self._passages.get(ship.report.mmsi, (None, b""))
        if passage_id == ship.report.passage_id != ship.kept_passage_id:
            ship.kept_passage_id = passage_id
            self._history.put_passage(ship.report.mmsi, ship.report.passage_id, packed, now_s)


def _state_of(report: ShipReport) -> tuple[object, ...]:
    """A change in any of these is worth a report in the history."""
    settings = report.mode, report.rule_set, report.blue_sign, report.speed_limit_mps, report.passage_id
    on_fallback = report.plan is not None and report.plan.source == "fallback"
    alarms = [(each.name, each.raised_s) for each in report.alarms]
    traffic = bool(report.encounters), report.way
    return report.boot_id, settings, report.lat_deg is None, on_fallback, traffic, alarms
