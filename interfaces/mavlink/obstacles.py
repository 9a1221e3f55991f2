"""OBSTACLE_DISTANCE: 72 ranges, from the flight controller or from another part of the boat."""

import math
from collections.abc import Callable

import numpy as np

from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.lidar.inlet import Inlet
from vaarweg.interfaces.lidar.returns import cloud_of_rays
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.scans import Cloud

UNKNOWN_CM = 65_535
SECTOR_LASTS_S = 0.25
MOST_SECTORS = 16


def cloud_of(time_s: float, message: Message, true_heading: float | None) -> Cloud:
    """With its x axis along the keel. Raises UnusableError."""
    mav, step_deg = dialect(), message.increment_f or message.increment
    if not (0 < abs(step_deg) <= 360 and abs(message.angle_offset) <= 720):
        raise UnusableError("bad increment or angle_offset")
    if message.max_distance <= message.min_distance:
        raise UnusableError("max_distance is not above min_distance")
    distances_cm = np.array(message.distances, dtype=float)
    turned_deg = step_deg * np.arange(len(distances_cm), dtype=float)
    clockwise = np.radians(message.angle_offset + turned_deg)
    if message.frame in (mav.MAV_FRAME_GLOBAL, mav.MAV_FRAME_LOCAL_NED):
        if true_heading is None:
            raise UnusableError("no heading for a scan from north")
        clockwise -= true_heading
    elif message.frame != mav.MAV_FRAME_BODY_FRD:
        raise UnusableError("unknown frame")
    # What lies past a full turn is padding, whatever it holds.
    unused = (distances_cm == UNKNOWN_CM) | (abs(turned_deg) >= 360 - abs(step_deg) / 2)
    # Even 0 is a return: one that touches the sensor.
    ranges_m = np.where(unused, math.nan, np.maximum(distances_cm, message.min_distance) / 100)
    return cloud_of_rays(time_s, -clockwise, ranges_m, 0.0, message.max_distance / 100)


class MavlinkFeed(MavlinkLink):
    """A sensor with more than 72 rays sends a message for each sector, so the latest of each are joined."""

    def __init__(
        self,
        url: str,
        settings: MavlinkSettings,
        component: int | None,
        inlet: Inlet,
        true_heading: Callable[[], float | None],
    ) -> None:
        self._component, self._inlet, self._true_heading = component, inlet, true_heading
        super().__init__(url, settings, {"OBSTACLE_DISTANCE": None}, self._hear, any_component=True)
        self._sectors: dict[tuple[int, float], tuple[int, Cloud]] = {}

    def _hear(self, message: Message) -> None:
        if self._component not in (None, message.get_srcComponent()):
            return
        now_s, sector = self._inlet.clock(), (message.get_srcComponent(), message.angle_offset)
        last_usec, _ = self._sectors.get(sector, (0, None))
        try:
            if message.time_usec and message.time_usec == last_usec:
                raise UnusableError("repeated scan")
            cloud = cloud_of(now_s, message, self._true_heading())
        except UnusableError as error:
            self._inlet.refused[str(error)] += 1
            return
        self._sectors.pop(sector, None)
        self._sectors[sector] = message.time_usec, cloud
        if len(self._sectors) > MOST_SECTORS:
            del self._sectors[next(iter(self._sectors))]
        fresh = [each.points for _, each in self._sectors.values() if now_s - each.time_s <= SECTOR_LASTS_S]
        self._inlet.offer(lambda: Cloud(now_s, np.concatenate(fresh), flat=True))
