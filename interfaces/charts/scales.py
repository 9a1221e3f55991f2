"""Where cells overlap, the most detailed one rules. A coarse cell draws water over piers and banks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.interfaces.charts import enc
from vaarweg.interfaces.charts.chart import Area, Cell, CentreLine, Chart, Layer, Part, parts_of, polygons_of

USAGES = range(1, 10)  # from overview to river berthing. Any other cell is an overlay, which hides nothing
NO_COVERAGE = 2  # of CATCOV
EDGE_DEG = 5e-7  # about 5 cm. It leaves no sliver of coarse water along an edge, and is closed as a seam
LEAST_LOSS_DEG2 = 1e-9  # under 10 m²

_Charted = TypeVar("_Charted", Area, CentreLine, Part)


def cell_of(name: str, layers: Sequence[Layer]) -> Cell:
    """Without M_COVR a cell covers its water and its land."""

    def area(*classes: str) -> BaseGeometry:
        features = (x for layer in layers if layer.name.lower() in classes for x in layer.features)
        shapes = [x.shape for x in features if x.shape and x.attributes.get("catcov") != NO_COVERAGE]
        return shapely.union_all([part for x in shapes for part in polygons_of(shapely.make_valid(x))])

    header = next((x.attributes for layer in layers if layer.name == enc.HEADER for x in layer.features), {})
    usage, scale, edition, update = (
        int(text) if (text := str(header.get(key)).strip()).isdecimal() and len(text) < 12 else 0
        for key in ("dsid_intu", "dspm_cscl", "dsid_edtn", "dsid_updn")
    )
    water, land = area(*enc.WATER), area("lndare")
    is_overlay = usage not in USAGES or not (water or land)
    return Cell(
        name=name,
        usage=usage,
        scale=scale,
        issue=(edition, update),
        coverage=shapely.Polygon() if is_overlay else area(enc.COVERAGE) or water.union(land),
        land=land.difference(water),
        only_depths=all(x.name.lower() in {*enc.WATER, enc.COVERAGE, enc.HEADER.lower()} for x in layers),
    )


def by_scale(charts: Sequence[Chart]) -> list[Chart]:
    """Each without what a cell of another one overrules. That is counted, and gets a warning."""
    return [
        _overruled(chart, [cell for other in charts if other is not chart for cell in other.cells])
        for chart in charts
    ]


def _rules(cell: Cell, other: Cell) -> bool:
    if cell.name.lower() == other.name.lower() and cell.issue != other.issue:
        return cell.issue > other.issue
    if cell.scale and other.scale and cell.scale != other.scale:
        return cell.scale < other.scale
    return cell.usage > other.usage


def _overruled(chart: Chart, others: Sequence[Cell]) -> Chart:
    for cell in (each for each in chart.cells if each.coverage):
        for other in (each for each in others if each.coverage.intersects(cell.coverage)):
            if _rules(other, cell):
                chart = _under(chart, cell, other)
            elif not _rules(cell, other):
                chart = _beside(chart, cell, other)
    return chart


def _under(chart: Chart, cell: Cell, ruling: Cell) -> Chart:
    hidden = _share(chart, cell, ruling.coverage)
    if hidden.intersection(cell.coverage).area < LEAST_LOSS_DEG2:  # neighbours
        return chart
    hidden = hidden.buffer(EDGE_DEG, join_style="mitre")
    chart.warn(f"{cell.name} is not used where {ruling.name}, which is more detailed or newer, covers it.")
    cause = f"features of {cell.name} that {ruling.name} overrules"
    chart = replace(chart, areas=_outside(chart.areas, hidden, chart, cause))
    if ruling.only_depths:  # a survey says nothing about buoys and bridges
        return chart
    return replace(
        chart,
        lines=_outside(chart.lines, hidden, chart, cause),
        obstacles=_outside(chart.obstacles, hidden, chart, cause),
        parts=_outside(chart.parts, hidden, chart, cause),
    )


def _beside(chart: Chart, cell: Cell, equal: Cell) -> Chart:
    land = _share(chart, cell, equal.land)
    if sum(land.intersection(each.shape).area for each in chart.areas) < LEAST_LOSS_DEG2:
        return chart
    chart.warn(f"{cell.name} has water where {equal.name}, of the same scale, has land. It counts as land.")
    cause = f"features of {cell.name} that {equal.name} overrules"
    return replace(chart, areas=_outside(chart.areas, land, chart, cause))


def _share(chart: Chart, cell: Cell, region: BaseGeometry) -> BaseGeometry:
    """The part of the region in which what the chart holds comes from this cell."""
    if len(chart.cells) == 1:
        return region
    better = shapely.union_all([each.coverage for each in chart.cells if _rules(each, cell)])
    return shapely.MultiPolygon(polygons_of(region.intersection(cell.coverage).difference(better)))


def _outside(charted: list[_Charted], hidden: BaseGeometry, chart: Chart, cause: str) -> list[_Charted]:
    shapely.prepare(hidden)
    kept = []
    for each in charted:
        if hidden.intersects(each.shape):
            chart.skipped[cause] += 1
            kept += [each._replace(shape=part) for part in parts_of(each.shape.difference(hidden))]
        else:
            kept.append(each)
    return kept
