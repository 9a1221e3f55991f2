"""A first ship.toml, filled in from a vessel profile, and a first shore.toml."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from string import Template

from vaarweg.config.documents import load, validate
from vaarweg.config.profiles.toml_text import toml_document, toml_value
from vaarweg.config.settings import Origin, VesselSettings
from vaarweg.config.shore import ShoreConfig

FOLDER = Path(__file__).parent
EXAMPLE_MMSI = 244_999_001
# The example canal, scaled to the ship.
WIDTH_BEAMS = 10
ROUTE_LENGTHS = 30
BEYOND_ROUTE_LENGTHS = 5


class Profile(StrEnum):
    MODEL_BOAT = "model-boat"
    LAUNCH = "launch"
    BARGE = "barge"


def starter_config(profile: Profile, name: str | None = None, mmsi: int = EXAMPLE_MMSI) -> str:
    """Raises InputError for a name or an MMSI that the daemon would refuse."""
    figures = load(FOLDER / f"{profile}.toml", VesselSettings).model_dump()
    given = {"name": figures["name"] if name is None else name, "mmsi": mmsi}
    vessel = validate(figures | given, VesselSettings, "the command line")
    width_m, route_m = WIDTH_BEAMS * vessel.beam_m, ROUTE_LENGTHS * vessel.length_m
    beyond_m = BEYOND_ROUTE_LENGTHS * vessel.length_m
    values = vessel.model_dump() | {
        "route": [[width_m / 4, 0.0], [width_m / 4, route_m]],
        "centreline": [[0.0, -beyond_m], [0.0, route_m + beyond_m]],
        "width_m": width_m,
    }
    template = Template((FOLDER / "ship.template.toml").read_text(encoding="utf-8"))
    return template.substitute({key: toml_value(value) for key, value in values.items()})


def starter_shore_config(name: str | None = None) -> str:
    """Raises InputError for a name that the station would refuse."""
    config = validate({} if name is None else {"name": name}, ShoreConfig, "the command line")
    template = Template((FOLDER / "shore.template.toml").read_text(encoding="utf-8"))
    return template.substitute(name=toml_value(config.name))


def detected_config(
    profile: Profile, vessel: Mapping[str, object], origin: Origin, sources: Sequence[Mapping[str, object]]
) -> str:
    """For advice with no route. `vessel` replaces the profile's figures. Raises InputError."""
    figures = load(FOLDER / f"{profile}.toml", VesselSettings).model_dump(
        include={"name", "length_m", "beam_m", "speed_mps"}
    )
    if isinstance(length_m := vessel.get("length_m"), int | float) and 0 < length_m < 1000:
        figures["beam_m"] = round(figures["beam_m"] * length_m / figures["length_m"], 1)
    checked = validate(figures | {"mmsi": EXAMPLE_MMSI, **vessel}, VesselSettings, "the ship")
    values = {key: toml_value(value) for key, value in (checked.model_dump() | origin.model_dump()).items()}
    template = Template((FOLDER / "detected.template.toml").read_text(encoding="utf-8"))
    return template.substitute(values, sources=toml_document({"sources": list(sources)}).strip())
