"""Structures as plain shapes with labels, for every page that draws them."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.structures import Bridge, Overhead, Span, Structures

DrawingKind = Literal["piers", "span", "cable", "chamber", "gate", "berth", "mark"]


class Drawing(NamedTuple):
    kind: DrawingKind
    label: str
    at: Point  # of the label, or of a thing that has no shape
    shape: BaseGeometry = shapely.Polygon()
    light: str | None = None  # the id of a span or a gate

    @property
    def rings(self) -> list[Floats]:
        rings = shapely.get_rings(shapely.get_parts(self.shape))
        return [shapely.get_coordinates(ring) for ring in rings if not ring.is_empty]


def drawings_of(structures: Structures) -> Iterator[Drawing]:
    """In the order in which to draw them."""
    for lock in structures.locks:
        yield Drawing("chamber", lock.name, middle_of(lock.shape), lock.shape)
        yield from (Drawing("gate", "", middle_of(each.shape), each.shape, each.id) for each in lock.gates)
    for overhead in structures.overheads:
        yield from _of_overhead(overhead)
    for berth in structures.berths:
        yield Drawing("berth", berth.name, berth.position)
    for mark in structures.marks:
        limit = f": {3.6 * mark.speed_mps:.3g} km/h" if mark.speed_mps else ""
        yield Drawing("mark", f"{mark.sign}{limit}", mark.position)


def middle_of(shape: BaseGeometry) -> Point:
    return Point(*shape.centroid.coords[0])


def _of_overhead(overhead: Overhead) -> Iterator[Drawing]:
    spans = [span for span in overhead.spans if not span.shape.is_empty]
    if not isinstance(overhead, Bridge):
        for span in spans:
            label = f"{overhead.name}: {_headroom(span)}"
            yield Drawing("cable", label, middle_of(span.shape), span.shape, span.id)
    elif not overhead.shape.is_empty:
        end = max(map(tuple, shapely.get_coordinates(overhead.shape)), key=sum)  # clear of the spans' labels
        yield Drawing("piers", overhead.name, Point(*map(float, end)), overhead.piers)
        yield from (Drawing("span", _headroom(x), middle_of(x.shape), x.shape, x.id) for x in spans)


def _headroom(span: Span) -> str:
    if span.headroom_m is None:
        return "opens" if span.movable else "height unknown"
    return f"{span.headroom_m:g} m{', opens' * span.movable}"
