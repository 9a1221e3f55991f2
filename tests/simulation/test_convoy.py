import math
from itertools import combinations

import numpy as np
import pytest

from tests.builders import sailed, scenario_of
from vaarweg.config.errors import InputError
from vaarweg.onboard.events import LASTS_PERIODS, Source
from vaarweg.onboard.planning import Planning
from vaarweg.simulation.world.simulator import Simulator

BOAT = {"length_m": 6, "beam_m": 2, "speed_mps": 2.0}
SHIP = {"name": "other", "length_m": 20, "beam_m": 4, "speed_mps": 2.0}


def convoy(to_m, starts=((4, -8), (-4, -8)), others=(), **more):
    followers = [{"name": f"f{k}", "follows": "lead", "start": at, **BOAT} for k, at in enumerate(starts)]
    return {
        "planner": "convoy",
        "fairways": [{"centreline": [[-5, -200], [-5, 900]], "width_m": 40}],
        "ships": [{"name": "lead", "route": [[0, 0], [0, to_m]], **BOAT}, *followers, *others],
        **more,
    }


def file_at(run, north_m):
    """How far the followers are off the leader's line, when the leader is there."""
    second = int(np.searchsorted(run.voyages[0].track.north, north_m))
    return [abs(each.track.east[second] - run.voyages[0].track.east[second]) for each in run.voyages[1:3]]


def test_followers_with_no_route_close_up_over_a_lossy_link():
    run, summary = sailed(scenario_of(convoy(160, [(4, -12), (-4, -24)], link={"loss": 0.3, "delay_s": 1})))
    assert all(voyage.arrived for voyage in run.voyages) and not summary.faults
    assert (
        max(math.dist(a.states[-1].position, b.states[-1].position) for a, b in combinations(run.voyages, 2))
        < 12
    )
    assert all(each.source is Source.OPTIMISER for voyage in run.voyages[1:] for each in voyage.decisions)
    assert [ship.delay for ship in summary.ships] == [summary.mean_delay, None, None]


def test_a_follower_solves_in_every_cycle(monkeypatch):
    kept, adopt = {True: [], False: []}, Planning.adopt

    def noted(planning, situation, *more):
        decided = adopt(planning, situation, *more)
        kept[situation.follows].append(decided.kept)
        return decided

    monkeypatch.setattr(Planning, "adopt", noted)
    sailed(scenario_of(convoy(160, [(0, -8)], duration_s=30)))
    assert len(kept[True]) > 10 and not any(kept[True]) and any(kept[False])


def test_they_pass_a_narrows_in_single_file():
    canal = {
        "centreline": [[0, y] for y in (-200, 110, 150, 190, 230, 900)],
        "width_m": [40, 40, 7, 7, 40, 40],
    }
    run, summary = sailed(scenario_of(convoy(220, fairways=[canal])))
    assert all(voyage.arrived for voyage in run.voyages) and not summary.faults
    assert max(file_at(run, 175)) < 0.5


def test_they_fall_into_file_for_an_oncoming_ship_and_each_has_its_own_duty():
    oncoming = {**SHIP, "route": [[-4, 330], [-4, 80]], "planner": "fairway"}
    run, summary = sailed(scenario_of(convoy(190, others=[oncoming])))
    assert max(file_at(run, 150)) < 1.5 and not summary.faults
    for voyage in run.voyages[:3]:
        assert run.voyages[3].passage.vessel.mmsi in {each.other for each in voyage.duties}


def test_the_leader_waits_for_a_follower_far_astern():
    run, _ = sailed(scenario_of(convoy(130, [(0, -90)])))
    assert run.voyages[0].speeds_mps.min() < 0.9 and run.voyages[1].arrived


def test_a_follower_that_never_closes_up_has_not_arrived():
    run, _ = sailed(scenario_of(convoy(15, [(0, -150)])))
    assert [voyage.arrived for voyage in run.voyages] == [True, False]


def test_followers_that_lose_their_leader_stop_and_do_not_keep_it_alive_by_relaying():
    class LeaderFallsSilent(Simulator):
        def tell(self, to, event):
            intention = getattr(event, "intention", None)
            if not (intention and intention.name == "lead" and intention.time_s > 10):
                super().tell(to, event)

    run = LeaderFallsSilent(scenario_of(convoy(500, duration_s=50))).run()
    for voyage in run.voyages[1:]:
        assert [each.time_s for each in voyage.notices if "convoy: the leader is lost" in each.text] == [
            pytest.approx(10 + LASTS_PERIODS * voyage.passage.tuning.period_s, abs=2)
        ]
        assert voyage.speeds_mps[-1] < 0.05
    assert math.dist(run.voyages[1].states[-1].position, run.voyages[2].states[-1].position) > 3.2


def test_the_leaders_position_reaches_a_follower_through_another_follower():
    class OutOfEarshot(Simulator):
        def tell(self, to, event):
            intention = getattr(event, "intention", None)
            if not (intention and (intention.name, to.voyage.name) == ("lead", "f1")):
                super().tell(to, event)

    simulator = OutOfEarshot(scenario_of(convoy(500, [(0, -15), (0, -30)], duration_s=40)))
    run = simulator.run()
    assert [each.core.mission.company.level for each in simulator._everyone] == [0, 1, 2]
    assert run.voyages[2].speeds_mps[-1] > 1.4


def test_a_follower_too_wide_for_the_leaders_route_is_refused():
    document = convoy(300, [(0, -30)], duration_s=20)
    document["fairways"] = [
        {"centreline": [[0, -200], [0, 100], [0, 150], [0, 900]], "width_m": [40, 40, 4, 4]}
    ]
    document["ships"][1] |= {"beam_m": 5}
    with pytest.raises(InputError, match=r"ships\[1\].*too narrow for the hull"):
        scenario_of(document)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"follows": "nobody"}, "should name a cooperative ship that has a route"),
        ({"follows": "f0"}, "should name a cooperative ship that has a route"),
        ({"route": [[0, 0], [0, 9]]}, "Remove one of the two"),
        ({"start": None}, "start and follows go together"),
        ({"start": [15, -8]}, "would start on land"),
        ({"planner": "fairway"}, 'needs planner = "convoy"'),
        ({"control": "scripted"}, "cannot follow"),
        ({"follows": None, "start": None}, "route: is missing"),
    ],
)
def test_a_follower_that_cannot_follow_is_refused(changes, message):
    document = convoy(100)
    document["ships"][1] |= changes
    with pytest.raises(InputError, match=message):
        scenario_of(document)
