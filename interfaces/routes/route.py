"""A route as a file gives it, and what all readers share: messages that name the file, and checks."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from vaarweg.config.errors import InputError
from vaarweg.config.notation import Axis, parse_angle, parse_number
from vaarweg.config.settings import MAX_POINTS

MAX_WARNINGS = 20
MAX_SKIPPED = 100  # kinds that are named
NO_WAIT_AT_START = "The wait before the first leg is left out. The ship sets off when it is engaged."
_LIMIT = re.compile(
    r"speed|snelheid|geschwindigkeit|vitesse|tempo|limi[te]|xt[del](?![a-z])|^(?!.*arrival).*radius|km.?[hu]\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Waypoint:
    """The speed and the limits are those of the leg that ends here. None means that the file does not say."""

    lat_deg: float
    lon_deg: float
    name: str | None = None
    turn_radius_m: float | None = None
    speed_mps: float | None = None
    port_m: float | None = None
    starboard_m: float | None = None
    due_s: float | None = None  # after departure
    wait_s: float | None = None  # at rest here. Infinite: until a person says proceed


@dataclass(frozen=True)
class Route:
    format: str
    name: str | None
    waypoints: tuple[Waypoint, ...]
    warnings: tuple[str, ...] = ()  # what was odd or skipped, and why
    skipped: Mapping[str, int] = field(default_factory=dict, compare=False)  # all that is not used, by name


def sounds_like_limit(name: str) -> bool:
    return bool(_LIMIT.search(name[:100]))


@dataclass
class RouteSource:
    name: str
    _warnings: dict[str, None] = field(default_factory=dict)
    _skipped: Counter[str] = field(default_factory=Counter)
    _doubted: dict[str, None] = field(default_factory=dict)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.name}: {problem}")

    def warn(self, warning: str) -> None:
        self._warnings[warning] = None

    def skip(self, what: str, count: int = 1, may_matter: bool = False) -> None:
        """Counts what is not used. All that may matter to the ship shares one warning."""
        what = " ".join(what[:100].split()).encode(errors="replace").decode()
        if may_matter:
            self._doubted[what] = None
        if count:
            is_named = what in self._skipped or len(self._skipped) < MAX_SKIPPED
            self._skipped[what if is_named else "others"] += count

    def position(self, lat: object, lon: object, place: str) -> tuple[float, float]:
        return self._angle(lat, "latitude", place), self._angle(lon, "longitude", place)

    def number(self, given: object, what: str) -> float:
        try:
            return parse_number(str(given))
        except ValueError as error:
            raise self.error(f"{what} {error}, not {given!r:.40}.") from None

    def amount(self, given: object, factor: float, what: str) -> float | None:
        """A speed or a distance. Plotters write zero for one that was never set."""
        if given is None or given == "":
            return None
        if (number := self.number(given, what)) < 0:
            raise self.error(f"{what} should not be negative, but is {number:g}.")
        if math.isinf(number * factor):
            raise self.error(f"{what} is too large at {number:g}. Correct it.")
        return number * factor or None

    def limit(self, count: int) -> None:
        if count > MAX_POINTS:
            raise self.error(f"has more than the limit of {MAX_POINTS} waypoints. Split the route.")

    def route(self, kind: str, name: str | None, waypoints: Sequence[Waypoint]) -> Route:
        self.limit(len(waypoints))
        if len({(each.lat_deg, each.lon_deg) for each in waypoints}) < 2:
            found = "only one position" if waypoints else "no waypoints"
            raise self.error(f"has {found}. A route needs at least two different waypoints.")
        kept = [replace(waypoints[0], speed_mps=None, port_m=None, starboard_m=None, due_s=None)]
        if waypoints[0].due_s:  # the ship waits at the start
            kept.append(replace(kept[0], due_s=waypoints[0].due_s))
        for waypoint in waypoints[1:]:
            repeats = (waypoint.lat_deg, waypoint.lon_deg) == (kept[-1].lat_deg, kept[-1].lon_deg)
            if repeats and waypoint.wait_s:
                kept[-1] = replace(kept[-1], wait_s=(kept[-1].wait_s or 0.0) + waypoint.wait_s)
            elif repeats and not waypoint.due_s:  # with a time, it is a wait
                place = f"{len(kept) - 1} (counted from 0, at {waypoint.lat_deg:.5f}, {waypoint.lon_deg:.5f})"
                self.warn(f"Waypoint {place} repeats. It is sailed once.")
                self.skip("repeated waypoints")
            else:
                kept.append(waypoint)
        if kept[0].wait_s:
            self.warn(NO_WAIT_AT_START)
            kept[0] = replace(kept[0], wait_s=None)
        warnings = list(self._warnings)
        if names := ", ".join(self._doubted):
            warnings.insert(
                0, f"Not understood, and not used: {names:.400}. Check for a speed or a limit in it."
            )
        if len(warnings) > MAX_WARNINGS:
            warnings[MAX_WARNINGS:] = [f"There are {len(warnings) - MAX_WARNINGS} more warnings."]
        return Route(kind, name or None, tuple(kept), tuple(warnings), dict(self._skipped))

    def _angle(self, given: object, axis: Axis, place: str) -> float:
        if given is None or given == "":
            raise self.error(f"{place}: has no {axis}. Give one, or remove the waypoint.")
        try:
            return parse_angle(str(given), axis)
        except ValueError as error:
            raise self.error(f"{place}: {given!r:.40} {error}.") from None
