"""The bridges, cables and locks that a guiding line passes, in its own stations."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.guidance.routing.openings import Abeam, is_forbidden, marked_part
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.lines import Line
from vaarweg.nautical.structures import Fit, Gate, Lock, Overhead, Span, Structures, title_of
from vaarweg.nautical.vessel import Vessel

LOCK_SPARE_LENGTHS = 0.1  # of a chamber, before the bow and behind the stern together


@dataclass(frozen=True, eq=False)
class Crossing:
    touch_m: float  # the station of the ship's centre when its bow comes to it,
    clear_m: float  # and when its stern is past
    place: Point


@dataclass(frozen=True, eq=False)
class Underpass(Crossing):
    overhead: Overhead
    spans: tuple[Span, ...]  # that the hull passes under
    fit: Fit
    forbidden: bool  # by sign A.1
    between_m: tuple[float, float]  # the offsets of the signs A.10 or D.2

    @property
    def headroom_m(self) -> float | None:
        """The least that is known."""
        return min((span.headroom_m for span in self.spans if span.headroom_m is not None), default=None)


@dataclass(frozen=True, eq=False)
class GateCrossing(Crossing):
    gate: Gate


@dataclass(frozen=True, eq=False)
class Lockage(Crossing):
    lock: Lock
    gates: tuple[GateCrossing, ...]  # in the order of the route, which may begin or end in the chamber


def underpasses(vessel: Vessel, line: Line, structures: Structures) -> list[Underpass]:
    found, hull, marks = [], vessel.hull, structures.marks
    for overhead in structures.overheads:
        for at, strip, extent_m in _visits(vessel, line, overhead.shape):
            fits = {
                x: fit
                for x, fit in overhead.fits(vessel.air_draught_m).items()
                if at.sees(x.shape).intersects(strip)
            }
            if spans := tuple(fits):
                forbidden = any(is_forbidden(span, marks, at.direction) for span in spans)
                port_m, starboard_m = marked_part(spans, marks, at, vessel)
                between_m = port_m + hull.beam_m / 2, starboard_m - hull.beam_m / 2
                found.append(
                    Underpass(*extent_m, at.origin, overhead, spans, max(fits.values()), forbidden, between_m)
                )
    return sorted(found, key=lambda each: each.touch_m)


def lockages(vessel: Vessel, line: Line, structures: Structures) -> list[Lockage]:
    """Raises RouteError for a chamber that is too short."""
    found, length_m = [], vessel.hull.length_m
    for lock in structures.locks:
        visits = [(gate, visit) for gate in lock.gates for visit in _visits(vessel, line, gate.shape)]
        crossed = [GateCrossing(*extent_m, at.origin, gate) for gate, (at, _, extent_m) in visits]
        crossed.sort(key=lambda each: each.touch_m)
        for from_m, to_m in line.within(lock.shape, length_m) if crossed else ():
            if gates := tuple(x for x in crossed if x.touch_m < to_m and from_m < x.clear_m):
                found.append(Lockage(gates[0].touch_m, gates[-1].clear_m, gates[0].place, lock, gates))
                chamber_m = gates[-1].touch_m - gates[0].clear_m + length_m
                if len(gates) > 1 and chamber_m < (needed_m := (1 + LOCK_SPARE_LENGTHS) * length_m):
                    raise RouteError(too_short(lock, chamber_m, needed_m), gates[0].place)
    return sorted(found, key=lambda each: each.touch_m)


def too_low(overhead: Overhead, air_draught_m: float) -> str:
    low = (each for each in overhead.spans if each.fit(air_draught_m) is Fit.TOO_LOW)
    headroom_m = max((each.raised_m or each.headroom_m or 0.0 for each in low), default=0.0)
    return (
        f"{title_of(overhead)} is too low: it has {headroom_m:g} m, and the ship is {air_draught_m:g} m high"
    )


def too_short(lock: Lock, chamber_m: float, needed_m: float) -> str:
    return f"{title_of(lock)} is too short: it has {chamber_m:.0f} m, and the ship needs {needed_m:.0f} m"


def out_of_bounds(
    vessel: Vessel, structures: Structures, under: list[Underpass], through: list[Lockage]
) -> list[BaseGeometry]:
    """Piers, and each span or gate that is not clear and that the route does not ask for."""
    taken = {
        *(span for each in under for span in each.spans),
        *(x.gate for each in through for x in each.gates),
    }
    shapes = [each.piers for each in structures.overheads if not each.piers.is_empty]
    for overhead in structures.overheads:
        fits = overhead.fits(vessel.air_draught_m).items()
        shapes += (span.shape for span, fit in fits if fit is not Fit.CLEAR and span not in taken)
    return shapes + [gate.shape for lock in structures.locks for gate in lock.gates if gate not in taken]


def _visits(
    vessel: Vessel, line: Line, shape: BaseGeometry
) -> Iterator[tuple[Abeam, BaseGeometry, tuple[float, float]]]:
    """Each time that the line crosses it: the strip that the hull takes, and when it is in the shape."""
    length_m, beam_m = vessel.hull.length_m, vessel.hull.beam_m
    for from_m, to_m in line.within(shape, length_m):
        at, reach_m = Abeam.on(line, (from_m + to_m) / 2), (to_m - from_m) / 2 + length_m
        near = at.sees(shape).intersection(shapely.box(-reach_m, -beam_m, reach_m, beam_m))
        first_m, _, last_m, _ = (0.0,) * 4 if near.is_empty else near.bounds
        extent_m = (
            min(at.along_m + first_m, from_m) - length_m / 2,
            max(at.along_m + last_m, to_m) + length_m / 2,
        )
        yield at, shapely.box(-reach_m, -beam_m / 2, reach_m, beam_m / 2), extent_m
