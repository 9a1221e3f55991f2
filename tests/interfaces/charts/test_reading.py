import json
import sys
import zipfile

import pytest
from pyproj import CRS
from shapely import LineString, Point, Polygon, box

from tests.charts import ALONG, CANAL, chart_of, geojson, lay_out, union_of, write_geojson, write_layer
from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts import files, inspect_chart, is_chart

LINE = LineString(ALONG)


def assert_is_the_canal(path, **settings):
    assert union_of(lay_out(path, **settings)[0]).hausdorff_distance(CANAL) < 0.05


def zipped(folder, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.iterdir():
            archive.write(file, f"../export/{file.name}")
    return path


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:28992", "EPSG:3035", "EPSG:3857"])
@pytest.mark.parametrize("name", ["water.shp", "water.gpkg"])
def test_any_stated_coordinate_system_gives_the_same_water(tmp_path, name, crs):
    path = write_layer(tmp_path / name, [CANAL], crs)
    assert_is_the_canal(path)
    assert inspect_chart(path).water_area_m2 == pytest.approx(80_000, rel=1e-4)


def test_a_folder_or_zip_of_exported_layers_is_read_by_their_names(tmp_path):
    (folder := tmp_path / "cell").mkdir()
    write_layer(folder / "cell_depare.shp", [CANAL], DRVAL1=[3.0])
    write_layer(folder / "cell_wtwaxs.shp", [LINE], OBJNAM=["Cut"])
    write_layer(folder / "cell_pylons.shp", [box(990, 8, 1010, 12)])
    write_layer(folder / "cell_bridge.shp", [box(990, -50, 1010, 50)])
    folder = folder.rename(tmp_path / "cell!1")  # to GDAL, a path into an archive
    (water,), (fairway,) = lay_out(folder)
    assert (water.depth_m, len(water.outline), len(water.islands), fairway.name) == (3.0, 4, 1, "Cut")
    assert lay_out(zipped(folder, tmp_path / "cell.zip")) == ([water], [fairway])


def test_a_lone_file_that_is_named_after_a_bridge_is_water(tmp_path):
    assert_is_the_canal(write_geojson(tmp_path / "east_bridge.geojson", CANAL))


def test_one_layer_can_be_chosen(tmp_path):
    path = write_layer(tmp_path / "town.gpkg", [CANAL], layer="wet")
    write_layer(path, [box(0, 20, 100, 100)], layer="parks")
    assert_is_the_canal(path, layer="wet")
    assert "parks, wet" in chart_of(path).warnings[0]
    with pytest.raises(InputError, match=r"layer: there is no 'water'. It has: parks, wet"):
        chart_of(path, layer="water")


def test_without_a_coordinate_system_it_must_be_given(tmp_path):
    path = write_layer(tmp_path / "water.shp", [CANAL])
    assert "is not used" in chart_of(path, crs="EPSG:4326").warnings[0]
    path.with_suffix(".prj").unlink()
    assert_is_the_canal(path, crs="EPSG:28992")
    for crs, cause in (None, "states no coordinate"), ("RD?", "not a known"), ("EPSG:4326", "is no place"):
        with pytest.raises(InputError, match=cause):
            chart_of(path, crs=crs)


def test_a_datum_that_cannot_be_shifted_is_not_guessed(tmp_path):
    path = write_layer(tmp_path / "water.shp", [CANAL])
    path.with_suffix(".prj").write_text(CRS("+proj=tmerc +lon_0=5 +ellps=bessel").to_wkt("WKT1_GDAL"))
    with pytest.raises(InputError, match="datum"):
        chart_of(path)
    assert_is_the_canal(path, crs="EPSG:28992")


def test_geojson_in_metres_needs_its_system(tmp_path):
    path = write_geojson(tmp_path / "water.json", CANAL, crs="EPSG:28992")
    with pytest.raises(InputError, match=r"is no place in EPSG:4326. Give the chart its crs"):
        chart_of(path)
    assert_is_the_canal(path, crs="EPSG:28992")
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    path.write_text(json.dumps(geojson(CANAL, crs="EPSG:28992") | {"crs": crs}))
    assert_is_the_canal(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_geojson_is_read_as_people_save_it(tmp_path, encoding):
    document = geojson((LINE, {"Name": "Canal d'Aÿ", "Breedte": "12,5 m"}))
    (path := tmp_path / "water.geojson").write_text(json.dumps(document, ensure_ascii=False), encoding)
    _, (fairway,) = lay_out(path)
    assert (is_chart(path), fairway.name, fairway.width_m) == (True, "Canal d'Aÿ", [12.5, 12.5])


def test_only_geojson_is_read_without_the_extra(tmp_path, monkeypatch):
    shapefile = write_layer(tmp_path / "water.shp", [CANAL])
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert_is_the_canal(write_geojson(tmp_path / "water.geojson", CANAL))
    with pytest.raises(InputError, match=r"vaarweg\[charts\]"):
        chart_of(shapefile)


@pytest.mark.parametrize("width", [None, 0, -3, 9999, "wide", True])
def test_a_width_that_is_missing_or_absurd_gives_no_water_but_the_default(tmp_path, width):
    path = write_geojson(tmp_path / "lines.geojson", (LINE, {"width": width}))
    contents = inspect_chart(path)
    assert (contents.water_area_m2, contents.fairways) == (0, 1)
    assert any("no width" in row for row in contents.rows().values())
    with pytest.raises(InputError, match="Give width_field or width_m"):
        lay_out(path)
    assert lay_out(path, width_m=8)[1][0].width_m == [8, 8]


def test_fields_can_be_named(tmp_path):
    path = write_layer(tmp_path / "lines.shp", [LINE], B=[14.0], D=[2.0])
    (water,), (fairway,) = lay_out(path, width_field="B", depth_field="d")
    assert (water.depth_m, fairway.width_m) == (2.0, [14, 14])
    with pytest.raises(InputError, match=r"width_field: there is no 'W'. It has: b, d"):
        chart_of(path, width_field="W")


def test_a_twisted_polygon_is_repaired_with_both_its_halves(tmp_path):
    twisted = Polygon([(0, 0), (100, 100), (100, 0), (0, 100)])
    contents = inspect_chart(write_geojson(tmp_path / "water.geojson", twisted, Point(0, 0)))
    assert contents.water_area_m2 == pytest.approx(5000, rel=1e-3)
    assert contents.warnings == ["polygons were repaired for self-intersection (1)."]
    assert contents.skipped == {"points and lines that bound no water": 1}


def test_overlaps_count_once(tmp_path):
    path = write_geojson(tmp_path / "water.geojson", CANAL, box(1000, -20, 3000, 20))
    assert inspect_chart(path).water_area_m2 == pytest.approx(120_000, rel=1e-4)
    assert chart_of(path).middle == pytest.approx((52.0, 5.0218), abs=1e-4)


VRT = '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>a.shp</SrcDataSource></OGRVRTLayer>'


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.geojson", "", "is not a chart"),
        ("a.geojson", '\n\n{"type": "Polygon", ', "not valid JSON.*line 3"),
        pytest.param("a.geojson", '{"type":' + "[" * 100_000, "nested too deeply", id="deep"),
        ("a.geojson", '{"type": "Polygon"}', "feature 1.*'coordinates' is missing"),
        ("a.geojson", '{"type": "Polygon", "coordinates": [[[5, 52], [5, 53]]]}', "needs at least 3"),
        ("a.geojson", '{"type": "LineString", "coordinates": [[5, 52], [5, NaN]]}', "not a finite"),
        ("a.geojson", '{"type": "Polygon", "coordinates": [[[5, 52], [5, 53], [5, 52]]]}', "no area"),
        ("a.geojson", '{"type": "FeatureCollection", "features": []}', "holds no water"),
        ("a.vrt", VRT, "is not a chart"),
        ("a.shp", VRT, "is not a shapefile"),
        ("a.gpkg", VRT, "is not a GeoPackage"),
        ("a.000", "015823L" + VRT, "is not an Inland ENC cell"),
        ("a.001", "", "Name the .000 cell"),
        ("a.dbf", "", "Name the .shp file"),
        ("a.zip", "PK", "damaged zip"),
    ],
)
def test_a_bad_file_is_refused_by_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        chart_of(tmp_path / name)


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
def test_a_shapefile_with_a_part_cut_short_is_refused(tmp_path, suffix):
    path = write_layer(tmp_path / "water.shp", [CANAL, box(0, 0, 9, 90)], depth=[1.0, 2.0])
    part = path.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-12])
    with pytest.raises(InputError, match="damaged"):
        chart_of(path)


def test_a_zip_bomb_and_an_oversized_file_are_refused_unread(tmp_path):
    (folder := tmp_path / "big").mkdir()
    with (folder / "a.shp").open("wb") as file:
        file.truncate(files.SMALL_BYTES + 1)
    with pytest.raises(InputError, match="times its size"):
        chart_of(zipped(folder, tmp_path / "bomb.zip"))
    with (folder / "a.shp").open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        chart_of(folder)


def test_a_route_a_log_and_a_missing_file_are_not_charts(tmp_path):
    route = write_geojson(tmp_path / "route.geojson", (LINE, {"name": "Polygon"}), Point(0, 0))
    (tmp_path / "log.nmea").write_bytes(b"$GPRMC,\xff\n")
    assert not any(map(is_chart, (route, tmp_path / "log.nmea", tmp_path / "gone.json", tmp_path / "\0")))
    assert is_chart(write_geojson(tmp_path / "water.json", CANAL))
