"""The scenario format."""

from dataclasses import replace
from datetime import datetime
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.places import Charted, Routed
from vaarweg.config.regime import Regime
from vaarweg.config.settings import (
    AccuracySettings,
    Coordinate,
    Flag,
    Mmsi,
    Name,
    Number,
    Origin,
    VesselSettings,
)
from vaarweg.nautical.vessel import Vessel
from vaarweg.simulation.scenarios.disturbances import DynamicsSettings, GnssSettings, HullModel, WindSettings
from vaarweg.simulation.scenarios.objects import ObjectSettings
from vaarweg.simulation.world.lidar import SimulatedLidarSettings

FIRST_DEFAULT_MMSI = 244_999_001


class ShipSettings(VesselSettings, Routed):
    control: Literal["cooperative", "scripted"] = "cooperative"
    planner: Name | None = None  # when it is not the scenario's
    follows: Name | None = None  # the leader of its convoy
    start: tuple[Coordinate, Coordinate] | None = None  # of a follower
    at_rest: Flag = False  # at the start
    ais_class: Literal["A", "B"] = "A"
    ends: Literal["pass", "hold"] = "pass"  # at its last waypoint it leaves the run, or comes to rest
    lidars: list[SimulatedLidarSettings] = Field(default=[], max_length=8)
    dynamics: DynamicsSettings | None = None
    leeway: Number = Field(default=0.03, ge=0, le=0.2)  # at rest and beam on, as a share of the wind
    tuning: dict[str, Number] = Field(default={})  # changes to its `Tuning`

    def vessel(self, default_mmsi: int) -> Vessel:
        return replace(super().vessel(default_mmsi), tuning=self.tuning)

    @property
    def departure_s(self) -> float:
        return 0.0

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        self.check_route_or_leader(self.follows)
        if (self.follows is None) != (self.start is None):
            raise ValueError("start and follows go together. Any other ship starts on its first waypoint")
        if self.follows and self.control == "scripted":
            raise ValueError("control: a scripted ship cannot follow a leader")
        if self.ends == "hold" and (self.follows or self.control == "scripted"):
            raise ValueError('ends: "hold" is for a cooperative ship that has a route')
        if self.control == "scripted" and any(leg.wait_s is not None for leg in self.legs):
            raise ValueError("legs: wait_s is for a cooperative ship")
        if self.departure:
            raise ValueError("departure is for ship.toml. In a scenario, timed legs count from its start")
        if len({lidar.name for lidar in self.lidars}) < len(self.lidars):
            raise ValueError("lidars: each needs a name of its own")
        return self


class LinkSettings(Settings):
    loss: Number = Field(default=0.0, ge=0, le=1)
    delay_s: Number = Field(default=0.0, ge=0, le=600)
    outages_s: list[tuple[Number, Number]] = Field(default=[], max_length=1000)  # of plans, and not of AIS
    blackouts_s: list[tuple[Number, Number]] = Field(default=[], max_length=1000)  # of both
    ais_intervals: Number = Field(default=1.0, ge=0.01, le=10)  # as a factor on those of class A

    def is_black(self, time_s: float) -> bool:
        return any(from_s <= time_s < to_s for from_s, to_s in self.blackouts_s)

    @field_validator("outages_s", "blackouts_s")
    @classmethod
    def _run_forwards(cls, outages: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if not all(0 <= from_s < to_s for from_s, to_s in outages):
            raise ValueError("should be [from, to] in seconds, the lesser first")
        return outages


class TrafficSettings(Settings):
    file: str = Field(min_length=1)
    start: datetime
    leave_out: tuple[Mmsi, ...] = ()


class ScenarioFile(Regime, Charted):
    version: Literal[1] = 1
    name: Name | None = None
    description: str = Field(default="", max_length=2000)
    seed: int = Field(default=0, strict=True)
    duration_s: Number | None = Field(default=None, ge=1, le=86_400)
    planner: Name = "fairway"
    hull: HullModel = HullModel.IDEAL  # of the cooperative ships
    admm_rounds: int | None = Field(default=None, ge=1, le=50, strict=True)
    origin: Origin | None = None
    ships: list[ShipSettings] = Field(min_length=1, max_length=100)
    objects: list[ObjectSettings] = Field(default=[], max_length=1000)
    link: LinkSettings = LinkSettings()
    sensor_noise: AccuracySettings | None = None
    gnss: GnssSettings | None = None
    wind: WindSettings | None = None
    traffic: TrafficSettings | None = None
    proceed_after_s: Number | None = Field(
        default=None, ge=0, le=86_400
    )  # of waiting, where no green_s is given

    @property
    def mmsis(self) -> list[int]:
        return [ship.mmsi or FIRST_DEFAULT_MMSI + i for i, ship in enumerate(self.ships)]

    def leader_of(self, ship: ShipSettings) -> int | None:
        """The leader's MMSI."""
        named = zip(self.ships, self.mmsis, strict=True)
        return next((mmsi for each, mmsi in named if each.name == ship.follows), None)

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        for key, values in ("name", [ship.name for ship in self.ships]), ("mmsi", self.mmsis):
            for i, value in enumerate(values):
                if value in values[:i]:
                    raise ValueError(f"ships[{i}].{key}: {value!r} is taken by another ship")
        leaders = [ship.name for ship in self.ships if ship.route and ship.control == "cooperative"]
        for i, ship in enumerate(self.ships):
            if ship.follows and ship.follows not in leaders:
                raise ValueError(f"ships[{i}].follows: should name a cooperative ship that has a route")
        if self.wind and self.wind_from_deg is None:
            raise ValueError("wind_from_deg: is needed to say where the wind blows from")
        if self.traffic and self.origin is None:
            raise ValueError("origin: is needed to place the ships of traffic.file")
        return self
