"""The settings that describe a vessel and a waterway."""

import math
from dataclasses import fields
from typing import Annotated, Self

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.notation import parse_angle
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.nautical.uncertainty import Accuracy
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Fairway, Marks, Rank

HAND_BACK_S = 300.0  # before a lock, as the German rule for track pilots asks
MAX_POINTS = 20_000
MAX_DISTANCE_M = 500_000  # from the origin, where the projection's scale is still true to 0.3%

Number = Annotated[float, Field(strict=True)]  # strict, so that true is not read as 1
Flag = Annotated[bool, Field(strict=True)]
Coordinate = Annotated[Number, Field(ge=-MAX_DISTANCE_M, le=MAX_DISTANCE_M)]
Points = Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=2, max_length=MAX_POINTS)]
Name = Annotated[str, Field(min_length=1, max_length=80)]
Mmsi = Annotated[int, Field(ge=1, le=999_999_999, strict=True)]
Positive = Annotated[Number, Field(ge=1e-6, le=1e12)]
Width = Annotated[Number, Field(ge=0.1, le=50_000, allow_inf_nan=False)]


class Origin(Settings):
    lat: Number = Field(ge=-85, le=85)
    lon: Number = Field(ge=-180, le=180)

    @field_validator("lat", "lon", mode="before")
    @classmethod
    def _from_degrees_and_minutes(cls, angle: object, info: ValidationInfo) -> object:
        if not isinstance(angle, str):
            return angle
        return parse_angle(angle, "latitude" if info.field_name == "lat" else "longitude")

    def frame(self) -> LocalFrame:
        return LocalFrame(self.lat, self.lon)


