"""What floats or stands in the water, is on no chart and sends nothing."""

import math
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import Field, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Coordinate, Name, Number, Points
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

SIDES_OF_A_CIRCLE = 16


class ObjectSettings(Settings):
    """An outline, or a circle or a box that lies at a position or moves along a route."""

    name: Name
    outline: list[tuple[Coordinate, Coordinate]] | None = Field(default=None, min_length=3, max_length=200)
    position: tuple[Coordinate, Coordinate] | None = None
    route: Points | None = None
    speed_mps: Number | None = Field(default=None, ge=0.01, le=20)
    radius_m: Number | None = Field(default=None, ge=0.01, le=500)
    length_m: Number | None = Field(default=None, ge=0.02, le=1000)
    beam_m: Number | None = Field(default=None, ge=0.02, le=1000)
    heading_deg: Number | None = Field(default=None, ge=-360, le=360)
    height_m: Number = Field(default=2.0, ge=0.01, le=100)  # above the water

    @model_validator(mode="after")
    def _has_one_place_and_one_shape(self) -> Self:
        if sum(place is not None for place in (self.outline, self.position, self.route)) != 1:
            raise ValueError("needs one of outline, position and route, and no more than one")
        sizes = tuple(size is not None for size in (self.radius_m, self.length_m, self.beam_m))
        if self.outline and any(sizes):
            raise ValueError("has an outline, so leave out radius_m, length_m and beam_m")
        if self.outline and not shapely.Polygon(self.outline).is_valid:
            raise ValueError("outline: should enclose an area, and not cross itself")
        if not self.outline and sizes not in ((True, False, False), (False, True, True)):
            raise ValueError("needs either radius_m, or length_m and beam_m")
        if (self.route is None) != (self.speed_mps is None):
            raise ValueError("route and speed_mps go together: give both or neither")
        if self.route and all(math.dist(point, self.route[0]) < 0.01 for point in self.route):
            raise ValueError("route: needs two different points")
        if self.heading_deg is not None and self.position is None:
            raise ValueError("heading_deg: is only for an object with a position")
        return self


class Uncharted:
    """One that has a route moves from the start of the run, and stays where the route ends."""

    def __init__(self, settings: ObjectSettings) -> None:
        self.name, self.height_m, self.moves = settings.name, settings.height_m, settings.route is not None
        if settings.outline:
            middle = np.mean(settings.outline, axis=0)
            self.shape = (np.array(settings.outline) - middle)[:, ::-1]  # [corner, (ahead, starboard)]
            places = middle[None]
        else:
            self.shape = _shape(settings)
            places = np.reshape(np.array(settings.route or settings.position, float), (-1, 2))
        self.reach_m = float(np.hypot(*self.shape.T).max())
        legs = np.diff(places, axis=0)
        has_length = legs.any(axis=1)
        self._places, legs = places[np.append(True, has_length)], legs[has_length]
        self._times = np.append(0.0, np.cumsum(np.hypot(*legs.T))) / (settings.speed_mps or 1.0)
        self._headings = np.arctan2(*legs.T) if self.moves else np.radians([settings.heading_deg or 0.0])

    def track(self, times: Floats) -> Track:
        east, north = (np.interp(times, self._times, column) for column in self._places.T)
        return Track(times, east, north, self._headings[np.searchsorted(self._times[1:-1], times)])

    def corners(self, times: Floats) -> Floats:
        """[time, corner, (east, north)]"""
        track = self.track(times)
        return placed(self.shape, track.east[:, None], track.north[:, None], track.heading[:, None])

    def outlines(self, times: Floats) -> NDArray[Any]:
        return np.asarray(shapely.polygons(self.corners(times)))


def box(hull: Hull) -> Floats:
    """[corner, (ahead, starboard)]"""
    bow, side = hull.length_m / 2, hull.beam_m / 2
    return np.array([(bow, side), (bow, -side), (-bow, -side), (-bow, side)])


def placed(shape: Floats, east: Floats | float, north: Floats | float, heading: Floats | float) -> Floats:
    (ahead, starboard), sin, cos = shape.T, np.sin(heading), np.cos(heading)
    return np.stack((east + ahead * sin + starboard * cos, north + ahead * cos - starboard * sin), axis=-1)


def _shape(settings: ObjectSettings) -> Floats:
    if settings.length_m and settings.beam_m:
        return box(Hull(settings.length_m, settings.beam_m))
    angles = np.linspace(0, math.tau, SIDES_OF_A_CIRCLE, endpoint=False)
    radius_m = settings.radius_m or 0.0
    return np.column_stack((radius_m * np.cos(angles), radius_m * np.sin(angles)))
