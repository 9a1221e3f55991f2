import io
import json
import math
import zipfile

import pytest
from pytest import approx

from vaarweg.config.errors import InputError
from vaarweg.config.settings import MAX_POINTS
from vaarweg.interfaces.charts import is_chart
from vaarweg.interfaces.routes import Waypoint, inspect_route, is_route, read_route
from vaarweg.interfaces.routes.reading import MAX_BYTES
from vaarweg.nautical.geometry import KNOT_MPS

PLACES = [(51.5, 4.25), (51.75, 4.5), (52.0, 4.25)]
RTZ = """<?xml version="1.0" encoding="UTF-8"?>
<route xmlns="http://www.cirm.org/RTZ/1/2" version="1.2"><routeInfo routeName="Zoë"/><waypoints>
<defaultWaypoint radius="0.1"><leg portsideXTD="0.01" starboardXTD="0.02" speedMax="8"/></defaultWaypoint>
<waypoint id="7"><position lat="51.5" lon="4.25"/></waypoint>
<waypoint id="3" radius="0.2"><position lat="51.75" lon="4.5"/><leg portsideXTD="0.03"/></waypoint>
<waypoint id="5"><position lat="52" lon="4.25"/></waypoint></waypoints>
<schedules><schedule id="1"><manual><scheduleElement waypointId="3" speed="6"/>
<scheduleElement waypointId="5" speed="9"/></manual></schedule></schedules></route>"""
CSV = "name,lat,lon\nZoë,51.5,4.25\nb,51.75,4.5\nc,52,4.25\n"
LINE = {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in PLACES]}


def points(tag, places=PLACES):
    return "".join(f'<{tag} lat="{lat}" lon="{lon}"/>' for lat, lon in places)


def item(command, *params, frame=3):
    return {"type": "SimpleItem", "command": command, "frame": frame, "params": [*params, *[0] * 7][:7]}


def plan(*items):
    return json.dumps({"fileType": "Plan", "mission": {"cruiseSpeed": 15, "items": items}})


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for suffix, text in members.items():
            archive.writestr(f"Zoë.{suffix}", text)
    return data.getvalue()


def places_of(route):
    return [approx((each.lat_deg, each.lon_deg)) for each in route.waypoints]


def placemark(name, kind, places):
    coordinates = " ".join(f"{lon},{lat},0" for lat, lon in places)
    return (
        f"<Placemark><name>{name}</name><{kind}><coordinates>{coordinates}</coordinates></{kind}></Placemark>"
    )


def kml(*placemarks):
    return f"<kml><Document><Folder>{''.join(placemarks)}</Folder></Document></kml>"


def garmin(place, path, more=""):
    extension = f"<x:RoutePointExtension>{points('x:rpt', path)}</x:RoutePointExtension>"
    return f'<rtept lat="{place[0]}" lon="{place[1]}"><extensions>{extension}{more}</extensions></rtept>'


