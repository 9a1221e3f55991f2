"""Who steers a ship at one moment, and why its plan slows or leaves the route."""

from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.constraints import binding
from vaarweg.guidance.constraints.binding import SOON_STEPS, Bound
from vaarweg.nautical.duties import Side
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Mode, Source
from vaarweg.onboard.planning import Decided

SLOW = 0.9  # of the cruising speed
GAINING = 0.02  # of it, within the first steps
ASIDE_BEAMS = 0.4


class SteeredBy(StrEnum):
    ROUTE = auto()  # within its limits the route would do, so no planner was asked
    PLANNER = auto()
    FALLBACK = auto()  # a safe stop too
    PERSON = auto()  # Vaarweg only advised


class Move(StrEnum):
    SLOW = auto()
    PORT = auto()
    STARBOARD = auto()


class Cause(NamedTuple):
    move: Move
    constraint: str | None = None  # its kind
    reason: str | None = None  # None if nothing binds
    other: str | None = None  # the ship or the obstacle that it is for


class Steering(NamedTuple):
    by: SteeredBy
    causes: tuple[Cause, ...] = ()


def steering_of(core: Core) -> Steering:
    decided, engagement = core.decided, core.supervisor.engagement
    if engagement.mode is Mode.SAFE_STOP:
        why = f"A safe stop, because {engagement.forced_by}." if engagement.forced_by else "Told to stop."
        aside = _aside(core, decided) if decided else None
        stops = None if core.mission.arrived else Cause(Move.SLOW, None, why)
        by = SteeredBy.ROUTE if core.mission.arrived else SteeredBy.FALLBACK
        return Steering(by, tuple(filter(None, (stops, aside))))
    causes = tuple(filter(None, (_slowing(core, decided), _aside(core, decided)))) if decided else ()
    if engagement.mode is Mode.ADVISORY:
        return Steering(SteeredBy.PERSON, causes)
    if decided is None or decided.source is Source.ROUTE:
        return Steering(SteeredBy.ROUTE, causes)
    return Steering(SteeredBy.FALLBACK if decided.source is Source.FALLBACK else SteeredBy.PLANNER, causes)


def _slowing(core: Core, decided: Decided) -> Cause | None:
    situation, speeds_mps = decided.situation, decided.plan.speeds_mps[: SOON_STEPS + 1]
    planned_mps, cruising_mps = float(speeds_mps[-1]), situation.passage.vessel.speed_mps
    if planned_mps > SLOW * cruising_mps or situation.held_speed_mps is not None:  # a person has the throttle
        return None
    if limit := binding.on_speed(situation, planned_mps):
        return _cause(core, Move.SLOW, Bound(limit, limit.ship))
    if planned_mps > speeds_mps[0] + GAINING * cruising_mps:  # it is getting under way
        return None
    return _cause(core, Move.SLOW, binding.nearest_of(situation, decided.conflicts))


def _aside(core: Core, decided: Decided) -> Cause | None:
    situation, passage = decided.situation, decided.situation.passage
    if situation.hold:
        return None
    offsets_m = decided.plan.offsets_m[:SOON_STEPS]
    least_m = ASIDE_BEAMS * passage.vessel.hull.beam_m
    if abs(offset_m := float(offsets_m.mean())) < least_m:
        return None
    # Where the route itself lies too near a bank, the ship keeps off it with nothing in its way.
    along_m = decided.plan.along_m[: len(offsets_m)]
    off_m = offset_m - float(passage.at_ease(passage.fitted(np.zeros(len(along_m)), along_m), along_m).mean())
    if abs(off_m) < least_m or off_m * offset_m < 0:
        return None
    side = Side.STARBOARD if off_m > 0 else Side.PORT
    return _cause(core, Move(side.value), binding.on_line(situation, side, decided.conflicts))


def _cause(core: Core, move: Move, bound: Bound | None) -> Cause:
    if bound is None:
        return Cause(move)
    other = None if bound.ship is None else core.tracker.picture.name_of(bound.ship)
    return Cause(move, type(bound.constraint).__name__, bound.constraint.reason, other)
