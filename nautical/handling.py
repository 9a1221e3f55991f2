"""How a hull answers its helm: later as it slows, and about a point ahead of midships."""

from dataclasses import dataclass

from vaarweg.nautical.geometry import Numbers, at_least

USUAL_PIVOT_LENGTHS = 0.3
USUAL_RESPONSE_LENGTHS = 0.6  # sailed before the heading follows an order
LEAST_FLOW = 0.4  # of the cruising speed. Below it, the propeller's wash or a bow thruster does the steering


@dataclass(frozen=True)
class Handling:
    cruising_mps: float
    response_s: float  # how long the heading lags behind an order, at the cruising speed
    helm_fade: float  # the share of that lag which grows as the ship slows: 1 for a rudder, 0 for thrusters
    pivot_m: float  # ahead of midships. That point does not skid in a turn

    @property
    def settling_m(self) -> float:
        """The run before a turn has moved the stern the right way too. A hull with thrusters needs none."""
        return 2 * self.pivot_m + self.helm_fade * self.response_s * self.cruising_mps

    def response_at(self, speed_mps: Numbers) -> Numbers:
        flow = at_least(abs(speed_mps) / self.cruising_mps, LEAST_FLOW)
        return self.response_s * (1 - self.helm_fade + self.helm_fade / flow)
