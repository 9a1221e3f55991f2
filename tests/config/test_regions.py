"""Reading regions, and refusing those that cannot be right."""

import json
import tomllib

import pytest

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.config.profiles.toml_text import toml_document
from vaarweg.config.regime import Regime
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.placing import load_ship

SQUARE = [[5.0, 52.0], [5.1, 52.0], [5.1, 52.1], [5.0, 52.1], [5.0, 52.0]]
RIVER = [[5.0, 52.0], [5.1, 52.0]]


def area(name="Harbour", points=SQUARE, **more):
    return {"name": name, "coordinates": "lon_lat", "area": points, **more}


def stretch(name="River", points=RIVER, **more):
    return {"name": name, "coordinates": "lon_lat", "line": points, "width_m": 200, **more}


def feature(kind="Polygon", points=(SQUARE,), **properties):
    geometry = {"type": kind, "coordinates": points}
    return {"type": "Feature", "properties": {"name": "Harbour", **properties}, "geometry": geometry}


def collection(*features, **more):
    return {"type": "FeatureCollection", "version": 1, "features": features, **more}


def regions(setting, folder=None):
    return validate({"regions": setting}, Regime, "ship.toml", {"folder": folder} if folder else None).regions


def from_geojson(folder, document):
    (folder / "port.geojson").write_text(json.dumps(document))
    return regions("port.geojson", folder)


def test_a_configuration_keeps_its_regions_when_their_file_is_gone(tmp_path):
    (tmp_path / "port.geojson").write_text(json.dumps(collection(feature(options={"quay": 3, "tugs": True}))))
    text = starter_config(Profile.BARGE).replace('# regions = "netherlands"', 'regions = "port.geojson"')
    (tmp_path / "ship.toml").write_text(text)
    config = load_ship(tmp_path / "ship.toml")
    (tmp_path / "port.geojson").unlink()
    assert [region.options for region in config.regions] == [{"quay": 3, "tugs": True}]
    assert validate(json.loads(config.model_dump_json()), ShipConfig, "voyage") == config


def test_regions_can_be_written_as_toml_again():
    regime = Regime(regions=["netherlands", area(options={"quay-side": "north"})])
    written = toml_document(regime.model_dump(mode="json", exclude_none=True))
    assert Regime.model_validate(tomllib.loads(written)) == regime


def test_toml_and_geojson_give_the_same_points_whatever_their_order(tmp_path):
    table = area(points=[point[::-1] for point in SQUARE], coordinates="lat_lon")
    (tmp_path / "port.toml").write_text(toml_document({"version": 1, "regions": [table]}))
    (one,), (other,) = regions("port.toml", tmp_path), from_geojson(tmp_path, feature())
    assert one.points.tolist() == other.points.tolist()
    assert one.points[1].tolist() == [52.0, 5.1]


