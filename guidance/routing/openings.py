"""Which opening of a bridge a ship takes, and the guiding line through it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats, Point, clamp, resolve, wrap
from vaarweg.nautical.lines import Line
from vaarweg.nautical.narrows import Stretch
from vaarweg.nautical.structures import Bridge, Fit, NoticeMark, Sign, Span
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

WIDEST_M = 300.0  # to either side, in which another opening is looked for
ON_THE_SPAN_M = 3.0  # a mark this near hangs on it
LEAST_SHIFT_BEAMS = 0.1
GOOD_GAP_BEAMS = 0.6  # to a pier or a bank. With that, the line stays as it is
GENTLE_RADII = 3.0  # of the tightest turn, in the curves to an opening and back
HURRIES = 1.0, 0.6, 0.45  # shares of the usual approach, where there is no room for more


class Abeam(NamedTuple):
    """A place on a line, from which shapes are seen as metres ahead and to starboard."""

    along_m: float
    origin: Point
    direction: float

    @classmethod
    def on(cls, line: Line, along_m: float) -> "Abeam":
        east, north, direction = (float(each[0]) for each in line.place(np.array([along_m])))
        return cls(along_m, Point(east, north), direction)

    def sees(self, shape: BaseGeometry) -> BaseGeometry:
        sin, cos = math.sin(self.direction), math.cos(self.direction)

        def turned(points: Floats) -> Floats:
            east, north = (points - self.origin).T
            return np.column_stack(resolve(east, north, sin, cos))

        return shapely.make_valid(shapely.transform(shape, turned))


def marks_on(span: Span, marks: Sequence[NoticeMark], direction: float, *signs: Sign) -> list[NoticeMark]:
    """Those that a ship sees as it comes. A mark with no heading is for the side on which it hangs."""
    middle = Point(*span.shape.centroid.coords[0])

    def faces_us(mark: NoticeMark) -> bool:
        if mark.heading is not None:
            return abs(wrap(mark.heading - direction)) < math.pi / 2
        return mark.position.seen_from(middle, direction)[0] < ON_THE_SPAN_M / 3

    near = (
        x for x in marks if x.sign in signs and span.shape.dwithin(shapely.Point(x.position), ON_THE_SPAN_M)
    )
    return [mark for mark in near if mark.sign in (Sign.KEEP_BETWEEN, Sign.BEST_BETWEEN) or faces_us(mark)]


def is_forbidden(span: Span, marks: Sequence[NoticeMark], direction: float) -> bool:
    """By sign A.1. On a movable span that sign is the red light, which changes."""
    return not span.movable and bool(marks_on(span, marks, direction, Sign.NO_ENTRY))


def marked_part(
    spans: Sequence[Span], marks: Sequence[NoticeMark], at: Abeam, vessel: Vessel
) -> tuple[float, float]:
    """The offsets between the signs A.10 or D.2 on these spans."""
    posts = (
        x for span in spans for x in marks_on(span, marks, at.direction, Sign.KEEP_BETWEEN, Sign.BEST_BETWEEN)
    )
    aside_m = [mark.position.seen_from(at.origin, at.direction)[1] for mark in posts]
    if aside_m and max(aside_m) - min(aside_m) > vessel.hull.beam_m:
        return min(aside_m), max(aside_m)
    return -math.inf, math.inf


def through_openings(vessel: Vessel, line: Line, waterway: Waterway) -> tuple[Line, list[Stretch]]:
    """With where it leaves the route, each time, up to the bridge.

    The last bridge comes first, so that the stations of the others stay as they are.
    """
    approaches = []
    bridges, length_m = waterway.structures.bridges, vessel.hull.length_m
    visits = [(visit, bridge) for bridge in bridges for visit in line.within(bridge.shape, length_m)]
    for visit, bridge in sorted(visits, key=lambda each: each[0], reverse=True):
        line, from_m = next(_lines_through(vessel, line, waterway, bridge, visit), (line, visit[0]))
        approaches.append(Stretch(from_m, visit[0]))
    return line, approaches


def _lines_through(
    vessel: Vessel, line: Line, waterway: Waterway, bridge: Bridge, visit: tuple[float, float]
) -> Iterator[tuple[Line, float]]:
    """The best first: by the kind of span, then by sign D.1, and then the least shift."""
    at, marks, hull = Abeam.on(line, sum(visit) / 2), waterway.structures.marks, vessel.hull
    fits = {
        span: Fit.TOO_LOW if is_forbidden(span, marks, at.direction) else fit
        for span, fit in bridge.fits(vessel.air_draught_m).items()
    }
    land = bridge.shape.difference(waterway.water)
    for worst in sorted(set(fits.values())):
        blocked = [bridge.piers, land, *(span.shape for span, fit in fits.items() if fit > worst)]
        choices = []
        for port_m, starboard_m in _gaps(at, bridge.shape, blocked):
            middle = shapely.box(-WIDEST_M, port_m + 0.01, WIDEST_M, starboard_m - 0.01)
            spans = [span for span in fits if at.sees(span.shape).intersects(middle)]
            port_m, starboard_m = np.clip(marked_part(spans, marks, at, vessel), port_m, starboard_m)
            if (spare_m := starboard_m - port_m - hull.beam_m) > 0:
                keep_m = hull.beam_m / 2 + min(spare_m / 2, hull.beam_m)
                shift_m = clamp(0.0, port_m + keep_m, starboard_m - keep_m)
                gap_m = min(-port_m, starboard_m) - hull.beam_m / 2
                shift_m *= gap_m < GOOD_GAP_BEAMS * hull.beam_m
                advised = any(marks_on(span, marks, at.direction, Sign.RECOMMENDED) for span in spans)
                choices.append((not advised, abs(shift_m), float(shift_m)))
        for *_, shift_m in sorted(choices):
            if abs(shift_m) < LEAST_SHIFT_BEAMS * hull.beam_m:
                yield line, visit[0]
            yield from _shifted(vessel, line, waterway, visit, shift_m)


def _gaps(at: Abeam, bridge: BaseGeometry, blocked: Sequence[BaseGeometry]) -> list[tuple[float, float]]:
    """The offsets between which nothing is in the way."""
    window = shapely.box(-WIDEST_M, -WIDEST_M, WIDEST_M, WIDEST_M)
    _, free_m, _, end_m = at.sees(bridge).intersection(window).bounds
    parts = shapely.get_parts([at.sees(shape).intersection(window) for shape in blocked])
    gaps = []
    for from_m, to_m in sorted(part.bounds[1::2] for part in parts if part.area):
        gaps.append((free_m, from_m))
        free_m = max(free_m, to_m)
    return [gap for gap in (*gaps, (free_m, end_m)) if gap[1] - gap[0] > 0.1]


def _shifted(
    vessel: Vessel, line: Line, waterway: Waterway, visit: tuple[float, float], shift_m: float
) -> Iterator[tuple[Line, float]]:
    """The ship is lined up before its bow comes to the bridge. The ends of the route stay where they are."""
    hull = vessel.hull
    ramp_m = math.pi * math.sqrt(abs(shift_m) * GENTLE_RADII * vessel.min_turn_radius_m / 2) + hull.beam_m
    for hurry in HURRIES:
        from_m = visit[0] - hull.length_m / 2 - hurry**2 * (hull.length_m + vessel.handling.settling_m)
        to_m = visit[1] + hull.length_m * (1 + hurry**2) / 2
        knots_m = from_m - hurry * ramp_m, from_m, to_m, to_m + hurry * ramp_m
        if knots_m[0] >= 0 and knots_m[-1] <= line.length_m:
            shifted = line.shifted(knots_m, shift_m)
            stations_m = np.arange(knots_m[0], knots_m[-1], hull.length_m / 4)
            if waterway.afloat(hull, *shifted.place(stations_m)).all():
                yield shifted, knots_m[0]
