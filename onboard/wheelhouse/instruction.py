"""The one thing to do now, in numbers that a person can steer by."""

import math
from enum import StrEnum, auto

import numpy as np
from pydantic import BaseModel

from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import compass_deg, wrap
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Mode
from vaarweg.onboard.missions.present_course import CourseLine
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.supervision.on_route import off_route
from vaarweg.onboard.wheelhouse import reasons
from vaarweg.onboard.wheelhouse.reasons import LEAD_STEPS, Reason, Why

KMH = 1 / 3.6
SPEED_STEPS = (8 * KMH, KMH), (4 * KMH, 0.5 * KMH), (0.0, 0.2 * KMH)  # from a cruising speed on
HEADING_STEP_DEG = 1.5  # the advised heading stays until the order is this far from it
TURN_FROM_DEG, TURN_UNTIL_DEG = 5.0, 2.0
LINGERS_S = 2.0  # before a calmer instruction takes over


class Do(StrEnum):
    """The most urgent first."""

    NO_ADVICE = auto()
    STOP = auto()
    SLOW = auto()
    PORT = auto()
    STARBOARD = auto()
    TURN_ROUND = auto()
    WAIT = auto()
    SPEED_UP = auto()
    KEEP = auto()


TURNS = Do.PORT, Do.STARBOARD, Do.TURN_ROUND


class Instruction(BaseModel, frozen=True):
    do: Do
    reason: Reason
    by_hand: bool = True  # otherwise Vaarweg does it
    heading_deg: int | None = None  # true
    speed_mps: float | None = None  # over the ground, as a skipper reads it


def _slows_further(decided: Decided, to_mps: float) -> bool:
    """A long slowing is one instruction, and not one for each step of it."""
    return bool(decided.plan.speeds_mps[: 4 * LEAD_STEPS].min() < to_mps)


