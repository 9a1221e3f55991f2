"""The clearance of an encounter as its card gives it: the smaller of the two ships' figures."""

import json
from sqlite3 import Connection
from typing import Any

from vaarweg.shore.history.schema import unpacked


class Clearances:
    """It remembers each report that it has opened, so make one for each page."""

    def __init__(self, database: Connection, stale_after_s: float) -> None:
        self._database, self._stale_after_s = database, stale_after_s
        self._opened: dict[tuple[int, float], dict[int, float]] = {}

    def least_m(self, report: dict[str, Any], heard_s: float) -> float | None:
        """Over all the encounters in the report. None if it has none."""
        own = _by_other(report)
        theirs = (self._told_by(other, heard_s).get(report["mmsi"]) for other in own)
        return min((*own.values(), *(each for each in theirs if each is not None)), default=None)

    def _told_by(self, mmsi: int, at_s: float) -> dict[int, float]:
        """Nothing for a ship that was stale then."""
        row = self._database.execute(
            """SELECT heard_s, left_s, report FROM reports WHERE mmsi = ? AND heard_s BETWEEN ? AND ?
            ORDER BY heard_s DESC LIMIT 1""",
            (mmsi, at_s - self._stale_after_s, at_s),
        ).fetchone()
        if row is None or (row[1] is not None and row[1] <= at_s):
            return {}
        if (key := (mmsi, row[0])) not in self._opened:
            self._opened[key] = _by_other(json.loads(unpacked(row[2])))
        return self._opened[key]


def _by_other(report: dict[str, Any]) -> dict[int, float]:
    return {each["other"]: each["clearance_m"] for each in report["encounters"]}
