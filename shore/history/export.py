"""A period of the history as CSV or GeoJSON, a page at a time."""

import csv
import io
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from sqlite3 import Connection
from typing import Any, NamedTuple, TypeAlias

from vaarweg.interfaces.csv.spreadsheets import never_a_formula
from vaarweg.shore.history.clearances import Clearances
from vaarweg.shore.history.schema import unpacked

MAX_REPORTS = 1_000_000  # what a spreadsheet can open
PAGE = 500
AS_REPORTED = (
    *("mmsi", "name", "lat_deg", "lon_deg", "heading_deg", "speed_mps", "mode", "rule_set"),
    *("order_heading_deg", "order_speed_mps", "speed_limit_mps", "length_m", "beam_m"),
)
COLUMNS = (
    "time_utc",
    "heard_s",
    *AS_REPORTED,
    "least_clearance_m",
    "encounters",
    "alarms",
    "own_clearance_m",
)

Row: TypeAlias = dict[str, Any]
Bookmark: TypeAlias = tuple[float, int]  # the time and the rowid of the last report so far


class Format(NamedTuple):
    content_type: str
    head: str
    body: Callable[[list[Row]], str]
    between_pages: str
    tail: str


@dataclass(frozen=True)
class Selection:
    from_s: float
    to_s: float
    mmsi: int | None
    stale_after_s: float

    @property
    def clause(self) -> str:
        return "heard_s BETWEEN :from_s AND :to_s" + (" AND mmsi = :mmsi" if self.mmsi else "")


def is_too_large(database: Connection, selection: Selection) -> bool:
    query = f"SELECT 1 FROM reports WHERE {selection.clause} LIMIT 1 OFFSET {MAX_REPORTS}"
    return database.execute(query, vars(selection)).fetchone() is not None


def page(database: Connection, selection: Selection, form: Format, after: Bookmark) -> tuple[str, Bookmark]:
    """Empty text at the end. No transaction spans two pages, so a slow download does not pin the log."""
    found = database.execute(
        f"""SELECT heard_s, rowid, report FROM reports
        WHERE {selection.clause} AND (heard_s > :from_s OR rowid > :rowid)
        ORDER BY heard_s, rowid LIMIT {PAGE}""",
        vars(selection) | {"from_s": after[0], "rowid": after[1]},
    ).fetchall()
    if not found:
        return "", after
    clearances = Clearances(database, selection.stale_after_s)
    return form.body([_row(heard_s, report, clearances) for heard_s, _, report in found]), found[-1][:2]


def _row(heard_s: float, packed_report: bytes, clearances: Clearances) -> Row:
    report = json.loads(unpacked(packed_report))
    time_utc = datetime.fromtimestamp(heard_s, UTC).isoformat(timespec="milliseconds")
    return {
        "time_utc": time_utc.replace("+00:00", "Z"),
        "heard_s": round(heard_s, 3),
        **{name: report[name] for name in AS_REPORTED},
        "least_clearance_m": clearances.least_m(report, heard_s),
        "encounters": " | ".join(each["text"] for each in report["encounters"]),
        "alarms": " | ".join(each["text"] for each in report["alarms"]),
        "own_clearance_m": min((each["clearance_m"] for each in report["encounters"]), default=None),
    }


def _csv(rows: list[Row]) -> str:
    text = io.StringIO()
    cells = ([never_a_formula(x) if isinstance(x, str) else x for x in row.values()] for row in rows)
    csv.writer(text).writerows(cells)
    return text.getvalue()


def _features(rows: list[Row]) -> str:
    features = ({"type": "Feature", "geometry": _point(row), "properties": row} for row in rows)
    return ",\n".join(map(json.dumps, features))


def _point(row: Row) -> Row | None:
    place = [row["lon_deg"], row["lat_deg"]]
    return None if None in place else {"type": "Point", "coordinates": place}


FORMATS = {
    "csv": Format("text/csv; charset=utf-8", f"\ufeff{','.join(COLUMNS)}\r\n", _csv, "", ""),
    "geojson": Format(
        "application/geo+json", '{"type": "FeatureCollection", "features": [\n', _features, ",\n", "\n]}\n"
    ),
}
