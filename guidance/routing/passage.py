"""A route as one vessel can sail it: the guiding line, and the room and current along it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vaarweg.guidance.routing.banks import room_between_banks
from vaarweg.guidance.routing.closures import closures
from vaarweg.guidance.routing.crossings import lockages, out_of_bounds, underpasses
from vaarweg.guidance.routing.ends import RouteEnds
from vaarweg.guidance.routing.itinerary import Itinerary, Leg
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.guidance.routing.slow_zones import slow_zones
from vaarweg.guidance.routing.waiting import waiting_place_m
from vaarweg.guidance.tuning import LEAST_BANK_BEAMS, Tuning
from vaarweg.nautical.geometry import Floats, Point, clip, interpolate, resolve, wrap
from vaarweg.nautical.handling import LEAST_FLOW
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import Station
from vaarweg.nautical.narrows import Stretch, stretches, width_to_pass_m
from vaarweg.nautical.structures import title_of
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import MOST_REMEMBERED, Lane, Waterway

TIGHTEST_INSIDE = 0.75  # of the tightest turn: no offset may bring the ship nearer a corner's centre
HELM_RESPONSES = 1.7  # in which the rudder must reach the angle that a corner needs
STEERAGE_RESERVE = 2.0
# The ship is to pass its last waypoint within the greater of these.
ARRIVAL_LENGTHS = 0.9
ARRIVAL_BEAMS = 7.0

SpeedLimitAt: TypeAlias = Callable[[Point], float | None]  # over the ground


class Passage:
    """Raises ValueError for a route that this vessel cannot sail."""

    # A route with waits or with turns on the spot is a chain of passages. See `stages.py`.
    onward: "Passage | None" = None
    wait_s = 0.0  # at its end, before it goes onward

    def __init__(
        self,
        vessel: Vessel,
        waypoints: Sequence[Point],
        waterway: Waterway,
        speed_limit_at: SpeedLimitAt | None = None,
        legs: Sequence[Leg] = (),
        close_quarters: bool = False,
        departure_s: float = 0.0,
        in_company: bool = False,
        ends_at_rest: bool = False,
    ) -> None:
        if close_quarters:  # thrusters do the steering
            vessel = replace(vessel, helm_fade=0.0, pivot_m=vessel.pivot_m or 0.0)
        self.vessel, self.ends_at_rest = vessel, ends_at_rest
        self.tuning = Tuning.of(vessel, all(map(waterway.is_open, waypoints)), in_company)
        if close_quarters:
            self.tuning = Tuning.at_close_quarters(vessel)
        self._itinerary = Itinerary(vessel, waypoints, legs, waterway)
        self.line = self._itinerary.line
        self.timetable, self.departure_s = self._itinerary.timetable, departure_s
        self.underpasses = under = underpasses(vessel, self.line, waterway.structures)
        self.lockages = through = lockages(vessel, self.line, waterway.structures)
        self.waterway = waterway = waterway.without(
            out_of_bounds(vessel, waterway.structures, under, through)
        )
        count = math.ceil(2 * self.line.length_m / vessel.hull.beam_m) + 1
        self._stations = np.linspace(0.0, self.line.length_m, count)
        east, north, direction = self.line.place(self._stations)

        widest_m = self.tuning.widest_offset_m
        port_m, starboard_m = room_between_banks(waterway, vessel.hull, widest_m, east, north, direction)
        if (too_narrow := port_m > starboard_m).any():
            raise self._too_narrow(float(self._stations[too_narrow.argmax()]))
        self._widths_m = self._marked_as_narrow(starboard_m - port_m + vessel.hull.beam_m, east, north)
        self._narrows: dict[Hull, list[Stretch]] = {}
        margin_m = np.minimum(self.tuning.bank_beams * vessel.hull.beam_m, 0.4 * (starboard_m - port_m))
        self._banks = port_m, starboard_m
        self.ends = RouteEnds(vessel, self.line, waterway, np.minimum(-port_m, starboard_m)[[0, -1]])
        if ends_at_rest:
            margin_m = np.minimum(margin_m, self.ends.arriving_margin_m(self._stations))
        port_m, starboard_m = self._kept_outside_corners(port_m + margin_m, starboard_m - margin_m, direction)
        port_m, starboard_m = np.clip(self._itinerary.offsets_m(self._stations), port_m, starboard_m)
        arrival_m = max(ARRIVAL_LENGTHS * vessel.hull.length_m, ARRIVAL_BEAMS * vessel.hull.beam_m)
        port_m[-1], starboard_m[-1] = np.clip((-arrival_m, arrival_m), port_m[-1], starboard_m[-1])
        half_step_m = vessel.speed_mps * self.tuning.step_s / 2
        self._room = self._tightest(port_m, starboard_m, half_step_m, half_step_m)
        self._lane = self._tightest(port_m, starboard_m, half_step_m, 2.5 * self.tuning.look_ahead_m)

        flow = np.zeros((count, 2))
        if waterway.has_current:
            flow = np.array([waterway.current_at(point) for point in map(Point, east, north)])
        self.fastest_current_mps = float(np.hypot(*flow.T).max())
        self.reach_m = (vessel.speed_mps + self.fastest_current_mps) * self.tuning.horizon_s
        self._current = resolve(flow[:, 0], flow[:, 1], np.sin(direction), np.cos(direction))
        self.posted_limits = self._posted_limits(speed_limit_at)
        self.closures = closures(
            vessel, under, through, partial(waiting_place_m, self, self._itinerary.approaches)
        )
        self.slow_zones = list(slow_zones(self))

    @property
    def stages(self) -> list["Passage"]:
        """This one, and those that follow it."""
        stages = [self]
        while onward := stages[-1].onward:
            stages.append(onward)
        return stages

    @property
    def scales(self) -> Tuning:
        """The name that released planners use."""
        return self.tuning

    def top_speeds_mps(self, along_m: Floats) -> Floats:
        """Over the ground: the cruising speed, or the limit where that is less."""
        speeds_mps = self.vessel.speed_mps + self.current(along_m)[0]
        for zone in self.slow_zones:
            inside = (zone.from_m <= along_m) & (along_m <= zone.to_m)
            speeds_mps = np.where(inside, np.minimum(speeds_mps, zone.most_mps), speeds_mps)
        if self.posted_limits is None:
            return speeds_mps
        stations_m, limits_mps = self.posted_limits
        return np.minimum(speeds_mps, limits_mps[np.searchsorted(stations_m[1:], along_m)])

    def room(self, along_m: Floats) -> tuple[Floats, Floats]:
        """The least and greatest cross-track offset that keep the margin to the banks."""
        return self._look_up(self._room, along_m)

    def banks(self, along_m: Floats) -> tuple[Floats, Floats]:
        """The offsets at which the hull, lying along the line, touches each bank."""
        return self._look_up(self._banks, along_m)

    def least_bank_gap_m(self, along_m: Floats) -> float:
        """For a plan over these stations. It is less than usual only at a berth that lies nearer the bank."""
        arriving_m = float(self.ends.arriving_margin_m(along_m).min()) if self.ends_at_rest else math.inf
        return min(
            LEAST_BANK_BEAMS * self.vessel.hull.beam_m, self.ends.leaving_margin_m(along_m[0]), arriving_m
        )

    def fitted(self, offsets_m: Floats, along_m: Floats) -> Floats:
        """The nearest offsets that the ship can steer for here, and still be in time for the banks ahead."""
        return clip(offsets_m, *self._look_up(self._lane, along_m))

    def at_ease(self, offsets_m: Floats, along_m: Floats) -> Floats:
        """As `fitted`, but a hull that skids stays further from the banks, where it has the choice."""
        port_m, starboard_m = self._look_up(self._lane, along_m)
        spare_m = self.tuning.swept_pivots * self.vessel.handling.pivot_m
        middle_m = np.minimum(np.maximum(port_m, 0.0), starboard_m)
        return clip(
            offsets_m, np.minimum(port_m + spare_m, middle_m), np.maximum(starboard_m - spare_m, middle_m)
        )

    def narrows(self, other: Hull) -> list[Stretch]:
        """The stations at which part of the own hull is where it cannot pass the other ship."""
        if other not in self._narrows:
            if len(self._narrows) >= MOST_REMEMBERED:
                self._narrows.clear()
            tight = self._widths_m < width_to_pass_m(self.vessel.hull, other)
            longest_m = max(self.vessel.hull.length_m, other.length_m)
            self._narrows[other] = stretches(self._stations, tight, longest_m)
        return self._narrows[other]

    def current(self, along_m: Floats) -> tuple[Floats, Floats]:
        """Ahead, and to starboard."""
        return self._look_up(self._current, along_m)

    def holding_speed_mps(self, along_m: float) -> float:
        """The slowest that is safe: stopped, holding place against a current, or able to steer with one."""
        current_mps = float(self.current(np.array([along_m]))[0][0])
        if self.vessel.max_astern_mps:
            return max(-current_mps, -self.vessel.max_astern_mps)
        if current_mps > self.vessel.steerage_mps:
            return min(STEERAGE_RESERVE * self.vessel.steerage_mps, self.vessel.speed_mps)
        return max(0.0, -current_mps)

    def locate(self, position: Point, last: Station | None, heading: float | None = None) -> Station:
        """Where a route goes out and comes back, the heading tells which part the ship is on."""
        if last is not None:
            near_m = self.tuning.look_ahead_m
            station = self.line.locate(position, (last.along_m - near_m, last.along_m + near_m))
            if abs(station.along_m - last.along_m) < near_m:
                return station
        elif math.dist(position, self.start) < self.vessel.hull.length_m:  # a round trip ends here too
            return self.line.locate(position, (0.0, self.vessel.hull.length_m))
        nearest = self.line.locate(position)
        if heading is None or abs(wrap(heading - nearest.direction)) < math.pi / 2:
            return nearest
        east, north, direction = self.line.place(self._stations)
        away_m = np.hypot(east - position.east_m, north - position.north_m)
        away_m[np.cos(direction - heading) <= 0] = np.inf
        if away_m.min() > self.tuning.widest_offset_m:
            return nearest
        along_m, near_m = float(self._stations[away_m.argmin()]), float(self._stations[1])
        return self.line.locate(position, (along_m - near_m, along_m + near_m))

    @property
    def start(self) -> Point:
        return self.point_at(0.0)

    def point_at(self, along_m: float) -> Point:
        return self.line.point_at(along_m)

    def lane(self, along_m: float, offset_m: float = 0.0) -> Lane | None:
        return self.waterway.lane(self.line.point_at(along_m, offset_m), self.line.direction_at(along_m))

    def follows_starboard_side(self, along_m: float, offset_m: float = 0.0) -> bool:
        lane = self.lane(along_m, offset_m)
        return lane is not None and lane.on_starboard_side

    def _too_narrow(self, at_m: float) -> RouteError:
        near_m = self.vessel.hull.length_m
        there = [(x, x.lock) for x in self.lockages] + [(x, x.overhead) for x in self.underpasses]
        for crossing, structure in there:
            if crossing.touch_m - near_m < at_m < crossing.clear_m:
                return RouteError(f"{title_of(structure)} is too narrow for the hull", crossing.place)
        return RouteError(f"the water is too narrow for the hull {at_m:.0f} m along it", self.point_at(at_m))

    def _posted_limits(self, limit_at: SpeedLimitAt | None) -> tuple[Floats, Floats] | None:
        """Stations, and the limit from each to the next, which holds until the stern is out of it."""
        count = math.ceil(2 * self.line.length_m / self.vessel.hull.length_m) + 1
        stations_m = np.linspace(0.0, self.line.length_m, count)
        east, north, direction = self.line.place(stations_m)
        limits_mps = np.minimum(
            self._itinerary.speeds_mps(stations_m), self._corner_mps(stations_m, direction)
        )
        if limit_at:
            posted_mps = [limit_at(each) or math.inf for each in map(Point, east, north)]
            limits_mps = np.minimum(limits_mps, posted_mps)
        if limits_mps.min() == math.inf:
            return None
        return stations_m, sliding_window_view(np.pad(limits_mps, 1, mode="edge"), 3).min(axis=1)

    def _corner_mps(self, stations_m: Floats, direction: Floats) -> Floats:
        """A small, fast boat slows for a corner. Or its rudder comes back too late, and it weaves."""
        vessel = self.vessel
        helm_s = vessel.rudder_s * vessel.min_turn_radius_m * abs(np.gradient(direction, stations_m))
        pace = np.maximum(HELM_RESPONSES * vessel.response_s / np.maximum(helm_s, 1e-9), LEAST_FLOW)
        return np.where(
            pace < 1, pace * vessel.speed_mps + np.maximum(self.current(stations_m)[0], 0.0), np.inf
        )

    def _marked_as_narrow(self, widths_m: Floats, east: Floats, north: Floats) -> Floats:
        if not any(fairway.marks.narrows_m for fairway in self.waterway.fairways):
            return widths_m
        ends_m = np.array([-0.5, 0.0, 0.5]) * self.vessel.hull.length_m
        lanes = (self.waterway.lane(Point(e, n), 0.0, math.pi) for e, n in zip(east, north, strict=True))
        marked = [bool(lane and lane.fairway.marks.at(lane.along_m + ends_m).any()) for lane in lanes]
        return np.where(marked, 0.0, widths_m)

    def _look_up(self, pair: tuple[Floats, Floats], along_m: Floats) -> tuple[Floats, Floats]:
        return interpolate(along_m, self._stations, pair[0]), interpolate(along_m, self._stations, pair[1])

    def _kept_outside_corners(
        self, port_m: Floats, starboard_m: Floats, direction: Floats
    ) -> tuple[Floats, Floats]:
        curvature = np.gradient(direction, self._stations)
        inside_m = 1 / np.maximum(abs(curvature), 1e-9) - TIGHTEST_INSIDE * self.vessel.min_turn_radius_m
        return (
            np.where(curvature < 0, np.clip(-inside_m, port_m, starboard_m), port_m),
            np.where(curvature > 0, np.clip(inside_m, port_m, starboard_m), starboard_m),
        )

    def _tightest(
        self, port_m: Floats, starboard_m: Floats, astern_m: float, ahead_m: float
    ) -> tuple[Floats, Floats]:
        """The narrowest limits in a stretch around each station. Where they cross, the middle."""
        astern, ahead = (math.ceil(metres / self._stations[1]) for metres in (astern_m, ahead_m))

        def windows(values: Floats) -> Floats:
            return sliding_window_view(np.pad(values, (astern, ahead), mode="edge"), astern + ahead + 1)

        port_m, starboard_m = windows(port_m).max(axis=1), windows(starboard_m).min(axis=1)
        middle_m = (port_m + starboard_m) / 2
        return np.minimum(port_m, middle_m), np.maximum(starboard_m, middle_m)
