"""Writes the history from a thread of its own, so that a slow disk never delays the watch."""

import asyncio
import logging
import sqlite3
import threading
import time
from collections.abc import Hashable
from concurrent.futures import Future
from dataclasses import astuple, dataclass, field
from typing import TypeAlias

from vaarweg.config.shore import HistorySettings
from vaarweg.shore.history.retention import prune, used_bytes
from vaarweg.shore.history.schema import packed
from vaarweg.shore.records import AlarmRecord, Clock, CommandRecord, ShipRecord

# These are real seconds, not those of the station's clock.
WRITE_EVERY_S = 0.5
PRUNE_EVERY_S = 5.0
WRITTEN_WITHIN_S = 5.0
MAX_WAITING_BYTES = 32_000_000
MAX_WAITING_RECORDS = 50_000

Statement: TypeAlias = tuple[str, tuple[object, ...]]

log = logging.getLogger(__name__)


@dataclass
class Batch:
    reports: list[ShipRecord] = field(default_factory=list)
    report_bytes: int = 0
    records: dict[Hashable, list[Statement]] = field(default_factory=dict)  # only the last state of each
    waiters: list[Future[bool]] = field(default_factory=list)


class Writer:
    """While the disk fails, reports are lost. Alarms, commands and passages wait for it."""

    def __init__(self, database: sqlite3.Connection, settings: HistorySettings, clock: Clock) -> None:
        self._database, self._settings, self._clock = database, settings, clock
        self._batch, self._lock, self._wake = Batch(), threading.Lock(), threading.Event()
        self._closing = False
        self._error: str | None = None
        self._turned_s = time.monotonic()
        self.lost = 0
        self.used_bytes = used_bytes(database)
        self._thread = threading.Thread(target=self._run, name="history", daemon=True)
        self._thread.start()

    @property
    def fault(self) -> str | None:
        hung = time.monotonic() - self._turned_s > 3 * WRITTEN_WITHIN_S
        return "the disk does not answer" if hung else self._error

    def add_report(self, record: ShipRecord) -> None:
        with self._lock:
            self._batch.records.pop(("unlisted", record.mmsi), None)
            if self._batch.report_bytes > MAX_WAITING_BYTES:
                self.lost += 1
            else:
                self._batch.reports.append(record)
                self._batch.report_bytes += len(record.report)

    def unlist(self, mmsi: int) -> None:
        self._put(("unlisted", mmsi), ("UPDATE ships SET listed = 0 WHERE mmsi = ?", (mmsi,)))

    def put_passage(self, mmsi: int, passage_id: str, passage: bytes, now_s: float) -> None:
        self._put(
            ("passage", mmsi, passage_id),
            ("UPDATE passages SET replaced_s = ? WHERE mmsi = ? AND replaced_s IS NULL", (now_s, mmsi)),
            ("REPLACE INTO passages VALUES (?, ?, NULL, ?)", (mmsi, passage_id, passage)),
        )

    def put_alarm(self, alarm: AlarmRecord) -> None:
        self._put(("alarm", alarm.id), _row("alarms", astuple(alarm)))

    def put_command(self, command: CommandRecord) -> None:
        self._put(("command", command.id), _row("commands", astuple(command)), at_any_cost=True)

    async def flush(self) -> bool:
        """True once all that was given so far is on the disk."""
        written: Future[bool] = Future()
        with self._lock:
            self._batch.waiters.append(written)
        self._wake.set()
        try:
            return await asyncio.to_thread(written.result, WRITTEN_WITHIN_S)
        except TimeoutError:
            return False

    async def close(self) -> None:
        self._closing = True
        self._wake.set()
        await asyncio.to_thread(self._thread.join, 2 * WRITTEN_WITHIN_S)

    def _put(self, key: Hashable, *statements: Statement, at_any_cost: bool = False) -> None:
        with self._lock:
            records = self._batch.records
            if records.pop(key, None) or at_any_cost or len(records) < MAX_WAITING_RECORDS:
                records[key] = list(statements)
            else:
                self.lost += 1

    def _run(self) -> None:
        prune_at_s, closing = 0.0, False
        while not closing:
            self._wake.wait(WRITE_EVERY_S)
            self._wake.clear()
            closing = self._closing
            self._write()
            self._turned_s = time.monotonic()
            if closing or self._turned_s >= prune_at_s:
                prune_at_s = self._turned_s + (0.0 if self._prune() else PRUNE_EVERY_S)
        self._database.close()

    def _write(self) -> None:
        with self._lock:
            batch, self._batch = self._batch, Batch()
        if batch.reports or batch.records:
            try:
                self._commit(batch)
                self._error = None
            except sqlite3.Error as error:
                if not self._error:
                    log.error("The history cannot be written: %s.", error)
                self._error = str(error)
                with self._lock:
                    self.lost += len(batch.reports)
                    self._batch.records = batch.records | self._batch.records
        for waiter in batch.waiters:
            waiter.set_result(self._error is None)

    def _commit(self, batch: Batch) -> None:
        rows = [(each.mmsi, each.heard_s, each.left_s, packed(each.report)) for each in batch.reports]
        with self._database as database:
            database.executemany("REPLACE INTO reports VALUES (?, ?, ?, ?)", rows)
            database.executemany("REPLACE INTO ships VALUES (?, ?, ?, ?, 1)", rows)
            for statements in batch.records.values():
                for statement in statements:
                    database.execute(*statement)

    def _prune(self) -> bool:
        try:
            more = prune(self._database, self._settings, self._clock())
            self.used_bytes = used_bytes(self._database)
        except sqlite3.Error as error:
            if not self._error:
                log.warning("Old history cannot be deleted: %s.", error)
            return False
        return more


def _row(table: str, values: tuple[object, ...]) -> Statement:
    return f"REPLACE INTO {table} VALUES ({', '.join('?' * len(values))})", values
