"""From the lines of a gateway to readings and AIS reports. Whatever is left out is counted."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import xor

from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.nmea2000 import library
from vaarweg.interfaces.nmea2000.library import Frame
from vaarweg.interfaces.nmea2000.meanings import READERS, News
from vaarweg.interfaces.nmea2000.packets import FRAME_BYTES, FastPackets
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.readings import Reading

GNSS_DATA, RAPID_UPDATES = 129029, (129025, 129026)
NO_FIX_LASTS_S = 10.0
DEVICE_SILENT_S = 1.5  # then the next one takes its place
OWN_TRANSCEIVER = (2, 3, 4)  # sent on either channel, or not broadcast
MOST_NAMES = 200


class Nmea2000Decoder:
    def __init__(self, frame: LocalFrame, preferred: Sequence[int] = ()) -> None:
        """`preferred` are addresses on the bus. Raises InputError without the library."""
        library.module("backend")
        self._frame, self._preferred = frame, [*preferred]
        self.skipped: Counter[str] = Counter()
        self.dropped: Counter[str] = Counter()
        self.unused: Counter[str] = Counter()
        self._packets = FastPackets(self.dropped)
        self._no_fix_s: dict[int, float] = {}  # by sender
        self._in_use: dict[type, tuple[int, float]] = {}  # for each kind of reading: its sender, and when

    def decode(self, time_s: float, line: str) -> tuple[str, News] | None:
        """The text to record, and its news. None for a frame that ends no message."""
        try:
            message: Frame | None = _frame_of(line.strip())
        except UnusableError as error:
            self.skipped[str(error)] += 1
            return line, []
        if message is None:
            self.unused["gateway status"] += 1
            return line, []
        if not message.is_whole and library.is_fast(message.pgn):
            message = self._packets.take(time_s, message)
        return (str(message), self._news(time_s, message)) if message else None

    def _news(self, time_s: float, message: Frame) -> News:
        if message.pgn not in READERS:
            name = library.name_of(message.pgn)
            self.unused[name if name in self.unused or len(self.unused) < MOST_NAMES else "other PGNs"] += 1
            return []
        least_bytes, readers = READERS[message.pgn]
        if len(message.data) < least_bytes or (values := library.values_of(message)) is None:
            self.skipped["truncated"] += 1
            return []
        if values.get("aisTransceiverInformation") in OWN_TRANSCEIVER:
            self.unused["own AIS report"] += 1
            return []
        # The rapid updates do not say whether there is a fix, so the device's last word on that counts.
        no_fix_s = self._no_fix_s.get(message.sender, -math.inf)
        if message.pgn in RAPID_UPDATES and time_s - no_fix_s < NO_FIX_LASTS_S:
            self.skipped["no fix"] += 1
            return []
        news: list[Reading | AisReport] = []
        for reader in readers:
            try:
                news += reader(time_s, values, self._frame)
            except UnusableError as error:
                self.skipped[str(error)] += 1
        if message.pgn == GNSS_DATA:
            self._no_fix_s[message.sender] = -math.inf if news else time_s
        return [each for each in news if isinstance(each, AisReport) or self._is_in_use(message, each)]

    def _is_in_use(self, message: Frame, reading: Reading) -> bool:
        """Two antennas or two compasses in turn would make the ship jump."""
        sender, heard_s = self._in_use.get(type(reading), (message.sender, -math.inf))
        if self._rank(message.sender) > self._rank(sender) and reading.time_s - heard_s < DEVICE_SILENT_S:
            self.unused[f"PGN {message.pgn} of spare device {message.sender}"] += 1
            return False
        self._in_use[type(reading)] = message.sender, reading.time_s
        return True

    def _rank(self, sender: int) -> int:
        return self._preferred.index(sender) if sender in self._preferred else len(self._preferred) + sender


def _frame_of(line: str) -> Frame | None:
    """None for what a gateway says about itself. Raises UnusableError."""
    if line.startswith("$PDGY,"):
        return None
    sentence = line.rpartition("\\")[2]  # without a tag block
    if sentence.startswith(("$PCDIN,", "$MXPGN,")):  # the library does not look at their checksums
        body, _, checksum = sentence[1:].partition("*")
        if checksum.upper() != f"{reduce(xor, map(ord, body)):02X}":
            raise UnusableError("bad checksum")
    try:
        frame = library.frame_of(line)
    except (ValueError, OverflowError, OSError):  # the last two for a time that cannot be
        frame = None
    if frame is None or not 0 <= frame.sender <= 255:
        raise UnusableError("not NMEA 2000")
    if sentence.startswith("$MXPGN,") and len(frame.data) <= FRAME_BYTES:  # the library takes all for whole
        return replace(frame, is_whole=False)
    return frame
