"""Writes a voyage to SQLite in its own thread, so that a slow or full disk never delays an order."""

import queue
import sqlite3
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from vaarweg.config.ship import ShipConfig
from vaarweg.onboard.recording.edition import edition
from vaarweg.onboard.recording.records import FORMAT_VERSION, KINDS, Rerouted, to_json

COMMIT_EVERY_S = 0.25
STALLED_AFTER_S = 10.0
MOST_WAITING = 50_000
PARTS_IN_QUOTA = 10
PART_FILES = f"voyage-{'[0-9]' * 6}-*-{'[0-9]' * 5}.sqlite"
PAGE_BYTES = 4096
SCHEMA = """
    CREATE TABLE voyage (part INTEGER NOT NULL, config TEXT NOT NULL, has_throttle INTEGER NOT NULL);
    CREATE TABLE software (edition TEXT NOT NULL);
    CREATE TABLE records (
        id INTEGER PRIMARY KEY, time_s REAL NOT NULL, kind TEXT NOT NULL, data TEXT NOT NULL
    );
"""
INSERT = "INSERT INTO records (time_s, kind, data) VALUES (?, ?, ?)"


class Recorder:
    """A voyage is a series of parts. To stay within the quota, the oldest parts in the folder are deleted."""

    def __init__(self, config: ShipConfig, has_throttle: bool, now_s: float) -> None:
        self.quota_mb = config.recorder.quota_mb
        self._stopped_by: str | None = None
        self._wrote_s = time.monotonic()
        self._folder, self._header = config.recorder.folder, (config.model_dump_json(), has_throttle)
        self._name = f"{datetime.fromtimestamp(now_s, UTC):%Y%m%dT%H%M%SZ}-{config.vessel.mmsi}"
        self._waiting: queue.Queue[Any] = queue.Queue(MOST_WAITING)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._write, name="recorder", daemon=True)
        self._thread.start()

    @property
    def fault(self) -> str | None:
        if self._stopped_by:
            return f"recording has stopped ({self._stopped_by})"
        stalled = self.backlog and time.monotonic() - self._wrote_s > STALLED_AFTER_S
        return "recording waits, because the disk does not answer" if stalled else None

    @property
    def backlog(self) -> int:
        return self._waiting.qsize()

    def record(self, value: object) -> None:
        """Anything that is not part of the format is ignored."""
        if isinstance(value, Rerouted):  # later parts need the new route, as this part may be deleted
            self._header = value.config, self._header[1]
        if self._stopped_by is None and type(value) in KINDS:
            try:
                self._waiting.put_nowait(value)
            except queue.Full:  # a recording with a gap would replay as something that never happened
                self._stopped_by = "the disk does not keep up"

    def close(self, within_s: float = 2.0) -> None:
        self._closing.set()
        self._thread.join(within_s)

    def _write(self) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            # Voyages are numbered, because a computer with no battery can start at any date.
            last = max((int(path.name.split("-")[1]) for path in self._folder.glob(PART_FILES)), default=0)
            self._name, part = f"voyage-{last + 1:06d}-{self._name}", 1
            while self._fill(part):
                part += 1
        except Exception as error:  # whatever ends this thread, the crew must be told
            self._stopped_by = str(error) or type(error).__name__
            self._waiting = queue.Queue(MOST_WAITING)

    def _fill(self, part: int) -> bool:
        """Write one part. True if it is full, False if the voyage is over."""
        self._make_room()
        database = sqlite3.connect(self._folder / f"{self._name}-{part:05d}.sqlite")
        try:
            log_pages = min(1000, self._part_bytes // PAGE_BYTES // 4)
            database.executescript(
                f"PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; PRAGMA wal_autocheckpoint={log_pages};"
                f"PRAGMA user_version={FORMAT_VERSION}; {SCHEMA}"
            )
            database.execute("INSERT INTO voyage VALUES (?, ?, ?)", (part, *self._header))
            database.execute("INSERT INTO software VALUES (?)", (edition(),))
            while True:
                database.commit()
                self._wrote_s = time.monotonic()
                if database.execute("PRAGMA page_count").fetchone()[0] * PAGE_BYTES >= self._part_bytes:
                    return True
                if self._waiting.empty() and self._closing.wait(COMMIT_EVERY_S) and self._waiting.empty():
                    return False
                database.executemany(INSERT, self._batch())
        finally:
            with suppress(sqlite3.Error):  # a reader needs no write access to a file that is out of WAL mode
                database.execute("PRAGMA busy_timeout=0")
                database.execute("PRAGMA journal_mode=DELETE")
            database.close()

    def _batch(self) -> list[tuple[float, str, str]]:
        """No more than a quarter of a part, so that a backlog cannot overshoot the quota."""
        rows, size = [], 0
        while not self._waiting.empty() and size < self._part_bytes / 4:
            value = self._waiting.get_nowait()
            rows.append((value.time_s, KINDS[type(value)], to_json(value)))
            size += len(rows[-1][2])
        return rows

    @property
    def _part_bytes(self) -> int:
        return int(self.quota_mb * 1e6 / PARTS_IN_QUOTA)

    def _make_room(self) -> None:
        """For one more part and its write-ahead log."""
        parts = [_files_of(path) for path in sorted(self._folder.glob(PART_FILES))]
        sizes = [sum(file.stat().st_size for file in files) for files in parts]
        while parts and sum(sizes) > (PARTS_IN_QUOTA - 3) * self._part_bytes:
            sizes.pop(0)
            for file in parts.pop(0):
                file.unlink()


def _files_of(part: Path) -> list[Path]:
    return [file for suffix in ("", "-wal", "-shm") if (file := part.with_name(part.name + suffix)).exists()]
