"""The time that a satellite receiver gives."""

import re
from datetime import UTC, datetime

from vaarweg.interfaces.nmea.sentences import fields_of

TIMED = re.compile(r"\$[A-OQ-Z][A-Z0-9](?:RMC|ZDA),[^$!*]*\*[0-9A-Fa-f]{2}")


def utc_in(line: str) -> float | None:
    """Unix seconds, to the second, from an RMC with a fix or a ZDA."""
    match fields_of(found.group()) if (found := TIMED.search(line)) else []:
        case [address, clock, "A", _, _, _, _, _, _, date, *_] if address.endswith("RMC"):
            layout = "%d%m%y"
        case [address, clock, day, month, year, *_] if address.endswith("ZDA"):
            date, layout = f"{day}-{month}-{year}", "%d-%m-%Y"
        case _:
            return None
    try:
        at = datetime.strptime(f"{date} {clock[:2]}:{clock[2:4]}:{clock[4:6]}", f"{layout} %H:%M:%S")
    except ValueError:
        return None
    return at.replace(tzinfo=UTC).timestamp()
