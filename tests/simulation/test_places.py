"""Routes, charts and legs, from the files to the voyage."""

import json
import math

import numpy as np
import pytest
import shapely
from pyproj import Geod

from tests.builders import NORTH, TIMES, canal, intention, sailed, scenario_of, ship_entry, straight
from vaarweg.config.errors import InputError
from vaarweg.config.ship import OwnVessel
from vaarweg.interfaces.ais import intentions as ais_intentions
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition, TrueHeading
from vaarweg.onboard.navigation.navigator import Navigator
from vaarweg.simulation.scenarios.scenario import load_scenario

FRAME = LocalFrame(52.0, 5.0)


def gpx(points):
    places = (FRAME.to_wgs84(Point(*point)) for point in points)
    waypoints = "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lat, lon in places)
    return f"<gpx><rte>{waypoints}</rte></gpx>"


def geojson(shape):
    in_degrees = shapely.transform(shape, lambda xy: np.array([FRAME.to_wgs84(Point(*p))[::-1] for p in xy]))
    return shapely.to_geojson(in_degrees)


def box(west, south, east, north, **more):
    return {"outline": [[west, south], [east, south], [east, north], [west, north]], **more}


def test_two_ships_from_route_files_meet_and_clear_a_pier_on_a_chart_with_no_origin(tmp_path):
    water = shapely.box(-35, -900, 35, 900) - shapely.box(18, 300, 24, 320)
    (tmp_path / "canal.geojson").write_text(geojson(water))
    (tmp_path / "a.gpx").write_text(gpx([(14, -500), (14, 600)]))
    (tmp_path / "b.gpx").write_text(gpx([(8, 500), (8, -500)]))
    ships = [ship_entry("A", "a.gpx"), ship_entry("B", "b.gpx")]
    (tmp_path / "s.json").write_text(json.dumps({"chart": "canal.geojson", "ships": ships}))
    run, summary = sailed(load_scenario(tmp_path / "s.json"))
    assert not summary.faults and summary.least_clearance_m > 5
    assert summary.encounters[0].text == "B gives way to A: BPR 6.04(2)"
    frame = run.scenario.settings.origin.frame()
    for voyage in run.voyages:
        east, north = np.array([FRAME.to_local(*frame.to_wgs84(each.position)) for each in voyage.states]).T
        assert water.contains(voyage.passage.vessel.hull.outlines(east, north, voyage.track.heading)).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ships": [ship_entry("A", "none.gpx")]}, r"ships\[0\].route: .*none.gpx"),
        ({"ships": [ship_entry("A", [[0, 0], [0, 500]])]}, "origin: is needed"),
        ({"origin": {"lat": 5, "lon": 52}}, "latitude and longitude"),
        ({"chart": "far.geojson"}, "no water near the route"),
        ({"chart": []}, r"ships\[0\].cross_track_m"),
    ],
)
def test_files_that_do_not_fit_together_are_refused_with_the_remedy(tmp_path, changes, words):
    (tmp_path / "canal.geojson").write_text(geojson(shapely.box(-35, -900, 35, 900)))
    (tmp_path / "far.geojson").write_text(geojson(shapely.box(50_000, 0, 50_100, 900)))
    (tmp_path / "a.gpx").write_text(gpx([(14, -500), (14, 600)]))
    document = {"chart": "canal.geojson", "ships": [ship_entry("A", "a.gpx")]} | changes
    (tmp_path / "s.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=words):
        load_scenario(tmp_path / "s.json")


def test_water_that_is_too_shallow_for_one_ship_is_water_to_another():
    water = [
        box(-40, -900, 10, 900, depth_m=4.0),
        box(10, -900, 40, 900, depth_m=2.1),
        box(-40, -900, 40, 900),
    ]

    def passage(draught_m, east_m):
        ship = ship_entry("A", [[east_m, -500], [east_m, 500]], draught_m=draught_m)
        return scenario_of({"water": water, "ships": [ship]}).passages[0]

    assert (passage(1.9, 25).waterway.water.bounds[2], passage(2.0, 0).waterway.water.bounds[2]) == (40, 10)
    with pytest.raises(InputError, match=r"too shallow for the ship at \[25, -500\]"):
        passage(2.0, 25)


def test_with_no_chart_the_cross_track_limits_are_the_water():
    legs = [{"port_m": 10, "starboard_m": 50}, {}]
    ship = ship_entry("A", [[0, 0], [0, 1000], [0, 2000]], legs=legs, cross_track_m=20)
    water = scenario_of({"ships": [ship]}).waterway.water
    across = [water.intersection(shapely.LineString([(-99, n), (99, n)])).bounds[::2] for n in (500, 1500)]
    assert across == [pytest.approx((-10, 50), abs=0.1), pytest.approx((-20, 20), abs=0.1)]


def test_a_ship_keeps_each_legs_speed_radius_and_limits():
    legs = [{"speed_mps": 2.0, "turn_radius_m": 200, "port_m": 12}, {"speed_mps": 9.0}]
    ship = ship_entry("A", [[0, -600], [0, 0], [600, 0]], legs=legs)
    (voyage,) = sailed(scenario_of({"water": [box(-300, -900, 900, 300)], "ships": [ship]}))[0].voyages
    assert np.hypot(voyage.track.east, voyage.track.north).min() == pytest.approx(200 * (2**0.5 - 1), abs=3)
    assert (voyage.speeds_mps[100], voyage.speeds_mps[-1]) == pytest.approx((2.0, 3.0), abs=0.03)
    assert voyage.passage.room(np.array([200.0]))[0] == -12


def test_a_turn_that_is_tighter_than_the_turning_circle_is_refused():
    ship = ship_entry("A", [[0, -600], [0, 0], [600, 0]], legs=[{"turn_radius_m": 30}, {}], cross_track_m=60)
    with pytest.raises(InputError, match="waypoint 1 has a radius of 30 m, and the ship's tightest is 72 m"):
        scenario_of({"ships": [ship]})


def test_far_from_the_origin_the_own_heading_and_a_targets_course_are_still_true():
    start, globe = FRAME.to_wgs84(Point(300_000, 0)), Geod(ellps="WGS84")
    lon_deg, lat_deg, _ = globe.fwd(start[1], start[0], 70, 100)
    here, there = FRAME.to_local(*start), FRAME.to_local(lat_deg, lon_deg)
    made_good, true = math.atan2(there.east_m - here.east_m, there.north_m - here.north_m), math.radians(70)
    assert abs(math.degrees(made_good - true)) > 3

    navigator = Navigator(OwnVessel(name="A", mmsi=1, length_m=55, beam_m=6.6, speed_mps=3), canal(), FRAME)
    for reading in OwnPosition(0.0, here), GroundMotion(0.0, 3.0, true), TrueHeading(0.0, true):
        navigator.hear(0, reading)
    target = FRAME.on_the_plane(PositionReport(0.0, 2, here, 3.0, true, None))
    assert (navigator.fix(0.0).heading, target.course) == pytest.approx((made_good, made_good), abs=1e-4)


@pytest.mark.parametrize("over_ais", [False, True])
def test_a_plan_means_the_same_to_a_ship_whose_origin_is_far_away(over_ais):
    far_frame, said = LocalFrame(52.0, 8.0), intention(2, straight((0, 0), NORTH, times=TIMES + 1e9))
    if over_ais:
        decoder = ais_intentions.IntentionDecoder(FRAME, lambda: 1e9)
        *_, heard = map(decoder.decode, ais_intentions.as_heard(said, far_frame))
    else:
        heard = IntentionMessage.of(said, far_frame, "boot", 1e9).intention(FRAME, 0.0)
    north_m, east_m = heard.track.position(-1).seen_from(heard.track.position(0), 0.0)
    assert abs(wrap(heard.track.heading - math.atan2(east_m, north_m))).max() < 0.002
    assert math.dist(far_frame.to_local(*FRAME.to_wgs84(heard.track.position(-1))), (0, 900)) < 2
