"""The format of a fleet's scenario."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Coordinate, Name, Number, Origin, VesselSettings

Place = tuple[Coordinate, Coordinate]
Outline = Annotated[list[Place], Field(min_length=3, max_length=100)]


class FleetVessel(VesselSettings):
    start: Place
    goal: Place
    start_sigma_m: Number = Field(default=0.5, ge=0.001, le=100)
    drift_sigma_m: Number = Field(default=0.5, ge=0.001, le=100)  # after a minute


class HarbourFile(Settings):
    version: Literal[1] = 1
    name: Name | None = None
    risk_budget: Number
    origin: Origin = Origin(lat=52.0, lon=4.0)
    basin: Outline
    obstacles: list[Outline] = Field(default=[], max_length=30)
    vessels: list[FleetVessel] = Field(min_length=1, max_length=50)
    steps: int = Field(default=20, ge=2, le=100, strict=True)
    step_s: Number | None = Field(default=None, ge=0.1, le=600)
    samples: int = Field(default=100_000, ge=1000, le=1_000_000, strict=True)
    seed: int = Field(default=0, ge=0, strict=True)

    @field_validator("risk_budget")
    @classmethod
    def _is_a_small_probability(cls, budget: float) -> float:
        if not 0 < budget < 0.5:
            raise ValueError("should be a probability above 0 and below 0.5, such as 0.01")
        return budget

    @model_validator(mode="after")
    def _tells_vessels_apart(self) -> Self:
        for key in "name", "mmsi":
            values = [getattr(each, key) for each in self.vessels]
            for i, value in enumerate(values):
                if value and value in values[:i]:
                    raise ValueError(f"vessels[{i}].{key}: {value!r} is taken by another vessel")
        return self
