"""What stands in the water or spans it: bridges, cables, locks, berths and notice marks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from functools import cached_property
from typing import ClassVar

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Point

SAYS_ITS_KIND = re.compile(r"brug|brücke|\bpont\b|sluis|sas\b|schleuse|écluse", re.IGNORECASE)
SPARE_HEIGHT = 0.02  # of the air draught


class Fit(IntEnum):
    """Of a ship under a span. The best comes first."""

    CLEAR = 0
    WHEN_OPEN = 1
    UNKNOWN = 2
    TOO_LOW = 3


@dataclass(frozen=True, eq=False)
class Span:
    """An opening of a bridge, seen from above."""

    id: str  # by which a `Light` names it
    shape: BaseGeometry
    headroom_m: float | None  # of a movable span: while it is closed
    movable: bool = False
    raised_m: float | None = None  # the headroom under a lifting span that is open

    def fit(self, air_draught_m: float | None) -> Fit:
        needed_m = air_draught_m and (1 + SPARE_HEIGHT) * air_draught_m
        if needed_m and self.headroom_m and self.headroom_m >= needed_m:
            return Fit.CLEAR
        if self.movable:
            return Fit.TOO_LOW if needed_m and self.raised_m and self.raised_m < needed_m else Fit.WHEN_OPEN
        return Fit.TOO_LOW if needed_m and self.headroom_m is not None else Fit.UNKNOWN


@dataclass(frozen=True, eq=False)
class Overhead:
    """What a ship has to pass under."""

    name: str
    spans: tuple[Span, ...]
    piers: BaseGeometry = field(default_factory=shapely.Polygon)

    kind: ClassVar[str]

    @cached_property
    def shape(self) -> BaseGeometry:
        return shapely.union_all([self.piers, *(span.shape for span in self.spans)])

    def fits(self, air_draught_m: float | None) -> Mapping[Span, Fit]:
        """A span of unknown height is no way round one that is too low."""
        fits = {span: span.fit(air_draught_m) for span in self.spans}
        if Fit.TOO_LOW not in fits.values():
            return fits
        return {span: Fit.TOO_LOW if fit is Fit.UNKNOWN else fit for span, fit in fits.items()}


class Bridge(Overhead):
    kind = "bridge"


class Cable(Overhead):
    """Or a pipeline."""

    kind = "cable"


@dataclass(frozen=True, eq=False)
class Gate:
    id: str
    shape: BaseGeometry


@dataclass(frozen=True, eq=False)
class Lock:
    """One chamber."""

    name: str
    gates: tuple[Gate, ...]

    kind: ClassVar[str] = "lock"

    @cached_property
    def shape(self) -> BaseGeometry:
        return shapely.union_all([gate.shape for gate in self.gates]).convex_hull


@dataclass(frozen=True)
class Berth:
    name: str
    position: Point


class Sign(StrEnum):
    """By their numbers in annex 7 of the BPR and the RPR."""

    NO_ENTRY = "A.1"
    NO_OVERTAKING = "A.2"
    NO_MEETING = "A.4"  # nor overtaking
    KEEP_BETWEEN = "A.10"
    SPEED_LIMIT = "B.6"
    RECOMMENDED = "D.1"
    BEST_BETWEEN = "D.2"


@dataclass(frozen=True)
class NoticeMark:
    sign: Sign
    position: Point
    heading: float | None = None  # of the ships that it is for. None is both ways
    reach_m: float = 500.0  # of a limit or a ban, from the mark on
    speed_mps: float | None = None  # over the ground


@dataclass(frozen=True, eq=False)
class Structures:
    overheads: tuple[Overhead, ...] = ()
    locks: tuple[Lock, ...] = ()
    berths: tuple[Berth, ...] = ()
    marks: tuple[NoticeMark, ...] = ()

    @property
    def across(self) -> list[Lock | Overhead]:
        return [*self.locks, *self.overheads]

    @property
    def bridges(self) -> list[Bridge]:
        return [each for each in self.overheads if isinstance(each, Bridge)]


NO_STRUCTURES = Structures()


def title_of(structure: Overhead | Lock) -> str:
    """For use in a sentence: "the road bridge", "the bridge Merksem", or "Brug Merksem"."""
    name, kind = structure.name, structure.kind
    if kind in name.lower():
        return f"the {name}"
    return name if SAYS_ITS_KIND.search(name) else f"the {kind} {name}"
