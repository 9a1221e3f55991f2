"""The keys of the NMEA adapter, which stand in `[autopilot]` itself."""

from typing import Literal

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Flag
from vaarweg.config.urls import DeviceUrl


class NmeaSettings(Settings):
    sentence: Literal["HTC", "HSC", "APB"] = "HTC"
    magnetic: Flag = False
    throttle_url: DeviceUrl | None = None  # may be the same as `url`. Without it, speed is only advice
