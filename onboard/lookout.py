"""Joins the traffic picture to the traffic rules: which ships matter, and our duty to each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vaarweg.guidance.planning import Mate, Neighbour, Plan, Situation
from vaarweg.guidance.risk import Spending
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.safety import Verdict
from vaarweg.nautical.duties import Duty, Role
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.scans import Scan, Scanner
from vaarweg.nautical.vessel import Fix
from vaarweg.nautical.waters import Waters
from vaarweg.onboard.events import Heard, Notice, Topic
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.convoy import Convoy
from vaarweg.onboard.tracking.extrapolation import extended
from vaarweg.onboard.tracking.lidars import LidarWatch
from vaarweg.onboard.tracking.picture import Target, TrafficPicture
from vaarweg.onboard.tracking.shared_sights import news_from
from vaarweg.traffic_rules.duty import cautious_duty
from vaarweg.traffic_rules.encounters import passes_on_wrong_side
from vaarweg.traffic_rules.law import Law
from vaarweg.traffic_rules.order import concessions, deadlocked_with, weight
from vaarweg.traffic_rules.priorities import Priorities
from vaarweg.traffic_rules.ruling import Encounter
from vaarweg.traffic_rules.sighting import Sighting

LONGEST_NARROWS_M = 4000.0


class Lookout:
    def __init__(
        self, passage: Passage, logbook: Logbook, law: Law, planner: str, lidars: Sequence[Scanner] = ()
    ) -> None:
        self.planner = planner
        self._logbook = logbook
        self.picture = TrafficPicture(passage.vessel.mmsi, passage.waterway)
        self.lidars = LidarWatch(passage, lidars)
        self.priorities = Priorities(passage.vessel.mmsi, passage.scales.last_moment_s, law)
        self.obstacles: list[Neighbour] = []  # in her own lidars, when she last planned
        self.convoy: Convoy | None = None
        self.waters: Waters | None = None  # where she is
        self.follow(passage)

    def follow(self, passage: Passage) -> None:
        hull = passage.vessel.hull
        self._passage, self.picture.waterway = passage, passage.waterway
        self.lidars.passage = passage
        self._reach_m = passage.reach_m + 2 * hull.length_m
        self._narrows = passage.narrows(hull.grown(hull.beam_m / 2))

    def hear(self, heard: Heard) -> None:
        self.picture.hear_intention(heard)
        if self.convoy:
            self.convoy.hear(heard)
        if self._passage.vessel.mmsi in heard.intention.cannot_clear:
            self.priorities.insist(heard.intention.mmsi)

    def see(self, scan: Scan, station: Station) -> None:
        if fix := self.lidars.hear(scan):
            if not self.lidars.expects_ships_at(scan.time_s):  # no cycle is running
                self._targets(fix, station, self._passage.scales.times_from(fix.time_s))
            self.lidars.see(scan, fix)

    def blindness(self, now_s: float) -> list[Notice]:
        """An alarm, while a lidar is silent."""
        if not (silent := self.lidars.silent(now_s)):
            self._logbook.clear("lidar")
            return []
        text = f"gets no scans from {' and '.join(silent)}, and stops within the water last seen."
        return self._logbook.alarm(now_s, "lidar", text)

    def assess(self, fix: Fix, station: Station, own: Intention) -> tuple[list[Encounter], list[Notice]]:
        """Bring the encounters up to date. The new ones need a ruling."""
        self.picture.forget_old(fix.time_s)
        waterway, times = self._passage.waterway, self._passage.scales.times_from(fix.time_s)
        ours = Sighting.of(own, extended(waterway, own.track, times[-1]).at(times), waterway)
        targets = self._targets(fix, station, times)
        others = [target.sighting(waterway) for target in targets if not self._mate(target)]
        encounters = self.priorities.review(ours, others)
        return encounters, [*self._new_waters(fix), *self._wrong_sides(fix.time_s, ours, others)]

    def concessions(self, now_s: float) -> Iterator[Notice]:
        """A departure from the rules is recorded, with its reason."""
        for mmsi, duty in self.priorities.duties.items():
            if duty.conceded and duty.role is Role.GIVE_WAY:
                own, other = self._passage.vessel.name, self.picture.name_of(mmsi)
                text = f"{own} gives up her right of way over {other}. {duty.reason}"
                yield from self._logbook.once(now_s, Topic.DEPARTURE, mmsi, text, "conceded")

    def hold(self, encounters: Sequence[Encounter], duties: Sequence[Duty] | None) -> None:
        """Without duties she takes the cautious one, until the rule set does answer."""
        for encounter, duty in zip(encounters, duties or map(cautious_duty, encounters), strict=True):
            self.priorities.hold(encounter.other.mmsi, duty, provisional=duties is None)

    def situation(
        self, fix: Fix, station: Station, previous: Plan | None, held_speed_mps: float | None = None
    ) -> Situation:
        times = self._passage.scales.times_from(fix.time_s)
        neighbours = tuple(self._neighbour(target, times) for target in self._targets(fix, station, times))
        self.obstacles = self.lidars.neighbours(fix, times)
        neighbours += tuple(self.obstacles)
        if self.convoy:
            hull, mates = self._passage.vessel.hull, self.convoy.mates
            astern = {mmsi for mmsi, mate in mates.items() if not mate.goes_before}
            neighbours += tuple(news_from(self.convoy.heeded, self.obstacles, fix, hull, times, astern))
        return Situation(self._passage, fix, station, times, neighbours, previous, held_speed_mps)

    def break_deadlock(self, now_s: float, own: Intention) -> tuple[bool, list[Notice]]:
        """Whether we are in a deadlock. If it is ours to end, we concede, and the notices say so."""
        ring = deadlocked_with(own, (heard.intention for heard in self.picture.peers(now_s).values()))
        conceded = concessions(own, ring)
        if not conceded:
            return bool(ring), []
        self.priorities.concede(conceded)
        names = ", ".join(ship.name for ship in sorted(ring.values(), key=weight))
        text = f"Deadlock: {names} each give way to another. {own.name} decides first."
        return True, [Notice(now_s, Topic.DEADLOCK, text)]

    def last_moments(self, now_s: float, conflicts: frozenset[int]) -> Iterator[Notice]:
        """For each ship that should have kept clear of us, and that we must now avoid."""
        for mmsi in sorted(conflicts & self.priorities.held.keys()):
            held = self.priorities.held[mmsi]
            if held.must_act and held.duty.role is Role.STAND_ON:
                own, other = self._passage.vessel.name, self.picture.name_of(mmsi)
                text = f"{own} no longer stands on, because {other} is not keeping clear."
                yield from self._logbook.once(now_s, Topic.LAST_MOMENT, mmsi, text)

    def dangers(self, now_s: float, verdict: Verdict) -> list[Notice]:
        """An alarm, when the plan that is to steer has failed the safety check."""
        if verdict.passed:
            self._logbook.clear("unsafe")
            return []
        hazards = [*map(self.picture.name_of, sorted(verdict.too_close)), *["the bank"] * verdict.aground]
        text = f"finds no plan that clears {' and '.join(hazards)}, and takes the least dangerous."
        return self._logbook.alarm(now_s, "unsafe", text)

    def overspending(self, now_s: float, risk: Spending | None) -> list[Notice]:
        """An alarm, when the plan that is to steer runs more risk than her budget."""
        if risk is None or not risk.over:
            self._logbook.clear("risk")
            return []
        most = "other ships" if risk.ships > risk.banks else "the banks"
        text = (
            f"finds no plan within her risk budget of {risk.budget:g}. "
            f"This one runs up to {risk.total:.2g}, mostly from {most}."
        )
        return self._logbook.alarm(now_s, "risk", text)

    def _wrong_sides(self, now_s: float, ours: Sighting, others: list[Sighting]) -> Iterator[Notice]:
        for other in others:
            held = self.priorities.held.get(other.mmsi)
            if held and held.duty.other_on and passes_on_wrong_side(held.duty, ours, other):
                text = (
                    f"{self._passage.vessel.name} passes with {self.picture.name_of(other.mmsi)} to "
                    f"{held.duty.other_on.opposite}, because the other side left less room."
                )
                yield from self._logbook.once(now_s, Topic.DEPARTURE, other.mmsi, text)

    def _new_waters(self, fix: Fix) -> Iterator[Notice]:
        before, self.waters = self.waters, self.priorities.law.waters_at(fix.position)
        if before and before.rules != self.waters.rules:
            where = f" in {self.waters.region}" if self.waters.region else ""
            text = f"{self._passage.vessel.name} comes under the rule set {self.waters.rules}{where}."
            yield Notice(fix.time_s, Topic.WATERS, text)

    def _targets(self, fix: Fix, station: Station, times: Floats) -> list[Target]:
        """Before a narrows she looks as much further as it is long."""
        near = (each for each in self._narrows if 0 < each.from_m - station.along_m < self._reach_m)
        further_m = min(max((each.to_m - each.from_m for each in near), default=0.0), LONGEST_NARROWS_M)
        distant = self.convoy.distant if self.convoy else {}
        targets = self.picture.targets(times, fix.position, self._reach_m + further_m, but=distant)
        self.lidars.expect(fix.time_s, [*targets, *distant.values()])
        return targets

    def _mate(self, target: Target) -> Mate | None:
        return self.convoy.mates.get(target.mmsi) if self.convoy and target.intention else None

    def _neighbour(self, target: Target, times: Floats) -> Neighbour:
        held, proposal = self.priorities.held.get(target.mmsi), None
        if target.intention:
            proposal = target.track.displaced_as(target.intention.track, target.intention.proposal)
        duty, must_act = (held.duty, held.must_act) if held else (None, False)
        ship = Neighbour(target.mmsi, target.hull, target.track, proposal, duty, must_act, target.age_s)
        if mate := self._mate(target):
            return replace(ship, mate=mate)
        hers = target.intention
        if (
            hers
            and hers.planner == self.planner
            and (terms := hers.terms.get(self._passage.vessel.mmsi)) is not None
        ):
            return replace(ship, terms=terms, terms_from_s=float(hers.track.times[0]))
        return ship
