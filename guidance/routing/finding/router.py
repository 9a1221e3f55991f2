"""A route from one place to another that one vessel can sail, or the reason why there is none."""

import math
import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from vaarweg.guidance.routing.finding.fairing import faired, steering_length_m, step_of
from vaarweg.guidance.routing.finding.mesh import pulled_taut, shortest_way
from vaarweg.guidance.routing.finding.obstacles import Obstacle, doubtful, obstacles
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.guidance.tuning import LEAST_BANK_BEAMS
from vaarweg.nautical.geometry import Floats, Point, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import rounded_line
from vaarweg.nautical.structures import title_of
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

BERTH_GAP_BEAMS = 0.5  # between the hull and a quay
ALONGSIDE_LENGTHS = 3.0, 1.5  # that a route runs along the quay at its end, if the quay is that long
MOST_TRIES = 5


class NoWayError(RouteError):
    pass


class ApartError(NoWayError):
    """No water joins the two places, for any ship."""


def find_route(
    vessel: Vessel, deep: Waterway, whole: Waterway, start: Point, goal: Point, heading: float | None = None
) -> list[Point]:
    """`deep` is what the ship can use of the `whole` water. Raises NoWayError."""
    piers = [each.piers for each in deep.structures.overheads if not each.piers.is_empty]
    deep, in_the_way = deep.without(piers), list(obstacles(vessel, deep.structures))
    for _ in range(MOST_TRIES):
        usable = deep.without([each.shape for each in in_the_way])
        ends = _ends(vessel, deep, start, goal)
        piece = _piece(_inset(vessel, usable.water), ends[0], ends[1], vessel.hull.beam_m)
        if piece is None:
            raise _why_not(vessel, deep, whole, in_the_way, ends)
        waypoints = _sailable(vessel, usable, piece, ends, heading)
        if (obstacle := _fault(vessel, deep, waypoints)) is None:
            return waypoints
        in_the_way.append(obstacle)
    raise NoWayError(in_the_way[-1].problem, _middle(in_the_way[-1].shape))


def _needed_m(vessel: Vessel) -> float:
    return (1 + 2.2 * LEAST_BANK_BEAMS) * vessel.hull.beam_m


def _inset(vessel: Vessel, water: BaseGeometry) -> BaseGeometry:
    """Where the ship's centre can be."""
    return water.buffer(-_needed_m(vessel) / 2, quad_segs=3)


def _ends(vessel: Vessel, deep: Waterway, *places: Point) -> list[Point]:
    """A place on a quay's edge, or on the slope before it, stands for the berth beside it."""
    ends, hull = [], vessel.hull
    for place in places:
        spot, reach_m = shapely.Point(place), hull.length_m / 2 + 2 * hull.beam_m
        near = deep.water.intersection(spot.buffer(reach_m + 2 * hull.beam_m))
        room: BaseGeometry = near.buffer(-(0.5 + BERTH_GAP_BEAMS) * hull.beam_m)
        if (room := _inset(vessel, near) if room.is_empty else room).is_empty:
            raise NoWayError(
                "the water is too shallow or too narrow for the ship", place, "Choose another place."
            )
        ends.append(Point(*shapely.shortest_line(room, spot).coords[0]))
    return ends


def _piece(water: BaseGeometry, start: Point, goal: Point, within_m: float) -> BaseGeometry | None:
    ends = shapely.points([start, goal])
    return next(
        (each for each in shapely.get_parts(water) if shapely.dwithin(each, ends, within_m / 10).all()), None
    )


def _sailable(
    vessel: Vessel, usable: Waterway, piece: BaseGeometry, ends: Sequence[Point], heading: float | None
) -> list[Point]:
    hull, spans = vessel.hull, doubtful(vessel, usable.structures)
    step_m = max(hull.length_m / 2, math.sqrt(piece.area) / 100)
    way = shortest_way(piece, ends[0], ends[1], step_m, spans)
    path = shapely.LineString(way)
    passed_by = [
        each for each in spans if piece.intersects(each) and not each.dwithin(path, _needed_m(vessel))
    ]
    usable = usable.without(passed_by)
    piece = piece.difference(shapely.union_all(passed_by).buffer(_needed_m(vessel) / 2, quad_segs=3))
    way = pulled_taut(way, piece, step_of(vessel))
    kept_m = []
    for its_heading in heading, None:
        leads = (_with_lead(vessel, usable, piece, way, its_heading, each) for each in ALONGSIDE_LENGTHS)
        way, lead_m = next((each for each in leads if each[1]), (way, 0.0))
        way = way[::-1]
        kept_m.append(lead_m)
    line = shapely.LineString(faired(vessel, usable, way, (kept_m[0], kept_m[1]))).simplify(hull.beam_m / 40)
    return [Point(*each) for each in line.coords]


