"""`[alarms]`: where alarms go besides the screen, and the check that the skipper is there."""

from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import Field, model_validator

from vaarweg.config.autopilots.modbus import DEFAULT_PORT, check_outputs, check_serial
from vaarweg.config.autopilots.registers import Register, Switch
from vaarweg.config.documents import Settings
from vaarweg.config.settings import Flag, Number
from vaarweg.config.urls import DeviceUrl, url_with


class AlarmRelaySettings(Settings):
    url: Annotated[str, url_with("modbus", "tcp", "serial")]
    device_id: int = Field(default=1, ge=0, le=255, strict=True)
    timeout_s: Number = Field(default=0.5, ge=0.05, le=1)
    alarm: Switch
    heartbeat: Register | None = None

    @property
    def outputs(self) -> dict[str, Register]:
        return {name: each for name, each in self if isinstance(each, Register)}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_outputs(self.outputs, {})
        check_serial(self.url, self.device_id, "url", "device_id")
        return self

    def check_apart_from(self, url: str, device_id: int) -> None:
        """A serial line has one master, and two maps of one device could overwrite each other."""
        ours, theirs = urlsplit(self.url), urlsplit(url)
        if ours.scheme == "serial":
            same = ours.path == theirs.path
        else:
            devices = (ours, self.device_id), (theirs, device_id)
            same = len({(at.hostname, at.port or DEFAULT_PORT, number) for at, number in devices}) == 1
        if same:
            raise ValueError(
                "alarms.modbus.url: is the autopilot's too. Give `alarm` under [autopilot.modbus] instead"
            )


class AlarmSettings(Settings):
    url: DeviceUrl | None = None  # takes ALR sentences, and may answer with ACK
    modbus: AlarmRelaySettings | None = None
    skipper_check: Flag = False
    skipper_check_s: Number = Field(default=300.0, ge=5, le=720)

    @property
    def presence_s(self) -> float | None:
        return self.skipper_check_s if self.skipper_check else None
