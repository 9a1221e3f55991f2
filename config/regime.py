"""The settings that choose the traffic rules, which a ship and a scenario share."""

from pydantic import Field

from config.documents import Settings
from config.settings import Name, Number


class Regime(Settings):
    rules: Name = "bpr"  # outside every region
    poor_visibility: bool = Field(default=False, strict=True)
    wind_from_deg: Number | None = Field(default=None, ge=0, le=360)  # only the rules for sail ask
    swap_roles: bool = Field(default=False, strict=True)  # where that saves time, and both allow it
