"""Whether a ship struck a pier, a span that is too low for it, or a bridge or gate that showed no green."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Flags
from vaarweg.nautical.structures import Fit, title_of
from vaarweg.simulation.world.voyage import Voyage


def strikes(voyage: Voyage, greens_s: Mapping[str, Sequence[tuple[float, float]]]) -> Iterator[str]:
    """Where no timetable says when a part is open, only a keeper knows, and it is not judged."""
    vessel, structures, track = voyage.passage.vessel, voyage.passage.waterway.structures, voyage.track
    if not (structures.overheads or structures.locks):
        return
    hulls, always = (
        vessel.hull.outlines(track.east, track.north, track.heading),
        np.ones(len(track.times), bool),
    )

    def closed(key: str) -> Flags:
        spans = greens_s.get(key, [(0.0, np.inf)])
        return np.asarray(
            ~np.any([~always, *((a <= track.times) & (track.times <= b) for a, b in spans)], axis=0)
        )

    parts: list[tuple[str, BaseGeometry, Flags]] = []
    for overhead in structures.overheads:
        parts.append((f"a pier of {title_of(overhead)}", overhead.piers, always))
        for span in overhead.spans:
            if (fit := span.fit(vessel.air_draught_m)) in (Fit.TOO_LOW, Fit.WHEN_OPEN):
                parts.append(
                    (title_of(overhead), span.shape, always if fit is Fit.TOO_LOW else closed(span.id))
                )
    for lock in structures.locks:
        parts += ((f"a gate of {title_of(lock)}", gate.shape, closed(gate.id)) for gate in lock.gates)
    for what, shape, when in parts:
        if (struck := shapely.intersects(shape, hulls) & when).any():
            yield f"{voyage.name} strikes {what} at {track.times[struck.argmax()]:.0f} s."
