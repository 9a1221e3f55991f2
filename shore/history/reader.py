"""Questions to the history. They block, so the station asks them through `HistoryReader.ask`."""

import asyncio
import math
import sqlite3
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from sqlite3 import Connection
from typing import Concatenate, ParamSpec, TypeVar

from vaarweg.shore.history.schema import BUSY_FOR_S, unpacked
from vaarweg.shore.records import LISTED_FOR_S, AlarmRecord, CommandRecord, ShipRecord
from vaarweg.shore.refusal import RefusedError

MAX_WAITING = 64

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class SavedState:
    """What a station loads again after a restart."""

    ships: list[ShipRecord]
    alarms: list[AlarmRecord]
    last_alarm_id: int
    commands: list[CommandRecord]  # oldest first


class HistoryReader:
    def __init__(self, path: Path) -> None:
        self._uri = f"{path.resolve().as_uri()}?mode=ro"
        self._threads = ThreadPoolExecutor(2, "history-reader")
        self._waiting = 0

    async def ask(
        self, question: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Raises RefusedError."""

        def answer() -> T:
            with closing(sqlite3.connect(self._uri, timeout=BUSY_FOR_S, uri=True)) as database:
                return question(database, *args, **kwargs)

        if self._waiting >= MAX_WAITING:
            raise RefusedError(429, "history_busy", "The history is busy. Try again in a moment.")
        self._waiting += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, answer)
        except (sqlite3.Error, zlib.error) as error:
            raise RefusedError(503, "history_unreadable", f"The history cannot be read: {error}.") from None
        finally:
            self._waiting -= 1

    async def close(self) -> None:
        await asyncio.to_thread(self._threads.shutdown, cancel_futures=True)


def saved_state(database: Connection, most_commands: int) -> SavedState:
    listed = database.execute("SELECT mmsi, heard_s, left_s, report FROM ships WHERE listed")
    still_open = database.execute("SELECT * FROM alarms WHERE closed_s IS NULL ORDER BY id")
    last_id = database.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = 'alarms'").fetchone()[0]
    ships, open_alarms = [_ship_record(*row) for row in listed], [AlarmRecord(*row) for row in still_open]
    latest = commands(database, -math.inf, math.inf, most_commands)
    return SavedState(ships, open_alarms, last_id or 0, latest[::-1])


def _ship_record(mmsi: int, heard_s: float, left_s: float | None, report: bytes) -> ShipRecord:
    return ShipRecord(mmsi, heard_s, left_s, unpacked(report))


def span(database: Connection) -> tuple[float | None, float | None]:
    query = "SELECT (SELECT min(heard_s) FROM reports), (SELECT max(heard_s) FROM reports)"
    first_s, last_s = database.execute(query).fetchone()
    return first_s, last_s


def moment(database: Connection, at_s: float) -> tuple[list[ShipRecord], list[AlarmRecord]]:
    """The listed ships and the open alarms, as they were then."""
    open_then = [_as_it_was(each, at_s) for each in alarms(database, at_s, at_s) if each.closed_s != at_s]
    alarmed = {each.mmsi for each in open_then}
    rows = database.execute(
        """SELECT reports.* FROM ships CROSS JOIN reports ON reports.rowid = (
            SELECT rowid FROM reports WHERE mmsi = ships.mmsi AND heard_s <= ? ORDER BY heard_s DESC LIMIT 1
        )""",
        (at_s,),
    )
    ships = [_ship_record(*row) for row in rows if at_s - row[1] <= LISTED_FOR_S or row[0] in alarmed]
    return ships, open_then


def alarms(database: Connection, from_s: float, to_s: float, most: int = -1) -> list[AlarmRecord]:
    """Those that were open at some time in the period, oldest first."""
    open_then = "(closed_s IS NULL OR closed_s >= ?) AND raised_s <= ?"
    query = f"SELECT * FROM alarms WHERE {open_then} ORDER BY id LIMIT ?"
    return [AlarmRecord(*row) for row in database.execute(query, (from_s, to_s, most))]


def alarm(database: Connection, alarm_id: int) -> AlarmRecord | None:
    row = database.execute("SELECT * FROM alarms WHERE id = ?", (alarm_id,)).fetchone()
    return AlarmRecord(*row) if row else None


def commands(database: Connection, from_s: float, to_s: float, most: int) -> list[CommandRecord]:
    """Newest first."""
    query = "SELECT * FROM commands WHERE sent_s BETWEEN ? AND ? ORDER BY number DESC LIMIT ?"
    return [CommandRecord(*row) for row in database.execute(query, (from_s, to_s, most))]


def passage(database: Connection, mmsi: int, passage_id: str) -> bytes | None:
    query = "SELECT passage FROM passages WHERE mmsi = ? AND id = ?"
    row = database.execute(query, (mmsi, passage_id)).fetchone()
    return zlib.decompress(row[0]) if row else None


def _as_it_was(alarm: AlarmRecord, at_s: float) -> AlarmRecord:
    if alarm.acknowledged_s is not None and alarm.acknowledged_s > at_s:
        alarm = replace(alarm, acknowledged_by=None, acknowledged_s=None)
    cleared = alarm.cleared_s is not None and alarm.cleared_s <= at_s
    return replace(alarm, cleared_s=alarm.cleared_s if cleared else None, closed_s=None)
