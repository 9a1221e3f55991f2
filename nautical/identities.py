"""The identity of something that has no MMSI. It holds aboard one ship only, and is never sent to another.

Released programs, reports and recordings have a whole number for every track. So each type is also a
number, in a range of its own below zero.
"""

from typing import ClassVar, Self


class LocalId(int):
    FIRST: ClassVar[int]
    NAME: ClassVar[str]

    @classmethod
    def numbered(cls, number: int) -> Self:
        return cls(cls.FIRST - number)

    @property
    def name(self) -> str:
        return self.NAME.format(self.FIRST - self)


class RadarId(LocalId):
    FIRST, NAME = -1, "radar target {}"


class LidarId(LocalId):
    FIRST, NAME = -(10**6), "lidar object {}"


class SharedId(LocalId):
    FIRST, NAME = -(10**12), "an object that another ship of the convoy sees"


def is_aid(mmsi: int) -> bool:
    """The MMSI of a buoy, a beacon or another aid to navigation starts with 99."""
    return mmsi // 10_000_000 == 99
