"""Every kind of duty, sailed."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import example, meeting_document, sailed, scenario_of, ship_entry
from vaarweg.nautical.duties import Manner, Role
from vaarweg.onboard.assembly.time_limit import TimeLimitedRules
from vaarweg.onboard.events import Topic
from vaarweg.simulation.scenarios.scenario import EXAMPLES, load_scenario

CANAL = [{"centreline": [[0, -3000], [0, 3000]], "width_m": 70}]


def clean(document):
    run, summary = sailed(scenario_of(document))
    assert not summary.faults and not [each for each in summary.notices if each.topic is Topic.ALARM]
    return (*run.voyages, summary)


def abeam(own, other):
    """When they pass, and how far to the own ship's starboard the other is then."""
    moment = int(own.track.distances_to(other.track).argmin())
    return moment, other.states[moment].position.seen_from(
        own.states[moment].position, own.states[moment].heading
    )[1]


def neck(half_m, current_mps=0.0):
    north = (-4000, -half_m - 160, -half_m, half_m, half_m + 160, 4000)
    widths_m = [60, 60, 15, 15, 60, 60]
    return [{"centreline": [[0, n] for n in north], "width_m": widths_m, "current_mps": current_mps}]


def zone(from_m, to_m, **terms):
    area = [[-99, from_m], [99, from_m], [99, to_m], [-99, to_m]]
    return [{"name": "zone", "coordinates": "metres", "area": area, **terms}]


def test_under_the_blue_sign_they_pass_starboard_to_starboard_and_both_show_it_until_then():
    up, down = example("blue-sign")[0].voyages
    moment, aside_m = abeam(up, down)
    assert aside_m > 10
    for ship in (up, down):
        shown, struck = ship.signals[0], ship.signals[-1]
        assert not any(each.sound for each in ship.signals)
        assert shown.blue_sign and not struck.blue_sign and shown.time_s < 20 < moment < struck.time_s


def test_one_situation_ends_differently_under_the_two_laws():
    def steps_aside(rules):
        voyages = example(f"launch-and-barge-{rules}")[0].voyages
        return [each.name for each in voyages if abs(each.cross_track_m).max() > 3]

    assert (steps_aside("bpr"), steps_aside("rpr")) == (["Aalscholver"], ["Kievit"])


def test_the_upstream_ship_waits_below_a_narrows_and_the_other_does_not_slow():
    down, up = example("narrows")[0].voyages
    assert up.states[abeam(up, down)[0]].position.east_m > 60 + up.passage.vessel.hull.length_m
    assert down.speeds_mps.min() > 0.95 * down.passage.vessel.speed_mps


def test_a_ship_holds_position_in_a_current_before_a_narrows_longer_than_its_horizon():
    ships = [ship_entry("Down", [[0, -800], [0, 1200]]), ship_entry("Up", [[0, 1000], [0, -700]])]
    down, up, _ = clean({"fairways": neck(600, 0.6), "ships": ships})
    assert up.states[abeam(up, down)[0]].position.north_m > 650
    assert np.diff(up.track.north).max() < 0.05 and up.speeds_mps.min() < 1.1


def test_the_own_ship_waits_for_a_silent_ship_that_takes_a_narrows_out_of_turn():
    ships = [
        ship_entry("A", [[0, -560], [0, 400]]),
        ship_entry("B", [[0, 650], [0, -900]], control="scripted"),
    ]
    own, other, _ = clean({"fairways": neck(60), "ships": ships})
    assert own.duties[0].duty.role is Role.STAND_ON
    assert own.states[abeam(own, other)[0]].position.north_m < -100


def test_a_barge_does_not_run_down_a_small_craft_that_should_give_way_on_the_rhine():
    small = {"length_m": 8, "beam_m": 2.5, "speed_mps": 1.2, "control": "scripted"}
    ships = [
        ship_entry("Barge", [[15, -600], [15, 500]]),
        ship_entry("Sloop", [[15, -300], [15, 900]], **small),
    ]
    barge, _, summary = clean({"fairways": CANAL, "ships": ships, "rules": "rpr"})
    assert {(each.duty.role, each.duty.overtakes) for each in barge.duties[:1]} == {(Role.STAND_ON, True)}
    assert summary.least_clearance_m > 8


