"""The ship under LOS guidance, in the frame of its route (equation 3), with bends, current and limits."""

from typing import NamedTuple

import casadi

from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.routing.passage import Passage


class Agility(NamedTuple):
    offset_m: Value
    steepest: Value
    response_s: Value
    turn_radius_m: Value
    steerage_mps: Value

    @classmethod
    def of(cls, passage: Passage) -> "Agility":
        vessel, tuning = passage.vessel, passage.tuning
        return cls(
            tuning.offset_m, tuning.steepest, vessel.response_s, vessel.min_turn_radius_m, vessel.steerage_mps
        )


class Pose(NamedTuple):
    along_m: Value
    cross_track_m: Value
    deviation: Value  # of the course through the water from the guiding line


class ControlStep(NamedTuple):
    """One step of the horizon: what the ship steers for, and the bend and current there."""

    offset_m: Value
    speed_mps: Value
    duration_s: Value
    curvature: Value  # how far the guiding line turns for each metre that is sailed
    current_mps: Value


def advance(ship: Agility, pose: Pose, leg: ControlStep) -> Pose:
    """One step. The lag is integrated exactly, because a step may be longer than it."""
    run_m, drift_m = leg.speed_mps * leg.duration_s, leg.current_mps * leg.duration_s
    halfway_m = pose.cross_track_m + run_m / 2 * pose.deviation
    wanted = ship.steepest * casadi.tanh((leg.offset_m - halfway_m) / ship.offset_m)
    lags = leg.duration_s / ship.response_s
    reached = 1 - casadi.exp(-lags)
    bend = leg.curvature * (run_m + drift_m)

    swing = (wanted - pose.deviation) * reached + bend
    most = casadi.sqrt(leg.speed_mps**2 + ship.steerage_mps**2) * leg.duration_s / ship.turn_radius_m
    turn = _saturated(swing, most) - bend
    mean = pose.deviation + turn * (1 / reached - 1 / lags)
    return Pose(
        pose.along_m + run_m * casadi.cos(mean) + drift_m + bend * halfway_m,
        pose.cross_track_m + run_m * casadi.sin(mean),
        pose.deviation + turn,
    )


def _saturated(value: Value, limit: Value) -> Value:
    """A smooth clip. Squares and roots are much cheaper than powers."""
    eighth_power = (((value / limit) ** 2) ** 2) ** 2
    return value / casadi.sqrt(casadi.sqrt(casadi.sqrt(1 + eighth_power)))
