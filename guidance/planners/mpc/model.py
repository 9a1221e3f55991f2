"""The ship under LOS guidance, in the frame of its route (equation 3), with bends, current and limits."""

from typing import NamedTuple

import casadi

from vaarweg.guidance.los import ASTERN_FROM, MOST_SKID, handling_of
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.handling import LEAST_FLOW


class Agility(NamedTuple):
    offset_m: Value
    steepest: Value
    response_s: Value
    turn_radius_m: Value
    steerage_mps: Value
    cruising_mps: Value
    helm_fade: Value
    pivot_m: Value

    @classmethod
    def of(cls, situation: Situation) -> "Agility":
        vessel, tuning = situation.passage.vessel, situation.passage.tuning
        ship = handling_of(situation.passage, situation.fix)
        radius_m = vessel.min_turn_radius_m * (1 + tuning.rudder_reserve * ship.helm_fade)
        turning = ship.response_s, radius_m, vessel.steerage_mps
        return cls(
            tuning.offset_m, tuning.steepest, *turning, ship.cruising_mps, ship.helm_fade, ship.pivot_m
        )


class Pose(NamedTuple):
    along_m: Value
    cross_track_m: Value
    deviation: Value  # of the heading from the guiding line, but for the angle into a cross current
    rate_of_turn: Value


class ControlStep(NamedTuple):
    """One step of the horizon: what the ship steers for, and the bend and current there."""

    offset_m: Value
    speed_mps: Value
    duration_s: Value
    curvature: Value  # how far the guiding line turns for each metre that is sailed
    current_mps: Value
    lead: Value = 0.0  # how far the line has turned at the place that the ship steers by


def advance(ship: Agility, pose: Pose, leg: ControlStep) -> Pose:
    """One step. The heading's critically damped answer is integrated exactly, since a step may be long."""
    run_m, drift_m = leg.speed_mps * leg.duration_s, leg.current_mps * leg.duration_s
    bend = leg.curvature * (run_m + drift_m)
    lag_s, skid_m = lags(ship, leg.speed_mps, leg.current_mps)
    halfway_m = pose.cross_track_m + run_m / 2 * pose.deviation - ship.pivot_m * bend / 2
    off_m = leg.offset_m - halfway_m - ship.pivot_m * (pose.deviation - skid_m * leg.curvature)
    way, bend_rate = 1 - 2 * (leg.speed_mps < -ASTERN_FROM * ship.steerage_mps), bend / leg.duration_s
    wanted = leg.lead - lag_s * bend_rate + way * ship.steepest * casadi.tanh(off_m / ship.offset_m)

    # The error and the rate of turn from the line, with time counted in half lags.
    span, error, rate = (
        2 * leg.duration_s / lag_s,
        pose.deviation - wanted,
        lag_s / 2 * (pose.rate_of_turn - bend_rate),
    )
    left, slope = casadi.exp(-span), error + rate
    free_turn, free_rate = (error + slope * span) * left - error, (rate - slope * span) * left
    free_mean = -(free_rate - rate + 2 * free_turn) / span - error

    most = casadi.sqrt(leg.speed_mps**2 + ship.steerage_mps**2) / ship.turn_radius_m
    turn = _saturated(free_turn + bend, most * leg.duration_s) - bend
    mean, swept_m = pose.deviation + free_mean + (turn - free_turn) / 2, ship.pivot_m * (turn + bend)
    sin, cos = casadi.sin(mean), casadi.cos(mean)
    return Pose(
        pose.along_m + run_m * cos + swept_m * sin + drift_m + bend * halfway_m,
        pose.cross_track_m + run_m * sin - swept_m * cos,
        pose.deviation + turn,
        _saturated(2 * free_rate / lag_s + bend_rate, most),
    )


def lags(ship: Agility, speed_mps: Value, current_mps: Value) -> tuple[Value, Value]:
    """The response time, and how far ahead on a bend the line has the direction of the skidding hull."""
    flow = casadi.fmax(casadi.fabs(speed_mps) / ship.cruising_mps, LEAST_FLOW)
    carried = (speed_mps + current_mps) / casadi.fmax(speed_mps, ship.steerage_mps)
    skid_m = ship.pivot_m * casadi.fmin(casadi.fmax(carried, 0), MOST_SKID)
    return ship.response_s * (1 - ship.helm_fade + ship.helm_fade / flow), skid_m


def _saturated(value: Value, limit: Value) -> Value:
    """A smooth clip. Squares and roots are much cheaper than powers."""
    eighth_power = (((value / limit) ** 2) ** 2) ** 2
    return value / casadi.sqrt(casadi.sqrt(casadi.sqrt(1 + eighth_power)))
