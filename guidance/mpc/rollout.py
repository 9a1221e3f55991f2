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
SHARED_SHAPES = {
    "ship": (len(Agility._fields), 1),
    "stations": (2, 1),
    "directions": (SAMPLES, 1),
    "currents": (SAMPLES, 1),
}


class Rollouts(NamedTuple):
    poses: Pose  # [manoeuvre, moment], the start included
    legs: Leg  # [manoeuvre, step]


def roll_out(
    passage: Passage,
    start: Pose,
    offsets_m: Floats,
    speeds_mps: Floats,
    durations_s: Floats,
    drift_mps: float,
) -> Rollouts:
    """Offsets and mean speeds are indexed [manoeuvre, step]."""
    drift_m = (passage.fastest_current_mps + abs(drift_mps)) * passage.scales.horizon_s
    stations_m = start.along_m + np.linspace(
        -drift_m, 1.2 * passage.reach_m + abs(drift_mps) * passage.scales.horizon_s, SAMPLES
    )
    result = _function(len(offsets_m))(
        ship=np.array(Agility.of(passage)),
        start=np.array(start),
        offsets=offsets_m.T,
        speeds=speeds_mps.T,
        durations=durations_s,
        stations=stations_m[:2],
        directions=passage.line.directions(stations_m),
        currents=passage.current(stations_m)[0] + drift_mps,
    )
    *poses, curvature, current_mps = result.reshape(STEPS + 1, 5, -1).transpose(1, 2, 0)
    return Rollouts(
        Pose(*poses), Leg(offsets_m, speeds_mps, durations_s, curvature[:, 1:], current_mps[:, 1:])
    )


@cache
def _function(count: int) -> Compiled:
    inputs = _symbols(
        start=(len(Pose._fields), 1),
        offsets=(count, STEPS),
        speeds=(count, STEPS),
        durations=(STEPS, 1),
        **SHARED_SHAPES,
    )
    start, offsets, speeds, durations, *shared = inputs.values()
    step = _step(count)
    rows: list[Value] = [
        *(casadi.repmat(value, count, 1) for value in casadi.vertsplit(start)),
        *[casadi.DM.zeros(count)] * 2,
    ]
    for k in range(STEPS):
        rows += step(*rows[-5:-2], offsets[:, k], speeds[:, k], durations[k], *shared)
    return Compiled(
        casadi.Function("roll_out", [*inputs.values()], [casadi.vertcat(*rows)], [*inputs], ["rows"])
    )


def _step(count: int) -> Value:
    """A function of its own, so that forty steps run the same few nodes from the processor's cache."""
    each = dict.fromkeys((*Pose._fields, "offset", "speed"), (count, 1))
    inputs = [*_symbols(**each, duration=(1, 1), **SHARED_SHAPES).values()]
    *state, offset_m, speed_mps, duration_s, ship, stations, directions, currents = inputs
    pose, first_m, spacing_m = Pose(*state), stations[0], stations[1] - stations[0]

    def look_up(table: Value, along_m: Value) -> Value:
        place = casadi.fmin(casadi.fmax((along_m - first_m) / spacing_m, 0), SAMPLES - 1.001)
        below = casadi.floor(place)
        value = table[below]
        return value + (place - below) * (table[below + 1] - value)

    current_mps, direction = look_up(currents, pose.along_m), look_up(directions, pose.along_m)
    run_m = (speed_mps + current_mps) * duration_s
    run_m += 1e-3 * spacing_m * (run_m**2 < 1e-12)
    # Off the line she passes more of a bend, or less, than she sails. A few passes settle how much.
    straight_m = passed_m = run_m * casadi.cos(pose.deviation)
    halfway_m = pose.cross_track_m + run_m / 2 * pose.deviation
    for _ in range(3):
        per_m = (look_up(directions, pose.along_m + passed_m) - direction) / passed_m
        passed_m = straight_m / casadi.fmax(1 - per_m * halfway_m, 0.3)
    leg = Leg(offset_m, speed_mps, duration_s, per_m * passed_m / run_m, current_mps)
    following = advance(Agility(*casadi.vertsplit(ship)), pose, leg)
    return casadi.Function("step", inputs, [*following, leg.curvature, current_mps])


def _symbols(**shapes: tuple[int, int]) -> dict[str, Value]:
    return {name: casadi.MX.sym(name, *shape) for name, shape in shapes.items()}
