"""Reading a raw AIS log, in which each sentence has its time."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from io import TextIOWrapper
from pathlib import Path

from vaarweg.config.text import encoding_of
from vaarweg.interfaces.ais.stamps import group_of, is_only_tags, stamped, unix_s
from vaarweg.interfaces.nmea.unused import count_unused, name_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport, PositionReport

MAX_LINE_CHARS = 1000
SENTENCE = re.compile(r"![A-Z]{2}VD[MO],.*?\*[0-9A-Fa-f]{2}")
FIRST_PART = re.compile(r"![A-Z]{2}VD[MO],\d,1,[^,]*,[^,]*,.([0-W`-w]{6})")
OTHER_SENTENCE = re.compile(r"[$!]([A-Z][A-Z0-9]{2,9}),[^$!*]*\*[0-9A-Fa-f]{2}")


@dataclass(frozen=True)
class AisLog:
    reports: list[AisReport]  # in order of time
    lines: int
    skipped: Counter[str]
    span_s: tuple[float, float] | None  # of all its sentences, wanted or not
    unused: Counter[str] = field(default_factory=Counter)  # sentences and messages of other kinds, by name


def read_ais_log(path: Path, frame: LocalFrame, start: datetime, between_s: tuple[float, float]) -> AisLog:
    """Times become seconds from `start`. A time with no zone is compared as it stands."""
    from vaarweg.interfaces.ais.decoder import AisDecoder  # pyais is slow to load, and most runs have no log

    decoder, start_s = AisDecoder(frame), unix_s(start)
    reports: list[AisReport] = []
    count, span_s = 0, None
    for logged_s, line in stamped(lines_of(path)):
        count += 1
        if len(line) > MAX_LINE_CHARS:
            decoder.skipped["too long"] += 1
        elif (sentence := SENTENCE.search(line)) is None:
            if other := OTHER_SENTENCE.search(line):
                count_unused(decoder.unused, name_of(other[1]))
            elif not is_only_tags(line):
                decoder.skipped["not an AIS sentence"] += 1
        elif logged_s is None:
            decoder.skipped["no time"] += 1
        else:
            time_s = logged_s - start_s
            span_s = (min(span_s[0], time_s), max(span_s[1], time_s)) if span_s else (time_s, time_s)
            if between_s[0] <= time_s <= between_s[1]:
                reports += decoder.decode(time_s, sentence.group(), group_of(line))
    decoder.finish()
    reports = [frame.on_the_plane(each) if isinstance(each, PositionReport) else each for each in reports]
    reports.sort(key=lambda report: report.time_s)
    return AisLog(reports, count, decoder.skipped, span_s, decoder.unused)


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
