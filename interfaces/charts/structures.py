"""From the parts in Inland ENC to whole bridges and locks, cables, berths and notice marks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config import structures as settings
from vaarweg.config.structures import StructureSettings
from vaarweg.interfaces.charts import enc
from vaarweg.interfaces.charts.chart import Feature, Part, parts_of, polygons_of
from vaarweg.interfaces.charts.reading import metres
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import Sign

TOUCHING_M = 1.0
ONE_POWER_LINE_M = 30.0  # between its wires, which get one name
GATE_REACH_M = 15.0  # from the end of its chamber
GREATEST_HEIGHT_M = 200.0  # 0, 999 and 1500 all stand for unknown
MOVABLE = {2, 3, 4, 5, 6, 7}  # of CATBRG: opening, swing, lifting, bascule, pontoon and draw bridges
SIGNS = {1: Sign.NO_ENTRY, 3: Sign.NO_OVERTAKING, 5: Sign.NO_MEETING, 32: Sign.SPEED_LIMIT}  # by CATNMK
SIGNS |= dict.fromkeys((12, 13), Sign.KEEP_BETWEEN) | dict.fromkeys((44, 45), Sign.RECOMMENDED)
SIGNS |= dict.fromkeys((46, 47), Sign.BEST_BETWEEN)
NAME_FIELDS = "objnam", "nobjnm", "name"
NAME_LENGTH = 70
NO_SPEED, FURTHER_BOARD = UNREAD_SIGNS = (
    "signs B.6 with no speed that can be read",
    "signs A.1 with a further board",
)
SPEED = re.compile(r"(?:max\.?\s*)?(\d{1,2}(?:[.,]\d)?)\s*(?:km.*)?", re.IGNORECASE)


def structures_of(
    parts: Sequence[Part], water: BaseGeometry, frame: LocalFrame, skipped: Counter[str]
) -> StructureSettings:
    """The parts are in local metres. What cannot be used is counted in `skipped`."""
    shapely.prepare(water)

    def of(*classes: str) -> list[Part]:
        return [each for each in parts if each.object_class in classes]

    def named(kind: str, group: Sequence[Part], place: BaseGeometry) -> str:
        name = next(filter(None, (_name(each.feature) for each in group)), "")
        return name or "{} at {:.5f}, {:.5f}".format(kind, *frame.to_wgs84(Point(*place.centroid.coords[0])))

    overhead = of("bridge", *enc.CABLES)
    skipped["bridges and cables that are charted as a point"] += sum(not x.shape.length for x in overhead)
    skipped["gates that are charted as a point"] += sum(not x.shape.length for x in of("gatcon"))
    skipped["parts of bridges, cables and gates that are clear of the water"] += sum(
        bool(x.shape.length) and not water.dwithin(x.shape, TOUCHING_M) for x in (*overhead, *of("gatcon"))
    )
    bridges = []
    for group in _touching([x._replace(shape=_solid(x.shape)) for x in of("bridge") if x.shape.length]):
        if wet := [each for each in group if water.intersects(each.shape.buffer(-0.05))]:
            place = shapely.union_all([each.shape for each in wet])
            openings = [_opening(each, outline) for each in wet for outline in _outlines(each.shape)]
            bridges.append(settings.BridgeSettings(name=named("bridge", group, place), openings=openings))
    bridges += [  # a ship passes under a gate that is lifted as under a fixed bridge
        settings.BridgeSettings(name="lifted " + named("gate", [x], x.shape), openings=[_opening(x, outline)])
        for x in of("gatcon")
        if x.shape.length and _height_m(x.feature, "verclr") and water.intersects(x.shape)
        for outline in _outlines(_solid(x.shape))
    ]
    wires = [x for x in of(*enc.CABLES) if x.shape.length > 0.1 and water.intersects(x.shape)]
    cables = [
        settings.CableSettings(
            name=named("cable", group, group[0].shape.intersection(water)),
            line=_rounded((each.shape.boundary if each.shape.area else each.shape).simplify(0.1)),
            headroom_m=_height_m(each.feature, "vercsa", "verclr"),
        )
        for group in _touching(wires, ONE_POWER_LINE_M)
        for each in group
    ]
    locks = [
        settings.LockSettings(name=named("lock", group, group[0].shape), gates=gates)
        for group, gates in _locks(of(*enc.CHAMBERS), of("gatcon"), water)
    ]
    berths = [
        settings.BerthSettings(
            name=_name(x.feature, "inform") or "berth", position=_rounded(x.shape.centroid)[0]
        )
        for x in of("berths")
    ]
    marks = list(_marks(of("notmrk"), skipped))
    return StructureSettings(bridges=bridges, cables=cables, locks=locks, berths=berths, marks=marks)


def _opening(part: Part, outline: list[tuple[float, float]]) -> settings.OpeningSettings:
    movable = bool(MOVABLE & _codes(part.feature, "catbrg"))
    return settings.OpeningSettings(
        outline=outline,
        headroom_m=_height_m(part.feature, *(("verccl", "verclr") if movable else ("verclr", "verccl"))),
        movable=movable,
        raised_m=_height_m(part.feature, "vercop") if movable else None,
    )


def _locks(
    chambers: Sequence[Part], gates: Sequence[Part], water: BaseGeometry
) -> Iterator[tuple[list[Part], list[settings.GateSettings]]]:
    """An end of a chamber with no charted gate gets one. A gate with no chamber is a lock by itself."""
    gates = [
        x._replace(shape=_solid(x.shape))
        for x in gates
        if x.shape.length and water.dwithin(x.shape, TOUCHING_M)
    ]
    leaves = _touching(gates)
    shapes, used = (
        [shapely.union_all([each.shape for each in group]).convex_hull for group in leaves],
        set[int](),
    )
    whole = [[each] for each in chambers if each.object_class == "lokbsn" and each.shape.area]
    loose = [
        x for x in chambers if x.shape.area and not any(x.shape.centroid.within(y[0].shape) for y in whole)
    ]
    for group in whole + _touching(loose, GATE_REACH_M / 3):
        chamber = shapely.union_all([each.shape for each in group])
        corners = shapely.get_coordinates(shapely.oriented_envelope(chamber))
        sides = sorted(
            (shapely.LineString(corners[k : k + 2]) for k in range(4)), key=lambda side: side.length
        )
        axis = shapely.LineString([side.centroid for side in sides[:2]])
        reach = axis.buffer(min(GATE_REACH_M, sides[0].length / 3), cap_style="square")
        own = [k for k, shape in enumerate(shapes) if shape.intersects(reach)]
        bare = [x for x in sides[:2] if not any(shapes[k].dwithin(x.centroid, GATE_REACH_M) for k in own)]
        used |= set(own)
        found = [settings.GateSettings(outline=_outlines(shapes[k])[0]) for k in own]
        yield group, found + [settings.GateSettings(line=_rounded(side)) for side in bare]
    for k in sorted(set(range(len(shapes))) - used):
        yield leaves[k], [settings.GateSettings(outline=_outlines(shapes[k])[0])]


def _marks(parts: Sequence[Part], skipped: Counter[str]) -> Iterator[settings.MarkSettings]:
    """A board under a sign A.1 limits whom it is for, in words that only a person can read."""
    for part in parts:
        feature, sign = part.feature, SIGNS.get(min(_codes(part.feature, "catnmk"), default=0))
        text = str(feature.stated(("inform", "ninfom")) or "").strip()
        speed = SPEED.fullmatch(text) if sign is Sign.SPEED_LIMIT else None
        speed_kmh = speed and metres(speed[1])
        if sign is None:
            skipped["notice marks that are not for speed, overtaking or openings"] += 1
        elif sign is Sign.SPEED_LIMIT and not (speed_kmh and speed_kmh >= 1):
            skipped[NO_SPEED] += 1
        elif sign is Sign.NO_ENTRY and (text or _codes(feature, "addmrk")):
            skipped[FURTHER_BOARD] += 1
        else:
            mark = settings.MarkSettings(
                sign=sign, position=_rounded(part.shape.centroid)[0], speed_kmh=speed_kmh
            )
            reach_m = max(metres(feature.stated([key])) or 0.0 for key in ("disipd", "disipu"))
            yield mark.model_copy(update={"reach_m": reach_m}) if 0 < reach_m <= 100_000 else mark


def _touching(parts: Sequence[Part], within_m: float = TOUCHING_M) -> list[list[Part]]:
    grown = [each.shape.buffer(within_m / 2) for each in parts]
    tree = shapely.STRtree(grown)
    blobs = polygons_of(shapely.union_all(grown))
    return [[parts[k] for k in np.sort(tree.query(blob, "intersects"))] for blob in blobs]


def _solid(shape: BaseGeometry) -> BaseGeometry:
    return (
        shape
        if shape.area
        else shape.buffer(settings.THICKNESS_M / 2, cap_style="square", join_style="mitre")
    )


def _outlines(shape: BaseGeometry) -> list[list[tuple[float, float]]]:
    return [_rounded(each.exterior.simplify(0.05))[:-1] for each in polygons_of(shape) if each.area > 0.01]


def _rounded(shape: BaseGeometry) -> list[tuple[float, float]]:
    return [
        (east_m, north_m) for east_m, north_m in shapely.get_coordinates(parts_of(shape)).round(2).tolist()
    ]


def _name(feature: Feature, *more_fields: str) -> str:
    return " ".join(str(feature.stated((*NAME_FIELDS, *more_fields)) or "").split())[:NAME_LENGTH]


def _height_m(feature: Feature, *fields: str) -> float | None:
    heights_m = (metres(feature.stated([field])) for field in fields)
    return next((round(x, 2) for x in heights_m if x and 0 < x < GREATEST_HEIGHT_M), None)


def _codes(feature: Feature, field: str) -> set[int]:
    """From a number, a list, or a list as GDAL writes it in a shapefile: "(2:1,5)"."""
    text = (
        str(feature.stated([field]) or "")
        if not isinstance(feature.attributes.get(field), np.ndarray)
        else str(feature.attributes[field])
    )
    return {int(float(each)) for each in re.findall(r"\d{1,4}(?:\.\d*)?", text.split(":")[-1])}