KML = kml(placemark("Zoë", "LineString", PLACES))
GOALS = [item(16, 0, 0, 0, None, *place) for place in PLACES]
SAMPLES = {
    "rtz": RTZ,
    "gpx route": f"<gpx>{points('wpt', [(1, 1)])}<rte><name>Zoë</name>{points('rtept')}</rte></gpx>",
    "gpx track": f"<gpx><trk><trkseg>{points('trkpt')}</trkseg></trk></gpx>",
    "gpx undeclared prefix": f"\n<?xml version='1.0'?><g:gpx>{points('g:wpt')}</g:gpx>",
    "gpx garmin": f"<gpx><rte>{garmin(PLACES[0], PLACES)}{garmin(PLACES[2], [])}</rte></gpx>",
    "kml": KML,
    "kml typed": KML.replace(",0 ", "\n\t").replace(",", " , "),
    "kml points": kml(*(placemark("a", "Point", [place]) for place in PLACES)),
    "kml in parts": kml(placemark("a", "LineString", PLACES[:2]), placemark("b", "LineString", PLACES[1:])),
    "kml track": kml(
        "<Placemark><gx:Track>",
        *(f"<gx:coord>{lon} {lat} 0</gx:coord>" for lat, lon in PLACES),
        "</gx:Track></Placemark>",
    ),
    "plan": plan(*GOALS),
    "waypoints": "QGC WPL 110\n"
    + "".join(f"{n}\t0\t0\t16\t0\t0\t0\t0\t{a}\t{b}\t0\t1\n" for n, (a, b) in enumerate([(1, 1), *PLACES])),
    "geojson line": json.dumps(LINE),
    "geojson points": json.dumps(LINE | {"type": "MultiPoint"}),
    "csv": CSV,
    "csv dutch": "Reis 1\n\nLengtegraad;Breedtegraad;\n4°15'O;51°30'N;\n;;\n4,5;51,75;\n4 15,0 OL;52 NB;\n",
    "csv german": "Breite [°]\tLänge [°]\n51,50\t4,25\n51,75\t4,50\n52,00\t4,25\n",
    "csv lettered": "4°15'E,51°30'N\n4°30'E,51°45'N\n4°15'E,52°00'N\n",
}


