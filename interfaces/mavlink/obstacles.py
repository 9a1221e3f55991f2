"""OBSTACLE_DISTANCE and DISTANCE_SENSOR, as ArduPilot and mavros mean them."""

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

NO_RETURN_CM = 65_535  # mavros sends it for an infinite range, and pads with it
SECTOR_LASTS_S = 0.25
MOST_SECTORS = 16
RANGES_HZ = 10  # so that each direction is heard again before it lapses
LEVEL_ORIENTATIONS = 8  # from the bow, clockwise. The others look up or down, or are tilted
INVALID_SIGNAL = 1
BEAM_STEP = math.radians(2)


def cloud_of(time_s: float, message: Message, true_heading: float | None) -> Cloud:
    """Of OBSTACLE_DISTANCE, with its x axis along the keel. Raises UnusableError."""
    mav, step_deg = dialect(), message.increment_f or message.increment
    if not (0 < abs(step_deg) <= 360 and abs(message.angle_offset) <= 720):
        raise UnusableError("bad increment or angle_offset")
    _check_limits(message)
    distances_cm = np.array(message.distances, dtype=float)
    turned_deg = step_deg * np.arange(len(distances_cm), dtype=float)
    clockwise = np.radians(message.angle_offset + turned_deg)
    # By the standard GLOBAL counts from north too. But it is the default, and ArduPilot ignores the frame.
    if message.frame == mav.MAV_FRAME_LOCAL_NED:
        if true_heading is None:
            raise UnusableError("no heading for a scan from north")
        clockwise -= true_heading
    elif message.frame not in (mav.MAV_FRAME_GLOBAL, mav.MAV_FRAME_BODY_FRD):
        raise UnusableError("unknown frame")
    # What lies past a full turn is padding, whatever it holds.
    rays = int(np.count_nonzero(abs(turned_deg) < 360 - abs(step_deg) / 2))
    # So may be the last rays without a return, and they must not hide that all before them have failed.
    if len(filled := np.flatnonzero(distances_cm[:rays] != NO_RETURN_CM)):
        rays = filled[-1] + 1
    ranges_m = np.where(distances_cm == NO_RETURN_CM, math.inf, distances_cm / 100)
    least_m = max(message.min_distance, 1) / 100  # 0 is a failed ray
    return cloud_of_rays(time_s, -clockwise[:rays], ranges_m[:rays], least_m, message.max_distance / 100)


def cloud_of_range(time_s: float, message: Message) -> Cloud:
    """Of DISTANCE_SENSOR. The return may be anywhere in the beam, so it fills it. Raises UnusableError."""
    if message.orientation >= LEVEL_ORIENTATIONS:
        raise UnusableError("DISTANCE_SENSOR that is not level")
    _check_limits(message)
    if message.signal_quality == INVALID_SIGNAL:
        raise UnusableError("no valid range")
    half_beam = message.horizontal_fov / 2 if 0 < message.horizontal_fov <= math.pi else 0.0
    across = np.linspace(-half_beam, half_beam, 1 + 2 * math.ceil(half_beam / BEAM_STEP))
    clockwise = message.orientation * math.tau / LEVEL_ORIENTATIONS + across
    is_clear = message.current_distance >= message.max_distance  # ArduPilot's word for an empty sector
    ranges_m = np.full(len(across), math.inf if is_clear else message.current_distance / 100)
    return cloud_of_rays(time_s, -clockwise, ranges_m, max(message.min_distance, 1) / 100, math.inf)


def _check_limits(message: Message) -> None:
    if message.max_distance <= message.min_distance:
        raise UnusableError("max_distance is not above min_distance")


class MavlinkFeed(MavlinkLink):
    """A sensor may send a message for each sector, so the latest of each are joined."""

    def __init__(
        self,
        url: str,
        settings: MavlinkSettings,
        component: int | None,
        inlet: Inlet,
        true_heading: Callable[[], float | None],
    ) -> None:
        self._component, self._inlet, self._true_heading = component, inlet, true_heading
        rates_hz = {"OBSTACLE_DISTANCE": None, "DISTANCE_SENSOR": RANGES_HZ}
        super().__init__(url, settings, rates_hz, self._hear, any_component=True)
        self._sectors: dict[tuple[float, ...], tuple[int, Cloud]] = {}  # with the sender's time
        self._has_scanned = False

    def _hear(self, message: Message) -> None:
        if self._component not in (None, sender := message.get_srcComponent()):
            return
        now_s = self._inlet.clock()
        try:
            if message.get_type() == "OBSTACLE_DISTANCE":
                cloud = cloud_of(now_s, message, self._true_heading())
                self._keep((sender, message.angle_offset), message.time_usec, cloud)
                self._has_scanned = True
            elif self._has_scanned:  # ArduPilot repeats a scan as sectors, and one beam must not replace it
                self.unused["DISTANCE_SENSOR"] += 1
                return
            else:
                sector = sender, message.id, message.orientation
                self._keep(sector, message.time_boot_ms, cloud_of_range(now_s, message))
        except UnusableError as error:
            self._inlet.refused[str(error)] += 1
            return
        fresh = [each.points for _, each in self._sectors.values() if now_s - each.time_s <= SECTOR_LASTS_S]
        self._inlet.offer(lambda: Cloud(now_s, np.concatenate(fresh), flat=True))

    def _keep(self, sector: tuple[float, ...], stamp: int, cloud: Cloud) -> None:
        if stamp and stamp == self._sectors.get(sector, (0, None))[0]:
            raise UnusableError("repeated scan")
        self._sectors.pop(sector, None)
        self._sectors[sector] = stamp, cloud
        if len(self._sectors) > MOST_SECTORS:
            del self._sectors[next(iter(self._sectors))]
