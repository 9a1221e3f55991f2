"""The ship under LOS guidance, in the frame of her route (equation 3), with bends, current and limits."""

from functools import cache
from typing import NamedTuple

import casadi
import numpy as np

from guidance.mpc.compiled import Compiled, Value
from guidance.passage import Passage
from guidance.scales import STEEPEST_APPROACH, STEPS
from nautical.geometry import Floats


class Agility(NamedTuple):
    offset_m: Value
    response_s: Value
    turn_radius_m: Value
    steerage_mps: Value

    @classmethod
    def of(cls, passage: Passage) -> "Agility":
        vessel = passage.vessel
        return cls(passage.scales.offset_m, vessel.response_s, vessel.min_turn_radius_m, vessel.steerage_mps)


class Pose(NamedTuple):
    along_m: Value
    cross_track_m: Value
    deviation: Value  # of her course through the water from the guiding line


class Leg(NamedTuple):
    """One step of the horizon: what she steers for, and the water that she does it in."""

    offset_m: Value
    speed_mps: Value
    duration_s: Value
    curvature: Value
    current_mps: Value


def advance(ship: Agility, pose: Pose, leg: Leg) -> Pose:
    """One step. The lag is integrated exactly, because a step may be longer than it."""
    run_m, drift_m = leg.speed_mps * leg.duration_s, leg.current_mps * leg.duration_s
    halfway_m = pose.cross_track_m + run_m / 2 * pose.deviation
    wanted = STEEPEST_APPROACH * casadi.tanh((leg.offset_m - halfway_m) / ship.offset_m)
    lags = leg.duration_s / ship.response_s
    reached = 1 - casadi.exp(-lags)
    bend = leg.curvature * (run_m + drift_m)

    swing = (wanted - pose.deviation) * reached + bend
    most = casadi.sqrt(leg.speed_mps**2 + ship.steerage_mps**2) * leg.duration_s / ship.turn_radius_m
    turn = swing / casadi.sqrt(casadi.sqrt(casadi.sqrt(1 + (swing / most) ** 8))) - bend
    mean = pose.deviation + turn * (1 / reached - 1 / lags)
    return Pose(
        pose.along_m + run_m * casadi.cos(mean) + drift_m + bend * halfway_m,
        pose.cross_track_m + run_m * casadi.sin(mean),
        pose.deviation + turn,
    )


def roll_out(ship: Agility, start: Pose, legs: Floats) -> Pose:
    """From legs as [manoeuvre, step, field] to poses as [manoeuvre, moment], the start included."""
    poses = _rollouts(len(legs))(ship=np.array(ship), start=np.array(start), legs=legs)
    return Pose(*poses.reshape(len(legs), STEPS + 1, 3).transpose(2, 0, 1))


def symbols(count: int) -> Value:
    return casadi.SX.sym("symbol", count)


@cache
def _rollout() -> Value:
    ship, start = symbols(len(Agility._fields)), symbols(len(Pose._fields))
    legs = [symbols(len(Leg._fields)) for _ in range(STEPS)]
    poses = [Pose(*start.elements())]
    for leg in legs:
        poses.append(advance(Agility(*ship.elements()), poses[-1], Leg(*leg.elements())))
    result = casadi.vertcat(*(value for pose in poses for value in pose))
    return casadi.Function(
        "rollout", [ship, start, casadi.vertcat(*legs)], [result], ["ship", "start", "legs"], ["poses"]
    )


@cache
def _rollouts(count: int) -> Compiled:
    return Compiled(_rollout().map("rollouts", "serial", count, [0, 1], []))
