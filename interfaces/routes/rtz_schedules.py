"""The leg speeds in an RTZ file's schedules, and what is wrong with those."""

import re
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from vaarweg.config.notation import parse_number
from vaarweg.interfaces.routes.markup import Element
from vaarweg.interfaces.routes.route import RouteSource
from vaarweg.nautical.geometry import KNOT_MPS

_STAY = re.compile(r"P(?:(\d{1,5})D)?(?:T(?:(\d{1,7})H)?(?:(\d{1,7})M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?")
_RANGES = {"windDirection": 360, "currentDirection": 360, "windSpeed": 200, "currentSpeed": 200, "speed": 200}


def scheduled_speeds(root: Element, ids: list[str], source: RouteSource) -> dict[str, float]:
    """By waypoint id, from the first schedule that gives any. Manual speeds outrank calculated ones."""
    order = {key: index for index, key in enumerate(ids)}
    chosen: dict[str, float] = {}
    for schedule in root.all("schedules", "schedule"):
        label = f"{schedule.get('name') or schedule.get('id') or ''!r:.40}"
        speeds: dict[str, float] = {}
        for kind in ("calculated", "manual"):
            # Version 1.0 misspells the element.
            entries = schedule.all(kind, "scheduleElement") + schedule.all(kind, "sheduleElement")
            what = f"The {kind} schedule {label}"
            _check_times(entries, order, what, source)
            given = _speeds(entries, source)
            if entries and _matches_route(entries, order, what, kind == "calculated", source):
                speeds |= given
        if chosen and speeds and speeds != chosen:
            source.warn(f"The schedule {label} gives other speeds than an earlier one, and is not used.")
        chosen = chosen or speeds
    return chosen


def time_of(element: Element, attribute: str, source: RouteSource) -> datetime | None:
    if (text := element.get(attribute)) is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        source.warn(f"{element.place}: {attribute} {text!r:.40} is not a valid date and time.")
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _matches_route(
    entries: list[Element], order: dict[str, int], what: str, whole: bool, source: RouteSource
) -> bool:
    keys = [entry.get("waypointId") or "" for entry in entries]
    if unknown := [key for key in keys if key not in order]:
        ids = ", ".join(unknown)
        source.warn(f"{what} names waypoint ids that the route lacks ({ids:.40}), and is not used.")
        return False
    if len(named := set(keys)) < len(keys):
        source.warn(f"{what} names a waypoint twice, and is not used.")
        return False
    if keys != sorted(keys, key=order.__getitem__):
        source.warn(f"{what} is not in the order of the waypoints.")
    if whole and len(named) < len(order):
        source.warn(f"{what} is missing waypoint id {next(key for key in order if key not in named):.20}.")
    return True


def _check_times(entries: list[Element], order: dict[str, int], what: str, source: RouteSource) -> None:
    moments = []
    for entry in sorted(entries, key=lambda entry: order.get(entry.get("waypointId") or "", 0)):
        arrival, departure = time_of(entry, "eta", source), time_of(entry, "etd", source)
        moments += [moment for moment in (arrival, departure) if moment]
        if arrival and departure and (stay := _STAY.fullmatch(entry.get("stay") or "")):
            days, hours, minutes, seconds = map(float, stay.groups("0"))
            stated = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            if abs(departure - arrival - stated) > timedelta(minutes=1):
                source.warn(f"{entry.place}: the stay {stay[0]:.40} is not the time between eta and etd.")
    known = all(entry.get("waypointId") in order for entry in entries)
    if known and any(earlier > later for earlier, later in pairwise(moments)):
        source.warn(f"{what} runs backwards in time: a departure or arrival is later than the next one.")


def _speeds(entries: list[Element], source: RouteSource) -> dict[str, float]:
    speeds = {}
    for entry in entries:
        for key, most in _RANGES.items():
            if (text := entry.get(key)) is None:
                continue
            if (number := _within(text, most)) is None:
                source.warn(f"{entry.place}: {key} {text!r:.20} is not from 0 to {most}, and is ignored.")
            elif key == "speed" and number:
                speeds[entry.get("waypointId") or ""] = number * KNOT_MPS
    return speeds


def _within(text: str, greatest: float) -> float | None:
    try:
        number = parse_number(text)
    except ValueError:
        return None
    return number if 0 <= number <= greatest else None
