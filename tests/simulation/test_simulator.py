import math
import random
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from pyais import encode_dict

from tests.builders import BARGE, canal, meeting_document, passage, sailed, scenario_of, ship_entry, start_of
from vaarweg.guidance.planning import PlanningError
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport, StaticReport
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.events import Topic
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.benchmarks.planner import TimedSimulator, converging_ships
from vaarweg.simulation.scenarios.scenario_file import LinkSettings
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.link import Link
from vaarweg.simulation.world.transponder import Transponder, reporting_interval_s


def states(ship, order, seconds):
    for time_s in range(1, seconds + 1):
        ship.advance(order, time_s)
        yield ship.state


def barge(current_mps=0.0):
    return Ship(BARGE, canal(3000, current_mps), start_of(passage()))


def test_a_ship_keeps_to_its_limits_whatever_is_ordered():
    rows = np.array([(s.speed_mps, s.heading) for s in states(barge(), Order(0, 3.0, -5.0), 120)])
    assert -np.diff(rows[:, 0]).min() == pytest.approx(BARGE.max_decel_mps2)
    assert (np.diff(rows[:, 1]) <= np.maximum(rows[1:, 0], 0.3) / BARGE.min_turn_radius_m + 1e-12).all()
    assert rows[-1, 0] < 0.01
    assert max(state.speed_mps for state in states(barge(), Order(0, None, 9.0), 60)) == 3.0


def test_the_current_carries_the_ship():
    assert list(states(barge(current_mps=1.0), Order(0, 0.0, 3.0), 100))[-1].position == pytest.approx(
        (20, -200)
    )


def test_ais_comes_at_its_real_intervals_from_an_antenna_aft():
    ship = barge()
    transponder = Transponder(ship, random.Random(0))
    reports = [
        (report, state) for state in states(ship, Order(0, 0.0, 3.0), 720) for report in transponder.due()
    ]
    positions = [(report, state) for report, state in reports if isinstance(report, PositionReport)]
    assert set(np.diff([report.time_s for report, _ in positions])) == {10}
    assert len(reports) - len(positions) == 2
    assert positions[0][1].position.north_m - positions[0][0].antenna.north_m == pytest.approx(26.8)
    assert [reporting_interval_s(*case) for case in ((3, True), (9, False), (13, False))] == [10 / 3, 6, 2]


def test_the_link_loses_its_share_and_delays_the_rest():
    link = Link(LinkSettings(loss=0.3, delay_s=1.5), random.Random(0))
    link.send(StaticReport(0.0, 1), range(1, 2002))
    assert not list(link.deliveries(1.4))
    assert len(list(link.deliveries(1.5))) == 2000 - link.lost == pytest.approx(1400, abs=60)


def test_the_same_seed_gives_the_same_tracks_and_another_does_not():
    lossy = {"link": {"loss": 0.3, "delay_s": 1.5}, "duration_s": 100}
    first, again, other = (sailed(scenario_of(meeting_document(seed=seed, **lossy)))[0] for seed in (1, 1, 2))
    assert (
        [v.states for v in first.voyages]
        == [v.states for v in again.voyages]
        != [v.states for v in other.voyages]
    )


def test_ships_know_only_what_the_link_delivers():
    run, summary = sailed(scenario_of(meeting_document(link={"loss": 1.0})))
    assert summary.messages_lost == summary.messages_sent > 0
    assert Topic.LAST_MOMENT in [notice.topic for notice in run.voyages[0].notices]


def test_a_solver_that_always_fails_still_ends_in_a_safe_passing():
    class Failing:
        def propose(self, situation, last_round):
            raise PlanningError

    scenario = scenario_of(meeting_document())
    _, summary = sailed(replace(scenario, worker=Worker(scenario.worker.rules, Failing())))
    assert (summary.faults, summary.errors) == ([], 0)
    assert summary.no_plans >= summary.fallback_cycles
    assert summary.least_clearance_m > 4
    assert summary.fallback_cycles >= summary.conflict_cycles > 0


