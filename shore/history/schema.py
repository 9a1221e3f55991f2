"""The file's format."""

import sqlite3
import zlib
from pathlib import Path

from vaarweg.config.errors import InputError

VERSION = 1
APPLICATION_ID = 0x56575348
BUSY_FOR_S = 2.0

TABLES = f"""
BEGIN;
CREATE TABLE reports (mmsi INTEGER NOT NULL, heard_s REAL NOT NULL, left_s REAL, report BLOB NOT NULL);
CREATE UNIQUE INDEX reports_by_ship ON reports (mmsi, heard_s);
CREATE INDEX reports_by_time ON reports (heard_s);
CREATE TABLE ships (  -- each one's last report, which retention leaves alone while it is listed
    mmsi INTEGER PRIMARY KEY, heard_s REAL NOT NULL, left_s REAL, report BLOB NOT NULL,
    listed INTEGER NOT NULL
);
CREATE TABLE passages (
    mmsi INTEGER NOT NULL, id TEXT NOT NULL, replaced_s REAL, passage BLOB NOT NULL, PRIMARY KEY (mmsi, id)
);
CREATE TABLE alarms (
    id INTEGER PRIMARY KEY AUTOINCREMENT, mmsi INTEGER, ship_name TEXT, name TEXT NOT NULL,
    origin TEXT NOT NULL, level TEXT NOT NULL, text TEXT NOT NULL, raised_s REAL NOT NULL, cleared_s REAL,
    acknowledged_by TEXT, acknowledged_s REAL, closed_s REAL
);
CREATE INDEX alarms_by_end ON alarms (closed_s);
CREATE TABLE commands (
    id TEXT NOT NULL, number INTEGER PRIMARY KEY, mmsi INTEGER NOT NULL, ship_name TEXT NOT NULL,
    command TEXT NOT NULL, speed_mps REAL, given_by TEXT NOT NULL, sent_s REAL NOT NULL, state TEXT NOT NULL,
    answer TEXT, answered_s REAL
);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
COMMIT;
"""

# zlib's preset dictionary. It is part of the format: changing a byte of it needs a new version.
_WORDS = (
    b'"alarms":[{"name":"","level":"caution","level":"warning","level":"alarm","text":"","raised_s":'
    b'"encounters":[{"other":244,"other_name":"","approach":"head_on","crossing","overtaking","role":'
    b'"give_way","stand_on","mutual","other_on":"port","starboard","article":"6.","reason":"",'
    b'"conceded":false,"text":" gives way to ","closest_in_s":,"clearance_m":,"closest_at":[],'
    b'"negotiation":"agreed","negotiating","silent","rounds":}],"targets":[{"mmsi":244,"age_s":'
    b'"advisory","fallback","route",{"version":1,"mmsi":244,"boot_id":"","sequence":,"time_s":1,"name":"",'
    b'"length_m":,"beam_m":,"cruising_speed_mps":,"mode":"engaged","rule_set":"bpr","planner":"fairway",'
    b'"lat_deg":5,"lon_deg":4.,"heading_deg":,"speed_mps":,"order_heading_deg":,"order_speed_mps":,'
    b'"speed_limit_mps":null,"takes":["stop","hand_back","limit_speed","engage"],"cannot_engage":[],'
    b'"passage_id":"","plan":{"after_s":[0.0,],"lat_deg":[5],"lon_deg":[4.],"source":"optimiser"},'
    b'"encounters":[],"targets":[],"alarms":[]}'
)


def packed(report: str) -> bytes:
    packer = zlib.compressobj(zdict=_WORDS)
    return packer.compress(report.encode()) + packer.flush()


def unpacked(report: bytes) -> str:
    return zlib.decompressobj(zdict=_WORDS).decompress(report).decode()


def open_for_writing(path: Path) -> sqlite3.Connection:
    """Makes the file on first use. Raises InputError, and then it has changed nothing."""
    try:
        database = sqlite3.connect(path, timeout=BUSY_FOR_S, check_same_thread=False)
        try:
            _prepare(database, path)
        except BaseException:
            database.close()
            raise
    except sqlite3.Error as error:
        raise unusable(path, error) from None
    return database


def unusable(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: cannot be used: {error}. Fix that, or move it aside to start a new history.")


def pragma(database: sqlite3.Connection, name: str) -> int:
    return int(database.execute(f"PRAGMA {name}").fetchone()[0])


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    application, version = pragma(database, "application_id"), pragma(database, "user_version")
    if version > VERSION:
        raise InputError(
            f"{path}: is of version {version}, and this release reads version {VERSION}. "
            "Install the newer release, or move the file aside."
        )
    if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
        database.executescript("PRAGMA auto_vacuum = INCREMENTAL;" + TABLES)
    elif application != APPLICATION_ID:
        raise InputError(f"{path}: is not a shore station's history. Move it, or choose another folder.")
    database.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8000000;"
    )
