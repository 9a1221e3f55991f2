"""What a sensor log holds, read by the same decoder that the daemon uses."""

import math
from collections import Counter
from pathlib import Path

from pydantic import BaseModel

from vaarweg.config.errors import InputError
from vaarweg.interfaces.ais.log import lines_of
from vaarweg.interfaces.ais.stamps import stamped
from vaarweg.interfaces.nmea.decoder import SENTENCE, NmeaDecoder
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.identities import is_aid
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.readings import MagneticHeading, OwnPosition, RadarBearing, RadarPosition, TrueHeading

EARTH_RADIUS_M = 6_371_000.0


class LogContents(BaseModel):
    lines: int  # that are not blank
    ships: int  # other MMSIs with a valid position
    radar_targets: int
    own_fixes: int  # an RMC and a GGA of one moment are one fix
    own_headings: int
    unused: int  # valid sentences and AIS messages of other kinds
    skipped: dict[str, int]
    aids: int = 0  # real buoys and beacons on AIS
    unused_kinds: dict[str, int] = {}  # `unused`, by name
    unused_fields: dict[str, int] = {}  # of sentences that were used


class _WholeGlobe(LocalFrame):
    """Counting needs no true distances, and no local plane holds a worldwide feed."""

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        return Point(EARTH_RADIUS_M * math.radians(lon_deg), EARTH_RADIUS_M * math.radians(lat_deg))


def inspect_log(path: Path) -> LogContents:
    """Raises InputError if the file cannot be read, or is no NMEA log."""
    try:
        return _count(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def _count(path: Path) -> LogContents:
    decoder, time_s = NmeaDecoder(_WholeGlobe(0.0, 0.0)), 0.0
    ships, own_mmsis, radar_targets = set[int](), set[int | None](), set[int]()
    counts: Counter[str] = Counter()
    for stamp_s, line in stamped(lines_of(path)):
        counts["lines"] += 1
        if line.lstrip().startswith("#"):
            decoder.skipped["comment"] += 1
            continue
        if (sentence := SENTENCE.search(line)) and sentence["body"].isascii() and "," in sentence["body"]:
            counts["sentences"] += 1
            time_s = stamp_s or time_s
        for heard in decoder.decode(time_s, line):
            match heard:
                case PositionReport():
                    ships.add(heard.mmsi)
                case RadarBearing() | RadarPosition():
                    radar_targets.add(heard.target)
                case OwnPosition():
                    counts["fixes"] += 1
                case TrueHeading() | MagneticHeading():
                    counts["headings"] += 1
        own_mmsis.add(decoder.own_mmsi)
    decoder.finish()
    if not counts["sentences"]:
        remedy = "Give a text log with lines such as $GPRMC or !AIVDM."
        raise InputError(f"{path}: holds no NMEA 0183 sentences. {remedy}")
    return LogContents(
        lines=counts["lines"],
        ships=sum(not is_aid(mmsi) for mmsi in ships - own_mmsis),
        aids=sum(map(is_aid, ships)),
        radar_targets=len(radar_targets),
        own_fixes=counts["fixes"],
        own_headings=counts["headings"],
        unused=decoder.unused.total(),
        unused_kinds=dict(decoder.unused.most_common()),
        unused_fields=dict(decoder.unused_fields.most_common()),
        skipped=dict(decoder.skipped.most_common()),
    )
