"""Measuring the water across a line, and moving the line to its middle."""

from dataclasses import replace

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from shapely.geometry.base import BaseGeometry

from vaarweg.interfaces.charts.chart import polygons_of
from vaarweg.interfaces.charts.strokes import Stroke, spots_at
from vaarweg.nautical.geometry import Floats

NARROWEST_M = 0.5  # narrower, and the line lies on a bank
WIDEST_M = 400.0  # wider water is a lake, with no sides to keep to
STEPS_A_WIDTH = 8
MOST_PASSES = 6
SETTLED_SHARE = 0.02  # of the width: a line that moves less is in the middle
MOUTH_WIDTHS = 6  # a shorter gap in a bank is the mouth of a dock or a side channel
UNEVEN = 1.05  # widths that differ by less belong to one bank
FLARE = 0.2  # the fairway's edge leaves a pier or a narrows no more steeply than this
PIER_THICKNESS_M = 8.0  # a thicker island has banks of its own
SECOND_SPAN_SHARE = 0.6  # of the line's own span: with this much water behind it, a pier is in mid-fairway


class Banks:
    def __init__(self, water: BaseGeometry) -> None:
        polygons = polygons_of(water)
        islands = [shapely.Polygon(ring) for each in polygons for ring in each.interiors]
        piers = [each for each in islands if 2 * each.area / each.length < PIER_THICKNESS_M]
        self._water = shapely.union_all([*polygons, *piers])
        shapely.prepare(self._water)
        self._piers = spots_at(shapely.get_coordinates(shapely.segmentize(piers, 2.0)))
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(self._water)))
        edges = [np.stack((ring[:-1], ring[1:]), axis=1) for ring in rings]
        self._edges = np.concatenate([np.empty((0, 2, 2)), *edges])
        self._tree = shapely.STRtree(np.asarray(shapely.linestrings(self._edges)))

    def centred(self, line: Stroke, through_lakes: bool) -> list[Stroke]:
        """Its stretches in the water, each along the middle and with the widths there."""
        found = []
        for stretch in self._in_water(line.at(line.stations_m(self._step_m(line)))):
            # The first sections are skewed where the line is skewed, so they are taken again from the middle.
            middle = stretch
            for _ in range(MOST_PASSES):
                before = middle.points
                middle, sides_m = self._centred_once(middle)
                if (np.hypot(*(middle.points - before).T) < SETTLED_SHARE * middle.widths_m).all():
                    break
            found += [middle] if through_lakes else middle.runs(sides_m.sum(axis=0) < WIDEST_M)
        return [each for each in found if np.median(each.widths_m) >= NARROWEST_M]

    def _in_water(self, line: Stroke) -> list[Stroke]:
        """A line that clips a corner or crosses a lock gate is not broken there."""
        wet = line.inside(self._water)
        if not wet.any():
            return []
        joined = -_opened(-wet.astype(float), STEPS_A_WIDTH // 2) > 0
        return line.runs(joined & np.maximum.accumulate(wet) & np.maximum.accumulate(wet[::-1])[::-1])

    def _step_m(self, line: Stroke) -> float:
        widths_m = self._sides_m(line.at(line.stations_m(line.length_m / 200))).sum(axis=0)
        narrow_m = widths_m[widths_m < WIDEST_M]
        return max(0.25, float(np.median(narrow_m) if len(narrow_m) else WIDEST_M) / STEPS_A_WIDTH)

    def _centred_once(self, line: Stroke) -> tuple[Stroke, Floats]:
        line = replace(line, points=_smoothed(line.points))
        sides_m = np.nan_to_num(self._sides_m(line), nan=WIDEST_M)
        sides_m = _past_mouths(_to_the_ends(sides_m), line.along_m)
        # On a lake the line stays where it is, and is as wide as its nearer bank allows.
        on_a_lake_m = np.minimum(sides_m.min(axis=0), WIDEST_M / 2)
        clear_m = np.where(sides_m.sum(axis=0) < WIDEST_M, sides_m, on_a_lake_m)
        port_m, starboard_m = (_flared(side, line.along_m) for side in self._inside_piers(line, clear_m))
        points = line.points + _starboard(line) * ((starboard_m - port_m) / 2)[:, None]
        return Stroke(line.name, _smoothed(points), port_m + starboard_m), sides_m

    def _sides_m(self, line: Stroke) -> Floats:
        """[port or starboard, point]: how far the bank is, up to WIDEST_M. NaN for a point ashore."""
        sides_m = np.full((2, len(line.points)), WIDEST_M)
        for side_m, outwards in zip(sides_m, (-_starboard(line), _starboard(line)), strict=True):
            rays = shapely.linestrings(np.stack((line.points, line.points + WIDEST_M * outwards), axis=1))
            ray, edge = self._tree.query(rays, "intersects")
            start, run = self._edges[edge, 0] - line.points[ray], self._edges[edge, 1] - self._edges[edge, 0]
            distances_m = abs(_cross(start, run)) / np.maximum(abs(_cross(outwards[ray], run)), 1e-9)
            np.minimum.at(side_m, ray, distances_m)
        return np.where(line.inside(self._water), sides_m, np.nan)

    def _inside_piers(self, line: Stroke, sides_m: Floats) -> Floats:
        """Piers and posts bound the fairway, unless ships pass on both sides of them."""
        pier, station = shapely.STRtree(spots_at(line.points)).query_nearest(self._piers, WIDEST_M)
        offsets = shapely.get_coordinates(self._piers[pier]) - line.points[station]
        across_m = (offsets * _starboard(line)[station]).sum(axis=1)
        abeam = abs((offsets * line.directions[station]).sum(axis=1)) <= np.gradient(line.along_m)[station]
        spans_m = sides_m.copy()
        np.minimum.at(spans_m, ((across_m > 0).astype(int)[abeam], station[abeam]), abs(across_m[abeam]))
        return np.where(sides_m - spans_m > SECOND_SPAN_SHARE * spans_m.sum(axis=0), sides_m, spans_m)


def _starboard(line: Stroke) -> Floats:
    return line.directions[:, ::-1] * (1, -1)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _to_the_ends(sides_m: Floats) -> Floats:
    """The last sections may strike the edge of the chart or the head of a dock, which is no narrows."""
    count = sides_m.shape[1]
    end = min(STEPS_A_WIDTH // 2, (count - 1) // 2)
    inner_m = sides_m[:, np.clip(np.arange(count), end, count - 1 - end)]
    return np.where(UNEVEN * sides_m.sum(axis=0) < inner_m.sum(axis=0), inner_m, sides_m)


def _past_mouths(sides_m: Floats, along_m: Floats) -> Floats:
    """Across a dock or a basin each side runs on from the bank before it to the bank after it."""
    reach = MOUTH_WIDTHS * STEPS_A_WIDTH // 2
    widths_m = sides_m.sum(axis=0)
    banked = widths_m <= UNEVEN * _flared(_opened(widths_m, reach), along_m)
    banked[widths_m.argmin()] = True
    run_on_m = np.minimum(sides_m, [np.interp(along_m, along_m[banked], side[banked]) for side in sides_m])
    lasting_m = np.array([_opened(side, reach) for side in sides_m])
    spare_m = np.maximum(lasting_m - run_on_m, 0.0).min(axis=0)  # on both sides, so that it is no narrows
    return np.where(lasting_m.sum(axis=0) < WIDEST_M, run_on_m + spare_m, lasting_m)


def _opened(values: Floats, reach: int) -> Floats:
    """Without the peaks that are shorter than twice `reach`. Dips stay as they are."""
    least = sliding_window_view(np.pad(values, reach, "edge"), 2 * reach + 1).min(axis=1)
    return np.asarray(sliding_window_view(np.pad(least, reach, "edge"), 2 * reach + 1).max(axis=1))


def _flared(side_m: Floats, along_m: Floats) -> Floats:
    rise_m = FLARE * along_m
    onwards = np.minimum.accumulate(side_m - rise_m) + rise_m
    return np.asarray(np.minimum(onwards, np.minimum.accumulate((side_m + rise_m)[::-1])[::-1] - rise_m))


def _smoothed(points: Floats) -> Floats:
    """Over about half a width. The ends stay where they are."""
    padded = np.pad(points, ((2, 2), (0, 0)), "reflect", reflect_type="odd")
    return np.asarray(sliding_window_view(padded, 5, axis=0).mean(axis=2))
