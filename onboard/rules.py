"""The step from a scene to duties: who gives way, the signals for it, and any departure from the rules."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from vaarweg.guidance.forecast import Forecast
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Duty, Role
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import TrackState
from vaarweg.nautical.waters import Waters
from vaarweg.onboard import events
from vaarweg.onboard.events import Topic
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.requests import Requests, Waits
from vaarweg.onboard.tracking.extrapolation import extended
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.onboard.tracking.tracker import Scene
from vaarweg.traffic_rules.duty import cautious_duty
from vaarweg.traffic_rules.encounters import passes_on_wrong_side
from vaarweg.traffic_rules.law import Law
from vaarweg.traffic_rules.priorities import Held, Priorities
from vaarweg.traffic_rules.ruling import Encounter
from vaarweg.traffic_rules.sighting import Sighting


class Duties(NamedTuple):
    towards: Mapping[int, Held]
    waters: Waters


class Rules:
    def __init__(
        self, passage: Passage, law: Law, picture: TrafficPicture, requests: Requests, logbook: Logbook
    ) -> None:
        self._vessel, self._picture, self._requests, self._logbook = (
            passage.vessel,
            picture,
            requests,
            logbook,
        )
        self.priorities = Priorities(passage.vessel.mmsi, passage.tuning.last_moment_s, law)
        self.waters: Waters | None = None  # at the last cycle
        self.blue_sign = False
        self._reviewed: tuple[list[object], Forecast] | None = None
        self._logged: dict[int, Duty] = {}
        self._noticed: set[tuple[int, str]] = set()

    def review(self, scene: Scene, own: Intention) -> Waits[None]:
        """End the encounters that are over, and have the worker rule on the new ones."""
        waterway, times, tuning = scene.passage.waterway, scene.times, scene.passage.tuning
        ours = Sighting.of(own, own.track.at(times), waterway)
        traffic = (each for each in scene.targets if each.state is not TrackState.MOORED)
        others = [target.sighting(waterway) for target in traffic if not scene.mate(target)]
        self._note_waters(self.priorities.law.waters_at(scene.fix.position))
        if not self._nothing_is_new([ours, *others]):
            self._reviewed = None
            ours = Sighting.of(own, extended(waterway, own.track, times[-1]).at(times), waterway)
            yield from self._rule_on(tuple(self.priorities.review(ours, others)))
            ships = [ours, *others]
            forecast = Forecast(
                [x.track for x in ships], [x.hull for x in ships], tuning, tuning.keep_duties_cycles
            )
            self._reviewed = self._claims(ships), forecast
        self._note_wrong_sides(ours, others)

    def _rule_on(self, encounters: tuple[Encounter, ...]) -> Waits[None]:
        failure = None
        if encounters:
            answer = yield from self._requests.ask(partial(events.RulingRequest, encounters=encounters))
            failure = answer.reason if isinstance(answer, events.Failed) else None
            duties = answer.duties if isinstance(answer, events.Ruled) else map(cautious_duty, encounters)
            for encounter, duty in zip(encounters, duties, strict=True):
                self.priorities.hold(encounter.other.mmsi, duty, provisional=failure is not None)
        self._logbook.report("rule set", None if failure is None else f"the rule set has failed ({failure})")

    def duties(self, scene: Scene) -> Duties:
        return Duties(self.priorities.held, self.waters or self.priorities.law.waters_at(scene.fix.position))

    def hear(self, heard: events.Heard) -> None:
        if self._vessel.mmsi in heard.intention.cannot_clear:
            self.priorities.insist(heard.intention.mmsi)

    def set_visibility(self, poor: bool) -> None:
        """For the encounters still to come."""
        if poor != self.priorities.law.poor_visibility:
            self.priorities.law = replace(self.priorities.law, poor_visibility=poor)

    def in_words(self, other: int, duty: Duty, now_s: float) -> str:
        return duty.in_words(
            self._vessel.name, self._picture.name_of(other), other in self._picture.peers(now_s)
        )

    def note_duties(self) -> None:
        self._signal(duties := self.priorities.duties)
        for other, duty in duties.items():
            name = self._picture.name_of(other)
            if duty.conceded and duty.role is Role.GIVE_WAY:
                text = f"gives up its right of way over {name}. {duty.reason}"
                self._once(other, "conceded", Topic.DEPARTURE, text)
            elif duty.conceded and duty.role is Role.MUTUAL and (side := duty.other_on):
                text = f"will pass {name} {side} to {side}, in departure from {duty.article}. {duty.reason}"
                self._once(other, "side", Topic.DEPARTURE, text)

    def note_conflicts(self, conflicts: frozenset[int]) -> None:
        """Of the route with ships that should have kept clear of it."""
        for other in sorted(conflicts & self.priorities.held.keys()):
            held = self.priorities.held[other]
            if held.must_act and held.duty.role is Role.STAND_ON:
                why = f"no longer stands on, because {self._picture.name_of(other)} is not keeping clear"
                if self._once(other, "last moment", Topic.LAST_MOMENT, f"{why}."):
                    self._logbook.report("last_moment", f"{self._vessel.name} {why}")

    def withdraw_signals(self) -> None:
        """A ship that plans nothing must not go on asking for a passing side."""
        self._signal({})

    def _nothing_is_new(self, ships: list[Sighting]) -> bool:
        """Since the last review. A silent ship is watched in every cycle, and a guess is never kept."""
        if self._reviewed is None or not all(ship.intention for ship in ships):
            return False
        (claims, forecast), now_s = self._reviewed, float(ships[0].track.times[0])
        ruled = not any(held.provisional for held in self.priorities.held.values())
        same = ruled and forecast.is_fresh(now_s) and claims == self._claims(ships)
        return same and forecast.holds([ship.track for ship in ships])

    def _claims(self, ships: list[Sighting]) -> list[object]:
        """All that a review goes by, but the tracks."""
        own = self._vessel.mmsi
        told = [(x.mmsi, x.hull, x.blue_sign, x.intention and x.intention.duties.get(own)) for x in ships]
        return [ships[0].waterway, self.waters, self.priorities.duties, told]

    def _signal(self, duties: dict[int, Duty]) -> None:
        now_s, before, self._logged = self._logbook.now_s, self._logged, duties
        self._noticed = {each for each in self._noticed if each[0] in duties or each[0] not in before}
        sounds = set()
        for other, duty in duties.items():
            if (last := before.get(other)) != duty:
                self._logbook.add(events.DutyTaken(now_s, other, duty))
                if duty.signal.sound and not (last and last.signal.sound == duty.signal.sound):
                    sounds.add(duty.signal.sound)
        was_shown, self.blue_sign = self.blue_sign, any(each.signal.blue_sign for each in duties.values())
        for sound in sorted(sounds) or [""] * (was_shown != self.blue_sign):
            self._logbook.add(events.Signalled(now_s, self.blue_sign, sound))

    def _note_wrong_sides(self, ours: Sighting, others: list[Sighting]) -> None:
        for other in others:
            held = self.priorities.held.get(other.mmsi)
            if held and (side := held.duty.other_on) and passes_on_wrong_side(held.duty, ours, other):
                name = self._picture.name_of(other.mmsi)
                text = f"passes with {name} to {side.opposite}, because the other side left less room."
                self._once(other.mmsi, "side", Topic.DEPARTURE, text)

    def _note_waters(self, waters: Waters) -> None:
        before, self.waters = self.waters, waters
        if before and before.rules != waters.rules:
            where = f" in {waters.region}" if waters.region else ""
            self._logbook.notice(
                Topic.WATERS, f"{self._vessel.name} comes under the rule set {waters.rules}{where}."
            )

    def _once(self, other: int, about: str, topic: Topic, predicate: str) -> bool:
        """For each encounter."""
        if new := (other, about) not in self._noticed:
            self._noticed.add((other, about))
            self._logbook.notice(topic, f"{self._vessel.name} {predicate}")
        return new
