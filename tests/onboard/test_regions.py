"""What holds where."""

import math

import pytest

from tests.builders import example
from vaarweg.config.errors import InputError
from vaarweg.config.regime import Regime
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.waters import Waters
from vaarweg.onboard.assembly.regions import law_of, rule_sets_of
from vaarweg.simulation.scenarios.scenario import EXAMPLES, load_scenario

UTRECHT = LocalFrame(52.09, 5.12)


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north]]


def lookup(*tables):
    regions = [{"name": f"r{i}", "coordinates": "metres", **table} for i, table in enumerate(tables)]
    law = law_of(Regime(regions=regions), None)
    return lambda east_m, north_m: law.waters_at(Point(east_m, north_m))


@pytest.fixture(scope="module")
def netherlands():
    law = law_of(Regime(regions="netherlands", rules="colregs"), UTRECHT)
    return lambda lat, lon: law.waters_at(UTRECHT.to_local(lat, lon))


def test_with_no_regions_the_settings_hold_everywhere():
    law = law_of(Regime(rules="rpr", poor_visibility=True, wind_from_deg=90, swap_roles=True), None)
    assert law.waters_at(Point(5, 5)) == Waters(rules="rpr")
    assert (law.poor_visibility, law.wind_from, law.swap_roles) == (True, math.pi / 2, True)


def test_an_area_holds_in_each_part_but_not_in_a_hole():
    at = lookup({"rules": "rpr", "area": [[box(0, 0, 90, 90), box(30, 30, 60, 60)], [box(200, 0, 290, 90)]]})
    assert [at(east_m, 45).rules for east_m in (10, 45, 150, 250)] == ["rpr", "bpr", "bpr", "rpr"]


@pytest.mark.parametrize(
    ("given", "km"),
    [
        ({"line": [[0, 0], [1000, 0], [1000, 0], [1000, -3000]], "km": [10, 14]}, 12),
        ({"line": [[0, 0], [1000, 0], [1000, -3000]], "km": [20, 19, 13]}, 17),
        ({"line": [[0, 0, 10], [1000, 0, 12], [1000, -500], [1000, -3000, 15]]}, 13),
    ],
)
def test_a_stretch_gives_its_kilometre_and_the_way_it_runs(given, km):
    at = lookup({"width_m": 100, **given})
    assert (at(1049, -1000).km, at(1049, -1000).downstream) == pytest.approx((km, math.pi))
    assert at(500, 0).downstream == pytest.approx(math.pi / 2)
    assert at(1051, -1000) == at(-1, 0) == Waters()


def test_a_stretch_with_no_kilometres_is_no_river():
    at = lookup({"line": [[0, 0], [900, 0]], "width_m": 50, "speed_limit_kmh": 9})
    assert at(10, 0) == Waters(region="r0", speed_limit_mps=2.5)


def test_where_stretches_join_at_an_angle_there_is_no_gap_and_no_mixing():
    at = lookup(
        {"line": [[-1000, 0], [0, 0]], "width_m": 200, "rules": "bpr", "ijssel_maas": True},
        {"line": [[0, 0], [0, 1000]], "width_m": 200, "rules": "rpr"},
    )
    assert at(30, -70) == at(-70, 30) == Waters("bpr", "r0", ijssel_maas=True)
    assert at(70, -30) == at(-30, 70) == Waters("rpr", "r1")


def test_at_a_confluence_the_nearer_river_holds():
    at = lookup(
        {"line": [[0, 0], [2000, 0]], "width_m": 200, "rules": "rpr", "km": [0, 2]},
        {"line": [[1000, 2000], [1000, 0]], "width_m": 200, "rules": "rpr", "km": [50, 52]},
    )
    assert (at(1080, 10).km, at(1010, 80).km) == pytest.approx((1.08, 51.92))


def test_rules_hide_what_lies_under_them_but_a_region_of_options_always_adds():
    at = lookup(
        {"line": [[0, 0], [3000, 0]], "width_m": 200, "rules": "bpr", "ijssel_maas": True, "km": [0, 3]},
        {"area": box(1000, -50, 2000, 50), "rules": "rpr", "precedence": 2, "options": {"quay": "north"}},
        {"area": box(500, -50, 1500, 50), "no_overtaking": True, "options": {"quay": "south", "tugs": 2}},
    )
    assert (at(700, 0).ijssel_maas, at(700, 0).no_overtaking, at(700, 0).km) == (
        True,
        True,
        pytest.approx(0.7),
    )
    assert at(1200, 0) == Waters("rpr", "r1", no_overtaking=True, options={"quay": "north", "tugs": 2})


