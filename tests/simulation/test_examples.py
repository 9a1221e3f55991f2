"""The experiments of Tran et al., section V, and the other shipped examples."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import example, sailed
from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.tuning import least_gap_m
from vaarweg.onboard.events import Topic
from vaarweg.simulation.scenarios.scenario import example_names, load_scenario

A, B, C, D = "Aalscholver", "Brandgans", "Casarca", "Dodaars"


def voyages(name):
    return {voyage.name: voyage for voyage in example(name)[0].voyages}


def stands_on(voyage):
    return abs(voyage.cross_track_m).max() < 1 and voyage.speeds_mps[:-2].min() > 0.98 * voyage.speeds_mps[0]


def at_the_crossing_s(voyage):
    return np.hypot(voyage.track.east, voyage.track.north).argmin()


def starboard_m_when_closest(own, other):
    k = own.track.distances_to(other.track).argmin()
    return other.track.position(k).seen_from(own.track.position(k), own.track.heading[k])[1]


@pytest.mark.parametrize("name", example_names())
def test_every_example_is_sailed_safely_by_the_optimiser_with_no_alarm(name):
    run, summary = example(name)
    assert summary.faults == []
    vessel = run.voyages[0].passage.vessel
    usual_m = least_gap_m(vessel, vessel.hull) if run.scenario.objects else 6
    assert summary.least_clearance_m > (vessel.least_gap_m or usual_m)
    assert summary.fallback_cycles <= 0.02 * summary.conflict_cycles > 0
    assert not [notice for notice in summary.notices if notice.topic is Topic.ALARM]


@pytest.mark.parametrize(
    ("name", "rulings"),
    [
        ("head-on", {(B, A, "6.04(2)")}),
        ("crossing-starboard-side", {(A, B, "6.17(2)")}),
        ("crossing-from-starboard", {(B, A, "6.17(4)")}),
        ("three-ships", {(B, A, "6.17(2)"), (C, A, "6.17(4)"), (B, C, "6.04(2)")}),
        (
            "four-ships",
            {(B, A, "6.17(2)"), (C, A, "6.04(2)"), (D, A, "6.17(2)"), (C, B, "6.17(4)"), (D, C, "6.17(4)")},
        ),
    ],
)
def test_who_gives_way_and_that_the_other_stands_on(name, rulings):
    expected = {f"{a} gives way to {b}: BPR {n}" for a, b, n in rulings}
    if name == "four-ships":  # their sidesteps bring these two head-on
        expected.add(f"{B} and {D} both give way, to pass port to port: BPR 6.04(4)")
    assert {each.text for each in example(name)[1].encounters} == expected
    yielding = {ruling[0] for ruling in rulings}
    assert {ship for ship, voyage in voyages(name).items() if not stands_on(voyage)} == yielding


@pytest.mark.parametrize(
    ("name", "first", "second"), [("crossing-starboard-side", B, A), ("crossing-from-starboard", A, B)]
)
def test_the_ship_that_gives_way_crosses_astern(name, first, second):
    assert at_the_crossing_s(voyages(name)[first]) + 10 < at_the_crossing_s(voyages(name)[second])


def test_giving_way_is_one_slowing_and_not_a_hunting_throttle():
    speeds_mps = voyages("crossing-from-starboard")[B].speeds_mps[:-2]
    assert abs(np.diff(speeds_mps)).sum() < 2.2 * np.ptp(speeds_mps)


@pytest.mark.parametrize("name", ["head-on", "river-bend"])
def test_a_meeting_is_port_to_port(name):
    assert starboard_m_when_closest(voyages(name)[A], voyages(name)[B]) < -10


def test_in_mid_channel_both_turn_to_starboard():
    assert all(voyage.cross_track_m.max() > 6 for voyage in voyages("river-bend").values())


def test_the_overtaker_passes_to_port_and_disturbs_nobody():
    ships = voyages("overtaking")
    assert starboard_m_when_closest(ships[A], ships[B]) < -10
    assert stands_on(ships[A])
    assert stands_on(ships[C])


def test_the_deadlock_is_found_and_the_lightest_ends_it():
    _, summary = example("deadlock")
    assert [(notice.topic, notice.ship) for notice in summary.notices] == [
        (Topic.DEADLOCK, D),
        (Topic.DEPARTURE, D),
    ]
    assert [each.ships for each in summary.encounters if each.conceded] == [(D, A)]
    ships = voyages("deadlock")
    assert sorted(ships, key=lambda name: at_the_crossing_s(ships[name])) == [A, B, C, D]


def test_against_a_silent_ship_the_own_ship_stands_on_first_and_acts_in_time():
    (notice,) = example("silent-ship")[1].notices
    speeds_mps = voyages("silent-ship")[A].speeds_mps
    assert notice.topic is Topic.LAST_MOMENT
    assert speeds_mps[: int(notice.time_s)].min() > 2.95 > 2.6 > speeds_mps.min()


def test_the_own_ship_does_not_turn_towards_a_silent_ship_that_may_yet_give_way():
    voyage = voyages("silent-ship")[A]
    assert abs(voyage.cross_track_m).max() < voyage.passage.vessel.hull.beam_m


@pytest.mark.parametrize("planner", ["fairway", "baseline"])
def test_the_gap_between_the_planned_and_the_broadcast_track_shrinks_with_more_rounds(planner):
    """Section V-A2."""

    def gap_m(rounds):
        run, _ = sailed(
            replace(load_scenario("head-on", planner), rounds=Rounds(rounds, rounds), duration_s=3)
        )
        assert len(run.voyages[1].decisions) == rounds
        return run.voyages[1].decisions[-1].consensus_gap_m

    gaps_m = [gap_m(rounds) for rounds in (1, 3, 10)]
    assert gaps_m == sorted(gaps_m, reverse=True)
    assert gaps_m[2] < 0.05 * gaps_m[0]


def test_the_baseline_clears_a_meeting_by_itself():
    _, summary = sailed(load_scenario("head-on", "baseline"))
    assert (summary.faults, summary.planner) == ([], "baseline")
    assert summary.fallback_cycles <= 0.1 * summary.conflict_cycles
