"""Sets what the chain says in each cycle beside what the skipper then did."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from vaarweg.guidance.constraints.gathering import speed_range_mps
from vaarweg.guidance.planning import Neighbour
from vaarweg.nautical.duties import Duty, Side
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Alarm, Source
from vaarweg.onboard.planning import Decided
from vaarweg.simulation.shadow.own_ship import Trip
from vaarweg.simulation.shadow.sketch import Pose, sketch
from vaarweg.simulation.shadow.summary_file import Episode, Said

NEAR_M = 150.0  # between the hulls: a ship under way that comes this near is an encounter
ENDS_AFTER_S = 60.0
ADVICE_STANDS_S = 8.0  # a plan that is dropped sooner is no advice
SLOWING = 0.85  # of the speed that the ship could sail
ANSWER_S = 60.0  # in which the skipper's answer is read
MOST_POSES = 80
KMH = 3.6


@dataclass
class _Meeting:
    """With one ship, until it has been of no concern for a while."""

    began_s: float
    last_s: float
    nearest: tuple[float, float, Pose, Pose]  # the gap, the time, and both ships then
    sails: bool = False
    track: list[Point] = field(default_factory=list)
    rulings: list[tuple[float, Duty, str]] = field(default_factory=list)
    advice: dict[str, Said] = field(default_factory=dict)  # the first of each kind
    plan: list[Point] = field(default_factory=list)  # of the first advice


class Diary:
    """For one trip."""

    def __init__(self, core: Core, trip: Trip, frame: LocalFrame) -> None:
        self._core, self._trip, self._frame = core, trip, frame
        self._meetings: dict[int, _Meeting] = {}
        self._advised_s: dict[str, float] = {}  # since when each kind of advice has stood

    def note_cycle(self, decided: Decided) -> Iterator[Episode]:
        """Those that have ended."""
        situation, now_s = decided.situation, decided.situation.fix.time_s
        own = Pose(situation.fix.position, situation.fix.heading, situation.passage.vessel.hull)
        for ship in situation.each_once:
            self._note_ship(own, ship, now_s, ship.mmsi in decided.conflicts)
        advice = dict(_advice(decided))
        self._advised_s = {kind: self._advised_s.get(kind, now_s) for kind in advice}
        if causes := [ship for ship in situation.each_once if ship.mmsi in decided.conflicts]:
            cause = min(causes, key=lambda ship: ship.track.distances_to(decided.plan.track).argmin())
            meeting, track = self._meetings[cause.mmsi], decided.plan.track
            for kind, text in advice.items():
                if kind not in meeting.advice and now_s - self._advised_s[kind] >= ADVICE_STANDS_S:
                    meeting.advice[kind] = Said(
                        time=clock(now_s), kind="advice", text=text, skipper=self._answer(now_s)
                    )
                    meeting.plan = meeting.plan or list(map(Point, track.east, track.north))
        yield from self.end(before_s=now_s - ENDS_AFTER_S)

    def note_alarm(self, alarm: Alarm) -> Episode:
        place, course, _ = self._trip.at(alarm.time_s)
        own, other, decided = Pose(place, course, self._core.passage.vessel.hull), None, self._core.decided
        lines = {"own": self._own_track(alarm.time_s - ANSWER_S, alarm.time_s + ANSWER_S)}
        if decided:
            situation, track = decided.situation, decided.plan.track
            own, lines["plan"] = (
                own._replace(position=situation.fix.position),
                list(map(Point, track.east, track.north)),
            )
            if ships := [ship for ship in situation.each_once if ship.mmsi in decided.conflicts]:
                other = _pose(min(ships, key=lambda ship: ship.track.distances_to(track).argmin()))
        said = Said(
            time=clock(alarm.time_s), kind="alarm", text=alarm.text, skipper=self._answer(alarm.time_s)
        )
        return self._episode(None, False, place, None, [said], sketch(own, other, dict(lines)))

    def end(self, before_s: float = math.inf) -> Iterator[Episode]:
        for mmsi in [mmsi for mmsi, meeting in self._meetings.items() if meeting.last_s < before_s]:
            meeting = self._meetings.pop(mmsi)
            if meeting.sails or meeting.advice:
                yield self._told(mmsi, meeting)

    def _note_ship(self, own: Pose, ship: Neighbour, now_s: float, in_the_way: bool) -> None:
        other, meeting = _pose(ship), self._meetings.get(ship.mmsi)
        lengths_m = (own.hull.length_m + ship.hull.length_m) / 2
        near = not ship.fixed and math.dist(own.position, other.position) < NEAR_M + lengths_m
        if not (meeting or near or ship.duty or in_the_way):
            return
        now = float(own.outline.distance(other.outline)), now_s, own, other
        meeting = self._meetings.setdefault(ship.mmsi, _Meeting(now_s, now_s, now))
        if near or ship.duty or in_the_way or now[0] < meeting.nearest[0]:
            meeting.last_s = now_s
        meeting.nearest = min(meeting.nearest, now, key=lambda each: each[0])
        meeting.sails |= bool(ship.duty) or (not ship.fixed and now[0] < NEAR_M)
        meeting.track = [*meeting.track[:: 1 + (len(meeting.track) >= MOST_POSES)], other.position]
        if ship.duty and not (meeting.rulings and meeting.rulings[-1][1].agrees_with(ship.duty)):
            meeting.rulings.append((now_s, ship.duty, self._core.rules.in_words(ship.mmsi, ship.duty, now_s)))

    def _told(self, mmsi: int, meeting: _Meeting) -> Episode:
        gap_m, time_s, own, other = meeting.nearest
        side = Side.STARBOARD if other.position.seen_from(own.position, own.heading)[1] > 0 else Side.PORT
        passed = f"Nearest at {clock(time_s)[11:]}: {gap_m:.0f} m, with the other ship to {side}."
        said = [
            Said(
                time=clock(at_s),
                kind="ruling",
                text=f"{text}. {duty.reason}",
                skipper=passed + _verdict(duty, side),
            )
            for at_s, duty, text in meeting.rulings
        ]
        said = sorted([*said, *meeting.advice.values()], key=lambda each: each.time)
        if not said:
            said = [
                Said(
                    time=clock(meeting.began_s), kind="no_risk", text="No risk of collision.", skipper=passed
                )
            ]
        elif not meeting.rulings:
            said[-1].skipper += f" {passed}"
        own_track = self._own_track(meeting.began_s, meeting.last_s + ANSWER_S)
        drawing = sketch(own, other, {"own": own_track, "other": meeting.track, "plan": meeting.plan})
        return self._episode(mmsi, meeting.sails, own.position, round(gap_m, 1), said, drawing)

    def _episode(
        self, mmsi: int | None, sails: bool, place: Point, gap_m: float | None, said: list[Said], drawing: str
    ) -> Episode:
        lat_deg, lon_deg = (round(each, 5) for each in self._frame.to_wgs84(place))
        name = self._core.tracker.picture.name_of(mmsi) if mmsi else None
        return Episode(
            other=name,
            mmsi=mmsi,
            is_encounter=sails,
            lat_deg=lat_deg,
            lon_deg=lon_deg,
            clearance_m=gap_m,
            said=said,
            sketch=drawing,
        )

    def _own_track(self, from_s: float, to_s: float) -> list[Point]:
        return [self._trip.at(time_s)[0] for time_s in np.linspace(from_s, to_s, MOST_POSES)]

    def _answer(self, time_s: float) -> str:
        if (span_s := min(ANSWER_S, self._trip.times[-1] - time_s)) < 1:
            return "The trip ends here."
        (_, course, from_mps), (_, later, to_mps) = self._trip.at(time_s), self._trip.at(time_s + span_s)
        turn_deg = round(math.degrees(later - course))
        helm = f"turned {abs(turn_deg)}° to {_side_of(turn_deg)}" if abs(turn_deg) > 2 else "held the course"
        speed = f"went from {KMH * from_mps:.1f} to {KMH * to_mps:.1f} km/h"
        held = abs(to_mps - from_mps) < (1 - SLOWING) / 3 * from_mps
        return (
            f"In the next {span_s:.0f} s: {helm}, and {f'held {KMH * from_mps:.1f} km/h' if held else speed}."
        )


def clock(time_s: float) -> str:
    return f"{datetime.fromtimestamp(round(time_s), UTC):%Y-%m-%d %H:%M:%S}"


def _pose(ship: Neighbour) -> Pose:
    return Pose(ship.track.position(0), float(ship.track.heading[0]), ship.hull)


def _side_of(amount: float) -> Side:
    return Side.STARBOARD if amount > 0 else Side.PORT


def _verdict(duty: Duty, side: Side) -> str:
    return "" if duty.other_on is None else " As ruled." if duty.other_on is side else " Not as ruled."


def _advice(decided: Decided) -> Iterator[tuple[str, str]]:
    """Where the plan leaves the line or the speed that the skipper sailed. Each piece has a kind."""
    situation, plan = decided.situation, decided.plan
    if decided.source is Source.ROUTE:
        return
    here_m, beam_m = situation.station.cross_track_m, situation.passage.vessel.hull.beam_m
    beyond_m = plan.cross_track_m - np.clip(plan.cross_track_m, min(here_m, 0.0), max(here_m, 0.0))
    if abs(aside_m := float(beyond_m[abs(beyond_m).argmax()])) > max(beam_m / 2, 2.0):
        yield _side_of(aside_m), f"Move {abs(aside_m):.0f} m to {_side_of(aside_m)}."
    free_mps = np.minimum(np.minimum.accumulate(speed_range_mps(situation)[1]), situation.fix.speed_mps)
    if (slowed := plan.speeds_mps < SLOWING * free_mps).any():
        least_mps = max(float(plan.speeds_mps[slowed].min()) + situation.current_mps, 0.0)
        yield "slow", f"Slow to {KMH * least_mps:.1f} km/h."
