"""The little of gpsd's own protocol that makes it speak NMEA 0183."""

import json
from collections import Counter
from collections.abc import Callable

# It then passes on a receiver's own sentences, AIS included, and makes sentences for a binary one.
WATCH = '?WATCH={"enable":true,"nmea":true};'
CLASSES = "VERSION", "DEVICES", "DEVICE", "WATCH", "ERROR", "TPV", "SKY", "GST", "ATT", "AIS", "PPS", "TOFF"


class GpsdSession:
    def __init__(self, send: Callable[[str], None]) -> None:
        self._send = send
        self.greeted = False
        self.fault: str | None = None
        self.unused: Counter[str] = Counter()

    def takes(self, line: str) -> bool:
        """Whether the line is one of gpsd's own. Every new connection begins with its greeting."""
        if (report := _report_in(line)) is None:
            self.fault = None
            return False
        match report:
            case {"class": "VERSION"}:
                self.greeted, self.fault = True, None
                self._send(WATCH)
            case {"class": "DEVICES"}:
                self.fault = None if report.get("devices") else "gpsd has no receiver"
            case {"class": "ERROR"}:
                self.fault = f"gpsd says {str(report.get('message'))[:80]!a}"
            case {"class": "WATCH"}:
                pass
            case {"class": name}:
                self.unused[f"gpsd {name if name in CLASSES else 'report'}"] += 1
        return True


def _report_in(line: str) -> dict[str, object] | None:
    if not line.startswith('{"class"'):
        return None
    try:
        report: dict[str, object] = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return report
