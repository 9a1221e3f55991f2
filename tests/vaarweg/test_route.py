"""`vaarweg route` on two cells: a canal with a bend, a bridge, a cable and a lock, and no axis."""

import json
import re

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box

from tests import charts
from tests.builders import sailed
from tests.vaarweg.test_cli import vaarweg  # noqa: F401
from vaarweg.interfaces.routes import read_route
from vaarweg.simulation.scenarios.scenario import load_scenario

DEEP = {"DRVAL1": 3}
BEND = LineString([(0, 0), (700, 0), (700, 600)]).buffer(35, cap_style="flat")
SHIP = "--length", 38, "--beam", 5, "--draught", 2, "--air-draught", 5


def degrees(east_m, north_m):
    return "{:.6f},{:.6f}".format(*charts.FRAME.to_wgs84((east_m, north_m)))


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cells")
    charts.write_cell(
        folder / "WEST.000",
        ("depare", BEND, DEEP),
        ("bridge", box(295, -40, 305, -12), {"VERCLR": 4, "CATBRG": 1, "OBJNAM": "Low <b>brug</b>"}),
        ("bridge", box(295, -12, 305, 12), {"VERCLR": 6.5, "CATBRG": 1}),
        ("bridge", box(295, 12, 305, 40), {"VERCLR": 999, "CATBRG": 1}),
        ("notmrk", Point(450, -37), {"catnmk": 32, "INFORM": "6 km/u"}),
        ("notmrk", Point(460, -37), {"catnmk": 32, "INFORM": "slow"}),
    )
    charts.write_cell(
        folder / "NORTH.000",
        ("depare", box(665, 600, 735, 800), DEEP),
        ("depare", shapely.Polygon([(665, 800), (735, 800), (705, 900), (695, 900)]), DEEP),
        ("lkbspt", box(695, 900, 705, 930), {"OBJNAM": "Noordsluis"}),
        ("lkbspt", box(695, 930, 705, 970), {}),
        ("GATCON", LineString([(695, 900), (705, 900)]), {}),
        ("depare", box(665, 970, 735, 1400), DEEP),
        ("cblohd", LineString([(600, 1200), (800, 1200)]), {"VERCLR": 30}),
    )
    return folder


@pytest.fixture
def route(vaarweg, cells, tmp_path):  # noqa: F811
    def run(*more, start=(40, -30), goal=(725, 1330), out="trip.gpx"):
        ends = "--from", degrees(*start), "--to", degrees(*goal)
        return vaarweg("route", "--chart", cells, *ends, "--out", tmp_path / out, *SHIP, *more)

    return run


def line_in(path):
    return LineString([charts.FRAME.to_local(x.lat_deg, x.lon_deg) for x in read_route(path).waypoints])


@pytest.mark.parametrize("out", ["trip.gpx", "trip.rtz", "trip.geojson"])
def test_the_route_takes_the_high_opening_and_the_starboard_side(route, tmp_path, out):
    code, printed, _ = route("--json", out=out)
    found, line = json.loads(printed), line_in(tmp_path / out)
    assert code == 0
    assert found["length_m"] == pytest.approx(line.length, rel=0.01)
    assert [(x["name"], x["headroom_m"], x["clear"]) for x in found["bridges"]] == [
        ("Low <b>brug</b>", 6.5, True)
    ]
    assert [x["name"] for x in found["locks"]] == ["Noordsluis"]
    assert [x["headroom_m"] for x in found["cables"]] == [30]
    assert abs(line.intersection(LineString([(300, -50), (300, 50)])).y) < 8
    assert line.intersection(LineString([(600, 450), (800, 450)])).x > 710
    assert line.intersection(LineString([(600, 935), (800, 935)])).x == pytest.approx(700, abs=0.5)
    assert "<b>brug" not in (tmp_path / "trip.html").read_text()


def test_the_way_back_keeps_to_the_other_side(route, tmp_path):
    route(start=(675, 1330), goal=(40, 30))
    assert line_in(tmp_path / "trip.gpx").intersection(LineString([(600, 450), (800, 450)])).x < 690


@pytest.mark.parametrize(
    ("more", "says", "place"),
    [
        (("--air-draught", 8), "Low <b>brug</b> is too low: it has 6.5 m", (300, 0)),
        (("--length", 67), "Noordsluis is too short: it has 70 m, and the ship needs 74 m", (700, 935)),
        (("--beam", 9.5), "Noordsluis is too narrow", (700, 900)),
        (("--draught", 2.9), "too shallow", (40, -30)),
    ],
)
def test_with_no_way_through_the_obstacle_is_named_and_placed(route, tmp_path, more, says, place):
    code, _, error = route(*more)
    (lat_deg, lon_deg), *_ = re.findall(r"(5\d\.\d{5}), (\d\.\d{5})", error)
    assert (code, error.count("\n")) == (1, 1)
    assert says in error
    assert np.allclose(charts.FRAME.to_local(float(lat_deg), float(lon_deg)), place, atol=30)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("goal", "says"), [((300, 300), "on land. The nearest water is 265 m"), ((9000, 0), "off the chart")]
)
def test_a_position_that_is_not_on_the_water_is_refused(route, goal, says):
    code, _, error = route(goal=goal)
    assert code == 2
    assert says in error
    assert "{:.5f}, {:.5f}".format(*map(float, degrees(*goal).split(","))) in error


def test_inspect_draws_a_chart_and_a_route(vaarweg, route, cells, tmp_path):  # noqa: F811
    route()
    found = json.loads(vaarweg("inspect", cells, "--json", "--out", tmp_path / "chart")[1])
    assert [found[key] for key in ("bridges", "cables", "locks", "notice_marks")] == [1, 1, 1, 1]
    assert found["skipped"]["signs B.6 with no speed that can be read"] == 1
    assert "B.6: 6 km/h" in (tmp_path / "chart" / "report.html").read_text()
    assert vaarweg("inspect", tmp_path / "trip.gpx", "--out", tmp_path / "route")[0] == 0
    assert 'class="route"' in (tmp_path / "route" / "report.html").read_text()


def test_a_barge_sails_from_quay_to_quay_through_the_bridge_and_the_lock(cells, tmp_path):
    barge = {
        "name": "A",
        "length_m": 38,
        "beam_m": 5,
        "speed_mps": 2.8,
        "air_draught_m": 5,
        "max_astern_mps": 1,
    }
    lat_deg, lon_deg = charts.FRAME.to_wgs84((734, 1330))
    barge |= {
        "at_rest": True,
        "ends": "hold",
        "destination": {"lat": lat_deg, "lon": lon_deg, "start": degrees(40, -34)},
    }
    document = {
        "chart": str(cells),
        "origin": {"lat": 52, "lon": 5},
        "hull": "mmg",
        "ships": [barge],
        "duration_s": 1700,
    }
    (tmp_path / "trip.json").write_text(json.dumps(document))
    run, summary = sailed(load_scenario(tmp_path / "trip.json"))
    (voyage,) = run.voyages
    assert summary.faults == []
    assert [each.text for each in summary.notices if each.topic == "alarm"] == []
    assert len(voyage.proceeds_s) == 2
    assert np.allclose(voyage.states[-1].position, (730, 1330), atol=3)
    past_the_sign = (voyage.track.east > 450) & (voyage.track.north < 200)
    assert voyage.speeds_mps[past_the_sign].max() < 6.3 / 3.6
