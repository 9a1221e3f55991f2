"""Deletes the oldest history. Open alarms, listed ships and the audit log are never touched."""

import sqlite3

from vaarweg.config.shore import HistorySettings
from vaarweg.shore.history.schema import pragma

MOST_AT_ONCE = 20_000  # reports, so that a command never waits long behind a deletion
STEP = 250


def prune(database: sqlite3.Connection, settings: HistorySettings, now_s: float) -> bool:
    """True when there is more to delete."""
    oldest_s = now_s - settings.keep_days * 86_400
    with database:
        deleted = _delete_reports(database, oldest_s, MOST_AT_ONCE)
        _delete_the_rest(database, oldest_s)
        while deleted < MOST_AT_ONCE and used_bytes(database) > settings.quota_mb * 1e6:
            step = _delete_reports(database, float("inf"), STEP)
            first_s = database.execute("SELECT min(heard_s) FROM reports").fetchone()[0]
            _delete_the_rest(database, now_s if first_s is None else first_s)
            deleted += step
            if not step:
                break
    if pragma(database, "freelist_count") > pragma(database, "page_count") / 10:
        database.executescript("PRAGMA incremental_vacuum(5000)")  # less than that is soon used again
    return deleted >= MOST_AT_ONCE


def used_bytes(database: sqlite3.Connection) -> int:
    pages = pragma(database, "page_count") - pragma(database, "freelist_count")
    return pages * pragma(database, "page_size")


def _delete_reports(database: sqlite3.Connection, before_s: float, most: int) -> int:
    oldest = "SELECT rowid FROM reports WHERE heard_s < ? ORDER BY heard_s LIMIT ?"
    return database.execute(f"DELETE FROM reports WHERE rowid IN ({oldest})", (before_s, most)).rowcount


def _delete_the_rest(database: sqlite3.Connection, before_s: float) -> None:
    database.execute("DELETE FROM alarms WHERE closed_s < ?", (before_s,))
    database.execute("DELETE FROM ships WHERE heard_s < ? AND NOT listed", (before_s,))
    unused = "replaced_s < ? OR mmsi NOT IN (SELECT mmsi FROM ships)"
    database.execute(f"DELETE FROM passages WHERE {unused}", (before_s,))
