"""Who steers, after any sequence of commands, faults and news."""

from copy import copy
from dataclasses import replace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.builders import NORTH, SOUTH, TIMES, intention, passage, start_of, straight
from tests.properties.values import between
from tests.sea import controls
from vaarweg.guidance.planning import Rounds
from vaarweg.nautical.messages import Intention, PositionReport
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import (
    Action,
    Beat,
    Command,
    Failed,
    Heard,
    Mode,
    ModeChanged,
    PlanRequest,
    Reply,
    Reroute,
    RulingRequest,
    SpeedLimit,
    Tick,
)
from vaarweg.onboard.supervision.engagement import Engagement, Fault

VOYAGE = passage()
TROUBLES = {
    "position": {"fix": None, "has_position": False},
    "heading": {"fix": None, "has_heading": False},
    "autopilot": {"autopilot_fault": "refused"},
    "override": {"overridden": True},
    "planner": {"planner_ready": False},
    "broker": {"broker_fault": "No broker."},
    "recorder": {"recorder_fault": "No disk."},
}
TRUST = [Mode.ADVISORY, Mode.SAFE_STOP, Mode.ENGAGED]  # how much is left to us
actions, operators = st.sampled_from(Action), st.sampled_from([None, "Watch"])
faults = st.just({}) | st.dictionaries(st.sampled_from(Fault), st.just("a reason"), max_size=3)


def check_command(before, after, action, accepted, hindered):
    if action is Action.ENGAGE:
        assert accepted != hindered
    if action is Action.DISENGAGE:
        assert after is Mode.ADVISORY
    if action is Action.STOP:
        assert accepted == (before is not Mode.ADVISORY)
    asked = {Action.ENGAGE: Mode.ENGAGED, Action.DISENGAGE: Mode.ADVISORY, Action.STOP: Mode.SAFE_STOP}
    assert after is (asked.get(action, before) if accepted else before)


class Engaging(RuleBasedStateMachine):
    @initialize(has_throttle=st.booleans())
    def start(self, has_throttle):
        self.engagement = Engagement(controls(has_throttle))
        assert self.engagement.mode is Mode.ADVISORY

    @invariant()
    def an_override_alone_would_hand_back(self):
        trial = copy(self.engagement)
        trial.react({Fault.OVERRIDE: "a hand on the helm"})
        assert trial.mode is Mode.ADVISORY

    @rule()
    def engage(self):
        self.command(Action.ENGAGE, {}, None)

    @rule(
        action=st.sampled_from([Action.ENGAGE, Action.DISENGAGE, Action.STOP]),
        faults=faults,
        ashore=operators,
    )
    def command(self, action, faults, ashore):
        before = self.engagement.mode
        reply = self.engagement.command(action, faults, ashore)
        check_command(before, self.engagement.mode, action, reply.accepted, bool(faults))
        if ashore and reply.accepted and action is Action.DISENGAGE:
            assert ashore in self.engagement.forced_by

    @rule(faults=faults)
    def react(self, faults):
        before = self.engagement.mode, self.engagement.forced_by
        self.engagement.react(faults)
        mode = self.engagement.mode
        assert TRUST.index(mode) <= TRUST.index(before[0])
        assert mode is before[0] or self.engagement.forced_by
        if not faults:
            assert (mode, self.engagement.forced_by) == before
        elif faults.keys() & {Fault.OVERRIDE, Fault.AUTOPILOT}:
            assert mode is Mode.ADVISORY
        else:
            assert mode is not Mode.ENGAGED


