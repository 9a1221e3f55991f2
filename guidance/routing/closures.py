"""Safety rule 10: the places on a route that are closed until someone or something opens them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.guidance.routing.crossings import Lockage, Underpass, too_low
from vaarweg.nautical.structures import Fit, title_of
from vaarweg.nautical.vessel import Vessel

FROM_GATE_LENGTHS = 0.25  # before the bow of a ship that lies in a lock, where the chamber allows it


@dataclass(frozen=True, eq=False)
class Closure:
    title: str
    reason: str  # with its article
    shape: BaseGeometry
    touch_m: float
    clear_m: float
    wait_m: float  # where the ship's centre rests meanwhile
    lights: frozenset[str]  # the ids of its spans and gates. With none it never opens
    chamber_m: tuple[float, float] | None = None  # behind it: the first and the last station at which to lie

    @property
    def can_open(self) -> bool:
        return bool(self.lights)


def closures(
    vessel: Vessel,
    under: Sequence[Underpass],
    through: Sequence[Lockage],
    waiting_place_m: Callable[[float], float],
) -> list[Closure]:
    """In the order of the route. Two with no room to wait between them are opened as one."""
    found = [
        _of_bridge(vessel, x, waiting_place_m(x.touch_m))
        for x in under
        if x.fit is not Fit.CLEAR or x.forbidden
    ]
    found += (
        closure for each in through for closure in _of_lock(vessel, each, waiting_place_m(each.touch_m))
    )
    joined: list[Closure] = []
    for closure in sorted(found, key=lambda each: each.touch_m):
        last = joined[-1] if joined else None
        if last and last.can_open and closure.can_open and _go_together(vessel, last, closure):
            joined[-1] = _joined(last, closure)
        elif last and not last.chamber_m and closure.wait_m < last.clear_m < closure.touch_m:
            joined.append(replace(closure, wait_m=(last.clear_m + closure.touch_m) / 2))
        else:
            joined.append(closure)
    return joined


def why_closed(vessel: Vessel, under: Underpass) -> str:
    title, air_draught_m = title_of(under.overhead), vessel.air_draught_m
    if under.forbidden:
        return f"6.25: sign A.1 forbids this opening of {title}"
    if under.fit is Fit.WHEN_OPEN:
        return f"6.26: {title} shows no green"
    if air_draught_m is None:
        return f"the ship has no air_draught_m, so {title} is not known to be high enough"
    if under.fit is Fit.UNKNOWN:
        return f"the height of {title} is not known"
    return too_low(under.overhead, air_draught_m)


def _of_bridge(vessel: Vessel, under: Underpass, wait_m: float) -> Closure:
    closed = [span for span in under.spans if span.fit(vessel.air_draught_m) is not Fit.CLEAR]
    for_good = under.forbidden or under.fit is Fit.TOO_LOW
    reason = why_closed(vessel, under)
    return Closure(
        title_of(under.overhead),
        f"{reason[0].upper()}{reason[1:]}.",
        shapely.union_all([span.shape for span in under.spans]),
        under.touch_m,
        under.clear_m,
        wait_m,
        frozenset(() if for_good else (span.id for span in closed)),
    )


def _of_lock(vessel: Vessel, lockage: Lockage, wait_m: float) -> Iterator[Closure]:
    """A gate in the middle of the chamber opens with the first."""
    title, (first, *others) = title_of(lockage.lock), lockage.gates
    entry = Closure(
        f"the gate of {title}",
        f"6.28: the gate of {title} shows no green.",
        first.gate.shape,
        first.touch_m,
        first.clear_m,
        wait_m,
        frozenset(each.gate.id for each in (first, *others[:-1])),
    )
    if not others:
        yield entry
        return
    last = others[-1]
    lie_m = last.touch_m - min((last.touch_m - first.clear_m) / 2, FROM_GATE_LENGTHS * vessel.hull.length_m)
    yield replace(entry, title=f"the first gate of {title}", chamber_m=(first.clear_m, last.touch_m))
    reason = f"6.28: the ship lies in {title} until the far gate shows green."
    yield Closure(
        f"the far gate of {title}",
        reason,
        last.gate.shape,
        last.touch_m,
        last.clear_m,
        lie_m,
        frozenset([last.gate.id]),
    )


def _go_together(vessel: Vessel, first: Closure, second: Closure) -> bool:
    """One green never opens both ends of a lock."""
    if first.chamber_m:
        return second.touch_m < first.chamber_m[1]
    return second.touch_m - first.clear_m < vessel.hull.length_m


def _joined(first: Closure, second: Closure) -> Closure:
    return Closure(
        first.title if second.title in first.title else f"{first.title} and {second.title}",
        first.reason if second.reason in first.reason else f"{first.reason} {second.reason}",
        first.shape.union(second.shape),
        first.touch_m,
        min(max(first.clear_m, second.clear_m), first.chamber_m[0] if first.chamber_m else math.inf),
        first.wait_m,
        first.lights | second.lights,
        first.chamber_m or second.chamber_m,
    )
