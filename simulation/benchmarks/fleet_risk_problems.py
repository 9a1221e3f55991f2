"""Seeded harbour problems: random starts and goals among three obstacles."""

import math

import numpy as np

from vaarweg.nautical.geometry import Point
from vaarweg.shore.planning.problem import Craft, FleetProblem

_SIDE_M = 400.0
_CENTRES = np.array([[0.3, 0.3], [0.7, 0.4], [0.45, 0.72]])  # in sides of the basin
_HALF_OBSTACLE = 0.075
_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_ROOM_M = 25.0
_APART_M = 45.0


def seeded_problem(vessels: int, seed: int) -> FleetProblem:
    """Above eight vessels the basin and the speeds grow, so that each keeps the same area of water."""
    random = np.random.default_rng([vessels, seed])
    scale = math.sqrt(max(vessels / 8, 1.0))
    side_m = _SIDE_M * scale

    def places() -> list[Point]:
        found: list[Point] = []
        while len(found) < vessels:
            east, north = random.uniform(_ROOM_M, side_m - _ROOM_M, 2).tolist()
            off_m = np.abs(_CENTRES * side_m - (east, north)).max(axis=1).min() - _HALF_OBSTACLE * side_m
            if off_m > _ROOM_M and all(math.dist((east, north), other) > _APART_M for other in found):
                found.append(Point(east, north))
        return found

    crafts = tuple(
        Craft(f"vessel {number}", start, goal, 8.0, 4.0 * scale, 0.1 * scale, 0.5, 0.6)
        for number, (start, goal) in enumerate(zip(places(), places(), strict=True), start=1)
    )
    obstacles = tuple((centre + _HALF_OBSTACLE * _SQUARE) * side_m for centre in _CENTRES)
    basin = (_SQUARE + 1) / 2 * side_m
    return FleetProblem(basin, obstacles, crafts, steps=15, step_s=15.0, risk_budget=0.05)
