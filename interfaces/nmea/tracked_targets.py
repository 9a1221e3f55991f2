"""TTD of IEC 61162-1: a radar's targets, packed in six-bit characters over one or more sentences."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from vaarweg.interfaces.ais.codes import FRAGMENTS_LAST_S
from vaarweg.interfaces.ais.intentions.bits import BitReader, unarmoured
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.nmea.unused import count_unused
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.readings import RadarBearing

TARGET_BITS, APPROACH_BITS = 90, 42  # protocol version 0 holds a target, and 1 only its closest approach
WIDTHS = 2, 10, 12, 12, 12, 12, 3, 1, 14, 1, 1
ACQUIRING, LOST, ESTABLISHED = 1, 2, (4, 6, 7)  # the last two with an alarm
NO_SPEED, NO_RANGE = 4095, 16_383
RANGE_STEP_M = 18.52

_PART = re.compile(r"TTD,([0-9A-Fa-f]{1,2}),([0-9A-Fa-f]{1,2}),(\d?),([0-W`-w]*),([0-5])")


class _Target(NamedTuple):
    version: int
    number: int
    bearing: int  # true, in tenths of a degree
    speed: int  # in tenths of a knot
    course: int
    heading: int
    status: int
    is_test: int
    range: int
    is_relative: int
    through_water: int

    @property
    def is_tracked(self) -> bool:
        return bool(self.number) and self.status in (ACQUIRING, *ESTABLISHED)


class TrackedTargets:
    def __init__(self, skipped: Counter[str], unused: Counter[str]) -> None:
        self._skipped, self._unused = skipped, unused
        self._parts: list[str] = []
        self._message, self._heard_s = (0, ""), -math.inf

    def decode(self, time_s: float, body: str) -> list[RadarBearing]:
        """Nothing until a message's last sentence. Raises UnusableError."""
        if (part := _PART.search(body)) is None:
            raise UnusableError("malformed")
        count, number = int(part[1], 16), int(part[2], 16)
        follows = (count, part[3]) == self._message and abs(time_s - self._heard_s) <= FRAGMENTS_LAST_S
        if not follows or number != len(self._parts) + 1:
            self.finish()
            if number != 1:
                raise UnusableError("incomplete message")
        self._message, self._heard_s = (count, part[3]), time_s
        self._parts.append(_bits(part))
        if number < count:
            return []
        bits, self._parts = "".join(self._parts), []
        echoes = []
        try:
            for target in _targets(bits):
                echoes += self._echo(time_s, target)
        except UnusableError as error:  # the targets before it are sound
            self._skipped[str(error)] += 1
        return echoes

    def finish(self) -> None:
        if self._parts:
            self._skipped["incomplete message"] += len(self._parts)
        self._parts = []

    def _echo(self, time_s: float, target: _Target | None) -> list[RadarBearing]:
        if target is None or target.is_test:
            count_unused(self._unused, "TTD test target" if target else "TTD closest approach")
        elif target.status == LOST:
            self._skipped["lost radar target"] += 1
        elif not target.is_tracked:
            count_unused(self._unused, "TTD with no target")
        elif target.bearing >= 3600 or target.range == NO_RANGE:
            self._skipped["no position"] += 1
        else:
            # As with TTM, only a settled, true vector over the ground is the target's own motion.
            own = target.status in ESTABLISHED and not (target.is_relative or target.through_water)
            known = own and target.speed != NO_SPEED
            speed_mps = target.speed / 10 * KNOT_MPS if known else None
            course = math.radians(target.course / 10) if known and target.course < 3600 else None
            range_m, bearing = target.range * RANGE_STEP_M, math.radians(target.bearing / 10)
            return [RadarBearing(time_s, target.number, range_m, bearing, False, speed_mps, course)]
        return []


def tracks_nothing(line: str) -> bool:
    """Whether this is a whole TTD whose targets are all lost or empty. The radar may then fall silent."""
    part = _PART.search(line)
    if part and int(part[1], 16) == 1:
        with suppress(UnusableError):
            targets = [target for target in _targets(_bits(part)) if target]
            return bool(targets) and not any(target.is_tracked for target in targets)
    return False


def _bits(part: re.Match[str]) -> str:
    return unarmoured(part[4])[: max(0, 6 * len(part[4]) - int(part[5]))]


def _targets(bits: str) -> Iterator[_Target | None]:
    """None stands for a closest approach."""
    at = 0
    while len(bits) - at >= 6:
        size = {"00": TARGET_BITS, "01": APPROACH_BITS}.get(bits[at : at + 2])
        if size is None or at + size > len(bits):
            raise UnusableError("truncated" if size else "TTD of an unknown version")
        reader = BitReader(bits[at : at + size])
        yield _Target(*map(reader.unsigned, WIDTHS)) if size == TARGET_BITS else None
        at += size
