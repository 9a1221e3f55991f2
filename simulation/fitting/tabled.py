"""A trial from a CSV of time, heading and speed, with or without the orders."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from vaarweg.interfaces.ais.stamps import ISO_TIME, time_in
from vaarweg.interfaces.csv.headings import SPEED_UNITS_MPS
from vaarweg.interfaces.csv.tables import Table, read_table
from vaarweg.simulation.fitting.trial import DAY_S, FASTEST_MPS, Sample

COLUMNS = {
    "time": ("t", "timestamp", "elapsed", "elapsed time", "seconds", "datetime", "utc", "tijd"),
    "heading": ("hdg", "hdt", "true heading", "yaw", "koers"),
    "speed": ("stw", "speed through water", "sog", "speed over ground", "ground speed", "snelheid"),
    "course": ("cog", "course over ground"),
    "ordered heading": ("heading order", "commanded heading", "desired heading", "heading to steer"),
    "ordered speed": ("speed order", "commanded speed", "desired speed"),
}
TIMES_S = {"s": 1.0, "ms": 0.001, "min": 60.0}
ANGLES = {"deg": math.radians(1), "rad": 1.0}
TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d):([0-5]\d(?:\.\d+)?)")


def tabled_samples(path: Path) -> Iterator[Sample]:
    """A row with no heading or no speed is skipped."""
    table = read_table(path, COLUMNS)
    columns = [_times_s(table), _headings(table, "heading"), _speeds_mps(table, "speed")]
    for name, read in (("ordered heading", _headings), ("ordered speed", _speeds_mps)):
        columns.append(read(table, name) if name in table else [math.nan] * len(table.rows))
    if "course" in table:
        rows = zip(_headings(table, "course"), columns[1], columns[2], strict=True)
        columns.append([speed_mps * math.sin(course - heading) for course, heading, speed_mps in rows])
    last_s = -math.inf
    for line, sample in zip(table.lines, map(Sample, *columns), strict=True):
        if sample.time_s < last_s:
            raise table.error(line, "the time goes back. Sort the rows by time, with one trial in a file.")
        last_s = sample.time_s
        if math.isfinite(sample.heading + sample.speed_mps):
            yield sample


def _times_s(table: Table) -> list[float]:
    texts = table.texts("time")
    if not (texts and ":" in texts[0]):
        factor = table.factor("time", TIMES_S) if table.unit("time") else 1.0
        return [factor * number for number in table.numbers("time")]
    times_s: list[float] = []
    for line, text in zip(table.lines, texts, strict=True):
        text = text.replace(",", ".")
        if ISO_TIME.match(text) and (time_s := time_in(text)) is not None:
            times_s.append(time_s)
        elif clock := TIME_OF_DAY.fullmatch(text.rpartition(" ")[2]):  # any date will do: a trial is short
            time_s = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
            times_s.append(times_s[-1] + math.remainder(time_s - times_s[-1], DAY_S) if times_s else time_s)
        else:
            raise table.error(line, f"{text!r:.40} is no time. Give seconds, 14:05:30.2 or an ISO 8601 time.")
    return times_s


def _headings(table: Table, column: str) -> list[float]:
    factor = table.factor(column, ANGLES) if table.unit(column) else ANGLES["deg"]
    return _scaled(table, column, factor, math.tau * 1.001)


def _speeds_mps(table: Table, column: str) -> list[float]:
    return _scaled(table, column, table.factor(column, SPEED_UNITS_MPS), FASTEST_MPS)


def _scaled(table: Table, column: str, factor: float, most: float) -> list[float]:
    values = [math.nan if number is None else factor * number for number in table.optional_numbers(column)]
    for line, value in zip(table.lines, values, strict=True):
        if abs(value) > most:
            problem = f"{column} {value / factor:g} is past {most / factor:.0f}."
            raise table.error(line, f"{problem} Leave the cell empty where there is no value.")
    return values
