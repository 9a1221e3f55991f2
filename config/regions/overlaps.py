"""Finding regions that say different things of one place, with no precedence between them."""

import math
from collections.abc import Sequence
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.regions.drawing import draw
from vaarweg.config.regions.settings import Region
from vaarweg.config.regions.zone import Zone

SLIVER_M = 1.0  # what rounding to five decimals of a degree leaves between neighbours
SLIVER_IN_METRES_M = 0.02
CONFLUENCE_WIDTHS = 2  # how far from a mouth two rivers may share their water
SAME_KM = 0.5


def refuse_contradictions(regions: Sequence[Region]) -> None:
    """Raises ValueError."""
    if len({region.in_metres for region in regions}) > 1:
        odd = next(region for region in regions if region.in_metres)
        raise ValueError(f"{odd.name!r} is in metres and others are in degrees. Give them all in one way")
    for (one, first), (other, second) in combinations(zip(regions, draw(regions), strict=True), 2):
        sliver_m = SLIVER_IN_METRES_M if one.in_metres else SLIVER_M
        if first.precedence == second.precedence and (keys := _conflict(first, second, sliver_m)):
            apart = one.file != other.file
            names = [f"{x.name!r} of {x.file}" if apart and x.file else repr(x.name) for x in (one, other)]
            raise ValueError(
                f"{' and '.join(names)} overlap and differ in {keys}. "
                "Give the one that should hold there a higher precedence, or draw them apart"
            )


def _conflict(one: Zone, other: Zone, sliver_m: float) -> str | None:
    differences = _differences(one, other)
    both_rivers = all(zone.stretch and zone.stretch.km is not None for zone in (one, other))
    if not (differences or both_rivers) or not one.shape.intersects(other.shape):
        return None
    shared = (one.shape & other.shape).buffer(-sliver_m / 2 * one.units_per_metre)
    if shared.is_empty:
        return None
    if "rules" not in differences and (_flows_into(one, other, shared) or _flows_into(other, one, shared)):
        return None
    if both_rivers and shared.area > min(one.shape.area, other.shape.area) / 2:
        place = shared.representative_point()
        marks = (zone.stretch.km_and_heading(place) for zone in (one, other) if zone.stretch)
        (km, heading), (other_km, other_heading) = filter(None, marks)
        if abs(km - other_km) > SAME_KM or math.cos(heading - other_heading) < 0:
            differences.append("km or direction")
    return ", ".join(differences) or None


def _differences(one: Zone, other: Zone) -> list[str]:
    first, second = _values_of(one), _values_of(other)
    given = (key for key in first if None not in (first[key], second.get(key)))
    return [key for key in given if not _same(first[key], second[key])]


def _values_of(zone: Zone) -> dict[str, object]:
    return {"rules": zone.rules, **zone.terms, **{f"options.{key}": x for key, x in zone.options.items()}}


def _same(one: object, other: object) -> bool:
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


def _flows_into(branch: Zone, river: Zone, shared: BaseGeometry) -> bool:
    """Whether they share only the water about one end of `branch`. There the nearer line holds."""
    if not (branch.stretch and river.stretch):
        return False
    ends = [shapely.Point(branch.stretch.line.coords[at]) for at in (0, -1)]
    mouths = [end for end in ends if river.shape.distance(end) <= branch.stretch.width / 2]
    reach = CONFLUENCE_WIDTHS * (branch.stretch.width + river.stretch.width)
    return len(mouths) == 1 and mouths[0].buffer(reach).contains(shared)
