"""`Pilot`, the first release's entry: the core with the calling program as its supervisor."""

from collections.abc import Mapping, Sequence

from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.scans import Scanner
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.nautical.waters import Waters
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Beat, Event, Notice, Output, Throttle, Topic
from vaarweg.onboard.missions.convoy import Convoy
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.supervision.alarms import KINDS
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.onboard.supervision.supervisor import Supervisor
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.traffic_rules.law import NO_LAW, Law


class _Caller(Supervisor):
    """It always steers, believes each fix, and goes on by itself when a fault has passed."""

    broadcasts = steering = True
    throttle = Throttle.FREE

    def observe(self, beat: Beat) -> Fix | None:
        self.beat = beat
        self._planner.observe(beat.time_s, ready=True)
        return beat.fix and self._handling.corrected(beat.fix, self.last_order)

    def order(self, has_plan: bool) -> None:
        self.last_order = self.follower.order() if has_plan else Order(self._logbook.now_s, None, 0.0)
        self._logbook.add(self.last_order)

    def _react(self) -> None:
        self._logbook.report(
            "fix", None if self.beat.fix else "there is no fresh position, so the ship stops"
        )


class Pilot:
    def __init__(
        self,
        passage: Passage,
        rounds: Rounds,
        law: Law = NO_LAW,
        planner: str = "",
        lidars: Sequence[Scanner] = (),
        follows: int | None = None,
    ) -> None:
        self._core = core = Core(passage, rounds, law, planner, lidars, follows)
        core.supervisor = self._caller = _Caller(
            core.tracker, core.mission, Controls.HEADING_AND_SPEED, core.logbook
        )
        self.throttle = Throttle.FREE  # a change counts from the next tick
        self.speed_limit_mps: float | None = None  # and of this, from the next round

    def handle(self, event: Fix | Event) -> list[Output]:
        before, time_s = set(self._core.logbook.conditions), event.time_s
        self._caller.throttle, self._caller.speed_limit_mps = self.throttle, self.speed_limit_mps
        if isinstance(event, Fix):
            event = Beat(time_s, event, poor_visibility=self._core.rules.priorities.law.poor_visibility)
        outputs = self._core.handle(event)
        if self._core.logbook.conditions.keys() <= before:
            return outputs
        new = (Notice(time_s, Topic.ALARM, text) for name, text in self.alarms.items() if name not in before)
        return [*new, *outputs]

    def follow(self, passage: Passage) -> None:
        self._core.follow(passage)

    def pause(self) -> None:
        self._core.pause()

    def set_visibility(self, poor: bool) -> None:
        self._core.rules.set_visibility(poor)

    def in_words(self, other: int, duty: Duty, now_s: float) -> str:
        return self._core.rules.in_words(other, duty, now_s)

    def retraction(self, now_s: float) -> list[Intention]:
        announcer = self._core.negotiator.announcer
        return [announcer.retraction(now_s)] if announcer.intention.sequence >= 0 else []

    def strike_signals(self, now_s: float) -> list[Output]:
        self._core.logbook.now_s = now_s
        self._core.rules.withdraw_signals()
        return self._core.logbook.take()

    @property
    def alarms(self) -> Mapping[str, str]:
        standing = (each for each in self._core.logbook.conditions.items() if each[0] != "last_moment")
        return {name: KINDS["position" if name == "fix" else name].text(reason) for name, reason in standing}

    @property
    def arrived(self) -> bool:
        return self._core.mission.arrived

    @property
    def blue_sign(self) -> bool:
        return self._core.rules.blue_sign

    @property
    def convoy(self) -> Convoy | None:
        return self._core.mission if isinstance(self._core.mission, Convoy) else None

    @property
    def decided(self) -> Decided | None:
        return self._core.decided

    @property
    def duties(self) -> dict[int, Duty]:
        return self._core.rules.priorities.duties

    @property
    def knows_the_way(self) -> bool:
        return self._core.mission.knows_the_way

    @property
    def passage(self) -> Passage:
        return self._core.passage

    @property
    def picture(self) -> TrafficPicture:
        return self._core.tracker.picture

    @property
    def station(self) -> Station | None:
        return self._core.station

    @property
    def waters(self) -> Waters | None:
        return self._core.rules.waters
