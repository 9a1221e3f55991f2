"""From two sightings to the facts that the law asks for. An unknown fact takes the cautious reading.

The two ships are treated alike, so that both come to the same facts.
"""

import math
from dataclasses import replace
from itertools import product

from vaarweg.nautical.duties import Approach, Side
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.particulars import Propulsion
from vaarweg.nautical.waters import Waters
from vaarweg.nautical.waterway import Lane, Rank
from vaarweg.traffic_rules.encounters import AROUND_STEPS, Geometry, geometry_of
from vaarweg.traffic_rules.law import NO_LAW, Law
from vaarweg.traffic_rules.narrows import Transit, overtakes_in_narrows, overtaking_run_m, transits
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Stream
from vaarweg.traffic_rules.sides import side_left_open
from vaarweg.traffic_rules.sighting import STOPPED_MPS, Sighting
from vaarweg.traffic_rules.structures import ban_between

SMALL_SHIP_M = 20.0
LEAST_CURRENT_MPS = 0.1
CLOSE_HAULED = math.radians(45)
WITH_THE_STREAM = math.radians(60)
LEAST_TURN = math.radians(15)
# How large the sensors' errors may be.
DOUBT_BEAMS = 0.4
DOUBT_COURSE = math.radians(4)
DOUBT_SPEED = 0.05


def describe(own: Sighting, other: Sighting, law: Law = NO_LAW) -> Encounter:
    """With the other readings that the sensors allow. A silent ship sees our position, not our route."""
    doubt_m = DOUBT_BEAMS * max(own.hull.beam_m, other.hull.beam_m)
    as_seen = replace(own, intention=None)
    ours = [own] if other.intention else [as_seen.misread(-doubt_m), as_seen.misread(doubt_m)]
    theirs = [
        other.misread(aside * doubt_m, turn * DOUBT_COURSE, 1 + faster * DOUBT_SPEED)
        for aside, turn, faster in product((-1, 1), repeat=3)
    ]
    doubts = tuple(_reading(a, b, law) for a, b in product(ours, theirs))
    return replace(_reading(own, other, law), doubts=doubts)


def overtaking_is_confined(overtaker: Sighting, overtaken: Sighting, law: Law) -> bool:
    waters = _with_bans(law.waters_at(overtaken.track.position(0)), overtaker, overtaken, law)
    return waters.no_overtaking or waters.no_convoy_overtaking or _too_narrow(overtaker, overtaken)


def _reading(own: Sighting, other: Sighting, law: Law) -> Encounter:
    passing = transits(own, other)
    geometry = geometry_of(own, other, head_on=passing is not None)
    ships, narrows = (own, other), passing is not None
    # Where they will meet is the same place for both, whichever side of a boundary each is on now.
    waters = law.waters_at(own.track.position(geometry.meet).midway_to(other.track.position(geometry.meet)))
    if geometry.overtaker:
        overtaken = other if geometry.overtaker is own else own
        waters = _with_bans(waters, geometry.overtaker, overtaken, law)
        narrows = _too_narrow(geometry.overtaker, overtaken)
    ours, its = passing or (None, None)
    parties = _party(own, other, geometry, ours, waters, law), _party(other, own, geometry, its, waters, law)
    lanes = [lane for ship in ships if (lane := ship.lane)]
    secondary = [lane.fairway.marks for lane in lanes if lane.fairway.marks.rank is Rank.SECONDARY]
    main = [lane.fairway.marks for lane in lanes if lane.fairway.marks.rank is Rank.MAIN]
    junction = bool(main and secondary)
    return Encounter(
        geometry.approach,
        *parties,
        waters,
        narrows=narrows,
        current=any(party.direction for party in parties),
        open_water=own.in_open_water and other.in_open_water,
        poor_visibility=law.poor_visibility,
        sign_b9=junction and secondary[0].sign_b9,
        lateral_marks=junction and main[0].buoyed and not secondary[0].buoyed,
        cooperating=bool(own.intention and other.intention),
    )


def _party(
    ship: Sighting, other: Sighting, geometry: Geometry, transit: Transit | None, waters: Waters, law: Law
) -> Party:
    kind, manoeuvre = ship.particulars, _manoeuvre(ship, other, geometry)
    small = ship.hull.length_m < SMALL_SHIP_M and not (kind.ferry or kind.passengers or kind.tug)
    party = Party(
        ship.mmsi,
        small,
        ship.follows_starboard_side,
        geometry.sides.get(ship.mmsi),
        overtaking=geometry.overtaker is ship,
        # Of small craft, sail has the most rights.
        propulsion=kind.propulsion or (Propulsion.SAIL if small else Propulsion.MOTOR),
        direction=_stream(ship, geometry.meet, waters, by_current=transit is not None),
        manoeuvre=manoeuvre,
        turns_to=_turns_to(ship) if manoeuvre else None,
        ferry=kind.ferry and (ship.lane is None or manoeuvre in (Manoeuvre.TURNING, Manoeuvre.DEPARTING)),
        fast=kind.fast and not small,
        oversize=kind.oversize,
        convoy=kind.convoy,
        may_request=kind.may_request,
        hampered=kind.hampered,
        blue_sign=ship.blue_sign,
        in_narrows=bool(transit and transit.committed),
        at_narrows_in_s=transit.in_s if transit else None,
        obstacle_starboard=bool(transit and transit.obstacle_starboard),
        length_m=ship.hull.length_m,
        beam_m=ship.hull.beam_m,
        displacement_t=ship.intention.displacement_t if ship.intention and other.intention else None,
        leaves_open=None if geometry.overtaker is ship else side_left_open(ship, other, geometry.approach),
    )
    if party.propulsion is Propulsion.SAIL and law.wind_from is not None:
        return _under_sail(party, ship, other, law.wind_from)
    return party