def test_what_a_map_editor_adds_is_ignored_and_a_height_is_no_kilometre(tmp_path):
    extras = {"fid": 1, "stroke-width": 2, "rules": None, "width_m": 80}
    line = feature("MultiLineString", [[[5.0, 52.0, 3.0], [5.1, 52.0, 4.0]]], **extras)
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    (region,) = from_geojson(tmp_path, collection(line, crs=crs, name="layer"))
    assert (region.line, region.km_marks(), region.rules) == (RIVER, {}, None)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (area(points=[[5, 52], [5.1, 52.1], [5.1, 52], [5, 52.1]]), r"self-intersection at \[5.05 52.05\]"),
        (area(points=[SQUARE, [[6, 53], [6.1, 53], [6, 53.1]]]), "hole lies outside"),
        (area(points=[[5, 52], [5, 52], [5, 52]]), "broken: too few points"),
        (area(points=[[5, 52], [6, 52]]), "at least 3"),
        (area(points=[[31, 121], [31, 122], [32, 122]]), "swapped: give the longitude first"),
        (area(points=[[155000, 463000], [156000, 463000], [155000, 464000]]), "Convert it to WGS84"),
        (area(points=[[179, 0], [-179, 0], [179, 1]]), "Cut it in two"),
        (area(points=[[0, 0], [9e5, 0], [0, 1]], coordinates="metres"), "500 km from the origin"),
        ({"name": "Harbour", "area": SQUARE}, 'Say "lat_lon"'),
        ({"name": "Harbour", "coordinates": "metres"}, "either an area, or a line"),
        (area(km=[1, 2]), "belong to a line"),
        (area(speed_limit_kmh=9, speed_limit_mps=2.5), "not both"),
        (area(speed_limit_kmh=0), "speed_limit_kmh"),
        (area(no_overtake=True), "Did you mean no_overtaking"),
        (area(options={"deep": {"er": 1}}), "a number or a short text"),
        (stretch(width_m=None), "width_m: is missing"),
        (stretch(points=[[5, 52], [5, 52]]), "stand still"),
        (stretch(km=[1, 2, 3]), "two numbers for the ends"),
        (stretch(points=[[5, 52, 1], [5.1, 52]]), "first and last points"),
        (stretch(points=[[5, 52, 1], [5.1, 52, 8], [5.2, 52, 7]]), "rise all along"),
    ],
)
def test_a_bad_region_is_refused_by_name(table, words):
    with pytest.raises(InputError, match=f"^ship.toml: regions: region '{table['name']}': .*{words}"):
        regions([table])


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (collection(feature(), version=2), "version: should be 1"),
        (collection(), "a Feature for each region"),
        (collection(feature(), crs={"properties": {"name": "EPSG::28992"}}), "Export the file as EPSG:4326"),
        (collection(feature("Point", [5, 52])), "region 'Harbour': geometry: should be a Polygon"),
        (collection(feature(points=SQUARE)), "region 'Harbour': .*not nested"),
        (collection(feature(), feature(name=None)), "region 2: name: is missing"),
        (collection(feature(rule="rpr")), "Did you mean rules"),
        (collection(feature(rules="rpr"), feature(name="Dock", rules="bpr")), "'Harbour' and 'Dock' overlap"),
        (collection(*[feature()] * 501), "more than 500 regions"),
        (collection(*[feature(points=[[SQUARE[0]] * 30_000 + SQUARE])] * 4), "more than 100,000 points"),
        ([], "should be a table"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, document, words):
    with pytest.raises(InputError, match=f"port.geojson: .*{words}"):
        from_geojson(tmp_path, document)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("holland", "should be netherlands, or the path"),
        ("gone.toml", "gone.toml: cannot be read"),
        (area(), "two brackets"),
        (["netherlands", area(coordinates="metres")], "'Harbour' is in metres"),
        (["netherlands", area(rules="rpr", precedence=-50)], "of netherlands.toml and 'Harbour' overlap"),
    ],
)
def test_a_bad_setting_is_refused(tmp_path, setting, words):
    with pytest.raises(InputError, match=words):
        regions(setting, tmp_path)


TRIBUTARY = [[5.05, 52.05], [5.05, 52.0]]
INSIDE = [[5.02, 52.0], [5.025, 52.0]]


@pytest.mark.parametrize(
    ("one", "other", "matter"),
    [
        (area(rules="bpr"), stretch(rules="rpr"), "rules"),
        (area(speed_limit_kmh=6), stretch(speed_limit_kmh=9), "speed_limit_mps"),
        (area(options={"a": 1}), stretch(options={"a": 2}), "options.a"),
        (stretch(rules="rpr"), stretch("Canal", TRIBUTARY, rules="bpr"), "rules"),
        (stretch(speed_limit_kmh=9), stretch("Bridge", INSIDE, speed_limit_kmh=6), "speed_limit_mps"),
        (stretch(km=[0, 7]), stretch("Copy", RIVER[::-1], km=[7, 0]), "km or direction"),
    ],
)
def test_regions_that_contradict_need_a_precedence(one, other, matter):
    with pytest.raises(InputError, match=f"overlap and differ in {matter}. Give .* a higher precedence"):
        regions([one, other])
    assert len(regions([one, other | {"precedence": 1}])) == 2


@pytest.mark.parametrize(
    "other",
    [
        stretch("Round a corner", [[5.1, 52.0], [5.11, 52.02]], rules="bpr", width_m=90),
        stretch("Rounded", [[5.09998, 52.00002], [5.2, 52.0]], rules="bpr"),
        stretch("Tributary", TRIBUTARY, rules="rpr", km=[0, 5], speed_limit_kmh=6),
        stretch("Bridge", INSIDE, no_overtaking=True),
        stretch("The same limit", INSIDE, speed_limit_mps=2.5),
        area("Neighbour", [[5.1, 51.9], [5.2, 51.9], [5.2, 52.1], [5.1, 52.1]], rules="bpr"),
    ],
    ids=lambda table: table["name"],
)
def test_regions_that_only_join_or_agree_need_none(other):
    assert len(regions([stretch(rules="rpr", km=[10, 17], speed_limit_kmh=9), other])) == 2
