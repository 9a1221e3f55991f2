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
from vaarweg.interfaces.ais.log import lines_of
from vaarweg.interfaces.ais.stamps import is_only_tags, stamped
from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.nmea.decoder import SENTENCE

DAY_S = 86_400.0
FIX_CLOCK = re.compile(
    r"\$[^P].(?:(RMC)|GGA|GNS|GLL(?:,[^,]*){4}),(\d\d)(\d\d)(\d\d(?:\.\d+)?),(?:(?:[^,]*,){7}(\d{6}),)?"
)
SNIFFED_LINES = 50
CLOCK_WITHIN_LINES = 500


def is_sensor_log(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        if not file.read(6).startswith(b"SQLite"):
            found = map(SENTENCE.search, islice(lines_of(path), SNIFFED_LINES))
            return any(each and each["sum"] for each in found)
    return False


def timed_lines(path: Path, skipped: Counter[str]) -> Iterator[tuple[float, str]]:
    """In Unix seconds by the logger's stamps, or else by the clock in the fixes. Raises InputError."""
    time_s, has_stamps, is_dated = None, False, _is_dated(path)
    for stamp_s, line in stamped(lines_of(path)):
        if (sentence := SENTENCE.search(line)) is None:
            if not is_only_tags(line):
                skipped["not a sentence"] += 1
            continue
        clock = None if has_stamps else FIX_CLOCK.match(sentence[0])
        if stamp_s is not None:
            time_s, has_stamps = stamp_s, True
        elif clock and (clock[1] or not is_dated) and sentences.fields_of(sentence[0]):
            of_day_s = 3600 * int(clock[2]) + 60 * int(clock[3]) + float(clock[4])
            if clock[1] and (midnight_s := _midnight_s(clock[5])) is not None:
                time_s = midnight_s + of_day_s
            else:
                time_s = of_day_s if time_s is None else time_s + math.remainder(of_day_s - time_s, DAY_S)
        if time_s is None:
            skipped["before the first time"] += 1
        else:
            yield time_s, line
    if time_s is None:
        raise InputError(
            f"{path}: has no times. Log with a time before each sentence, or include RMC, GGA, GNS or GLL."
        )


def _is_dated(path: Path) -> bool:
    """By stamps or RMC. Then no clock without a date may start the log at a day in 1970."""
    lines = stamped(islice(lines_of(path), CLOCK_WITHIN_LINES))
    return any(time_s is not None or "RMC," in line for time_s, line in lines)


def _midnight_s(date: str | None) -> float | None:
    try:
        return datetime.strptime(date or "", "%d%m%y").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return None
