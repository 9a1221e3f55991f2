"""The missions of a convoy: to lead it, and to follow in it."""

import math
from typing import NamedTuple

from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.guidance.planning import Mate, Rounds
from vaarweg.guidance.routing.passage import Passage, SpeedLimitAt
from vaarweg.guidance.tuning import HARD_STEPS
from vaarweg.nautical.convoys import MOST_LEVELS, Company, Way
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.onboard.events import LASTS_PERIODS, Heard
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.convoy_way import is_short_of, passage_along, way_around
from vaarweg.onboard.missions.present_course import CourseLine, KeepCourse
from vaarweg.onboard.missions.route import Mission
from vaarweg.onboard.tracking.target import Target
from vaarweg.onboard.tracking.tracker import Mates, Own, Tracker

MOST_NEIGHBOURS = 6
YIELDED_SHARE = 0.85  # with the whole gap to keep, a ship between two others could not swing its stern


def mission_of(
    tracker: Tracker, rounds: Rounds, follows: int | None, speed_limit_at: SpeedLimitAt, logbook: Logbook
) -> Mission:
    if isinstance(tracker.passage, CourseLine):
        return KeepCourse(tracker)
    if not rounds.in_company:
        return Mission(tracker)
    return LeadConvoy(tracker) if follows is None else FollowLeader(tracker, follows, speed_limit_at, logbook)


class Seen(NamedTuple):
    """Another ship of the convoy, from the own ship."""

    away_m: float
    ahead_m: float
    goes_before: bool
    intention: Intention
    company: Company


class Convoy(Mission):
    def __init__(self, tracker: Tracker, leader: int) -> None:
        super().__init__(tracker)
        self.leader, self._own_mmsi = leader, tracker.passage.vessel.mmsi
        self.leads = leader == self._own_mmsi
        self._way: Way | None = None

    def _look_around(self) -> tuple[Own, list[Seen]]:
        """Tells the tracker which ships of the convoy count. It returns them all, the nearest first."""
        own = self.tracker.own
        assert own
        told = (heard.intention for heard in self.tracker.picture.peers(own.fix.time_s).values())
        seen = [self._seen(own, each, c) for each in told if (c := each.company) and c.leader == self.leader]
        seen.sort(key=lambda ship: (ship.away_m, ship.intention.mmsi))
        nearest = seen[:MOST_NEIGHBOURS]
        if (guide := _guide(seen)) and not _guide(nearest):  # or the convoy could break in two
            nearest[-1] = guide
        near = {ship.intention.mmsi: self._mate(ship) for ship in nearest}
        others = (ship.intention for ship in seen if ship.intention.mmsi not in near)
        distant = {each.mmsi: Target(each.mmsi, each.hull, each.track, 0.0, each) for each in others}
        self.tracker.mates = Mates(near, [ship.intention for ship in nearest], distant)
        return own, seen

    def _seen(self, own: Own, other: Intention, company: Company) -> Seen:
        position = other.track.position_at(own.fix.time_s)
        ahead_m, aside_m = position.seen_from(own.fix.position, own.station.direction)
        abreast = abs(ahead_m) < (other.hull.length_m + self.tracker.passage.vessel.hull.length_m) / 4
        before = other.mmsi == self.leader or (other.mmsi < self._own_mmsi if abreast else ahead_m > 0)
        return Seen(math.hypot(ahead_m, aside_m), ahead_m, before and not self.leads, other, company)

    def _mate(self, ship: Seen) -> Mate:
        """A ship that is clear astern keeps its own distance, or nobody could ever brake.

        And followers make room for the leader's plan, unless they say that they cannot.
        """
        vessel, tuning = self.tracker.passage.vessel, self.tracker.passage.tuning
        if ship.goes_before:
            return Mate(ship.company.level, True, math.inf)
        astern = ship.ahead_m < -(ship.intention.hull.length_m + vessel.hull.length_m) / 2
        if (astern or self.leads) and self._own_mmsi not in ship.intention.cannot_clear:
            checking_s = (
                0.0 if astern else vessel.response_s
            )  # a turn towards a ship alongside takes time to end
            return Mate(ship.company.level, False, 2 * tuning.period_s + checking_s, YIELDED_SHARE)
        return Mate(ship.company.level, False, HARD_STEPS * tuning.step_s)


