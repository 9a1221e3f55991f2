"""A lidar, aboard or in a scenario."""

import math

from pydantic import Field

from config.documents import Settings
from config.settings import Name, Number
from nautical.scans import Mounting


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
