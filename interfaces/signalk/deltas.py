"""The shape of Signal K's messages, and the numbers in them."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from vaarweg.interfaces.nmea.fields import UnusableError, position_at
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point

MOST_NAMES, MOST_NAME_CHARS = 300, 80
FASTEST_MPS = 102.25 * KNOT_MPS  # from here on AIS means "not available", and some gateways pass that on
NOTIFICATIONS = "notifications.vaarweg."
POSITION, SPEED = "navigation.position", "navigation.speedOverGround"
COURSE, HEADING = "navigation.courseOverGroundTrue", "navigation.headingTrue"


@dataclass(frozen=True)
class Update:
    """Values that one instrument gave at one moment."""

    context: str
    source: str  # the instrument
    kind: str  # its sentence or PGN, where the server says so
    stamp_s: float | None  # by the instrument's clock or the server's
    values: dict[str, Any]  # by path


def message_in(text: str) -> dict[str, Any]:
    """Raises UnusableError."""
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        raise UnusableError("not JSON") from None
    if not isinstance(message, dict):
        raise UnusableError("not a delta")
    return message


def updates_in(delta: dict[str, Any]) -> Iterator[Update]:
    """Raises UnusableError."""
    context = delta.get("context", "vessels.self")
    if not isinstance(context, str):
        raise UnusableError("malformed")
    for update in _tables(delta.get("updates")):
        values: dict[str, Any] = {}
        for each in _tables(update.get("values", [])):
            path, value = each.get("path"), each.get("value")
            if not isinstance(path, str):
                raise UnusableError("malformed")
            # The name and the MMSI come under the empty path.
            values |= value if not path and isinstance(value, dict) else {path: value}
        about = update["source"] if isinstance(update.get("source"), dict) else {}
        source = update.get("$source") or [about.get(key) for key in ("label", "src", "talker")]
        kind = about.get("sentence") or about.get("pgn") or ""
        yield Update(context, _short(source), _short(kind), seconds_of(update.get("timestamp")), values)


def seconds_of(timestamp: object) -> float | None:
    try:
        moment = datetime.fromisoformat(timestamp) if isinstance(timestamp, str) else None
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() if moment else None


def number(value: object, low: float, high: float) -> float | None:
    """Null is "not available". Raises UnusableError."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise UnusableError("malformed")
    if not low <= value <= high:
        raise UnusableError("out of range")
    return float(value)


def direction(value: object) -> float | None:
    """Signal K counts in radians, so a heading in degrees is nearly always out of range."""
    angle = number(value, -math.pi, math.tau + 1e-3)
    return None if angle is None else angle % math.tau


def position(frame: LocalFrame, value: object) -> Point:
    """Raises UnusableError."""
    table = value if isinstance(value, dict) else {}
    lat_deg, lon_deg = (number(table.get(key), -181, 181) for key in ("latitude", "longitude"))
    if lat_deg is None or lon_deg is None:
        raise UnusableError("no position")
    return position_at(frame, lat_deg, lon_deg)


def count(names: Counter[str], name: str) -> None:
    """The server chooses the names, so their number, length and letters are limited."""
    name = "".join(each if each.isprintable() else "?" for each in name[:MOST_NAME_CHARS])
    names[name if name in names or len(names) < MOST_NAMES else "other"] += 1


def _tables(value: object) -> list[dict[str, Any]]:
    if not (isinstance(value, list) and all(isinstance(each, dict) for each in value)):
        raise UnusableError("malformed")
    return value


def _short(value: object) -> str:
    return str(value)[: 2 * MOST_NAME_CHARS]
