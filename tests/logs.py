"""Made-up logs of AIS and GNSS, about 52 N 5 E."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple

import pyais
from pyproj import Proj

from vaarweg.interfaces.nmea.sentences import checksum

START = datetime(2026, 1, 15, 12)
PLANE = Proj(proj="tmerc", lat_0=52.0, lon_0=5.0, ellps="WGS84")


class Logged(NamedTuple):
    mmsi: int
    place: Callable  # from a second to east and north
    name: str = ""
    size: tuple = (34, 33, 4, 4)

    def state(self, time_s):
        """Latitude, longitude, knots and course."""
        (east, north), (east_then, north_then) = self.place(time_s), self.place(time_s + 1)
        run = east_then - east, north_then - north
        lon, lat = PLANE(east, north, inverse=True)
        return lat, lon, round(math.hypot(*run) / 0.5144, 1), round(math.degrees(math.atan2(*run)), 1) % 360


def ais_log(ships, times):
    for time_s in times:
        for ship in ships:
            lat, lon, speed, course = ship.state(time_s)
            messages = [{"type": 1, "lat": lat, "lon": lon, "speed": speed, "course": course, "heading": 511}]
            if (time_s - times[0]) % 360 == 0:
                size = dict(zip(("to_bow", "to_stern", "to_port", "to_starboard"), ship.size, strict=True))
                messages.insert(0, {"type": 5, "shipname": ship.name, "ship_type": 79, **size})
            for message in messages:
                for sentence in pyais.encode_dict(message | {"mmsi": ship.mmsi}, sentence_type="VDM"):
                    yield time_s, sentence


def rmc_log(ship, times):
    for time_s in times:
        (lat, lon, speed, course), now = ship.state(time_s), START + timedelta(seconds=time_s)
        place = f"{int(lat):02}{lat % 1 * 60:08.5f},N,{int(lon):03}{lon % 1 * 60:08.5f},E"
        body = f"GPRMC,{now:%H%M%S},A,{place},{speed},{course},{now:%d%m%y},,,A"
        yield time_s, f"${body}*{checksum(body)}"


def write_log(folder, *logs, stamped=True):
    lines = sorted((line for log in logs for line in log), key=lambda line: line[0])
    stamps = (f"{START + timedelta(seconds=time_s)} " * stamped for time_s, _ in lines)
    (path := folder / "voyage.log").write_text(
        "".join(f"{a}{b[1]}\n" for a, b in zip(stamps, lines, strict=True))
    )
    return path
