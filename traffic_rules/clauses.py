"""The clauses that the rule sets have in common."""

from collections.abc import Callable, Iterable

from vaarweg.nautical.duties import Side, Signal
from vaarweg.traffic_rules import criteria
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Ruling

Rule = Callable[[Encounter], Ruling | None]
BLASTS = {Side.PORT: "S", Side.STARBOARD: "SS"}  # for a passing side, on all inland waters
ACTIONS = {
    Manoeuvre.TURNING: "turns",
    Manoeuvre.DEPARTING: "departs",
    Manoeuvre.LEAVING_SECONDARY: "comes out of a harbour or side channel",
    Manoeuvre.ENTERING_SECONDARY: "enters a harbour or side channel",
}


def first_match(rules: Iterable[Rule], meeting: Encounter) -> Ruling | None:
    return next((ruling for rule in rules if (ruling := rule(meeting))), None)


def both_keep_clear(article: str, why: str = "No rule decides") -> Ruling:
    """Where the law does not say or a fact is missing, neither ship may count on the other."""
    return Ruling.mutual(article, f"{why}, so both keep clear.").by_inference()


def overtaking_ban(meeting: Encounter, narrows_article: str) -> Ruling | None:
    """A small pushed convoy is exempt from the signs, but nothing tells us that a convoy is pushed."""
    if not (astern := criteria.overtaker(meeting)):
        return None
    if meeting.narrows:
        return Ruling.stay_astern(astern, narrows_article, "Overtaking is forbidden in a narrows.")
    convoys = all(ship.convoy for ship in meeting.ships)
    banned = meeting.waters.no_overtaking or (meeting.waters.no_convoy_overtaking and convoys)
    article, reason = meeting.waters.ban or ("6.11", "A sign forbids overtaking here.")
    return Ruling.stay_astern(astern, article, reason) if banned else None


def starboard_goes_first(meeting: Encounter, article: str) -> Ruling:
    if not (yielding := criteria.has_other_to_starboard(meeting)):
        return both_keep_clear(article, "It is not known which ship comes from starboard")
    return Ruling.give_way(yielding, article, "The ship that comes from starboard goes first.")


def between_sailing_ships(meeting: Encounter, article: str, items: Iterable[str] = "abc") -> Ruling:
    """The same three items in all three laws."""
    different, same, unsure = (f"{article}({item})" for item in items)
    if port_tack := criteria.on_port_tack(meeting):
        return Ruling.give_way(port_tack, different, "The ship with the wind from port gives way.")
    if all(ship.wind_from for ship in meeting.ships):
        if windward := meeting.only(lambda ship: ship.windward):
            return Ruling.give_way(windward, same, "On the same tack, the windward ship gives way.")
    elif port_tack := meeting.only(lambda ship: ship.wind_from is Side.PORT):
        reason = "A ship with the wind from port gives way when the other ship's tack is not known."
        return Ruling.give_way(port_tack, unsure, reason).by_inference(port_tack.windward)
    return both_keep_clear(article, "It is not known from which side they have the wind")


def under_blue_sign(meeting: Encounter) -> bool:
    """A large ship asks to pass starboard to starboard, where there is room and sight for that."""
    possible = criteria.is_head_on(meeting) and not (meeting.narrows or meeting.poor_visibility)
    return possible and any(map(criteria.shows_blue_sign, meeting.ships))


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
    upstream = criteria.upstream_ship(meeting)
    choosing = [upstream] if upstream else meeting.ships
    side = Side.STARBOARD if any(ship.blue_sign for ship in choosing) else Side.PORT
    article = to_starboard if side is Side.STARBOARD else to_port
    if upstream:
        reason = f"The upstream ship leaves way on its {side} side, and the downstream ship passes there."
        ruling = Ruling.leave_way(upstream, article, reason, side)
    else:
        reason = f"It is not known which ship goes upstream, so both make room to pass {side} to {side}."
        ruling = Ruling.mutual(article, reason, side).by_inference()
    return ruling.with_signals(passing_signals(meeting, side))