def test_a_ship_stays_astern_where_overtaking_is_banned_and_overtakes_after_it():
    ships = [
        ship_entry("Fast", [[15, -900], [15, 900]], speed_mps=3.6),
        ship_entry("Slow", [[15, -650], [15, 900]], speed_mps=1.6),
    ]
    fast, slow, _ = clean(
        {"fairways": CANAL, "ships": ships, "regions": zone(-2000, -200, no_overtaking=True)}
    )
    assert [each.duty.manner for each in fast.duties] == [Manner.STAY_ASTERN, Manner.PLAIN]
    lead_m = slow.track.at(fast.track.times).north - fast.track.north
    assert lead_m[fast.track.north < -200].min() > 80 and lead_m[-1] < 0


def test_a_ship_has_slowed_to_a_speed_limit_where_it_begins_and_it_is_no_delay():
    fairways = [CANAL[0] | {"current_mps": 0.5}]
    ships = [ship_entry("A", [[15, -700], [15, 700]])]
    ship, summary = clean(
        {"fairways": fairways, "ships": ships, "regions": zone(-200, 200, speed_limit_mps=2)}
    )
    over_the_ground = np.diff(ship.track.north)[abs(ship.track.north[1:]) < 200]
    assert over_the_ground.min() > 1.9 and over_the_ground.max() < 2.03
    assert ship.speeds_mps[-1] > 2.95 and summary.mean_delay < 0.06


def test_a_ship_in_the_main_fairway_helps_one_that_enters_and_is_forced_to_nothing_abrupt():
    fairways = [*CANAL, {"centreline": [[0, 0], [1500, 0]], "width_m": 70, "rank": "secondary"}]
    ships = [
        ship_entry("Main", [[15, -600], [15, 500]]),
        ship_entry("Out", [[600, 15], [-15, 15], [-15, -450]]),
    ]
    main, out, _ = clean({"fairways": fairways, "ships": ships})
    assert (out.duties[0].duty.role, out.duties[0].duty.manner) == (Role.GIVE_WAY, Manner.COOPERATE)
    assert main.speeds_mps.min() > 2.4 and out.speeds_mps.min() < main.speeds_mps.min()


def test_a_swap_of_roles_saves_time_and_is_recorded_and_needs_the_setting(tmp_path):
    lawful = tmp_path / "lawful.toml"
    lawful.write_text((EXAMPLES / "swapped-roles.toml").read_text().replace("swap_roles = true", ""))
    swapped, kept = example("swapped-roles")[1], sailed(load_scenario(lawful))[1]
    assert sum(ship.arrived_s for ship in kept.ships) - sum(ship.arrived_s for ship in swapped.ships) > 20
    assert [(each.topic, "swap" in each.text) for each in swapped.notices] == [(Topic.DEPARTURE, True)]
    assert not kept.notices


@pytest.mark.parametrize("trouble", ["raise RuntimeError", "while True: pass"])
def test_a_rule_set_that_raises_or_hangs_gives_an_alarm_and_both_keep_clear(trouble):
    class Broken:
        title = "Broken"

        def decide(self, meeting):
            exec(trouble)

    scenario = scenario_of(meeting_document())
    worker = replace(scenario.worker, rules=TimeLimitedRules(Broken(), limit_s=0.1), regional={})
    run, summary = sailed(replace(scenario, worker=worker))
    assert all(f"in the rule set at {__file__}" in fault for fault in summary.faults)  # and no contact
    assert f", line {Broken.decide.__code__.co_firstlineno + 1}: " in summary.faults[0]
    assert {each.ship for each in summary.notices if each.topic is Topic.ALARM} == {"A", "B"}
    assert {each.duty.role for voyage in run.voyages for each in voyage.duties} == {Role.GIVE_WAY}
