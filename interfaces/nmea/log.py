"""A log of NMEA 0183 and AIS, line by line with its time."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.interfaces.ais.log import lines_of, time_in
from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.nmea.decoder import SENTENCE

DAY_S = 86_400.0
UNIX_MS = re.compile(r"(?<![\d.])\d{13}(?!\d)")
RMC_CLOCK = re.compile(r"\$..RMC,(\d\d)(\d\d)(\d\d(?:\.\d+)?),(?:(?:[^,]*,){7}(\d{6}),)?")
SNIFFED_LINES = 50


def is_sensor_log(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        if not file.read(6).startswith(b"SQLite"):
            found = map(SENTENCE.search, islice(lines_of(path), SNIFFED_LINES))
            return any(each and each["sum"] for each in found)
    return False


def timed_lines(path: Path, skipped: Counter[str]) -> Iterator[tuple[float, str]]:
    """In Unix seconds by the logger's stamps, or without those by the clock in RMC. Raises InputError."""
    time_s, stamped = None, False
    for line in lines_of(path):
        if (sentence := SENTENCE.search(line)) is None:
            skipped["not a sentence"] += 1
            continue
        prefix = line[: sentence.start()]
        stamp_s = int(found.group()) / 1000 if (found := UNIX_MS.search(prefix)) else time_in(prefix)
        if stamp_s is not None:
            time_s, stamped = stamp_s, True
        elif not stamped and (clock := RMC_CLOCK.match(sentence[0])) and sentences.fields_of(sentence[0]):
            of_day_s = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
            if (midnight_s := _midnight_s(clock[4])) is not None:
                time_s = midnight_s + of_day_s
            else:
                time_s = of_day_s if time_s is None else time_s + math.remainder(of_day_s - time_s, DAY_S)
        if time_s is None:
            skipped["before the first time"] += 1
        else:
            yield time_s, line
    if time_s is None:
        raise InputError(f"{path}: has no times. Log with a time before each sentence, or include RMC.")


def _midnight_s(date: str | None) -> float | None:
    try:
        return datetime.strptime(date or "", "%d%m%y").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return None
