"""Questions that several rule sets ask about an encounter. Each has the same answer from either ship."""

from vaarweg.nautical.duties import Approach, Side
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.ruling import Encounter, Party, Stream


def is_head_on(meeting: Encounter) -> bool:
    return meeting.approach is Approach.HEAD_ON


def both(meeting: Encounter, propulsion: Propulsion) -> bool:
    return all(ship.propulsion is propulsion for ship in meeting.ships)


def both_small(meeting: Encounter) -> bool:
    return all(ship.small for ship in meeting.ships)


def both_large(meeting: Encounter) -> bool:
    return not any(ship.small for ship in meeting.ships)


def overtaker(meeting: Encounter) -> Party | None:
    return meeting.only(lambda ship: ship.overtaking) if meeting.approach is Approach.OVERTAKING else None


def upstream_ship(meeting: Encounter) -> Party | None:
    """For two ships that meet head-on, so the direction of one is enough."""
    if down := meeting.only(lambda ship: ship.direction is Stream.DOWN):
        return meeting.besides(down)
    return meeting.only(lambda ship: ship.direction is Stream.UP)


def has_other_to_starboard(meeting: Encounter) -> Party | None:
    if from_starboard := meeting.only(lambda ship: ship.other_on is Side.PORT):
        return meeting.besides(from_starboard)
    return meeting.only(lambda ship: ship.other_on is Side.STARBOARD)


def more_agile(meeting: Encounter) -> Party | None:
    """Of two small craft: a motor boat is more agile than a rowed boat, and that more than a sailing boat."""
    motor = meeting.only(lambda ship: ship.propulsion is Propulsion.MOTOR)
    return motor or meeting.only(lambda ship: ship.propulsion is Propulsion.MUSCLE)


def on_port_tack(meeting: Encounter) -> Party | None:
    """The ship with the wind from port ("over stuurboordsboeg"), if the other has it from starboard."""
    if all(ship.wind_from for ship in meeting.ships):
        return meeting.only(lambda ship: ship.wind_from is Side.PORT)
    return None


def shows_blue_sign(ship: Party) -> bool:
    return ship.blue_sign and not ship.small
