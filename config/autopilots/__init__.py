"""The `[autopilot]` table, with one module for each adapter's settings."""

from pydantic import ValidationInfo, field_validator

from config.autopilots.nmea import NmeaSettings
from config.settings import Name
from config.urls import DEVICE_SCHEMES, checked_url

SCHEMES = {"modbus": ("modbus", "tcp", "serial")}  # of the kinds that do not take DEVICE_SCHEMES


class AutopilotSettings(NmeaSettings):
    kind: Name = "nmea"
    url: str

    @field_validator("url")
    @classmethod
    def _suits_the_kind(cls, url: str, info: ValidationInfo) -> str:
        return checked_url(url, *SCHEMES.get(info.data.get("kind", ""), DEVICE_SCHEMES))
