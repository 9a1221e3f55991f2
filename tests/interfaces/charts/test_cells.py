"""Cells as they are published: inland classes, other names, cancellations and overlaps."""

import zipfile

import pytest
from shapely import LineString, Point, box

from tests.charts import (
    ALONG,
    CANAL,
    FRAME,
    chart_of,
    lay_out,
    union_of,
    write_cell,
    write_geojson,
    write_layer,
)
from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts import Layout, inspect_chart, is_chart

WATER = ("DEPARE", CANAL, {"DRVAL1": 3.4})
PIER = box(990, 8, 1010, 12)
ACROSS = LineString([(500, -30), (500, 30)])
WIDE = [("DEPARE", box(0, -60, 3000, 60), {}), ("PYLONS", Point(300, 0), {}), ("PYLONS", Point(2500, 0), {})]
FINE = [
    ("DEPARE", CANAL.difference(box(900, 0, 1100, 20)), {"DRVAL1": 3.4}),
    ("LNDARE", box(900, 0, 1100, 20), {}),
    ("M_COVR", box(0, -100, 2000, 100), {"CATCOV": 1}),
    ("M_COVR", box(2000, -100, 3000, 100), {"CATCOV": 2}),
]


def packed(path, *files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"ENC_ROOT/{file.name}")
    return path


@pytest.mark.parametrize("in_update", [False, True])
@pytest.mark.parametrize("kind", ["hulkes", "ponton", "flodoc", "slcons", "bcnlat", "boylat", "uwtroc"])
def test_an_inland_class_is_an_obstacle(tmp_path, kind, in_update):
    feature = kind, Point(1000, 10) if kind[0] in "bu" else PIER, {}
    cell = write_cell(tmp_path / "CELL.000", WATER, *[feature] * (not in_update))
    if in_update:
        write_cell(tmp_path / "CELL.001", feature, update=1)
    assert not union_of(lay_out(cell)[0]).contains(Point(1000, 10))
    assert not chart_of(cell).skipped


def test_inland_classes_keep_their_depths_heights_and_names(tmp_path):
    cell = write_cell(
        tmp_path / "CELL.000",
        WATER,
        ("uwtroc", Point(700, 5), {"VALSOU": 1.2}),
        ("pipohd", ACROSS, {"VERCLR": 8.5}),
        ("convyr", LineString([(900, -30), (900, 30)]), {"VERCLR": 11}),
        ("gatcon", box(1500, -20, 1502, 20), {"VERCLR": 6.5, "OBJNAM": "Guard gate"}),
    )
    layout = Layout([chart_of(cell)], FRAME, [ALONG], 1000.0)
    structures = layout.structures()
    assert 1.2 in [each.depth_m for each in layout.water()]
    assert sorted(each.headroom_m for each in structures.cables) == [8.5, 11]
    assert [each.name for each in structures.locks] == ["Guard gate"]
    assert [(x.name, x.openings[0].headroom_m) for x in structures.bridges] == [("lifted Guard gate", 6.5)]


def test_unused_classes_are_named_and_those_that_may_matter_share_a_warning(tmp_path):
    kinds = "BUISGL", "BUISGL", "wtwgag", "lg_sdm", "private"
    contents = inspect_chart(write_cell(tmp_path / "CELL.000", WATER, *((x, PIER, {}) for x in kinds)))
    assert contents.skipped == {"class BUISGL": 2, "class wtwgag": 1, "class lg_sdm": 1, "class 30123": 1}
    assert contents.rows()["Classes not used"] == "BUISGL 2, wtwgag 1, lg_sdm 1, 30123 1"
    (warning,) = contents.warnings
    assert warning.endswith("not used: lg_sdm (1), 30123 (1).")


def test_a_gate_that_is_a_point_and_a_sign_with_no_speed_get_warnings(tmp_path):
    features = ("GATCON", Point(500, 0), {}), ("notmrk", Point(700, 20), {"catnmk": 32})
    gate, sign = inspect_chart(write_cell(tmp_path / "CELL.000", WATER, *features)).warnings
    assert "gatcon are only a point" in gate
    assert "B.6 with no speed that can be read (1)" in sign


