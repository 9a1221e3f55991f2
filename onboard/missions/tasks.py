"""The tasks that a mission is a sequence of."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from vaarweg.guidance.constraints.kinds import Barrier, SpeedCap
from vaarweg.guidance.routing.ends import BERTH_LENGTHS
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.structures import title_of


class Task(NamedTuple):
    """What the present one asks of the planner."""

    limits: tuple[SpeedCap, ...] = ()
    held_speed_mps: float | None = None  # when speed is not the planner's to choose
    hold: Point | None = None  # a place to come to rest on, and to stay
    stop_may_wait: bool = False
    barrier: Barrier | None = None
    swing: float | None = None  # to turn on that place, by this angle to starboard


class TaskKind(StrEnum):
    LEAVE_QUAY = "leave_quay"
    FOLLOW = "follow"
    WAIT = "wait"
    PASS_BRIDGE = "pass_bridge"
    ENTER_LOCK = "enter_lock"
    LIE_IN_LOCK = "lie_in_lock"
    LEAVE_LOCK = "leave_lock"
    TURN_ROUND = "turn_round"
    COME_ALONGSIDE = "come_alongside"
    KEEP_COURSE = "keep_course"


WORDS = {
    TaskKind.LEAVE_QUAY: "leave the quay",
    TaskKind.FOLLOW: "follow the route",
    TaskKind.WAIT: "wait",
    TaskKind.PASS_BRIDGE: "pass",
    TaskKind.ENTER_LOCK: "enter",
    TaskKind.LIE_IN_LOCK: "lie in",
    TaskKind.LEAVE_LOCK: "leave",
    TaskKind.TURN_ROUND: "turn round",
    TaskKind.COME_ALONGSIDE: "come alongside",
    TaskKind.KEEP_COURSE: "keep the present course",
}


class Doing(NamedTuple):
    kind: TaskKind
    at: str = ""  # the title of a bridge or a lock

    def __str__(self) -> str:
        return f"{WORDS[self.kind]} {self.at}".strip()


def doing_at(passage: Passage, along_m: float) -> Doing:
    """For a ship that is under way."""
    tasks = (task for from_m, to_m, task in _along(passage) if from_m <= along_m <= to_m)
    return next(tasks, Doing(TaskKind.FOLLOW))


def _along(passage: Passage) -> Iterator[tuple[float, float, Doing]]:
    length_m, beam_m, ends = passage.vessel.hull.length_m, passage.vessel.hull.beam_m, passage.ends
    for each in passage.lockages:
        title, far_m = title_of(each.lock), each.gates[-1].touch_m
        yield (
            each.touch_m - 2 * length_m,
            min(each.gates[0].clear_m, far_m),
            Doing(TaskKind.ENTER_LOCK, title),
        )
        yield each.touch_m, each.clear_m, Doing(TaskKind.LEAVE_LOCK, title)
    for under in passage.underpasses:
        yield (
            under.touch_m - 2 * length_m,
            under.clear_m,
            Doing(TaskKind.PASS_BRIDGE, title_of(under.overhead)),
        )
    if ends.start_gap_m < beam_m:
        yield -length_m, BERTH_LENGTHS * length_m / 2, Doing(TaskKind.LEAVE_QUAY)
    if passage.ends_at_rest and ends.end_gap_m < beam_m:
        yield (
            ends.rest_m - BERTH_LENGTHS * length_m / 2,
            ends.rest_m + length_m,
            Doing(TaskKind.COME_ALONGSIDE),
        )
