"""ROS's sensor_msgs/LaserScan as JSON, and a list of 3D points. Either may be in rosbridge's envelope."""

import math
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from vaarweg.interfaces.lidar.returns import cloud_of_points, cloud_of_rays
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.scans import Cloud

MAX_RANGES = 20_000
MAX_SWEEP = 1.05 * math.tau  # some drivers overlap a little. Much more means that they are degrees

Measure = float | None  # rosbridge writes null for NaN and for both infinities
Angle = Annotated[float, Field(ge=-MAX_SWEEP, le=MAX_SWEEP)]
Reach = Annotated[float, Field(ge=0)]


class _Fields(BaseModel):
    model_config = ConfigDict(extra="ignore", strict=True)


class _Stamp(_Fields):
    sec: int = 0
    nanosec: int = 0
    secs: int = 0  # these two in ROS 1
    nsecs: int = 0


class _Header(_Fields):
    stamp: _Stamp = _Stamp()


class _Message(_Fields):
    header: _Header = _Header()
    angle_min: Angle | None = None
    angle_increment: Angle | None = None
    range_min: Annotated[Reach, Field(allow_inf_nan=False)] = 0.0
    range_max: Reach | None = None
    ranges: Annotated[list[Measure], Field(max_length=MAX_RANGES, fail_fast=True)] | None = None
    points: Annotated[list[tuple[Measure, Measure, Measure]], Field(fail_fast=True)] | None = None


class _Envelope(_Message):
    msg: _Message | None = None


class JsonClouds:
    def __init__(self) -> None:
        self._last_stamp = _Stamp()

    def decode(self, time_s: float, payload: bytes) -> Cloud:
        """Raises UnusableError."""
        try:
            envelope = _Envelope.model_validate_json(payload)
        except ValidationError as error:
            raise UnusableError(_reason_for(error)) from None
        message = envelope.msg or envelope
        stamp, last_stamp = message.header.stamp, self._last_stamp
        self._last_stamp = stamp
        if stamp == last_stamp != _Stamp():  # a gateway that goes on sending when its lidar has stopped
            raise UnusableError("repeated scan")
        if message.ranges is not None:
            return _scan(time_s, message, message.ranges)
        if message.points is None:
            raise UnusableError("neither ranges nor points")
        return cloud_of_points(time_s, np.array(message.points, dtype=float).reshape(-1, 3))


def _scan(time_s: float, message: _Message, ranges: list[Measure]) -> Cloud:
    if not ranges:
        raise UnusableError("empty scan")
    if message.angle_min is None or not message.angle_increment:
        raise UnusableError("no angle_min or angle_increment")
    if abs(message.angle_increment) * (len(ranges) - 1) > MAX_SWEEP:
        raise UnusableError("more than a full turn: angles should be radians")
    most_m = math.inf if message.range_max is None else message.range_max
    if most_m <= message.range_min:
        raise UnusableError("range_max is not above range_min")
    angles = message.angle_min + message.angle_increment * np.arange(len(ranges), dtype=float)
    ranges_m = np.array(ranges, dtype=float)
    ranges_m[ranges_m == 0] = np.nan  # as drivers from before REP 117 mark a failed ray
    return cloud_of_rays(time_s, angles, ranges_m, message.range_min, most_m)


def _reason_for(error: ValidationError) -> str:
    """One of a fixed few, because each gets a counter."""
    problem = error.errors(include_input=False, include_url=False)[0]
    field = next((part for part in problem["loc"] if part != "msg"), None)
    if field is None:
        return "nested too deeply" if "recursion" in problem["msg"] else "not a JSON object"
    return "too many ranges" if (field, problem["type"]) == ("ranges", "too_long") else f"bad {field}"
