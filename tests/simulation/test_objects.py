"""Uncharted objects in a scenario: how they are given, how they move, and how a run among them is judged."""

import math

import numpy as np
import pytest

from tests.builders import example, sailed, scenario_of
from vaarweg.config.errors import InputError
from vaarweg.onboard.events import Topic
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted

BUOY = {"name": "the buoy", "position": [0, 50], "radius_m": 0.5}
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def document(*objects, **ship):
    boat = {"name": "A", "length_m": 5.5, "beam_m": 2.0, "speed_mps": 2.0, "route": [[0, 0], [0, 90]]}
    canal = {"centreline": [[0, -20], [0, 300]], "width_m": 40}
    return {"fairways": [canal], "ships": [boat | ship], "objects": list(objects)}


def test_a_canoe_follows_its_route_and_stays_where_that_ends():
    route = [(0, 0), (0, 10), (0, 10), (10, 10)]
    canoe = Uncharted(ObjectSettings(name="canoe", length_m=4, beam_m=1, route=route, speed_mps=2))
    track = canoe.track(np.array([0.0, 2.0, 7.0, 99.0]))
    assert list(zip(track.east, track.north, strict=True)) == [(0, 0), (0, 4), (4, 10), (10, 10)]
    assert track.heading == pytest.approx([0, 0, math.pi / 2, math.pi / 2])
    assert canoe.outlines(np.array([7.0]))[0].bounds == pytest.approx((2, 9.5, 6, 10.5))


def test_an_outline_stays_where_it_was_drawn():
    outline = [(3, 1), (9, 2), (4, 7)]
    pier = Uncharted(ObjectSettings(name="pier", outline=outline))
    assert pier.corners(np.array([50.0]))[0] == pytest.approx(np.array(outline))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"radius_m": 1}, "needs one of outline, position and route"),
        ({"position": [0, 0], "outline": SQUARE}, "no more than one"),
        ({"position": [0, 0], "length_m": 3}, "either radius_m, or length_m and beam_m"),
        ({"outline": SQUARE, "radius_m": 1}, "leave out radius_m"),
        ({"outline": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "not cross itself"),
        ({"outline": SQUARE, "heading_deg": 10}, "only for an object with a position"),
        ({"route": SQUARE, "radius_m": 1}, "route and speed_mps go together"),
        ({"route": [[1, 1], [1, 1]], "radius_m": 1, "speed_mps": 1}, "two different points"),
        ({"position": [0, math.nan], "radius_m": 1}, "position"),
    ],
)
def test_an_object_that_makes_no_sense_is_refused_with_its_place(entry, message):
    with pytest.raises(InputError, match=rf"objects\[1\].*{message}"):
        scenario_of(document(BUOY, {"name": "bad"} | entry))


def test_two_lidars_of_one_name_are_refused():
    with pytest.raises(InputError, match=r"ships\[0\].*a name of its own"):
        scenario_of(document(lidars=[{}, {"yaw_deg": 180}]))


def test_without_a_lidar_the_ship_hits_what_is_uncharted_and_that_is_a_fault():
    aside = BUOY | {"name": "the pile", "position": [4.5, 70]}
    _, summary = sailed(scenario_of(document(BUOY, aside)))
    assert summary.faults == ["A hits the buoy at 24 s."]
    assert (summary.contacts, summary.least_clearance_m) == (1, 0)
    assert [(each.name, each.clearance_m) for each in summary.objects] == [("the buoy", 0), ("the pile", 3)]


def test_a_lidar_that_falls_silent_raises_an_alarm_and_the_ship_stops_short_of_what_it_never_saw():
    far = BUOY | {"position": [0, 70]}
    lidar = {"range_m": 40, "silent_from_s": 5}
    run, summary = sailed(scenario_of(document(far, lidars=[lidar]) | {"duration_s": 50}))
    assert summary.contacts == 0
    assert Topic.ALARM in {notice.topic for notice in summary.notices}
    assert run.voyages[0].speeds_mps[-1] < 0.1


@pytest.mark.parametrize("name", ["uncharted", "convoy"])
def test_in_the_examples_every_ship_sees_the_objects_and_passes_them(name):
    run, summary = example(name)
    assert len(summary.objects) == len(run.scenario.objects)
    assert all(1.2 < each.clearance_m < 8 for each in summary.objects)
    assert all(voyage.arrived and voyage.seen for voyage in run.voyages)
