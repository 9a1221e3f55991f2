"""Her place in a convoy: whether she still has a leader, which mates she heeds, and what she tells them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from vaarweg.guidance.planning import Mate
from vaarweg.guidance.routing.passage import Passage, SpeedLimitAt
from vaarweg.guidance.scales import HARD_STEPS
from vaarweg.nautical.convoys import MOST_LEVELS, Company, Way
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Heard
from vaarweg.onboard.missions.convoy_way import is_short_of, passage_along, way_around
from vaarweg.onboard.negotiation.announcer import LASTS_PERIODS
from vaarweg.onboard.tracking.picture import Target

MOST_MATES = 6
YIELDED_SHARE = 0.85  # with the whole gap to keep, a ship between two mates could not swing her stern
PACE = 0.85  # of the slowest ship's speed, so that each has something in hand
WAITING_PACE = 0.4
LAGGING_LENGTHS = 3.0  # from the nearest ship that goes before her, and besides that her run in the next
LAGGING_STEPS = 2.0


class Seen(NamedTuple):
    """A mate, from our own ship."""

    away_m: float
    ahead_m: float
    goes_before: bool
    intention: Intention
    company: Company


class Convoy:
    def __init__(self, own_mmsi: int, follows: int | None, speed_limit_at: SpeedLimitAt) -> None:
        self.leader, self.leads = follows or own_mmsi, follows is None
        self._own_mmsi, self._speed_limit_at = own_mmsi, speed_limit_at
        self._led_s = self._dismissed_s = -math.inf
        self._way: Way | None = None
        self._cut: tuple[Passage, float] | None = None  # the leader's, when she last cut her way
        self._refused: tuple[float, str] | None = None  # an edition that she cannot sail, and why
        self.company: Company | None = None
        self.mates: dict[int, Mate] = {}  # those that she heeds
        self.heeded: list[Intention] = []
        self.distant: dict[int, Target] = {}  # and the others, which a lidar is not to take for obstacles
        self.speed_limit_mps = math.inf
        self.lost = None if self.leads else "she has not heard her leader"

    @property
    def knows_the_way(self) -> bool:
        return self.leads or self._way is not None

    def hear(self, heard: Heard) -> None:
        """A leader who takes back her plan leads no longer, whatever older word is still being passed on."""
        intention = heard.intention
        if intention.mmsi == self.leader and not (intention.company and intention.company.level == 0):
            self._dismissed_s = max(self._dismissed_s, intention.time_s)

    def review(self, passage: Passage, fix: Fix, station: Station, peers: Mapping[int, Heard]) -> Passage:
        """Once a cycle. It returns the passage to sail, which for a follower changes now and then."""
        seen = sorted(
            (
                self._seen(passage, fix, station, heard.intention, company)
                for heard in peers.values()
                if (company := heard.intention.company) and company.leader == self.leader
            ),
            key=lambda mate: (mate.away_m, mate.intention.mmsi),
        )
        guide = next((mate for mate in seen if mate.goes_before), None)
        nearest = seen[:MOST_MATES]
        if guide and not any(mate.goes_before for mate in nearest):  # or the convoy could break in two
            nearest[-1] = guide
        self.mates = {mate.intention.mmsi: self._mate(passage, mate) for mate in nearest}
        self.heeded = [mate.intention for mate in nearest]
        others = (mate.intention for mate in seen if mate.intention.mmsi not in self.mates)
        self.distant = {each.mmsi: Target(each.mmsi, each.hull, each.track, 0.0, each) for each in others}
        if self.leads:
            self._lead(passage, fix, station, seen)
            return passage
        return self._follow(passage, fix, seen, guide)

    def _seen(self, passage: Passage, fix: Fix, station: Station, hers: Intention, company: Company) -> Seen:
        ahead_m, aside_m = hers.track.position_at(fix.time_s).seen_from(fix.position, station.direction)
        abreast = abs(ahead_m) < (hers.hull.length_m + passage.vessel.hull.length_m) / 4
        before = hers.mmsi == self.leader or (hers.mmsi < self._own_mmsi if abreast else ahead_m > 0)
        return Seen(math.hypot(ahead_m, aside_m), ahead_m, before and not self.leads, hers, company)

    def _mate(self, passage: Passage, mate: Seen) -> Mate:
        """One that is clear astern keeps her own distance, or nobody could ever brake.

        And followers make way for the leader's plan, unless they say that they cannot.
        """
        vessel, scales = passage.vessel, passage.scales
        if mate.goes_before:
            return Mate(mate.company.level, True, math.inf)
        astern = mate.ahead_m < -(mate.intention.hull.length_m + vessel.hull.length_m) / 2
        yields = (astern or self.leads) and self._own_mmsi not in mate.intention.cannot_clear
        if yields:
            return Mate(mate.company.level, False, 2 * scales.period_s, YIELDED_SHARE)
        return Mate(mate.company.level, False, HARD_STEPS * scales.step_s)

    def _lead(self, passage: Passage, fix: Fix, station: Station, followers: list[Seen]) -> None:
        cut = self._cut
        if not (self._way and cut and cut[0] is passage and abs(station.along_m - cut[1]) < passage.reach_m):
            self._way, self._cut = (
                way_around(passage, station.along_m, fix.time_s),
                (passage, station.along_m),
            )
        own_mps = passage.vessel.speed_mps
        self.company = Company(self.leader, 0, 0.0, self._way, own_mps)
        pace = WAITING_PACE if any(each.company.lagging for each in followers) else PACE
        slowest_mps = min((each.company.top_speed_mps for each in followers), default=math.inf)
        stemming_mps = passage.holding_speed_mps(station.along_m)
        self.speed_limit_mps = stemming_mps + pace * max(slowest_mps - stemming_mps, 0.0)

    def _follow(self, passage: Passage, fix: Fix, seen: list[Seen], guide: Seen | None) -> Passage:
        words_s = (mate.intention.time_s - mate.company.leader_silent_s for mate in seen)
        self._led_s = max([self._led_s, *words_s])
        if guide:
            passage = self._take_way(passage, fix, guide.company)
        silent_s, scales = max(fix.time_s - self._led_s, 0.0), passage.scales
        if self._refused:
            self.lost = f"she cannot follow her leader's route: {self._refused[1]}"
        elif self._way:
            # Word that is passed on comes a cycle late, and its time is a little out.
            dismissed = self._led_s < self._dismissed_s + scales.period_s / 2
            lasts_s = max([LASTS_PERIODS * scales.period_s, *(m.intention.expires_in_s for m in seen[:1])])
            self.lost = "she has lost her leader" if not guide or dismissed or silent_s > lasts_s else None
        if self._way:
            level = min([MOST_LEVELS, *(1 + mate.level for mate in self.mates.values())])
            lagging = bool(
                guide and not self.lost and guide.away_m > company_m(passage, guide.intention.hull)
            )
            self.company = Company(self.leader, level, silent_s, self._way, passage.vessel.speed_mps, lagging)
        return passage

    def _take_way(self, passage: Passage, fix: Fix, guide: Company) -> Passage:
        """A mate may still have an older one, and the tail of a long convoy may not yet be on the newest."""
        way = guide.way
        tried = self._refused[0] if self._refused else self._way.edition if self._way else None
        if tried is not None and (way.edition == tried or (way.edition < tried and guide.level > 0)):
            return passage
        if self._way and is_short_of(way, fix.position):
            return passage
        try:
            newer = passage_along(way, passage, self._speed_limit_at)
        except ValueError as error:
            self._refused = way.edition, str(error)
            return passage
        self._way, self._refused = way, None
        return newer


def company_m(passage: Passage, ahead: Hull) -> float:
    """Further than this from the ship before her, a follower is lagging."""
    vessel = passage.vessel
    lengths_m = LAGGING_LENGTHS * max(vessel.hull.length_m, ahead.length_m)
    return lengths_m + LAGGING_STEPS * passage.scales.step_s * vessel.speed_mps
