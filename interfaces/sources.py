"""What a sensor source is, and what it tells the ship."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from vaarweg.config import plugins
from vaarweg.config.ship import ShipConfig, SourceSettings
from vaarweg.nautical.messages import AisReport, Intention
from vaarweg.nautical.readings import Reading


@dataclass(frozen=True)
class SatelliteTime:
    """The present time by a receiver, against which the ship checks its own clock."""

    unix_s: float


SourceNews: TypeAlias = Reading | AisReport | Intention | SatelliteTime


class SourceListener(Protocol):
    """The ship's end of one source."""

    def now(self) -> float:
        """The ship's clock. A value that is already old gets a time that much earlier."""

    def hear(self, text: str, news: Sequence[SourceNews]) -> None:
        """Once for each message, also if nothing in it is used. `text` is recorded, so it holds no secret."""


class SensorSource(Protocol):
    """Registered under the entry point `vaarweg.sources`, and named in a source's `kind`.

    It is constructed from its `SourceSettings`, the `ShipConfig` and a `SourceListener`. That opens no
    connection, and raises InputError for settings that it cannot use.
    """

    @property
    def fault(self) -> str | None:
        """Why nothing can be heard now, or None."""

    @property
    def skipped(self) -> Counter[str]:
        """Messages that it heard but could not trust, by reason."""

    @property
    def dropped(self) -> Counter[str]:
        """What was lost before it became a message, by reason."""

    @property
    def unused(self) -> Counter[str]:
        """Sound messages that the ship has no use for, by name."""

    async def run(self) -> None:
        """Keep the connection up until cancelled."""


def source_of(config: ShipConfig, rank: int, listener: SourceListener) -> SensorSource:
    settings: SourceSettings = config.sources[rank]
    key = f"sources[{rank}].kind"
    source: SensorSource = plugins.create(plugins.SOURCES, settings.kind, key, settings, config, listener)
    return source
