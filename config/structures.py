"""The settings for bridges, cables, locks, berths and notice marks."""

import math
from typing import Annotated, Self

import shapely
from pydantic import AfterValidator, Field, model_validator
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Coordinate, Flag, Name, Number
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import Berth, Bridge, Cable, Gate, Lock, NoticeMark, Sign, Span, Structures

THICKNESS_M = 0.5  # of what is given as a line
ROUNDING_M = 0.2  # by which an opening may be longer than its line
MOST = 5000  # of each kind


def _has_length(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if all(math.dist(point, points[0]) < 0.01 for point in points):
        raise ValueError("needs two different points")
    return points


def _run_forwards(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if not all(0 <= from_s < to_s for from_s, to_s in spans):
        raise ValueError("should be [from, to] in seconds, the lesser first")
    return spans


Place = tuple[Coordinate, Coordinate]
Across = Annotated[list[Place], Field(min_length=2, max_length=2000), AfterValidator(_has_length)]
Outline = Annotated[list[Place], Field(min_length=3, max_length=2000), AfterValidator(_has_length)]
Height = Annotated[Number, Field(ge=0, le=500)]
Periods = Annotated[list[tuple[Number, Number]], Field(max_length=1000), AfterValidator(_run_forwards)]


def _thick(line: BaseGeometry) -> BaseGeometry:
    return line.buffer(THICKNESS_M / 2, cap_style="flat")


def _area(outline: list[tuple[float, float]]) -> BaseGeometry:
    return shapely.make_valid(shapely.Polygon(outline))


class OpeningSettings(Settings):
    from_m: Number | None = Field(default=None, ge=0)  # along the bridge's line
    to_m: Number | None = Field(default=None, gt=0)
    outline: Outline | None = None  # instead, for a bridge with no line
    headroom_m: Height | None = None
    movable: Flag = False
    raised_m: Height | None = None
    green_s: Periods | None = None  # in a simulation. It makes the span movable


class BridgeSettings(Settings):
    name: Name = "bridge"
    line: Across | None = None  # what is no opening on it, is pier
    openings: list[OpeningSettings] = Field(min_length=1, max_length=200)

    @model_validator(mode="after")
    def _openings_lie_on_it(self) -> Self:
        length_m = shapely.LineString(self.line).length if self.line else 0.0
        for i, each in enumerate(self.openings):
            if self.line is None and each.outline is None:
                raise ValueError(f"line: is missing. Give it, or an outline for openings[{i}]")
            if self.line and (each.outline or each.from_m is None or each.to_m is None):
                raise ValueError(f"openings[{i}]: needs from_m and to_m along the line, and no outline")
            if self.line and not (each.from_m or 0.0) < min(each.to_m or 0.0, length_m):
                raise ValueError(f"openings[{i}].from_m: should be less than to_m, and lie on the line")
            if (each.to_m or 0.0) > length_m + ROUNDING_M + length_m / 100:
                raise ValueError(f"openings[{i}].to_m: lies beyond the line, which is {length_m:.1f} m long")
        return self

    def bridge(self, key: str) -> Bridge:
        line, spans = shapely.LineString(self.line), []
        for i, each in enumerate(self.openings):
            shape = (
                _area(each.outline)
                if each.outline
                else _thick(substring(line, each.from_m or 0.0, each.to_m or 0.0))
            )
            movable = each.movable or each.green_s is not None
            spans.append(Span(f"{key}.openings[{i}]", shape, each.headroom_m, movable, each.raised_m))
        openings = shapely.union_all([span.shape for span in spans]).buffer(1e-3, join_style="mitre")
        return Bridge(self.name, tuple(spans), _thick(line).difference(openings))


class CableSettings(Settings):
    name: Name = "cable"
    line: Across
    headroom_m: Height | None = None

    def cable(self, key: str) -> Cable:
        return Cable(self.name, (Span(key, _thick(shapely.LineString(self.line)), self.headroom_m),))


class GateSettings(Settings):
    line: Across | None = None
    outline: Outline | None = None
    green_s: Periods | None = None  # in a simulation

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.line is None) == (self.outline is None):
            raise ValueError("needs a line or an outline, and not both")
        return self

    def gate(self, key: str) -> Gate:
        return Gate(key, _area(self.outline) if self.outline else _thick(shapely.LineString(self.line)))


class LockSettings(Settings):
    name: Name = "lock"
    gates: list[GateSettings] = Field(min_length=1, max_length=10)

    def lock(self, key: str) -> Lock:
        return Lock(self.name, tuple(each.gate(f"{key}.gates[{i}]") for i, each in enumerate(self.gates)))


class BerthSettings(Settings):
    name: Name = "berth"
    position: Place


class MarkSettings(Settings):
    sign: Sign
    position: Place
    heading_deg: Number | None = Field(default=None, ge=0, le=360)
    reach_m: Number = Field(default=NoticeMark.reach_m, gt=0, le=100_000)
    speed_kmh: Number | None = Field(default=None, ge=1, le=100)

    @model_validator(mode="after")
    def _a_limit_has_a_speed(self) -> Self:
        if (self.sign is Sign.SPEED_LIMIT) != (self.speed_kmh is not None):
            raise ValueError('speed_kmh and sign = "B.6" go together')
        return self

    def mark(self) -> NoticeMark:
        heading = None if self.heading_deg is None else math.radians(self.heading_deg)
        speed_mps = self.speed_kmh and self.speed_kmh / 3.6
        return NoticeMark(self.sign, Point(*self.position), heading, self.reach_m, speed_mps)


class StructureSettings(Settings):
    bridges: list[BridgeSettings] = Field(default=[], max_length=MOST)
    cables: list[CableSettings] = Field(default=[], max_length=MOST)
    locks: list[LockSettings] = Field(default=[], max_length=MOST)
    berths: list[BerthSettings] = Field(default=[], max_length=MOST)
    marks: list[MarkSettings] = Field(default=[], max_length=MOST)

    def structures(self) -> Structures:
        bridges = (each.bridge(f"bridges[{i}]") for i, each in enumerate(self.bridges))
        return Structures(
            (*bridges, *(each.cable(f"cables[{i}]") for i, each in enumerate(self.cables))),
            tuple(each.lock(f"locks[{i}]") for i, each in enumerate(self.locks)),
            tuple(Berth(each.name, Point(*each.position)) for each in self.berths),
            tuple(each.mark() for each in self.marks),
        )

    def greens_s(self) -> dict[str, list[tuple[float, float]]]:
        """By the id of each span and gate that has them."""
        parts: dict[str, OpeningSettings | GateSettings] = {}
        for i, bridge in enumerate(self.bridges):
            parts |= {f"bridges[{i}].openings[{k}]": each for k, each in enumerate(bridge.openings)}
        for i, lock in enumerate(self.locks):
            parts |= {f"locks[{i}].gates[{k}]": each for k, each in enumerate(lock.gates)}
        return {key: each.green_s for key, each in parts.items() if each.green_s is not None}
