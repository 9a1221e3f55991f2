"""The shortest ways from one pose to another for a ship with a turning circle (Dubins, 1957)."""

import cmath
import math
from collections.abc import Iterator
from itertools import product

from vaarweg.nautical.geometry import Point

WIDEST_CORNER = math.radians(30)

# A place is a complex number, with north real and east imaginary, so that its phase is a heading.
Arc = tuple[
    complex, int, float, float
]  # its centre, 1 to starboard or -1 to port, and the first and last heading


def loops(start: Point, heading: float, end: Point, end_heading: float, radius_m: float) -> list[list[Point]]:
    """The shortest first. Each is the corners that, rounded with this radius, make the loop."""

    def centre(point: Point, course: float, side: int) -> complex:
        return complex(*point.moved(course, 0.0, side * radius_m)[::-1])

    ways: list[list[Arc]] = []
    for side, end_side in product((1, -1), repeat=2):
        first, last = centre(start, heading, side), centre(end, end_heading, end_side)
        apart_m, bearing = cmath.polar(last - first)
        if apart_m >= abs(side - end_side) * radius_m and apart_m > 0:
            course = bearing + math.asin((side - end_side) * radius_m / apart_m)
            ways.append([(first, side, heading, course), (last, end_side, course, end_heading)])
        if side == end_side and apart_m < 4 * radius_m:
            middle = first + cmath.rect(2 * radius_m, bearing + side * math.acos(apart_m / (4 * radius_m)))
            into, out = (cmath.phase(middle - each) + side * math.pi / 2 for each in (first, last))
            ways.append(
                [(first, side, heading, into), (middle, -side, into, out), (last, side, out, end_heading)]
            )
    found = [[corner for arc in way for corner in _corners(arc, radius_m)] for way in ways]
    return sorted(found, key=lambda corners: sum(map(math.dist, [start, *corners], [*corners, end])))


def _corners(arc: Arc, radius_m: float) -> Iterator[Point]:
    centre, side, first, last = arc
    turn = (side * (last - first) + 1e-6) % math.tau - 1e-6
    count = math.ceil(turn / WIDEST_CORNER - 1e-3)
    for k in range(count):
        heading = first + side * turn * (k + 0.5) / count
        corner = centre + cmath.rect(radius_m / math.cos(turn / count / 2), heading - side * math.pi / 2)
        yield Point(corner.imag, corner.real)
