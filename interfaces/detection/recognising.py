"""Which protocol some bytes are in. Noise must be none of them."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from vaarweg.config.errors import InputError
from vaarweg.interfaces.detection.heard import Degrees, Detected
from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Codec, dialect
from vaarweg.interfaces.mavlink.link import FLIGHT_CONTROLLER
from vaarweg.interfaces.nmea.decoder import SENTENCE, NmeaDecoder
from vaarweg.interfaces.nmea.sentences import checksum
from vaarweg.interfaces.nmea2000.decoder import Nmea2000Decoder

Capture: TypeAlias = Sequence[tuple[float, bytes]]  # each read, and when


def recognised(url: str, capture: Capture) -> Detected | None:
    """NMEA 2000 can come wrapped in NMEA 0183, so the one that gives the most counts."""
    found = filter(None, (each(url, capture) for each in (_nmea2000, _nmea, _mavlink)))
    return max(found, key=lambda each: each.gives.total() + len(each.ships), default=None)


def lines_in(capture: Capture) -> list[tuple[float, str]]:
    lines, unfinished = list[tuple[float, str]](), b""
    for time_s, data in capture:
        *ended, unfinished = re.split(rb"[\r\n]", unfinished[-1000:] + data)
        lines += [(time_s, line.decode("ascii", errors="replace")) for line in ended if line]
    return lines


def _nmea(url: str, capture: Capture) -> Detected | None:
    found, decoder = Detected(url, "nmea", "NMEA 0183"), NmeaDecoder(Degrees())
    for time_s, line in lines_in(capture):
        if line.startswith('{"class"'):  # gpsd's own
            continue
        for sentence in SENTENCE.finditer(line):
            body, address = sentence["body"], sentence["address"]
            if "," in body and body.isascii() and checksum(body) == (sentence["sum"] or "").upper():
                found.messages[address if address.startswith("P") else address[2:]] += 1
        found.take(decoder.decode(time_s, line))
    found.skipped = decoder.skipped
    if decoder.own_mmsi:
        found.vessel["mmsi"] = decoder.own_mmsi
    return found if found.messages else None


def _nmea2000(url: str, capture: Capture) -> Detected | None:
    """Most gateways add no checksum, so most of the lines must be frames."""
    try:
        decoder, lines = Nmea2000Decoder(Degrees()), lines_in(capture)
    except InputError:
        return None
    found = Detected(url, "nmea2000", "NMEA 2000", skipped=decoder.skipped)
    for time_s, line in lines:
        refused = decoder.skipped["not NMEA 2000"]
        if (message := decoder.decode(time_s, line)) and decoder.skipped["not NMEA 2000"] == refused:
            found.take(message[1])
            if whole := re.match(r"[0-9A-F]{5} ([0-9A-F]{5}) ", message[0]):
                found.messages[f"PGN {int(whole[1], 16)}"] += 1
    mostly_frames = 2 * decoder.skipped["not NMEA 2000"] < len(lines)
    return found if found.messages and (mostly_frames or found.gives) else None


def _mavlink(url: str, capture: Capture) -> Detected | None:
    try:
        codec = Codec(0, 0)
    except InputError:
        return None
    found, decoder = Detected(url, "mavlink", "MAVLink"), MavlinkDecoder(Degrees())
    heard = [(time_s, message) for time_s, data in capture for message in codec.unpack(data)]
    heard = [each for each in heard if not each[1].get_type().startswith(("BAD_DATA", "UNKNOWN"))]
    beats = (message for _, message in heard if message.get_type() == "HEARTBEAT")
    boats = {each.get_srcSystem() for each in beats if each.autopilot != dialect().MAV_AUTOPILOT_INVALID}
    if not boats:
        return None
    if len(boats) > 1:
        found.notes.append(f"Systems {sorted(boats)} are there. Check that mavlink.system is this boat's.")
    found.table["system"] = system = min(boats)
    for time_s, message in heard:
        if (message.get_srcSystem(), message.get_srcComponent()) == (system, FLIGHT_CONTROLLER):
            found.messages[message.get_type()] += 1
            if message.get_type() in decoder.rates_hz:
                found.take(decoder.decode(time_s, message))
    if not found.place:
        found.notes.append("It sends a position only once it is asked, which the daemon does.")
    return found
