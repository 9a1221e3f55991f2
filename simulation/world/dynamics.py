"""The ideal hull: the planner's own model, under a heading-and-speed autopilot."""

import math

from vaarweg.nautical.geometry import Point, clamp, wrap
from vaarweg.nautical.vessel import Fix, Order, Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.world.wind import END_ON, sway_mps

YAW_LAG_SHARE = 1 / 4  # of the response time, which makes the heading loop critically damped


class Ship:
    def __init__(self, vessel: Vessel, waterway: Waterway, start: Fix) -> None:
        self.vessel, self._waterway = vessel, waterway
        self.state = start
        self.rate_of_turn = 0.0
        self.blown = Point(0.0, 0.0)  # the velocity from the wind

    @property
    def carried(self) -> Point:
        """The velocity from current and wind together."""
        current = self._waterway.current_at(self.state.position)
        return Point(current.east_m + self.blown.east_m, current.north_m + self.blown.north_m)

    @property
    def ground_velocity(self) -> Point:
        return self.carried.moved(self.state.heading, self.state.speed_mps, self.state.sway_mps)

    def feel_wind(self, at_rest: Point, for_s: float) -> None:
        """`at_rest` is how the ship would drift if it lay stopped and beam on."""
        state, was, share = self.state, self.blown, 1 - math.exp(-for_s / self.vessel.response_s)
        ahead_mps, aside_mps = at_rest.seen_from(Point(0.0, 0.0), state.heading)
        soon = Point(0.0, 0.0).moved(
            state.heading, END_ON * ahead_mps, float(sway_mps(aside_mps, state.speed_mps))
        )
        self.blown = Point(*(old + share * (new - old) for old, new in zip(was, soon, strict=True)))

    def advance(self, order: Order, to_s: float) -> None:
        vessel, now, step_s = self.vessel, self.state, to_s - self.state.time_s
        accel_mps2, wanted = self._demands(order)
        speed_mps = now.speed_mps + step_s * accel_mps2

        most = max(abs(speed_mps), vessel.steerage_mps) / vessel.min_turn_radius_m
        taken_up = min(1.0, step_s / (YAW_LAG_SHARE * self._response_s))
        self.rate_of_turn = clamp(self.rate_of_turn + taken_up * (wanted - self.rate_of_turn), -most, most)
        turn, skid_mps = self.rate_of_turn * step_s, -vessel.handling.pivot_m * self.rate_of_turn

        run_m = (now.speed_mps + speed_mps) / 2 * step_s
        position = drifted(
            now.position.moved(now.heading + turn / 2, run_m, skid_mps * step_s), self.carried, step_s
        )
        self.state = Fix(to_s, position, now.heading + turn, speed_mps, 0.0, skid_mps, self.rate_of_turn)

    @property
    def _response_s(self) -> float:
        return float(self.vessel.handling.response_at(self.state.speed_mps))

    def _demands(self, order: Order) -> tuple[float, float]:
        """The autopilot's acceleration, and the rate of turn that it wants."""
        vessel, now = self.vessel, self.state
        speed_mps = clamp(order.speed_mps, -vessel.max_astern_mps, vessel.speed_mps)
        wanted_mps2 = (speed_mps - now.speed_mps) / vessel.throttle_s
        turn = 0.0 if order.heading is None else wrap(order.heading - now.heading) / self._response_s
        return clamp(wanted_mps2, -vessel.max_decel_mps2, vessel.max_accel_mps2), turn


def drifted(position: Point, velocity: Point, span_s: float) -> Point:
    return Point(position.east_m + velocity.east_m * span_s, position.north_m + velocity.north_m * span_s)
