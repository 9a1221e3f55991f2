"""A route's guiding line, and what its legs say along that."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.routing.openings import through_openings
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.lines import rounded_line
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

TURN_RESERVE = 1.15  # corners are this much wider than the ship's tightest turn, to leave some rudder
MISSED_RADII = 3.0


class Leg(NamedTuple):
    speed_mps: float = math.inf  # over the ground
    port_m: float = math.inf
    starboard_m: float = math.inf
    turn_radius_m: float | None = None  # at its end
    due_s: float | None = None  # at its end, after departure
    wait_s: float | None = None  # at rest, at its end. Infinite: until a person says go
    number: int | None = None  # of the user's waypoint at its end, where the route has been cut up
    name: str | None = None  # of that waypoint

    def title(self, number: int) -> str:
        """Of the waypoint at its end. `number` is for a route that has not been cut up."""
        return f"waypoint {self.number or number}" + (f" ({self.name})" if self.name else "")


class Itinerary:
    """Raises ValueError for a route that the ship's turning circle does not allow."""

    def __init__(
        self, vessel: Vessel, waypoints: Sequence[Point], legs: Sequence[Leg], waterway: Waterway
    ) -> None:
        legs = legs or [Leg()] * (len(waypoints) - 1)
        radii_m = {}
        for number, (corner, leg) in enumerate(zip(waypoints[1:-1], legs, strict=False), start=1):
            if leg.turn_radius_m:
                if leg.turn_radius_m < vessel.min_turn_radius_m:
                    raise RouteError(
                        f"the turn at {leg.title(number)} has a radius of "
                        f"{leg.turn_radius_m:.0f} m, and the ship's tightest is "
                        f"{vessel.min_turn_radius_m:.0f} m",
                        corner,
                    )
                radii_m[corner] = leg.turn_radius_m
        tightest_m = vessel.min_turn_radius_m
        self.line = rounded_line(waypoints, TURN_RESERVE * tightest_m, vessel.hull.beam_m / 4, radii_m)
        self._ends_m = self._pass_waypoints(
            waypoints, legs, [radii_m.get(each, tightest_m) for each in waypoints]
        )
        self.line, self.approaches = through_openings(vessel, self.line, waterway)
        self._speeds_mps, self._port_m, self._starboard_m = np.array([leg[:3] for leg in legs]).T
        timed = [(leg.due_s, end_m) for leg, end_m in zip(legs, self._ends_m, strict=True) if leg.due_s]
        # Seconds after departure, and the stations at which the ship is then due.
        self.timetable: Floats | None = np.array([(0.0, 0.0), *timed]).T if timed else None

    def speeds_mps(self, along_m: Floats) -> Floats:
        return np.asarray(self._speeds_mps[np.searchsorted(self._ends_m[:-1], along_m)])

    def offsets_m(self, along_m: Floats) -> Floats:
        """The least and the greatest that the cross-track limits allow."""
        leg = np.searchsorted(self._ends_m[:-1], along_m)
        return np.array([-self._port_m[leg], self._starboard_m[leg]])

    def _pass_waypoints(
        self, waypoints: Sequence[Point], legs: Sequence[Leg], radii_m: Sequence[float]
    ) -> Floats:
        """The station at the end of each leg. In order, because a route may come back on itself."""
        ends_m = [0.0]
        for number, (start, end) in enumerate(pairwise(waypoints), start=1):
            reach_m = MISSED_RADII * radii_m[number]
            expected_m = ends_m[-1] + math.dist(start, end)
            station = self.line.locate(end, (max(ends_m[-1], expected_m - 2 * reach_m), expected_m + reach_m))
            if abs(station.cross_track_m) > reach_m:
                named = legs[number - 1].title(number)
                raise RouteError(f"the turn at {named} is too sharp for the ship's turning circle", end)
            ends_m.append(max(ends_m[-1], station.along_m))
        return np.array(ends_m[1:])
