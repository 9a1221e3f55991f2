"""Tells a route's format by its content, whatever the file is called."""

import io
import re
import zipfile
import zlib
from pathlib import Path, PurePath

from vaarweg.config.errors import InputError
from vaarweg.config.syntax import parse
from vaarweg.config.text import decode, encoding_of, read_bytes
from vaarweg.interfaces.csv.tables import check_length
from vaarweg.interfaces.routes.columns import looks_like_csv_route, read_csv
from vaarweg.interfaces.routes.geojson import read_geojson
from vaarweg.interfaces.routes.gpx import read_gpx
from vaarweg.interfaces.routes.kml import read_kml
from vaarweg.interfaces.routes.markup import parse_xml
from vaarweg.interfaces.routes.missions import read_plan, read_waypoint_list
from vaarweg.interfaces.routes.route import Route, RouteSource
from vaarweg.interfaces.routes.rtz import read_rtz

MAX_BYTES = 20_000_000
SUFFIXES = {".rtz", ".rtzp", ".gpx", ".kml", ".kmz", ".plan", ".waypoints", ".geojson", ".csv", ".tsv"}

_ZIP = b"PK\x03\x04"
_PACKED = ".rtz", ".kml", ".gpx"
_XML_READERS = {"route": read_rtz, "gpx": read_gpx, "kml": read_kml}
_XML = re.compile(r"\s*<")
_JSON = re.compile(r'\s*+(//.*+\s*+)?(\{|\[\s*[\[{"\d\]])')
_WAYPOINT_LIST = re.compile(r"\s*QGC\s+WPL", re.IGNORECASE)
_ROUTE_MARK = re.compile(
    r'<([\w.-]+:)?(gpx|kml|route)[\s>]|"(fileType|mission|coordinates|features)"', re.IGNORECASE
)
_NMEA = re.compile(r"[$!][A-Z]{2}[A-Z0-9]{2,6},")


def read_route(path: Path) -> Route:
    """Raises InputError for a file that holds no valid route."""
    data, source = read_bytes(path, MAX_BYTES), RouteSource(str(path))
    if data.startswith(_ZIP):
        data, source = _unpack(data, source)
    text = decode(data, source.name)
    if _XML.match(text):
        return _read_xml(text, source)
    if _JSON.match(text):
        return _read_json(text, source)
    check_length(text, source.name)
    return read_waypoint_list(text, source) if _WAYPOINT_LIST.match(text) else read_csv(text, source)


def is_route(path: Path) -> bool:
    """Whether it is meant as one, judged by its start and its name. A chart in GeoJSON passes too."""
    try:
        with path.open("rb") as file:
            data = file.read(20_000)
    except OSError:
        return False
    if data.startswith(_ZIP):
        return path.suffix.lower() in SUFFIXES or _holds_route(path, data)
    try:
        start = decode(data, str(path))
    except InputError:  # cut off within a character, or no text at all
        start = data.decode(encoding_of(data), "replace").replace("\r", "\n")
    is_structured = _XML.match(start) or _JSON.match(start)
    if _WAYPOINT_LIST.match(start) or (is_structured and _ROUTE_MARK.search(start)):
        return True
    return not _NMEA.search(start) and (path.suffix.lower() in SUFFIXES or looks_like_csv_route(start))


def _holds_route(path: Path, start: bytes) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(_PACKED) for name in archive.namelist())
    except (OSError, zipfile.BadZipFile, RuntimeError, ValueError):
        return any(suffix.encode() in start.lower() for suffix in _PACKED)


def _unpack(data: bytes, source: RouteSource) -> tuple[bytes, RouteSource]:
    """The route in an .rtzp, a .kmz or another zip. What else it holds is never unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [x for x in archive.infolist() if not re.search(r"^__MACOSX/|/$", x.filename)]
            routes = [each for each in files if each.filename.lower().endswith(_PACKED)]
            members = (
                [each for each in routes if each.filename.lower().endswith(".rtz")]
                or [each for each in routes if each.filename.lower() == "doc.kml"]
                or routes
            )
            if (count := len(members)) != 1:
                raise source.error(
                    f"is a zip archive with {count} RTZ, KML or GPX files. Give one route, or CSV."
                )
            # Only these two are unpacked a piece at a time.
            if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise source.error("is packed in an unusual way. Unpack it, and give the .rtz file.")
            with archive.open(members[0]) as file:
                unpacked = file.read(MAX_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        raise source.error("is a damaged or encrypted zip archive. Export the route again.") from None
    if len(unpacked) > MAX_BYTES:
        raise source.error(f"unpacks to more than the limit of {MAX_BYTES // 1_000_000} MB.")
    inner = RouteSource(f"{source.name}/{members[0].filename}")
    for each in (each for each in files if each is not members[0]):
        inner.skip(f"file *{PurePath(each.filename).suffix.lower()}")
    if others := ", ".join(each.filename for each in routes if each is not members[0]):
        inner.warn(f"Only {members[0].filename:.80} is read, and not {others:.200}.")
    return unpacked, inner


def _read_xml(text: str, source: RouteSource) -> Route:
    root = parse_xml(text, source)
    if root.tag not in _XML_READERS:
        raise source.error(f"is XML with the root <{root.tag:.40}>. Export the route as RTZ, GPX or KML.")
    return _XML_READERS[root.tag](root, source)


def _read_json(text: str, source: RouteSource) -> Route:
    document = parse(text, "JSON", source.name)
    if isinstance(document, dict):
        if document.get("fileType") == "Plan" or "mission" in document:
            return read_plan(document, source)
        if "type" in document:
            return read_geojson(document, source)
    raise source.error("is JSON, but neither GeoJSON nor a QGroundControl plan.")
