"""A core in closed loop with a simulated ship, on a virtual clock."""

from dataclasses import replace

from tests.builders import (
    crossroads,
    passage,
    start_of,
)
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planning import Rounds
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Action, Beat, Command, PlanRequest, Reply, RulingRequest, Tick
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.onboard.worker import Worker
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.traffic_rules.bpr import Bpr


def controls(has_throttle):
    return Controls.HEADING_AND_SPEED if has_throttle else Controls.HEADING


class Sea:
    def __init__(self, voyage=None, throttle=True, engaged=True, presence_s=None):
        voyage = voyage or passage(waterway=crossroads())
        self.core = Core(voyage, Rounds(1, 6), controls=controls(throttle), presence_s=presence_s)
        self.supervisor, self.throttle = self.core.supervisor, throttle
        self.ship = Ship(voyage.vessel, voyage.waterway, start_of(voyage))
        self.worker = Worker(Bpr(), FairwayPlanner())
        self.outputs, self.obeys, self.uncharted_mps = [], True, 0.0
        self.sail(1)
        if engaged:
            assert self.command(Action.ENGAGE).accepted

    def tell(self, event):
        for output in self.core.handle(event):
            self.outputs.append(output)
            if isinstance(output, PlanRequest | RulingRequest):
                self.tell(self.worker.answer(output, event.time_s))

    def command(self, action):
        self.tell(Command(self.ship.state.time_s, action))
        return self.all(Reply)[-1]

    def sail(self, seconds, **trouble):
        for _ in range(seconds):
            state = self.ship.state
            self.tell(
                replace(
                    Beat(
                        state.time_s, replace(state, speed_mps=max(0, state.speed_mps + self.uncharted_mps))
                    ),
                    **trouble,
                )
            )
            self.tell(Tick(state.time_s))
            order = (
                self.supervisor.last_order
                if self.supervisor.steering and self.obeys
                else Order(0, None, state.speed_mps)
            )
            self.ship.advance(
                order if self.throttle else replace(order, speed_mps=state.speed_mps), state.time_s + 1
            )
        return self

    def meet(self, start, course):
        now_s = self.ship.state.time_s
        self.tell(StaticReport(now_s, 2, "FUUT", Dimensions(30, 30, 4, 4)))
        self.tell(PositionReport(now_s, 2, Point(*start), 3.0, course, course))
        return self

    def all(self, kind):
        return [output for output in self.outputs if isinstance(output, kind)]

    @property
    def mode(self):
        return self.supervisor.engagement.mode

    @property
    def alarms(self):
        return {name: alarm.level for name, alarm in self.supervisor.panel.active.items()}
