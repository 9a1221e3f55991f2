"""One page that needs no other file and no network."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from string import Template

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted
from vaarweg.interfaces.charts.chart import Area, Chart
from vaarweg.interfaces.charts.coordinates import METRES_A_DEGREE
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import Fit, Structures

THIN_LINE_M = 2.0
SPAN_CLASSES = {Fit.CLEAR: "clear", Fit.WHEN_OPEN: "opens", Fit.UNKNOWN: "span", Fit.TOO_LOW: "low"}


def flattened(places: Sequence[tuple[float, float]]) -> list[Point]:
    """True to scale at their middle latitude. A route may be too long for a local frame."""
    lat_deg, lon_deg = np.transpose(places)
    east = np.unwrap(lon_deg - lon_deg[0], period=360) * np.cos(np.radians(lat_deg.mean()))
    return [
        Point(*each) for each in (METRES_A_DEGREE * np.column_stack((east, lat_deg - lat_deg[0]))).tolist()
    ]


def for_drawing(chart: Chart) -> Chart:
    """Lines and obstacles are shown also where the chart has no water for them."""
    if chart.has_water:
        return chart
    lines = [each._replace(width_m=THIN_LINE_M) for each in chart.lines]
    areas = [
        Area(each.shape.buffer(THIN_LINE_M / METRES_A_DEGREE), 0.0)
        for kind in (chart.obstacles, chart.parts)
        for each in kind
    ]
    return replace(chart, lines=lines, areas=areas, obstacles=[])


def write_page(
    path: Path,
    title: str,
    rows: Sequence[tuple[str, str]],
    charted: Charted,
    route: Sequence[Point] = (),
    air_draught_m: float | None = None,
    least_depth_m: float = 0.0,
) -> None:
    """`rows` are listed beside the drawing. Raises InputError."""
    water = [Area(shapely.Polygon(each.outline, each.islands), each.depth_m) for each in charted.water]
    water = water or [Area(each.fairway().water, None) for each in charted.fairways]
    shapes = [
        _path(x, "shoal" if depth_m is not None and depth_m <= least_depth_m else "water")
        for x, depth_m in water
    ]
    shapes += _structures(charted.structures(), air_draught_m)
    if route:
        shapes += (
            _path(shapely.LineString(route), "route"),
            _label(route[0], "Start", "end"),
            _label(route[-1], "End", "end"),
        )
    west, south, east, north = shapely.total_bounds(shapely.points(route) if route else [x for x, _ in water])
    page = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(title),
        rows="".join(f"<dt>{escape(label)}<dd>{escape(text)}" for label, text in rows),
        shapes="\n".join(shapes),
        bounds=f"[{west:.1f}, {-north:.1f}, {east:.1f}, {-south:.1f}]",
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def _structures(structures: Structures, air_draught_m: float | None) -> Iterator[str]:
    for lock in structures.locks:
        yield from (_path(gate.shape, "gate") for gate in lock.gates)
        yield _label(_middle(lock.shape), lock.name, "lock")
    for overhead in structures.overheads:
        yield from (
            _path(span.shape, SPAN_CLASSES[fit]) for span, fit in overhead.fits(air_draught_m).items()
        )
        yield _path(overhead.piers, "gate")
        highest = max(overhead.spans, key=lambda span: span.headroom_m or 0.0)
        height = "height unknown" if highest.headroom_m is None else f"{highest.headroom_m:g} m"
        yield _label(_middle(highest.shape), f"{overhead.name}, {height}", overhead.kind)
    for mark in structures.marks:
        speed = f" {3.6 * mark.speed_mps:g} km/h" if mark.speed_mps else ""
        yield _label(mark.position, mark.sign + speed, "mark")
    yield from (_label(berth.position, berth.name, "berth") for berth in structures.berths)


def _middle(shape: BaseGeometry) -> Point:
    return Point(*shape.centroid.coords[0])


def _path(shape: BaseGeometry, kind: str) -> str:
    parts = shapely.get_parts(shape)
    lines = shapely.get_rings(parts) if shape.area else parts
    data = "".join(
        "M" + "L".join(f"{x:.2f},{-y:.2f}" for x, y in shapely.get_coordinates(each))
        for each in lines
        if each
    )
    return f'<path class="{kind}" d="{data}"/>'


def _label(place: Point, text: str, kind: str) -> str:
    at = f'data-x="{place.east_m:.1f}" data-y="{-place.north_m:.1f}"'
    return f'<g class="label {kind}" {at}><circle r="3"/><text x="6" y="-5">{escape(text)}</text></g>'
