"""The settings that say where the ship sails: routes, charts and water."""

import re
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
    name: Name | None = None  # of the waypoint at its end, for messages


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


def _as_table(place: object) -> object:
    """From "51.22, 4.53" or [51.22, 4.53]."""
    if isinstance(place, str):
        halves = re.split(r"\s*;\s*|,\s+", place.strip())
        halves = (
            halves if len(halves) == 2 else re.split(r"\s*,\s*" if "," in place else r"\s+", place.strip())
        )
        if len(halves) != 2:
            raise ValueError('should be a latitude and a longitude, such as "51.2345,4.4567"')
        place = halves
    return (
        dict(zip(("lat", "lon"), place, strict=True))
        if isinstance(place, list) and len(place) == 2
        else place
    )


Position = Annotated[Origin, BeforeValidator(_as_table)]


class DestinationSettings(Origin):
    start: Position | None = None  # without it, where the ship is
    wait_s: Wait | None = None  # there, before it sails back
    and_back: Flag = False

    @model_validator(mode="after")
    def _waits_only_to_go_back(self) -> Self:
        if self.wait_s is not None and not self.and_back:
            raise ValueError("wait_s: needs and_back = true. Without that the ship stays at its destination")
        return self


Destination = Annotated[DestinationSettings, BeforeValidator(_as_table)]


class RoutePoints(Settings):
    route: Points


class Routed(Settings):
    route: Points | None = None  # a follower in a convoy has none
    destination: Destination | None = None  # Vaarweg then finds the route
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
        if follows is None and self.route is None and self.destination is None:
            raise ValueError("route: is missing. Give it, or a `destination`, or a leader that it `follows`")
        if follows is not None and (self.route or self.legs or self.destination):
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
