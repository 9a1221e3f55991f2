"""The numbers of one vessel's problem: its line, banks, current and speed limits, abreast of a seed."""

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import StopBefore
from vaarweg.guidance.planners.close.costs import Reference
from vaarweg.guidance.planners.close.model import Boat, BoatState, BoatStep, Control
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import Situation
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats, resolve

SPARE_BANK_MARGIN = 0.4  # of the passage's margin to the banks, which the bow and stern may use
ASTERN = 0.3  # of cruising speed, when the ship is to back out of a deadlock


class Course:
    def __init__(self, situation: Situation, seed: Trajectory, may_go_astern: bool = False) -> None:
        passage, fix, times = situation.passage, situation.fix, seed.times
        self.situation, self.seed = situation, seed
        self.boat = boat = Boat.of(passage.vessel)
        self._along_m = along_m = _abreast_m(passage, seed)
        east, north, direction = passage.line.place(along_m)
        direction += 2 * np.pi * round((seed.heading[0] - direction[0]) / (2 * np.pi))
        sin, cos = np.sin(direction), np.cos(direction)
        self._tangent = east, north, sin, cos

        port_m, starboard_m, home_m = _lane_m(situation, times, along_m)
        slowest, fastest = (
            np.interp(times, situation.times, mps) / boat.speed_mps for mps in speed_range_mps(situation)
        )
        (east_m, north_m), length_m = fix.position, boat.length_m
        line = Reference(
            (east - east_m) / length_m,
            (north - north_m) / length_m,
            direction,
            sin,
            cos,
            (along_m - situation.station.along_m) / length_m,
            home_m / length_m,
            port_m / length_m,
            starboard_m / length_m,
            slowest - ASTERN * may_go_astern,
            fastest,
        )
        ahead_mps, aside_mps = passage.current(along_m)
        ahead_mps, aside_mps = ahead_mps + fix.drift_mps, aside_mps + fix.leeway_mps
        current = ahead_mps * sin + aside_mps * cos, ahead_mps * cos - aside_mps * sin, ahead_mps
        steps = BoatStep.of(boat, np.diff(times), (current[0][:-1], current[1][:-1], current[2][:-1]))
        state = BoatState(
            (seed.east - east_m) / length_m,
            (seed.north - north_m) / length_m,
            seed.heading,
            seed.surge_mps / boat.speed_mps,
            seed.turn_radps / boat.turn_radps,
            np.append(0.0, np.cumsum(_runs_m(seed) / length_m + steps.set_along)),
        )
        self.guess = np.array((*state, seed.port, seed.starboard)).T  # [moment, field]
        self.constants = np.array((*boat, *fix.position, *self.guess[0, : len(state)]))
        self.stages = np.vstack((np.array(steps), np.array(line)[:, 1:])).T  # [step, field]

    def trajectory(self, rows: Floats) -> Trajectory:
        """From a solution, laid out as `guess` is."""
        boat, (east_m, north_m), count = self.boat, self.situation.fix.position, len(BoatState._fields)
        state, control = BoatState(*rows.T[:count]), Control(*np.clip(rows.T[count:], -1.0, 1.0))
        east, north = east_m + boat.length_m * state.east, north_m + boat.length_m * state.north
        line_east, line_north, sin, cos = self._tangent
        return Trajectory(
            self.seed.times,
            east,
            north,
            state.heading,
            state.surge * boat.speed_mps,
            state.turn * boat.turn_radps,
            self._along_m + (east - line_east) * sin + (north - line_north) * cos,
            *control,
        )


def _runs_m(seed: Trajectory) -> Floats:
    return (seed.surge_mps[1:] + seed.surge_mps[:-1]) / 2 * np.diff(seed.times)


def _abreast_m(passage: Passage, seed: Trajectory) -> Floats:
    """One Newton step from the seed's own stations, which are nearly right."""
    east, north, direction = passage.line.place(seed.along_m)
    ahead_m, aside_m = resolve(seed.east - east, seed.north - north, np.sin(direction), np.cos(direction))
    step_m = passage.vessel.hull.beam_m / 4
    curvature = (passage.line.directions(seed.along_m + step_m) - direction) / step_m
    return np.asarray(seed.along_m + ahead_m / np.maximum(1 - curvature * aside_m, 1.0))


def _lane_m(situation: Situation, times: Floats, along_m: Floats) -> tuple[Floats, Floats, Floats]:
    """The limits to port and starboard, valid half a length either way, and the offset to hold."""
    hull = situation.passage.vessel.hull
    port_m, starboard_m = situation.passage.room(along_m + hull.length_m * np.array([[-0.5], [0.0], [0.5]]))
    port_m, starboard_m = port_m.max(axis=0), starboard_m.min(axis=0)
    home_m = np.zeros(len(times))
    for wait in constraints_of(situation).of(StopBefore):
        aside_m = (port_m + starboard_m) / 2 + wait.aside_m
        home_m = np.where(
            (times - times[0] <= wait.aside_for_s) & (aside_m * wait.aside_m > 0), aside_m, home_m
        )
    margin_m = situation.passage.tuning.bank_beams * hull.beam_m
    spare_m = SPARE_BANK_MARGIN * np.minimum(margin_m, 2 * (starboard_m - port_m))
    spare_m = np.maximum(spare_m, (port_m - starboard_m) / 2)
    return port_m - spare_m, starboard_m + spare_m, np.minimum(np.maximum(home_m, port_m), starboard_m)
