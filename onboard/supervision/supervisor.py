"""The last step of the chain: who steers, the safe states, the alarms, and one order for each tick."""

from dataclasses import replace

from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.guidance.routing.passage import STEERAGE_RESERVE
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.events import (
    Action,
    Beat,
    Command,
    Mode,
    ModeChanged,
    Reply,
    Reroute,
    SpeedLimit,
    Throttle,
)
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.route import Mission
from vaarweg.onboard.navigation.handling import HandlingEstimate
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.supervision.alarms import KINDS, AlarmPanel
from vaarweg.onboard.supervision.collision_watch import collision_ahead
from vaarweg.onboard.supervision.engagement import Controls, Engagement, Fault
from vaarweg.onboard.supervision.faults import cautions, of_the_mission, standing
from vaarweg.onboard.supervision.fix_watch import FixWatch
from vaarweg.onboard.supervision.helm_watch import HelmWatch
from vaarweg.onboard.supervision.on_route import off_route, refusal_of_new_route
from vaarweg.onboard.supervision.orders import PlanFollower
from vaarweg.onboard.supervision.planner_watch import PlannerWatch
from vaarweg.onboard.supervision.presence_watch import PresenceWatch
from vaarweg.onboard.supervision.throttle_watch import ThrottleWatch
from vaarweg.onboard.supervision.wait_watch import WaitWatch
from vaarweg.onboard.tracking.tracker import Tracker

BEAT_LASTS_PERIODS = 2.0
UNDER_WAY_MPS = 0.5  # more than a moored ship's receiver shows