class UnderSupervision(RuleBasedStateMachine):
    """The ship sails up its route whatever is ordered. Every request to its planner fails."""

    @initialize(has_throttle=st.booleans(), engaged=st.booleans())
    def start(self, has_throttle, engaged):
        self.core = Core(VOYAGE, Rounds(1, 6), controls=controls(has_throttle))
        self.supervisor, self.now_s, self.told = self.core.supervisor, 0.0, Mode.ADVISORY
        self.beat(0.2, set())
        assert self.mode is Mode.ADVISORY
        if engaged:
            self.command(Action.ENGAGE, None)
            assert self.mode is Mode.ENGAGED

    @property
    def mode(self):
        return self.supervisor.engagement.mode

    def ahead(self, distance_m):
        return VOYAGE.start.moved(NORTH, VOYAGE.vessel.speed_mps * self.now_s + distance_m)

    def tell(self, event):
        before, outputs = self.mode, self.core.handle(event)
        assert sum(isinstance(each, Order) for each in outputs) == isinstance(event, Tick)
        if not isinstance(event, Command):
            assert TRUST.index(self.mode) <= TRUST.index(before)
        if not isinstance(event, Command | Tick):
            assert self.mode is before
        for output in outputs:
            if isinstance(output, ModeChanged):
                assert output.reason
                self.told = output.mode
            elif isinstance(output, Intention):
                # When it stops steering, the core still withdraws its plan.
                assert self.supervisor.steering or before is not Mode.ADVISORY
            elif isinstance(output, PlanRequest | RulingRequest):
                self.tell(Failed(self.now_s, output.number, "a test says so"))
        return outputs

    @rule(
        after_s=st.sampled_from([0.2, 1.0, 6.0]),
        troubles=st.just(set()) | st.sets(st.sampled_from(list(TROUBLES)), max_size=2),
    )
    def beat(self, after_s, troubles):
        self.now_s += after_s
        before, self.troubles = self.mode, troubles
        changes = {key: value for name in troubles for key, value in TROUBLES[name].items()}
        fix = replace(start_of(VOYAGE, self.now_s), position=self.ahead(0.0))
        self.tell(replace(Beat(self.now_s, fix), **changes))
        self.tell(Tick(self.now_s))
        if troubles & {"override", "autopilot"}:
            assert self.mode is Mode.ADVISORY
        elif troubles & {"position", "heading"}:
            assert self.mode is not Mode.ENGAGED
            assert self.supervisor.last_order.heading is None
        elif not self.supervisor.refusals():
            assert self.mode is before
        if self.mode is not before:
            alarm = "safe_stop" if self.supervisor.steering else "handed_back"
            assert alarm in self.supervisor.panel.active
        if self.mode is Mode.SAFE_STOP:
            assert self.supervisor.last_order.speed_mps == 0
        assert 0 <= self.supervisor.last_order.speed_mps <= VOYAGE.vessel.speed_mps

    @rule(action=actions, ashore=operators)
    def command(self, action, ashore):
        before = self.mode
        hindered = bool(self.troubles - {"broker", "recorder"} or self.supervisor.refusals())
        (reply,) = [
            each for each in self.tell(Command(self.now_s, action, ashore)) if isinstance(each, Reply)
        ]
        check_command(before, self.mode, action, reply.accepted, hindered)

    @rule(news=st.sampled_from(["limit", "route", "silent ship", "peer"]), ahead_m=between(100, 2000))
    def hear(self, news, ahead_m):
        place = self.ahead(ahead_m)
        events = {
            "limit": SpeedLimit(self.now_s, 1.5, "Watch"),
            "route": Reroute(self.now_s, VOYAGE),
            "silent ship": PositionReport(self.now_s, 2, place, 3.0, SOUTH, SOUTH),
            "peer": Heard(self.now_s, intention(3, straight(place, SOUTH, times=TIMES + self.now_s))),
        }
        self.tell(events[news])

    @invariant()
    def every_change_of_mode_is_told(self):
        assert self.told is self.mode

    @invariant()
    def no_limit_from_shore_outlasts_our_steering(self):
        assert self.supervisor.steering or self.supervisor.speed_limit_mps is None


def test_only_a_command_engages_and_a_fault_that_clears_changes_nothing():
    run_state_machine_as_test(Engaging, settings=settings(stateful_step_count=25))


def test_the_core_gives_one_order_a_tick_and_keeps_to_the_rules_of_engagement():
    run_state_machine_as_test(UnderSupervision, settings=settings(max_examples=40, stateful_step_count=25))
