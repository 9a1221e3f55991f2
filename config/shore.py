"""A shore station's configuration: shore.toml."""

import ipaddress
import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, IPvAnyNetwork, field_validator

from vaarweg.config.documents import Settings, read, validate
from vaarweg.config.settings import Name, Number
from vaarweg.config.ship import LocalPath, MqttSettings, ShipConfig

DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST_NAME = r"[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*"
_ORIGIN = re.compile(rf"(https?)://({_HOST_NAME}|\[[0-9a-f:]+\])(:(?P<port>[0-9]{{1,5}}))?")

Network = Annotated[IPvAnyNetwork, BeforeValidator(str)]  # or true and 1 would be read as 0.0.0.1


def ip_address_in(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_loopback(host: str) -> bool:
    address = ip_address_in(host)
    return address.is_loopback if address else host.lower() == "localhost"


def origin_of(url: str) -> str:
    """As a browser spells it. Raises ValueError for a URL with more than a scheme, a host and a port."""
    match = _ORIGIN.fullmatch(url.lower().removesuffix("/"))
    if not match or not 0 < (port := int(match["port"] or DEFAULT_PORTS[match[1]])) <= 65535:
        raise ValueError("should be https://HOST or https://HOST:PORT, with no path")
    urlsplit(match[0])  # refuses what is no IPv6 address between the brackets
    return f"{match[1]}://{match[2]}" + ("" if port == DEFAULT_PORTS[match[1]] else f":{port}")


def _is_a_host(host: str) -> str:
    if not (ip_address_in(host) or re.fullmatch(_HOST_NAME, host)):
        raise ValueError("should be a host name or an IP address, with no scheme or port")
    return host


class AccountRole(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"


class HistorySettings(Settings):
    keep_days: Number = Field(default=30.0, gt=0, le=3650)
    quota_mb: Number = Field(default=5000.0, ge=1, le=10_000_000)


class TileSettings(Settings):
    url: str = Field(pattern=r"^https?://[A-Za-z0-9.{}:-]+/\S*$", max_length=500)
    attribution: str = Field(default="", max_length=200)

    @field_validator("url")
    @classmethod
    def _names_its_servers(cls, url: str) -> str:
        try:
            _tile_origins(url)
        except ValueError:
            raise ValueError("should have a host name in which only {s} stands between braces") from None
        return url

    @property
    def origins(self) -> list[str]:
        return _tile_origins(self.url)


def _tile_origins(url: str) -> list[str]:
    """Leaflet puts a, b or c in the place of {s}."""
    server = "/".join(url.split("/")[:3])
    return sorted({origin_of(server.replace("{s}", letter)) for letter in "abc"})


class TlsSettings(Settings):
    cert_file: LocalPath
    key_file: LocalPath


class ShoreConfig(Settings):
    version: Literal[1] = 1
    name: Name = "Vaarweg"
    host: Annotated[Name, AfterValidator(_is_a_host)] = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535, strict=True)  # 0 takes any that is free
    # For the history, the command key and the accounts.
    folder: LocalPath = Field(default=Path("vaarweg-shore"), validate_default=True)
    accounts_file: LocalPath | None = None
    session_idle_minutes: Number = Field(default=60.0, ge=1, le=10_080)
    public_url: Annotated[str, Field(max_length=300), AfterValidator(origin_of)] | None = None  # a proxy's
    trusted_proxies: list[Network] = Field(default=[], max_length=50)  # besides this computer
    tls: TlsSettings | None = None
    stale_after_s: Number = Field(default=5.0, ge=2, le=600)
    mqtt: MqttSettings = MqttSettings(url="mqtt://127.0.0.1")
    history: HistorySettings = HistorySettings()
    tiles: TileSettings | None = None

    @property
    def command_key_file(self) -> Path:
        return self.folder / "commands.key"

    @property
    def accounts_path(self) -> Path:
        return self.accounts_file or self.folder / "accounts.json"


def load_shore_config(path: Path) -> ShoreConfig:
    """Paths in it are relative to the file. Raises InputError."""
    return validate(read(path), ShoreConfig, str(path), context={"folder": path.resolve().parent})


def describes_a_station(path: Path) -> bool:
    """Whether the file is more like a shore station's than a ship's. Raises InputError."""
    document = read(path)
    keys = set(document) if isinstance(document, dict) else set()
    ashore, aboard = (len(keys & model.model_fields.keys()) for model in (ShoreConfig, ShipConfig))
    return ashore > aboard or (ashore == aboard and path.stem.lower() == "shore")