def _under_sail(party: Party, ship: Sighting, other: Sighting, wind_from: float) -> Party:
    lane = ship.waterway.lane(ship.track.position(0), ship.heading, within=math.pi / 2)
    return replace(
        party,
        wind_from=Side.STARBOARD if wrap(wind_from - ship.heading) > 0 else Side.PORT,
        tacking=bool(lane and abs(wrap(ship.heading - lane.off_course - wind_from)) < CLOSE_HAULED),
        windward=ship.track.position(0).seen_from(other.track.position(0), wind_from)[0] > 0,
    )


def _stream(ship: Sighting, meet: int, waters: Waters, by_current: bool) -> Stream | None:
    """On a tidal river, up is towards the source. At a narrows it is the current that counts."""
    lane = ship.lane
    flows = lane is not None and abs(lane.fairway.current_mps) >= LEAST_CURRENT_MPS
    if lane and flows and (by_current or waters.downstream is None):
        return Stream.DOWN if lane.way * lane.fairway.current_mps > 0 else Stream.UP
    if waters.downstream is None:
        return None
    off = abs(wrap(float(ship.track.heading[meet]) - waters.downstream))
    return Stream.DOWN if off < WITH_THE_STREAM else Stream.UP if off > math.pi - WITH_THE_STREAM else None


def _manoeuvre(ship: Sighting, other: Sighting, geometry: Geometry) -> Manoeuvre | None:
    if ship.departing:
        return Manoeuvre.DEPARTING
    if _rank(ship.lane) is Rank.SECONDARY and _rank(other.lane) is Rank.MAIN:
        return Manoeuvre.LEAVING_SECONDARY
    if ship.intention is None or ship.lane is None:  # only a plan shows a coming turn
        return None
    last = len(ship.track.times) - 1
    after = min(geometry.meet + 2 * AROUND_STEPS, last)
    if abs(ship.track.heading[after] - ship.heading) < LEAST_TURN:
        return None
    later, at_last = ship.lane_at(after), ship.lane_at(last)
    if ship.waterway.has_secondary and geometry.approach is not Approach.OVERTAKING:
        entering = Rank.SECONDARY in (_rank(later), _rank(at_last))
        if entering and _rank(ship.lane) is Rank.MAIN:
            return Manoeuvre.ENTERING_SECONDARY
    turns_round = at_last and at_last.fairway is ship.lane.fairway and at_last.way != ship.lane.way
    return Manoeuvre.TURNING if turns_round else None


def _turns_to(ship: Sighting) -> Side | None:
    turn = float(ship.track.heading[-1]) - ship.heading
    return None if abs(turn) < LEAST_TURN else Side.STARBOARD if turn > 0 else Side.PORT


def _rank(lane: Lane | None) -> Rank | None:
    return lane.fairway.marks.rank if lane else None


def _too_narrow(overtaker: Sighting, overtaken: Sighting) -> bool:
    return not _is_moored(overtaken) and overtakes_in_narrows(overtaker, overtaken)


def _with_bans(waters: Waters, overtaker: Sighting, overtaken: Sighting, law: Law) -> Waters:
    """A ban counts anywhere in the water that overtaking would take."""
    start, run_m = overtaken.track.position(0), overtaking_run_m(overtaker, overtaken)
    lane, runs_m = overtaken.lane, (0.0, run_m / 2, run_m)
    ahead = [lane.ahead(each) if lane else start.moved(overtaken.heading, each) for each in runs_m]
    along = [] if _is_moored(overtaken) else list(map(law.waters_at, (overtaker.track.position(0), *ahead)))
    for_all, for_convoys = any(x.no_overtaking for x in along), any(x.no_convoy_overtaking for x in along)
    ban = None
    if lane and not _is_moored(overtaken):
        ban = ban_between(overtaken.waterway, lane, lane.along_m, lane.along_m + lane.way * run_m)
    return replace(waters, no_overtaking=for_all or bool(ban), no_convoy_overtaking=for_convoys, ban=ban)


def _is_moored(ship: Sighting) -> bool:
    """To pass a moored ship is not overtaking. A cooperating ship that is stopped is waiting its turn."""
    return ship.intention is None and ship.mean_speed_mps < STOPPED_MPS
