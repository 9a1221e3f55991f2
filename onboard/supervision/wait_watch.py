"""Safety rule 11: a ship that waits says what for, and one that gets no further calls a person."""

import math
from collections.abc import Callable
from typing import NamedTuple

from vaarweg.guidance.constraints import binding
from vaarweg.guidance.constraints.binding import SOON_STEPS
from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import Barrier, Constraint, SpeedCap, StopBefore
from vaarweg.guidance.planning import Situation
from vaarweg.onboard.events import Topic
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.planning import Decided

WAITS_BELOW, SAILS_ABOVE = 0.3, 0.5  # of its cruising speed
PROGRESS_S = 10.0  # at cruising speed: less than that run is no progress
BLOCKED_S = 120.0  # where waiting solves nothing
PATIENCE_S = 900.0
LOCKING_S = 3600.0  # a lock may first take other ships up and down


class Wait(NamedTuple):
    text: str  # it follows "waits"
    patience_s: float
    barrier: Barrier | None = None


class WaitWatch:
    def __init__(self, name_of: Callable[[int], str], logbook: Logbook) -> None:
        self._name_of, self._logbook = name_of, logbook
        self.pause()

    def pause(self) -> None:
        self.wait: Wait | None = None
        self._said: set[str] = set()
        self._progress: tuple[float, float] | None = None  # the time and the station of the last
        self._patience_s = BLOCKED_S
        self._logbook.report("stuck", None)

    def observe(self, decided: Decided, pauses_for_s: float | None = None) -> None:
        """Each plan of a ship that is meant to sail on. `pauses_for_s` is of a wait that its route asks."""
        situation, now_s = decided.situation, self._logbook.now_s
        vessel, along_m = situation.passage.vessel, situation.station.along_m
        own_mps = max(situation.fix.speed_mps, float(decided.plan.speeds_mps[SOON_STEPS]))
        slow_mps = (SAILS_ABOVE if self.wait else WAITS_BELOW) * vessel.speed_mps
        slow = own_mps + min(situation.current_mps, 0.0) < slow_mps
        self.wait = (_as_planned(situation, pauses_for_s) or self._cause(decided)) if slow else None
        if situation.swing:
            self._progress = None
        if self.wait is None:
            self._said.clear()
        elif self.wait.text not in self._said:
            self._said.add(self.wait.text)
            self._logbook.notice(Topic.WAITING, f"{vessel.name} waits {self.wait.text}")
        ended = self.wait is None and self._patience_s > BLOCKED_S
        called = self.wait and "stuck" in self._logbook.conditions  # creeping nearer does not end the alarm
        moved = not self._progress or abs(along_m - self._progress[1]) > PROGRESS_S * vessel.speed_mps
        if not self._progress or ended or (moved and not called):
            self._progress = now_s, along_m
        self._patience_s = self.wait.patience_s if self.wait else BLOCKED_S
        stuck = now_s - self._progress[0] > self._patience_s
        why = f"It waits {self.wait.text}" if self.wait else "Nothing that it knows of is in its way"
        self._logbook.report("stuck", f"the ship gets no further. {why}" if stuck else None)

    def _cause(self, decided: Decided) -> Wait | None:
        """The constraint that binds. None for a ship that only sails slowly, or is getting under way."""
        situation, plan = decided.situation, decided.plan
        constraints, planned_mps = constraints_of(situation), plan.speeds_mps[SOON_STEPS]
        for barrier in constraints.of(Barrier):
            if barrier.wait_m - situation.station.along_m < situation.passage.tuning.look_ahead_m:
                patience_s = LOCKING_S if barrier.can_open else BLOCKED_S
                return Wait(f"before {barrier.title}. {barrier.reason}", patience_s, barrier)
        if situation.hold:
            return None
        if stops := constraints.of(StopBefore):
            return self._for(min(stops, key=lambda each: each.along_m), PATIENCE_S)
        steerage_mps = situation.passage.vessel.steerage_mps
        if isinstance(cap := binding.on_speed(situation, planned_mps, steerage_mps), SpeedCap):
            if cap.ship is not None:
                return self._for(cap, self._patience_with(decided, cap.ship))
            stopped = binding.soon_mps(situation, cap) + situation.current_mps < steerage_mps
            return self._for(cap, math.inf) if stopped else None
        if (bound := binding.nearest_of(situation, decided.conflicts)) and bound.ship is not None:
            text = f"for {self._name_of(bound.ship)}. {bound.constraint.reason}"
            return Wait(text, self._patience_with(decided, bound.ship))
        may_sail = speed_range_mps(situation)[1][-1] + situation.current_mps > 2 * steerage_mps
        if may_sail and plan.speeds_mps[-1] + situation.current_mps < steerage_mps:
            return Wait("for help. It finds no way on between the banks.", BLOCKED_S)
        return None

    def _for(self, constraint: Constraint, patience_s: float) -> Wait:
        whom = "here" if constraint.ship is None else f"for {self._name_of(constraint.ship)}"
        return Wait(f"{whom}. {constraint.reason}", patience_s)

    def _patience_with(self, decided: Decided, mmsi: int | None) -> float:
        fixed = any(ship.fixed for ship in decided.situation.neighbours if ship.mmsi == mmsi)
        return BLOCKED_S if fixed else PATIENCE_S


def _as_planned(situation: Situation, pauses_for_s: float | None) -> Wait | None:
    if situation.swing == 0:
        return Wait("for a ship to pass, before it turns round.", PATIENCE_S)
    if not (pauses_for_s and situation.passage.wait_s):
        return None
    if math.isinf(pauses_for_s):
        return Wait("here until someone says proceed, as its route asks.", math.inf)
    return Wait(f"here for {situation.passage.wait_s:.0f} s, as its route asks.", math.inf)