@pytest.fixture
def read(tmp_path):
    def read(content, name="route"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_route(tmp_path / name)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("sample", SAMPLES)
def test_each_format_is_told_by_content_however_it_was_saved(read, tmp_path, sample, encoding):
    clean = read(SAMPLES[sample])
    assert places_of(clean) == PLACES
    assert read(SAMPLES[sample].replace("\n", "\r").encode(encoding)) == clean
    assert is_route(tmp_path / "route")


def test_an_rtz_leg_inherits_defaults_and_its_scheduled_speed_is_capped(read):
    route = read(RTZ)
    assert (route.format, route.name, route.warnings) == ("RTZ 1.2", "Zoë", ())
    assert route.waypoints == (
        Waypoint(51.5, 4.25, None, approx(185.2)),
        Waypoint(51.75, 4.5, None, approx(370.4), 6 * KNOT_MPS, approx(55.56), approx(37.04)),
        Waypoint(52, 4.25, None, approx(185.2), 8 * KNOT_MPS, approx(18.52), approx(37.04)),
    )
    assert read(zipped(rtz=RTZ, txt="an attachment")) == route
    assert read(RTZ.replace("scheduleElement", "sheduleElement")) == route


def test_a_declared_code_page_is_used_unless_the_text_is_utf_8(read):
    text = RTZ.replace("UTF-8", "windows-1250").replace("Zoë", "Győr")
    assert read(text.encode("cp1250")).name == read(text).name == "Győr"


def test_a_schedule_for_other_waypoints_gives_no_speeds(read):
    route = read(RTZ.replace('waypointId="5"', 'waypointId="2"'))
    assert route.waypoints[1].speed_mps == 8 * KNOT_MPS
    assert "ids that the route lacks (2)" in route.warnings[0]


def test_a_speed_change_holds_for_the_legs_after_it_and_a_survey_is_unfolded(read):
    survey = {"type": "ComplexItem", "TransectStyleComplexItem": {"Items": [item(178, 1, 2.5), GOALS[2]]}}
    route = read(plan(*GOALS[:2], item(201, 0, 0, 0, 0, 9, 9), survey, item(20), GOALS[0]))
    assert places_of(route) == [*PLACES, PLACES[0]]
    assert [each.speed_mps for each in route.waypoints] == [None, None, 2.5, 2.5]
    assert "What follows is left out" in route.warnings[0]


@pytest.mark.parametrize(
    ("items", "wait_s"),
    [
        ([item(16, 30, 0, 0, 0, *PLACES[1])], 30),
        ([item(19, 45, 0, 0, 0, *PLACES[1])], 45),
        ([item(17, 0, 0, 0, 0, *PLACES[1])], math.inf),
        ([GOALS[1], item(19, 20), item(93, 5, -1, -1, -1, frame=2), item(112, 2, frame=2)], 27),
        ([GOALS[1], item(17)], math.inf),
        ([GOALS[1], item(19, 45, 0, 0, 0, *PLACES[1])], 45),
    ],
)
def test_a_mission_keeps_its_waits(read, items, wait_s):
    route = read(plan(GOALS[0], *items, GOALS[2]))
    assert (places_of(route), route.warnings) == (PLACES, ())
    assert [each.wait_s for each in route.waypoints] == [None, wait_s, None]


def test_a_return_to_launch_goes_to_the_home_position(read):
    document = json.loads(plan(*GOALS, item(20, frame=2) | {"doJumpId": 9}))
    document["mission"]["plannedHomePosition"] = [1, 1, None]
    listed = SAMPLES["waypoints"] + "9\t0\t0\t20\t0\t0\t0\t0\t0\t0\t0\t1\n"
    for route in read(json.dumps(document)), read(listed):
        assert (route.waypoints[-1], route.warnings) == (Waypoint(1, 1, "item 9"), ())


def test_opencpn_leg_speeds_outrank_that_of_the_route(read):
    leg = '<rtept lat="53" lon="4"><extensions><o:rte_properties planned_speed="3"/></extensions></rtept>'
    planned = "<extensions><o:planned_speed>6</o:planned_speed></extensions>"
    route = read(f"<gpx><rte>{planned}{points('rtept')}{leg}</rte></gpx>")
    assert [each.speed_mps for each in route.waypoints[2:]] == [6 * KNOT_MPS, 3 * KNOT_MPS]


def test_a_long_track_is_thinned_but_keeps_its_corner(read):
    track = [(52 + min(n, 700) / 1e5, 4 + max(n - 700, 0) / 1e5) for n in range(1400)]
    places = places_of(read(f"<gpx><trk><trkseg>{points('trkpt', track)}</trkseg></trk></gpx>"))
    assert len(places) < 8
    assert {track[0], track[700], track[-1]} <= {each.expected for each in places}


def test_geojson_in_the_dutch_grid_is_converted_and_gives_its_speed(read):
    line = {"type": "LineString", "coordinates": [[155000, 463000], [156000, 463000]]}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    route = read(
        json.dumps({"type": "Feature", "crs": crs, "geometry": line, "properties": {"speed_kmh": 9}})
    )
    first, second = route.waypoints
    assert (first.lat_deg, first.lon_deg, second.speed_mps) == approx((52.15517, 5.38721, 2.5), abs=2e-5)


def test_csv_gives_speeds_radii_limits_and_hemisphere_columns(read):
    header = "Nom;Latitude;N/S;Longitude;E/W;Vitesse (nœuds);Rayon (m);XTD (NM);Tribord (m)\n"
    route = read(header + "a;1;S;2;W\nb;1,5;S;2;W;4;80;0,01;25\n")
    assert route.waypoints[1] == Waypoint(-1.5, -2, "b", 80, 4 * KNOT_MPS, approx(18.52), 25)


def test_a_kmz_is_read_and_a_point_names_its_corner(read, tmp_path):
    points = placemark("Bend", "Point", PLACES[1:2]), placemark("Inn", "Point", [(1, 1)])
    route = read(zipped(png="an icon", kml=kml(*points, placemark("Trip", "LineString", PLACES))), "a.zip")
    assert (route.format, route.name, places_of(route), route.warnings) == ("KML", "Trip", PLACES, ())
    assert [each.name for each in route.waypoints] == [None, "Bend", None]
    assert route.skipped == {"file *.png": 1, "points beside the line": 1}
    assert is_route(tmp_path / "a.zip")
    assert not is_chart(tmp_path / "a.zip")


def test_a_long_garmin_path_is_thinned_but_keeps_its_route_points_and_their_speed(read):
    path = [(52 + n / 1e5, 4) for n in range(600)]
    speed = '<rte_properties planned_speed="3"/>'
    legs = garmin(path[0], path[:300]), garmin(path[300], [*path[300:], (53, 4)]), garmin((53, 5), [], speed)
    route = read(f"<gpx><rte>{''.join(legs)}</rte></gpx>")
    assert places_of(route) == [path[0], path[300], (53, 4), (53, 5)]
    assert [each.speed_mps for each in route.waypoints] == [None, None, 3 * KNOT_MPS, 3 * KNOT_MPS]


@pytest.mark.parametrize(
    "heading",
    [
        "Maximumsnelheid (km/u)",
        "Max. snelheid in km/uur",
        "Snelheidslimiet_kmh",
        "Höchstgeschwindigkeit [km/h]",
        "Geschwindigkeitsbegrenzung (km/Std)",
        "Vitesse maximale (km/h)",
        "Vmax km/h",
    ],
)
def test_a_speed_column_is_known_by_its_usual_headings(read, heading):
    route = read(f"lat;lon;{heading}\n51;4;9\n52;4;9\n")
    assert (route.waypoints[1].speed_mps, route.skipped) == (approx(2.5), {})
    (warning,) = route.warnings
    assert f"{heading!r} is read as the speed to sail" in warning


@pytest.mark.parametrize(
    ("content", "skipped"),
    [
        ("nr,lat,NS,lon,pub\n1,51,N,4,Zoë\n2,52,N,4\n", {"column nr": 2, "column pub": 1}),
        (SAMPLES["gpx route"].replace("<name>", "<desc/><name>"), {"loose waypoints": 1, "element desc": 1}),
        (SAMPLES["gpx track"].replace('"/>', '"><speed>2</speed></trkpt>'), {"element speed": 3}),
        (
            RTZ.replace("speedMax", 'safetyDepth="3" speedMax').replace(
                "</route>", '<extensions><extension name="Tides"/></extensions></route>'
            ),
            {"attribute safetydepth": 1, "element extension Tides": 1},
        ),
        (KML.replace("<Folder>", "<Style/><Folder>"), {"element style": 1}),
    ],
    ids=range(5),
)
def test_what_is_harmless_is_named_and_counted_without_a_warning(read, tmp_path, content, skipped):
    assert read(content).warnings == ()
    contents = inspect_route(tmp_path / "route")
    assert contents.skipped == skipped
    assert all(f"{what} ({count})" in contents.rows()["Not used"] for what, count in skipped.items())


WARNED = {
    "revision '-1' is negative": RTZ.replace('id="7"', 'id="7" revision="-1"'),
    "starts after it stops": RTZ.replace(
        "<routeInfo", '<routeInfo validityPeriodStart="2030-01-02" validityPeriodStop="2030-01-01"'
    ),
    "not a valid date": RTZ.replace('speed="6"', 'eta="2030-02-30T00:00:00Z"'),
    "backwards in time": RTZ.replace('speed="6"', 'eta="2030-01-02"').replace(
        'speed="9"', 'eta="2030-01-01"'
    ),
    "stay PT1H": RTZ.replace('speed="6"', 'eta="2030-01-01" etd="2030-01-02" stay="PT1H"'),
    "missing waypoint id 7": RTZ.replace("manual", "calculated"),
    "Of 2 routes the first": f"<gpx><rte>{points('rtept')}</rte><rte>{points('rtept')}</rte></gpx>",
    "Waypoint 2 (counted from 0, at 52.00000, 4.25000) repeats": CSV + "d,52,4.25",
    "left out: track Real": SAMPLES["gpx route"].replace(
        "</gpx>", f"<trk><name>Real</name><trkseg>{points('trkpt')}</trkseg></trk></gpx>"
    ),
    "1 rpt points after": f"<gpx><rte>{garmin(PLACES[0], [])}{garmin(PLACES[1], PLACES[1:])}</rte></gpx>",
    "not used: element maxspeed": SAMPLES["gpx garmin"].replace("<extensions>", "<extensions><MaxSpeed/>"),
    "and not line b": kml(placemark("a", "LineString", PLACES), placemark("b", "LineString", PLACES)),
    "left out: polygon Shoal": kml(
        placemark("a", "LineString", PLACES), placemark("Shoal", "Polygon", PLACES)
    ),
    "Links to other files": KML.replace("<Folder>", "<Folder><NetworkLink/>"),
    "not used: column Windsnelheid (km/u)": "lat,lon,Windsnelheid (km/u)\n51,4,6\n52,4,6\n",
    "not used: property snelheid_afvaart": json.dumps(
        {"type": "Feature", "geometry": LINE, "properties": {"snelheid_afvaart": 6, "stroke": "red"}}
    ),
    "move it down one row": "lat,lon,speed_kn\n51,4,5\n52,4,\n",
    "wait before the first leg": plan(item(112, 5), GOALS[0], item(19, 5), GOALS[1]),
    "time of day is not used": plan(*GOALS, item(93, -1, 14, 30, 0)),
    "jump is not followed": plan(*GOALS, item(177, 1, 3)),
}
REFUSED = {
    "duplicate waypoint id '7'": RTZ.replace('id="3"', 'id="7"'),
    "line 5: the waypoint's id is missing": RTZ.replace('id="3"', ""),
    "geometryType should be": RTZ.replace("speedMax", 'geometryType="Arc" speedMax'),
    "not in metres": RTZ.replace("0.03", "30"),
    "not valid XML": RTZ[:-20],
    "entities": '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>',
    "nested more deeply": "<gpx>" * 1000,
    "nested too deeply": "[" * 100_000,
    "unpacks to more than": zipped(rtz=" " * (MAX_BYTES + 1)),
    "damaged": zipped(rtz=RTZ)[:-30],
    "limit of 20000 waypoints": f"<gpx>{points('wpt', [(1, 1)] * (MAX_POINTS + 1))}</gpx>",
    "only one position": "lat,lon\n51,4\n",
    "which column is latitude": "51.5,4.25\n51.75,4.5\n",
    "x and y are ambiguous": "x,y\n155000,463000\n156000,463000\n",
    "unit of 'speed' is not clear": "lat,lon,speed\n51,4,5\n52,4,5\n",
    "O is ambiguous": "nom;lat;lon\na;47°N;2°O\nb;48°N;2°O\n",
    "line 3: has no longitude": "lat,lon\n51,4\n52\n",
    "name their grid": json.dumps(LINE | {"coordinates": [[155000, 463000]]}),
    "does not start where": json.dumps({"type": "MultiLineString", "coordinates": [LINE["coordinates"]] * 2}),
    "Use a global frame": plan(item(16, 0, 0, 0, 0, 10, 20, frame=1)),
    "item 4: the wait should be": plan(*GOALS, item(19, -5)),
    "holds no waypoints": plan({"type": "ComplexItem", "complexItemType": "StructureScan"}),
    "limit of 500000 lines": CSV + "\n" * 500_000,
    "no header says": "51.5,4.25\n52°N,4°E\n53°N,4°E\n",
    "holds no route": "",
    "position 1: '4,25,51,5,0' should be": KML.replace(".", ","),
    "only polygons": kml(placemark("a", "Polygon", PLACES)),
    "limit of 500000 positions": kml(placemark("a", "LineString", [(1, 1)] * 500_001)),
    "2 RTZ, KML or GPX files": zipped(kml=KML, gpx=KML),
}


@pytest.mark.parametrize("cause", WARNED)
def test_what_is_odd_but_can_be_sailed_gets_a_warning(read, cause):
    (warning,) = read(WARNED[cause]).warnings
    assert cause in warning


def test_an_rtz_file_under_another_name_gets_a_warning(read):
    assert "does not match the file's name" in read(RTZ, "other.rtz").warnings[0]


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_or_ambiguous_route_is_refused_by_its_cause(read, cause):
    with pytest.raises(InputError, match=f"route: .*{cause}"):
        read(REFUSED[cause])
