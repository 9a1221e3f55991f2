"""What a planner is given, and what it returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from vaarweg.guidance.constraints.kinds import Constraint
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Duty, Manner, Role
from vaarweg.nautical.geometry import Floats, Point, interpolate
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import Station
from vaarweg.nautical.tracks import Track, TrackState
from vaarweg.nautical.uncertainty import Accuracy
from vaarweg.nautical.vessel import Fix, Thrust
from vaarweg.nautical.waters import Waters

SHARED = (Manner.LEAVE_WAY, Manner.COOPERATE)  # these ask something of the ship that goes first too


class Mate(NamedTuple):
    """How another ship of our convoy relates to the own ship. This takes the place of a duty."""

    level: int  # hops from the leader
    goes_before: bool
    heeded_s: float  # how far ahead in time we keep clear of its plan
    share: float = 1.0  # of the gap between us that is ours to keep


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Another ship, sampled at the situation's times."""

    mmsi: int
    hull: Hull
    track: Track
    proposal: Track | None = None  # NADMM's shared track, from a ship that cooperates
    duty: Duty | None = None
    must_act: bool = False  # our duty is to stand on, but that has become dangerous
    age_s: float = 0.0  # of the last report that its track is based on
    terms: Floats | None = None  # what its planner has for ours, if it is the same planner
    terms_from_s: float = 0.0  # when the plan that they go with begins
    obstacle: bool = False  # a box around what the lidar sees: no ship that the rules know
    mate: Mate | None = None  # set only for a ship in our own convoy
    agreed: bool = False  # it has fallen silent, and was not seen to go against its last plan
    state: TrackState = TrackState.UNDER_WAY
    doubt: Accuracy | None = None  # of its track, if the tracker knows better than `Vessel.accuracy`

    @property
    def cooperates(self) -> bool:
        return self.proposal is not None

    @property
    def fixed(self) -> bool:
        """It will not move, so waiting for it solves nothing."""
        return self.state is TrackState.MOORED or (self.obstacle and not self.track.run_m(0, -1))

    def yardstick(self, own: Hull) -> Hull:
        """The hull whose beam sizes the margins. A wide pier asks no more room than a pole."""
        return own if self.obstacle or self.fixed else self.hull

    @property
    def left_to_her(self) -> bool:
        """Whether we leave a conflict to this ship, or to the rules to assign, until the last moment."""
        if self.duty is None:
            return self.cooperates
        # An overtaking ship must keep clear, even with the right of way.
        shared = self.duty.manner in SHARED or self.duty.overtakes
        return self.duty.role is Role.STAND_ON and not (self.must_act or shared)


@dataclass(frozen=True, eq=False)
class Thrusts:
    """Shares of full thrust, each from its time to the next."""

    times: Floats
    port: Floats
    starboard: Floats

    def over(self, from_s: float, to_s: float) -> Thrust:
        """The mean, for an order that will stand that long."""
        samples_s = np.linspace(from_s, to_s, 9)[1::2]
        steps = np.searchsorted(self.times[1 : len(self.port)], samples_s, side="right")
        return Thrust(float(self.port[steps].mean()), float(self.starboard[steps].mean()))


@dataclass(frozen=True, eq=False)
class Plan:
    offsets_m: Floats  # to steer for, from each of the track's times to the next
    speeds_mps: Floats  # through the water, at each of the track's times
    along_m: Floats
    cross_track_m: Floats
    track: Track
    thrusts: Thrusts | None = None

    @property
    def is_finite(self) -> bool:
        rows = [self.offsets_m, self.speeds_mps, self.along_m, self.cross_track_m]
        rows += self.track.east, self.track.north, self.track.heading
        if self.thrusts:
            rows += self.thrusts.times, self.thrusts.port, self.thrusts.starboard
        return bool(np.isfinite(np.concatenate(rows)).all())

    def offsets_at(self, times: Floats) -> Floats:
        return self.offsets_m[self.track.times[1:-1].searchsorted(times, "right")]

    def speeds_at(self, times: Floats) -> Floats:
        return interpolate(times, self.track.times, self.speeds_mps)


@dataclass(frozen=True, eq=False)
class Situation:
    passage: Passage
    fix: Fix
    station: Station
    times: Floats
    neighbours: tuple[Neighbour, ...]
    previous: Plan | None  # the plan being sailed
    held_speed_mps: float | None = None  # when speed is not the planner's to choose
    speed_limit_mps: float = math.inf
    memory: Any = None  # the `consensus` with which the last cycle ended
    limits: tuple[Constraint, ...] = ()  # that the task sets. `constraints_of` gives these and all others
    waters: Waters = field(default_factory=Waters)  # what holds where the ship is
    hold: Point | None = None  # a place to come to rest on, and to stay
    stop_may_wait: bool = False  # the held speed is a stop, but the ship may first get out of the way
    swing: float | None = None  # to turn on that place, by this angle to starboard

    @cached_property
    def current_mps(self) -> float:
        """Along the route, here."""
        return float(self.passage.current(np.array([self.station.along_m]))[0][0])

    @cached_property
    def each_once(self) -> list[Neighbour]:
        """A ship that may take several ways is among the neighbours for each. This has its likeliest."""
        first: dict[int, Neighbour] = {}
        return [ship for ship in self.neighbours if first.setdefault(ship.mmsi, ship) is ship]

    @property
    def follows(self) -> bool:
        """Whether the planner chooses the speed, and another ship of the convoy leads the way."""
        led = any(ship.mate and ship.mate.goes_before for ship in self.neighbours)
        return led and self.held_speed_mps is None

    def along_our_route(self, ship: Neighbour) -> tuple[Floats, Floats]:
        """A few times from now, and the station that `ship` is abreast of at each."""
        along_m, reach_m = self.station.along_m, self.passage.reach_m
        moments = np.linspace(0, len(self.times) - 1, 5).astype(int)
        apart_m = math.dist(self.fix.position, ship.track.position(0))
        window = along_m - reach_m, along_m + 2 * apart_m + reach_m
        stations_m = [self.passage.line.locate(ship.track.position(k), window).along_m for k in moments]
        return self.times[moments] - self.times[0], np.array(stations_m)


@dataclass(frozen=True, eq=False)
class Proposal:
    """The outcome of one round of negotiation."""

    plan: Plan
    shared: Track  # what NADMM broadcasts
    settled: bool  # another round would change nothing, unless a neighbour changes its plan
    consensus: Any = None  # the planner's own memory for the next round
    terms: Mapping[int, Floats] = field(default_factory=dict)  # for the same planner aboard each MMSI


@dataclass(frozen=True, eq=False)
class Alternatives:
    """Plain manoeuvres, for when the guard refuses a proposal."""

    plans: tuple[Plan, ...]  # the best first
    drifting: Plan | None = None  # a full stop, in a cross wind in which the others keep some speed
    with_throttle: "Alternatives | None" = None  # if the speed were not held


class Rounds(NamedTuple):
    """Of negotiation, in one cycle."""

    least: int
    most: int
    parallel: bool = False  # all plan at once, from the last round, rather than in the order of the rules
    thrust: bool = False  # the planner orders it, and so is asked in every cycle
    in_company: bool = False  # the ship leads a convoy, or follows in one
    keeps_plans: bool = False  # for a few cycles the planner is not asked, while its last plan holds


class PlanningError(Exception):
    """The solver found no plan."""


class Planner(Protocol):
    """Registered under the entry point `vaarweg.planners`.

    A planner keeps nothing between calls, so that it can be killed, restarted and replayed.
    """

    rounds: ClassVar[Rounds]

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal: ...
