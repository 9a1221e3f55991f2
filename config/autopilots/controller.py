"""`[autopilot.controller]`: for a boat that has levers but no autopilot of its own."""

from typing import Literal, TypeAlias

from pydantic import Field

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Number

Drive: TypeAlias = Literal["twin_thrusters", "rudder_and_throttle"]


class ControllerSettings(Settings):
    """Only `drive` is needed. The rest follows from the vessel's profile."""

    drive: Drive
    steering_gain: Number = Field(default=1.0, ge=0.1, le=10)  # times the profile's value
    throttle_gain: Number = Field(default=1.0, ge=0.1, le=10)
    smoothing_s: Number | None = Field(default=None, ge=0.2, le=120)  # of the compass and the speed
    steering_rate_per_s: Number | None = Field(default=None, ge=0.01, le=20)  # 1: amidships to hard over
    throttle_rate_per_s: Number | None = Field(default=None, ge=0.01, le=20)  # 1: neutral to full
