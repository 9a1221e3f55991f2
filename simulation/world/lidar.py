"""A lidar's rays, cast against banks, hulls and uncharted objects. Each of those is a set of walls."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from vaarweg.config.lidar import LidarSettings
from vaarweg.config.settings import Number
from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Cloud, Mounting
from vaarweg.nautical.vessel import Fix
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.scenarios.objects import Uncharted, box, placed

ABOVE_THE_LIDAR_M = 2.0  # banks and ships have no height of their own, and stand this much higher
OVERLAP = 1e-9  # of two walls' sectors, or a ray could slip through their corner

Elevation = Annotated[Number, Field(ge=-89, le=89)]


class SimulatedLidarSettings(LidarSettings):
    rays: int = Field(default=720, ge=8, le=3600, strict=True)  # in one turn of each layer
    rate_hz: Number = Field(default=2.0, ge=0.1, le=20)
    noise_m: Number = Field(default=0.03, ge=0, le=5)  # the standard deviation of a range
    dropout: Number = Field(default=0.02, ge=0, le=1)  # the share of returns that is lost
    layers_deg: list[Elevation] = Field(default=[], max_length=32)  # of a 3D lidar, upwards
    water_returns: Number = Field(default=0.2, ge=0, le=1)  # the share of the rays that strike the water
    silent_from_s: Number | None = Field(default=None, ge=0)


class Scenery:
    """Walls are rows of (east, north) at one end, the same at the other, and a height."""

    def __init__(self, waterway: Waterway, objects: Sequence[Uncharted]) -> None:
        banks = waterway.banks().reshape(-1, 4)
        fixed = [_walls(each.corners(np.zeros(1))[0], each.height_m) for each in objects if not each.moves]
        self._fixed = np.concatenate([np.column_stack((banks, np.full(len(banks), math.inf))), *fixed])
        ends = self._fixed[:, :4].reshape(-1, 2, 2)
        self._low, self._high = ends.min(axis=1).T.copy(), ends.max(axis=1).T.copy()
        self._moving = [each for each in objects if each.moves]

    def around(self, own: Fix, reach_m: float, ships: Iterable[tuple[Hull, Fix]]) -> Floats:
        here, now = np.array(own.position)[:, None], np.array([own.time_s])
        near = ((self._low <= here + reach_m) & (self._high >= here - reach_m)).all(axis=0)
        moving = [_walls(each.corners(now)[0], each.height_m) for each in self._moving]
        hulls = [
            _walls(placed(box(hull), *state.position, state.heading), math.inf)
            for hull, state in ships
            if math.dist(state.position, own.position) < reach_m + hull.length_m
        ]
        return np.concatenate([self._fixed[near], *moving, *hulls])


class Rays(NamedTuple):
    """In the order of their bearing from the bow, twice round, so that a sector may span the stern."""

    bearings: Floats
    ahead: Floats  # of a unit vector
    starboard: Floats
    up: Floats


class Lidar:
    def __init__(self, settings: SimulatedLidarSettings, seed: Sequence[int]) -> None:
        self.settings, self._mounting = settings, settings.mounting()
        self._chance = np.random.default_rng([each % 2**64 for each in seed])
        self._next_s = 0.0
        around, up = np.meshgrid(
            np.linspace(-math.pi, math.pi, settings.rays, endpoint=False),
            np.radians(settings.layers_deg or [0.0]),
        )
        directions = np.stack((np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)))
        directions = directions.reshape(3, -1)
        aboard = _turned(directions, self._mounting)
        bearings = np.arctan2(aboard[1], aboard[0])
        order = bearings.argsort()
        self._directions = directions.T[order]
        twice_round = np.append(bearings[order], bearings[order] + math.tau)
        self._rays = Rays(twice_round, *np.tile(aboard[:, order], 2))
        down = -aboard[2, order]
        self._to_water_m = np.where(down > 1e-9, self._mounting.height_m / np.maximum(down, 1e-9), math.inf)

    @property
    def reach_m(self) -> float:
        """From the centre of the hull."""
        return self.settings.range_m + math.hypot(self._mounting.ahead_m, self._mounting.starboard_m)

    def is_due(self, now_s: float) -> bool:
        silent_from_s = self.settings.silent_from_s
        return now_s >= self._next_s and (silent_from_s is None or now_s < silent_from_s)

    def sweep(self, own: Fix, walls: Floats) -> Cloud:
        settings, count = self.settings, len(self._directions)
        self._next_s = (math.floor(own.time_s * settings.rate_hz + 1e-6) + 1) / settings.rate_hz - 1e-9
        ranges_m = self._ranges(own, walls)
        returning = np.where(self._to_water_m < ranges_m, settings.water_returns, 1 - settings.dropout)
        ranges_m = np.minimum(ranges_m, self._to_water_m) + self._chance.normal(0, settings.noise_m, count)
        seen = (self._chance.random(count) < returning) & (ranges_m > 0) & (ranges_m <= settings.range_m)
        return Cloud(own.time_s, self._directions[seen] * ranges_m[seen, None], flat=not settings.layers_deg)

    def _ranges(self, own: Fix, walls: Floats) -> Floats:
        """To the first wall on each ray. A wall is tried only against the rays in its own sector."""
        mounting, rays, count = self._mounting, self._rays, len(self._directions)
        east_m, north_m = own.position.moved(own.heading, mounting.ahead_m, mounting.starboard_m)
        east: Floats = walls[:, 0:4:2].T - east_m  # [end, wall]
        north: Floats = walls[:, 1:4:2].T - north_m
        sin, cos = math.sin(own.heading), math.cos(own.heading)
        ahead, starboard = east * sin + north * cos, east * cos - north * sin
        bearings = np.arctan2(starboard, ahead)
        span = wrap(bearings[1] - bearings[0])
        begins = np.where(span >= 0, bearings[0], bearings[1])
        first, beyond = np.searchsorted(rays.bearings, (begins - OVERLAP, begins + abs(span) + OVERLAP))
        counts = np.where(abs(span) > OVERLAP, beyond - first, 0)  # seen edge on, a wall has no face
        wall = np.repeat(np.arange(len(walls)), counts)
        ray = np.arange(len(wall)) + (first - counts.cumsum() + counts)[wall]

        run_ahead, run_starboard = ahead[1] - ahead[0], starboard[1] - starboard[0]
        across = rays.ahead[ray] * run_starboard[wall] - rays.starboard[ray] * run_ahead[wall]
        off = abs(ahead[0] * run_starboard - starboard[0] * run_ahead)
        hits_m = off[wall] / np.maximum(abs(across), 1e-12)
        tops_m = np.where(np.isinf(walls[:, 4]), mounting.height_m + ABOVE_THE_LIDAR_M, walls[:, 4])
        struck = mounting.height_m + hits_m * rays.up[ray] <= tops_m[wall]
        ranges_m = np.full(count, math.inf)
        np.minimum.at(ranges_m, ray[struck] % count, hits_m[struck])
        return ranges_m


def _walls(corners: Floats, height_m: float) -> Floats:
    walls = np.full((len(corners), 5), height_m)
    walls[:, :2], walls[:-1, 2:4], walls[-1, 2:4] = corners, corners[1:], corners[0]
    return walls


def _turned(directions: Floats, mounting: Mounting) -> Floats:
    """From (forward, left, up) of the lidar to (ahead, starboard, up) of the hull: roll, pitch, then yaw."""

    def turn(a: Floats, b: Floats, angle: float) -> tuple[Floats, Floats]:
        return a * math.cos(angle) - b * math.sin(angle), a * math.sin(angle) + b * math.cos(angle)

    forward, left, up = directions
    left, up = turn(left, up, mounting.roll)
    forward, up = turn(forward, up, mounting.pitch)
    return np.stack((*turn(forward, -left, mounting.yaw), up))
