"""Sails many manoeuvres through the model at once, looking up the bends and current where each one is."""

from functools import cache
from typing import NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.mpc.compiled import Compiled, Value
from vaarweg.guidance.planners.mpc.model import Agility, ControlStep, Pose, advance, lags
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats

SAMPLES = 400  # of the guiding line, over the stretch that the ship can reach
_SHARES = np.linspace(0.0, 1.0, SAMPLES)
POSE, WATER = len(Pose._fields), 3  # the rows of one step
BATCH = 32  # many manoeuvres are padded to a multiple of this, because each number needs its own function
SHARED_SHAPES = {
    "ship": (len(Agility._fields), 1),
    "stations": (2, 1),
    "directions": (SAMPLES, 1),
    "currents": (SAMPLES, 1),
}


class Rollouts(NamedTuple):
    poses: Pose  # [manoeuvre, moment], the start included
    legs: ControlStep  # [manoeuvre, step]


def roll_out(
    passage: Passage,
    ship: Agility,
    start: Pose,
    offsets_m: Floats,
    speeds_mps: Floats,
    durations_s: Floats,
    drift_mps: float,
) -> Rollouts:
    """Offsets and mean speeds are indexed [manoeuvre, step]."""
    drift_m = (passage.fastest_current_mps + abs(drift_mps)) * passage.tuning.horizon_s
    from_m = start.along_m - drift_m
    to_m = start.along_m + 1.2 * passage.reach_m + abs(drift_mps) * passage.tuning.horizon_s
    if not passage.fastest_current_mps and passage.line.is_straight(from_m, to_m):
        return _straight_on(ship, start, ControlStep(offsets_m, speeds_mps, durations_s, 0.0, drift_mps))
    stations_m = from_m + (to_m - from_m) * _SHARES
    count = len(offsets_m)
    padded = np.minimum(np.arange(count if count <= 4 else -(-count // BATCH) * BATCH), count - 1)
    result = _function(len(padded))(
        ship=np.array(ship),
        start=np.array(start),
        offsets=offsets_m[padded].T,
        speeds=speeds_mps[padded].T,
        durations=durations_s,
        stations=stations_m[:2],
        directions=passage.line.directions(stations_m),
        currents=passage.current(stations_m)[0] + drift_mps,
    )
    *poses, curvature, current_mps, lead = result.reshape(STEPS + 1, POSE + WATER, -1)[..., :count].transpose(
        1, 2, 0
    )
    legs = ControlStep(offsets_m, speeds_mps, durations_s, curvature[:, 1:], current_mps[:, 1:], lead[:, 1:])
    return Rollouts(Pose(*poses), legs)


def _straight_on(ship: Agility, start: Pose, legs: ControlStep) -> Rollouts:
    """With nothing to look up, a whole rollout is one flat run of scalar operations."""
    constants, batches = np.array((*ship, *start, legs.current_mps)), []
    offsets, speeds = legs.offset_m, legs.speed_mps
    while len(offsets):  # in powers of two, because each count keeps a function of its own in memory
        count = min(BATCH, 1 << len(offsets).bit_length() - 1)
        batch = {"offsets": offsets[:count], "speeds": speeds[:count]}
        batches.append(_straight(count)(constants=constants, durations=legs.duration_s, **batch))
        offsets, speeds = offsets[count:], speeds[count:]
    poses = np.concatenate(batches)
    nothing = np.zeros(legs.offset_m.shape)
    legs = legs._replace(curvature=nothing, current_mps=nothing + legs.current_mps, lead=nothing)
    return Rollouts(Pose(*poses.reshape(-1, len(Pose._fields), STEPS + 1).transpose(1, 0, 2)), legs)


@cache
def _straight(count: int) -> Compiled:
    return Compiled(_one_straight().map("straight", "serial", count, ["constants", "durations"], []))


@cache
def _one_straight() -> Value:
    constants = casadi.SX.sym("constants", len(Agility._fields) + len(Pose._fields) + 1)
    durations, offsets, speeds = (casadi.SX.sym(name, STEPS) for name in ("durations", "offsets", "speeds"))
    pose, leg = casadi.SX.sym("pose", len(Pose._fields)), casadi.SX.sym("leg", 3)
    ship, drift_mps = constants[: len(Agility._fields)].elements(), constants[-1]
    control = ControlStep(leg[0], leg[1], leg[2], 0.0, drift_mps)
    following = advance(Agility(*ship), Pose(*pose.elements()), control)
    step = casadi.Function("step", [constants, pose, leg], [casadi.vertcat(*following)])
    poses = [constants[len(Agility._fields) : -1]]
    for k in range(STEPS):
        poses.append(step(constants, poses[-1], casadi.vertcat(offsets[k], speeds[k], durations[k])))
    inputs, names = [constants, durations, offsets, speeds], ["constants", "durations", "offsets", "speeds"]
    return casadi.Function("straight", inputs, [casadi.horzcat(*poses).T], names, ["poses"])


@cache
def _function(count: int) -> Compiled:
    steered = dict.fromkeys(("offsets", "speeds"), (count, STEPS))
    inputs = _symbols(start=(len(Pose._fields), 1), **steered, durations=(STEPS, 1), **SHARED_SHAPES)
    start, offsets, speeds, durations, *shared = inputs.values()
    step = _step(count)
    rows: list[Value] = [casadi.repmat(value, count, 1) for value in casadi.vertsplit(start)]
    rows += [casadi.DM.zeros(count)] * WATER
    for k in range(STEPS):
        rows += step(*rows[-POSE - WATER : -WATER], offsets[:, k], speeds[:, k], durations[k], *shared)
    output = casadi.vertcat(*rows)
    return Compiled(casadi.Function("roll_out", [*inputs.values()], [output], [*inputs], ["rows"]))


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
    # Off the line a ship passes more of a bend, or less, than it sails. A few passes settle how much.
    straight_m = passed_m = run_m * casadi.cos(pose.deviation)
    halfway_m = pose.cross_track_m + run_m / 2 * pose.deviation
    for _ in range(3):
        per_m = (look_up(directions, pose.along_m + passed_m) - direction) / passed_m
        passed_m = straight_m / casadi.fmax(1 - per_m * halfway_m, 0.3)
    agility = Agility(*casadi.vertsplit(ship))
    lag_s, skid_m = lags(agility, speed_mps, current_mps)
    lead_m = (speed_mps + current_mps) * lag_s / casadi.fmax(1 - per_m * halfway_m, 0.3) + skid_m
    ahead = sum(look_up(directions, pose.along_m + share * passed_m + lead_m) for share in (0.2, 0.8)) / 2
    lead = ahead - direction - per_m * passed_m / 2
    leg = ControlStep(offset_m, speed_mps, duration_s, per_m * passed_m / run_m, current_mps, lead)
    following = advance(agility, pose, leg)
    return casadi.Function("step", inputs, [*following, leg.curvature, current_mps, lead])


def _symbols(**shapes: tuple[int, int]) -> dict[str, Value]:
    return {name: casadi.MX.sym(name, *shape) for name, shape in shapes.items()}