class LeadConvoy(Convoy):
    def __init__(self, tracker: Tracker) -> None:
        super().__init__(tracker, tracker.passage.vessel.mmsi)
        self._cut: tuple[Passage, float] | None = None  # where it last cut a stretch from its route

    def review(self) -> None:
        super().review()
        ((fix, station), followers), passage, cut = self._look_around(), self.tracker.passage, self._cut
        if not (self._way and cut and cut[0] is passage and abs(station.along_m - cut[1]) < passage.reach_m):
            self._way = way_around(passage, station.along_m, fix.time_s)
            self._cut = passage, station.along_m
        self.company = Company(self.leader, 0, 0.0, self._way, passage.vessel.speed_mps)
        lagging = any(each.company.lagging for each in followers)
        pace = passage.tuning.waiting_pace if lagging else passage.tuning.pace
        slowest_mps = min((each.company.top_speed_mps for each in followers), default=math.inf)
        holding_mps = passage.holding_speed_mps(station.along_m)
        limit_mps = holding_mps + pace * max(slowest_mps - holding_mps, 0.0)
        self._limits = (SpeedCap("The convoy's pace.", limit_mps),)


class FollowLeader(Convoy):
    starts_on_route = False  # it may lie astern of where the leader's route begins

    def __init__(self, tracker: Tracker, leader: int, speed_limit_at: SpeedLimitAt, logbook: Logbook) -> None:
        super().__init__(tracker, leader)
        self._speed_limit_at, self._logbook = speed_limit_at, logbook
        self._led_s = self._dismissed_s = -math.inf
        self._refused: tuple[float, str] | None = None  # an edition of the route that it cannot sail, and why
        self.lost = "the leader has not been heard"

    @property
    def knows_the_way(self) -> bool:
        return self._way is not None

    def hear(self, heard: Heard) -> None:
        """A leader that withdraws its plan leads no longer, even if older messages are still relayed."""
        intention = heard.intention
        if intention.mmsi == self.leader and not (intention.company and intention.company.level == 0):
            self._dismissed_s = max(self._dismissed_s, intention.time_s)

    def review(self) -> None:
        own, seen = self._look_around()
        led_s = (ship.intention.time_s - ship.company.leader_silent_s for ship in seen)
        self._led_s = max([self._led_s, *led_s])
        knew_the_way = self.knows_the_way
        if guide := _guide(seen):
            self._take_way(own, guide.company)
        if self.knows_the_way and not knew_the_way:  # only now can it tell who is ahead
            guide = _guide(seen := self._look_around()[1])
        passage, silent_s = self.tracker.passage, max(own.fix.time_s - self._led_s, 0.0)
        if self._refused:
            self.lost = f"the leader's route cannot be followed: {self._refused[1]}"
        elif self._way:
            # A relayed message comes a cycle late, and its time is slightly off.
            period_s = passage.tuning.period_s
            dismissed = self._led_s < self._dismissed_s + period_s / 2
            lasts_s = max([LASTS_PERIODS * period_s, *(each.intention.expires_in_s for each in seen[:1])])
            self.lost = "the leader is lost" if not guide or dismissed or silent_s > lasts_s else None
        if self._way:
            level = min([MOST_LEVELS, *(1 + ship.level for ship in self.tracker.mates.near.values())])
            behind = guide is not None and guide.away_m > lagging_distance_m(passage, guide.intention.hull)
            lagging = bool(behind and not self.lost)
            self.company = Company(self.leader, level, silent_s, self._way, passage.vessel.speed_mps, lagging)
            self._logbook.report("leader", self.lost)

    def _take_way(self, own: Own, guide: Company) -> None:
        """A follower may still have an older one, and the tail of a convoy may not be on the newest."""
        way = guide.way
        tried = self._refused[0] if self._refused else self._way.edition if self._way else None
        if tried is not None and (way.edition == tried or (way.edition < tried and guide.level > 0)):
            return
        if self._way and is_short_of(way, own.fix.position):
            return
        try:
            self.tracker.follow(passage_along(way, self.tracker.passage, self._speed_limit_at))
            self._way, self._refused = way, None
        except ValueError as error:
            self._refused = way.edition, str(error)


def _guide(seen: list[Seen]) -> Seen | None:
    return next((ship for ship in seen if ship.goes_before), None)


def lagging_distance_m(passage: Passage, ahead: Hull) -> float:
    """Further than this from the ship ahead, a follower is lagging."""
    vessel, tuning = passage.vessel, passage.tuning
    lengths_m = tuning.lagging_lengths * max(vessel.hull.length_m, ahead.length_m)
    return lengths_m + tuning.lagging_steps * tuning.step_s * vessel.speed_mps
