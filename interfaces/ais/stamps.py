"""What a logger or a network writes around a sentence: its time, and the tag group that it belongs to."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?")
_UNIX = r"(\d{10})((?:\d{3}){0,3})(?:\.(\d+))?(?!\d)"  # seconds, or down to nanoseconds
UNIX_TIME = re.compile(r"(?<![\d.])" + _UNIX)
TAG_BLOCK = re.compile(r"\\[^\\$!:]*:[^\\$!]*\\")
GROUP_LASTS_LINES = 50  # the lines of other receivers may come between those of one group

_TAGGED_TIME = re.compile(r"[\\,]c:" + _UNIX)
_LAST_FIELD_TIME = re.compile(r"[,;\s]" + _UNIX + r"[,;\s]*$")
_GROUP = re.compile(r"[\\,](?:g:(\d{1,2})-(\d{1,2})-|(\d{1,2})G(\d{1,2}):)(\w{1,12})")  # NMEA 4.10 and 4.00
_SENTENCE = re.compile(r"[$!][A-Z][A-Z0-9]{2}[^*]*(?:\*[0-9A-Fa-f]{2})?")
_LATER_PART = re.compile(r"![A-Z]{2}VD[MO],\d,[2-9],")


class Member(NamedTuple):
    number: int
    of: int
    group: str


def member_of(line: str) -> Member | None:
    if "\\" not in line or (found := _GROUP.search(_around(line)[0])) is None:
        return None
    return Member(int(found[1] or found[3]), int(found[2] or found[4]), found[5])


def group_of(line: str) -> str | None:
    return member.group if (member := member_of(line)) else None


def unix_s(moment: datetime) -> float:
    """A time with no zone is taken as it stands."""
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def time_in(text: str) -> float | None:
    if found := ISO_TIME.search(text):
        try:
            return unix_s(datetime.fromisoformat(found.group()))
        except ValueError:
            return None
    return _seconds(UNIX_TIME.search(text))


def time_of(line: str) -> float | None:
    """Before the sentence, else in its tag block, else after its checksum."""
    before, after = _around(line)
    time_s = time_in(TAG_BLOCK.sub(" ", before))  # a station's name in a tag may look like a time
    if time_s is None:
        time_s = _seconds(_TAGGED_TIME.search(before))
    if time_s is None:
        time_s = time_in(after) if ISO_TIME.search(after) else _seconds(_LAST_FIELD_TIME.search(after))
    return time_s


def is_only_tags(line: str) -> bool:
    """A group's time may stand on a line of its own."""
    return "\\" in line and not TAG_BLOCK.sub("", line).strip()


@dataclass
class _Group:
    began: int  # at this line
    time_s: float | None = None
    given: int = 0  # the lines up to this number
    waiting: dict[int, tuple[float | None, str]] = field(default_factory=dict)

    def ready(self) -> Iterator[tuple[float | None, str]]:
        while self.time_s is not None and self.given + 1 in self.waiting:
            self.given += 1
            yield self._give(self.given)

    def rest(self) -> Iterator[tuple[float | None, str]]:
        return map(self._give, sorted(self.waiting))

    def _give(self, number: int) -> tuple[float | None, str]:
        own_s, line = self.waiting.pop(number)
        return self.time_s if own_s is None else own_s, line


def stamped(lines: Iterable[str]) -> Iterator[tuple[float | None, str]]:
    """Each line with its time. The lines of a tag group share one, and come in the order of their numbers."""
    groups: dict[str, _Group] = {}
    last_s = None
    for count, line in enumerate(lines):
        while groups and count - groups[oldest := next(iter(groups))].began > GROUP_LASTS_LINES:
            yield from groups.pop(oldest).rest()
        time_s, member = time_of(line), member_of(line)
        if member is None:
            if time_s is None and _LATER_PART.search(line):  # some loggers stamp only the first part
                time_s = last_s
            yield time_s, line
        else:
            group = groups.get(member.group)
            if group and (member.number <= group.given or member.number in group.waiting):
                yield from groups.pop(member.group).rest()  # its name is used again
            group = groups.setdefault(member.group, _Group(count))
            group.waiting[member.number] = time_s, line
            group.time_s = time_s if group.time_s is None else group.time_s
            yield from group.ready()
            if group.given + len(group.waiting) >= member.of:
                yield from groups.pop(member.group).rest()
        last_s = last_s if time_s is None else time_s
    for group in groups.values():
        yield from group.rest()


def _around(line: str) -> tuple[str, str]:
    found = _SENTENCE.search(line)
    return (line[: found.start()], line[found.end() :]) if found else (line, "")


def _seconds(found: re.Match[str] | None) -> float | None:
    return float(f"{found[1]}.{found[2]}{found[3] or 0}") if found else None
