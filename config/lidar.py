"""A lidar, aboard or in a scenario."""

import math
from collections.abc import Collection, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vaarweg.config.autopilots.mavlink import MavlinkSettings, SystemId
from vaarweg.config.documents import Settings
from vaarweg.config.settings import Name, Number
from vaarweg.config.urls import url_with
from vaarweg.nautical.scans import Mounting


class LidarSettings(Settings):
    name: Name = "lidar"
    # From the centre of the hull, at the waterline.
    ahead_m: Number = Field(default=0.0, ge=-200, le=200)
    starboard_m: Number = Field(default=0.0, ge=-35, le=35)
    height_m: Number = Field(default=1.0, ge=0, le=50)
    yaw_deg: Number = Field(default=0.0, ge=-360, le=360)
    pitch_deg: Number = Field(default=0.0, ge=-90, le=90)
    roll_deg: Number = Field(default=0.0, ge=-180, le=180)
    range_m: Number = Field(default=100.0, ge=1, le=1000)  # returns from further off are left out

    def mounting(self) -> Mounting:
        angles = map(math.radians, (self.yaw_deg, self.pitch_deg, self.roll_deg))
        return Mounting(self.ahead_m, self.starboard_m, self.height_m, *angles)


class FittedLidar(LidarSettings):
    """One of `[[lidars]]` in ship.toml."""

    kind: Literal["ros", "mavlink"] = "ros"
    url: Annotated[str, url_with("udp", "mqtt", "mqtts", "tcp", "serial")]
    topic: str | None = Field(default=None, min_length=1, max_length=200)
    mavlink: MavlinkSettings | None = None
    component: SystemId | None = None  # that sends it, where a MAVLink link has more than one lidar

    @model_validator(mode="after")
    def _suits_its_url(self) -> Self:
        on_a_broker = self.url.lower().startswith("mqtt")
        if self.kind == "mavlink":
            if on_a_broker:
                raise ValueError("url should start with udp://, tcp:// or serial:// for MAVLink")
            if self.yaw_deg or self.pitch_deg or self.roll_deg:
                raise ValueError("yaw_deg, pitch_deg and roll_deg should be 0: MAVLink gives the directions")
        elif self.component or not (on_a_broker or self.url.lower().startswith("udp")):
            raise ValueError('kind should be "mavlink" with a component, tcp:// or serial://')
        if on_a_broker != (self.topic is not None):
            raise ValueError("topic and a url that starts with mqtt:// or mqtts:// go together")
        if self.topic and ({"+", "#"} & set(self.topic) or not self.topic.isprintable()):
            raise ValueError("topic should be that of one lidar: printable, and with no + or #")
        return self


def check_lidars(lidars: Sequence[FittedLidar], taken: Collection[str]) -> None:
    """`taken` has the addresses of the ship's other devices. Raises ValueError."""
    for index, lidar in enumerate(lidars):
        place = f"lidars[{index}]"
        if lidar.kind != "mavlink" and lidar.url in taken:
            raise ValueError(f"{place}.url: is another device's. Give the lidar a port of its own")
        for other in lidars[:index]:
            if other.name == lidar.name:
                raise ValueError(f"{place}.name: each lidar needs a name of its own")
            told_apart = lidar.component and other.component and lidar.component != other.component
            if (other.url, other.topic) == (lidar.url, lidar.topic) and not told_apart:
                raise ValueError(f"{place}.url: each lidar needs a port, topic or component of its own")
