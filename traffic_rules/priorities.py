"""The duty towards each ship, held from the first risk of collision until that ship is past."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side
from vaarweg.traffic_rules.encounters import (
    are_past,
    first_risks,
    have_passed,
    is_clear_astern,
    meet_otherwise,
    no_longer_fits,
    will_meet,
)
from vaarweg.traffic_rules.facts import describe, overtaking_is_confined
from vaarweg.traffic_rules.law import NO_LAW, Law
from vaarweg.traffic_rules.narrows import transits
from vaarweg.traffic_rules.ruling import Encounter
from vaarweg.traffic_rules.sides import side_left_open
from vaarweg.traffic_rules.sighting import Sighting
from vaarweg.traffic_rules.swaps import saving_s


@dataclass
class Held:
    duty: Duty
    must_act: bool = False  # the own ship stands on, but can no longer wait for the other (BPR 6.03(5))
    provisional: bool = False  # there is no ruling yet, so it is asked for again
    nearest_m: float = math.inf  # between the two, since the ruling
    left_open: Side | None = None  # the side that the ship to be passed had left open, for this ruling


class Priorities:
    def __init__(self, own_mmsi: int, last_moment_s: float, law: Law = NO_LAW) -> None:
        self.law = law
        self._own_mmsi = own_mmsi
        self._last_moment_s = last_moment_s
        self._urgent: set[int] = set()
        self._showing_blue: set[int] = set()
        self._left_open: dict[int, Side | None] = {}  # in the encounters that await a ruling
        self.held: dict[int, Held] = {}

    @property
    def duties(self) -> dict[int, Duty]:
        return {mmsi: held.duty for mmsi, held in self.held.items()}

    @property
    def rulings(self) -> dict[int, Duty]:
        """The duties that we tell the others of. A guess must not overrule what they have worked out."""
        return {mmsi: held.duty for mmsi, held in self.held.items() if not held.provisional}

    def review(self, own: Sighting, others: Sequence[Sighting]) -> list[Encounter]:
        """End the encounters that are over, and return the new ones, which need a ruling."""
        present = {other.mmsi for other in others}
        self.held = {mmsi: held for mmsi, held in self.held.items() if mmsi in present}
        self._urgent, self._left_open = set(), {}
        new = []
        for other, risk in zip(others, first_risks(own, others), strict=True):
            held = self.held.get(other.mmsi)
            if are_past(own, other):
                merged = (
                    held and held.duty.approach is Approach.CROSSING and no_longer_fits(held.duty, own, other)
                )
                if held and (risk is None or merged):
                    del self.held[other.mmsi]
                continue
            changed = held is not None and _has_changed_sides(held, own, other)
            if held and (changed or self._no_longer_holds(held, own, other)):
                del self.held[other.mmsi]
            self._agree(own, other)
            held = self.held.get(other.mmsi)
            if (
                held.provisional
                if held
                else changed or risk is not None or _needs_a_ruling_anyway(own, other)
            ):
                new.append(meeting := describe(own, other, self.law))
                self._left_open[other.mmsi] = meeting.own.leaves_open or meeting.other.leaves_open
            elif held:
                self._consider_swap(held.duty, own, other)
            if not other.intention and self._is_urgent(own, other, risk):
                self._urgent.add(other.mmsi)
        for mmsi in self._urgent & self.held.keys():
            self.held[mmsi].must_act = True
        self._showing_blue = {other.mmsi for other in others if other.blue_sign}
        return new

    def hold(self, mmsi: int, duty: Duty, provisional: bool = False) -> None:
        self.held[mmsi] = Held(duty, mmsi in self._urgent, provisional, left_open=self._left_open.get(mmsi))

    def insist(self, mmsi: int) -> None:
        """The other ship says that it cannot keep clear of the own ship.

        At a narrows that is no reason to slow: the other ship would only have to wait longer.
        """
        if mmsi in self.held and not self.held[mmsi].duty.one_at_a_time:
            self.held[mmsi].must_act = True

    def concede(self, to: Iterable[int], reason: str = "The roles are reversed, to end a deadlock.") -> None:
        """Give up our right of way."""
        for mmsi in to:
            duty = replace(self.held[mmsi].duty, role=Role.GIVE_WAY, conceded=True, reason=reason)
            other_on = None if duty.approach is Approach.CROSSING else duty.other_on
            self.held[mmsi] = Held(replace(duty, other_on=other_on))

    def _is_urgent(self, own: Sighting, other: Sighting, risk_s: float | None) -> bool:
        """At sea the time counts to the closest point, unless the ships close so slowly that this is late."""
        left_s, held = _time_to_act_s(own, other, risk_s), self.held.get(other.mmsi)
        if held and held.duty.berth_m and left_s > self._last_moment_s / 2:
            closest = own.track.distances_to(other.track).argmin()
            left_s = max(left_s, float(own.track.times[closest] - own.track.times[0]))
        return left_s <= self._last_moment_s

    def _consider_swap(self, duty: Duty, own: Sighting, other: Sighting) -> None:
        """Only the ship with the right of way can give it up, and the other ship has agreed beforehand."""
        allowed = self.law.swap_roles and other.intention is not None and other.intention.swaps_roles
        plain = (duty.approach, duty.role, duty.manner) == (Approach.CROSSING, Role.STAND_ON, Manner.PLAIN)
        if allowed and plain and not duty.conceded and (saved_s := saving_s(own, other)):
            self.concede([other.mmsi], f"They agree to swap roles, which should save {saved_s:.0f} s.")

    def _no_longer_holds(self, held: Held, own: Sighting, other: Sighting) -> bool:
        duty, apart_m = held.duty, math.dist(own.track.position(0), other.track.position(0))
        held.nearest_m = min(held.nearest_m, apart_m)
        return (
            have_passed(duty, own, other, held.nearest_m)
            or self._is_outdated(duty, own, other)
            or self._now_shows_blue(duty, other)
        )

    def _is_outdated(self, duty: Duty, own: Sighting, other: Sighting) -> bool:
        """A narrows or a ban has come into the encounter, or no longer keeps the overtaker astern."""
        if no_longer_fits(duty, own, other) or meet_otherwise(duty, own, other):
            return True
        if duty.approach is not Approach.OVERTAKING:
            return not duty.one_at_a_time and transits(own, other) is not None
        astern, ahead = (other, own) if is_clear_astern(other, own) else (own, other)
        if not is_clear_astern(astern, ahead):
            return False
        return duty.confined != overtaking_is_confined(astern, ahead, self.law)

    def _now_shows_blue(self, duty: Duty, other: Sighting) -> bool:
        new = other.blue_sign and other.mmsi not in self._showing_blue
        return new and duty.approach is Approach.HEAD_ON and other.intention is None

    def _agree(self, own: Sighting, other: Sighting) -> None:
        """Two ships that ruled at different moments may differ. Then the lower MMSI's ruling holds."""
        theirs = other.intention.duties.get(self._own_mmsi) if other.intention else None
        if theirs is None:
            return
        claimed, held = theirs.mirrored(), self.held.get(other.mmsi)
        if held and held.provisional:
            held = None
        if (held and held.duty.agrees_with(claimed)) or self._is_outdated(claimed, own, other):
            return
        if held is None or (claimed.conceded, self._own_mmsi) > (held.duty.conceded, other.mmsi):
            self.held[other.mmsi] = Held(claimed)


def _has_changed_sides(held: Held, own: Sighting, other: Sighting) -> bool:
    """A silent ship that is yet to be passed has moved across. One that sends plans keeps what was agreed."""
    duty = held.duty
    if (
        duty.confined
        or other.intention
        or (duty.approach is Approach.OVERTAKING and not is_clear_astern(own, other))
    ):
        return False
    side = side_left_open(other, own, duty.approach)
    return side is not None and side is not (held.left_open or Side.PORT)


def _needs_a_ruling_anyway(own: Sighting, other: Sighting) -> bool:
    """A blue sign must be answered. And a narrows may be longer than the horizon."""
    return ((own.blue_sign or other.blue_sign) and will_meet(own, other)) or transits(own, other) is not None


def _time_to_act_s(own: Sighting, other: Sighting, risk_s: float | None) -> float:
    """At a narrows the last chance to act is before the entrance, wherever inside the ships would meet."""
    passing = transits(own, other)
    return min(math.inf if risk_s is None else risk_s, passing[0].needs_s[0] if passing else math.inf)
