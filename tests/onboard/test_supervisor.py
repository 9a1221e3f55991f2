"""Engagement, safe states and alarms, in closed loop with a simulated ship on a virtual clock."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.builders import (
    BARGE,
    EAST,
    SOUTH,
    WEST,
    canal,
    crossroads,
    intention,
    passage,
    straight,
)
from tests.sea import Sea
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Intention, PositionReport
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.events import Action, Alarm, Decision, Heard, Level, Mode, ModeChanged, Reply
from vaarweg.onboard.supervision.alarms import AlarmPanel
from vaarweg.onboard.supervision.engagement import Engagement, Fault
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.traffic_rules.bpr import Bpr

NO_POSITION = {"fix": None, "has_position": False}
NO_HEADING = {"fix": None, "has_heading": False}


def test_nothing_but_a_command_gives_us_the_helm_and_disengaging_always_works():
    chance = random.Random(0)
    for has_throttle in (True, False):
        engagement = Engagement(has_throttle)
        for _ in range(3000):
            before = engagement.mode
            faults = dict.fromkeys(chance.sample(list(Fault), chance.choice((0, 0, 1, 2))), "x")
            action = chance.choice((Action.ENGAGE, Action.DISENGAGE, Action.STOP, None))
            engagement.command(action, faults) if action else engagement.react(faults)
            if engagement.mode is not before and (before is Mode.ADVISORY or engagement.mode is Mode.ENGAGED):
                assert (action, faults) == (Action.ENGAGE, {})
            if action is Action.DISENGAGE:
                assert engagement.mode is Mode.ADVISORY


def test_in_advisory_mode_the_ship_advises_but_sends_no_plan():
    sea = Sea(engaged=False).meet((620, 20), WEST).sail(20)
    assert sea.all(Order)[-1].speed_mps < 3
    assert not sea.all(Intention)
    assert sea.command(Action.STOP) == Reply(
        False, "Not stopped: Vaarweg is not steering, so stop the ship by hand."
    )


@pytest.mark.parametrize(
    ("trouble", "reason"),
    [
        (NO_POSITION, "there is no fresh position"),
        (NO_HEADING, "there is no fresh heading"),
        ({"autopilot_fault": "refused"}, "the autopilot takes no orders (refused)"),
        ({"overridden": True}, "someone has taken the helm"),
        ({"planner_ready": False}, "the planner is starting"),
    ],
)
def test_a_refusal_to_engage_says_why(trouble, reason):
    assert Sea(engaged=False).sail(1, **trouble).command(Action.ENGAGE) == Reply(
        False, f"Not engaged: {reason}."
    )


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"position": Point(400, 0)}, "from its route"), ({"heading": SOUTH}, "turn to 000° first")],
)
def test_the_ship_is_not_engaged_far_from_its_route_or_against_it(change, reason):
    sea = Sea(engaged=False)
    sea.ship.state = replace(sea.ship.state, **change)
    assert reason in sea.sail(1).command(Action.ENGAGE).text


@pytest.mark.parametrize(
    ("trouble", "throttle", "mode"),
    [
        (NO_POSITION, True, Mode.SAFE_STOP),
        (NO_HEADING, True, Mode.SAFE_STOP),
        (NO_POSITION, False, Mode.ADVISORY),
        (NO_HEADING, False, Mode.ADVISORY),
        ({"autopilot_fault": "gone"}, True, Mode.ADVISORY),
        ({"overridden": True}, True, Mode.ADVISORY),
    ],
)
def test_each_fault_has_its_safe_state_and_an_alarm_and_the_ship_does_not_resume_by_itself(
    trouble, throttle, mode
):
    sea = Sea(throttle=throttle).sail(5).sail(1, **trouble)
    alarm = "safe_stop" if mode is Mode.SAFE_STOP else "handed_back"
    assert (sea.mode, sea.alarms[alarm]) == (mode, Level.ALARM)
    assert sea.all(Intention)[-1].expires_in_s == 1
    assert (sea.sail(20).mode, sea.alarms) == (mode, {alarm: Level.ALARM})
    assert sea.command(Action.ENGAGE).accepted
    assert sea.sail(1).alarms == {}


@pytest.mark.parametrize(("current_mps", "speed_mps"), [(0.0, 0.0), (-0.8, 0.8), (0.8, 0.6)])
@pytest.mark.parametrize("blind", [False, True])
def test_a_safe_stop_orders_zero_the_currents_speed_or_steerage_speed(current_mps, speed_mps, blind):
    sea = Sea(passage(waterway=canal(current_mps=current_mps)))
    sea.command(Action.STOP)
    sea.sail(150, **(NO_POSITION if blind else {}))
    assert sea.ship.state.speed_mps == pytest.approx(speed_mps, abs=0.02)
    assert sea.ship.state.position.east_m == pytest.approx(20, abs=1)


def test_in_a_safe_stop_the_others_are_told_where_the_ship_will_really_stop():
    sea = Sea()
    sea.command(Action.STOP)
    told = sea.sail(1).all(Intention)[-1].track.position(-1)
    assert math.dist(told, sea.sail(150).ship.state.position) < 10


def test_one_planner_failure_is_a_warning_and_a_run_of_them_a_safe_stop():
    class Failing:
        def propose(self, situation, last_round):
            raise RuntimeError("no plan")

    sea = Sea().meet((350, -250), WEST)
    sea.worker = Worker(Bpr(), Failing())
    assert (sea.sail(5).mode, sea.alarms["planner"]) == (Mode.ENGAGED, Level.WARNING)
    assert sea.sail(10).mode is Mode.SAFE_STOP
    assert sea.sail(60).command(Action.ENGAGE).accepted


def test_an_autopilot_that_ignores_its_orders_is_noticed():
    sea = Sea(passage(((0, -600), (0, -500), (900, -500)), canal(3000)))
    sea.obeys = False
    assert sea.sail(60).mode is Mode.ADVISORY
    assert sea.all(Alarm)[0].text == "Take the helm: the ship does not turn as ordered."


def test_a_corner_and_an_ordinary_passing_raise_no_alarm():
    sea = Sea(passage(((20, -600), (20, 20), (-600, 20)), crossroads())).meet((-20, -100), SOUTH).sail(300)
    assert sea.ship.state.position.east_m < -200
    assert sea.all(Alarm) == []


def test_without_a_throttle_the_ship_clears_a_meeting_by_steering_alone():
    sea = Sea(passage(((0, -600), (0, 1500))), throttle=False).meet((0, 300), SOUTH).sail(150)
    assert {speed for decision in sea.all(Decision) for speed in decision.plan.speeds_mps} == {3.0}
    assert sea.ship.state.position.east_m > 15
    assert sea.all(Alarm) == []


def test_without_a_throttle_a_conflict_that_needs_one_is_an_early_alarm_with_advice():
    sea = Sea(passage(((0, -600), (0, 1500)), canal(16)), throttle=False)
    sea.tell(Heard(1, replace(intention(2, straight((600, 0), WEST)), expires_in_s=300)))
    sea.sail(8)
    assert sea.alarms["speed"] is Level.ALARM
    assert sea.all(Order)[-1].speed_mps < 2.8
    assert sea.all(Decision)[-1].plan.speeds_mps.min() == 3.0
    assert sea.all(Intention)[-1].cannot_clear == {2}


def test_at_the_end_of_the_route_the_ship_stops_and_says_so_without_an_alarm():
    sea = Sea(passage(((0, 0), (60, 0)), crossroads())).sail(25)
    assert (sea.mode, sea.ship.state.heading) == (Mode.SAFE_STOP, pytest.approx(EAST))
    assert (sea.all(ModeChanged)[-1].reason, sea.all(Alarm)) == ("the route has ended", [])


def test_an_alarm_ignores_a_brief_fault_and_does_not_chatter():
    panel = AlarmPanel()
    amiss_at = {1, *range(10, 14), 15, 17}
    changes = [
        (t, alarm.active)
        for t in range(30)
        for alarm in panel.update(t, {"position": "x"} if t in amiss_at else {})
    ]
    assert changes == [(12, True), (20, False)]


def test_in_a_crowd_the_ships_met_soonest_count_and_a_caution_says_so():
    sea = Sea(passage(waterway=canal(3000)))
    for k in range(160):
        sea.tell(PositionReport(1, 100 + k, Point(-600 - k, -600), 0.0, None, None))
    sea.meet((20, 300), SOUTH).sail(4)
    assert 2 in sea.core.rules.priorities.duties
    assert sea.supervisor.panel.active["crowd"].text.endswith(" 11 are left out.")


@pytest.mark.parametrize("uncharted_mps", [-0.5, 0.5])
def test_an_uncharted_current_keeps_the_ship_neither_from_giving_way_nor_from_stopping(uncharted_mps):
    sea = Sea(passage(((0, -900), (0, 1500)), canal(16)))
    sea.ship, sea.uncharted_mps = Ship(BARGE, canal(16, uncharted_mps), sea.ship.state), uncharted_mps
    sea.sail(60)
    other_track = straight(
        (3 * -sea.ship.state.position.north_m / (3 + uncharted_mps), 0), WEST, times=8 * np.arange(60.0) + 61
    )
    sea.tell(Heard(61, intention(2, other_track, expires_in_s=999)))
    states = [sea.sail(1).ship.state for _ in range(400)]
    ours = Track(*np.array([(each.time_s, *each.position, each.heading) for each in states]).T)
    hulls = (
        BARGE.hull.outlines(each.east, each.north, each.heading)
        for each in (ours, other_track.at(ours.times))
    )
    assert shapely.distance(*hulls).min() > 8
    assert ours.north[-1] > 0
    sea.command(Action.STOP)
    assert sea.sail(100).ship.state.speed_mps < 0.01 + max(-uncharted_mps, 0.0)  # it may stem a current
    assert max(order.speed_mps for order in sea.all(Order)) <= 3


def test_a_throttle_that_ignores_a_stop_raises_an_alarm():
    sea = Sea()
    sea.obeys = False
    sea.command(Action.STOP)
    assert sea.sail(40).alarms == {"speed": Level.ALARM}


def test_a_planner_that_stays_down_is_a_warning_before_it_is_needed():
    sea = Sea().sail(5, planner_ready=False)
    assert sea.alarms == {}
    assert sea.sail(5, planner_ready=False).alarms == {"planner": Level.WARNING}
