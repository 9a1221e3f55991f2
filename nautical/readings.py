"""What our own sensors say, in local units. A value that is not available makes no reading, or is None."""

from dataclasses import dataclass
from typing import TypeAlias

from vaarweg.nautical.geometry import Point


@dataclass(frozen=True)
class OwnPosition:
    time_s: float
    antenna: Point


@dataclass(frozen=True)
class GroundMotion:
    """Of the GNSS antenna."""

    time_s: float
    speed_mps: float
    course: float | None  # many receivers give none at rest


@dataclass(frozen=True)
class TrueHeading:
    time_s: float
    heading: float


@dataclass(frozen=True)
class MagneticHeading:
    time_s: float
    heading: float  # from magnetic north: the compass's deviation is already applied
    variation: float | None  # east positive


@dataclass(frozen=True)
class Variation:
    time_s: float
    variation: float  # east positive


@dataclass(frozen=True)
class RateOfTurn:
    time_s: float
    radians_per_s: float  # positive to starboard


@dataclass(frozen=True)
class RadarBearing:
    """A tracked target, as seen from our own ship."""

    time_s: float
    target: int
    range_m: float
    bearing: float
    from_bow: bool  # else from true north
    speed_mps: float | None  # over the ground
    course: float | None


@dataclass(frozen=True)
class RadarPosition:
    time_s: float
    target: int
    position: Point


CompassReading: TypeAlias = TrueHeading | MagneticHeading | Variation
RadarReading: TypeAlias = RadarBearing | RadarPosition
Reading: TypeAlias = OwnPosition | GroundMotion | CompassReading | RateOfTurn | RadarReading
