"""The traffic picture: every ship that has been heard, and where each is expected to go."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Container
from typing import TypeVar

import numpy as np

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.identities import LocalId, is_aid
from vaarweg.nautical.messages import AisReport, Dimensions, Intention, PositionReport, RadarReport
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.events import RETRACTION_LASTS_S, Heard
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.onboard.tracking.cadence import UNDER_WAY_KEPT_S
from vaarweg.onboard.tracking.plan_watch import PlanWatch
from vaarweg.onboard.tracking.planned_track import PlannedTrack
from vaarweg.onboard.tracking.radar_contact import RadarContact
from vaarweg.onboard.tracking.radar_matching import owner_of
from vaarweg.onboard.tracking.sizes import StatedSize
from vaarweg.onboard.tracking.target import Target

FORGOTTEN_AFTER_S = 1800.0  # a size is worth keeping through a long silence: it comes every six minutes
DISTRUSTED_FOR_S = 60.0
OFF_PLAN_BEAMS = 1.5
AIS_LATENCY_S = 3.0
AIS_OVERDUE_S = 15.0  # a ship under way reports at least every ten seconds
ECHO_CLAIMS_FOR_S = 6.0  # after that the radar may have given the ship a new number
MOST_NAMED = 3
MAX_CONTACTS = 1000
MAX_PLANS = 200
MAX_ECHOES = 200
MAX_PREDICTED = 150  # silent ships in one plan, so that no crowd can hold up an order

Entry = TypeVar("Entry")


class TrafficPicture:
    def __init__(self, own_mmsi: int, waterway: Waterway) -> None:
        self._own_mmsi = own_mmsi
        self.waterway = waterway
        self._contacts: dict[int, AisContact] = {}
        self._plans: dict[int, Heard] = {}
        self._planned_tracks: dict[int, PlannedTrack] = defaultdict(PlannedTrack)
        self._distrusted_until_s: dict[int, float] = {}
        self._broken: set[int] = set()  # the ships that were seen to leave their last plan
        self._plan_watch = PlanWatch()
        self._echoes: dict[int, RadarContact] = {}
        self._around, self._reach_m = Point(0.0, 0.0), math.inf  # as last asked for
        self.left_out = 0  # of the ships in reach, when last asked
        self.dropped: Counter[str] = Counter()

    def hear_ais(self, report: AisReport) -> None:
        if report.mmsi == self._own_mmsi:
            return
        if report.mmsi not in self._contacts:
            self._make_room(self._contacts, MAX_CONTACTS, lambda each: each.antenna)
            self._contacts[report.mmsi] = AisContact(report.time_s)
        contact = self._contacts[report.mmsi]
        if not isinstance(report, PositionReport):
            contact.hear_static(report)
            if StatedSize(report.dimensions, report.inland_hull).is_doubted and not is_aid(report.mmsi):
                self.dropped["implausible AIS size"] += 1
        elif contact.believes(report):
            contact.note_ais(report)
            self._observe(contact, report)
        else:
            self.dropped["implausible AIS position"] += 1

    def hear_radar(self, report: RadarReport) -> None:
        new = RadarContact(report)
        echo = self._echoes.get(new.mmsi)
        if echo and report.time_s < echo.time_s:
            return
        if echo is None:
            self._make_room(self._echoes, MAX_ECHOES, lambda each: each.position)
        if echo is None or not echo.continues_with(report):
            echo = self._echoes[new.mmsi] = new
        echo.hear(report)
        if not self._follow_by_radar(echo):
            others = [each for each in self._echoes.values() if each is not echo]
            taken = {each.owner for each in others if report.time_s - each.time_s < ECHO_CLAIMS_FOR_S}
            range_m = math.dist(echo.position, self._around) if math.isfinite(self._reach_m) else 0.0
            ship = owner_of(echo, self._contacts, self.peers(report.time_s), taken, self.waterway, range_m)
            if ship:
                echo.belong_to(ship)
            else:
                echo.owner = None

    def hear_intention(self, heard: Heard) -> None:
        mmsi, last = heard.intention.mmsi, self._plans.get(heard.intention.mmsi)
        new, old = heard.intention, last.intention if last else None
        overtaken = old and new.time_s <= old.time_s and new.sequence <= old.sequence
        if mmsi != self._own_mmsi and not overtaken:
            if last is None:
                self._make_room(self._plans, MAX_PLANS, lambda each: each.intention.track.position(0))
            self._plans[mmsi] = heard
            if heard.time_s >= self._distrusted_until_s.get(mmsi, -math.inf):
                self._broken.discard(mmsi)

    def peers(self, now_s: float) -> dict[int, Heard]:
        """The ships whose plans are fresh, and confirmed by their AIS or their echo."""
        return {
            mmsi: heard
            for mmsi, heard in self._plans.items()
            if _is_valid(heard, now_s) and now_s >= self._distrusted_until_s.get(mmsi, -math.inf)
        }

    def name_of(self, mmsi: int) -> str:
        if isinstance(mmsi, LocalId):
            return mmsi.name
        if mmsi in self._plans and self._plans[mmsi].intention.name != str(mmsi):  # as on AIS, with no name
            return self._plans[mmsi].intention.name
        return (self._contacts[mmsi].name if mmsi in self._contacts else None) or str(mmsi)

    def lost(self, now_s: float) -> list[str]:
        """The names of the nearest ships that were under way, and whose news is overdue."""
        last: dict[int, tuple[float, Point]] = {}
        for mmsi, contact in self._contacts.items():
            if contact.speed_mps and contact.report:
                last[mmsi] = contact.report.time_s, contact.report.antenna
        for mmsi, heard in self._plans.items():
            if mmsi not in last or last[mmsi][0] < heard.time_s:
                last[mmsi] = heard.time_s, heard.intention.track.position(0)
        silent = (
            mmsi for mmsi, (time_s, _) in last.items() if AIS_OVERDUE_S <= now_s - time_s < FORGOTTEN_AFTER_S
        )
        near = sorted((math.dist(last[mmsi][1], self._around), mmsi) for mmsi in silent)
        return [self.name_of(mmsi) for away_m, mmsi in near[:MOST_NAMED] if away_m < 2 * self._reach_m]

    def shows_blue_sign(self, mmsi: int) -> bool:
        return mmsi in self._contacts and self._contacts[mmsi].blue_sign

    def targets(self, times: Floats, around: Point, reach_m: float, but: Container[int] = ()) -> list[Target]:
        """The ships that can come within `reach_m` of a point, with their tracks at `times`."""
        now_s, until_s = float(times[0]), float(times[-1])
        peers, targets = self.peers(now_s), []
        self._around, self._reach_m = around, reach_m
        on_last_plan, in_reach = (
            {mmsi for mmsi in self._plans.keys() - peers if self._is_best_guess(mmsi, now_s)},
            [],
        )
        for mmsi, contact in (self._contacts | self._unclaimed_echoes(now_s, peers)).items():
            report = None if mmsi in peers or mmsi in on_last_plan else contact.fresh_report(now_s)
            if report and contact.can_come_within(reach_m, around, report, until_s):
                closing_m = reach_m + contact.speed_mps * (until_s - report.time_s)
                in_reach.append((math.dist(report.antenna, around) / closing_m, mmsi, contact, report))
        self.left_out = max(0, len(in_reach) - MAX_PREDICTED)
        longest_known, others = in_reach[: MAX_PREDICTED // 3], in_reach[MAX_PREDICTED // 3 :]
        soonest_met = sorted(others)[: MAX_PREDICTED - len(longest_known)]
        for _, mmsi, contact, report in longest_known + soonest_met:
            hull, track = contact.expected(report, self.waterway, times)
            age_s = max(0.0, now_s - report.time_s)
            targets.append(Target(mmsi, hull, track, age_s, None, contact, self._stands(mmsi, now_s)))
        for mmsi, heard in self._plans.items():
            intention = heard.intention
            if (mmsi in peers and mmsi not in but) or mmsi in on_last_plan:
                track = self._planned_tracks[mmsi].at(times, intention, self.waterway)
                if _comes_within(track, reach_m + intention.hull.length_m, around):
                    trusted = intention if mmsi in peers else None
                    agreed = not trusted and self._stands(mmsi, now_s)
                    targets.append(
                        Target(mmsi, intention.hull, track, now_s - intention.time_s, trusted, None, agreed)
                    )
        return sorted(targets, key=lambda target: target.mmsi)

    def _stands(self, mmsi: int, now_s: float) -> bool:
        """Whether a ship's last plan still counts as agreed: it was not withdrawn, nor seen broken."""
        heard = self._plans.get(mmsi)
        if heard is None or heard.intention.expires_in_s <= RETRACTION_LASTS_S or mmsi in self._broken:
            return False
        return bool(now_s < heard.intention.track.times[-1] + UNDER_WAY_KEPT_S)

    def _is_best_guess(self, mmsi: int, now_s: float) -> bool:
        """An expired plan is the newest knowledge, until a newer position comes."""
        heard, contact = self._plans[mmsi], self._contacts.get(mmsi)
        report = contact.fresh_report(now_s) if contact else None
        if self._stands(mmsi, now_s) and (report is None or _is_valid(heard, report.time_s)):
            return True
        return report is None and bool(now_s < heard.intention.track.times[-1])

    def forget_old(self, now_s: float) -> None:
        since_s = now_s - FORGOTTEN_AFTER_S
        self._contacts = {mmsi: each for mmsi, each in self._contacts.items() if each.heard_s > since_s}
        self._plans = {mmsi: each for mmsi, each in self._plans.items() if each.time_s > since_s}
        self._distrusted_until_s = {mmsi: t for mmsi, t in self._distrusted_until_s.items() if t > now_s}
        self._broken &= self._plans.keys()
        self._plan_watch.keep_those_of(self._plans)
        for mmsi in self._planned_tracks.keys() - self._plans:
            del self._planned_tracks[mmsi]
        self._echoes = {mmsi: each for mmsi, each in self._echoes.items() if each.is_fresh(now_s)}

    def _observe(self, contact: AisContact, report: PositionReport) -> None:
        contact.hear_position(report)
        heard = self._plans.get(report.mmsi)
        plan = heard.intention if heard and _is_valid(heard, report.time_s) else None
        if plan and (_contradicts(report, plan) or self._plan_watch.is_ignored(plan, report)):
            self._distrusted_until_s[report.mmsi] = report.time_s + DISTRUSTED_FOR_S
            self._broken.add(report.mmsi)
        elif heard and not plan and _leaves_the_line(report, heard.intention):
            self._broken.add(report.mmsi)

    def _follow_by_radar(self, echo: RadarContact) -> bool:
        """While a ship's AIS is silent its echo is used instead, so that it stays one ship."""
        if echo.owner is None or not echo.moved_with_owner:
            return False
        contact, heard = self._contacts.get(echo.owner), self._plans.get(echo.owner)
        if contact is None and heard and len(self._contacts) < MAX_CONTACTS:
            end_m, side_m = heard.intention.hull.length_m / 2, heard.intention.hull.beam_m / 2
            contact = AisContact(echo.time_s, size=StatedSize(Dimensions(end_m, end_m, side_m, side_m)))
            self._contacts[echo.owner] = contact
        if contact is None or echo.time_s - contact.last_ais_s < AIS_OVERDUE_S:
            return False
        if not contact.speed_mps and math.isfinite(contact.last_ais_s):
            return False  # a moored ship reports seldom, and must not sail off with a passing boat's echo
        self._observe(contact, echo.as_ais_of(echo.owner))
        return True

    def _unclaimed_echoes(self, now_s: float, peers: dict[int, Heard]) -> dict[int, AisContact]:
        def is_known(mmsi: int | None) -> bool:
            contact = None if mmsi is None else self._contacts.get(mmsi)
            return mmsi in peers or bool(contact and contact.fresh_report(now_s))

        return {
            mmsi: echo.ship
            for mmsi, echo in self._echoes.items()
            if echo.is_fresh(now_s) and not is_known(echo.owner)
        }

    def _make_room(self, table: dict[int, Entry], most: int, place: Callable[[Entry], Point | None]) -> None:
        """The furthest go, many at once so that a flood costs little.

        The longest known of the ships in reach stay too, in case the flood claims to be nearer still.
        """
        if len(table) < most:
            return
        places = {mmsi: place(entry) for mmsi, entry in table.items()}
        away_m = {mmsi: math.dist(at, self._around) if at else math.inf for mmsi, at in places.items()}
        nearest = sorted(table, key=away_m.__getitem__)[: most * 6 // 10]
        longest_known = [mmsi for mmsi in table if away_m[mmsi] < self._reach_m][: most * 3 // 10]
        for mmsi in table.keys() - {*nearest, *longest_known}:
            del table[mmsi]
            self.dropped["too many ships"] += 1


def _is_valid(heard: Heard, now_s: float) -> bool:
    return now_s < heard.intention.time_s + heard.intention.expires_in_s


def _comes_within(track: Track, reach_m: float, of: Point) -> bool:
    is_within = math.dist(track.position(0), of) < reach_m
    return is_within or bool(np.hypot(track.east - of.east_m, track.north - of.north_m).min() < reach_m)


def _leaves_the_line(report: PositionReport, intention: Intention) -> bool:
    """Without news a ship may slow down or keep further off. Only a move to the other's side counts."""
    track = intention.track
    nearest = int(np.hypot(track.east - report.antenna.east_m, track.north - report.antenna.north_m).argmin())
    aside_m = report.antenna.seen_from(track.position(nearest), float(track.heading[nearest]))[1]
    own_side = [duty.other_on for duty in intention.duties.values() if duty.other_on]
    return any(side.sign * aside_m > (0.5 + OFF_PLAN_BEAMS) * intention.hull.beam_m for side in own_side)


def _contradicts(report: PositionReport, intention: Intention) -> bool:
    """Whether the reported antenna is outside the hull, as the ship's plan places it."""
    if report.time_s < intention.track.times[0] - AIS_LATENCY_S:
        return False
    planned = intention.track.at(np.array([report.time_s]))
    ahead_m, aside_m = report.antenna.seen_from(planned.position(0), float(planned.heading[0]))
    room = intention.hull.grown(
        OFF_PLAN_BEAMS * intention.hull.beam_m + AIS_LATENCY_S * (report.speed_mps or 0.0)
    )
    return abs(ahead_m) > room.length_m / 2 or abs(aside_m) > room.beam_m / 2
