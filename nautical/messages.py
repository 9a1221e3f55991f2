"""What ships tell each other, in local units. None always means "not available"."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from nautical.duties import Duty
from nautical.geometry import Point
from nautical.hulls import Hull
from nautical.tracks import Track


@dataclass(frozen=True)
class PositionReport:
    time_s: float
    mmsi: int
    antenna: Point
    speed_mps: float | None  # over the ground
    course: float | None
    heading: float | None
    blue_sign: bool | None = None  # shown to meet starboard to starboard


@dataclass(frozen=True)
class Dimensions:
    """From the AIS antenna to each side of the hull."""

    to_bow_m: float
    to_stern_m: float
    to_port_m: float
    to_starboard_m: float


@dataclass(frozen=True)
class StaticReport:
    time_s: float
    mmsi: int
    name: str | None = None
    dimensions: Dimensions | None = None
    inland_hull: Hull | None = None  # Inland AIS gives a size, but not where the antenna stands


AisReport: TypeAlias = PositionReport | StaticReport


@dataclass(frozen=True)
class RadarReport:
    time_s: float
    target: int  # the radar's own number for it
    position: Point
    speed_mps: float | None  # over the ground
    course: float | None


@dataclass(frozen=True, eq=False)
class Intention:
    """A cooperating ship's plan, and where she stands in the negotiation."""

    time_s: float
    mmsi: int
    sequence: int
    name: str
    hull: Hull
    displacement_t: float
    follows_starboard_side: bool
    track: Track  # what she will really sail
    proposal: Track  # NADMM's shared variable, which meets `track` as the rounds converge
    duties: Mapping[int, Duty]  # hers, towards each MMSI
    cannot_clear: frozenset[int]  # ships that she finds no way to keep clear of
    rounds: int  # decided in this cycle so far
    settled: bool  # she needs no further round
    next_cycle_in_s: float
    expires_in_s: float
