"""The format of the summary.json of `vaarweg shadow`."""

from typing import Literal

from pydantic import BaseModel, Field


class Said(BaseModel):
    """What Vaarweg would have said, beside what the skipper did."""

    time: str  # on the log's own clock
    kind: Literal["ruling", "advice", "alarm", "no_risk"]
    text: str
    skipper: str


class Episode(BaseModel):
    other: str | None  # None for an alarm
    mmsi: int | None
    is_encounter: bool  # with a ship that was not moored
    lat_deg: float
    lon_deg: float
    clearance_m: float | None
    said: list[Said]
    sketch: str = Field(default="", exclude=True)


class ShadowSummary(BaseModel):
    version: Literal[1] = 1
    kind: Literal["shadow"] = "shadow"
    name: str
    mmsi: int | None
    length_m: float
    beam_m: float
    rules: str
    hours: float  # under way, and shadowed
    distance_km: float
    encounters: int
    advice: int
    alarms: int
    notes: list[str]  # what was assumed, or left out
    skipped: dict[str, int]
    episodes: list[Episode]
