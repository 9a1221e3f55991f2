"""The configuration with which a daemon steers one of the desk's ships."""

from collections.abc import Mapping
from pathlib import Path

from config.documents import validate
from config.errors import InputError
from config.profiles.toml_text import toml_document
from config.regime import Regime
from config.ship import ShipConfig
from simulation.desk.desk import Desk
from simulation.desk.multiplexer import HOST


def ship_config(
    desk: Desk, name: str, folder: Path, mqtt_url: str | None = None, **tables: Mapping[str, object]
) -> Path:
    """Writes MMSI.toml, because her name may not suit a file. The desk must be open. Raises InputError."""
    settings, mmsi = desk.scenario.settings, desk.ships[name].vessel.mmsi
    ship = next(each for each in settings.ships if each.name == name)
    url, path = f"tcp://{HOST}:{desk.ports[name]}", folder / f"{mmsi}.toml"
    document = {
        "version": 1,
        **settings.model_dump(mode="json", include=set(Regime.model_fields), exclude_none=True),
        "planner": settings.planner,
        "control_socket": f"{mmsi}.sock",
        "route": ship.route,
        "origin": desk.origin.model_dump(),
        "vessel": ship.model_dump(exclude={"route", "control"}, exclude_none=True) | {"mmsi": mmsi},
        "fairways": [fairway.model_dump() for fairway in settings.fairways],
        "sources": [{"name": "desk", "url": url}],
        "autopilot": {"url": url, "throttle_url": url},
        "recorder": {"folder": f"{mmsi}-voyages"},
    }
    if mqtt_url is not None:
        document["mqtt"] = {"url": mqtt_url}
    document |= tables
    validate(document, ShipConfig, str(path))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(toml_document(document), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    return path
