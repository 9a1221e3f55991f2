"""How one vessel plans and negotiates, as one value.

Times and distances obey Froude's law (times go with the root of length), and the rest are ratios. So a scale
model needs no tuning of its own.
"""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np

from vaarweg.nautical.geometry import Floats, clamp
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Vessel

# The solvers are built once for all vessels, with these in them.
STEPS = 40
MOMENTS: Floats = np.arange(STEPS + 1.0)
HARD_STEPS = 5  # in which the gap within a convoy is a constraint, and checked. After them it is a cost
STEEPEST_APPROACH = math.radians(25)

# The guard refuses less water than this, however the planner is tuned.
LEAST_BEAMS = 0.6  # between hulls, in beams of the wider ship
LEAST_BANK_BEAMS = 0.1


def least_gap_m(own: Vessel, other: Hull) -> float:
    return own.least_gap_m or LEAST_BEAMS * max(own.hull.beam_m, other.beam_m)


@dataclass(frozen=True)
class Tuning:
    horizon_s: float
    period_s: float  # of the planning cycle
    look_ahead_m: float  # of LOS guidance
    steepest: float = STEEPEST_APPROACH  # the most that LOS guidance steers off the route's direction

    # Shares of the vessel's acceleration and braking.
    power_share: float = 0.95  # the rest is left to the autopilot
    braking_share: float = 0.7  # for a stop that is planned far ahead, so that a late start can be made up
    following_share: float = 0.8  # for a stop behind a ship that brakes as hard as any can
    rudder_reserve: float = 0.2  # plans turn this much more widely than a hull with a rudder can

    # Water to keep between hulls, in beams of the wider ship.
    give_way_beams: float = 1.3
    stand_on_beams: float = 0.9
    trusting_beams: float = 0.7  # while a cooperating ship crosses astern, and keeps the whole margin itself
    convoy_beams: float = 0.75  # each knows the plans of the others, and they sail at one speed
    bank_beams: float = 0.5  # to the bank, in own beams
    swept_pivots: float = 0.25  # more, where there is room: what the stern sweeps, in pivot distances
    ahead_lengths: float = 0.5  # a give-way ship does not cross close ahead of another (BPR 6.03(4))
    ahead_distances: float = 3.0  # the same, in passing distances, where the rules give one
    widest_passing: float = 0.7  # the largest passing distance, as a share of the widest offset
    astern_lengths: float = 0.75  # of the longer ship, where it may not overtake
    doubt_per_m: float = 0.04  # how far a silent ship may stray from its prediction, for each metre run
    most_doubt_beams: float = 1.5

    # The waiting place before a narrows. The nearest is the run that it needs to line up from the side.
    nearest_wait_look_aheads: float = 0.5
    furthest_wait_look_aheads: float = 4.0
    slowest_wait: float = (
        0.45  # of its speed. A hull with a rudder stands on only while it could wait at that
    )
    catch_up_responses: float = 3.0  # with a timetable. Any quicker, and the ship would overshoot

    # Shares of the cruising speed. The law says only "slow down".
    bridge_pace: float = 0.75  # at a movable bridge
    lock_pace: float = 0.5

    # Weights of the cost, in which 1 is the cost of not moving.
    risk_weight: float = 1.0  # K in the paper
    steering_weight: float = 0.3  # Ky
    rudder_weight: float = (
        5.0  # more, for each length of `settling_m`: a real rudder cannot follow quick changes
    )
    off_route_weight: float = 0.15
    to_port_weight: float = 0.02
    crossing_risk_weight: float = 0.35  # a sidestep behind the other ship saves a part of the slowing
    crossing_steering_weight: float = 0.35
    slowing_steering_weight: float = 1.2  # where slowing is preferred (section V-C)
    slowing_off_route_weight: float = 0.6
    helping_risk: float = 0.5  # the share of the risk that counts for a stand-on ship that must help
    unagreed_side_horizons: float = 0.03  # of delay, for passing a silent oncoming ship on the wrong side
    overspending_horizons: float = 0.25  # for each tenfold of the risk budget
    blocked_horizons: float = 2.0  # for ending up before something fixed
    blocked_beams: float = 6.0

    # When a plan and the duties are kept. The guard still checks the plan in every cycle.
    keep_plan_cycles: float = 7  # after the one that made it. Out of step with `explore_every`
    keep_duties_cycles: float = 3  # fewer, so that a new encounter gets its ruling in good time
    keep_beams: float = (
        0.25  # how far its first part may have moved: across the route, or from a ship near it
    )

    # When the planner looks for another manoeuvre.
    explore_every: float = 3  # cycles, while the plan still keeps its margins
    pinched_beams: float = 0.3  # short of a margin: look in the first round
    broken_beams: float = 2.0  # and in every round
    loyalty_steps: float = 0.25  # of delay: what a new manoeuvre must save to replace one already begun
    negligible_steps: float = 0.05  # of delay: smaller hazards need no solver

    # Negotiation.
    penalty: float = 0.02  # NADMM's beta
    relaxation: float = 0.9  # lambda
    settled_gap: float = 0.05  # between the planned and the shared track: scaled, and discounted like risk
    settled_gain: float = 0.02  # of a plan's cost
    patience_periods: float = 0.25  # the paper's deadlock timer
    moved_beams: float = 1.0  # a partner's plan that moves less than this is no reason to plan again

    # A convoy.
    pace: float = 0.85  # of the slowest ship's speed, so that each has some in reserve
    waiting_pace: float = 0.4  # while a follower lags
    lagging_lengths: float = 3.0  # from the nearest ship ahead, plus the run in the next steps
    lagging_steps: float = 2.0

    @classmethod
    def of(cls, vessel: Vessel, at_sea: bool = False, in_company: bool = False) -> "Tuning":
        """With the changes in `vessel.tuning`. Raises ValueError."""
        root_length = math.sqrt(vessel.hull.length_m)
        longest = 30 if in_company else 70  # to keep station, fine steps matter more than a far view
        whole_meeting_s = clamp(85 * vessel.speed_mps, 30 * root_length, longest * root_length)
        horizon_s = max(whole_meeting_s, 2 * vessel.stopping_s)
        # A power of two, so that the cycles of different ships begin together.
        period_s = 2.0 ** round(math.log2(min(whole_meeting_s / 64, 0.9 * vessel.response_s)))
        without_overshoot_m = vessel.speed_mps * max(
            3 * vessel.response_s, 1.5 * vessel.rudder_s, 2 * horizon_s / STEPS
        )
        look_ahead_m = max(1.25 * vessel.hull.length_m, without_overshoot_m)
        if at_sea:  # ships act sooner and pass further off
            return cls(1.6 * horizon_s, period_s, 3 * look_ahead_m)._changed_for(vessel)
        # A ship abreast of its leader has further to go round an obstacle.
        steepest = math.radians(38) if in_company else STEEPEST_APPROACH
        return cls(horizon_s, period_s, look_ahead_m, steepest)._changed_for(vessel)

    @classmethod
    def at_close_quarters(cls, vessel: Vessel) -> "Tuning":
        """Thrust is ordered with no loop around it, so the ship plans more often and less far."""
        root_length = math.sqrt(vessel.hull.length_m)
        horizon_s = max(12 * root_length, 2 * vessel.stopping_s)
        period_s = max(0.5, 2.0 ** round(math.log2(0.35 * root_length)))
        look_ahead_m = max(1.25 * vessel.hull.length_m, 3 * vessel.speed_mps * vessel.response_s)
        return cls(horizon_s, period_s, look_ahead_m)._changed_for(vessel)

    def _changed_for(self, vessel: Vessel) -> "Tuning":
        """The limit keeps a slip of the finger from making a run endless."""
        usual = asdict(self)
        for name, value in vessel.tuning.items():
            if name not in usual:
                raise ValueError(f"tuning.{name}: is not known. Choose from: {', '.join(usual)}")
            least, most = usual[name] / 10, 1.0 if name.endswith("_share") else 10 * usual[name]
            if not least <= value <= most:
                raise ValueError(f"tuning.{name}: should be from {least:.3g} to {most:.3g}")
        return replace(self, **vessel.tuning)

    def __str__(self) -> str:
        return "\n".join(f"{name} = {value:.4g}" for name, value in asdict(self).items())

    @property
    def step_s(self) -> float:
        return self.horizon_s / STEPS

    @property
    def offset_m(self) -> float:
        """The size of a large sidestep: D in equation 3."""
        return self.steepest * self.look_ahead_m

    @property
    def widest_offset_m(self) -> float:
        return 3 * self.offset_m

    @property
    def last_moment_s(self) -> float:
        """With this long to go, a stand-on ship can still stop or step aside."""
        return self.horizon_s / 2

    def times_from(self, now_s: float) -> Floats:
        """Now, and then moments fixed to the clock, so that one plan carries over exactly to the next."""
        times = self.step_s * (math.floor(now_s / self.step_s + 0.25) + MOMENTS)
        times[0] = now_s
        return times