class Supervisor:
    """An order is only advice unless the ship is `steering`."""

    def __init__(
        self,
        tracker: Tracker,
        mission: Mission,
        controls: Controls,
        logbook: Logbook,
        presence_s: float | None = None,
    ) -> None:
        self._tracker, self._mission, self._logbook, self.controls = tracker, mission, logbook, controls
        self.has_throttle = controls is Controls.HEADING_AND_SPEED
        self.engagement, self.panel = Engagement(controls), AlarmPanel()
        self.follower = PlanFollower(tracker, logbook)
        self.beat = Beat(0.0, None, has_position=False, has_heading=False, planner_ready=False)
        self.last_order: Order | None = None
        self.speed_limit_mps: float | None = None
        self._limited_by = self._stopped_by = ""  # an operator ashore
        vessel = tracker.passage.vessel
        self._helm, self._fixes, self._throttle = HelmWatch(vessel), FixWatch(vessel), ThrottleWatch(vessel)
        self._handling = HandlingEstimate(vessel)
        self.waits = WaitWatch(tracker.picture.name_of, logbook)
        self._has_compass = controls is not Controls.NONE  # or is expected to
        self._planner = PlannerWatch(tracker.passage.tuning.period_s)
        self._presence = PresenceWatch(presence_s)

    @property
    def steering(self) -> bool:
        return self.engagement.mode is not Mode.ADVISORY

    @property
    def may_plan(self) -> bool:
        return self.beat.fix is not None and not self._fixes.jumps and self._planner.has_started

    @property
    def broadcasts(self) -> bool:
        return self.steering and self.may_plan and not self._mission.arrived

    @property
    def lies_at_end(self) -> bool:
        """It has arrived, and Vaarweg keeps it there."""
        return (
            self.steering
            and self.has_throttle
            and self._tracker.passage.ends_at_rest
            and self._mission.arrived
        )

    @property
    def throttle(self) -> Throttle:
        if self.controls is Controls.HEADING:
            return Throttle.MANUAL
        if self.engagement.mode is not Mode.SAFE_STOP:
            return Throttle.FREE
        after_a_fault = self.engagement.forced_by and not (self._stopped_by or self._mission.arrived)
        return Throttle.STOP_CLEAR if after_a_fault else Throttle.STOP  # a person's stop is never put off

    @property
    def limits(self) -> tuple[SpeedCap, ...]:
        return (SpeedCap("A limit from shore.", self.speed_limit_mps),) if self.speed_limit_mps else ()

    @property
    def holding_speed_mps(self) -> float:
        own = self._tracker.own
        return self._tracker.passage.holding_speed_mps(own.station.along_m) if own else 0.0

    def observe(self, beat: Beat) -> Fix | None:
        """It returns the fix to plan from."""
        self._has_compass |= beat.has_heading
        if beat.restarted:
            self._logbook.report("restarted", beat.restarted)
        if self.steering and not beat.has_heading:
            beat = replace(beat, fix=None)
        self.beat, order = beat, self.last_order if self.steering else None
        self._planner.observe(beat.time_s, beat.planner_ready)
        orders_speed = order and not order.thrust and self.has_throttle
        self._throttle.observe(beat.time_s, beat.fix, order if orders_speed else None)
        self._helm.observe(beat.fix, order)
        self._fixes.observe(beat.fix, self.steering)
        return beat.fix and self._throttle.with_drift(self._handling.corrected(beat.fix, order))

    def review(self) -> None:
        """At each tick, before any planning."""
        if (
            self._logbook.now_s - self.beat.time_s
            > BEAT_LASTS_PERIODS * self._tracker.passage.tuning.period_s
        ):
            self.beat = replace(self.beat, fix=None, has_position=False)
        moves = self.beat.fix is not None and self.beat.fix.speed_mps > UNDER_WAY_MPS
        self._presence.observe(self._logbook.now_s, moves or self.engagement.mode is Mode.ENGAGED)
        self._react()

    def follow(self, decided: Decided) -> None:
        self._planner.note(self.follower.follow(decided, self.throttle is Throttle.MANUAL, self.steering))
        if self.steering and self.throttle is Throttle.FREE and not self._mission.arrived:
            self.waits.observe(decided, self._mission.pauses_for_s)
        else:
            self.waits.pause()
        hit = None if self.steering else collision_ahead(decided.situation)
        name = hit and self._tracker.picture.name_of(hit.mmsi)
        self._logbook.report("collision", hit and f"on this course the ship hits {name} in {hit.in_s:.0f} s")

    def pause(self) -> None:
        self.follower.pause()
        self.waits.pause()
        self._planner.pause()

    def order(self, has_plan: bool) -> None:
        order = (
            self.follower.order() if has_plan else Order(self._logbook.now_s, None, self.holding_speed_mps)
        )
        vessel, decided = self._tracker.passage.vessel, self.follower.decided
        stopping = self.engagement.mode is Mode.SAFE_STOP and not (
            decided and (decided.holds or decided.puts_off_stop)
        )
        speed_mps = self.holding_speed_mps if stopping else order.speed_mps
        self.last_order = replace(
            order, speed_mps=min(max(speed_mps, 0.0 - vessel.max_astern_mps), vessel.speed_mps)
        )
        self._logbook.add(self.last_order, *self.panel.update(order.time_s, self._conditions()))
        self._logbook.report("last_moment", None)  # an event: the panel keeps it up for a while

    def refusals(self) -> dict[Fault, str]:
        """What keeps the ship from being engaged."""
        faults, own = self._faults(), self._tracker.own
        if not self.beat.planner_ready:
            faults.setdefault(Fault.PLANNER, "the planner is starting")
        if (
            own
            and self.beat.fix
            and not ({Fault.LEADER, Fault.ROUTE} & faults.keys() or self._mission.turns_round)
        ):
            along_m = own.station.along_m if self._mission.starts_on_route else max(own.station.along_m, 0.0)
            faults |= off_route(self._tracker.passage, own.station._replace(along_m=along_m), self.beat.fix)
        return faults

    def attend(self, command: Command) -> None:
        """Any command aboard, even one that is refused, shows that someone is there."""
        if not command.ashore:
            self._presence.answer(command.time_s)
            if command.alarm in (None, "restarted"):
                self._logbook.report("restarted", None)

    def obey(self, command: Command | SpeedLimit) -> None:
        if isinstance(command, SpeedLimit):
            self._logbook.add(self._limit_speed(command))
            return
        self.attend(command)
        if command.action is Action.ACKNOWLEDGE:
            self._logbook.add(self._acknowledge(command))
            return
        before, ashore = self.engagement.mode, command.ashore
        self._logbook.add(reply := self.engagement.command(command.action, self.refusals(), ashore))
        if reply.accepted:
            if command.action is Action.ENGAGE:
                self._fixes.jumps.clear()
                self._logbook.report("restarted", None)
            elif command.action is Action.STOP:  # by the time it goes on, the light may have changed
                self._mission.greens.withdraw()
            self._stopped_by = ashore if ashore and command.action is Action.STOP else ""
            if not ashore:  # the shore may be gone, so whoever is aboard can always undo its limit
                self.speed_limit_mps = None
        self._note_mode(before, f"by {ashore} ashore" if ashore else "by command")

    def allows(self, reroute: Reroute) -> bool:
        refusal = refusal_of_new_route(reroute.passage, self.beat.fix) if self.steering else None
        length_m = sum(stage.line.length_m for stage in reroute.passage.stages)
        length = f"{length_m / 1000:.1f} km" if length_m >= 100 else f"{length_m:.0f} m"
        text = refusal or f"The ship has a new route of {length}."
        self._logbook.add(Reply(refusal is None, text))
        return refusal is None

    def _acknowledge(self, command: Command) -> Reply:
        if command.ashore:
            return Reply(False, "Not acknowledged: only someone aboard can silence the ship's alarms.")
        silenced = self.panel.acknowledge(command.alarm)
        return Reply(True, f"Acknowledged: {', '.join(silenced)}." if silenced else "No alarm was sounding.")

    def _limit_speed(self, limit: SpeedLimit) -> Reply:
        least_mps = STEERAGE_RESERVE * self._tracker.passage.vessel.steerage_mps
        if not (self.steering and self.has_throttle):
            return Reply(False, "Not limited: Vaarweg does not control the throttle.")
        if limit.speed_mps is not None and limit.speed_mps < least_mps:
            return Reply(False, f"Not limited: the ship needs {least_mps:.2f} m/s to steer. Stop it instead.")
        self.speed_limit_mps, self._limited_by = limit.speed_mps, limit.ashore
        return Reply(True, f"Limited to {limit.speed_mps:.2f} m/s." if limit.speed_mps else "Limit lifted.")

    def _react(self) -> None:
        before = self.engagement.mode
        self.engagement.react(self._faults() | self._fixes.jumps)
        self._note_mode(before, self.engagement.forced_by or "the route has ended")

    def _note_mode(self, before: Mode, reason: str) -> None:
        if self.engagement.mode is not before:
            self._logbook.add(ModeChanged(self._logbook.now_s, self.engagement.mode, reason))
            if not self.steering:
                self.speed_limit_mps, self._stopped_by = None, ""

    def _faults(self) -> dict[Fault, str]:
        beat, autopilot = self.beat, self.beat.autopilot_fault
        reasons = (
            (Fault.POSITION, not beat.has_position and "there is no fresh position"),
            (Fault.HEADING, not beat.has_heading and "there is no fresh heading"),
            (Fault.AIS, self._with_lost_ships(beat.ais_fault)),
            (Fault.AUTOPILOT, self._helm.unanswered and "the ship does not turn as ordered"),
            (Fault.AUTOPILOT, autopilot and f"the autopilot takes no orders ({autopilot})"),
            (Fault.AUTOPILOT, self.controls is Controls.NONE and "no autopilot is configured"),
            (Fault.OVERRIDE, beat.overridden and "someone has taken the helm"),
            (Fault.PLANNER, self._planner.keeps_failing and "the planner keeps failing"),
            (Fault.UNATTENDED, self._presence.must_stop and "nobody has answered the skipper check"),
            (Fault.ENDING, beat.ending and "Vaarweg is shutting down"),
        )
        return standing(reasons) | of_the_mission(self._mission)

    def _with_lost_ships(self, reason: str | None) -> str | None:
        lost = self._tracker.picture.lost(self._logbook.now_s) if reason else ()
        return f"{reason}. There is no news of {' and '.join(lost)}" if lost else reason

    def _conditions(self) -> dict[str, str]:
        """The reason for each alarm that should stand. Of two for one alarm, the later counts."""
        beat, forced_by, limit_mps = self.beat, self.engagement.forced_by, self.speed_limit_mps
        left_out, stopping = self._tracker.picture.left_out, self.engagement.mode is Mode.SAFE_STOP
        faults = self._faults() | self._fixes.jumps
        if self.controls is Controls.NONE:  # that is how the ship is meant to be
            del faults[Fault.AUTOPILOT]
        if not self._has_compass:
            faults.pop(Fault.HEADING, None)
        reasons = (
            *self._logbook.conditions.items(),
            *self._presence.conditions.items(),
            ("ais", self._with_lost_ships(beat.ais_doubt)),
            *cautions(beat).items(),
            *((fault.value, reason) for fault, reason in faults.items() if fault in KINDS),
            ("handed_back", not self.steering and forced_by),
            ("safe_stop", self.steering and forced_by and f"the ship is stopping, because {forced_by}"),
            ("shore", limit_mps and f"{self._limited_by} has limited the speed to {limit_mps:.2f} m/s"),
            ("shore", self._stopped_by and f"{self._stopped_by} has stopped the ship"),
            ("crowd", left_out and f"too many ships are in reach, and {left_out} are left out"),
            ("planner", self._planner.is_down and "the planner is not running"),
            ("speed", self._throttle.unanswered and "the ship does not slow down as ordered"),
            (
                "speed",
                stopping and not self.has_throttle and "the ship must stop, but has no throttle to order",
            ),
        )
        return standing(reasons)
