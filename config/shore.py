"""A shore station's configuration: shore.toml."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from config.documents import Settings, read, validate
from config.settings import Name, Number
from config.ship import LocalPath, MqttSettings


class HistorySettings(Settings):
    keep_days: Number = Field(default=30.0, gt=0, le=3650)
    quota_mb: Number = Field(default=5000.0, ge=1, le=10_000_000)


class TileSettings(Settings):
    url: str = Field(pattern=r"^https?://[A-Za-z0-9.{}:-]+/\S*$", max_length=500)
    attribution: str = Field(default="", max_length=200)


class ShoreConfig(Settings):
    version: Literal[1] = 1
    name: Name = "Vaarweg"
    host: Name = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535, strict=True)  # 0 takes any that is free
    folder: LocalPath = Path("vaarweg-shore")  # for the history and the command key
    stale_after_s: Number = Field(default=5.0, ge=2, le=600)
    mqtt: MqttSettings = MqttSettings(url="mqtt://127.0.0.1")
    history: HistorySettings = HistorySettings()
    tiles: TileSettings | None = None

    @property
    def command_key_file(self) -> Path:
        return self.folder / "commands.key"


def load_shore_config(path: Path) -> ShoreConfig:
    """Paths in it are relative to the file. Raises InputError."""
    return validate(read(path), ShoreConfig, str(path), context={"folder": path.resolve().parent})
