"""The part of the charts that lies near the routes, in local metres."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, WaterSettings
from vaarweg.config.settings import MAX_DISTANCE_M, FairwaySettings
from vaarweg.config.structures import StructureSettings
from vaarweg.interfaces.charts.chart import Area, Chart, parts_of, polygons_of
from vaarweg.interfaces.charts.coordinates import STRAIGHT_M
from vaarweg.interfaces.charts.fairways import fairways_of, thinned
from vaarweg.interfaces.charts.scales import by_scale
from vaarweg.interfaces.charts.sections import WIDEST_M
from vaarweg.interfaces.charts.strokes import Stroke
from vaarweg.interfaces.charts.structures import UNREAD_SIGNS, structures_of
from vaarweg.interfaces.charts.water import band, simplified, zones_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Floats, Point

FRAME = shapely.box(-MAX_DISTANCE_M, -MAX_DISTANCE_M, MAX_DISTANCE_M, MAX_DISTANCE_M)
CUT_STEP_M = 10.0  # a fairway ends within this of the edge of the region
NAME_LENGTH = 70


class Layout:
    """Raises InputError if no chart has water anywhere. With none in reach, it is empty."""

    def __init__(
        self,
        charts: Sequence[Chart],
        frame: LocalFrame,
        routes: Sequence[Sequence[tuple[float, float]]],
        reach_m: float,
    ) -> None:
        if charts and not any(chart.has_water for chart in charts):
            remedy = "Give width_field or width_m for its centre lines, or add" if charts[0].lines else "Add"
            raise InputError(f"{charts[0].path}: holds no water. {remedy} a chart of the water.")
        charts = by_scale(charts)
        self._charts, self._frame = charts, frame
        self._tracks = tracks = [np.array(route, dtype=float) for route in routes if len(route)]
        paths = [shapely.LineString(track) if len(track) > 1 else shapely.Point(track[0]) for track in tracks]
        self._region = shapely.union_all(shapely.buffer(paths, reach_m)).intersection(FRAME)
        # More is read than is returned, so that the edge of the region is not measured as a bank.
        margin_m = max([WIDEST_M, *(line.width_m or 0.0 for chart in charts for line in chart.lines)])
        self._window = window = _Window(frame, self._region.buffer(margin_m))
        lines = [
            x._replace(shape=part) for chart in charts for x in chart.lines for part in window.cut(x.shape)
        ]
        self._lines = [line for line in lines if line.shape.length]
        areas = window.areas([area for chart in charts for area in chart.areas])
        areas += [Area(band(line.shape, line.width_m), line.depth_m) for line in self._lines if line.width_m]
        self._zones = zones_of(areas, window.areas([each for chart in charts for each in chart.obstacles]))
        self.skipped: Counter[str] = Counter()

    @property
    def warnings(self) -> list[str]:
        """About the signs that `structures` could not read."""
        signs = ", ".join(f"{cause} ({self.skipped[cause]})" for cause in UNREAD_SIGNS if self.skipped[cause])
        return [f"check these signs yourself. The ship does not obey them: {signs}."] if signs else []

    def water(self) -> list[WaterSettings]:
        zones = simplified(self._zones, self._region) if self._zones else []
        return [_water(part, each.depth_m) for each in zones for part in polygons_of(each.shape)]

    def charted(self) -> Charted:
        """Without fairways, which take longest."""
        return Charted(water=self.water(), **dict(self.structures()))

    def fairways(self) -> list[FairwaySettings]:
        return (
            _fairways(fairways_of(self._lines, self._zones, self._tracks), self._region)
            if self._zones
            else []
        )

    def structures(self) -> StructureSettings:
        charted = (part for chart in self._charts for part in chart.parts)
        parts = [each._replace(shape=shape) for each in charted for shape in self._window.cut(each.shape)]
        water = shapely.union_all([zone.shape for zone in self._zones]).intersection(self._region)
        self.skipped.clear()
        return structures_of(parts, water, self._frame, self.skipped)


def laid_out(
    charts: Sequence[Chart],
    frame: LocalFrame,
    routes: Sequence[Sequence[tuple[float, float]]],
    reach_m: float,
) -> tuple[list[WaterSettings], list[FairwaySettings]]:
    layout = Layout(charts, frame, routes, reach_m)
    return layout.water(), layout.fairways()


def whole_of(charts: Sequence[Chart], frame: LocalFrame) -> Layout:
    corners = [frame.to_local(lat, lon) for x in charts for lon in x.bounds[::2] for lat in x.bounds[1::2]]
    return Layout(
        charts,
        frame,
        [[(0.0, 0.0)]],
        min(1.02 * np.hypot(*np.transpose(corners)).max() + 1, 2 * MAX_DISTANCE_M),
    )


class _Window:
    """Cuts shapes in WGS84, since only what is near the frame can be projected into it."""

    def __init__(self, frame: LocalFrame, region: BaseGeometry) -> None:
        self._frame = frame
        self._outline = shapely.transform(region.segmentize(STRAIGHT_M), self._to_wgs84).buffer(0)
        shapely.prepare(self._outline)

    def cut(self, shape: BaseGeometry) -> list[BaseGeometry]:
        if not self._outline.intersects(shape):
            return []
        inside = shape if self._outline.contains(shape) else shape.intersection(self._outline)
        return parts_of(shapely.make_valid(shapely.transform(inside, self._to_local)))

    def areas(self, areas: Sequence[Area]) -> list[Area]:
        return [Area(part, area.depth_m) for area in areas for part in self.cut(area.shape)]

    def _to_wgs84(self, points: Floats) -> Floats:
        return np.reshape([self._frame.to_wgs84(Point(*point))[::-1] for point in points.tolist()], (-1, 2))

    def _to_local(self, points: Floats) -> Floats:
        return self._frame.all_to_local(points)


def _water(polygon: shapely.Polygon, depth_m: float | None) -> WaterSettings:
    outline, *islands = (_rounded(shapely.get_coordinates(x)[:-1]) for x in shapely.get_rings(polygon))
    return WaterSettings(outline=outline, islands=islands, depth_m=depth_m)


def _fairways(fairways: Sequence[Stroke], region: BaseGeometry) -> list[FairwaySettings]:
    shapely.prepare(region)
    names: Counter[str] = Counter()
    settings = []
    for whole in fairways:
        dense = whole.at(np.union1d(whole.along_m, whole.stations_m(CUT_STEP_M)))
        for run in map(thinned, dense.runs(dense.inside(region))):
            if run.length_m > run.widths_m.min() / 2 and np.ptp(run.points, axis=0).max() > 1:
                names[name := run.name[:NAME_LENGTH]] += 1
                name += f" ({names[name]})" if names[name] > 1 else ""
                widths_m = np.maximum(run.widths_m, 0.1).round(2).tolist()
                settings.append(FairwaySettings(name=name, centreline=_rounded(run.points), width_m=widths_m))
    return settings


def _rounded(points: Floats) -> list[tuple[float, float]]:
    return [(east_m, north_m) for east_m, north_m in points.round(2).tolist()]
