"""Inputs that once got past a parser, crashed it or kept it busy for minutes."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.onboard.test_recording import config, recorded
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import ChartSettings
from vaarweg.config.shore import ShoreConfig
from vaarweg.config.syntax import parse
from vaarweg.interfaces.charts import read_chart
from vaarweg.interfaces.routes import read_route
from vaarweg.onboard.recording.reader import Recording

LINE = {"type": "LineString", "coordinates": [[4.25, 51.5], [4.5, 51.75]]}


@pytest.fixture
def written(tmp_path):
    def written(content):
        (tmp_path / "a.geojson").write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / "a.geojson"

    return written


def chart_at(path):
    return read_chart(ChartSettings(file=path.name), path.parent)


@pytest.mark.parametrize(
    "route",
    [
        "lat,lon,radius (km)\n1,2\n2,3,1e308\n",
        {"type": "Feature", "geometry": LINE, "properties": {"xtd_nm": 1e308}},
    ],
)
def test_an_amount_that_overflows_in_metres_is_refused(written, route):
    with pytest.raises(InputError, match="too large"):
        read_route(written(route))


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (r"Zo\ud83d", "Zo\ufffd"),
        (r"\uDEA2\uD83D", "\ufffd\ufffd"),
        (r"\ud83d\udea2", "\N{SHIP}"),
        (r"\\ud83d", r"\ud83d"),
    ],
)
def test_half_a_character_in_json_becomes_one_that_can_be_written(given, text):
    assert parse(f'{{"{given}": "{given}"}}', "JSON", "a") == {text: text}


@pytest.mark.parametrize("read", [read_route, chart_at])
@pytest.mark.parametrize("crs", ["\ud800", '{"a":' * 3000, '["proj", {}]', '"{proj"'], ids=range(4))
def test_a_crs_that_pyproj_fails_on_is_refused(written, read, crs):
    with pytest.raises(InputError, match=r"such as .?EPSG:28992"):
        read(written(LINE | {"crs": crs}))


def test_a_crs_in_the_old_notation_is_read_without_a_python_warning(written):
    path = written(LINE | {"crs": "+init=epsg:4326"})
    assert read_route(path).waypoints[0].lat_deg == pytest.approx(51.5)
    assert chart_at(path).lines[0].shape.coords[0] == pytest.approx((4.25, 51.5))


@pytest.mark.parametrize("part", ['"a b"', "'.'", '"\\""', "“a”", "\u00a0a"])
def test_a_toml_key_of_very_many_parts_is_refused_however_they_are_quoted(part):
    with pytest.raises(InputError, match="nested too deeply"):
        parse("a" + f".{part}" * 500 + " = 1", "TOML", "a")


def test_a_comment_of_many_blanks_is_scanned_once(written):
    with pytest.raises(InputError):
        read_route(written(f"//{' ' * 300_000}x"))


def test_a_feature_of_many_parts_has_its_many_properties_read_once(written):
    points = [{"type": "Point", "coordinates": [4, 51 + k / 1e4]} for k in range(5000)]
    properties = {f"note {k}": 1 for k in range(10_000)} | {"speed_mps": 2}
    geometry = {"type": "GeometryCollection", "geometries": points}
    route = read_route(written({"type": "Feature", "geometry": geometry, "properties": properties}))
    assert [each.speed_mps for each in route.waypoints[1:]] == [2] * 4999


@pytest.mark.parametrize("proxy", [True, 1, ["10.0.0.0", 8]])
def test_a_trusted_proxy_that_is_not_text_is_refused(proxy):
    with pytest.raises(InputError, match=r"trusted_proxies\[0\]"):
        validate({"trusted_proxies": [proxy]}, ShoreConfig, "a")


def test_a_wild_coordinate_in_a_chart_is_refused_before_it_overflows(written):
    ring = [[5, 52], [-1.7e308, 52], [5, 5], [5, 52]]
    with pytest.raises(InputError, match="is no place"):
        chart_at(written({"type": "Polygon", "coordinates": [ring]}))


def test_a_line_of_no_length_in_a_chart_is_skipped(written):
    lines = [LINE["coordinates"], [[5, 52], [5, 52]]]
    chart = chart_at(written({"type": "MultiLineString", "coordinates": lines}))
    assert (len(chart.lines), chart.skipped) == (1, {"shapes with no area or length": 1})


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("beat", "[]"),
        ("beat", "null"),
        ("beat", "[" * 5000),
        ("beat", '{"time_s": "x", "fix": null}'),
        ("beat", '{"time_s": null, "fix": null}'),
        ("radar", '{"time_s": 1, "target": 1, "position": ["x", 1], "speed_mps": 1, "course": 1}'),
        ("scan", '{"time_s": 1, "lidar": "bow", "points": 7}'),
        ("scan", f'{{"time_s": 1, "lidar": "bow", "points": [{"9" * 400}]}}'),
    ],
    ids=range(8),
)
def test_a_damaged_record_is_refused_before_it_reaches_a_replay(tmp_path, kind, data):
    recorded(config(tmp_path), [])
    with closing(sqlite3.connect(next(tmp_path.glob("*.sqlite")))) as database, database:
        database.execute("INSERT INTO records VALUES (1, 0, ?, ?)", (kind, data))
    with pytest.raises(InputError, match="cannot be read as a recording"):
        list(Recording(tmp_path).records({kind}))
