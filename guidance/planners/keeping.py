"""A plan is kept for a few cycles, while all is as it was when the plan was made."""

from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.forecast import Forecast
from vaarweg.guidance.planners.mpc.manoeuvres import carried_over, sail
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.risk import within_budget
from vaarweg.nautical.geometry import interpolate
from vaarweg.nautical.tracks import Track


class KeptPlan:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        passage, self._plan, self._asked = situation.passage, plan, _asked(situation)
        self._times, self._most_mps = situation.times, speed_range_mps(situation)[1]
        hulls = [passage.vessel.hull, *(ship.hull for ship in situation.neighbours)]
        self._forecast = Forecast(
            _tracks(situation, plan), hulls, passage.tuning, passage.tuning.keep_plan_cycles
        )

    def sailed_on(self, now: Situation) -> Plan | None:
        """The same offsets and speeds, from where the ship really is. None when it must plan again."""
        if not (self._forecast.is_fresh(now.fix.time_s) and _asked(now) == self._asked):
            return None
        changed_mps = speed_range_mps(now)[1] - interpolate(now.times, self._times, self._most_mps)
        if abs(changed_mps).max() > now.passage.tuning.keep_speed * now.passage.vessel.speed_mps:
            return None
        offsets_m, speeds_mps = carried_over(now, self._plan)
        plan = sail(now, offsets_m[None], speeds_mps[None]).plan()
        return plan if self._forecast.holds(_tracks(now, plan)) and within_budget(now, plan) else None


def _asked(situation: Situation) -> tuple[object, ...]:
    """Which ships and which constraints there are, whatever their numbers."""
    ships = [
        (ship.mmsi, ship.hull, ship.duty, ship.must_act, ship.cooperates) for ship in situation.neighbours
    ]
    constraints = [(type(each), each.reason) for each in constraints_of(situation)]
    return situation.passage, situation.hold, situation.held_speed_mps is None, ships, constraints


def _tracks(situation: Situation, plan: Plan) -> list[Track]:
    return [plan.track.at(situation.times), *(ship.track for ship in situation.neighbours)]