class FairwaySettings(Settings):
    name: Name = "fairway"
    centreline: Points
    width_m: list[Width]
    current_mps: Number = Field(default=0.0, ge=-5, le=5)
    rank: Rank = Rank.MAIN
    sign_b9: Flag = False
    buoyed: Flag = False
    narrows_m: list[tuple[Number, Number]] = Field(default=[], max_length=200)

    @field_validator("narrows_m")
    @classmethod
    def _run_forwards(cls, stretches: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if not all(0 <= start_m < end_m for start_m, end_m in stretches):
            raise ValueError("should be [from, to] in metres along the centre line, the lesser first")
        return stretches

    @field_validator("width_m", mode="before")
    @classmethod
    def _one_for_each_point(cls, widths: object, info: ValidationInfo) -> object:
        count = len(info.data.get("centreline", ()))
        if not isinstance(widths, list):
            return [TypeAdapter(Width).validate_python(widths)] * count
        if count and len(widths) != count:
            raise ValueError(f"should be one number, or {count} for the {count} points of the centre line")
        return widths

    @field_validator("centreline")
    @classmethod
    def _has_length(cls, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if all(math.dist(point, points[0]) < 0.01 for point in points):
            raise ValueError("needs two different points")
        return points

    def fairway(self) -> Fairway:
        marks = Marks(self.rank, self.sign_b9, self.buoyed, tuple(self.narrows_m))
        return Fairway(self.name, [Point(*p) for p in self.centreline], self.width_m, self.current_mps, marks)


class ThrusterSettings(Settings):
    """Ferranti's equation 17. The mass is the ship's displacement."""

    inertia_kgm2: Positive | None = None
    arm_m: Positive | None = None
    surge_drag_kgps: Positive | None = None
    sway_drag_kgps: Positive | None = None
    yaw_drag_kgm2ps: Positive | None = None
    max_thrust_n: Positive | None = None
    max_turn_radps: Number | None = Field(default=None, ge=0.001, le=3)


class AccuracySettings(Settings):
    """Standard deviations of the sensors' measurements."""

    own_position_m: Number = Field(default=Accuracy.own_position_m, ge=0.001, le=100)
    position_m: Number = Field(default=Accuracy.position_m, ge=0.001, le=500)
    speed_mps: Number = Field(default=Accuracy.speed_mps, ge=0, le=5)
    course_deg: Number = Field(default=Accuracy.course_deg, ge=0, le=30)


class VesselSettings(Settings):
    """What is left out is estimated from the ship's size, as for a loaded barge."""

    name: Name
    mmsi: Mmsi | None = None
    length_m: Number = Field(ge=0.2, le=400)
    beam_m: Number = Field(ge=0.05, le=70)
    speed_mps: Number = Field(ge=0.05, le=20)
    displacement_t: Number | None = Field(default=None, gt=0)
    max_accel_mps2: Number | None = Field(default=None, ge=0.001, le=10)
    max_decel_mps2: Number | None = Field(default=None, ge=0.001, le=10)
    min_turn_radius_m: Number | None = Field(default=None, ge=0.05, le=5000)
    response_s: Number | None = Field(default=None, ge=0.1, le=120)
    throttle_s: Number | None = Field(default=None, ge=0.1, le=120)
    helm_fade: Number | None = Field(default=None, ge=0, le=1)
    pivot_m: Number | None = Field(default=None, ge=0, le=400)
    max_astern_mps: Number = Field(default=0.0, ge=0, le=20)
    draught_m: Number | None = Field(default=None, gt=0, le=30)
    air_draught_m: Number | None = Field(default=None, gt=0, le=100)
    hand_back_s: Number | None = Field(default=None, ge=0, le=3600)
    least_gap_m: Number | None = Field(default=None, ge=0.02, le=50)
    risk_budget: Number | None = None
    accuracy: AccuracySettings = AccuracySettings()
    thrusters: ThrusterSettings | None = None
    propulsion: Propulsion = Propulsion.MOTOR
    ferry: Flag = False
    passengers: Flag = False
    tug: Flag = False
    convoy: Flag = False
    fast: Flag = False
    oversize: Flag = False
    may_request: Flag = False
    hampered: Hampered | None = None
    blue_sign: Flag = False

    @field_validator("risk_budget")
    @classmethod
    def _is_a_small_chance(cls, budget: float | None) -> float | None:
        if budget is not None and not 0 < budget < 0.5:
            raise ValueError("should be a chance of contact above 0 and below 0.5, such as 0.001")
        return budget

    @model_validator(mode="after")
    def _figures_fit_together(self) -> Self:
        if self.beam_m > self.length_m:
            raise ValueError("beam_m should not be more than length_m")
        if (self.pivot_m or 0.0) > self.length_m:
            raise ValueError("pivot_m counts from midships, and should not be more than length_m")
        if self.max_astern_mps > self.speed_mps:
            raise ValueError("max_astern_mps should not be more than speed_mps")
        return self

    def vessel(self, default_mmsi: int) -> Vessel:
        decel_mps2 = self.max_decel_mps2 or min(0.3, 3 / self.length_m)
        usual_s = 0.0 if self.max_astern_mps else HAND_BACK_S
        return Vessel(
            name=self.name,
            mmsi=self.mmsi or default_mmsi,
            hull=Hull(self.length_m, self.beam_m),
            displacement_t=self.displacement_t or 0.25 * self.length_m * self.beam_m**2,
            speed_mps=self.speed_mps,
            max_accel_mps2=self.max_accel_mps2 or 0.75 * decel_mps2,
            max_decel_mps2=decel_mps2,
            min_turn_radius_m=self.min_turn_radius_m or 1.3 * self.length_m,
            particulars=Particulars(**{each.name: getattr(self, each.name) for each in fields(Particulars)}),
            least_gap_m=self.least_gap_m,
            measured_thrusters=self.thrusters.model_dump(exclude_none=True) if self.thrusters else {},
            draught_m=self.draught_m,
            risk_budget=self.risk_budget,
            accuracy=Accuracy(**self.accuracy.model_dump()),
            response_lag_s=self.response_s,
            blue_sign=self.blue_sign,
            max_astern_mps=self.max_astern_mps,
            pivot_m=self.pivot_m,
            helm_fade=1.0 if self.helm_fade is None else self.helm_fade,
            throttle_lag_s=self.throttle_s or self.response_s,
            air_draught_m=self.air_draught_m,
            hand_back_s=usual_s if self.hand_back_s is None else self.hand_back_s,
        )
