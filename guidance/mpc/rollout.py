"""Sails many manoeuvres through the model at once, looking up the bends and current where each one is."""

from functools import cache
from typing import NamedTuple

import casadi
import numpy as np

from guidance.mpc.compiled import Compiled, Value
from guidance.mpc.model import Agility, Leg, Pose, advance
from guidance.passage import Passage
from guidance.scales import STEPS
from nautical.geometry import Floats

SAMPLES = 400  # of the guiding line, over the stretch that she can reach


class Rollouts(NamedTuple):
    poses: Pose  # [manoeuvre, moment], the start included
    legs: Leg  # [manoeuvre, step]


def roll_out(passage: Passage, start: Pose, offsets_m: Floats, speeds_mps: Floats, durations_s: Floats) -> Rollouts:
    """Offsets and mean speeds are indexed [manoeuvre, step]."""
    drift_m = passage.fastest_current_mps * passage.scales.horizon_s
    stations_m = start.along_m + np.linspace(-drift_m, 1.2 * passage.reach_m, SAMPLES)
    result = _function(len(offsets_m))(
        ship=np.array(Agility.of(passage)),
        start=np.array(start),
        offsets=offsets_m.T,
        speeds=speeds_mps.T,
        durations=durations_s,
        stations=stations_m[:2],
        directions=passage.line.directions(stations_m),
        currents=passage.current(stations_m)[0],
    )
    *poses, curvature, current_mps = result.reshape(STEPS + 1, 5, -1).transpose(1, 2, 0)
    return Rollouts(Pose(*poses), Leg(offsets_m, speeds_mps, durations_s, curvature[:, 1:], current_mps[:, 1:]))


@cache
def _function(count: int) -> Compiled:
    shapes = {
        "ship": (len(Agility._fields), 1),
        "start": (len(Pose._fields), 1),
        "offsets": (count, STEPS),
        "speeds": (count, STEPS),
        "durations": (STEPS, 1),
        "stations": (2, 1),
        "directions": (SAMPLES, 1),
        "currents": (SAMPLES, 1),
    }
    inputs: list[Value] = [casadi.MX.sym(name, *shape) for name, shape in shapes.items()]
    ship, start, offsets, speeds, durations, stations, directions, currents = inputs
    agility, first_m, spacing_m = Agility(*casadi.vertsplit(ship)), stations[0], stations[1] - stations[0]

    def look_up(table: Value, along_m: Value) -> Value:
        place = casadi.fmin(casadi.fmax((along_m - first_m) / spacing_m, 0), SAMPLES - 1.001)
        below = casadi.floor(place)
        value = table[below]
        return value + (place - below) * (table[below + 1] - value)

    pose = Pose(*(casadi.repmat(value, count, 1) for value in casadi.vertsplit(start)))
    rows = [*pose, casadi.MX(casadi.DM.zeros(2 * count))]
    for step in range(STEPS):
        speed_mps, duration_s, current_mps = speeds[:, step], durations[step], look_up(currents, pose.along_m)
        run_m = (speed_mps + current_mps) * duration_s
        run_m += 1e-3 * spacing_m * (run_m**2 < 1e-12)
        # Off the line she passes more of a bend, or less, than she sails. A few passes settle how much.
        direction, passed_m = look_up(directions, pose.along_m), run_m * casadi.cos(pose.deviation)
        straight_m, halfway_m = passed_m, pose.cross_track_m + run_m / 2 * pose.deviation
        for _ in range(3):
            per_m = (look_up(directions, pose.along_m + passed_m) - direction) / passed_m
            passed_m = straight_m / casadi.fmax(1 - per_m * halfway_m, 0.3)
        curvature = per_m * passed_m / run_m
        pose = advance(agility, pose, Leg(offsets[:, step], speed_mps, duration_s, curvature, current_mps))
        rows += [*pose, curvature, current_mps]
    return Compiled(casadi.Function("roll_out", inputs, [casadi.vertcat(*rows)], list(shapes), ["rows"]))
