"""Bridges and locks as a simulated ship meets them, with the MMG hull. The canal runs east."""

import numpy as np
import pytest

from tests.builders import sailed, scenario_of
from tests.sea import Sea
from vaarweg.config.errors import InputError
from vaarweg.onboard.events import Action, Mode
from vaarweg.simulation.results.strikes import strikes

BARGE = {"length_m": 38, "beam_m": 5, "speed_mps": 2.8, "air_draught_m": 5, "max_astern_mps": 1}
GATES = [{"line": [[east, -30], [east, 30]]} for east in (0, 90)]


def ship(name="A", route=((-500, -18), (300, -18)), **more):
    return BARGE | {"name": name, "route": route, **more}


def bridge(*openings):
    spans = [{"from_m": 21 * k, "to_m": 21 * k + 18, **each} for k, each in enumerate(openings)]
    return {"bridges": [{"name": "road bridge", "line": [[0, -30], [0, 30]], "openings": spans}]}


def high(*headrooms_m):
    return bridge(*({"headroom_m": each} for each in headrooms_m))


def canal(*ships, current_mps=0.0, **more):
    water = {"centreline": [[-1500, 0], [1500, 0]], "width_m": 60, "current_mps": current_mps}
    return scenario_of({"fairways": [water], "ships": ships or [ship()], "hull": "mmg", **more})


def north_at_the_bridge(scenario):
    passage = scenario.passages[0]
    return passage.underpasses[0].place.north_m


def mark(sign, east, north, **more):
    return {"sign": sign, "position": [east, north], **more}


@pytest.mark.parametrize(
    ("more", "between_m"),
    [
        (high(7, 7, 7), (-30, -12)),
        (high(4, 7, 7), (-9, 9)),
        (high(5.05, None, 7), (12, 30)),
        (high(7, 7, 7) | {"marks": [mark("A.1", 0, -21, heading_deg=90)]}, (-9, 9)),
        (high(7, 7, 7) | {"marks": [mark("A.1", 0, -21, heading_deg=270)]}, (-30, -12)),
        (high(7, 7, 7) | {"marks": [mark("D.1", 0, 0)]}, (-9, 9)),
        (high(4, 7, 4) | {"marks": [mark("A.10", 0, 0), mark("A.10", 0, 8)]}, (0, 8)),
    ],
)
def test_the_line_goes_through_the_right_opening(more, between_m):
    assert between_m[0] + 2.5 < north_at_the_bridge(canal(**more)) < between_m[1] - 2.5


def test_two_ships_take_one_opening_in_turn():
    run, summary = sailed(
        canal(ship(beam_m=6.6), ship("B", [[480, 18], [-300, 18]], beam_m=6.6), **high(4, 7, 4))
    )
    assert summary.faults == []
    assert any("room for one" in each.reason for each in summary.encounters)
    at_s = [np.abs(each.track.east).argmin() for each in run.voyages]
    assert abs(at_s[0] - at_s[1]) > 30


@pytest.mark.parametrize(
    ("more", "air_draught_m", "says"),
    [
        (high(4, None, 4), 5, "is too low: it has 4 m"),
        (high(None, None, None), 5, "height of the road bridge is not known"),
        (high(9, 9, 9), None, "no air_draught_m"),
        ({"cables": [{"line": [[0, -40], [0, 40]]}]}, 5, "height of the cable is not known"),
    ],
)
def test_what_is_not_known_to_be_clear_stops_the_ship_and_it_says_why(more, air_draught_m, says):
    run, summary = sailed(canal(ship(air_draught_m=air_draught_m), duration_s=330, **more))
    track = run.voyages[0].track
    assert track.east.max() < -40
    assert np.ptp(track.east[-40:]) < 1
    assert any(says in each.text for each in summary.notices if each.topic == "waiting")


def test_a_later_green_changes_nothing_before_it():
    def opens_at(time_s):
        spans = {"headroom_m": 1}, {"headroom_m": 1, "green_s": [[time_s, 3000]]}
        return sailed(canal(current_mps=0.4, **bridge(*spans)))

    (soon, first), (late, second) = opens_at(250), opens_at(330)
    assert first.faults == second.faults == []
    assert soon.voyages[0].states[:250] == late.voyages[0].states[:250]
    assert late.voyages[0].arrived_s > soon.voyages[0].arrived_s + 60
    assert "strikes the road bridge" in next(
        strikes(soon.voyages[0], {"bridges[0].openings[1]": [(900, 990)]})
    )


def test_nobody_overtakes_at_a_lock_or_enters_a_full_one():
    ships = ship(route=[[-330, -18], [300, -18]], speed_mps=2), ship("B", [[-480, -18], [300, -18]])
    run, summary = sailed(canal(*ships, locks=[{"gates": GATES}], proceed_after_s=20))
    first, second = (each.track.east for each in run.voyages)
    assert summary.faults == []
    assert "BPR 6.28" in {each.article for each in summary.encounters}
    assert (second[: len(first)][first < 70] < -19).all()


def at_a_lock(**more):
    return Sea(canal(ship(route=[[-1300, -18], [300, -18]], **more), locks=[{"gates": GATES}]).passages[0])


def test_one_proceed_opens_one_gate_and_a_stop_withdraws_it():
    sea = at_a_lock().sail(400)
    assert sea.command(Action.PROCEED).text == "Proceeding through the first gate of the lock."
    sea.command(Action.STOP), sea.command(Action.ENGAGE), sea.sail(150)
    assert sea.ship.state.position.east_m < -40
    assert sea.command(Action.PROCEED).accepted
    assert "already" in sea.command(Action.PROCEED).text
    assert 19 < sea.sail(300).ship.state.position.east_m < 71
    assert str(sea.core.mission.doing) == "lie in the lock"
    assert sea.command(Action.PROCEED).text == "Proceeding through the far gate of the lock."
    assert sea.sail(120).ship.state.position.east_m > 120


def test_a_ship_that_cannot_go_astern_is_handed_back_five_minutes_before_a_lock():
    sea = at_a_lock(max_astern_mps=0)
    while sea.mode is Mode.ENGAGED:
        sea.sail(1)
    assert -(sea.ship.state.position.east_m + 19) / 2.8 == pytest.approx(300, abs=3)
    assert "handed_back" in sea.alarms
    assert "by hand" in sea.command(Action.ENGAGE).text


def test_a_ship_that_cannot_stop_before_a_closed_gate_raises_an_alarm():
    sea = Sea(canal(ship(route=[[-60, -18], [300, -18]]), locks=[{"gates": GATES}]).passages[0]).sail(6)
    assert "cannot stop before the first gate" in sea.supervisor.panel.active["unsafe"].text


@pytest.mark.parametrize(
    ("more", "says"),
    [
        (
            {"locks": [{"gates": [GATES[0], {"line": [[40, -30], [40, 30]]}]}]},
            r"too short.* at 51\.99984, 5\.00000",
        ),
        (bridge({}, {}, {}, {}), "should be less than to_m, and lie on the line"),
        ({"marks": [mark("B.6", 0, 0)]}, "speed_kmh"),
        ({"locks": [{"gates": [GATES[0] | {"green_s": [[9, 3]]}]}]}, "the lesser first"),
    ],
)
def test_bad_structures_are_refused(more, says):
    with pytest.raises(InputError, match=says):
        canal(origin={"lat": 52, "lon": 5}, **more)
