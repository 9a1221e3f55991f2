"""On which side a ship has left the room to pass it. Each test has a gap, so that no ruling flickers."""

from vaarweg.nautical.duties import Approach, Side
from vaarweg.nautical.narrows import SPARE_BEAMS
from vaarweg.traffic_rules.sighting import Sighting


def side_left_open(ship: Sighting, other: Sighting, approach: Approach) -> Side | None:
    """For an oncoming ship, or for one that overtakes it."""
    if approach is Approach.CROSSING or ship.lane is None:
        return None
    return _to_oncoming(ship, other) if approach is Approach.HEAD_ON else _to_overtaker(ship, other)


def _to_overtaker(ship: Sighting, overtaker: Sighting) -> Side | None:
    lane = ship.lane
    assert lane
    port_m = (lane.fairway.width_at(lane.along_m) - ship.hull.beam_m) / 2 + lane.starboard_m
    needed_m = overtaker.hull.beam_m + SPARE_BEAMS * max(ship.hull.beam_m, overtaker.hull.beam_m)
    if lane.starboard_m >= 0 or ship.follows_starboard_side:
        return Side.PORT
    shut_in = port_m < needed_m and lane.starboard_m < -ship.hull.beam_m / 4
    return Side.STARBOARD if lane.on_port_side or shut_in else None


def _to_oncoming(ship: Sighting, other: Sighting) -> Side | None:
    """Only of a silent ship, whose track is all that it says. The side counts where they will meet."""
    meet = int(ship.track.distances_to(other.track).argmin())
    if ship.intention or meet == len(ship.track.times) - 1 or (lane := ship.lane_at(meet)) is None:
        return None
    if other.lane is None or other.lane.fairway is not lane.fairway:
        return None
    aside_m = -lane.starboard_m - other.lane.starboard_m  # as the other sails now, whatever it plans
    if aside_m <= 0:
        return Side.PORT
    clear = aside_m > ship.hull.beam_m + other.hull.beam_m
    return Side.STARBOARD if clear and not lane.on_starboard_side else None
