"""What one step costs a vessel alone: equations 4 to 9, with its limits and the banks as soft constraints."""

from typing import NamedTuple

import casadi

from vaarweg.guidance.planners.close.model import Boat, BoatState, Control
from vaarweg.guidance.planners.mpc.compiled import Value

CONTOUR = 0.3  # for a length off the line
LAG = 0.02  # for a length behind the path parameter
SPEED = 2.0  # for not moving
HEADING = 0.5
TURN = 0.1
THRUST = 0.1
LIMIT = 100.0  # for the whole speed or rate of turn beyond what is allowed
BANK = 100.0  # for a beam
HULL = 300.0  # for a beam short of the gap to another ship


class Reference(NamedTuple):
    """The guiding line's tangent abreast of the seed, and the limits there, in the units of `BoatState`."""

    east: Value
    north: Value
    direction: Value
    sin: Value
    cos: Value
    along: Value
    home: Value  # the offset to hold
    port_limit: Value
    starboard_limit: Value
    slowest: Value
    fastest: Value


def shortfall(amount: Value) -> Value:
    """A soft constraint that `amount` be negative, to be multiplied by a weight such as HULL."""
    return casadi.fmax(amount, 0) ** 2


def tracking(state: BoatState, line: Reference) -> Value:
    """Without the soft constraints."""
    contour, lag = _errors(state, line)
    cost = CONTOUR * (contour - line.home) ** 2 + LAG * lag**2 + SPEED * (state.surge - line.fastest) ** 2
    return cost + HEADING * (state.heading - line.direction) ** 2 + TURN * state.turn**2


def sailing(boat: Boat, state: BoatState, line: Reference) -> Value:
    cost, deviation = tracking(state, line), state.heading - line.direction
    contour, _ = _errors(state, line)
    cost += LIMIT * (_outside(state.surge, line.slowest, line.fastest) + _outside(state.turn, -1, 1))
    swing = casadi.sin(deviation) / 2
    banks = sum(_outside(contour + end, line.port_limit, line.starboard_limit) for end in (swing, -swing))
    return cost + BANK * (boat.length_m / boat.beam_m) ** 2 * banks


def effort(boat: Boat, state: BoatState, control: Control) -> Value:
    """Of thrust beyond what holds the speed."""
    holding = state.surge / (2 * boat.surge_gain)
    return THRUST * ((control.port - holding) ** 2 + (control.starboard - holding) ** 2)


def _errors(state: BoatState, line: Reference) -> tuple[Value, Value]:
    """Of contour and lag."""
    east, north = state.east - line.east, state.north - line.north
    lag = state.progress - line.along - east * line.sin - north * line.cos
    return east * line.cos - north * line.sin, lag


def _outside(value: Value, least: Value, most: Value) -> Value:
    return (value - casadi.fmin(casadi.fmax(value, least), most)) ** 2
