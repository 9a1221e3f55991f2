"""The costs of a plan (equations 5 to 8), for the lattice and the solver alike.

Each is a rate, with 1 the cost of not moving, so a plan's cost reads as seconds of delay. Offsets are in
units of `Tuning.offset_m` and speeds are factors of the cruising speed. `maths` is NumPy or CasADi.
"""

from typing import NamedTuple

from vaarweg.guidance.planners.mpc.compiled import Value

SLOWING = 0.5  # Ks
THROTTLE = 3.0  # keeps the engine from hunting
PLAIN_OFFSET_CHANGE = 0.08  # a smaller change than this is hard to see from another ship
PLAIN_SPEED_CHANGE = 0.1
UNCLEAR_OFFSET = 0.02
UNCLEAR_SPEED = 0.01
INTRUSION = 10.0  # per beam squared of margin given up


class Weights(NamedTuple):
    risk: Value  # K
    steering: Value  # Ky
    off_route: Value
    to_port: Value


class Move(NamedTuple):
    """What the ship does in one step of the horizon."""

    steps: Value  # its duration: the first is longer or shorter than a whole step
    off_route: Value
    offset_change: Value
    speed_factor: Value  # the mean
    speed_change: Value


def discount(step: Value) -> Value:
    """Far risks are less certain (equation 5)."""
    return (1 + 0.2 * step) ** -0.5


def risk(maths: Value, ahead: Value, aside: Value) -> Value:
    """Equation 5, with the distances in units of the neighbour's domain."""
    return maths.exp(-(ahead**2 + aside**2) / 2)


def intrusion(maths: Value, beams_short: Value) -> Value:
    """A margin costs nothing once it is kept."""
    return INTRUSION * (beams_short > 0) * beams_short**2


def effort(maths: Value, weights: Weights, move: Move) -> Value:
    """Equation 7, and the two things that bring a ship back: time lost and distance from the route."""
    lost = 1 - move.speed_factor
    distance = maths.sqrt(move.off_route**2 + 0.25) - 0.5
    changing = weights.steering * move.offset_change**2 + THROTTLE * move.speed_change**2 / move.steps
    return changing + move.steps * (SLOWING * lost**2 + lost + weights.off_route * distance)


def behaviour(maths: Value, weights: Weights, move: Move) -> Value:
    """Equation 8: a change is either none or plain to see, and rather to starboard than to port."""
    change, lost = move.offset_change / PLAIN_OFFSET_CHANGE, (1 - move.speed_factor) / PLAIN_SPEED_CHANGE
    unclear = UNCLEAR_OFFSET * (1 - maths.exp(-(change**2)))
    unclear += UNCLEAR_SPEED * (1 - maths.exp(-(lost**2))) * move.steps
    return unclear + weights.to_port * (1 - maths.tanh(change + 3)) / 2


def regaining_s(speed_factor: Value, from_rest_s: Value) -> Value:
    """The delay still to come after the horizon, while the ship speeds up."""
    return from_rest_s * (1 - speed_factor) ** 2 / 2
