"""`Pilot` under engagement and alarms: all that the daemon decides. With no I/O, it can be replayed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.passage import STEERAGE_RESERVE, Passage
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.scans import Scanner
from vaarweg.nautical.vessel import Order
from vaarweg.onboard import events
from vaarweg.onboard.events import Throttle
from vaarweg.onboard.pilot import Pilot
from vaarweg.onboard.supervision.alarms import KINDS, AlarmPanel
from vaarweg.onboard.supervision.engagement import Action, Engagement, Fault, Mode, Reply
from vaarweg.onboard.supervision.events import Beat, Command, Input, ModeChanged, Output, Reroute, SpeedLimit
from vaarweg.onboard.supervision.fix_watch import FixWatch
from vaarweg.onboard.supervision.helm_watch import HelmWatch
from vaarweg.onboard.supervision.on_route import off_route, refusal_of_new_route
from vaarweg.onboard.supervision.planner_watch import PlannerWatch
from vaarweg.onboard.supervision.throttle_watch import ThrottleWatch
from vaarweg.traffic_rules.law import NO_LAW, Law


class Bridge:
    """It gives one `Order` for each beat. That is only advice unless she is `steering`."""

    def __init__(
        self,
        passage: Passage,
        rounds: Rounds,
        has_autopilot: bool,
        has_throttle: bool,
        law: Law = NO_LAW,
        planner: str = "",
        lidars: Sequence[Scanner] = (),
        follows: int | None = None,
    ) -> None:
        self.pilot = Pilot(passage, rounds, law, planner, lidars, follows)
        self.engagement = Engagement(has_throttle)
        self.panel = AlarmPanel()
        self.beat = Beat(0.0, None, has_position=False, has_heading=False, planner_ready=False)
        self._has_autopilot, self._manual_throttle = has_autopilot, has_autopilot and not has_throttle
        self._broadcasting = False
        self._last_moment: str | None = None
        self._helm_watch = HelmWatch(passage.vessel)
        self._fix_watch = FixWatch(passage.vessel)
        self._throttle = ThrottleWatch(passage.vessel)
        self._planner = PlannerWatch(passage.scales.period_s)
        self._stopped_by: str | None = None
        self._limited_by = ""
        self.has_throttle = has_throttle
        self.order: Order | None = None

    @property
    def passage(self) -> Passage:
        return self.pilot.passage

    @property
    def steering(self) -> bool:
        return self.engagement.mode is not Mode.ADVISORY

    def handle(self, event: Input) -> list[Output]:
        if isinstance(event, Beat):
            return list(self._on_beat(event))
        if isinstance(event, Command):
            return self._on_command(event)
        if isinstance(event, Reroute):
            return [self._reroute(event.passage)]
        if isinstance(event, SpeedLimit):
            return [self._limit_speed(event)]
        return list(self._from_pilot(self.pilot.handle(event)))

    def last_words(self, now_s: float) -> list[Output]:
        """For when the daemon cannot go on."""
        return [Order(now_s, None, self._holding_speed_mps()), *self._retract(now_s)]

    def obstacles(self) -> dict[Fault, str]:
        """What keeps her from being engaged."""
        faults = self._faults()
        if not self.beat.planner_ready:
            faults.setdefault(Fault.PLANNER, "the planner is starting")
        if (station := self.pilot.station) and self.beat.fix and Fault.LEADER not in faults:
            if self.pilot.convoy and not self.pilot.convoy.leads:  # she lies astern of where the route begins
                station = station._replace(along_m=max(station.along_m, 0.0))
            faults |= off_route(self.passage, station, self.beat.fix)
        return faults

    def _faults(self) -> dict[Fault, str]:
        beat = self.beat
        reasons = {
            Fault.POSITION: None if beat.has_position else "there is no fresh position",
            Fault.HEADING: None if beat.has_heading else "there is no fresh heading",
            Fault.AIS: beat.ais_fault,
            Fault.AUTOPILOT: self._autopilot_fault(),
            Fault.OVERRIDE: "someone has taken the helm" if beat.overridden else None,
            Fault.PLANNER: "the planner keeps failing" if self._planner.keeps_failing else None,
            Fault.LEADER: self.pilot.convoy.lost if self.pilot.convoy else None,
            Fault.ARRIVED: "she is at the end of her route" if self.pilot.arrived else None,
        }
        return {fault: reason for fault, reason in reasons.items() if reason}

    def _autopilot_fault(self) -> str | None:
        if not self._has_autopilot:
            return "no autopilot is configured"
        if self.beat.autopilot_fault:
            return f"the autopilot takes no orders ({self.beat.autopilot_fault})"
        return "she does not answer her helm" if self._helm_watch.unanswered else None

    def _on_command(self, command: Command) -> list[Output]:
        before, ashore = self.engagement.mode, command.ashore
        reply = self.engagement.command(command.action, self.obstacles(), ashore)
        if reply.accepted:
            if command.action is Action.ENGAGE:
                self._fix_watch.jumps.clear()
            self._stopped_by = ashore if command.action is Action.STOP else None
            if not ashore:  # the shore may be gone, so whoever is aboard can always undo its limit
                self.pilot.speed_limit_mps = None
        return [
            reply,
            *self._on_mode(command.time_s, before, f"by {ashore} ashore" if ashore else "by command"),
        ]

    def _reroute(self, passage: Passage) -> Reply:
        if self.steering and (refusal := refusal_of_new_route(passage, self.beat.fix)):
            return Reply(False, refusal)
        self.pilot.follow(passage)
        return Reply(True, f"She has a new route of {passage.line.length_m / 1000:.1f} km.")

    def _limit_speed(self, limit: SpeedLimit) -> Reply:
        least_mps = STEERAGE_RESERVE * self.passage.vessel.steerage_mps
        if not (self.steering and self.has_throttle):
            return Reply(False, "Not limited: Vaarweg is not working her throttle.")
        if limit.speed_mps is not None and limit.speed_mps < least_mps:
            return Reply(False, f"Not limited: she needs {least_mps:.2f} m/s to steer. Stop her instead.")
        self.pilot.speed_limit_mps, self._limited_by = limit.speed_mps, limit.ashore
        return Reply(True, f"Limited to {limit.speed_mps:.2f} m/s." if limit.speed_mps else "Limit lifted.")

    def _from_shore(self) -> str | None:
        """So that whoever is aboard knows why she is slow."""
        if self._stopped_by:
            return f"Stopped by {self._stopped_by} ashore."
        limit_mps = self.pilot.speed_limit_mps
        return f"Limited to {limit_mps:.2f} m/s by {self._limited_by} ashore." if limit_mps else None

    def _on_beat(self, beat: Beat) -> Iterator[Output]:
        self.beat, before = beat, self.engagement.mode
        self.pilot.set_visibility(beat.poor_visibility)
        self._planner.observe(beat.time_s, beat.planner_ready)
        throttle_order = self.order if self.steering and not self._manual_throttle else None
        if throttle_order and throttle_order.thrust:  # then no speed is ordered, to measure her against
            throttle_order = None
        self._throttle.observe(beat.time_s, beat.fix, throttle_order)
        if beat.fix:
            yield from self._from_pilot(self.pilot.handle(self._throttle.with_drift(beat.fix)))
        self._helm_watch.observe(beat.fix, self.order if self.steering else None)
        self._fix_watch.observe(beat.fix, self.steering)
        faults = self._faults() | self._fix_watch.jumps
        self.engagement.react(faults)
        yield from self._on_mode(beat.time_s, before, self.engagement.forced_by or "")

        stopping = self.engagement.mode is Mode.SAFE_STOP
        self.pilot.throttle = (
            Throttle.MANUAL if self._manual_throttle else Throttle.STOP if stopping else Throttle.FREE
        )
        yield from self._steer(beat, stopping)
        yield from self.panel.update(beat.time_s, self._conditions(faults))

    def _steer(self, beat: Beat, stopping: bool) -> Iterator[Output]:
        order = Order(beat.time_s, None, self._holding_speed_mps())
        if beat.fix is None or self._fix_watch.jumps or self.pilot.arrived or not self._planner.has_started:
            self.pilot.pause()
            self._planner.pause()
            yield from self.pilot.strike_signals(beat.time_s)
            yield from self._retract(beat.time_s)
        else:
            for output in self._from_pilot(self.pilot.handle(events.Tick(beat.time_s))):
                if isinstance(output, Order):
                    speed_mps = min(output.speed_mps, self.passage.vessel.speed_mps)
                    order = replace(output, speed_mps=order.speed_mps if stopping else speed_mps)
                else:
                    yield output
        self.order = order
        yield order

    def _on_mode(self, now_s: float, before: Mode, reason: str) -> Iterator[Output]:
        if self.engagement.mode is not before:
            yield ModeChanged(now_s, self.engagement.mode, reason)
            if not self.steering:
                self.pilot.speed_limit_mps = self._stopped_by = None
                yield from self._retract(now_s)

    def _retract(self, now_s: float) -> Iterator[Output]:
        if self._broadcasting:
            self._broadcasting = False
            yield from self.pilot.retraction(now_s)

    def _from_pilot(self, outputs: Iterable[events.Output]) -> Iterator[Output]:
        for output in outputs:
            if isinstance(output, Intention):
                if not self.steering:  # nobody may count on a plan that she is not sailing
                    continue
                self._broadcasting = True
            elif isinstance(output, events.Decision):
                self._planner.note(output)
            elif isinstance(output, events.Notice) and output.topic is events.Topic.LAST_MOMENT:
                self._last_moment = output.text
            yield output

    def _holding_speed_mps(self) -> float:
        return self.passage.holding_speed_mps(self.pilot.station.along_m) if self.pilot.station else 0.0

    def _conditions(self, faults: Mapping[Fault, str]) -> dict[str, str]:
        beat, forced_by = self.beat, self.engagement.forced_by
        last_moment, self._last_moment = self._last_moment, None
        left_out = self.pilot.picture.left_out
        by_hand = self._manual_throttle and self.engagement.mode is Mode.SAFE_STOP
        conditions: dict[str, object] = {
            **self.pilot.alarms,
            "ais": beat.ais_doubt,
            "radar": beat.radar_doubt,
            **{fault.value: f"{reason[0].upper()}{reason[1:]}." for fault, reason in faults.items()},
            "handed_back": forced_by and not self.steering and f"Take the helm: {forced_by}.",
            "safe_stop": forced_by and self.steering and f"She is stopping: {forced_by}.",
            "last_moment": last_moment,
            "shore": self._from_shore(),
            "crowd": left_out and f"Too many ships are in reach: {left_out} are left out.",
            "broker": beat.broker_fault,
            "signals": beat.relay_fault
            and f"Give her signals by hand: the relay is lost ({beat.relay_fault}).",
            "recorder": beat.recorder_fault,
        }
        if not self._has_autopilot:  # that is how she is meant to be
            del conditions["autopilot"]
        if self._planner.is_down:
            conditions["planner"] = "The planner is not running."
        if self._throttle.unanswered:
            conditions["speed"] = "She does not slow as ordered. Take her way off by hand."
        if by_hand:
            conditions["speed"] = "Take her way off by hand: there is no throttle to order."
        return {name: text for name, text in conditions.items() if name in KINDS and isinstance(text, str)}