class Instructor:
    """An urgent change shows at once. Any other must last, so that the words do not flicker."""

    def __init__(self, core: Core, frame: LocalFrame) -> None:
        self._core, self._frame = core, frame
        self._shown = Instruction(do=Do.NO_ADVICE, reason=Reason(why=Why.NO_PLAN))
        self._true_s = -math.inf  # when it was last what the plan asked

    def instruction(self, now_s: float) -> Instruction:
        shown, new = self._shown, self._asked(now_s)
        urgency = list(Do).index
        at_once = (
            urgency(new.do) < urgency(shown.do)
            or shown.do is Do.NO_ADVICE
            or {new.do, shown.do} == {Do.PORT, Do.STARBOARD}
            or new.by_hand != shown.by_hand
            or new.reason.why in (Why.UNSAFE, Why.UNSAFE_SHIP)
        )
        if at_once or (new.do, new.reason) == (shown.do, shown.reason) or now_s - self._true_s > LINGERS_S:
            self._shown, self._true_s = new, now_s
        else:  # the words stay, so a speed that they name must not rise under them
            stays = shown.do in (Do.STOP, Do.SLOW, Do.WAIT)
            speed_mps = min(shown.speed_mps or 0.0, new.speed_mps or 0.0) if stays else new.speed_mps
            self._shown = shown.model_copy(update={"heading_deg": new.heading_deg, "speed_mps": speed_mps})
        return self._shown

    def _asked(self, now_s: float) -> Instruction:
        core, supervisor = self._core, self._core.supervisor
        fix, order, decided = supervisor.beat.fix, supervisor.last_order, core.decided
        if why := self._why_no_advice():
            return Instruction(do=Do.NO_ADVICE, reason=Reason(why=why))
        assert fix and order and decided
        step_mps = next(step for least, step in SPEED_STEPS if core.passage.vessel.speed_mps >= least)
        planned_mps, carried_mps = self._planned_mps(decided, order, now_s), decided.situation.current_mps
        carried_mps += fix.drift_mps
        speed_mps = self._steady_speed(max(planned_mps + carried_mps, 0.0), step_mps)
        if decided.holds and order.speed_mps + carried_mps < step_mps:
            speed_mps = 0.0
        heading_deg = self._steady_heading(fix, order)
        turn_deg = 0.0 if order.heading is None else math.degrees(wrap(order.heading - fix.heading))
        do = self._do(decided, speed_mps, (speed_mps - fix.speed_mps - carried_mps) / step_mps, turn_deg)
        if (
            do is Do.KEEP
            and self._shown.do is Do.SLOW
            and _slows_further(decided, speed_mps - carried_mps - step_mps)
        ):
            do = Do.SLOW
        throttled = supervisor.has_throttle or do not in (Do.STOP, Do.SLOW, Do.SPEED_UP)
        return Instruction(
            do=do,
            reason=self._reason(decided, do, planned_mps),
            by_hand=not (supervisor.steering and throttled),
            heading_deg=heading_deg,
            speed_mps=round(speed_mps, 3),
        )

    def _why_no_advice(self) -> Why | None:
        core, beat, own = self._core, self._core.supervisor.beat, self._core.tracker.own
        if beat.fix is None or own is None:
            return Why.NO_HEADING if beat.has_position else Why.NO_POSITION
        if not core.mission.knows_the_way:
            return Why.NO_ROUTE
        if core.decided is None or core.supervisor.last_order is None:
            return Why.ROUTE_END if core.mission.arrived else Why.NO_PLAN
        if core.supervisor.steering or core.mission.turns_round or isinstance(core.passage, CourseLine):
            return None
        # The planner's model holds only near the route, and along it.
        station = own.station._replace(along_m=max(own.station.along_m, 0.0))
        return Why.OFF_ROUTE if off_route(core.passage, station, beat.fix) else None

    def _planned_mps(self, decided: Decided, order: Order, now_s: float) -> float:
        """An order is only the next step of a change of speed. A person is told where that leads."""
        situation = decided.situation
        if situation.hold or situation.held_speed_mps is not None:
            return order.speed_mps
        lead_s = max(LEAD_STEPS * situation.passage.tuning.step_s, situation.passage.vessel.throttle_s)
        now_mps, later_mps = decided.plan.speeds_at(now_s + np.array([0.0, lead_s])).tolist()
        return float(min(order.speed_mps, later_mps) if order.speed_mps < now_mps else later_mps)

    def _steady_speed(self, speed_mps: float, step_mps: float) -> float:
        shown_mps = self._shown.speed_mps
        if shown_mps is not None and -0.6 < (speed_mps - shown_mps) / step_mps < 0.9:
            return shown_mps
        return step_mps * math.floor(speed_mps / step_mps + 0.4)

    def _steady_heading(self, fix: Fix, order: Order) -> int:
        heading = fix.heading if order.heading is None else order.heading
        degrees = compass_deg(heading - self._frame.north_at(fix.position))
        shown = self._shown.heading_deg
        if shown is not None and abs((degrees - shown + 180) % 360 - 180) < HEADING_STEP_DEG:
            return shown
        return round(degrees) % 360

    def _do(self, decided: Decided, speed_mps: float, steps_faster: float, turn_deg: float) -> Do:
        """What has begun goes on until it is nearly done."""
        before = self._shown.do
        if decided.situation.swing:
            return Do.TURN_ROUND
        if speed_mps == 0:
            return Do.STOP if steps_faster < (-0.4 if before is Do.STOP else -0.8) else Do.WAIT
        if steps_faster < (-0.5 if before is Do.SLOW else -0.95):
            return Do.SLOW
        if abs(turn_deg) > (TURN_UNTIL_DEG if before in TURNS else TURN_FROM_DEG):
            return Do.STARBOARD if turn_deg > 0 else Do.PORT
        return Do.SPEED_UP if steps_faster > (0.5 if before is Do.SPEED_UP else 0.95) else Do.KEEP

    def _reason(self, decided: Decided, do: Do, planned_mps: float) -> Reason:
        core = self._core
        if danger := reasons.for_danger(core, decided):
            return danger
        if core.mission.arrived:
            return Reason(why=Why.ROUTE_END)
        if core.supervisor.engagement.mode is Mode.SAFE_STOP:
            return Reason(why=Why.SAFE_STOP)
        if core.mission.pauses_for_s:
            return Reason(why=Why.ROUTE_STOP)
        if do in TURNS:
            found = reasons.for_traffic(core, decided)
        elif do is Do.SPEED_UP:
            found = None
        else:
            found = reasons.for_speed(core, decided, planned_mps) or reasons.for_traffic(core, decided)
        if found is None and do is Do.KEEP:
            found = reasons.for_encounter(core, decided)
        return found or Reason(why=Why.PRESENT_COURSE if isinstance(core.passage, CourseLine) else Why.ROUTE)
