"""Why the plan slows or turns: the constraint that binds, as data that a page can put in any language."""

import math
from collections.abc import Callable, Iterable
from enum import StrEnum, auto

from pydantic import BaseModel

from vaarweg.guidance.constraints import binding, stopping, waterway
from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import Barrier, Constraint, SpeedCap
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Source
from vaarweg.onboard.missions.present_course import CourseLine
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.wheelhouse.places import Place, place_at

LEAD_STEPS = 2  # of the plan: a person needs to hear of a speed sooner than a throttle does


class Why(StrEnum):
    ROUTE = auto()
    PRESENT_COURSE = auto()
    NARROWS_THEIRS = auto()
    NARROWS_OURS = auto()
    STAY_ASTERN = auto()
    OVERTAKE = auto()
    OVERTAKEN = auto()
    MEET_PORT = auto()
    MEET_STARBOARD = auto()
    GIVE_WAY = auto()
    STAND_ON = auto()
    NOT_GIVING_WAY = auto()
    KEEP_CLEAR = auto()
    SHIP_AHEAD = auto()
    OBSTACLE = auto()
    NO_GREEN = auto()
    IMPASSABLE = auto()
    LOCK_FULL = auto()
    SLOW_AT = auto()
    SPEED_LIMIT = auto()
    TIMETABLE = auto()
    ROUTE_STOP = auto()
    ROUTE_END = auto()
    SHORE_LIMIT = auto()
    CONVOY = auto()
    OTHER_LIMIT = auto()
    SAFE_STOP = auto()
    UNSAFE_SHIP = auto()
    UNSAFE = auto()
    NO_POSITION = auto()
    NO_HEADING = auto()
    NO_ROUTE = auto()
    OFF_ROUTE = auto()
    NO_PLAN = auto()


class Reason(BaseModel, frozen=True):
    why: Why
    ship: str | None = None
    place: Place | None = None
    note: str | None = None  # the article, or English words for what has no kind of its own


LIMITS: dict[Why, Callable[[Situation], Iterable[Constraint]]] = {
    Why.SPEED_LIMIT: waterway.speed_limits,
    Why.TIMETABLE: waterway.timetable,
    Why.ROUTE_END: stopping.end_of_the_route,
}


def for_speed(core: Core, decided: Decided, planned_mps: float) -> Reason | None:
    """None when nothing holds the ship below its cruising speed."""
    situation = decided.situation
    if planned_mps > binding.FULL_SPEED * situation.passage.vessel.speed_mps:
        return None
    limit = binding.on_speed(situation, planned_mps)
    if isinstance(limit, SpeedCap):
        reason = _for_cap(core, situation, limit)
        # With no route the present speed is a cap, but no reason for anything.
        if not (reason.why is Why.OTHER_LIMIT and isinstance(situation.passage, CourseLine)):
            return reason
    if limit and (ship := _ship_of(situation, limit)):
        return _for_ship(core, ship, waits=True)
    return for_traffic(core, decided)


def for_traffic(core: Core, decided: Decided) -> Reason | None:
    """The nearest ship for which the plan leaves the route."""
    ships = decided.situation.each_once
    in_the_way = [ship for ship in ships if ship.mmsi in decided.conflicts]
    if not in_the_way and decided.source is not Source.ROUTE:
        in_the_way = [ship for ship in ships if ship.duty or ship.mate]
    return _for_nearest(core, decided.situation, in_the_way)


def for_encounter(core: Core, decided: Decided) -> Reason | None:
    """One that asks nothing more than to go on."""
    return _for_nearest(core, decided.situation, [ship for ship in decided.situation.each_once if ship.duty])


def for_danger(core: Core, decided: Decided) -> Reason | None:
    """When even the best plan has not passed the guard."""
    if "unsafe" not in core.logbook.conditions:
        return None
    close = decided.review.verdict.too_close
    ships = [ship for ship in decided.situation.each_once if ship.mmsi in close and not ship.obstacle]
    nearest = _for_nearest(core, decided.situation, ships)
    return Reason(why=Why.UNSAFE_SHIP, ship=nearest.ship) if nearest else Reason(why=Why.UNSAFE)


def _for_nearest(core: Core, situation: Situation, ships: list[Neighbour]) -> Reason | None:
    ship = min(ships, key=lambda x: math.dist(x.track.position(0), situation.fix.position), default=None)
    return _for_ship(core, ship) if ship else None


def _ship_of(situation: Situation, constraint: Constraint) -> Neighbour | None:
    return next((ship for ship in situation.each_once if ship.mmsi == constraint.ship), None)


def _for_ship(core: Core, ship: Neighbour, waits: bool = False) -> Reason:
    if ship.obstacle:
        return Reason(why=Why.OBSTACLE)
    name, duty = core.tracker.picture.name_of(ship.mmsi), ship.duty
    if duty is None:
        return Reason(why=Why.CONVOY if ship.mate else Why.KEEP_CLEAR, ship=name)
    ignored = duty.role is Role.STAND_ON and (ship.must_act or waits)
    return Reason(why=Why.NOT_GIVING_WAY if ignored else _asked_by(duty), ship=name, note=duty.article)


def _asked_by(duty: Duty) -> Why:
    if duty.one_at_a_time:
        return Why.NARROWS_OURS if duty.role is Role.STAND_ON else Why.NARROWS_THEIRS
    if duty.overtakes:
        return Why.STAY_ASTERN if duty.manner is Manner.STAY_ASTERN else Why.OVERTAKE
    if duty.approach is Approach.OVERTAKING:
        return Why.OVERTAKEN
    if duty.approach is Approach.HEAD_ON and duty.other_on:
        return Why.MEET_PORT if duty.other_on is Side.PORT else Why.MEET_STARBOARD
    return Why.STAND_ON if duty.role is Role.STAND_ON else Why.GIVE_WAY


def _for_cap(core: Core, situation: Situation, cap: SpeedCap) -> Reason:
    """A cap does not say which source it is from, but it carries that source's reason."""
    passage = situation.passage
    if ship := _ship_of(situation, cap):
        reason = _for_ship(core, ship)
        told = reason.why in (Why.STAY_ASTERN, Why.OBSTACLE)
        return reason if told else Reason(why=Why.SHIP_AHEAD, ship=reason.ship)
    for barrier in constraints_of(situation).of(Barrier):
        if barrier.reason == cap.reason:
            red = any(closure.reason == barrier.reason for closure in passage.closures)
            why = (Why.NO_GREEN if red else Why.LOCK_FULL) if barrier.can_open else Why.IMPASSABLE
            note = None if barrier.can_open else barrier.reason
            return Reason(why=why, place=place_at(passage, barrier.touch_m), note=note)
    for zone in passage.slow_zones:
        if zone.reason == cap.reason and situation.station.along_m < zone.to_m:
            crossing = next(
                (x for x in (*passage.lockages, *passage.underpasses) if x.clear_m == zone.to_m), None
            )
            if crossing is None:
                return Reason(why=Why.SPEED_LIMIT, note="B.6")
            return Reason(why=Why.SLOW_AT, place=place_at(passage, crossing.touch_m))
    for why, source in LIMITS.items():
        if any(each.reason == cap.reason for each in source(situation)):
            return Reason(why=Why.ROUTE_STOP if why is Why.ROUTE_END and passage.onward else why)
    if any(each.reason == cap.reason for each in core.supervisor.limits):
        return Reason(why=Why.SHORE_LIMIT)
    return Reason(why=Why.OTHER_LIMIT, note=cap.reason)