def test_unused_layers_and_files_are_named(tmp_path):
    write_layer(tmp_path / "cell_depare.shp", [CANAL])
    write_layer(tmp_path / "cell_buisgl.shp", [PIER, PIER])
    write_geojson(tmp_path / "cell_roadwy.geojson", ACROSS)
    write_cell(tmp_path / "LOST.001", update=1)
    write_cell(tmp_path / "CATALOG.031")
    chart = chart_of(tmp_path)
    assert chart.skipped == {"layer cell_buisgl": 2, "layer cell_roadwy": 1, "file *.001": 1, "file *.031": 1}
    assert "are not read: LOST.001." in chart.warnings[0]


@pytest.mark.parametrize("name", ["CELL.zip", "CELL.000.ZIP", "CELL"])
def test_a_cell_is_read_with_its_updates_under_any_name(tmp_path, name):
    cell = write_cell(tmp_path / "CELL.000", WATER).rename(tmp_path / name)
    update = write_cell(tmp_path / "CELL.001", ("PYLONS", PIER, {}), update=1)
    for path in cell, packed(tmp_path / "set.000", cell, update):
        contents = inspect_chart(path)
        assert (is_chart(path), contents.format, contents.obstacles) == (True, "Inland ENC", 1)


def test_other_charts_under_a_zip_name_are_read_too(tmp_path):
    for path in write_geojson(tmp_path / "a.zip", CANAL), write_layer(tmp_path / "b.gpkg", [CANAL]):
        renamed = path.rename(path.with_suffix(".zip"))
        assert is_chart(renamed)
        assert inspect_chart(renamed).water_area_m2 == pytest.approx(80_000, rel=1e-3)


@pytest.mark.parametrize("number", [0, 1, 3])
def test_a_cancelled_cell_is_refused(tmp_path, number):
    write_cell(tmp_path / "CELL.000", WATER)
    write_cell(tmp_path / f"CELL.{number:03}", update=number, edition=0)
    with pytest.raises(InputError, match=rf"cancelled: CELL\.{number:03} has edition 0"):
        chart_of(tmp_path)


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize(
    ("fine", "wide"),
    [({}, {"usage": 4}), ({"scale": 2000, "usage": 6}, {"scale": 10_000}), ({"edition": 2}, {})],
)
def test_the_detailed_or_newer_cell_rules_within_its_coverage(tmp_path, fine, wide, listed):
    (tmp_path / "old").mkdir()
    cells = [
        write_cell(tmp_path / "FINE.000", *FINE, **fine),
        write_cell(tmp_path / "old" / ("WIDE.000" if wide else "FINE.000"), *WIDE, **wide),
    ]
    charts = [chart_of(each) for each in (cells if listed else [tmp_path])]
    water = union_of(Layout(charts, FRAME, [ALONG], 1500.0).water())
    assert (water.geom_type, water.area) == ("Polygon", pytest.approx(76_000 + 120_000, rel=0.002))
    wet = [water.contains(Point(x)) for x in ((1000, 10), (500, 40), (2500, 0), (300, 0), (2500, 40))]
    assert wet == [False, False, False, True, True]
    assert "is not used where FINE.000" in charts[-1].warnings[0]


def test_between_equal_cells_land_stays_land(tmp_path):
    write_cell(tmp_path / "FINE.000", *FINE)
    write_cell(tmp_path / "WIDE.000", *WIDE)
    assert not union_of(lay_out(tmp_path)[0]).contains(Point(1000, 10))
    assert "It counts as land" in chart_of(tmp_path).warnings[0]


def test_a_survey_keeps_the_obstacles_and_an_overlay_keeps_the_water(tmp_path):
    write_cell(tmp_path / "WIDE.000", *WIDE)
    write_cell(tmp_path / "SURVEY.000", WATER, usage=8)
    write_cell(tmp_path / "BUOYS.000", ("boylat", Point(9, 9), {}), FINE[2], usage=9)
    contents = inspect_chart(tmp_path)
    assert (contents.obstacles, contents.water_area_m2) == (3, pytest.approx(360_000, rel=0.002))
