"""A ship's particulars, and its state at one moment."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.handling import USUAL_PIVOT_LENGTHS, USUAL_RESPONSE_LENGTHS, Handling
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.particulars import MOTOR_SHIP, Particulars
from vaarweg.nautical.thrusters import TwinThrusters, estimated
from vaarweg.nautical.uncertainty import Accuracy

SLOWEST_RUDDER_S = 10.0


@dataclass(frozen=True)
class Vessel:
    name: str
    mmsi: int
    hull: Hull
    displacement_t: float
    speed_mps: float  # cruising speed through the water, which is never exceeded
    max_accel_mps2: float
    max_decel_mps2: float
    min_turn_radius_m: float
    particulars: Particulars = MOTOR_SHIP
    draught_m: float | None = None
    response_lag_s: float | None = None  # when it has been measured
    risk_budget: float | None = None  # the chance of contact that one plan may run
    accuracy: Accuracy = field(default_factory=Accuracy)
    blue_sign: bool = False  # shown wherever the route lies on the port side of a fairway
    least_gap_m: float | None = None  # to another hull, where the usual share of a beam is too much
    measured_thrusters: Mapping[str, float] = field(default_factory=dict, hash=False)
    tuning: Mapping[str, float] = field(default_factory=dict, hash=False)  # changes to its `Tuning`
    max_astern_mps: float = 0.0  # through the water. With 0 it never gets a negative order
    pivot_m: float | None = None  # when it has been measured
    helm_fade: float = 1.0  # see `Handling`
    throttle_lag_s: float | None = None  # when it has been measured
    air_draught_m: float | None = None  # without it, no bridge is taken as clear
    hand_back_s: float = 0.0  # how long before a lock the skipper gets the helm. With 0 Vaarweg sails through

    @cached_property
    def thrusters(self) -> TwinThrusters:
        """For a planner that orders thrust. What was not measured is estimated."""
        hull, mass_kg = self.hull, 1000 * self.displacement_t
        accel_mps2 = max(self.max_accel_mps2, self.max_decel_mps2)
        guess = estimated(
            hull.length_m, hull.beam_m, mass_kg, self.speed_mps, accel_mps2, self.min_turn_radius_m
        )
        return replace(guess, **self.measured_thrusters)

    @cached_property
    def response_s(self) -> float:
        """How long the heading lags behind an order, at the cruising speed."""
        by_rudder_s = self.helm_fade * USUAL_RESPONSE_LENGTHS * self.hull.length_m / self.speed_mps
        return self.response_lag_s or max(self._usual_lag_s, by_rudder_s)

    @cached_property
    def throttle_s(self) -> float:
        """How long the speed lags behind an order."""
        return self.throttle_lag_s or min(self.response_s, self._usual_lag_s)

    @property
    def _usual_lag_s(self) -> float:
        return 0.8 * math.sqrt(self.hull.length_m)  # by Froude's law

    @cached_property
    def handling(self) -> Handling:
        """As stated or estimated. Under way the ship corrects it."""
        pivot_m = USUAL_PIVOT_LENGTHS * self.hull.length_m if self.pivot_m is None else self.pivot_m
        return Handling(self.speed_mps, self.response_s, self.helm_fade, pivot_m)

    @cached_property
    def rudder_s(self) -> float:
        """How long a slow rudder takes to go hard over. No small turn shows it, so it is assumed."""
        return self.helm_fade * min(SLOWEST_RUDDER_S, 3 * math.sqrt(self.hull.length_m))

    @cached_property
    def steerage_mps(self) -> float:
        """A stopped ship can still turn as if it sailed at this speed."""
        return min(0.3, 0.1 * math.sqrt(self.hull.length_m))

    @property
    def stopping_s(self) -> float:
        return self.speed_mps / self.max_decel_mps2


@dataclass(frozen=True)
class Fix:
    """Our own ship's state, at the centre of the hull."""

    time_s: float
    position: Point
    heading: float
    speed_mps: float  # through the water, and negative astern
    drift_mps: float = 0.0  # ahead, by a current or wind that the chart does not have
    sway_mps: float = 0.0  # to starboard
    rate_of_turn: float = 0.0
    leeway_mps: float = 0.0  # the lasting part of the sway, which the ship steers against
    handling: Handling | None = None  # as the ship has shown it under way


@dataclass(frozen=True)
class Thrust:
    """Of twin thrusters, each from -1 for full astern to 1 for full ahead."""

    port: float
    starboard: float


@dataclass(frozen=True)
class Order:
    """What the autopilot is asked for."""

    time_s: float
    heading: float | None  # None: not known, so hold the present heading
    speed_mps: float  # through the water
    thrust: Thrust | None = None  # from a planner that orders it. Then the two above are only displayed