def test_far_from_the_origin_a_width_is_still_metres_and_downstream_is_in_the_frame():
    river = {"name": "r", "coordinates": "lat_lon", "line": [[52, 7.5], [52.1, 7.5]], "width_m": 200}
    law = law_of(Regime(regions=[river | {"km": [0, 11]}]), UTRECHT)
    start, end = UTRECHT.to_local(52.05, 7.5), UTRECHT.to_local(52.06, 7.5)
    heading = math.atan2(end.east_m - start.east_m, end.north_m - start.north_m) % math.tau
    assert law.waters_at(start).downstream == pytest.approx(heading, abs=1e-4)
    assert [law.waters_at(start.moved(heading, 0, side_m)).region for side_m in (99, 101)] == ["r", None]
    assert law.waters_at(Point(math.inf, 0)) == law.waters_at(Point(1e9, 1e9)) == Waters()


@pytest.mark.parametrize(
    ("more", "frame", "words"),
    [
        ({"rules": "rhine"}, UTRECHT, "region 'Dock' of port.toml: rules: 'rhine' is not installed. Choose"),
        ({"coordinates": "lat_lon"}, UTRECHT, "'Dock' of port.toml: .* swapped: give the latitude first"),
        ({}, None, "origin: is needed to place region 'Dock'"),
    ],
)
def test_what_only_the_ship_can_tell_is_refused_at_start(more, frame, words):
    dock = {"name": "Dock", "file": "port.toml", "coordinates": "lon_lat", "area": box(5, 52, 5.1, 52.1)}
    with pytest.raises(InputError, match=words):
        law_of(Regime(regions=[dock | more]), frame)


def test_every_rule_set_that_the_ship_may_need_is_known_at_start():
    assert rule_sets_of(Regime(regions="netherlands", rules="own")) == {"own", "bpr", "rpr", "colregs"}


@pytest.mark.parametrize(
    ("lat", "lon", "region", "rules", "km", "downstream_deg"),
    [
        (51.8515, 5.8715, "Waal", "rpr", 883.5, 255),  # the road bridge at Nijmegen
        (51.8180, 5.2600, "Waal", "rpr", 933.5, 260),  # the bridges at Zaltbommel
        (51.9750, 5.9120, "Neder-Rijn", "rpr", 882.9, 310),  # the John Frost bridge
        (51.9415, 4.8530, "Lek", "rpr", 971.5, 280),  # the ferry at Schoonhoven
        (52.2500, 6.1550, "Geldersche IJssel", "bpr", 944.8, 320),  # Deventer
        (51.3685, 6.1610, "Maas", "bpr", 107.5, 35),  # Venlo
    ],
)
def test_places_on_the_dutch_rivers(netherlands, lat, lon, region, rules, km, downstream_deg):
    waters = netherlands(lat, lon)
    assert (waters.region, waters.rules, waters.ijssel_maas) == (region, rules, rules == "bpr")
    assert waters.km == pytest.approx(km, abs=1)
    assert math.degrees(waters.downstream) == pytest.approx(downstream_deg, abs=35)


@pytest.mark.parametrize(
    ("lat", "lon", "region", "rules"),
    [
        (52.382, 4.902, "Dutch inland waters", "bpr"),  # the IJ
        (51.909, 4.487, "Dutch inland waters", "bpr"),  # the Nieuwe Maas at Rotterdam
        (51.826, 4.960, "Dutch inland waters", "bpr"),  # the Boven-Merwede at Gorinchem
        (52.575, 5.880, "Dutch inland waters", "bpr"),  # the IJssel below Kampen
        (51.712, 5.030, "Dutch inland waters", "bpr"),  # the Bergsche Maas below Heusden
        (53.200, 5.300, "Dutch inland waters", "bpr"),  # the Waddenzee
        (51.600, 3.900, "Dutch inland waters", "bpr"),  # the Oosterschelde
        (52.470, 4.450, "North Sea", "colregs"),
        (51.430, 3.600, "Westerschelde", "colregs"),
        (53.380, 6.960, "Ems mouth", "colregs"),
        (48.860, 2.330, None, "colregs"),  # Paris, where the setting holds
    ],
)
def test_places_off_the_rivers(netherlands, lat, lon, region, rules):
    assert netherlands(lat, lon) == Waters(rules, region)


def test_a_scenario_finds_its_regions_beside_it(tmp_path):
    head, _, rest = (EXAMPLES / "across-a-boundary.toml").read_text().partition("[[regions]]")
    region, _, rest = rest.partition("[[fairways]]")
    (tmp_path / "river.toml").write_text(f"version = 1\n[[regions]]{region}")
    (tmp_path / "voyage.toml").write_text(f'{head}regions = "river.toml"\n[[fairways]]{rest}')
    assert [each.name for each in load_scenario(tmp_path / "voyage.toml").settings.regions] == ["Upper river"]


def test_across_a_boundary_the_same_meeting_ends_the_other_way_round():
    first, second = (each.text for each in example("across-a-boundary")[1].encounters)
    assert first == "Brandgans gives way to Aalscholver: BPR 6.04(2)"
    assert second == "Aalscholver leaves way for Casarca, to pass port to port: RPR 6.04(1)"
