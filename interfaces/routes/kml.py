"""KML: the first line with those that follow on from it, else the points."""

from itertools import groupby
from typing import NamedTuple

from vaarweg.interfaces.routes.markup import Element, skip_unread
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint
from vaarweg.interfaces.routes.tracks import thinned

MAX_POSITIONS = 500_000  # in a file, before thinning
JOINED_DEG = 1e-5  # about a metre, as lines are drawn by hand
_LINES = "linestring", "linearring", "track"


class _Shape(NamedTuple):
    element: Element
    name: str | None  # of its placemark

    @property
    def label(self) -> str:
        return self.name or f"on {self.element.place}"


def read_kml(root: Element, source: RouteSource) -> Route:
    shapes = [
        _Shape(element, name)
        for placemark in root.below("placemark")
        for name in [placemark.text("name")]
        for element in placemark.below(*_LINES, "point", "polygon")
    ]
    if sum(len(text.split(",")) for each in shapes for text in _tuples(each.element)) > 3 * MAX_POSITIONS:
        raise source.error(f"has more than the limit of {MAX_POSITIONS} positions. Export the route alone.")
    lines = [each for each in shapes if each.element.tag in _LINES and _tuples(each.element)]
    areas = [each for each in shapes if each.element.tag == "polygon"]
    points = [
        Waypoint(*place, each.name)
        for each in shapes
        if each.element.tag == "point"
        for place in _positions(each.element, source)
    ]
    links = len(list(root.below("networklink")))
    if not (lines or points):
        found = "only polygons" if areas else "only links to other files" if links else "no placemark"
        raise source.error(f"has {found}, and no line or points. Draw the route as a path, and save that.")
    if areas:
        source.warn(f"Polygons are left out: {_names(areas, 'polygon', source)}. Give the water as a chart.")
    if links:
        source.warn(f"Links to other files are not followed ({links}).")
        source.skip("links to other files", links)
    if not lines:
        source.warn("There is no line, so the points are joined in the file's order.")
    waypoints = _along(lines, points, source) if lines else points
    title = (lines[0].name if lines else None) or root.text("document", "name")
    skip_unread(root, source, apart=("polygon", "networklink"))
    return source.route("KML", title, waypoints)


def _along(lines: list[_Shape], points: list[Waypoint], source: RouteSource) -> list[Waypoint]:
    """A point that lies on a corner of the line gives that corner its name."""
    places, left_out = _positions(lines[0].element, source), []
    for line in lines[1:]:
        start, *rest = _positions(line.element, source)
        if max(abs(a - b) for a, b in zip(start, places[-1], strict=True)) <= JOINED_DEG:
            places += rest
        else:
            left_out.append(line)
    if (joined := len(lines) - len(left_out)) > 1:
        source.warn(f"{joined} lines follow on from each other, and are joined into one route.")
    if left_out:
        source.warn(
            f"Of {len(lines)} lines the first is used ({lines[0].label:.80}), and not "
            f"{_names(left_out, 'line', source)}. For another, export it alone."
        )
    names, corners = {(x.lat_deg, x.lon_deg): x.name for x in points}, set(places)
    source.skip("points beside the line", sum((x.lat_deg, x.lon_deg) not in corners for x in points))
    return thinned([[Waypoint(*place, names.get(place)) for place, _ in groupby(places)]], source)


def _names(left_out: list[_Shape], kind: str, source: RouteSource) -> str:
    names = [f"{kind} {each.label:.80}" for each in left_out]
    for name in names:
        source.skip(name)
    return f"{', '.join(names):.200}"


def _tuples(shape: Element) -> list[str]:
    """Each as "longitude,latitude,height". People also type spaces beside the commas."""
    if shape.tag == "track":
        return [",".join(parts) for x in shape.all("coord") if (parts := "".join(x.pieces).split())]
    text = " ".join((shape.text("coordinates") or "").split())
    return text.replace(" ,", ",").replace(", ", ",").split()


def _positions(shape: Element, source: RouteSource) -> list[tuple[float, float]]:
    positions = []
    for number, text in enumerate(_tuples(shape), 1):
        place = f"{shape.place}, position {number}"
        if len(values := text.rstrip(",").split(",")) not in (2, 3):
            raise source.error(
                f"{place}: {text!r:.40} should be longitude,latitude or longitude,latitude,height. "
                "Use decimal points, and a space between positions."
            )
        positions.append(source.position(values[1], values[0], place))
    return positions
