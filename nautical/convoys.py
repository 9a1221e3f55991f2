"""What the ships of a convoy tell each other, in addition to their plans."""

from dataclasses import dataclass

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.hulls import Hull

MOST_LEVELS = 100
MOST_WAYPOINTS = 128
MOST_SIGHTS = 10


@dataclass(frozen=True)
class Sight:
    """An obstacle that the sender's own lidar sees."""

    centre: Point
    heading: float
    hull: Hull
    velocity: Point  # east and north, in m/s


@dataclass(frozen=True, eq=False)
class Way:
    """The stretch of the leader's route that the convoy is on."""

    edition: float  # greater for a newer one
    waypoints: Floats  # [waypoint, (east, north)]


@dataclass(frozen=True, eq=False)
class Company:
    leader: int  # MMSI
    level: int  # hops from the leader, which has level 0
    leader_silent_s: float  # since the leader's last message reached this ship, directly or relayed
    way: Way
    top_speed_mps: float
    lagging: bool = False
    sights: tuple[Sight, ...] = ()
