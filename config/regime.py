"""The settings that choose the traffic rules, which a ship and a scenario share."""

from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator

from vaarweg.config.documents import Settings
from vaarweg.config.regions.reading import regions_of
from vaarweg.config.regions.settings import Region
from vaarweg.config.settings import Flag, Name, Number


class Regime(Settings):
    rules: Name = "bpr"  # outside every region
    regions: tuple[Region, ...] = ()  # never a path once validated: a recording must do without the file
    poor_visibility: Flag = False
    wind_from_deg: Number | None = Field(default=None, ge=0, le=360)  # only the rules for sail ask
    swap_roles: Flag = False  # where that saves time, and both allow it

    @field_validator("regions", mode="before")
    @classmethod
    def _read_and_checked(cls, setting: object, info: ValidationInfo) -> tuple[Region, ...]:
        return regions_of(setting, (info.context or {}).get("folder", Path()))
