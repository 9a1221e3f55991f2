"""The configuration with which a daemon steers one of the desk's ships."""

from collections.abc import Mapping
from pathlib import Path

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, Routed
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.config.regime import Regime
from vaarweg.config.settings import VesselSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.simulation.desk.desk import Desk
from vaarweg.simulation.desk.server import HOST
from vaarweg.simulation.scenarios.scenario import figures_of


def ship_config(
    desk: Desk, name: str, folder: Path, mqtt_url: str | None = None, **tables: Mapping[str, object]
) -> Path:
    """Writes MMSI.toml, as a ship's name may not suit a file. The desk must be open. Raises InputError."""
    settings, mmsi = desk.scenario.settings, desk.ships[name].vessel.mmsi
    ship = next(each for each in settings.ships if each.name == name)
    url, path = f"tcp://{HOST}:{desk.ports[name]}", folder / f"{mmsi}.toml"
    vessel = figures_of(settings, ship).model_dump(
        include=set(VesselSettings.model_fields), exclude_none=True
    )
    document = {
        "version": 1,
        **settings.model_dump(mode="json", include=set(Regime.model_fields), exclude_none=True),
        "planner": ship.planner or settings.planner,
        **({"follows": settings.leader_of(ship)} if ship.follows else {}),
        "control_socket": f"{mmsi}.sock",
        **ship.model_dump(include=set(Routed.model_fields), exclude_none=True),
        "origin": desk.origin.model_dump(),
        "vessel": vessel | {"mmsi": mmsi},
        **settings.model_dump(include=set(Charted.model_fields), exclude_none=True),
        "sources": [{"name": "desk", "url": url}],
        **desk.tables[name],
        "recorder": {"folder": f"{mmsi}-voyages"},
        "wheelhouse": {"port": 0},  # the desk's ships share one computer
    }
    if name in desk.lidars:
        document["lidars"] = [lidar.table for lidar in desk.lidars[name]]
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
