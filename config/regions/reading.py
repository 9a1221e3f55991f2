"""From the `regions` setting to checked regions."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from vaarweg.config.documents import Settings, read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.regions import geojson
from vaarweg.config.regions.overlaps import refuse_contradictions
from vaarweg.config.regions.settings import Region

SHIPPED = Path(__file__).parent
SUFFIXES = (".toml", ".geojson", ".json")
MAX_REGIONS = 500
MAX_POINTS_IN_ALL = 100_000


class RegionsFile(Settings):
    version: Literal[1] = 1
    description: str = Field(default="", max_length=2000)
    regions: list[Any] = Field(min_length=1)


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def regions_of(setting: object, folder: Path) -> tuple[Region, ...]:
    """From a name, a path, or a list of those and of tables.

    Raises InputError for a fault in another file, and ValueError for one in the setting itself.
    """
    entries = [setting] if isinstance(setting, str) else setting
    if not isinstance(entries, list | tuple):
        raise ValueError("should be the name of a file, or [[regions]] tables with two brackets")
    regions = list[Region]()
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, str):
            regions += read_regions(_path_of(entry, folder))
        else:
            regions.append(_region(entry, number))
        if isinstance(entry, str) or len(regions) > MAX_REGIONS:
            _refuse_too_much(regions)
    if not isinstance(setting, str):
        _refuse_too_much(regions)
        refuse_contradictions(regions)
    return tuple(regions)


def read_regions(path: Path) -> list[Region]:
    """From TOML or GeoJSON. Raises InputError."""
    document = read(path)
    try:
        if isinstance(document, dict) and "type" in document:
            outer = {"version": document.get("version", 1), "regions": geojson.features_of(document)}
            if not isinstance(outer["regions"], list) or not outer["regions"]:
                raise ValueError("features: should be a list with a Feature for each region")
            regions = _regions(validate(outer, RegionsFile, str(path)).regions, geojson.table_of)
        else:
            regions = _regions(validate(document, RegionsFile, str(path)).regions)
        _refuse_too_much(regions)
        refuse_contradictions(regions)
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None
    return [region.model_copy(update={"file": path.name}) for region in regions]


def _path_of(name: str, folder: Path) -> Path:
    if name in shipped_names():
        return SHIPPED / f"{name}.toml"
    if "\0" in name or not name.lower().endswith(SUFFIXES):
        raise ValueError(f"should be {', '.join(shipped_names())}, or the path of a .toml or .geojson file")
    return folder / name


def _regions(entries: Iterable[object], as_table: Callable[[Any], object] | None = None) -> list[Region]:
    regions = list[Region]()
    for number, entry in enumerate(entries, 1):
        regions.append(_region(entry, number, as_table))
        if len(regions) > MAX_REGIONS:
            break  # enough to be refused
    return regions


def _region(entry: object, number: int, as_table: Callable[[Any], object] | None = None) -> Region:
    named = entry.get("properties", entry) if isinstance(entry, dict) else None
    name = named.get("name") if isinstance(named, dict) else None
    label = f"region {name!r:.82}" if isinstance(name, str) else f"region {number}"
    try:
        return validate(as_table(entry) if as_table else entry, Region, label)
    except ValueError as error:
        raise ValueError(f"{label}: {error}") from None
    except InputError as error:
        raise ValueError(str(error).removesuffix(".")) from None


def _refuse_too_much(regions: list[Region]) -> None:
    if len(regions) > MAX_REGIONS:
        raise ValueError(f"has more than {MAX_REGIONS} regions. Keep those near the route")
    if sum(len(region.points) for region in regions) > MAX_POINTS_IN_ALL:
        raise ValueError(f"has more than {MAX_POINTS_IN_ALL:,} points. Simplify the shapes")
