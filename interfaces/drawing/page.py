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
from vaarweg.nautical.drawings import drawings_of
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import Fit, Structures

THIN_LINE_M = 2.0
SPAN_CLASSES = {Fit.CLEAR: "clear", Fit.WHEN_OPEN: "opens", Fit.UNKNOWN: "span", Fit.TOO_LOW: "low"}
LABEL_CLASSES = {"chamber": "lock", "piers": "bridge"}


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
    fits = {span.id: fit for each in structures.overheads for span, fit in each.fits(air_draught_m).items()}
    for drawing in drawings_of(structures):
        if drawing.kind in ("span", "cable"):
            yield _path(drawing.shape, SPAN_CLASSES[fits[drawing.light or ""]])
        elif drawing.kind in ("gate", "piers"):
            yield _path(drawing.shape, "gate")
        if drawing.label:
            yield _label(drawing.at, drawing.label, LABEL_CLASSES.get(drawing.kind, drawing.kind))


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