def _with_lead(
    vessel: Vessel, usable: Waterway, piece: BaseGeometry, way: Floats, heading: float | None, lengths: float
) -> tuple[Floats, float]:
    """With a first straight along the quay or the ship's heading, and the length of that."""
    hull, path, end = vessel.hull, shapely.LineString(way), Point(*way[0])
    lead_m, spot = lengths * steering_length_m(vessel), shapely.Point(way[0])
    joins_m = 2 * lead_m + vessel.min_turn_radius_m
    lead_m, joins_m = np.array([lead_m, joins_m]) * min(path.length / (2.5 * joins_m), 1.0)
    rest = shapely.get_coordinates(substring(path, joins_m, path.length))
    onward = math.atan2(*(rest[0] - way[0]))
    turns = np.radians(np.arange(-60.0, 61.0))
    courses = onward + turns
    if heading is not None and abs(wrap(heading - onward)) < math.pi / 2:
        courses = np.array([heading])
    elif not usable.water.boundary.dwithin(spot, 1.5 * hull.beam_m):
        return way, 0.0
    quay = usable.water.boundary.intersection(spot.buffer(hull.length_m))
    bows, sterns = (
        shapely.points([end.moved(x, side * hull.length_m / 2) for x in courses]) for side in (1, -1)
    )
    east, north = np.array([end.moved(course, lead_m / 2) for course in courses]).T
    fits = usable.afloat(Hull(hull.length_m + lead_m, hull.beam_m), east, north, courses)
    slant_m = np.nan_to_num(abs(shapely.distance(quay, bows) - shapely.distance(quay, sterns)))
    for course in courses[fits][slant_m[fits].argsort()][:1]:
        if piece.covers(shapely.LineString([lead := end.moved(course, lead_m), rest[0]])):
            return np.vstack(([end, lead], rest)), lead_m
    return way, 0.0


def _fault(vessel: Vessel, deep: Waterway, waypoints: list[Point]) -> Obstacle | None:
    """The route as the ship would sail it. An end where the hull does not fit is cut off."""
    hull = vessel.hull
    try:
        for _ in range(2):
            _trim(vessel, deep, waypoints)
            waypoints.reverse()
        passage = Passage(vessel, waypoints, deep)
    except ValueError as error:
        place = error.place if isinstance(error, RouteError) else waypoints[0]
        return Obstacle(shapely.Point(place).buffer(hull.beam_m), re.sub(r" \d+ m along it", "", str(error)))
    for under in passage.underpasses:
        if under.forbidden:
            problem = f"sign A.1 forbids the opening of {title_of(under.overhead)}"
            return Obstacle(shapely.union_all([span.shape for span in under.spans]), problem)
    stations_m = np.arange(0.0, passage.line.length_m, hull.length_m / 8)
    if not (
        afloat := passage.waterway.afloat(hull.grown(hull.beam_m / 50), *passage.line.place(stations_m))
    ).all():
        first = int(afloat.argmin())
        run = int(np.append(afloat[first:], True).argmax())
        place = passage.point_at(float(stations_m[first + run // 2]))
        return Obstacle(shapely.Point(place).buffer(hull.beam_m), "a bend is too tight for the hull")
    return None


def _trim(vessel: Vessel, deep: Waterway, waypoints: list[Point]) -> None:
    line, hull = rounded_line(waypoints, 0.0, 0.0), vessel.hull
    stations_m = np.linspace(0.0, min(hull.length_m, line.length_m / 3), 21)
    afloat = deep.afloat(hull.grown(LEAST_BANK_BEAMS * hull.beam_m), *line.place(stations_m))
    if first := int(afloat.argmax()):
        path = shapely.LineString(waypoints)
        waypoints[:] = [Point(*each) for each in substring(path, stations_m[first], path.length).coords]


def _why_not(
    vessel: Vessel, deep: Waterway, whole: Waterway, in_the_way: Sequence[Obstacle], ends: Sequence[Point]
) -> NoWayError:
    """With ever fewer limits, until there is a way. The first thing on that way is the obstacle."""
    hull, (start, goal) = vessel.hull, ends
    free = _inset(vessel, deep.water)
    for water in free, _inset(vessel, whole.water), deep.water, whole.water:
        if (piece := _piece(water, start, goal, hull.beam_m)) is None:
            continue
        step_m = max(hull.length_m / 2, math.sqrt(piece.area) / 100)
        path = shapely.LineString(shortest_way(piece, start, goal, step_m, [x.shape for x in in_the_way]))
        if water is free:
            met = [each for each in in_the_way if each.shape.dwithin(path, _needed_m(vessel) / 2)]
            first, *others = sorted(met, key=lambda each: path.project(each.shape.centroid))
            more = "; ".join(dict.fromkeys(x.problem for x in others if x.problem != first.problem))
            return NoWayError(first.problem, _middle(first.shape), more and f"Further on, {more}.")
        reached = min(shapely.get_parts(free), key=shapely.Point(start).distance)
        inside = shapely.points(shapely.get_coordinates(path.intersection(reached)))
        last_m = float(np.max(shapely.line_locate_point(path, inside), initial=0.0))
        place = path.interpolate(last_m + hull.beam_m / 2)
        if water is not deep.water and deep.water.area < whole.water.area:
            return NoWayError(
                f"the water is too shallow for a draught of {vessel.draught_m:g} m", _middle(place)
            )
        near = (x for x in deep.structures.across if x.shape.dwithin(place, hull.length_m))
        what = next(map(title_of, near), "the water")
        return NoWayError(f"{what} is too narrow: the ship needs {_needed_m(vessel):.1f} m", _middle(place))
    reached = min(shapely.get_parts(whole.water), key=shapely.Point(start).distance)
    nearest = Point(*shapely.shortest_line(reached, shapely.Point(goal)).coords[0])
    return ApartError(
        "no charted water joins the two places. It comes nearest", nearest, "Add the chart between them."
    )


def _middle(shape: BaseGeometry) -> Point:
    return Point(*shape.centroid.coords[0])
