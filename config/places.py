"""The settings that say where the ship sails: routes, charts and water."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, BeforeValidator, Field, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Coordinate, FairwaySettings, Flag, Name, Number, Origin, Points
from vaarweg.config.structures import StructureSettings

Ring = Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=3)]
FileName = Annotated[str, Field(min_length=1, max_length=4096)]
Reach = Annotated[Number, Field(gt=0, le=50_000)]
Wait = Annotated[Number, Field(ge=0, le=604_800)] | Literal["proceed"]  # seconds, or until that command


class LegSettings(Settings):
    """From one waypoint to the next."""

    speed_mps: Number | None = Field(default=None, gt=0, le=60)  # over the ground, at most
    port_m: Reach | None = None  # the cross-track limits
    starboard_m: Reach | None = None
    turn_radius_m: Reach | None = None  # at its end
    due_s: Number | None = Field(default=None, gt=0, le=604_800)  # at its end, after departure
    wait_s: Wait | None = None  # at rest, at its end


class WaterSettings(Settings):
    outline: Ring
    islands: list[Ring] = Field(default=[])  # piers too
    depth_m: Number | None = None  # the least in it


class ChartSettings(Settings):
    file: FileName
    crs: Name | None = None  # such as "EPSG:28992", for a file that states none
    layer: Name | None = None
    width_field: Name | None = None  # of centre lines
    width_m: Reach | None = None  # of those that have none
    depth_field: Name | None = None
    obstacles: Flag = False  # its shapes are not water, but stand in it


def _as_tables(charts: object) -> object:
    listed = charts if isinstance(charts, list | tuple) else [charts]
    return [{"file": each} if isinstance(each, str) else each for each in listed]


class ChartFiles(Settings):
    origin: Origin | None = None
    chart: Annotated[list[ChartSettings], BeforeValidator(_as_tables)] = Field(default=[], max_length=200)


class RoutePoints(Settings):
    route: Points


class Routed(Settings):
    route: Points | None = None  # only a follower in a convoy has none
    legs: list[LegSettings] = Field(default=[])
    cross_track_m: Reach | None = None  # for legs that give no limit of their own
    departure: AwareDatetime | None = None  # from which timed legs count

    @property
    def departure_s(self) -> float | None:
        """On the ship's clock."""
        return self.departure.timestamp() if self.departure else None

    @property
    def waypoints(self) -> list[tuple[float, float]]:
        return self.route or []

    @property
    def every_leg(self) -> list[LegSettings]:
        return self.legs or [LegSettings()] * (len(self.waypoints) - 1)

    def check_route_or_leader(self, follows: object) -> None:
        if follows is None and self.route is None:
            raise ValueError("route: is missing. Only a ship that `follows` a leader needs none")
        if follows is not None and (self.route or self.legs):
            raise ValueError("route: a ship that `follows` uses the leader's route. Remove one of the two")

    @model_validator(mode="after")
    def _a_leg_between_each_two(self) -> Self:
        if (points := len(self.waypoints)) and len(self.every_leg) != points - 1:
            raise ValueError(f"legs: should be {points - 1}, for the {points} points of the route")
        timed = [(i, leg.due_s) for i, leg in enumerate(self.legs) if leg.due_s]
        for (_, before_s), (i, due_s) in pairwise(timed):
            if due_s <= before_s:
                raise ValueError(f"legs[{i}].due_s: should be later than the {before_s:g} s before it")
        return self


class Charted(StructureSettings):
    """Where there is `water`, the fairways give only lanes and current."""

    fairways: list[FairwaySettings] = Field(default=[], max_length=5000)
    water: list[WaterSettings] = Field(default=[], max_length=100_000)
    chart: None = Field(default=None, exclude=True)  # loading has turned it into the other keys
