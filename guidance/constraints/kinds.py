"""The constraints: the one language between the law and a planner."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeVar

import numpy as np
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.duties import Side
from vaarweg.nautical.geometry import Floats


@dataclass(frozen=True, eq=False)
class Constraint:
    reason: str
    ship: int | None = field(default=None, kw_only=True)  # the MMSI of the ship that it is for


class Evasion(Enum):
    """How a ship is best avoided."""

    NOT_OURS = auto()  # no duty asks us to act
    CROSSING = auto()  # slow down, or pass behind it
    ANY = auto()


@dataclass(frozen=True, eq=False)
class KeepClear(Constraint):
    """There is one for each of the situation's neighbours, in their order."""

    beam_m: float  # the unit of margins
    least_m: float  # between the hulls: the guard refuses less
    margin_m: float  # and a planner keeps this much
    planned_s: float = math.inf  # how far ahead in time a planner keeps clear,
    guarded_s: float = math.inf  # the guard checks,
    budgeted_s: float = math.inf  # and the risk budget counts
    ahead_m: float = 0.0  # kept free before its bow, beyond the margin
    astern_m: float = 0.0  # and behind its stern
    risk: float = 0.0  # the weight of passing near, even outside the margin
    share: float = 1.0  # our part in making room
    evasion: Evasion = Evasion.NOT_OURS
    side_by_side: bool = True  # False where they must pass one at a time
    slowing_helps: bool = True  # False where a slow pass is no safer than a quick one


@dataclass(frozen=True, eq=False)
class PassOn(Constraint):
    neighbour: int  # its index
    side: Side  # of the own ship
    cost: float  # of the other side, in horizons of delay. With 0 the side is only expected


@dataclass(frozen=True, eq=False)
class StepAside(Constraint):
    """At once, so that the other ship sees what we intend."""

    side: Side
    by_m: float
    steps: int  # of the horizon


@dataclass(frozen=True, eq=False)
class PreferSlowing(Constraint):
    """To a sidestep, at a crossing."""


@dataclass(frozen=True, eq=False)
class Corridor(Constraint):
    """Limits to the cross-track offset, up to a station on the route."""

    until_m: float
    port_m: float = -math.inf
    starboard_m: float = math.inf
    from_m: float = -math.inf


@dataclass(frozen=True, eq=False)
class EaseAway(Constraint):
    """A limit to the offset that the ship steers for, so that its stern does not swing into a near bank."""

    side: Side  # of the bank
    bank_m: float  # the offset that the hull must not pass
    away_m: float  # how far from that the ship may steer now
    from_m: float
    growth_m: float  # the run in which that grows by a factor e

    def allowed_m(self, offsets_m: Floats, along_m: Floats) -> Floats:
        away_m = self.away_m * np.exp(np.minimum((along_m - self.from_m) / self.growth_m, 20.0))
        return np.asarray(
            self.bank_m - self.side.sign * np.minimum(self.side.sign * (self.bank_m - offsets_m), away_m)
        )


@dataclass(frozen=True, eq=False)
class StopShort(Constraint):
    """The ship stays able to stop before a ship ahead that has braked hard since it was last heard."""

    neighbour: int  # its index
    stops_m: float  # how far ahead of its present place it may come to rest. It can be astern of that


@dataclass(frozen=True, eq=False)
class SpeedCap(Constraint):
    most_mps: Floats | float  # through the water: at each of the situation's times, or at all


@dataclass(frozen=True, eq=False)
class ComeToRest(SpeedCap):
    """At a place that the ship will then hold."""


@dataclass(frozen=True, eq=False)
class StopBefore(Constraint):
    """For a time, the ship's centre stays short of a station on the route."""

    along_m: float
    for_s: float = math.inf
    aside_m: float = 0.0  # how far to starboard of the middle of the water it keeps, at least,
    aside_for_s: float = 0.0  # and for how long


@dataclass(frozen=True, eq=False)
class Barrier(Constraint):
    """A closed bridge or gate. The ship waits before it, and stays able to stop short of it."""

    title: str
    shape: BaseGeometry
    touch_m: float  # the station of the ship's centre at which its bow touches
    wait_m: float
    can_open: bool


AnyConstraint = TypeVar("AnyConstraint", bound=Constraint)


class Constraints(tuple[Constraint, ...]):
    def __init__(self, _: Iterable[Constraint] = ()) -> None:
        self._by_kind: dict[type, list[Any]] = {}
        for each in self:
            for kind in type(each).__mro__[:-1]:
                self._by_kind.setdefault(kind, []).append(each)

    def of(self, kind: type[AnyConstraint]) -> list[AnyConstraint]:
        return self._by_kind.get(kind, [])[:]

    def sides(self) -> dict[int, PassOn]:
        """Those that bind, by the index of the neighbour."""
        return {each.neighbour: each for each in self.of(PassOn) if each.cost}
