"""From a way through the water to a line that a hull can sail: on the starboard side, with wide bends.

Each pass moves the points sideways, by least squares. What is out of bounds costs much, so where no line
fits, the result shows the place.
"""

import math
from typing import NamedTuple

import casadi
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vaarweg.guidance.routing.banks import room_between_banks
from vaarweg.guidance.tuning import LEAST_BANK_BEAMS, Tuning
from vaarweg.nautical.geometry import Flags, Floats, unwrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

STEPS_A_LENGTH = 4
WIDEST_BEAMS, WIDEST_M = 40.0, 250.0  # to a bank, the lesser. Wider water has no sides
LANE = 0.25  # of the room, to starboard of the middle
LEAVING_SLOPE = 0.08  # from either end to the lane
TIGHTEST_RADII = 1.35
SMOOTH_LENGTHS = 1.5
USUAL_LOOK_AHEAD_LENGTHS = 1.8  # of a barge
BASIN_LENGTHS = 6  # a shorter widening is a harbour or a side canal, and no part of the fairway
COMFORT_WEIGHT, BANK_WEIGHT, RADIUS_WEIGHT = 20.0, 2000.0, 50.0
PASSES, LANE_PASSES = 8, (1, 2, 3)


class _Bounds(NamedTuple):
    """On a weighted sum of each offset and its two neighbours."""

    stencil: tuple[float, float, float]
    least: Floats
    most: Floats
    weight: float


def step_of(vessel: Vessel) -> float:
    return vessel.hull.length_m / STEPS_A_LENGTH


def steering_length_m(vessel: Vessel) -> float:
    """Its length, or more for a small, fast boat, which runs several lengths before it answers the helm."""
    return max(vessel.hull.length_m, Tuning.of(vessel).look_ahead_m / USUAL_LOOK_AHEAD_LENGTHS)


def faired(vessel: Vessel, waterway: Waterway, way: Floats, kept_m: tuple[float, float]) -> Floats:
    """The first and the last `kept_m` of the way stay as they are."""
    for number in range(PASSES):
        way = _resampled(way, step_of(vessel))
        way = _moved(vessel, waterway, way, kept_m, number)
    return way


def _moved(
    vessel: Vessel, waterway: Waterway, way: Floats, kept_m: tuple[float, float], number: int
) -> Floats:
    """The first pass rounds the corners, the next find the lane, and the rest fit the whole hull."""
    hull, count, step_m = vessel.hull, len(way), math.dist(way[0], way[1])
    courses = unwrap(np.arctan2(*np.diff(way, axis=0).T))
    direction = (np.append(courses[0], courses) + np.append(courses, courses[-1])) / 2
    curvature = np.pad(np.diff(courses), 1) / step_m
    ahead, aside = (np.column_stack((np.sin(x), np.cos(x))) for x in (direction, direction + math.pi / 2))
    widest_m, part = min(WIDEST_BEAMS * hull.beam_m, WIDEST_M), Hull(1.2 * step_of(vessel), hull.beam_m)

    def room(ahead_m: float, within_m: float) -> tuple[Floats, Floats]:
        east, north = (way + ahead_m * ahead).T
        return room_between_banks(waterway, part, within_m, east, north, direction)

    along_m = step_m * np.arange(count)
    from_ends_m = np.maximum(np.array([along_m - kept_m[0], along_m[::-1] - kept_m[1]]), 0.0)
    port_m, starboard_m = room(0.0, widest_m if number in LANE_PASSES else 2 * hull.length_m)
    gaps_m = np.maximum(np.minimum(-port_m, starboard_m)[[0, -1], None], 0.0)
    near_ends_m = (gaps_m + LEAVING_SLOPE * from_ends_m).min(axis=0)
    target_m = _lane_m(port_m, starboard_m, widest_m) if number in LANE_PASSES else np.zeros(count)
    target_m = np.clip(target_m, *(np.array([[-1], [1]]) * LEAVING_SLOPE / 2 * from_ends_m.min(axis=0)))
    if number:  # a ship lines up before a narrow place
        port_m, starboard_m = -_least(-port_m, STEPS_A_LENGTH), _least(starboard_m, STEPS_A_LENGTH)
    room_m = starboard_m - port_m  # with little of it the ship keeps to the middle, and else to its lane
    comfort_m = np.maximum(np.minimum(room_m / 2, hull.beam_m / 2), (0.5 - LANE) * room_m)
    comfort_m = np.minimum(np.minimum(comfort_m, hull.beam_m + vessel.handling.pivot_m / 4), near_ends_m)
    most = 1 / (TIGHTEST_RADII * vessel.min_turn_radius_m)
    smooth_m = SMOOTH_LENGTHS * max(steering_length_m(vessel), vessel.min_turn_radius_m)
    bending = 1 / step_m**2, -2 / step_m**2, 1 / step_m**2
    bounds = [
        _Bounds((0, 1, 0), target_m, target_m, 1.0),
        _Bounds((0, 1, 0), port_m + comfort_m, starboard_m - comfort_m, COMFORT_WEIGHT),
        _Bounds(bending, -curvature, -curvature, smooth_m**4),
        _Bounds(bending, -most - curvature, most - curvature, RADIUS_WEIGHT * smooth_m**4),
    ]
    least_m = np.minimum(1.5 * LEAST_BANK_BEAMS * hull.beam_m, near_ends_m)
    for ahead_m in np.array([-3, -1, 1, 3]) / 8 * hull.length_m if number > 1 else [0.0]:
        port_m, starboard_m = room(ahead_m, 2 * hull.length_m)
        arm = ahead_m / (2 * step_m)
        bounds.append(_Bounds((-arm, 1, arm), port_m + least_m, starboard_m - least_m, BANK_WEIGHT))
    offsets_m = _solved(bounds, free=from_ends_m.min(axis=0) > 0)
    inside_m = 0.7 / np.maximum(abs(curvature), 1e-9)  # or the points would fold over in a corner
    return np.asarray(
        way
        + np.where(offsets_m * curvature > 0, np.clip(offsets_m, -inside_m, inside_m), offsets_m)[:, None]
        * aside
    )


