"""The scenario keys that make the simulated world differ from what the core assumes."""

import math
import random
from dataclasses import replace
from enum import StrEnum
from typing import Annotated

from pydantic import Field

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Number
from vaarweg.nautical.vessel import Vessel

Factor = Annotated[Number, Field(ge=0.2, le=5)]


class HullModel(StrEnum):
    IDEAL = "ideal"  # the planner's own model
    MMG = "mmg"


class GnssSettings(Settings):
    """Standard deviations, on each axis. The defaults are for a receiver with no corrections."""

    position_m: Number = Field(default=1.5, ge=0, le=100)  # it wanders
    heading_deg: Number = Field(default=0.5, ge=0, le=30)  # and so does this
    wander_s: Number = Field(default=60.0, ge=0.1, le=86_400)
    jitter_m: Number = Field(default=0.3, ge=0, le=100)  # new in each fix
    velocity_mps: Number = Field(default=0.05, ge=0, le=5)
    rate_hz: Number = Field(default=1.0, ge=0.5, le=50)


class WindSettings(Settings):
    speed_mps: Number = Field(ge=0, le=40)
    gusts: Number = Field(default=0.2, ge=0, le=1)  # the standard deviation, as a share of the speed
    gust_s: Number = Field(default=20.0, ge=0.1, le=3600)


class DynamicsSettings(Settings):
    """The truth, as factors on the figures that the core is given."""

    response: Factor = 1.0
    acceleration: Factor = 1.0
    braking: Factor = 1.0
    turn_radius: Factor = 1.0

    def true_of(self, vessel: Vessel) -> Vessel:
        return replace(
            vessel,
            response_lag_s=self.response * vessel.response_s,
            throttle_lag_s=self.response * vessel.throttle_s,
            max_accel_mps2=self.acceleration * vessel.max_accel_mps2,
            max_decel_mps2=self.braking * vessel.max_decel_mps2,
            min_turn_radius_m=self.turn_radius * vessel.min_turn_radius_m,
        )


class Wander:
    """A first-order Gauss-Markov process: an error that forgets itself over `memory_s`."""

    def __init__(self, sigma: float, memory_s: float, chance: random.Random) -> None:
        self._sigma, self._memory_s, self._chance = sigma, memory_s, chance
        self._time_s, self._value = 0.0, chance.gauss(0.0, sigma)

    def at(self, time_s: float) -> float:
        if time_s > self._time_s:
            kept = math.exp((self._time_s - time_s) / self._memory_s)
            self._value = self._chance.gauss(kept * self._value, self._sigma * math.sqrt(1 - kept**2))
            self._time_s = time_s
        return self._value
