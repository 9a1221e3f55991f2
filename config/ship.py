"""A ship's configuration: ship.toml."""

import ipaddress
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from vaarweg.config.alarms import AlarmSettings
from vaarweg.config.autopilots import AutopilotSettings
from vaarweg.config.autopilots.mavlink import MavlinkSettings, check_links, link_at, with_shared_url
from vaarweg.config.command_keys import public_key
from vaarweg.config.documents import Settings, read
from vaarweg.config.lidar import FittedLidar, check_lidars
from vaarweg.config.places import Charted, Routed
from vaarweg.config.regime import Regime
from vaarweg.config.settings import Flag, Mmsi, Name, Number, Origin, VesselSettings
from vaarweg.config.urls import DeviceUrl, checked_source_url, refuse_secrets, url_with

DEFAULT_SOCKET = Path("/run/vaarweg/control.sock")


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    if "\0" in str(path):
        raise ValueError("should be a path, with no NUL in it")
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / path


def _is_a_key(text: str) -> str:
    public_key(text)
    return text


def _is_an_address(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        raise ValueError('should be an address of this computer, or "0.0.0.0" for all of them') from None


def _is_a_host_name(text: str) -> str:
    if not (text.isascii() and text.replace("-", "").replace("_", "").replace(".", "").isalnum()):
        raise ValueError('should be a name such as "ship.local", with no http:// and no port')
    return text


LocalPath = Annotated[Path, AfterValidator(_beside_the_file)]


class OwnVessel(VesselSettings):
    mmsi: Mmsi
    # Where the GNSS antenna stands, from the centre of the hull.
    antenna_ahead_m: Number = Field(default=0.0, ge=-200, le=200)
    antenna_starboard_m: Number = Field(default=0.0, ge=-35, le=35)
    # East positive. For a magnetic compass or autopilot, when no sentence gives it.
    variation_deg: Number | None = Field(default=None, ge=-90, le=90)


class SignalKSettings(Settings):
    token_file: LocalPath | None = None  # never the token itself: the configuration is recorded
    notify: Flag = True  # alarms go to the server as notifications


class SourceSettings(Settings):
    name: Name
    kind: Name = "nmea"
    url: str
    mavlink: MavlinkSettings | None = None
    signalk: SignalKSettings | None = None

    @model_validator(mode="before")
    @classmethod
    def _holds_no_secret(cls, table: object) -> object:
        """Before anything else, whose message would quote the address."""
        if isinstance(table, dict) and table.get("kind") == "signalk":
            refuse_secrets(str(table.get("url")))
        return table

    @model_validator(mode="after")
    def _its_table_suits_the_kind(self) -> Self:
        if self.signalk and self.kind != "signalk":
            raise ValueError('kind: should be "signalk", as the source has a signalk table')
        return self

    @field_validator("url")
    @classmethod
    def _suits_the_kind(cls, url: str, info: ValidationInfo) -> str:
        return checked_source_url(url, info.data.get("kind", ""))


class SignalSettings(Settings):
    url: DeviceUrl  # the relay for the blue sign and the horn


class MqttSettings(Settings):
    url: Annotated[str, url_with("mqtt", "mqtts")]
    ca_file: LocalPath | None = None
    cert_file: LocalPath | None = None
    key_file: LocalPath | None = None

    @model_validator(mode="after")
    def _certificates_go_with_tls(self) -> Self:
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("cert_file and key_file go together")
        if (self.ca_file or self.cert_file) and not self.url.startswith("mqtts"):
            raise ValueError("url should start with mqtts:// when certificates are given")
        return self


class ShoreSettings(Settings):
    public_key: Annotated[str, AfterValidator(_is_a_key)]  # of the station that may command the ship
    allow_engage: Flag = False
    allow_proceed: Flag = False


class AisSettings(Settings):
    receiver: Flag = True  # false when the ship has none, so that missing AIS raises no warning
    send_intentions_to: DeviceUrl | None = None  # the transponder. Nothing is sent without it
    every_s: Number = Field(default=30.0, ge=5, le=180)


class RecorderSettings(Settings):
    folder: LocalPath = Path("/var/lib/vaarweg")
    quota_mb: Number = Field(default=2000.0, ge=1, le=10_000_000)


class WheelhouseSettings(Settings):
    enabled: Flag = True
    host: Annotated[str, AfterValidator(_is_an_address)] = "127.0.0.1"
    port: int = Field(default=8090, ge=0, le=65535, strict=True)  # 0 takes any that is free
    names: list[Annotated[Name, AfterValidator(_is_a_host_name)]] = Field(default=[], max_length=16)
    trust_this_computer: Flag = True  # otherwise its own screen must be paired too


class ShipConfig(Regime, Routed, Charted):
    version: Literal[1] = 1
    planner: Name = "fairway"
    follows: Mmsi | None = None  # the leader of the convoy
    keep_course: Flag = False  # in place of a route: advice only
    log_level: Literal["debug", "info", "warning"] = "info"
    control_socket: LocalPath = DEFAULT_SOCKET
    origin: Origin
    vessel: OwnVessel
    sources: list[SourceSettings] = Field(min_length=1, max_length=16)  # the best first
    lidars: list[FittedLidar] = Field(default=[], max_length=8)
    autopilot: AutopilotSettings | None = None  # without one the service only advises
    signals: SignalSettings | None = None  # without it the crew gives them
    alarms: AlarmSettings = AlarmSettings()
    mqtt: MqttSettings | None = None
    shore: ShoreSettings | None = None  # without it the ship reports to shore, but takes no command
    ais: AisSettings = AisSettings()
    recorder: RecorderSettings = RecorderSettings()
    wheelhouse: WheelhouseSettings = WheelhouseSettings()

    def mavlink_at(self, url: str) -> MavlinkSettings:
        return link_at(url, [*self.sources, self.autopilot, *self.lidars])

    def broker_at(self, url: str) -> MqttSettings:
        """A lidar's. Over TLS it takes the certificates of `mqtt`."""
        if self.mqtt and url.startswith("mqtts"):
            return self.mqtt.model_copy(update={"url": url})
        return MqttSettings(url=url)

    def _check_keeping_course(self) -> None:
        for key in "follows", *Routed.model_fields, *Charted.model_fields:
            if getattr(self, key):
                given = "a chart" if key == "water" else f"`{key}`"
                raise ValueError(f"keep_course: is for a ship with no route or chart. Remove it, or {given}")
        if self.planner != "fairway":
            raise ValueError('planner: should be "fairway" with keep_course')

    _one_url_is_enough = model_validator(mode="before")(with_shared_url)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.keep_course:
            self._check_keeping_course()
        else:
            self.check_route_or_leader(self.follows)
        if self.follows == self.vessel.mmsi:
            raise ValueError("follows: should be the MMSI of another ship")
        if self.follows and self.mqtt is None:
            raise ValueError("mqtt: is missing, and a follower hears its leader through the broker")
        check_links(self.sources, self.autopilot, self.lidars)
        check_lidars(self.lidars, {source.url for source in self.sources})
        if self.autopilot:
            if self.autopilot.magnetic and self.vessel.variation_deg is None:
                raise ValueError("vessel.variation_deg: is needed for a magnetic autopilot")
            self.autopilot.check_for(self.vessel.speed_mps, self.vessel.max_astern_mps)
            if self.signals and self.autopilot.modbus and self.autopilot.modbus.horn:
                raise ValueError("signals: the register map has a blue sign and a horn too. Remove one")
            if self.alarms.modbus and self.autopilot.modbus:
                self.alarms.modbus.check_apart_from(self.autopilot.url, self.autopilot.modbus.device_id)
        return self


def control_socket_in(path: Path) -> Path:
    """Whatever else is wrong with the file, because that must never keep anyone from disengaging."""
    document = read(path)
    named = document.get("control_socket") if isinstance(document, dict) else None
    return path.resolve().parent / named if isinstance(named, str) else DEFAULT_SOCKET