def _lane_m(port_m: Floats, starboard_m: Floats, widest_m: float) -> Floats:
    half = BASIN_LENGTHS * STEPS_A_LENGTH // 2
    to_port_m, to_starboard_m = (-_least(-_least(each, half), half) for each in (-port_m, starboard_m))
    has_sides = np.maximum(to_port_m, to_starboard_m) < widest_m
    return np.asarray(has_sides * ((to_starboard_m - to_port_m) / 2 + LANE * (to_port_m + to_starboard_m)))


def _least(values: Floats, to_either_side: int) -> Floats:
    padded = np.pad(values, to_either_side, mode="edge")
    return np.asarray(sliding_window_view(padded, 2 * to_either_side + 1).min(axis=1))


def _solved(bounds: list[_Bounds], free: Flags) -> Floats:
    """Newton's method on a convex cost that is quadratic in pieces. Its matrix has five diagonals."""
    count, inner = len(free), slice(1, -1)

    def excess(each: _Bounds, offsets_m: Floats) -> Floats:
        value = sliding_window_view(offsets_m, 3) @ each.stencil
        return np.asarray(
            np.array([np.maximum(value - each.most[inner], 0), np.minimum(value - each.least[inner], 0)])
        )

    def cost(offsets_m: Floats) -> float:
        return sum(each.weight * float((excess(each, offsets_m) ** 2).sum()) for each in bounds)

    offsets_m = np.zeros(count)
    pattern = casadi.Sparsity.banded(count, 2)
    row, column = (np.array(each) for each in pattern.get_triplet())
    for _ in range(40):
        slope, diagonals = np.zeros(count), np.zeros((3, count))
        for each in bounds:
            over = excess(each, offsets_m)
            binds = each.weight * np.maximum((over != 0).sum(axis=0), each.least[inner] == each.most[inner])
            for i, share in enumerate(each.stencil):
                slope[i : count - 2 + i] += each.weight * share * over.sum(axis=0)
                for k in range(i, 3):
                    diagonals[k - i, i : count - 2 + i] += binds * share * each.stencil[k]
        entries = diagonals[abs(row - column), np.minimum(row, column)] * free[row] * free[column]
        matrix = casadi.DM(pattern, entries + (row == column) * ~free[row])
        step_m = -np.array(casadi.solve(matrix, casadi.DM(slope * free), "ldl")).ravel()
        before = cost(offsets_m)
        while cost(offsets_m + step_m) > before and abs(step_m).max() > 1e-4:
            step_m /= 2
        offsets_m += step_m
        if abs(step_m).max() < 1e-3:
            break
    return offsets_m


def _resampled(way: Floats, step_m: float) -> Floats:
    along_m = np.append(0.0, np.cumsum(np.hypot(*np.diff(way, axis=0).T)))
    stations_m = np.linspace(0.0, along_m[-1], max(5, 1 + round(along_m[-1] / step_m)))
    return np.column_stack([np.interp(stations_m, along_m, each) for each in way.T])
