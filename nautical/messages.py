"""What ships tell each other, in local units. None always means "not available"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from vaarweg.nautical.convoys import Company
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars
from vaarweg.nautical.tracks import Track


@dataclass(frozen=True)
class PositionReport:
    time_s: float
    mmsi: int
    antenna: Point
    speed_mps: float | None  # over the ground
    course: float | None
    heading: float | None
    blue_sign: bool | None = None  # shown to meet starboard to starboard
    under_sail: bool | None = None  # from the navigational status, like `hampered`
    hampered: Hampered | None = None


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
    particulars: Particulars | None = None  # from the ship type in this message alone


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
    """A cooperating ship's plan, and its state in the negotiation."""

    time_s: float
    mmsi: int
    sequence: int
    name: str
    hull: Hull
    displacement_t: float
    follows_starboard_side: bool
    track: Track  # what the ship will really sail
    proposal: Track  # NADMM's shared variable, which meets `track` as the rounds converge
    duties: Mapping[int, Duty]  # the sender's, towards each MMSI
    cannot_clear: frozenset[int]  # ships that the sender finds no way to keep clear of
    rounds: int  # decided in this cycle so far
    settled: bool  # the sender needs no further round
    next_cycle_in_s: float
    expires_in_s: float
    particulars: Particulars = MOTOR_SHIP
    blue_sign: bool = False  # the sender asks to meet starboard to starboard
    departing: bool = False  # from a berth
    swaps_roles: bool = False  # where that saves time
    planner: str = ""
    terms: Mapping[int, Floats] = field(default_factory=dict)  # for that same planner aboard each MMSI
    company: Company | None = None  # of a ship in a convoy
