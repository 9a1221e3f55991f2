"""The order of deciding, which each ship works out for itself (the paper's section III).

A ship that gives way decides before the ship that it gives way to. When that leaves no ship to start, the
lightest starts.
"""

from collections.abc import Iterable, Mapping

from vaarweg.nautical.duties import Approach, Duty, Role
from vaarweg.nautical.messages import Intention


def weight(ship: Intention) -> tuple[float, int]:
    return ship.displacement_t, ship.mmsi


def decides_first(other: Intention, own: Intention) -> bool:
    role = own.duties[other.mmsi].role
    return role is Role.STAND_ON or (role is Role.MUTUAL and weight(other) < weight(own))


def deadlocked_with(own: Intention, peers: Iterable[Intention]) -> dict[int, Intention]:
    """The ships that give way to each other in a ring with the own ship. Empty when there is no such ring."""
    if all(duty.role is not Role.GIVE_WAY for duty in own.duties.values()):
        return {}
    ships = {ship.mmsi: ship for ship in (own, *peers)}
    gives_way_to = {
        mmsi: {other for other in ship.duties.keys() & ships.keys() if _gives_way(ship, ships[other])}
        for mmsi, ship in ships.items()
    }
    ahead = _reachable(own.mmsi, gives_way_to)
    return {mmsi: ships[mmsi] for mmsi in sorted(ahead) if own.mmsi in _reachable(mmsi, gives_way_to)}


def concessions(own: Intention, ring: Mapping[int, Intention]) -> list[int]:
    """The ships to which the own ship must give up its right of way. Only the lightest that can does so."""

    def can_concede_to(ship: Intention) -> list[int]:
        return [mmsi for mmsi, duty in ship.duties.items() if mmsi in ring and _can_be_conceded(duty)]

    lightest = min(filter(can_concede_to, ring.values()), key=weight, default=None)
    return can_concede_to(own) if lightest is own else []


def _gives_way(ship: Intention, to: Intention) -> bool:
    """Only where both say so: two ships that have yet to agree are no deadlock."""
    theirs = to.duties.get(ship.mmsi)
    return ship.duties[to.mmsi].role is Role.GIVE_WAY and theirs is not None and theirs.role is Role.STAND_ON


def _can_be_conceded(duty: Duty) -> bool:
    """A ship cannot wait for one that is behind it, and a concession is never taken back."""
    return duty.role is Role.STAND_ON and duty.approach is not Approach.OVERTAKING and not duty.conceded


def _reachable(start: int, edges: Mapping[int, set[int]]) -> set[int]:
    found: set[int] = set()
    frontier = set(edges[start])
    while frontier:
        found |= frontier
        frontier = set().union(*(edges[mmsi] for mmsi in frontier)) - found
    return found
