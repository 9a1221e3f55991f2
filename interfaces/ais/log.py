"""Reading a raw AIS log, in which each sentence has its time before it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from io import TextIOWrapper
from pathlib import Path

from vaarweg.config.text import encoding_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport, PositionReport

MAX_LINE_CHARS = 1000
SENTENCE = re.compile(r"![A-Z]{2}VD[MO],.*?\*[0-9A-Fa-f]{2}")
FIRST_PART = re.compile(r"![A-Z]{2}VD[MO],\d,1,[^,]*,[^,]*,.([0-W`-w]{6})")
ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?")
UNIX_TIME = re.compile(r"(?<![\d.])\d{10}(\.\d+)?(?!\d)")


@dataclass(frozen=True)
class AisLog:
    reports: list[AisReport]  # in order of time
    lines: int
    skipped: Counter[str]
    span_s: tuple[float, float] | None  # of all its sentences, wanted or not


def read_ais_log(path: Path, frame: LocalFrame, start: datetime, between_s: tuple[float, float]) -> AisLog:
    """Times become seconds from `start`. A time with no zone is compared as it stands."""
    from vaarweg.interfaces.ais.decoder import AisDecoder  # pyais is slow to load, and most runs have no log

    decoder, start_s = AisDecoder(frame), _seconds(start)
    reports: list[AisReport] = []
    count, span_s = 0, None
    for line in lines_of(path):
        count += 1
        if len(line) > MAX_LINE_CHARS:
            decoder.skipped["too long"] += 1
        elif (sentence := SENTENCE.search(line)) is None:
            decoder.skipped["not an AIS sentence"] += 1
        elif (logged_s := time_in(line[: sentence.start()])) is None:
            decoder.skipped["no time"] += 1
        else:
            time_s = logged_s - start_s
            span_s = (min(span_s[0], time_s), max(span_s[1], time_s)) if span_s else (time_s, time_s)
            if between_s[0] <= time_s <= between_s[1]:
                reports += decoder.decode(time_s, sentence.group())
    decoder.finish()
    reports = [frame.on_the_plane(each) if isinstance(each, PositionReport) else each for each in reports]
    return AisLog(sorted(reports, key=lambda report: report.time_s), count, decoder.skipped, span_s)


def lines_of(path: Path) -> Iterator[str]:
    """Those that are not blank. Of an endless line only the start is ever in memory."""
    with path.open("rb") as raw, TextIOWrapper(raw, encoding_of(raw.peek(4)[:4]), "replace") as file:
        while line := file.readline(MAX_LINE_CHARS + 1):
            rest = line
            while rest and not rest.endswith("\n"):
                rest = file.readline(1 << 20)
            if line.strip():
                yield line


def sender_of(line: str) -> int | None:
    """The MMSI in a message's first sentence. It is far quicker than decoding, and checks nothing."""
    if (found := FIRST_PART.search(line)) is None:
        return None
    bits = 0
    for code in found[1].encode():
        bits = bits << 6 | code - (48 if code < 96 else 56)
    return bits >> 4 & (1 << 30) - 1


def time_in(prefix: str) -> float | None:
    if found := ISO_TIME.search(prefix):
        try:
            return _seconds(datetime.fromisoformat(found.group()))
        except ValueError:
            return None
    found = UNIX_TIME.search(prefix)
    return float(found.group()) if found else None


def _seconds(moment: datetime) -> float:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
