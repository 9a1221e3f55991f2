"""The binary form of a cloud: a header and float32 points, in as many parts as it needs."""

import struct
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from vaarweg.interfaces.lidar.returns import cloud_of_points
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.scans import Cloud

MAGIC, VERSION = b"VWPC", 1
HEADER = struct.Struct("<4sBBHHH")  # magic, version, flat, the cloud's number, this part, how many parts
POINT_BYTES = 12
POINTS_PER_DATAGRAM = (65_507 - HEADER.size) // POINT_BYTES
MAX_POINTS = 131_072  # 128 beams of 1024
MAX_PARTS = 256
WHOLE_WITHIN_S = 0.5


def pack(cloud: Cloud, number: int, points_per_part: int = POINTS_PER_DATAGRAM) -> list[bytes]:
    points = cloud.points.astype("<f4")
    starts = range(0, len(points) or 1, points_per_part)
    return [
        HEADER.pack(MAGIC, VERSION, cloud.flat, number % 2**16, part, len(starts))
        + points[start : start + points_per_part].tobytes()
        for part, start in enumerate(starts)
    ]


def unpack(time_s: float, parts: Sequence[bytes]) -> Cloud:
    """Of what an `Assembler` gave. Raises UnusableError."""
    packed = np.frombuffer(b"".join(part[HEADER.size :] for part in parts), "<f4")
    with np.errstate(invalid="ignore"):  # a signalling NaN
        points = packed.astype(float).reshape(-1, 3)
    return cloud_of_points(time_s, points, flat=bool(HEADER.unpack_from(parts[0])[2]))


@dataclass
class _PartialCloud:
    key: tuple[int, int]  # the cloud's number, and how many parts it has
    began_s: float
    parts: dict[int, bytes] = field(default_factory=dict)
    points: int = 0
    closed: bool = False  # it was handed on or refused


class Assembler:
    """Part of a cloud would show clear water where the rest lies, so it is all or nothing."""

    def __init__(self, refused: Counter[str]) -> None:
        self._refused = refused
        self._cloud = _PartialCloud((0, 0), 0.0, closed=True)

    def take(self, time_s: float, payload: bytes) -> list[bytes] | None:
        """The parts in order, once this one makes them whole. Raises UnusableError."""
        number, part, parts, points = _header_of(payload)
        cloud = self._cloud
        if not cloud.closed and (cloud.key != (number, parts) or time_s - cloud.began_s > WHOLE_WITHIN_S):
            self._refused["part of a cloud is missing"] += 1
            cloud.closed = True
        if cloud.key != (number, parts):
            cloud = self._cloud = _PartialCloud((number, parts), time_s)
        if part in cloud.parts:
            raise UnusableError("repeated scan")
        cloud.parts[part] = b"" if cloud.closed else payload
        if cloud.closed:
            return None
        cloud.points += points
        cloud.closed = cloud.points > MAX_POINTS or len(cloud.parts) == parts
        if cloud.points > MAX_POINTS:
            raise UnusableError("too many points")
        return [cloud.parts[each] for each in range(parts)] if cloud.closed else None


def _header_of(payload: bytes) -> tuple[int, int, int, int]:
    points, left_over = divmod(len(payload) - HEADER.size, POINT_BYTES)
    if points < 0 or left_over:
        raise UnusableError("cut short")
    _, version, flat, number, part, parts = HEADER.unpack_from(payload)
    if version != VERSION:
        raise UnusableError("unknown version")
    if parts > MAX_PARTS:
        raise UnusableError("too many parts")
    if part >= parts or flat > 1:
        raise UnusableError("bad header")
    return number, part, parts, points
