"""Fuzz targets for files, which they write in the working folder. A parser here may raise only InputError."""

import io
import json
import math
import re
import sqlite3
import zipfile
from contextlib import closing, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.builders import meeting_document
from tests.charts import CANAL, write_cell
from tests.fuzzing.streams import AIS, FRAME, IN_CONVOY, NOW_S
from tests.fuzzing.streams import SAMPLES as STREAMS
from tests.fuzzing.streams import sentences as heard
from tests.fuzzing.validity import assert_valid
from tests.interfaces.routes import test_formats as routes
from vaarweg.config import profiles
from vaarweg.config.documents import load
from vaarweg.config.errors import InputError
from vaarweg.config.notation import axis_of, parse_angle, parse_number
from vaarweg.config.places import ChartSettings
from vaarweg.config.profiles.starter import Profile, starter_config, starter_shore_config
from vaarweg.config.regions.reading import read_regions
from vaarweg.config.ship import ShipConfig
from vaarweg.config.shore import load_shore_config
from vaarweg.config.syntax import parse
from vaarweg.interfaces.ais.log import read_ais_log
from vaarweg.interfaces.charts import read_chart
from vaarweg.interfaces.charts.records import MARITIME_CODES, is_cancellation, recode
from vaarweg.interfaces.csv.tables import read_table
from vaarweg.interfaces.nmea.inspection import inspect_log
from vaarweg.interfaces.routes import is_route, read_route
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Action, Beat, Command, Heard
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.recorder import SCHEMA
from vaarweg.onboard.recording.records import KINDS, TYPES, to_json
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile


def _read(reader, data, name="input"):
    Path(name).unlink(missing_ok=True)  # which is quicker than writing over it
    Path(name).write_bytes(data)
    with suppress(InputError):
        assert_valid(reader(Path(name)))


def ais_log(data):
    start = datetime.fromtimestamp(NOW_S, UTC)
    _read(lambda path: read_ais_log(path, FRAME, start, (-1e9, 1e9)), data)
    _read(inspect_log, data)


def _route(path):
    """An endless wait is how a route says "until proceed". Every other number must be finite."""
    route = read_route(path)
    waypoints = [replace(x, wait_s=None) if x.wait_s == math.inf else x for x in route.waypoints]
    return replace(route, waypoints=waypoints), list(route.skipped)


def _route_target(name):
    def target(data):
        _read(lambda path: (is_route(path), _route(path)), data)

    target.__name__ = name
    return target


rtz, rtzp, gpx, kml, mission, geojson_route, csv_route = map(
    _route_target, ("rtz", "rtzp", "gpx", "kml", "mission", "geojson_route", "csv_route")
)


def table(data):
    def numbers(path):
        found = read_table(path, {"time": ["tijd"], "speed": ["snelheid"]})
        return found.optional_numbers("speed"), found.numbers("time"), found.factor("time", {"s": 1.0})

    _read(numbers, data)


def notation(data):
    text = data.decode(errors="replace")
    with suppress(ValueError):
        assert_valid(parse_number(text))
    for axis, most_deg in ("latitude", 90), ("longitude", 180):
        with suppress(ValueError):
            assert abs(parse_angle(text, axis)) <= most_deg
    assert axis_of(text) in ("latitude", "longitude", None)


def ship_config(data):
    _read(lambda path: load(path, ShipConfig), data)


def shore_config(data):
    _read(load_shore_config, data)


def scenario(data):
    _read(lambda path: load(path, ScenarioFile), data)


def regions(data):
    _read(read_regions, data)


def geojson_chart(data):
    _read(lambda path: read_chart(ChartSettings(file=path.name), Path()).warnings, data, "input.geojson")


def cell_records(data):
    """Only the codes of classes may change."""
    changed, classes = bytearray(data), {}
    recode(changed, classes)
    assert len(changed) == len(data)
    assert not set(classes.values()) & set(MARITIME_CODES)
    assert is_cancellation(data) in (True, False)


def _cell(name, *features, **header):
    with TemporaryDirectory() as folder:
        return write_cell(Path(folder, name), *features, **header).read_bytes()


def recording(data):
    """The first line is the ship's configuration, and each of the others a kind and a record."""
    config, *lines = data.decode(errors="replace").split("\n")
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(SCHEMA)
        database.execute("INSERT INTO voyage VALUES (1, ?, 1)", (config,))
        database.executemany(
            "INSERT INTO records VALUES (NULL, 0, ?, ?)", [x.partition(" ")[::2] for x in lines]
        )
        database.commit()
        _read(lambda path: len(list(Recording(path).records(TYPES))), database.serialize())


def _zipped(text):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.rtz"), text)
    return data.getvalue()


