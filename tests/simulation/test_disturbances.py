"""Wind, GNSS error, model error and outages, and how the core copes with them."""

import random
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import (
    BARGE,
    NORTH,
    canal,
    fallback,
    intention,
    meeting_document,
    passage,
    sailed,
    scenario_of,
    ship_entry,
    situation,
    straight,
)
from vaarweg.config.errors import InputError
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import StaticReport
from vaarweg.nautical.vessel import Fix
from vaarweg.simulation.scenarios.disturbances import GnssSettings
from vaarweg.simulation.scenarios.scenario_file import LinkSettings
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.instruments import Measured, Receiver
from vaarweg.simulation.world.link import Link
from vaarweg.simulation.world.transponder import Transponder

WESTERLY = {"wind_from_deg": 270, "wind": {"speed_mps": 8, "gusts": 0}}


def alone(ship=None, **more):
    document = meeting_document(**more) | {"ships": [ship_entry("A", [[0, -450], [0, 0]], **ship or {})]}
    return sailed(scenario_of(document))[0].voyages[0]


def test_a_position_error_has_its_size_and_lasts_from_fix_to_fix():
    receiver, true = Receiver(GnssSettings(jitter_m=0), "seed"), Measured(Point(0, 0), Point(0, 0), 0.0)
    east_m = np.array([receiver.measure(10.0 * k, true).position.east_m for k in range(20_000)])
    assert east_m.std() == pytest.approx(1.5, rel=0.05)
    assert np.corrcoef(east_m[:-6], east_m[6:])[0, 1] == pytest.approx(np.exp(-1), abs=0.05)


def test_a_ship_steers_by_its_fix_and_so_wanders_with_it():
    assert abs(alone().cross_track_m).max() < 0.01
    assert 0.5 < abs(alone(gnss={}).cross_track_m).max() < 6


def test_in_a_cross_wind_a_ship_crabs_along_its_line_and_says_so():
    voyage = alone(**WESTERLY)
    heading = voyage.states[120].heading
    assert np.degrees(heading) == pytest.approx(-1.3, abs=0.2)
    assert abs(voyage.cross_track_m[120:]).max() < 0.3
    assert voyage.decisions[-3].plan.track.heading[-1] == pytest.approx(heading, abs=0.003)


def test_the_plans_allow_for_a_head_wind():
    voyage = alone(wind_from_deg=0, wind={"speed_mps": 20, "gusts": 0})
    plan = next(each.plan for each in voyage.decisions if each.time_s > 40)
    assert plan.track.position_at(140).north_m == pytest.approx(voyage.states[140].position.north_m, abs=2)


def test_the_ship_responds_by_its_true_dynamics_and_the_core_is_not_told():
    voyages = (alone({"at_rest": True, "dynamics": {"acceleration": k}}, duration_s=30) for k in (1, 0.5))
    usual, weak = voyages
    assert weak.speeds_mps[-1] == pytest.approx(usual.speeds_mps[-1] / 2, rel=0.1)
    assert weak.passage.vessel == usual.passage.vessel


def test_an_outage_takes_the_plans_and_leaves_ais():
    link, plan = (
        Link(LinkSettings(outages_s=[(10, 20)]), random.Random(0)),
        intention(1, straight((0, 0), NORTH)),
    )
    for message in (*(replace(plan, time_s=time_s) for time_s in (9.0, 10.0, 20.0)), StaticReport(15.0, 1)):
        link.send(message, [2])
    assert [type(event).__name__ for _, event in link.deliveries(30)] == ["Heard", "Heard", "StaticReport"]


def test_a_models_transponder_reports_sooner():
    ship = Ship(BARGE, canal(), Fix(0.0, Point(0, 0), 0.0, 3.0))
    transponder, times = Transponder(ship, random.Random(0), intervals=0.2), []
    for time_s in range(20):
        ship.state = replace(ship.state, time_s=time_s)
        times += [each.time_s for each in transponder.due() if not isinstance(each, StaticReport)]
    assert set(np.diff(times)) == {2}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wind": {"speed_mps": 5}}, "wind_from_deg: is needed"),
        ({"link": {"outages_s": [[20, 10]]}}, r"link.outages_s: should be \[from, to\]"),
        ({"gnss": {"position": 1}}, "Did you mean position_m"),
    ],
)
def test_a_bad_disturbance_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        scenario_of(meeting_document(**keys))


def blown(voyage, *others, speed_mps):
    plain = situation(voyage, *others, cooperating=False)
    return replace(plain, fix=replace(plain.fix, speed_mps=speed_mps, leeway_mps=0.15))


def test_a_ship_leaves_room_for_its_stern_at_the_downwind_bank():
    voyage = passage(((21, -600), (21, 1500)), canal(60))
    assert undisturbed(situation(voyage)).plan.cross_track_m[-1] == pytest.approx(0, abs=0.1)
    assert undisturbed(blown(voyage, speed_mps=3.0)).plan.cross_track_m[-1] < -5


def test_a_plan_to_stop_in_a_cross_wind_shows_the_drift():
    plan = undisturbed(replace(blown(passage(), speed_mps=0.0), held_speed_mps=0.0)).plan
    assert plan.cross_track_m[-1] == pytest.approx(0.15 * plan.track.times[-1], rel=0.05)


@pytest.mark.parametrize(("ahead_m", "stops"), [(200, False), (100, True)])
def test_in_a_cross_wind_a_ship_keeps_moving_until_only_a_stop_avoids_another(ahead_m, stops):
    voyage = passage(((0, 0), (0, 1500)), canal(26))
    plan, _ = fallback(blown(voyage, ((0, ahead_m), NORTH, 0.0, None), speed_mps=0.7))
    assert (plan.speeds_mps.min() < 0.1) == stops


def test_a_ship_waits_at_a_narrows_in_a_cross_wind_without_drifting_onto_the_bank():
    north_m = [-1500, -200, -50, 50, 200, 1500]
    fairway = {"centreline": [[0, each] for each in north_m], "width_m": [75, 75, 20, 20, 75, 75]}
    own = ship_entry("A", [[17, -620], [17, -320], [0, -150], [0, 0]], length_m=67, beam_m=8.2)
    other = ship_entry("B", [[-17, 600], [-17, 320], [0, 150], [0, -150], [-17, -320], [-17, -900]])
    document = {"fairways": [fairway], "ships": [own, other | {"control": "scripted"}], **WESTERLY}
    run, summary = sailed(scenario_of(document))
    assert summary.faults == []
    assert run.voyages[0].speeds_mps.min() < 1.5
