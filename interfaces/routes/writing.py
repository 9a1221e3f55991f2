"""Writing a route as GPX 1.1, RTZ 1.2 or GeoJSON."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vaarweg.config.errors import InputError

Places: TypeAlias = Sequence[tuple[float, float]]  # latitude and longitude
DECIMALS = 8  # a millimetre


def _gpx(name: str, places: Places) -> str:
    root = Element("gpx", version="1.1", creator="Vaarweg", xmlns="http://www.topografix.com/GPX/1/1")
    SubElement(route := SubElement(root, "rte"), "name").text = name
    for lat_deg, lon_deg in places:
        SubElement(route, "rtept", lat=f"{lat_deg:.{DECIMALS}f}", lon=f"{lon_deg:.{DECIMALS}f}")
    return _xml(root)


def _rtz(name: str, places: Places) -> str:
    """The standard wants the route named as its file is."""
    root = Element("route", version="1.2", xmlns="http://www.cirm.org/RTZ/1/2")
    SubElement(root, "routeInfo", routeName=name)
    waypoints = SubElement(root, "waypoints")
    for number, (lat_deg, lon_deg) in enumerate(places, start=1):
        waypoint = SubElement(waypoints, "waypoint", id=str(number), revision="0")
        SubElement(waypoint, "position", lat=f"{lat_deg:.{DECIMALS}f}", lon=f"{lon_deg:.{DECIMALS}f}")
    return _xml(root)


def _geojson(name: str, places: Places) -> str:
    line = {
        "type": "LineString",
        "coordinates": [[round(x, DECIMALS) for x in place[::-1]] for place in places],
    }
    feature = {"type": "Feature", "properties": {"name": name}, "geometry": line}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}) + "\n"


def _xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


WRITERS: dict[str, Callable[[str, Places], str]] = {
    ".gpx": _gpx,
    ".rtz": _rtz,
    ".geojson": _geojson,
    ".json": _geojson,
}


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(
            f"{path}: its suffix should be .gpx, .rtz or .geojson, to say which format to write."
        )


def write_route(path: Path, places: Places) -> None:
    """Raises InputError."""
    check_suffix(path)
    name = re.sub(r"[\x00-\x1f\ud800-\udfff]", "_", path.stem)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(WRITERS[path.suffix.lower()](name, places), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