def test_a_model_at_1_to_25_sails_the_same_meeting_with_no_tuning():
    def scaled(factor):
        document = meeting_document()
        for ship in document["ships"]:
            ship |= {key: ship[key] / factor for key in ("length_m", "beam_m")}
            ship |= {"speed_mps": 3 / math.sqrt(factor), "max_decel_mps2": 0.055}
            ship["route"] = (np.array(ship["route"]) / factor).tolist()
        document["fairways"][0]["width_m"] /= factor
        return sailed(scenario_of(document))[1]

    full, model = scaled(1), scaled(25)
    assert model.faults == []
    assert [each.text for each in model.encounters] == [each.text for each in full.encounters]
    assert model.least_clearance_m * 25 == pytest.approx(full.least_clearance_m, rel=0.15)


@pytest.mark.parametrize("head_start_m", [-30, 0, 30])
def test_a_launch_that_turns_to_port_merges_safely_with_another(head_start_m):
    launch = {"length_m": 12, "beam_m": 3.6, "min_turn_radius_m": 18}
    ships = [
        ship_entry("turning", [[20, -400 + head_start_m], [20, 20], [-200, 20]], **launch),
        ship_entry("straight", [[440, 20], [-200, 20]], **launch),
        ship_entry("oncoming", [[-20, 400], [-20, -200]]),
    ]
    fairways = [
        {"centreline": line, "width_m": 80} for line in ([[0, -900], [0, 900]], [[-900, 0], [900, 0]])
    ]
    _, summary = sailed(scenario_of({"fairways": fairways, "ships": ships}))
    assert summary.faults == []
    assert summary.least_clearance_m > 3


def test_a_recorded_ship_is_avoided_from_its_raw_ais_and_the_departure_is_recorded(tmp_path):
    frame, start, lines = LocalFrame(52, 5), datetime(2024, 5, 1, 12), ["rubbish"]
    size = {"type": 5, "shipname": "FUUT", "to_bow": 70, "to_stern": 10, "to_port": 5, "to_starboard": 5}
    for time_s in range(-60, 300, 10):
        lat, lon = frame.to_wgs84(Point(18, 500 - 3 * time_s))
        position = {"type": 1, "lat": lat, "lon": lon, "speed": 5.8, "course": 180, "heading": 511}
        for mmsi in (244000002, 244000003):
            sentences = encode_dict(
                {"mmsi": mmsi} | (size if time_s == -60 else position), sentence_type="VDM"
            )
            lines += [f"{start + timedelta(seconds=time_s)}, {sentence}" for sentence in sentences]
    (tmp_path / "ais.log").write_text("\n".join(lines))
    traffic = {"file": str(tmp_path / "ais.log"), "start": start.isoformat(), "leave_out": [244000003]}
    document = meeting_document(origin={"lat": 52, "lon": 5}, traffic=traffic)
    _, summary = sailed(scenario_of(document | {"ships": document["ships"][:1]}))
    assert summary.faults == []
    assert 6 < summary.least_clearance_m < 40
    assert [each.text for each in summary.encounters] == [
        "FUUT should give way to A: BPR 6.04(2)",
        "A and FUUT should both give way, to pass starboard to starboard, in departure from BPR 6.04(2)",
    ]
    assert summary.notices[-1].text.startswith("A will pass FUUT starboard to starboard")
    assert summary.ais_log.skipped == {"not an AIS sentence": 1}


def test_the_benchmark_counts_every_round_of_a_ship_with_all_its_neighbours_in_conflict():
    cycles = TimedSimulator(replace(converging_ships(3, 0, "baseline"), duration_s=7)).cycles()
    assert [(cycle.rounds, cycle.encounters) for cycle in cycles] == [(3, 3), (1, 3)]  # settled by then
