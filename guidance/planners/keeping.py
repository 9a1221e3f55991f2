"""A plan is kept for a few cycles, while all is as it was when the plan was made."""

from collections.abc import Set

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.forecast import Forecast
from vaarweg.guidance.planners.mpc.manoeuvres import continued
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.risk import within_budget
from vaarweg.nautical.geometry import interpolate
from vaarweg.nautical.tracks import Track


def may_be_kept(situation: Situation, plan: Plan, conflicts: Set[int]) -> bool:
    """Only with room for error: a slow hull soon leaves its plan, and a silent ship will not help."""
    passage, vessel, tuning = situation.passage, situation.passage.vessel, situation.passage.tuning
    if situation.hold or any(ship.mmsi in conflicts and not ship.cooperates for ship in situation.neighbours):
        return False
    soon = (
        plan.track.times <= plan.track.times[0] + 2 * tuning.keep_plan_cycles * tuning.period_s
    )  # and to mend it
    (port_m, starboard_m), cross_track_m = passage.room(plan.along_m[soon]), plan.cross_track_m[soon]
    spare_m = np.minimum(cross_track_m - port_m, starboard_m - cross_track_m).min()
    steers_well = plan.speeds_mps[soon].min() > tuning.slowest_wait * vessel.speed_mps
    return bool(steers_well and spare_m > tuning.keep_beams * vessel.hull.beam_m)


class KeptPlan:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        tuning, self._plan, self._asked = situation.passage.tuning, plan, _asked(situation)
        self._times, self._most_mps = situation.times, speed_range_mps(situation)[1]
        hulls = [situation.passage.vessel.hull, *(ship.hull for ship in situation.neighbours)]
        self._forecast = Forecast(_tracks(situation, plan), hulls, tuning, tuning.keep_plan_cycles)

    def sailed_on(self, now: Situation) -> Plan | None:
        """The same offsets and speeds, from where the ship really is. None when it must plan again."""
        if (
            not self._forecast.is_fresh(now.fix.time_s)
            or _asked(now) != self._asked
            or self._may_go_faster(now)
        ):
            return None
        plan = continued(now).plan()
        holds = self._is_on_its_line(now, plan) and self._forecast.holds(_tracks(now, plan))
        return plan if holds and within_budget(now, plan) else None

    def _may_go_faster(self, now: Situation) -> bool:
        """A speed limit has eased. One that has become stricter slows the kept plan too."""
        eased_mps = speed_range_mps(now)[1] - interpolate(now.times, self._times, self._most_mps)
        saved_steps = np.maximum(eased_mps, 0.0).sum() / now.passage.vessel.speed_mps
        return bool(saved_steps > now.passage.tuning.loyalty_steps)

    def _is_on_its_line(self, now: Situation, plan: Plan) -> bool:
        then_m = interpolate(
            plan.along_m, np.maximum.accumulate(self._plan.along_m), self._plan.cross_track_m
        )
        off_m = abs(plan.cross_track_m - then_m)[: len(then_m) - self._forecast.steps_passed(now.times)]
        return bool(off_m.max() <= now.passage.tuning.keep_beams * now.passage.vessel.hull.beam_m)


def _asked(situation: Situation) -> tuple[object, ...]:
    """Which ships and which constraints there are, whatever their numbers."""
    ships = [
        (ship.mmsi, ship.hull, ship.duty, ship.must_act, ship.cooperates) for ship in situation.neighbours
    ]
    constraints = [(type(each), each.reason) for each in constraints_of(situation)]
    return situation.passage, situation.hold, situation.held_speed_mps is None, ships, constraints


def _tracks(situation: Situation, plan: Plan) -> list[Track]:
    return [plan.track.at(situation.times), *(ship.track for ship in situation.neighbours)]
