import json

import pytest

from vaarweg.commands.inspect import inspect


def test_inspect_prints_text_or_json(tmp_path, capsys):
    (tmp_path / "log").write_text("$HEHDT,0.0,T*2F\n$HEHDT,1.0,T*2F\n")
    inspect(tmp_path / "log", as_json=True)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["own_headings"], printed["skipped"]) == (1, {"bad checksum": 1})
    inspect(tmp_path / "log")
    assert capsys.readouterr().out.split()[-3:] == ["bad", "checksum", "1"]


def test_a_route_across_the_180th_meridian_is_measured_the_short_way(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("lat,lon,speed_mps\n0,179.5,\n0,-179.5,3\n0,-179.5,3\n")
    inspect(tmp_path / "a.csv", as_json=True)
    printed = json.loads(capsys.readouterr().out)
    assert (printed["waypoints"], printed["length_m"], printed["bounds"]["west_deg"]) == (2, 111319.5, 179.5)
    inspect(tmp_path / "a.csv")
    text = capsys.readouterr().out
    assert "3.0 m/s, for 1 of 1 legs" in text
    assert "Warning: Waypoint 1 (counted from 0, at " in text


@pytest.mark.parametrize(
    ("properties", "key", "count"), [({}, "waypoints", 2), ({"width_m": 40}, "fairways", 1)]
)
def test_a_line_is_a_chart_only_if_it_has_a_width(tmp_path, capsys, properties, key, count):
    line = {"type": "LineString", "coordinates": [[4, 52], [4, 52.01]]}
    feature = {"type": "Feature", "geometry": line, "properties": properties}
    (tmp_path / "a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    inspect(tmp_path / "a.geojson", as_json=True)
    assert json.loads(capsys.readouterr().out)[key] == count


def test_a_log_saved_as_csv_is_still_a_log(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("$HEHDT,0.0,T*2F\n")
    inspect(tmp_path / "a.csv", as_json=True)
    assert json.loads(capsys.readouterr().out)["own_headings"] == 1
