import json
import math

import pytest

from vaarweg.config.errors import InputError
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.simulation.benchmarks.situations import main
from vaarweg.simulation.results.summary_file import Summary
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.terminal import print_summary

MILE_DEG = 1852 / 111_285  # of latitude, at 53 N


def place(miles_north):
    return {"lat": 53 + miles_north * MILE_DEG, "lon": 4.0}


def legs(*miles, knots=10):
    return [{"position": place(each), "leg": {"sog": knots}} for each in miles]


def situation(own=None, **target):
    """Head-on, with a target whose waypoints end before they meet."""
    static = {"name": "Stern", "mmsi": 244999001, "dimensions": {"length": 60, "width": 10}}
    return {
        "schemaVersion": "0.2.0",
        "title": "Off Texel",
        "ownShip": own or {"static": static, "waypoints": legs(0, 1.2)},
        "targetShips": [{"waypoints": legs(1.5, 1.4), **target}],
    }


@pytest.fixture
def read(tmp_path):
    def load(document):
        (tmp_path / "sea.json").write_text(json.dumps(document))
        return load_scenario(tmp_path / "sea.json")

    return load


def test_the_own_ship_cooperates_under_colregs_on_open_water(read):
    settings = read(situation()).settings
    own, target = settings.ships
    assert (settings.name, settings.rules, settings.fairways[0].rank) == ("Off Texel", "colregs", "open")
    assert (own.name, own.control, own.length_m, own.beam_m) == ("Stern", "cooperative", 60, 10)
    assert own.speed_mps == pytest.approx(5.144, abs=0.001)
    assert own.route[-1] == pytest.approx((0, 1.2 * 1852), abs=1)
    assert (target.name, target.control, target.length_m) == ("Target 1", "scripted", 100)
    assert settings.mmsis == [244999001, 244999002]


def test_a_target_sails_on_past_its_last_waypoint_until_the_run_ends(read):
    scenario = read(situation())
    target = scenario.passages[1]
    assert target.line.length_m > target.vessel.speed_mps * scenario.duration_s
    assert math.cos(target.line.direction_at(target.line.length_m)) == pytest.approx(-1)


def test_the_earlier_snake_case_form_with_only_initial_states(read):
    def ship(miles, cog):
        position = {"latitude": place(miles)["lat"], "longitude": 4.0}
        initial = {
            "position": position,
            "sog": 6,
            "cog": cog,
            "heading": 5,
            "nav_status": "Engaged in fishing",
        }
        return {"static": {"name": "Twin", "mmsi": 244000001, "length": 30, "width": 8}, "initial": initial}

    own, target = read({"own_ship": ship(0, 90), "target_ships": [ship(1, 135)]}).settings.ships
    assert own.route[-1] == pytest.approx((3 * 1852, 0), abs=1)
    assert (target.name, target.length_m, target.hampered) == ("Twin (1)", 30, "fishing")
    assert target.mmsi != own.mmsi


def test_the_hull_is_placed_about_the_reference_point(read):
    target = read(situation(static={"dimensions": {"a": 90, "b": 10, "c": 5, "d": 15}})).settings.ships[1]
    assert (target.length_m, target.beam_m) == (100, 20)
    assert target.route[0] == pytest.approx((-5, 1.5 * 1852 - 40), abs=1)


@pytest.mark.parametrize(
    ("ship_type", "status", "expected"),
    [
        ("Passenger/Ro-Ro Cargo Ship", 0, {"passengers": True}),
        ("Fishing", "Under way using engine", {}),
        ("Cargo", "Restricted manoeuverability", {"hampered": Hampered.RESTRICTED}),
        (80, "not_under_command", {"hampered": Hampered.NOT_UNDER_COMMAND}),
        ("Sailing", None, {"propulsion": Propulsion.SAIL}),
        ("Sailing", "Under way using engine", {}),
        ("Tug", "Power-driven vessel towing astern", {"tug": True, "convoy": True}),
    ],
)
def test_type_and_status_become_the_particulars(read, ship_type, status, expected):
    scenario = read(situation(static={"shipType": ship_type}, initial={"navStatus": status}))
    assert scenario.passages[1].vessel.particulars == Particulars(
        **{"propulsion": Propulsion.MOTOR, **expected}
    )


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            situation(waypoints=legs(3, 2) + legs(1, knots=6)),
            "targetShips[0].waypoints[2]: sog is 6 knots, but 10",
        ),
        (situation(waypoints=legs(3, 2, knots=0)), "targetShips[0].waypoints[0]: sog should be from 0.1"),
        (situation(waypoints=legs(3, 2, knots=None)), "targetShips[0]: has no speed"),
        (situation(waypoints=legs(3)), "targetShips[0]: has no course"),
        (situation(waypoints=legs(300, 2)), "targetShips[0]: has a position more than 250 km"),
        (
            situation(waypoints=[{"position": {"lon": 4}}]),
            "targetShips[0].waypoints[0].position.lat: is missing",
        ),
        (situation(initial={"navStatus": "Adrift"}), "targetShips[0].initial.navStatus: should be an AIS"),
        (
            situation(static={"dimensions": {"length": 401}}),
            "targetShips[0].static.dimensions.length: should be",
        ),
        (situation({"initial": {"sog": 5}}), "ownShip: has no position"),
        (
            situation({"static": {"dimensions": {"length": 1, "width": 0.1}}, "waypoints": legs(0, 40)}),
            "ownShip.waypoints: is longer",
        ),
        ({"ownShip": {}}, "targetShips: is missing"),
        ({"ownShip": {}, "encounters": []}, "has encounters to generate"),
    ],
)
def test_bad_input_is_refused_in_the_files_own_terms(read, document, message):
    with pytest.raises(InputError) as refused:
        read(document)
    assert f"sea.json: {message}" in str(refused.value)


def test_a_folder_is_sailed_and_tabulated(tmp_path, capsys):
    (tmp_path / "sea.json").write_text(json.dumps(situation()))
    assert main([str(tmp_path), "--out", str(tmp_path / "out")]) == 0
    summary = json.loads((tmp_path / "out/sea/summary.json").read_text())
    (finding,), ruling = summary["compliance"], summary["encounters"][0]
    assert (ruling["pass_side"], ruling["manner"], ruling["inferred"]) == ("port", "plain", False)
    assert ("Stern", "S") in [(signal["ship"], signal["sound"]) for signal in summary["signals"]]
    assert (finding["ship"], finding["other"], finding["kind"]) == ("Stern", "Target 1", "head_on")
    printed = capsys.readouterr().out
    assert f"| 1 | 0 | 0 | {finding['clearance_m']:.0f} m |" in printed
    assert "| Head-on | 1 |" in printed
    print_summary(Summary(**summary), tmp_path)
    assert f"COLREGs: Stern with Target 1, head-on: {finding['verdict']}" in capsys.readouterr().out


def test_a_folder_with_no_situations_is_refused(tmp_path, capsys):
    assert main([str(tmp_path)]) == 2
    assert "has no .json files" in capsys.readouterr().err