def _routes(pattern):
    texts = *routes.SAMPLES.values(), *routes.WARNED.values()
    return [text for text in texts if re.search(pattern, text)]


def _feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def _collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


_FOLDER, _STARTER = Path(profiles.__file__).parent, starter_config(Profile.LAUNCH)
_OPTIONS = r"(?m)^# (?!regions|chart)(\w+ = |\[+[\w.]+\]+$)"  # but none that names a file to read
_SHIP, _FULL_SHIP, _SHORE = (
    re.sub(r"(?m) *#.*\n", "\n", text).replace("\n\n", "\n")
    for text in (
        _STARTER,
        re.sub(_OPTIONS, r"\1", _STARTER),
        re.sub(_OPTIONS, r"\1", starter_shore_config()).replace("mqtt://", "mqtts://"),
    )
)
_MODBUS = _SHIP + re.sub(r" *#.*", "", (_FOLDER / "modbus.example.toml").read_text())
_MAVLINK = f'{_SHIP}[autopilot]\nkind = "mavlink"\nurl = "udp://127.0.0.1:14550"\nmavlink = {{system = 1}}\n'
_RING = [[5.0, 52.0], [5.01, 52.0], [5.01, 52.01], [5.0, 52.0]]
_GRID = {"type": "name", "properties": {"name": "EPSG:28992"}}
_RECORDS = Beat(1.0, Fix(1.0, Point(1, 2), 0.5, 2.0)), Command(1.0, Action.STOP), Heard(1.0, IN_CONVOY)
_HEAD = json.dumps(parse(_SHIP, "TOML", "sample"))
SAMPLES = {
    ais_log: [
        f"2027-01-15T08:00:00.5+01:00 {AIS[0]}\n1800000001.5,{AIS[2]}\n# a comment\n",
        "".join(f"\\c:1800000000*55\\{line}\r\n" for line in AIS[1].split("\n")).encode("utf-16"),
        STREAMS[heard][0],
    ],
    rtz: _routes("<route"),
    rtzp: [_zipped(routes.RTZ), routes.zipped(rtz=routes.RTZ, txt="an attachment")],
    gpx: _routes("gpx>"),
    kml: [*_routes("<kml"), routes.zipped(kml=routes.KML, png="an icon")],
    mission: _routes("mission|QGC"),
    geojson_route: [
        *_routes('"coordinates"'),
        _collection(_feature("LineString", [[155000, 463000], [156000, 463000]], speed_kmh=9), crs=_GRID),
        _collection(*(_feature("Point", place, name="a", radius_m=50) for place in _RING)),
    ],
    csv_route: [
        *_routes(r"\A[^<{Q\n]"),
        "Nom;Lat;N/S;Lon;E/W;Rayon (km);XTD (NM)\na;1;S;2;W\nb;1,5;S;2;W;4;0,1\n",
    ],
    table: [
        'sep=;\r"Trial, day 1\r\rTijd [s];Snelheid in km/u;\r0;1,5;\r;;\r1;\u22122;\r',
        "time\tspeed\ns\tkm/h\n0\t1,5\n# turning\n1\tn/a",
        '"Time (s)", "Speed (km/h)"\n0, "1,5"\n1, -2 km/h',
    ],
    notation: ["51°54'18.5\"N", "E 4 29,1", "5154.3N", "-1.234,5", "1e-3"],
    ship_config: [
        _SHIP,
        _FULL_SHIP,
        _MODBUS,
        _MAVLINK,
        *(json.dumps(parse(x, "TOML", "")) for x in (_FULL_SHIP, _MODBUS)),
    ],
    shore_config: [_SHORE, json.dumps(parse(_SHORE, "TOML", "sample"))],
    scenario: [
        json.dumps(meeting_document(water=[{"outline": [[0, 0], [9, 0], [9, 9]]}])),
        *(
            (_FOLDER.parents[1] / f"simulation/scenarios/examples/{name}.toml").read_text()
            for name in ("convoy", "uncharted", "across-a-boundary")
        ),
    ],
    regions: [
        _collection(
            _feature("Polygon", [_RING], name="Basin", rules="rpr"),
            _feature("LineString", _RING[:3], name="Reach", rules="rpr", width_m=80),
        )
    ],
    geojson_chart: [
        _collection(
            _feature("Polygon", [_RING], depth=3), _feature("LineString", _RING[:2], width="40 m", name="a")
        ),
        _collection(_feature("MultiLineString", [[[155000, 463000], [156000, 463000]]]), crs=_GRID),
    ],
    cell_records: [_cell("A.000", ("ponton", CANAL, {"OBJNAM": "a"})), _cell("A.001", update=1, edition=0)],
    recording: [f"{_HEAD}\n{KINDS[type(each)]} {to_json(each)}" for each in _RECORDS],
}
