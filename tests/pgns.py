"""NMEA 2000 messages, packed byte by byte without the library that decodes them. None is "not available"."""

import struct

from vaarweg.interfaces.nmea2000.decoder import Nmea2000Decoder
from vaarweg.nautical.frames import LocalFrame

FRAME = LocalFrame(52.0, 5.0)
MMSI = 244_000_001
FAST = {129029, 129038, 129039, 129040, 129794, 129809, 129810}


def number(code, value, step=1.0):
    most = 2 ** (8 * struct.calcsize(code) - code.islower()) - 1
    return struct.pack(f"<{code}", most if value is None else round(value / step))


def angle(radians, code="H"):
    return number(code, radians, 1e-4)


def position(lat=52.0, lon=5.0):
    return 129025, number("i", lat, 1e-7) + number("i", lon, 1e-7)


def gnss(lat=52.0, lon=5.0, method=1):
    place = number("q", lat, 1e-16) + number("q", lon, 1e-16) + number("q", None)
    return 129029, struct.pack("<BHI", 1, 20_000, 0) + place + bytes([method << 4, 0xFC, 9]) + bytes(9)


def motion(cog=1.0, sog=2.5, reference=0):
    return 129026, bytes([1, 0xFC | reference]) + angle(cog) + number("H", sog, 0.01) + b"\xff\xff"


def heading(radians=1.0, deviation=None, variation=None, reference=0):
    return 127250, b"\1" + angle(radians) + angle(deviation, "h") + angle(variation, "h") + bytes(
        [0xFC | reference]
    )


def rate_of_turn(rate):
    return 127251, b"\1" + number("i", rate, 3.125e-8) + b"\xff" * 3


def variation(radians):
    return 127258, b"\1\xf8\xff\xff" + angle(radians, "h") + b"\xff\xff"


def _moving(kind, mmsi, lat, lon, cog, sog):
    place = number("i", lon, 1e-7) + number("i", lat, 1e-7)
    return bytes([kind]) + number("I", mmsi) + place + b"\x50" + angle(cog) + number("H", sog, 0.01)


def _text(text, length=20):
    return text.encode().ljust(length, b"@")


def _size(metres):
    """Length, beam, and the antenna from starboard and from the bow."""
    return b"".join(number("H", each, 0.1) for each in metres)


def class_a(lat=52.0, lon=5.0, cog=1.0, sog=2.5, hdg=1.1, status=0, manoeuvre=0, channel=0, mmsi=MMSI):
    rest = (
        bytes([0, 0, channel << 3])
        + angle(hdg)
        + b"\xff\x7f"
        + bytes([0xC0 | manoeuvre << 4 | status, 0xF8, 0xFF])
    )
    return 129038, _moving(1, mmsi, lat, lon, cog, sog) + rest


def class_b(lat=52.0, lon=5.0, cog=1.0, sog=2.5, hdg=1.1):
    return 129039, _moving(18, MMSI, lat, lon, cog, sog) + bytes(3) + angle(hdg) + b"\0\x74\xff\xff"


def class_b_extended(lat=52.0, lon=5.0, cog=1.0, sog=2.5, hdg=1.1, name="FUUT", size=(12, 4, 1, 9), kind=36):
    rest = bytes([0, 0xF0, kind]) + angle(hdg) + b"\x1f" + _size(size) + _text(name) + b"\0\xf8"
    return 129040, _moving(19, MMSI, lat, lon, cog, sog) + rest


def class_a_static(name="ALIDA", size=(80, 9, 5, 70), kind=60):
    ship = number("I", MMSI) + bytes(4) + _text("PD1234", 7) + _text(name) + bytes([kind]) + _size(size)
    return 129794, b"\5" + ship + b"\xff" * 8 + _text("TIEL") + b"\x84\xe0\xff"


def class_b_name(name="FUUT"):
    return 129809, b"\x18" + number("I", MMSI) + _text(name) + b"\xe0\xff"


def class_b_size(size=(12, 4, 1, 9), kind=36):
    ship = bytes([kind]) + _text("", 7) + _text("PD1234", 7) + _size(size) + bytes(4)
    return 129810, b"\x18" + number("I", MMSI) + ship + b"\x03\xe0\xff"


def can_frames(message, sender=3, count=0):
    """Each with its identifier."""
    pgn, data = message
    parts = [data]
    if pgn in FAST:
        counted = bytes([len(data)]) + data
        parts = [bytes([count << 5 | at // 7]) + counted[at : at + 7] for at in range(0, len(counted), 7)]
    return [(2 << 26 | pgn << 8 | sender, part.ljust(8, b"\xff")) for part in parts]


def raw_lines(message, sender=3, count=0):
    """As a Yacht Devices gateway sends them."""
    frames = can_frames(message, sender, count)
    return [f"17:33:21.107 R {identifier:08X} {data.hex(' ').upper()}" for identifier, data in frames]


def news_of(lines, decoder=None, time_s=0.0):
    decoder = decoder or Nmea2000Decoder(FRAME)
    return [each for line in lines if (message := decoder.decode(time_s, line)) for each in message[1]]
