"""What the rule sets have in common. Each question here has the same answer from either ship."""

from collections.abc import Callable, Iterable

from vaarweg.nautical.duties import Approach, Side, Signal
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Ruling, Stream

Rule = Callable[[Encounter], Ruling | None]
BLASTS = {Side.PORT: "S", Side.STARBOARD: "SS"}  # for a passing side, on all inland waters
DEEDS = {
    Manoeuvre.TURNING: "turns",
    Manoeuvre.DEPARTING: "departs",
    Manoeuvre.LEAVING_SECONDARY: "comes out of a harbour or side channel",
    Manoeuvre.ENTERING_SECONDARY: "enters a harbour or side channel",
}


def first_match(rules: Iterable[Rule], meeting: Encounter) -> Ruling | None:
    return next((ruling for rule in rules if (ruling := rule(meeting))), None)


def both_keep_clear(article: str, why: str = "No rule decides") -> Ruling:
    """Where the law is silent or a fact is missing, neither ship may count on the other."""
    return Ruling.mutual(article, f"{why}, so both keep clear.").by_inference()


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


def signs_ban_overtaking(meeting: Encounter) -> bool:
    """A small pushed convoy is exempt, but nothing tells us that a convoy is pushed."""
    convoys = all(ship.convoy for ship in meeting.ships)
    return meeting.waters.no_overtaking or (meeting.waters.no_convoy_overtaking and convoys)


def upstream_ship(meeting: Encounter) -> Party | None:
    """Of two that meet head-on, so that one known direction is enough."""
    if down := meeting.only(lambda ship: ship.direction is Stream.DOWN):
        return meeting.besides(down)
    return meeting.only(lambda ship: ship.direction is Stream.UP)


def has_other_to_starboard(meeting: Encounter) -> Party | None:
    if from_starboard := meeting.only(lambda ship: ship.other_on is Side.PORT):
        return meeting.besides(from_starboard)
    return meeting.only(lambda ship: ship.other_on is Side.STARBOARD)


def handier(meeting: Encounter) -> Party | None:
    """Of two small craft: motor before muscle, and muscle before sail."""
    motor = meeting.only(lambda ship: ship.propulsion is Propulsion.MOTOR)
    return motor or meeting.only(lambda ship: ship.propulsion is Propulsion.MUSCLE)


def on_port_tack(meeting: Encounter) -> Party | None:
    """Where the two have the wind on different sides. In Dutch she lies "over stuurboordsboeg"."""
    if all(ship.wind_from for ship in meeting.ships):
        return meeting.only(lambda ship: ship.wind_from is Side.PORT)
    return None


def between_sailing_ships(meeting: Encounter, article: str, items: Iterable[str] = "abc") -> Ruling:
    """The same three items in all three laws."""
    different, same, unsure = (f"{article}({item})" for item in items)
    if port_tack := on_port_tack(meeting):
        return Ruling.give_way(port_tack, different, "The ship with the wind from port gives way.")
    if all(ship.wind_from for ship in meeting.ships):
        if windward := meeting.only(lambda ship: ship.windward):
            return Ruling.give_way(windward, same, "On the same tack, the windward ship gives way.")
    elif port_tack := meeting.only(lambda ship: ship.wind_from is Side.PORT):
        reason = "A ship with the wind from port gives way when she cannot tell the other's tack."
        return Ruling.give_way(port_tack, unsure, reason).by_inference(port_tack.windward)
    return both_keep_clear(article, "It is not known how they lie to the wind")


def shows_blue_sign(ship: Party) -> bool:
    return ship.blue_sign and not ship.small


def under_blue_sign(meeting: Encounter) -> bool:
    """A large ship asks to pass starboard to starboard, where there is room and sight for that."""
    possible = is_head_on(meeting) and not (meeting.narrows or meeting.poor_visibility)
    return possible and any(shows_blue_sign(ship) for ship in meeting.ships)


def passing_signals(meeting: Encounter, side: Side, sound: bool = False) -> dict[int, Signal]:
    """Each large ship shows or repeats the blue sign, and they sound the side while their signs differ."""
    blue_sign = side is Side.STARBOARD
    large = [ship for ship in meeting.ships if not ship.small]
    differ = len(large) == 2 and any(ship.blue_sign != blue_sign for ship in large)
    sound = sound or (differ and not meeting.cooperating)
    signal = Signal(blue_sign, BLASTS[side] if sound else "")
    return {ship.mmsi: signal for ship in large if signal != Signal()}


def upstream_leaves_way(meeting: Encounter, to_port: str, to_starboard: str) -> Ruling:
    """Two large ships on a river. The arguments are the articles for either side."""
    upstream = upstream_ship(meeting)
    choosing = [upstream] if upstream else meeting.ships
    side = Side.STARBOARD if any(ship.blue_sign for ship in choosing) else Side.PORT
    article = to_starboard if side is Side.STARBOARD else to_port
    if upstream:
        reason = f"The upstream ship leaves way on her {side} side, and the downstream ship takes it."
        ruling = Ruling.leave_way(upstream, article, reason, side)
    else:
        reason = f"It is not known which ship goes upstream, so both make room to pass {side} to {side}."
        ruling = Ruling.mutual(article, reason, side).by_inference()
    return ruling.with_signals(passing_signals(meeting, side))
