"""Numbers and angles as people write them. A ValueError's message follows the name of what was read."""

import math
import re
from typing import Literal

Axis = Literal["latitude", "longitude"]

MAX_CHARS = 60
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2018\u2019\u2032\u00b4`", "'")
    | dict.fromkeys("\u201c\u201d\u2033", '"')
    | dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[ '.,])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?")
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[a-z]*) *(?P<sign>[+-]?) *(?P<degrees>{_PART})"
    rf"(?:(?: *[°:-] *| +)(?P<minutes>{_PART})"
    rf"""(?:(?: *[':-] *| +)(?P<seconds>{_PART}) *(?:"|'')?| *'?)| *°?) *(?P<after>[a-z]*)"""
)
_HEMISPHERES: dict[str, tuple[Axis, int]] = {
    **dict.fromkeys(("n", "nb", "north", "noord", "nord"), ("latitude", 1)),
    **dict.fromkeys(("s", "z", "zb", "south", "zuid", "sud"), ("latitude", -1)),
    **dict.fromkeys(("e", "o", "ol", "east", "oost", "ost", "est"), ("longitude", 1)),
    **dict.fromkeys(("w", "wl", "west", "ouest"), ("longitude", -1)),
}


def plain(text: str) -> str:
    """With the keyboard's own spaces, minus and quotes for the typographic ones."""
    return (text if text.isascii() else text.translate(_PLAIN)).strip()


def parse_number(text: str) -> float:
    """A single point or comma is the decimal mark."""
    text = plain(text)
    if len(text) <= MAX_CHARS:
        if not _NUMBER.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped["mark"], "")
        if _NUMBER.fullmatch(text) and math.isfinite(number := float(text.replace(",", "."))):
            return number
    raise ValueError("should be a number")


def parse_angle(text: str, axis: Axis) -> float:
    """Degrees north or east, from decimal degrees or from degrees, minutes and perhaps seconds."""
    text = _lowered(text)
    if len(text) <= MAX_CHARS and _NUMBER.fullmatch(text):
        degrees = float(text.replace(",", "."))
    elif len(text) <= MAX_CHARS and (angle := _ANGLE.fullmatch(text)):
        degrees = _sign(angle, axis) * _magnitude(angle, axis)
    else:
        example = "51.905 or 51°54.3'N" if axis == "latitude" else "4.485 or 4°29.1'E"
        raise ValueError(f"should be a {axis} such as {example}")
    limit = 90 if axis == "latitude" else 180
    if abs(degrees) > limit:
        raise ValueError(f"should be a {axis} between -{limit} and {limit} degrees")
    return degrees


def axis_of(text: str) -> Axis | None:
    """What an angle's hemisphere letter, or such a letter alone, shows it to be."""
    text = _lowered(text)
    if len(text) <= MAX_CHARS and (angle := _ANGLE.fullmatch(text)):
        text = angle["before"] + angle["after"]
    return _HEMISPHERES[text][0] if text in _HEMISPHERES else None


def _lowered(text: str) -> str:
    return plain(text).lower().replace("ü", "u")


def _sign(angle: re.Match[str], axis: Axis) -> int:
    letters = angle["before"] + angle["after"]
    if not letters:
        return -1 if angle["sign"] == "-" else 1
    named_axis, sign = _HEMISPHERES.get(letters, (None, 0))
    if named_axis != axis:
        raise ValueError(f"should be a {axis}, marked {'N or S' if axis == 'latitude' else 'E or W'}")
    if angle["sign"]:
        raise ValueError("should have a sign or a hemisphere letter, but only one of them")
    return sign


def _magnitude(angle: re.Match[str], axis: Axis) -> float:
    parts = [part.replace(",", ".") for part in angle.group("degrees", "minutes", "seconds") if part]
    digits = 2 if axis == "latitude" else 3
    if len(parts) == 1 and len(parts[0].partition(".")[0]) == digits + 2:
        parts = [parts[0][:digits], parts[0][digits:]]  # 5154.3N, as in NMEA
    if any("." in part for part in parts[:-1]):
        raise ValueError("should have decimals in its last part only")
    if any(float(part) >= 60 for part in parts[1:]):
        raise ValueError("should have minutes and seconds under 60")
    return math.fsum(float(part) / 60**place for place, part in enumerate(parts))
