"""Advice with no route, on a virtual clock."""

import math

import pytest
from pytest import approx

from tests.sources import config_with
from vaarweg.config.errors import InputError
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard import events
from vaarweg.onboard.assembly.parts import core_of, worker_of

SOURCE = {"url": "tcp://127.0.0.1:1"}


class Boat:
    def __init__(self, folder, speed_mps=3.0, heading=2.0, **more):
        config = config_with(SOURCE, folder, **more)
        self.core, self.worker = core_of(config, has_throttle=bool(more)), worker_of(config, "fairway")
        self.fix, self.alarms = Fix(0.0, Point(40_000, -70_000), heading, speed_mps), set()

    def sail(self, heading=None, news=()):
        """For a second. It returns the advice."""
        heading, fix = self.fix.heading if heading is None else heading, self.fix
        self.fix = fix = Fix(
            fix.time_s + 1, fix.position.moved(heading, fix.speed_mps), heading, fix.speed_mps
        )
        waiting = [*news, events.Beat(fix.time_s, fix), events.Tick(fix.time_s)]
        while waiting:
            for output in self.core.handle(waiting.pop(0)):
                if isinstance(output, events.PlanRequest | events.RulingRequest):
                    waiting.append(self.worker.answer(output, fix.time_s))
                elif isinstance(output, events.Alarm):
                    self.alarms.add(output.name)
        return self.core.supervisor.last_order


@pytest.mark.parametrize("speed_mps", [0.0, 2.0, 9.0])
def test_alone_it_is_advised_to_go_on_as_it_does_also_after_turning_round(tmp_path, speed_mps):
    boat = Boat(tmp_path, speed_mps)
    for second in range(200):
        order = boat.sail(2.0 + 0.1 * min(max(second - 20, 0), 31))
        if second in (15, 60, 199):
            assert wrap(order.heading - boat.fix.heading) == approx(0, abs=0.06)
            assert order.speed_mps == approx(speed_mps, abs=0.1)
    assert (boat.alarms, boat.core.mission.arrived) == (set(), False)


@pytest.mark.parametrize("follows_advice", [True, False])
def test_head_on_the_advice_leads_clear_to_starboard_and_ignoring_it_raises_the_alarm(
    tmp_path, follows_advice
):
    boat, least_m = Boat(tmp_path), math.inf
    start = boat.fix.position
    order = boat.sail(news=[StaticReport(0.0, 244000002, "ALBA", Dimensions(20, 20, 3, 3))])
    for second in range(1, 120 if follows_advice else 60):
        other = start.moved(2.0, 600 - 3.0 * second)
        report = PositionReport(second, 244000002, other, 3.0, 2.0 + math.pi, 2.0 + math.pi)
        turn = max(-0.05, min(0.05, wrap(order.heading - boat.fix.heading))) if order.heading else 0.0
        order = boat.sail(boat.fix.heading + turn * follows_advice, [report] * (second % 2))
        least_m = min(least_m, math.dist(other, boat.fix.position))
    if follows_advice:
        assert boat.fix.position.seen_from(start, 2.0)[1] > 10
        assert (least_m > 10, boat.alarms) == (True, set())
    else:
        assert wrap(order.heading - 2.0) > math.radians(3)
        assert boat.alarms == {"collision"}


def test_it_cannot_be_engaged_even_with_an_autopilot(tmp_path):
    boat = Boat(tmp_path, autopilot={"url": "tcp://127.0.0.1:1"})
    for _ in range(5):
        boat.sail()
    reply, *_ = boat.core.handle(events.Command(5.0, events.Action.ENGAGE))
    assert reply == events.Reply(False, "Not engaged: there is no route, so Vaarweg only advises.")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"route": [[0, 0], [0, 500]]}, "keep_course: .* Remove it, or `route`"),
        ({"water": [{"outline": [[0, 0], [0, 9], [9, 9]]}]}, "Remove it, or a chart"),
        ({"planner": "convoy"}, 'planner: should be "fairway"'),
        ({"keep_course": False}, "route: is missing"),
    ],
)
def test_what_it_would_ignore_is_refused(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        config_with(SOURCE, tmp_path, **more)
