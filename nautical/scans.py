"""What a lidar sees: as it was sent, and as it is handed to the core."""

from dataclasses import dataclass
from typing import Protocol

from vaarweg.nautical.geometry import Floats


@dataclass(frozen=True)
class Mounting:
    """Where a lidar stands, from the centre of the hull at the waterline, and how it is turned."""

    ahead_m: float = 0.0
    starboard_m: float = 0.0
    height_m: float = 1.0
    yaw: float = 0.0  # of its x axis, to starboard of the bow
    pitch: float = 0.0  # nose up
    roll: float = 0.0  # starboard side down


class Scanner(Protocol):
    """What the core needs of a lidar's settings."""

    @property
    def name(self) -> str: ...

    @property
    def range_m(self) -> float: ...

    def mounting(self) -> Mounting: ...


@dataclass(frozen=True, eq=False)
class Cloud:
    """One turn of a lidar, in its own frame as ROS has it. No points means that it saw nothing."""

    time_s: float
    points: Floats  # [return, (forward, left, up)], all finite
    flat: bool  # a 2D scan


@dataclass(frozen=True, eq=False)
class Scan:
    """A cloud without the water and the own hull, thinned out, and seen from above."""

    time_s: float
    lidar: str
    points: Floats  # [return, (ahead, starboard)], from the centre of the hull
