"""The chain from what a ship senses to what its autopilot is told. It has no I/O, clock or randomness."""

from collections.abc import Sequence

from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.lines import Station
from vaarweg.nautical.scans import Scanner
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard import events
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.convoy import mission_of
from vaarweg.onboard.negotiation.negotiator import Negotiator
from vaarweg.onboard.planning import Decided, Planning
from vaarweg.onboard.requests import Requests, Waits
from vaarweg.onboard.rules import Rules
from vaarweg.onboard.supervision.engagement import Controls
from vaarweg.onboard.supervision.supervisor import Supervisor
from vaarweg.onboard.tracking.tracker import Scene, Tracker
from vaarweg.traffic_rules.law import NO_LAW, Law


class Core:
    """The one entry for the daemon, the simulator, campaigns and replay: events go in, outputs come out."""

    def __init__(
        self,
        passage: Passage,
        rounds: Rounds,
        law: Law = NO_LAW,
        planner: str = "",
        lidars: Sequence[Scanner] = (),
        follows: int | None = None,
        controls: Controls = Controls.HEADING_AND_SPEED,
        presence_s: float | None = None,
    ) -> None:
        """A ship that `follows` a leader's MMSI takes only its vessel and its water from `passage`.

        With `presence_s`, the skipper must give a sign of life that often.
        """
        self.logbook = logbook = Logbook()
        self._requests = Requests(logbook, passage.tuning)
        self.tracker = Tracker(passage, lidars, logbook)
        self.rules = Rules(passage, law, self.tracker.picture, self._requests, logbook)
        self.mission = mission_of(self.tracker, rounds, follows, law.speed_limit_at, logbook)
        self.planner = Planning(planner, rounds, self._requests, logbook)
        self.guard = Guard()
        self.supervisor = Supervisor(self.tracker, self.mission, controls, logbook, presence_s)
        self.negotiator = Negotiator(self.tracker, self.rules, rounds, planner, logbook, self._broadcasts)
        self._cycle: Waits[None] | None = None
        self._throttle = events.Throttle.FREE  # of that cycle
        self._scene: Scene | None = None  # serves its first round too, unless the cycle has had to wait

    def _chain(self) -> Waits[None]:
        """One planning cycle. At each `yield from` it may wait, for the worker or for another ship."""
        self.negotiator.begin_cycle()
        self._scene = self.tracker.scene()
        yield from self.rules.review(self._scene, self.negotiator.intention)
        self.negotiator.announce_duties()
        while True:  # a round of negotiation. After the last, our turn does not come again
            yield from self.negotiator.our_turn()
            scene, self._scene = self._scene or self.tracker.scene(), None
            duties = self.rules.duties(scene)
            task = self.mission.task(scene, self._throttle, self.supervisor.limits)
            situation = self.planner.constrained(scene, duties, task)
            for offer in self.planner.without_solver(situation, self.negotiator.last_round):
                if review := offer.plan and self.guard.accept(situation, offer.plan):
                    break
            else:  # something is in the way
                self.rules.note_conflicts(offer.conflicts)
                offer = yield from self.planner.propose(situation, self.negotiator.last_round)
                review = self.guard.review(situation, offer.plan, offer.alternatives)
            decided = self.planner.adopt(situation, offer, review)
            self.supervisor.follow(self.negotiator.announce(decided, scene.obstacles))

    def handle(self, event: events.Event) -> list[events.Output]:
        self.logbook.now_s = event.time_s
        match event:
            case events.Beat():
                self.rules.set_visibility(event.poor_visibility)
                if fix := self.supervisor.observe(event):
                    self._take_fix(fix)
            case events.Tick():
                self.supervisor.review()
                self.supervisor.order(self._steer())
            case events.Heard():
                for part in self.tracker, self.mission, self.rules, self.negotiator:
                    part.hear(event)
                self._resume()
            case events.Ruled() | events.Planned() | events.Failed():
                if self._requests.take(event):
                    self._resume()
            case events.Light():
                self.mission.greens.see(event)
            case events.Command(action=events.Action.PROCEED):
                self._proceed(event)
            case events.Command() | events.SpeedLimit():
                self.supervisor.obey(event)
            case events.Reroute():
                if self.supervisor.allows(event):
                    self.follow(event.passage)
            case _:
                self.tracker.sense(event)
        self.negotiator.announcer.catch_up()
        return self.logbook.take()

    @property
    def passage(self) -> Passage:
        return self.tracker.passage

    @property
    def station(self) -> Station | None:
        return self.tracker.own.station if self.tracker.own else None

    @property
    def decided(self) -> Decided | None:
        return self.supervisor.follower.decided

    def follow(self, passage: Passage) -> None:
        """Another route for the same vessel. The tracks and the duties stay."""
        self.tracker.follow(passage)
        self.pause()
        if self.tracker.own:
            self.planner.begin(self.tracker.scene())

    def pause(self) -> None:
        """Plan nothing until a tick starts a new cycle."""
        self._cycle = None
        for part in self._requests, self.mission, self.planner, self.supervisor, self.negotiator.announcer:
            part.pause()

    def last_words(self, now_s: float) -> list[events.Output]:
        """For when the program around it cannot go on."""
        self.logbook.take()
        self.logbook.now_s = now_s
        self.logbook.add(Order(now_s, None, self.supervisor.holding_speed_mps))
        self.negotiator.announcer.withdraw()
        return self.logbook.take()

    def _steer(self) -> bool:
        """Start or continue a cycle. False when there is nothing to sail."""
        if self.supervisor.may_plan and self._cycle_is_due():
            self._review_mission()
        if not (self.supervisor.may_plan and (self.mission.under_way or self.supervisor.lies_at_end)):
            self.pause()
            self.rules.withdraw_signals()
            return False
        self.tracker.watch_lidars()
        if (throttle := self.mission.throttle(self.supervisor.throttle)) is not self._throttle:
            self._throttle, self._cycle = throttle, None
            self._requests.pause()
        if self._requests.expire():
            self._resume()
        if self._cycle_is_due():
            self._cycle = self._chain()
        self._resume()
        return True

    def _proceed(self, command: events.Command) -> None:
        self.supervisor.attend(command)
        self.logbook.add(reply := self.mission.proceed(command.time_s))
        if reply.accepted:
            by = f" by {command.ashore} ashore" if command.ashore else ""
            told = f"{self.passage.vessel.name} is told to proceed{by}. {reply.text}"
            self.logbook.notice(events.Topic.WAITING, told)

    def _take_fix(self, fix: Fix) -> None:
        first = self.tracker.own is None
        self.tracker.take_fix(fix)
        if first:  # the other ships hear of it before its first cycle has ended
            self.mission.begin()
            self._review_mission()
            self.negotiator.announcer.adopt(self.planner.begin(self.tracker.scene()))
            if self.mission.knows_the_way:
                self.negotiator.introduce()

    def _review_mission(self) -> None:
        before, knew_the_way, stages = self.station, self.mission.knows_the_way, self.mission.stages_begun
        self.mission.review()
        self.negotiator.announcer.company = self.mission.company
        if (self.mission.knows_the_way and not knew_the_way) or self.mission.stages_begun > stages:
            self.planner.begin(self.tracker.scene())
        elif before and self.station and self.station is not before:  # another stretch of the same line
            self.planner.shift(before, self.station)

    def _cycle_is_due(self) -> bool:
        return self._cycle is None or (self.negotiator.cycle_is_over and not self._requests.is_open)

    def _resume(self) -> None:
        cycle, self._cycle = self._cycle, None  # after an error, the next tick starts afresh
        if cycle:
            self._scene = None
            next(cycle)
            self._cycle = cycle

    def _broadcasts(self) -> bool:
        return self.supervisor.broadcasts
